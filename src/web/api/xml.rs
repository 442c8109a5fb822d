//! Converts the API's JSON to XML.

use std::fmt::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use quick_xml::escape::escape;
use serde_json::Value as Json;

pub const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Converts a page or a single record to a whole XML document.
pub fn to_xml_document(json: &Json) -> String {
    let mut xml = String::from(XML_DECLARATION);
    append_element(&mut xml, if json["records"].is_array() { "list" } else { "record" }, json);
    xml
}

/// Converts a value to one XML element.
pub fn to_xml_element(name: &str, json: &Json) -> String {
    let mut xml = String::new();
    append_element(&mut xml, name, json);
    xml
}

/// Appends a value to `xml` as an element.
///
/// A name that XML does not allow goes in the `name` attribute of a `<field>`. Text that XML does
/// not allow is written in base64.
fn append_element(xml: &mut String, name: &str, json: &Json) {
    let is_valid_name = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
    let tag = if is_valid_name { name } else { "field" };
    let _ = write!(xml, "<{tag}");
    if !is_valid_name {
        let _ = write!(xml, " name=\"{}\"", escape(name.replace(is_forbidden, "\u{FFFD}")));
    }
    let _ = match json {
        Json::Null => write!(xml, " null=\"true\">"),
        Json::String(text) if text.contains(is_forbidden) => {
            write!(xml, " encoding=\"base64\">{}", BASE64_STANDARD.encode(text))
        }
        // A parser would turn an unescaped carriage return into a line feed.
        Json::String(text) => write!(xml, ">{}", escape(text).replace('\r', "&#13;")),
        Json::Bool(_) | Json::Number(_) => write!(xml, ">{json}"),
        Json::Array(_) | Json::Object(_) => write!(xml, ">"),
    };
    for item in json.as_array().into_iter().flatten() {
        append_element(xml, if name == "records" { "record" } else { "item" }, item);
    }
    for (name, member) in json.as_object().into_iter().flatten() {
        append_element(xml, name, member);
    }
    let _ = write!(xml, "</{tag}>");
}

/// Returns whether XML 1.0 cannot contain this character, even escaped.
fn is_forbidden(c: char) -> bool {
    (c < ' ' && !"\t\n\r".contains(c)) || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

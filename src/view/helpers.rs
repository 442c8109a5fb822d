//! The functions that every template can call. All of them escape what they are given.

use std::fmt::Write;
use std::sync::Arc;

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Environment, Error, ErrorKind, HtmlEscape, State, Value, context};

use super::{Locale, Widgets, with_query};
use crate::common::Message;
use crate::config::{Embed, unknown};
use crate::state::EmbedSigner;
use crate::value::segment;

const ACTIONS: [&str; 6] = ["index", "new", "show", "row", "edit", "delete"];
const SAFE_SCHEMES: [&str; 4] = ["http", "https", "mailto", "tel"];
const URL_ATTRIBUTES: [&str; 4] = ["href", "src", "action", "formaction"];
const VOID_ELEMENTS: [&str; 6] = ["br", "hr", "img", "input", "link", "meta"];

/// What the helpers work with.
#[derive(Clone)]
pub struct HelperState {
    pub signer: Arc<EmbedSigner>,
    pub widgets: Arc<Widgets>,
}

pub fn add_to(environment: &mut Environment, HelperState { signer, .. }: HelperState) {
    environment.add_function("embed", move |state: &State, scaffold: &str, keywords: Kwargs| {
        embed(&signer, state, scaffold, &keywords)
    });
    environment.add_function("t", |state: &State, id: String, arguments: Kwargs| {
        let language = state.lookup("language").unwrap_or_default();
        translate(Locale::of(language.as_str().unwrap_or_default()), id, &arguments)
    });
    environment.add_function("url_for", url_for);
    environment.add_function("static_url", static_url);
    environment.add_function("link_to", link_to);
    environment.add_function("tag", tag);
}

fn translate(locale: &Locale, id: String, arguments: &Kwargs) -> Result<String, Error> {
    let mut message = Message::new(id);
    for name in arguments.args() {
        let value: Value = arguments.get(name)?;
        message = match value.as_i64().filter(|_| value.is_number()) {
            Some(count) => message.with(name, count),
            None => message.with(name, value.to_string()),
        };
    }
    Ok(locale.text(&message))
}

/// `record` is a record, or the value of its key. Other keywords go into the query string.
fn url_for(
    state: &State,
    action: &str,
    record: Option<Value>,
    keywords: Kwargs,
) -> Result<String, Error> {
    let root = match keywords.get::<Option<&str>>("scaffold")? {
        Some(name) => format!("{}/{}", base(state), segment::encode(name)),
        None => state
            .lookup("scaffold")
            .ok_or_else(|| misuse("outside a scaffold, give `scaffold=`"))?
            .get_attr("path")?
            .to_string(),
    };
    let key = record.map(|record| match record.get_attr("key") {
        Ok(key) if !key.is_undefined() => key.to_string(),
        _ => segment::encode(record.to_string()),
    });
    let path = match (action, key) {
        _ if !ACTIONS.contains(&action) => return Err(misuse(unknown("action", action, ACTIONS))),
        ("index", _) => root,
        ("new", _) => format!("{root}/new"),
        ("show", Some(key)) => format!("{root}/{key}"),
        (_, Some(key)) => format!("{root}/{key}/{action}"),
        (_, None) => return Err(misuse(format!("the action `{action}` needs a record"))),
    };
    let mut names = keywords.args().filter(|name| *name != "scaffold");
    names.try_fold(path, |url, name| {
        Ok(with_query(&url, name, &keywords.get::<Value>(name)?.to_string()))
    })
}

/// A link that htmx replaces with the list. The keywords are an [`Embed`]'s fields.
fn embed(
    signer: &EmbedSigner,
    state: &State,
    scaffold: &str,
    keywords: &Kwargs,
) -> Result<Value, Error> {
    let mut fields = serde_json::json!({ "scaffold": scaffold });
    for name in keywords.args() {
        fields[name] = serde_json::json!(keywords.get::<Value>(name)?);
    }
    let embed: Embed = serde_json::from_value(fields).map_err(|error| misuse(error.to_string()))?;
    let path =
        signer.loaded_key().ok_or_else(|| misuse("the signing key is not loaded"))?.path(&embed);
    let context = context! {
        url => base(state) + &path,
        label => embed.label,
        language => state.lookup("language"),
    };
    Ok(Value::from_safe_string(state.get_template("list/lazy.html")?.render(context)?))
}

fn static_url(state: &State, path: &str) -> String {
    format!("{}/-/static/custom/{path}", base(state))
}

fn link_to(label: Value, url: Value, attributes: Kwargs) -> Result<Value, Error> {
    element("a", Some(label), [("href".into(), url)], &attributes)
}

fn tag(name: &str, content: Option<Value>, attributes: Kwargs) -> Result<Value, Error> {
    element(name, content, [], &attributes)
}

/// In a keyword, `_` stands for `-`. An attribute that is false or none is left out.
fn element<const N: usize>(
    name: &str,
    content: Option<Value>,
    first: [(String, Value); N],
    keywords: &Kwargs,
) -> Result<Value, Error> {
    let mut html = format!("<{}", checked_name(name)?);
    let rest = keywords
        .args()
        .map(|name| keywords.get::<Value>(name).map(|value| (name.replace('_', "-"), value)));
    for attribute in first.into_iter().map(Ok).chain(rest) {
        let (name, value) = attribute?;
        let is_flag = value.kind() == ValueKind::Bool;
        let text = if is_flag { String::new() } else { value.to_string() };
        let is_absent = value.is_none() || value.is_undefined() || (is_flag && !value.is_true());
        let is_unsafe =
            URL_ATTRIBUTES.contains(&name.to_ascii_lowercase().as_str()) && !is_safe_url(&text);
        if !is_absent && !is_unsafe {
            let _ = write!(html, " {}=\"{}\"", checked_name(&name)?, HtmlEscape(&text));
        }
    }
    html.push('>');
    if !VOID_ELEMENTS.contains(&name) {
        let (text, is_safe) = content
            .map_or((String::new(), true), |content| (content.to_string(), content.is_safe()));
        let _ = if is_safe {
            write!(html, "{text}</{name}>")
        } else {
            write!(html, "{}</{name}>", HtmlEscape(&text))
        };
    }
    Ok(Value::from_safe_string(html))
}

/// Parsed as a browser would, which skips spaces and tabs in a scheme.
pub fn is_safe_url(text: &str) -> bool {
    match url::Url::parse(text) {
        Ok(url) => SAFE_SCHEMES.contains(&url.scheme()),
        Err(error) => error == url::ParseError::RelativeUrlWithoutBase,
    }
}

fn checked_name(name: &str) -> Result<&str, Error> {
    let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    if is_name {
        Ok(name)
    } else {
        Err(misuse(format!("`{name}` cannot name an element or attribute")))
    }
}

fn base(state: &State) -> String {
    state.lookup("base").unwrap_or_default().to_string()
}

fn misuse(detail: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidOperation, detail.into())
}

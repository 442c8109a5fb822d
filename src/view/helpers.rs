//! The functions that every template can call, such as `t` and `url_for`. Those that return HTML
//! escape their arguments.

use std::fmt::Write;
use std::sync::Arc;

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Environment, Error, ErrorKind, HtmlEscape, State, Value, context};

use super::{Locale, is_safe_url, with_query};
use crate::common::Message;
use crate::config::{Embed, unknown_name_message};
use crate::state::EmbedSigner;
use crate::ui::widgets::HostWidgets;
use crate::value::segment;

/// The actions that `url_for` accepts.
const ACTIONS: [&str; 6] = ["index", "new", "show", "row", "edit", "delete"];
/// The attributes whose values must pass [`is_safe_url`].
const URL_ATTRIBUTES: [&str; 4] = ["href", "src", "action", "formaction"];
/// The elements that have no content and no closing tag.
const VOID_ELEMENTS: [&str; 6] = ["br", "hr", "img", "input", "link", "meta"];

/// What a template environment needs from the rest of the app.
#[derive(Clone)]
pub struct HelperState {
    /// Signs the URLs that `embed` makes.
    pub signer: Arc<EmbedSigner>,
    /// The host's widgets, whose templates are loaded beside the built-in ones.
    pub widgets: Arc<HostWidgets>,
}

/// Adds the helper functions to a template environment.
pub fn register(environment: &mut Environment, HelperState { signer, .. }: HelperState) {
    environment.add_function("embed", move |state: &State, scaffold: &str, keywords: Kwargs| {
        embed(&signer, state, scaffold, &keywords)
    });
    environment.add_function("t", |state: &State, id: String, arguments: Kwargs| {
        let language = state.lookup("language").unwrap_or_default();
        translate(Locale::for_language(language.as_str().unwrap_or_default()), id, &arguments)
    });
    environment.add_function("url_for", url_for);
    environment.add_function("static_url", static_url);
    environment.add_function("link_to", link_to);
    environment.add_function("tag", tag);
}

/// Implements `t(id, name=value, ...)`. Integers stay numbers, so that a message can choose its
/// plural form by them.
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

/// Returns the URL of an action, in the current scaffold or the one that `scaffold=` names.
///
/// `record` is a record, or the value of its key. Other keywords go into the query string.
fn url_for(
    state: &State,
    action: &str,
    record: Option<Value>,
    keywords: Kwargs,
) -> Result<String, Error> {
    let list_path = match keywords.get::<Option<&str>>("scaffold")? {
        Some(name) => format!("{}/{}", base_path(state), segment::encode(name)),
        None => state
            .lookup("scaffold")
            .ok_or_else(|| usage_error("outside a scaffold, give `scaffold=`"))?
            .get_attr("path")?
            .to_string(),
    };
    let key = record.map(|record| match record.get_attr("key") {
        Ok(key) if !key.is_undefined() => key.to_string(),
        _ => segment::encode(record.to_string()),
    });
    let path = match (action, key) {
        _ if !ACTIONS.contains(&action) => {
            return Err(usage_error(unknown_name_message("action", action, ACTIONS)));
        }
        ("index", _) => list_path,
        ("new", _) => format!("{list_path}/new"),
        ("show", Some(key)) => format!("{list_path}/{key}"),
        (_, Some(key)) => format!("{list_path}/{key}/{action}"),
        (_, None) => return Err(usage_error(format!("the action `{action}` needs a record"))),
    };
    let mut names = keywords.args().filter(|name| *name != "scaffold");
    names.try_fold(path, |url, name| {
        Ok(with_query(&url, name, &keywords.get::<Value>(name)?.to_string()))
    })
}

/// Returns a link that htmx replaces with the scaffold's list. The keywords are the fields of an
/// [`Embed`].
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
    let embed: Embed =
        serde_json::from_value(fields).map_err(|error| usage_error(error.to_string()))?;
    let path = signer
        .loaded_key()
        .ok_or_else(|| usage_error("the signing key is not loaded"))?
        .path(&embed);
    let context = context! {
        url => base_path(state) + &path,
        label => embed.label,
        language => state.lookup("language"),
    };
    Ok(Value::from_safe_string(state.get_template("list/lazy.html")?.render(context)?))
}

/// Returns the URL of a file in the `static_files` folder.
fn static_url(state: &State, path: &str) -> String {
    format!("{}/-/static/custom/{path}", base_path(state))
}

fn link_to(label: Value, url: Value, attributes: Kwargs) -> Result<Value, Error> {
    build_element("a", Some(label), [TagAttribute { name: "href".into(), value: url }], &attributes)
}

fn tag(name: &str, content: Option<Value>, attributes: Kwargs) -> Result<Value, Error> {
    build_element(name, content, [], &attributes)
}

/// Builds an HTML element with `leading_attributes`, and then an attribute for each keyword.
///
/// In a keyword, `_` stands for `-`. Content is escaped unless it is marked as safe.
fn build_element<const N: usize>(
    name: &str,
    content: Option<Value>,
    leading_attributes: [TagAttribute; N],
    keywords: &Kwargs,
) -> Result<Value, Error> {
    let mut html = format!("<{}", validate_name(name)?);
    for attribute in leading_attributes {
        attribute.write_to(&mut html)?;
    }
    for keyword in keywords.args() {
        let value = keywords.get(keyword)?;
        TagAttribute { name: keyword.replace('_', "-"), value }.write_to(&mut html)?;
    }
    html.push('>');
    if !VOID_ELEMENTS.contains(&name) {
        let _ = match content {
            None => write!(html, "</{name}>"),
            Some(content) if content.is_safe() => write!(html, "{content}</{name}>"),
            Some(content) => write!(html, "{}</{name}>", HtmlEscape(&content.to_string())),
        };
    }
    Ok(Value::from_safe_string(html))
}

struct TagAttribute {
    name: String,
    value: Value,
}

impl TagAttribute {
    /// Appends ` name="value"`, unless the value is false, none, undefined or an unsafe URL.
    fn write_to(&self, html: &mut String) -> Result<(), Error> {
        let Self { name, value } = self;
        let is_flag = value.kind() == ValueKind::Bool;
        let text = if is_flag { String::new() } else { value.to_string() };
        let is_absent = value.is_none() || value.is_undefined() || (is_flag && !value.is_true());
        let is_unsafe =
            URL_ATTRIBUTES.contains(&name.to_ascii_lowercase().as_str()) && !is_safe_url(&text);
        if !is_absent && !is_unsafe {
            let _ = write!(html, " {}=\"{}\"", validate_name(name)?, HtmlEscape(&text));
        }
        Ok(())
    }
}

/// Rejects an element or attribute name that could break out of its tag.
fn validate_name(name: &str) -> Result<&str, Error> {
    let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    if is_name {
        Ok(name)
    } else {
        Err(usage_error(format!("`{name}` cannot name an element or attribute")))
    }
}

/// Returns the path that Putlog is mounted at, which every template has as `base`.
fn base_path(state: &State) -> String {
    state.lookup("base").unwrap_or_default().to_string()
}

/// Makes the error for a template that calls a helper wrongly.
fn usage_error(detail: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidOperation, detail.into())
}

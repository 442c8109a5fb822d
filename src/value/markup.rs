//! Lists the elements and attributes that a piece of HTML uses.

use std::collections::HashSet;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use ammonia::Builder;
use regex::Regex;

/// These find every name that may be a tag's or an attribute's. The parser then decides.
static TAG: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"<([a-zA-Z][^\s/>]*)").unwrap());
static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[a-zA-Z][\w:.-]*").unwrap());

/// The elements that can run code, or change the page around them.
const ACTIVE_TAGS: [&str; 11] = [
    "script", "style", "link", "meta", "base", "object", "embed", "form", "animate", "set",
    "noscript",
];

/// Markup that can run is only noted in `has_scripts`, and is in neither list.
pub struct Markup {
    pub tags: HashSet<String>,
    pub attributes: HashSet<Attribute>,
    pub has_comments: bool,
    pub has_scripts: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Attribute {
    pub tag: String,
    pub name: String,
    pub value: String,
}

impl Attribute {
    pub fn new(tag: &str, name: &str, value: &str) -> Self {
        Self { tag: tag.into(), name: name.into(), value: value.into() }
    }
}

impl Markup {
    pub fn of(html: &str) -> Self {
        let mut tags: HashSet<_> =
            TAG.captures_iter(html).map(|found| found[1].to_ascii_lowercase()).collect();
        let has_scripts = tags.extract_if(|tag| ACTIVE_TAGS.contains(&tag.as_str())).count() > 0;
        let attributes = attributes(html, &tags);
        Self { tags, attributes, has_comments: html.contains("<!--"), has_scripts }
    }
}

/// Runs the sanitiser with every name allowed, since it reports each attribute that it keeps.
fn attributes(html: &str, tags: &HashSet<String>) -> HashSet<Attribute> {
    let spellings =
        WORD.find_iter(html).flat_map(|word| [word.as_str().into(), word.as_str().to_lowercase()]);
    let names: HashSet<String> =
        spellings.filter(|name: &String| !name.starts_with("on") && name != "srcdoc").collect();
    let found = Arc::new(Mutex::new(HashSet::new()));
    let collector = found.clone();
    Builder::default()
        .add_tags(tags.iter().map(String::as_str))
        .add_generic_attributes(names.iter().map(String::as_str))
        .add_url_schemes(["data"])
        .link_rel(None)
        .attribute_filter(move |tag, name, value| {
            let attribute = Attribute::new(tag, name, value);
            collector.lock().unwrap_or_else(PoisonError::into_inner).insert(attribute);
            None
        })
        .clean(html);
    std::mem::take(&mut found.lock().unwrap_or_else(PoisonError::into_inner))
}

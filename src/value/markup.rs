//! Lists the elements and attributes that a piece of HTML uses.

use std::collections::HashSet;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use ammonia::Builder;
use regex::Regex;

// These patterns find everything that might be a tag's or an attribute's name. The sanitiser's HTML
// parser then decides which attributes really occur.
static TAG: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"<([a-zA-Z][^\s/>]*)").unwrap());
static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[a-zA-Z][\w:.-]*").unwrap());

/// The elements that can run code, or change the page around them.
const ACTIVE_TAGS: [&str; 11] = [
    "script", "style", "link", "meta", "base", "object", "embed", "form", "animate", "set",
    "noscript",
];

/// The markup that a piece of HTML uses. Anything that can run code is left out of `tags` and
/// `attributes`.
pub struct MarkupInventory {
    pub tags: HashSet<String>,
    pub attributes: HashSet<HtmlAttribute>,
    pub has_comments: bool,
    /// Whether it has any of [`ACTIVE_TAGS`].
    pub has_active_tags: bool,
}

/// An attribute with its value, and the tag that it is on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct HtmlAttribute {
    pub tag: String,
    pub name: String,
    pub value: String,
}

impl HtmlAttribute {
    pub fn new(tag: &str, name: &str, value: &str) -> Self {
        Self { tag: tag.into(), name: name.into(), value: value.into() }
    }
}

impl MarkupInventory {
    pub fn scan(html: &str) -> Self {
        let mut tags: HashSet<_> =
            TAG.captures_iter(html).map(|found| found[1].to_ascii_lowercase()).collect();
        let has_active_tags =
            tags.extract_if(|tag| ACTIVE_TAGS.contains(&tag.as_str())).count() > 0;
        let attributes = collect_attributes(html, &tags);
        Self { tags, attributes, has_comments: html.contains("<!--"), has_active_tags }
    }
}

/// Collects the attributes by running the sanitiser with every harmless name allowed. It passes
/// each attribute that it would keep to a filter, which records it.
fn collect_attributes(html: &str, tags: &HashSet<String>) -> HashSet<HtmlAttribute> {
    let words =
        WORD.find_iter(html).flat_map(|word| [word.as_str().into(), word.as_str().to_lowercase()]);
    let names: HashSet<String> =
        words.filter(|name: &String| !name.starts_with("on") && name != "srcdoc").collect();
    let found = Arc::new(Mutex::new(HashSet::new()));
    let collector = found.clone();
    Builder::default()
        .add_tags(tags.iter().map(String::as_str))
        .add_generic_attributes(names.iter().map(String::as_str))
        .add_url_schemes(["data"])
        .link_rel(None)
        .attribute_filter(move |tag, name, value| {
            let attribute = HtmlAttribute::new(tag, name, value);
            collector.lock().unwrap_or_else(PoisonError::into_inner).insert(attribute);
            None
        })
        .clean(html);
    std::mem::take(&mut found.lock().unwrap_or_else(PoisonError::into_inner))
}

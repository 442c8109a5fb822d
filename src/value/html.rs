//! Rich text, which is never trusted: it is cleaned on the way in, and again on the way out.

use std::collections::HashSet;

use ammonia::Builder;

use super::markup::{Attribute, Markup};

/// The elements that the visual editor keeps, or respells with no loss.
const EDITOR_TAGS: [&str; 19] = [
    "a",
    "b",
    "blockquote",
    "br",
    "del",
    "div",
    "em",
    "figcaption",
    "figure",
    "h1",
    "i",
    "img",
    "li",
    "ol",
    "p",
    "pre",
    "span",
    "strong",
    "ul",
];

/// What cleaning adds to every link.
const LINK_REL: &str = "noopener noreferrer";

/// Only markup that cannot run, or load anything but pictures.
pub fn sanitised(html: &str) -> String {
    unless_blank(ammonia::clean(html))
}

/// As [`sanitised`], for an edit of `old`. An application may have stored classes, styles, frames and
/// comments, and those stay where they are unchanged. Scripts and style sheets never do.
pub fn sanitised_edit(html: &str, old: &str) -> String {
    let kept = Markup::of(old);
    let has_own_rel =
        kept.attributes.iter().any(|each| each.name == "rel" && each.value != LINK_REL);
    let usual = Builder::default();
    let usual_anywhere = usual.clone_generic_attributes();
    let usual_by_tag = usual.clone_tag_attributes();
    let names = kept.attributes.iter().map(|attribute| attribute.name.as_str());
    let attributes = kept.attributes.clone();
    let clean = Builder::default()
        .add_tags(kept.tags.iter().map(String::as_str))
        .add_generic_attributes(names.filter(|name| has_own_rel || *name != "rel"))
        .add_url_schemes(["data"])
        .link_rel((!has_own_rel).then_some(LINK_REL))
        .strip_comments(!kept.has_comments)
        .attribute_filter(move |tag, name, value| {
            let is_listed = usual_anywhere.contains(name)
                || usual_by_tag.get(tag).is_some_and(|names| names.contains(name));
            let is_data = url::Url::parse(value).is_ok_and(|url| url.scheme() == "data");
            let is_usual = (is_listed && !is_data) || (name == "rel" && value == LINK_REL);
            let is_unchanged = attributes.contains(&Attribute::new(tag, name, value));
            (is_usual || is_unchanged).then_some(value.into())
        })
        .clean(html)
        .to_string();
    unless_blank(clean)
}

/// Whether the visual editor would keep all of this markup when its text is edited.
pub fn fits_visual_editor(html: &str) -> bool {
    let markup = Markup::of(html);
    let is_kept = |attribute: &Attribute| match (attribute.tag.as_str(), attribute.name.as_str()) {
        ("a", "href") | ("img", "src" | "width" | "height") => true,
        ("a", "rel") => attribute.value == LINK_REL,
        _ => attribute.value.is_empty(),
    };
    !markup.has_comments
        && !markup.has_scripts
        && markup.tags.iter().all(|tag| EDITOR_TAGS.contains(&tag.as_str()))
        && markup.attributes.iter().all(is_kept)
}

/// An editor that has been emptied still holds a line break.
fn unless_blank(html: String) -> String {
    let has_only_editors_tags = || {
        Markup::of(&html).tags.iter().all(|tag| tag != "img" && EDITOR_TAGS.contains(&tag.as_str()))
    };
    if plain_text(&html).is_empty() && has_only_editors_tags() { String::new() } else { html }
}

pub fn plain_text(html: &str) -> String {
    let text = Builder::new()
        .tags(HashSet::new())
        .clean(&html.replace("<br", " <br").replace("><", "> <"))
        .to_string();
    let text =
        text.replace("&nbsp;", " ").replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    Vec::from_iter(text.split_whitespace()).join(" ")
}

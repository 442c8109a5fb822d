//! Sanitises rich text. It is never trusted, so it is cleaned both when saved and when shown.

use std::collections::HashSet;

use ammonia::Builder;

use super::markup::{HtmlAttribute, MarkupInventory};

/// The elements that the visual editor keeps, or replaces with an equivalent.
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

/// The `rel` attribute that sanitising adds to every link.
const LINK_REL: &str = "noopener noreferrer";

/// Removes all markup that can run code, or load anything but images.
pub fn sanitise(html: &str) -> String {
    empty_if_blank(ammonia::clean(html))
}

/// Sanitises an edited version of `old`.
///
/// The application may have stored classes, styles, frames and comments that `sanitise` would
/// remove. Those are kept if the edit left them unchanged. Scripts and style sheets never are.
pub fn sanitise_edit(html: &str, old: &str) -> String {
    let old_markup = MarkupInventory::scan(old);
    // The sanitiser cannot both set `rel` itself and let one through. So it sets its own only if
    // `old` has no other `rel` to keep.
    let has_custom_rel = old_markup
        .attributes
        .iter()
        .any(|attribute| attribute.name == "rel" && attribute.value != LINK_REL);
    let defaults = Builder::default();
    let allowed_anywhere = defaults.clone_generic_attributes();
    let allowed_by_tag = defaults.clone_tag_attributes();
    let names = old_markup.attributes.iter().map(|attribute| attribute.name.as_str());
    let old_attributes = old_markup.attributes.clone();
    let clean = Builder::default()
        .add_tags(old_markup.tags.iter().map(String::as_str))
        .add_generic_attributes(names.filter(|name| has_custom_rel || *name != "rel"))
        .add_url_schemes(["data"])
        .link_rel((!has_custom_rel).then_some(LINK_REL))
        .strip_comments(!old_markup.has_comments)
        .attribute_filter(move |tag, name, value| {
            let is_allowed_name = allowed_anywhere.contains(name)
                || allowed_by_tag.get(tag).is_some_and(|names| names.contains(name));
            let is_data_url = url::Url::parse(value).is_ok_and(|url| url.scheme() == "data");
            let is_allowed =
                (is_allowed_name && !is_data_url) || (name == "rel" && value == LINK_REL);
            let is_unchanged = old_attributes.contains(&HtmlAttribute::new(tag, name, value));
            (is_allowed || is_unchanged).then_some(value.into())
        })
        .clean(html)
        .to_string();
    empty_if_blank(clean)
}

/// Returns whether the visual editor can edit this HTML without losing any of its markup.
pub fn fits_visual_editor(html: &str) -> bool {
    let markup = MarkupInventory::scan(html);
    let is_kept =
        |attribute: &HtmlAttribute| match (attribute.tag.as_str(), attribute.name.as_str()) {
            ("a", "href") | ("img", "src" | "width" | "height") => true,
            ("a", "rel") => attribute.value == LINK_REL,
            _ => attribute.value.is_empty(),
        };
    !markup.has_comments
        && !markup.has_active_tags
        && markup.tags.iter().all(|tag| EDITOR_TAGS.contains(&tag.as_str()))
        && markup.attributes.iter().all(is_kept)
}

/// Returns an empty string if the HTML shows nothing, and otherwise the HTML. An editor that the
/// user has emptied still posts a `<br>`.
fn empty_if_blank(html: String) -> String {
    let has_only_text_tags = || {
        MarkupInventory::scan(&html)
            .tags
            .iter()
            .all(|tag| tag != "img" && EDITOR_TAGS.contains(&tag.as_str()))
    };
    if plain_text(&html).is_empty() && has_only_text_tags() { String::new() } else { html }
}

/// Strips all tags, and collapses whitespace.
pub fn plain_text(html: &str) -> String {
    // Spaces are added first, so that the words of adjacent elements do not run together.
    let text = Builder::new()
        .tags(HashSet::new())
        .clean(&html.replace("<br", " <br").replace("><", "> <"))
        .to_string();
    let text =
        text.replace("&nbsp;", " ").replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    Vec::from_iter(text.split_whitespace()).join(" ")
}

//! Rich text, which is never trusted: it is cleaned on the way in, and again on the way out.

use std::collections::HashSet;

use ammonia::Builder;

/// Only markup that cannot run, or load anything but pictures.
pub fn sanitised(html: &str) -> String {
    let clean = ammonia::clean(html);
    // An editor that has been emptied still holds a line break.
    if plain_text(&clean).is_empty() && !clean.contains("<img") { String::new() } else { clean }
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

//! The built-in templates, for a designer to start from.

use std::sync::LazyLock;

use include_dir::{Dir, include_dir};
use regex::Regex;

use crate::Error;
use crate::config::unknown;

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// The name of every built-in template, in order.
///
/// ```
/// assert!(putlog::templates::names().any(|name| name == "list/record.html"));
/// ```
pub fn names() -> impl Iterator<Item = &'static str> {
    fn within(folder: &'static Dir) -> Vec<&'static str> {
        let own = folder.files().filter_map(|file| file.path().to_str());
        own.chain(folder.dirs().flat_map(within)).collect()
    }
    let mut names = within(&BUILT_IN);
    names.sort_unstable();
    names.into_iter()
}

/// A built-in template's source.
///
/// ```
/// assert!(putlog::templates::source("list/record.html").is_some_and(|row| row.contains("<tr")));
/// ```
pub fn source(name: &str) -> Option<&'static str> {
    BUILT_IN.get_file(name)?.contents_utf8()
}

/// The text of a new override that changes nothing yet.
///
/// It extends the built-in template where that has blocks, and otherwise is a copy of it.
///
/// ```no_run
/// std::fs::create_dir_all("templates/list")?;
/// std::fs::write("templates/list/record.html", putlog::templates::starter("list/record.html")?)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// When there is no such template.
pub fn starter(name: &str) -> Result<String, Error> {
    let source = source(name).ok_or_else(|| Error::new(unknown("template", name, names())))?;
    let blocks: String = blocks(source)
        .flat_map(|(_, block, _)| ["\n{% block ", block, " %}{{ super() }}{% endblock %}\n"])
        .collect();
    if blocks.is_empty() {
        return Ok(source.into());
    }
    let advice = "{# Change the blocks that you need, and delete the rest. #}";
    Ok(format!("{advice}\n{{% extends \"builtin/{name}\" %}}\n{blocks}"))
}

/// Each block's offset and name, and how many blocks it is inside.
pub(super) fn blocks(source: &str) -> impl Iterator<Item = (usize, &str, usize)> {
    static TAG: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\{%-?\s*(?:block\s+(\w+)|endblock)").unwrap());
    let mut depth = 0_usize;
    TAG.captures_iter(source).filter_map(move |tag| {
        let block = tag.get(1).map(|name| (name.start(), name.as_str(), depth));
        depth = if block.is_some() { depth + 1 } else { depth.saturating_sub(1) };
        block
    })
}

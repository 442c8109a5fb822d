//! The built-in templates, for a designer to start from.

use include_dir::{Dir, include_dir};

use crate::Error;
use crate::config::unknown;

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// The name of every built-in template, in order.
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
pub fn source(name: &str) -> Option<&'static str> {
    BUILT_IN.get_file(name)?.contents_utf8()
}

/// The text of a new override that changes nothing yet.
///
/// It extends the built-in template where that has blocks, and otherwise is a copy of it.
///
/// # Errors
///
/// When there is no such template.
pub fn starter(name: &str) -> Result<String, Error> {
    let source = source(name).ok_or_else(|| Error::new(unknown("template", name, names())))?;
    let blocks = source
        .split("block ")
        .skip(1)
        .filter_map(|rest| rest.split_once(" %}").or(rest.split_once(" -%}")));
    let blocks = blocks
        .map(|(name, _)| name)
        .filter(|name| name.chars().all(|c| c.is_ascii_lowercase() || c == '_'));
    let blocks: String = blocks
        .flat_map(|block| ["\n{% block ", block, " %}{{ super() }}{% endblock %}\n"])
        .collect();
    if blocks.is_empty() {
        return Ok(source.into());
    }
    let advice = "{# Change the blocks that you need, and delete the rest. #}";
    Ok(format!("{advice}\n{{% extends \"builtin/{name}\" %}}\n{blocks}"))
}

//! The built-in templates, for a designer to start from.

use std::sync::LazyLock;

use include_dir::{Dir, include_dir};
use regex::Regex;

use crate::config::unknown_name_message;
use crate::{Error, ErrorKind};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// Returns the name of every built-in template, in alphabetical order.
///
/// ```
/// assert!(putlog::templates::names().any(|name| name == "list/record.html"));
/// ```
pub fn names() -> impl Iterator<Item = &'static str> {
    fn file_names(folder: &'static Dir) -> Vec<&'static str> {
        let files = folder.files().filter_map(|file| file.path().to_str());
        files.chain(folder.dirs().flat_map(file_names)).collect()
    }
    let mut names = file_names(&BUILT_IN);
    names.sort_unstable();
    names.into_iter()
}

/// Returns a built-in template's source, or `None` if there is no such template.
///
/// ```
/// assert!(putlog::templates::source("list/record.html").is_some_and(|row| row.contains("<tr")));
/// ```
pub fn source(name: &str) -> Option<&'static str> {
    BUILT_IN.get_file(name)?.contents_utf8()
}

/// Returns the text of a new override that changes nothing yet.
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
    let source = source(name).ok_or_else(|| {
        Error::new(ErrorKind::NotFound, unknown_name_message("template", name, names()))
    })?;
    let blocks: String = blocks(source)
        .flat_map(|block| ["\n{% block ", block.name, " %}{{ super() }}{% endblock %}\n"])
        .collect();
    if blocks.is_empty() {
        return Ok(source.into());
    }
    let advice = "{# Change the blocks that you need, and delete the rest. #}";
    Ok(format!("{advice}\n{{% extends \"builtin/{name}\" %}}\n{blocks}"))
}

/// The opening tag of a `{% block %}` in a template's source.
pub(super) struct TemplateBlock<'a> {
    pub name: &'a str,
    /// The byte offset of the name in the source.
    pub offset: usize,
    /// How many other blocks it is inside.
    pub depth: usize,
}

/// Finds the blocks in a template's source.
pub(super) fn blocks(source: &str) -> impl Iterator<Item = TemplateBlock<'_>> {
    static TAG: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\{%-?\s*(?:block\s+(\w+)|endblock)").unwrap());
    let mut depth = 0_usize;
    TAG.captures_iter(source).filter_map(move |tag| {
        let Some(name) = tag.get(1) else {
            // This is an `endblock`.
            depth = depth.saturating_sub(1);
            return None;
        };
        let block = TemplateBlock { name: name.as_str(), offset: name.start(), depth };
        depth += 1;
        Some(block)
    })
}

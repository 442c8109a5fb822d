//! A column's files, in a cell or a form.

use serde::Serialize;

use super::root::scaffold_path;
use super::{RenderContext, with_query};
use crate::config::CellUi;
use crate::files::{self, picture};
use crate::read::RecordData;
use crate::scaffold::Column;
use crate::value::{Value, segment};

#[derive(Hash, Serialize)]
pub struct FileView {
    /// What its form posts to keep it.
    value: String,
    pub name: String,
    url: String,
    thumbnail_url: Option<String>,
}

impl FileView {
    /// The files that a field's text names. A binary column has one, with no name of its own.
    pub fn all(
        root: &RenderContext,
        column: &Column,
        record: &RecordData,
        text: &str,
    ) -> Vec<Self> {
        let (key, name) = (root.key_of(record), segment::encode(&column.name));
        let stored = root.path(&[&key, "files", &name]);
        let file = |path: String| match files::is_pending(&path) {
            true => Self::at(&root.path(&["-", "uploads", &name]), path),
            false if column.ty.kind.is_binary() => Self {
                thumbnail_url: is_picture(column, record)
                    .then(|| with_query(&stored, "thumbnail", "1")),
                name: column.label.clone(),
                url: stored.clone(),
                value: path,
            },
            false => Self::at(&stored, path),
        };
        column.items(text).unwrap_or_default().into_iter().map(file).collect()
    }

    /// The file at `path` in the store, which `route` serves.
    pub fn at(route: &str, path: String) -> Self {
        let url = with_query(route, "path", &path);
        let thumbnail_url =
            picture::has_picture_name(&path).then(|| with_query(&url, "thumbnail", "1"));
        Self { name: files::name(&path).into(), url, thumbnail_url, value: path }
    }
}

impl RenderContext<'_> {
    /// Rich text keeps this in its markup, so it is the same wherever the form stands.
    pub fn images_path(&self, column: &Column) -> String {
        format!(
            "{}/-/images/{}",
            scaffold_path(self.base, self.scaffold),
            segment::encode(&column.name)
        )
    }
}

/// Large bytes are not loaded, so then only the settings can tell.
fn is_picture(column: &Column, record: &RecordData) -> bool {
    match &record.values[column.stored[0]] {
        Value::Bytes(bytes) => picture::media_type(bytes).is_some(),
        _ => [column.display.list_ui, column.display.show_ui].contains(&Some(CellUi::Image)),
    }
}

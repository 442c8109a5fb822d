//! The files that a column holds, as a cell or a form field shows them.

use serde::Serialize;

use super::urls::scaffold_path;
use super::{RenderContext, with_query};
use crate::config::CellUi;
use crate::files::{self, picture};
use crate::read::RecordData;
use crate::scaffold::Column;
use crate::value::{Value, segment};

/// One file, with the URL that downloads it.
#[derive(Hash, Serialize)]
pub struct FileView {
    /// What a form posts to keep the file.
    value: String,
    pub name: String,
    url: String,
    /// `None` when the file is not a picture.
    thumbnail_url: Option<String>,
}

impl FileView {
    /// Returns the files that a field's `text` lists. A binary column holds one file, which has no
    /// name of its own and goes by the column's label.
    pub fn list_for_column(
        render: &RenderContext,
        column: &Column,
        record: &RecordData,
        text: &str,
    ) -> Vec<Self> {
        let key = render.encoded_key(record);
        let column_segment = segment::encode(&column.name);
        let download_route = render.path(&[&key, "files", &column_segment]);
        let file_view = |path: String| {
            if files::is_pending(&path) {
                // It has been uploaded, but the record has not been saved with it yet.
                Self::from_path(&render.path(&["-", "uploads", &column_segment]), path)
            } else if column.ty.kind.is_binary() {
                Self {
                    thumbnail_url: is_picture(column, record)
                        .then(|| with_query(&download_route, "thumbnail", "1")),
                    name: column.label.clone(),
                    url: download_route.clone(),
                    value: path,
                }
            } else {
                Self::from_path(&download_route, path)
            }
        };
        column.split_items(text).unwrap_or_default().into_iter().map(file_view).collect()
    }

    /// Describes the file at `path` in the file store. `route` is the URL path that serves it.
    pub fn from_path(route: &str, path: String) -> Self {
        let url = with_query(route, "path", &path);
        let thumbnail_url =
            picture::has_picture_extension(&path).then(|| with_query(&url, "thumbnail", "1"));
        Self { name: files::file_name(&path).into(), url, thumbnail_url, value: path }
    }
}

impl RenderContext<'_> {
    /// Returns the route for the images in a rich text column.
    ///
    /// The path is saved in the text's markup, so it is the top-level one even when the form is
    /// nested or embedded.
    pub fn images_path(&self, column: &Column) -> String {
        format!(
            "{}/-/images/{}",
            scaffold_path(self.base_path, self.scaffold),
            segment::encode(&column.name)
        )
    }
}

/// Returns whether a binary column holds a picture. A large value is not loaded, and then only the
/// column's settings can tell.
fn is_picture(column: &Column, record: &RecordData) -> bool {
    match &record.values[column.source_columns[0]] {
        Value::Bytes(bytes) => picture::media_type(bytes).is_some(),
        _ => [column.display.list_ui, column.display.show_ui].contains(&Some(CellUi::Image)),
    }
}

//! Accepts uploads, serves files to users who may read their record, and manages the image library
//! of a rich text column.

use axum::body::Bytes;
use axum::http::{HeaderName, StatusCode, header};
use axum::response::IntoResponse;
use minijinja::context;
use minijinja::value::Serde;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::context::ActionContext;
use crate::common::{ColumnId, Message};
use crate::config::{CellUi, Permission};
use crate::files::{self, picture};
use crate::read::Query;
use crate::scaffold::Column;
use crate::value::{Value, segment};
use crate::view::file::FileView;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::request_context::Upload;

/// The content security policy for served files. Even if a browser is tricked into showing one as a
/// page, it can run no JavaScript and has no origin.
pub const SANDBOX_POLICY: &str = "sandbox; default-src 'none'";

/// The most images that the rich text editor's picker shows.
const MAX_IMAGES: usize = 200;

/// Serves a record's file, from a binary column or from the file store. Where a column holds
/// several files, the `path` parameter picks one.
pub async fn download(action: &ActionContext<'_>, key: &str, column_name: &str) -> HttpResult {
    let render = &action.render;
    let mut connection = action.acquire_connection().await?;
    let column_id = find_visible_column(action, column_name, is_downloadable)?;
    let column = &render.scaffold.columns[column_id];
    let record = action.find_record(&mut connection, key).await?;
    if column.ty.kind.is_binary() {
        let query =
            Query::new(render.access, render.scaffold).with_key(&record.key(render.scaffold));
        let Value::Bytes(bytes) = query.full_value(&mut connection, column_id).await? else {
            return Err(file_not_found());
        };
        return serve_bytes(action, &column.name, bytes.into()).await;
    }
    drop(connection);
    let paths = column.split_items(&record.values[column_id].text()).unwrap_or_default();
    let requested = action.request.query.get("path");
    let path = paths.iter().find(|path| requested.is_empty() || *path == requested);
    serve_stored(action, path.ok_or_else(file_not_found)?).await
}

/// Stores an upload until its form is saved, and responds with the file's entry in that form.
pub async fn upload(action: &ActionContext<'_>, column_name: &str) -> HttpResult {
    let column = find_writable_column(action, column_name, holds_files)?;
    let upload = single_upload(action, column)?;
    let store = &action.render.access.site.services.files;
    let path = store.save_pending(&upload.file_name, upload.bytes.clone()).await?;
    let route = action.render.path(&["-", "uploads", &segment::encode(column_name)]);
    let context = context! {
        file => Serde(FileView::from_path(&route, path)),
        field => context! { name => action.request.form.get("field") },
    };
    action.request.render(action.panel("form/file.html", context))
}

/// Serves an upload whose form has not been saved yet.
pub async fn download_pending(action: &ActionContext<'_>, column_name: &str) -> HttpResult {
    find_writable_column(action, column_name, holds_files)?;
    let path = action.request.query.get("path");
    if !files::is_pending(path) {
        return Err(file_not_found());
    }
    serve_stored(action, path).await
}

/// Shows the picker for a column's image library. With a `path` parameter, serves that one image.
pub async fn show_images(action: &ActionContext<'_>, column_name: &str) -> HttpResult {
    let path = action.request.query.get("path");
    if !path.is_empty() {
        let column_id = find_visible_column(action, column_name, has_image_library)?;
        let folder = library_folder(action, &action.render.scaffold.columns[column_id]);
        if !files::is_generated_path(path) {
            return Err(file_not_found());
        }
        return serve_stored(action, &format!("{folder}/{path}")).await;
    }
    let column = find_writable_column(action, column_name, has_image_library)?;
    let folder = library_folder(action, column);
    let route = action.render.images_path(column);
    let stored = action.render.access.site.services.files.list(&folder).await?;
    let paths = stored
        .iter()
        .take(MAX_IMAGES)
        .filter_map(|file| file.location.as_ref().strip_prefix(&folder)?.strip_prefix('/'));
    let images = Vec::from_iter(paths.map(|path| FileView::from_path(&route, path.into())));
    let screen = action.panel("form/images.html", context! { images => Serde(images) });
    action.request.render(screen.title(&column.label))
}

/// Adds an uploaded image to a column's library, and shows the picker again.
pub async fn add_image(action: &ActionContext<'_>, column_name: &str) -> HttpResult {
    let column = find_writable_column(action, column_name, has_image_library)?;
    let upload = single_upload(action, column)?;
    if picture::media_type(&upload.bytes).is_none() {
        return Err(HttpError::new(
            StatusCode::UNPROCESSABLE_ENTITY,
            Message::new("error-not-picture"),
        ));
    }
    let store = &action.render.access.site.services.files;
    store.add(&library_folder(action, column), &upload.file_name, upload.bytes.clone()).await?;
    show_images(action, column_name).await
}

fn holds_files(column: &Column) -> bool {
    column.field.kind.holds_files()
}

fn has_image_library(column: &Column) -> bool {
    column.field.editor.has_images
}

/// Returns whether a column takes files in its form, or is shown as a file or an image.
fn is_downloadable(column: &Column) -> bool {
    let cell_uis = [column.display.list_ui, column.display.show_ui];
    holds_files(column)
        || cell_uis.into_iter().any(|ui| matches!(ui, Some(CellUi::File | CellUi::Image)))
}

/// Returns the folder in the file store that holds a column's image library.
fn library_folder(action: &ActionContext, column: &Column) -> String {
    format!(
        "images/{}/{}",
        segment::encode(&action.render.scaffold.table.name),
        segment::encode(&column.name)
    )
}

/// Finds a column by name. It is a 404 unless the user can see it and `is_suitable` accepts it.
fn find_visible_column(
    action: &ActionContext,
    name: &str,
    is_suitable: fn(&Column) -> bool,
) -> Result<ColumnId, HttpError> {
    let scaffold = action.render.scaffold;
    let column_id = scaffold.find_column(name).ok_or_else(HttpError::page_not_found)?;
    let column = &scaffold.columns[column_id];
    if !column.is_visible() || !is_suitable(column) {
        return Err(HttpError::page_not_found());
    }
    Ok(column_id)
}

/// Finds a visible column. It is a 403 unless the user may set it in a new or an existing record.
fn find_writable_column<'a>(
    action: &'a ActionContext,
    name: &str,
    is_suitable: fn(&Column) -> bool,
) -> Result<&'a Column, HttpError> {
    let scaffold = action.render.scaffold;
    let column = &scaffold.columns[find_visible_column(action, name, is_suitable)?];
    let may = |permission| action.render.access.may(permission, scaffold);
    let is_allowed = column.editable && (may(Permission::Create) || may(Permission::Update));
    if is_allowed { Ok(column) } else { Err(HttpError::forbidden("error-forbidden")) }
}

/// Returns the request's upload, or a 400 unless it has exactly one.
fn single_upload<'a>(action: &'a ActionContext, column: &Column) -> Result<&'a Upload, HttpError> {
    match action.request.uploads.as_slice() {
        [upload] => Ok(upload),
        _ => Err(HttpError::bad_request(
            Message::new("error-one-file").with("name", column.label.as_str()),
        )),
    }
}

/// Serves the file at a path in the file store.
async fn serve_stored(action: &ActionContext<'_>, path: &str) -> HttpResult {
    let store = &action.render.access.site.services.files;
    let bytes = store.read(path).await?.ok_or_else(file_not_found)?;
    serve_bytes(action, files::file_name(path), bytes).await
}

/// Serves a file's contents, or its thumbnail if the query asks for that.
///
/// A file is shown inline only if its content is an image. Anything else is a download, whatever
/// its name says.
async fn serve_bytes(action: &ActionContext<'_>, name: &str, mut bytes: Bytes) -> HttpResult {
    if action.request.query.has("thumbnail") {
        bytes = picture::thumbnail(bytes).await.ok_or_else(file_not_found)?;
    }
    let headers = match picture::media_type(&bytes) {
        Some(media_type) => content_headers("inline", name, media_type),
        None => attachment_headers(name, "application/octet-stream"),
    };
    Ok((headers, [(header::CONTENT_SECURITY_POLICY, SANDBOX_POLICY)], bytes).into_response())
}

/// Returns the headers that make a browser save a response as a file with this name.
pub fn attachment_headers(name: &str, media_type: &str) -> [(HeaderName, String); 2] {
    content_headers("attachment", name, media_type)
}

fn content_headers(
    disposition_type: &str,
    name: &str,
    media_type: &str,
) -> [(HeaderName, String); 2] {
    let encoded_name = utf8_percent_encode(name, NON_ALPHANUMERIC);
    let disposition = format!("{disposition_type}; filename*=UTF-8''{encoded_name}");
    [(header::CONTENT_TYPE, media_type.into()), (header::CONTENT_DISPOSITION, disposition)]
}

fn file_not_found() -> HttpError {
    HttpError::new(StatusCode::NOT_FOUND, Message::new("error-no-file"))
}

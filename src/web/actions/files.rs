//! Takes uploads, and serves files to those who may read their record.

use axum::body::Bytes;
use axum::http::{HeaderName, StatusCode, header};
use axum::response::IntoResponse;
use minijinja::context;
use minijinja::value::Serde;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::ActionContext;
use crate::common::Message;
use crate::config::{CellUi, Permission};
use crate::files::{self, picture};
use crate::read::Query;
use crate::scaffold::Column;
use crate::value::{Value, segment};
use crate::view::file::FileView;
use crate::web::body::Upload;
use crate::web::failure::{HttpError, HttpResult};

/// Even a file that a browser were tricked into showing could run nothing, and has no origin.
pub const SANDBOX: &str = "sandbox; default-src 'none'";

/// The most that the picker for rich text shows.
const MAX_IMAGES: usize = 200;

pub async fn download(call: &ActionContext<'_>, key: &str, name: &str) -> HttpResult {
    let (root, mut connection) = (&call.render, call.connection().await?);
    let (at, column) = column(call, name, |column| {
        let mut uis = [column.display.list_ui, column.display.show_ui].into_iter().flatten();
        column.field.shape.holds_files() || uis.any(|ui| matches!(ui, CellUi::File | CellUi::Image))
    })?;
    let record = call.find(&mut connection, key).await?;
    if column.ty.kind.is_binary() {
        let query = Query::new(root.access, root.scaffold).with_key(&record.key(root.scaffold));
        return match query.whole_value(&mut connection, at).await? {
            Value::Bytes(bytes) => send(call, &column.name, bytes.into()).await,
            _ => Err(no_file()),
        };
    }
    drop(connection);
    let (paths, asked) = (
        column.items(&record.values[at].text()).unwrap_or_default(),
        call.request.query.get("path"),
    );
    serve(call, paths.iter().find(|path| asked.is_empty() || *path == asked).ok_or_else(no_file)?)
        .await
}

/// Puts a file by, and answers with its entry for the form.
pub async fn upload(call: &ActionContext<'_>, name: &str) -> HttpResult {
    let upload = sent(call, writable(call, name, |column| column.field.shape.holds_files())?)?;
    let path =
        call.render.access.site.services.files.stage(&upload.name, upload.bytes.clone()).await?;
    let file = FileView::at(&call.render.path(&["-", "uploads", &segment::encode(name)]), path);
    let context = context! {
        file => Serde(file),
        field => context! { name => call.request.form.get("field") },
    };
    call.request.render(call.panel("form/file.html", context))
}

pub async fn pending(call: &ActionContext<'_>, name: &str) -> HttpResult {
    writable(call, name, |column| column.field.shape.holds_files())?;
    serve(
        call,
        Some(call.request.query.get("path"))
            .filter(|path| files::is_pending(path))
            .ok_or_else(no_file)?,
    )
    .await
}

/// One picture of a rich text column's library, or with no `path` the picker of them all.
pub async fn images(call: &ActionContext<'_>, name: &str) -> HttpResult {
    let (path, has_images) =
        (call.request.query.get("path"), |column: &Column| column.field.editor.has_images);
    if !path.is_empty() {
        let folder = library(call, column(call, name, has_images)?.1);
        return serve(
            call,
            &format!(
                "{folder}/{}",
                Some(path).filter(|path| files::is_own(path)).ok_or_else(no_file)?
            ),
        )
        .await;
    }
    let column = writable(call, name, has_images)?;
    let (folder, route) = (library(call, column), call.render.images_path(column));
    let stored = call.render.access.site.services.files.list(&folder).await?;
    let paths = stored
        .iter()
        .take(MAX_IMAGES)
        .filter_map(|file| file.location.as_ref().strip_prefix(&folder)?.strip_prefix('/'));
    let images = Vec::from_iter(paths.map(|path| FileView::at(&route, path.into())));
    call.request.render(
        call.panel("form/images.html", context! { images => Serde(images) }).title(&column.label),
    )
}

pub async fn add_image(call: &ActionContext<'_>, name: &str) -> HttpResult {
    let column = writable(call, name, |column| column.field.editor.has_images)?;
    let upload = sent(call, column)?;
    if picture::media_type(&upload.bytes).is_none() {
        return Err(HttpError::new(
            StatusCode::UNPROCESSABLE_ENTITY,
            Message::new("error-not-picture"),
        ));
    }
    call.render
        .access
        .site
        .services
        .files
        .add(&library(call, column), &upload.name, upload.bytes.clone())
        .await?;
    images(call, name).await
}

fn library(call: &ActionContext, column: &Column) -> String {
    format!(
        "images/{}/{}",
        segment::encode(&call.render.scaffold.table.name),
        segment::encode(&column.name)
    )
}

fn column<'a>(
    call: &'a ActionContext,
    name: &str,
    fits: impl Fn(&Column) -> bool,
) -> Result<(usize, &'a Column), HttpError> {
    let found =
        call.render.scaffold.find_column(name).map(|at| (at, &call.render.scaffold.columns[at]));
    found.filter(|(_, column)| column.is_visible() && fits(column)).ok_or_else(HttpError::no_page)
}

fn writable<'a>(
    call: &'a ActionContext,
    name: &str,
    fits: impl Fn(&Column) -> bool,
) -> Result<&'a Column, HttpError> {
    let (column, may) = (column(call, name, fits)?.1, |permission| {
        call.render.access.may(permission, call.render.scaffold)
    });
    let is_allowed = column.editable && (may(Permission::Create) || may(Permission::Update));
    if is_allowed { Ok(column) } else { Err(HttpError::forbidden("error-forbidden")) }
}

fn sent<'a>(call: &'a ActionContext, column: &Column) -> Result<&'a Upload, HttpError> {
    match call.request.uploads.as_slice() {
        [upload] => Ok(upload),
        _ => Err(HttpError::bad_request(
            Message::new("error-one-file").with("name", column.label.as_str()),
        )),
    }
}

async fn serve(call: &ActionContext<'_>, path: &str) -> HttpResult {
    send(
        call,
        files::name(path),
        call.render.access.site.services.files.read(path).await?.ok_or_else(no_file)?,
    )
    .await
}

/// Only what is a picture by its content is shown. All else is saved, whatever its name says.
async fn send(call: &ActionContext<'_>, name: &str, mut bytes: Bytes) -> HttpResult {
    if call.request.query.has("thumbnail") {
        bytes = picture::thumbnail(bytes).await.ok_or_else(no_file)?;
    }
    let (media_type, way) = picture::media_type(&bytes)
        .map_or(("application/octet-stream", "attachment"), |own| (own, "inline"));
    Ok((described(way, name, media_type), [(header::CONTENT_SECURITY_POLICY, SANDBOX)], bytes)
        .into_response())
}

pub fn attachment(name: &str, media_type: &str) -> [(HeaderName, String); 2] {
    described("attachment", name, media_type)
}

fn described(way: &str, name: &str, media_type: &str) -> [(HeaderName, String); 2] {
    let disposition =
        format!("{way}; filename*=UTF-8''{}", utf8_percent_encode(name, NON_ALPHANUMERIC));
    [(header::CONTENT_TYPE, media_type.into()), (header::CONTENT_DISPOSITION, disposition)]
}

fn no_file() -> HttpError {
    HttpError::new(StatusCode::NOT_FOUND, Message::new("error-no-file"))
}

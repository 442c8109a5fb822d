//! Asks what to export, and sends the file.

use std::io;

use axum::body::Body;
use axum::http::Method;
use axum::response::IntoResponse;
use futures_util::{StreamExt, stream};
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{ActionContext, files};
use crate::common::Message;
use crate::read::{Selection, no_such};
use crate::transfer::export::{ExportChunks, ExportJob};
use crate::transfer::{Export, Format};
use crate::value::QueryPairs;
use crate::web::failure::{HttpError, HttpResult};

/// The panel's own form names its format in a field.
pub async fn export(call: &ActionContext<'_>, format: Option<Format>) -> HttpResult {
    let (root, sent, marks) = (&call.render, call.sent(), marks(call));
    let Some(format) = format.or(sent.get("format").parse().ok()) else {
        return ask(call, &marks).await;
    };
    let (keys, is_marked) = match call.selection(&marks)? {
        Selection::Marked(keys) => (keys, true),
        Selection::Matching(_, but) => (but, false),
    };
    let options = options(sent)?.format(format);
    let (access, scaffold, params) =
        (root.access.clone(), root.scaffold.clone(), root.effective_params.clone());
    let name = format!("{}.{}", root.scaffold.name, format.extension());
    let headers = files::attachment(&name, format.media_type());
    let pieces = ExportJob { access, scaffold, params, keys, is_marked, options }.start();
    Ok((headers, body(pieces).await?).into_response())
}

/// The marks bar always says which records it means, even when that is none.
fn marks(call: &ActionContext) -> QueryPairs {
    let mut marks = call.marks();
    let is_from_bar = call.request.parts.method == Method::POST && call.sent().has("preview");
    if marks.0.is_empty() && !is_from_bar {
        marks.add("all", "1");
    }
    marks
}

async fn ask(call: &ActionContext<'_>, marks: &QueryPairs) -> HttpResult {
    let (root, scaffold) = (&call.render, call.render.scaffold);
    let count =
        call.selection(marks)?.count(&mut call.connection().await?, root.access, scaffold).await?;
    let columns = Export::offered(scaffold).map(|(at, selected)| {
        let column = &scaffold.columns[at];
        context! { name => column.name.as_str(), label => column.label.as_str(), selected }
    });
    let formats =
        ["csv", "xlsx", "json"].into_iter().filter(|own| *own != "xlsx" || cfg!(feature = "xlsx"));
    let export = context! {
        url => root.url(&["-", "export"]),
        count,
        kept => Serde(&marks.0),
        columns => Value::from_iter(columns),
        formats => Value::from_iter(formats),
    };
    let title = root.locale.text(&Message::new("export-title").with("count", count));
    call.request.render(call.panel("transfer/export.html", context! { export }).title(title))
}

fn options(sent: &QueryPairs) -> Result<Export, HttpError> {
    let bad = |name| HttpError::bad_request(no_such(name, sent.get(name)));
    if sent.has("format") && !sent.has("column") {
        return Err(HttpError::bad_request(Message::new("columns-none")));
    }
    let labels = match sent.get("associations") {
        "" | "keys" => false,
        "labels" => true,
        _ => return Err(bad("associations")),
    };
    let options =
        Export::new().columns(sent.all("column")).labels(labels).bom(sent.get("bom") == "1");
    Ok(match separator(sent.get("separator")) {
        Some(separator) => options.separator(separator),
        None if sent.get("separator").is_empty() => options,
        None => return Err(bad("separator")),
    })
}

pub fn separator(text: &str) -> Option<char> {
    if text == "tab" { Some('\t') } else { text.parse().ok() }
}

/// A failure before the first piece gets a page of its own. A later one breaks the connection
/// off, so that no browser or program takes half a file for the whole.
async fn body(mut pieces: ExportChunks) -> Result<Body, HttpError> {
    let first = pieces.next().await?.unwrap_or_default();
    let rest = stream::try_unfold(pieces, |mut pieces| async {
        match pieces.next().await {
            Ok(piece) => Ok(piece.map(|piece| (piece, pieces))),
            Err(error) => Err(io::Error::other(HttpError::from(error).message().id.clone())),
        }
    });
    Ok(Body::from_stream(stream::iter([Ok(first)]).chain(rest).fuse()))
}

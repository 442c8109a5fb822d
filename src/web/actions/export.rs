//! Shows the export panel, and streams the exported file.

use std::io;

use axum::body::Body;
use axum::http::Method;
use axum::response::IntoResponse;
use futures_util::{StreamExt, stream};
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::context::ActionContext;
use super::files;
use crate::common::Message;
use crate::read::{Selection, unknown_name_error};
use crate::transfer::export::{ExportChunks, ExportJob};
use crate::transfer::{Export, Format};
use crate::value::QueryPairs;
use crate::web::http_error::{HttpError, HttpResult};

/// Exports the list. The format comes from the path, or from the panel's `format` field. With
/// neither, this shows the panel.
pub async fn export(action: &ActionContext<'_>, format: Option<Format>) -> HttpResult {
    let render = &action.render;
    let params = action.submitted_params();
    let marks = marks_or_all(action);
    let Some(format) = format.or(params.get("format").parse().ok()) else {
        return render_panel(action, &marks).await;
    };
    // The keys are the records to export if `is_marked`, and otherwise those to leave out.
    let (keys, is_marked) = match action.selection(&marks)? {
        Selection::Marked(keys) => (keys, true),
        Selection::Matching { excluded_keys, .. } => (excluded_keys, false),
    };
    let options = parse_options(params)?.format(format);
    let file_name = format!("{}.{}", render.scaffold.name, format.extension());
    let headers = files::attachment_headers(&file_name, format.media_type());
    let chunks = ExportJob {
        access: render.access.clone(),
        scaffold: render.scaffold.clone(),
        params: render.effective_params.clone(),
        keys,
        is_marked,
        options,
    }
    .start();
    Ok((headers, stream_body(chunks).await?).into_response())
}

/// Returns the marks, or selects the whole list if there are none. The exception is a request from
/// the bar of actions for marked records, where no marks means no records.
fn marks_or_all(action: &ActionContext) -> QueryPairs {
    let mut marks = action.marks();
    // Only that bar posts a `preview` field.
    let is_from_marks_bar =
        action.request.parts.method == Method::POST && action.submitted_params().has("preview");
    if marks.0.is_empty() && !is_from_marks_bar {
        marks.add("all", "1");
    }
    marks
}

async fn render_panel(action: &ActionContext<'_>, marks: &QueryPairs) -> HttpResult {
    let render = &action.render;
    let scaffold = action.render.scaffold;
    let count = action
        .selection(marks)?
        .count(&mut action.acquire_connection().await?, render.access, scaffold)
        .await?;
    let columns = Export::exportable_columns(scaffold).map(|exportable| {
        let column = &scaffold.columns[exportable.id];
        let selected = exportable.is_default;
        context! { name => column.name.as_str(), label => column.label.as_str(), selected }
    });
    let formats = ["csv", "xlsx", "json"]
        .into_iter()
        .filter(|format| *format != "xlsx" || cfg!(feature = "xlsx"));
    let export = context! {
        url => render.url(&["-", "export"]),
        count,
        kept => Serde(&marks.0),
        columns => Value::from_iter(columns),
        formats => Value::from_iter(formats),
    };
    let title = render.locale.text(&Message::new("export-title").with("count", count));
    action.request.render(action.panel("transfer/export.html", context! { export }).title(title))
}

fn parse_options(params: &QueryPairs) -> Result<Export, HttpError> {
    let invalid = |name| HttpError::bad_request(unknown_name_error(name, params.get(name)));
    // The panel posts `format` and the ticked columns, so here the user has ticked none. A URL such
    // as `export.csv` has no `format`, and gets the default columns.
    if params.has("format") && !params.has("column") {
        return Err(HttpError::bad_request(Message::new("columns-none")));
    }
    let uses_labels = match params.get("associations") {
        "" | "keys" => false,
        "labels" => true,
        _ => return Err(invalid("associations")),
    };
    let options = Export::new()
        .columns(params.get_all("column"))
        .labels(uses_labels)
        .bom(params.get("bom") == "1");
    Ok(match parse_separator(params.get("separator")) {
        Some(separator) => options.separator(separator),
        None if params.get("separator").is_empty() => options,
        None => return Err(invalid("separator")),
    })
}

/// Parses a CSV separator, which is one character or the word `tab`.
pub fn parse_separator(text: &str) -> Option<char> {
    if text == "tab" { Some('\t') } else { text.parse().ok() }
}

/// Turns the export into a response body.
///
/// An error before the first chunk gets an error page. A later one aborts the connection, so that
/// no browser or program mistakes half a file for the whole.
async fn stream_body(mut chunks: ExportChunks) -> Result<Body, HttpError> {
    let first = chunks.next().await?.unwrap_or_default();
    let rest = stream::try_unfold(chunks, |mut chunks| async {
        match chunks.next().await {
            Ok(chunk) => Ok(chunk.map(|chunk| (chunk, chunks))),
            Err(error) => Err(io::Error::other(HttpError::from(error).message().id.clone())),
        }
    });
    Ok(Body::from_stream(stream::iter([Ok(first)]).chain(rest).fuse()))
}

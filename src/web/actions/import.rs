//! Takes a file, shows what it would do, and imports it.
//!
//! The file waits among the pending uploads, and each step's form names it and has every choice.

use std::io::BufWriter;

use axum::http::{Method, StatusCode};
use axum::response::IntoResponse;
use minijinja::context;
use minijinja::value::Serde;
use tempfile::NamedTempFile;

use super::{ActionContext, export, files as downloads};
use crate::common::Message;
use crate::files;
use crate::transfer::import::{ColumnMapping, FormatScan, ImportFile, Importer};
use crate::transfer::{DateOrder, DecimalMark, Import, Report, TransferError};
use crate::value::QueryPairs;
use crate::view::import::Review;
use crate::view::with_query;
use crate::web::body;
use crate::web::failure::{HttpError, HttpResult};

pub async fn import(call: &ActionContext<'_>) -> HttpResult {
    let (root, visit) = (&call.render, call.request);
    HttpError::unless_allowed(root.access.import_denial(root.scaffold))?;
    let store = &root.access.site.services.files;
    if visit.parts.method != Method::POST {
        return match call.query.get("errors") {
            "" => ask_for_file(call, None),
            path => errors(call, path).await,
        };
    }
    let found = match visit.form.get("file") {
        path if files::is_pending(path) => {
            store.fetch(path).await?.map(|file| (path.to_owned(), file))
        }
        _ => match body::file(visit).await {
            Ok(Some((name, file))) => Some((store.stage_file(&name, file.path()).await?, file)),
            Ok(None) => None,
            Err(failure) => return ask_for_file(call, Some(failure)),
        },
    };
    match found {
        Some((path, file)) => go_on(call, Review::new(path, &visit.form), &file).await,
        None => ask_for_file(
            call,
            Some(HttpError::new(StatusCode::UNPROCESSABLE_ENTITY, Message::new("import-no-file"))),
        ),
    }
}

fn ask_for_file(call: &ActionContext<'_>, failure: Option<HttpError>) -> HttpResult {
    let root = &call.render;
    let message = failure.as_ref().map(|failure| root.locale.text(failure.message()));
    let screen =
        call.panel("transfer/upload.html", context! { url => root.url(&["-", "import"]), message });
    let status = failure.map_or(StatusCode::OK, |failure| failure.status());
    call.request.render(screen.title(root.locale.word("import-title")).status(status))
}

async fn errors(call: &ActionContext<'_>, path: &str) -> HttpResult {
    let bytes = if files::is_pending(path) {
        call.render.access.site.services.files.read(path).await?
    } else {
        None
    };
    let headers = downloads::attachment(files::name(path), "text/csv; charset=utf-8");
    Ok((headers, bytes.ok_or_else(HttpError::no_page)?).into_response())
}

async fn go_on(
    call: &ActionContext<'_>,
    mut review: Review<'_>,
    file: &NamedTempFile,
) -> HttpResult {
    let (root, is_confirmed) = (&call.render, review.is_confirmed());
    let mut status = StatusCode::UNPROCESSABLE_ENTITY;
    match examine(call, &mut review, file).await {
        Ok(Some(report)) if report.is_saved() && report.rejected() == 0 => {
            root.access.site.services.files.delete(&[review.file]).await;
            return call.reload(&root.url(&[]), &root.locale.text(&summary(&report)));
        }
        Ok(Some(report)) => {
            status = if is_confirmed && !report.is_saved() { status } else { StatusCode::OK };
            review.show_report(
                &report,
                report.is_saved().then(|| root.locale.text(&summary(&report))),
            );
            review.errors_url = keep_errors(call, report).await?;
        }
        Ok(None) => status = StatusCode::OK,
        Err(TransferError::Unfit(message)) => review.error = Some(root.locale.text(&message)),
        Err(error @ TransferError::TooLarge(_)) => return ask_for_file(call, Some(error.into())),
        Err(error) => return Err(error.into()),
    }
    let title = root
        .locale
        .text(&Message::new("import-review-title").with("name", files::name(&review.file)));
    let context =
        context! { url => root.url(&["-", "import"]), review => Serde(review.finished()) };
    call.request.render(call.panel("transfer/review.html", context).title(title).status(status))
}

/// Fills in the review as far as the file can be read. None where there is a question to answer first.
async fn examine(
    call: &ActionContext<'_>,
    review: &mut Review<'_>,
    file: &NamedTempFile,
) -> Result<Option<Report>, TransferError> {
    let (root, scaffold) = (&call.render, call.render.scaffold);
    let mut options = options(&call.request.form).dry_run(!review.is_confirmed());
    let source = ImportFile::open(file.path(), (root.access, scaffold), &options).await?;
    options.matches = review.show_source(root, &source);
    let mut plan = ColumnMapping::propose(scaffold, &source, &options)?;
    review.show_plan(scaffold, &source, &plan);
    plan.settle(scaffold, &options)?;
    let survey = FormatScan::of(scaffold, (&source, &plan), &options).await?;
    review.show_doubts(root, &survey.doubts);
    if !survey.doubts.is_empty() {
        return Ok(None);
    }
    let word = |message: &Message| root.locale.text(message);
    let importer = Importer {
        writer: &call.writer(),
        source: &source,
        plan: &plan,
        survey: &survey,
        options: &options,
        word: &word,
    };
    importer.run().await.map(Some)
}

fn options(form: &QueryPairs) -> Import {
    let text = |name| Some(form.get(name).trim().to_owned()).filter(|text| !text.is_empty());
    let orders = [("day_first", DateOrder::DayFirst), ("month_first", DateOrder::MonthFirst)];
    let marks = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
    Import {
        skips_bad_rows: form.get("skip_bad_rows") == "1",
        match_by: text("match_by"),
        date_order: orders
            .into_iter()
            .find(|(name, _)| *name == form.get("date_order"))
            .map(|(_, own)| own),
        decimal_mark: marks
            .into_iter()
            .find(|(name, _)| *name == form.get("decimal_mark"))
            .map(|(_, own)| own),
        first_year: form.get("first_year").parse().ok(),
        encoding: text("encoding"),
        separator: export::separator(form.get("separator")),
        sheet: Some(form.get("sheet").to_owned()).filter(|name| !name.is_empty()),
        heading_row: form.get("heading_row").parse().ok(),
        ..Import::new()
    }
}

/// Returns where they can be downloaded.
async fn keep_errors(
    call: &ActionContext<'_>,
    report: Report,
) -> Result<Option<String>, HttpError> {
    if report.rejected() == 0 {
        return Ok(None);
    }
    let file = NamedTempFile::new().map_err(HttpError::internal)?;
    report.write_rejections(BufWriter::new(file.as_file())).map_err(HttpError::internal)?;
    let path =
        call.render.access.site.services.files.stage_file("import-errors.csv", file.path()).await?;
    Ok(Some(with_query(&call.render.path(&["-", "import"]), "errors", &path)))
}

fn summary(report: &Report) -> Message {
    let message = Message::new("flash-imported").with("created", report.created());
    message.with("changed", report.changed()).with("unchanged", report.unchanged())
}

//! Imports a file in three steps: upload, review (a dry run) and confirmation.
//!
//! The server keeps no state between steps. The file waits among the pending uploads, and each
//! step's form carries its path and all the user's choices.

use std::io::BufWriter;

use axum::http::{Method, StatusCode};
use axum::response::IntoResponse;
use minijinja::context;
use minijinja::value::Serde;
use tempfile::NamedTempFile;

use super::context::ActionContext;
use super::export;
use super::files::attachment_headers;
use crate::common::Message;
use crate::files;
use crate::transfer::import::{ColumnMapping, FormatScan, ImportFile, Importer};
use crate::transfer::{DateOrder, DecimalMark, Import, Report, TransferError};
use crate::value::QueryPairs;
use crate::view::import::ImportReview;
use crate::view::with_query;
use crate::web::body::{self, UploadOnDisk};
use crate::web::http_error::{HttpError, HttpResult};

/// Handles every step. A GET shows the upload form, or downloads the rejected rows. A POST brings a
/// new file, or names one that was uploaded in an earlier step.
pub async fn import(action: &ActionContext<'_>) -> HttpResult {
    let render = &action.render;
    let request = action.request;
    HttpError::check_denial(render.access.import_denial(render.scaffold))?;
    let store = &render.access.site.services.files;
    if request.parts.method != Method::POST {
        return match action.query.get("errors") {
            "" => render_upload_form(action, None),
            path => download_rejected_rows(action, path).await,
        };
    }
    let posted_path = request.form.get("file");
    let pending_upload = if files::is_pending(posted_path) {
        store.download_pending(posted_path).await?.map(|file| (posted_path.to_owned(), file))
    } else {
        match body::read_import_file(request).await {
            Ok(Some(UploadOnDisk { file_name, file })) => {
                Some((store.save_pending_from_file(&file_name, file.path()).await?, file))
            }
            Ok(None) => None,
            Err(error) => return render_upload_form(action, Some(error)),
        }
    };
    let Some((path, file)) = pending_upload else {
        let error =
            HttpError::new(StatusCode::UNPROCESSABLE_ENTITY, Message::new("import-no-file"));
        return render_upload_form(action, Some(error));
    };
    review_or_finish(action, ImportReview::new(path, &request.form), &file).await
}

fn render_upload_form(action: &ActionContext<'_>, error: Option<HttpError>) -> HttpResult {
    let render = &action.render;
    let message = error.as_ref().map(|error| render.locale.text(error.message()));
    let screen = action
        .panel("transfer/upload.html", context! { url => render.url(&["-", "import"]), message });
    let status = error.map_or(StatusCode::OK, |error| error.status());
    action.request.render(screen.title(render.locale.word("import-title")).status(status))
}

/// Serves the CSV file of rejected rows that an earlier step stored at `path`.
async fn download_rejected_rows(action: &ActionContext<'_>, path: &str) -> HttpResult {
    if !files::is_pending(path) {
        return Err(HttpError::page_not_found());
    }
    let store = &action.render.access.site.services.files;
    let bytes = store.read(path).await?.ok_or_else(HttpError::page_not_found)?;
    let headers = attachment_headers(files::file_name(path), "text/csv; charset=utf-8");
    Ok((headers, bytes).into_response())
}

/// Runs the import, or its dry run, and shows the review. If every row was saved, returns to the
/// list instead.
async fn review_or_finish(
    action: &ActionContext<'_>,
    mut review: ImportReview<'_>,
    file: &NamedTempFile,
) -> HttpResult {
    let render = &action.render;
    let is_confirmed = review.is_confirmed();
    let mut status = StatusCode::UNPROCESSABLE_ENTITY;
    match run_import(action, &mut review, file).await {
        Ok(Some(report)) if report.is_saved() && report.rejected() == 0 => {
            render.access.site.services.files.delete(&[review.file]).await;
            return action
                .return_to_list(&render.url(&[]), &render.locale.text(&summary_message(&report)));
        }
        Ok(Some(report)) => {
            // Rejected rows are a 422 only if they stopped a confirmed import.
            if !is_confirmed || report.is_saved() {
                status = StatusCode::OK;
            }
            review.set_report(
                &report,
                report.is_saved().then(|| render.locale.text(&summary_message(&report))),
            );
            review.errors_url = store_rejected_rows(action, report).await?;
        }
        Ok(None) => status = StatusCode::OK,
        Err(TransferError::Invalid(message)) => review.error = Some(render.locale.text(&message)),
        Err(error @ TransferError::TooLarge(_)) => {
            return render_upload_form(action, Some(error.into()));
        }
        Err(error) => return Err(error.into()),
    }
    let title = render
        .locale
        .text(&Message::new("import-review-title").with("name", files::file_name(&review.file)));
    let context = context! { url => render.url(&["-", "import"]), review => Serde(review.with_preview_digest()) };
    action.request.render(action.panel("transfer/review.html", context).title(title).status(status))
}

/// Runs the import, as a dry run unless the user has confirmed it, and fills in `review` on the
/// way.
///
/// Returns `None` if the user must first resolve an ambiguity, such as the order of day and month.
async fn run_import(
    action: &ActionContext<'_>,
    review: &mut ImportReview<'_>,
    file: &NamedTempFile,
) -> Result<Option<Report>, TransferError> {
    let render = &action.render;
    let scaffold = action.render.scaffold;
    let mut options = parse_options(&action.request.form).dry_run(!review.is_confirmed());
    let source = ImportFile::open(file.path(), render.access, scaffold, &options).await?;
    options.heading_mappings = review.set_file_and_read_mappings(render, &source);
    let mut mapping = ColumnMapping::propose(scaffold, &source, &options)?;
    review.set_mapping(scaffold, &source, &mapping);
    mapping.validate_and_choose_match(scaffold, &options)?;
    let scan = FormatScan::run(scaffold, &source, &mapping, &options).await?;
    review.set_ambiguities(render, &scan.ambiguities);
    if !scan.ambiguities.is_empty() {
        return Ok(None);
    }
    let translate = |message: &Message| render.locale.text(message);
    let importer = Importer {
        writer: &action.writer(),
        file: &source,
        mapping: &mapping,
        scan: &scan,
        options: &options,
        translate: &translate,
    };
    importer.run().await.map(Some)
}

/// Reads the user's choices from the review form.
fn parse_options(posted: &QueryPairs) -> Import {
    let text = |name| Some(posted.get(name).trim().to_owned()).filter(|text| !text.is_empty());
    Import {
        skips_bad_rows: posted.get("skip_bad_rows") == "1",
        match_by: text("match_by"),
        date_order: match posted.get("date_order") {
            "day_first" => Some(DateOrder::DayFirst),
            "month_first" => Some(DateOrder::MonthFirst),
            _ => None,
        },
        decimal_mark: match posted.get("decimal_mark") {
            "point" => Some(DecimalMark::Point),
            "comma" => Some(DecimalMark::Comma),
            _ => None,
        },
        first_year: posted.get("first_year").parse().ok(),
        encoding: text("encoding"),
        separator: export::parse_separator(posted.get("separator")),
        sheet: Some(posted.get("sheet").to_owned()).filter(|name| !name.is_empty()),
        heading_row: posted.get("heading_row").parse().ok(),
        ..Import::new()
    }
}

/// Stores the rejected rows as a CSV file and returns its URL, or `None` if no row was rejected.
async fn store_rejected_rows(
    action: &ActionContext<'_>,
    report: Report,
) -> Result<Option<String>, HttpError> {
    if report.rejected() == 0 {
        return Ok(None);
    }
    let file = NamedTempFile::new().map_err(HttpError::internal)?;
    report.write_rejections(BufWriter::new(file.as_file())).map_err(HttpError::internal)?;
    let store = &action.render.access.site.services.files;
    let path = store.save_pending_from_file("import-errors.csv", file.path()).await?;
    Ok(Some(with_query(&action.render.path(&["-", "import"]), "errors", &path)))
}

fn summary_message(report: &Report) -> Message {
    let message = Message::new("flash-imported").with("created", report.created());
    message.with("changed", report.changed()).with("unchanged", report.unchanged())
}

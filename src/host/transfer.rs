//! Export, import and pruning of the history, for a command or a job that has no HTTP request.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use axum::http::Request;
use futures_util::future::BoxFuture;

use crate::access::Access;
use crate::common::Message;
use crate::config::{Action, Permission, unknown_name_message};
use crate::read::{ListParams, ParamsParser};
use crate::scaffold::Scaffold;
use crate::state::SavedViews;
use crate::state::history::WriteSource;
use crate::transfer::export::ExportJob;
use crate::transfer::import::{ColumnMapping, FormatScan, ImportFile, Importer};
use crate::transfer::{Export, Import, Report, TransferError};
use crate::value::{Problem, QueryPairs};
use crate::view::Locale;
use crate::write::{ScaffoldWriter, WriteError, history};
use crate::{Error, ErrorKind, HookError, Putlog, User, check};

impl Putlog {
    /// Writes the records that `user` may read to `output`, from one snapshot of the database.
    ///
    /// ```
    /// # async fn save(putlog: putlog::Putlog) -> Result<(), putlog::Error> {
    /// let user = putlog::User::new("nightly", "admin");
    /// let mut csv = Vec::new();
    /// putlog.export(&user, "invoices", &putlog::transfer::Export::new(), &mut csv).await
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When the scaffold or an option is invalid, or the database or `output` fails. `output` may
    /// then hold part of the file.
    pub async fn export(
        &self,
        user: &User,
        scaffold: &str,
        options: &Export,
        mut output: impl Write,
    ) -> Result<(), Error> {
        let access = self.access_for(user).await?;
        let scaffold = find_scaffold(&access, scaffold, Action::Export)?;
        let params = parse_list_params(&access, &scaffold, &options.query).await?;
        // No keys with `is_marked: false` means the whole list, with no record left out.
        let job = ExportJob {
            access,
            scaffold: (*scaffold).clone(),
            params,
            keys: Vec::new(),
            is_marked: false,
            options: options.clone(),
        };
        let output_error = |error: io::Error| {
            Error::new(ErrorKind::Io, format!("cannot write the export: {error}")).caused_by(error)
        };
        let mut chunks = job.start();
        while let Some(chunk) = chunks.next().await.map_err(from_transfer_error)? {
            output.write_all(&chunk).map_err(output_error)?;
        }
        output.flush().map_err(output_error)
    }

    /// Creates and changes records from a CSV, TSV, XLSX or JSON file, with `user`'s permissions.
    ///
    /// A rejected row is not an error. The report lists such rows, and says whether anything was
    /// saved.
    ///
    /// ```
    /// # async fn load(putlog: putlog::Putlog) -> Result<bool, putlog::Error> {
    /// let user = putlog::User::new("nightly", "admin");
    /// let options = putlog::transfer::Import::new();
    /// Ok(putlog.import(&user, "prices", "prices.csv".as_ref(), &options).await?.is_saved())
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When the file cannot be read, has a heading that matches no column, or has an ambiguous
    /// format, such as dates that could have the day or the month first. The message then names a
    /// flag of `putlog import`, and [`Import`] has a method for each flag.
    pub async fn import(
        &self,
        user: &User,
        scaffold: &str,
        file: &Path,
        options: &Import,
    ) -> Result<Report, Error> {
        let access = self.access_for(user).await?;
        let scaffold = find_scaffold(&access, scaffold, Action::Import)?;
        access.progress.set_origin(WriteSource::Import, &scaffold.name);
        if let Some(denial) = access.import_denial(&scaffold) {
            return Err(error_from_message(ErrorKind::Forbidden, &denial));
        }
        run_import(&access, &scaffold, file, options).await.map_err(from_transfer_error)
    }

    /// Deletes the history that is older than `age`, and the uploads that nothing else refers to.
    /// Returns the number of change sets that were deleted.
    ///
    /// # Errors
    ///
    /// When a database does not answer.
    pub async fn prune_history(&self, age: Duration) -> Result<u64, Error> {
        let access = check::admin_access(&self.live_app.up_to_date().await.site);
        let Some(state) = access.site.services.state.open_if_exists().await? else {
            return Ok(0);
        };
        let age = age.try_into().unwrap_or(jiff::SignedDuration::MAX);
        history::prune(&access, state, age).await.map_err(|error| from_transfer_error(error.into()))
    }

    /// Makes the user's `Access`. The hooks are given an empty HTTP request.
    fn access_for<'a>(&'a self, user: &'a User) -> BoxFuture<'a, Result<Access, Error>> {
        Box::pin(async move {
            let app = self.live_app.up_to_date().await;
            let (request_parts, ()) = Request::new(()).into_parts();
            app.site.access(user.clone(), request_parts, None).await.map_err(from_hook_error)
        })
    }
}

/// Finds a scaffold that the user may read, and checks that it offers the action.
fn find_scaffold(access: &Access, name: &str, action: Action) -> Result<Arc<Scaffold>, Error> {
    let readable =
        access.catalog.find(name).filter(|scaffold| access.may(Permission::Read, scaffold));
    let Some(scaffold) = readable else {
        let names = access.readable_scaffolds().map(|scaffold| scaffold.name.as_str());
        return Err(Error::new(ErrorKind::NotFound, unknown_name_message("scaffold", name, names)));
    };
    if !scaffold.offers_action(action) {
        return Err(error_from_message(ErrorKind::Forbidden, &Message::new("error-not-offered")));
    }
    Ok(scaffold.clone())
}

/// Parses an export's query string, which has the same parameters as a list's URL.
async fn parse_list_params(
    access: &Access,
    scaffold: &Scaffold,
    query: &str,
) -> Result<ListParams, Error> {
    let Some(query) = QueryPairs::parse(query.as_bytes()) else {
        return Err(error_from_message(ErrorKind::InvalidInput, &Message::new("error-encoding")));
    };
    // The state database is opened only if the query may name a saved view.
    let mut saved_views = SavedViews::default();
    if query.0.iter().any(|(name, _)| name.contains("view"))
        && let Some(state) = access.site.services.state.open_if_exists().await?
    {
        // This loads the views of all scaffolds, since a filter can name another scaffold's. The
        // empty key is that of no list, so no chosen columns are loaded.
        saved_views = state.saved_views(&access.user, None, "").await?;
    }
    match ParamsParser::new(access, scaffold, &saved_views).parse_strictly(&query, &[]) {
        Ok(params) => Ok(params.merged_with_view()),
        Err(error) => Err(error_from_message(
            ErrorKind::InvalidInput,
            &Locale::english().param_error_message(error),
        )),
    }
}

/// Runs an import from start to end. Where the screens would ask the user a question, this fails.
fn run_import<'a>(
    access: &'a Access,
    scaffold: &'a Scaffold,
    path: &'a Path,
    options: &'a Import,
) -> BoxFuture<'a, Result<Report, TransferError>> {
    Box::pin(async move {
        let file = ImportFile::open(path, access, scaffold, options).await?;
        let mut mapping = ColumnMapping::propose(scaffold, &file, options)?;
        mapping.validate_and_choose_match(scaffold, options)?;
        fail_with_lines(mapping.unmatched_headings.iter().map(|&heading_index| {
            let name = match file.headings[heading_index].trim() {
                "" => format!("#{}", heading_index + 1),
                heading => heading.into(),
            };
            in_english(&Message::new("import-unmatched").with("name", name))
        }))?;
        let scan = FormatScan::run(scaffold, &file, &mapping, options).await?;
        fail_with_lines(scan.ambiguities.iter().map(|ambiguity| {
            let remedy = Message::new("import-flag").with("option", ambiguity.option);
            format!("{} {}", in_english(&ambiguity.into()), in_english(&remedy))
        }))?;
        let writer = ScaffoldWriter { access, scaffold, params: None };
        let importer = Importer {
            writer: &writer,
            file: &file,
            mapping: &mapping,
            scan: &scan,
            options,
            translate: &in_english,
        };
        importer.run().await
    })
}

/// Fails with one message of all the lines, unless there are none.
fn fail_with_lines(lines: impl Iterator<Item = String>) -> Result<(), Message> {
    let lines = Vec::from_iter(lines);
    if lines.is_empty() { Ok(()) } else { Err(Message::verbatim(lines.join("\n"))) }
}

fn in_english(message: &Message) -> String {
    Locale::english().text(message)
}

fn error_from_message(kind: ErrorKind, message: &Message) -> Error {
    Error::new(kind, in_english(message))
}

fn from_transfer_error(error: TransferError) -> Error {
    match error {
        TransferError::Invalid(message) | TransferError::TooLarge(message) => {
            error_from_message(ErrorKind::InvalidInput, &message)
        }
        TransferError::Failed(error) => from_write_error(error),
    }
}

/// Converts a failed write. Unlike a web page, the message includes the cause, because whoever runs
/// a command is trusted to see it.
fn from_write_error(error: WriteError) -> Error {
    match error {
        WriteError::Forbidden(message) => error_from_message(ErrorKind::Forbidden, &message),
        WriteError::NotFound => {
            error_from_message(ErrorKind::NotFound, &Message::new("error-no-record"))
        }
        WriteError::Invalid(errors) | WriteError::Conflict(errors) => {
            let problem = errors.first().unwrap_or(&Problem::BreaksRule);
            error_from_message(ErrorKind::InvalidInput, &problem.into())
        }
        WriteError::Blocked(problem) => {
            error_from_message(ErrorKind::InvalidInput, &(&problem).into())
        }
        WriteError::Database(cause) => cause.into(),
        WriteError::Hook(cause) => from_hook_error(cause),
        WriteError::Files(cause) => Error::new(ErrorKind::Io, cause.to_string()).caused_by(cause),
        WriteError::History(cause) => Error::new(
            ErrorKind::Database,
            format!("the history could not be written, so nothing was: {cause}"),
        ),
    }
}

fn from_hook_error(error: HookError) -> Error {
    let error = match error.into_database_error() {
        Ok(cause) => return cause.into(),
        Err(error) => error,
    };
    match error.into_failure() {
        Ok(cause) => {
            // A failure to read an import or to write a temporary file arrives as a `HookError` too.
            let kind = if cause.is::<io::Error>() { ErrorKind::Io } else { ErrorKind::Hook };
            Error::new(kind, cause.to_string()).caused_by(cause)
        }
        Err(refusal) => Error::new(ErrorKind::Hook, refusal.to_string()),
    }
}

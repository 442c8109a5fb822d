//! What a command or a job does with no request behind it.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use axum::http::Request;

use crate::access::Access;
use crate::common::Message;
use crate::config::{Action, Permission, unknown};
use crate::read::{ListParams, ParamsParser};
use crate::scaffold::Scaffold;
use crate::state::SavedViews;
use crate::state::history::WriteSource;
use crate::transfer::export::ExportJob;
use crate::transfer::import::{ColumnMapping, FormatScan, ImportFile, Importer};
use crate::transfer::{Export, Import, Report, TransferError};
use crate::value::Problem;
use crate::value::QueryPairs;
use crate::view::Locale;
use crate::write::{WriteError, Writer, history};
use crate::{Error, Putlog, User, check};

impl Putlog {
    /// Writes the records that `user` may read, as they were at one moment.
    ///
    /// ```
    /// # async fn save(putlog: putlog::Putlog) -> Result<(), putlog::Error> {
    /// let (user, mut csv) = (putlog::User::new("nightly", "admin"), Vec::new());
    /// putlog.export(&user, "invoices", &putlog::transfer::Export::new(), &mut csv).await
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When a name or a choice does not fit, or the database or `output` fails. What has been
    /// written by then is not the whole file.
    pub async fn export(
        &self,
        user: &User,
        scaffold: &str,
        options: &Export,
        mut output: impl Write,
    ) -> Result<(), Error> {
        let (access, scaffold) = self.open(user, scaffold, Action::Export).await?;
        let params = list_params(&access, &scaffold, &options.query).await?;
        let job = ExportJob {
            access,
            scaffold: (*scaffold).clone(),
            params,
            keys: Vec::new(),
            is_marked: false,
            options: options.clone(),
        };
        let (mut pieces, failed) =
            (job.start(), |error| Error::new(format!("cannot write the export: {error}")));
        while let Some(piece) = pieces.next().await.map_err(worded)? {
            output.write_all(&piece).map_err(failed)?;
        }
        output.flush().map_err(failed)
    }

    /// Creates and changes records from a CSV, TSV, XLSX or JSON file, with `user`'s permissions.
    ///
    /// Rejected rows are no error. They are in the report, which says whether anything was saved.
    ///
    /// ```
    /// # async fn load(putlog: putlog::Putlog) -> Result<bool, putlog::Error> {
    /// let (user, options) = (putlog::User::new("nightly", "admin"), putlog::transfer::Import::new());
    /// Ok(putlog.import(&user, "prices", "prices.csv".as_ref(), &options).await?.is_saved())
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When the file cannot be read, has a heading that matches no column, or can be read in two
    /// ways. The message then names the command's flag, which [`Import`] has as a method.
    pub async fn import(
        &self,
        user: &User,
        scaffold: &str,
        file: &Path,
        options: &Import,
    ) -> Result<Report, Error> {
        let (access, scaffold) = self.open(user, scaffold, Action::Import).await?;
        access.progress.comes_by(WriteSource::Import, &scaffold.name);
        let word = |message: &Message| Locale::english().text(message);
        let imported = async {
            access.import_denial(&scaffold).map_or(Ok(()), Err)?;
            let source = ImportFile::open(file, (&access, &scaffold), options).await?;
            let mut plan = ColumnMapping::propose(&scaffold, &source, options)?;
            plan.settle(&scaffold, options)?;
            let unmatched = plan.unmatched.iter().map(|&at| match source.headings[at].trim() {
                "" => format!("#{}", at + 1),
                heading => heading.into(),
            });
            all_clear(
                unmatched.map(|name| word(&Message::new("import-unmatched").with("name", name))),
            )?;
            let survey = FormatScan::of(&scaffold, (&source, &plan), options).await?;
            all_clear(survey.doubts.iter().map(|doubt| {
                format!(
                    "{} {}",
                    word(&doubt.into()),
                    word(&Message::new("import-flag").with("option", doubt.option))
                )
            }))?;
            let writer = Writer { access: &access, scaffold: &scaffold, params: None };
            Importer {
                writer: &writer,
                source: &source,
                plan: &plan,
                survey: &survey,
                options,
                word: &word,
            }
            .run()
            .await
        };
        imported.await.map_err(worded)
    }

    /// Forgets the history that is older than `age`, and deletes the uploads that were kept only
    /// for it. Returns how many change sets that was.
    ///
    /// # Errors
    ///
    /// When a database does not answer.
    pub async fn prune_history(&self, age: Duration) -> Result<u64, Error> {
        let access = check::admin(&self.live.current().await.site);
        let Some(state) = access.site.services.state.existing().await? else {
            return Ok(0);
        };
        let pruned =
            history::prune(&access, state, age.try_into().unwrap_or(jiff::SignedDuration::MAX))
                .await;
        pruned.map_err(|error| worded(error.into()))
    }

    async fn open(
        &self,
        user: &User,
        name: &str,
        action: Action,
    ) -> Result<(Access, Arc<Scaffold>), Error> {
        let access = self
            .live
            .current()
            .await
            .site
            .access(user.clone(), Request::new(()).into_parts().0, None)
            .await;
        let access = access.map_err(|error| worded(error.into()))?;
        let names = access.scaffolds().map(|scaffold| scaffold.name.as_str());
        let found =
            access.catalog.find(name).filter(|scaffold| access.may(Permission::Read, scaffold));
        let scaffold = found.ok_or_else(|| Error::new(unknown("scaffold", name, names)))?.clone();
        match scaffold.offers(action) {
            true => Ok((access, scaffold)),
            false => Err(Error::new(Locale::english().word("error-not-offered"))),
        }
    }
}

async fn list_params(
    access: &Access,
    scaffold: &Scaffold,
    query: &str,
) -> Result<ListParams, Error> {
    let locale = Locale::english();
    let query = QueryPairs::parse(query.as_bytes())
        .ok_or_else(|| Error::new(locale.word("error-encoding")))?;
    let mut shelf = SavedViews::default();
    if query.0.iter().any(|(name, _)| name.contains("view"))
        && let Some(state) = access.site.services.state.existing().await?
    {
        shelf = state.shelf(&access.user, None, "").await?;
    }
    let params = ParamsParser::new(access, scaffold, &shelf).read_strictly(&query, &[]);
    Ok(params.map_err(|error| Error::new(locale.text(&locale.explain(error))))?.flattened())
}

/// Whoever runs a command may know the cause.
fn worded(error: TransferError) -> Error {
    let message = match error {
        TransferError::Unfit(message) | TransferError::TooLarge(message) => message,
        TransferError::Failed(error) => match error {
            WriteError::Forbidden(message) => message,
            WriteError::NotFound => Message::new("error-no-record"),
            WriteError::Invalid(problems) | WriteError::Conflict(problems) => {
                problems.first().unwrap_or(&Problem::BreaksRule).into()
            }
            WriteError::Blocked(problem) => (&problem).into(),
            WriteError::Database(cause) => return cause.into(),
            WriteError::Hook(cause) => return Error::new(cause.to_string()),
            WriteError::Files(cause) => return Error::new(cause.to_string()),
            WriteError::History(cause) => {
                return Error::new(format!(
                    "the history could not be written, so nothing was: {cause}"
                ));
            }
        },
    };
    Error::new(Locale::english().text(&message))
}

fn all_clear(lines: impl Iterator<Item = String>) -> Result<(), Message> {
    let lines = Vec::from_iter(lines);
    if lines.is_empty() { Ok(()) } else { Err(Message::verbatim(lines.join("\n"))) }
}

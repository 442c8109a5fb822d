//! The [`Handler`] trait, through which the host gives an action link its code, and the [`Run`]
//! that a handler works with.

use std::collections::HashMap;
use std::fmt;
use std::panic::AssertUnwindSafe;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::{Answer, LinkInvocation};
use crate::access::{Context, FromValue, HookError, Record, TypedValue};
use crate::config::{Permission, position_or_suggest};
use crate::files::{Spool, SpoolReader};
use crate::read::RecordData;
use crate::value::{ExactJson, Key, Value};
use crate::write::pending::PendingWrite;
use crate::write::unit::UnitOfWork;
use crate::write::{ScaffoldWriter, WriteError};

/// The host's handlers, by the action link that each is for.
pub type Handlers = HashMap<HandlerKey, Box<dyn DynHandler>>;

/// Identifies an action link by its name and its scaffold's name.
#[derive(PartialEq, Eq, Hash)]
pub struct HandlerKey {
    pub scaffold: String,
    pub link: String,
}

impl HandlerKey {
    pub fn new(scaffold: &str, link: &str) -> Self {
        Self { scaffold: scaffold.into(), link: link.into() }
    }
}

/// What an action link does, for [`Builder::action`](crate::Builder::action).
///
/// It runs in one transaction, which an error or a panic rolls back. Unlike a hook, it is not
/// retried after a deadlock.
///
/// [`Builder::action_fn`](crate::Builder::action_fn) takes a closure instead.
///
/// ```
/// use putlog::{Answer, Handler, HookError, Run};
///
/// struct MarkPaid;
///
/// impl Handler for MarkPaid {
///     async fn run(&self, run: &mut Run<'_, '_>) -> Result<Answer, HookError> {
///         while let Some(mut invoice) = run.next().await? {
///             invoice.set("status", "paid")?;
///             run.save(&invoice).await?;
///         }
///         Ok(Answer::done().message("Marked as paid."))
///     }
/// }
/// ```
pub trait Handler: Send + Sync + 'static {
    /// Runs the action. Implement it as an `async fn`.
    fn run(&self, run: &mut Run<'_, '_>) -> impl Future<Output = Result<Answer, HookError>> + Send;
}

/// A handler as a trait object. [`Handler`] cannot be one, because it returns `impl Future`.
pub trait DynHandler: Send + Sync {
    fn call<'a>(&'a self, run: &'a mut Run<'_, '_>) -> BoxFuture<'a, Result<Answer, HookError>>;
}

impl<H: Handler> DynHandler for H {
    fn call<'a>(&'a self, run: &'a mut Run<'_, '_>) -> BoxFuture<'a, Result<Answer, HookError>> {
        Box::pin(self.run(run))
    }
}

/// One run of an action. It gives the handler the records, the form's fields and the transaction.
///
/// ```
/// use putlog::{Answer, HookError, Run};
///
/// async fn void(run: &mut Run<'_, '_>) -> Result<Answer, HookError> {
///     let mut invoice = run.record().await?;
///     invoice.set("void_reason", run.field("reason")?)?;
///     run.save(&invoice).await?;
///     Ok(Answer::done())
/// }
/// ```
pub struct Run<'a, 'u> {
    invocation: &'a LinkInvocation<'a>,
    writer: &'a ScaffoldWriter<'a>,
    unit: &'a mut UnitOfWork<'u>,
    /// The keys of the records that the handler has not taken yet.
    remaining_keys: SpoolReader<Vec<ExactJson>>,
    record_count: u64,
    /// The link's rendered `params`, by name.
    params: HashMap<String, String>,
    /// The label of the record that the handler took last, to name it in an error.
    current_label: Option<String>,
    /// Whether the handler may have written with its own SQL, which the history cannot undo.
    has_written: bool,
    /// The first load or write that failed. It fails the run even if the handler ignores it.
    first_failure: Option<RunFailure>,
}

/// Why a run failed.
struct RunFailure {
    error: WriteError,
    /// The label of the record that the handler was working on, if any.
    record_label: Option<String>,
}

impl<'a, 'u> Run<'a, 'u> {
    /// Loads the next record, or returns `None` when there are no more.
    ///
    /// A member link has one record. A collection link has the marked records, those on the page or
    /// those that match the search. Only one is in memory at a time.
    ///
    /// # Errors
    ///
    /// When the user may not use the link on that record.
    pub async fn next(&mut self) -> Result<Option<Record>, HookError> {
        let ScaffoldWriter { access, scaffold, .. } = self.writer;
        let key = self.remaining_keys.next().transpose()?;
        self.current_label = None;
        let Some(key) = key.map(|parts| Key(ExactJson::unwrap_all(parts))) else {
            return Ok(None);
        };
        let loaded = self.invocation.lock_record(self.writer, self.unit, &key).await;
        if let Ok(record) = &loaded {
            self.current_label = Some(record.label(access, scaffold));
        } else {
            // The user may still be able to read the record, and then the error can name it.
            let readable = self.writer.query().find(self.unit.connection(), &key).await?;
            self.current_label = readable.map(|record| record.label(access, scaffold));
        }
        // For a member link, the batch advances the progress bar, since it calls the handler once
        // for each record.
        if !self.invocation.link.is_member {
            access.progress.advance(1);
        }
        let record = self.remember_failure(loaded)?;
        Ok(Some(record.to_hook_record(scaffold)))
    }

    /// Loads the one record of a member link.
    ///
    /// # Errors
    ///
    /// When the record has been loaded already, or the link has none.
    pub async fn record(&mut self) -> Result<Record, HookError> {
        self.next().await?.ok_or_else(|| HookError::fail("this action has no record left"))
    }

    /// Returns the total number of records in this run.
    pub fn count(&self) -> u64 {
        self.record_count
    }

    /// Returns the value of one of the form's fields, which has passed validation.
    ///
    /// # Errors
    ///
    /// When the form has no such field.
    pub fn field(&self, name: &str) -> Result<Value, HookError> {
        let columns = self.invocation.link.form.iter().flat_map(|form| &form.columns);
        let names = columns.map(|column| column.name.as_str());
        position_or_suggest("field", name, names).map_err(HookError::fail)?;
        // A field that is hidden from this user has no value.
        Ok(self.invocation.field_value(name).cloned().unwrap_or(Value::Null))
    }

    /// Returns the value of one of the form's fields as a Rust type. [`FromValue`] lists the types.
    ///
    /// A field's `form_ui` gives its type, so only a `number` or `range` field reads as a number.
    ///
    /// ```
    /// # fn read(run: &putlog::Run<'_, '_>) -> Result<(), putlog::HookError> {
    /// let days = run.field_as::<u16>("days")?;
    /// let reason: Option<String> = run.field_as("reason")?;
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When the form has no such field, or `T` cannot hold the value exactly.
    pub fn field_as<T: FromValue>(&self, name: &str) -> Result<T, HookError> {
        let value = self.field(name)?;
        let mut columns = self.invocation.link.form.iter().flat_map(|form| &form.table.columns);
        let column_type = columns.find(|column| column.name == name).map(|column| &column.ty);
        TypedValue::new(&value, column_type).convert_named("field", name)
    }

    /// Returns one of the link's `params`. The server computes them, so the user cannot change
    /// them.
    pub fn param(&self, name: &str) -> Option<&str> {
        self.params.get(name).map(String::as_str)
    }

    /// Returns the context, which has the user, the request and the open transaction.
    ///
    /// An action that writes through the context cannot be undone from the history.
    pub fn context(&mut self) -> Context<'_> {
        let mut context =
            Context::new(self.writer.access, self.writer.scaffold, Some(self.unit.connection()));
        context.has_written = Some(&mut self.has_written);
        context
    }

    /// Writes what [`Record::set`] has changed, with the scaffold's validations and hooks.
    ///
    /// # Errors
    ///
    /// When the write is refused. The whole action is then rolled back.
    pub async fn save(&mut self, record: &Record) -> Result<(), HookError> {
        let saved = self.save_assigned_columns(record).await;
        self.remember_failure(saved)
    }

    /// Deletes one of the run's records, with the scaffold's hooks.
    ///
    /// # Errors
    ///
    /// When the delete is refused. The whole action is then rolled back.
    pub async fn delete(&mut self, record: &Record) -> Result<(), HookError> {
        let deleted = match self.lock(record).await {
            Ok(stored) => self
                .writer
                .delete_record(self.unit, &stored)
                .await
                .map_err(WriteError::into_blocked),
            Err(error) => Err(error),
        };
        self.remember_failure(deleted)
    }

    /// Runs a handler on the records that have these `keys`, inside the caller's transaction.
    ///
    /// `values` are those of a member link's record, and are empty for a collection link. If the
    /// run fails, `failed_label` gets the label of the record that the handler was working on.
    pub(super) async fn call(
        handler: &dyn DynHandler,
        invocation: &'a LinkInvocation<'a>,
        writer: &'a ScaffoldWriter<'a>,
        unit: &'a mut UnitOfWork<'u>,
        values: &[Value],
        keys: Spool<Vec<ExactJson>>,
        failed_label: &mut Option<String>,
    ) -> Result<Answer, WriteError> {
        let params = writer.access.link_params(invocation.link, writer.scaffold, values);
        let mut run = Self {
            invocation,
            writer,
            unit,
            record_count: keys.count(),
            remaining_keys: keys.into_items()?,
            params: HashMap::from_iter(params),
            current_label: None,
            has_written: false,
            first_failure: None,
        };
        let outcome = AssertUnwindSafe(handler.call(&mut run)).catch_unwind().await;
        if run.has_written {
            run.unit.journal.record_sql(writer.scaffold, values)?;
        }
        let outcome = outcome.unwrap_or_else(|_| {
            Err(HookError::fail(format!("the handler of {} panicked", invocation.link.name)))
        });
        let failure = match (run.first_failure, outcome) {
            (None, Ok(answer)) => return Ok(answer),
            (Some(failure), _) => failure,
            (None, Err(error)) => {
                RunFailure { error: error.into(), record_label: run.current_label }
            }
        };
        *failed_label = failure.record_label;
        Err(failure.error)
    }

    async fn save_assigned_columns(&mut self, record: &Record) -> Result<(), WriteError> {
        let mut pending = PendingWrite::new(self.writer, self.lock(record).await?);
        for &column_id in &record.assigned_columns {
            pending.pin(column_id, record.value(column_id).clone());
        }
        self.writer.save_pinned_values(self.unit, pending).await.map(drop)
    }

    /// Locks the record's row and loads it again, ready for a write.
    async fn lock(&mut self, record: &Record) -> Result<RecordData, WriteError> {
        let ScaffoldWriter { access, scaffold, .. } = self.writer;
        // The user needs only the link's permission, and not permission to update. But a read-only
        // scaffold stays read-only, and for one of those `authorise` returns the error.
        if access.read_only_reason(scaffold).is_some() {
            self.writer.authorise(Permission::Update)?;
        }
        let (old_values, _) = record.old_and_new_values();
        let old_values = old_values.ok_or(WriteError::NotFound)?;
        let key =
            Key(scaffold.key.iter().map(|&column_id| old_values[column_id].clone()).collect());
        self.writer.query().lock(self.unit.connection(), &key).await?.ok_or(WriteError::NotFound)
    }

    /// Keeps the first error, so that the response can report it in full. The handler gets a
    /// generic `HookError` in its place, which it can pass on with `?`.
    fn remember_failure<T>(&mut self, outcome: Result<T, WriteError>) -> Result<T, HookError> {
        outcome.map_err(|error| {
            let record_label = self.current_label.clone();
            self.first_failure.get_or_insert(RunFailure { error, record_label });
            HookError::fail("Putlog refused this, and will say why")
        })
    }
}

impl fmt::Debug for Run<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Run")
            .field("link", &self.invocation.link.name)
            .finish_non_exhaustive()
    }
}

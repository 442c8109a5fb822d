//! The host's own code behind an action link.

use std::collections::HashMap;
use std::fmt;
use std::panic::AssertUnwindSafe;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::{Answer, LinkInvocation};
use crate::access::{Context, HookError, Record};
use crate::config::{Permission, position_of};
use crate::files::{Spool, SpoolReader};
use crate::value::{ExactJson, Key, Value};
use crate::write::draft::PendingWrite;
use crate::write::unit::UnitOfWork;
use crate::write::{WriteError, Writer};

/// By the scaffold's name and the link's.
pub type Handlers = HashMap<(String, String), Box<dyn AnyHandler>>;

/// What an action link does, for [`Builder::action`](crate::Builder::action).
///
/// It runs in one transaction, which an error or a panic rolls back. It is never run again by itself.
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
    /// Write it as an `async fn`.
    fn run(&self, run: &mut Run<'_, '_>) -> impl Future<Output = Result<Answer, HookError>> + Send;
}

/// [`Handler`] in a form that can be boxed.
pub trait AnyHandler: Send + Sync {
    fn call<'a>(&'a self, run: &'a mut Run<'_, '_>) -> BoxFuture<'a, Result<Answer, HookError>>;
}

impl<H: Handler> AnyHandler for H {
    fn call<'a>(&'a self, run: &'a mut Run<'_, '_>) -> BoxFuture<'a, Result<Answer, HookError>> {
        Box::pin(self.run(run))
    }
}

/// The records, the form and the transaction of one use of a link.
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
    act: &'a LinkInvocation<'a>,
    writer: &'a Writer<'a>,
    unit: &'a mut UnitOfWork<'u>,
    keys: SpoolReader<Vec<ExactJson>>,
    count: u64,
    params: Vec<(String, String)>,
    /// The label of the record that was given out last.
    current: Option<String>,
    /// The handler has run a statement of its own.
    has_written: bool,
    /// It dooms the run, even if the handler goes on.
    failure: Option<(WriteError, Option<String>)>,
}

impl<'a, 'u> Run<'a, 'u> {
    /// The next of its records: the link's own, or the marked ones, or those on the page or in the
    /// search. One is in memory at a time.
    ///
    /// # Errors
    ///
    /// When the user may not use the link on that record.
    pub async fn next(&mut self) -> Result<Option<Record>, HookError> {
        let (Writer { access, scaffold, .. }, key) = (self.writer, self.keys.next().transpose()?);
        self.current = None;
        let Some(key) = key.map(|parts| Key(ExactJson::values(parts))) else {
            return Ok(None);
        };
        let loaded = self.act.load(self.writer, self.unit, &key).await;
        let named = if loaded.is_ok() {
            None
        } else {
            self.writer.query().find(self.unit.connection(), &key).await?
        };
        self.current =
            loaded.as_ref().ok().or(named.as_ref()).map(|record| record.label(access, scaffold));
        access.progress.advance((!self.act.link.is_member).into());
        let record = self.noted(loaded)?;
        Ok(Some(Record::new(scaffold, Some(&record.values), &record.values)))
    }

    /// The record of a member's link.
    ///
    /// # Errors
    ///
    /// When it has been taken already, or the link has none.
    pub async fn record(&mut self) -> Result<Record, HookError> {
        self.next().await?.ok_or_else(|| HookError::fail("this action has no record left"))
    }

    /// How many records it has in all.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The value of one of the form's fields, which has passed its rules.
    ///
    /// # Errors
    ///
    /// When the form has no such field.
    pub fn field(&self, name: &str) -> Result<Value, HookError> {
        let names = self
            .act
            .link
            .form
            .iter()
            .flat_map(|form| &form.columns)
            .map(|column| column.name.as_str());
        position_of("field", name, names).map_err(HookError::fail)?;
        // One that is hidden from this user has nothing in it.
        Ok(self.act.field(name).cloned().unwrap_or(Value::Null))
    }

    /// One of the link's `params`. The server works them out, so the user cannot change them.
    pub fn param(&self, name: &str) -> Option<&str> {
        self.params.iter().find(|(own, _)| own == name).map(|(_, text)| text.as_str())
    }

    /// The user, the request and the open transaction. An action that writes through it cannot be undone.
    pub fn context(&mut self) -> Context<'_> {
        let mut context =
            Context::new(self.writer.access, self.writer.scaffold, Some(self.unit.connection()));
        context.has_written = Some(&mut self.has_written);
        context
    }

    /// Writes what [`RecordData::set`] has changed, with the scaffold's validations and hooks.
    ///
    /// # Errors
    ///
    /// When the write is refused. The whole action is then rolled back.
    pub async fn save(&mut self, record: &Record) -> Result<(), HookError> {
        let saved = async {
            let mut draft = PendingWrite::new(self.writer, self.lock(record).await?);
            record.set.iter().for_each(|&at| draft.pin(at, record.value(at).clone()));
            self.writer.save_draft(self.unit, draft).await.map(drop)
        };
        let saved = saved.await;
        self.noted(saved)
    }

    /// Deletes one of its records, with the scaffold's hooks.
    ///
    /// # Errors
    ///
    /// When the delete is refused. The whole action is then rolled back.
    pub async fn delete(&mut self, record: &Record) -> Result<(), HookError> {
        let deleted = match self.lock(record).await {
            Ok(stored) => {
                self.writer.delete(self.unit, &stored).await.map_err(WriteError::into_blocked)
            }
            Err(error) => Err(error),
        };
        self.noted(deleted)
    }

    pub(super) async fn call(
        handler: &dyn AnyHandler,
        (act, writer): (&'a LinkInvocation<'a>, &'a Writer<'a>),
        unit: &'a mut UnitOfWork<'u>,
        (values, keys): (&[Value], Spool<Vec<ExactJson>>),
        at_fault: &mut Option<String>,
    ) -> Result<Answer, WriteError> {
        let params = writer.access.link_params(act.link, writer.scaffold, values);
        let mut run = Self {
            act,
            writer,
            unit,
            count: keys.count(),
            keys: keys.into_items()?,
            params,
            current: None,
            has_written: false,
            failure: None,
        };
        let outcome = AssertUnwindSafe(handler.call(&mut run)).catch_unwind().await;
        if run.has_written {
            run.unit.journal.ran(writer.scaffold, values)?;
        }
        let outcome = outcome.unwrap_or_else(|_| {
            Err(HookError::fail(format!("the handler of {} panicked", act.link.name)))
        });
        let outcome = run.failure.map_or(outcome.map_err(|error| (error.into(), run.current)), Err);
        outcome.map_err(|(error, label)| {
            *at_fault = label;
            error
        })
    }

    async fn lock(&mut self, record: &Record) -> Result<crate::read::RecordData, WriteError> {
        let Writer { access, scaffold, .. } = self.writer;
        if access.read_only(scaffold).is_some() {
            self.writer.authorise(Permission::Update)?;
        }
        let stored = record.parts().0.ok_or(WriteError::NotFound)?;
        let key = Key(scaffold.key.iter().map(|&at| stored[at].clone()).collect());
        self.writer.query().lock(self.unit.connection(), &key).await?.ok_or(WriteError::NotFound)
    }

    fn noted<T>(&mut self, outcome: Result<T, WriteError>) -> Result<T, HookError> {
        outcome.map_err(|error| {
            self.failure.get_or_insert((error, self.current.clone()));
            HookError::fail("Putlog refused this, and will say why")
        })
    }
}

impl fmt::Debug for Run<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Run").field("link", &self.act.link.name).finish_non_exhaustive()
    }
}

//! The host's own code, at fixed points in reading and writing.

use std::panic::AssertUnwindSafe;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::{Access, Context, Fields, HookError, Record, Sql};
use crate::config::{Permission, ScaffoldSettings};
use crate::db::Connection;
use crate::scaffold::{Scaffold, SqlFragment, SqlPosition};

/// Writes each method of [`Hooks`] with a default that does nothing.
macro_rules! hooks {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty;)*) => {$(
        $(#[$doc])*
        #[allow(unused_variables)]
        fn $name(
            &self,
            context: &mut Context<'_>,
            $($argument: $type),*
        ) -> impl Future<Output = Result<$output, HookError>> + Send {
            async { Ok(Default::default()) }
        }
    )*};
}

/// Your code for one scaffold. Implement the methods that you need, each as an `async fn`.
///
/// A save runs, in one transaction: `permit` (for an update) or `new_record` (for a create), then
/// `before_create` or `before_update`, the settings' validations, `validate`, the write, and
/// `after_create` or `after_update`. A delete runs `permit`, `before_destroy`, the delete and
/// `after_destroy`. Then comes the commit, and `after_commit`.
///
/// An error or a panic before the commit rolls everything back. After a deadlock the whole
/// transaction runs again, so keep side effects outside the database for `after_commit`.
///
/// ```
/// use putlog::{Context, HookError, Hooks, Record};
///
/// struct Invoices;
///
/// impl Hooks for Invoices {
///     async fn before_create(&self, context: &mut Context<'_>, invoice: &mut Record) -> Result<(), HookError> {
///         invoice.set("created_by", context.user().name())
///     }
///
///     async fn validate(&self, _: &mut Context<'_>, invoice: &Record) -> Result<(), HookError> {
///         match invoice.get("total")?.text().starts_with('-') {
///             true => Err(HookError::at("total", "Make a credit note instead.")),
///             false => Ok(()),
///         }
///     }
/// }
/// ```
pub trait Hooks: Send + Sync + 'static {
    hooks! {
        /// Changes the scaffold's settings for this request alone.
        ///
        /// It runs on every request to any scaffold, since each can be read through an association.
        fn configure(settings: &mut ScaffoldSettings) -> ();

        /// Adds to the base scope, for every read and write. It runs as often as `configure`.
        fn scope() -> Option<Sql>;

        /// Narrows the list and its count, but not lookups by key.
        fn list_condition() -> Option<Sql>;

        /// Narrows the records that an association's column counts and names. The condition is on
        /// the association's far table.
        fn count_condition(association: &str) -> Option<Sql>;

        /// Rejects to keep this record from being updated or deleted. The message says why, on the
        /// disabled link. It runs for each row of a list.
        fn permit(permission: Permission, record: &Record) -> ();

        /// Sets what a new record starts from. It runs for the form, and again for the save.
        fn new_record(record: &mut Record) -> ();

        /// Shapes one record's form, whenever that is drawn or saved.
        ///
        /// With no `changed`, change `fields`: their controls, options and rules. With the name of a
        /// column that the user has changed, set the values in `record` that follow from it.
        fn after_render_field(changed: Option<&str>, record: &mut Record, fields: &mut Fields) -> ();

        /// Changes a new record, once the user's values are in it.
        fn before_create(record: &mut Record) -> ();

        /// Changes a record, once the user's changes are in it. A save with no change skips it.
        fn before_update(record: &mut Record) -> ();

        /// Rejects a record that is about to be written.
        fn validate(record: &Record) -> ();

        /// Runs when a record has been inserted, and has its key.
        fn after_create(record: &Record) -> ();

        /// Runs when a record has been updated.
        fn after_update(record: &Record) -> ();

        /// Runs before a record is deleted, and before the rows that would block that are looked for.
        fn before_destroy(record: &Record) -> ();

        /// Runs when a record has been deleted.
        fn after_destroy(record: &Record) -> ();

        /// Runs when a change is committed, outside its transaction. An error is only logged.
        fn after_commit(change: Permission, record: &Record) -> ();

        /// Shapes what the API sends for a record. `record` also has what the caller may not see.
        fn api_record(record: &Record, json: &mut serde_json::Value) -> ();

        /// Shapes an error of the API. Its `status` becomes the response's.
        fn api_problem(problem: &mut serde_json::Value) -> ();
    }
}

/// One call of a hook, with its arguments. Conditions are collected in the `Vec`.
pub enum HookCall<'a> {
    Configure(&'a mut ScaffoldSettings),
    Scope(&'a mut Vec<Sql>),
    ListCondition(&'a mut Vec<Sql>),
    CountCondition(&'a str, &'a mut Vec<Sql>),
    Permit(Permission, &'a Record),
    NewRecord(&'a mut Record),
    Field(Option<&'a str>, &'a mut Record, &'a mut Fields),
    BeforeSave(&'a mut Record),
    Validate(&'a Record),
    AfterSave(&'a Record),
    BeforeDestroy(&'a Record),
    AfterDestroy(&'a Record),
    AfterCommit(Permission, &'a Record),
    ApiRecord(&'a Record, &'a mut serde_json::Value),
    ApiProblem(&'a mut serde_json::Value),
}

/// [`Hooks`] in a form that can be boxed.
pub(super) trait AnyHooks: Send + Sync {
    fn call<'a>(
        &'a self,
        context: &'a mut Context<'_>,
        event: &'a mut HookCall<'_>,
    ) -> BoxFuture<'a, Result<(), HookError>>;
}

impl<H: Hooks> AnyHooks for H {
    fn call<'a>(
        &'a self,
        context: &'a mut Context<'_>,
        event: &'a mut HookCall<'_>,
    ) -> BoxFuture<'a, Result<(), HookError>> {
        Box::pin(async move {
            match event {
                HookCall::Configure(settings) => self.configure(context, settings).await,
                HookCall::Scope(found) => self.scope(context).await.map(|sql| found.extend(sql)),
                HookCall::ListCondition(found) => {
                    self.list_condition(context).await.map(|sql| found.extend(sql))
                }
                HookCall::CountCondition(name, found) => {
                    self.count_condition(context, name).await.map(|sql| found.extend(sql))
                }
                HookCall::Permit(permission, record) => {
                    self.permit(context, *permission, record).await
                }
                HookCall::NewRecord(record) => self.new_record(context, record).await,
                HookCall::Field(changed, record, fields) => {
                    self.after_render_field(context, *changed, record, fields).await
                }
                HookCall::BeforeSave(record) if record.is_new() => {
                    self.before_create(context, record).await
                }
                HookCall::BeforeSave(record) => self.before_update(context, record).await,
                HookCall::Validate(record) => self.validate(context, record).await,
                HookCall::AfterSave(record) if record.is_new() => {
                    self.after_create(context, record).await
                }
                HookCall::AfterSave(record) => self.after_update(context, record).await,
                HookCall::BeforeDestroy(record) => self.before_destroy(context, record).await,
                HookCall::AfterDestroy(record) => self.after_destroy(context, record).await,
                HookCall::ApiRecord(record, json) => self.api_record(context, record, json).await,
                HookCall::ApiProblem(problem) => self.api_problem(context, problem).await,
                HookCall::AfterCommit(change, record) => {
                    self.after_commit(context, *change, record).await
                }
            }
        })
    }
}

impl Access {
    pub fn has_hooks(&self, scaffold: &Scaffold) -> bool {
        self.site.has_hooks(scaffold)
    }

    /// Runs each of the scaffold's hooks in turn. With no `connection`, one is opened if they ask.
    pub async fn hook(
        &self,
        connection: Option<&mut Connection>,
        scaffold: &Scaffold,
        mut event: HookCall<'_>,
    ) -> Result<(), HookError> {
        let mut context = Context::new(self, scaffold, connection);
        for hooks in self.site.hooks.get(&scaffold.id).into_iter().flatten() {
            let outcome =
                AssertUnwindSafe(hooks.call(&mut context, &mut event)).catch_unwind().await;
            outcome
                .map_err(|_| HookError::fail(format!("a hook of {} panicked", scaffold.name)))??;
        }
        Ok(())
    }

    /// What `scaffold`'s hooks answer to an event, as one checked condition on `target`.
    pub async fn hooked_condition(
        &self,
        mut connection: Option<&mut Connection>,
        scaffold: &Scaffold,
        target: &Scaffold,
        event: ConditionHook<'_>,
    ) -> Result<Option<SqlFragment>, HookError> {
        let mut found = Vec::new();
        let event = match event {
            ConditionHook::Scope => HookCall::Scope(&mut found),
            ConditionHook::List => HookCall::ListCondition(&mut found),
            ConditionHook::Count(association) => HookCall::CountCondition(association, &mut found),
        };
        self.hook(connection.as_deref_mut(), scaffold, event).await?;
        let scopes = &self.site.definitions.settings_of(target.id).scopes;
        let parsed = found
            .iter()
            .map(|sql| sql.parse(self.dialect(), scopes))
            .collect::<Result<Vec<_>, _>>()?;
        let Some(mut fragment) = parsed.into_iter().reduce(SqlFragment::and) else {
            return Ok(None);
        };
        Context::new(self, scaffold, connection)
            .check(&mut fragment, SqlPosition::Condition(&target.table))
            .await?;
        Ok(Some(fragment))
    }
}

/// Which of the hooks that give a condition is being asked.
#[derive(Clone, Copy)]
pub enum ConditionHook<'a> {
    Scope,
    List,
    Count(&'a str),
}

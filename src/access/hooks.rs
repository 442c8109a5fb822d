//! The [`Hooks`] trait, through which the host runs its code at fixed points in reads and writes.

use super::{Context, Fields, HookError, Record, Sql};
use crate::config::{Permission, ScaffoldSettings};

/// Declares the methods of [`Hooks`]. It adds the `&self` and `context` arguments to each, makes it
/// return a future of a `Result`, and gives it a default body that does nothing.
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
/// The hooks that run around a write can also be added one at a time, as closures. See
/// [`Builder::before_create`](crate::Builder::before_create).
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
///         if invoice.get_as::<i64>("total_cents")? < 0 {
///             return Err(HookError::at("total_cents", "Make a credit note instead."));
///         }
///         Ok(())
///     }
/// }
/// ```
pub trait Hooks: Send + Sync + 'static {
    hooks! {
        /// Changes the scaffold's settings for this request alone.
        ///
        /// It runs on every request to any scaffold, since each can be read through an association.
        fn configure(settings: &mut ScaffoldSettings) -> ();

        /// Returns a condition that a row must meet to be read or written at all, in addition to
        /// the scaffold's `where`. Like `configure`, it runs on every request.
        fn scope() -> Option<Sql>;

        /// Returns a condition that narrows the list and its count, but not lookups by key.
        fn list_condition() -> Option<Sql>;

        /// Returns a condition on the associated table, which narrows the records that an
        /// association's cell counts and lists.
        fn count_condition(association: &str) -> Option<Sql>;

        /// Decides whether a record may be updated or deleted. Return [`HookError::reject`] to forbid
        /// it, and the message is shown on the disabled link. It runs for each row of a list.
        fn permit(permission: Permission, record: &Record) -> ();

        /// Sets a new record's initial values. It runs for the form, and again for the save.
        fn new_record(record: &mut Record) -> ();

        /// Adjusts one record's form, whenever the form is rendered or saved.
        ///
        /// When `changed` is `None`, set the controls, options and rules in `fields`. When it names
        /// a column that the user has changed, set the values in `record` that depend on it.
        fn after_render_field(changed: Option<&str>, record: &mut Record, fields: &mut Fields) -> ();

        /// Runs before an insert, and can change the record. The user's values are already in it.
        fn before_create(record: &mut Record) -> ();

        /// Runs before an update, and can change the record. The user's changes are already in it.
        /// A save that changes nothing skips this hook.
        fn before_update(record: &mut Record) -> ();

        /// Checks a record that is about to be written. Return [`HookError::at`] or
        /// [`HookError::reject`] if it is invalid.
        fn validate(record: &Record) -> ();

        /// Runs when a record has been inserted, and has its key.
        fn after_create(record: &Record) -> ();

        /// Runs when a record has been updated.
        fn after_update(record: &Record) -> ();

        /// Runs before a record is deleted, and before Putlog looks for rows that block the delete.
        fn before_destroy(record: &Record) -> ();

        /// Runs when a record has been deleted.
        fn after_destroy(record: &Record) -> ();

        /// Runs when a change is committed, outside its transaction. An error is only logged.
        fn after_commit(change: Permission, record: &Record) -> ();

        /// Adjusts the JSON that the API sends for a record. `record` includes the columns that are
        /// hidden from the caller.
        fn api_record(record: &Record, json: &mut serde_json::Value) -> ();

        /// Adjusts the JSON of an API error. Its `status` member becomes the HTTP status.
        fn api_problem(problem: &mut serde_json::Value) -> ();
    }
}

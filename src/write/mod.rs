//! Creates, updates and deletes records. Every change to the served database goes through here.
//!
//! A write takes these steps, in one transaction: authorise, lock and load the record, bind the
//! input to its form, run the before-hook, validate, write, check that the row is still in the
//! user's scope, run the after-hook, record history, and commit.
//!
//! [`ScaffoldWriter`] is the entry point, and `save.rs` shows the steps in order. A [`UnitOfWork`]
//! is the transaction, and a [`PendingWrite`](pending::PendingWrite) holds one record's unsaved
//! changes.
//!
//! Some terms are used throughout this folder:
//!
//! - A *field* is identified by its `ColumnId`, often called `field_column`. It writes one *table
//!   column*, or several for a composite foreign key. Each of those is a *part* of the field.
//! - A *pinned* value is one that code, such as an action link, has decided. Chains never
//!   overwrite it.
//! - A *secret* is a column whose value is never sent to the browser, such as a password.
//! - A *row rule* is a scope that limits the user to certain records, such as their own tenant's.
//! - The *journal* collects a transaction's changes, which become its change set in the history.

pub mod action;
mod assign;
mod attach;
mod batch;
mod batch_error;
mod batch_insert;
mod bulk_edit;
mod collection_writer;
mod deepest_first;
mod destroy;
mod error;
mod external_input;
mod field;
mod field_text;
pub mod form;
pub mod history;
mod new_record;
mod pending;
mod references;
mod retry;
mod save;
mod submission;
mod unit;
mod uploads;
mod validate;
mod validation_errors;
mod violation;
mod writer;

pub use batch::{Batch, BatchOperation, BatchOutcome};
pub use batch_error::{BatchError, RefusedRecord};
pub use bulk_edit::{Adjustment, AdjustmentKind};
pub use error::WriteError;
pub use external_input::{InputValue, InputValues};
pub use field::{FormField, fingerprint};
pub use retry::{Retryable, with_retries};
pub use submission::{FieldEdit, PostedField, PostedRow, Submission};
pub use unit::UnitOfWork;
pub use validation_errors::{RejectionReason, ValidationErrors};
pub use writer::{Precondition, SavedRecord, ScaffoldWriter};

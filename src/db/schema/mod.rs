//! What introspection finds out about a database, in the same shape for every engine.

mod column;
mod constraints;
mod expression;
mod index;
mod privileges;
mod subtables;
mod table;
mod triggers;

pub use column::{ColumnDefault, Sequence, TableColumn, ValueSource};
pub use constraints::{CheckConstraint, ForeignKey, OnDelete, UniqueConstraint};
pub use index::{TextIndex, TextIndexKind};
pub use privileges::{Privilege, Privileges};
pub use table::{Schema, Table, TableKind, UnreadableTable};

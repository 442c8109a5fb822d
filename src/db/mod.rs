//! Talks to the database: connections, transactions, introspection and each engine's SQL.
//!
//! Start with `engine.rs`, which defines [`Database`], [`Connection`] and the trait that each
//! engine implements. The engines themselves are in `engines/`, and no code outside that folder
//! knows which one it is using.

// A build with only some of the engines leaves the helpers that the others need unused.
#![cfg_attr(not(feature = "default"), allow(dead_code))]

mod acquire;
mod bulk_insert;
mod clock;
mod connect;
mod connection;
mod database;
mod describe;
mod dialect;
mod engine;
mod engines;
mod error;
pub mod lexer;
mod location;
mod new_key;
mod pool;
mod replica;
mod row;
mod row_change;
mod save;
mod schema;
mod sequence;
mod sql_text;
mod statement;

pub use bulk_insert::NewRows;
pub use describe::StatementInfo;
pub use dialect::{Dialect, JsonScalar, LikePattern, TextIndexSql};
pub use engine::{Connection, Database, OpenPurpose};
pub use error::{ConstraintKind, DbError, Violation};
pub use pool::Workload;
pub use replica::Replica;
pub use row::DbRow;
pub use row_change::Assignment;
pub use schema::{
    ColumnDefault, ForeignKey, OnDelete, Privilege, Schema, Sequence, Table, TableColumn,
    TableKind, TextIndex, TextIndexKind, UnreadableTable, ValueSource,
};
pub use statement::SqlStatement;

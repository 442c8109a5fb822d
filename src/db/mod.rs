//! Talks to the three engines. Nothing outside this folder knows which one it is using.

/// Runs `$body` with `$engine` naming the module of the engine that `$value` belongs to.
///
/// Every engine's module offers the same items, so this is the one list of the engines.
macro_rules! with_engine {
    ($enum:ident, $value:expr, |$engine:ident, $inner:pat_param| $body:expr) => {
        match $value {
            #[cfg(feature = "sqlite")]
            $enum::Sqlite($inner) => {
                #[allow(unused_imports)]
                use crate::db::sqlite as $engine;
                $body
            }
            #[cfg(feature = "postgres")]
            $enum::Postgres($inner) => {
                #[allow(unused_imports)]
                use crate::db::postgres as $engine;
                $body
            }
            #[cfg(feature = "mysql")]
            $enum::Mysql($inner) => {
                #[allow(unused_imports)]
                use crate::db::mysql as $engine;
                $body
            }
        }
    };
}

mod bulk;
mod change;
mod clock;
mod connect;
mod connection;
mod database;
mod describe;
mod dialect;
mod error;
mod expression;
mod gate;
mod held;
mod index;
pub mod lexer;
#[cfg(feature = "mysql")]
mod mysql;
#[cfg(any(feature = "postgres", feature = "mysql"))]
mod new_key;
#[cfg(feature = "postgres")]
mod postgres;
mod privileges;
mod replica;
mod schema;
mod scheme;
mod sequence;
#[cfg(any(feature = "postgres", feature = "mysql"))]
mod server;
#[cfg(feature = "sqlite")]
mod sqlite;
mod subtables;
mod triggers;
mod watch;

pub use bulk::NewRows;
pub use change::Assignment;
pub use connect::OpenPurpose;
pub use connection::{Connection, DbRow};
pub use database::Database;
pub use describe::StatementInfo;
pub use dialect::Dialect;
pub use error::{ConstraintKind, DbError, Violation};
pub use gate::Workload;
pub use index::{TextIndex, TextUnit};
pub use privileges::{Privilege, Privileges};
pub use replica::Replica;
pub use schema::{
    ColumnDefault, ForeignKey, OnDelete, Schema, Table, TableColumn, TableKind, ValueSource,
};
pub use sequence::Sequence;
pub use triggers::Triggers;

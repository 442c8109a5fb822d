//! Large tables, slow statements, and deployments on more than one machine.

mod cluster;
mod indexes;
mod load;
mod operating;
mod paging;
mod pooler;
mod replica;

use crate::support::{Engine, TestDatabase};

/// Returns a SQL condition that takes minutes to evaluate.
pub fn slow_condition(engine: Engine) -> &'static str {
    engine.sqlite_postgres_mysql([
        "(WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n) > 0",
        "(SELECT 1 FROM pg_sleep(600)) = 1",
        "SLEEP(600) = 0",
    ])
}

/// Returns how many statements the server is running `slow_condition` for. SQLite has no server to
/// ask, so it gives `None`.
pub async fn count_sleeping_statements(db: &TestDatabase) -> Option<u64> {
    let sql = db.engine.sqlite_postgres_mysql([
        None,
        Some("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'"),
        Some("SELECT count(*) FROM information_schema.processlist WHERE db = database() AND state = 'User sleep'"),
    ]);
    Some(db.row(sql?).await.parse().unwrap())
}

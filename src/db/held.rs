//! A connection while Putlog holds it, and how it goes back to its pool.

use futures_util::future::BoxFuture;
use sqlx::pool::PoolConnection;
use sqlx::{Connection, Transaction};

use super::DbError;
use super::watch::Watch;

const LET_GO: &str = "a connection is not used after it is let go";

/// Dropping it in the middle of a statement cancels that in the database.
pub(super) struct ConnectionGuard<DB: sqlx::Database> {
    open: Option<(Wire<DB>, Watch)>,
    /// Set once the session has a lock that outlasts its transaction.
    pub end_and_unlock: Option<EndAndUnlock<DB>>,
}

/// Runs the given `COMMIT` or `ROLLBACK`, and then releases the session's locks.
type EndAndUnlock<DB> = for<'c> fn(
    &'c mut <DB as sqlx::Database>::Connection,
    &'static str,
) -> BoxFuture<'c, sqlx::Result<()>>;

pub(super) enum Wire<DB: sqlx::Database> {
    Plain(PoolConnection<DB>),
    Transaction(Transaction<'static, DB>),
    /// Stands in for a plain one behind a pooler, which lends a session only to a transaction.
    /// Outside one, a statement could be prepared on one session, and another's be run in its place.
    Pinned(Transaction<'static, DB>),
}

impl<DB: sqlx::Database> ConnectionGuard<DB> {
    pub fn new(wire: Wire<DB>, watch: Watch) -> Self {
        Self { open: Some((wire, watch)), end_and_unlock: None }
    }

    pub fn parts(&mut self) -> (&mut DB::Connection, &mut Watch) {
        let (wire, watch) = self.open.as_mut().expect(LET_GO);
        (wire.raw(), watch)
    }

    pub fn raw(&mut self) -> &mut DB::Connection {
        self.parts().0
    }

    pub fn is_pinned(&self) -> bool {
        matches!(self.open, Some((Wire::Pinned(_), _)))
    }

    pub async fn commit(mut self, error: fn(sqlx::Error) -> DbError) -> Result<(), DbError> {
        self.parts().1.check_not_given_up()?;
        if let Some(end_and_unlock) = self.end_and_unlock {
            end_and_unlock(self.raw(), "COMMIT").await.map_err(error)?;
        }
        match self.open.take().expect(LET_GO) {
            (Wire::Transaction(open) | Wire::Pinned(open), _watch) => {
                open.commit().await.map_err(error)
            }
            (Wire::Plain(_), _) => Ok(()),
        }
    }

    pub fn let_go(&mut self) {
        let (Some((mut wire, watch)), Ok(runtime)) =
            (self.open.take(), tokio::runtime::Handle::try_current())
        else {
            return;
        };
        let end_and_unlock = self.end_and_unlock.take();
        if !watch.is_idle() || end_and_unlock.is_some() {
            runtime.spawn(async move {
                if !watch.is_idle() {
                    // It is kept until the statement has ended, so that the cancel can hit no other.
                    watch.cancel().await;
                    let _ = wire.raw().ping().await;
                }
                if let Some(end_and_unlock) = end_and_unlock {
                    // This fails only on a broken connection, whose locks have gone with it.
                    let _ = end_and_unlock(wire.raw(), "ROLLBACK").await;
                }
                drop(watch);
            });
        } else if let Wire::Pinned(open) = wire {
            // A hook may have written through sqlx itself.
            runtime.spawn(async move {
                if let Err(error) = open.commit().await {
                    tracing::warn!("a pooled session did not end well: {error}");
                }
            });
        }
    }
}

impl<DB: sqlx::Database> Wire<DB> {
    fn raw(&mut self) -> &mut DB::Connection {
        match self {
            Self::Plain(connection) => connection,
            Self::Transaction(transaction) | Self::Pinned(transaction) => transaction,
        }
    }
}

impl<DB: sqlx::Database> Drop for ConnectionGuard<DB> {
    fn drop(&mut self) {
        self.let_go();
    }
}

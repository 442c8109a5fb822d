//! Running behind PgBouncer in transaction mode.

use putlog::{Auth, Context, Database, HookError, Hooks, Putlog, Record, State};
use sqlx::{Connection, Executor, PgConnection, Row};

use super::{count_sleeping_statements, slow_condition};
use crate::support::{Client, DedicatedServer, Engine, LIBRARY, TestApp, memory_state, wait_until};

struct WriteAfterCommit;

impl Hooks for WriteAfterCommit {
    async fn after_commit(
        &self,
        context: &mut Context<'_>,
        _: putlog::config::Permission,
        _: &Record,
    ) -> Result<(), HookError> {
        context.run("INSERT INTO member (name) VALUES ('By run')").await?;
        let raw = context.connection::<PgConnection>().await?;
        raw.execute("INSERT INTO member (name) VALUES ('By sqlx')")
            .await
            .map(drop)
            .map_err(HookError::fail)
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn statements_commit_fail_and_cancel_as_they_do_with_no_pooler() {
    let engine = Engine::Postgres.required();
    let server = DedicatedServer::new(engine).await;
    let db = server.database(LIBRARY).await;
    let pooler = server.pooler("").await;
    let url = db.url_with_port(pooler.port);
    let settings = format!(
        "limits.statement_seconds = 1\nscaffolds.tag.scopes.slow = '{}'",
        slow_condition(engine)
    );
    let (state, second_state) = tokio::join!(State::connect(&url), State::connect(&url));
    second_state.unwrap();
    let builder = Putlog::builder(Database::connect(&url).await.unwrap()).auth(Auth::local_admin());
    let builder = builder.settings(settings.parse().unwrap()).hooks("tag", WriteAfterCommit);
    let client = Client::new(builder.state(state.unwrap()).build().await.unwrap().router());

    client.post_record("/tag/1", &[("name", "food")]).await.expect(422);
    client.post_record("/tag/1", &[("name", "ocean")]).await.expect(303);
    wait_until(async || db.rows("SELECT name FROM member WHERE id > 100").await.len() == 2).await;
    client.get("/tag?scope=slow").await.expect(503);
    wait_until(async || count_sleeping_statements(&db).await == Some(0)).await;

    let reader =
        Putlog::builder(Database::connect_read_only(&url).await.unwrap()).auth(Auth::local_admin());
    let reader = reader.state(memory_state().await);
    let reader = Client::new(reader.build().await.unwrap().router());
    reader.post_record("/tag/1", &[("name", "lost")]).await.expect(403);
    assert_eq!(reader.open("/tag/1").await.value("name"), "ocean");

    // Nothing is left on the sessions for the pooler's other clients.
    let options = url.parse::<sqlx::postgres::PgConnectOptions>().unwrap().extra_float_digits(None);
    let mut other = PgConnection::connect_with(&options).await.unwrap();
    let session_state_sql = "SELECT concat(current_setting('transaction_read_only'), current_setting('extra_float_digits'),
        (SELECT count(*) FROM pg_prepared_statements), (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'))";
    assert_eq!(other.fetch_one(session_state_sql).await.unwrap().get::<String, _>(0), "off100");
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_small_round_robin_pooler_is_detected_and_never_stays_full() {
    let engine = Engine::Postgres.required();
    let server = DedicatedServer::new(engine).await;
    let mut db = server.database(LIBRARY).await;
    let pooler = server.pooler("default_pool_size = 2\nserver_round_robin = 1").await;
    let direct = db.url.clone();
    db.url = db.url_with_port(pooler.port);
    let settings = format!(
        "limits.statement_seconds = 1\nscaffolds.tag.scopes.slow = '{}'",
        slow_condition(engine)
    );
    let mut app = TestApp::with_settings(db, &settings).await;
    app.db.url = direct;
    tokio::join!(app.get("/tag?scope=slow"), app.get("/tag?scope=slow")).0.expect(503);
    wait_until(async || count_sleeping_statements(&app.db).await == Some(0)).await;

    // Now that both server sessions are open, the pooler alternates between them.
    let reader = Database::connect_read_only(&app.db.url_with_port(pooler.port)).await.unwrap();
    Putlog::builder(reader).auth(Auth::local_admin()).check().await.unwrap();
    app.post_record("/tag/1", &[("name", "ocean")]).await.expect(303);
}

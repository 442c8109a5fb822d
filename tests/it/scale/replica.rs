//! Reading from a real streaming replica.

use putlog::transfer::Export;

use crate::support::{
    DedicatedServer, Engine, LIBRARY, TestApp, TestDatabase, setting_errors, wait_until,
};

#[tokio::test]
#[ignore = "needs server"]
async fn lists_and_exports_use_the_replica_only_while_it_has_every_write() {
    for engine in DedicatedServer::servers() {
        let primary = DedicatedServer::new(engine).await;
        let mut replica = primary.replica().await;
        let db = primary.database(LIBRARY).await;
        let port = replica.daemon.port.to_string();
        let url = db.url_with_port(replica.daemon.port);
        wait_until(async || putlog::Database::connect(&url).await.is_ok()).await;
        let port_sql = engine.sqlite_postgres_mysql(["", "inet_server_port()", "@@port"]);
        let refusal = setting_errors(&db, &format!("replica = '{}'", db.url)).await;
        assert!(refusal[0].contains("the replica must be"), "{refusal:?}");

        let settings = format!("replica = '{url}'\nscaffolds.tag.columns.port.sql = '{port_sql}'");
        let app = TestApp::with_settings(db, &settings).await;
        let is_from_replica = async || app.open("/tag").await.value("port") == port;
        wait_until(is_from_replica).await;
        let exported = async || {
            String::from_utf8(app.export("tag", Export::default().columns(["name", "port"])).await)
                .unwrap()
        };
        wait_until(async || exported().await.contains(&port)).await;
        assert_ne!(app.open("/tag/1").await.value("port"), port);

        replica
            .rows(engine.sqlite_postgres_mysql([
                "",
                "SELECT pg_wal_replay_pause()",
                "STOP REPLICA",
            ]))
            .await;
        app.post_record("/tag/1", &[("name", "ocean")]).await.expect(303);
        assert_eq!(app.new_session().open("/tag").await.value("name"), "ocean");
        assert!(
            exported().await.contains("ocean") && app.metric("replica_misses_total").await >= 2
        );

        replica
            .rows(engine.sqlite_postgres_mysql([
                "",
                "SELECT pg_wal_replay_resume()",
                "START REPLICA",
            ]))
            .await;
        wait_until(is_from_replica).await;
        replica.daemon.stop();
        assert!(!is_from_replica().await);
    }
}

#[tokio::test]
async fn sqlite_has_no_replica() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    assert_eq!(
        setting_errors(&db, "replica = 'other.db'").await,
        ["settings:1: SQLite has no replicas"]
    );
}

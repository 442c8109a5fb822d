//! `kill -9` in the middle of a write.

use std::fs;

use crate::scale::{count_sleeping_statements, slow_condition};
use crate::support::{
    DedicatedServer, Engine, PutlogServer, TestDatabase, putlog_command, wait_until,
};

/// Returns a schema with a trigger that stalls for minutes when a line named `last` is inserted.
fn invoice_schema(engine: Engine) -> String {
    let slow = slow_condition(engine);
    let trigger = engine.sqlite_postgres_mysql([
        format!("CREATE TRIGGER stall AFTER INSERT ON line WHEN new.item = 'last' BEGIN SELECT {slow}; END"),
        "CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(600); RETURN new; END';
         CREATE TRIGGER stall AFTER INSERT ON line FOR EACH ROW WHEN (new.item = 'last') EXECUTE FUNCTION stall()".into(),
        format!("CREATE TRIGGER stall AFTER INSERT ON line FOR EACH ROW SET @stall = IF(new.item = 'last', {slow}, 0)"),
    ]);
    format!(
        "CREATE TABLE invoice (id {{id}}, title varchar(9));
         CREATE TABLE line (id {{id}}, invoice_id bigint, item varchar(9), FOREIGN KEY (invoice_id) REFERENCES invoice (id));
         INSERT INTO invoice (title) VALUES ('old'); {trigger}"
    )
}

/// Waits until a write is under way. On a server it shows as a sleeping statement. On SQLite, the
/// journal file appears once the transaction has changed something.
async fn wait_until_mid_write(db: &TestDatabase) {
    let journal = db.file().with_extension("sqlite-journal");
    wait_until(async || {
        count_sleeping_statements(db).await.map_or(journal.exists(), |count| count > 0)
    })
    .await;
}

async fn assert_untouched(db: &TestDatabase) {
    assert_eq!(db.row("SELECT title, (SELECT count(*) FROM line) FROM invoice").await, "old|0");
}

#[tokio::test]
async fn a_kill_during_a_subform_save_or_an_import_writes_nothing() {
    for engine in DedicatedServer::engines() {
        let server = DedicatedServer::new(engine).await;
        assert_killed_subform_save_writes_nothing(&server.database(&invoice_schema(engine)).await)
            .await;
        assert_killed_import_writes_nothing(&server.database(&invoice_schema(engine)).await).await;
    }
}

async fn assert_killed_subform_save_writes_nothing(db: &TestDatabase) {
    fs::write(
        db.folder.path().join("putlog.toml"),
        "scaffolds.invoice.columns.line.form_ui = 'subform'",
    )
    .unwrap();
    let server = PutlogServer::serve(db);
    let fields = [("title", "new"), ("line][a][item", "first"), ("line][b][item", "last")];
    let client = server.client();
    let killer = async {
        wait_until_mid_write(db).await;
        drop(server);
    };
    tokio::join!(client.post_record("/invoice/1", &fields), killer).0.expect(502);
    assert_untouched(db).await;
    let restarted = PutlogServer::serve(db);
    assert_eq!(restarted.client().open("/invoice/1").await.value("title"), "old");
}

async fn assert_killed_import_writes_nothing(db: &TestDatabase) {
    fs::write(
        db.folder.path().join("lines.csv"),
        format!("item\n{}last\n", "early\n".repeat(3000)),
    )
    .unwrap();
    let mut import = putlog_command(db.folder.path(), &["import", &db.url, "line", "lines.csv"])
        .spawn()
        .unwrap();
    wait_until_mid_write(db).await;
    import.kill().unwrap();
    import.wait().unwrap();
    assert_untouched(db).await;
}

//! The screens offer only what the database user's grants and row security allow.

use putlog::transfer::Import;

use crate::history::undo_promise;
use crate::support::{DedicatedServer, Engine, Page, TestApp};

/// Serves a new database as the user `limited`, who is written `{user}` in `sql`. The app's `db`
/// still connects as the owner, so that a test can inspect everything.
async fn serve_as_limited(server: &DedicatedServer, sql: &str, settings: &str) -> TestApp {
    let user = server.engine.sqlite_postgres_mysql(["", "limited", "limited@'127.0.0.1'"]);
    let mut db =
        server.database(&format!("CREATE USER {user}; {}", sql.replace("{user}", user))).await;
    let owners_url = db.url.clone();
    db.url = db.url.replace("root@", "limited@");
    let mut app = TestApp::with_settings(db, settings).await;
    app.db.url = owners_url;
    app
}

fn offered_write_actions(list: &Page) -> Vec<&'static str> {
    let is_offered = |name: &&str| list.has(&format!("[data-action={name}]"));
    ["new", "edit", "delete"].into_iter().filter(is_offered).collect()
}

#[tokio::test]
#[ignore = "needs server"]
async fn each_table_and_column_offers_what_was_granted() {
    let sql = "
        CREATE TABLE staff (id int PRIMARY KEY, name varchar(20), city varchar(20), salary int);
        CREATE TABLE report (id int PRIMARY KEY, name varchar(20));
        CREATE TABLE log (id int PRIMARY KEY, name varchar(20), checked int);
        CREATE TABLE draft (id int PRIMARY KEY, name varchar(20));
        CREATE TABLE seat (room int, number int, PRIMARY KEY (room, number));
        INSERT INTO staff VALUES (1, 'Ann', 'Leeds', 70707); INSERT INTO report VALUES (1, 'a');
        INSERT INTO log VALUES (1, 'a', 0); INSERT INTO draft VALUES (1, 'a'); INSERT INTO seat VALUES (1, 1), (1, 2);
        GRANT SELECT (id, name, city), UPDATE (name) ON staff TO {user};
        GRANT SELECT ON report TO {user};
        GRANT SELECT, INSERT (id, name) ON log TO {user};
        GRANT SELECT, DELETE ON draft TO {user};
        GRANT SELECT (room), DELETE ON seat TO {user}";
    let settings = "defaults.columns.name.inplace_edit = true
        scaffolds.staff.action_links = { move.set.city = 'York', rename.set.name = 'Bo' }";
    for engine in DedicatedServer::servers() {
        let server = DedicatedServer::new(engine).await;
        let app = serve_as_limited(&server, sql, settings).await;
        for (table, actions) in
            [("staff", "edit"), ("report", ""), ("log", "new"), ("draft", "delete"), ("seat", "")]
        {
            assert_eq!(
                offered_write_actions(&app.open(&format!("/{table}")).await).join(" "),
                actions,
                "{table}"
            );
        }
        assert!(app.open("/report").await.body.contains("only read this table"));
        app.get("/report/1/edit").await.expect(403);

        let staff = app.open("/staff").await;
        assert_eq!(staff.column_names(), ["id", "name", "city"]);
        assert!(staff.has("[data-action=rename]") && !staff.has("[data-action=move]"));
        assert!(!app.open("/staff/1/edit").await.has("[name='record[city]']"));
        app.fill_form("/staff/1/edit", &[("name", "Anne")]).await.expect(303);
        assert_eq!(app.db.row("SELECT * FROM staff").await, "1|Anne|Leeds|70707");

        assert_eq!(app.open("/log/new").await.field_names(), ["id", "name"]);
        app.fill_form("/log/new", &[("id", "2"), ("name", "b")]).await.expect(303);
        assert_eq!(undo_promise(&app, "/draft/1/delete").await, "nothing");
        app.post("/draft/1/delete", &[]).await.expect(303);
        assert_eq!(
            app.db.rows("SELECT count(*) FROM log; SELECT count(*) FROM draft").await,
            ["2", "0"]
        );
    }
}

#[tokio::test]
#[ignore = "needs server"]
async fn a_user_with_only_select_on_the_whole_database_gets_read_only_screens() {
    for engine in DedicatedServer::servers() {
        let server = DedicatedServer::new(engine).await;
        let grant = engine.sqlite_postgres_mysql([
            "",
            "GRANT SELECT ON ALL TABLES IN SCHEMA public TO {user}",
            "GRANT SELECT ON * TO {user}",
        ]);
        let app = serve_as_limited(
            &server,
            &format!("{}; {grant}", crate::support::LIBRARY.trim_end().trim_end_matches(';')),
            "",
        )
        .await;
        for url in app.open("/").await.attributes("a[data-scaffold]", "href") {
            let list = app.open(&url).await;
            assert_eq!(offered_write_actions(&list), [""; 0], "{url}");
            assert!(
                !list.has("[href$='/-/import']") && list.body.contains("only read this table"),
                "{url}"
            );
        }
        assert_eq!(offered_write_actions(&app.open("/book/1/nested/tag").await), [""; 0]);
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn row_security_is_named_where_it_hides_a_row_or_refuses_a_write() {
    let sql = "
        CREATE TABLE todo (id int PRIMARY KEY, task text);
        CREATE TABLE profile (id int PRIMARY KEY, name text);
        CREATE TABLE board (id int PRIMARY KEY);
        CREATE TABLE post (id int PRIMARY KEY, author text, board_id int REFERENCES board ON DELETE CASCADE);
        INSERT INTO todo VALUES (1, 'Buy flour'); INSERT INTO profile VALUES (1, 'Mira');
        INSERT INTO board VALUES (1); INSERT INTO post VALUES (1, 'limited', 1), (2, 'other', NULL);
        ALTER TABLE todo ENABLE ROW LEVEL SECURITY; ALTER TABLE profile ENABLE ROW LEVEL SECURITY;
        ALTER TABLE post ENABLE ROW LEVEL SECURITY;
        CREATE POLICY reads ON profile FOR SELECT USING (true);
        CREATE POLICY reads ON post FOR SELECT USING (true);
        CREATE POLICY writes ON post TO {user} USING (author = current_user);
        GRANT ALL ON todo, profile, board, post TO {user}";
    let engine = Engine::Postgres.required();
    let server = DedicatedServer::new(engine).await;
    let app = serve_as_limited(&server, sql, "").await;
    assert!(app.open("/todo").await.text(".pl-empty").contains("row security"));
    assert_eq!(offered_write_actions(&app.open("/profile").await), [""; 0]);
    let refusals = [
        app.post_record("/profile/1", &[("name", "x")]).await.expect(403),
        app.post("/profile/1/delete", &[]).await.expect(403),
        app.post_record("/post/2", &[("author", "limited")]).await.expect(422),
        app.post_record("/post/1", &[("author", "other")]).await.expect(422),
        app.post_record("/post", &[("id", "3"), ("author", "other")]).await.expect(422),
        app.post("/post/2/delete", &[]).await.expect(409),
    ];
    for (index, refusal) in refusals.iter().enumerate() {
        assert!(refusal.text("[data-error]").contains("row security"), "{index}");
    }
    let report =
        app.import("post", "id,author\n3,limited\n4,other\n", Import::new()).await.unwrap();
    assert!(report.rejections()[0].cause.contains("row security"));
    app.post_record("/post/1", &[("board_id", "")]).await.expect(303);
    assert_eq!(undo_promise(&app, "/board/1/delete").await, "readable");
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn an_import_is_refused_where_its_keys_pass_a_sequence_that_cannot_be_moved() {
    let sql = "CREATE TABLE by_identity (id bigint GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY, name text);
        CREATE TABLE by_serial (id serial PRIMARY KEY, name text);
        GRANT SELECT, INSERT, UPDATE, DELETE ON by_identity, by_serial TO {user};
        GRANT USAGE, SELECT ON by_serial_id_seq TO {user}";
    let engine = Engine::Postgres.required();
    let server = DedicatedServer::new(engine).await;
    let app = serve_as_limited(&server, sql, "").await;
    for table in ["by_identity", "by_serial"] {
        for options in [Import::new().dry_run(true), Import::new()] {
            let error = app.import(table, "id,name\n1,a\n2,b\n", options).await.unwrap_err();
            assert!(error.contains(&format!("UPDATE on {table}_id_seq")), "{error}");
        }
        assert_eq!(app.import(table, "name\na\nb\n", Import::new()).await.unwrap().created(), 2);
        // Importing a key that the sequence has already passed is safe.
        app.db.execute(&format!("DELETE FROM {table} WHERE id = 1")).await;
        assert_eq!(app.import(table, "id,name\n1,a\n", Import::new()).await.unwrap().created(), 1);
        app.post_record(&format!("/{table}"), &[("name", "c")]).await.expect(303);
        assert_eq!(app.db.row(&format!("SELECT max(id) FROM {table}")).await, "3");
    }
}

#[tokio::test]
#[ignore = "needs server"]
async fn an_undo_is_not_promised_in_full_where_a_cascade_may_reach_an_unseen_table() {
    let sql = "CREATE TABLE page (id int PRIMARY KEY);
        CREATE TABLE note (id int PRIMARY KEY, page_id int, FOREIGN KEY (page_id) REFERENCES page (id) ON DELETE CASCADE);
        INSERT INTO page VALUES (1); INSERT INTO note VALUES (1, 1); GRANT ALL ON page TO {user}";
    for engine in DedicatedServer::servers() {
        let server = DedicatedServer::new(engine).await;
        let app = serve_as_limited(&server, sql, "").await;
        assert_eq!(undo_promise(&app, "/page/1/delete").await, "readable");
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_row_that_no_policy_would_let_back_in_is_not_promised() {
    let sql = "CREATE TABLE page (id int PRIMARY KEY, author text);
        INSERT INTO page VALUES (1, 'me'), (2, 'you'), (3, 'me'); GRANT ALL ON page TO {user};
        ALTER TABLE page ENABLE ROW LEVEL SECURITY;
        CREATE POLICY reads ON page FOR SELECT USING (true);
        CREATE POLICY updates ON page FOR UPDATE USING (true);
        CREATE POLICY deletes ON page FOR DELETE USING (true);
        CREATE POLICY own ON page FOR INSERT WITH CHECK (author = 'me');
        CREATE POLICY early ON page AS RESTRICTIVE FOR INSERT WITH CHECK (id < 3)";
    let engine = Engine::Postgres.required();
    let server = DedicatedServer::new(engine).await;
    let app = serve_as_limited(&server, sql, "").await;
    for (id, promise) in [(1, "all"), (2, "nothing"), (3, "nothing")] {
        assert_eq!(undo_promise(&app, &format!("/page/{id}/delete")).await, promise, "{id}");
    }
}

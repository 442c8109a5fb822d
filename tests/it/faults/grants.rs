//! A database user who may only read, and only some tables.

use crate::support::{DedicatedServer, Engine, LIBRARY, TestApp};

#[tokio::test]
async fn readable_tables_are_served_and_a_write_is_refused_with_an_explanation() {
    for engine in DedicatedServer::engines() {
        let server = DedicatedServer::new(engine).await;
        let mut db = server.database(LIBRARY).await;
        let owner_url = db.url.clone();
        if engine == Engine::Sqlite {
            db.url += "?mode=ro";
        } else {
            let user = engine.sqlite_postgres_mysql(["", "reader", "reader@'127.0.0.1'"]);
            db.execute(&format!(
                "CREATE USER {user}; GRANT SELECT ON book TO {user}; GRANT SELECT ON tag TO {user}"
            ))
            .await;
            db.url = db.url.replace("root@", "reader@");
        }
        let mut app = TestApp::from_database(db).await;
        app.db.url = owner_url;

        if engine != Engine::Sqlite {
            assert_eq!(
                app.open("/").await.attributes("[data-scaffold]", "data-scaffold"),
                ["book", "tag"]
            );
            assert_eq!(app.open("/book").await.value("author_id"), "1");
            app.get("/author").await.expect(404);
        }
        for url in ["/book/1", "/book?q=tides&sort=author_id", "/tag/-/export.csv"] {
            app.open(url).await;
        }
        for refused in [
            app.post_record("/tag/1", &[("name", "lost")]).await,
            app.post_record("/tag", &[("name", "lost")]).await,
            app.post("/tag/1/delete", &[]).await,
        ] {
            assert!(
                refused.expect(403).text("[data-error]").starts_with("The database does not allow")
            );
        }
        assert_eq!(app.db.rows("SELECT name FROM tag ORDER BY id").await, ["sea", "food"]);
    }
}

//! What the history stores, what it leaves out, and for how long it is kept.

use std::time::Duration;

use putlog::{Answer, Handler, HookError, Run};

use super::{change_set_ids, undo_last, undo_promise};
use crate::support::{Engine, TestApp, TestDatabase, logged_in_as_admin, wait_until};

#[tokio::test]
async fn secrets_and_columns_without_history_leave_no_value_behind() {
    for engine in Engine::each() {
        let (app, _) =
            logged_in_as_admin(engine, "scaffolds.member.columns.city.history = false").await;
        app.post_record("/member/1", &[("city", "Bath")]).await.expect(303);
        assert_eq!(change_set_ids(&app).await, [""; 0]);
        app.post_record("/member/1", &[("password_hash", "hunter3")]).await.expect(303);
        assert_eq!(
            app.open("/member/1/history").await.texts("dd[data-column=password_hash]"),
            ["changed"]
        );

        assert_eq!(undo_promise(&app, "/member/1/delete").await, "most");
        app.post("/member/1/delete", &[]).await.expect(303);
        let flash = app.follow_redirect(undo_last(&app).await).await.text("[data-flash] p");
        assert_eq!(flash, "Undone, but for what the history does not keep: City, Password hash.");
        assert_eq!(
            app.db.row("SELECT name, city, password_hash FROM member WHERE id = 1").await,
            "Member 00|NULL|NULL"
        );
        let stored = app.db.rows("SELECT body FROM putlog_changes").await.concat();
        assert!(
            stored.contains("Member 00") && !stored.contains("hunter") && !stored.contains("Bath"),
            "{stored}"
        );
    }
}

/// A handler that saves its tag and then runs this SQL statement.
struct RunRawSql(&'static str);

impl Handler for RunRawSql {
    async fn run(&self, run: &mut Run<'_, '_>) -> Result<Answer, HookError> {
        let mut tag = run.record().await?;
        tag.set("name", &self.0[..6])?;
        run.save(&tag).await?;
        run.context().run(self.0).await.map(|_| Answer::done())
    }
}

#[tokio::test]
async fn what_cannot_be_undone_says_so_beforehand_and_afterwards() {
    let settings = "limits.undo_rows = 2
        scaffolds.biography.history = false
        scaffolds.review.columns.body.history = false
        scaffolds.tag.action_links.shout.sql = 'UPDATE tag SET name = upper(name) WHERE id = :record.id'";
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(engine, settings, |builder| {
            builder.action("tag", "look", RunRawSql("SELECT 1")).action(
                "tag",
                "wipe",
                RunRawSql("DELETE FROM loan"),
            )
        })
        .await;
        for (url, expected) in [
            ("/tag/1/delete", "all"),
            ("/book/1/delete", "too-large"),
            ("/author/3/delete", "nothing"),
            ("/review/3/delete", "nothing"),
        ] {
            assert_eq!(undo_promise(&app, url).await, expected);
        }
        assert!(app.open("/book/-/bulk/delete?mark=1").await.body.contains("It cannot be undone."));
        for url in
            ["/tag/1/actions/shout", "/tag/1/actions/wipe", "/book/1/delete", "/author/3/delete"]
        {
            assert!(
                !app.htmx().post(url, &[]).await.expect(200).has("[data-action=undo]"),
                "{url}"
            );
            assert!(
                undo_last(&app)
                    .await
                    .expect(409)
                    .text("[data-error]")
                    .ends_with("cannot be undone.")
            );
        }
        assert!(
            app.htmx().post("/tag/1/actions/look", &[]).await.expect(200).has("[data-action=undo]")
        );
        assert!(app.open("/tag/1/history").await.has("[data-change=ran]"));
    }
}

#[tokio::test]
async fn an_upload_lasts_until_its_history_is_pruned() {
    for engine in Engine::each() {
        let db = TestDatabase::new(
            engine,
            "CREATE TABLE doc (id {id}, path varchar(100)); INSERT INTO doc VALUES (1, NULL)",
        )
        .await;
        let folder = db.folder.path().join("uploads");
        let settings = format!(
            "uploads.folder = '{}'\nscaffolds.doc.columns.path.form_ui = 'file'",
            folder.display()
        );
        let app = TestApp::with_settings(db, &settings).await;
        let mut paths = Vec::new();
        for name in ["first.txt", "second.txt"] {
            app.upload(&app.open("/doc/1/edit").await.form(), &[("path", name, b"x")])
                .await
                .expect(303);
            paths.push(app.db.row("SELECT path FROM doc").await);
        }
        undo_last(&app).await.expect(303);
        assert_eq!(app.db.row("SELECT path FROM doc").await, paths[0]);

        assert_eq!(app.putlog.prune_history(Duration::from_hours(1)).await.unwrap(), 0);
        assert!(folder.join(&paths[1]).exists());
        assert_eq!(app.putlog.prune_history(Duration::ZERO).await.unwrap(), 3);
        assert_eq!(
            (
                folder.join(&paths[0]).exists(),
                folder.join(&paths[1]).exists(),
                change_set_ids(&app).await.len()
            ),
            (true, false, 0)
        );
    }
}

#[tokio::test]
async fn a_write_prunes_what_is_older_than_the_setting() {
    let (app, _) = logged_in_as_admin(Engine::Sqlite, "history_days = 30").await;
    app.db.execute("INSERT INTO putlog_change_sets VALUES ('00000000000001aa', 'x', 'form', 'tag', NULL, 1, NULL, 1, NULL)").await;
    app.post_record("/tag/1", &[("name", "ocean")]).await.expect(303);
    wait_until(async || app.db.rows("SELECT user_name FROM putlog_change_sets").await == ["ada"])
        .await;
}

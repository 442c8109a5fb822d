//! Hooks and action handlers written as async closures.

use putlog::config::Permission;
use putlog::{Answer, Builder, Context, HookError, Hooks, Record, Sql};

use super::Log;
use crate::support::{Engine, TestApp};

/// Adds each closure hook to `tag`. Each one logs its name.
fn log_every_hook(mut builder: Builder, log: &Log) -> Builder {
    macro_rules! add {
        ($($hook:ident),*) => {$(
            let hook_log = log.clone();
            builder = builder.$hook("tag", async move |_, _| {
                hook_log.push(stringify!($hook));
                Ok(())
            });
        )*};
    }
    add!(on_new_record, before_create, before_update, on_validate);
    add!(after_create, after_update, before_destroy, after_destroy);
    let permit_log = log.clone();
    let commit_log = log.clone();
    builder
        .on_permit("tag", async move |_, permission, _| {
            permit_log.push(format!("permit({permission:?})"));
            Ok(())
        })
        .after_commit("tag", async move |_, change, _| {
            commit_log.push(format!("after_commit({change:?})"));
            Ok(())
        })
}

#[tokio::test]
async fn each_closure_runs_only_at_its_own_point() {
    for engine in Engine::each() {
        let log = Log::default();
        let app =
            TestApp::library_with_builder(engine, "", |builder| log_every_hook(builder, &log))
                .await;
        for (url, hooks) in [
            ("/tag", "on_new_record before_create on_validate after_create after_commit(Create)"),
            (
                "/tag/1",
                "permit(Update) before_update on_validate after_update after_commit(Update)",
            ),
            ("/tag/2/delete", "permit(Delete) before_destroy after_destroy after_commit(Delete)"),
        ] {
            app.post_record(url, &[("name", url)]).await.expect(303);
            assert_eq!(log.take().join(" "), hooks);
        }
        assert_eq!(app.db.rows("SELECT name FROM tag ORDER BY id").await, ["/tag/1", "/tag"]);
    }
}

#[tokio::test]
async fn a_closure_writes_in_the_transaction_and_a_refusal_or_panic_rolls_it_back() {
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(engine, "", |builder| {
            builder.after_create("tag", async |context, tag| {
                let name: String = tag.get_as("name")?;
                let insert = Sql::new("INSERT INTO member (name, city) VALUES (:name, 'hook')");
                context.run(insert.bind("name", name.as_str())).await?;
                match name.as_str() {
                    "refused" => Err(HookError::at("name", "Not that one.")),
                    "panic" => panic!("on purpose"),
                    _ => Ok(()),
                }
            })
        })
        .await;
        let refused = app.post_record("/tag", &[("name", "refused")]).await.expect(422);
        assert_eq!(refused.error("name"), "Not that one.");
        app.post_record("/tag", &[("name", "panic")]).await.expect(500);
        app.post_record("/tag", &[("name", "kept")]).await.expect(303);
        assert_eq!(app.db.rows("SELECT name FROM member WHERE city = 'hook'").await, ["kept"]);
        assert_eq!(app.db.rows("SELECT name FROM tag WHERE id > 2").await, ["kept"]);
    }
}

#[tokio::test]
async fn a_closure_can_use_the_sqlx_connection() {
    let app = TestApp::library_with_builder(Engine::Sqlite, "", |builder| {
        builder.before_create("tag", async |context, tag| {
            let connection = context.connection::<sqlx::SqliteConnection>().await?;
            let count: i64 =
                sqlx::query_scalar("SELECT count(*) FROM tag").fetch_one(connection).await?;
            tag.set("name", format!("after {count}"))
        })
    })
    .await;
    app.post_record("/tag", &[("name", "typed")]).await.expect(303);
    assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 3").await, "after 2");
}

fn append(tag: &mut Record, suffix: &str) -> Result<(), HookError> {
    tag.set("name", tag.get_as::<String>("name")? + suffix)
}

async fn append_user(context: &mut Context<'_>, tag: &mut Record) -> Result<(), HookError> {
    append(tag, context.user().name())
}

struct AppendDash;

impl Hooks for AppendDash {
    async fn before_update(&self, _: &mut Context<'_>, tag: &mut Record) -> Result<(), HookError> {
        append(tag, "-")
    }
}

#[tokio::test]
async fn closures_functions_and_trait_hooks_run_in_the_order_that_they_were_added() {
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(engine, "", |builder| {
            builder
                .before_update("tag", async |_, tag| append(tag, "1"))
                .hooks("tag", AppendDash)
                .before_update("tag", append_user)
        })
        .await;
        app.post_record("/tag/1", &[("name", "x")]).await.expect(303);
        assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "x1-ada");
    }
}

#[tokio::test]
async fn a_permit_closure_protects_a_record() {
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(engine, "", |builder| {
            builder.on_permit("tag", async |_, permission, tag| {
                if permission == Permission::Delete && tag.get_as::<String>("name")? == "sea" {
                    return Err(HookError::reject("The sea stays."));
                }
                Ok(())
            })
        })
        .await;
        app.post("/tag/1/delete", &[]).await.expect(403);
        app.post("/tag/2/delete", &[]).await.expect(303);
        assert_eq!(app.db.rows("SELECT name FROM tag").await, ["sea"]);
    }
}

#[tokio::test]
async fn an_action_closure_saves_its_records_and_keeps_what_it_captured() {
    const SETTINGS: &str =
        r#"scaffolds.book.action_links.stamp = { type = "collection", records = "search" }"#;
    for engine in Engine::each() {
        let stamp = String::from("checked");
        let app = TestApp::library_with_builder(engine, SETTINGS, |builder| {
            builder.action_fn("book", "stamp", async move |run| {
                while let Some(mut book) = run.next().await? {
                    book.set("notes", stamp.as_str())?;
                    run.save(&book).await?;
                }
                Ok(Answer::done())
            })
        })
        .await;
        let stamped = "SELECT id FROM book WHERE notes = 'checked' ORDER BY id";
        app.post("/book/-/actions/stamp?f[author_id][eq]=1", &[]).await.expect(303);
        assert_eq!(app.db.rows(stamped).await, ["1", "3"]);
        app.post("/book/-/actions/stamp", &[]).await.expect(303);
        assert_eq!(app.db.rows(stamped).await, ["1", "2", "3"]);
    }
}

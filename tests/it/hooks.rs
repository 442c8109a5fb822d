//! Hooks, which run a host's Rust code during reads and writes.

use std::sync::{Arc, Mutex};

use putlog::config::{Permission, ScaffoldSettings};
use putlog::{Context, HookError, Hooks, Record, Sql};

use crate::support::{Engine, TestApp};

type HookResult<T = ()> = Result<T, HookError>;

/// Records the name of each hook that is called, and inserts a member for it. The `x-at` header,
/// such as `validate reject`, makes one hook reject, fail or panic.
#[derive(Clone, Default)]
struct RecordingHooks(Arc<Mutex<Vec<&'static str>>>);

impl RecordingHooks {
    async fn record_call(&self, context: &mut Context<'_>, name: &'static str) -> HookResult {
        self.0.lock().unwrap().push(name);
        if context.request().method == "GET" {
            return Ok(());
        }
        context
            .run(
                Sql::new("INSERT INTO member (name, city) VALUES (:name, 'hook')")
                    .bind("name", name),
            )
            .await?;
        match context
            .request()
            .headers
            .get("x-at")
            .and_then(|value| value.to_str().ok()?.strip_prefix(name))
        {
            Some(" reject") => Err(HookError::at("name", "Not that one.")),
            Some(" fail") => context.run("SELECT nonsense FROM nowhere").await.map(drop),
            Some(" panic") => panic!("a hook's own bug"),
            _ => Ok(()),
        }
    }

    fn take_calls(&self) -> String {
        std::mem::take(&mut *self.0.lock().unwrap()).join(" ")
    }
}

macro_rules! recording_hooks {
    ($($name:ident($($argument:ty),*);)*) => {$(
        async fn $name(&self, context: &mut Context<'_>, $(_: $argument),*) -> HookResult {
            self.record_call(context, stringify!($name)).await
        }
    )*};
}

impl Hooks for RecordingHooks {
    recording_hooks! {
        permit(Permission, &Record);
        new_record(&mut Record);
        before_create(&mut Record);
        before_update(&mut Record);
        validate(&Record);
        after_create(&Record);
        after_update(&Record);
        before_destroy(&Record);
        after_destroy(&Record);
        after_commit(Permission, &Record);
    }
}

/// The URLs of a create, an update and a delete, each with the hooks that it calls in order.
const WRITES: [(&str, &str); 3] = [
    ("/tag", "new_record before_create validate after_create"),
    ("/tag/1", "permit before_update validate after_update"),
    ("/tag/2/delete", "permit before_destroy after_destroy"),
];

async fn app_with_recorder(engine: Engine) -> (TestApp, RecordingHooks) {
    let recorder = RecordingHooks::default();
    (
        TestApp::library_with_builder(engine, "", |builder| builder.hooks("tag", recorder.clone()))
            .await,
        recorder,
    )
}

#[tokio::test]
async fn hooks_run_in_order_and_their_writes_commit_with_the_record() {
    for engine in Engine::each() {
        let (app, recorder) = app_with_recorder(engine).await;
        for (url, order) in WRITES {
            app.post_record(url, &[("name", url)]).await.expect(303);
            assert_eq!(recorder.take_calls(), format!("{order} after_commit"));
        }
        assert_eq!(app.db.row("SELECT count(*) FROM member WHERE city = 'hook'").await, "14");

        app.post_record("/tag/1", &[("name", "/tag/1")]).await.expect(303);
        assert_eq!(recorder.take_calls(), "permit", "nothing changed");
    }
}

#[tokio::test]
async fn a_hook_that_rejects_fails_or_panics_rolls_everything_back() {
    for engine in Engine::each() {
        let (app, recorder) = app_with_recorder(engine).await;
        for (url, order) in WRITES {
            for hook in order.split(' ').skip(1) {
                let refused = if url.ends_with("delete") { 409 } else { 422 };
                for (failure, status) in [("reject", refused), ("fail", 500), ("panic", 500)] {
                    let page = app
                        .with_header("x-at", &format!("{hook} {failure}"))
                        .post_record(url, &[("name", "typed")])
                        .await
                        .expect(status);
                    assert_eq!(page.body.contains("Not that one."), failure == "reject");
                    assert!(
                        !page.body.contains("nonsense")
                            && !recorder.take_calls().contains("after_commit")
                    );
                }
            }
        }
        assert_eq!(app.db.rows("SELECT name FROM tag ORDER BY id").await, ["sea", "food"]);
        let stray = "SELECT count(*) FROM member WHERE city = 'hook' AND name NOT IN ('new_record', 'permit')";
        assert_eq!(app.db.row(stray).await, "0");
    }
}

#[tokio::test]
async fn a_failure_in_after_commit_does_not_fail_the_save() {
    let (app, _) = app_with_recorder(Engine::Sqlite).await;
    app.with_header("x-at", "after_commit panic")
        .post_record("/tag/1", &[("name", "kept")])
        .await
        .expect(303);
    assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "kept");
}

/// Uses most hooks once, to narrow reads, set values and deny access to books on loan.
struct Librarian;

impl Hooks for Librarian {
    async fn configure(
        &self,
        context: &mut Context<'_>,
        settings: &mut ScaffoldSettings,
    ) -> HookResult {
        if context.request().headers.contains_key("x-brief") {
            settings.list.columns = Some(vec!["title".into()]);
            settings.r#where = Some("pages IS NOT NULL".into());
        }
        Ok(())
    }

    async fn scope(&self, context: &mut Context<'_>) -> HookResult<Option<Sql>> {
        let banned = context.request().headers.get("x-ban").and_then(|id| id.to_str().ok());
        Ok(banned.map(|id| Sql::new("id <> :id").bind("id", id)))
    }

    async fn list_condition(&self, _: &mut Context<'_>) -> HookResult<Option<Sql>> {
        Ok(Some("title <> 'snake_case'".into()))
    }

    async fn count_condition(
        &self,
        _: &mut Context<'_>,
        association: &str,
    ) -> HookResult<Option<Sql>> {
        Ok((association == "review").then(|| "reply_to IS NULL".into()))
    }

    async fn permit(&self, context: &mut Context<'_>, _: Permission, book: &Record) -> HookResult {
        let loans =
            Sql::new("SELECT id FROM loan WHERE book_id = :id").bind("id", book.get("id")?.clone());
        if context.run(loans).await?.is_empty() {
            Ok(())
        } else {
            Err(HookError::reject("It is on loan."))
        }
    }

    async fn new_record(&self, _: &mut Context<'_>, book: &mut Record) -> HookResult {
        book.set("price", "9.99")
    }

    async fn before_create(&self, context: &mut Context<'_>, book: &mut Record) -> HookResult {
        book.set("author_id", context.user().attribute("author"))
    }

    async fn before_update(&self, _: &mut Context<'_>, book: &mut Record) -> HookResult {
        if book.is_changed("title")? {
            book.set("isbn", book.old("title")?.clone())?;
        }
        Ok(())
    }
}

async fn app_with_librarian(engine: Engine) -> TestApp {
    TestApp::library_with_builder(
        engine,
        "scaffolds.book.create.exclude = ['author_id']",
        |builder| builder.hooks("book", Librarian),
    )
    .await
}

#[tokio::test]
async fn hooks_narrow_what_is_read() {
    for engine in Engine::each() {
        let app = app_with_librarian(engine).await;
        assert_eq!(app.open("/book").await.record_keys(), ["1", "2"]);
        app.open("/book/3").await;
        let book = app.open("/book/1").await;
        assert_eq!(
            (book.value("review"), book.value("tag")),
            ("Gripping".into(), "sea, food".into())
        );

        let banned = app.with_header("x-ban", "2");
        banned.get("/book/2").await.expect(404);
        assert_eq!(banned.open("/loan").await.value("book_id"), "2");
    }
}

#[tokio::test]
async fn a_change_of_settings_lasts_one_request() {
    for engine in Engine::each() {
        let app = app_with_librarian(engine).await;
        let brief = app.with_header("x-brief", "1");
        assert_eq!(brief.open("/book").await.column_names(), ["title"]);
        assert_eq!(brief.open("/author/1").await.value("book_author_id"), "Tides");
        assert_eq!(app.open("/book").await.column_names().len(), 14);
        assert_eq!(app.open("/author/1").await.value("book_author_id"), "Tides, snake_case");
    }
}

#[tokio::test]
async fn hooks_set_values_and_deny_records() {
    for engine in Engine::each() {
        let app = app_with_librarian(engine).await;
        assert_eq!(app.open("/book/new").await.form().value("price"), "9.99");
        app.fill_form("/book/new", &[("title", "A title that is too long for an ISBN")])
            .await
            .expect(303);
        assert_eq!(app.db.row("SELECT author_id, price FROM book WHERE id = 4").await, "2|9.99");

        app.post_record("/book/1", &[("title", "Ebb")]).await.expect(303);
        assert_eq!(app.db.row("SELECT isbn FROM book WHERE id = 1").await, "Tides");
        assert!(
            app.post_record("/book/4", &[("title", "B")])
                .await
                .expect(422)
                .error("isbn")
                .starts_with("Use at most 13")
        );

        assert_eq!(
            app.open("/book").await.attributes("[data-record='2'] [aria-disabled]", "title"),
            ["It is on loan."; 2]
        );
        app.post_record("/book/2", &[("title", "x")]).await.expect(403);
    }
}

struct WithSqlx;

impl Hooks for WithSqlx {
    async fn after_create(&self, context: &mut Context<'_>, _: &Record) -> HookResult {
        let transaction = context.connection::<sqlx::SqliteConnection>().await?;
        sqlx::query("UPDATE tag SET name = upper(name)").execute(transaction).await?;
        Ok(())
    }
}

#[tokio::test]
async fn a_hook_can_use_sqlx_on_the_open_transaction() {
    let app =
        TestApp::library_with_builder(Engine::Sqlite, "", |builder| builder.hooks("tag", WithSqlx))
            .await;
    assert_eq!(app.htmx().post_record("/tag", &[("name", "quiet")]).await.value("name"), "QUIET");
}

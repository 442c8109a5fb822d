//! Action links that are defined in the settings.

use super::book_values;
use crate::support::{Engine, LIBRARY, TestApp, TestDatabase, logged_in_as_admin, setting_errors};

const SETTINGS: &str = r#"
    defaults.access.clerk.can = ["read"]
    [scaffolds.book]
    columns.pages.calculate = "sum"
    access.clerk.hide = ["isbn"]
    [scaffolds.book.action_links]
    grow = { confirm = "Lengthen {{ record_label }}?", set.pages = "{{ (pages or 0) * 1.1 + 4700 }}", message = "Now {{ pages }}." }
    retire = { set = { in_print = false, notes = "", published_on = "now" }, disable_if = { check = "id == 3", message = "Too new." }, hide_if = "id == 2" }
    same = { sql = "UPDATE book SET isbn = :param.isbn WHERE id = :record.id", params.isbn = 111 }
    review = { prompt = "What did you think?", permission = "read", roles = ["clerk"], sql = "INSERT INTO review (book_id, body) VALUES (:record.id, :form.value)" }
    purge = { type = "collection", sql = "DELETE FROM review", roles = [] }
    page = { type = "collection", records = "page", set.notes = "seen" }
    look = { url = "https://example.com/?isbn={{ isbn }}&title={{ title }}", mode = "window", menu = "More" }
    own = { url = "{{ notes }}", column = "title" }
    cheap = { type = "collection", list = "f[price][lt]=10", toggle = true }
    [scaffolds.book.action_links.reissue]
    form = ["editor_id", "reason", "day"]
    fields.reason = { required = true, options = ["typo", "cover"] }
    fields.day = { form_ui = "date", show_if = "reason == 'cover'", required = true }
    validate = [{ check = "editor_id != author_id", message = "Nobody edits their own book." }]
    set.notes = "{{ form.reason }} {{ form.day }}"
"#;

#[tokio::test]
async fn a_get_shows_the_confirmation_and_a_post_runs_the_action() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let before = app.db.fingerprint().await;
        let confirmation = app
            .open(&app.open("/book?sort=-id").await.href("[data-record='2'] [data-action=grow]"))
            .await;
        assert!(
            confirmation.body.contains("Lengthen 100% Rye?")
                && app.db.fingerprint().await == before
        );

        let list = app.follow_redirect(app.submit(&confirmation.form()).await).await;
        assert_eq!(
            (list.text("[data-flash] p"), list.column("pages")),
            ("Now 4799.".into(), vec!["-".into(), "4799".into(), "320".into()])
        );
        let changed = app.htmx().post("/book/3/actions/grow", &[]).await.expect(200);
        assert_eq!(
            (changed.value("pages"), changed.text("[data-calculation]")),
            ("4700".into(), "9819".into())
        );
    }
}

#[tokio::test]
async fn a_refusal_rolls_back_and_says_why() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let refused = app.post("/book/1/actions/grow", &[]).await.expect(422);
        assert!(
            refused.text("[data-error]").contains("Pages: This breaks"),
            "{}",
            refused.text("[data-error]")
        );
        assert!(
            app.htmx()
                .post("/book/2/actions/same", &[])
                .await
                .expect(422)
                .text("[data-flash] p")
                .contains("already exists")
        );
        assert_eq!(
            (book_values(&app, "pages").await, book_values(&app, "isbn").await),
            ("320 90 NULL".into(), "111 222 NULL".into())
        );
    }
}

#[tokio::test]
async fn conditions_and_roles_are_enforced_on_the_server() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        assert_eq!(
            app.open("/book").await.attributes("tr [data-action=retire]", "title"),
            ["Retire", "Too new."]
        );
        app.post("/book/2/actions/retire", &[]).await.expect(403);
        assert_eq!(
            app.post("/book/3/actions/retire", &[]).await.expect(403).text("[data-error]"),
            "Too new."
        );
        app.post("/book/1/actions/retire", &[]).await.expect(303);
        assert_eq!(app.db.row("SELECT id FROM book WHERE NOT in_print AND notes IS NULL AND published_on > '2024-01-01'").await, "1");

        let clerk = app.as_role("clerk");
        assert_eq!(
            clerk
                .open("/book")
                .await
                .attributes("[data-record='1'] [href][data-action]", "data-action"),
            ["review", "show"]
        );
        for url in ["/book/1/actions/grow", "/book/-/actions/purge"] {
            clerk.post(url, &[]).await.expect(403);
        }
        for url in [
            "/book/1/actions/purge",
            "/book/1/actions/look",
            "/book/1/actions/none",
            "/book/9/actions/grow",
        ] {
            app.post(url, &[]).await.expect(404);
        }
        assert_eq!(
            clerk.fill_form("/book/2/actions/review", &[]).await.expect(422).error("value"),
            "This is required."
        );
        clerk.fill_form("/book/2/actions/review", &[("value", "It's fine")]).await.expect(303);
        assert_eq!(app.db.row("SELECT body FROM review WHERE book_id = 2").await, "It's fine");
    }
}

#[tokio::test]
async fn a_links_form_can_have_both_columns_and_extra_fields() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let page = app.open("/author/1/nested/book_author_id/1/actions/reissue").await;
        assert_eq!(
            (page.text("[data-field=editor_id] [selected]"), page.has("[data-field=day][hidden]")),
            ("Abel Marsh".into(), true)
        );
        let form = page.form().set("reason", "cover");
        assert_eq!(app.submit(&form).await.expect(422).error("day"), "This is required.");

        let mut refresh = form.clone();
        refresh.action = page.attributes("[data-field=reason]", "data-refresh").remove(0);
        assert!(app.htmx().submit(&refresh).await.expect(200).has("[data-field=day] [type=date]"));
        assert!(app.submit(&refresh).await.expect(200).has("[data-panel=reissue] [type=date]"));

        let form = form.set("day", "2025-01-31");
        assert!(
            app.submit(&form.clone().set("editor_id", "1"))
                .await
                .expect(422)
                .body
                .contains("Nobody edits")
        );
        app.submit(&form.clone().set("editor_id", "99")).await.expect(422);
        app.submit(&form.set("editor_id", "3").set("title", "Smuggled")).await.expect(303);
        assert_eq!(
            app.db.row("SELECT title, editor_id, notes FROM book WHERE id = 1").await,
            "Tides|3|cover 2025-01-31"
        );
    }
}

#[tokio::test]
async fn a_collection_link_acts_on_the_page_that_was_shown_or_on_no_records() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let form = app.open("/book/-/actions/page?sort=-id&per_page=2").await.form();
        app.db.execute("INSERT INTO book (title, author_id) VALUES ('Newer', 1)").await;
        app.submit(&form).await.expect(303);
        assert_eq!(
            app.db.rows("SELECT id FROM book WHERE notes = 'seen' ORDER BY id").await,
            ["2", "3"]
        );
        assert!(app.htmx().post("/book/-/actions/purge", &[]).await.has("[data-reload]"));
        assert_eq!(app.db.row("SELECT count(*) FROM review").await, "0");
    }
}

#[tokio::test]
async fn url_links_escape_values_and_drop_unsafe_urls() {
    let app = TestApp::library_with_settings(Engine::Sqlite, SETTINGS).await;
    app.db.execute("UPDATE book SET notes = 'javascript:alert(1)'; UPDATE book SET notes = 'https://a.example/?b' WHERE id = 3").await;
    let page = app.open("/book?q=e").await;
    assert_eq!(
        page.href("[data-record='2'] [popover] [target=_blank]"),
        "https://example.com/?isbn=222&title=100%25%20Rye"
    );
    assert_eq!(
        page.attributes("[data-column=title] [data-action=own]", "href"),
        ["https://a.example/?b"]
    );

    let pressed = app.open(&page.href("[data-action=cheap][aria-pressed=false]")).await;
    assert_eq!(
        (pressed.record_keys(), pressed.href("[data-action=cheap][aria-pressed=true]")),
        (vec!["2".into()], "/book?q=e".into())
    );
}

#[tokio::test]
async fn built_in_links_take_the_same_settings() {
    let settings = r#"
        [scaffolds.book.action_links]
        show.hidden = true
        edit = { order = 99, icon = "", label = "Amend {{ id }}", mode = "page" }
        delete.confirm = "Pulp {{ record_label }}?"
        new.params."record[format]" = "audio""#;
    let app = TestApp::library_with_settings(Engine::Sqlite, settings).await;
    let page = app.open("/book").await;
    assert_eq!(
        page.attributes("[data-record='1'] [data-action]", "data-action"),
        ["delete", "edit"]
    );
    assert_eq!(page.text("[data-action=edit]:not([hx-get])"), "Amend 1");
    assert!(app.open("/book/3/delete").await.body.contains("Pulp snake_case?"));
    assert_eq!(app.open(&page.href("[data-action=new]")).await.form().value("format"), "audio");
}

#[tokio::test]
async fn a_form_that_is_sent_twice_runs_once() {
    for engine in Engine::each() {
        let (app, _) = logged_in_as_admin(engine, SETTINGS).await;
        let new = app.open("/review/new").await.form().set("book_id", "2");
        let action = app.open("/book/2/actions/review").await.form();
        for (form, field) in [(new, "body"), (action, "value")] {
            app.submit(&form).await.expect(422);
            app.submit(&form).await.expect(422);
            let form = form.set(field, "Twice");
            let (one, other) = tokio::join!(app.submit(&form), app.submit(&form));
            assert_eq!(one.expect(303).header("location"), other.expect(303).header("location"));
            app.submit(&form.set(field, "Changed")).await.expect(303);
        }
        assert_eq!(
            app.db.rows("SELECT body FROM review WHERE book_id = 2 ORDER BY id").await,
            ["Twice", "Changed"].repeat(2)
        );
    }
}

#[tokio::test]
async fn invalid_link_settings_are_reported_at_startup() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    for (settings, cause) in [
        ("x = {}", "say what this link does"),
        ("x = { set.titel = 'a' }", "did you mean `title`"),
        ("x = { set.pages = 'many' }", "does not fit"),
        ("x = { set.title = '{{ form.b }}', fields.a = {} }", "no variable `form.b`"),
        ("x = { sql = 'UPDATE book SET nothing = 1' }", "rejects this SQL"),
        ("x = { type = 'collection', sql = 'SELECT :record.id' }", "no bind"),
        ("x = { url = '/', confirm = 'Sure?' }", "`confirm` does not go"),
        ("x = { url = '/', sql = 'SELECT 1' }", "does not go"),
        ("x = { url = '/', disable_if = { check = 'true', column = 'id' } }", "only for"),
        ("x = { url = '/', icon = 'mial' }", "did you mean `mail`"),
        ("x = { list = 'f[titel][eq]=1' }", "did you mean `title`"),
        ("x = { list = '', scaffold = 'boo' }", "did you mean `book`"),
        ("x = { set = {}, form = ['titel'] }", "did you mean `title`"),
        ("x = { set = {}, fields.a.pattern = '(' }", "pattern is not valid"),
        ("x = { set = {}, fields.a.form_ui = 'file' }", "cannot have files"),
        ("save = { url = '/' }", "Putlog's own"),
        ("edit = { sql = 'SELECT 1' }", "does not go"),
    ] {
        let errors = setting_errors(&db, &format!("scaffolds.book.action_links.{settings}")).await;
        assert!(
            errors.iter().any(|line| line.starts_with("settings:1:") && line.contains(cause)),
            "{settings}: {errors:?}"
        );
    }
}

#[tokio::test]
async fn a_link_overwrites_nothing_that_it_was_not_given() {
    let settings = r#"[scaffolds.book.action_links]
        mend = { form = ["pages", "price"], set.in_print = false }
        sign.set.title = "{{ title }} {{ pages + 1 }}""#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let pages = || app.db.rows("SELECT pages FROM book ORDER BY id");
        assert!(
            app.post("/book/3/actions/sign", &[])
                .await
                .expect(422)
                .text("[data-error]")
                .contains("could not be worked out")
        );
        app.fill_form("/book/-/actions/mend?all=1", &[("price", "1")]).await.expect(303);
        assert_eq!(pages().await, ["320", "90", "NULL"]);

        let form = app.open("/book/1/actions/mend").await.form();
        app.db.execute("UPDATE book SET pages = 7 WHERE id = 1").await;
        app.submit(&form.clone().set("price", "2")).await.expect(303);
        assert_eq!(pages().await[0], "7");
        let refused = app.submit(&form.set("pages", "8")).await.expect(409);
        assert!(refused.error("pages").contains("\"7\""));
        app.submit(&refused.form()).await.expect(303);
        assert_eq!(pages().await[0], "8");
    }
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn a_table_without_transactions_refuses_bulk_changes_and_imports() {
    let engine = Engine::Mysql.required();
    let app = TestApp::new(
        engine,
        "CREATE TABLE t (id int PRIMARY KEY) ENGINE = MyISAM; INSERT INTO t VALUES (1), (2)",
    )
    .await;
    app.post("/t/-/bulk/delete", &[("all", "1")]).await.expect(403);
    app.get("/t/-/import").await.expect(403);
    app.post("/t/1/delete", &[]).await.expect(303);
    assert_eq!(app.db.rows("SELECT id FROM t").await, ["2"]);
}

#[tokio::test]
async fn a_read_only_database_starts_with_a_link_that_writes() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let builder =
            putlog::Putlog::builder(putlog::Database::connect_read_only(&db.url).await.unwrap());
        builder
            .auth(putlog::Auth::local_admin())
            .settings(SETTINGS.parse().unwrap())
            .check()
            .await
            .unwrap();
    }
}

#[tokio::test]
async fn a_scaffolds_disable_if_replaces_that_of_the_defaults() {
    let settings = r#"
        defaults.hidden = true
        defaults.action_links.blank = { set.notes = "", disable_if = { check = "id == 1", message = "The first." } }
        scaffolds.book = { hidden = false, action_links.blank.disable_if = "id == 2" }"#;
    let app = TestApp::library_with_settings(Engine::Sqlite, settings).await;
    app.post("/book/1/actions/blank", &[]).await.expect(303);
    let refused = app.post("/book/2/actions/blank", &[]).await.expect(403);
    assert!(!refused.body.contains("The first."));
}

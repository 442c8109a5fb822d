//! Unusual names and values that only SQLite allows.

use super::awkward_app;
use crate::support::{Engine, TestApp, crawl};

/// The URL of the table named `[odd] table's "name"`.
const ODD_TABLE_URL: &str = "/~5Bodd~5D~20table~27s~20~22name~22";

#[tokio::test]
async fn a_composite_foreign_key_is_one_association() {
    let app = awkward_app(Engine::Sqlite).await;
    assert_eq!(app.open("/ticket").await.column("seat"), ["second", "-", "9, 9, 9"]);
    let dangling = app.open("/ticket/3/edit").await;
    assert_eq!(
        (dangling.field_names(), dangling.form().value("seat")),
        (vec!["seat".into()], "9,9,9")
    );

    app.fill_form("/ticket/3/edit", &[("seat", "1,2,1")]).await.expect(303);
    app.fill_form("/ticket/1/edit", &[("seat", "")]).await.expect(303);
    assert_eq!(
        app.db.rows("SELECT * FROM ticket").await,
        ["1|NULL|NULL|NULL", "2|NULL|NULL|NULL", "3|1|2|1"]
    );
}

#[tokio::test]
async fn odd_names_list_sort_filter_and_save() {
    let app = awkward_app(Engine::Sqlite).await;
    assert_eq!(
        app.open(&format!("{ODD_TABLE_URL}?sort=-unit+price")).await.record_keys(),
        ["2", "1"]
    );
    for filter in [
        "f[a.b][eq]=dot",
        "f[x[y]][starts]=br",
        "f[gr%C3%B6%C3%9Fe][null]=false",
        "f[select][lt]=2",
    ] {
        assert_eq!(
            app.open(&format!("{ODD_TABLE_URL}?{filter}")).await.record_keys(),
            ["1"],
            "{filter}"
        );
    }
    let fields =
        [("group", "g"), ("unit price", "2.25"), ("a.b", "d"), ("x[y]", "b"), ("größe", "ß")];
    app.fill_form(&format!("{ODD_TABLE_URL}/2/edit"), &fields).await.expect(303);
    let stored = app.db.row(r#"SELECT * FROM "[odd] table's ""name""" WHERE "select" = 2"#).await;
    assert_eq!(stored, "2|g|2.25|d|b|ß");
}

#[tokio::test]
async fn names_that_are_punctuation_in_a_url_still_work() {
    let sql = r#"CREATE TABLE "-" ("-a" TEXT PRIMARY KEY, "a,b" TEXT, "~" TEXT, "?" TEXT);
        INSERT INTO "-" VALUES ('', 'b', 'c', 'd'), (7, NULL, NULL, NULL), (x'37', NULL, NULL, NULL);
        CREATE TABLE new (id PRIMARY KEY, n); INSERT INTO new VALUES (7, 1), ('7', 2), (7.5, 3)"#;
    let app = TestApp::new(Engine::Sqlite, sql).await;
    assert_eq!(crawl(&app).await.forms_saved, 6);
    assert_eq!(app.open("/~6Eew").await.record_keys(), ["7", "7~2E5", "7.t"]);
    assert_eq!(app.open("/~6Eew/7.t").await.value("n"), "2");
}

#[tokio::test]
async fn values_of_the_wrong_type_are_shown_as_stored() {
    let page = awkward_app(Engine::Sqlite).await.open("/keeper/3").await;
    let shown = ["body", "big", "ratio", "seen_at", "loose"].map(|column| page.value(column));
    assert_eq!(shown, ["caf\u{FFFD}", "n/a", "1e300", "1700000000", "0x00FF"]);
}

#[tokio::test]
async fn an_edit_keeps_the_storage_class_and_format_of_the_value() {
    let app = awkward_app(Engine::Sqlite).await;
    for (id, column, typed, stored) in [
        (2, "loose", "8", "8"),
        (4, "loose", "8", "'8'"),
        (3, "loose", "0x01", "X'01'"),
        (3, "seen_at", "1700000001", "1700000001"),
        (2, "seen_at", "2024-04-01T03:00", "'2024-04-01T03:00:00+02:00'"),
        (2, "seen_at", "2024-04-01 03:00:00.5+02:00", "'2024-04-01T03:00:00.5+02:00'"),
    ] {
        app.fill_form(&format!("/keeper/{id}/edit"), &[(column, typed)]).await.expect(303);
        assert_eq!(
            app.db.row(&format!("SELECT quote({column}) FROM keeper WHERE id = {id}")).await,
            stored
        );
    }
}

#[tokio::test]
async fn digits_that_sqlite_would_drop_are_refused() {
    let app = awkward_app(Engine::Sqlite).await;
    let refused = app
        .post_record(&format!("{ODD_TABLE_URL}/1"), &[("unit price", "987654321098765.43215")])
        .await;
    assert!(
        refused.expect(422).error("unit price").ends_with("It would become 987654321098765.4.")
    );
}

#[tokio::test]
async fn a_keyless_table_is_edited_by_its_rowid() {
    let app = awkward_app(Engine::Sqlite).await;
    app.fill_form("/visit_log/2/edit", &[("page", "/about")]).await.expect(303);
    app.fill_form("/visit_log/new", &[("page", "/new")]).await.expect(303);
    app.post("/visit_log/1/delete", &[]).await.expect(303);
    assert_eq!(app.db.rows("SELECT rowid, page FROM visit_log").await, ["2|/about", "3|/new"]);
}

#[tokio::test]
async fn a_blob_key_can_be_typed_in() {
    let app = awkward_app(Engine::Sqlite).await;
    assert_eq!(
        app.fill_form("/device/new", &[("id", "0x00FF")]).await.header("location"),
        "/device/~00~FF"
    );
}

#[tokio::test]
async fn markup_and_template_syntax_stay_text() {
    let app = awkward_app(Engine::Sqlite).await;
    let saved = app.fill_form("/keeper/4/edit", &[("quantity", "2")]).await;
    let mut pages = vec![
        app.follow_redirect(saved).await,
        app.fill_form("/keeper/4/edit", &[("quantity", "<b>")]).await,
    ];
    for url in [
        "/keeper/4",
        "/keeper/4/edit",
        "/keeper/4/delete",
        "/keeper_names",
        "/keeper?q=%22%3E%3Cb%3E",
    ] {
        pages.push(app.open(url).await);
    }
    for page in &pages {
        assert!(!page.has("body script, img[onerror], b") && !page.body.contains("<script>"));
    }
    assert_eq!(pages[0].text("[data-flash] p"), "Saved “<script>alert(1)</script>”.");
    assert_eq!(
        (pages[2].value("remark"), pages[2].value("token")),
        ("{{ 7 * 7 }}".into(), "=1+1".into())
    );
}

#[tokio::test]
async fn a_check_is_reported_at_its_field() {
    let refused = awkward_app(Engine::Sqlite)
        .await
        .fill_form("/keeper/1/edit", &[("quantity", "-1")])
        .await
        .expect(422);
    assert_eq!(
        (refused.error("quantity").as_str(), refused.form().value("quantity")),
        ("Must be at least 0.", "-1")
    );

    let sql = "CREATE TABLE t (id {id}, a TEXT CHECK (length(a) > 2), b TEXT, CHECK ([b] <> 'x' /* ) */))";
    let app = TestApp::new(Engine::Sqlite, sql).await;
    for field in ["a", "b"] {
        assert_eq!(
            app.post_record("/t", &[(field, "x")]).await.error(field),
            "This breaks one of the rules for these records."
        );
    }
}

//! Validations that the settings add to those of the schema.

use futures_util::future::join_all;

use crate::support::{Engine, TestApp, TestDatabase};

const SETTINGS: &str = r#"
    [scaffolds.book]
    validate = [
      { check = "editor_id != author_id", column = "editor_id", message = "Nobody edits their own book." },
      "not (price and price > 50 and not in_print)",
    ]

    [scaffolds.book.columns]
    title.length = { min = 2, max = 12 }
    isbn = { required = true, pattern = '\d{3}|x' }
    pages.one_of = [90, 320, 500]
    price.range = { min = 0.5, max = 99 }
    published_on.range = { max = "2030-12-31" }
    notes = { pattern = "[^!]*", message = "No shouting." }

    [scaffolds.member.columns]
    name.unique_within = ["city"]

    [scaffolds.author.columns]
    first_name.unique = true
    last_name.required = false"#;

#[tokio::test]
async fn each_rule_has_its_message_at_its_field() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let before = app.db.rows("SELECT * FROM book ORDER BY id").await;
        for (field, typed, message) in [
            ("title", "T", "Use at least 2 characters."),
            ("title", "Thirteen long", "Use at most 12 characters. This has 13."),
            ("isbn", "", "This is required."),
            ("isbn", "1234x", "This is not in the right format."),
            ("pages", "91", "Choose from the options offered."),
            ("price", "0.49", "Must be at least 0.5."),
            ("price", "99.01", "Must be at most 99."),
            ("published_on", "2031-01-01", "Must be at most 2030-12-31."),
            ("notes", "Hey!", "No shouting."),
            ("editor_id", "1", "Nobody edits their own book."),
        ] {
            let page = app.fill_form("/book/1/edit", &[(field, typed)]).await.expect(422);
            assert_eq!((page.error(field).as_str(), page.form().value(field)), (message, typed));
        }
        let whole =
            app.post_record("/book/1", &[("price", "60"), ("in_print", "0")]).await.expect(422);
        assert_eq!(whole.texts("[data-error]").len(), 1);
        assert_eq!(app.db.rows("SELECT * FROM book ORDER BY id").await, before);

        app.fill_form(
            "/book/1/edit",
            &[("price", "99"), ("published_on", "2030-12-31"), ("pages", "500")],
        )
        .await
        .expect(303);
        assert_eq!(
            app.open("/book/1/edit").await.texts("[data-field=pages] option"),
            ["Not set", "90", "320", "500"]
        );
    }
}

#[tokio::test]
async fn a_rule_applies_only_to_new_records_and_changed_fields() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        app.fill_form("/book/3/edit", &[("title", "No ISBN")]).await.expect(303);
        let page = app
            .post_record("/book", &[("title", "N"), ("author_id", "1"), ("pages", "x")])
            .await
            .expect(422);
        assert_eq!(
            page.attributes("[data-field]:has([data-error])", "data-field"),
            ["title", "isbn", "pages"]
        );
    }
}

#[tokio::test]
async fn not_null_text_can_be_made_optional() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        app.fill_form("/author/1/edit", &[("last_name", "")]).await.expect(303);
        app.fill_form("/author/new", &[("first_name", "Solo")]).await.expect(303);
        assert_eq!(app.db.row("SELECT count(*) FROM author WHERE last_name = ''").await, "2");
    }
}

#[tokio::test]
async fn uniqueness_needs_no_index() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        assert_eq!(
            app.post_record("/author/2", &[("first_name", "Zora")]).await.error("first_name"),
            "This is already taken."
        );
        let taken = "This is already taken for the same City.";
        assert_eq!(
            app.post_record("/member", &[("name", "Member 00"), ("city", "Leeds")])
                .await
                .error("name"),
            taken
        );
        app.post_record("/member/6", &[("name", "Member 00")]).await.expect(303);
        assert_eq!(
            app.post_record("/member/6", &[("city", "Leeds")]).await.expect(422).error("name"),
            taken
        );
    }
}

#[tokio::test]
async fn a_race_for_a_value_that_no_index_guards_has_one_winner() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        app.db.execute("DELETE FROM loan; DELETE FROM member").await;
        let responses = join_all(
            (0..6).map(|_| app.post_record("/member", &[("name", "Race"), ("city", "Cork")])),
        )
        .await;
        let mut statuses: Vec<_> = responses.iter().map(|page| page.status).collect();
        statuses.sort_unstable();
        assert_eq!(statuses, [303, 422, 422, 422, 422, 422]);
    }
}

#[tokio::test]
async fn one_of_compares_numbers_by_value() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, "CREATE TABLE fee (id {id}, rate decimal(5, 2))").await;
        let settings = "scaffolds.fee.columns.rate = { one_of = [1.5, 2], form_ui = 'number' }";
        let app = TestApp::with_settings(db, settings).await;
        for (rate, status) in [("1.50", 303), ("2.00", 303), ("1.55", 422)] {
            app.post_record("/fee", &[("rate", rate)]).await.expect(status);
        }
    }
}

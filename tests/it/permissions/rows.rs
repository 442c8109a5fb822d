//! Rows outside a role's scope, and records that it may not change.

use crate::support::{Engine, TestApp};

const SETTINGS: &str = r#"
    [defaults.access]
    rep.can = ["read", "create", "update", "delete"]

    [scaffolds.book]
    search.add = ["editor_id.last_name", "review.body"]
    access.rep.where = "author_id = :user.author OR id = 1"
    access.rep.only_if.delete = { check = "author_id == user.author", message = "Only your own books." }
    access.other = { can = ["read"], where = "author_id = :user.missing" }

    [scaffolds.author.access]
    rep.where = "id <> 2"

    [scaffolds.review.access]
    rep = { can = ["read"], where = "body <> 'Agreed'" }

    [scaffolds.member.access]
    rep.can = []"#;

#[tokio::test]
async fn a_row_out_of_scope_is_missing_from_labels_counts_pickers_and_searches() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let rep = app.as_role("rep");
        let books = rep.open("/book?sort=editor_id").await;
        assert_eq!((books.total(), books.body.contains("Marsh")), (2, false));
        assert_eq!(rep.open("/author/1").await.value("book_author_id"), "Tides");
        assert_eq!(rep.open("/book/1").await.value("review"), "Gripping");
        assert_eq!(
            rep.open("/book/-/options/author_id").await.texts("[role=option]"),
            ["Mina Stone", "Zora Quill"]
        );
        assert!(!rep.open("/book/1/edit").await.body.contains("Marsh"));
        for term in ["marsh", "agreed"] {
            let url = format!("/book?q={term}");
            assert_eq!((app.open(&url).await.total(), rep.open(&url).await.total()), (1, 0));
        }
        assert!(!rep.open("/loan/1/edit").await.body.contains("Member 77"));
        assert!(!rep.open("/loan/-/options/member_id").await.has("[role=option]"));
    }
}

#[tokio::test]
async fn a_rule_on_an_attribute_that_the_user_lacks_matches_nothing() {
    for engine in Engine::each() {
        assert_eq!(
            TestApp::library_with_settings(engine, SETTINGS)
                .await
                .as_role("other")
                .open("/book")
                .await
                .total(),
            0
        );
    }
}

#[tokio::test]
async fn a_write_cannot_leave_the_scope_or_point_outside_it() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let rep = app.as_role("rep");
        let before = app.db.rows("SELECT * FROM book ORDER BY id").await;
        rep.post_record("/book/2", &[("author_id", "1")]).await.expect(422);
        rep.post_record("/book", &[("title", "Theirs"), ("author_id", "1")]).await.expect(422);
        for (url, column, value) in [
            ("/book/2", "editor_id", "2"),
            ("/loan/1", "book_id", "3"),
            ("/loan/1", "member_id", "1"),
        ] {
            assert_eq!(
                rep.post_record(url, &[(column, value)]).await.error(column),
                "Choose a record that exists."
            );
        }
        assert_eq!(app.db.rows("SELECT * FROM book ORDER BY id").await, before);
        // A foreign key that already pointed outside the scope does not block other edits.
        rep.fill_form("/book/1/edit", &[("pages", "5")]).await.expect(303);
    }
}

#[tokio::test]
async fn denied_links_are_hidden_or_say_why() {
    let app = TestApp::library_with_settings(Engine::Sqlite, SETTINGS).await;
    let rep = app.as_role("rep");
    assert!(
        !rep.open("/").await.has("a[href='/member']")
            && !rep.open("/review").await.has("[data-action=new]")
    );
    for url in ["/book", "/book/1", "/book/1/row"] {
        assert_eq!(
            rep.open(url).await.attributes("[aria-disabled]:not([href])", "title"),
            ["Only your own books."]
        );
    }
    assert_eq!(
        rep.post("/book/1/delete", &[]).await.expect(403).text("[data-error]"),
        "Only your own books."
    );
    let denied = rep.open("/review/1/row").await.attributes("[aria-disabled]", "title");
    assert_eq!(denied, ["You do not have permission to do that."; 2]);
}

#[tokio::test]
async fn a_delete_warns_of_rows_out_of_scope_without_naming_or_counting_them() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        app.db.execute("UPDATE book SET author_id = 2 WHERE id = 1").await;
        let rep = app.as_role("rep");
        let cascaded = rep.open("/book/1/delete").await.texts("[data-fate=deleted] li");
        assert_eq!(
            cascaded[1..],
            ["Reviews 2 Gripping, Same here", "Records that you cannot see."]
        );
        assert_eq!(
            rep.post("/author/1/delete", &[]).await.expect(409).texts("[data-fate] li"),
            ["Records that you cannot see."]
        );
    }
}

#[tokio::test]
async fn a_default_rule_and_a_scaffolds_own_both_hold() {
    let settings =
        "defaults = { hidden = true, access.rep = { can = ['read'], where = 'id > 1 -- note' } }
        scaffolds.book = { hidden = false, access.rep.where = 'id = 1 OR id = 2' }";
    assert_eq!(
        TestApp::library_with_settings(Engine::Sqlite, settings)
            .await
            .as_role("rep")
            .open("/book")
            .await
            .record_keys(),
        ["2"]
    );
}

#[tokio::test]
async fn a_record_rule_in_the_defaults_holds_beside_the_scaffolds_own() {
    let settings = r#"
        defaults.only_if.update = "false"
        scaffolds.tag.only_if.update = "id == 1""#;
    let app = TestApp::library_with_settings(Engine::Sqlite, settings).await;
    app.post_record("/tag/1", &[("name", "x")]).await.expect(403);
}

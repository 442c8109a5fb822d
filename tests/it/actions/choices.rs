//! Choosing the record that a foreign key refers to.

use crate::support::{Engine, TestApp};

#[tokio::test]
async fn a_few_choices_are_a_select_by_label() {
    for engine in Engine::each() {
        let form = TestApp::library(engine).await.open("/book/1/edit").await;
        assert_eq!(
            form.texts("[data-field=author_id] option"),
            ["Abel Marsh", "Mina Stone", "Zora Quill"]
        );
        assert_eq!(form.text("[data-field=editor_id] option"), "Not set");
        assert!(!form.has("[data-picker]"));
    }
}

#[tokio::test]
async fn past_50_choices_a_picker_searches_the_server() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let form = app.open("/loan/1/edit").await;
        assert_eq!(form.texts("[data-picker] option"), ["Not set", "Member 77"]);

        let found = app.htmx().open("/loan/-/options/member_id?q=MEMBER+07").await;
        assert_eq!(found.texts("[role=option]"), ["Member 07"]);
        assert_eq!(found.attributes("[role=option]", "data-value"), ["8"]);
        let all = app.htmx().open("/loan/-/options/member_id").await;
        assert_eq!(all.all("[role=option]").len(), 50);
        assert!(all.body.contains("There are more"));

        app.db.execute("DELETE FROM member WHERE id < 50").await;
        assert!(app.open("/loan/1/edit").await.has("[data-picker]"));
        app.db.execute("DELETE FROM member WHERE id = 50").await;
        assert!(!app.open("/loan/1/edit").await.has("[data-picker]"));
    }
}

#[tokio::test]
async fn without_javascript_the_find_button_redraws_the_form_and_saves_nothing() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let page = app.open("/loan/1/edit").await;
        let mut form = page.form().set("book_id", "1").set_param("search[member_id]", &["07"]);
        form.action = page.attributes("[data-picker] button", "formaction").remove(0);

        let found = app.submit(&form).await.expect(200);
        assert_eq!(found.texts("[data-picker] option"), ["Not set", "Member 77", "Member 07"]);
        assert_eq!(app.db.row("SELECT book_id, member_id FROM loan").await, "2|78");
        app.submit(&found.form().set("member_id", "8")).await.expect(303);
        assert_eq!(app.db.row("SELECT book_id, member_id FROM loan").await, "1|8");
    }
}

#[tokio::test]
async fn composite_foreign_keys_can_share_a_column() {
    let sql = "
        CREATE TABLE room (site int, n int, name text, PRIMARY KEY (site, n));
        CREATE TABLE crew (site int, n int, name text, PRIMARY KEY (site, n));
        CREATE TABLE job (id {id}, site int, room_n int, crew_n int,
            FOREIGN KEY (site, room_n) REFERENCES room (site, n), FOREIGN KEY (site, crew_n) REFERENCES crew (site, n));
        INSERT INTO room VALUES (1, 1, 'Attic'), (2, 1, 'Vault');
        INSERT INTO crew VALUES (1, 5, 'Day'), (2, 6, 'Night')";
    for engine in Engine::each() {
        let app = TestApp::new(engine, sql).await;
        let mixed =
            app.fill_form("/job/new", &[("room", "1,1"), ("crew", "2,6")]).await.expect(422);
        assert_eq!(mixed.error("crew"), "This does not go with the choice for Room.");

        app.fill_form("/job/new", &[("room", "1,1"), ("crew", "1,5")]).await.expect(303);
        let moved = app.fill_form("/job/1/edit", &[("room", "2,1")]).await.expect(422);
        assert_eq!(moved.error("crew"), "Choose a record that exists.");

        app.fill_form("/job/1/edit", &[("room", "")]).await.expect(303);
        assert_eq!(app.db.row("SELECT site, room_n, crew_n FROM job").await, "1|NULL|5");
        app.post_record("/job/1", &[("room_n", "1")]).await.expect(303);
        assert_eq!(app.open("/job/1").await.value("room"), "Attic");
    }
}

#[tokio::test]
async fn a_composite_key_does_not_change_a_field_that_was_left_alone() {
    let sql = "CREATE TABLE org (id int PRIMARY KEY); CREATE TABLE plan (org_id int, n int, PRIMARY KEY (org_id, n));
        CREATE TABLE task (id int PRIMARY KEY, org_id int, n int,
            FOREIGN KEY (org_id) REFERENCES org (id), FOREIGN KEY (org_id, n) REFERENCES plan (org_id, n));
        INSERT INTO org VALUES (1), (2); INSERT INTO plan VALUES (1, 1), (2, 1); INSERT INTO task VALUES (1, 2, 1)";
    for engine in Engine::each() {
        let app = TestApp::new(engine, sql).await;
        assert!(
            app.fill_form("/task/1/edit", &[("plan", "1,1")])
                .await
                .expect(422)
                .error("plan")
                .ends_with("for Org.")
        );
        app.fill_form("/task/1/edit", &[("org_id", "1"), ("plan", "1,1")]).await.expect(303);
    }
}

#[tokio::test]
async fn choices_with_the_same_label_also_show_their_keys() {
    let app = TestApp::library(Engine::Sqlite).await;
    app.db.execute("UPDATE member SET name = 'Sam' WHERE id IN (3, 9)").await;
    assert_eq!(
        app.open("/loan/-/options/member_id?q=sam").await.texts("[role=option]"),
        ["Sam (3)", "Sam (9)"]
    );
}

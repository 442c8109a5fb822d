//! The schema changes while Putlog runs.

use crate::support::{DedicatedServer, Engine, TestApp, TestDatabase, wait_until};

const STAFF: &str = "
    CREATE TABLE staff (id {id}, name varchar(20), city varchar(20), pay int, team int);
    CREATE TABLE audit (id {id}, line varchar(20));
    CREATE TABLE note (id {id}, body varchar(20), team int, stars int);
    INSERT INTO staff (name, city, pay, team) VALUES ('Ada', 'Leeds', 70707, 1), ('Bo', 'Cork', 80808, 2);
    INSERT INTO audit (line) VALUES ('private');
    INSERT INTO note (body, team) VALUES ('ours', 1), ('theirs', 2)";

const SETTINGS: &str = r#"
    menu = [{ label = "People", scaffolds = ["staff", "note"] }]
    defaults.access.clerk.can = ["read"]
    scaffolds.audit.hidden = true
    [scaffolds.staff]
    list = { columns = ["name", "city", "pay"], sort = "city" }
    record_label = "{{ name }} of {{ city }}"
    scopes.local = "city = 'Leeds'"
    columns.city.label = "Town"
    action_links.move = { type = "member", set = { city = "Hull", team = 3 } }
    access.clerk.hide = ["pay"]
    [scaffolds.note]
    where = "team = 1"
    validate = ["stars != 0"]"#;

/// Waits until the home page warns of a stale setting in these words.
async fn wait_for_warning(app: &TestApp, words: &str) {
    wait_until(async || app.open("/").await.texts("[data-misfits]").concat().contains(words)).await;
}

#[tokio::test]
async fn a_schema_change_is_picked_up_and_stale_settings_fail_closed() {
    for engine in DedicatedServer::engines() {
        let server = DedicatedServer::new(engine).await;
        let app = TestApp::with_settings(server.database(STAFF).await, SETTINGS).await;
        assert_new_tables_and_columns_are_served(&app).await;
        assert_display_settings_of_a_dropped_column_are_skipped(&app).await;
        assert_broken_rules_deny_access(&app).await;
    }
}

async fn assert_new_tables_and_columns_are_served(app: &TestApp) {
    app.db.execute("CREATE TABLE desk (id {id}, floor int); ALTER TABLE staff ADD age int").await;
    wait_until(async || app.open("/staff/1/edit").await.field_names().contains(&"age".into()))
        .await;
    wait_until(async || app.get("/desk").await.status == 200).await;
    app.post_record("/desk", &[("floor", "3")]).await.expect(303);
    assert!(!app.open("/desk").await.has("[data-misfits]"));
    app.db.execute("DROP TABLE desk").await;
    app.get("/desk").await.expect(404);
}

async fn assert_display_settings_of_a_dropped_column_are_skipped(app: &TestApp) {
    app.db.execute("ALTER TABLE staff DROP COLUMN city").await;
    let list = app.open("/staff").await;
    assert_eq!(list.column_names(), ["name", "pay"]);
    assert!(!list.has("[data-action=move], [data-scope=local]"));
    let warning = list.text("[data-misfits]");
    assert!(
        warning.contains("settings:6: there is no column `city`")
            && warning.contains("It is left out."),
        "{warning}"
    );
    app.fill_form("/staff/1/edit", &[("name", "Ida")]).await.expect(303);
    let clerks_list = app.as_role("clerk").open("/staff").await;
    assert!(clerks_list.column_names() == ["name"] && !clerks_list.has("[data-misfits]"));

    app.db.execute("ALTER TABLE staff ADD city varchar(20)").await;
    wait_until(async || !app.open("/staff").await.has("[data-misfits]")).await;
    assert_eq!(app.open("/staff").await.text("th[data-column=city]"), "Town");
}

async fn assert_broken_rules_deny_access(app: &TestApp) {
    app.db.execute("ALTER TABLE staff RENAME COLUMN pay TO salary").await;
    wait_for_warning(app, "The role clerk cannot open staff").await;
    app.as_role("clerk").get("/staff/1").await.expect(403);
    assert!(!app.open("/staff/1/edit").await.body.contains("70707"));

    app.db.execute("ALTER TABLE note DROP COLUMN stars").await;
    wait_for_warning(app, "note cannot be changed").await;
    assert_eq!(app.open("/note").await.record_keys(), ["1"]);
    app.post_record("/note/1", &[("body", "lost")]).await.expect(403);

    app.db.execute("ALTER TABLE note RENAME COLUMN team TO squad").await;
    wait_for_warning(app, "note is not served").await;
    app.get("/note").await.expect(404);

    app.db.execute("ALTER TABLE audit RENAME TO trail").await;
    wait_for_warning(app, "The new table trail is not served").await;
    app.get("/trail").await.expect(404);
}

#[tokio::test]
async fn a_new_table_that_a_default_does_not_fit_is_not_served_but_others_are() {
    for default in ["defaults.where = 'team = 1'", "defaults.list.default_query = 'f[team][eq]=1'"]
    {
        let server = DedicatedServer::new(Engine::Sqlite).await;
        let db = server.database(&format!("{STAFF}; DROP TABLE audit")).await;
        let app = TestApp::with_settings(db, default).await;
        app.db.execute("CREATE TABLE plan (id {id}); CREATE TABLE desk (id {id}, team int)").await;
        wait_for_warning(&app, "plan is not served").await;
        wait_until(async || app.get("/desk").await.status == 200).await;
        app.get("/plan").await.expect(404);
        assert_eq!(app.open("/staff").await.record_keys(), ["1"]);
    }
}

#[tokio::test]
async fn renaming_a_protected_column_or_table_does_not_expose_it() {
    let server = DedicatedServer::new(Engine::Sqlite).await;
    let rename = "ALTER TABLE staff RENAME COLUMN pay TO old_pay";
    let masked = "staff.old_pay is masked";
    for (settings, change, warning) in [
        ("defaults.columns.pay.secret = true", rename, masked),
        (
            "defaults.columns.pay.secret = true\ndefaults.list.sort = 'city'",
            &format!("{rename}; ALTER TABLE staff DROP city"),
            masked,
        ),
        (
            "scaffolds.staff.columns.pay.secret = true",
            &format!("{rename}; ALTER TABLE staff ADD pay int"),
            masked,
        ),
        ("scaffolds.staff = { list.exclude = ['pay'], show.exclude = ['pay'] }", rename, masked),
        (
            "scaffolds.staff.columns.pay.list_value = 'team'",
            "ALTER TABLE staff DROP team",
            "staff is not served",
        ),
        (
            "scaffolds.staff.hidden = true",
            "ALTER TABLE staff RENAME TO old; CREATE TABLE staff (id int)",
            "old is not served",
        ),
    ] {
        let app = TestApp::with_settings(server.database(STAFF).await, settings).await;
        app.db.execute(change).await;
        wait_for_warning(&app, warning).await;
        for url in ["/staff", "/staff/1", "/old"] {
            assert!(!app.get(url).await.body.contains("70707"), "{settings}: {url}");
        }
        assert_eq!(app.open("/note").await.total(), 2);
    }
}

#[tokio::test]
async fn a_scaffold_that_has_lost_a_rule_is_read_only_while_nested_too() {
    let server = DedicatedServer::new(Engine::Sqlite).await;
    let schema = format!(
        "{STAFF}; ALTER TABLE note ADD staff_id int REFERENCES staff; UPDATE note SET staff_id = 1"
    );
    let settings = "scaffolds.note = { validate = ['stars != 0'], nested.actions = ['update'] }";
    let app = TestApp::with_settings(server.database(&schema).await, settings).await;
    app.open("/staff/1/nested/note/1/edit").await;
    app.db.execute("ALTER TABLE note DROP COLUMN stars").await;
    wait_for_warning(&app, "note cannot be changed").await;
    app.post_record("/staff/1/nested/note/1", &[("body", "lost")]).await.expect(403);
}

#[tokio::test]
async fn a_default_link_that_has_lost_its_scaffolds_condition_is_left_out() {
    let server = DedicatedServer::new(Engine::Sqlite).await;
    let settings = "defaults.action_links.wipe.sql = 'DELETE FROM audit'
        scaffolds.note.action_links.wipe.hide_if = 'team == 1'";
    let app = TestApp::with_settings(server.database(STAFF).await, settings).await;
    app.db.execute("ALTER TABLE note DROP COLUMN team").await;
    wait_for_warning(&app, "It is left out.").await;
    app.post("/note/1/actions/wipe", &[]).await;
    assert_eq!(app.db.rows("SELECT line FROM audit").await, ["private"]);
}

#[tokio::test]
async fn an_open_form_still_saves_after_an_unchanged_column_is_dropped() {
    for engine in Engine::each() {
        let app = TestApp::with_settings(TestDatabase::new(engine, STAFF).await, "").await;
        let page = app.open("/staff/1/edit").await;
        app.db.execute("ALTER TABLE staff DROP COLUMN city").await;
        wait_until(async || {
            !app.open("/staff/1/edit").await.field_names().contains(&"city".into())
        })
        .await;

        for city in ["Hull", ""] {
            let refusal = app.submit(&page.form().set("name", "Eve").set("city", city)).await;
            assert!(refusal.status == 400 && refusal.body.contains("has gone since"));
        }
        app.submit(&page.form().set("name", "Ida")).await.expect(303);
        assert_eq!(app.db.row("SELECT name FROM staff WHERE id = 1").await, "Ida");
    }
}

#[tokio::test]
async fn a_join_table_that_has_lost_the_default_scope_links_nothing() {
    let sql = "CREATE TABLE post (id {id}, team int);
        CREATE TABLE topic (id {id}, team int);
        CREATE TABLE filing (id {id}, post_id int, topic_id int, team int);
        INSERT INTO post (team) VALUES (1);
        INSERT INTO topic (team) VALUES (1), (1);
        INSERT INTO filing (post_id, topic_id, team) VALUES (1, 1, 1), (1, 2, 2)";
    let settings = "defaults.where = 'team = 1'
        [scaffolds.post.associations.topics]
        many_to_many = 'topic'
        join_table = 'filing'
        foreign_key = ['post_id']
        target_foreign_key = ['topic_id']";
    for engine in Engine::each() {
        let app = TestApp::with_settings(TestDatabase::new(engine, sql).await, settings).await;
        assert_eq!(app.open("/post/1/nested/topics").await.record_keys(), ["1"]);
        app.db.execute("ALTER TABLE filing DROP COLUMN team").await;
        wait_for_warning(&app, "filing is not served").await;
        assert!(app.open("/post/1/nested/topics").await.record_keys().is_empty());
    }
}

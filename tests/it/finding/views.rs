//! A user's choice of columns, and declared and saved views.

use putlog::{State, User};

use crate::support::{Client, Engine, LIBRARY, TestApp, TestDatabase, header_auth};

const SETTINGS: &str = r#"
    defaults.access.clerk.can = ["read"]
    [scaffolds.book]
    list = { columns = ["id", "title"], allowed_columns = ["price", "pages"] }
    access.clerk.hide = ["price"]
    views.long = { columns = ["title", "pages"], sort = "-pages", query = "f[pages][gt]=50" }
    views.private = { roles = ["editor"] }"#;

/// Serves `db` with the state in the same database, so that the state is tested on each engine.
async fn app_with_shared_state(db: TestDatabase, settings: &str) -> TestApp {
    let state = State::connect(&db.url).await.unwrap();
    TestApp::build(db, header_auth(), |builder| {
        builder.settings(settings.parse().unwrap()).state(state)
    })
    .await
}

async fn library_app(engine: Engine, settings: &str) -> TestApp {
    app_with_shared_state(TestDatabase::new(engine, LIBRARY).await, settings).await
}

/// Saves the query of the URL `list` as a view, and returns the view's URL.
async fn save_view(client: &Client, list: &str, label: &str, shared: &str) -> String {
    let (path, query) = list.split_once('?').unwrap();
    let saved = client
        .post(&format!("{path}/-/views?{query}"), &[("label", label), ("shared", shared)])
        .await;
    saved.expect(303).header("location").into()
}

/// Turns the URL that opens a view into the one that changes or deletes it.
fn view_edit_url(view: &str) -> String {
    view.replace("?view=", "/-/views/")
}

#[tokio::test]
async fn columns_and_sort_are_remembered_per_user_and_location_until_reset() {
    for engine in Engine::each() {
        let app = library_app(engine, SETTINGS).await;
        let form =
            app.open("/book/-/columns").await.form().set_param("column", &["title", "price"]);
        let moved = app.submit(&form.set_param("do", &["up 2"])).await.expect(200).form();
        let chosen =
            moved.set_param("by", &["author_id", "id"]).set_param("direction", &["descending"; 2]);
        for _ in 0..2 {
            app.submit(&chosen).await.expect(303);
        }
        let page = app.open("/book").await;
        assert_eq!(
            (page.column_names().join(" "), page.record_keys().join(" ")),
            ("price title".into(), "3 1 2".into())
        );
        assert_eq!(
            app.htmx()
                .open(&page.attributes("tr", "data-url")[0])
                .await
                .attributes("td", "data-column"),
            ["price", "title"]
        );

        assert_eq!(
            app.with_header("x-name", "bob").open("/book").await.column_names(),
            ["id", "title"]
        );
        assert_eq!(app.as_role("clerk").open("/book").await.column_names(), ["title"]);
        assert_eq!(app.open("/tag/1/nested/book").await.column_names(), ["id", "title"]);
        app.get("/book?columns=notes").await.expect(400);
        app.submit(&chosen.clone().set_param("column", &[])).await.expect(422);

        app.submit(&chosen.set_param("do", &["reset"])).await.expect(303);
        assert_eq!(app.open("/book").await.column_names(), ["id", "title"]);
    }
}

#[tokio::test]
async fn columns_can_be_remembered_for_the_scaffold_wherever_it_is() {
    let app = library_app(Engine::Sqlite, "defaults.list.remember = 'scaffold'").await;
    app.post("/book/-/columns", &[("column", "book_id"), ("column", "isbn")]).await.expect(303);
    assert_eq!(app.open("/tag/1/nested/book").await.column_names(), ["isbn"]);
}

#[tokio::test]
async fn a_declared_view_can_be_filtered_further_or_have_a_filter_removed() {
    let app = library_app(Engine::Sqlite, SETTINGS).await;
    let page = app.open("/book?view=long&f[id][gt]=1").await;
    assert_eq!(
        (page.column_names().join(" "), page.record_keys().join(" ")),
        ("title pages".into(), "2".into())
    );
    assert_eq!(
        page.attributes("[data-chip] a", "href"),
        ["/book?f%5Bid%5D%5Bgt%5D=1&columns=title%2Cpages&sort=-pages", "/book?view=long"]
    );
    assert_eq!(app.as_role("clerk").open("/book").await.texts("[data-view]"), ["Default", "Long"]);
    app.as_role("clerk").get("/book?view=private").await.expect(400);
    app.post("/book/-/views/long", &[("do", "delete")]).await.expect(403);

    for (kind, current) in [
        ("links", "a[aria-current]"),
        ("radios", "[type=radio][checked]"),
        ("select", "option[selected]"),
    ] {
        let app = library_app(
            Engine::Sqlite,
            &format!("defaults.list.view_selector = '{kind}'\n{SETTINGS}"),
        )
        .await;
        assert_eq!(app.open("/book?view=long").await.attributes(current, "data-view"), ["long"]);
    }
}

#[tokio::test]
async fn only_its_owner_or_an_admin_can_change_a_saved_view() {
    for engine in Engine::each() {
        let app = library_app(engine, SETTINGS).await;
        let [bob, eve] =
            ["bob", "eve"].map(|name| app.as_role("clerk").with_header("x-name", name));
        let mine = save_view(&bob, "/book?q=rye", "Mine", "").await;
        let ours = save_view(&bob, "/book?sort=-id&page=2", "<b>Ours", "1").await;
        assert_eq!(bob.open(&mine).await.record_keys(), ["2"]);
        assert_eq!(eve.open(&ours).await.texts("[data-view]"), ["Default", "Long", "<b>Ours"]);
        eve.get(&mine).await.expect(400);
        eve.post(&view_edit_url(&mine), &[("label", "x")]).await.expect(404);
        eve.post(&view_edit_url(&ours), &[("do", "delete")]).await.expect(403);
        for label in ["long", " ", &"x".repeat(81), "a\0"] {
            bob.post("/book/-/views", &[("label", label)]).await.expect(422);
        }

        bob.post(&format!("{}?q=tides", view_edit_url(&mine)), &[("label", "Renamed")])
            .await
            .expect(303);
        let page = bob.open(&mine).await;
        assert_eq!(
            (page.text("[data-view][aria-current]"), page.record_keys()),
            ("Renamed".into(), vec!["2".into()])
        );
        bob.post(
            &format!("{}?q=tides", view_edit_url(&mine)),
            &[("label", "Renamed"), ("do", "replace")],
        )
        .await
        .expect(303);
        assert_eq!(bob.open(&mine).await.record_keys(), ["1"]);
        app.post(&view_edit_url(&ours), &[("do", "delete")]).await.expect(303);
        bob.get(&ours).await.expect(400);
    }
}

#[tokio::test]
async fn a_view_drops_hidden_or_missing_columns_and_shows_a_notice() {
    for engine in Engine::each() {
        let app = library_app(
            engine,
            "scaffolds.book.access.clerk = { can = ['read'], hide = ['price'], where = 'id < 3' }",
        )
        .await;
        let view = save_view(
            &app,
            "/book?f[price][gt]=10&f[pages][gt]=1&columns=price,notes,title&sort=-price",
            "Dear",
            "1",
        )
        .await;
        let matching = view.replace("/book?view", "/review?f[book_id][view]");
        assert_eq!(app.open(&matching).await.record_keys(), ["1", "2"]);

        let page = app.as_role("clerk").with_header("x-name", "bob").open(&view).await;
        assert_eq!(
            (page.column_names().join(" "), page.record_keys().join(" ")),
            ("notes title".into(), "1 2".into())
        );
        assert!(page.has("[data-notice]") && !page.body.to_lowercase().contains("price"));

        app.db.execute("ALTER TABLE book DROP COLUMN price").await;
        let app = app_with_shared_state(app.db, "").await;
        assert!(app.open(&view).await.text("[data-notice]").contains("“price”"));
        app.get(&matching).await.expect(400);
    }
}

#[tokio::test]
async fn a_removed_users_views_do_not_pass_to_a_new_user_of_the_same_name() {
    let app = library_app(Engine::Sqlite, SETTINGS).await;
    let state = State::connect(&app.db.url).await.unwrap();
    let ada = app.as_role("clerk");
    state.add_user(&User::new("ada", "clerk"), "correct horse").await.unwrap();
    let private = save_view(&ada, "/book?q=a", "Private one", "").await;
    let shared = save_view(&ada, "/book?q=a", "Shared", "1").await;
    state.remove_user("ada").await.unwrap();
    ada.get(&private).await.expect(400);
    ada.post(&view_edit_url(&shared), &[("do", "delete")]).await.expect(403);
}

#[tokio::test]
async fn a_view_that_drops_one_filter_keeps_its_range_filter() {
    let app =
        library_app(Engine::Sqlite, &format!("{SETTINGS}\nfilters.pages.operator = 'between'"))
            .await;
    let view =
        save_view(&app, "/book?filter[pages]=1&filter[pages]=100&f[price][gt]=1", "Short", "1")
            .await;
    assert_eq!(app.as_role("clerk").open(&view).await.record_keys(), ["2"]);
}

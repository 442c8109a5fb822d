//! Putlog mounted in a host application, including the programs in `examples/`.

use std::collections::BTreeSet;

use axum::Router;
use putlog::{Auth, HostAuth, Putlog, State, User};
use sqlx::SqlitePool;

use crate::support::{Client, Engine, LIBRARY, TestDatabase, memory_state};

#[allow(dead_code, reason = "the example's `main` is not run")]
#[path = "../../examples/mounted.rs"]
mod mounted;

#[tokio::test]
async fn the_example_serves_putlog_behind_its_own_login() {
    let client = Client::new(mounted::app("open sesame").await.unwrap());
    assert_eq!(
        client.get("/admin/plants").await.header("location"),
        "/login?next=%2Fadmin%2Fplants"
    );
    client.post("/login", &[("password", "wrong")]).await.expect(401);
    client.post("/login", &[("password", "open sesame")]).await.expect(303);

    let created = client.fill_form("/admin/plants/new", &[("name", "Fern")]).await;
    assert_eq!(created.header("location"), "/admin/plants/3");
    assert_eq!(client.open("/").await.body, "3 plants in stock. Manage them at /admin");

    let logout = client.open("/admin").await.attributes(".pl-account form", "action").remove(0);
    client.post(&logout, &[]).await.expect(303);
    client.get("/admin").await.expect(303);
}

#[tokio::test]
async fn every_link_and_cookie_stays_under_the_mount_path() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let state = State::connect(&db.url).await.unwrap();
    state.add_user(&User::new("ada", "admin"), "correct horse").await.unwrap();
    let putlog =
        Putlog::builder(db.connect().await).auth(Auth::login()).state(state).build().await.unwrap();
    let client = Client::new(Router::new().nest("/teams/{team}/admin", putlog.router()));

    let base = "/teams/7/admin";
    let login = client
        .follow_redirect(client.get(base).await)
        .await
        .form()
        .set_param("next", &["/teams/7/administrator"]);
    let entered = client
        .submit(&login.set_param("username", &["ada"]).set_param("password", &["correct horse"]))
        .await;
    assert_eq!(entered.header("location"), base);
    assert!(entered.header("set-cookie").ends_with("Path=/teams/7/admin"));

    for path in ["", "/member", "/book/1", "/loan/1/edit", "/book/1/delete"] {
        let page = client.open(&format!("{base}{path}")).await;
        for name in ["href", "src", "action", "formaction", "hx-get", "hx-post"] {
            let urls = page.attributes("*", name);
            assert!(
                urls.iter().all(|url| url.starts_with(base) || url.starts_with('#')),
                "{urls:?}"
            );
        }
        client.open(&page.attributes("script", "src")[0]).await;
    }
}

#[tokio::test]
async fn a_form_posted_after_the_hosts_login_ended_is_kept() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let auth = HostAuth::new(async |request| {
        request.headers.get("x-user").map(|_| User::new("ada", "admin"))
    });
    let pool = SqlitePool::connect(&db.url).await.unwrap();
    let builder = Putlog::builder(pool).auth(auth).state(memory_state().await);
    let client = Client::new(builder.build().await.unwrap().router());

    client.get("/tag").await.expect(401);
    let refused = client.post_record("/tag/1", &[("name", "typed")]).await.expect(401);
    client.with_header("x-user", "ada").submit(&refused.form()).await.expect(303);
    assert_eq!(db.row("SELECT name FROM tag WHERE id = 1").await, "typed");
}

#[allow(dead_code, reason = "the example's `main` is not run")]
#[path = "../../examples/refined/main.rs"]
mod refined;

#[tokio::test]
async fn the_refined_example_runs_its_hooks_and_overrides() {
    let client = Client::new(refined::app().await.unwrap());
    let plants = client.open("/plants").await;
    assert_eq!(plants.column("worth"), ["122.50", "0.00"]);
    assert_eq!(plants.attributes("tr.sold-out", "data-record"), ["2"]);
    assert!(client.open(&plants.href("link[href$='shop.css']")).await.body.contains(".sold-out"));

    assert_eq!(client.open("/orders/new").await.text("[data-action=save]"), "Place the order");
    let order = |quantity| [("plant_id", "1"), ("quantity", quantity)];
    assert_eq!(
        client.post_record("/orders", &order("6")).await.expect(422).error("quantity"),
        "Only 5 are left."
    );
    assert_eq!(
        client
            .follow_redirect(client.post_record("/orders", &order("2")).await)
            .await
            .value("taken_by"),
        "admin"
    );
    assert_eq!(client.open("/plants/1").await.value("stock"), "3");
    client.post("/orders/1/delete", &[]).await.expect(303);
    assert_eq!(client.open("/plants/1").await.value("stock"), "5");
}

#[allow(dead_code, reason = "the example's `main` is not run")]
#[path = "../../examples/embedded.rs"]
mod embedded;

#[tokio::test]
async fn the_embedded_example_keeps_its_two_widgets_apart() {
    let client = Client::new(embedded::app().await.unwrap());
    let new = client.open("/customers/1").await.href("#shipped [data-action=new]");
    client.fill_form(&new, &[("title", "Moss")]).await.expect(303);

    let page = client.open("/customers/1").await;
    assert_eq!(page.texts("#open td[data-column=title]"), ["Basil", "Window boxes"]);
    assert_eq!(page.texts("#shipped td[data-column=title]"), ["Moss", "Olive tree"]);
    let ids = page.attributes("[data-scaffold], [data-scaffold] *", "id");
    assert_eq!(ids.iter().collect::<BTreeSet<_>>().len(), ids.len());
}

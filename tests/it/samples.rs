//! Chinook and Northwind, which are not ours to ship. `PUTLOG_SAMPLES` names their folder.

use std::path::PathBuf;
use std::{env, fs};

use crate::support::{Engine, Scratch, TestApp, crawl};

fn sample(path: &str) -> Option<PathBuf> {
    Some(PathBuf::from(env::var_os("PUTLOG_SAMPLES")?).join(path))
}

async fn chinook(engine: Engine) -> Option<TestApp> {
    let path = sample(engine.pick([
        "chinook/chinook.sqlite",
        "chinook/postgres.sql",
        "chinook/mysql.sql",
    ]))?;
    Some(match engine {
        Engine::Sqlite => TestApp::on(Scratch::copy_of(&path).await).await,
        _ => TestApp::new(engine, &fs::read_to_string(path).unwrap()).await,
    })
}

/// PostgreSQL's copy has its names in snake case.
fn spell(engine: Engine, name: &str) -> String {
    if engine == Engine::Postgres { heck::AsSnakeCase(name).to_string() } else { name.into() }
}

#[tokio::test]
async fn chinook_is_crawled_unchanged() {
    for engine in Engine::each() {
        let Some(app) = chinook(engine).await else { return };
        let crawled = crawl(&app).await;
        assert_eq!((crawled.scaffolds, crawled.forms_saved), (11, 332));
    }
}

#[tokio::test]
async fn chinook_gives_its_known_answers() {
    for engine in Engine::each() {
        let Some(app) = chinook(engine).await else { return };
        let name = |name| spell(engine, name);
        let tracks =
            async |query: &str| app.open(&format!("/{}?{query}", name("Track"))).await.total();
        assert_eq!(
            [tracks("").await, tracks("q=love").await, tracks("q=%25").await],
            [3503, 174, 2]
        );
        assert_eq!(tracks(&format!("f[{}][null]=true", name("Composer"))).await, 977);

        for (owner, key, association, count) in [
            ("Album", 1, "Track", "10"),
            ("Playlist", 16, "Track", "15"),
            ("Artist", 90, "Album", "21"),
            ("Employee", 3, "Customer", "21"),
            ("Employee", 2, "Employee", "3"),
        ] {
            let page = app.open(&format!("/{}/{key}", name(owner))).await;
            assert_eq!(
                page.text(&format!("[data-association={}] .pl-count", name(association))),
                count
            );
        }
        let customers = app.open(&format!("/{}", name("Customer"))).await;
        assert_eq!(
            customers.text(&format!("th[data-column={}]", name("SupportRepId"))),
            "Support rep"
        );
        assert_eq!(customers.value(&name("SupportRepId")), "Jane Peacock");
        assert_eq!(
            app.open(&format!("/{}", name("InvoiceLine"))).await.text("h1"),
            "Invoice lines"
        );
    }
}

#[tokio::test]
async fn northwind_is_crawled_unchanged() {
    let Some(path) = sample("northwind/northwind.sqlite") else { return };
    let app = TestApp::on(Scratch::copy_of(&path).await).await;
    assert_eq!(crawl(&app).await.scaffolds, 30);
    assert_eq!(app.open("/Order~20Details/10248,11").await.value("ProductID"), "Queso Cabrales");
    assert_eq!(app.open("/Orders/10248").await.value("ShipVia"), "Federal Shipping");
}

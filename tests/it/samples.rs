//! Tests on the Chinook and Northwind sample databases. They are not in this repository, so
//! `PUTLOG_SAMPLES` names their folder.

use std::path::PathBuf;
use std::{env, fs};

use putlog::{HostAuth, User};

use crate::support::{Engine, TestApp, TestDatabase, crawl};

pub fn sample_path(path: &str) -> PathBuf {
    let folder = env::var_os("PUTLOG_SAMPLES").expect("this test needs PUTLOG_SAMPLES to be set");
    PathBuf::from(folder).join(path)
}

pub async fn chinook_app(engine: Engine) -> TestApp {
    let path = sample_path(engine.sqlite_postgres_mysql([
        "chinook/chinook.sqlite",
        "chinook/postgres.sql",
        "chinook/mysql.sql",
    ]));
    match engine {
        Engine::Sqlite => TestApp::from_database(TestDatabase::copy_of(&path).await).await,
        _ => TestApp::new(engine, &fs::read_to_string(path).unwrap()).await,
    }
}

/// Returns a Chinook table's or column's name on this engine. PostgreSQL's copy uses snake case.
pub fn chinook_name(engine: Engine, name: &str) -> String {
    if engine == Engine::Postgres { heck::AsSnakeCase(name).to_string() } else { name.into() }
}

#[tokio::test]
#[ignore = "needs samples"]
async fn chinook_is_crawled_unchanged() {
    for engine in Engine::each() {
        let app = chinook_app(engine).await;
        let crawled = crawl(&app).await;
        assert_eq!((crawled.scaffolds, crawled.forms_saved), (11, 332));
    }
}

#[tokio::test]
#[ignore = "needs samples"]
async fn chinook_gives_its_known_answers() {
    for engine in Engine::each() {
        let app = chinook_app(engine).await;
        let name = |name| chinook_name(engine, name);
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
                page.text(&format!("div:has(> [data-column={}]) .pl-count", name(association))),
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
#[ignore = "needs samples"]
async fn northwind_is_crawled_unchanged() {
    let path = sample_path("northwind/northwind.sqlite");
    let app = TestApp::from_database(TestDatabase::copy_of(&path).await).await;
    assert_eq!(crawl(&app).await.scaffolds, 30);
    assert_eq!(app.open("/Order~20Details/10248,11").await.value("ProductID"), "Queso Cabrales");
    assert_eq!(app.open("/Orders/10248").await.value("ShipVia"), "Federal Shipping");
}

#[tokio::test]
#[ignore = "needs samples"]
async fn settings_refine_chinook() {
    let settings = r#"
        [defaults]
        list.per_page = 25

        [scaffolds.Invoice]
        label = "Sales"
        record_label = "Invoice {{ InvoiceId }}"
        list = { columns = ["InvoiceId", "CustomerId", "InvoiceDate", "Total", "InvoiceLine"], sort = "-InvoiceDate" }
        form = { columns = ["CustomerId", "InvoiceDate", "Total", "InvoiceLine"] }
        search = { columns = ["BillingCity", "CustomerId.LastName"] }
        scopes.large = "Total >= 10"
        columns.Total = { format = "currency", calculate = "sum" }

        [scaffolds.Customer.access.rep]
        can = ["read", "update"]
        where = "SupportRepId = :user.employee_id"
        hide = ["Email"]
        readonly = ["Company"]"#;
    for engine in Engine::each() {
        let TestApp { db, .. } = chinook_app(engine).await;
        let words = settings.split_inclusive(|c: char| !c.is_alphanumeric()).map(|word| {
            let (name, rest) =
                word.split_at(word.find(|c: char| !c.is_alphanumeric()).unwrap_or(word.len()));
            if name == "Sales" { word.into() } else { chinook_name(engine, name) + rest }
        });
        let settings = words.collect::<String>().parse().unwrap();
        let auth = HostAuth::new(async |request| {
            let role = if request.headers.contains_key("x-rep") { "rep" } else { "admin" };
            Some(User::new("jane", role).with("employee_id", 3))
        });
        let app = TestApp::build(db, auth, |builder| builder.settings(settings)).await;
        let invoices = format!("/{}", chinook_name(engine, "Invoice"));
        let customers = format!("/{}", chinook_name(engine, "Customer"));
        assert_eq!(app.open(&invoices).await.record_keys()[0], "412");
        let germany = format!("?f[{}][eq]=Germany", chinook_name(engine, "BillingCountry"));
        for (query, sum) in [("", "$2,328.60"), (&germany, "$156.48")] {
            assert_eq!(
                app.open(&format!("{invoices}{query}")).await.text("[data-calculation]"),
                sum
            );
        }
        assert_eq!(app.open(&format!("{invoices}?scope=large")).await.total(), 64);
        assert_eq!(app.open(&format!("{invoices}?q=tremblay")).await.total(), 7);
        app.fill_form(&format!("{invoices}/1/edit"), &[]).await.expect(303);

        let mine = app.with_header("x-rep", "1").open(&customers).await;
        assert_eq!((mine.total(), mine.body.contains('@')), (21, false));
    }
}

#[tokio::test]
#[ignore = "needs samples"]
async fn chinook_has_its_association_counts_in_cells_and_nested_lists() {
    for engine in Engine::each() {
        let TestApp { db, .. } = chinook_app(engine).await;
        let name = |name| chinook_name(engine, name);
        let artist = name("Artist");
        let album = name("Album");
        let track = name("Track");
        let through =
            format!("scaffolds.{artist}.associations.{track}.through = ['{album}', '{track}']");
        let app = TestApp::with_settings(db, &through).await;
        for (owner, key, association, count) in [
            ("Album", 1, "Track", 10),
            ("Playlist", 16, "Track", 15),
            ("Artist", 90, "Album", 21),
            ("Artist", 90, "Track", 213),
            ("Employee", 3, "Customer", 21),
            ("Employee", 2, "Employee", 3),
        ] {
            let row = app.htmx().open(&format!("/{}/{key}/row", name(owner))).await;
            let link = format!("[data-column={}] a", name(association));
            assert_eq!(row.text(&format!("{link} .pl-count")), count.to_string());
            assert_eq!(app.open(&row.href(&link)).await.total(), count);
        }
    }
}

//! What release 0.1 stored and accepted still opens. Where one of these fails, mend Putlog and
//! leave `tests/fixtures/0.1` as it is.

use std::fs;
use std::path::{Path, PathBuf};

use putlog::config::Settings;
use putlog::{Auth, State};
use serde_json::json;

use crate::support::{Client, Engine, TestApp, TestDatabase};

/// Tomo's API token in each engine's state database.
const TOKENS: [&str; 3] = [
    "putlog_409a9c10_f2429d0860c1ce1d5150bfcf6ed69bddd33baed77275efb7",
    "putlog_276b7f1e_a94728decba36a737633050b6be8c764e1735c5004a45a75",
    "putlog_310b49fd_ec55bb385b807a5acedb18b22255682a660b4b41359de126",
];

/// An embed of the plants of grower 2, without its signature. Each state database has its own key.
const EMBED: &str = "/-/embed/eyJjb25zdHJhaW50cyI6eyJncm93ZXJfaWQiOjJ9LCJzY2FmZm9sZCI6InBsYW50In0";
const SIGNATURES: [&str; 3] = [
    "Z6iXC42i1K19TThenCyNvqz8bv05Jvz7UBFFsznZX2E",
    "G128rIGLj0NXOBgs5P0_KXn4X31rDGLSWbT9l9Ki3-c",
    "ZSR4C0JeB3QauDQ5LbloHBH5aE0tWxncaUc-xw_fbYY",
];

fn frozen(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/0.1").join(name)
}

async fn load(engine: Engine, name: &str) -> TestDatabase {
    TestDatabase::new(engine, &fs::read_to_string(frozen(name)).unwrap()).await
}

async fn nursery(engine: Engine) -> TestApp {
    let dump =
        engine.sqlite_postgres_mysql(["state-sqlite.sql", "state-postgres.sql", "state-mysql.sql"]);
    let db = load(engine, dump).await;
    let state = State::connect(&db.url).await.unwrap();
    let mut settings = Settings::from_file(frozen("putlog.toml")).unwrap();
    settings.uploads.folder = Some(db.folder.path().join("files"));
    TestApp::build(db, Auth::login(), |builder| builder.state(state).settings(settings)).await
}

async fn logged_in(app: &TestApp, name: &str) -> Client {
    let client = app.new_session();
    client.log_in(name, &format!("{name}-made-this-up")).await.expect(303);
    client
}

/// Returns the rows of the tables that the history covers, without `updated_at`, which an undo
/// sets.
async fn stock(db: &TestDatabase) -> Vec<String> {
    let mut rows = db.rows("SELECT * FROM grower ORDER BY id").await;
    rows.extend(db.rows("SELECT * FROM batch ORDER BY id").await);
    let columns = "id, name, code, grower_id, status, price, stock, hardy, sown_on, notes";
    rows.extend(db.rows(&format!("SELECT {columns} FROM plant ORDER BY id")).await);
    rows
}

#[tokio::test]
async fn users_log_in_and_tokens_and_signed_embeds_hold() {
    for engine in Engine::each() {
        let app = nursery(engine).await;
        let ada = logged_in(&app, "ada").await;
        let tomo = logged_in(&app, "tomo").await;
        assert_eq!(ada.open("/plant").await.record_keys(), ["2", "1", "3", "5"]);
        assert_eq!(tomo.open("/plant").await.total(), 3);
        tomo.get("/trial").await.expect(403);

        let program = app.with_header(
            "authorization",
            &format!("Bearer {}", engine.sqlite_postgres_mysql(TOKENS)),
        );
        let fig = json!({"code": "FIG", "name": "Fig", "shout": "FIG", "stock": 8});
        let plants = program.open("/-/api/plant").await.json();
        assert_eq!(plants["total"], 3);
        assert_eq!(plants["records"][0], fig);
        assert_eq!(app.open("/-/api/plant").await.json()["total"], 2);

        let embed = ada.open(&format!("{EMBED}{}", engine.sqlite_postgres_mysql(SIGNATURES))).await;
        assert_eq!(embed.record_keys(), ["2", "3", "5"]);
    }
}

#[tokio::test]
async fn saved_views_and_columns_open() {
    for engine in Engine::each() {
        let app = nursery(engine).await;
        let ada = logged_in(&app, "ada").await;
        let tomo = logged_in(&app, "tomo").await;
        let hers = ada.open("/plant").await;
        let his = tomo.open("/plant").await;
        assert_eq!(his.column_names(), ["code", "name", "sown_on"]);
        assert_eq!(his.record_keys(), ["5", "3", "2"]);

        assert_eq!(hers.texts("a[data-view]")[1..], ["Dear", "On the stall"]);
        assert_eq!(his.texts("a[data-view]")[1..], ["Dear", "On the stall", "Running low"]);
        let views = his.attributes("a[data-view]", "href");
        assert_eq!(ada.open(&views[2]).await.record_keys(), ["3", "1"]);
        assert_eq!(tomo.open(&views[2]).await.record_keys(), ["3"]);
        let private = tomo.open(&views[3]).await;
        assert_eq!(private.column_names(), ["name", "stock"]);
        assert_eq!(private.record_keys(), ["2"]);
    }
}

#[tokio::test]
async fn the_history_shows_and_undoes_back_to_the_first_rows() {
    for engine in Engine::each() {
        let app = nursery(engine).await;
        let ada = logged_in(&app, "ada").await;
        let activity = ada.open("/-/activity").await;
        let fig = ada.open("/plant/2/history").await;
        let ways = ["undo", "form", "form", "form", "bulk", "form", "form"];
        assert_eq!(activity.attributes("[data-way]", "data-way"), ways);
        assert_eq!(
            fig.texts("[data-column=price] del, [data-column=price] ins"),
            ["18.25", "19.95"]
        );

        let sets = activity.attributes("[data-change-set]", "data-change-set");
        let undos: Vec<_> = sets.iter().map(|set| format!("/-/activity/{set}/undo")).collect();
        let undone = &undos[1];
        let delete = &undos[2];
        let earlier = &undos[3..];
        ada.post(undone, &[]).await.expect(409);

        ada.post(delete, &[]).await.expect(303);
        let batches = app.db.rows("SELECT id FROM batch WHERE plant_id = 4 ORDER BY id").await;
        assert_eq!(batches, ["2", "3"]);
        assert_eq!(ada.open("/batch/2/files/photo").await.bytes, b"\x00\xff\x10pot");

        for undo in earlier {
            ada.post(undo, &[]).await.expect(303);
        }
        let first = load(engine, "nursery.sql").await;
        assert_eq!(stock(&app.db).await, stock(&first).await);
    }
}

#[tokio::test]
async fn each_override_leaves_its_mark() {
    for engine in Engine::each() {
        let app = nursery(engine).await;
        let ada = logged_in(&app, "ada").await;
        let home = ada.open("/").await;
        assert_eq!(home.text("[data-own=motto]"), "Grown for ada, admin");
        assert_eq!(home.text("[data-own=hours]"), "Open from nine");
        assert_eq!(home.text("[data-own=message]"), "Cancel");
        assert_eq!(home.text("[data-own=place]"), "whole");
        assert_eq!(home.attributes("[data-own=head]", "content"), ["Nursery"]);
        ada.open(&home.attributes("[data-own=logo]", "src")[0]).await;

        let plants = ada.open("/plant").await;
        assert_eq!(plants.text("h1"), "All that grows");
        assert_eq!(plants.text("[data-own=stock]"), "8 pots");
        assert_eq!(plants.attributes(".own-row.own-scarce", "data-record"), ["2"]);
        assert!(ada.open("/batch").await.has(".own-row"));
        assert!(ada.open("/grower").await.has(".own-grower"));

        let form = ada.open(&plants.href("[data-own=edit]")).await;
        assert_eq!(form.text("h1"), "Tend a plant");
        assert_eq!(form.text("[data-own=label]"), "Common name, please");
        assert_eq!(form.text("[data-action=save]"), "Pot it");
        assert_eq!(form.text("[data-own=footer]"), "Plant");
        assert!(!form.has("footer [data-action=cancel]"));

        let grower = ada.open("/grower/2").await;
        assert_eq!(
            grower.attributes("[data-own=link]", "href"),
            ["/plant?scope=ready", "/grower/new", "/plant/1", "/grower/2/row", "/grower/2/delete"]
        );
        assert_eq!(
            ada.open(&grower.href("[data-own=embed] a")).await.record_keys(),
            ["2", "3", "5"]
        );
    }
}

#[tokio::test]
async fn the_settings_draw_each_scaffold_and_the_dashboard() {
    Settings::from_file(frozen("elsewhere.toml")).unwrap();
    for engine in Engine::each() {
        let app = nursery(engine).await;
        let ada = logged_in(&app, "ada").await;
        let menu = ada.open("/").await.attributes("[data-own=menu]", "href");
        assert_eq!(menu.len(), 8);
        for url in menu.iter().map(String::as_str).chain(["/for_sale"]) {
            let list = ada.open(url).await;
            for action in ["show", "edit", "new"] {
                let links = list.attributes(&format!("a[data-action={action}]"), "href");
                if let Some(link) = links.first() {
                    ada.open(link).await;
                }
            }
        }
    }
}

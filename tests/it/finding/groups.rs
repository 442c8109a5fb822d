//! Grouped lists and their charts.

use putlog::Embed;

use super::app_with;
use crate::support::{Engine, Page, TestApp, TestDatabase, header_auth};

const SALES: &str = "
    CREATE TABLE shop (id {id}, name varchar(10), city varchar(10));
    CREATE TABLE sale (id {id}, shop_id bigint, code varchar(5), price decimal(8, 2), at {datetime}, FOREIGN KEY (shop_id) REFERENCES shop (id));
    INSERT INTO shop (name, city) VALUES ('West', 'Cork'), ('East', 'Cork');
    INSERT INTO sale (shop_id, code, price, at) VALUES (1, 'a', 0.1, '2023-12-31 23:59:59'), (1, 'A', 0.2, '2024-01-01 00:00:00'),
        (2, 'a', 0.2, '2024-01-07 12:00:00'), (1, 'a', 0.2, '2024-04-01 00:00:00'), (NULL, NULL, -7, NULL)";
const SETTINGS: &str = "scaffolds.sale.columns.price.calculate = ['sum', 'maximum']";

fn group_rows(page: &Page) -> String {
    page.texts("[data-grouped]").join(", ")
}

#[tokio::test]
async fn each_group_has_its_calculations_and_leads_to_its_records() {
    for engine in Engine::each() {
        let app = app_with(engine, SALES, SETTINGS).await;
        for (query, expected) in [
            ("shop_id", "East 1 0.20 0.20, West 3 0.50 0.20"),
            ("shop_id&rank=true", "West 3 0.50 0.20, East 1 0.20 0.20"),
            ("shop_id.city", "Cork 4 0.70 0.20"),
            ("code&rank=true", "a 3 0.50 0.20, A 1 0.20 0.20"),
            ("at:year", "2023 1 0.10 0.10, 2024 3 0.60 0.20"),
            ("at:quarter", "Q4 2023 1 0.10 0.10, Q1 2024 2 0.40 0.20, Q2 2024 1 0.20 0.20"),
            (
                "at:month",
                "December 2023 1 0.10 0.10, January 2024 2 0.40 0.20, April 2024 1 0.20 0.20",
            ),
            (
                "at:week",
                "Week 52, 2023 1 0.10 0.10, Week 1, 2024 2 0.40 0.20, Week 14, 2024 1 0.20 0.20",
            ),
            ("price&f[id][not_eq]=5&calculate=id:average", ""),
            ("at:day", ""),
        ] {
            let page = app.open(&format!("/sale?group={query}")).await;
            if !expected.is_empty() {
                assert_eq!(
                    group_rows(&page),
                    format!("{expected}, Not set 1 -7.00 -7.00"),
                    "{query}"
                );
                assert_eq!(page.text("tfoot"), "All 5 -6.30 0.20");
            }
            let links = page.attributes("[data-grouped] a", "href");
            assert!(!links.is_empty(), "{query}");
            for (link, count) in links.iter().zip(page.texts("[data-count]")) {
                assert_eq!(app.open(link).await.record_keys().len().to_string(), count, "{link}");
            }
        }
    }
}

#[tokio::test]
async fn groups_are_paged_and_work_when_nested() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let page = app.open("/member?group=name&per_page=30&page=4").await;
        assert_eq!((page.texts("[data-grouped]").len(), page.total()), (10, 100));
        assert_eq!(
            group_rows(&app.open("/author?group=mentor_id").await),
            "Zora Quill 2, Not set 1"
        );
        assert_eq!(
            group_rows(
                &app.open("/tag/2/nested/book?group=in_print&calculate=price:average").await
            ),
            "Yes 2 10.2500"
        );
    }
}

#[tokio::test]
async fn a_chart_has_a_label_and_includes_empty_months() {
    let app = app_with(Engine::Sqlite, SALES, SETTINGS).await;
    let line = app.open("/sale?group=at:month&chart=line").await;
    assert_eq!(line.attributes("svg[role=img]", "aria-label"), ["Sum of Price by At (month)"]);
    assert_eq!(
        line.texts("svg g > title"),
        [
            "December 2023: 0.10",
            "January 2024: 0.40",
            "February 2024: 0",
            "March 2024: 0",
            "April 2024: 0.20"
        ]
    );
    assert_eq!(line.attributes("circle", "cy"), ["75.0%", "0.0%", "100.0%", "100.0%", "50.0%"]);

    let bars = app.open("/sale?group=shop_id&chart=bar").await;
    assert_eq!(bars.attributes("[data-chart] rect", "width"), ["2.0%", "5.0%", "70.0%"]);
    assert_eq!(bars.attributes("[data-chart] rect", "x"), ["80.0%", "80.0%", "10.0%"]);
}

#[tokio::test]
async fn a_dashboard_embeds_a_grouped_list() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, SALES).await;
        let app = TestApp::build(db, header_auth(), |builder| {
            let mut settings = putlog::config::Settings::default();
            let embed = Embed::new("sale").constrain("shop_id", 1).query("group=at:year&chart=bar");
            settings.dashboards.entry("sales".into()).or_default().embeds.push(embed);
            builder.settings(settings)
        })
        .await;
        let page = app.open("/-/dashboards/sales").await;
        assert_eq!((group_rows(&page), page.has("[data-chart]")), ("2023 1, 2024 2".into(), true));
        assert_eq!(app.open(&page.href("[data-grouped='2024'] a")).await.record_keys(), ["2", "4"]);
        assert_eq!(app.open(&page.href("[data-chip] a")).await.record_keys(), ["1", "2", "4"]);
    }
}

#[tokio::test]
async fn a_date_outside_the_calendar_is_a_group_by_itself() {
    for engine in Engine::each() {
        let invalid_date = engine.sqlite_postgres_mysql(["soon", "infinity", "0000-00-00"]);
        let lax = engine.sqlite_postgres_mysql(["", "", "SET sql_mode = '';"]);
        let sql = format!(
            "{lax} CREATE TABLE visit (id {{id}}, day date); INSERT INTO visit (day) VALUES ('{invalid_date}'), ('2000-02-01'), (NULL)"
        );
        let app = app_with(engine, &sql, "").await;
        for (unit, label) in [("year", "2000"), ("quarter", "Q1 2000"), ("week", "Week 5, 2000")] {
            let mut groups = app
                .open(&format!("/visit?group=day:{unit}"))
                .await
                .attributes("tr", "data-grouped");
            groups.sort_by_key(|group| group == invalid_date);
            assert_eq!(groups, [label, "Not set", invalid_date]);
        }
    }
}

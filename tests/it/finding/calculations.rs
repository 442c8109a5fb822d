//! The counts, sums and other calculations in a list's footer.

use super::app_with;
use crate::support::{Engine, Page, TestDatabase, setting_errors};

const SALES: &str = "CREATE TABLE sale (id {id}, price decimal(8, 2), big bigint, day date);
    INSERT INTO sale (price, big, day) VALUES
        (0.1, 9223372036854775807, '2024-03-01'), (0.2, 9223372036854775807, '2023-12-31'), (0.2, 1, NULL), (NULL, NULL, NULL)";

const SETTINGS: &str = r#"
    [scaffolds.sale]
    list.per_page = 1
    columns.price.calculate = ["count", "sum", "average", "minimum", "maximum"]
    columns.big.calculate = "sum"
    columns.day.calculate = "minimum"
    access.clerk = { can = ["read"], where = "id > 1", hide = ["big"] }"#;

fn calculations(page: &Page) -> String {
    page.texts("[data-calculation]").join(" ")
}

#[tokio::test]
async fn calculations_are_exact_and_cover_all_selected_records() {
    for engine in Engine::each() {
        let app = app_with(engine, SALES, SETTINGS).await;
        assert_eq!(
            calculations(&app.open("/sale").await),
            "3 0.50 0.1667 0.10 0.20 18446744073709551615 2023-12-31"
        );
        assert_eq!(calculations(&app.open("/sale?f[id][eq]=4").await), "0 - - - - - -");
        assert_eq!(
            calculations(&app.as_role("clerk").open("/sale").await),
            "2 0.40 0.2000 0.20 0.20 2023-12-31"
        );
    }
}

#[tokio::test]
async fn calculations_follow_a_write() {
    for engine in Engine::each() {
        let client = app_with(
            engine,
            SALES,
            "scaffolds.sale.columns.price = { calculate = 'sum', format = 'currency' }",
        )
        .await;
        assert_eq!(
            calculations(&client.htmx().post_record("/sale/4", &[("price", "1000")]).await),
            "$1,000.50"
        );
        assert_eq!(calculations(&client.htmx().post("/sale/1/delete", &[]).await), "$1,000.40");
    }
}

#[tokio::test]
async fn a_column_with_text_among_its_numbers_has_no_sum() {
    let app =
        app_with(Engine::Sqlite, SALES, "scaffolds.sale.columns.price.calculate = 'sum'").await;
    app.db.execute("UPDATE sale SET price = 'free' WHERE id = 4").await;
    assert_eq!(calculations(&app.open("/sale").await), "-");
}

#[tokio::test]
async fn a_calculation_must_fit_its_column() {
    let db = TestDatabase::new(Engine::Sqlite, SALES).await;
    for settings in [
        "day.calculate = 'sum'",
        "price = { secret = true, calculate = 'maximum' }",
        "x = { value = '1', calculate = 'count' }",
    ] {
        let errors = setting_errors(&db, &format!("scaffolds.sale.columns.{settings}")).await;
        assert!(errors[0].contains("cannot work that out"), "{errors:?}");
    }
}

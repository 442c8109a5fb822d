//! Lists that are too long to count, or to pass over.

use crate::support::{Engine, Scratch, TestApp, by_header, statements_during};
use crate::transfer::numbers;

async fn long_list(engine: Engine) -> TestApp {
    let more = "INSERT INTO number SELECT 10001 + d, NULL FROM digit; UPDATE number SET note = NULL WHERE id % 3 = 0;";
    let settings = "scaffolds.number.columns.id.calculate = 'maximum'".parse().unwrap();
    TestApp::build(Scratch::new(engine, &(numbers(4) + more)).await, by_header(), |builder| {
        builder.settings(settings)
    })
    .await
}

#[tokio::test]
async fn the_count_and_the_calculations_of_a_long_list_follow_its_rows() {
    for engine in Engine::each() {
        let app = long_list(engine).await;
        let list = app.open("/number").await;
        assert_eq!(
            (list.keys().len(), list.text("[data-action=count]")),
            (25, "10,000+ records".into())
        );
        assert!(!list.has("[data-total], [data-calculation]"));
        for client in [app.htmx(), app.stranger()] {
            let counted = client.open(&list.href("[data-action=count]")).await;
            assert_eq!(
                (counted.total(), counted.text("[data-calculation]")),
                (10_010, "10010".into())
            );
        }
        assert_eq!(app.open("/number?f[id][lte]=10000").await.total(), 10_000);
        assert_eq!(app.open("/number?page=9999").await.keys().len(), 10);
        assert_eq!(statements_during(app.open("/digit")).await.len(), 1);
    }
}

#[tokio::test]
async fn the_next_previous_and_last_pages_are_found_with_no_offset() {
    for engine in Engine::each() {
        let app = long_list(engine).await;
        // The NULLs start or end on the page 134 or 267.
        for (sort, page) in
            ["", "note", "-note", "-id"].into_iter().flat_map(|sort| [(sort, 134), (sort, 267)])
        {
            let list = app.open(&format!("/number/-/total?sort={sort}&page={page}")).await;
            for (link, number) in
                [("[rel=next]", page + 1), ("[rel=prev]", page - 1), ("[id$=page-401]", 401)]
            {
                let (url, by_number) = (
                    list.href(link),
                    app.open(&format!("/number?sort={sort}&page={number}")).await,
                );
                let anchored = app.open(&url).await;
                assert!(url.contains("&at=") && anchored.keys() == by_number.keys(), "{url}");
                assert_eq!(anchored.has("[rel=next]"), number < 401, "{url}");
            }
        }
        assert!(
            !app.open("/number?page=134&at=a7")
                .await
                .href("th[data-column=note] a")
                .contains("at=")
        );
    }
}

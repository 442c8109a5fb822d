//! Visits everything that a database's screens link to, and proves that it changed nothing.

use super::{Page, TestApp};

pub struct Crawled {
    pub scaffolds: usize,
    pub forms_saved: usize,
}

/// Covers every list, sort and search, and each record on a list's first and last pages.
pub async fn crawl(app: &TestApp) -> Crawled {
    let before = app.db.fingerprint().await;
    let lists = app.open("/").await.attributes("a[data-scaffold]", "href");
    let mut forms_saved = 0;
    for url in &lists {
        let list = app.open(url).await;
        for sort in list.attributes("th[data-column] a", "href") {
            assert_eq!(app.open(&sort).await.total(), list.total(), "{sort}");
        }
        app.open(&format!("{url}?q=a+%25%C3%A9%F0%9F%98%80%27")).await;
        for new in list.attributes("[data-action=new]", "href") {
            app.open(&new).await;
        }
        forms_saved += visit_records(app, &list).await;
        if list.has("[rel=next]") {
            forms_saved += visit_records(app, &app.open(&format!("{url}?page=999999")).await).await;
        }
    }
    assert!(app.db.fingerprint().await == before, "the crawl changed the database");
    Crawled { scaffolds: lists.len(), forms_saved }
}

async fn visit_records(app: &TestApp, list: &Page) -> usize {
    let shows = list.attributes("[data-action=show]", "href");
    for url in shows.iter().chain(list.attributes("[data-action=delete]", "href").first()) {
        app.htmx().open(url).await;
    }
    let edits = list.attributes("[data-action=edit]", "href");
    for url in &edits {
        app.htmx().fill(url, &[]).await.expect_nothing_saved();
    }
    edits.len()
}

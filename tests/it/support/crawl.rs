//! A crawler that opens every screen of an app and asserts that the database did not change.

use super::{Page, TestApp};

/// How much a crawl covered, so that a test can assert that it skipped nothing.
pub struct CrawlSummary {
    pub scaffolds: usize,
    pub forms_saved: usize,
}

/// Opens every list, sorts and searches it, and visits each record on its first and last pages.
pub async fn crawl(app: &TestApp) -> CrawlSummary {
    let before = app.db.fingerprint().await;
    let list_urls = app.open("/").await.attributes("a[data-scaffold]", "href");
    let mut forms_saved = 0;
    for url in &list_urls {
        let list = app.open(url).await;
        for sort_url in list.attributes("th[data-column] a", "href") {
            assert_eq!(app.open(&sort_url).await.total(), list.total(), "{sort_url}");
        }
        app.open(&format!("{url}?q=a+%25%C3%A9%F0%9F%98%80%27")).await;
        for new_url in list.attributes("[data-action=new]", "href") {
            app.open(&new_url).await;
        }
        forms_saved += visit_records(app, &list).await;
        if list.has("[rel=next]") {
            forms_saved += visit_records(app, &app.open(&format!("{url}?page=999999")).await).await;
        }
    }
    assert!(app.db.fingerprint().await == before, "the crawl changed the database");
    CrawlSummary { scaffolds: list_urls.len(), forms_saved }
}

/// Opens each record on this page of a list, and submits its edit form unchanged. Returns the
/// number of forms that were submitted.
async fn visit_records(app: &TestApp, list: &Page) -> usize {
    let show_urls = list.attributes("[data-action=show]", "href");
    for url in show_urls.iter().chain(list.attributes("[data-action=delete]", "href").first()) {
        app.htmx().open(url).await;
    }
    let edit_urls = list.attributes("[data-action=edit]", "href");
    for url in &edit_urls {
        app.htmx().fill_form(url, &[]).await.expect_nothing_saved();
    }
    edit_urls.len()
}

use crate::support::{Engine, TestApp};

#[tokio::test]
async fn each_operator_narrows_the_list() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for (query, keys) in [
            ("f[author_id][eq]=1", "1 3"),
            ("f[pages][not_eq]=90", "1 3"),
            ("f[price][gt]=8", "1"),
            ("f[price][gte]=8", "1 2"),
            ("f[published_on][lt]=2020-05-02", "1"),
            ("f[pages][lte]=90", "2"),
            ("f[id][in]=1&f[id][in]=3", "1 3"),
            ("f[title][contains]=%25", "2"),
            ("f[notes][not_contains]=NOTE", "2 3"),
            ("f[title][starts]=s", "3"),
            ("f[title][not_starts]=s", "1 2"),
            ("f[title][ends]=e", "2 3"),
            ("f[title][not_ends]=e", "1"),
            ("f[notes][null]=true", "3"),
            ("f[notes][null]=false&f[in_print][eq]=true&q=rye", "2"),
        ] {
            assert_eq!(app.open(&format!("/book?{query}")).await.keys().join(" "), keys, "{query}");
        }
    }
}

#[tokio::test]
async fn a_filter_shows_in_words_and_can_be_removed() {
    let page = TestApp::library(Engine::Sqlite).await.open("/book?f[pages][gt]=100&q=t").await;
    assert_eq!(page.text(".pl-chips li"), "Pages is over 100");
    assert_eq!(page.href(".pl-chips a"), "/book?q=t");
}

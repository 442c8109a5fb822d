//! Stored HTML that the visual editor cannot represent is edited as source, so nothing is lost.

use super::app_with;
use crate::support::{Engine, TestApp};

async fn app_with_html(engine: Engine, html: &str) -> TestApp {
    let sql = format!(
        "CREATE TABLE page (id int PRIMARY KEY, body text); INSERT INTO page VALUES (1, '{html}')"
    );
    app_with(engine, &sql, "scaffolds.page.columns.body.form_ui = 'rich_text'").await
}

#[tokio::test]
async fn markup_that_the_visual_editor_lacks_gets_the_source_editor_and_survives_an_edit() {
    let stored = [
        "<table><tbody><tr><td>old</td></tr></tbody></table>",
        "<h2>old</h2>",
        r#"<p class="lead" style="color: red">old</p>"#,
        "<!-- block --><p>old</p>",
        r#"<p>old</p><iframe src="https://video.example/1" allowfullscreen=""></iframe>"#,
        r#"<a href="/a" target="_blank" rel="nofollow">old</a>"#,
        r#"<img src="data:image/png;base64,AAAA" alt="A dot">old"#,
    ];
    for engine in Engine::each() {
        let app = app_with_html(engine, "").await;
        for html in stored {
            app.db.execute(&format!("UPDATE page SET body = '{html}'")).await;
            let form = app.open("/page/1/edit").await;
            assert!(form.has("[data-editor=code][data-language=html]"), "{html}");
            let edited = html.replace("old", "new");
            app.submit(&form.form().set("body", &edited)).await.expect(303);
            assert_eq!(app.db.row("SELECT body FROM page").await, edited);
        }
    }
}

#[tokio::test]
async fn simple_markup_keeps_the_visual_editor() {
    let html =
        r#"<div><b>a</b> <a href="/b" rel="noopener noreferrer">b</a></div><ul><li>c</li></ul>"#;
    for engine in Engine::each() {
        assert!(
            app_with_html(engine, html).await.open("/page/1/edit").await.has("[data-editor=html]")
        );
    }
}

#[tokio::test]
async fn stored_markup_does_not_allow_new_frames_styles_or_scripts() {
    let html = r#"<iframe src="https://video.example/1"></iframe><p style="color: red" onclick="a()">x</p><script>b()</script>"#;
    let added = r#"<iframe src="https://other.example" srcdoc="c"></iframe><p style="position: fixed">y</p><a href="data:text/html,d">z</a>"#;
    for engine in Engine::each() {
        let app = app_with_html(engine, html).await;
        app.post_record("/page/1", &[("body", &format!("{html}{added}"))]).await.expect(303);
        assert_eq!(
            app.db.row("SELECT body FROM page").await,
            r#"<iframe src="https://video.example/1"></iframe><p style="color: red">x</p><iframe></iframe><p>y</p><a rel="noopener noreferrer">z</a>"#
        );
    }
}

//! Action links with a handler in Rust.

use putlog::{Answer, Handler, HookError, Run};

use super::book_values;
use crate::support::{Client, Engine, TestApp};

const SETTINGS: &str = r#"
    [scaffolds.book.action_links]
    one = { prompt = "Then", params.tag = "no. {{ id }}", bulk = true }
    marked = { type = "collection", prompt = "Then", records = "marked" }
    all = { type = "collection", prompt = "Then", records = "search" }"#;

/// Sets `notes` on each selected book. The prompt's value chooses how it then fails or responds.
struct AnnotateBooks;

impl Handler for AnnotateBooks {
    async fn run(&self, run: &mut Run<'_, '_>) -> Result<Answer, HookError> {
        let behaviour = run.field("value")?.text().into_owned();
        let mut ids = Vec::new();
        run.context().run("UPDATE tag SET name = 'touched' WHERE id = 1").await?;
        while let Some(mut book) = run.next().await? {
            ids.push(book.get("id")?.text().into_owned());
            book.set("notes", run.param("tag").unwrap_or("noted"))?;
            match behaviour.as_str() {
                "clash" => book.set("isbn", "222")?,
                "delete" => run.delete(&book).await?,
                _ => {}
            }
            if behaviour != "delete" {
                // The error is ignored on purpose. Continuing after a failed save must not commit
                // the rest.
                let _ = run.save(&book).await;
            }
        }
        match behaviour.as_str() {
            "reject" => Err(HookError::reject("Not today.")),
            "panic" => panic!("on purpose"),
            "download" => Ok(Answer::download("ids ü.txt", "text/plain", ids.join(" "))),
            "fragment" => Ok(Answer::fragment("<b id=own>Hello</b>")),
            "redirect" => Ok(Answer::redirect("https://example.com/paid")),
            _ => Ok(Answer::done().message(format!("{} noted.", run.count()))),
        }
    }
}

async fn app_with_handlers(engine: Engine) -> TestApp {
    TestApp::library_with_builder(engine, SETTINGS, |builder| {
        ["one", "marked", "all"]
            .into_iter()
            .fold(builder, |builder, name| builder.action("book", name, AnnotateBooks))
    })
    .await
}

#[tokio::test]
async fn a_handler_gets_its_record_or_the_marked_ones_or_the_search() {
    for engine in Engine::each() {
        let app = app_with_handlers(engine).await;
        let download = async |url, marks: &[(&str, &str)]| {
            app.post(url, &[&[("record[value]", "download")], marks].concat()).await.expect(200)
        };
        assert_eq!(
            download("/book/-/actions/all?sort=-id&f[author_id][eq]=1", &[]).await.body,
            "3 1"
        );
        let marked =
            download("/book/-/actions/marked", &[("mark", "2"), ("mark", "2"), ("mark", "9")])
                .await;
        assert_eq!(
            (marked.body.as_str(), marked.header("content-disposition")),
            ("2", "attachment; filename*=UTF-8''ids%20%C3%BC%2Etxt")
        );

        let changed = app.htmx().post_record("/book/3/actions/one", &[("value", "-")]).await;
        assert_eq!(
            (changed.value("notes"), changed.text("[data-flash] p")),
            ("no. 3".into(), "1 noted.".into())
        );
        app.post("/book/-/actions/one", &[("record[value]", "-"), ("mark", "1")]).await.expect(303);
        assert_eq!(book_values(&app, "notes").await, "no. 1 noted no. 3");
        app.post_record("/book/3/actions/one", &[("value", "delete")]).await.expect(303);
        assert_eq!(book_values(&app, "id").await, "1 2");
    }
}

#[tokio::test]
async fn a_failure_rolls_back_all_that_the_handler_did() {
    for engine in Engine::each() {
        let app = app_with_handlers(engine).await;
        let before = (
            book_values(&app, "notes").await,
            app.db.rows("SELECT name FROM tag ORDER BY id").await,
        );
        for (url, behaviour, status, cause) in [
            ("/book/1/actions/one", "reject", 422, "Not today."),
            ("/book/1/actions/one", "clash", 422, "ISBN: This is already taken."),
            ("/book/-/actions/all", "clash", 422, "Tides ISBN: This is already taken."),
            ("/book/-/actions/all?q=rye", "delete", 422, "100% Rye Other records depend"),
            ("/book/-/actions/all", "panic", 500, "went wrong"),
        ] {
            let error = app
                .post_record(url, &[("value", behaviour)])
                .await
                .expect(status)
                .text("[data-error]");
            assert!(error.contains(cause), "{behaviour}: {error}");
        }
        assert_eq!(
            (
                book_values(&app, "notes").await,
                app.db.rows("SELECT name FROM tag ORDER BY id").await
            ),
            before
        );
    }
}

#[tokio::test]
async fn each_kind_of_answer_works_with_and_without_htmx() {
    let app = app_with_handlers(Engine::Sqlite).await;
    let run_action = async |client: &Client, behaviour| {
        client.post_record("/book/1/actions/one", &[("value", behaviour)]).await
    };
    assert!(run_action(&app, "fragment").await.has("main [data-panel=one] #own"));
    assert_eq!(
        run_action(&app, "redirect").await.expect(303).header("location"),
        "https://example.com/paid"
    );
    assert_eq!(
        run_action(&app.htmx(), "redirect").await.href("[data-follow]"),
        "https://example.com/paid"
    );
    assert_eq!(
        run_action(&app.htmx(), "download").await.href("[download]"),
        "data:application/octet-stream;base64,MQ=="
    );
}

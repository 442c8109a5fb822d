//! Importing through the screens: upload, preview and confirm.

use crate::support::{Client, Engine, Form, Page, TestApp};

const SETTINGS: &str = concat!(
    "uploads.folder = '",
    env!("CARGO_TARGET_TMPDIR"),
    "'
    limits.import_bytes = 1000
    [scaffolds.book.access.writer]
    can = ['read', 'update']
    where = 'author_id = :user.author'
    hide = ['isbn']
    readonly = ['price']"
);

async fn upload(client: &Client, list_url: &str, file: &str) -> Page {
    let form = client.open(&format!("{list_url}/-/import")).await.form();
    client.upload(&form, &[("file", "books.csv", file.as_bytes())]).await
}

fn add_field(mut form: Form, name: &str, value: &str) -> Form {
    form.fields.push((name.into(), value.into()));
    form
}

/// Returns the numbers of rows that a preview would create, change, leave unchanged and reject.
fn preview_counts(page: &Page) -> Vec<String> {
    page.attributes("[data-outcome]", "data-count")
}

#[tokio::test]
async fn an_import_into_a_nested_list_asks_about_dates_previews_and_then_saves() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let file = "Title;Published;Shelf\n<b>Salt</b>;03/04/2025;x\n";
        let page = upload(&app, "/author/3/nested/book_author_id", file).await.expect(200);
        assert_eq!(page.text("[data-notice]"), "These headings are left out: Published, Shelf.");

        let mut form = page.form();
        form.fields.iter_mut().filter(|(name, _)| name == "column").nth(1).unwrap().1 =
            "published_on".into();
        let page = app.submit(&add_field(form, "do", "import")).await.expect(200);
        assert!(page.text("[data-option=date_order]").starts_with("03/04/2025 under Published"));
        assert!(!page.has("button[data-action=import]"));

        let page = app.submit(&add_field(page.form(), "date_order", "day_first")).await.expect(200);
        assert_eq!(
            (preview_counts(&page), page.texts("ins")),
            (
                ["1", "0", "0", "0"].map(String::from).into(),
                vec!["<b>Salt</b>".into(), "2025-04-03".into()]
            )
        );
        assert_eq!(app.db.row("SELECT count(*) FROM book").await, "3");

        let confirmed = add_field(page.form(), "do", "import");
        let list = app.follow_redirect(app.submit(&confirmed).await).await;
        assert!(
            list.text("[data-flash] p")
                .starts_with("Imported: 1 created, 0 changed, 0 left alone.")
        );
        app.submit(&confirmed).await.expect(303);
        assert_eq!(
            app.db.row("SELECT title, author_id, published_on FROM book WHERE id > 3").await,
            "<b>Salt</b>|3|2025-04-03"
        );

        let page =
            upload(&app, "/author/3/nested/book_author_id", "title,author_id\nMine,3\nTheirs,1\n")
                .await;
        assert_eq!(preview_counts(&page), ["1", "0", "0", "1"]);
    }
}

#[tokio::test]
async fn a_role_imports_only_what_it_could_type_and_can_download_the_errors() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let writer = app.as_role("writer");
        let page = upload(&writer, "/book", "id,title,isbn,price\n1,=Mine,1,12.5\n2,Rye,2,8\n")
            .await
            .expect(200);
        assert_eq!(
            (preview_counts(&page), page.text("[data-notice]").contains("isbn")),
            (["0", "1", "0", "1"].map(String::from).into(), true)
        );
        assert!(!page.body.contains("Tides") && !page.body.contains(">222<"));

        let page = writer.submit(&add_field(page.form(), "do", "import")).await.expect(422);
        let errors = writer.open(&page.href("[data-action=errors]")).await;
        assert!(errors.body.starts_with("\u{FEFF}row,column,value,cause\n2,,,"), "{}", errors.body);

        let page = writer
            .submit(&add_field(add_field(page.form(), "skip_bad_rows", "1"), "do", "import"))
            .await
            .expect(200);
        assert!(page.text("[role=status]").contains("1 changed"));
        assert_eq!(
            app.db.rows("SELECT title, isbn FROM book WHERE id < 3 ORDER BY id").await,
            ["Tides|111", "Rye|222"]
        );
        assert_eq!(
            preview_counts(&upload(&writer, "/book", "id,price\n2,1\n").await),
            ["0", "0", "0", "1"]
        );
    }
}

#[tokio::test]
async fn a_file_that_is_too_large_or_gone_is_asked_for_again() {
    let app = TestApp::library_with_settings(Engine::Sqlite, SETTINGS).await;
    for size in [2_000, 200_000] {
        assert!(
            upload(&app, "/tag", &"x".repeat(size))
                .await
                .expect(413)
                .text("[data-error]")
                .contains("limits.import_bytes")
        );
    }
    for path in ["../served.sqlite", "pending/000000000000000000000000/a.csv"] {
        assert!(app.post("/tag/-/import", &[("file", path)]).await.expect(422).has("[type=file]"));
        app.get(&format!("/tag/-/import?errors={path}")).await.expect(404);
    }
}

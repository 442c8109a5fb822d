//! How the language is chosen, and how it affects text, numbers and dates.

use putlog::{HostAuth, User};

use crate::support::{Engine, LIBRARY, TestApp, TestDatabase, setting_errors};

async fn page_language(client: &crate::support::Client) -> String {
    client.open("/").await.attributes("html", "lang").remove(0)
}

#[tokio::test]
async fn the_users_choice_comes_before_their_attribute_the_browser_and_the_settings() {
    let auth = HostAuth::new(async |request| {
        let attribute =
            request.headers.get("x-language").map_or("", |value| value.to_str().unwrap());
        Some(User::new("ada", "admin").with("language", attribute))
    });
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let settings = "languages = ['fr', 'de', 'ja', 'en']";
    let app = TestApp::build(db, auth, |builder| builder.settings(settings.parse().unwrap())).await;
    for (accepted, chosen) in [
        ("", "fr"),
        ("es, DE-ch;q=0.5, en;q=0.4", "de"),
        ("en;q=0.1,ja", "ja"),
        ("de;q=0, ;;q=x", "fr"),
    ] {
        assert_eq!(
            page_language(&app.with_header("accept-language", accepted)).await,
            chosen,
            "{accepted}"
        );
    }
    let client = app.with_header("accept-language", "de").with_header("x-language", "ja");
    assert_eq!(page_language(&client).await, "ja");
    client.post("/-/preferences", &[("language", "es")]).await.expect(400);
    client.post("/-/preferences", &[("time_zone", "Mars/Base")]).await.expect(400);
    client.post("/-/preferences", &[("language", "en")]).await.expect(303);
    assert_eq!(page_language(&client).await, "en");
    assert_eq!(client.open("/-/preferences").await.text("#pl-language [selected]"), "English");
    client.post("/-/preferences", &[("language", "")]).await.expect(303);
    assert_eq!(page_language(&client).await, "ja");
}

#[tokio::test]
async fn numbers_dates_and_plurals_are_local() {
    let settings = "scaffolds.book.columns.price.calculate = 'sum'
        scaffolds.loan.columns.lent_at.format = '%A, %-d %B %Y'";
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        app.db.execute("UPDATE book SET price = 1234.5 WHERE id = 1").await;
        for (language, price, day, month) in [
            ("en", "1234.50", "2020-05-01", "Saturday, 1 June 2024"),
            ("de", "1234,50", "01.05.2020", "Samstag, 1 Juni 2024"),
            ("es", "1234,50", "01/05/2020", "sábado, 1 junio 2024"),
            ("fr", "1234,50", "01/05/2020", "samedi, 1 juin 2024"),
            ("ja", "1234.50", "2020/05/01", "土曜日, 1 6月 2024"),
        ] {
            let client = app.with_header("accept-language", language);
            let list = client.open("/book").await;
            assert_eq!([list.value("price"), list.value("published_on")], [price, day]);
            assert_eq!(client.open("/loan").await.value("lent_at"), month);
            let word = async |url| {
                client.open(url).await.text("[data-total]").replace(char::is_numeric, "")
            };
            assert_eq!(word("/loan").await == word("/book").await, language == "ja", "{language}");
        }
    }
}

#[tokio::test]
async fn a_number_is_parsed_in_the_language_that_its_field_was_rendered_in() {
    let sql = "CREATE TABLE part (id {id}, weight decimal(10, 3), grade decimal(10, 3), length decimal(10, 3)); INSERT INTO part (weight) VALUES (1.234)";
    for engine in Engine::each() {
        let settings = "scaffolds.part.columns = { grade.options = ['1.125', '2.125'], length.form_ui = 'text' }";
        let app = TestApp::with_settings(TestDatabase::new(engine, sql).await, settings).await;
        let german = app.with_header("accept-language", "de");
        let weight = async || app.open("/part/1").await.value("weight");
        let edit = german.open("/part/1/edit").await;
        assert_eq!(edit.attributes("[name='record[weight]']", "value"), ["1,234"]);
        app.submit(&edit.form().set("grade", "1.125")).await.expect(303);
        assert_eq!(app.db.row("SELECT weight, grade FROM part").await, "1.234|1.125");

        for (typed, stored) in
            [("1,235", "1.235"), ("1.234,5", "1234.500"), ("2.5", "2.500"), ("2.000", "2000.000")]
        {
            german.fill_form("/part/1/edit", &[("weight", typed)]).await.expect(303);
            assert_eq!(weight().await, stored, "{typed}");
        }
        german.fill_form("/part/1/edit", &[("length", "2,500")]).await.expect(303);
        assert_eq!(app.open("/part/1").await.value("length"), "2.500");
        // A direct post has no `seen` field to name a language, so it is parsed the same in all.
        german.post_record("/part/1", &[("weight", "1.500")]).await.expect(303);
        assert_eq!(weight().await, "1.500");
        let refused = german.fill_form("/part/1/edit", &[("weight", "1,2345")]).await.expect(422);
        assert_eq!(refused.attributes("[name='record[weight]']", "value"), ["1,2345"]);
    }
}

#[tokio::test]
async fn the_apps_own_labels_can_be_translated() {
    let settings = r#"
        title = "Library"
        menu = [{ label = "Stock", scaffolds = ["book"] }]
        scaffolds.book.action_links.sell = { type = "member", confirm = "Sell {{ title }}?", set = { notes = "Sold" } }
        scaffolds.book.access.clerk.can = ["read"]
        [translations.de]
        Library = "Bücherei"
        Stock = "Bestand"
        Books = "Bücher"
        Book = "Buch"
        Title = "Titel"
        Sell = "Verkaufen"
        "Sell {{ title }}?" = "{{ title }} verkaufen?""#;
    let app = TestApp::library_with_settings(Engine::Sqlite, settings).await;
    let german = app.with_header("accept-language", "de");
    let list = german.open("/book").await;
    assert_eq!(
        [".pl-brand", ".pl-menu h2", "h1", "th[data-column=title]", "[data-action=sell]"]
            .map(|part| list.text(part)),
        ["Bücherei", "Bestand", "Bücher", "Titel", "Verkaufen"]
    );
    assert!(list.text("[data-action=new]").contains("Buch"));
    assert!(german.open("/book/1/actions/sell").await.body.contains("Tides verkaufen?"));
    assert_eq!(german.with_header("x-role", "clerk").open("/book").await.text("h1"), "Bücher");
    assert_eq!(app.open("/book").await.text("h1"), "Books");

    let wrong =
        settings.replace("Books =", "Boks =").replace("{{ title }} verk", "{{ isbn }} verk");
    let lines = setting_errors(
        &app.db,
        &format!("languages = ['de', 'nl']\ntime_zone = 'Europe/Berln'{wrong}"),
    )
    .await;
    let advice = [
        "no language `nl`",
        "`Europe/Berlin`",
        "did you mean `Books`",
        "only the translation reads `isbn`",
    ];
    assert!(
        lines.len() == 4
            && lines.iter().zip(advice).all(|(line, expected)| line.contains(expected)),
        "{lines:?}"
    );
}

#[tokio::test]
async fn no_screen_has_an_unresolved_message_in_any_language() {
    let app = TestApp::library(Engine::Sqlite).await;
    for language in ["es", "de", "fr", "ja"] {
        let client = app.with_header("accept-language", language);
        for url in [
            "/book?f[published_on][past]=3+months",
            "/book?group=published_on:week",
            "/book/1/edit",
            "/book/1/delete",
            "/book/-/filter",
            "/book/-/export",
            "/-/activity",
            "/nothing",
        ] {
            let status = if url == "/nothing" { 404 } else { 200 };
            let text = client.get(url).await.expect(status).text("body");
            assert!(!text.contains("{$") && !text.contains("{???"), "{language} {url}: {text}");
        }
    }
}

//! File uploads, stored in a binary column or in a folder.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use super::app_with;
use crate::support::{Engine, TestApp};

pub const DOCS: &str = "CREATE TABLE doc (id {id}, name varchar(5) UNIQUE, scan {blob}, path varchar(100), paths text, body text);
    INSERT INTO doc (name) VALUES ('one'), ('two')";

pub const SETTINGS: &str = r#"
    [scaffolds.doc]
    history = false

    columns.scan = { form_ui = "file", list_ui = "image" }
    columns.path.form_ui = "file"
    columns.paths.form_ui = "files"
    columns.body = { form_ui = "rich_text", images = true }
    access.others = { can = ["read"], where = "id = 2" }
    access.blind = { can = ["read", "update"], hide = ["path", "scan"] }"#;

/// Returns a PNG of noise, which compresses so badly that it is too large to load with its record.
fn noisy_png() -> Vec<u8> {
    let picture = image::RgbImage::from_fn(320, 40, |x, y| {
        image::Rgb([(x * x * y % 251) as u8, (x * y * y % 241) as u8, 0])
    });
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// Returns the names of the files in the store. A pending upload has a `*` after its name.
fn stored_files(app: &TestApp) -> Vec<String> {
    fn names(folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
        let star = if folder.to_str().unwrap().contains("/pending/") { "*" } else { "" };
        entries
            .flat_map(|path| {
                if path.is_dir() {
                    names(&path)
                } else {
                    vec![format!("{}{star}", path.file_name().unwrap().display())]
                }
            })
            .collect()
    }
    let mut names = names(&app.db.folder.path().join("files"));
    names.sort();
    names
}

#[tokio::test]
async fn a_file_is_uploaded_downloaded_replaced_and_removed() {
    for engine in Engine::each() {
        let app = app_with(engine, DOCS, SETTINGS).await;
        let png = noisy_png();
        let form = async || app.open("/doc/1/edit").await.form();
        let files = [
            ("scan", "s.png", &png[..]),
            ("path", "../é \"x\".txt", b"one"),
            ("paths", "a.png", &png),
            ("paths", "b", b""),
        ];
        app.upload(&form().await, &files).await.expect(303);
        assert_eq!(stored_files(&app), ["a.png", "b", "é _x_.txt"]);
        app.htmx().fill_form("/doc/1/edit", &[]).await.expect_nothing_saved();

        let list = app.open("/doc").await;
        for (column, bytes) in [("scan", &png[..]), ("path", b"one"), ("paths", &png)] {
            assert_eq!(
                app.open(&list.href(&format!("td[data-column={column}] a"))).await.bytes,
                bytes
            );
        }
        assert!(list.has("td img"));
        for url in list.attributes("td img", "src") {
            assert_eq!(image::load_from_memory(&app.open(&url).await.bytes).unwrap().width(), 160);
        }

        let first =
            form().await.fields.into_iter().find(|(_, value)| value.ends_with("a.png")).unwrap().1;
        app.upload(
            &form().await.set("paths", &first).set("scan", ""),
            &[("path", "new.txt", b"two")],
        )
        .await
        .expect(303);
        assert_eq!(
            (stored_files(&app), app.db.row("SELECT count(scan) FROM doc").await),
            (vec!["a.png".into(), "new.txt".into()], "0".into())
        );
        app.post("/doc/1/delete", &[]).await.expect(303);
        assert_eq!(stored_files(&app), [""; 0]);
    }
}

#[tokio::test]
async fn a_refused_save_keeps_the_upload_and_leaves_no_stray_file() {
    for engine in Engine::each() {
        let app = app_with(engine, DOCS, SETTINGS).await;
        let form = app.open("/doc/new").await.form().set("name", "too long");
        let invalid =
            app.upload(&form, &[("path", "a.txt", b"a"), ("scan", "b", b"b")]).await.expect(422);
        assert_eq!(app.open(&invalid.href("[data-field=path] a")).await.body, "a");
        let rolled_back = app.submit(&invalid.form().set("name", "one")).await.expect(422);
        assert_eq!(stored_files(&app), ["a.txt*", "b*"]);

        let saved =
            app.follow_redirect(app.submit(&rolled_back.form().set("name", "new")).await).await;
        assert_eq!(
            (stored_files(&app), app.open(&saved.href("[data-column=scan] a")).await.body),
            (vec!["a.txt".into()], "b".into())
        );
        let again = app.submit(&rolled_back.form().set("name", "again")).await.expect(422);
        assert!(again.has("[data-field=scan] [data-error]") && stored_files(&app) == ["a.txt"]);
    }
}

#[tokio::test]
async fn a_download_obeys_permissions_and_is_never_served_as_active_content() {
    for engine in Engine::each() {
        let app = app_with(engine, DOCS, SETTINGS).await;
        let svg = b"<svg xmlns='http://www.w3.org/2000/svg'><script>alert(1)</script></svg>";
        let files = [("path", "x.png", &svg[..]), ("scan", "x.html", b"<script>alert(1)</script>")];
        app.upload(&app.open("/doc/1/edit").await.form(), &files).await.expect(303);
        for url in ["/doc/1/files/path", "/doc/1/files/scan"] {
            let file = app.open(url).await;
            assert_eq!(file.header("content-type"), "application/octet-stream");
            assert!(
                file.header("content-disposition").starts_with("attachment")
                    && file.header("content-security-policy").starts_with("sandbox")
            );
            for (role, status) in [("others", 404), ("blind", 404), ("stranger", 403)] {
                app.as_role(role).get(url).await.expect(status);
            }
        }

        let path = app.db.row("SELECT path FROM doc WHERE id = 1").await;
        app.post_record("/doc/2", &[("path", &path)]).await.expect(422);
        for route in ["2/files/path", "-/uploads/path", "-/images/body"] {
            app.get(&format!("/doc/{route}?path={path}")).await.expect(404);
        }
    }
}

#[tokio::test]
async fn a_file_that_another_row_refers_to_is_kept() {
    for engine in Engine::each() {
        let app = app_with(engine, DOCS, SETTINGS).await;
        app.upload(&app.open("/doc/1/edit").await.form(), &[("path", "a", b"a")]).await.expect(303);
        app.db.execute("INSERT INTO doc (path) SELECT path FROM doc WHERE id = 1").await;
        app.post("/doc/1/delete", &[]).await.expect(303);
        assert_eq!(app.open("/doc/3/files/path").await.body, "a");
    }
}

#[tokio::test]
async fn an_upload_has_a_limit_and_needs_permission() {
    let app = app_with(Engine::Sqlite, DOCS, &format!("limits.upload_bytes = 3\n{SETTINGS}")).await;
    let form = crate::support::Form { action: "/doc/-/uploads/path".into(), fields: Vec::new() };
    assert!(
        app.upload(&form, &[("path", "a", b"four")])
            .await
            .expect(413)
            .body
            .contains("at most 3 bytes")
    );
    app.as_role("others").upload(&form, &[("path", "a", b"a")]).await.expect(403);
    assert_eq!(stored_files(&app), [""; 0]);
}

#[tokio::test]
async fn rich_text_has_a_library_of_pictures() {
    for engine in Engine::each() {
        let app = app_with(engine, DOCS, SETTINGS).await;
        let form = crate::support::Form { action: "/doc/-/images/body".into(), fields: Vec::new() };
        app.upload(&form, &[("body", "x.png", b"<svg/>")]).await.expect(422);
        let url = app
            .upload(&form, &[("body", "é a.png", &noisy_png())])
            .await
            .attributes("[data-image]", "data-image")
            .remove(0);
        app.post_record("/doc/1", &[("body", &format!("<img src='{url}' onerror=x>"))])
            .await
            .expect(303);
        assert_eq!(
            app.open("/doc/1").await.attributes("[data-column=body] img:not([onerror])", "src"),
            [url.as_str()]
        );
        assert_eq!(app.open(&url).await.header("content-type"), "image/png");
        app.as_role("stranger").get(&url).await.expect(403);
    }
}

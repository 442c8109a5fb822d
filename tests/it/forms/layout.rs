//! The layout of a form, what opens after a save, and duplicating a record.

use super::{SHOP, app_with, shop_app};
use crate::support::{Engine, LIBRARY, TestApp};

const LAYOUT: &str = r#"
    scaffolds.book.layout = [
      ["isbn", "title"],
      { label = "More", collapsed = true, across = 2, layout = ["notes", { label = "Size", collapsed = true, layout = ["pages"] }] },
      { tabs = [{ label = "Who", layout = ["author_id"] }, { label = "Cost", layout = ["price"] }] },
    ]"#;

#[tokio::test]
async fn a_group_or_tab_with_an_error_opens() {
    for engine in Engine::each() {
        let app = app_with(engine, LIBRARY, LAYOUT).await;
        let page = app.open("/book/1/edit").await;
        assert_eq!(
            page.field_names()[..7],
            ["isbn", "title", "notes", "pages", "author_id", "price", "editor_id"]
        );
        assert_eq!(page.attributes("[autofocus]", "name"), ["record[isbn]"]);
        assert!(
            page.has("[data-group=More] [data-across='2'] [data-group=Size]")
                && !page.has("details[data-group][open]")
        );
        assert_eq!(page.text("label:has([data-tab][checked])"), "Who");

        let page = app.submit(&page.form().set("pages", "x").set("price", "x")).await.expect(422);
        assert_eq!(page.attributes("[open]", "data-group"), ["More", "Size"]);
        assert_eq!(page.text("label:has([data-tab][checked])"), "Cost");
    }
}

#[tokio::test]
async fn a_button_or_the_settings_choose_what_opens_next() {
    let settings = "scaffolds.tag = { persistent = true, action_after_create = 'edit' }";
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let page = app.open("/tag/new").await;
        assert_eq!(page.attributes("button[name=then]", "value"), ["edit", "new"]);
        let next = async |form| app.submit(&form).await.header("location").to_owned();
        assert_eq!(next(page.form().set("name", "a")).await, "/tag/3/edit");
        assert_eq!(
            next(page.form().set("name", "b").set_param("then", &["new"])).await,
            "/tag/new"
        );

        let form = app.open("/tag/1/edit").await.form();
        assert_eq!(next(form.clone().set_param("then", &["edit"])).await, "/tag/1/edit");
        assert_eq!(next(form).await, "/tag");
    }
}

#[tokio::test]
async fn a_list_can_always_show_its_create_form() {
    let settings =
        "scaffolds.tag = { list.always_show_create = true, access.reader.can = ['read'] }";
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        app.fill_form("/tag", &[("name", "new")]).await.expect(303);
        assert_eq!(app.open("/tag").await.total(), 3);
        assert!(!app.as_role("reader").open("/tag").await.has("[data-panel]"));
    }
}

#[tokio::test]
async fn a_duplicate_copies_values_and_rows_but_nothing_unique() {
    for engine in Engine::each() {
        let app = shop_app(engine, "[defaults]\nduplicate = true\naccess.clerk.can = ['read']\n[scaffolds.invoice.access]\nclerk.can = ['read', 'create']").await;
        assert!(!app.as_role("clerk").open("/invoice/1/duplicate").await.has("[data-subform-row]"));
        let form =
            app.open(&app.open("/invoice").await.href("[data-action=duplicate]")).await.form();
        assert_eq!([form.value("number"), form.value("region_id")], ["", "1"]);
        app.submit(&form.set("number", "C")).await.expect(303);
        assert_eq!(app.open("/invoice/3/nested/line").await.column("amount"), ["49.90", "6.00"]);
        assert_eq!(app.open("/invoice").await.column("total"), ["55.90", "3.00", "55.90"]);
    }
    app_with(Engine::Sqlite, SHOP, "").await.get("/invoice/1/duplicate").await.expect(403);
}

//! Subforms, which edit a record and its associated records in one form and one transaction.

use putlog::{Context, HookError, Hooks, Record};

use super::{SHOP, SHOP_SETTINGS, app_with, app_with_builder, press_button, shop_app};
use crate::support::{Engine, Form, LIBRARY, TestApp};

const ADD_ROW_BUTTON: &str = "[data-action=add_row]";

/// Returns the position, product and quantity of each of an invoice's lines.
async fn stored_lines(app: &TestApp, invoice: u8) -> Vec<String> {
    app.db.rows(&format!("SELECT position, product_id, quantity FROM line WHERE invoice_id = {invoice} ORDER BY position")).await
}

/// Fills in one row of the lines subform. `k2` is the stored line with key 2, and a name such as
/// `n1` is a new row.
fn set_line(form: Form, row: &str, product: &str, quantity: &str) -> Form {
    form.set(&format!("line][{row}][product_id"), product)
        .set(&format!("line][{row}][quantity"), quantity)
}

#[tokio::test]
async fn an_owner_and_its_rows_are_created_together_and_blank_rows_are_dropped() {
    for engine in Engine::each() {
        let app = shop_app(engine, "").await;
        let mut page = app.open("/invoice/new").await;
        for _ in 0..3 {
            page = press_button(&app, &page, page.form().set("number", "C"), ADD_ROW_BUTTON).await;
        }
        assert_eq!(page.all("[data-subform-row]").len(), 3);
        app.submit(&set_line(set_line(page.form(), "n1", "1", "3"), "n3", "2", "1"))
            .await
            .expect(303);
        assert_eq!(stored_lines(&app, 3).await, ["1|1|3", "2|2|1"]);
        assert_eq!(app.open("/invoice/3").await.value("total"), "152.70");
    }
}

#[tokio::test]
async fn a_bad_row_saves_nothing_and_each_error_is_at_its_row() {
    for engine in Engine::each() {
        let app = shop_app(engine, "").await;
        let form = app.open("/invoice/1/edit").await.form().set("number", "Z");
        let before = stored_lines(&app, 1).await;
        let typed = set_line(
            set_line(set_line(form.clone(), "k1", "1", "5"), "k2", "2", "x"),
            "n",
            "",
            "2",
        );
        let page = app.submit(&typed).await.expect(422);
        assert_eq!(
            page.text("[data-subform-row='2'] [data-field=quantity] [data-error]"),
            "Enter a whole number."
        );
        assert_eq!(
            page.text("[data-subform-row=''] [data-field=product_id] [data-error]"),
            "This is required."
        );
        assert_eq!(page.form().value("line][k1][quantity"), "5");

        // Only the database can refuse this one, after the owner and the first row are written.
        let page =
            app.submit(&set_line(set_line(form, "k1", "1", "5"), "k2", "2", "0")).await.expect(422);
        assert!(
            page.has("[data-subform-row='2'] [data-error]")
                && !page.has("[data-subform-row='1'] [data-error]")
        );
        assert_eq!(
            (
                stored_lines(&app, 1).await,
                app.db.row("SELECT number FROM invoice WHERE id = 1").await
            ),
            (before, "A".into())
        );
    }
}

#[tokio::test]
async fn rows_are_removed_only_on_request_and_concurrent_changes_survive() {
    for engine in Engine::each() {
        let app = shop_app(engine, "").await;
        let page = app.open("/invoice/1/edit").await;
        let removed = press_button(
            &app,
            &page,
            page.form(),
            "[data-subform-row='1'] [data-action=remove_row]",
        )
        .await;
        let restored =
            press_button(&app, &removed, removed.form(), "[data-action=restore_row]").await;
        app.htmx().submit(&restored.form()).await.expect_nothing_saved();

        app.db.execute("INSERT INTO line (invoice_id, position, product_id, price, amount) VALUES (1, 3, 2, 3, 3)").await;
        app.db.execute("UPDATE line SET quantity = 4, amount = 12 WHERE id = 2").await;
        app.submit(&removed.form()).await.expect(303);
        assert_eq!(stored_lines(&app, 1).await, ["2|2|4", "3|2|1"]);
        assert_eq!(app.open("/invoice/1").await.value("total"), "15.00");

        let clash = app.submit(&set_line(page.form(), "k2", "2", "9")).await.expect(409);
        assert!(clash.has("[data-subform-row='2'] [name^='keep[']"));
        app.submit(&set_line(page.form(), "k1", "1", "9")).await.expect(422);
    }
}

#[tokio::test]
async fn another_owners_row_is_never_changed() {
    for engine in Engine::each() {
        let app = shop_app(engine, "remark.form_ui = 'subform'").await;
        let before = app.db.fingerprint().await;
        let quantity = ("record[line][x][quantity]", "9");
        for fields in [
            &[("row[line][x]", "3"), quantity][..],
            &[("record[line][x][id]", "3"), quantity],
            &[("row[line][x]", "3"), ("attach[line][x]", "1")],
            &[("record[line]", "3")],
            &[("row[line][x]", "1"), ("record[line][x][remark]", "1")],
        ] {
            app.post("/invoice/1", fields).await.expect(422);
        }
        app.post("/invoice/1", &[("row[line][x]", "3"), ("remove[line][x]", "1")])
            .await
            .expect(303);
        app.post("/invoice/1", &[("row[line][x]", "1"), ("record[line][x][invoice_id]", "2")])
            .await
            .expect(303);
        assert!(app.db.fingerprint().await == before);
    }
}

#[tokio::test]
async fn rows_can_be_reordered_despite_a_unique_index_on_their_position() {
    for engine in Engine::each() {
        let app = shop_app(engine, "").await;
        let stale = app.open("/invoice/1/edit").await;
        let moved = press_button(
            &app,
            &stale,
            stale.form(),
            "[data-subform-row='2'] [data-action=move_up]",
        )
        .await;
        app.submit(&moved.form()).await.expect(303);
        app.submit(&set_line(stale.form(), "n", "1", "7")).await.expect(303);
        assert_eq!(stored_lines(&app, 1).await, ["1|2|2", "2|1|1", "3|1|7"]);
    }
}

#[tokio::test]
async fn subforms_nest_and_can_attach_and_detach_records() {
    for engine in Engine::each() {
        let app = shop_app(engine, "remark.form_ui = 'subform'").await;
        let page = app.open("/invoice/1/edit").await;
        assert_eq!(
            page.texts("[name='record[line][k1][remark]'] option"),
            ["Add existing", "Loose"]
        );
        let form = set_line(page.form(), "n", "2", "1")
            .set("line][n][remark][n][body", "Fresh")
            .set("line][k1][remark", "2");
        app.submit(&form).await.expect(303);
        let remarks = async || {
            app.db
                .rows("SELECT body, coalesce(line_id, 0) FROM remark WHERE id > 1 ORDER BY id")
                .await
        };
        assert_eq!(remarks().await, ["Loose|1", "Fresh|4"]);

        let form = app.open("/invoice/1/edit").await.form();
        app.submit(&form.set_param("remove[line][k1][remark][k2]", &["1"])).await.expect(303);
        assert_eq!(remarks().await, ["Loose|0", "Fresh|4"]);
    }
}

#[tokio::test]
async fn a_has_one_and_a_belongs_to_have_subforms_too() {
    let settings = "scaffolds.book.columns.author_id.form_ui = 'subform'
        scaffolds.author.columns.biography.form_ui = 'subform'";
    for engine in Engine::each() {
        let app = app_with(engine, LIBRARY, settings).await;
        let author = [
            ("title", "New"),
            ("author_id][n][first_name", "Ida"),
            ("author_id][n][last_name", "Vale"),
        ];
        app.fill_form(
            "/book/new",
            &[author.as_slice(), &[("author_id][n][biography][n][body", "Sailor")]].concat(),
        )
        .await
        .expect(303);
        assert_eq!(app.open("/book/4").await.value("author_id"), "Ida Vale");

        let page = app.open("/book/4/edit").await;
        assert!(!page.has("[data-field=biography] [data-action=add_row]"));
        app.submit(&page.form().set("author_id][k4][biography][k4][body", "Captain"))
            .await
            .expect(303);
        assert_eq!(app.db.row("SELECT body FROM biography WHERE author_id = 4").await, "Captain");

        app.fill_form("/book/new", &[author.as_slice(), &[("isbn", "111")]].concat())
            .await
            .expect(422);
        assert_eq!(app.db.row("SELECT count(*) FROM author").await, "4");
    }
}

/// Rejects a line whose product is the cup.
struct NoCups;

impl Hooks for NoCups {
    async fn validate(&self, _: &mut Context<'_>, line: &Record) -> Result<(), HookError> {
        if line.get("product_id")?.integer() == Some(2) {
            Err(HookError::at("product_id", "No cups."))
        } else {
            Ok(())
        }
    }
}

#[tokio::test]
async fn the_rows_own_permissions_and_hooks_apply() {
    let settings = format!(
        r#"{SHOP_SETTINGS}
        [defaults.access]
        clerk.can = ["read", "update"]
        narrow.can = ["read", "update"]
        [scaffolds.line.access]
        clerk = {{ only_if.update = "id != 2", hide = ["tax_id"] }}
        narrow.where = "id <> 2""#
    );
    for engine in Engine::each() {
        let app =
            app_with_builder(engine, SHOP, &settings, |builder| builder.hooks("line", NoCups))
                .await;
        let refused =
            app.submit(&set_line(app.open("/invoice/1/edit").await.form(), "n", "2", "1")).await;
        assert_eq!(refused.expect(422).text("[data-subform-row=''] [data-error]"), "No cups.");

        let clerk = app.as_role("clerk");
        let page = clerk.open("/invoice/1/edit").await;
        assert!(!page.has("[data-action=add_row], [data-action=remove_row], [data-field=tax_id], [data-subform-row='2'] select"));
        assert!(!page.has("[data-action=move_up], [data-action=move_down]"));
        clerk.submit(&set_line(page.form(), "n", "1", "1")).await.expect(403);
        clerk.submit(&page.form().set_param("remove[line][k1]", &["1"])).await.expect(403);
        clerk.submit(&set_line(page.form(), "k2", "1", "9")).await.expect(303);
        assert_eq!(stored_lines(&app, 1).await, ["1|1|1", "2|2|2"]);

        // A sum over only some of the lines would be wrong.
        app.as_role("narrow")
            .fill_form("/invoice/1/edit", &[("line][k1][quantity", "2")])
            .await
            .expect(303);
        assert_eq!(app.open("/invoice/1").await.value("total"), "55.90");
    }
}

#[tokio::test]
async fn rows_are_grouped_into_tabs_and_a_tab_adds_rows_with_its_value() {
    let settings = "scaffolds.invoice.columns.line = { form_ui = 'subform', subform.tabbed_by = 'product_id' }";
    for engine in Engine::each() {
        let app = app_with(engine, SHOP, settings).await;
        let page = app.open("/invoice/1/edit").await;
        assert_eq!(page.texts("label:has([data-tab])"), ["Tea", "Cup"]);
        let page = press_button(&app, &page, page.form(), "[formaction$='tab=2']").await;
        assert_eq!(page.text("label:has([data-tab][checked])"), "Cup");
        app.htmx().submit(&page.form()).await.expect_nothing_saved();
        app.submit(&page.form().set("line][n3][price", "4")).await.expect(303);
        assert_eq!(stored_lines(&app, 1).await[2], "3|2|1");
    }
}

#[tokio::test]
async fn a_subform_has_a_limit_to_its_rows() {
    let app =
        app_with(Engine::Sqlite, SHOP, &format!("limits.subform_rows = 1\n{SHOP_SETTINGS}")).await;
    assert!(app.open("/invoice/1/edit").await.has("[data-field=line] output"));
    app.fill_form("/invoice/2/edit", &[("line][n][quantity", "2")]).await.expect(413);
    app.post("/invoice/2", &["1", "2", "3"].map(|key| ("record[line]", key))).await.expect(413);
}

#[tokio::test]
async fn a_row_and_the_rows_that_block_its_delete_can_be_removed_in_one_save() {
    for engine in Engine::each() {
        let app = shop_app(engine, "remark.form_ui = 'subform'").await;
        let form = app.open("/invoice/2/edit").await.form().set_param("remove[line][k3]", &["1"]);
        let blocked = app.submit(&form).await.expect(422);
        assert!(
            blocked.text("[data-subform-row='3'] > [data-error]").contains("depend on this one")
        );
        app.submit(&form.set_param("remove[line][k3][remark][k1]", &["1"])).await.expect(303);
        assert_eq!(stored_lines(&app, 2).await, [""; 0]);
    }
}

#[tokio::test]
async fn subforms_go_as_deep_as_the_limit() {
    let nodes = Vec::from_iter((1..12).map(|above| format!("('x', {above})"))).join(", ");
    let sql = format!(
        "CREATE TABLE node (id {{id}}, name varchar(9), up bigint, FOREIGN KEY (up) REFERENCES node (id));
         INSERT INTO node (name, up) VALUES ('x', NULL), {nodes}"
    );
    let deepest = String::from_iter((2..=9).map(|id| format!("node][k{id}][")));
    for engine in Engine::each() {
        let app = app_with(engine, &sql, "scaffolds.node.columns.node.form_ui = 'subform'").await;
        let page = app.open("/node/1/edit").await;
        assert_eq!(page.all("[data-subform-row]").len(), 8);
        app.submit(&page.form().set(&format!("{deepest}name"), "deep")).await.expect(303);
        assert_eq!(app.db.row("SELECT id FROM node WHERE name = 'deep'").await, "9");
        app.post_record("/node/1", &[(&format!("{deepest}node][n][name"), "x")]).await.expect(400);
    }
}

#[tokio::test]
async fn the_settings_choose_a_rows_fields_shape_and_position_column() {
    let settings = r#"[scaffolds.invoice.columns.line]
        form_ui = "subform"
        subform = { columns = ["price", "mark"], vertical = true, position = "quantity" }"#;
    for engine in Engine::each() {
        let app = app_with_builder(engine, SHOP, settings, |builder| {
            builder.column("line", "mark", |_| Ok("x".into()))
        })
        .await;
        let page = app.open("/invoice/1/edit").await;
        assert_eq!(
            page.attributes(".pl-vertical [data-subform-row='1'] [data-field]", "data-field"),
            ["price", "mark"]
        );
        let moved =
            press_button(&app, &page, page.form(), "[data-subform-row='2'] [data-action=move_up]")
                .await;
        app.submit(&moved.form()).await.expect(303);
        assert_eq!(stored_lines(&app, 1).await, ["1|1|2", "2|2|1"]);
    }
}

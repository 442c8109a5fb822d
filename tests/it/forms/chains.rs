//! Chained fields, which are refreshed when another field changes.

use putlog::config::FormUi;
use putlog::{Context, Fields, HookError, Hooks, Record};

use super::{SHOP, app_with, app_with_builder, press_button, refresh_field, shop_app};
use crate::support::{Engine, LIBRARY};

#[tokio::test]
async fn changing_a_lines_product_refreshes_its_price_its_amount_and_the_total() {
    for engine in Engine::each() {
        let app = shop_app(engine, "").await;
        let form = app.open("/invoice/1/edit").await.form();
        let before = app.db.fingerprint().await;
        let form = form.set("line][k2][product_id", "1").set("line][k2][quantity", "3");
        let refreshed = refresh_field(&app, &form, "line/k2/product_id").await;
        assert_eq!(refreshed.field_names(), ["total", "price", "amount"]);
        assert_eq!(refreshed.attributes("[name='record[line][k2][price]']", "value"), ["49.90"]);
        assert_eq!(refreshed.texts("output"), ["199.60", "149.70"]);
        assert!(app.db.fingerprint().await == before);
    }
}

#[tokio::test]
async fn a_save_keeps_a_typed_price_and_recomputes_disabled_fields() {
    for engine in Engine::each() {
        let app = shop_app(engine, "").await;
        let typed = [
            ("line][k2][product_id", "1"),
            ("line][k2][price", "10"),
            ("line][k2][amount", "1"),
            ("total", "1"),
        ];
        app.fill_form("/invoice/1/edit", &typed).await.expect(303);
        assert_eq!(app.open("/line/2").await.value("amount"), "20.00");
        assert_eq!(app.open("/invoice/1").await.value("total"), "69.90");
    }
}

#[tokio::test]
async fn a_changed_region_changes_every_lines_choices() {
    for engine in Engine::each() {
        let app = shop_app(engine, "").await;
        let page = app.open("/invoice/1/edit").await;
        let south = page.form().set("region_id", "2");
        let refreshed = refresh_field(&app, &south, "region_id").await;
        assert_eq!(
            refreshed.texts("[data-field=tax_id] option"),
            ["Not set", "South flat", "Not set", "South flat"]
        );
        assert_eq!(refreshed.attributes("option[selected]", "value"), ["", ""]);

        let refused = app.submit(&south.clone().set("line][k1][tax_id", "2")).await.expect(422);
        assert_eq!(refused.error("tax_id"), "Choose from the options offered.");
        app.submit(&south.set("line][k1][tax_id", "3")).await.expect(303);
        assert_eq!(
            app.db.rows("SELECT tax_id FROM line WHERE invoice_id = 1 ORDER BY id").await,
            ["3", "2"]
        );
        assert_eq!(
            app.open("/line/2/edit").await.texts("[data-field=tax_id] option"),
            ["Not set", "North high", "South flat"]
        );
    }
}

#[tokio::test]
async fn a_chain_propagates_and_a_cycle_stops() {
    let sql = "CREATE TABLE t (id {id}, a int, b int, c int, d int)";
    let settings = "scaffolds.t.columns = { a.refresh_value = 'c + 1', b.refresh_value = 'a + 1', c.refresh_value = 'b + 1' }";
    for engine in Engine::each() {
        let app = app_with(engine, sql, settings).await;
        let page = app.open("/t/new").await;
        let form = page.form().set("a", "1").set("d", "typed");
        assert_eq!(refresh_field(&app, &form, "a").await.attributes("input", "value"), ["2", "3"]);

        let whole =
            press_button(&app, &page, form, "[data-field=a] [data-action=refresh]").await.form();
        assert_eq!(
            ["a", "b", "c", "d"].map(|column| whole.value(column)),
            ["1", "2", "3", "typed"]
        );
    }
}

#[tokio::test]
async fn choices_follow_a_condition_a_scope_a_label_an_order_and_a_group() {
    let settings = r#"
        scaffolds.author.scopes.pupils = "mentor_id IS NOT NULL"
        [scaffolds.book.columns.editor_id]
        options_scope = "pupils"
        options_where = "id = :user.author OR id <> :record.author_id"
        options_label = "{{ last_name }}!"
        options_order = "-id"
        options_group = "mentor_id""#;
    for engine in Engine::each() {
        let app = app_with(engine, LIBRARY, settings).await;
        let page = app.open("/book/2/edit").await;
        assert_eq!(
            page.texts("[data-field=editor_id] optgroup[label='1'] option"),
            ["Stone!", "Marsh!"]
        );
        let refreshed = refresh_field(&app, &page.form().set("author_id", "3"), "author_id").await;
        assert_eq!(refreshed.texts("option"), ["Not set", "Marsh!"]);
        assert_eq!(
            app.htmx()
                .open("/book/-/options/editor_id?record[author_id]=3")
                .await
                .texts("[role=option]"),
            ["Marsh!"]
        );
        assert_eq!(
            refresh_field(&app, &page.form(), "editor_id?do=search").await.texts("[role=option]"),
            ["Stone!", "Marsh!"]
        );
        app.post_record("/book/2", &[("editor_id", "1")]).await.expect(422);
    }
}

#[tokio::test]
async fn show_if_and_required_if_apply_in_the_form_and_on_the_server() {
    let settings = r#"
        [scaffolds.invoice.columns]
        reason = { show_if = "status", required_if = "status == 'void'", form_ui_if.textarea = "status == 'void'" }
        total.disabled_if = "status == 'void'""#;
    for engine in Engine::each() {
        let app = app_with(engine, SHOP, settings).await;
        let page = app.open("/invoice/1/edit").await;
        assert!(page.has("[data-field=reason][hidden]"));
        let refreshed = refresh_field(&app, &page.form().set("status", "void"), "status").await;
        assert!(
            refreshed.has("[data-field=reason] textarea[aria-required]")
                && refreshed.has("[data-field=total] output")
        );

        app.post_record("/invoice/1", &[("reason", "Smuggled")]).await.expect(303);
        assert_eq!(
            app.post_record("/invoice/1", &[("status", "void")]).await.error("reason"),
            "This is required."
        );
        app.post_record("/invoice/1", &[("status", "void"), ("reason", "Twice"), ("total", "1")])
            .await
            .expect(303);
        let shown = app.open("/invoice/1").await;
        assert_eq!([shown.value("reason"), shown.value("total")], ["Twice", "55.90"]);
    }
}

/// Changes the `reason` and `total` fields according to the invoice's status.
struct FollowStatus;

impl Hooks for FollowStatus {
    async fn after_render_field(
        &self,
        _: &mut Context<'_>,
        changed: Option<&str>,
        invoice: &mut Record,
        fields: &mut Fields,
    ) -> Result<(), HookError> {
        let status = invoice.get("status")?.text().into_owned();
        fields.get_mut("reason")?.form_ui = (status == "void").then_some(FormUi::Textarea);
        fields.get_mut("total")?.hidden = status == "void";
        if changed == Some("status") {
            invoice.set("reason", format!("Now {status}"))
        } else {
            Ok(())
        }
    }
}

#[tokio::test]
async fn a_hook_sets_values_and_changes_controls() {
    let settings =
        "scaffolds.invoice.columns.status = { update_columns = ['total'], sends = ['number'] }";
    for engine in Engine::each() {
        let app = app_with_builder(engine, SHOP, settings, |builder| {
            builder.hooks("invoice", FollowStatus)
        })
        .await;
        let page = app.open("/invoice/1/edit").await;
        assert_eq!(page.attributes("[data-field=status]", "data-sends"), ["number\nstatus"]);
        let form = page.form().set("status", "void");
        let refreshed = refresh_field(&app, &form, "status").await;
        assert!(
            refreshed.text("[data-field=reason] textarea") == "Now void"
                && refreshed.has("[data-field=total][hidden]")
        );

        app.submit(&form.set("reason", "Mine").set("total", "1")).await.expect(303);
        assert_eq!(app.db.row("SELECT reason FROM invoice WHERE total > 50").await, "Mine");
    }
}

#[tokio::test]
async fn a_refresh_keeps_a_stored_value_outside_options_that_never_change() {
    let settings = "scaffolds.invoice.columns = { status.update_columns = ['number'], number.options = ['X'] }";
    let app = app_with(Engine::Sqlite, SHOP, settings).await;
    let refreshed = refresh_field(&app, &app.open("/invoice/1/edit").await.form(), "status").await;
    assert_eq!(refreshed.text("option[selected]"), "A");
}

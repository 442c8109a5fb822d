//! A form's chained fields and conditions also apply to writes that show no form.

use super::{Edit, PATHS, add_invoice, invoices_app, stored_invoice};
use crate::history::{undo_last, undo_promise};
use crate::support::{Engine, TestApp, TestDatabase, statements_during};

#[tokio::test]
async fn every_path_recomputes_the_total_and_clears_a_choice_that_is_no_longer_offered() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        for (path, id) in PATHS.into_iter().zip(1..) {
            add_invoice(&app, id).await;
            for edit in [Edit::new("discount", 15), Edit::new("region_id", 2)] {
                assert!(path.write(&app, id, &edit).await < 400, "{path:?}");
            }
            assert_eq!(
                stored_invoice(&app, id, "total, region_id, depot_id").await,
                "85|2|NULL",
                "{path:?}"
            );
            assert_eq!(path.write(&app, id, &Edit::new("status", "void")).await, 422, "{path:?}");
        }
    }
}

const STAFF: &str = "
    CREATE TABLE team (id int PRIMARY KEY, name varchar(20), owner int, bonus int);
    CREATE TABLE desk (id int PRIMARY KEY, team_id int, FOREIGN KEY (team_id) REFERENCES team (id));
    CREATE TABLE staff (id int PRIMARY KEY, team_id int, desk_id int NOT NULL, pay int, total int,
        FOREIGN KEY (team_id) REFERENCES team (id), FOREIGN KEY (desk_id) REFERENCES desk (id));
    INSERT INTO team VALUES (1, 'Ours', 2, 0), (2, 'Theirs', 9, 0);
    INSERT INTO desk VALUES (1, 1), (2, 2);
    INSERT INTO staff VALUES (1, 1, 1, 10, 10), (2, 2, 2, 20, 20)";

async fn staff_app(engine: Engine, settings: &str) -> TestApp {
    TestApp::with_settings(TestDatabase::new(engine, STAFF).await, settings).await
}

#[tokio::test]
async fn a_required_choice_that_is_no_longer_offered_refuses_the_change() {
    let settings = "[scaffolds.staff.columns]
        team_id.inplace_edit = true
        desk_id.options_where = 'team_id = :record.team_id'";
    for engine in Engine::each() {
        let app = staff_app(engine, settings).await;
        let refused =
            app.fill_form("/staff/1/cells/team_id", &[("team_id", "2")]).await.expect(422);
        assert!(refused.text("[data-error]").starts_with("Desk"));
        assert_eq!(app.db.row("SELECT team_id, desk_id FROM staff WHERE id = 1").await, "1|1");
    }
}

#[tokio::test]
async fn subform_rows_follow_their_owner_and_are_loaded_only_if_a_chain_needs_them() {
    let settings = "[scaffolds.team.columns]
        staff.form_ui = 'subform'
        name.inplace_edit = true
        bonus = { inplace_edit = true, update_columns = ['staff.total'] }
        [scaffolds.staff.columns]
        total = { disabled = true, refresh_value = 'pay + team_id.bonus' }";
    for engine in Engine::each() {
        let app = staff_app(engine, settings).await;
        app.post_record("/team/1/cells/bonus", &[("bonus", "5")]).await.expect(303);
        app.fill_form("/team/2/edit", &[("bonus", "7")]).await.expect(303);
        assert_eq!(app.db.rows("SELECT total FROM staff ORDER BY id").await, ["15", "27"]);

        let statements =
            statements_during(app.post_record("/team/1/cells/name", &[("name", "Us")])).await;
        assert!(statements.iter().any(|sql| sql.starts_with("UPDATE")));
        assert!(!statements.iter().any(|sql| sql.contains("staff")), "{statements:?}");
    }
}

#[tokio::test]
async fn a_set_link_writes_what_cannot_be_typed_and_an_undo_restores_exact_values() {
    let settings = "[scaffolds.staff]
        columns.total = { disabled = true, refresh_value = 'pay * 2' }
        action_links.fix.set = { pay = 50, total = 1 }
        action_links.ask = { form = ['pay'], set.desk_id = 1 }
        columns.pay.disabled_if = 'team_id == 2'";
    for engine in Engine::each() {
        let app = staff_app(engine, settings).await;
        let row = async || app.db.row("SELECT pay, total FROM staff WHERE id = 1").await;
        app.post("/staff/1/actions/fix", &[]).await.expect(303);
        assert_eq!(row().await, "50|1");
        undo_last(&app).await.expect(303);
        assert_eq!(row().await, "10|10");

        let fields = [("mark", "2"), ("count", "1"), ("record[pay]", "3")];
        app.post("/staff/-/actions/ask", &fields).await.expect(422);
        assert_eq!(app.db.row("SELECT pay FROM staff WHERE id = 2").await, "20");
    }
}

#[tokio::test]
async fn an_undo_cannot_point_a_record_at_one_that_the_user_cannot_read() {
    let settings = "defaults.access.clerk.can = ['read', 'create', 'update', 'delete']
        scaffolds.team.access.clerk.where = 'owner = :user.author'";
    for engine in Engine::each() {
        let app = staff_app(engine, settings).await;
        let clerk = app.as_role("clerk");
        let teams = async || app.db.rows("SELECT team_id FROM staff WHERE id = 2").await;
        clerk.post_record("/staff/2", &[("team_id", "1")]).await.expect(303);
        assert!(undo_last(&clerk).await.expect(409).text("[data-error]").contains("Team"));
        assert_eq!(teams().await, ["1"]);
        undo_last(&app).await.expect(303);

        assert_eq!(undo_promise(&clerk, "/staff/1/delete").await, "all");
        assert_eq!(undo_promise(&clerk, "/staff/2/delete").await, "for-admin");
        clerk.post("/staff/2/delete", &[]).await.expect(303);
        undo_last(&clerk).await.expect(409);
        undo_last(&app).await.expect(303);
        assert_eq!(teams().await, ["2"]);
    }
}

#[tokio::test]
async fn a_total_is_recomputed_even_when_the_form_does_not_show_the_rows() {
    let formula = "[scaffolds.team.columns]
        staff.form_ui = 'subform'
        bonus.inplace_edit = true
        owner = { disabled = true, refresh_value = \"(staff | map(attribute='pay') | sum) + bonus\" }";
    for engine in Engine::each() {
        for setting in ["limits.subform_rows = 1", "scaffolds.team.update.exclude = ['staff']"] {
            let app = staff_app(engine, &format!("{setting}\n{formula}")).await;
            app.db.execute("UPDATE staff SET team_id = 1").await;
            app.post_record("/team/1/cells/bonus", &[("bonus", "5")]).await.expect(303);
            assert_eq!(app.db.row("SELECT owner FROM team WHERE id = 1").await, "35", "{setting}");
            app.fill_form("/team/1/edit", &[("bonus", "7")]).await.expect(303);
            assert_eq!(app.db.row("SELECT owner FROM team WHERE id = 1").await, "37", "{setting}");
        }
    }
}

//! Each way to write, while another connection has locked the row and changed it.

use futures_util::future::join_all;

use super::{
    Edit, PATHS, WritePath, add_invoice, bulk_edit, import_as_clerk, invoices_app, stored_invoice,
};
use crate::history::{change_set_ids, undo, undo_last};
use crate::support::{CompetingTransaction, DedicatedServer, Engine, TestApp, TestDatabase};

/// Starts `request` while another connection has run `sql` without committing, and then commits.
async fn race_against<T>(app: &TestApp, sql: &str, request: impl Future<Output = T>) -> T {
    CompetingTransaction::begin(&app.db, sql).await.commit_during(request, "").await
}

fn update_sql(id: usize, assignments: &str) -> String {
    format!("UPDATE invoice SET {assignments} WHERE id = {id}")
}

/// Returns a column's old value from the newest entry in an invoice's history.
async fn old_value_in_history(app: &TestApp, id: usize, column: &str) -> String {
    app.open(&format!("/invoice/{id}/history")).await.text(&format!("[data-column={column}] del"))
}

#[tokio::test]
async fn a_write_is_computed_and_recorded_from_what_the_other_connection_committed() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        for (path, id) in PATHS.into_iter().zip(1..) {
            add_invoice(&app, id).await;
            let competing_change = update_sql(id, "discount = 5, total = 95");
            let status =
                race_against(&app, &competing_change, path.write(&app, id, &Edit::new("fee", 1)))
                    .await;
            assert!(status < 400, "{path:?}: {status}");
            assert_eq!(
                stored_invoice(&app, id, "discount, fee, total").await,
                "5|1|96",
                "{path:?}"
            );
            assert_eq!(old_value_in_history(&app, id, "total").await, "95", "{path:?}");

            let competing_change = format!("UPDATE line SET amount = 160 WHERE id = {id}01");
            let status =
                race_against(&app, &competing_change, path.write(&app, id, &Edit::new("fee", 2)))
                    .await;
            assert!(status < 400, "{path:?}: {status}");
            assert_eq!(stored_invoice(&app, id, "total").await, "197", "{path:?}");
        }
    }
}

#[tokio::test]
async fn no_write_gets_past_only_if_or_a_roles_where() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        let mut ids = 1..;
        for competing_change in ["status = 'closed'", "owner = 9"] {
            for (path, id) in PATHS.into_iter().zip(&mut ids) {
                add_invoice(&app, id).await;
                let edit = Edit::new("fee", 1);
                let status = race_against(
                    &app,
                    &update_sql(id, competing_change),
                    path.write(&app, id, &edit),
                )
                .await;
                assert!(
                    (400..500).contains(&status),
                    "{path:?} after {competing_change}: {status}"
                );
                assert_eq!(
                    stored_invoice(&app, id, "fee").await,
                    "0",
                    "{path:?} after {competing_change}"
                );
            }
        }
    }
}

#[tokio::test]
async fn no_delete_gets_past_only_if_or_a_roles_where() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        let clerk = app.as_role("clerk");
        let mut ids = 1..;
        for competing_change in ["status = 'closed'", "owner = 9"] {
            for (route, id) in ["page", "bulk", "api"].into_iter().zip(&mut ids) {
                add_invoice(&app, id).await;
                let delete = async {
                    let marks = [("mark", &*id.to_string()), ("count", "1")];
                    match route {
                        "page" => clerk.post(&format!("/invoice/{id}/delete"), &[]).await,
                        "bulk" => clerk.post("/invoice/-/bulk/delete", &marks).await,
                        _ => {
                            clerk
                                .send("DELETE", &format!("/-/api/invoice/{id}"), String::new())
                                .await
                        }
                    }
                };
                let status =
                    race_against(&app, &update_sql(id, competing_change), delete).await.status;
                assert!((400..500).contains(&status), "{route} after {competing_change}: {status}");
                assert_eq!(
                    stored_invoice(&app, id, "count(*)").await,
                    "1",
                    "{route} after {competing_change}"
                );
            }
        }
    }
}

#[tokio::test]
async fn a_field_that_both_change_is_a_conflict_wherever_its_value_was_shown() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        for (path, id) in PATHS.into_iter().zip(1..) {
            add_invoice(&app, id).await;
            let status = race_against(
                &app,
                &update_sql(id, "fee = 7"),
                path.write(&app, id, &Edit::new("fee", 1)),
            )
            .await;
            if matches!(path, WritePath::Form | WritePath::Cell | WritePath::LinkForm) {
                assert_eq!(
                    (status, stored_invoice(&app, id, "fee").await),
                    (409, "7".into()),
                    "{path:?}"
                );
            } else {
                assert_eq!(stored_invoice(&app, id, "fee").await, "1", "{path:?}");
                assert_eq!(old_value_in_history(&app, id, "fee").await, "7", "{path:?}");
            }
        }
        let save = app.fill_form("/invoice/1/edit", &[("line][k101][amount", "1")]);
        race_against(&app, "UPDATE line SET amount = 7 WHERE id = 101", save).await.expect(409);
        assert_eq!(app.db.row("SELECT amount FROM line WHERE id = 101").await, "7");
    }
}

#[tokio::test]
async fn an_import_compares_its_rows_with_what_the_other_connection_left() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        add_invoice(&app, 1).await;
        race_against(
            &app,
            &update_sql(1, "fee = 7"),
            import_as_clerk(&app, "id,discount,fee\n1,3,0\n"),
        )
        .await;
        assert_eq!(stored_invoice(&app, 1, "discount, fee, total").await, "3|0|97");
    }
}

#[tokio::test]
async fn an_undo_of_a_bulk_edit_does_not_overwrite_the_other_connection() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        for id in 1..=2 {
            add_invoice(&app, id).await;
        }
        let fields =
            [("all", "1"), ("count", "2"), ("operation[fee]", "add"), ("amount[fee]", "1")];
        app.post("/invoice/-/bulk/edit", &fields).await.expect(303);
        let set = change_set_ids(&app).await.remove(0);
        race_against(&app, &update_sql(1, "fee = 7"), undo(&app, &set)).await.expect(409);
        assert_eq!(app.db.rows("SELECT fee FROM invoice ORDER BY id").await, ["7", "1"]);
    }
}

#[tokio::test]
async fn a_child_that_is_edited_during_its_parents_delete_comes_back_as_edited() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        add_invoice(&app, 1).await;
        let competing_change = "UPDATE line SET amount = 7 WHERE id = 101";
        race_against(&app, competing_change, app.post("/invoice/1/delete", &[])).await.expect(303);
        undo_last(&app).await.expect(303);
        assert_eq!(app.db.rows("SELECT amount FROM line ORDER BY id").await, ["7", "40"]);
    }
}

#[tokio::test]
async fn twenty_simultaneous_bulk_edits_each_add_one() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        add_invoice(&app, 1).await;
        let edit = Edit::new("fee", 1);
        let statuses = join_all((0..20).map(|_| bulk_edit(&app, 1, "add", &edit))).await;
        assert_eq!(statuses, [303; 20]);
        assert_eq!(stored_invoice(&app, 1, "fee, total").await, "20|120");
    }
}

#[tokio::test]
#[ignore = "needs server"]
async fn a_bulk_edit_that_loses_a_deadlock_is_run_again() {
    for engine in Engine::servers() {
        let app = invoices_app(engine).await;
        for id in 1..=2 {
            add_invoice(&app, id).await;
        }
        // InnoDB rolls back the transaction that has written less.
        let regions = Vec::from_iter((10..200).map(|id| format!("({id}, 'x')"))).join(", ");
        let first = format!("INSERT INTO region VALUES {regions}; {}", update_sql(2, "fee = 10"));
        let fields =
            [("all", "1"), ("count", "2"), ("operation[fee]", "add"), ("amount[fee]", "1")];
        let request = app.post("/invoice/-/bulk/edit?sort=id", &fields);
        let last = update_sql(1, "fee = 10") + ";";
        CompetingTransaction::begin(&app.db, &first)
            .await
            .commit_during(request, &last)
            .await
            .expect(303);
        let fees = app.db.rows("SELECT fee FROM invoice ORDER BY id").await;
        assert_eq!(fees[1], "11");
    }
}

const CODES: &str = "CREATE TABLE coupon (id {id}, code varchar(20), uses int)";

#[tokio::test]
async fn a_unique_setting_with_no_index_admits_one_of_many_simultaneous_records() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, CODES).await;
        let app = TestApp::with_settings(db, "scaffolds.coupon.columns.code.unique = true").await;
        let codes = Vec::from_iter((0..16).map(|index| format!("code {}", index % 4)));
        let create =
            async |code: &String| app.post_record("/coupon", &[("code", code)]).await.status;
        let mut statuses = join_all(codes.iter().map(create)).await;
        statuses.sort_unstable();
        assert_eq!(statuses, [[303; 4], [422; 4], [422; 4], [422; 4]].concat());
        assert_eq!(app.db.row("SELECT count(*), count(DISTINCT code) FROM coupon").await, "4|4");

        if engine == Engine::Mysql {
            let competing_change = "INSERT INTO coupon (code) VALUES ('late')";
            race_against(&app, competing_change, app.post_record("/coupon", &[("code", "late")]))
                .await
                .expect(422);
        }
    }
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn a_server_that_logs_statements_takes_writes_and_loses_none() {
    let engine = Engine::Mysql.required();
    let server = DedicatedServer::new(engine).await;
    server.rows("SET GLOBAL binlog_format = 'STATEMENT'").await;
    if engine.is_mariadb() {
        server.rows("SET GLOBAL innodb_snapshot_isolation = ON").await;
    }
    let app = TestApp::from_database(server.database(CODES).await).await;
    app.post_record("/coupon", &[("uses", "0")]).await.expect(303);
    let fields = [("mark", "1"), ("count", "1"), ("operation[uses]", "add"), ("amount[uses]", "1")];
    let add_one = app.post("/coupon/-/bulk/edit", &fields);
    race_against(&app, "UPDATE coupon SET uses = 10", add_one).await.expect(303);
    assert_eq!(app.db.row("SELECT uses FROM coupon").await, "11");
}

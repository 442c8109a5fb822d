//! A property test: undoing any series of writes in reverse restores the original rows exactly.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::{change_set_ids, undo};
use crate::support::{Engine, TestApp};

const RUNS: usize = 4;
const WRITES: usize = 45;

const SCHEMA: &str = "
    CREATE TABLE team (id {id}, name varchar(20) UNIQUE, parent_id bigint, amount decimal(8, 2), photo {blob}, updated_at {datetime},
        FOREIGN KEY (parent_id) REFERENCES team (id) ON DELETE CASCADE);
    CREATE TABLE task (id {id}, name varchar(20), parent_id bigint NOT NULL, helper_id bigint, amount double precision, photo {blob},
        FOREIGN KEY (parent_id) REFERENCES team (id) ON DELETE CASCADE, FOREIGN KEY (helper_id) REFERENCES team (id) ON DELETE SET NULL);
    CREATE TABLE step (id {id}, name varchar(20), parent_id bigint, helper_id bigint, amount bigint, photo {blob},
        FOREIGN KEY (parent_id) REFERENCES task (id) ON DELETE CASCADE, FOREIGN KEY (helper_id) REFERENCES step (id) ON DELETE SET NULL);
    INSERT INTO team (name, parent_id, amount, updated_at) VALUES
        ('', NULL, 0.1, '2020-01-01 10:00:00.123456'), ('b', 1, NULL, NULL), (NULL, NULL, -3, NULL), ('d', 3, 7.25, NULL), ('e', NULL, 0, NULL);
    INSERT INTO task (name, parent_id, helper_id, amount) VALUES
        ('', 1, 3, 0.1), (NULL, 2, 1, 1e300), ('c ', 3, 2, NULL), ('d', 4, 5, 2), ('e', 5, 4, 3);
    INSERT INTO step (name, parent_id, helper_id, amount) VALUES
        ('a', 1, NULL, 9007199254740993), ('b', 2, 1, NULL), ('', 3, 2, 0), ('d', 4, 1, 1), ('e', NULL, 4, 1);";

/// The URL and the fields of a POST.
type Request = (String, Vec<(String, String)>);

fn random_write() -> impl Strategy<Value = Request> {
    let value = prop_oneof![
        "[aé' \"]{0,3}".prop_map(|text| ("name", text)),
        (1..8_u8).prop_map(|id| ("parent_id", id.to_string())),
        "|-?[0-9]{1,3}".prop_map(|text| ("amount", text)),
        prop_oneof![Just(0), Just(2), Just(1500)].prop_map(|size| ("photo", "F0".repeat(size))),
    ];
    let table = prop_oneof![Just("team"), Just("task"), Just("step")];
    (table, 0..10_u8, 1..8_u8, prop::collection::vec(value, 1..4)).prop_map(
        |(table, write_kind, id, values)| {
            let pair = |name: &str, value: &str| (name.to_owned(), value.to_owned());
            let fields = Vec::from_iter(
                values.iter().map(|(name, value)| pair(&format!("record[{name}]"), value)),
            );
            let marks = vec![pair("mark", &id.to_string()), pair("mark", &(id + 2).to_string())];
            match write_kind {
                0..=2 => (
                    format!("/{table}"),
                    [vec![pair("record[parent_id]", &id.to_string())], fields].concat(),
                ),
                3..=5 => (format!("/{table}/{id}"), fields),
                6 => (format!("/{table}/{id}/delete"), Vec::new()),
                7 => (format!("/{table}/-/bulk/delete"), marks),
                _ => (
                    format!("/{table}/-/bulk/edit"),
                    vec![
                        pair("all", "1"),
                        pair("operation[amount]", "add"),
                        pair("amount[amount]", &id.to_string()),
                    ],
                ),
            }
        },
    )
}

async fn all_rows(app: &TestApp) -> Vec<String> {
    let photo = app.db.engine.sqlite_postgres_mysql(["quote(photo)", "photo", "hex(photo)"]);
    let select = |table, last_column| {
        format!(
            "SELECT id, name, parent_id, amount, {photo}, {last_column} FROM {table} ORDER BY id;"
        )
    };
    app.db
        .rows(
            &[
                select("team", "updated_at"),
                select("task", "helper_id"),
                select("step", "helper_id"),
            ]
            .concat(),
        )
        .await
}

#[tokio::test]
async fn random_writes_undone_in_reverse_restore_the_original_rows() {
    for engine in Engine::each() {
        let app = TestApp::new(engine, SCHEMA).await;
        let mut runner = TestRunner::deterministic();
        let mut undone = 0;
        for _ in 0..RUNS {
            // Each step is a change set's id, the rows before it, and the URL that was posted to.
            let mut steps = Vec::new();
            for _ in 0..WRITES {
                let (url, fields) = random_write().new_tree(&mut runner).unwrap().current();
                let before = all_rows(&app).await;
                let fields = Vec::from_iter(
                    fields.iter().map(|(name, value)| (name.as_str(), value.as_str())),
                );
                let page = app.htmx().post(&url, &fields).await;
                assert!(page.status < 500, "{url} {fields:?}");
                match page.attributes("[data-flash] form", "action").pop() {
                    Some(undo_url) => {
                        steps.push((undo_url.split('/').nth(3).unwrap().to_owned(), before, url))
                    }
                    None => assert_eq!(all_rows(&app).await, before, "{url} cannot be undone"),
                }
            }
            assert_eq!(change_set_ids(&app).await[0], steps.last().unwrap().0);
            for (set, before, url) in steps.into_iter().rev() {
                undo(&app, &set).await.expect(303);
                assert_eq!(all_rows(&app).await, before, "{url}");
                undone += 1;
            }
        }
        assert!(undone > RUNS * WRITES / 4, "{undone}");
    }
}

//! A composite foreign key that shares a column, such as a tenant, with its own record.

use crate::support::{Engine, TestApp, TestDatabase};

const TENANTS: &str = "
    CREATE TABLE role (id int PRIMARY KEY, tenant_id int NOT NULL, name varchar(20), UNIQUE (tenant_id, id));
    CREATE TABLE post (tenant_id int NOT NULL, id int NOT NULL, role_id int, name varchar(20),
        PRIMARY KEY (tenant_id, id), FOREIGN KEY (tenant_id, role_id) REFERENCES role (tenant_id, id));
    INSERT INTO role VALUES (10, 1, 'North admin'), (11, 1, 'North clerk'), (20, 2, 'South admin');
    INSERT INTO post VALUES (1, 1, 10, 'p'), (1, 2, NULL, 'no role')";

#[tokio::test]
async fn choosing_another_tenants_record_is_refused_and_never_moves_the_row() {
    for engine in Engine::each() {
        for settings in ["", "scaffolds.post.update.exclude = ['tenant_id']"] {
            let app =
                TestApp::with_settings(TestDatabase::new(engine, TENANTS).await, settings).await;
            let refused = app.fill_form("/post/1,1/edit", &[("role", "2,20")]).await.expect(422);
            assert!(refused.error("role").contains("Tenant"));
            app.fill_form("/post/1,1/edit", &[("role", "1,11")]).await.expect(303);
            assert_eq!(
                app.db.row("SELECT tenant_id, role_id FROM post WHERE id = 1").await,
                "1|11"
            );
        }
    }
}

#[tokio::test]
async fn a_record_with_no_parent_is_asked_for_the_shared_column_and_shows_no_parent() {
    for engine in Engine::each() {
        let app = TestApp::new(engine, TENANTS).await;
        assert!(
            app.fill_form("/post/new", &[("id", "3")])
                .await
                .expect(422)
                .has("[data-field=tenant_id] [data-error]")
        );
        app.fill_form("/post/new", &[("id", "3"), ("tenant_id", "2")]).await.expect(303);
        app.post_record("/post", &[("id", "4"), ("role", "2,20")]).await.expect(303);
        let rows =
            app.db.rows("SELECT tenant_id, role_id FROM post WHERE id > 2 ORDER BY id").await;
        assert_eq!(rows, ["2|NULL", "2|20"]);
        assert!(app.open("/post/1,2").await.value("role").starts_with('-'));
    }
}

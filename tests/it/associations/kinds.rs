//! Each kind of association, declared where the database has no foreign key.

use putlog::{Auth, Putlog};

use super::{BLOG, blog_app};
use crate::support::{Engine, TestApp, TestDatabase, crawl, setting_errors};

#[tokio::test]
async fn a_declared_belongs_to_has_its_reverse_and_order() {
    for engine in Engine::each() {
        let app = blog_app(engine, "").await;
        assert_eq!(app.open("/posts").await.column("user_id"), ["Ann", "Ann", "Bo"]);
        assert_eq!(app.open("/users").await.column("writings"), ["Second, First 2", "Third 1"]);
        assert_eq!(app.open("/users/1/nested/writings").await.record_keys(), ["2", "1"]);
        assert_eq!(app.open("/users/1/nested/writings?sort=title").await.record_keys(), ["1", "2"]);
        app.post_record("/posts/1", &[("user_id", "9")]).await.expect(422);
        crawl(&app).await;
    }
}

#[tokio::test]
async fn a_polymorphic_association_follows_its_type_column() {
    for engine in Engine::each() {
        let app = blog_app(engine, "").await;
        let comments = app.open("/comments").await;
        assert_eq!(comments.column("subject")[..2], ["Post: First", "Photo: Sunset"]);
        let opened = app.open(&comments.href("[data-record='2'] [data-column=subject] a")).await;
        assert_eq!(opened.attributes("[name='record[title]']", "value"), ["Sunset"]);
        assert!(!comments.has("[data-record='5'] [data-column=subject] a"));

        assert_eq!(app.open("/posts/1/nested/comments").await.record_keys(), ["1", "3"]);
        assert_eq!(app.open("/photos/1/nested/comments").await.record_keys(), ["2"]);
        app.get("/photos/1/nested/comments/1").await.expect(404);

        let posted = [("body", "New"), ("subject_type", "Post"), ("subject_id", "3")];
        app.post_record("/photos/1/nested/comments", &posted).await.expect(303);
        let owner = "SELECT subject_type, subject_id FROM comments WHERE body = 'New'";
        assert_eq!(app.db.row(owner).await, "Photo|1");
    }
}

#[tokio::test]
async fn a_through_association_applies_the_scope_of_each_step() {
    let settings = "defaults.access.guest.can = ['read']
        scaffolds.posts.access.guest.where = 'id <> 1'";
    for engine in Engine::each() {
        let app = blog_app(engine, settings).await;
        let feedback = app.open("/users/1/nested/feedback").await;
        assert_eq!(feedback.column("body"), ["Good", "More"]);
        assert!(!feedback.has("[data-action=new]"));
        app.post_record("/users/1/nested/feedback", &[("body", "x")]).await.expect(403);

        let guest = app.as_role("guest");
        assert_eq!(guest.open("/users/1/nested/feedback").await.column("body"), ["More"]);
        assert_eq!(guest.open("/users").await.value("feedback"), "Comment 4 1");
    }
}

#[tokio::test]
async fn a_nested_list_on_a_composite_key_forces_all_its_columns() {
    for engine in Engine::each() {
        let app = blog_app(engine, "").await;
        let url = app.open("/issues").await.href("td[data-column=articles] a");
        assert_eq!(url, "/issues/1,a~2Cb/nested/articles");
        assert_eq!(app.open(&url).await.column_names(), ["id", "title"]);
        app.post_record(&url, &[("title", "Rain"), ("part", "c")]).await.expect(303);
        assert_eq!(app.open("/articles").await.column("issue"), ["Spring", "Summer", "Spring"]);
    }
}

#[tokio::test]
async fn two_foreign_keys_between_the_same_tables_stay_apart() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        assert_eq!(app.open("/author/2/nested/book_author_id").await.record_keys(), ["2"]);
        let edited = app.open("/author/2/nested/book_editor_id").await;
        assert_eq!(edited.column("author_id"), ["Zora Quill"]);
        assert!(!edited.has("[data-column=editor_id]"));
    }
}

#[tokio::test]
async fn a_tree_shows_its_roots_and_each_node_its_children() {
    for engine in Engine::each() {
        let app = blog_app(engine, "").await;
        let mut level = app.open("/topics").await;
        assert_eq!(level.column("name"), ["Life", "Work"]);
        for name in ["Food", "Bread"] {
            level = app.open(&level.href("td[data-column=children] a")).await;
            assert_eq!(level.column("name"), [name]);
        }
        app.fill_form(&level.href("[data-action=new]"), &[("name", "Soup")]).await.expect(303);
        assert_eq!(app.db.row("SELECT parent_id FROM topics WHERE name = 'Soup'").await, "2");
    }
}

#[tokio::test]
async fn a_node_cannot_be_moved_beneath_itself() {
    for engine in Engine::each() {
        let app = blog_app(engine, "").await;
        for parent_id in ["1", "2", "3"] {
            let refused =
                app.post_record("/topics/1", &[("parent_id", parent_id)]).await.expect(422);
            assert_eq!(refused.error("parent_id"), "A record cannot be moved beneath itself.");
        }
        app.post_record("/topics/1", &[("parent_id", "4")]).await.expect(303);

        // A cycle that already exists does not block moving another node beneath it.
        app.db.execute("UPDATE topics SET parent_id = 2 WHERE id = 1").await;
        app.post_record("/topics/4", &[("parent_id", "3")]).await.expect(303);
    }
    let allowed = "scaffolds.author.associations.mentor_id.allow_cycles = true";
    let app = TestApp::library_with_settings(Engine::Sqlite, allowed).await;
    app.post_record("/author/1", &[("mentor_id", "2")]).await.expect(303);
}

#[tokio::test]
async fn starter_settings_propose_associations_from_column_names() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, BLOG).await;
        let bare = Putlog::builder(db.connect().await).auth(Auth::local_admin()).build().await;
        let settings = bare.unwrap().starter_settings("blog.sqlite").await.unwrap();
        let settings = settings.parse().unwrap();
        let app =
            TestApp::build(db, Auth::local_admin(), |builder| builder.settings(settings)).await;
        assert_eq!(app.open("/posts/1").await.value("user_id"), "Ann");
        assert_eq!(app.open("/topics/2").await.value("parent_id"), "Life");
        assert_eq!(app.open("/photos/1/nested/comments").await.column("body"), ["Pretty"]);
        assert_eq!(app.open("/posts/2/nested/topics").await.column("name"), ["Food", "Work"]);
    }
}

#[tokio::test]
async fn invalid_association_settings_are_reported_at_startup() {
    let db = TestDatabase::new(Engine::Sqlite, BLOG).await;
    for (line, message) in [
        ("associations.user_id.belongs_to = 'usres'", "did you mean `users`?"),
        ("associations.notes.has_many = 'comments'", "needs `foreign_key`"),
        ("associations.x = { belongs_to = 'issues', foreign_key = ['user_id'] }", "has 2"),
        ("associations.user_id = { belongs_to = 'users', join_table = 'x' }", "does not go with"),
        ("associations.x.through = ['a', 'b']", "there is no association `a`"),
        ("associations.x.order = 'id'", "there is no association `x`"),
        ("associations.x.scoped = 'nope'", "there is no scope `nope`"),
        ("associations.x.polymorphic = {}", "at least one type"),
        ("nested_links.x.associations = ['nope']", "`nope`"),
        ("show.nested = ['nope']", "`nope`"),
        ("columns.title.associated_limit = 1", "means nothing for this kind of column"),
    ] {
        let errors = setting_errors(&db, &format!("[scaffolds.posts]\n{line}")).await;
        assert!(
            errors.len() == 1
                && errors[0].starts_with("settings:2: ")
                && errors[0].contains(message),
            "{line}: {errors:?}"
        );
    }
}

#[tokio::test]
async fn an_association_is_hidden_when_a_step_or_a_column_that_it_reads_is_hidden() {
    let settings = r#"
        defaults.access = { steps.can = ["read"], scopes.can = ["read"] }
        scaffolds.posts.access.steps.hide = ["comments"]
        scaffolds.comments.access.scopes.hide = ["spam"]"#;
    let app = blog_app(Engine::Sqlite, settings).await;
    for client in ["steps", "scopes"].map(|role| app.as_role(role)) {
        assert_eq!(client.open("/users").await.column_names(), ["id", "name", "writings"]);
        client.get("/users/1/nested/feedback").await.expect(403);
    }
}

#[tokio::test]
async fn a_declared_has_one_shows_its_record_and_takes_no_second() {
    let settings = "scaffolds.photos.associations.caption = { has_one = 'comments', foreign_key = ['subject_id'], where = \"body = 'Pretty'\" }";
    for engine in Engine::each() {
        let app = blog_app(engine, settings).await;
        assert_eq!(app.open("/photos").await.value("caption"), "Comment 2");
        app.post_record("/photos/1/nested/caption", &[("spam", "0")]).await.expect(422);
    }
}

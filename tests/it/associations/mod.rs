//! Associations between scaffolds, and the nested lists and embeds that use them.

mod cells;
mod embeds;
mod kinds;
mod many_to_many;
mod nested;

use crate::support::{Engine, TestApp, TestDatabase};

const BLOG: &str = include_str!("../../fixtures/blog.sql");

/// The blog's schema has no foreign keys, so its associations are declared here.
const BLOG_ASSOCIATIONS: &str = r#"
    [scaffolds.posts.associations]
    user_id = { belongs_to = "users", reverse = "writings" }
    topics = { many_to_many = "topics", join_table = "posts_topics", foreign_key = ["post_id"], target_foreign_key = ["topic_id"], reverse = "posts" }

    [scaffolds.comments.associations]
    subject = { polymorphic = { Post = "posts", Photo = "photos" }, reverse = "comments" }

    [scaffolds.users.associations]
    writings.order = "-title"
    feedback = { through = ["writings", "comments"], where = "spam = 0" }

    [scaffolds.issues.associations]
    articles = { has_many = "articles", foreign_key = ["volume", "part"], reverse = "issue" }

    [scaffolds.topics]
    scopes.roots = "parent_id IS NULL"
    scopes.below = "parent_id = :record.id"
    list = { default_query = "scope=roots", tabs = [] }
    associations.parent_id = { belongs_to = "topics" }
    associations.children = { scoped = "below" }
"#;

/// Serves the blog fixture with `settings`, followed by `BLOG_ASSOCIATIONS`.
async fn blog_app(engine: Engine, settings: &str) -> TestApp {
    let db = TestDatabase::new(engine, BLOG).await;
    TestApp::with_settings(db, &format!("{settings}\n{BLOG_ASSOCIATIONS}")).await
}

//! Embedded scaffolds, whose constraints travel in a signed token.

use putlog::config::Constraint;
use putlog::{Auth, Context, HookError, Hooks, Putlog, Record, State};

use super::blog_app;
use crate::support::{Client, Engine, LIBRARY, TestApp, TestDatabase, setting_errors};

/// Returns the settings for a dashboard named `d` with this one embed.
fn dashboard_settings(embed: &str) -> String {
    format!("signing_key = '{}'\ndashboards.d.embeds = [{{ {embed} }}]\n", "k".repeat(32))
}

/// Returns the base URL of the dashboard's first embed, which includes its token.
async fn embed_url(client: &Client) -> String {
    client.open("/-/dashboards/d").await.attributes("form.pl-search", "action").remove(0)
}

#[tokio::test]
async fn a_constraint_filters_the_list_hides_its_column_and_is_forced_on_writes() {
    for engine in Engine::each() {
        let embed = "scaffold = 'book', label = 'Hers', sort = '-id', constraints.author_id = 1";
        let app = TestApp::library_with_settings(engine, &dashboard_settings(embed)).await;
        let page = app.open("/-/dashboards/d").await;
        let root = embed_url(&app).await;
        assert_eq!(page.record_keys(), ["3", "1"]);
        assert_eq!(page.text("[data-scaffold] .pl-title"), "Hers");
        assert!(!page.has("[data-column=author_id]"));

        app.post_record(&root, &[("title", "New"), ("author_id", "2")]).await.expect(303);
        app.post_record(&format!("{root}/1"), &[("title", "Old"), ("author_id", "2")])
            .await
            .expect(303);
        assert_eq!(app.open(&root).await.column("title"), ["New", "snake_case", "Old"]);
    }
}

#[tokio::test]
async fn constraints_and_conditions_hold_for_every_action() {
    let condition = "conditions = ['title <> :out'], binds.out = '100% Rye'";
    for engine in Engine::each() {
        for restriction in ["constraints.author_id = 1", "constraints.id = [1, 3]", condition] {
            let settings = dashboard_settings(&format!("scaffold = 'book', {restriction}"));
            let app = TestApp::library_with_settings(engine, &settings).await;
            let root = embed_url(&app).await;
            assert_eq!(app.open(&format!("{root}?q=rye")).await.total(), 0);
            for action in ["", "/row", "/edit", "/delete", "/nested/tag", "/nested/author_id/2"] {
                app.get(&format!("{root}/2{action}")).await.expect(404);
            }
            for action in ["", "/delete", "/fields/editor_id", "/nested/review"] {
                app.post_record(&format!("{root}/2{action}"), &[("title", "x")]).await.expect(404);
            }
        }
    }
}

#[tokio::test]
async fn a_condition_or_a_search_filters_the_list_but_does_not_restrict_writes() {
    for engine in Engine::each() {
        let embed = "scaffold = 'book', conditions = ['pages > 50'], search = 'tides'";
        let app = TestApp::library_with_settings(engine, &dashboard_settings(embed)).await;
        let root = embed_url(&app).await;
        assert_eq!(app.open(&root).await.column("pages"), ["320"]);
        assert_eq!(app.open(&format!("{root}?q=")).await.record_keys(), ["1", "2"]);
        app.htmx().post_record(&format!("{root}/1"), &[("pages", "5")]).await.expect(200);
        assert_eq!(app.open(&format!("{root}?q=")).await.record_keys(), ["2"]);
    }
}

#[tokio::test]
async fn a_constraint_with_several_values_lets_the_user_choose_among_them() {
    for engine in Engine::each() {
        let settings = dashboard_settings("scaffold = 'book', constraints.author_id = [2, 3]");
        let app = TestApp::library_with_settings(engine, &settings).await;
        let root = embed_url(&app).await;
        let form = app.open(&format!("{root}/2/edit")).await;
        assert_eq!(
            form.texts("[data-field=author_id] option:not([value=''])"),
            ["Abel Marsh", "Mina Stone"]
        );
        app.post_record(&format!("{root}/2"), &[("author_id", "1")]).await.expect(422);
        app.post_record(&format!("{root}/2"), &[("author_id", "3")]).await.expect(303);
    }
}

#[tokio::test]
async fn an_association_or_a_type_and_id_can_constrain() {
    for engine in Engine::each() {
        let app =
            blog_app(engine, &dashboard_settings("scaffold = 'posts', constraints.topics = 4"))
                .await;
        app.post_record(&embed_url(&app).await, &[("title", "New")]).await.expect(303);
        assert_eq!(app.open(&embed_url(&app).await).await.column("title"), ["Second", "New"]);

        let embed = "scaffold = 'comments', constraints.subject = { type = 'Photo', id = 1 }";
        let app = blog_app(engine, &dashboard_settings(embed)).await;
        app.post_record(&embed_url(&app).await, &[("body", "New"), ("subject_id", "2")])
            .await
            .expect(303);
        assert_eq!(app.open(&embed_url(&app).await).await.column("body"), ["Pretty", "New"]);
    }
}

#[tokio::test]
async fn the_users_own_permissions_still_apply() {
    let settings = dashboard_settings("scaffold = 'book', constraints.author_id = 1")
        + "scaffolds.book.access.reader = { can = ['read'], where = 'id <> 3' }";
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, &settings).await;
        let root = embed_url(&app).await;
        let reader = app.as_role("reader");
        assert_eq!(reader.open(&root).await.record_keys(), ["1"]);
        reader.post_record(&format!("{root}/1"), &[("title", "x")]).await.expect(403);
        app.as_role("").get(&root).await.expect(401);
        for url in [&root, "/-/dashboards/d"] {
            app.as_role("stranger").get(url).await.expect(403);
        }
        assert!(!app.as_role("stranger").open("/").await.has("[href='/-/dashboards/d']"));
    }
}

#[tokio::test]
async fn an_embed_token_survives_a_restart_and_cannot_be_altered() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let instance = async |state: &str| {
            let settings = "dashboards.d.embeds = [{ scaffold = 'tag' }]".parse().unwrap();
            let builder = Putlog::builder(db.connect().await).auth(Auth::local_admin());
            let builder = builder.settings(settings).state(State::connect(state).await.unwrap());
            Client::new(builder.build().await.unwrap().router())
        };
        let root = embed_url(&instance(&db.url).await).await;
        let restarted = instance(&db.url).await;
        assert_eq!(restarted.open(&root).await.total(), 2);
        instance("sqlite::memory:").await.get(&root).await.expect(404);

        for index in "/-/embed/".len()..root.len() {
            let other = if &root[index..=index] == "A" { "B" } else { "A" };
            restarted.get(&[&root[..index], other, &root[index + 1..]].concat()).await.expect(404);
        }
    }
}

/// Writes what the hook can see of the embed and the parent record into the review's body.
struct RecordContextInBody;

impl Hooks for RecordContextInBody {
    async fn before_create(
        &self,
        context: &mut Context<'_>,
        review: &mut Record,
    ) -> Result<(), HookError> {
        let is_constrained = context
            .embed()
            .is_some_and(|embed| embed.constraints["author_id"] == Constraint::from(1));
        let book = context.parent().ok_or_else(|| HookError::reject("No parent."))?;
        review.set("body", format!("{is_constrained} {}", book.get("title")?.text()))
    }
}

#[tokio::test]
async fn hooks_read_the_embed_and_the_parent() {
    for engine in Engine::each() {
        let settings = dashboard_settings("scaffold = 'book', constraints.author_id = 1");
        let app = TestApp::library_with_builder(engine, &settings, |builder| {
            builder.hooks("review", RecordContextInBody)
        })
        .await;
        let url = format!("{}/1/nested/review", embed_url(&app).await);
        app.post_record(&url, &[("body", "x")]).await.expect(303);
        assert_eq!(app.db.row("SELECT body FROM review WHERE id = 4").await, "true Tides");
    }
}

#[tokio::test]
async fn a_dashboard_is_checked_at_start() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    for (embed, message) in [
        ("scaffold = 'boook'", "did you mean `book`?"),
        ("scaffold = 'book', sort = 'titel'", "did you mean `title`?"),
        ("scaffold = 'book', constraints.pagse = 1", "did you mean `pages`?"),
        ("scaffold = 'book', constraints.pages = 'many'", "does not fit"),
        ("scaffold = 'book', conditions = ['nope > 1']", "nope"),
    ] {
        let errors = setting_errors(&db, &dashboard_settings(embed)).await;
        assert!(errors[0].starts_with("settings:2: ") && errors[0].contains(message), "{errors:?}");
    }
}

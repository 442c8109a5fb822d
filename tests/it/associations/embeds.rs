//! A scaffold as a widget, held to its constraints by a signed token.

use putlog::config::Constraint;
use putlog::{Auth, Context, HookError, Hooks, Putlog, Record, State};

use super::blog;
use crate::support::{Client, Engine, LIBRARY, TestApp, TestDatabase, setting_errors};

/// The settings for a dashboard of one embed.
fn dashboard(embed: &str) -> String {
    format!("signing_key = '{}'\ndashboards.d.embeds = [{{ {embed} }}]\n", "k".repeat(32))
}

/// The root of the dashboard's first embed.
async fn root(client: &Client) -> String {
    client.open("/-/dashboards/d").await.attributes("form.pl-search", "action").remove(0)
}

#[tokio::test]
async fn a_constraint_filters_hides_and_is_forced() {
    for engine in Engine::each() {
        let embed = "scaffold = 'book', label = 'Hers', sort = '-id', constraints.author_id = 1";
        let app = TestApp::library_with_settings(engine, &dashboard(embed)).await;
        let page = app.open("/-/dashboards/d").await;
        let root = root(&app).await;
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
        for limit in ["constraints.author_id = 1", "constraints.id = [1, 3]", condition] {
            let settings = dashboard(&format!("scaffold = 'book', {limit}"));
            let app = TestApp::library_with_settings(engine, &settings).await;
            let root = root(&app).await;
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
async fn a_condition_and_a_search_only_filter() {
    for engine in Engine::each() {
        let embed = "scaffold = 'book', conditions = ['pages > 50'], search = 'tides'";
        let app = TestApp::library_with_settings(engine, &dashboard(embed)).await;
        let root = root(&app).await;
        assert_eq!(app.open(&root).await.column("pages"), ["320"]);
        assert_eq!(app.open(&format!("{root}?q=")).await.record_keys(), ["1", "2"]);
        app.htmx().post_record(&format!("{root}/1"), &[("pages", "5")]).await.expect(200);
        assert_eq!(app.open(&format!("{root}?q=")).await.record_keys(), ["2"]);
    }
}

#[tokio::test]
async fn with_several_values_the_user_chooses_among_them() {
    for engine in Engine::each() {
        let settings = dashboard("scaffold = 'book', constraints.author_id = [2, 3]");
        let app = TestApp::library_with_settings(engine, &settings).await;
        let root = root(&app).await;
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
        let app = blog(engine, &dashboard("scaffold = 'posts', constraints.topics = 4")).await;
        app.post_record(&root(&app).await, &[("title", "New")]).await.expect(303);
        assert_eq!(app.open(&root(&app).await).await.column("title"), ["Second", "New"]);

        let embed = "scaffold = 'comments', constraints.subject = { type = 'Photo', id = 1 }";
        let app = blog(engine, &dashboard(embed)).await;
        app.post_record(&root(&app).await, &[("body", "New"), ("subject_id", "2")])
            .await
            .expect(303);
        assert_eq!(app.open(&root(&app).await).await.column("body"), ["Pretty", "New"]);
    }
}

#[tokio::test]
async fn the_users_own_permissions_still_apply() {
    let settings = dashboard("scaffold = 'book', constraints.author_id = 1")
        + "scaffolds.book.access.reader = { can = ['read'], where = 'id <> 3' }";
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, &settings).await;
        let root = root(&app).await;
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
async fn a_token_cannot_be_altered_and_outlives_its_instance() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let instance = async |state: &str| {
            let settings = "dashboards.d.embeds = [{ scaffold = 'tag' }]".parse().unwrap();
            let builder = Putlog::builder(db.connect().await).auth(Auth::local_admin());
            let builder = builder.settings(settings).state(State::connect(state).await.unwrap());
            Client::new(builder.build().await.unwrap().router())
        };
        let root = root(&instance(&db.url).await).await;
        let restarted = instance(&db.url).await;
        assert_eq!(restarted.open(&root).await.total(), 2);
        instance("sqlite::memory:").await.get(&root).await.expect(404);

        for at in "/-/embed/".len()..root.len() {
            let other = if &root[at..=at] == "A" { "B" } else { "A" };
            restarted.get(&[&root[..at], other, &root[at + 1..]].concat()).await.expect(404);
        }
    }
}

struct NoteThePlace;

impl Hooks for NoteThePlace {
    async fn before_create(
        &self,
        context: &mut Context<'_>,
        review: &mut Record,
    ) -> Result<(), HookError> {
        let is_held = context
            .embed()
            .is_some_and(|embed| embed.constraints["author_id"] == Constraint::from(1));
        let book = context.parent().ok_or_else(|| HookError::reject("No parent."))?;
        review.set("body", format!("{is_held} {}", book.get("title")?.text()))
    }
}

#[tokio::test]
async fn hooks_read_the_embed_and_the_parent() {
    for engine in Engine::each() {
        let settings = dashboard("scaffold = 'book', constraints.author_id = 1");
        let app = TestApp::library_with_builder(engine, &settings, |builder| {
            builder.hooks("review", NoteThePlace)
        })
        .await;
        let url = format!("{}/1/nested/review", root(&app).await);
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
        let found = setting_errors(&db, &dashboard(embed)).await;
        assert!(found[0].starts_with("settings:2: ") && found[0].contains(message), "{found:?}");
    }
}

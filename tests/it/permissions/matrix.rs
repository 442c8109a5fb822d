//! Every route against every kind of denial.

use crate::support::{Client, Engine, TestApp};

use Need::{Admin, Anyone, Create, Delete, Login, Read, Tool, Update};

#[derive(Clone, Copy, PartialEq)]
enum Need {
    Anyone,
    Login,
    Admin,
    Read,
    /// Reading, where the scaffold offers it.
    Tool,
    Create,
    Update,
    Delete,
}

/// The route's name in the source, a request, and what it needs. `{s}` is the scaffold, whose
/// record 1 is "Tides", and a route under `/1` is about that record.
const ROUTES: &[(&str, &str, &str, Need)] = &[
    ("Index", "GET", "/{s}", Read),
    ("Total", "GET", "/{s}/-/total", Read),
    ("New", "GET", "/{s}/new", Create),
    ("Create", "POST", "/{s}", Create),
    ("Show", "GET", "/{s}/1", Read),
    ("Row", "GET", "/{s}/1/row", Read),
    ("Edit", "GET", "/{s}/1/edit", Update),
    ("Update", "POST", "/{s}/1", Update),
    ("Update", "PATCH", "/{s}/1", Update),
    ("Confirm", "GET", "/{s}/1/delete", Delete),
    ("Destroy", "POST", "/{s}/1/delete", Delete),
    ("Destroy", "DELETE", "/{s}/1", Delete),
    ("Options", "GET", "/{s}/-/options/author_id", Read),
    ("Refresh", "POST", "/{s}/new/fields/author_id", Create),
    ("Refresh", "POST", "/{s}/1/fields/author_id", Update),
    ("Index", "GET", "/{s}/1/nested/review", Read),
    ("Open", "GET", "/{s}/1/nested/author_id/-/open", Read),
    ("Existing", "GET", "/{s}/1/nested/tag/-/existing", Update),
    ("AddExisting", "POST", "/{s}/1/nested/tag/-/existing", Update),
    ("Destroy", "POST", "/{s}/1/nested/tag/1/delete", Update),
    ("Duplicate", "GET", "/{s}/1/duplicate", Create),
    ("Download", "GET", "/{s}/1/files/isbn?path=none", Read),
    ("Upload", "POST", "/{s}/-/uploads/isbn", Update),
    ("Pending", "GET", "/{s}/-/uploads/isbn?path=none", Update),
    ("Images", "GET", "/{s}/-/images/notes", Update),
    ("AddImage", "POST", "/{s}/-/images/notes", Update),
    ("Tool", "GET", "/{s}/-/filter", Tool),
    ("Tool", "GET", "/{s}/-/columns", Tool),
    ("Tool", "GET", "/{s}/-/group", Tool),
    ("Tool", "GET", "/{s}/-/views", Tool),
    ("Choices", "GET", "/{s}/-/choices/author_id", Read),
    ("KeepColumns", "POST", "/{s}/-/columns", Tool),
    ("KeepView", "POST", "/{s}/-/views", Tool),
    ("Cell", "GET", "/{s}/1/cells/pages", Update),
    ("SaveCell", "POST", "/{s}/1/cells/pages", Update),
    ("Link", "GET", "/{s}/1/actions/stamp", Update),
    ("Link", "POST", "/{s}/1/actions/stamp", Update),
    ("Link", "POST", "/{s}/1/actions/stamp/new/fields/author_id", Update),
    ("Link", "GET", "/{s}/1/actions/stamp/-/options/author_id", Update),
    ("Link", "GET", "/{s}/-/actions/stamp?all=1", Update),
    ("Link", "POST", "/{s}/-/actions/stamp", Update),
    ("BulkEdit", "GET", "/{s}/-/bulk/edit?all=1", Update),
    ("BulkEdit", "POST", "/{s}/-/bulk/edit", Update),
    ("BulkDelete", "GET", "/{s}/-/bulk/delete?all=1", Delete),
    ("BulkDelete", "POST", "/{s}/-/bulk/delete", Delete),
    ("Export", "GET", "/{s}/-/export", Tool),
    ("Export", "GET", "/{s}/-/export.csv", Tool),
    ("Export", "POST", "/{s}/-/export.json", Tool),
    ("Import", "GET", "/{s}/-/import", Update),
    ("Import", "POST", "/{s}/-/import", Update),
    ("/-/api/{*path}", "GET", "/-/api/{s}", Tool),
    ("/-/api/{*path}", "POST", "/-/api/{s}", Create),
    ("/-/api/{*path}", "GET", "/-/api/{s}/1", Tool),
    ("/-/api/{*path}", "PUT", "/-/api/{s}/1", Update),
    ("/-/api/{*path}", "PATCH", "/-/api/{s}/1", Update),
    ("/-/api/{*path}", "DELETE", "/-/api/{s}/1", Delete),
    ("History", "GET", "/{s}/1/history", Tool),
    ("/-/activity", "GET", "/-/activity", Login),
    ("/-/activity/{*set}", "GET", "/-/activity/00", Login),
    ("/-/activity/{*set}", "POST", "/-/activity/00/undo", Login),
    ("/-/dashboards/{name}", "GET", "/-/dashboards/desk", Login),
    ("/", "GET", "/", Login),
    ("/-/password", "POST", "/-/password", Login),
    ("/-/preferences", "POST", "/-/preferences", Login),
    ("metrics::PATH", "GET", "/-/metrics", Admin),
    ("/-/users", "GET", "/-/users", Admin),
    ("/-/users", "POST", "/-/users", Admin),
    ("/-/users/{*user}", "GET", "/-/users/new", Admin),
    ("/-/users/{*user}", "POST", "/-/users/admin", Admin),
    ("/-/users/{*user}", "POST", "/-/users/admin/delete", Admin),
    ("/-/login", "GET", "/-/login", Anyone),
    ("/-/logout", "GET", "/-/logout", Anyone),
    ("/-/setup", "GET", "/-/setup", Anyone),
    ("/-/health", "GET", "/-/health", Anyone),
    ("/-/static/{*path}", "GET", "/-/static/1/putlog.css", Anyone),
];

const FORMS: &str = concat!(
    "uploads.folder = '",
    env!("CARGO_TARGET_TMPDIR"),
    "'
    defaults.duplicate = true
    defaults.action_links.stamp = { form = ['author_id'], set.pages = 1 }
    defaults.columns = { pages.inplace_edit = true, isbn.form_ui = 'file', notes = { form_ui = 'rich_text', images = true } }"
);

const SETTINGS: &str = r#"
    dashboards.desk.embeds = [{ scaffold = "member" }]

    [defaults.access]
    reader.can = ["read"]
    rows.can = ["read", "create", "update", "delete"]
    records.can = ["read", "create", "update", "delete"]
    columns.can = ["read", "create", "update", "delete"]

    [scaffolds.book.access]
    rows.where = "author_id = :user.author"
    records.only_if = { update = "id != 1", delete = "id != 1" }
    columns.hide = ["title"]

    [scaffolds]
    hidden = { table = "book", hidden = true }
    bare = { table = "book", actions = ["show"] }
    narrow = { table = "book", where = "id <> 1" }"#;

/// The status that a request must get, from what it needs and whether it is about the record.
/// None where this denial has no say in it.
type Verdict = fn(Need, bool) -> Option<u16>;

/// A user, the scaffold that they try, the verdict, and whether they may see the word "Tides".
const DENIALS: &[(&str, &str, Verdict, bool)] = &[
    ("stranger", "book", |_, _| Some(403), false),
    ("reader", "book", |need, _| (!matches!(need, Read | Tool)).then_some(403), true),
    ("rows", "book", |_, is_record| is_record.then_some(404), false),
    (
        "records",
        "book",
        |need, is_record| (is_record && matches!(need, Update | Delete)).then_some(403),
        true,
    ),
    ("columns", "book", |_, _| None, false),
    ("admin", "hidden", |_, _| Some(404), false),
    ("admin", "bare", |need, _| (need != Read).then_some(403), true),
    ("admin", "narrow", |_, is_record| is_record.then_some(404), false),
];

const BODY: &str = "record[title]=Changed&record[author_id]=3&key=1&all=1&username=eve&role=admin";

#[test]
fn every_route_has_a_row() {
    let actions =
        include_str!("../../../src/web/route.rs").split("pub enum Endpoint {").nth(1).unwrap();
    let actions = actions.split("\n}").next().unwrap().lines().filter_map(|line| {
        line.strip_prefix("    ")
            .filter(|rest| rest.starts_with(char::is_uppercase))?
            .split([' ', ',', '('])
            .next()
    });
    let paths = include_str!("../../../src/web/mod.rs").split(".route(").skip(1);
    let paths = paths
        .filter_map(|rest| rest.split(',').next())
        .map(|path| path.trim().trim_matches('"'))
        .filter(|path| *path != "/{*path}");
    for name in actions.chain(paths) {
        assert!(ROUTES.iter().any(|route| route.0 == name), "{name} has no row in ROUTES");
    }
}

async fn logged_in(app: &TestApp, state: &putlog::State, role: &str) -> Client {
    let client = app.new_session();
    if state.login_path(role).await.is_err() {
        state
            .add_user(&putlog::User::new(role, role).with("author", 2), "correct horse")
            .await
            .unwrap();
    }
    client.get(&state.login_path(role).await.unwrap()).await.expect(303);
    client
}

#[tokio::test]
async fn each_denial_holds_on_each_route() {
    for engine in Engine::each() {
        let (app, state) = TestApp::with_login(engine, &[FORMS, SETTINGS].concat()).await;
        let books = || app.db.rows("SELECT * FROM book ORDER BY id");
        let before = books().await;
        for &(role, scaffold, verdict, may_see) in DENIALS {
            let client = logged_in(&app, &state, role).await;
            for &(_, method, url, need) in ROUTES {
                let expected = match need {
                    Anyone | Login => None,
                    Admin => (role != "admin").then_some(403),
                    _ => verdict(need, url.contains("/1")),
                };
                // A write that is allowed would change what the later rows test.
                if expected.is_none() && method != "GET" && !url.contains("/fields/") {
                    continue;
                }
                for client in [client.clone(), client.htmx()] {
                    let page =
                        client.send(method, &url.replace("{s}", scaffold), BODY.into()).await;
                    assert!(
                        may_see || !page.body.contains("Tides"),
                        "{role} saw too much at {url}"
                    );
                    if !matches!(need, Anyone | Login) {
                        assert_eq!(
                            page.status,
                            expected.unwrap_or(if url.ends_with("path=none") { 404 } else { 200 }),
                            "{role}: {method} {url} on {scaffold}"
                        );
                    }
                }
            }
        }
        assert_eq!(books().await, before);
    }
}

#[tokio::test]
async fn each_route_needs_a_login_and_each_write_its_own_origin_and_a_writable_site() {
    for engine in Engine::each() {
        let (app, state) = TestApp::with_login(engine, "").await;
        let other_site =
            logged_in(&app, &state, "admin").await.with_header("origin", "https://evil.example");
        let read_only =
            TestApp::library_with_builder(engine, FORMS, |builder| builder.read_only(true)).await;
        let before = app.db.fingerprint().await;
        for &(_, method, url, need) in ROUTES.iter().filter(|route| route.3 != Anyone) {
            let url = url.replace("{s}", "book");
            let is_for_programs = url.contains("/api/") || url == "/-/metrics";
            let status = if method == "GET" && !is_for_programs { 303 } else { 401 };
            let page = app.send(method, &url, BODY.into()).await.expect(status);
            assert!(!page.body.contains("Tides"));
            if method != "GET" {
                other_site.send(method, &url, BODY.into()).await.expect(403);
            }
            if matches!(need, Create | Update | Delete) {
                read_only.send(method, &url, BODY.into()).await.expect(403);
            }
        }
        assert!(app.db.fingerprint().await == before);
    }
}

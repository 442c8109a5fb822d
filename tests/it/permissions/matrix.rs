//! Requests every route as each kind of user who should be denied, and checks the status.

use crate::support::{Client, Engine, TestApp};

use Need::{Admin, Anyone, Create, Delete, ListedAction, Login, Read, Update};

/// What a route requires of a user.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Anyone,
    Login,
    Admin,
    Read,
    /// Permission to read, and an entry in the scaffold's `actions` setting.
    ListedAction,
    Create,
    Update,
    Delete,
}

/// One request to a route.
struct RouteCase {
    /// The `Endpoint` variant, or the path as it is written in `src/web/router.rs`.
    name: &'static str,
    method: &'static str,
    /// `{s}` stands for the scaffold. A URL with `/1` is about its record 1, titled "Tides".
    url: &'static str,
    need: Need,
}

const fn route(
    name: &'static str,
    method: &'static str,
    url: &'static str,
    need: Need,
) -> RouteCase {
    RouteCase { name, method, url, need }
}

const ROUTES: &[RouteCase] = &[
    route("Index", "GET", "/{s}", Read),
    route("Total", "GET", "/{s}/-/total", Read),
    route("New", "GET", "/{s}/new", Create),
    route("Create", "POST", "/{s}", Create),
    route("Show", "GET", "/{s}/1", Read),
    route("Row", "GET", "/{s}/1/row", Read),
    route("Edit", "GET", "/{s}/1/edit", Update),
    route("Update", "POST", "/{s}/1", Update),
    route("Update", "PATCH", "/{s}/1", Update),
    route("ConfirmDelete", "GET", "/{s}/1/delete", Delete),
    route("Delete", "POST", "/{s}/1/delete", Delete),
    route("Delete", "DELETE", "/{s}/1", Delete),
    route("FieldOptions", "GET", "/{s}/-/options/author_id", Read),
    route("Refresh", "POST", "/{s}/new/fields/author_id", Create),
    route("Refresh", "POST", "/{s}/1/fields/author_id", Update),
    route("Index", "GET", "/{s}/1/nested/review", Read),
    route("OpenSingular", "GET", "/{s}/1/nested/author_id/-/open", Read),
    route("SearchExisting", "GET", "/{s}/1/nested/tag/-/existing", Update),
    route("AddExisting", "POST", "/{s}/1/nested/tag/-/existing", Update),
    route("Delete", "POST", "/{s}/1/nested/tag/1/delete", Update),
    route("Duplicate", "GET", "/{s}/1/duplicate", Create),
    route("Download", "GET", "/{s}/1/files/isbn?path=none", Read),
    route("Upload", "POST", "/{s}/-/uploads/isbn", Update),
    route("PendingUpload", "GET", "/{s}/-/uploads/isbn?path=none", Update),
    route("Images", "GET", "/{s}/-/images/notes", Update),
    route("AddImage", "POST", "/{s}/-/images/notes", Update),
    route("Panel", "GET", "/{s}/-/filter", ListedAction),
    route("Panel", "GET", "/{s}/-/columns", ListedAction),
    route("Panel", "GET", "/{s}/-/group", ListedAction),
    route("Panel", "GET", "/{s}/-/views", ListedAction),
    route("FilterChoices", "GET", "/{s}/-/choices/author_id", Read),
    route("SaveColumns", "POST", "/{s}/-/columns", ListedAction),
    route("SaveView", "POST", "/{s}/-/views", ListedAction),
    route("EditCell", "GET", "/{s}/1/cells/pages", Update),
    route("SaveCell", "POST", "/{s}/1/cells/pages", Update),
    route("ActionLink", "GET", "/{s}/1/actions/stamp", Update),
    route("ActionLink", "POST", "/{s}/1/actions/stamp", Update),
    route("ActionLink", "POST", "/{s}/1/actions/stamp/new/fields/author_id", Update),
    route("ActionLink", "GET", "/{s}/1/actions/stamp/-/options/author_id", Update),
    route("ActionLink", "GET", "/{s}/-/actions/stamp?all=1", Update),
    route("ActionLink", "POST", "/{s}/-/actions/stamp", Update),
    route("BulkEdit", "GET", "/{s}/-/bulk/edit?all=1", Update),
    route("BulkEdit", "POST", "/{s}/-/bulk/edit", Update),
    route("BulkDelete", "GET", "/{s}/-/bulk/delete?all=1", Delete),
    route("BulkDelete", "POST", "/{s}/-/bulk/delete", Delete),
    route("Export", "GET", "/{s}/-/export", ListedAction),
    route("Export", "GET", "/{s}/-/export.csv", ListedAction),
    route("Export", "POST", "/{s}/-/export.json", ListedAction),
    route("Import", "GET", "/{s}/-/import", Update),
    route("Import", "POST", "/{s}/-/import", Update),
    route("/-/api/{*path}", "GET", "/-/api/{s}", ListedAction),
    route("/-/api/{*path}", "POST", "/-/api/{s}", Create),
    route("/-/api/{*path}", "GET", "/-/api/{s}/1", ListedAction),
    route("/-/api/{*path}", "PUT", "/-/api/{s}/1", Update),
    route("/-/api/{*path}", "PATCH", "/-/api/{s}/1", Update),
    route("/-/api/{*path}", "DELETE", "/-/api/{s}/1", Delete),
    route("History", "GET", "/{s}/1/history", ListedAction),
    route("/-/activity", "GET", "/-/activity", Login),
    route("/-/activity/{*set}", "GET", "/-/activity/00", Login),
    route("/-/activity/{*set}", "POST", "/-/activity/00/undo", Login),
    route("/-/dashboards/{name}", "GET", "/-/dashboards/desk", Login),
    route("/", "GET", "/", Login),
    route("/-/password", "POST", "/-/password", Login),
    route("/-/preferences", "POST", "/-/preferences", Login),
    route("METRICS_PATH", "GET", "/-/metrics", Admin),
    route("/-/users", "GET", "/-/users", Admin),
    route("/-/users", "POST", "/-/users", Admin),
    route("/-/users/{*user}", "GET", "/-/users/new", Admin),
    route("/-/users/{*user}", "POST", "/-/users/admin", Admin),
    route("/-/users/{*user}", "POST", "/-/users/admin/delete", Admin),
    route("/-/login", "GET", "/-/login", Anyone),
    route("/-/logout", "GET", "/-/logout", Anyone),
    route("/-/setup", "GET", "/-/setup", Anyone),
    route("/-/health", "GET", "/-/health", Anyone),
    route("/-/static/{*path}", "GET", "/-/static/1/putlog.css", Anyone),
];

/// Turns on the optional features, so that every route exists.
const FEATURE_SETTINGS: &str = concat!(
    "uploads.folder = '",
    env!("CARGO_TARGET_TMPDIR"),
    "'
    defaults.duplicate = true
    defaults.action_links.stamp = { form = ['author_id'], set.pages = 1 }
    defaults.columns = { pages.inplace_edit = true, isbn.form_ui = 'file', notes = { form_ui = 'rich_text', images = true } }"
);

/// Sets up a role or a scaffold for each kind of denial.
const ACCESS_SETTINGS: &str = r#"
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

/// One way of being denied: a user with `role` tries every route of `scaffold`.
struct DenialCase {
    role: &'static str,
    scaffold: &'static str,
    /// Gives the status that a request must get, from what it needs and whether it is about record
    /// 1. `None` means that this denial does not apply to it.
    denied_status: fn(Need, bool) -> Option<u16>,
    /// Whether the user may see the title "Tides".
    may_see_title: bool,
}

const DENIALS: &[DenialCase] = &[
    DenialCase {
        role: "stranger",
        scaffold: "book",
        denied_status: |_, _| Some(403),
        may_see_title: false,
    },
    DenialCase {
        role: "reader",
        scaffold: "book",
        denied_status: |need, _| (!matches!(need, Read | ListedAction)).then_some(403),
        may_see_title: true,
    },
    DenialCase {
        role: "rows",
        scaffold: "book",
        denied_status: |_, is_record| is_record.then_some(404),
        may_see_title: false,
    },
    DenialCase {
        role: "records",
        scaffold: "book",
        denied_status: |need, is_record| {
            (is_record && matches!(need, Update | Delete)).then_some(403)
        },
        may_see_title: true,
    },
    DenialCase {
        role: "columns",
        scaffold: "book",
        denied_status: |_, _| None,
        may_see_title: false,
    },
    DenialCase {
        role: "admin",
        scaffold: "hidden",
        denied_status: |_, _| Some(404),
        may_see_title: false,
    },
    DenialCase {
        role: "admin",
        scaffold: "bare",
        denied_status: |need, _| (need != Read).then_some(403),
        may_see_title: true,
    },
    DenialCase {
        role: "admin",
        scaffold: "narrow",
        denied_status: |_, is_record| is_record.then_some(404),
        may_see_title: false,
    },
];

const BODY: &str = "record[title]=Changed&record[author_id]=3&key=1&all=1&username=eve&role=admin";

/// Reads the endpoints and the router's paths from their source, so that a new one cannot go
/// untested.
#[test]
fn every_route_has_a_row() {
    let endpoints =
        include_str!("../../../src/web/endpoint.rs").split("pub enum Endpoint {").nth(1).unwrap();
    let endpoints = endpoints.split("\n}").next().unwrap().lines().filter_map(|line| {
        line.strip_prefix("    ")
            .filter(|rest| rest.starts_with(char::is_uppercase))?
            .split([' ', ',', '('])
            .next()
    });
    let paths = include_str!("../../../src/web/router.rs").split(".route(").skip(1);
    let paths = paths
        .filter_map(|rest| rest.split(',').next())
        .map(|path| path.trim().trim_matches('"'))
        .filter(|path| *path != "/{*path}");
    for name in endpoints.chain(paths) {
        assert!(ROUTES.iter().any(|route| route.name == name), "{name} has no row in ROUTES");
    }
}

/// Logs in as the user who is named after `role`, and creates that user if needed.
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
        let (app, state) =
            TestApp::with_login(engine, &[FEATURE_SETTINGS, ACCESS_SETTINGS].concat()).await;
        let books = || app.db.rows("SELECT * FROM book ORDER BY id");
        let before = books().await;
        for &DenialCase { role, scaffold, denied_status, may_see_title } in DENIALS {
            let client = logged_in(&app, &state, role).await;
            for &RouteCase { method, url, need, .. } in ROUTES {
                let expected = match need {
                    Anyone | Login => None,
                    Admin => (role != "admin").then_some(403),
                    Read | ListedAction | Create | Update | Delete => {
                        denied_status(need, url.contains("/1"))
                    }
                };
                // A write that is allowed would change what the later rows test.
                if expected.is_none() && method != "GET" && !url.contains("/fields/") {
                    continue;
                }
                for client in [client.clone(), client.htmx()] {
                    let page =
                        client.send(method, &url.replace("{s}", scaffold), BODY.into()).await;
                    assert!(
                        may_see_title || !page.body.contains("Tides"),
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
        let read_only = TestApp::library_with_builder(engine, FEATURE_SETTINGS, |builder| {
            builder.read_only(true)
        })
        .await;
        let before = app.db.fingerprint().await;
        for &RouteCase { method, url, need, .. } in
            ROUTES.iter().filter(|route| route.need != Anyone)
        {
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

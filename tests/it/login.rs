//! Putlog's own login, with the state database on each engine.

use std::time::Duration;

use futures_util::future::join_all;
use putlog::{Auth, Putlog, State, User};

use crate::support::{Client, Engine, PASSWORD, TestApp, wait_until};

/// Serves the library behind a login, with the admin Ada added but not logged in.
async fn app_with_ada(engine: Engine) -> (TestApp, State) {
    let (app, state) = TestApp::with_login(engine, "").await;
    state.add_user(&User::new("ada", "admin"), PASSWORD).await.unwrap();
    (app, state)
}

#[tokio::test]
async fn nothing_is_shown_or_changed_until_someone_logs_in() {
    for engine in Engine::each() {
        let (app, _) = app_with_ada(engine).await;
        let login = app.follow_redirect(app.get("/book?q=rye").await).await;
        assert!(!login.body.contains("Authors"));
        assert_eq!(app.get("/nope").await.status, 303);
        app.post_record("/tag/1", &[("name", "x")]).await.expect(401);
        assert!(app.htmx().get("/book").await.expect(401).has("dialog form"));

        let form = login.form().set_param("username", &["ada"]).set_param("password", &[PASSWORD]);
        assert_eq!(app.follow_redirect(app.submit(&form).await).await.record_keys(), ["2"]);
        assert!(!app.open("/").await.has("[data-scaffold^=putlog]"));
        app.get("/putlog_users").await.expect(404);
        assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");
    }
}

#[tokio::test]
async fn the_first_admin_is_made_by_a_link_that_works_once() {
    for engine in Engine::each() {
        let (app, state) = TestApp::with_login(engine, "").await;
        let link = state.setup_path().await.unwrap().unwrap();
        let other_link = state.setup_path().await.unwrap().unwrap();
        app.get("/-/setup").await.expect(404);
        app.post("/-/setup?token=guess", &[("username", "eve"), ("password", PASSWORD)])
            .await
            .expect(404);

        let form = app.open(&link).await.form().set_param("username", &["ada"]);
        app.submit(&form.clone().set_param("password", &["short"])).await.expect(422);
        let form = form.set_param("password", &[PASSWORD]);
        assert!(app.follow_redirect(app.submit(&form).await).await.has("[data-scaffold=book]"));
        assert_eq!(state.users().await.unwrap(), [User::new("ada", "admin")]);
        assert_eq!(state.setup_path().await.unwrap(), None);

        state.remove_user("ada").await.unwrap();
        app.submit(&form).await.expect(404);
        app.get(&other_link).await.expect(404);
    }
}

#[tokio::test]
async fn a_login_link_works_once() {
    for engine in Engine::each() {
        let (app, state) = app_with_ada(engine).await;
        let link = state.login_path("ada").await.unwrap();
        assert!(app.follow_redirect(app.get(&link).await).await.has("[data-scaffold=book]"));
        assert!(app.new_session().open(&link).await.body.contains("used already"));
    }
}

#[tokio::test]
async fn an_unknown_name_is_answered_like_a_wrong_password() {
    for engine in Engine::each() {
        let (app, _) = app_with_ada(engine).await;
        let known = app.log_in("ada", "wrong password").await.expect(422);
        for name in ["bob", "ADA"] {
            assert_eq!(
                app.log_in(name, PASSWORD).await.expect(422).body.replace(name, "ada"),
                known.body
            );
        }
        app.log_in("a\0b", PASSWORD).await.expect(422);
        assert!(app.cookies.lock().unwrap().is_empty());
    }
}

#[tokio::test]
async fn failed_logins_are_throttled_by_name_until_they_age() {
    for engine in Engine::each() {
        let (app, _) = app_with_ada(engine).await;
        for _ in 0..10 {
            app.log_in("ada", "wrong").await.expect(422);
        }
        assert_eq!(app.log_in("ada", PASSWORD).await.expect(429).header("retry-after"), "300");

        let burst = join_all((0..15).map(|_| app.log_in("bob", "wrong"))).await;
        assert!(burst.iter().filter(|page| page.status == 422).count() <= 10);

        app.db.execute("UPDATE putlog_login_attempts SET expires_at = expires_at - 300").await;
        app.log_in("ada", PASSWORD).await.expect(303);
    }
}

#[tokio::test]
async fn right_passwords_at_once_are_not_counted_as_failures() {
    for engine in Engine::each() {
        let (app, _) = app_with_ada(engine).await;
        for _ in 0..9 {
            app.log_in("ada", "wrong").await.expect(422);
        }
        let browsers = Vec::from_iter((0..20).map(|_| app.new_session()));
        for page in join_all(browsers.iter().map(|browser| browser.log_in("ada", PASSWORD))).await {
            page.expect(303);
        }
        assert_eq!(app.db.row("SELECT count(*) FROM putlog_login_attempts").await, "0");

        // The new password is too short, so the old one stays right for every request.
        let fields = [("password", PASSWORD), ("new_password", "short")];
        for page in
            join_all(browsers.iter().map(|browser| browser.post("/-/password", &fields))).await
        {
            page.expect(422);
        }
    }
}

#[tokio::test]
async fn wrong_passwords_at_once_stop_at_the_limit_across_instances() {
    for engine in Engine::each() {
        let (app, _) = app_with_ada(engine).await;
        let state = State::connect(&app.db.url).await.unwrap();
        let second = Putlog::builder(app.db.connect().await).auth(Auth::login()).state(state);
        let instances = [app.new_session(), Client::new(second.build().await.unwrap().router())];
        let burst = join_all((0..40).map(|turn| instances[turn % 2].log_in("ada", "wrong"))).await;
        let count = |status| burst.iter().filter(|page| page.status == status).count();
        assert_eq!([count(422), count(429)], [10, 30]);
        app.log_in("ada", PASSWORD).await.expect(429);
    }
}

#[tokio::test]
async fn a_login_waits_for_a_pending_attempt_which_counts_as_failed_once_it_is_old() {
    let (app, state) = TestApp::with_login(Engine::Sqlite, "limits.failed_logins = 1").await;
    state.add_user(&User::new("ada", "admin"), PASSWORD).await.unwrap();
    // This leaves the attempt pending, as an instance would that died while checking it.
    let keep_pending = "CREATE TRIGGER keep_pending BEFORE UPDATE ON putlog_login_attempts
                        BEGIN SELECT RAISE(IGNORE); END";
    app.db.execute(keep_pending).await;
    app.log_in("ada", "wrong").await.expect(422);

    let waiting = tokio::time::timeout(Duration::from_secs(1), app.log_in("ada", PASSWORD));
    assert!(waiting.await.is_err());
    app.db.execute("DROP TRIGGER keep_pending").await;
    app.db.execute("UPDATE putlog_login_attempts SET expires_at = expires_at - 60").await;
    app.log_in("ada", PASSWORD).await.expect(429);
}

#[tokio::test]
async fn an_attempt_whose_request_is_dropped_still_ends() {
    let (app, _) = app_with_ada(Engine::Sqlite).await;
    let attempts = async || app.db.row("SELECT count(*) FROM putlog_login_attempts").await;
    let is_under_way = async { while attempts().await == "0" {} };
    tokio::select! {
        page = app.log_in("ada", PASSWORD) => drop(page.expect(303)),
        () = is_under_way => {}
    }
    wait_until(async || attempts().await == "0").await;
}

#[tokio::test]
async fn a_login_renews_the_session_and_a_logout_ends_it() {
    for engine in Engine::each() {
        let (app, _) = app_with_ada(engine).await;
        let thief = app.new_session();
        let steal = || *thief.cookies.lock().unwrap() = app.cookies.lock().unwrap().clone();
        app.log_in("ada", PASSWORD).await.expect(303);
        steal();
        thief.open("/book").await;
        app.log_in("ada", PASSWORD).await.expect(303);
        thief.get("/book").await.expect(303);

        steal();
        let confirmation = app.open("/-/logout").await;
        thief.open("/book").await;
        app.submit(&confirmation.form()).await.expect(303);
        thief.get("/book").await.expect(303);
    }
}

#[tokio::test]
async fn a_new_password_or_a_removal_ends_the_users_sessions() {
    for engine in Engine::each() {
        let (app, state) = app_with_ada(engine).await;
        app.log_in("ada", PASSWORD).await.expect(303);
        state.set_password("ada", "another password").await.unwrap();
        app.get("/book").await.expect(303);
        app.log_in("ada", PASSWORD).await.expect(422);

        app.log_in("ada", "another password").await.expect(303);
        state.remove_user("ada").await.unwrap();
        state.add_user(&User::new("ada", "admin"), PASSWORD).await.unwrap();
        app.get("/book").await.expect(303);
    }
}

#[tokio::test]
async fn the_state_holds_no_password_or_session_id() {
    for engine in Engine::each() {
        let (app, _) = app_with_ada(engine).await;
        app.log_in("ada", PASSWORD).await.expect(303);
        let id = app.cookies.lock().unwrap()["putlog_session"].clone();
        assert!(
            app.db.row("SELECT password_hash FROM putlog_users").await.starts_with("$argon2id$")
        );
        assert!(!app.db.row("SELECT * FROM putlog_sessions").await.contains(&id));
        // Connecting again finds the migrations already applied.
        assert_eq!(State::connect(&app.db.url).await.unwrap().users().await.unwrap().len(), 1);
    }
}

#[tokio::test]
async fn a_session_in_use_is_extended() {
    let (app, _) = app_with_ada(Engine::Sqlite).await;
    app.log_in("ada", PASSWORD).await.expect(303);
    let make_old = "UPDATE putlog_sessions SET expires_at = unixepoch() + 60, data = json_set(data, '$.renewed_at', 0)";
    app.db.execute(make_old).await;
    app.open("/book").await;
    assert_eq!(
        app.db.row("SELECT expires_at > unixepoch() + 11 * 3600 FROM putlog_sessions").await,
        "1"
    );
}

#[tokio::test]
async fn a_form_posted_after_its_session_expired_is_kept() {
    for engine in Engine::each() {
        let (app, _) = app_with_ada(engine).await;
        app.log_in("ada", PASSWORD).await.expect(303);
        let form = app.open("/book/1/edit").await.form().set("notes", "\r\n<two>\r\nlines");
        app.db.execute("UPDATE putlog_sessions SET expires_at = 1").await;

        let login = app.submit(&form).await.expect(401).form().set_param("username", &["ada"]);
        let login = app.submit(&login.set_param("password", &["a slip"])).await.expect(422).form();
        let resume = app.submit(&login.set_param("password", &[PASSWORD])).await.expect(200);
        assert!(!resume.body.contains(PASSWORD));
        app.submit(&resume.form()).await.expect(303);
        assert_eq!(app.db.row("SELECT notes FROM book WHERE id = 1").await, "\n<two>\nlines");
    }
}

#[tokio::test]
async fn a_login_redirects_only_within_the_app() {
    let (app, _) = app_with_ada(Engine::Sqlite).await;
    for next in [
        "https://evil.example",
        "//evil.example",
        "/\\evil.example",
        "/\t/evil.example",
        "javascript:x",
        "/a/../..//b",
    ] {
        let page = app
            .post("/-/login", &[("username", "ada"), ("password", PASSWORD), ("next", next)])
            .await;
        assert_eq!(page.header("location"), "/", "{next}");
    }
}

#[tokio::test]
async fn the_cookie_is_for_this_site_and_secure_over_https() {
    let (app, _) = app_with_ada(Engine::Sqlite).await;
    assert!(
        app.log_in("ada", PASSWORD)
            .await
            .header("set-cookie")
            .ends_with("; HttpOnly; SameSite=Lax; Path=/")
    );
    for client in [
        app.with_header("x-forwarded-proto", "https"),
        app.with_header("origin", "https://localhost"),
    ] {
        assert!(client.log_in("ada", PASSWORD).await.header("set-cookie").contains("; Secure"));
    }
}

#[tokio::test]
async fn a_role_that_was_granted_nothing_gets_nothing() {
    let (app, state) = TestApp::with_login(Engine::Sqlite, "").await;
    state.add_user(&User::new("bob", "clerk"), PASSWORD).await.unwrap();
    let home = app.follow_redirect(app.log_in("bob", PASSWORD).await).await;
    assert!(!home.has("[data-scaffold]") && home.text(".pl-empty").contains("Ask an admin"));
    for url in ["/book", "/book/1", "/book/-/options/author_id"] {
        app.get(url).await.expect(403);
    }
    app.post_record("/tag", &[("name", "x")]).await.expect(403);
}

//! Managing users in the browser, and logins that a reverse proxy vouches for.

use putlog::User;

use crate::support::{Engine, PASSWORD, logged_in_as_admin};

const SETTINGS: &str = r#"
    proxy = { addresses = ["10.0.0.0/24"], user_header = "X-User" }
    scaffolds.book.access.rep = { can = ["read"], where = "author_id = :user.author" }
    scaffolds.author.access.rep = { can = ["read"], where = "id = :user.id" }"#;

#[tokio::test]
async fn an_admin_adds_changes_and_removes_users() {
    for engine in Engine::each() {
        let (app, _) = logged_in_as_admin(engine, SETTINGS).await;
        let page = app.open(&app.open("/-/users").await.href("[data-action=new]")).await;
        assert_eq!(page.texts("option"), ["Choose…", "admin", "rep"]);
        let form = page
            .form()
            .set_param("username", &["new/é"])
            .set_param("role", &["rep"])
            .set_param("attributes", &["author = 2\r\n"]);
        assert_eq!(app.submit(&form).await.expect(422).text("textarea"), "author = 2");
        let form = form.set_param("password", &[PASSWORD]);
        let edit = app
            .follow_redirect(app.submit(&form).await)
            .await
            .href("[data-record='new/é'] [data-action=edit]");
        assert!(app.submit(&form).await.expect(422).text("[data-error]").contains("already"));

        let rep = app.new_session();
        rep.log_in("new/é", PASSWORD).await.expect(303);
        assert_eq!(
            (rep.open("/book").await.record_keys(), rep.open("/author").await.total()),
            (vec!["2".into()], 1)
        );

        let form = app.open(&edit).await.form();
        app.submit(&form.clone().set_param("attributes", &["author=1"])).await.expect(303);
        assert_eq!(rep.open("/book").await.record_keys(), ["1", "3"]);
        app.submit(&form.set_param("password", &["another password"])).await.expect(303);
        rep.get("/book").await.expect(303);

        app.submit(&app.open(&format!("{edit}/delete")).await.form()).await.expect(303);
        assert_eq!(app.open("/-/users").await.record_keys(), ["ada"]);
    }
}

#[tokio::test]
async fn an_admin_cannot_lock_themselves_out() {
    let (app, state) = logged_in_as_admin(Engine::Sqlite, SETTINGS).await;
    app.post("/-/users/ada", &[("role", "rep")]).await.expect(422);
    app.post("/-/users/ada/delete", &[]).await.expect(403);
    assert_eq!(state.users().await.unwrap(), [User::new("ada", "admin")]);
}

#[tokio::test]
async fn changing_your_own_password_ends_your_other_sessions() {
    for engine in Engine::each() {
        let (app, _) = logged_in_as_admin(engine, "").await;
        let elsewhere = app.new_session();
        elsewhere.log_in("ada", PASSWORD).await.expect(303);
        for (old, new, status) in [
            ("wrong", "long enough", 422),
            (PASSWORD, "short", 422),
            (PASSWORD, "long enough", 303),
        ] {
            app.post("/-/password", &[("password", old), ("new_password", new)])
                .await
                .expect(status);
        }
        app.open("/book").await;
        let expired = elsewhere
            .post("/-/password", &[("password", PASSWORD), ("new_password", "s3cret one")])
            .await;
        assert!(!expired.expect(401).body.contains("s3cret"));
        elsewhere.log_in("ada", "long enough").await.expect(303);
    }
}

#[tokio::test]
async fn a_proxys_login_is_taken_only_from_its_addresses() {
    let (app, _) = logged_in_as_admin(Engine::Sqlite, SETTINGS).await;
    let as_ada = app.new_session().with_header("x-user", "ada");
    assert!(
        !as_ada.connecting_from("10.0.0.7").open("/book").await.has("form[action='/-/logout']")
    );
    for client in [
        as_ada.clone(),
        as_ada.connecting_from("10.0.1.7").with_header("x-forwarded-for", "10.0.0.7"),
    ] {
        client.get("/book").await.expect(303);
    }
    as_ada.connecting_from("10.0.0.7").with_header("x-user", "eve").get("/book").await.expect(403);

    let (app, _) = logged_in_as_admin(
        Engine::Sqlite,
        &SETTINGS.replace(r#""X-User""#, r#""X-User", default_role = "rep""#),
    )
    .await;
    let eve = app.new_session().connecting_from("10.0.0.7").with_header("x-user", "eve");
    assert_eq!(eve.open("/book").await.total(), 0);
    eve.get("/tag").await.expect(403);
}

#[tokio::test]
async fn failed_logins_are_counted_by_the_address_that_a_trusted_proxy_gives() {
    let (app, _) =
        logged_in_as_admin(Engine::Sqlite, &format!("limits.failed_logins = 1\n{SETTINGS}")).await;
    for (peer, forwarded, status) in [
        ("10.0.0.7", "192.0.2.1", 422),
        ("10.0.0.8", "203.0.113.9, 192.0.2.1", 429),
        ("10.0.0.7", "192.0.2.2", 422),
        ("192.0.2.2", "192.0.2.3", 429),
    ] {
        app.new_session()
            .connecting_from(peer)
            .with_header("x-forwarded-for", forwarded)
            .log_in("ada", "wrong")
            .await
            .expect(status);
    }
}

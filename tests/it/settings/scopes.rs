//! The base scope, named scopes and default queries.

use crate::support::{Engine, TestApp};

const SETTINGS: &str = r#"
    [scaffolds.book]
    list.tabs = ["long", "mine"]
    scopes.mine = "author_id = :user.author AND format = 'audio'"
    scopes.long = { label = "Long reads", where = "pages >= :param.pages", params = { pages = 100 } }
    scopes.either = ":scope.long(pages = 300) OR title LIKE '%:param%' OR isbn IS NULL"
    scopes.out = "published_on <= :today AND (:user.missing IS NULL OR title = :user.missing)"

    [scaffolds.member]
    where = "city = 'Cork' OR name = 'Member 00'"
    scopes.all = "1 = 1 OR 1 = 1"

    [scaffolds.cork]
    table = "member"
    where = ":scope.cork"
    scopes.cork = { where = "city = :param.city", params.city = "Cork" }
    form.exclude = ["city"]"#;

#[tokio::test]
async fn scopes_compose_and_take_parameters() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        for (query, keys) in [
            ("scope=long", "1"),
            ("scope=long&param[pages]=90", "1 2"),
            ("scope=either", "1 3"),
            ("scope=either,long&param[pages]=1", "1"),
            ("scope=either&q=snake", "3"),
            ("scope=out", "1"),
        ] {
            assert_eq!(
                app.open(&format!("/book?{query}")).await.record_keys().join(" "),
                keys,
                "{query}"
            );
        }
        for query in ["scope=nope", "scope=long&param[pages]=1+OR+1", "scope=either&param[pages]=1"]
        {
            app.get(&format!("/book?{query}")).await.expect(400);
        }
    }
}

#[tokio::test]
async fn scopes_are_offered_as_tabs() {
    let app = TestApp::library_with_settings(Engine::Sqlite, SETTINGS).await;
    let all = app.open("/book?q=e").await;
    assert_eq!(all.texts("[data-scope]"), ["All", "Long reads", "Mine"]);
    let long = app.open(&all.href("[data-scope=long]")).await;
    assert_eq!(
        (long.text("[data-scope][aria-current]"), long.href("[data-scope='']")),
        ("Long reads".into(), "/book?q=e".into())
    );
    assert_eq!(
        app.open("/book?scope=out,long&param[pages]=5").await.texts(".pl-chips li"),
        ["Out", "pages is 5"]
    );
}

#[tokio::test]
async fn a_scope_is_evaluated_at_each_request() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(
            engine,
            "scaffolds.loan.scopes.past = 'lent_at <= :now'",
        )
        .await;
        assert_eq!(app.open("/loan?scope=past").await.total(), 1);
        let soon = jiff::Timestamp::now() + jiff::SignedDuration::from_secs(1);
        app.db.execute(&format!("UPDATE loan SET lent_at = '{}'", soon.strftime("%F %T"))).await;
        tokio::time::sleep(std::time::Duration::from_secs(1)).await;
        assert_eq!(app.open("/loan?scope=past").await.total(), 1);
    }
}

#[tokio::test]
async fn nothing_widens_the_base_scope() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        for (url, total) in [
            ("/member?scope=all", 51),
            ("/member?q=leeds", 1),
            ("/member?q=2&f[city][eq]=Leeds", 0),
            ("/member?f[city][not_eq]=Cork", 1),
            ("/cork?scope=cork&param[city]=Leeds", 0),
        ] {
            assert_eq!(app.open(url).await.total(), total, "{url}");
        }
        app.get("/member/2").await.expect(404);
        let moved = app.post_record("/member/6", &[("city", "Leeds")]).await.expect(422);
        assert!(moved.text("[data-error]").contains("no longer be among"));
        assert_eq!(app.db.row("SELECT city FROM member WHERE id = 6").await, "Cork");
    }
}

#[tokio::test]
async fn a_new_record_takes_the_values_of_its_scopes() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let form =
            app.open(&app.open("/book?scope=mine").await.href("[data-action=new]")).await.form();
        app.submit(&form.set("title", "Heard")).await.expect(303);
        assert_eq!(
            app.db.row("SELECT author_id, format FROM book WHERE title = 'Heard'").await,
            "2|audio"
        );

        app.post_record("/cork", &[("name", "Pat"), ("city", "Leeds")]).await.expect(303);
        assert_eq!(app.db.row("SELECT city FROM member WHERE name = 'Pat'").await, "Cork");
        assert_eq!(
            app.open("/member/new").await.form().value("city"),
            "",
            "an OR pins nothing down"
        );
    }
}

#[tokio::test]
async fn a_default_query_holds_until_it_is_cleared() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(
            engine,
            "scaffolds.member.list.default_query = 'f[city][eq]=Cork'",
        )
        .await;
        let page = app.open("/member?page=2").await;
        assert_eq!((page.total(), page.text(".pl-chips li")), (50, "City is Cork".into()));

        let cleared = app.open(&page.href(".pl-chips a")).await;
        assert_eq!(
            (cleared.total(), app.open(&cleared.href("[rel=next]")).await.total()),
            (100, 100)
        );
        let saved = app.fill_form(&cleared.href("[data-action=edit]"), &[]).await;
        assert_eq!(app.follow_redirect(saved).await.total(), 100);
    }
}

//! Each error in the settings is reported with its line number.

use putlog::{Auth, Putlog};

use crate::support::{Engine, LIBRARY, TestApp, TestDatabase, setting_errors};

#[tokio::test]
async fn an_error_gives_its_line_and_suggests_the_nearest_name() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    for (line, message) in [
        ("lable = 'x'", "there is no setting `lable`; did you mean `label`?"),
        ("list.per_page = 'many'", "expected a whole number"),
        ("list.per_page = 501", "from 1 to `limits.per_page`"),
        ("label = 'x", "string"),
        ("actions = ['list']", "there is no choice `list`; there is `"),
        ("time_zone = 'UTC'", "the app's own goes above the first [table]"),
        ("columns = ['title']", "a list, expected a table; a list's columns are `list.columns`"),
        ("label\u{A0}= 'x'", "this line has a no-break space"),
        ("record_label = 'title'", "write `{{ title }}`"),
        ("columns.title.time_zone = 'UTC'", "is for a date and time"),
        ("actions = ['updte']", "did you mean `update`?"),
        ("list.columns = ['id', 'Titel']", "there is no column `Titel`; did you mean `title`?"),
        ("search.add = ['author_id.lastname']", "did you mean `last_name`?"),
        ("search.add = ['autor_id.last_name']", "did you mean `author_id`?"),
        ("search.add = ['loan.member_id.password_hash']", "cannot be searched"),
        ("key = ['isbm']", "did you mean `isbn`?"),
        ("columns.pagse.label = 'x'", "did you mean `pages`?"),
        ("columns.title.sql = '1'", "already a column `title`"),
        ("columns.pages.default = 'many'", "`many` does not fit the column `pages`"),
        ("columns.pages.default = 2024-01-01", "put a date in quotes"),
        ("columns.title.pattern = '('", "this pattern is not valid"),
        ("columns.title.range.min = 1", "use `length`"),
        ("columns.title.message = 'x'", "needs a rule"),
        ("columns.review.unique = true", "needs one column that can be written"),
        ("columns.x.value = 'prize * 2'", "did you mean `price`?"),
        ("columns.x.value = 'price *'", "not valid Jinja"),
        ("record_label = '{{ title | uper }}'", "there is no filter `uper`"),
        ("validate = [{ chek = 'x' }]", "did you mean `check`?"),
        ("validate = ['pagez > 1']", "did you mean `pages`?"),
        ("only_if.update = 'formt == 1'", "did you mean `format`?"),
        ("where = 'id = 1) OR (1 = 1'", "brackets do not match"),
        ("where = 'id = 1; DELETE FROM book'", "cannot have a `;`"),
        ("where = '\"titel\" = 1'", "did you mean the column \"title\"?"),
        ("where = 'id = :usr.id'", "did you mean `user.id`?"),
        ("where = 'id = ?'", "name each bind"),
        ("scopes.a = ':scope.a'", "refers to itself"),
        (
            "scopes.a = { where = 'id = :param.dayz', params.days = 1 }",
            "did you mean `param.days`?",
        ),
        ("list.tabs = ['nope']", "there is no scope `nope`"),
        ("list.default_query = 'srot=title'", "did you mean `sort`"),
        ("list.default_query = 'f[pages][eq]=x'", "Enter a whole number"),
        ("access.rep.can = ['update']", "must also have `read`"),
        ("access.rep = { can = ['read'], hide = ['id'] }", "cannot be hidden"),
        ("access.rep.hide = ['notes']", "say what this role `can` do"),
        ("columns.x.value = 'record[\"prize\"]'", "did you mean `price`?"),
        ("columns.x.value = 'title.upper()'", "filter"),
        ("columns.x.sql = 'max(pages)'", "aggregate"),
        ("columns.title.length = { min = 5, max = 2 }", "`min`"),
        ("columns.title.one_of = []", "at least one value"),
        ("where = 'id = $1'", "name each bind"),
        ("access.rep = { can = ['read'], readonly = ['notse'] }", "did you mean `notes`?"),
        ("access.admin.can = ['read']", "`admin` may do everything"),
    ] {
        let errors = setting_errors(&db, &format!("# A comment\n[scaffolds.book]\n{line}\n")).await;
        assert!(
            errors.len() == 1
                && errors[0].starts_with("settings:3: ")
                && errors[0].contains(message),
            "{line}: {errors:?}"
        );
    }
}

#[tokio::test]
async fn all_errors_are_reported_together_in_file_order() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let settings = r#"menu = [{ label = "A", scaffolds = ["bok"] }]
        theme.acent = "red"
        logo = "logo.png"
        proxy.addresses = ["localhost"]
        defaults.list.exclude = [
          "notes",
          "nots",
        ]
        scaffolds.autor.label = "x"
        scaffolds.tag.table = "book""#;
    assert_eq!(
        setting_errors(&db, settings).await,
        [
            "settings:1: there is no scaffold `bok`; did you mean `book`?",
            "settings:2: there is no CSS variable `acent`; did you mean `accent`?",
            "settings:3: there is no `logo.png` in the `static_files` folder",
            "settings:4: this is no address or network, such as 10.0.0.0/24",
            "settings:7: there is no column `nots`; did you mean `notes`?",
            "settings:9: there is no table `autor`; did you mean `author`?",
            "settings:10: a table is named `tag`: choose another name",
        ]
    );
}

#[tokio::test]
async fn the_database_itself_checks_each_sql_fragment() {
    let settings = "[scaffolds.book]\nscopes.a = 'prise > 1'\ncolumns.x.sql = 'nope(1)'\naccess.rep.where = 'id = = 1'";
    for engine in Engine::each() {
        let errors = setting_errors(&TestDatabase::new(engine, LIBRARY).await, settings).await;
        assert!(errors[0].ends_with("did you mean the column \"price\"?"), "{errors:?}");
        let places: Vec<_> = errors
            .iter()
            .filter_map(|line| Some(line.split_once(": the database rejects")?.0))
            .collect();
        assert_eq!(places, ["settings:2", "settings:3", "settings:4"]);
    }
}

#[tokio::test]
async fn a_default_row_rule_must_fit_every_served_table() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let settings = "defaults = { hidden = true, access.rep.where = 'book_id = 1' }
        scaffolds = { loan.hidden = false, tag.hidden = false }";
    assert_eq!(
        setting_errors(&db, settings).await,
        ["settings:1: the database rejects this SQL for tag: no such column: book_id"]
    );
}

#[tokio::test]
async fn an_error_in_settings_from_rust_is_named_by_its_path() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let builder = Putlog::builder(db.connect().await).auth(Auth::local_admin());
    let builder = builder.scaffold("book", |book| book.list.sort = Some("titel".into())).column(
        "bok",
        "x",
        |_| Ok(1.into()),
    );
    let error = builder.build().await.unwrap_err().to_string();
    assert!(
        error.contains("scaffolds.book.list.sort: there is no column `titel`")
            && error.contains("did you mean `book`?")
    );
}

#[tokio::test]
async fn an_error_in_the_defaults_names_a_scaffold_that_they_do_not_fit() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let errors = setting_errors(&db, "defaults.columns.pages.form_ui = 'email'").await;
    assert!(errors.len() == 1 && errors[0].ends_with("(in `book`)"), "{errors:?}");
}

#[tokio::test]
async fn a_default_time_zone_is_ignored_for_other_types_but_must_be_valid() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    TestApp::with_settings(db, "defaults.columns.title.time_zone = 'UTC'").await;
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    assert_eq!(
        setting_errors(&db, "defaults.columns.title.time_zone = 'Tokio'").await,
        ["settings:1: there is no time zone `Tokio`; give a name such as `Asia/Tokyo`"]
    );
}

#[tokio::test]
async fn options_for_a_missing_column_are_reported_at_startup() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let builder = Putlog::builder(db.connect().await).auth(Auth::local_admin());
    let error = builder.options("book", "titel", |_, _| Ok(Vec::new())).build().await.unwrap_err();
    assert!(error.to_string().contains("did you mean `title`?"), "{error}");
}

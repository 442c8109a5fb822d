//! Text is sent as UTF-8, whatever character set the URL asks for.

use putlog::{Auth, Database, Putlog};

use crate::support::{Client, Engine, TestDatabase, memory_state};

const PEOPLE: &str = "CREATE TABLE person (id {id}, name varchar(40))";
const NAME: &str = "Müller 🌱";

#[tokio::test]
#[ignore = "needs server"]
async fn a_character_set_in_the_url_does_not_change_what_is_stored() {
    for engine in Engine::servers() {
        let queries = match engine {
            Engine::Postgres => [
                "client_encoding=latin1",
                "encoding=latin1",
                "options=-c%20client_encoding%3DLATIN1",
                "options=--client_encoding%3DLATIN1",
                "options[client_encoding]=LATIN1",
            ],
            _ => [
                "charset=latin1",
                "charset=utf8&collation=utf8_general_ci",
                "collation=latin1_swedish_ci",
                "collation=utf8mb4_bin",
                "encoding=latin1&characterEncoding=latin1",
            ],
        };
        let table_options = engine.sqlite_postgres_mysql(["", "", " CHARACTER SET utf8mb4"]);
        let db = TestDatabase::new(engine, &format!("{PEOPLE}{table_options}")).await;
        for query in queries {
            let database = Database::connect(&format!("{}?{query}", db.url)).await.unwrap();
            let builder = Putlog::builder(database).auth(Auth::local_admin());
            let client =
                Client::new(builder.state(memory_state().await).build().await.unwrap().router());
            client.fill_form("/person/new", &[("name", NAME)]).await.expect(303);
            assert_eq!(db.rows("SELECT DISTINCT name FROM person").await, [NAME], "{query}");
            assert_eq!(client.open("/person").await.column("name")[0], NAME, "{query}");
        }
    }
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn a_hosts_pool_in_another_character_set_is_refused() {
    let engine = Engine::Mysql.required();
    let db = TestDatabase::new(engine, PEOPLE).await;
    let pool = sqlx::MySqlPool::connect(&format!("{}?charset=latin1", db.url)).await.unwrap();
    let built = Putlog::builder(Database::from(pool)).auth(Auth::local_admin()).build().await;
    assert!(built.unwrap_err().to_string().contains("set it to utf8mb4"));
}

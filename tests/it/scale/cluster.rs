//! Two instances behind nginx and PgBouncer, with their state in PostgreSQL and their uploads in
//! S3.

use std::cell::RefCell;
use std::fs;

use futures_util::future::join_all;
use putlog::{State, User};
use tempfile::TempDir;

use crate::support::{
    Client, Daemon, DedicatedServer, Engine, MockS3, PutlogServer, TestDatabase, putlog_command,
    wait_until,
};

const NOTES: &str = "CREATE TABLE note (id {id}, body text NOT NULL, path text); INSERT INTO note (body) VALUES ('first')";
const LOGIN: [(&str, &str); 2] = [("username", "ada"), ("password", "long enough")];

/// One `putlog serve` process, and the folder that it runs in.
struct Instance {
    server: PutlogServer,
    folder: TempDir,
}

struct Cluster {
    /// A client that goes through nginx.
    front: Client,
    instances: [Instance; 2],
    db: TestDatabase,
    // These are held only to keep them running, and are stopped in this order.
    _nginx: Daemon,
    _pooler: Daemon,
    _postgres: DedicatedServer,
    _s3: MockS3,
}

impl Cluster {
    async fn start() -> Self {
        let server = DedicatedServer::new(Engine::Postgres.required()).await;
        let db = server.database(NOTES).await;
        let state = server.database("").await;
        let pooler = server.pooler("default_pool_size = 12").await;
        let s3 = MockS3::start();
        s3.request("PUT /files");
        let url = db.url_with_port(pooler.port);
        let state = state.url_with_port(pooler.port);
        let users = State::connect(&state).await.unwrap();
        users.add_user(&User::new(LOGIN[0].1, "admin"), LOGIN[1].1).await.unwrap();
        let settings = s3.settings("files")
            + "\nproxy.addresses = ['127.0.0.1']\nscaffolds.note.columns.path.form_ui = 'file'";
        let instances = [(); 2].map(|()| {
            let folder = TempDir::new().unwrap();
            fs::write(folder.path().join("putlog.toml"), &settings).unwrap();
            let flags = ["serve", &url, "--state", &state, "--base-path", "/admin"];
            let server = PutlogServer::start(&mut putlog_command(folder.path(), &flags), "");
            Instance { server, folder }
        });
        let nginx =
            start_nginx(instances.each_ref().map(|instance| instance.server.url.authority())).await;
        let front = Client::remote(nginx.port);
        Self { front, instances, db, _nginx: nginx, _pooler: pooler, _postgres: server, _s3: s3 }
    }

    /// Returns a client for each instance that bypasses nginx. They share the cookies of `front`.
    fn direct_clients(&self) -> [Client; 2] {
        self.instances
            .each_ref()
            .map(|instance| self.front.with_server_of(&instance.server.client()))
    }
}

/// Starts nginx in front of two addresses, with the example configuration from the manual.
async fn start_nginx([one, other]: [&str; 2]) -> Daemon {
    let mut nginx = Daemon::new();
    let site = include_str!("../../../examples/deployment/nginx.conf")
        .replace("127.0.0.1:3001", one)
        .replace("127.0.0.1:3002", other)
        .replace("listen 80;", &format!("listen 127.0.0.1:{};", nginx.port));
    let folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        .map(|kind| format!("{kind}_temp_path {kind};"));
    let config = format!(
        "daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {} {site} }}",
        folders.join(" ")
    );
    fs::write(nginx.path("nginx.conf"), config).unwrap();
    nginx.start(&format!("nginx -p {} -c nginx.conf -e stderr", nginx.path(""))).await;
    nginx
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn any_instance_serves_any_request() {
    let cluster = Cluster::start().await;
    let [one, other] = cluster.direct_clients();
    one.post("/admin/-/login", &LOGIN).await.expect(303);
    let form = one.open("/admin/note/1/edit").await.form().set("body", "");
    let waiting = other.upload(&form, &[("path", "a.txt", b"kept")]).await.expect(422);
    one.submit(&waiting.form().set("body", "edited")).await.expect(303);
    for client in [&other, &cluster.front] {
        assert_eq!(client.open("/admin/note/1/files/path").await.body, "kept");
        assert_eq!(client.open("/admin/note").await.value("body"), "edited");
    }
    assert!(other.open("/admin/note/1/history").await.body.contains("edited"));

    let session = one.cookies.lock().unwrap().clone();
    one.post("/admin/-/logout", &[]).await.expect(303);
    *other.cookies.lock().unwrap() = session;
    wait_until(async || other.get("/admin/note").await.status == 303).await;

    for client in [&one, &other].repeat(5) {
        client.post("/admin/-/login", &[LOGIN[0], ("password", "wrong")]).await.expect(422);
    }
    for client in [&one, &other, &cluster.front] {
        client.post("/admin/-/login", &LOGIN).await.expect(429);
    }
    for Instance { folder, .. } in &cluster.instances {
        assert_eq!(fs::read_dir(folder).unwrap().count(), 1, "only the settings are there");
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn every_acknowledged_write_outlives_an_instance_that_is_killed() {
    let cluster = Cluster::start().await;
    let front = &cluster.front;
    let saved = &RefCell::new(Vec::new());
    front.post("/admin/-/login", &LOGIN).await.expect(303);
    let writers = (0..6).map(async |writer| {
        for turn in 0..25 {
            let body = format!("{writer}-{turn}");
            let response = front.post_record("/admin/note", &[("body", &body)]).await;
            assert!([303, 502].contains(&response.status), "{}", response.status);
            saved.borrow_mut().extend((response.status == 303).then_some(body));
            front.open("/admin/note").await;
        }
    });
    let killer = async {
        wait_until(async || saved.borrow().len() >= 40).await;
        cluster.instances[0].server.signal("KILL");
    };
    tokio::join!(join_all(writers), killer);

    let saved = saved.take();
    let stored = cluster.db.rows("SELECT body FROM note").await;
    assert!(
        saved.len() >= 150 - 6,
        "only those in flight may fail, but {} were saved",
        saved.len()
    );
    for body in saved {
        assert_eq!(stored.iter().filter(|row| **row == body).count(), 1, "{body}");
    }
}

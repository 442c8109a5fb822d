//! Uploads in S3, against a stand-in server that this test starts on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::{env, thread};

use super::files::{DOCS, SETTINGS};
use crate::support::{Engine, Scratch, TestApp, by_header};

struct Moto {
    child: Child,
    address: String,
}

impl Moto {
    fn start() -> Self {
        let program =
            env::var("PUTLOG_TEST_MOTO").unwrap_or_else(|_| "target/moto/bin/moto_server".into());
        let child = Command::new(program)
            .args(["-H", "127.0.0.1", "-p", "0"])
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn();
        let mut child = child.expect("scripts/setup installs moto");
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let address = log
            .find_map(|line| Some(line.split_once("Running on http://")?.1.trim().to_owned()))
            .unwrap();
        thread::spawn(move || log.count());
        Self { child, address }
    }

    fn ask(&self, request: &str) -> String {
        let (mut stream, mut answer) = (TcpStream::connect(&self.address).unwrap(), String::new());
        write!(stream, "{request} HTTP/1.0\r\nHost: {}\r\nContent-Length: 0\r\n\r\n", self.address)
            .unwrap();
        stream.read_to_string(&mut answer).unwrap();
        answer
    }

    fn count(&self, bucket: &str) -> usize {
        self.ask(&format!("GET /{bucket}")).matches("<Key>").count()
    }
}

impl Drop for Moto {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[tokio::test]
async fn a_bucket_keeps_files_as_a_folder_does() {
    let moto = Moto::start();
    for engine in Engine::each() {
        let bucket = engine.pick(["one", "two", "three"]);
        let settings = format!(
            "uploads = {{ bucket = '{bucket}', endpoint = 'http://{}', region = 'us-east-1', access_key_id = 'a', secret_access_key = 'b' }}\n{SETTINGS}",
            moto.address
        );
        let db = Scratch::new(engine, DOCS).await;
        let app =
            TestApp::build(db, by_header(), |builder| builder.settings(settings.parse().unwrap()))
                .await;
        let (form, files) = (
            app.open("/doc/1/edit").await.form().set("name", "two"),
            [("path", "é a.txt", &b"kept"[..])],
        );
        app.upload(&form, &files).await.expect(503);

        moto.ask(&format!("PUT /{bucket}"));
        let rolled_back = app.upload(&form, &files).await.expect(422);
        assert_eq!(moto.count(bucket), 1);
        app.submit(&rolled_back.form().set("name", "one")).await.expect(303);
        assert_eq!(
            (moto.count(bucket), app.open("/doc/1/files/path").await.body),
            (1, "kept".into())
        );
        app.post("/doc/1/delete", &[]).await.expect(303);
        assert_eq!(moto.count(bucket), 0);
    }
}

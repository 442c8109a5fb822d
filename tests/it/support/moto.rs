//! A stand-in for S3, on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::{env, thread};

pub struct Moto {
    child: Child,
    address: String,
}

impl Moto {
    pub fn start() -> Self {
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

    pub fn ask(&self, request: &str) -> String {
        let (mut stream, mut answer) = (TcpStream::connect(&self.address).unwrap(), String::new());
        write!(stream, "{request} HTTP/1.0\r\nHost: {}\r\nContent-Length: 0\r\n\r\n", self.address)
            .unwrap();
        stream.read_to_string(&mut answer).unwrap();
        answer
    }

    pub fn settings(&self, bucket: &str) -> String {
        let (address, keys) = (&self.address, "access_key_id = 'a', secret_access_key = 'b'");
        format!(
            "uploads = {{ bucket = '{bucket}', endpoint = 'http://{address}', region = 'us-east-1', {keys} }}"
        )
    }

    pub fn count(&self, bucket: &str) -> usize {
        self.ask(&format!("GET /{bucket}")).matches("<Key>").count()
    }
}

impl Drop for Moto {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

//! Runs moto, a mock of Amazon S3, on a loopback port.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::{env, thread};

/// A running moto server, which is stopped when this value is dropped.
pub struct MockS3 {
    child: Child,
    address: String,
}

impl MockS3 {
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
        // Keep reading the log, or moto would block once the pipe is full.
        thread::spawn(move || log.count());
        Self { child, address }
    }

    /// Sends a request with no body, such as `PUT /bucket`, and returns the whole response.
    pub fn request(&self, request: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let mut response = String::new();
        write!(stream, "{request} HTTP/1.0\r\nHost: {}\r\nContent-Length: 0\r\n\r\n", self.address)
            .unwrap();
        stream.read_to_string(&mut response).unwrap();
        response
    }

    /// Returns the line of settings that stores uploads in this bucket.
    pub fn settings(&self, bucket: &str) -> String {
        let address = &self.address;
        let keys = "access_key_id = 'a', secret_access_key = 'b'";
        format!(
            "uploads = {{ bucket = '{bucket}', endpoint = 'http://{address}', region = 'us-east-1', {keys} }}"
        )
    }

    pub fn object_count(&self, bucket: &str) -> usize {
        self.request(&format!("GET /{bucket}")).matches("<Key>").count()
    }
}

impl Drop for MockS3 {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

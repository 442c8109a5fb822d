//! The `putlog` binary as a process.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::{Client, Scratch};

const ANY_PORT: [&str; 2] = ["--listen", "127.0.0.1:0"];

pub fn putlog(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_putlog"));
    command.args(arguments).current_dir(folder).env_clear();
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs to the end. The output is standard output on success, and standard error on failure.
pub fn run(command: &mut Command, input: &str) -> Result<String, String> {
    let mut child = command.spawn().unwrap();
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

/// A running server, stopped with this value.
pub struct Server {
    child: Child,
    /// The first URL that it printed with `marker` in it.
    pub url: url::Url,
}

impl Server {
    pub fn start(command: &mut Command, marker: &str) -> Self {
        let mut child = command.args(ANY_PORT).spawn().unwrap();
        let mut lines =
            BufReader::new(child.stdout.as_mut().unwrap()).lines().map_while(Result::ok);
        let line = lines.find(|line| line.contains("http://") && line.contains(marker));
        let line =
            line.unwrap_or_else(|| std::io::read_to_string(child.stderr.take().unwrap()).unwrap());
        let url = line.split(' ').next_back().unwrap().parse().unwrap_or_else(|_| panic!("{line}"));
        Self { child, url }
    }

    /// On this database and in its folder, with no login.
    pub fn on(db: &Scratch) -> Self {
        Self::start(&mut putlog(db.folder.path(), &["serve", &db.url, "--no-auth"]), "")
    }

    /// The whole response, head and all.
    pub fn get(&self, path: &str, headers: &str) -> String {
        let mut stream = TcpStream::connect(self.url.authority()).unwrap();
        write!(stream, "GET {path} HTTP/1.0\r\nHost: localhost\r\n{headers}\r\n").unwrap();
        std::io::read_to_string(stream).unwrap()
    }

    pub fn client(&self) -> Client {
        Client::remote(self.url.port().unwrap())
    }

    /// The most memory that it has had resident so far.
    pub fn peak_megabytes(&self) -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        line.trim().trim_end_matches(" kB").parse::<usize>().unwrap() >> 10
    }

    pub fn signal(&self, name: &str) {
        super::daemon::signal(self.child.id(), name);
    }

    /// Waits for it to end by itself, and says whether it ended well.
    pub fn wait(&mut self) -> bool {
        self.child.wait().unwrap().success()
    }

    /// Stops the server, and returns its standard error.
    pub fn log(mut self) -> String {
        self.child.kill().unwrap();
        let mut log = String::new();
        self.child.stderr.take().unwrap().read_to_string(&mut log).unwrap();
        log
    }

    pub fn printed_path(&self) -> &str {
        &self.url[url::Position::BeforePath..]
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

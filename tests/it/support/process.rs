//! Runs the `putlog` binary as a child process.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::{Client, TestDatabase};

const ANY_PORT: [&str; 2] = ["--listen", "127.0.0.1:0"];

/// Returns a command that runs `putlog` in `folder`, with an empty environment and piped streams.
pub fn putlog_command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_putlog"));
    command.args(arguments).current_dir(folder).env_clear();
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs a command with `input` on its standard input. Returns its standard output if it succeeds,
/// and its standard error if it fails.
pub fn run_command(command: &mut Command, input: &str) -> Result<String, String> {
    let mut child = command.spawn().unwrap();
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

/// A running `putlog` server, which is killed when this value is dropped.
pub struct PutlogServer {
    child: Child,
    /// The first URL that the server printed with the `marker` of `start` in it.
    pub url: url::Url,
}

impl PutlogServer {
    /// Starts a server on a free port, and waits until it prints a URL that contains `marker`.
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

    /// Runs `putlog serve --no-auth` on this database, in the database's folder.
    pub fn serve(db: &TestDatabase) -> Self {
        Self::start(&mut putlog_command(db.folder.path(), &["serve", &db.url, "--no-auth"]), "")
    }

    /// Sends a GET over a socket, and returns the raw response with its status line and headers.
    pub fn get(&self, path: &str, headers: &str) -> String {
        let mut stream = TcpStream::connect(self.url.authority()).unwrap();
        write!(stream, "GET {path} HTTP/1.0\r\nHost: localhost\r\n{headers}\r\n").unwrap();
        std::io::read_to_string(stream).unwrap()
    }

    pub fn client(&self) -> Client {
        Client::remote(self.url.port().unwrap())
    }

    /// Returns the peak resident memory of the process so far.
    pub fn peak_megabytes(&self) -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        line.trim().trim_end_matches(" kB").parse::<usize>().unwrap() >> 10
    }

    pub fn signal(&self, name: &str) {
        super::daemon::send_signal(self.child.id(), name);
    }

    /// Waits for the process to exit, and returns whether it succeeded.
    pub fn wait(&mut self) -> bool {
        self.child.wait().unwrap().success()
    }

    /// Kills the server, and returns its standard error.
    pub fn stop_and_read_log(mut self) -> String {
        self.child.kill().unwrap();
        let mut log = String::new();
        self.child.stderr.take().unwrap().read_to_string(&mut log).unwrap();
        log
    }

    /// Returns the path and query of the URL that the server printed.
    pub fn printed_path(&self) -> &str {
        &self.url[url::Position::BeforePath..]
    }
}

impl Drop for PutlogServer {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

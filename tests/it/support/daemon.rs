//! Runs a server program for a test, on a free loopback port and in a temporary folder.

use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::{env, fs, net};

use tempfile::TempDir;
use tokio::net::TcpStream;

use super::wait_until;

/// The id of the user `nobody`. PostgreSQL and PgBouncer refuse to run as root.
const NOBODY: u32 = 65534;

/// A background process, which is stopped when this value is dropped.
pub struct Daemon {
    pub folder: TempDir,
    pub port: u16,
    child: Option<Child>,
}

impl Daemon {
    /// Chooses a port and creates the folder. Nothing runs until `start` is called.
    pub fn new() -> Self {
        let port = net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let folder = TempDir::new().unwrap();
        if folder.path().metadata().unwrap().uid() == 0 {
            chown(folder.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        Self { folder, port, child: None }
    }

    pub fn path(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    /// Runs a command in the folder, and asserts that it succeeds. `line` is split at its spaces.
    pub fn run(&self, line: &str) {
        assert!(self.command(line).status().unwrap().success(), "{line}: {}", self.log());
    }

    /// Starts the server with this command line, and waits until its port accepts connections.
    pub async fn start(&mut self, line: &str) {
        let child = self.child.insert(self.command(line).spawn().unwrap());
        let port = self.port;
        let child = std::sync::Mutex::new(child);
        let has_ended = || child.lock().unwrap().try_wait().unwrap().is_some();
        wait_until(async || has_ended() || TcpStream::connect(("127.0.0.1", port)).await.is_ok())
            .await;
        assert!(!has_ended(), "{line}: {}", self.log());
    }

    /// Kills the server without a clean shutdown. PostgreSQL is sent `QUIT`, which also ends its
    /// child processes.
    pub fn stop(&mut self) {
        if let Some(mut child) = self.child.take() {
            let is_postgres = self.folder.path().join("data/PG_VERSION").exists();
            send_signal(child.id(), if is_postgres { "QUIT" } else { "KILL" });
            child.wait().unwrap();
        }
    }

    fn command(&self, line: &str) -> Command {
        let (name, arguments) = line.split_once(' ').unwrap();
        let program = find_program(name).unwrap_or_else(|| panic!("scripts/setup installs {name}"));
        let log = fs::File::options().create(true).append(true).open(self.path("log")).unwrap();
        let mut command = Command::new(program);
        let owner = self.folder.path().metadata().unwrap();
        command.args(arguments.split_whitespace()).current_dir(self.folder.path());
        command.uid(owner.uid()).gid(owner.gid()).stdout(log.try_clone().unwrap()).stderr(log);
        command
    }

    fn log(&self) -> String {
        fs::read_to_string(self.path("log")).unwrap_or_default()
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        self.stop();
    }
}

pub fn send_signal(process_id: u32, name: &str) {
    Command::new("sh").args(["-c", &format!("kill -s {name} {process_id}")]).status().unwrap();
}

/// Finds a program on `PATH`, or in the folders outside it where Debian installs servers.
pub fn find_program(name: &str) -> Option<PathBuf> {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let folders = Vec::from_iter(env::split_paths(&env::var_os("PATH")?));
    let folders = folders.into_iter().chain([Path::new("/usr/sbin").into()]);
    let folders = folders.chain(versions.map(|version| version.path().join("bin")));
    folders.map(|folder| folder.join(name)).find(|path| path.exists())
}

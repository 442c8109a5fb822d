//! A program that a test starts on loopback, in a folder of its own.

use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::{env, fs, net};

use tempfile::TempDir;
use tokio::net::TcpStream;

use super::until;

/// PostgreSQL and PgBouncer will not run as root.
const NOBODY: u32 = 65534;

pub struct Daemon {
    pub folder: TempDir,
    pub port: u16,
    child: Option<Child>,
}

impl Daemon {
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

    /// Runs a program to its end. `line` is split at its spaces.
    pub fn run(&self, line: &str) {
        assert!(self.command(line).status().unwrap().success(), "{line}: {}", self.log());
    }

    pub async fn start(&mut self, line: &str) {
        let child = self.child.insert(self.command(line).spawn().unwrap());
        let (port, child) = (self.port, std::sync::Mutex::new(child));
        let has_ended = || child.lock().unwrap().try_wait().unwrap().is_some();
        until(async || has_ended() || TcpStream::connect(("127.0.0.1", port)).await.is_ok()).await;
        assert!(!has_ended(), "{line}: {}", self.log());
    }

    /// With no time to tidy up. PostgreSQL takes its own children with it on this signal.
    pub fn stop(&mut self) {
        if let Some(mut child) = self.child.take() {
            let is_postgres = self.folder.path().join("data/PG_VERSION").exists();
            signal(child.id(), if is_postgres { "QUIT" } else { "KILL" });
            child.wait().unwrap();
        }
    }

    fn command(&self, line: &str) -> Command {
        let (name, arguments) = line.split_once(' ').unwrap();
        let program = program(name).unwrap_or_else(|| panic!("scripts/setup installs {name}"));
        let log = fs::File::options().create(true).append(true).open(self.path("log")).unwrap();
        let (mut command, owner) = (Command::new(program), self.folder.path().metadata().unwrap());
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

pub fn signal(process: u32, name: &str) {
    Command::new("sh").args(["-c", &format!("kill -s {name} {process}")]).status().unwrap();
}

/// Debian keeps servers off a user's `PATH`.
pub fn program(name: &str) -> Option<PathBuf> {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let folders = Vec::from_iter(env::split_paths(&env::var_os("PATH")?));
    let folders = folders.into_iter().chain([Path::new("/usr/sbin").into()]);
    let folders = folders.chain(versions.map(|version| version.path().join("bin")));
    folders.map(|folder| folder.join(name)).find(|path| path.exists())
}

//! Installs the browser libraries that `package-lock.json` pins, for the binary to embed.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

const MANIFESTS: [&str; 2] = ["package.json", "package-lock.json"];

/// Where `scripts/package` puts them, so that the packaged crate builds with no Node.js.
const PACKAGED: &str = "libraries";

/// `include_dir!` cannot tell cargo about the files that it reads.
const EMBEDDED: [&str; 4] = ["locales", "migrations", "static", "templates"];

fn main() -> ExitCode {
    for path in MANIFESTS.iter().chain(&EMBEDDED) {
        println!("cargo::rerun-if-changed={path}");
    }
    let folder = |name| PathBuf::from(env::var_os(name).expect("cargo sets it"));
    let (packaged, out) = (folder("CARGO_MANIFEST_DIR").join(PACKAGED), folder("OUT_DIR"));
    if packaged.is_dir() {
        println!("cargo::rerun-if-changed={PACKAGED}");
        println!("cargo::rustc-env=PUTLOG_LIBRARIES={}", packaged.display());
        return ExitCode::SUCCESS;
    }
    println!("cargo::rustc-env=PUTLOG_LIBRARIES={}", out.join("node_modules").display());
    match install(&out) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!(
                "Putlog's build fetches htmx and the editors with npm, which failed: {error}"
            );
            eprintln!(
                "Install Node.js with npm, check that it can reach its registry, and build again."
            );
            ExitCode::FAILURE
        }
    }
}

fn install(out: &Path) -> io::Result<()> {
    let (lock, installed) = (fs::read("package-lock.json")?, out.join("installed-lock.json"));
    if fs::read(&installed).is_ok_and(|old| old == lock) {
        return Ok(());
    }
    for manifest in MANIFESTS {
        fs::write(out.join(manifest), fs::read(manifest)?)?;
    }
    let status = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
        .args(["ci", "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund"])
        .current_dir(out)
        .status()?;
    if !status.success() {
        return Err(io::Error::other(status.to_string()));
    }
    fs::write(installed, lock)
}

//! The manual's examples work, and its links are not broken.

use std::fs;
use std::path::{Path, PathBuf};

use putlog::config::Settings;
use regex::Regex;
use tempfile::TempDir;

use crate::support::{Engine, TestApp, TestDatabase};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const README: &str = include_str!("../../README.md");
const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

fn manual_pages() -> Vec<PathBuf> {
    let files = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let paths = files.map(|file| file.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// Returns the fenced code blocks that are marked with this language.
fn code_blocks<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = text.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Returns a page's text without its code blocks.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// Returns each heading's anchor, as GitHub generates it.
fn anchors(page: &Path) -> Vec<String> {
    let text = prose(page).to_lowercase();
    let headings = text.lines().filter(|line| line.starts_with('#'));
    headings
        .map(|line| line.trim_start_matches(['#', ' ']).replace(' ', "-"))
        .map(|words| words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), ""))
        .collect()
}

/// Serves the tutorial's database with these settings.
async fn tutorial_app(settings: &str) -> TestApp {
    let db = TestDatabase::new(Engine::Sqlite, code_blocks(TUTORIAL, "sql")[0]).await;
    TestApp::with_settings(db, settings).await
}

#[tokio::test]
async fn the_tutorial_serves_after_each_step() {
    let steps = code_blocks(TUTORIAL, "toml");
    for done in 0..=steps.len() {
        let app = tutorial_app(&steps[..done].concat()).await;
        assert_eq!(app.open("/repairs").await.total(), 3, "after {done} steps");
        assert_eq!(app.open("/customers/1/nested/repairs").await.record_keys(), ["1", "2"]);
    }
}

#[tokio::test]
async fn the_tutorial_ends_with_what_it_describes() {
    let name = "templates/scaffolds/repairs/columns/bike/cell.html";
    assert!(TUTORIAL.contains(name));
    let folder = TempDir::new().unwrap();
    let file = folder.path().join(name);
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    fs::write(file, code_blocks(TUTORIAL, "jinja")[0]).unwrap();
    let templates = format!("templates = '{}'\n", folder.path().join("templates").display());
    let app = tutorial_app(&format!("{templates}{}", code_blocks(TUTORIAL, "toml").concat())).await;

    let jobs = app.open("/repairs").await;
    assert!(jobs.text("title").contains("Jobs"));
    assert_eq!(jobs.column("bike"), ["Red tourer Urgent", "Cargo bike", "Blue racer"]);
    assert_eq!(jobs.value("cost"), "$36.50");
    assert_eq!(jobs.all("tr[data-record] [data-action=finish]").len(), 2);
    assert_eq!(app.open(&jobs.href("[data-scope=open]")).await.record_keys(), ["1", "2"]);

    let form = app.open("/repairs/1/edit").await;
    assert!(form.has("[data-subform-row=\"1\"]") && form.has("[data-subform-row=\"2\"]"));

    let sam = app.as_role("mechanic").with_header("x-name", "sam");
    assert_eq!(sam.open("/repairs").await.record_keys(), ["1", "3"]);
    assert!(!sam.open("/customers").await.has("[data-column=phone]"));
    assert_eq!(sam.open("/parts").await.total(), 3);
    sam.post("/repairs/1/delete", &[]).await.expect(403);
    sam.post("/repairs/1/actions/finish", &[]).await.expect(303);
    assert_eq!(app.open("/repairs?scope=open").await.record_keys(), ["2"]);
}

#[test]
fn every_example_of_settings_parses() {
    let mut wrong = Vec::new();
    for page in manual_pages() {
        let text = fs::read_to_string(&page).unwrap();
        for block in code_blocks(&text, "toml") {
            // This block is from Cargo.toml.
            if block.starts_with("putlog = ") {
                continue;
            }
            // An example can give a scaffold's columns with no heading.
            let heading = if block.starts_with("columns.") { "[scaffolds.any]\n" } else { "" };
            if let Err(error) = format!("{heading}{block}").parse::<Settings>() {
                wrong.push(format!("{}: {error}", page.display()));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_relative_link_has_a_target() {
    let links = Regex::new(r"\]\(([^):]+)\)").unwrap();
    let mut broken = Vec::new();
    for page in manual_pages().into_iter().chain([Path::new(ROOT).join("README.md")]) {
        let text = prose(&page);
        for captures in links.captures_iter(&text) {
            let link = &captures[1];
            let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if path.is_empty() { page.clone() } else { page.with_file_name(path) };
            let is_there = target.exists()
                && (anchor.is_empty() || anchors(&target).iter().any(|heading| heading == anchor));
            if !is_there {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn the_readme_links_every_page() {
    for page in manual_pages() {
        let link = format!("]({})", page.strip_prefix(ROOT).unwrap().display());
        assert!(README.contains(&link), "README.md lacks {link}");
    }
}

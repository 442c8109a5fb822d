//! The catalogues and the code name the same messages.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use heck::ToKebabCase;

/// Messages whose ids are put together at run time, from a name in the code.
const COMPOSED: &[&str] = &[
    "problem-",
    "way-",
    "kind-",
    "obstacle-",
    "keeping-",
    "choice-",
    "doubt-",
    "outcome-",
    "operator-",
    "days-",
    "units-",
    "calculation-",
    "action-",
    "operation-",
    "keys-",
    "delete-",
    "read-only-",
];

fn sources(folder: &Path) -> String {
    let read = |entry: std::io::Result<fs::DirEntry>| match entry.unwrap().path() {
        path if path.is_dir() => sources(&path),
        path => fs::read_to_string(path).unwrap(),
    };
    fs::read_dir(folder).unwrap().map(read).collect()
}

fn catalogue() -> BTreeSet<&'static str> {
    let entries =
        include_str!("../../../locales/en.ftl").lines().filter_map(|line| line.split_once(" ="));
    entries.map(|(id, _)| id).filter(|id| !id.starts_with([' ', '#'])).collect()
}

#[test]
fn every_message_that_is_asked_for_exists() {
    let code = sources(Path::new("src")) + &sources(Path::new("templates"));
    let calls = [" t(\"", "(t(\"", " t('", "Message::new(\"", ".word(\""];
    let asked = calls.iter().flat_map(|call| code.split(call).skip(1));
    let asked = asked.map(|rest| rest.split(['"', '\'']).next().unwrap().to_owned());

    let problems = include_str!("../../../src/value/problem.rs").lines().filter_map(|line| {
        let name = line.strip_prefix("    ").filter(|rest| rest.starts_with(char::is_uppercase))?;
        Some(format!("problem-{}", name.split([' ', ',']).next()?.to_kebab_case()))
    });
    let catalogue = catalogue();
    let missing =
        asked.chain(problems).filter(|id| !id.ends_with('-') && !catalogue.contains(id.as_str()));
    assert_eq!(missing.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_message_is_used() {
    let code = (sources(Path::new("src")) + &sources(Path::new("templates"))).replace('\'', "\"");
    let is_used = |id: &str| {
        code.contains(&format!("\"{id}\"")) || COMPOSED.iter().any(|start| id.starts_with(start))
    };
    assert_eq!(catalogue().into_iter().filter(|id| !is_used(id)).collect::<Vec<_>>(), [""; 0]);
}

/// Each message with its variables. The two spellings of a kind of record count as one.
fn variables(language: &str) -> BTreeMap<String, BTreeSet<String>> {
    let source = fs::read_to_string(format!("locales/{language}.ftl")).unwrap();
    fluent_bundle::FluentResource::try_new(source.clone()).unwrap();
    let mut messages = BTreeMap::<_, BTreeSet<_>>::new();
    let mut id = "";
    for line in source.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if line.starts_with(|c: char| c.is_ascii_lowercase()) {
            id = line.split(' ').next().unwrap();
        }
        let names = line
            .split('$')
            .skip(1)
            .filter_map(|rest| rest.split(|c: char| !c.is_ascii_alphanumeric()).next());
        messages
            .entry(id.into())
            .or_default()
            .extend(names.map(|name| name.replace("kind", "label")));
    }
    messages
}

#[test]
fn every_language_has_every_message_with_the_same_variables() {
    let english = variables("en");
    for language in ["es", "de", "fr", "ja"] {
        let own = variables(language);
        let differing =
            english.keys().chain(own.keys()).filter(|id| english.get(*id) != own.get(*id));
        assert_eq!(Vec::from_iter(differing), [""; 0], "{language}");
    }
}

//! The message catalogues and the code use the same message ids.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use heck::ToKebabCase;

/// The prefixes of message ids that the code builds at run time.
const DYNAMIC_ID_PREFIXES: &[&str] = &[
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

fn read_all_files(folder: &Path) -> String {
    let read = |entry: std::io::Result<fs::DirEntry>| match entry.unwrap().path() {
        path if path.is_dir() => read_all_files(&path),
        path => fs::read_to_string(path).unwrap(),
    };
    fs::read_dir(folder).unwrap().map(read).collect()
}

fn english_ids() -> BTreeSet<&'static str> {
    let entries =
        include_str!("../../../locales/en.ftl").lines().filter_map(|line| line.split_once(" ="));
    entries.map(|(id, _)| id).filter(|id| !id.starts_with([' ', '#'])).collect()
}

#[test]
fn every_message_that_the_code_uses_exists() {
    let code = read_all_files(Path::new("src")) + &read_all_files(Path::new("templates"));
    let calls = [" t(\"", "(t(\"", " t('", "Message::new(\"", ".word(\""];
    let used_ids = calls.iter().flat_map(|call| code.split(call).skip(1));
    let used_ids = used_ids.map(|rest| rest.split(['"', '\'']).next().unwrap().to_owned());

    let problems = include_str!("../../../src/value/problem.rs").lines().filter_map(|line| {
        let name = line.strip_prefix("    ").filter(|rest| rest.starts_with(char::is_uppercase))?;
        Some(format!("problem-{}", name.split([' ', ',']).next()?.to_kebab_case()))
    });
    let catalogue = english_ids();
    let missing = used_ids
        .chain(problems)
        .filter(|id| !id.ends_with('-') && !catalogue.contains(id.as_str()));
    assert_eq!(missing.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_message_is_used() {
    let code = (read_all_files(Path::new("src")) + &read_all_files(Path::new("templates")))
        .replace('\'', "\"");
    let is_used = |id: &str| {
        code.contains(&format!("\"{id}\""))
            || DYNAMIC_ID_PREFIXES.iter().any(|start| id.starts_with(start))
    };
    assert_eq!(english_ids().into_iter().filter(|id| !is_used(id)).collect::<Vec<_>>(), [""; 0]);
}

/// Returns each message's id with the variables that it uses. `kind` and `label` both name the kind
/// of record, so they count as one.
fn message_variables(language: &str) -> BTreeMap<String, BTreeSet<String>> {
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
    let english = message_variables("en");
    for language in ["es", "de", "fr", "ja"] {
        let translated = message_variables(language);
        let differing = english
            .keys()
            .chain(translated.keys())
            .filter(|id| english.get(*id) != translated.get(*id));
        assert_eq!(Vec::from_iter(differing), [""; 0], "{language}");
    }
}

//! Checks that the manual documents every setting and template.

use std::collections::BTreeSet;

use serde_json::Value;

const SETTINGS_PAGES: [&str; 10] = [
    include_str!("../../docs/languages.md"),
    include_str!("../../docs/history.md"),
    include_str!("../../docs/api.md"),
    include_str!("../../docs/transfer.md"),
    include_str!("../../docs/actions.md"),
    include_str!("../../docs/settings.md"),
    include_str!("../../docs/associations.md"),
    include_str!("../../docs/forms.md"),
    include_str!("../../docs/cells.md"),
    include_str!("../../docs/finding.md"),
];
const TEMPLATES_PAGE: &str = include_str!("../../docs/templates.md");

/// Returns everything that is written in backticks.
fn code_spans(text: &str) -> BTreeSet<&str> {
    text.split('`').skip(1).step_by(2).collect()
}

#[test]
fn every_setting_is_documented() {
    let schema: Value = serde_json::from_str(putlog::config::JSON_SCHEMA).unwrap();
    let words: BTreeSet<_> = SETTINGS_PAGES
        .into_iter()
        .flat_map(code_spans)
        .flat_map(|code| code.split(['.', ' ', '[', ']']))
        .collect();
    let tables = schema["$defs"].as_object().unwrap().values().chain([&schema]);
    let keys =
        tables.filter_map(|table| table["properties"].as_object()).flat_map(|keys| keys.keys());
    assert_eq!(keys.filter(|key| !words.contains(key.as_str())).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_template_is_documented_with_the_variables_that_it_reads_and_its_blocks() {
    let (introduction, partials) = TEMPLATES_PAGE.split_once("## Partials").unwrap();
    let (partials, objects) = partials.split_once("## Objects").unwrap();
    let globals = code_spans(introduction.split_once("## In every template").unwrap().1);
    let globals: BTreeSet<_> =
        globals.into_iter().filter_map(|code| code.split('(').next()).collect();
    let attributes = code_spans(objects);
    let mut undocumented = Vec::new();

    let environment = minijinja::Environment::new();
    for name in putlog::templates::names() {
        let source = putlog::templates::source(name).unwrap();
        let template = environment.template_from_str(source).unwrap();
        let mut used = template.undeclared_variables(false);
        used.retain(|variable| {
            !globals.contains(variable.as_str()) && !["super", "loop"].contains(&variable.as_str())
        });
        // A template's row in the table must list exactly its variables and its blocks.
        let blocks =
            source.split("block ").skip(1).filter_map(|rest| Some(rest.split_once(" %}")?.0));
        let blocks: BTreeSet<_> = blocks.filter(|block| !block.contains([' ', '\n'])).collect();

        let row = partials
            .lines()
            .find(|row| row.starts_with(&format!("| `{name}` |")))
            .unwrap_or_default();
        let cells: Vec<_> = row.split('|').map(code_spans).collect();
        if cells.get(2..4) != Some(&[used.iter().map(String::as_str).collect(), blocks.clone()]) {
            let list = |names: BTreeSet<&str>| {
                Vec::from_iter(names.iter().map(|name| format!("`{name}`"))).join(", ")
            };
            undocumented.push(format!(
                "| `{name}` | {} | {} |",
                list(used.iter().map(String::as_str).collect()),
                list(blocks)
            ));
        }
        // Each `.attribute` that it reads must be documented under "Objects".
        let code = source.split(['{', '}']).filter(|part| !part.starts_with('#'));
        let used_attributes = code
            .flat_map(|part| part.split(['"', '\'']).step_by(2))
            .flat_map(|part| part.split('.').skip(1));
        let used_attributes = used_attributes
            .filter_map(|rest| rest.split(|c: char| !c.is_ascii_lowercase() && c != '_').next());
        let not_attributes = [
            "", "svg", "css", "js", "index", "first", "last", "changed", "previtem", "nextitem",
            "message",
        ];
        undocumented.extend(
            used_attributes
                .filter(|attribute| {
                    !attributes.contains(attribute) && !not_attributes.contains(attribute)
                })
                .map(|attribute| format!("{name}: .{attribute}")),
        );
    }
    assert!(undocumented.is_empty(), "docs/templates.md should have:\n{}", undocumented.join("\n"));
}

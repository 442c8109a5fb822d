//! Validates a designer's template overrides at startup.
//!
//! A misspelled file, block or variable would otherwise just be ignored when a page is rendered.

use std::collections::HashSet;
use std::sync::LazyLock;

use minijinja::{Environment, Template};
use regex::Regex;

use super::overrides::{OverrideName, Overrides};
use super::partials;
use crate::config::unknown_name_message;
use crate::scaffold::{Catalog, Scaffold, UnknownCall, find_unknown_calls};
use crate::ui::widgets::{HostWidgets, Widget};

/// Matches a tag that names another template with a string literal.
static REFERENCE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(
        r#"\{%-?\s*(?:extends|include|import|from)\s+["']([^"']+)["']\s*(?:-?%\}|as |import )"#,
    )
    .unwrap()
});

static EXTENDS: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"\{%-?\s*extends\s+["']([^"']+)"#).unwrap());
static COMMENT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?s)\{#.*?#\}").unwrap());
/// Matches a tag that binds variables.
static ASSIGNMENT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\{%-?\s*(?:set|for|with)\s[^%]*").unwrap());

/// The most `extends` tags to follow, in case templates extend each other in a loop.
const MAX_ANCESTORS: usize = 16;

/// The templates that one column can override.
const COLUMN_TEMPLATES: [&str; 2] = ["cell.html", "field.html"];

/// Templates whose names start with one of these are never rendered for a scaffold.
const APP_ONLY_PREFIXES: [&str; 4] = ["error.html", "home.html", "login/", "users/"];

/// Another template's name, where an `extends`, `include`, `import` or `from` tag gives it.
struct TemplateReference<'a> {
    /// The byte offset of the name in the source.
    offset: usize,
    name: &'a str,
}

impl Overrides {
    /// Returns a line of the form `file:line: message` for each problem.
    pub fn validate(
        &self,
        environment: &Environment,
        catalog: &Catalog,
        widgets: &HostWidgets,
    ) -> Vec<String> {
        let known_variables = self.known_variables(environment);
        let mut errors = Vec::new();
        for (name, file) in &self.files {
            let mut report = |offset: usize, message: String| {
                let line = file.source[..offset].matches('\n').count() + 1;
                errors.push(format!("{}:{line}: {message}", file.path.display()));
            };
            if let Err(message) = self.validate_file_name(name, catalog, widgets) {
                report(0, message);
            }
            for reference in find_references(&file.source) {
                if let Err(message) = self.validate_reference(name, reference.name) {
                    report(reference.offset, message);
                }
            }
            let is_template = true;
            for UnknownCall { offset, message } in find_unknown_calls(&file.source, is_template) {
                report(offset, message);
            }
            self.validate_blocks(name, &file.source, &mut report);
            match environment.get_template(name) {
                Ok(template) => {
                    let used_variables = variables_read_by(&template);
                    for variable in used_variables.difference(&known_variables) {
                        let offset = file.source.find(variable.as_str()).unwrap_or_default();
                        let known = known_variables.iter().map(String::as_str);
                        report(offset, unknown_name_message("variable", variable, known));
                    }
                }
                Err(error) => errors.push(self.describe_error(None, &error)),
            }
        }
        errors
    }

    /// Rejects a file that would never be rendered, because it overrides nothing and nothing
    /// includes it.
    fn validate_file_name(
        &self,
        name: &str,
        catalog: &Catalog,
        widgets: &HostWidgets,
    ) -> Result<(), String> {
        let OverrideName { scaffold, template } = OverrideName::parse(name);
        if let Some(scaffold_name) = scaffold {
            let Some(scaffold) = catalog.find(scaffold_name) else {
                let names = catalog.served_scaffolds().map(|scaffold| scaffold.name.as_str());
                return Err(unknown_name_message("scaffold", scaffold_name, names));
            };
            if let Some(column_path) = template.strip_prefix("columns/")
                && let Some((column, file_name)) = column_path.rsplit_once('/')
            {
                return validate_column_template(scaffold, column, file_name);
            }
            if APP_ONLY_PREFIXES.iter().any(|prefix| template.starts_with(prefix)) {
                return Err(
                    "this template belongs to no scaffold, so override it for the app".into()
                );
            }
        }
        let overrides_built_in = partials::source(template).is_some();
        // A leading underscore marks a designer's own partial, which is always accepted.
        let is_partial = template.split('/').any(|segment| segment.starts_with('_'));
        let mut references = self.files.values().flat_map(|file| find_references(&file.source));
        let is_used = overrides_built_in
            || Widget::find_by_template(widgets, template).is_some()
            || is_partial
            || references.any(|reference| reference.name == template || reference.name == name);
        if is_used {
            Ok(())
        } else {
            Err(unknown_name_message("template", template, partials::names()))
        }
    }

    /// Checks that the template `target`, which the override `name` refers to, exists and is not
    /// the override itself.
    fn validate_reference(&self, name: &str, target: &str) -> Result<(), String> {
        let OverrideName { scaffold, template } = OverrideName::parse(name);
        if target == template {
            return Err(format!("a template cannot use its own name: write \"builtin/{target}\""));
        }
        if self.source(scaffold, target).is_none() {
            let unprefixed = target.strip_prefix("builtin/").unwrap_or(target);
            return Err(unknown_name_message("template", unprefixed, partials::names()));
        }
        Ok(())
    }

    /// Reports each block that none of the template's ancestors has, since it would never be
    /// rendered.
    ///
    /// A block inside another block may have any name, as it is rendered with the outer one.
    fn validate_blocks(&self, name: &str, source: &str, report: &mut impl FnMut(usize, String)) {
        let scaffold = OverrideName::parse(name).scaffold;
        let mut ancestor = source;
        let mut inherited = Vec::new();
        for _ in 0..MAX_ANCESTORS {
            let Some(extends) = EXTENDS.captures(ancestor) else { break };
            let Some(parent) = self.source(scaffold, &extends[1]) else { break };
            inherited.extend(partials::blocks(parent).map(|block| block.name));
            ancestor = parent;
        }
        if ancestor == source {
            // The template extends nothing, so all its blocks are rendered.
            return;
        }
        for block in partials::blocks(source) {
            if block.depth == 0 && !inherited.contains(&block.name) {
                report(
                    block.offset,
                    unknown_name_message("block", block.name, inherited.iter().copied()),
                );
            }
        }
    }

    /// Returns the variables that an override may use: the globals, those that a built-in template
    /// reads, and those that any override binds, since it may pass them to a template that it
    /// includes.
    fn known_variables(&self, environment: &Environment) -> HashSet<String> {
        let mut variables = HashSet::from(["super", "loop", "user"].map(String::from));
        variables.extend(environment.globals().map(|(name, _)| String::from(name)));
        for name in partials::names() {
            if let Ok(template) = environment.get_template(&format!("builtin/{name}")) {
                variables.extend(variables_read_by(&template));
            }
        }
        for tag in self.files.values().flat_map(|file| ASSIGNMENT.find_iter(&file.source)) {
            // The names that a tag binds come before its ` in ` or `=`.
            let before_in = tag.as_str().split(" in ").next().unwrap_or_default();
            let left_side = before_in.split('=').next().unwrap_or_default();
            let names = left_side.split(|c: char| !c.is_alphanumeric() && c != '_');
            variables.extend(names.map(String::from));
        }
        variables
    }
}

/// Returns the variables that a template reads without defining them: `record` for `record.key`.
fn variables_read_by(template: &Template) -> HashSet<String> {
    let include_attributes = false;
    template.undeclared_variables(include_attributes)
}

/// Checks the two names in `columns/<column>/<file_name>`.
fn validate_column_template(
    scaffold: &Scaffold,
    column: &str,
    file_name: &str,
) -> Result<(), String> {
    if scaffold.find_column(column).is_none() {
        let names = scaffold.columns.iter().map(|column| column.name.as_str());
        return Err(unknown_name_message("column", column, names));
    }
    if !COLUMN_TEMPLATES.contains(&file_name) {
        return Err(unknown_name_message("column template", file_name, COLUMN_TEMPLATES));
    }
    Ok(())
}

/// Finds the templates that a source names with string literals, outside its comments.
fn find_references(source: &str) -> Vec<TemplateReference<'_>> {
    let comments: Vec<_> = COMMENT.find_iter(source).map(|comment| comment.range()).collect();
    let names = REFERENCE.captures_iter(source).filter_map(|captures| captures.get(1));
    names
        .filter(|name| !comments.iter().any(|comment| comment.contains(&name.start())))
        .map(|name| TemplateReference { offset: name.start(), name: name.as_str() })
        .collect()
}

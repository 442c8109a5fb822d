//! Finds the variables that an expression or a template reads.
//!
//! MiniJinja's own search misses a variable that is sliced, such as `name` in `name[:3]`. So each
//! source is searched a second time with its slices taken out.

use std::collections::HashSet;
use std::sync::LazyLock;

use minijinja::{Environment, Error};
use regex::Regex;

/// Makes MiniJinja report `record.name`, and not just `record`.
const AS_DOTTED_PATHS: bool = true;

/// Matches a slice such as `[:3]`.
static SLICE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"\[[^\[\]{}'"]*:[^\[\]{}'"]*\]"#).unwrap());

/// Returns the variables that an expression reads, as dotted paths such as `record.name`.
pub fn in_expression(environment: &Environment, source: &str) -> Result<HashSet<String>, Error> {
    search_with_and_without_slices(source, |source| {
        Ok(environment.compile_expression(source)?.undeclared_variables(AS_DOTTED_PATHS))
    })
}

/// Returns the variables that a template reads, as dotted paths such as `record.name`.
pub fn in_template(environment: &Environment, source: &str) -> Result<HashSet<String>, Error> {
    search_with_and_without_slices(source, |source| {
        Ok(environment.template_from_str(source)?.undeclared_variables(AS_DOTTED_PATHS))
    })
}

fn search_with_and_without_slices(
    source: &str,
    search: impl Fn(&str) -> Result<HashSet<String>, Error>,
) -> Result<HashSet<String>, Error> {
    let mut names = search(source)?;
    names.extend(search(&SLICE.replace_all(source, ""))?);
    Ok(names)
}

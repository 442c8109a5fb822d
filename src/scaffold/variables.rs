//! Finds the variables that an expression or a template reads.
//!
//! MiniJinja's own search passes over whatever is sliced, such as `name` in `name[:3]`. So each
//! source is searched a second time with its slices taken out.

use std::collections::HashSet;
use std::sync::LazyLock;

use minijinja::{Environment, Error};
use regex::Regex;

static SLICE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"\[[^\[\]{}'"]*:[^\[\]{}'"]*\]"#).unwrap());

pub fn in_expression(environment: &Environment, source: &str) -> Result<HashSet<String>, Error> {
    search_twice(source, |source| {
        Ok(environment.compile_expression(source)?.undeclared_variables(true))
    })
}

pub fn in_template(environment: &Environment, source: &str) -> Result<HashSet<String>, Error> {
    search_twice(source, |source| {
        Ok(environment.template_from_str(source)?.undeclared_variables(true))
    })
}

fn search_twice(
    source: &str,
    search: impl Fn(&str) -> Result<HashSet<String>, Error>,
) -> Result<HashSet<String>, Error> {
    let mut names = search(source)?;
    names.extend(search(&SLICE.replace_all(source, ""))?);
    Ok(names)
}

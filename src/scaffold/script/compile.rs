//! Compiles scripts, and checks that every name in them exists.
//!
//! Each function takes the columns that the script may read, indexed by `ColumnId`. Each error is a
//! message for whoever wrote the script.

use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

use minijinja::Environment;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use regex::Regex;

use super::calls::find_unknown_calls;
use super::program::{BASE_ENVIRONMENT, JinjaProgram, Script, TEMPLATE_NAME};
use super::syntax::{TAG, syntax_error, without_strings};
use super::variables;
use crate::common::{ColumnId, Indexed};
use crate::config::unknown_name_message;
use crate::scaffold::{Column, UnknownCall};

/// The variables that every script has, in addition to its scaffold's columns.
const BUILT_IN_VARIABLES: [&str; 4] = ["record", "user", "now", "today"];

/// Matches `record["name"]` or `record['name']`. The name is in group 1 or 2.
static RECORD_SUBSCRIPT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"\brecord\[\s*(?:"([^"]*)"|'([^']*)')\s*\]"#).unwrap());

/// Matches `record` where it is used as a whole, as in `record | items` or `record[variable]`.
static WHOLE_RECORD: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\brecord\s*(?:[|\[),]|$)").unwrap());

impl Script {
    /// Compiles an expression, such as `total > 0`.
    pub fn compile_expression(source: &str, columns: &[Column]) -> Result<Self, String> {
        let program = compile_expression_program(source)?;
        let paths = variables::in_expression(&BASE_ENVIRONMENT, source).map_err(syntax_error)?;
        Self::from_program(source, program, &paths, columns)
    }

    /// Compiles a template, such as `{{ name }} ({{ city }})`.
    pub fn compile_template(source: &str, columns: &[Column]) -> Result<Self, String> {
        Self::compile_template_with_variables(source, columns, &[])
    }

    /// Compiles a template that may also read `extra_variables`. Each of these is a full path, such
    /// as `form.reason`.
    pub(in crate::scaffold) fn compile_template_with_variables(
        source: &str,
        columns: &[Column],
        extra_variables: &[String],
    ) -> Result<Self, String> {
        let script = Self::compile_in_environment(
            BASE_ENVIRONMENT.clone(),
            source,
            columns,
            extra_variables,
        )?;
        Ok(Self { extra_variables: extra_variables.into(), ..script })
    }

    /// Compiles a template for a URL. Each value in it is percent-encoded, unless the template is
    /// a single tag that gives the whole URL.
    pub(in crate::scaffold) fn compile_url_template(
        source: &str,
        columns: &[Column],
    ) -> Result<Self, String> {
        let mut environment = BASE_ENVIRONMENT.clone();
        let is_single_tag = TAG.find(source).is_some_and(|tag| tag.as_str() == source);
        if !is_single_tag {
            environment.set_formatter(|out, _, value| {
                if !value.is_none() {
                    write!(out, "{}", utf8_percent_encode(&value.to_string(), NON_ALPHANUMERIC))?;
                }
                Ok(())
            });
        }
        Self::compile_in_environment(environment, source, columns, &[])
    }

    /// Compiles a translation of this template. It may read only the columns that the original
    /// reads, since any other column might be hidden from the user.
    pub(in crate::scaffold) fn compile_translation(
        &self,
        source: &str,
        columns: &[Column],
    ) -> Result<Self, String> {
        let script = Self::compile_template_with_variables(source, columns, &self.extra_variables)?;
        match script.columns.iter().find(|column_id| !self.columns.contains(column_id)) {
            Some(&column_id) => {
                Err(format!("only the translation reads `{}`", columns[column_id].name))
            }
            None => Ok(script),
        }
    }

    fn compile_in_environment(
        mut environment: Environment<'static>,
        source: &str,
        columns: &[Column],
        extra_variables: &[String],
    ) -> Result<Self, String> {
        environment.add_template_owned(TEMPLATE_NAME, source.to_owned()).map_err(syntax_error)?;
        let mut paths = variables::in_template(&environment, source).map_err(syntax_error)?;
        paths.retain(|path| !extra_variables.contains(path));
        // If `form.reason` is allowed, then `form.raeson` is a misspelled variable and not a
        // column.
        let shares_prefix_with_extra = |path: &&String| {
            extra_variables.iter().any(|extra| extra.split('.').next() == path.split('.').next())
        };
        if let Some(path) = paths.iter().find(shares_prefix_with_extra) {
            return Err(unknown_name_message(
                "variable",
                path,
                extra_variables.iter().map(String::as_str),
            ));
        }
        Self::from_program(source, JinjaProgram::Template(Box::new(environment)), &paths, columns)
    }

    /// Checks a compiled program's variables, filters and tests. `paths` are the variables that it
    /// reads, each of which must be a column or built in.
    pub(super) fn from_program(
        source: &str,
        program: JinjaProgram,
        paths: &HashSet<String>,
        columns: &[Column],
    ) -> Result<Self, String> {
        let columns_read = find_columns_read(source, paths, columns)?;
        let is_template = matches!(program, JinjaProgram::Template(_));
        if let Some(UnknownCall { message, .. }) =
            find_unknown_calls(source, is_template).into_iter().next()
        {
            return Err(message);
        }
        Ok(Self {
            source: source.into(),
            program: Arc::new(program),
            extra_variables: Vec::new(),
            columns: columns_read,
            association_columns: Vec::new(),
        })
    }
}

pub(super) fn compile_expression_program(source: &str) -> Result<JinjaProgram, String> {
    let expression = BASE_ENVIRONMENT.compile_expression_owned(source.to_owned());
    expression.map(JinjaProgram::Expression).map_err(syntax_error)
}

/// Returns the columns that a script reads, in the order that they first appear in its source.
fn find_columns_read(
    source: &str,
    paths: &HashSet<String>,
    columns: &[Column],
) -> Result<Vec<ColumnId>, String> {
    let find_column = |name: &str| columns.find_id(|column| column.name == name);
    let unknown_column = |name: &str| {
        let column_names = columns.iter().map(|column| column.name.as_str());
        unknown_name_message("column", name, column_names.chain(BUILT_IN_VARIABLES))
    };
    let mut columns_read = Vec::new();
    // A column whose name is not an identifier is written as `record["unit price"]`.
    let subscripts = RECORD_SUBSCRIPT.captures_iter(source);
    for name in subscripts.filter_map(|captures| captures.get(1).or(captures.get(2))) {
        let name = name.as_str();
        columns_read.push(find_column(name).ok_or_else(|| unknown_column(name))?);
    }
    // A script that uses `record` as a whole could read columns that it does not name, and Putlog
    // must know them all to keep hidden ones from it.
    if paths.contains("record")
        && WHOLE_RECORD.is_match(&without_strings(&RECORD_SUBSCRIPT.replace_all(source, "")))
    {
        return Err("name each column outright, as `record.name` or `record['name']`".into());
    }
    for path in paths {
        let path = path.strip_prefix("record.").unwrap_or(path);
        match path.split_once('.') {
            Some(("user", _)) => {}
            Some((name, _)) => {
                return Err(format!(
                    "`{name}` is a plain value, so there is no `{path}`: use a filter, or a `sql` column"
                ));
            }
            None => match find_column(path) {
                Some(column_id) => columns_read.push(column_id),
                None if is_built_in(path) => {}
                None => return Err(unknown_column(path)),
            },
        }
    }
    columns_read.sort_by_key(|&column_id| (source.find(&columns[column_id].name), column_id));
    columns_read.dedup();
    Ok(columns_read)
}

/// Returns whether a name is one of Putlog's variables, or a Jinja global such as `range`.
fn is_built_in(name: &str) -> bool {
    BUILT_IN_VARIABLES.contains(&name)
        || BASE_ENVIRONMENT.globals().any(|(global, _)| global == name)
}

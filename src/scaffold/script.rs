//! A Jinja expression or template from the settings.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

use minijinja::{Environment, ErrorKind, Expression, Value as Jinja, escape_formatter};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use regex::Regex;

use super::Column;
use super::variables;
use crate::config::unknown;
use crate::value::{ColumnType, TypeKind, Value};

/// The names that every script has, beside its scaffold's columns.
const ALWAYS: [&str; 4] = ["record", "user", "now", "today"];

static SUBSCRIPT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"\brecord\[\s*(?:"([^"]*)"|'([^']*)')\s*\]"#).unwrap());
static ATTRIBUTE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"attribute\s*=\s*["']([^"']*)"#).unwrap());
static WHOLE_RECORD: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\brecord\s*(?:[|\[),]|$)").unwrap());
static STRING: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"#).unwrap());
static TAG: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?s)\{#.*?#\}|\{\{.*?\}\}|\{%.*?%\}").unwrap());
static CALL: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?:(\|)|\bis\s+(?:not\s)?)\s*(\w+)").unwrap());

static JINJA: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    // A NULL in a label is nothing, not the word "None".
    environment.set_formatter(|out, state, value| match value.is_none() {
        true => Ok(()),
        false => escape_formatter(out, state, value),
    });
    environment
});

#[derive(Clone, Debug)]
pub struct Script {
    source: Arc<str>,
    program: Arc<Program>,
    /// The further variables that a template was allowed.
    given: Vec<String>,
    /// The values that it reads, in the order that it first names them.
    pub columns: Vec<usize>,
    /// The association columns whose records it reads.
    pub related: Vec<usize>,
}

/// An association that a formula can read through.
pub(super) struct Relation {
    pub at: usize,
    pub name: String,
    pub columns: Vec<String>,
    pub is_collection: bool,
}

#[derive(Debug)]
enum Program {
    Expression(Expression<'static, 'static>),
    Template(Box<Environment<'static>>),
}

impl Script {
    /// `columns` are those that have a value in a record.
    pub fn expression(source: &str, columns: &[Column]) -> Result<Self, String> {
        let expression = JINJA.compile_expression_owned(source.to_owned()).map_err(syntax_error)?;
        let names = variables::in_expression(&JINJA, source).map_err(syntax_error)?;
        Self::new(source, Program::Expression(expression), &names, columns)
    }

    /// An expression that can also read `product_id.price`, and a subform's rows as a list.
    pub(super) fn formula(
        source: &str,
        columns: &[Column],
        relations: &[Relation],
    ) -> Result<Self, String> {
        let expression = JINJA.compile_expression_owned(source.to_owned()).map_err(syntax_error)?;
        let (mut own, mut related) = (HashSet::new(), Vec::new());
        for path in variables::in_expression(&JINJA, source).map_err(syntax_error)? {
            let (name, attribute) = path.split_once('.').unwrap_or((&path, ""));
            match relations.iter().find(|relation| {
                relation.name == name && (relation.is_collection || !attribute.is_empty())
            }) {
                Some(relation) => {
                    let known = || relation.columns.iter().map(String::as_str);
                    let mut read = ATTRIBUTE
                        .captures_iter(source)
                        .filter(|_| relation.is_collection)
                        .filter_map(|found| found.get(1));
                    let is_known = |name: &str| {
                        relations.iter().any(|other| other.columns.iter().any(|own| own == name))
                    };
                    let wrong = Some(attribute)
                        .filter(|name| !name.is_empty() && known().all(|own| own != *name));
                    if let Some(name) = wrong
                        .or(read.find(|name| !is_known(name.as_str())).map(|name| name.as_str()))
                    {
                        return Err(unknown("column", name, known()));
                    }
                    related.push(relation.at);
                }
                None => drop(own.insert(path)),
            }
        }
        let script = Self::new(source, Program::Expression(expression), &own, columns)?;
        match script.columns.iter().find(|at| related.contains(at)) {
            Some(&at) => Err(format!(
                "`{0}` stands for its record here, so write `{0}.column` each time",
                columns[at].name
            )),
            None => Ok(Self { related, ..script }),
        }
    }

    /// The same template in other words. It may read no other column, since that might be hidden.
    pub(super) fn reworded(&self, source: &str, columns: &[Column]) -> Result<Self, String> {
        let script = Self::template_with(source, columns, &self.given)?;
        match script.columns.iter().find(|at| !self.columns.contains(at)) {
            Some(&at) => Err(format!("only the translation reads `{}`", columns[at].name)),
            None => Ok(script),
        }
    }

    pub fn template(source: &str, columns: &[Column]) -> Result<Self, String> {
        Self::template_with(source, columns, &[])
    }

    /// `given` are further variables, each by its whole path, such as `form.reason`.
    pub(super) fn template_with(
        source: &str,
        columns: &[Column],
        given: &[String],
    ) -> Result<Self, String> {
        Ok(Self { given: given.into(), ..Self::compiled(JINJA.clone(), source, columns, given)? })
    }

    /// Each value is escaped for a URL, unless it is the whole of it.
    pub(super) fn url(source: &str, columns: &[Column]) -> Result<Self, String> {
        let mut environment = JINJA.clone();
        if TAG.find(source).is_none_or(|tag| tag.as_str() != source) {
            environment.set_formatter(|out, _, value| match value.is_none() {
                true => Ok(()),
                false => Ok(write!(
                    out,
                    "{}",
                    utf8_percent_encode(&value.to_string(), NON_ALPHANUMERIC)
                )?),
            });
        }
        Self::compiled(environment, source, columns, &[])
    }

    fn compiled(
        mut environment: Environment<'static>,
        source: &str,
        columns: &[Column],
        given: &[String],
    ) -> Result<Self, String> {
        environment.add_template_owned("", source.to_owned()).map_err(syntax_error)?;
        let mut names = variables::in_template(&environment, source).map_err(syntax_error)?;
        names.retain(|name| !given.contains(name));
        let is_beside_given = |name: &&String| {
            given.iter().any(|own| own.split('.').next() == name.split('.').next())
        };
        if let Some(name) = names.iter().find(is_beside_given) {
            return Err(unknown("variable", name, given.iter().map(String::as_str)));
        }
        Self::new(source, Program::Template(Box::new(environment)), &names, columns)
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    /// A script that fails is logged and gives nothing, which as a condition is false.
    pub fn run(&self, context: Jinja) -> Jinja {
        let result = match &*self.program {
            Program::Expression(expression) => expression.eval(context),
            Program::Template(environment) => environment
                .get_template("")
                .and_then(|template| template.render(context))
                .map(Jinja::from),
        };
        result.unwrap_or_else(|error| {
            // Arithmetic on NULL is no mistake: it gives NULL in SQL too.
            if !error.detail().is_some_and(|detail| detail.contains("none")) {
                tracing::warn!("`{}` gives nothing: {}", self.source, error.kind());
            }
            Jinja::UNDEFINED
        })
    }

    fn new(
        source: &str,
        program: Program,
        names: &HashSet<String>,
        columns: &[Column],
    ) -> Result<Self, String> {
        let valid = || columns.iter().map(|column| column.name.as_str());
        let find = |name: &str| {
            valid()
                .position(|own| own == name)
                .ok_or_else(|| unknown("column", name, valid().chain(ALWAYS)))
        };
        // A name that is no identifier is written `record["unit price"]`.
        let subscripts =
            SUBSCRIPT.captures_iter(source).filter_map(|found| found.get(1).or(found.get(2)));
        let mut used = subscripts.map(|name| find(name.as_str())).collect::<Result<Vec<_>, _>>()?;
        if names.contains("record")
            && WHOLE_RECORD.is_match(&without_strings(&SUBSCRIPT.replace_all(source, "")))
        {
            return Err("name each column outright, as `record.name` or `record['name']`".into());
        }
        for path in names {
            let path = path.strip_prefix("record.").unwrap_or(path);
            match path.split_once('.') {
                Some(("user", _)) => {}
                Some((name, _)) => {
                    return Err(format!(
                        "`{name}` is a plain value, so there is no `{path}`: use a filter, or a `sql` column"
                    ));
                }
                None if valid().all(|own| own != path)
                    && (ALWAYS.contains(&path) || JINJA.globals().any(|(own, _)| own == path)) => {}
                None => used.push(find(path)?),
            }
        }
        used.sort_by_key(|&at| (source.find(&columns[at].name), at));
        used.dedup();
        match unknown_calls(source, matches!(program, Program::Template(_))).into_iter().next() {
            Some((_, message)) => Err(message),
            None => Ok(Self {
                source: source.into(),
                program: Arc::new(program),
                given: Vec::new(),
                columns: used,
                related: Vec::new(),
            }),
        }
    }
}

/// Each filter or test that Jinja lacks, with its offset. Jinja itself looks only when it runs.
pub fn unknown_calls(source: &str, is_template: bool) -> Vec<(usize, String)> {
    let whole = (!is_template).then_some((0, source));
    let tags = TAG.find_iter(source).filter(|tag| is_template && !tag.as_str().starts_with("{#"));
    let mut state = JINJA.empty_state();
    let mut unknown = Vec::new();
    for (offset, code) in tags.map(|tag| (tag.start(), tag.as_str())).chain(whole) {
        for call in CALL.captures_iter(&without_strings(code)) {
            let (kind, name) = (if call.get(1).is_some() { "filter" } else { "test" }, &call[2]);
            let error = if kind == "filter" {
                state.apply_filter(name, &[]).err()
            } else {
                state.perform_test(name, &[]).err()
            };
            if error.is_some_and(|error| {
                matches!(error.kind(), ErrorKind::UnknownFilter | ErrorKind::UnknownTest)
            }) {
                unknown.push((offset, format!("there is no {kind} `{name}`")));
            }
        }
    }
    unknown
}

fn without_strings(code: &str) -> Cow<'_, str> {
    STRING.replace_all(code, "''")
}

fn syntax_error(error: minijinja::Error) -> String {
    format!("this is not valid Jinja: {}", error.detail().unwrap_or_default())
}

/// A value as scripts and templates see it. A decimal that a float cannot hold stays text.
pub fn to_jinja(value: &Value, ty: &ColumnType) -> Jinja {
    match (value, &ty.kind) {
        (Value::Null, _) => Jinja::from(()),
        (Value::Integer(number), TypeKind::Boolean) => Jinja::from(*number != 0),
        (Value::Integer(number), _) => {
            i64::try_from(*number).map_or(Jinja::from(*number), Jinja::from)
        }
        (Value::Real(number), _) => Jinja::from(*number),
        (Value::Text(text), _) => match text.parse::<f64>() {
            Ok(number) if ty.is_same_number(text, &number.to_string()) => Jinja::from(number),
            _ => Jinja::from(text.as_str()),
        },
        _ => Jinja::from(value.text().as_ref()),
    }
}

pub fn from_jinja(value: &Jinja) -> Value {
    use minijinja::value::ValueKind::{Bool, None, Number, Undefined};
    match value.kind() {
        None | Undefined => Value::Null,
        Bool => value.is_true().into(),
        Number if value.is_integer() => i128::try_from(value.clone()).ok().into(),
        Number => f64::try_from(value.clone()).ok().into(),
        _ => value.to_string().into(),
    }
}

//! A Jinja expression or template from the settings.

use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

use minijinja::{Environment, Expression, Value as Jinja, escape_formatter};

use super::Column;
use crate::config::unknown;
use crate::value::{Kind, Type, Value};

/// The names that every script has, beside its scaffold's columns.
const ALWAYS: [&str; 4] = ["record", "user", "now", "today"];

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
    /// The values that it reads, in the order that it first names them.
    pub columns: Vec<usize>,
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
        let names = expression.undeclared_variables(true);
        Self::new(source, Program::Expression(expression), &names, columns)
    }

    pub fn template(source: &str, columns: &[Column]) -> Result<Self, String> {
        let mut environment = Box::new(JINJA.clone());
        environment.add_template_owned("", source.to_owned()).map_err(syntax_error)?;
        let names = environment.get_template("").map_err(syntax_error)?.undeclared_variables(true);
        Self::new(source, Program::Template(environment), &names, columns)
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
            // Arithmetic on NULL is the usual cause, and gives NULL in SQL too.
            tracing::debug!("`{}` gives nothing: {}", self.source, error.kind());
            Jinja::UNDEFINED
        })
    }

    fn new(
        source: &str,
        program: Program,
        names: &HashSet<String>,
        columns: &[Column],
    ) -> Result<Self, String> {
        let mut used = Vec::new();
        for path in names {
            let mut steps = path.split('.');
            let name = match (steps.next().unwrap_or_default(), steps.next()) {
                ("record", Some(name)) => name,
                (name, _)
                    if ALWAYS.contains(&name) || JINJA.globals().any(|(own, _)| own == name) =>
                {
                    continue;
                }
                (name, _) => name,
            };
            let valid = || columns.iter().map(|column| column.name.as_str());
            let at = valid().position(|own| own == name);
            used.push(at.ok_or_else(|| unknown("column", name, valid().chain(ALWAYS)))?);
        }
        // A name that is no identifier is written `record["unit price"]`.
        let is_quoted =
            |name: &str| ['"', '\''].iter().any(|q| source.contains(&format!("[{q}{name}{q}]")));
        used.extend((0..columns.len()).filter(|&at| is_quoted(&columns[at].name)));
        used.sort_by_key(|&at| (source.find(&columns[at].name), at));
        used.dedup();
        let script = Self { source: source.into(), program: Arc::new(program), columns: used };
        script.check_calls().map(|()| script)
    }

    /// Jinja looks a filter or test up only when it runs, and a failure then is only logged.
    fn check_calls(&self) -> Result<(), String> {
        let mut state = JINJA.empty_state();
        let words: Vec<_> = self
            .source
            .split(['"', '\''])
            .step_by(2)
            .flat_map(|code| code.split('|').skip(1))
            .collect();
        for rest in words {
            let name = rest
                .trim_start()
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
                .unwrap_or_default();
            if state
                .apply_filter(name, &[])
                .is_err_and(|e| e.kind() == minijinja::ErrorKind::UnknownFilter)
            {
                return Err(format!("there is no filter `{name}`"));
            }
        }
        Ok(())
    }
}

fn syntax_error(error: minijinja::Error) -> String {
    format!("this is not valid Jinja: {}", error.detail().unwrap_or_default())
}

/// A value as scripts and templates see it. A decimal that a float cannot hold stays text.
pub fn to_jinja(value: &Value, ty: &Type) -> Jinja {
    match (value, &ty.kind) {
        (Value::Null, _) => Jinja::from(()),
        (Value::Integer(number), Kind::Boolean) => Jinja::from(*number != 0),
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

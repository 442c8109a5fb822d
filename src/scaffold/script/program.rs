//! A compiled script, and how it is run.

use std::sync::{Arc, LazyLock};

use minijinja::{Environment, Expression, Value as Jinja, escape_formatter};

use crate::common::ColumnId;

/// The name of the only template in a template script's environment.
pub(super) const TEMPLATE_NAME: &str = "";

/// The environment that all scripts start from.
pub(super) static BASE_ENVIRONMENT: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    // A NULL in a label should print as nothing, and not as the word "None".
    environment.set_formatter(|out, state, value| {
        if value.is_none() { Ok(()) } else { escape_formatter(out, state, value) }
    });
    environment
});

/// A compiled Jinja expression or template.
///
/// It knows which columns it reads, so Putlog can load them, refresh a field when they change, and
/// drop the script for a role that may not see them.
#[derive(Clone, Debug)]
pub struct Script {
    pub(super) source: Arc<str>,
    pub(super) program: Arc<JinjaProgram>,
    /// The variables other than columns that a template may read, such as `form.reason`. They are
    /// kept for compiling its translations.
    pub(super) extra_variables: Vec<String>,
    /// The columns that it reads, in the order that they first appear in the source.
    pub columns: Vec<ColumnId>,
    /// The association columns whose records it reads. Only a `refresh_value` formula has any.
    pub association_columns: Vec<ColumnId>,
}

/// A script that computes a named value, such as a link's parameter or a cell's attribute.
#[derive(Clone, Debug)]
pub struct NamedScript {
    pub name: String,
    pub script: Script,
}

#[derive(Debug)]
pub(super) enum JinjaProgram {
    Expression(Expression<'static, 'static>),
    /// An environment that holds one template, under [`TEMPLATE_NAME`].
    Template(Box<Environment<'static>>),
}

impl Script {
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Evaluates the expression, or renders the template. A failure is logged and gives an
    /// undefined value, which is false as a condition.
    pub fn run(&self, context: Jinja) -> Jinja {
        let result = match &*self.program {
            JinjaProgram::Expression(expression) => expression.eval(context),
            JinjaProgram::Template(environment) => environment
                .get_template(TEMPLATE_NAME)
                .and_then(|template| template.render(context))
                .map(Jinja::from),
        };
        result.unwrap_or_else(|error| {
            // Arithmetic on NULL is not worth a warning: it gives NULL in SQL too.
            let is_caused_by_null = error.detail().is_some_and(|detail| detail.contains("none"));
            if !is_caused_by_null {
                tracing::warn!("`{}` gives nothing: {}", self.source, error.kind());
            }
            Jinja::UNDEFINED
        })
    }
}

//! Finds and renders templates.

use std::sync::Arc;

use include_dir::{Dir, include_dir};
use minijinja::syntax::SyntaxConfig;
use minijinja::value::Kwargs;
use minijinja::{Environment, Error, Value};

use super::{Locale, Message};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

pub struct Templates(Environment<'static>);

impl Templates {
    pub fn new(locale: Arc<Locale>) -> Self {
        let mut environment = Environment::new();
        let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build();
        environment.set_syntax(syntax.unwrap_or_default());
        environment.set_loader(|name| {
            Ok(BUILT_IN.get_file(name).and_then(|file| file.contents_utf8()).map(String::from))
        });
        environment.add_function("t", move |id: String, arguments: Kwargs| {
            translate(&locale, id, &arguments)
        });
        Self(environment)
    }

    pub fn render(&self, name: &str, context: Value) -> Result<String, Error> {
        self.0.get_template(name)?.render(context)
    }
}

fn translate(locale: &Locale, id: String, arguments: &Kwargs) -> Result<String, Error> {
    let mut message = Message::new(id);
    for name in arguments.args() {
        let value: Value = arguments.get(name)?;
        message = match value.as_i64().filter(|_| value.is_number()) {
            Some(count) => message.with(name, count),
            None => message.with(name, value.to_string()),
        };
    }
    Ok(locale.text(&message))
}

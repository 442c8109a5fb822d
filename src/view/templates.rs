//! Finds and renders templates: a scaffold's overrides, then the app's, then the built-in ones.

use std::collections::HashMap;
use std::error::Error as _;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, Value, escape_formatter};

use super::helpers::{self, HelperState};
use super::overrides::Overrides;
use super::stencil::Stencils;
use crate::config::Settings;
use crate::scaffold::Catalog;

/// Each level of subforms takes about 70, so Jinja's own 500 is too few for `limits.depth`.
const RECURSION_LIMIT: usize = 2500;

pub struct Templates {
    services: HelperState,
    /// The folder to look at again before each request.
    watched: Option<PathBuf>,
    current: Mutex<Arc<TemplateSet>>,
}

/// The templates as they were at one moment, so that a page is never drawn from two versions.
pub struct TemplateSet {
    overrides: Arc<Overrides>,
    app: Environment<'static>,
    /// Only for the scaffolds that have overrides of their own.
    by_scaffold: HashMap<String, Environment<'static>>,
    pub(super) stencils: Stencils,
    /// Whether a template may call `embed`, which cannot wait for the signing key to load.
    pub may_embed: bool,
}

impl Templates {
    /// The error is one line for each mistake in the overrides.
    pub fn new(
        services: HelperState,
        settings: &Settings,
        catalog: &Catalog,
    ) -> Result<Self, String> {
        let (folder, reload) =
            (settings.templates.clone(), settings.reload_templates != Some(false));
        let overrides = folder.as_deref().map(Overrides::read).transpose()?.unwrap_or_default();
        let set = TemplateSet::new(overrides, &services);
        let mistakes = set.overrides.mistakes(&set.app, catalog);
        if !mistakes.is_empty() {
            return Err(mistakes.join("\n"));
        }
        Ok(Self {
            services,
            watched: folder.filter(|_| reload),
            current: Mutex::new(Arc::new(set)),
        })
    }

    pub fn current(&self) -> Arc<TemplateSet> {
        let mut current = self.current.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(folder) = self.watched.as_ref().filter(|_| current.overrides.is_stale()) {
            match Overrides::read(folder) {
                Ok(overrides) => *current = Arc::new(TemplateSet::new(overrides, &self.services)),
                Err(error) => tracing::warn!("keeping the templates as they were: {error}"),
            }
        }
        current.clone()
    }
}

impl TemplateSet {
    fn new(overrides: Overrides, services: &HelperState) -> Self {
        let overrides = Arc::new(overrides);
        let environment =
            |scaffold: Option<String>| environment(overrides.clone(), scaffold, services.clone());
        let by_scaffold = overrides.scaffolds().map(|name| (name.clone(), environment(Some(name))));
        Self {
            by_scaffold: by_scaffold.collect(),
            app: environment(None),
            may_embed: overrides.mentions("embed"),
            overrides,
            stencils: Stencils::new(),
        }
    }

    /// The error names the file and line.
    pub fn render(
        &self,
        scaffold: Option<&str>,
        name: &str,
        context: Value,
    ) -> Result<String, String> {
        let environment =
            scaffold.and_then(|scaffold| self.by_scaffold.get(scaffold)).unwrap_or(&self.app);
        let rendered = environment.get_template(name).and_then(|template| template.render(context));
        rendered.map_err(|error| self.overrides.describe(scaffold, innermost(&error)))
    }

    pub fn has_overrides(&self) -> bool {
        !self.overrides.is_empty()
    }

    /// Whether an override may read the value of a column with this name.
    pub fn reads_value(&self, column: &str) -> bool {
        self.overrides.value_reads.includes(column)
    }

    /// The name of one column's own `cell.html` or `field.html`, if it has one.
    pub fn for_column(&self, scaffold: &str, column: &str, part: &str) -> Option<String> {
        self.by_scaffold.get(scaffold)?;
        // Its whole name, since a subform draws it among another scaffold's templates.
        Some(format!("scaffolds/{scaffold}/columns/{column}/{part}"))
            .filter(|name| self.overrides.find(None, name).is_some())
    }
}

fn environment(
    overrides: Arc<Overrides>,
    scaffold: Option<String>,
    services: HelperState,
) -> Environment<'static> {
    let mut environment = Environment::new();
    let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build();
    environment.set_syntax(syntax.unwrap_or_default());
    environment.set_recursion_limit(RECURSION_LIMIT);
    // Whatever an included file is called.
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    if !overrides.is_empty() {
        // A designer who prints a NULL wants nothing, not the word "None".
        environment.set_formatter(|out, state, value| match value.is_none() {
            true => Ok(()),
            false => escape_formatter(out, state, value),
        });
    }
    let widgets = services.widgets.clone();
    environment.set_loader(move |name| {
        let own = || widgets.get(name.strip_prefix("form/widgets/custom-")?.strip_suffix(".html")?);
        let source = overrides.source(scaffold.as_deref(), name).or_else(|| Some(&own()?.template));
        Ok(source.map(String::from))
    });
    helpers::add_to(&mut environment, services);
    environment
}

/// An error in an included template comes wrapped in one for each `include` above it.
fn innermost(error: &Error) -> &Error {
    let inner = error.source().and_then(|source| source.downcast_ref::<Error>());
    inner.filter(|inner| inner.name().is_some()).map_or(error, innermost)
}

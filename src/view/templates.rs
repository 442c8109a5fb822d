//! Finds and renders templates.
//!
//! A name is looked up among the current scaffold's overrides, then the app's overrides, and then
//! the built-in templates.

use std::collections::HashMap;
use std::error::Error as _;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, Value, escape_formatter};

use super::helpers::{self, HelperState};
use super::overrides::Overrides;
use super::row_cache::RowCache;
use crate::config::Settings;
use crate::scaffold::Catalog;
use crate::ui::widgets::Widget;

/// How deeply templates may nest, in MiniJinja's own units. Each level of subforms costs about 70,
/// so MiniJinja's default of 500 is too low for `limits.depth`.
const RECURSION_LIMIT: usize = 2500;

/// Holds the current [`TemplateSet`], and replaces it when the override files change.
pub struct TemplateStore {
    helper_state: HelperState,
    /// The folder to check for changes before each request. `None` when there is no folder, or
    /// reloading is off.
    watched_folder: Option<PathBuf>,
    current: Mutex<Arc<TemplateSet>>,
}

/// The templates as they were at one moment, so that a page is never rendered from two versions.
pub struct TemplateSet {
    overrides: Arc<Overrides>,
    /// Looks up the app's overrides and the built-in templates.
    app_environment: Environment<'static>,
    /// An environment for each scaffold that has overrides of its own, by the scaffold's name.
    scaffold_environments: HashMap<String, Environment<'static>>,
    pub(super) row_cache: RowCache,
    /// Whether an override may call `embed`. A template cannot await, so the signing key must then
    /// be loaded before rendering.
    pub may_embed: bool,
}

impl TemplateStore {
    /// Reads and validates the overrides. The error has one line for each problem in them.
    pub fn new(
        helper_state: HelperState,
        settings: &Settings,
        catalog: &Catalog,
    ) -> Result<Self, String> {
        let folder = settings.templates.clone();
        let reloads = settings.reload_templates != Some(false);
        let overrides = folder.as_deref().map(Overrides::read).transpose()?.unwrap_or_default();
        let set = TemplateSet::new(overrides, &helper_state);
        let errors = set.overrides.validate(&set.app_environment, catalog, &helper_state.widgets);
        if !errors.is_empty() {
            return Err(errors.join("\n"));
        }
        Ok(Self {
            helper_state,
            watched_folder: if reloads { folder } else { None },
            current: Mutex::new(Arc::new(set)),
        })
    }

    /// Returns the templates, after reloading them if the watched folder has changed.
    pub fn current(&self) -> Arc<TemplateSet> {
        let mut current = self.current.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(folder) = &self.watched_folder
            && current.overrides.is_stale()
        {
            match Overrides::read(folder) {
                Ok(overrides) => {
                    *current = Arc::new(TemplateSet::new(overrides, &self.helper_state))
                }
                Err(error) => tracing::warn!("keeping the templates as they were: {error}"),
            }
        }
        current.clone()
    }
}

impl TemplateSet {
    fn new(overrides: Overrides, helper_state: &HelperState) -> Self {
        let overrides = Arc::new(overrides);
        let environment = |scaffold: Option<String>| {
            new_environment(overrides.clone(), scaffold, helper_state.clone())
        };
        let scaffold_environments =
            overrides.scaffolds().map(|name| (name.clone(), environment(Some(name))));
        Self {
            scaffold_environments: scaffold_environments.collect(),
            app_environment: environment(None),
            may_embed: overrides.mentions("embed"),
            overrides,
            row_cache: RowCache::new(),
        }
    }

    /// Renders a template, with the overrides of `scaffold` if one is named. The error names the
    /// file and line.
    pub fn render(
        &self,
        scaffold: Option<&str>,
        name: &str,
        context: Value,
    ) -> Result<String, String> {
        let environment = scaffold
            .and_then(|scaffold| self.scaffold_environments.get(scaffold))
            .unwrap_or(&self.app_environment);
        let rendered = environment.get_template(name).and_then(|template| template.render(context));
        rendered.map_err(|error| self.overrides.describe_error(scaffold, innermost_error(&error)))
    }

    pub fn has_overrides(&self) -> bool {
        !self.overrides.is_empty()
    }

    /// Returns whether an override may read the value of a column with this name.
    pub fn reads_value(&self, column: &str) -> bool {
        self.overrides.value_reads.includes(column)
    }

    /// Returns the name of a column's own template, if it has one. `file_name` is `cell.html` or
    /// `field.html`.
    pub fn column_override(&self, scaffold: &str, column: &str, file_name: &str) -> Option<String> {
        if !self.scaffold_environments.contains_key(scaffold) {
            return None;
        }
        // Use the full path, since a subform renders it in another scaffold's environment.
        let name = format!("scaffolds/{scaffold}/columns/{column}/{file_name}");
        self.overrides.find(None, &name).is_some().then_some(name)
    }
}

/// Makes an environment that looks among the overrides of `scaffold` first, if one is named.
fn new_environment(
    overrides: Arc<Overrides>,
    scaffold: Option<String>,
    helper_state: HelperState,
) -> Environment<'static> {
    let mut environment = Environment::new();
    let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build();
    environment.set_syntax(syntax.unwrap_or_default());
    environment.set_recursion_limit(RECURSION_LIMIT);
    // Escape HTML in every template, whatever its file extension.
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    if !overrides.is_empty() {
        // A designer who prints a NULL wants nothing, not the word "None".
        environment.set_formatter(|out, state, value| {
            if value.is_none() { Ok(()) } else { escape_formatter(out, state, value) }
        });
    }
    let widgets = helper_state.widgets.clone();
    environment.set_loader(move |name| {
        // A host's widget is loaded as if it were a built-in template, so it can be overridden.
        let source = overrides
            .source(scaffold.as_deref(), name)
            .or_else(|| Some(&Widget::find_by_template(&widgets, name)?.template));
        Ok(source.map(String::from))
    });
    helpers::register(&mut environment, helper_state);
    environment
}

/// Returns the original error. One in an included template comes wrapped in another for each
/// `include` above it.
fn innermost_error(error: &Error) -> &Error {
    let inner = error.source().and_then(|source| source.downcast_ref::<Error>());
    inner.filter(|inner| inner.name().is_some()).map_or(error, innermost_error)
}

//! Gives fragments their binds, and scripts their variables.

use std::collections::BTreeMap;

use jiff::civil::Date;
use minijinja::{Value as Jinja, context};
use sea_query::Expr;

use super::Access;
use crate::scaffold::{Bind, Scaffold, Script, SqlFragment, to_jinja};
use crate::value::{Key, Value};

/// The values that a URL gives to scopes' parameters.
pub type ScopeParams = BTreeMap<String, Value>;

impl Access {
    pub fn sql(&self, fragment: &SqlFragment, params: &ScopeParams) -> Expr {
        fragment.render(self.dialect(), |bind| self.supply(bind, params))
    }

    /// An attribute that the user lacks is NULL, which no row equals.
    pub fn supply(&self, bind: &Bind, params: &ScopeParams) -> Value {
        match bind {
            Bind::User(name) => self.user.fact(name).into(),
            Bind::Now => self.clock("%F %T").into(),
            Bind::Today => self.app_day().into(),
            Bind::Param(name, default) => params.get(name).unwrap_or(default).clone(),
            Bind::Fixed(value) => value.clone(),
        }
    }

    /// `value` is asked for each of the script's columns.
    pub fn run<'a>(
        &self,
        script: &Script,
        scaffold: &Scaffold,
        value: impl Fn(usize) -> &'a Value,
    ) -> Jinja {
        self.run_with(script, scaffold, value, context! {})
    }

    /// `related` has the records that a formula reads through associations.
    pub fn run_with<'a>(
        &self,
        script: &Script,
        scaffold: &Scaffold,
        value: impl Fn(usize) -> &'a Value,
        related: Jinja,
    ) -> Jinja {
        let columns = script.columns.iter().map(|&at| {
            let column = &scaffold.columns[at];
            (column.name.as_str(), to_jinja(value(at), &column.ty))
        });
        let record = Jinja::from(BTreeMap::from_iter(columns));
        let common = context! {
            user => self.user_variable(),
            now => self.clock("%F %T"),
            today => self.app_day(),
            record => record.clone(),
        };
        script.run(context! { ..related, ..record, ..common })
    }

    /// What a record is called, from its key and the values of its scaffold's `label_columns`.
    pub fn label(&self, scaffold: &Scaffold, key: &Key, values: &[Value]) -> String {
        let label = match &scaffold.label_template {
            Some(script) => {
                let value = |at| {
                    &values[script.columns.iter().position(|&own| own == at).unwrap_or_default()]
                };
                self.run(script, scaffold, value).as_str().unwrap_or_default().to_owned()
            }
            None => values.iter().map(Value::text).collect::<Vec<_>>().join(" "),
        };
        match label.trim() {
            "" => scaffold.key_label(key).trim_end().into(),
            label => label.into(),
        }
    }

    /// Attributes are kept as text. A whole number is given as one, so that it equals an id.
    pub fn user_variable(&self) -> Jinja {
        let names = self.user.attributes().map(|(name, _)| name).chain(["name", "role"]);
        let facts = names.map(|name| {
            let text = self.user.fact(name).unwrap_or_default();
            let number = text.parse::<i64>().ok().filter(|number| number.to_string() == text);
            (name, number.map_or(Jinja::from(text), Jinja::from))
        });
        Jinja::from(BTreeMap::from_iter(facts))
    }

    /// Where the user is.
    pub fn today(&self) -> Date {
        self.preferences.zone.to_datetime(self.now).date()
    }

    /// Not the user's, who could otherwise move a rule's day by choosing another zone.
    fn app_day(&self) -> String {
        self.site.settings().default_zone().to_datetime(self.now).date().to_string()
    }

    fn clock(&self, format: &str) -> String {
        self.now.strftime(format).to_string()
    }
}

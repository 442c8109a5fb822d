//! Gives values to the named binds in SQL from settings and hooks, such as `:user.id` and `:today`.

use std::collections::BTreeMap;

use jiff::civil::Date;
use sea_query::Expr;

use super::Access;
use crate::scaffold::{Bind, Scaffold, SqlFragment};
use crate::value::Value;

/// The values of the binds that differ from one use of some SQL to the next, by name. These are a
/// named scope's parameters from the URL, or a record's columns.
pub type ScopeParams = BTreeMap<String, Value>;

impl Access {
    /// Turns a SQL fragment into an expression, with a value for each of its binds.
    pub fn render_sql(&self, fragment: &SqlFragment, params: &ScopeParams) -> Expr {
        fragment.render(self.dialect(), |bind| self.bind_value(bind, params))
    }

    /// Returns the value of one bind.
    ///
    /// An attribute that the user lacks is NULL, so a comparison with it matches no row.
    pub fn bind_value(&self, bind: &Bind, params: &ScopeParams) -> Value {
        match bind {
            Bind::User(name) => self.user.property(name).into(),
            Bind::Now => self.utc_now_text().into(),
            Bind::Today => self.app_today_text().into(),
            Bind::Param { name, default } => params.get(name).unwrap_or(default).clone(),
            Bind::Fixed(value) => value.clone(),
        }
    }

    /// Returns today's date in the user's time zone.
    pub fn user_today(&self) -> Date {
        self.preferences.zone.to_datetime(self.now).date()
    }

    /// Returns today's date in the app's time zone, for `today` in SQL and scripts.
    ///
    /// With the user's zone, a user could get around a rule about dates by choosing another zone.
    pub(super) fn app_today_text(&self) -> String {
        self.site.settings().default_zone().to_datetime(self.now).date().to_string()
    }

    /// Returns the time of the request in UTC, for `now` in SQL and scripts.
    pub(super) fn utc_now_text(&self) -> String {
        self.now.strftime("%F %T").to_string()
    }
}

/// Returns a record's values as parameters, for the `:record.column` binds.
pub fn record_params(scaffold: &Scaffold, values: &[Value]) -> ScopeParams {
    let columns = scaffold.table.columns.iter().zip(values);
    columns.map(|(column, value)| (format!("record.{}", column.name), value.clone())).collect()
}

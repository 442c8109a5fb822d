//! The settings, which `putlog.toml` and the [`Builder`](crate::Builder) both fill.
//!
//! Each field has the name of its TOML key. One that is left unset keeps what the layer below it
//! says: the schema, then `defaults`, then the scaffold, then the action.
//!
//! Later releases will add fields, so start from `default()` or from TOML, and assign to those that
//! you need:
//!
//! ```
//! let mut settings = putlog::config::Settings::default();
//! settings.scaffold("invoices").list.per_page = Some(50);
//! ```

/// Declares a table of settings: every key is optional, and an unknown one is an error.
///
/// One that is `with_secrets` writes its own `Debug`.
macro_rules! settings {
    ($(#[$meta:meta])* pub struct $name:ident $body:tt) => {
        settings! { with_secrets #[derive(Debug)] $(#[$meta])* pub struct $name $body }
    };
    (with_secrets $(#[$meta:meta])* pub struct $name:ident $body:tt) => {
        #[derive(Clone, Default, PartialEq, serde::Deserialize, serde::Serialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        $(#[$meta])*
        pub struct $name $body
    };
}

mod api;
mod app;
mod association;
mod column;
mod embed;
mod file;
mod filter;
mod finding;
mod form;
mod language;
mod layer;
mod link;
mod mistake;
mod refit;
mod reword;
mod rules;
mod scaffold;
mod ui;
pub(crate) mod variant;

pub use api::{ApiSettings, Verbs};
pub use app::{Limits, MenuGroup, Proxy, Settings};
pub use association::{AssociationSettings, NestedLink, NestedSettings, Opens};
pub use column::{ColumnSettings, Length, Literal, Range};
pub use embed::{Constraint, Dashboard, Embed};
pub use filter::{
    FilterButton, FilterSettings, FilterType, Literals, Remember, ViewSelector, ViewSettings,
};
pub use finding::{Calculation, Calculations, Matching, SearchSettings};
pub use form::{Group, Next, Part, SubformSettings, Uploads};
pub(crate) use language::{LANGUAGES, Translations, named_zone, time_zone, zone_names};
pub(crate) use layer::{layered, mentions};
pub use link::{LinkSettings, LinkType, Mode, Position, Records, Refresh};
pub(crate) use mistake::{SettingError, nearest, position_of, unknown};
pub(crate) use refit::Fallback;
pub use rules::{Check, Grant, OnlyIf, Permission, Scope};
pub use scaffold::{Action, ColumnSet, ListSettings, ScaffoldSettings, ShowSettings};
pub use ui::{CellUi, Choice, FieldUi, FormUi, OptionEntry, Options, Sends, Shown};

/// A JSON Schema of the settings file, for editors.
///
/// ```no_run
/// std::fs::write("putlog.schema.json", putlog::config::JSON_SCHEMA)?;
/// # std::io::Result::Ok(())
/// ```
pub const JSON_SCHEMA: &str = include_str!("../../putlog.schema.json");

#[cfg(test)]
mod tests {
    use serde_json::Value;

    /// TOML has no null, so an unset key needs neither that type nor a default.
    fn without_nulls(schema: &mut Value) {
        match schema {
            Value::Object(entries) => {
                entries.retain(|key, value| key != "default" || value.get("description").is_some());
                entries.values_mut().for_each(without_nulls);
            }
            Value::Array(items) => {
                items.retain(|item| item != "null" && item["type"] != "null");
                items.iter_mut().for_each(without_nulls);
            }
            _ => {}
        }
    }

    /// The examples are in Rust, which is no help to someone who is writing TOML.
    fn without_examples(description: Option<&mut Value>) {
        if let Some(Value::String(text)) = description {
            *text = text.split("```").next().unwrap_or_default().trim_end().into();
        }
    }

    #[test]
    fn the_json_schema_is_current() {
        let mut schema = schemars::schema_for!(super::Settings).to_value();
        without_nulls(&mut schema);
        without_examples(schema.get_mut("description"));
        for table in schema["$defs"].as_object_mut().unwrap().values_mut() {
            without_examples(table.get_mut("description"));
        }
        for name in ["Check", "Scope"] {
            schema["$defs"][name]["type"] = serde_json::json!(["object", "string"]);
        }
        let current = format!("{schema:#}\n");
        if std::env::var_os("PUTLOG_UPDATE_SCHEMA").is_some() {
            std::fs::write("putlog.schema.json", &current).unwrap();
        } else {
            assert!(current == super::JSON_SCHEMA, "run this test with PUTLOG_UPDATE_SCHEMA=1");
        }
    }
}

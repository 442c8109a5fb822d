//! The settings, which `putlog.toml` and the [`Builder`](crate::Builder) both fill.
//!
//! Each field has the name of its TOML key. Settings come in layers, and each overrides the one
//! before it: what is inferred from the schema, `defaults`, the scaffold, and its section for one
//! action, such as `create`. A field that is left unset keeps the value of the layer before.
//!
//! Later releases will add fields, so start from `default()` or from TOML, and assign to those that
//! you need:
//!
//! ```
//! let mut settings = putlog::config::Settings::default();
//! settings.scaffold("invoices").list.per_page = Some(50);
//! ```

/// Declares the struct for a TOML table of settings. Every key is optional, and an unknown one is
/// an error.
///
/// Start with `with_secrets` to leave out the derived `Debug`, and write one that hides the
/// secrets.
///
/// The doc comments of settings become the descriptions in `putlog.schema.json`. After changing
/// one, run the test below with `PUTLOG_UPDATE_SCHEMA=1`.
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
mod calculation;
mod cell_ui;
mod column;
mod embed;
mod fallback;
mod filter;
mod form;
mod language;
mod layer;
mod link;
mod literal;
mod load;
mod options;
mod parse_error;
mod rules;
mod scaffold;
mod search;
mod setting_error;
mod source;
mod suggest;
mod ui;
pub(crate) mod variant;

pub use api::{ApiSettings, Verbs};
pub use app::{Limits, MenuGroup, Proxy, Settings};
pub use association::{AssociationSettings, NestedLink};
pub use calculation::{Calculation, Calculations};
pub use cell_ui::CellUi;
pub use column::{ColumnSettings, Length, Range};
pub use embed::{Constraint, Dashboard, Embed};
pub(crate) use fallback::Fallback;
pub use filter::{
    FilterButton, FilterSettings, FilterType, Literals, Remember, ViewSelector, ViewSettings,
};
pub use form::{Group, Next, Part, SubformSettings, Uploads};
pub(crate) use language::{LANGUAGES, Translations, find_time_zone, parse_time_zone, zone_names};
pub(crate) use layer::{is_set_at, merge_layers};
pub use link::{LinkSettings, LinkType, Mode, Position, Records};
pub use literal::Literal;
pub use options::{Choice, OptionEntry, Options};
pub use rules::{Check, Grant, OnlyIf, Permission, Scope};
pub use scaffold::{
    Action, ColumnSet, ListSettings, NestedSettings, ScaffoldSettings, ShowSettings,
};
pub use search::{Matching, SearchSettings};
pub(crate) use setting_error::SettingError;
pub(crate) use suggest::{most_similar_name, position_or_suggest, unknown_name_message};
pub use ui::{FieldUi, FormUi, Opens, Refresh, Sends, Shown};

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

    /// Removes the null types and the default values. TOML has no null, so an unset key needs
    /// neither.
    fn remove_nulls(schema: &mut Value) {
        match schema {
            Value::Object(entries) => {
                // JSON Schema's keyword `default` goes. Putlog also has settings that are named
                // `default`. Those have a description, and stay.
                entries.retain(|key, value| key != "default" || value.get("description").is_some());
                entries.values_mut().for_each(remove_nulls);
            }
            Value::Array(items) => {
                items.retain(|item| item != "null" && item["type"] != "null");
                items.iter_mut().for_each(remove_nulls);
            }
            _ => {}
        }
    }

    /// Cuts a description off at its Rust example, which is no help to someone who is writing TOML.
    fn remove_example(description: Option<&mut Value>) {
        if let Some(Value::String(text)) = description {
            *text = text.split("```").next().unwrap_or_default().trim_end().into();
        }
    }

    #[test]
    fn the_json_schema_is_current() {
        let mut schema = schemars::schema_for!(super::Settings).to_value();
        remove_nulls(&mut schema);
        remove_example(schema.get_mut("description"));
        for table in schema["$defs"].as_object_mut().unwrap().values_mut() {
            remove_example(table.get_mut("description"));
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

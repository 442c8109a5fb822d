//! The settings that say who may do what, and to which records.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Literal;

settings! {
    /// What one role may do with one scaffold.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let rep = settings.scaffold("customers").grant("rep");
    /// rep.can = Some(vec![Permission::Read, Permission::Update]);
    /// rep.r#where = Some("rep_id = :user.id".into());
    /// rep.hide.push("email".into());
    /// ```
    pub struct Grant {
        /// The role's permissions. `create`, `update` and `delete` each need `read` too.
        pub can: Option<Vec<Permission>>,
        /// A SQL condition on the rows. The role cannot read or change any other row.
        pub r#where: Option<String>,
        /// Jinja conditions that a stored record must meet before this role can edit or delete it.
        pub only_if: OnlyIf,
        /// Columns that the role cannot see or use in any way.
        pub hide: Vec<String>,
        /// Columns that the role can see and not write.
        pub readonly: Vec<String>,
    }
}

settings! {
    /// Jinja conditions for editing and deleting a record. They see its stored values, from before
    /// the change.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("invoices").only_if.delete = Some("status == 'draft'".into());
    /// ```
    pub struct OnlyIf {
        /// The condition for editing the record.
        pub update: Option<Check>,
        /// The condition for deleting the record.
        pub delete: Option<Check>,
    }
}

settings! {
    /// A Jinja expression that must be true. A plain string is short for `{ check = "..." }`.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let mut in_order = Check::from("due_on >= issued_on");
    /// in_order.message = Some("It cannot be due before it is issued.".into());
    /// settings.scaffold("invoices").validate.push(in_order);
    /// ```
    #[serde(remote = "Self")]
    pub struct Check {
        /// The expression.
        pub check: String,
        /// The message to show when it is false.
        pub message: Option<String>,
        /// In `validate`, the column whose field shows the message.
        pub column: Option<String>,
    }
}

settings! {
    /// A named SQL condition. A plain string is short for `{ where = "..." }`.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let mut large = Scope::from("total >= :param.least");
    /// large.params.insert("least".into(), 1000.into());
    /// settings.scaffold("invoices").scopes.insert("large".into(), large);
    /// ```
    #[serde(remote = "Self")]
    pub struct Scope {
        /// The condition.
        pub r#where: String,
        /// The text of its tab.
        pub label: Option<String>,
        /// The default of each `:param.name` in the condition.
        pub params: BTreeMap<String, Literal>,
    }
}

/// What a role can be granted.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.defaults.grant("viewer").can = Some(vec![Permission::Read]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Permission {
    /// Listing, searching and showing.
    Read,
    /// Adding records.
    Create,
    /// Editing records.
    Update,
    /// Deleting records.
    Delete,
}

/// A TOML table of settings that can also be written as one string, which sets its main key.
///
/// `#[serde(untagged)]` could parse both forms, but its errors lose the line and the name of a
/// wrong key.
trait Shorthand: for<'a> From<&'a str> {
    fn from_table<'de, D: Deserializer<'de>>(table: D) -> Result<Self, D::Error>;
}

/// The serde visitor for a [`Shorthand`].
struct StringOrTable<T>(PhantomData<T>);

impl<'de, T: Shorthand> Visitor<'de> for StringOrTable<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a string or a table")
    }

    fn visit_str<E>(self, text: &str) -> Result<T, E> {
        Ok(text.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<T, A::Error> {
        T::from_table(MapAccessDeserializer::new(table))
    }
}

/// Lets a struct be written as a string, which goes into `$field`.
///
/// The struct needs `#[serde(remote = "Self")]`. That makes serde derive `serialize` and
/// `deserialize` as inherent functions, which the trait implementations here call.
macro_rules! shorthand {
    ($name:ident, $field:ident) => {
        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self { $field: text.into(), ..Self::default() }
            }
        }

        impl Shorthand for $name {
            fn from_table<'de, D: Deserializer<'de>>(table: D) -> Result<Self, D::Error> {
                Self::deserialize(table)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(StringOrTable(PhantomData))
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                Self::serialize(self, serializer)
            }
        }
    };
}

shorthand!(Check, check);
shorthand!(Scope, r#where);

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
        /// The actions. Any of the others needs `read` too.
        pub can: Option<Vec<Permission>>,
        /// The rows, as a SQL condition. For this role, no others exist.
        pub r#where: Option<String>,
        /// Expressions that a record must meet for this role to change it.
        pub only_if: OnlyIf,
        /// Columns that the role cannot see or use in any way.
        pub hide: Vec<String>,
        /// Columns that the role can see and not write.
        pub readonly: Vec<String>,
    }
}

settings! {
    /// Conditions on a record as it is stored.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("invoices").only_if.delete = Some("status == 'draft'".into());
    /// ```
    pub struct OnlyIf {
        /// For editing it.
        pub update: Option<Check>,
        /// For deleting it.
        pub delete: Option<Check>,
    }
}

settings! {
    /// A Jinja expression that must be true. A string alone is taken as `check`.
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
        /// What to say when it is false.
        pub message: Option<String>,
        /// In `validate`, the field to say it at.
        pub column: Option<String>,
    }
}

settings! {
    /// A named SQL condition. A string alone is taken as `where`.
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
        /// The words on its tab.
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

/// Settings that can be written as a string where the string is all there is to say.
///
/// `#[serde(untagged)]` would do, but it loses the line and the name of a mistaken key.
trait Shorthand: for<'a> From<&'a str> {
    fn from_table<'de, D: Deserializer<'de>>(table: D) -> Result<Self, D::Error>;
}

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

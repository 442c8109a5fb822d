//! Combines the database schema with the settings into scaffolds, and validates the settings.
//!
//! A [`Scaffold`] describes the screens for one table or view. It is built at start, in three
//! steps:
//!
//! 1. [`ScaffoldDefinitions`] pairs each table with its settings and its associations.
//! 2. The `resolve` module turns each pair into a `Scaffold`, finding every name and compiling
//!    every script and SQL fragment. Together the scaffolds form a [`Catalog`].
//! 3. Each role and language gets a copy of the catalog, narrowed or translated.
//!
//! A shared scaffold is never changed afterwards. A request that needs a variant, such as a list
//! nested under a parent record, makes its own copy.
//!
//! Many types here are the resolved form of a type in `config`. The `config` type holds names and
//! source text as they were written, and the type here holds ids and compiled code.
//!
//! Start at `model.rs`, which defines `Scaffold`. These words recur in the folder:
//!
//! - A scaffold is *served* unless the settings hide it.
//! - A *part* is one of the table columns that a primary or foreign key is made of.
//! - A *control* is the form widget that `form_ui` names, such as a select.
//! - A *bind* is a named placeholder in SQL, such as `:user.id`.
//! - A *nested variant* is a scaffold resolved a second time, with its `nested` settings applied.

mod action_link;
mod association;
mod boolean_override;
mod catalog;
mod choices;
mod column;
mod column_mask;
mod declare;
mod definitions;
mod display;
mod field;
mod field_controls;
mod filter;
mod for_role;
mod foreign_keys;
mod form_config;
mod form_fields;
mod id;
mod infer_associations;
mod list_config;
mod list_dependencies;
mod model;
mod multi_value;
mod named_view;
pub mod naming;
mod plan;
mod privileges;
mod record_label;
mod resolve;
mod restrict;
mod restrictions;
mod roles;
mod rules;
mod script;
mod sort;
mod sql;
pub mod starter_settings;
mod text_indexes;
mod translate;

pub use action_link::{ActionLink, DisableCondition, LinkAssignment, LinkEffect};
pub use association::{Association, AssociationKind, AssociationName, JoinStep};
pub use catalog::Catalog;
pub use column::{Column, ColumnSource, find_table_column};
pub use definitions::{ColumnName, STATE_PREFIX, ScaffoldDefinitions};
pub use display::DisplayFormat;
pub use field::{ChainTarget, ConditionalControl, SubformConfig, TextEditorConfig};
pub use filter::{DeclaredFilter, FilterEffect, QuickFilterButton};
pub use form_config::LayoutItem;
pub use id::ScaffoldId;
pub use list_config::{ListConfig, NestedListLink, SearchPath};
pub use model::{ApiConfig, ReadOnlyReason, Scaffold};
pub use multi_value::split_delimited;
pub use named_view::NamedView;
pub use resolve::is_allowed_attribute;
pub use restrictions::{AllowedValues, ParentRecord, RequiredLink, Restrictions};
pub use roles::AllowedRoles;
pub use rules::{ColumnRules, ConfiguredValue, NamedScope, RecordCondition, RecordValidation};
pub use script::{NamedScript, Script, UnknownCall, find_unknown_calls, from_jinja, to_jinja};
pub use sort::{Direction, Sort};
pub use sql::{Bind, BindNames, RequiredValue, SqlFragment, SqlPosition};
pub use translate::{BrokenTranslation, Translator};

pub use crate::ui::widgets::FieldKind;

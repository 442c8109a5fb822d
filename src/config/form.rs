//! The settings for a form's layout, its subforms and its uploads.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// One part of a form's layout.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// let dates = Part::Row(vec!["issued_on".into(), "due_on".into()]);
/// settings.scaffold("invoices").layout = Some(vec![Part::Field("number".into()), dates]);
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(
    untagged,
    expecting = "expected a column, a list of columns, or a table with `label`, `collapsed`, `across`, `layout` or `tabs`"
)]
#[non_exhaustive]
pub enum Part {
    /// One field.
    Field(String),
    /// Fields side by side.
    Row(Vec<String>),
    /// A group, or tabs.
    Group(Group),
}

settings! {
    /// Fields that belong together.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let mut more = Group::default();
    /// more.label = Some("More".into());
    /// more.layout.push(Part::Field("notes".into()));
    /// settings.scaffold("invoices").layout = Some(vec![Part::Field("number".into()), Part::Group(more)]);
    /// ```
    pub struct Group {
        /// Its heading. A group with one can be collapsed.
        pub label: Option<String>,
        /// Whether it starts collapsed. It is expanded if one of its fields has an error.
        pub collapsed: bool,
        /// How many of its fields stand side by side, from 1 to 4.
        pub across: Option<u8>,
        /// The fields, rows and groups inside it.
        pub layout: Vec<Part>,
        /// Groups to show as tabs, one at a time.
        pub tabs: Vec<Group>,
    }
}

settings! {
    /// An association's records, edited in their owner's form.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let lines = settings.scaffold("invoices").column("lines");
    /// lines.form_ui = Some(FormUi::Subform);
    /// lines.subform.get_or_insert_default().vertical = Some(true);
    /// ```
    pub struct SubformSettings {
        /// The fields of each row. Unless set, they are the fields of the associated scaffold's
        /// forms.
        pub columns: Option<Vec<String>>,
        /// True lays out each record as a form, instead of as a table row.
        pub vertical: Option<bool>,
        /// The column that stores the rows' order. Unless set, it is an integer column named
        /// `position`, if there is one.
        pub position: Option<String>,
        /// Splits the rows into tabs, by their values in this column.
        pub tabbed_by: Option<String>,
        /// True makes Remove keep the record and clear its foreign key, instead of deleting it.
        /// That is the default where the key can be NULL and does not cascade.
        pub unlink: Option<bool>,
        /// Whether the user can add an existing record. Unless set, they can wherever there could
        /// be records to offer.
        pub add_existing: Option<bool>,
    }
}

/// What opens once a record has been created.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").action_after_create = Some(Next::Show);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Next {
    /// The list.
    List,
    /// The record's show panel.
    Show,
    /// The record's form.
    Edit,
    /// The form for another record.
    New,
}

settings! {
    with_secrets
    /// Where uploaded files are kept. `${NAME}` in the S3 settings is read from the environment.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.uploads.folder = Some("/var/lib/shop/files".into());
    /// ```
    pub struct Uploads {
        /// A local folder. `putlog-files` unless set.
        pub folder: Option<PathBuf>,
        /// An S3 bucket, in place of the folder.
        pub bucket: Option<String>,
        /// The bucket's region.
        pub region: Option<String>,
        /// The URL of an S3 server other than Amazon's.
        pub endpoint: Option<String>,
        /// The S3 access key. Without it and its secret, credentials come from `AWS_` variables or
        /// the machine's role, never from `~/.aws`.
        pub access_key_id: Option<String>,
        /// The secret of the S3 access key.
        pub secret_access_key: Option<String>,
    }
}

impl Uploads {
    /// The folder that is used when neither `folder` nor `bucket` is set.
    pub(crate) const DEFAULT_FOLDER: &str = "putlog-files";
}

/// Leaves out the credentials.
impl fmt::Debug for Uploads {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Uploads")
            .field("folder", &self.folder)
            .field("bucket", &self.bucket)
            .finish_non_exhaustive()
    }
}

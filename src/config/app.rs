//! The settings for the app as a whole.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::source::SettingsFile;
use super::{Dashboard, ScaffoldSettings, Uploads};

settings! {
    with_secrets
    /// Everything in a `putlog.toml`.
    ///
    /// ```
    /// # use putlog::config::*;
    /// let mut settings: Settings = "title = 'Back office'".parse()?;
    /// settings.defaults.list.per_page = Some(50);
    /// settings.scaffold("audit_log").hidden = Some(true);
    /// # Ok::<(), putlog::Error>(())
    /// ```
    pub struct Settings {
        /// The database that the `putlog` command serves. `${NAME}` is read from the environment.
        pub database: Option<String>,
        /// A read replica of the database, for lists and exports. `${NAME}` is read from the
        /// environment.
        pub replica: Option<String>,
        /// Where Putlog keeps its own tables. `${NAME}` is read from the environment.
        pub state: Option<String>,
        /// The secret that signs embedded lists' settings, so that a browser cannot alter them. It
        /// replaces the key in the state database. At least 32 characters. `${NAME}` is read from
        /// the environment.
        pub signing_key: Option<String>,
        /// The app's name, in the sidebar and the browser's tab.
        pub title: Option<String>,
        /// The languages that users can choose, out of `en`, `es`, `de`, `fr` and `ja`. The first
        /// is the default. All unless set.
        pub languages: Vec<String>,
        /// The time zone for users who have none of their own, such as `Europe/Berlin`. UTC unless
        /// set.
        pub time_zone: Option<String>,
        /// Translations of your labels, by language and then by the untranslated label.
        pub translations: BTreeMap<String, BTreeMap<String, String>>,
        /// The folder of template overrides.
        pub templates: Option<PathBuf>,
        /// Whether template overrides are read again when they change. On unless set.
        pub reload_templates: Option<bool>,
        /// A folder of your own files, which anyone can fetch from `/-/static/custom/`.
        pub static_files: Option<PathBuf>,
        /// An image in `static_files`, for the sidebar and the tab.
        pub logo: Option<String>,
        /// Stylesheets in `static_files`, loaded after Putlog's own.
        pub stylesheets: Vec<String>,
        /// CSS variables, each named without its `--pl-` prefix.
        pub theme: BTreeMap<String, String>,
        /// The menu's groups, in order. Scaffolds in no group come after them.
        pub menu: Vec<MenuGroup>,
        /// Pages of embedded scaffolds, by their names.
        pub dashboards: BTreeMap<String, Dashboard>,
        /// Where uploaded files are kept.
        pub uploads: Uploads,
        /// How many days of history to keep. All of it unless set.
        pub history_days: Option<u32>,
        /// The sizes past which a request is refused.
        pub limits: Limits,
        /// A reverse proxy to trust.
        pub proxy: Option<Proxy>,
        /// Settings for every scaffold. They may name a column that only some tables have, and the
        /// other tables ignore it.
        pub defaults: ScaffoldSettings,
        /// Settings for one scaffold, by its name.
        pub scaffolds: BTreeMap<String, ScaffoldSettings>,
        /// The TOML that these settings were read from, if any, for the line numbers in errors.
        #[serde(skip)]
        pub(super) source: Option<SettingsFile>,
    }
}

settings! {
    /// One heading of the menu.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let mut billing = MenuGroup::default();
    /// billing.label = "Billing".into();
    /// billing.scaffolds = vec!["invoices".into(), "payments".into()];
    /// settings.menu.push(billing);
    /// ```
    pub struct MenuGroup {
        /// The heading.
        pub label: String,
        /// The scaffolds under it, in order.
        pub scaffolds: Vec<String>,
    }
}

settings! {
    /// A reverse proxy that is trusted to report the client's address, and optionally the user.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.proxy.get_or_insert_default().addresses.push("10.0.0.0/24".into());
    /// ```
    pub struct Proxy {
        /// The addresses or networks that the proxy connects from, such as `10.0.0.0/24`.
        pub addresses: Vec<String>,
        /// The header in which the proxy names the user that it logged in.
        pub user_header: Option<String>,
        /// The role for a user whom the proxy names but who has no Putlog account. Without it, such
        /// a user is refused.
        pub default_role: Option<String>,
    }
}

/// The sizes past which a request is refused.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.limits.upload_bytes = 100 << 20;
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// A posted form, in bytes.
    pub body_bytes: usize,
    /// An uploaded file, in bytes.
    pub upload_bytes: usize,
    /// A file to import, in bytes. For a workbook, it also limits the unpacked size.
    pub import_bytes: u64,
    /// Rows in one subform.
    pub subform_rows: usize,
    /// Rows that deleting one record may cascade to or detach. Past this, the delete cannot be
    /// undone.
    pub undo_rows: usize,
    /// Rows on one page.
    pub per_page: u64,
    /// Words in a search.
    pub search_terms: usize,
    /// Conditions in a list's filters.
    pub filter_conditions: usize,
    /// Levels of nesting, and associations in one path such as `customer_id.city`.
    pub depth: usize,
    /// How long one statement may take, outside exports and imports.
    pub statement_seconds: u32,
    /// How long a list waits for its record count and its footer's calculations, before it is shown
    /// without them.
    pub count_milliseconds: u32,
    /// Requests that one instance works on at once.
    pub requests: u16,
    /// Failed logins for one user name from one address.
    pub failed_logins: u64,
    /// How long a failed login counts towards `failed_logins`.
    pub failed_login_minutes: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body_bytes: 4 << 20,
            upload_bytes: 25 << 20,
            import_bytes: 512 << 20,
            subform_rows: 1000,
            undo_rows: 10_000,
            per_page: 500,
            search_terms: 20,
            filter_conditions: 100,
            depth: 8,
            statement_seconds: 30,
            count_milliseconds: 500,
            requests: 256,
            failed_logins: 10,
            failed_login_minutes: 5,
        }
    }
}

impl Settings {
    /// Returns a scaffold's settings for you to change, adding them if there are none.
    pub fn scaffold(&mut self, name: &str) -> &mut ScaffoldSettings {
        self.scaffolds.entry(name.into()).or_default()
    }
}

/// Leaves out the database URLs and the signing key, which may be secret.
impl fmt::Debug for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Settings")
            .field("source", &self.source)
            .field("uploads", &self.uploads)
            .field("limits", &self.limits)
            .field("defaults", &self.defaults)
            .field("scaffolds", &self.scaffolds)
            .finish_non_exhaustive()
    }
}

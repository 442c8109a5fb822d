//! Loads a site from a schema: at startup, and again whenever the schema has changed.
//!
//! At startup, any error in the settings stops Putlog. A running app must carry on, so a setting
//! that the new schema has made invalid is replaced by a safe fallback, and reported as stale.

use std::collections::HashSet;
use std::sync::Arc;

use super::forms::validate_forms;
use super::links::validate_links;
use super::renames::RenameDetector;
use super::settings::validate_settings;
use crate::access::{Services, Site};
use crate::common::Message;
use crate::config::{Fallback, SettingError, Settings};
use crate::db::{DbError, Schema, UnreadableTable};
use crate::view::Locale;
use crate::write::action::Handlers;

/// How many times to apply fallbacks and validate again. Dropping one setting can break another
/// that names it.
const MAX_ROUNDS: usize = 16;

/// An error whose path starts with one of these is about the host's Rust code, and not a setting.
/// They stand for its hooks, its virtual columns, and its closures that show a column's value.
const HOST_CODE_SECTIONS: [&str; 3] = ["hooks", "column", "shown"];

/// Everything that goes into a site, apart from the schema.
pub struct SiteLoader {
    pub services: Services,
    /// The settings as the host gave them. Each reload starts from these, so a stale setting comes
    /// back once the schema suits it again.
    pub settings: Settings,
    /// The host's handlers for action links.
    pub handlers: Arc<Handlers>,
    pub rename_detector: RenameDetector,
}

/// A setting that a change to the schema has made invalid, and what was done about it.
pub struct StaleSetting {
    /// The validation error. It is empty when a table or column was restricted only because it may
    /// be a protected one under a new name.
    pub cause: String,
    /// Describes the fallback that was applied.
    pub fallback: Message,
}

impl SiteLoader {
    /// Builds a site and validates its settings. It returns a site even if it adds to `errors`.
    pub async fn load(
        &self,
        schema: Schema,
        settings: Settings,
        errors: &mut Vec<SettingError>,
    ) -> Result<Arc<Site>, DbError> {
        for UnreadableTable { name, reason } in &schema.unreadable {
            tracing::warn!("leaving out {name}: {reason}");
        }
        let site = Arc::new(Site::new(self.services.clone(), schema, settings, errors).await?);
        validate_settings(&site, Locale::english(), errors).await;
        validate_forms(&site, errors);
        validate_links(&site, &self.handlers, Locale::english(), errors);
        Ok(site)
    }

    /// Builds a site for a changed schema, with fallbacks for the settings that are no longer
    /// valid.
    ///
    /// The site is `None` if some error has no safe fallback. The caller then keeps the old one.
    pub async fn reload_with_fallbacks(
        &self,
        schema: Schema,
    ) -> Result<(Option<Arc<Site>>, Vec<StaleSetting>), DbError> {
        let mut settings = self.settings.clone();
        let mut stale = Vec::new();
        for message in self.rename_detector.restrict_renamed(&schema, &mut settings) {
            stale.push(StaleSetting { cause: String::new(), fallback: message });
        }
        for _ in 0..MAX_ROUNDS {
            let mut errors = Vec::new();
            let site = self.load(schema.clone(), settings.clone(), &mut errors).await?;
            // Host code for a table or column that has gone is never called, so it needs no
            // fallback.
            let is_about_host_code =
                |error: &mut SettingError| HOST_CODE_SECTIONS.contains(&error.path[0].as_str());
            for error in errors.extract_if(.., is_about_host_code) {
                self.record_stale(&error, &Fallback::Dropped, &mut stale);
            }
            if errors.is_empty() {
                return Ok((Some(site), stale));
            }
            if !self.apply_fallbacks(&errors, &schema, &mut settings, &mut stale) {
                return Ok((None, vec![self.no_fallback_report(&errors)]));
            }
        }
        stale.push(self.no_fallback_report(&[]));
        Ok((None, stale))
    }

    /// Edits `settings` to get around each error, and returns whether that changed anything.
    fn apply_fallbacks(
        &self,
        errors: &[SettingError],
        schema: &Schema,
        settings: &mut Settings,
        stale: &mut Vec<StaleSetting>,
    ) -> bool {
        let has_table = |name: &str| schema.tables.iter().any(|table| table.name == name);
        let before = settings.clone();
        let mut handled_sections = HashSet::new();
        for error in errors {
            // Handle one error per round for each section, such as `scaffolds.album.columns.title`,
            // since its fallback may remove the setting that the next error is about.
            let section = error.path.get(..4).unwrap_or(&error.path);
            if handled_sections.insert((section, &error.scaffold))
                && let Some(fallback) = settings.apply_fallback(error, has_table)
            {
                self.record_stale(error, &fallback, stale);
            }
        }
        *settings != before
    }

    /// Adds a stale setting to the report, unless it is there already. A scaffold that had to be
    /// hidden is reported once, however many errors it had.
    fn record_stale(
        &self,
        error: &SettingError,
        fallback: &Fallback,
        stale: &mut Vec<StaleSetting>,
    ) {
        let cause = self.settings.combine_errors(std::slice::from_ref(error)).to_string();
        let message = fallback_message(fallback);
        let is_hidden = matches!(fallback, Fallback::Hidden(_));
        let is_reported = stale
            .iter()
            .any(|reported| reported.fallback == message && (is_hidden || reported.cause == cause));
        if !is_reported {
            stale.push(StaleSetting { cause, fallback: message });
        }
    }

    /// Returns the report that no site could be built, because `errors` have no safe fallback.
    fn no_fallback_report(&self, errors: &[SettingError]) -> StaleSetting {
        StaleSetting {
            cause: self.settings.combine_errors(errors).to_string(),
            fallback: Message::new("misfit-stuck"),
        }
    }
}

fn fallback_message(fallback: &Fallback) -> Message {
    let about_scaffold = |id, name: &str| Message::new(id).with("name", name);
    match fallback {
        Fallback::Dropped => Message::new("misfit-left-out"),
        Fallback::ReadOnly(name) => about_scaffold("misfit-read-only", name),
        Fallback::RoleDenied { scaffold, role } => {
            about_scaffold("misfit-role", scaffold).with("role", role.as_str())
        }
        Fallback::Hidden(name) => about_scaffold("misfit-withheld", name),
    }
}

//! Makes a site from a schema: at the start, and again whenever the schema has changed.

use std::collections::HashSet;
use std::sync::Arc;

use super::RenameDetector;
use crate::access::{Services, Site};
use crate::common::Message;
use crate::config::{Fallback, SettingError, Settings};
use crate::db::{DbError, Schema};
use crate::view::{Locale, Widgets};
use crate::write::action::Handlers;

/// Giving up one setting can break another, which names it.
const MAX_ROUNDS: usize = 16;

/// All that goes into a site but the schema.
pub struct SiteLoader {
    pub services: Services,
    pub settings: Settings,
    pub widgets: Arc<Widgets>,
    pub handlers: Arc<Handlers>,
    pub guarded: RenameDetector,
}

/// A setting that no longer fits, and what was done about it.
pub struct StaleSetting {
    pub cause: String,
    pub remedy: Message,
}

impl SiteLoader {
    pub async fn site(
        &self,
        (schema, settings): (Schema, Settings),
        mistakes: &mut Vec<SettingError>,
    ) -> Result<Arc<Site>, DbError> {
        for (name, reason) in &schema.unreadable {
            tracing::warn!("leaving out {name}: {reason}");
        }
        let site = Arc::new(Site::new(self.services.clone(), (schema, settings), mistakes).await?);
        super::settings(&site, Locale::english(), mistakes).await;
        super::forms::forms(&site, &self.widgets, mistakes);
        super::links::links(&site, &self.handlers, Locale::english(), mistakes);
        Ok(site)
    }

    /// With as much of the settings as still fits. There is no site where the rest cannot be given up.
    pub async fn refit(
        &self,
        schema: Schema,
    ) -> Result<(Option<Arc<Site>>, Vec<StaleSetting>), DbError> {
        let mut settings = self.settings.clone();
        let closed = self.guarded.close_renamed(&schema, &mut settings).into_iter();
        let mut misfits =
            Vec::from_iter(closed.map(|remedy| StaleSetting { cause: String::new(), remedy }));
        for _ in 0..MAX_ROUNDS {
            let mut mistakes = Vec::new();
            let site = self.site((schema.clone(), settings.clone()), &mut mistakes).await?;
            // The host's code for what has gone is merely never called.
            let is_of_code = |own: &mut SettingError| {
                ["hooks", "column", "shown"].contains(&own.path[0].as_str())
            };
            for mistake in mistakes.extract_if(.., is_of_code) {
                self.note(&mistake, &Fallback::LeftOut, &mut misfits);
            }
            if mistakes.is_empty() {
                return Ok((Some(site), misfits));
            }
            if !self.give_up(&mistakes, (&schema, &mut settings), &mut misfits) {
                return Ok((None, vec![self.stuck(&mistakes)]));
            }
        }
        misfits.push(self.stuck(&[]));
        Ok((None, misfits))
    }

    /// Returns whether that changed anything.
    fn give_up(
        &self,
        mistakes: &[SettingError],
        (schema, settings): (&Schema, &mut Settings),
        misfits: &mut Vec<StaleSetting>,
    ) -> bool {
        let has_table = |name: &str| schema.tables.iter().any(|table| table.name == name);
        let (before, mut touched) = (settings.clone(), HashSet::new());
        for mistake in mistakes {
            // One at a time for each part of the settings, since a remedy may remove what the next names.
            if touched.insert((mistake.path.get(..4).unwrap_or(&mistake.path), &mistake.scaffold))
                && let Some(remedy) = settings.give_up(mistake, has_table)
            {
                self.note(mistake, &remedy, misfits);
            }
        }
        *settings != before
    }

    fn note(&self, mistake: &SettingError, remedy: &Fallback, misfits: &mut Vec<StaleSetting>) {
        let cause = self.settings.error(std::slice::from_ref(mistake)).to_string();
        let (words, is_withheld) = (worded(remedy), matches!(remedy, Fallback::Withheld(_)));
        if !misfits
            .iter()
            .any(|known| known.remedy == words && (is_withheld || known.cause == cause))
        {
            misfits.push(StaleSetting { cause, remedy: words });
        }
    }

    fn stuck(&self, mistakes: &[SettingError]) -> StaleSetting {
        StaleSetting {
            cause: self.settings.error(mistakes).to_string(),
            remedy: Message::new("misfit-stuck"),
        }
    }
}

fn worded(remedy: &Fallback) -> Message {
    let of = |id, name: &str| Message::new(id).with("name", name);
    match remedy {
        Fallback::LeftOut => Message::new("misfit-left-out"),
        Fallback::ReadOnly(name) => of("misfit-read-only", name),
        Fallback::Denied(name, role) => of("misfit-role", name).with("role", role.as_str()),
        Fallback::Withheld(name) => of("misfit-withheld", name),
    }
}

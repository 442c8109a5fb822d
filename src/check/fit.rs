//! Makes a site from a schema: at the start, and again whenever the schema has changed.

use std::collections::HashSet;
use std::sync::Arc;

use super::Guarded;
use crate::access::{Ground, Site};
use crate::common::Message;
use crate::config::{Mistake, Remedy, Settings};
use crate::db::{DbError, Schema};
use crate::view::{Locale, Widgets};
use crate::write::action::Handlers;

/// Giving up one setting can break another, which names it.
const MAX_ROUNDS: usize = 16;

/// All that goes into a site but the schema.
pub struct Recipe {
    pub ground: Ground,
    pub settings: Settings,
    pub widgets: Arc<Widgets>,
    pub handlers: Arc<Handlers>,
    pub guarded: Guarded,
}

/// A setting that no longer fits, and what was done about it.
pub struct Misfit {
    pub cause: String,
    pub remedy: Message,
}

impl Recipe {
    pub async fn site(
        &self,
        (schema, settings): (Schema, Settings),
        mistakes: &mut Vec<Mistake>,
    ) -> Result<Arc<Site>, DbError> {
        for (name, reason) in &schema.unreadable {
            tracing::warn!("leaving out {name}: {reason}");
        }
        let site = Arc::new(Site::new(self.ground.clone(), (schema, settings), mistakes).await?);
        super::settings(&site, Locale::english(), mistakes).await;
        super::forms::forms(&site, &self.widgets, mistakes);
        super::links::links(&site, &self.handlers, Locale::english(), mistakes);
        Ok(site)
    }

    /// With as much of the settings as still fits. There is no site where the rest cannot be given up.
    pub async fn refit(&self, schema: Schema) -> Result<(Option<Arc<Site>>, Vec<Misfit>), DbError> {
        let mut settings = self.settings.clone();
        let closed = self.guarded.close_renamed(&schema, &mut settings).into_iter();
        let mut misfits =
            Vec::from_iter(closed.map(|remedy| Misfit { cause: String::new(), remedy }));
        for _ in 0..MAX_ROUNDS {
            let mut mistakes = Vec::new();
            let site = self.site((schema.clone(), settings.clone()), &mut mistakes).await?;
            // The host's code for what has gone is merely never called.
            let is_of_code =
                |own: &mut Mistake| ["hooks", "column", "shown"].contains(&own.path[0].as_str());
            for mistake in mistakes.extract_if(.., is_of_code) {
                self.note(&mistake, &Remedy::LeftOut, &mut misfits);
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
        mistakes: &[Mistake],
        (schema, settings): (&Schema, &mut Settings),
        misfits: &mut Vec<Misfit>,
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

    fn note(&self, mistake: &Mistake, remedy: &Remedy, misfits: &mut Vec<Misfit>) {
        let cause = self.settings.error(std::slice::from_ref(mistake)).to_string();
        let (words, is_withheld) = (worded(remedy), matches!(remedy, Remedy::Withheld(_)));
        if !misfits
            .iter()
            .any(|known| known.remedy == words && (is_withheld || known.cause == cause))
        {
            misfits.push(Misfit { cause, remedy: words });
        }
    }

    fn stuck(&self, mistakes: &[Mistake]) -> Misfit {
        Misfit {
            cause: self.settings.error(mistakes).to_string(),
            remedy: Message::new("misfit-stuck"),
        }
    }
}

fn worded(remedy: &Remedy) -> Message {
    let of = |id, name: &str| Message::new(id).with("name", name);
    match remedy {
        Remedy::LeftOut => Message::new("misfit-left-out"),
        Remedy::ReadOnly(name) => of("misfit-read-only", name),
        Remedy::Denied(name, role) => of("misfit-role", name).with("role", role.as_str()),
        Remedy::Withheld(name) => of("misfit-withheld", name),
    }
}

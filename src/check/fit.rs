//! Makes a site from a schema: at the start, and again whenever the schema has changed.

use std::collections::HashSet;
use std::sync::Arc;

use crate::access::{Ground, Site};
use crate::config::{Mistake, Remedy, Settings};
use crate::db::{DbError, Schema};
use crate::message::Message;
use crate::scaffold::STATE_PREFIX;
use crate::view::{Locale, Widgets};
use crate::write::act::Handlers;

/// Giving up one setting can break another, which names it.
const MAX_ROUNDS: usize = 16;

/// All that goes into a site but the schema.
pub struct Recipe {
    pub ground: Ground,
    pub settings: Settings,
    pub widgets: Arc<Widgets>,
    pub handlers: Arc<Handlers>,
    /// Those that the settings were checked against at the start.
    pub tables: HashSet<String>,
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
        let (mut settings, mut misfits) = (self.settings.clone(), Vec::new());
        for _ in 0..MAX_ROUNDS {
            let mut mistakes = Vec::new();
            let site = self.site((schema.clone(), settings.clone()), &mut mistakes).await?;
            // The host's code for what has gone is merely never called.
            let is_of_code =
                |own: &Mistake| ["hooks", "column", "shown"].contains(&own.path[0].as_str());
            let (of_code, mistakes): (Vec<_>, Vec<_>) = mistakes.into_iter().partition(is_of_code);
            let before = settings.clone();
            for mistake in &of_code {
                let remedy =
                    if mistake.path[0] == "hooks" { Remedy::Lost } else { Remedy::LeftOut };
                self.note(mistake, remedy, (&schema, &mut settings), &mut misfits);
            }
            let has_table = |name: &str| schema.tables.iter().any(|table| table.name == name);
            // One at a time for each part of the settings, since a remedy moves what the next would name.
            let mut touched = HashSet::new();
            for mistake in mistakes.iter().filter(|own| {
                touched.insert((own.path.get(..4).unwrap_or(&own.path), &own.scaffold))
            }) {
                if let Some(remedy) = settings.give_up(mistake, has_table) {
                    self.note(mistake, remedy, (&schema, &mut settings), &mut misfits);
                }
            }
            match (settings == before, mistakes.is_empty()) {
                (true, true) => return Ok((Some(site), misfits)),
                (true, false) => return Ok((None, vec![self.stuck(&mistakes)])),
                (false, _) => {}
            }
        }
        misfits.push(self.stuck(&[]));
        Ok((None, misfits))
    }

    fn note(
        &self,
        mistake: &Mistake,
        remedy: Remedy,
        (schema, settings): (&Schema, &mut Settings),
        misfits: &mut Vec<Misfit>,
    ) {
        let cause = self.settings.error(std::slice::from_ref(mistake)).to_string();
        let (words, is_withheld) = (worded(&remedy), matches!(remedy, Remedy::Withheld(_)));
        if misfits
            .iter()
            .any(|known| known.remedy == words && (is_withheld || known.cause == cause))
        {
            return;
        }
        misfits.push(Misfit { cause, remedy: words });
        let names = schema.tables.iter().map(|table| &table.name);
        for name in names.filter(|name| remedy == Remedy::Lost && !self.tables.contains(*name)) {
            if !settings.scaffolds.contains_key(name) && !name.starts_with(STATE_PREFIX) {
                settings.withhold(name);
                let remedy = Message::new("misfit-new-table").with("name", name.as_str());
                misfits.push(Misfit { cause: String::new(), remedy });
            }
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
        Remedy::LeftOut | Remedy::Lost => Message::new("misfit-left-out"),
        Remedy::ReadOnly(name) => of("misfit-read-only", name),
        Remedy::Denied(name, role) => of("misfit-role", name).with("role", role.as_str()),
        Remedy::Withheld(name) => of("misfit-withheld", name),
    }
}

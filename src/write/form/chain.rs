//! Carries a change to one field on to the fields that follow it.

use std::collections::BTreeMap;
use std::sync::Arc;

use minijinja::Value as Jinja;

use super::stack::deeper;
use super::{BoundForm, FormLoader};
use crate::config::FormUi;
use crate::scaffold::{ChainTarget, FieldKind, Scaffold, Script, from_jinja, to_jinja};
use crate::value::Value;
use crate::write::{Edit, FormField, WriteError};

/// One run down a chain.
struct Run {
    /// The user has just made the change, and will see the outcome before anything is saved.
    /// Otherwise what they typed stands, and only the fields that they left alone follow.
    is_watched: bool,
    /// The fields on the way here. Reaching one again ends a cycle.
    trail: Vec<usize>,
}

impl FormLoader<'_> {
    /// Follows a change to the field at `path`, and then to each subform that it is in.
    pub async fn refresh(
        &mut self,
        sheet: &mut BoundForm,
        path: &[String],
    ) -> Result<(), WriteError> {
        let Some((column, rest)) = path
            .split_first()
            .and_then(|(name, rest)| Some((sheet.scaffold.find_column(name)?, rest)))
        else {
            return Ok(());
        };
        let rows = sheet.subforms.get_mut(&column).map(|rows| &mut rows.rows);
        let has_rows = rows.is_some();
        match rest.split_first().filter(|(_, rest)| !rest.is_empty()) {
            Some((name, rest)) => {
                if let Some(row) =
                    rows.and_then(|rows| rows.iter_mut().find(|row| row.name == *name))
                {
                    deeper(self.refresh(&mut row.sheet, rest)).await?;
                }
            }
            None if has_rows => drop(sheet.redrawn.insert(column)),
            None => {}
        }
        self.follow(sheet, column, &mut Run { is_watched: true, trail: Vec::new() }).await
    }

    /// Works out again all that follows from the fields that differ from what is stored.
    pub(super) async fn replay(&mut self, sheet: &mut BoundForm) -> Result<(), WriteError> {
        let is_changed = |&column: &usize| match sheet.posted.0.contains_key(&column) {
            true => sheet.is_changed_at(column),
            false => sheet.is_set_without_its_field(column),
        };
        for column in Vec::from_iter((0..sheet.scaffold.columns.len()).filter(is_changed)) {
            self.follow(sheet, column, &mut Run { is_watched: false, trail: Vec::new() }).await?;
        }
        Ok(())
    }

    async fn follow(
        &mut self,
        sheet: &mut BoundForm,
        column: usize,
        run: &mut Run,
    ) -> Result<(), WriteError> {
        run.trail.push(column);
        let (name, targets) = {
            let own = &sheet.scaffold.columns[column];
            (own.name.clone(), own.field.chain.targets.clone())
        };
        for (at, value) in self.ask_hook(sheet, Some(&name), sheet.plain.clone()).await?.0 {
            sheet.fill(at, value, run);
            self.settle(sheet).await?;
        }
        for target in targets {
            match target {
                ChainTarget::Look(at) => sheet.redrawn.extend(run.is_watched.then_some(at)),
                ChainTarget::Value(at) if run.trail.contains(&at) => {}
                ChainTarget::Value(at) => self.reach(sheet, at, run).await?,
                ChainTarget::Rows(at, name) => self.reach_rows(sheet, at, &name, run).await?,
            }
        }
        run.trail.pop();
        Ok(())
    }

    async fn reach(
        &mut self,
        sheet: &mut BoundForm,
        at: usize,
        run: &mut Run,
    ) -> Result<(), WriteError> {
        sheet.redrawn.extend(run.is_watched.then_some(at));
        if let Some(script) = sheet.scaffold.columns[at].field.chain.value.clone()
            && let Some(value) = self.work_out(sheet, &script).await?
        {
            sheet.fill(at, sheet.scaffold.columns[at].ty.rounded(value), run);
            self.settle(sheet).await?;
        }
        if sheet.may_withdraw(at, run) && self.withdraw_choices(sheet, at, run).await? {
            sheet.refilled.insert(at);
            self.settle(sheet).await?;
        }
        deeper(self.follow(sheet, at, run)).await
    }

    async fn reach_rows(
        &mut self,
        sheet: &mut BoundForm,
        at: usize,
        name: &str,
        run: &mut Run,
    ) -> Result<(), WriteError> {
        let follows =
            run.is_watched || run.trail.last().is_some_and(|&source| sheet.has_new_value(source));
        let Some(rows) =
            sheet.subforms.get_mut(&at).filter(|_| follows && !run.trail.contains(&at))
        else {
            return Ok(());
        };
        for row in rows.rows.iter_mut().map(|row| &mut row.sheet) {
            Arc::make_mut(&mut row.scaffold).follow_parent(&sheet.values);
            self.settle(row).await?;
            if let Some(column) = row.scaffold.find_column(name) {
                let mut row_run = Run { is_watched: run.is_watched, trail: Vec::new() };
                deeper(self.reach(row, column, &mut row_run)).await?;
            }
        }
        deeper(self.follow(sheet, at, run)).await
    }

    /// None where the user cannot see all the rows that it reads, so that a sum would be wrong.
    async fn work_out(
        &mut self,
        sheet: &BoundForm,
        script: &Script,
    ) -> Result<Option<Value>, WriteError> {
        let mut related = BTreeMap::new();
        for &at in &script.related {
            let column = &sheet.scaffold.columns[at];
            let value = match sheet.subforms.get(&at) {
                _ if column.parent().is_some() => {
                    let found = self.related(sheet, at).await?;
                    found.map_or(Jinja::from(BTreeMap::<&str, Jinja>::new()), |(target, values)| {
                        named(target, &values)
                    })
                }
                Some(rows) if rows.is_partial => return Ok(None),
                Some(rows) => {
                    rows.live().map(|row| named(&row.sheet.scaffold, &row.sheet.values)).collect()
                }
                None => {
                    let Some(records) = self.rows_outside_form(sheet, at).await? else {
                        return Ok(None);
                    };
                    let target = &self.access.catalog[sheet.association(at).target];
                    records.iter().map(|record| named(target, &record.values)).collect()
                }
            };
            related.insert(column.name.as_str(), value);
        }
        let value =
            self.access.run_with(script, &sheet.scaffold, |at| &sheet.values[at], related.into());
        Ok(Some(from_jinja(&value)))
    }

    /// Clears what a field holds that it no longer offers, and says whether there was any.
    async fn withdraw_choices(
        &mut self,
        sheet: &mut BoundForm,
        at: usize,
        run: &Run,
    ) -> Result<bool, WriteError> {
        let (field, text) = (FormField::new(&sheet.scaffold, at), sheet.text(at));
        let items = match field.column.field.shape {
            FieldKind::Links => return self.withdraw_links(sheet, at, run).await,
            _ if text.is_empty() || !field.column.is_typable() => return Ok(false),
            FieldKind::Several => field.column.items(&text).unwrap_or_default(),
            _ => vec![text],
        };
        // Options that never change have withdrawn nothing, and those of tags only suggest.
        let is_settled = field.column.field.ui.options == sheet.plain[at].options
            || field.ui() == Some(&FormUi::Tags);
        let mut kept =
            Vec::from_iter(items.iter().filter(|item| is_settled || field.offers(item)).cloned());
        if field.column.field.offer.condition.is_some()
            && !sheet.chooser(self.access, at).offers(self.connection, &sheet.values).await?
        {
            kept.clear();
        }
        let is_any = kept.len() < items.len();
        if is_any {
            sheet.posted.0.entry(at).or_default().values = [vec![String::new()], kept].concat();
        }
        Ok(is_any)
    }

    async fn withdraw_links(
        &mut self,
        sheet: &mut BoundForm,
        at: usize,
        run: &Run,
    ) -> Result<bool, WriteError> {
        let Some(links) = sheet.links.get(&at).filter(|_| {
            sheet.is_open(at) && sheet.scaffold.columns[at].field.offer.condition.is_some()
        }) else {
            return Ok(false);
        };
        let (target, mut gone) = (&self.access.catalog[sheet.association(at).target], Vec::new());
        for (text, key) in Vec::from_iter(
            links
                .chosen()
                // A record that the user has just added is refused by the save, and not dropped.
                .filter(|choice| run.is_watched || !links.added.contains(choice))
                .filter_map(|own| Some((own.value.clone(), target.decode_key(&own.value)?))),
        ) {
            if sheet.offered(self.access, at).with_key(&key).count(self.connection).await? == 0 {
                gone.push(text);
            }
        }
        if let Some(links) = sheet.links.get_mut(&at) {
            links.added.retain(|choice| !gone.contains(&choice.value));
            links.removed.extend(gone.iter().cloned());
        }
        Ok(!gone.is_empty())
    }
}

impl BoundForm {
    /// Whether its input is for any field that others follow. It is asked before the subforms are loaded.
    pub(super) fn may_start_chain(&self) -> bool {
        self.scaffold.columns.iter().enumerate().any(|(position, column)| {
            !column.field.chain.targets.is_empty()
                && (self.posted.0.contains_key(&position)
                    || self.is_set_without_its_field(position))
        })
    }

    /// Whether a link pinned a new value, or a program named the parts of a composite key one by one.
    fn is_set_without_its_field(&self, column: usize) -> bool {
        let is_given =
            |part: &usize| self.pinned.contains(part) || self.posted.0.contains_key(part);
        let field = &self.scaffold.columns[column];
        (field.is_stored() || field.parent().is_some())
            && field.stored.iter().any(is_given)
            && self.has_new_value(column)
    }

    /// Whether a choice that is no longer on offer is to be cleared.
    fn may_withdraw(&self, column: usize, run: &Run) -> bool {
        match run.trail.last() {
            _ if run.is_watched => true,
            Some(&source) => {
                self.has_new_value(source)
                    && self.edit(column) == Edit::Untouched
                    && !self.is_pinned(column)
            }
            // This row follows its owner. Where the row was posted too, the user has seen it and it stands.
            None => !self.posted.0.contains_key(&column),
        }
    }

    fn fill(&mut self, at: usize, value: Value, run: &Run) {
        if self.is_pinned(at) {
            return;
        }
        let (field, is_new) = (FormField::new(&self.scaffold, at), self.record.is_new);
        let is_typed = field.column.is_typable() && self.form().contains(&at);
        // With no script, a new row gets its price without a round trip.
        let is_missing = || {
            is_new
                && self.text(at).is_empty()
                && (field.is_required(true) || !self.posted.0.contains_key(&at))
        };
        let is_fixed = (field.column.field.is_fixed_later && !is_new) || self.scaffold.is_frozen();
        match is_typed {
            true if run.is_watched || is_missing() => {
                let text = field.ty().form_text(&value);
                self.posted.0.entry(at).or_default().values = vec![text];
            }
            false if !is_fixed => {
                drop(self.computed.insert(at, field.ty().admit(value, &self.record.values[at])))
            }
            _ => return,
        }
        self.redrawn.extend(run.is_watched.then_some(at));
        self.refilled.insert(at);
    }
}

fn named(scaffold: &Scaffold, values: &[Value]) -> Jinja {
    let columns = scaffold.columns.iter().zip(values).filter(|(column, _)| !column.secret);
    Jinja::from(BTreeMap::from_iter(
        columns.map(|(column, value)| (column.name.as_str(), to_jinja(value, &column.ty))),
    ))
}

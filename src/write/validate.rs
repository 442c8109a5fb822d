//! Holds a finished draft to the settings' rules and the `validate` hook.
//!
//! A column's own rules are checked when it changes, so an old value that breaks them does not
//! stand in the way of an edit to something else.

use sea_query::ExprTrait;

use super::draft::PendingWrite;
use super::{FormField, WriteError};
use crate::access::HookCall;
use crate::db::{Connection, DbError};
use crate::read::{is_own_ancestor, is_taken};
use crate::scaffold::AssociationKind;
use crate::value::{Problem, TypeKind, Value};

impl PendingWrite<'_> {
    pub async fn validate(&mut self, transaction: &mut Connection) -> Result<(), WriteError> {
        self.check_rules();
        self.check_uniqueness(transaction).await?;
        self.check_cycles(transaction).await?;
        if self.writer.access.has_hooks(self.scaffold) {
            match self
                .writer
                .hook(transaction, self.old.is_new, HookCall::Validate(&self.for_hooks()))
                .await
            {
                Err(WriteError::Invalid(found)) => {
                    found.found.into_iter().for_each(|(at, p)| self.problems.add(at, p))
                }
                other => other?,
            }
        }
        self.stop_at_problems()
    }

    /// All that takes no query and no hook.
    pub fn check_rules(&mut self) {
        self.check_columns((0..self.scaffold.table.columns.len()).collect());
        self.check_expressions();
    }

    /// Finds out what the unique indexes would say, for a write that is not going to ask them.
    pub async fn foresee_clashes(&mut self, connection: &mut Connection) -> Result<(), WriteError> {
        let (access, scaffold) = (self.writer.access, self.scaffold);
        for columns in scaffold.table.unique_sets() {
            let values = Vec::from_iter(columns.iter().map(|&at| self.value(at).clone()));
            let changed = columns.iter().rfind(|at| self.changes.contains_key(at));
            if let Some(&at) = changed.filter(|_| !values.iter().any(Value::is_null))
                && is_taken(connection, (access, scaffold), columns, &[values]).await?
            {
                let others = Vec::from_iter(columns.iter().copied().filter(|&other| other != at));
                self.problems.add(Some(at), self.taken(&others));
            }
        }
        self.stop_at_problems()
    }

    /// Asks about each value that only the database can read, for a write that is not going to.
    pub async fn foresee_unfit_values(
        &mut self,
        connection: &mut Connection,
    ) -> Result<(), WriteError> {
        let table = &self.scaffold.table;
        for change in self.changes.clone() {
            let is_unchecked = table.columns[change.0].ty.is_checked_by_database();
            if is_unchecked && !connection.accepts(table, &change).await {
                // PostgreSQL takes no more statements in a transaction that has had an error.
                self.note(change.0, Problem::Unfit);
                break;
            }
        }
        self.stop_at_problems()
    }

    /// The columns that the form has.
    pub fn check_form(&mut self) {
        let in_form =
            (0..self.scaffold.table.columns.len()).filter(|&at| self.field_for(at).is_some());
        self.check_columns(in_form.collect());
    }

    fn check_columns(&mut self, columns: Vec<usize>) {
        for at in columns {
            let column = &self.scaffold.columns[at];
            let checked = match self.changes.get(&at) {
                Some(value) => {
                    column.rules.check(value, &column.ty).and(column.ty.check_characters(value))
                }
                None if self.old.is_new => self.fill_in(at),
                None => Ok(()),
            };
            if let Err(problem) = checked {
                self.note(at, problem);
            }
        }
    }

    /// Deals with a column that a new record was given nothing for.
    fn fill_in(&mut self, at: usize) -> Result<(), Problem> {
        let own = FormField::new(self.scaffold, at);
        let field = self.field_for(at).map_or(own, |field| FormField::new(self.scaffold, field));
        if own.stored().default.is_some() || !own.stored().is_writable() {
            return Ok(());
        }
        if self.is_left_to_trigger(at, field.is_required(true)) {
            return Ok(());
        }
        if field.is_required(true) {
            return Err(field.column.rules.worded(Problem::Required));
        }
        if let Some(blank) =
            own.blank_value().filter(|blank| !blank.is_null() && own.stored().can_insert)
        {
            self.put(at, blank);
        }
        Ok(())
    }

    /// Whether a column with no value stays out of the `INSERT`. If no trigger fills it after all,
    /// the database refuses the row.
    fn is_left_to_trigger(&self, position: usize, is_required: bool) -> bool {
        let column = &self.scaffold.columns[position];
        let table = &self.scaffold.table;
        let is_filled = table.columns[position].is_filled_by_trigger;
        let is_asked_for = self.field_for(position).is_some() && !column.field.is_unlisted;
        // MySQL does not refuse an enum that is left out. It stores the first choice.
        let is_refused_if_unfilled = is_required && !matches!(column.ty.kind, TypeKind::Enum(_));
        match column.rules.required {
            Some(required) => !required && is_filled,
            None if is_asked_for => false,
            None => is_filled || (table.triggers.before_insert && is_refused_if_unfilled),
        }
    }

    pub fn check_expressions(&mut self) {
        let scaffold = self.scaffold;
        for validation in &scaffold.validations {
            if !self.writer.access.run(&validation.script, scaffold, |at| self.value(at)).is_true()
            {
                let problem = validation
                    .message
                    .clone()
                    .map_or(Problem::BreaksRule, |message| Problem::Raised { message });
                let field =
                    validation.column.filter(|at| scaffold.form(self.old.is_new).contains(at));
                self.problems.add(field, problem);
            }
        }
    }

    /// Looks at the whole table, as a unique index would, and not only at the user's scope.
    async fn check_uniqueness(&mut self, transaction: &mut Connection) -> Result<(), DbError> {
        let (scaffold, dialect) = (self.scaffold, self.writer.access.dialect());
        for (at, column) in scaffold.columns.iter().enumerate() {
            let Some(within) = &column.rules.unique_within else {
                continue;
            };
            let columns = [&[at], within.as_slice()].concat();
            let is_changed =
                self.old.is_new || columns.iter().any(|at| self.changes.contains_key(at));
            if !is_changed || self.value(at).is_null() {
                continue;
            }
            let values: Vec<Value> = columns.iter().map(|&at| self.value(at).clone()).collect();
            let mut rivals = dialect.matching(&scaffold.table, &columns, &values);
            if !self.old.is_new {
                let itself =
                    dialect.matching(&scaffold.table, &scaffold.key, &self.old.pick(&scaffold.key));
                rivals = rivals.add(sea_query::Expr::from(itself).not());
            }
            if transaction.exists_guarded(&scaffold.table, rivals).await? {
                self.note(at, column.rules.worded(self.taken(within)));
            }
        }
        Ok(())
    }

    /// A node of a tree cannot be moved beneath itself.
    async fn check_cycles(&mut self, transaction: &mut Connection) -> Result<(), DbError> {
        let (access, scaffold) = (self.writer.access, self.scaffold);
        for association in scaffold
            .associations
            .iter()
            .filter(|a| a.kind == AssociationKind::BelongsTo && !a.allows_cycles)
        {
            let moved = association
                .owner_columns
                .iter()
                .find(|at| !self.old.is_new && self.changes.contains_key(at));
            let is_tree = access.catalog[association.target].table.name == scaffold.table.name;
            if let Some(&at) = moved.filter(|_| is_tree)
                && is_own_ancestor(transaction, access, scaffold, association, &self.values())
                    .await?
            {
                self.note(at, Problem::Cycle);
            }
        }
        Ok(())
    }

    /// Names the other columns of a unique combination, where the user may know of them.
    pub fn taken(&self, others: &[usize]) -> Problem {
        let others =
            others.iter().map(|&at| &self.scaffold.columns[at]).filter(|column| !column.hidden);
        match others.map(|column| column.label.as_str()).collect::<Vec<_>>().join(", ") {
            others if others.is_empty() => Problem::Taken,
            others => Problem::TakenTogether { others },
        }
    }
}

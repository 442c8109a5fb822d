//! Loads the records that a user can choose for an association: in a form's field, in a filter, or
//! to add to a many-to-many list.

use std::borrow::Cow;

use sea_query::{Condition, ExprTrait};

use super::Query;
use super::fetch::SummaryRow;
use crate::access::{Access, ScopeParams};
use crate::common::ColumnId;
use crate::config::{FormUi, Matching};
use crate::db::{Connection, ConstraintKind, DbError};
use crate::scaffold::{
    Association, AssociationKind, Column, Scaffold, SearchPath, Sort, SqlFragment,
};
use crate::value::{Key, Value};

/// The most choices that a search returns. A field with more choices than this is shown as a search
/// picker rather than a select.
pub const MAX_MATCHES: usize = 50;

/// The most choices that are listed when the settings ask for a listing widget, such as a select.
const MAX_CHOICES_IN_LISTING_WIDGET: usize = 1000;

/// One record that can be chosen.
#[derive(Clone)]
pub struct RecordChoice {
    pub label: String,
    /// The heading that the choice is listed under.
    pub group: Option<String>,
    /// The values for the foreign key's columns. For a collection, it is one value: the record's
    /// key, encoded as in a URL.
    pub values: Vec<Value>,
}

/// The choices that a search found.
#[derive(Default)]
pub struct ChoiceMatches {
    pub choices: Vec<RecordChoice>,
    /// Whether more records match than the limit allowed.
    pub has_more: bool,
}

/// The options for [`Query::search_choices`].
#[derive(Default)]
pub struct ChoiceSearch<'a> {
    pub terms: &'a [&'a str],
    /// The sort that is applied first. Ties are sorted by label.
    pub order: &'a [Sort],
    /// The column whose value becomes each choice's heading.
    pub group: Option<ColumnId>,
    pub limit: usize,
}

/// The choices that a form offers for one association.
pub struct AssociationChoices {
    pub listed: Vec<RecordChoice>,
    /// Whether there are too many choices to list, so that the user has to search.
    pub needs_search: bool,
}

/// Finds the choices for one association column of one record.
#[derive(Clone, Copy)]
pub struct ChoiceQuery<'a> {
    pub access: &'a Access,
    pub owner: &'a Scaffold,
    pub column: &'a Column,
    /// The record's values, for the parameters in the condition on the choices.
    pub params: &'a ScopeParams,
    pub purpose: ChoicePurpose<'a>,
}

/// What the choices are for, which decides which records are offered.
#[derive(Clone, Copy)]
pub enum ChoicePurpose<'a> {
    /// A form offers the records that the field may be set to.
    Form,
    /// A filter offers every record that meets its `options_where` condition, which is given here,
    /// including those that are already linked to another owner.
    Filter(Option<&'a SqlFragment>),
}

impl<'a> ChoiceQuery<'a> {
    /// Loads all the choices if there are few enough to list. Otherwise it loads those that match
    /// `terms`, or none if there are no terms.
    pub async fn load(
        self,
        connection: &mut Connection,
        terms: &[&str],
    ) -> Result<AssociationChoices, DbError> {
        // A limit of 0 means that the widget always searches.
        let limit = match &self.column.field.ui.form_ui {
            Some(FormUi::Picker | FormUi::Tags) => 0,
            Some(FormUi::Select) if self.column.belongs_to().is_none() => MAX_MATCHES,
            Some(FormUi::Subform) | None => MAX_MATCHES,
            Some(_) => MAX_CHOICES_IN_LISTING_WIDGET,
        };
        let mut count = 0;
        for association in self.associations() {
            let offered =
                self.offered_records(association, &self.access.catalog[association.target]);
            count += offered.limit_offset(limit as u64 + 1, 0).count(connection).await?;
        }
        let needs_search = limit == 0 || count > limit as u64;
        let listed = if !needs_search {
            self.find_matches(connection, &[], limit).await?.choices
        } else if terms.is_empty() {
            Vec::new()
        } else {
            self.search(connection, terms).await?.choices
        };
        Ok(AssociationChoices { listed, needs_search })
    }

    /// Loads up to [`MAX_MATCHES`] choices whose labels match `terms`.
    pub async fn search(
        self,
        connection: &mut Connection,
        terms: &[&str],
    ) -> Result<ChoiceMatches, DbError> {
        self.find_matches(connection, terms, MAX_MATCHES).await
    }

    /// Loads the label of the record that the foreign key in `values` points at, even if it is not
    /// one of the choices. Returns `None` if the user can see no such record.
    pub async fn load_label(
        self,
        connection: &mut Connection,
        values: &[Value],
    ) -> Result<Option<String>, DbError> {
        let Some(association) = self.association_for(values) else {
            return Ok(None);
        };
        let target = self.target_with_field_label(association);
        let query =
            Query::new(self.access, &target).associated_with(self.owner, association, values);
        match query.summaries(connection, Vec::new(), &[]).await {
            Ok(mut found) => Ok(found
                .pop()
                .map(|row| self.access.label_with_type(association, row.summary.label))),
            // A value of the wrong type points at no record.
            Err(error) if error.violates(&ConstraintKind::Type) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Returns whether the foreign key in `values` points at one of the choices.
    pub async fn is_offered(
        self,
        connection: &mut Connection,
        values: &[Value],
    ) -> Result<bool, DbError> {
        let Some(association) = self.association_for(values) else {
            return Ok(false);
        };
        let offered = self.offered_records(association, &self.access.catalog[association.target]);
        Ok(offered.associated_with(self.owner, association, values).count(connection).await? > 0)
    }

    /// Builds the query for the records of `target` that can be chosen.
    ///
    /// Unless the field has a condition, a has-one or has-many offers only records with no owner.
    pub fn offered_records(self, association: &Association, target: &'a Scaffold) -> Query<'a> {
        if let ChoicePurpose::Filter(condition) = self.purpose {
            return Query::new(self.access, target).where_sql(condition, self.params);
        }
        let condition = &self.column.field.choice_source.condition;
        let query = Query::new(self.access, target).where_sql(condition, self.params);
        let target_holds_foreign_key =
            matches!(association.kind, AssociationKind::HasOne(_) | AssociationKind::HasMany(_));
        if target_holds_foreign_key && condition.is_none() {
            let has_no_owner = query
                .columns(&association.target_columns)
                .map(|column| column.is_null())
                .fold(Condition::any(), Condition::add);
            return query.narrow(has_no_owner);
        }
        let allowed_values =
            Vec::from_iter(self.column.rules.one_of.iter().map(|value| vec![value.clone()]));
        if allowed_values.is_empty() {
            return query;
        }
        query.where_in(
            &association.target_columns,
            self.owner,
            &association.owner_columns,
            &allowed_values,
        )
    }

    /// Loads up to `limit` matching choices from each of the column's associations.
    async fn find_matches(
        self,
        connection: &mut Connection,
        terms: &[&str],
        limit: usize,
    ) -> Result<ChoiceMatches, DbError> {
        let source = &self.column.field.choice_source;
        let mut matches = ChoiceMatches::default();
        for association in self.associations() {
            let target = self.target_with_field_label(association);
            let group = source.group_column.filter(|&id| target.columns[id].is_visible());
            let order = Sort::ascending(group).chain(source.order.iter().copied());
            let order = Vec::from_iter(
                order.filter(|sort| target.is_sortable(&target.columns[sort.column])),
            );
            let columns = if self.column.belongs_to().is_some() {
                &association.target_columns
            } else {
                &target.key
            };
            let search = ChoiceSearch { terms, order: &order, group, limit };
            let found = self
                .offered_records(association, &target)
                .search_choices(connection, columns, search)
                .await?;
            matches.has_more |= found.has_more;
            matches.choices.extend(found.choices.into_iter().map(|choice| RecordChoice {
                label: self.access.label_with_type(association, choice.label),
                values: self.to_field_values(association, choice.values),
                ..choice
            }));
        }
        Ok(matches)
    }

    /// Returns the target scaffold, with its label replaced by the field's label template if there
    /// is one and the user may see every column that it reads.
    fn target_with_field_label(self, association: &Association) -> Cow<'a, Scaffold> {
        let mut target = Cow::Borrowed(&self.access.catalog[association.target]);
        if let Some(label) = &self.column.field.choice_source.label
            && label.columns.iter().all(|&id| target.columns[id].is_visible())
        {
            let target = target.to_mut();
            target.label_columns = label.columns.clone();
            target.label_template = Some(label.clone());
        }
        target
    }

    /// Converts the values that identify a target record to [`RecordChoice::values`].
    fn to_field_values(self, association: &Association, values: Vec<Value>) -> Vec<Value> {
        if self.column.belongs_to().is_none() {
            return vec![self.access.catalog[association.target].encode_key(&Key(values)).into()];
        }
        // A polymorphic foreign key's id column is often text, even where the keys that it points
        // at are integers.
        let to_stored_type = |(value, &id): (Value, &ColumnId)| match value {
            Value::Integer(_) if self.owner.columns[id].ty.kind.is_text() => {
                value.text().as_ref().into()
            }
            _ => value,
        };
        let type_value = association.owner_type.iter().map(|assignment| assignment.value.clone());
        type_value
            .chain(values.into_iter().zip(&association.owner_columns).map(to_stored_type))
            .collect()
    }

    /// Returns the association that applies to the record with these `values`. A polymorphic
    /// foreign key has an association for each type, and its type column chooses among them.
    fn association_for(self, values: &[Value]) -> Option<&'a Association> {
        self.associations().find(|association| association.applies_to(values))
    }

    /// Iterates over the column's associations that the user may follow.
    fn associations(self) -> impl Iterator<Item = &'a Association> {
        let collection = self.column.association().filter(|_| self.column.belongs_to().is_none());
        let all =
            self.column.belongs_to_ids().chain(collection).map(|id| &self.owner.associations[id]);
        all.filter(move |association| self.access.may_follow(association))
    }
}

impl Query<'_> {
    /// Searches the records' labels, and returns the matches as choices.
    ///
    /// Each choice holds the values of `columns`. Records with a NULL in any of them are left out.
    pub async fn search_choices(
        self,
        connection: &mut Connection,
        columns: &[ColumnId],
        search: ChoiceSearch<'_>,
    ) -> Result<ChoiceMatches, DbError> {
        let target = self.scaffold;
        let label_and_key = target.label_columns.iter().chain(&target.key).copied();
        let by_label =
            Sort::ascending(label_and_key.filter(|&id| target.columns[id].ty.is_sortable));
        let order = Vec::from_iter(search.order.iter().copied().chain(by_label));
        // A record with no label is shown by its key, so the key is what users will type.
        let searched_columns =
            if target.label_columns.is_empty() { &target.key } else { &target.label_columns };
        let paths: Vec<_> = searched_columns
            .iter()
            .map(|&column| SearchPath { through: Vec::new(), column })
            .collect();
        let query = self
            .search(&paths, search.terms, Matching::Contains)
            .limit_offset(search.limit as u64 + 1, 0);
        let extra = query.select_exprs(&[columns, search.group.as_slice()].concat());
        let mut rows = query.summaries(connection, extra, &order).await?;

        let has_more = rows.len() > search.limit;
        rows.truncate(search.limit);
        rows.retain(|row| !row.extra_values[..columns.len()].iter().any(Value::is_null));
        let choices = rows.iter().map(|row| {
            let (values, group) = row.extra_values.split_at(columns.len());
            let group = group.first().filter(|group| !group.is_null());
            RecordChoice {
                label: distinct_label(row, &rows),
                group: group.map(|group| group.text().into()),
                values: values.to_vec(),
            }
        });
        Ok(ChoiceMatches { choices: choices.collect(), has_more })
    }
}

/// Returns a row's label, followed by its key if another of `rows` has the same label.
fn distinct_label(row: &SummaryRow, rows: &[SummaryRow]) -> String {
    let summary = &row.summary;
    match rows.iter().filter(|other| other.summary.label == summary.label).count() {
        1 => summary.label.clone(),
        _ => format!("{} ({})", summary.label, summary.key.text()),
    }
}

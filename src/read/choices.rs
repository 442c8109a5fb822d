//! The records that an association's field offers, or that can be added to a many-to-many list.

use std::borrow::Cow;

use sea_query::{Condition, ExprTrait};

use super::{Query, RecordSummary};
use crate::access::{Access, ScopeParams};
use crate::config::{FormUi, Matching};
use crate::db::{Connection, ConstraintKind, DbError};
use crate::scaffold::{
    Association, AssociationKind, Column, Scaffold, SearchPath, Sort, SqlFragment,
};
use crate::value::{Key, Value};

/// Past this many, a select gives way to a picker. It is also the most that a search returns.
pub const MAX_MATCHES: usize = 50;

/// The same, where the settings ask for a select.
const MAX_LISTED: usize = 1000;

#[derive(Clone)]
pub struct RecordChoice {
    pub label: String,
    pub group: Option<String>,
    /// What the foreign key's columns take. For a collection, the record's key as in a URL.
    pub values: Vec<Value>,
}

#[derive(Default)]
pub struct ChoiceMatches {
    pub choices: Vec<RecordChoice>,
    pub has_more: bool,
}

/// Which of a query's records to give as choices, and how.
#[derive(Default)]
pub struct ChoiceSearch<'a> {
    pub terms: &'a [&'a str],
    /// Before the order of their labels.
    pub order: &'a [Sort],
    pub group: Option<usize>,
    pub limit: usize,
}

/// The choices that a form offers for one association.
pub struct AssociationChoices {
    pub listed: Vec<RecordChoice>,
    /// There are too many to list, so the user has to search.
    pub needs_search: bool,
}

/// One association of one record.
#[derive(Clone, Copy)]
pub struct ChoiceQuery<'a> {
    pub access: &'a Access,
    pub owner: &'a Scaffold,
    pub column: &'a Column,
    /// What its condition reads of the record.
    pub params: &'a ScopeParams,
    pub purpose: ChoicePurpose<'a>,
}

#[derive(Clone, Copy)]
pub enum ChoicePurpose<'a> {
    Form,
    /// A filter offers every record that meets its own condition, and not only those free to be linked.
    Filter(Option<&'a SqlFragment>),
}

impl<'a> ChoiceQuery<'a> {
    /// All the choices if they are few, and otherwise those that match `terms`.
    pub async fn load(
        self,
        connection: &mut Connection,
        terms: &[&str],
    ) -> Result<AssociationChoices, DbError> {
        let limit = match &self.column.field.ui.form_ui {
            Some(FormUi::Picker | FormUi::Tags) => 0,
            Some(FormUi::Select) if self.column.parent().is_none() => MAX_MATCHES,
            Some(FormUi::Subform) | None => MAX_MATCHES,
            Some(_) => MAX_LISTED,
        };
        let mut count = 0;
        for association in self.associations() {
            let offered = self.offered(association, &self.access.catalog[association.target]);
            count += offered.window(limit as u64 + 1, 0).count(connection).await?;
        }
        let needs_search = limit == 0 || count > limit as u64;
        let listed = match (needs_search, terms) {
            (false, _) => self.find(connection, &[], limit).await?.choices,
            (true, []) => Vec::new(),
            (true, _) => self.search(connection, terms).await?.choices,
        };
        Ok(AssociationChoices { listed, needs_search })
    }

    pub async fn search(
        self,
        connection: &mut Connection,
        terms: &[&str],
    ) -> Result<ChoiceMatches, DbError> {
        self.find(connection, terms, MAX_MATCHES).await
    }

    /// The label of what a foreign key points at in a record with these values, on offer or not.
    pub async fn label_of(
        self,
        connection: &mut Connection,
        values: &[Value],
    ) -> Result<Option<String>, DbError> {
        let Some(association) = self.association_for(values) else {
            return Ok(None);
        };
        let target = self.labelled(association);
        let query = Query::new(self.access, &target).under(self.owner, association, values);
        match query.summaries(connection, Vec::new(), &[]).await {
            Ok(mut found) => {
                Ok(found.pop().map(|(row, _)| self.access.typed_label(association, row.label)))
            }
            Err(error) if error.broke(&ConstraintKind::Type) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Whether what a foreign key points at, in a record with these values, is on offer.
    pub async fn offers(
        self,
        connection: &mut Connection,
        values: &[Value],
    ) -> Result<bool, DbError> {
        let Some(association) = self.association_for(values) else {
            return Ok(false);
        };
        let offered = self.offered(association, &self.access.catalog[association.target]);
        Ok(offered.under(self.owner, association, values).count(connection).await? > 0)
    }

    /// Without a condition, a has-one or has-many offers the records that belong to nobody.
    pub fn offered(self, association: &Association, target: &'a Scaffold) -> Query<'a> {
        if let ChoicePurpose::Filter(condition) = self.purpose {
            return Query::new(self.access, target).meeting(condition, self.params);
        }
        let condition = &self.column.field.offer.condition;
        let all = Query::new(self.access, target).meeting(condition, self.params);
        let only = Vec::from_iter(self.column.rules.one_of.iter().map(|value| vec![value.clone()]));
        match association.kind {
            AssociationKind::HasOne(_) | AssociationKind::HasMany(_) if condition.is_none() => {
                let unattached =
                    all.columns(&association.target_columns).map(|column| column.is_null());
                let unattached = unattached.fold(Condition::any(), Condition::add);
                all.narrow(unattached)
            }
            _ if only.is_empty() => all,
            _ => all.among(
                &association.target_columns,
                self.owner,
                &association.owner_columns,
                &only,
            ),
        }
    }

    async fn find(
        self,
        connection: &mut Connection,
        terms: &[&str],
        limit: usize,
    ) -> Result<ChoiceMatches, DbError> {
        let (offer, mut all) = (&self.column.field.offer, ChoiceMatches::default());
        for association in self.associations() {
            let target = self.labelled(association);
            let group = offer.group.filter(|&at| target.columns[at].is_visible());
            let order = Sort::ascending(group).chain(offer.order.iter().copied());
            let order = Vec::from_iter(
                order.filter(|sort| target.is_sortable(&target.columns[sort.column])),
            );
            let columns = if self.column.parent().is_some() {
                &association.target_columns
            } else {
                &target.key
            };
            let wanted = ChoiceSearch { terms, order: &order, group, limit };
            let found =
                self.offered(association, &target).matches(connection, columns, wanted).await?;
            all.has_more |= found.has_more;
            all.choices.extend(found.choices.into_iter().map(|choice| RecordChoice {
                label: self.access.typed_label(association, choice.label),
                values: self.as_posted(association, choice.values),
                ..choice
            }));
        }
        Ok(all)
    }

    /// The target, going by the field's own label where the user may see all that it reads.
    fn labelled(self, association: &Association) -> Cow<'a, Scaffold> {
        let mut target = Cow::Borrowed(&self.access.catalog[association.target]);
        let label = self.column.field.offer.label.as_ref();
        if let Some(label) =
            label.filter(|label| label.columns.iter().all(|&at| target.columns[at].is_visible()))
        {
            let target = target.to_mut();
            (target.label_columns, target.label_template) =
                (label.columns.clone(), Some(label.clone()));
        }
        target
    }

    fn as_posted(self, association: &Association, values: Vec<Value>) -> Vec<Value> {
        if self.column.parent().is_none() {
            return vec![self.access.catalog[association.target].encode_key(&Key(values)).into()];
        }
        // A polymorphic id is often text, whatever the keys that it points at.
        let stored = |(value, &at): (Value, &usize)| match value {
            Value::Integer(_) if self.owner.columns[at].ty.kind.is_text() => {
                value.text().as_ref().into()
            }
            _ => value,
        };
        let type_value = association.owner_type.iter().map(|(_, value)| value.clone());
        type_value.chain(values.into_iter().zip(&association.owner_columns).map(stored)).collect()
    }

    /// A polymorphic foreign key has one for each type.
    fn association_for(self, values: &[Value]) -> Option<&'a Association> {
        self.associations().find(|association| association.applies_to(values))
    }

    fn associations(self) -> impl Iterator<Item = &'a Association> {
        let collection = self.column.association().filter(|_| self.column.parent().is_none());
        let all = self.column.parents().chain(collection).map(|at| &self.owner.associations[at]);
        all.filter(move |association| self.access.may_follow(association))
    }
}

impl Query<'_> {
    /// Searches the records' labels. Each match has the values of `columns`.
    pub async fn matches(
        self,
        connection: &mut Connection,
        columns: &[usize],
        wanted: ChoiceSearch<'_>,
    ) -> Result<ChoiceMatches, DbError> {
        let target = self.scaffold;
        let by_label = target.label_columns.iter().chain(&target.key).copied();
        let by_label = by_label.filter(|&at| target.columns[at].ty.ordered);
        let order = Vec::from_iter(wanted.order.iter().copied().chain(Sort::ascending(by_label)));
        // A record with no label goes by its key, so then the key's text is what people can search.
        let searched =
            if target.label_columns.is_empty() { &target.key } else { &target.label_columns };
        let searched: Vec<_> =
            searched.iter().map(|&column| SearchPath { through: Vec::new(), column }).collect();
        let query = self
            .search(&searched, wanted.terms, Matching::Contains)
            .window(wanted.limit as u64 + 1, 0);
        let read = query.read(&[columns, wanted.group.as_slice()].concat());
        let mut found = query.summaries(connection, read, &order).await?;

        let has_more = found.len() > wanted.limit;
        found.truncate(wanted.limit);
        found.retain(|(_, values)| !values[..columns.len()].iter().any(Value::is_null));
        let choices = found.iter().map(|(summary, values)| RecordChoice {
            label: distinct_label(summary, &found),
            group: values
                .get(columns.len())
                .filter(|group| !group.is_null())
                .map(|group| group.text().into()),
            values: values[..columns.len()].to_vec(),
        });
        Ok(ChoiceMatches { choices: choices.collect(), has_more })
    }
}

fn distinct_label(summary: &RecordSummary, all: &[(RecordSummary, Vec<Value>)]) -> String {
    match all.iter().filter(|(other, _)| other.label == summary.label).count() {
        1 => summary.label.clone(),
        _ => format!("{} ({})", summary.label, summary.key.text()),
    }
}

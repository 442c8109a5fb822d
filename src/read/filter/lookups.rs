//! The choices that filters offer, and the names of the records that they have picked.

use std::collections::HashMap;

use super::{ActiveFilter, BoundFilter, ColumnPath, FilterOperator, OperandInput, TypeFamily};
use crate::access::{Access, ScopeParams};
use crate::config::{Choice, FilterType};
use crate::db::{Connection, ConstraintKind, DbError};
use crate::read::{
    ChoicePurpose, ChoiceQuery, ListParams, Query, RecordData, queried_options, terms,
};
use crate::scaffold::{Scaffold, SqlFragment};
use crate::value::QueryPairs;

/// The most different values that a select lists.
const MAX_VALUES: u64 = 1000;

#[derive(Default)]
pub struct FilterChoices {
    pub choices: Vec<Choice>,
    pub has_more: bool,
    /// These are not all the records, so the user has to search.
    pub needs_search: bool,
}

/// What one scaffold's filters need from the database to be drawn.
pub struct FilterLookups<'a> {
    access: &'a Access,
    scaffold: &'a Scaffold,
    /// With no script, a picker's search comes as `find[name]`.
    query: &'a QueryPairs,
    /// By a declared filter's name, or a builder's path.
    pub offers: HashMap<String, FilterChoices>,
    /// By the path, and the text that picks the record.
    labels: HashMap<(String, String), Option<String>>,
}

impl<'a> FilterLookups<'a> {
    pub fn new(access: &'a Access, scaffold: &'a Scaffold, query: &'a QueryPairs) -> Self {
        Self { access, scaffold, query, offers: HashMap::new(), labels: HashMap::new() }
    }

    /// For the declared filters and the chips of a list.
    pub async fn for_list(
        &mut self,
        connection: &mut Connection,
        params: &ListParams,
    ) -> Result<(), DbError> {
        let declared = params.chosen.iter().filter_map(|chosen| chosen.tree.as_ref());
        for filter in
            Vec::from_iter(params.filters.iter().chain(declared).flat_map(|tree| tree.filters()))
        {
            self.add_labels(connection, &filter.path, &filter.operator, &filter.texts).await?;
        }
        let has_list = |control: &BoundFilter| {
            matches!(control.kind, FilterType::Select | FilterType::Radio | FilterType::Checkboxes)
        };
        for control in Vec::from_iter(
            BoundFilter::shown(self.access, self.scaffold, &params.chosen).filter(has_list),
        ) {
            let offers = self
                .of_control(
                    connection,
                    &control,
                    &self.binds(params),
                    &self.terms(&control.filter.name),
                )
                .await?;
            self.offers.insert(control.filter.name.clone(), offers);
        }
        Ok(())
    }

    /// For one of the builder's rows.
    pub async fn for_rule(
        &mut self,
        connection: &mut Connection,
        (path, operator, parts): (&ColumnPath, &FilterOperator, &[String]),
    ) -> Result<(), DbError> {
        if picks_records(path, operator) && !self.offers.contains_key(&path.name) {
            let offers = self
                .records(connection, path, (None, &ScopeParams::new()), &self.terms(&path.name))
                .await?;
            self.offers.insert(path.name.clone(), offers);
        }
        self.add_labels(connection, path, operator, parts).await
    }

    pub fn label(&self, path: &ColumnPath, text: &str) -> Option<&str> {
        self.labels.get(&(path.name.clone(), text.into()))?.as_deref()
    }

    /// The values of `:filter.name` for options, with those of the filters that the list's place fixes.
    pub fn binds(&self, params: &ListParams) -> ScopeParams {
        let fixed = BoundFilter::all(self.access, self.scaffold).filter_map(|control| {
            Some((format!("filter.{}", control.filter.name), control.fixed_value(self.scaffold)?))
        });
        fixed.chain(ActiveFilter::binds(&params.chosen)).collect()
    }

    pub async fn of_control(
        &self,
        connection: &mut Connection,
        control: &BoundFilter<'_>,
        binds: &ScopeParams,
        terms: &[&str],
    ) -> Result<FilterChoices, DbError> {
        let (access, filter) = (self.access, control.filter);
        let choices = match (&filter.options, &filter.options_sql, &control.test) {
            (Some(options), ..) => options.clone(),
            (_, Some(sql), _) => queried_options(connection, access, sql, binds).await?,
            (.., Some((path, operator))) if picks_records(path, operator) => {
                return self
                    .records(connection, path, (filter.options_where.as_ref(), binds), terms)
                    .await;
            }
            (.., Some((path, operator)))
                if matches!(
                    operator.input,
                    OperandInput::Value | OperandInput::Values | OperandInput::Text
                ) =>
            {
                self.values(connection, path).await?
            }
            _ => Vec::new(),
        };
        Ok(FilterChoices { choices, ..FilterChoices::default() })
    }

    pub async fn records(
        &self,
        connection: &mut Connection,
        path: &ColumnPath,
        (condition, params): (Option<&SqlFragment>, &ScopeParams),
        terms: &[&str],
    ) -> Result<FilterChoices, DbError> {
        let (owner, column) = path.end(self.access, self.scaffold);
        let chooser = ChoiceQuery {
            access: self.access,
            owner,
            column,
            params,
            purpose: ChoicePurpose::Filter(condition),
        };
        let found = chooser.search(connection, terms).await?;
        let choices = found
            .choices
            .into_iter()
            .map(|choice| Choice::new(owner.spell(column, &choice.values), choice.label));
        Ok(FilterChoices {
            choices: choices.collect(),
            has_more: found.has_more,
            needs_search: found.has_more || !terms.is_empty(),
        })
    }

    fn terms(&self, name: &str) -> Vec<&'a str> {
        let text = ListParams::checked_search(
            self.query.get(&format!("find[{name}]")),
            &self.access.site.settings().limits,
        );
        terms(text.unwrap_or_default())
    }

    /// The column's own options, or else the values that the user can see in it.
    async fn values(
        &self,
        connection: &mut Connection,
        path: &ColumnPath,
    ) -> Result<Vec<Choice>, DbError> {
        let (owner, column) = path.end(self.access, self.scaffold);
        match column.options() {
            Some(options) => return Ok(options),
            None if !owner.is_sortable(column)
                || matches!(path.family, TypeFamily::Boolean | TypeFamily::Record) =>
            {
                return Ok(Vec::new());
            }
            None => {}
        }
        let values = Query::new(self.access, owner)
            .window(MAX_VALUES, 0)
            .different_values(connection, path.path.column)
            .await?;
        let texts =
            values.iter().map(|value| column.ty.form_text(value)).filter(|text| !text.is_empty());
        Ok(Choice::plain(&Vec::from_iter(texts)))
    }

    async fn add_labels(
        &mut self,
        connection: &mut Connection,
        path: &ColumnPath,
        operator: &FilterOperator,
        texts: &[String],
    ) -> Result<(), DbError> {
        for text in texts.iter().filter(|text| picks_records(path, operator) && !text.is_empty()) {
            let label = match self.label_of(connection, path, text).await {
                Err(error) if error.broke(&ConstraintKind::Type) => None,
                label => label?,
            };
            self.labels.insert((path.name.clone(), text.clone()), label);
        }
        Ok(())
    }

    async fn label_of(
        &self,
        connection: &mut Connection,
        path: &ColumnPath,
        text: &str,
    ) -> Result<Option<String>, DbError> {
        let (access, (owner, column)) = (self.access, path.end(self.access, self.scaffold));
        if let Some(target) =
            path.target(access, self.scaffold).filter(|_| path.family == TypeFamily::Records)
        {
            let Some(key) = target.decode_key(text) else {
                return Ok(None);
            };
            let mut found = Query::new(access, target)
                .with_key(&key)
                .summaries(connection, Vec::new(), &[])
                .await?;
            return Ok(found.pop().map(|(summary, _)| summary.label));
        }
        let mut values = RecordData::blank(owner).values;
        for (&at, value) in
            column.stored.iter().zip(owner.identify(column, text).unwrap_or_default())
        {
            values[at] = value;
        }
        let chooser = ChoiceQuery {
            access,
            owner,
            column,
            params: &ScopeParams::new(),
            purpose: ChoicePurpose::Filter(None),
        };
        chooser.label_of(connection, &values).await
    }
}

fn picks_records(path: &ColumnPath, operator: &FilterOperator) -> bool {
    matches!(path.family, TypeFamily::Record | TypeFamily::Records)
        && matches!(operator.input, OperandInput::Value | OperandInput::Values)
}

//! Loads what is needed to draw a list's filters: their choices, and the labels of the records that
//! they have selected.

use std::collections::HashMap;

use super::{
    ActiveFilter, BoundFilter, ColumnPath, ColumnTest, FilterOperator, FilterRow, OperandInput,
    TypeFamily,
};
use crate::access::{Access, ScopeParams};
use crate::config::{Choice, FilterType};
use crate::db::{Connection, ConstraintKind, DbError};
use crate::read::{
    ChoicePurpose, ChoiceQuery, ListParams, Query, RecordData, run_options_query,
    split_search_terms,
};
use crate::scaffold::{Scaffold, SqlFragment};
use crate::value::QueryPairs;

/// The most distinct values that a select lists.
const MAX_DISTINCT_VALUES: u64 = 1000;

/// The choices that one filter offers.
#[derive(Default)]
pub struct FilterChoices {
    pub choices: Vec<Choice>,
    /// Whether more records match than are listed.
    pub has_more: bool,
    /// Whether the choices are only some of the records, so that the filter needs a search box.
    pub needs_search: bool,
}

/// Loads and holds the choices and labels for one scaffold's filters, so that they can be drawn
/// without the database.
pub struct FilterLookups<'a> {
    access: &'a Access,
    scaffold: &'a Scaffold,
    /// The request's query string. Without JavaScript, a picker's search text arrives as
    /// `find[name]`.
    query: &'a QueryPairs,
    /// The choices, keyed by a declared filter's name or by a builder row's column path.
    pub choices: HashMap<String, FilterChoices>,
    /// The label of each selected record, or `None` if the user can see no such record.
    labels: HashMap<SelectedRecord, Option<String>>,
}

/// Identifies a record that a filter has selected.
#[derive(PartialEq, Eq, Hash)]
struct SelectedRecord {
    path: String,
    /// The filter's operand.
    text: String,
}

impl<'a> FilterLookups<'a> {
    pub fn new(access: &'a Access, scaffold: &'a Scaffold, query: &'a QueryPairs) -> Self {
        Self { access, scaffold, query, choices: HashMap::new(), labels: HashMap::new() }
    }

    /// Loads the choices of a list's declared filters, and the labels for the chips (removable
    /// tags) that show its active conditions.
    pub async fn load_for_list(
        &mut self,
        connection: &mut Connection,
        params: &ListParams,
    ) -> Result<(), DbError> {
        let declared = params.active_filters.iter().filter_map(|active| active.tree.as_ref());
        for filter in Vec::from_iter(
            params.conditions.iter().chain(declared).flat_map(|tree| tree.column_conditions()),
        ) {
            self.add_labels(connection, &filter.path, &filter.operator, &filter.operands).await?;
        }
        let widget_has_choices = |bound: &BoundFilter| {
            matches!(bound.kind, FilterType::Select | FilterType::Radio | FilterType::Checkboxes)
        };
        for bound in Vec::from_iter(
            BoundFilter::shown(self.access, self.scaffold, &params.active_filters)
                .filter(widget_has_choices),
        ) {
            let choices = self
                .declared_filter_choices(
                    connection,
                    &bound,
                    &self.sql_params(params),
                    &self.search_terms(&bound.filter.name),
                )
                .await?;
            self.choices.insert(bound.filter.name.clone(), choices);
        }
        Ok(())
    }

    /// Loads the choices and labels for one row of the filter builder.
    pub async fn load_for_row(
        &mut self,
        connection: &mut Connection,
        row: &FilterRow,
    ) -> Result<(), DbError> {
        let Some(ColumnTest { path, operator }) = &row.column_test else {
            return Ok(());
        };
        if operands_are_records(path, operator) && !self.choices.contains_key(&path.name) {
            let choices = self
                .record_choices(
                    connection,
                    path,
                    None,
                    &ScopeParams::new(),
                    &self.search_terms(&path.name),
                )
                .await?;
            self.choices.insert(path.name.clone(), choices);
        }
        self.add_labels(connection, path, operator, &row.inputs).await
    }

    /// Returns the loaded label of the record that the operand `text` selects.
    pub fn label(&self, path: &ColumnPath, text: &str) -> Option<&str> {
        self.labels.get(&SelectedRecord { path: path.name.clone(), text: text.into() })?.as_deref()
    }

    /// Returns the `:filter.name` parameters for options queries. They include the values that a
    /// parent or an embed has fixed.
    pub fn sql_params(&self, params: &ListParams) -> ScopeParams {
        let fixed = BoundFilter::all(self.access, self.scaffold).filter_map(|bound| {
            Some((format!("filter.{}", bound.filter.name), bound.fixed_value(self.scaffold)?))
        });
        fixed.chain(ActiveFilter::sql_params(&params.active_filters)).collect()
    }

    /// Loads a declared filter's choices: from its settings, its options query, the associated
    /// records that match `terms`, or the column's values.
    pub async fn declared_filter_choices(
        &self,
        connection: &mut Connection,
        bound: &BoundFilter<'_>,
        binds: &ScopeParams,
        terms: &[&str],
    ) -> Result<FilterChoices, DbError> {
        let filter = bound.filter;
        let choices = if let Some(options) = &filter.options {
            options.clone()
        } else if let Some(sql) = &filter.options_sql {
            run_options_query(connection, self.access, sql, binds).await?
        } else if let Some(ColumnTest { path, operator }) = &bound.column_test {
            if operands_are_records(path, operator) {
                return self
                    .record_choices(connection, path, filter.options_where.as_ref(), binds, terms)
                    .await;
            }
            if let Some(choices) = operator.operand_choices(self.access, self.scaffold, path) {
                return Ok(FilterChoices { choices, ..FilterChoices::default() });
            }
            match operator.input {
                OperandInput::Value | OperandInput::Values | OperandInput::Text => {
                    self.value_choices(connection, path).await?
                }
                OperandInput::Flag
                | OperandInput::Day
                | OperandInput::Range
                | OperandInput::Amount
                | OperandInput::NamedPeriod
                | OperandInput::View => Vec::new(),
            }
        } else {
            Vec::new()
        };
        Ok(FilterChoices { choices, ..FilterChoices::default() })
    }

    /// Loads the associated records that match `terms` and meet `condition`, as choices.
    pub async fn record_choices(
        &self,
        connection: &mut Connection,
        path: &ColumnPath,
        condition: Option<&SqlFragment>,
        params: &ScopeParams,
        terms: &[&str],
    ) -> Result<FilterChoices, DbError> {
        let (owner, column) = path.last_column(self.access, self.scaffold);
        let choice_query = ChoiceQuery {
            access: self.access,
            owner,
            column,
            params,
            purpose: ChoicePurpose::Filter(condition),
        };
        let found = choice_query.search(connection, terms).await?;
        let choices = found
            .choices
            .into_iter()
            .map(|choice| Choice::new(owner.field_text(column, &choice.values), choice.label));
        Ok(FilterChoices {
            choices: choices.collect(),
            has_more: found.has_more,
            needs_search: found.has_more || !terms.is_empty(),
        })
    }

    /// Returns the terms typed into the named picker's search box. An invalid search counts as
    /// empty.
    fn search_terms(&self, name: &str) -> Vec<&'a str> {
        let text = ListParams::validate_search(
            self.query.get(&format!("find[{name}]")),
            &self.access.site.settings().limits,
        );
        split_search_terms(text.unwrap_or_default())
    }

    /// Returns the column's fixed options, or else the distinct values that the user can see in it.
    async fn value_choices(
        &self,
        connection: &mut Connection,
        path: &ColumnPath,
    ) -> Result<Vec<Choice>, DbError> {
        let (owner, column) = path.last_column(self.access, self.scaffold);
        if let Some(options) = column.fixed_choices() {
            return Ok(options);
        }
        if !owner.is_sortable(column)
            || matches!(path.family, TypeFamily::Boolean | TypeFamily::ForeignKey)
        {
            return Ok(Vec::new());
        }
        let values = Query::new(self.access, owner)
            .limit_offset(MAX_DISTINCT_VALUES, 0)
            .distinct_values(connection, path.route.column)
            .await?;
        let texts =
            values.iter().map(|value| column.ty.form_text(value)).filter(|text| !text.is_empty());
        Ok(Choice::from_names(&Vec::from_iter(texts)))
    }

    /// Loads and stores the label of each record that a condition's operands select.
    async fn add_labels(
        &mut self,
        connection: &mut Connection,
        path: &ColumnPath,
        operator: &FilterOperator,
        texts: &[String],
    ) -> Result<(), DbError> {
        for text in
            texts.iter().filter(|text| operands_are_records(path, operator) && !text.is_empty())
        {
            let label = match self.load_label(connection, path, text).await {
                Err(error) if error.violates(&ConstraintKind::Type) => None,
                label => label?,
            };
            self.labels
                .insert(SelectedRecord { path: path.name.clone(), text: text.clone() }, label);
        }
        Ok(())
    }

    /// Loads the label of the record that the operand `text` selects, if the user can see it.
    async fn load_label(
        &self,
        connection: &mut Connection,
        path: &ColumnPath,
        text: &str,
    ) -> Result<Option<String>, DbError> {
        let access = self.access;
        let (owner, column) = path.last_column(access, self.scaffold);
        if let Some(target) =
            path.target(access, self.scaffold).filter(|_| path.family == TypeFamily::Collection)
        {
            let Some(key) = target.decode_key(text) else {
                return Ok(None);
            };
            let mut found = Query::new(access, target)
                .with_key(&key)
                .summaries(connection, Vec::new(), &[])
                .await?;
            return Ok(found.pop().map(|row| row.summary.label));
        }
        // A foreign key's label is looked up through a stand-in record that holds only that key.
        let mut values = RecordData::blank(owner).values;
        for (&column_id, value) in column
            .source_columns
            .iter()
            .zip(owner.parse_foreign_key(column, text).unwrap_or_default())
        {
            values[column_id] = value;
        }
        let choice_query = ChoiceQuery {
            access,
            owner,
            column,
            params: &ScopeParams::new(),
            purpose: ChoicePurpose::Filter(None),
        };
        choice_query.load_label(connection, &values).await
    }
}

/// Returns whether a condition's operands are associated records, which the user picks from a list.
fn operands_are_records(path: &ColumnPath, operator: &FilterOperator) -> bool {
    path.family.is_association()
        && matches!(operator.input, OperandInput::Value | OperandInput::Values)
}

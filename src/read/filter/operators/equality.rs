//! The operators `eq`, `in` and `on`, which compare with values or with associated records.

use sea_query::{BinOper, Condition};

use super::kind::{Operands, OperatorKind, parse_value};
use super::value_comparison::{any_alternative_holds, parse_comparison};
use crate::common::ColumnId;
use crate::read::Query;
use crate::read::filter::predicate::Predicate;
use crate::read::filter::{ColumnPath, OperandInput, TypeFamily};
use crate::read::params::ParamError;
use crate::scaffold::{Column, ColumnSource};
use crate::value::{Problem, Value};

/// Tests that the column equals any one of the operands.
pub(super) struct Equals {
    pub input: OperandInput,
}

impl OperatorKind for Equals {
    fn input(&self) -> OperandInput {
        self.input
    }

    fn applies_to(&self, path: &ColumnPath, _column: &Column) -> bool {
        if self.input == OperandInput::Day {
            return path.is_date();
        }
        path.family.is_association() || path.ty.is_sortable
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        let predicate = if operands.path.family.is_association() {
            links_to_any(operands)
        } else {
            equals_any(operands)
        };
        predicate.map_err(|problem| operands.error(problem))
    }
}

fn equals_any(operands: &Operands) -> Result<Predicate, Problem> {
    let parse =
        |text: &String| parse_comparison(BinOper::Equal, text, &operands.path.ty, operands.zone());
    Ok(any_alternative_holds(operands.texts.iter().map(parse).collect::<Result<_, _>>()?))
}

/// Returns the predicate that an association links to one of the records that the operands pick.
fn links_to_any(operands: &Operands) -> Result<Predicate, Problem> {
    let records = operands.texts.iter().map(|text| parse_record_reference(operands, text));
    let records: Vec<_> = records.collect::<Result<_, _>>()?;
    Ok(Predicate::new(move |query, column_id| {
        let column = &query.scaffold.columns[column_id];
        let ColumnSource::Collection(association_id) = column.source else {
            return columns_in(query, &column.source_columns, &records);
        };
        query.any_associated(association_id, |target| {
            columns_in(target, &target.scaffold.key, &records)
        })
    }))
}

/// Parses the text that picks an associated record: into its key for a collection, and otherwise
/// into the foreign key's values.
fn parse_record_reference(operands: &Operands, text: &str) -> Result<Vec<Value>, Problem> {
    let Operands { parser, path, .. } = operands;
    if path.family == TypeFamily::Collection
        && let Some(target) = path.target(parser.access, parser.scaffold)
    {
        return target.decode_key(text).map(|key| key.0).ok_or(Problem::NoSuchRecord);
    }
    let (owner, column) = path.last_column(parser.access, parser.scaffold);
    if column.source_columns.len() == 1 {
        return Ok(vec![parse_value(text, &path.ty)?]);
    }
    owner.parse_foreign_key(column, text).ok_or(Problem::NoSuchRecord)
}

/// Builds the condition that `columns` equal one of `rows`.
fn columns_in(query: &Query, columns: &[ColumnId], rows: &[Vec<Value>]) -> Condition {
    query.condition_builder().where_in(columns, query.scaffold, columns, rows).into_condition()
}

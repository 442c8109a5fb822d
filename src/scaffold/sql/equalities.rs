//! Finds the column values that a SQL condition requires.
//!
//! A new record starts with these values, so that it falls inside the scope where it was created.

use super::fragment::{Bind, FragmentPiece, SqlFragment};
use super::parse::parse_literal;
use crate::common::ColumnId;
use crate::db::Table;
use crate::db::lexer::SqlToken;
use crate::value::{TypeKind, Value};

/// A column, and the value that a condition requires it to have.
pub struct RequiredValue {
    pub column_id: ColumnId,
    pub bind: Bind,
}

impl SqlFragment {
    /// Returns each column that must have a certain value for the condition to hold, with that
    /// value.
    ///
    /// For `kind = 'a' AND owner_id = :user.id AND total > 0`, these are `kind` and `owner_id`.
    pub fn required_values(&self, table: &Table) -> Vec<RequiredValue> {
        let clauses = required_clauses(&self.pieces);
        clauses.into_iter().filter_map(|clause| parse_equality(clause, table)).collect()
    }
}

/// Splits a condition at each `AND`, also inside brackets. A part that has an `OR` is left out,
/// since neither of its sides has to hold.
fn required_clauses(pieces: &[FragmentPiece]) -> Vec<&[FragmentPiece]> {
    let top_level = top_level_indexes(pieces);
    if top_level.iter().any(|&index| pieces[index].is("or") || pieces[index].is("xor")) {
        return Vec::new();
    }
    if let Some(&and_index) = top_level.iter().find(|&&index| pieces[index].is("and")) {
        let left = required_clauses(&pieces[..and_index]);
        let right = required_clauses(&pieces[and_index + 1..]);
        return [left, right].concat();
    }
    let is_all_in_brackets = top_level.len() == 2 && pieces[0].is("(");
    if is_all_in_brackets { required_clauses(&pieces[1..pieces.len() - 1]) } else { vec![pieces] }
}

/// Returns the indexes of the pieces that are not inside brackets or `CASE ... END`. The outermost
/// brackets themselves are included.
fn top_level_indexes(pieces: &[FragmentPiece]) -> Vec<usize> {
    let mut depth = 0;
    let mut indexes = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        if piece.is(")") || piece.is("end") {
            depth -= 1;
        }
        if depth == 0 {
            indexes.push(index);
        }
        if piece.is("(") || piece.is("case") {
            depth += 1;
        }
    }
    indexes
}

/// Recognises `column = value`, `value = column`, `column IS NULL`, `flag` and `NOT flag`.
fn parse_equality(clause: &[FragmentPiece], table: &Table) -> Option<RequiredValue> {
    if let Some(equals_index) = clause.iter().position(|piece| piece.is("=")) {
        let left = &clause[..equals_index];
        let right = &clause[equals_index + 1..];
        let column_and_value = |column, value| {
            Some(RequiredValue {
                column_id: parse_column(column, table)?,
                bind: parse_value(value)?,
            })
        };
        return column_and_value(left, right).or_else(|| column_and_value(right, left));
    }
    let boolean_column = |name, value: bool| {
        let column_id = parse_column(name, table)?;
        let is_boolean = table.columns[column_id].ty.kind == TypeKind::Boolean;
        is_boolean.then(|| RequiredValue { column_id, bind: Bind::Fixed(value.into()) })
    };
    match clause {
        [name @ .., is, null] if is.is("is") && null.is("null") => Some(RequiredValue {
            column_id: parse_column(name, table)?,
            bind: Bind::Fixed(Value::Null),
        }),
        [not, name @ ..] if not.is("not") => boolean_column(name, false),
        _ => boolean_column(clause, true),
    }
}

/// Recognises `column` and `table.column`.
fn parse_column(pieces: &[FragmentPiece], table: &Table) -> Option<ColumnId> {
    match to_tokens(pieces)?.as_slice() {
        [name] => table.find_column(name.name()?),
        [_table, dot, name] if dot.is(".") => table.find_column(name.name()?),
        _ => None,
    }
}

/// Recognises a single bind or a literal.
fn parse_value(pieces: &[FragmentPiece]) -> Option<Bind> {
    match pieces {
        [FragmentPiece::Bind(bind)] => Some(bind.clone()),
        _ => parse_literal(&to_tokens(pieces)?).map(Bind::Fixed),
    }
}

/// Returns the pieces' tokens, or `None` if one of the pieces is a bind.
fn to_tokens(pieces: &[FragmentPiece]) -> Option<Vec<SqlToken>> {
    let to_token = |piece: &FragmentPiece| match piece {
        FragmentPiece::Sql { token, .. } => Some(token.clone()),
        FragmentPiece::Bind(_) => None,
    };
    pieces.iter().map(to_token).collect()
}

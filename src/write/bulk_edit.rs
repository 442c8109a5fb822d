//! What a bulk edit does to one field of each record.

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive};
use jiff::tz::TimeZone;

use super::unit::UnitOfWork;
use super::{FormField, Posted, Submission, WriteError, Writer};
use crate::config::FormUi;
use crate::scaffold::{Column, FieldKind, Scaffold};
use crate::value::calendar::{self, bare_day};
use crate::value::{ColumnType, Key, Problem, Strictness, TypeKind, Value};

pub struct Adjustment {
    pub column: usize,
    change: Change,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Operation {
    Set,
    Clear,
    Add,
    Multiply,
    Shift,
}

enum Change {
    To(Posted),
    Add(BigDecimal),
    Multiply(BigDecimal),
    Shift(i32, calendar::CalendarUnit),
}

impl Operation {
    /// None for a field that makes no sense for many records at once.
    pub fn offered(scaffold: &Scaffold, at: usize) -> Vec<Self> {
        let (column, field) = (&scaffold.columns[at], FormField::new(scaffold, at));
        let is_plain =
            matches!(column.field.shape, FieldKind::One | FieldKind::Several | FieldKind::Html)
                && !column.ty.kind.is_binary();
        let is_frozen = column.field.is_fixed_later
            || column.secret
            || matches!(field.ui(), Some(FormUi::Hidden | FormUi::Subform));
        if !column.is_typable()
            || !is_plain
            || is_frozen
            || column.stored.iter().any(|part| scaffold.key.contains(part))
        {
            return Vec::new();
        }
        let is_value = column.is_stored() && column.options().is_none();
        let (is_number, is_date) =
            (is_value && column.ty.kind.is_number(), is_value && column.ty.kind.has_days());
        let all = [
            (Self::Set, true),
            (Self::Clear, !field.is_required(false)),
            (Self::Add, is_number),
            (Self::Multiply, is_number),
            (Self::Shift, is_date),
        ];
        all.into_iter().filter_map(|(operation, fits)| fits.then_some(operation)).collect()
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Adjustment {
    /// `posted` is the field, for `set`. `amount` is a number, or for `shift` such as `-3 days`.
    pub fn new(
        column: usize,
        operation: Operation,
        posted: Option<&Posted>,
        amount: &str,
    ) -> Result<Self, Problem> {
        let is_given = |posted: &&Posted| {
            posted.values.iter().chain(&posted.tags).any(|text| !text.is_empty())
        };
        let change = match operation {
            Operation::Set => Change::To(Posted {
                seen: None,
                ..posted.filter(is_given).ok_or(Problem::Required)?.clone()
            }),
            Operation::Clear => Change::To(Posted {
                values: vec![String::new()],
                clears: true,
                ..Posted::default()
            }),
            Operation::Add => Change::Add(number(amount)?),
            Operation::Multiply => Change::Multiply(number(amount)?),
            Operation::Shift => calendar::CalendarUnit::amount(amount)
                .map(|(count, unit)| Change::Shift(count, unit))
                .ok_or(Problem::NotInteger)?,
        };
        Ok(Self { column, change })
    }

    /// What the user would have typed for one record. A NULL has nothing to add to, and stays.
    fn posted(
        &self,
        column: &Column,
        old: &Value,
        zone: &TimeZone,
    ) -> Result<Option<Posted>, Problem> {
        let text = column.ty.form_text(old);
        let typed = match &self.change {
            Change::To(posted) => return Ok(Some(Posted { is_named: true, ..posted.clone() })),
            _ if old.is_null() => return Ok(None),
            Change::Add(amount) => (number(&text)? + amount).normalized().to_plain_string(),
            Change::Multiply(factor) => {
                rounded(number(&text)? * factor, &column.ty).normalized().to_plain_string()
            }
            Change::Shift(count, unit) => {
                // An instant keeps its time of day where the user is, across a change of the clocks.
                let local = column.ty.shown_in(&text, zone);
                let text = local.map_or(text, |(reading, _)| reading);
                let (day, time) =
                    text.split_at_checked("2024-01-31".len()).ok_or(Problem::NotDate)?;
                let day = unit
                    .shift(bare_day(day).ok_or(Problem::NotDate)?, *count)
                    .ok_or(Problem::NumberOutOfRange)?;
                column.ty.pinned(&format!("{day}{time}"), zone)?
            }
        };
        Ok(Some(Posted { values: vec![typed], is_named: true, ..Posted::default() }))
    }
}

impl Writer<'_> {
    /// Returns whether the record has changed.
    pub(super) async fn adjust(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        adjustments: &[Adjustment],
    ) -> Result<bool, WriteError> {
        let (draft, mut submission) =
            (self.draft(unit.connection(), Some(key)).await?, Submission::default());
        for adjustment in adjustments {
            let (at, column) = (adjustment.column, &self.scaffold.columns[adjustment.column]);
            let posted = adjustment.posted(
                column,
                &draft.old.values[column.stored[0]],
                &draft.writer.access.preferences.zone,
            );
            let posted = posted.map_err(|problem| WriteError::invalid(Some(at), problem))?;
            submission.0.extend(posted.map(|posted| (at, posted)));
        }
        Ok(self.sheet(unit, draft, submission).await?.save(unit, Vec::new()).await?.is_changed)
    }
}

fn number(text: &str) -> Result<BigDecimal, Problem> {
    let exact = ColumnType::of(TypeKind::Decimal { digits: None }, Strictness::Declared)
        .parse(text, &Value::Null)?;
    exact.text().parse().map_err(|_| Problem::NotNumber)
}

/// A product has more decimals than its column keeps, and the form says that it is rounded.
fn rounded(number: BigDecimal, ty: &ColumnType) -> BigDecimal {
    match ty.kind {
        TypeKind::Integer { .. } => number.with_scale_round(0, RoundingMode::HalfUp),
        TypeKind::Decimal { digits: Some((_, scale)) } => {
            number.with_scale_round(scale, RoundingMode::HalfUp)
        }
        TypeKind::Float { single: true } => {
            number.to_f32().and_then(|near| near.to_string().parse().ok()).unwrap_or(number)
        }
        _ if ty.is_dynamic() || matches!(ty.kind, TypeKind::Float { .. }) => number.with_prec(15),
        _ => number,
    }
}

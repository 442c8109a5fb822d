//! The changes that a bulk edit can make to a field, such as setting it or adding to it.
//!
//! Each change is turned into the text that a user would have typed into that record's form, so it
//! is validated and saved like any other edit.

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive};
use jiff::tz::TimeZone;

use super::unit::UnitOfWork;
use super::{FormField, PostedField, ScaffoldWriter, Submission, WriteError};
use crate::common::ColumnId;
use crate::config::FormUi;
use crate::scaffold::{Column, FieldKind, Scaffold};
use crate::value::calendar::{CalendarUnit, parse_date_only};
use crate::value::{ColumnType, DecimalDigits, Key, Problem, Strictness, TypeKind, Value};

/// A change to make to one field of every selected record.
pub struct Adjustment {
    pub column_id: ColumnId,
    change: BulkChange,
}

/// A kind of change that the user can choose for a field.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum AdjustmentKind {
    Set,
    Clear,
    Add,
    Multiply,
    /// Moves a date forwards or backwards.
    Shift,
}

/// An [`AdjustmentKind`] with its parsed operand.
enum BulkChange {
    /// Sets or clears the field.
    Replace(PostedField),
    Add(BigDecimal),
    Multiply(BigDecimal),
    Shift {
        count: i32,
        calendar_unit: CalendarUnit,
    },
}

impl AdjustmentKind {
    /// Returns the kinds of change that suit a column. It is empty if the column cannot be bulk
    /// edited.
    pub fn available_for(scaffold: &Scaffold, column_id: ColumnId) -> Vec<Self> {
        let column = &scaffold.columns[column_id];
        let field = FormField::new(scaffold, column_id);
        let has_simple_input = matches!(
            column.field.kind,
            FieldKind::Single | FieldKind::Multiple | FieldKind::RichText
        ) && !column.ty.kind.is_binary();
        let is_excluded = column.field.is_readonly_on_update
            || column.secret
            || matches!(field.ui(), Some(FormUi::Hidden | FormUi::Subform));
        let is_in_key = column.source_columns.iter().any(|part| scaffold.key.contains(part));
        if !column.accepts_input() || !has_simple_input || is_excluded || is_in_key {
            return Vec::new();
        }

        let mut kinds = vec![Self::Set];
        let is_new = false;
        if !field.is_required(is_new) {
            kinds.push(Self::Clear);
        }
        let takes_any_value = column.is_plain_table_column() && column.fixed_choices().is_none();
        if takes_any_value && column.ty.kind.is_number() {
            kinds.extend([Self::Add, Self::Multiply]);
        }
        if takes_any_value && column.ty.kind.has_date() {
            kinds.push(Self::Shift);
        }
        kinds
    }

    /// Returns the name that forms use for it, such as `multiply`.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Adjustment {
    /// Makes an adjustment of this `kind`, by parsing its operand.
    ///
    /// `Set` reads `posted`, the field's own input. `Add` and `Multiply` read `amount` as a number,
    /// and `Shift` reads it as a span such as `-3 days`.
    pub fn new(
        column_id: ColumnId,
        kind: AdjustmentKind,
        posted: Option<&PostedField>,
        amount: &str,
    ) -> Result<Self, Problem> {
        let has_text = |posted: &&PostedField| {
            posted.values.iter().chain(&posted.tags).any(|text| !text.is_empty())
        };
        let change = match kind {
            AdjustmentKind::Set => {
                let posted = posted.filter(has_text).ok_or(Problem::Required)?;
                // The form showed no one record's value, so there is no conflict to detect.
                BulkChange::Replace(PostedField { shown_state: None, ..posted.clone() })
            }
            AdjustmentKind::Clear => BulkChange::Replace(PostedField {
                values: vec![String::new()],
                clears: true,
                ..PostedField::default()
            }),
            AdjustmentKind::Add => BulkChange::Add(parse_decimal(amount)?),
            AdjustmentKind::Multiply => BulkChange::Multiply(parse_decimal(amount)?),
            AdjustmentKind::Shift => {
                let (count, calendar_unit) =
                    CalendarUnit::parse_amount(amount).ok_or(Problem::NotInteger)?;
                BulkChange::Shift { count, calendar_unit }
            }
        };
        Ok(Self { column_id, change })
    }

    /// Returns the input that would make this change to a record whose field holds `old`.
    /// Returns `None` for arithmetic on NULL, which leaves the field as it is.
    fn input_for(
        &self,
        column: &Column,
        old: &Value,
        zone: &TimeZone,
    ) -> Result<Option<PostedField>, Problem> {
        let old_text = column.ty.form_text(old);
        let new_text = match &self.change {
            BulkChange::Replace(posted) => {
                return Ok(Some(PostedField { is_targeted: true, ..posted.clone() }));
            }
            _ if old.is_null() => return Ok(None),
            BulkChange::Add(amount) => {
                (parse_decimal(&old_text)? + amount).normalized().to_plain_string()
            }
            BulkChange::Multiply(factor) => {
                let product = parse_decimal(&old_text)? * factor;
                round_to_column(product, &column.ty).normalized().to_plain_string()
            }
            BulkChange::Shift { count, calendar_unit } => {
                // An instant is shifted in the user's time zone, so that it keeps its local time of
                // day across a daylight saving change.
                let local_text = match column.ty.display_in_zone(&old_text, zone) {
                    Some(zoned) => zoned.local_time,
                    None => old_text,
                };
                let (day, time) =
                    local_text.split_at_checked("2024-01-31".len()).ok_or(Problem::NotDate)?;
                let day = parse_date_only(day).ok_or(Problem::NotDate)?;
                let day = calendar_unit.shift(day, *count).ok_or(Problem::NumberOutOfRange)?;
                column.ty.add_zone_offset(&format!("{day}{time}"), zone)?
            }
        };
        Ok(Some(PostedField {
            values: vec![new_text],
            is_targeted: true,
            ..PostedField::default()
        }))
    }
}

impl ScaffoldWriter<'_> {
    /// Applies the adjustments to one record and saves it. Returns whether that changed it.
    pub(super) async fn adjust_record(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        adjustments: &[Adjustment],
    ) -> Result<bool, WriteError> {
        let pending = self.start_write(unit.connection(), Some(key)).await?;
        let mut submission = Submission::default();
        for adjustment in adjustments {
            let column_id = adjustment.column_id;
            let column = &self.scaffold.columns[column_id];
            let old = &pending.old.values[column.source_columns[0]];
            let input = adjustment
                .input_for(column, old, &self.access.preferences.zone)
                .map_err(|problem| WriteError::invalid(Some(column_id), problem))?;
            if let Some(posted) = input {
                submission.0.insert(column_id, posted);
            }
        }
        let mut form = self.bind_form(unit, pending, submission).await?;
        Ok(form.save(unit, Vec::new()).await?.is_changed)
    }
}

fn parse_decimal(text: &str) -> Result<BigDecimal, Problem> {
    let decimal_type = ColumnType::new(TypeKind::Decimal { digits: None }, Strictness::Declared);
    let value = decimal_type.parse(text, &Value::Null)?;
    value.text().parse().map_err(|_| Problem::NotNumber)
}

/// Rounds a product to the precision that its column stores. The bulk edit form warns of this.
fn round_to_column(number: BigDecimal, ty: &ColumnType) -> BigDecimal {
    match ty.kind {
        TypeKind::Integer { .. } => number.with_scale_round(0, RoundingMode::HalfUp),
        TypeKind::Decimal { digits: Some(DecimalDigits { scale, .. }) } => {
            number.with_scale_round(scale, RoundingMode::HalfUp)
        }
        TypeKind::Float { single: true } => {
            number.to_f32().and_then(|float| float.to_string().parse().ok()).unwrap_or(number)
        }
        // A double holds 15 significant digits exactly.
        TypeKind::Float { single: false } => number.with_prec(15),
        _ if ty.is_dynamic() => number.with_prec(15),
        _ => number,
    }
}

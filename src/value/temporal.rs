//! Parses and formats dates and times. Only ISO 8601 is accepted, since `01/02/2024` is ambiguous.

use jiff::civil::{DateTime, Time};
use jiff::tz::Offset;

use super::number::is_digits;
use super::{ColumnType, Problem, Strictness, TypeKind, Value, ZoneKind, number};

/// The offset that PostgreSQL appends to an instant in a UTC session.
pub const UTC_SUFFIX: &str = "+00";

const DATE_LENGTH: usize = "2024-01-31".len();

/// A time of day or a duration, split into the parts that need checking.
struct TimeParts<'a> {
    hours: i32,
    has_seconds: bool,
    /// The digits after the seconds' decimal point. It may be empty.
    fraction: &'a str,
    /// The offset as written, such as `Z` or `+02:00`. It may be empty.
    offset: &'a str,
}

pub(super) fn parse_date(text: &str, ty: &ColumnType) -> Result<Value, Problem> {
    let is_valid = is_date(without_era(text, ty)) || is_infinite(text, ty);
    is_valid.then(|| Value::Text(text.into())).ok_or(Problem::NotDate)
}

/// Parses a time, and adds seconds if it has none. `max_fraction` limits the seconds' decimals. A
/// duration may be negative, or longer than a day.
pub(super) fn parse_time(
    text: &str,
    max_fraction: usize,
    is_duration: bool,
    ty: &ColumnType,
) -> Result<Value, Problem> {
    let unsigned = if is_duration { text.strip_prefix('-').unwrap_or(text) } else { text };
    let time_parts = TimeParts::parse(unsigned).ok_or(Problem::NotTime)?;
    if !is_duration && time_parts.hours >= 24 {
        return Err(Problem::NotTime);
    }
    time_parts.check(max_fraction, ty.is_dynamic())?;
    Ok(Value::Text(with_seconds(text, &time_parts)))
}

/// Parses a date and time that replaces `old`, and writes it in the same style as `old`.
pub(super) fn parse_datetime(
    text: &str,
    max_fraction: usize,
    zone: ZoneKind,
    ty: &ColumnType,
    old: &Value,
) -> Result<Value, Problem> {
    if is_infinite(text, ty) || is_date(without_era(text, ty)) {
        return Ok(Value::Text(text.into()));
    }
    if matches!(old, Value::Integer(_) | Value::Real(_)) {
        // The application stores Unix times or Julian days here, so the new value is a number too.
        return number::parse_canonical(text).ok_or(Problem::NotNumber);
    }
    // Only `timestamptz` can take an offset as it is. For other types, a time with an offset is
    // converted to the zone that the column stores.
    let in_storage_zone = if zone == ZoneKind::Utc { None } else { ty.to_storage_zone(text, old)? };
    let text = in_storage_zone.as_deref().unwrap_or(text);
    let without_bc = without_era(text, ty);
    let (day, time, time_parts) = split_datetime(without_bc).ok_or(Problem::NotDateTime)?;
    let is_timestamptz = zone == ZoneKind::Utc;
    time_parts.check(max_fraction, is_timestamptz || ty.is_dynamic())?;

    // SQLite sorts dates as text, so an edit keeps the separator and offset that the old value has.
    let old = old.text();
    let separator = if old.as_bytes().get(DATE_LENGTH) == Some(&b'T') { 'T' } else { ' ' };
    let offset = match (time_parts.offset, split_datetime(&old)) {
        ("", _) if is_timestamptz => UTC_SUFFIX,
        ("", Some((.., old_parts))) if ty.is_dynamic() => old_parts.offset,
        _ => "",
    };
    let era = &text[without_bc.len()..];
    Ok(Value::Text(format!("{day}{separator}{}{offset}{era}", with_seconds(time, &time_parts))))
}

/// Parses a date and time, and its offset if it has one.
pub(super) fn parse_with_offset(text: &str) -> Option<(DateTime, Option<Offset>)> {
    let (day, time, time_parts) = split_datetime(text)?;
    let local = format!("{day}T{}", &time[..time.len() - time_parts.offset.len()]).parse().ok()?;
    if time_parts.offset.is_empty() {
        return Some((local, None));
    }
    // After the sign come hours, and perhaps minutes and seconds. `Z` has none, and so is zero.
    let parts = time_parts.offset[1..].split(':');
    let seconds: i32 =
        parts.zip([3600, 60, 1]).map(|(part, unit)| part.parse().unwrap_or(0) * unit).sum();
    let sign = if time_parts.offset.starts_with('-') { -1 } else { 1 };
    Some((local, Some(Offset::from_seconds(sign * seconds).ok()?)))
}

/// Formats a value as the browser's date or time picker does. Returns `None` if the picker would
/// lose part of it, such as an offset or a fraction of a second.
pub fn picker_text(text: &str, kind: &TypeKind) -> Option<String> {
    let picker_time = |time: &str, time_parts: TimeParts| {
        let is_whole = time_parts.fraction.bytes().all(|digit| digit == b'0');
        let is_lossless = is_whole
            && time_parts.offset.is_empty()
            && time_parts.hours < 24
            && has_two_digit_hour(time);
        is_lossless.then(|| with_seconds(time.split('.').next().unwrap_or(time), &time_parts))
    };
    match kind {
        TypeKind::Date => is_date(text).then(|| text.into()),
        TypeKind::Time { .. } => picker_time(text, TimeParts::parse(text)?),
        TypeKind::DateTime { .. } => {
            let (day, time, time_parts) = split_datetime(text)?;
            Some(format!("{day}T{}", picker_time(time, time_parts)?))
        }
        _ => None,
    }
}

impl<'a> TimeParts<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (text, offset) = text.split_at(text.find(['+', '-', 'Z']).unwrap_or(text.len()));
        let (text, fraction) = match text.split_once('.') {
            Some((text, fraction)) if is_digits(fraction) => (text, fraction),
            Some(_) => return None,
            None => (text, ""),
        };
        let parts: Vec<&str> = text.split(':').collect();
        let has_seconds = parts.len() == 3;
        let well_formed = (has_seconds || (parts.len() == 2 && fraction.is_empty()))
            && is_digits(parts[0])
            && parts[1..].iter().all(|part| is_two_digits_below_60(part))
            && is_offset(offset);
        if !well_formed {
            return None;
        }
        let hours = parts[0].parse().ok()?;
        Some(Self { hours, has_seconds, fraction, offset })
    }

    /// Checks that the column can store the time's decimals and its offset.
    fn check(&self, max_fraction: usize, allows_offset: bool) -> Result<(), Problem> {
        if self.fraction.trim_end_matches('0').len() > max_fraction {
            return Err(Problem::TooPreciseSeconds { max: max_fraction });
        }
        if !self.offset.is_empty() && !allows_offset {
            return Err(Problem::NoOffset);
        }
        Ok(())
    }
}

/// Splits a valid date and time into the date's text, the time's text and the time's parts.
fn split_datetime(text: &str) -> Option<(&str, &str, TimeParts<'_>)> {
    let (day, time) = text.split_once(['T', ' '])?;
    let time_parts = TimeParts::parse(time)?;
    (is_date(day) && time_parts.hours < 24 && has_two_digit_hour(time))
        .then_some((day, time, time_parts))
}

/// Adds `:00` to a time that has no seconds, before any offset.
fn with_seconds(time: &str, time_parts: &TimeParts) -> String {
    let without_offset = &time[..time.len() - time_parts.offset.len()];
    let seconds = if time_parts.has_seconds { "" } else { ":00" };
    format!("{without_offset}{seconds}{}", time_parts.offset)
}

/// `time` must be valid, and so at least as long as `1:00`, or the indexing would panic.
fn has_two_digit_hour(time: &str) -> bool {
    time.as_bytes()[2] == b':'
}

fn is_date(text: &str) -> bool {
    text.len() == DATE_LENGTH
        && text.as_bytes()[4] == b'-'
        && text.parse::<jiff::civil::Date>().is_ok_and(|date| date.year() > 0)
}

/// Returns whether the text is a valid offset, or empty.
fn is_offset(text: &str) -> bool {
    let Some(amount) = text.strip_prefix(['+', '-']) else {
        return matches!(text, "" | "Z");
    };
    amount.split(':').count() <= 3 && amount.split(':').all(is_two_digits_below_60)
}

fn is_two_digits_below_60(text: &str) -> bool {
    text.len() == 2 && is_digits(text) && text < "60"
}

fn is_infinite(text: &str, ty: &ColumnType) -> bool {
    ty.strictness == Strictness::Extended && matches!(text, "infinity" | "-infinity")
}

/// Strips a trailing ` BC`, if the column allows one.
fn without_era<'a>(text: &'a str, ty: &ColumnType) -> &'a str {
    text.strip_suffix(" BC").filter(|_| ty.strictness == Strictness::Extended).unwrap_or(text)
}

/// Formats a date or a time with a `strftime` pattern. Returns `None` if it is not a real calendar
/// date or time of day, or if it has an offset other than [`UTC_SUFFIX`].
pub fn format_with_pattern(text: &str, pattern: &str) -> Option<String> {
    let text = text.strip_suffix(UTC_SUFFIX).unwrap_or(text);
    let time = text.get(DATE_LENGTH..).filter(|_| is_date(&text[..DATE_LENGTH])).unwrap_or(text);
    match (text.parse::<DateTime>(), text.parse::<Time>()) {
        _ if time.contains(['+', '-']) => None,
        (Ok(datetime), _) => jiff::fmt::strtime::format(pattern, datetime).ok(),
        (_, Ok(time)) => jiff::fmt::strtime::format(pattern, time).ok(),
        _ => None,
    }
}

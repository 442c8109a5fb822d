//! Reads typed dates and times. Only ISO 8601 is taken: `01/02/2024` could mean two days.

use jiff::civil::{DateTime, Time};
use jiff::tz::Offset;

use super::number::is_digits;
use super::{ColumnType, Problem, Strictness, TypeKind, Value, ZoneKind, number};

/// How PostgreSQL ends an instant in a UTC session.
pub const UTC_SUFFIX: &str = "+00";

const DATE_LENGTH: usize = "2024-01-31".len();

/// A time of day or a span, taken apart.
struct Clock<'a> {
    hours: i32,
    has_seconds: bool,
    fraction: &'a str,
    offset: &'a str,
}

pub(super) fn date(text: &str, ty: &ColumnType) -> Result<Value, Problem> {
    let fits = is_date(without_era(text, ty)) || is_infinite(text, ty);
    fits.then(|| Value::Text(text.into())).ok_or(Problem::NotDate)
}

pub(super) fn time(
    text: &str,
    fraction: usize,
    span: bool,
    ty: &ColumnType,
) -> Result<Value, Problem> {
    let unsigned = text.strip_prefix('-').filter(|_| span).unwrap_or(text);
    let clock = Clock::read(unsigned).filter(|clock| span || clock.hours < 24);
    let clock = clock.ok_or(Problem::NotTime)?;
    clock.check(fraction, ty.is_dynamic())?;
    Ok(Value::Text(with_seconds(text, &clock)))
}

pub(super) fn date_time(
    text: &str,
    fraction: usize,
    zone: ZoneKind,
    ty: &ColumnType,
    old: &Value,
) -> Result<Value, Problem> {
    if is_infinite(text, ty) || is_date(without_era(text, ty)) {
        return Ok(Value::Text(text.into()));
    }
    if matches!(old, Value::Integer(_) | Value::Real(_)) {
        // The application counts in Unix time or Julian days here.
        return number::canonical(text).ok_or(Problem::NotNumber);
    }
    let kept = if zone == ZoneKind::Utc { None } else { ty.as_kept(text, old)? };
    let text = kept.as_deref().unwrap_or(text);
    let bare = without_era(text, ty);
    let (day, time, clock) = split(bare).ok_or(Problem::NotDateTime)?;
    let is_instant = zone == ZoneKind::Utc;
    clock.check(fraction, is_instant || ty.is_dynamic())?;

    // Text sorts by its bytes, so an edit keeps the separator and offset that the application writes.
    let old = old.text();
    let separator = if old.as_bytes().get(DATE_LENGTH) == Some(&b'T') { 'T' } else { ' ' };
    let offset = match (clock.offset, split(&old)) {
        ("", _) if is_instant => UTC_SUFFIX,
        ("", Some((.., old))) if ty.is_dynamic() => old.offset,
        _ => "",
    };
    let era = &text[bare.len()..];
    Ok(Value::Text(format!("{day}{separator}{}{offset}{era}", with_seconds(time, &clock))))
}

/// A date and time, and its offset if it has one.
pub(super) fn moment(text: &str) -> Option<(DateTime, Option<Offset>)> {
    let (day, time, clock) = split(text)?;
    let local = format!("{day}T{}", &time[..time.len() - clock.offset.len()]).parse().ok()?;
    let parts = clock.offset.get(1..).unwrap_or_default().split(':');
    let seconds: i32 =
        parts.zip([3600, 60, 1]).map(|(part, unit)| part.parse().unwrap_or(0) * unit).sum();
    let offset =
        Offset::from_seconds(if clock.offset.starts_with('-') { -seconds } else { seconds })
            .ok()?;
    Some((local, (!clock.offset.is_empty()).then_some(offset)))
}

/// The one spelling of a value that the browser's own picker carries without loss, if it can.
pub fn picker_text(text: &str, kind: &TypeKind) -> Option<String> {
    let plain = |time: &str, clock: Clock| {
        let is_whole = clock.fraction.bytes().all(|digit| digit == b'0');
        let fits =
            is_whole && clock.offset.is_empty() && clock.hours < 24 && time.as_bytes()[2] == b':';
        fits.then(|| with_seconds(time.split('.').next().unwrap_or(time), &clock))
    };
    match kind {
        TypeKind::Date => is_date(text).then(|| text.into()),
        TypeKind::Time { .. } => plain(text, Clock::read(text)?),
        TypeKind::DateTime { .. } => {
            let (day, time, clock) = split(text)?;
            Some(format!("{day}T{}", plain(time, clock)?))
        }
        _ => None,
    }
}

impl<'a> Clock<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let (text, offset) = text.split_at(text.find(['+', '-', 'Z']).unwrap_or(text.len()));
        let (text, fraction) = match text.split_once('.') {
            Some((text, fraction)) => (text, Some(fraction).filter(|f| is_digits(f))?),
            None => (text, ""),
        };
        let parts: Vec<&str> = text.split(':').collect();
        let has_seconds = parts.len() == 3;
        let well_formed = (has_seconds || (parts.len() == 2 && fraction.is_empty()))
            && is_digits(parts[0])
            && parts[1..].iter().all(|part| is_sixtieth(part))
            && is_offset(offset);
        let hours = parts[0].parse().ok().filter(|_| well_formed)?;
        Some(Self { hours, has_seconds, fraction, offset })
    }

    fn check(&self, max_fraction: usize, keeps_offset: bool) -> Result<(), Problem> {
        if self.fraction.trim_end_matches('0').len() > max_fraction {
            return Err(Problem::TooPreciseSeconds { max: max_fraction });
        }
        if !self.offset.is_empty() && !keeps_offset {
            return Err(Problem::NoOffset);
        }
        Ok(())
    }
}

fn split(text: &str) -> Option<(&str, &str, Clock<'_>)> {
    let (day, time) = text.split_once(['T', ' '])?;
    let clock = Clock::read(time)?;
    (is_date(day) && clock.hours < 24 && time.as_bytes()[2] == b':').then_some((day, time, clock))
}

fn with_seconds(time: &str, clock: &Clock) -> String {
    let reading = &time[..time.len() - clock.offset.len()];
    let seconds = if clock.has_seconds { "" } else { ":00" };
    format!("{reading}{seconds}{}", clock.offset)
}

fn is_date(text: &str) -> bool {
    text.len() == DATE_LENGTH
        && text.as_bytes()[4] == b'-'
        && text.parse::<jiff::civil::Date>().is_ok_and(|date| date.year() > 0)
}

fn is_offset(text: &str) -> bool {
    let Some(amount) = text.strip_prefix(['+', '-']) else {
        return matches!(text, "" | "Z");
    };
    amount.split(':').count() <= 3 && amount.split(':').all(is_sixtieth)
}

fn is_sixtieth(text: &str) -> bool {
    text.len() == 2 && is_digits(text) && text < "60"
}

fn is_infinite(text: &str, ty: &ColumnType) -> bool {
    ty.holds == Strictness::Extended && matches!(text, "infinity" | "-infinity")
}

fn without_era<'a>(text: &'a str, ty: &ColumnType) -> &'a str {
    text.strip_suffix(" BC").filter(|_| ty.holds == Strictness::Extended).unwrap_or(text)
}

/// A date or time by a `strftime` pattern. None for one that a calendar cannot hold, or with an offset.
pub fn formatted(text: &str, pattern: &str) -> Option<String> {
    let text = text.strip_suffix(UTC_SUFFIX).unwrap_or(text);
    let time = text.get(DATE_LENGTH..).filter(|_| is_date(&text[..DATE_LENGTH])).unwrap_or(text);
    match (text.parse::<DateTime>(), text.parse::<Time>()) {
        _ if time.contains(['+', '-']) => None,
        (Ok(moment), _) => jiff::fmt::strtime::format(pattern, moment).ok(),
        (_, Ok(time)) => jiff::fmt::strtime::format(pattern, time).ok(),
        _ => None,
    }
}

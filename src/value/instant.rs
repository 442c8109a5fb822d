//! Instants, between the zone that a column keeps them in and the zone of whoever is looking.
//!
//! The arithmetic is on clock readings, since a `Timestamp` ends before the year 9999 does.

use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use super::calendar::bare_day;
use super::{ColumnType, Problem, Value, temporal};

const READING: &str = "%F %T%.f";

impl ColumnType {
    /// A stored instant on the clocks of `zone`, with that zone's short name. None for anything else.
    pub fn shown_in(&self, text: &str, zone: &TimeZone) -> Option<(String, String)> {
        let utc = self.in_utc(text)?;
        let name = zone.to_offset_info(timestamp(utc)).abbreviation().into();
        Some((reading(on_clock(utc, zone)?), name))
    }

    /// The same for a field. It has an offset where the reading alone would not tell the instant.
    pub fn typed_in(&self, text: &str, zone: &TimeZone) -> Option<String> {
        let utc = self.in_utc(text)?;
        Some(match on_clock(utc, zone).map(|local| (local, offsets(local, zone))) {
            Some((local, AmbiguousOffset::Unambiguous { .. })) => reading(local),
            Some((local, _)) => with_offset(local, zone.to_offset(timestamp(utc))),
            None => with_offset(utc, Offset::UTC),
        })
    }

    /// What was typed in `zone`, with the offset that makes it one instant. Other text is left as it is.
    pub fn pinned(&self, typed: &str, zone: &TimeZone) -> Result<String, Problem> {
        let local = match (&self.kept_in, bare_day(typed.trim()), temporal::moment(typed.trim())) {
            (Some(_), Some(day), _) => return Ok(start_of(day, zone)),
            (Some(_), _, Some((local, None))) => local,
            _ => return Ok(typed.into()),
        };
        let name = zone.iana_name().unwrap_or_default().into();
        match offsets(local, zone) {
            AmbiguousOffset::Unambiguous { offset } => Ok(with_offset(local, offset)),
            AmbiguousOffset::Gap { .. } => Err(Problem::SkippedTime { zone: name }),
            AmbiguousOffset::Fold { before, after } => Err(Problem::RepeatedTime {
                zone: name,
                first: spelled(before),
                second: spelled(after),
            }),
        }
    }

    /// For a column that keeps no offset of its own: an instant as a reading in its zone, or at
    /// the offset that `old` has.
    pub(super) fn as_kept(&self, text: &str, old: &Value) -> Result<Option<String>, Problem> {
        let (Some(kept_in), Some((_, Some(_)))) = (&self.kept_in, temporal::moment(text)) else {
            return Ok(None);
        };
        let own = temporal::moment(&old.text()).and_then(|(_, offset)| offset).map(TimeZone::fixed);
        let (utc, zone) = (self.in_utc(text), own.as_ref().unwrap_or(kept_in));
        let local = utc.and_then(|utc| on_clock(utc, zone)).ok_or(Problem::NotDateTime)?;
        match shifted(local, -usual_offset(local, zone)) == utc {
            true => Ok(Some(reading(local))),
            // The second of two such readings would be read back as the first.
            false => {
                Err(Problem::WouldChange { stored: with_offset(local, usual_offset(local, zone)) })
            }
        }
    }

    /// None unless the column keeps instants, and `text` is a date and time.
    pub fn in_utc(&self, text: &str) -> Option<DateTime> {
        let (kept_in, (local, offset)) = (self.kept_in.as_ref()?, temporal::moment(text)?);
        shifted(local, -offset.unwrap_or_else(|| usual_offset(local, kept_in)))
    }

    /// The seconds to add to a kept reading to have it in `zone`, each with the reading from which
    /// it holds. The first also holds before that. Empty where the clocks always agree.
    pub fn shifts_to(&self, zone: &TimeZone, until: Timestamp) -> Vec<(String, i32)> {
        let Some(kept_in) = &self.kept_in else {
            return Vec::new();
        };
        let changes = [kept_in, zone].into_iter().flat_map(|own| {
            let all = own.following(Timestamp::UNIX_EPOCH).map(|change| change.timestamp());
            all.take_while(move |moment| *moment < until)
        });
        let mut moments = Vec::from_iter(changes.chain([Timestamp::UNIX_EPOCH]));
        moments.sort();
        let mut shifts = Vec::from_iter(moments.into_iter().map(|moment| {
            let seconds = zone.to_offset(moment).seconds() - kept_in.to_offset(moment).seconds();
            (reading(kept_in.to_datetime(moment)), seconds)
        }));
        shifts.dedup_by_key(|(_, seconds)| *seconds);
        if matches!(shifts.as_slice(), [(_, 0)]) { Vec::new() } else { shifts }
    }
}

/// Even where the clocks skip or repeat midnight.
fn start_of(day: Date, zone: &TimeZone) -> String {
    with_offset(day.into(), usual_offset(day.into(), zone))
}

fn offsets(local: DateTime, zone: &TimeZone) -> AmbiguousOffset {
    zone.to_ambiguous_timestamp(local).offset()
}

/// Where the clocks change, the offset from before the change.
fn usual_offset(local: DateTime, zone: &TimeZone) -> Offset {
    match offsets(local, zone) {
        AmbiguousOffset::Unambiguous { offset } => offset,
        AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
    }
}

fn on_clock(utc: DateTime, zone: &TimeZone) -> Option<DateTime> {
    shifted(utc, zone.to_offset(timestamp(utc))).filter(|local| local.year() > 0)
}

fn shifted(moment: DateTime, offset: Offset) -> Option<DateTime> {
    moment.checked_add(SignedDuration::from_secs(offset.seconds().into())).ok()
}

fn timestamp(utc: DateTime) -> Timestamp {
    Offset::UTC.to_timestamp(utc).unwrap_or(Timestamp::MAX)
}

fn reading(moment: DateTime) -> String {
    moment.strftime(READING).to_string()
}

fn with_offset(local: DateTime, offset: Offset) -> String {
    reading(local) + &spelled(offset)
}

/// With its minutes, as in `+02:00`.
fn spelled(offset: Offset) -> String {
    let text = offset.to_string();
    if text.contains(':') { text } else { text + ":00" }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::value::{Strictness, TypeKind, ZoneKind};

    const ZONES: [&str; 5] =
        ["UTC", "Europe/Berlin", "America/Sao_Paulo", "Australia/Lord_Howe", "Pacific/Apia"];

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn an_instant_is_typed_back_as_itself_around_any_change_of_the_clocks(
            (zone, nth, seconds) in (prop::sample::select(&ZONES[..]), 0..60_usize, -7200..7200_i64)
        ) {
            let ty = ColumnType::of(TypeKind::DateTime { fraction: 6, zone: ZoneKind::Utc }, Strictness::Extended);
            let zone = TimeZone::get(zone).unwrap();
            let change = zone.following(Timestamp::MIN).nth(nth).map_or(Timestamp::UNIX_EPOCH, |own| own.timestamp());
            let stored = reading(Offset::UTC.to_datetime(change + SignedDuration::from_secs(seconds)));
            let typed = ty.pinned(&ty.typed_in(&stored, &zone).unwrap(), &zone).unwrap();
            prop_assert_eq!(ty.in_utc(&ty.parse(&typed, &Value::Null).unwrap().text()), ty.in_utc(&stored));
        }
    }
}

//! Converts instants between the time zone that a column stores them in and the user's zone.
//!
//! The arithmetic uses civil `DateTime`s, because jiff's `Timestamp` cannot hold `9999-12-31`,
//! which databases often use for "never".

use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use super::calendar::parse_date_only;
use super::{ColumnType, Problem, Value, temporal};

const DATETIME_FORMAT: &str = "%F %T%.f";

/// The difference between two time zones, from some time on.
pub struct ZoneShift {
    /// The stored local time from which it applies.
    pub start: String,
    /// The seconds to add to a stored time.
    pub seconds: i32,
}

/// An instant as it is shown in some time zone.
pub struct ZonedText {
    pub local_time: String,
    /// The zone's short name at that instant, such as `CET`.
    pub zone_abbreviation: String,
}

impl ColumnType {
    /// Converts a stored instant to `zone` for display. Returns `None` if the value is not an
    /// instant.
    pub fn display_in_zone(&self, text: &str, zone: &TimeZone) -> Option<ZonedText> {
        let utc = self.to_utc(text)?;
        let zone_abbreviation = zone.to_offset_info(to_timestamp(utc)).abbreviation().into();
        Some(ZonedText { local_time: format_datetime(to_local(utc, zone)?), zone_abbreviation })
    }

    /// Converts a stored instant to `zone` for a form's input. The text has an offset only if the
    /// local time alone would not identify the instant. Returns `None` if the value is not an
    /// instant.
    pub fn input_text_in_zone(&self, text: &str, zone: &TimeZone) -> Option<String> {
        let utc = self.to_utc(text)?;
        Some(match to_local(utc, zone).map(|local| (local, possible_offsets(local, zone))) {
            Some((local, AmbiguousOffset::Unambiguous { .. })) => format_datetime(local),
            Some((local, _)) => format_with_offset(local, zone.to_offset(to_timestamp(utc))),
            None => format_with_offset(utc, Offset::UTC),
        })
    }

    /// Adds the offset of `zone` to a date or a local time that the user entered, so that it
    /// identifies one instant. Other text is returned unchanged.
    ///
    /// It is an error if the clocks skip or repeat that time.
    pub fn add_zone_offset(&self, input: &str, zone: &TimeZone) -> Result<String, Problem> {
        if self.storage_zone.is_none() {
            return Ok(input.into());
        }
        if let Some(day) = parse_date_only(input.trim()) {
            return Ok(format_start_of_day(day, zone));
        }
        let Some((local, None)) = temporal::parse_with_offset(input.trim()) else {
            return Ok(input.into());
        };
        let zone_name = zone.iana_name().unwrap_or_default().into();
        match possible_offsets(local, zone) {
            AmbiguousOffset::Unambiguous { offset } => Ok(format_with_offset(local, offset)),
            AmbiguousOffset::Gap { .. } => Err(Problem::SkippedTime { zone: zone_name }),
            AmbiguousOffset::Fold { before, after } => Err(Problem::RepeatedTime {
                zone: zone_name,
                first: format_offset(before),
                second: format_offset(after),
            }),
        }
    }

    /// Converts text with an offset to the local time to store, for a type that stores no offset.
    /// The result is in the column's zone. If `old` was stored with an offset, that offset is used
    /// instead.
    ///
    /// Returns `None` if the text has no offset, or the column does not hold instants.
    pub(super) fn to_storage_zone(
        &self,
        text: &str,
        old: &Value,
    ) -> Result<Option<String>, Problem> {
        let Some(storage_zone) = &self.storage_zone else {
            return Ok(None);
        };
        let Some((_, Some(_offset))) = temporal::parse_with_offset(text) else {
            return Ok(None);
        };
        let old_zone = temporal::parse_with_offset(&old.text())
            .and_then(|(_, offset)| offset)
            .map(TimeZone::fixed);
        let zone = old_zone.as_ref().unwrap_or(storage_zone);
        let utc = self.to_utc(text);
        let local = utc.and_then(|utc| to_local(utc, zone)).ok_or(Problem::NotDateTime)?;
        let offset = earlier_offset(local, zone);
        // When the clocks go back, a local time occurs twice, and the second occurrence would be
        // read back as the first.
        if add_offset(local, -offset) != utc {
            return Err(Problem::WouldChange { stored: format_with_offset(local, offset) });
        }
        Ok(Some(format_datetime(local)))
    }

    /// Converts an instant to UTC. Returns `None` unless the column holds instants and `text` is a
    /// date and time.
    pub fn to_utc(&self, text: &str) -> Option<DateTime> {
        let storage_zone = self.storage_zone.as_ref()?;
        let (local, offset) = temporal::parse_with_offset(text)?;
        add_offset(local, -offset.unwrap_or_else(|| earlier_offset(local, storage_zone)))
    }

    /// Lists the seconds to add to a stored local time to convert it to `zone`, so that SQL can do
    /// so without knowing the zones' rules.
    ///
    /// The first entry also applies to all earlier times. The list is empty if the two zones always
    /// agree.
    pub fn zone_shifts(&self, zone: &TimeZone, until: Timestamp) -> Vec<ZoneShift> {
        let Some(storage_zone) = &self.storage_zone else {
            return Vec::new();
        };
        let changes = [storage_zone, zone].into_iter().flat_map(|either_zone| {
            let transitions =
                either_zone.following(Timestamp::UNIX_EPOCH).map(|change| change.timestamp());
            transitions.take_while(move |timestamp| *timestamp < until)
        });
        let mut timestamps = Vec::from_iter(changes.chain([Timestamp::UNIX_EPOCH]));
        timestamps.sort();
        let mut shifts = Vec::from_iter(timestamps.into_iter().map(|timestamp| {
            let seconds =
                zone.to_offset(timestamp).seconds() - storage_zone.to_offset(timestamp).seconds();
            ZoneShift { start: format_datetime(storage_zone.to_datetime(timestamp)), seconds }
        }));
        shifts.dedup_by_key(|shift| shift.seconds);
        if matches!(shifts.as_slice(), [ZoneShift { seconds: 0, .. }]) {
            Vec::new()
        } else {
            shifts
        }
    }
}

/// Formats the instant at which a day starts, even if the clocks skip or repeat its midnight.
fn format_start_of_day(day: Date, zone: &TimeZone) -> String {
    format_with_offset(day.into(), earlier_offset(day.into(), zone))
}

fn possible_offsets(local: DateTime, zone: &TimeZone) -> AmbiguousOffset {
    zone.to_ambiguous_timestamp(local).offset()
}

/// Returns the offset at a local time. If the clocks skip or repeat that time, this is the offset
/// from before the change.
fn earlier_offset(local: DateTime, zone: &TimeZone) -> Offset {
    match possible_offsets(local, zone) {
        AmbiguousOffset::Unambiguous { offset } => offset,
        AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
    }
}

/// Returns `None` if the result is outside the years 1 to 9999.
fn to_local(utc: DateTime, zone: &TimeZone) -> Option<DateTime> {
    add_offset(utc, zone.to_offset(to_timestamp(utc))).filter(|local| local.year() > 0)
}

fn add_offset(datetime: DateTime, offset: Offset) -> Option<DateTime> {
    datetime.checked_add(SignedDuration::from_secs(offset.seconds().into())).ok()
}

fn to_timestamp(utc: DateTime) -> Timestamp {
    Offset::UTC.to_timestamp(utc).unwrap_or(Timestamp::MAX)
}

fn format_datetime(datetime: DateTime) -> String {
    datetime.strftime(DATETIME_FORMAT).to_string()
}

fn format_with_offset(local: DateTime, offset: Offset) -> String {
    format_datetime(local) + &format_offset(offset)
}

/// Formats an offset with its minutes, as in `+02:00`.
fn format_offset(offset: Offset) -> String {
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
            let ty = ColumnType::new(TypeKind::DateTime { fraction: 6, zone: ZoneKind::Utc }, Strictness::Extended);
            let zone = TimeZone::get(zone).unwrap();
            let change = zone.following(Timestamp::MIN).nth(nth).map_or(Timestamp::UNIX_EPOCH, |transition| transition.timestamp());
            let stored = format_datetime(Offset::UTC.to_datetime(change + SignedDuration::from_secs(seconds)));
            let input = ty.add_zone_offset(&ty.input_text_in_zone(&stored, &zone).unwrap(), &zone).unwrap();
            prop_assert_eq!(ty.to_utc(&ty.parse(&input, &Value::Null).unwrap().text()), ty.to_utc(&stored));
        }
    }
}

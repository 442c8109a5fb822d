//! Ranges of whole days for date filters, such as this week, the past three months or last year.

use jiff::civil::Date;
use jiff::{Span, ToSpan};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CalendarUnit {
    Day,
    /// A week that starts on Monday.
    Week,
    Month,
    Quarter,
    Year,
}

/// A range of days that includes both ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DayRange {
    pub first: Date,
    pub last: Date,
}

/// A range of days that has a name, such as `last_week`.
pub struct NamedDayRange {
    pub name: &'static str,
    unit: CalendarUnit,
    /// How many units after the current one it is: -1 for `last_week`, and 0 for `this_week`.
    offset: i32,
}

/// The ranges that a filter can name.
pub const NAMED_DAY_RANGES: [NamedDayRange; 15] = [
    NamedDayRange { name: "today", unit: CalendarUnit::Day, offset: 0 },
    NamedDayRange { name: "yesterday", unit: CalendarUnit::Day, offset: -1 },
    NamedDayRange { name: "tomorrow", unit: CalendarUnit::Day, offset: 1 },
    NamedDayRange { name: "this_week", unit: CalendarUnit::Week, offset: 0 },
    NamedDayRange { name: "last_week", unit: CalendarUnit::Week, offset: -1 },
    NamedDayRange { name: "next_week", unit: CalendarUnit::Week, offset: 1 },
    NamedDayRange { name: "this_month", unit: CalendarUnit::Month, offset: 0 },
    NamedDayRange { name: "last_month", unit: CalendarUnit::Month, offset: -1 },
    NamedDayRange { name: "next_month", unit: CalendarUnit::Month, offset: 1 },
    NamedDayRange { name: "this_quarter", unit: CalendarUnit::Quarter, offset: 0 },
    NamedDayRange { name: "last_quarter", unit: CalendarUnit::Quarter, offset: -1 },
    NamedDayRange { name: "next_quarter", unit: CalendarUnit::Quarter, offset: 1 },
    NamedDayRange { name: "this_year", unit: CalendarUnit::Year, offset: 0 },
    NamedDayRange { name: "last_year", unit: CalendarUnit::Year, offset: -1 },
    NamedDayRange { name: "next_year", unit: CalendarUnit::Year, offset: 1 },
];

impl CalendarUnit {
    pub const ALL: [Self; 5] = [Self::Day, Self::Week, Self::Month, Self::Quarter, Self::Year];

    pub fn name(self) -> &'static str {
        match self {
            Self::Day => "day",
            Self::Week => "week",
            Self::Month => "month",
            Self::Quarter => "quarter",
            Self::Year => "year",
        }
    }

    /// Parses a unit's name, in the singular or the plural.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|unit| unit.name() == name.strip_suffix('s').unwrap_or(name))
    }

    /// Parses a count and a unit, such as `3 months`.
    pub fn parse_amount(text: &str) -> Option<(i32, Self)> {
        let (count, unit) = text.trim().split_once(' ')?;
        Some((count.parse().ok()?, Self::from_name(unit.trim())?))
    }

    /// Adds `count` of this unit to a day. If the resulting month is too short, its last day is
    /// used. Returns `None` outside the years 1 to 9999.
    pub fn shift(self, day: Date, count: i32) -> Option<Date> {
        let span = match self {
            Self::Day => Span::new().try_days(count),
            Self::Week => Span::new().try_weeks(count),
            Self::Month => Span::new().try_months(count),
            Self::Quarter => Span::new().try_months(i64::from(count) * 3),
            Self::Year => Span::new().try_years(count),
        };
        day.checked_add(span.ok()?).ok().filter(|shifted| shifted.year() > 0)
    }

    /// Returns the day, week, month, quarter or year that contains `day`.
    pub fn range_containing(self, day: Date) -> DayRange {
        let first = match self {
            Self::Day => day,
            Self::Week => day.saturating_sub(day.weekday().to_monday_zero_offset().days()),
            Self::Month => day.first_of_month(),
            Self::Quarter => day.first_of_month().saturating_sub(((day.month() - 1) % 3).months()),
            Self::Year => day.first_of_year(),
        };
        DayRange {
            first,
            last: self.shift(first, 1).map_or(Date::MAX, |next| next.saturating_sub(1.day())),
        }
    }
}

impl DayRange {
    /// Returns the range with this name, such as `last_month`.
    pub fn from_name(name: &str, today: Date) -> Option<Self> {
        let named = NAMED_DAY_RANGES.iter().find(|named| named.name == name)?;
        Some(named.unit.range_containing(named.unit.shift(today, named.offset)?))
    }

    /// Returns the range between two days, given in either order.
    pub fn between(one: Date, other: Date) -> Self {
        Self { first: one.min(other), last: one.max(other) }
    }
}

/// Parses text that is exactly a date, such as `2024-01-31`, with no time of day.
pub fn parse_date_only(text: &str) -> Option<Date> {
    text.parse().ok().filter(|day: &Date| day.year() > 0 && day.to_string() == text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn named_days_follow_the_calendar() {
        for (today, name, days) in [
            ("2024-03-31", "last_month", "2024-02-01 2024-02-29"),
            ("2023-01-01", "this_week", "2022-12-26 2023-01-01"),
            ("2023-01-02", "last_week", "2022-12-26 2023-01-01"),
            ("2024-11-30", "next_quarter", "2025-01-01 2025-03-31"),
            ("2024-02-29", "next_year", "2025-01-01 2025-12-31"),
            ("2024-03-01", "yesterday", "2024-02-29 2024-02-29"),
        ] {
            let DayRange { first, last } =
                DayRange::from_name(name, today.parse().unwrap()).unwrap();
            assert_eq!(format!("{first} {last}"), days, "{name}");
        }
    }
}

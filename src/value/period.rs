//! Months and weeks, which a date column keeps as their first day.

use jiff::civil::{Date, ISOWeekDate, Weekday};

#[derive(Clone, Copy)]
pub enum Period {
    /// Written `2025-03`.
    Month,
    /// Written `2025-W09`.
    Week,
}

impl Period {
    pub fn first_day(self, text: &str) -> Option<Date> {
        let day = match self {
            Self::Month => format!("{text}-01").parse().ok()?,
            Self::Week => {
                let (year, week) = text.split_once("-W")?;
                ISOWeekDate::new(year.parse().ok()?, week.parse().ok()?, Weekday::Monday)
                    .ok()?
                    .date()
            }
        };
        (self.name(day) == text).then_some(day)
    }

    /// The period that `text` names, or whose first day it is.
    pub fn spelled(self, text: &str) -> Option<String> {
        let name = text.parse().map_or(text.into(), |day| self.name(day));
        let first = self.first_day(&name)?;
        (name == text || first.to_string() == text).then_some(name)
    }

    fn name(self, day: Date) -> String {
        day.strftime(if matches!(self, Self::Month) { "%Y-%m" } else { "%G-W%V" }).to_string()
    }
}

//! Months and ISO weeks, which a date column stores as their first day.

use jiff::civil::{Date, ISOWeekDate, Weekday};

#[derive(Clone, Copy)]
pub enum Period {
    /// Written `2025-03`.
    Month,
    /// Written `2025-W09`.
    Week,
}

impl Period {
    /// Parses a month or a week, and returns its first day.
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
        (self.format(day) == text).then_some(day)
    }

    /// Converts a period's first day to its text, so `2025-03-01` becomes `2025-03`. Text that is
    /// already in that form is returned as it is. Anything else, such as `2025-03-02`, gives
    /// `None`.
    pub fn normalize(self, text: &str) -> Option<String> {
        let name = text.parse().map_or(text.into(), |day| self.format(day));
        let first = self.first_day(&name)?;
        (name == text || first.to_string() == text).then_some(name)
    }

    fn format(self, day: Date) -> String {
        let pattern = match self {
            Self::Month => "%Y-%m",
            Self::Week => "%G-W%V",
        };
        day.strftime(pattern).to_string()
    }
}

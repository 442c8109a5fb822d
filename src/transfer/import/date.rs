//! Parses dates and times as people and spreadsheets write them.
//!
//! jiff validates the result, but its `strptime` cannot do the parsing. That needs the format in
//! advance, while a cell here can mix separators, ordinals (`3rd`) and month names of any length
//! (`Sept`). Its `%y` also means only 1969 to 2068, while an import lets the user choose the
//! century.

use std::sync::LazyLock;

use jiff::civil::{Date, date};
use regex::Regex;

use super::options::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// Excel's serial numbers for the days from March 1900 to 2199. A larger number is more likely a
/// Julian day.
const EXCEL_SERIALS: std::ops::Range<f64> = 61.0..109_575.0;
/// Text is taken for a serial number only if it has this many digits. Four are more likely a year,
/// and six a date such as `311224`.
const TEXT_SERIAL_DIGITS: usize = 5;

/// Matches a time at the end of a text. Its groups are the hour, the minute, the seconds with their
/// colon, the `a` or `p` of AM or PM, and the offset.
static TRAILING_TIME: LazyLock<Regex> = LazyLock::new(|| {
    let clock =
        r"([0-9]{1,2}):([0-9]{2})(:[0-9]{2}(?:\.[0-9]+)?)?\s*(?:([ap])\.?m\.?)?\s*(Z|[-+][0-9:]+)?";
    Regex::new(&format!(r"(?i)(?:^|[\sT,]+){clock}$")).expect("the pattern is valid")
});

/// A date that has been split into parts, before its order and century are decided.
pub struct DateParts<'a> {
    /// Two or four digits.
    year: &'a str,
    day_and_month: DayAndMonth,
    /// Whether it is written with dots, as in `31.12.2024`.
    pub is_dotted: bool,
    /// The time of day in ISO format, if there is one.
    time: Option<String>,
}

#[derive(Clone, Copy)]
enum DayAndMonth {
    /// A month's name or a leading year shows which is which.
    Known { day: i8, month: i8 },
    /// Two numbers in their written order, as in `03/04/2025`.
    Ambiguous { first: i8, second: i8 },
}

impl<'a> DateParts<'a> {
    /// Splits a date such as `31/12/24`, `20241231` or `Dec 31st, 2024 2:30 PM`.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (date, time) = match split_time(text) {
            Some((date, time)) => (date, Some(time)),
            None => (text, None),
        };
        let parts = if date.len() == 8 && is_digits(date) {
            vec![&date[..4], &date[4..6], &date[6..]]
        } else {
            date.split(['/', '-', '.', ',', ' ']).filter(|part| !part.is_empty()).collect()
        };
        let [first, second, third] = parts[..] else {
            return None;
        };
        let (year, day_and_month) = if let Some(month) = parse_month_name(first) {
            (third, DayAndMonth::Known { day: parse_number(second)?, month })
        } else if first.len() == 4 {
            let month = parse_month_name(second).or(parse_number(second))?;
            (first, DayAndMonth::Known { day: parse_number(third)?, month })
        } else if let Some(month) = parse_month_name(second) {
            (third, DayAndMonth::Known { day: parse_number(first)?, month })
        } else if third.len() == 2 && date.contains('-') {
            // `24-03-25` could just as well start with its year.
            return None;
        } else {
            (
                third,
                DayAndMonth::Ambiguous {
                    first: parse_number(first)?,
                    second: parse_number(second)?,
                },
            )
        };
        let is_year = matches!(year.len(), 2 | 4) && is_digits(year);
        is_year.then_some(Self { year, day_and_month, is_dotted: date.contains('.'), time })
    }

    pub fn has_short_year(&self) -> bool {
        self.year.len() == 2
    }

    /// Returns the date, or `None` if it does not exist in that order. A two-digit year falls in
    /// the hundred years from `first_year`.
    pub fn to_date(&self, order: DateOrder, first_year: i16) -> Option<Date> {
        let mut year: i16 = self.year.parse().ok()?;
        if self.has_short_year() {
            year = first_year.checked_add((year - first_year % 100).rem_euclid(100))?;
        }
        let date = match self.day_and_month {
            DayAndMonth::Known { day, month } => Date::new(year, month, day),
            DayAndMonth::Ambiguous { first, second } => match order {
                DateOrder::DayFirst => Date::new(year, second, first),
                DateOrder::MonthFirst => Date::new(year, first, second),
            },
        };
        date.ok()
    }

    /// Returns the date and any time in ISO format.
    pub fn to_iso(&self, order: DateOrder, first_year: i16) -> Option<String> {
        let date = self.to_date(order, first_year)?;
        Some(match &self.time {
            Some(time) => format!("{date} {time}"),
            None => date.to_string(),
        })
    }
}

/// Returns whether the text starts with a date like `2024-01-31`, and has no time that needs
/// converting: one with a single-digit hour, or with AM or PM.
pub fn is_iso(text: &str) -> bool {
    let bytes = text.as_bytes();
    let starts_with_date =
        bytes.len() >= 10 && bytes[4] == b'-' && bytes[7] == b'-' && bytes[9].is_ascii_digit();
    starts_with_date
        && bytes[3].is_ascii_digit()
        && bytes.get(12) != Some(&b':')
        && !text.ends_with(['m', 'M', '.'])
}

/// Converts an Excel serial number, which counts days and has the time as its fraction, to ISO
/// format. `is_typed` says that the file stores the cell as a number and not as text.
pub fn from_excel_serial(text: &str, is_typed: bool) -> Option<String> {
    let serial: f64 = text.replace(',', ".").parse().ok()?;
    let whole_digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let looks_like_serial = whole_digits == TEXT_SERIAL_DIGITS && !text.starts_with('0');
    let is_serial = EXCEL_SERIALS.contains(&serial) && (is_typed || looks_like_serial);
    if !is_serial {
        return None;
    }
    let excel_epoch = date(1899, 12, 30).at(0, 0, 0, 0);
    let seconds = (serial * 86_400.0).round() as i64;
    let datetime = excel_epoch.checked_add(jiff::SignedDuration::from_secs(seconds)).ok()?;
    Some(datetime.strftime("%F %T").to_string())
}

/// Converts a time such as `2:30 PM` to `14:30:00`.
pub fn normalize_time(text: &str) -> Option<String> {
    let (before, time) = split_time(text)?;
    before.is_empty().then_some(time)
}

/// Splits a time off the end of a text. Returns what precedes it and the time in ISO format, or
/// `None` if the text does not end in a time.
fn split_time(text: &str) -> Option<(&str, String)> {
    let captures = TRAILING_TIME.captures(text)?;
    let group = |number| captures.get(number).map(|group| group.as_str());
    let mut hour: u8 = group(1)?.parse().ok()?;
    if let Some(meridiem) = group(4) {
        if !(1..=12).contains(&hour) {
            return None;
        }
        hour = hour % 12 + if meridiem.eq_ignore_ascii_case("p") { 12 } else { 0 };
    }
    let minute = group(2)?;
    let seconds = group(3).unwrap_or(":00");
    let offset = group(5).unwrap_or("");
    Some((&text[..captures.get(0)?.start()], format!("{hour:02}:{minute}{seconds}{offset}")))
}

/// Returns the number of an English month, given at least the first three letters of its name.
fn parse_month_name(word: &str) -> Option<i8> {
    if word.len() < 3 {
        return None;
    }
    let word = word.to_lowercase();
    (1..).zip(MONTHS).find(|(_, name)| name.starts_with(&word)).map(|(number, _)| number)
}

/// Parses a day or a month, which may be an ordinal such as `3rd`.
fn parse_number(part: &str) -> Option<i8> {
    let digits = ["st", "nd", "rd", "th"].iter().find_map(|suffix| part.strip_suffix(suffix));
    digits.unwrap_or(part).parse().ok()
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

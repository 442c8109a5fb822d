//! Dates and times as people and spreadsheets write them.

use std::sync::LazyLock;

use jiff::civil::{Date, date};
use regex::Regex;

use super::DateOrder;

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
/// Excel's numbers for the days from March 1900 to 2199. Later ones are more likely Julian days.
const SERIALS: std::ops::Range<f64> = 61.0..109_575.0;
/// As text, four digits are more likely a year, and six a date such as 311224.
const WRITTEN_SERIAL_DIGITS: usize = 5;

static CLOCK: LazyLock<Regex> = LazyLock::new(|| {
    let clock =
        r"([0-9]{1,2}):([0-9]{2})(:[0-9]{2}(?:\.[0-9]+)?)?\s*(?:([ap])\.?m\.?)?\s*(Z|[-+][0-9:]+)?";
    Regex::new(&format!(r"(?i)(?:^|[\sT,]+){clock}$")).expect("the pattern is sound")
});

/// A written date, taken apart.
pub struct Written<'a> {
    year: &'a str,
    /// The day and the month, which are in the written order unless `is_settled`.
    pair: (i8, i8),
    is_settled: bool,
    pub is_dotted: bool,
    clock: Option<String>,
}

impl<'a> Written<'a> {
    pub fn read(text: &'a str) -> Option<Self> {
        let (day, clock) = split_clock(text);
        let parts = match day.len() {
            8 if day.bytes().all(|byte| byte.is_ascii_digit()) => {
                vec![&day[..4], &day[4..6], &day[6..]]
            }
            _ => day.split(['/', '-', '.', ',', ' ']).filter(|part| !part.is_empty()).collect(),
        };
        let [first, second, third] = parts[..] else {
            return None;
        };
        let number = |part: &str| {
            ["st", "nd", "rd", "th"]
                .iter()
                .find_map(|end| part.strip_suffix(end))
                .unwrap_or(part)
                .parse::<i8>()
                .ok()
        };
        let (year, pair, is_settled) = match (month(first), month(second)) {
            (_, named) if first.len() == 4 && month(first).is_none() => {
                (first, (number(third)?, named.or(number(second))?), true)
            }
            (Some(month), _) => (third, (number(second)?, month), true),
            (_, Some(month)) => (third, (number(first)?, month), true),
            // `24-03-25` may as well start with its year.
            _ if third.len() == 2 && day.contains('-') => return None,
            _ => (third, (number(first)?, number(second)?), false),
        };
        let is_year = matches!(year.len(), 2 | 4) && year.bytes().all(|byte| byte.is_ascii_digit());
        is_year.then_some(Self { year, pair, is_settled, is_dotted: day.contains('.'), clock })
    }

    pub fn has_short_year(&self) -> bool {
        self.year.len() == 2
    }

    /// None where there is no such day in that order.
    pub fn day(&self, order: DateOrder, first_year: i16) -> Option<Date> {
        let year: i16 = self.year.parse().ok()?;
        let year = if self.has_short_year() {
            first_year.checked_add((year - first_year % 100).rem_euclid(100))?
        } else {
            year
        };
        let (day, month) = self.pair;
        let (day, month) = if self.is_settled || order == DateOrder::DayFirst {
            (day, month)
        } else {
            (month, day)
        };
        Date::new(year, month, day).ok()
    }

    pub fn iso(&self, order: DateOrder, first_year: i16) -> Option<String> {
        let day = self.day(order, first_year)?;
        Some(self.clock.as_ref().map_or(day.to_string(), |clock| format!("{day} {clock}")))
    }
}

/// Whether it starts as `2024-01-31` does, and has no other spelling of a time after that.
pub fn is_iso(text: &str) -> bool {
    let bytes = text.as_bytes();
    let is_day =
        bytes.len() >= 10 && bytes[4] == b'-' && bytes[7] == b'-' && bytes[9].is_ascii_digit();
    is_day
        && bytes[3].is_ascii_digit()
        && bytes.get(12) != Some(&b':')
        && !text.ends_with(['m', 'M', '.'])
}

/// Excel's count of days, with the time as its fraction.
pub fn from_serial(text: &str, is_typed: bool) -> Option<String> {
    let serial =
        text.replace(',', ".").parse::<f64>().ok().filter(|serial| SERIALS.contains(serial));
    let is_written_serial = text.bytes().take_while(u8::is_ascii_digit).count()
        == WRITTEN_SERIAL_DIGITS
        && !text.starts_with('0');
    let seconds = (serial.filter(|_| is_typed || is_written_serial)? * 86_400.0).round();
    let moment = date(1899, 12, 30)
        .at(0, 0, 0, 0)
        .checked_add(jiff::SignedDuration::from_secs(seconds as i64))
        .ok()?;
    Some(moment.strftime("%F %T").to_string())
}

/// `2:30 PM` as `14:30:00`.
pub fn time(text: &str) -> Option<String> {
    let (rest, clock) = split_clock(text);
    clock.filter(|_| rest.is_empty())
}

fn split_clock(text: &str) -> (&str, Option<String>) {
    let read = CLOCK.captures(text).and_then(|found| {
        let part = |nth| found.get(nth).map(|part| part.as_str());
        let hour = match (part(1)?.parse::<u8>().ok()?, part(4)) {
            (hour, None) => hour,
            (hour @ 1..=12, Some(half)) => {
                hour % 12 + if half.eq_ignore_ascii_case("p") { 12 } else { 0 }
            }
            _ => return None,
        };
        let clock =
            format!("{hour:02}:{}{}{}", part(2)?, part(3).unwrap_or(":00"), part(5).unwrap_or(""));
        Some((&text[..found.get(0)?.start()], Some(clock)))
    });
    read.unwrap_or((text, None))
}

fn month(word: &str) -> Option<i8> {
    let word = Some(word).filter(|word| word.len() >= 3)?.to_lowercase();
    (1..).zip(MONTHS).find(|(_, name)| name.starts_with(&word)).map(|(number, _)| number)
}

//! A first pass over a file, for what no single row can tell: how each column is spelled, and
//! which rows may repeat another.

use std::collections::HashSet;

use super::bloom::{self, Bloom};
use super::row::{Cell, Row};
use super::spelling::{self, Style};
use super::{ColumnMapping, DateOrder, DecimalMark, Import, ImportFile, date};
use crate::common::Message;
use crate::scaffold::{Column, Scaffold};
use crate::transfer::TransferError;
use crate::value::{ColumnType, TypeKind, Value};

/// Any will do where only the order of the day and the month is in question. It has a leap day.
const ANY_CENTURY: i16 = 2000;
/// The two ways to read a date, and a number. Votes are kept in this order.
const ORDERS: [DateOrder; 2] = [DateOrder::DayFirst, DateOrder::MonthFirst];
const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];

pub struct FormatScan {
    pub rows: u64,
    /// What the file does not settle, and the options did not.
    pub doubts: Vec<Ambiguity>,
    /// These two are by heading.
    pub(super) styles: Vec<Style>,
    pub(super) has_labels: Vec<bool>,
    /// The sets of headings under which no two rows may be the same.
    pub(super) identities: Vec<Vec<(usize, ColumnType)>>,
    /// The identities that may be there twice.
    pub(super) suspects: HashSet<u64>,
    pub(super) has_keys: bool,
    seen: Bloom,
}

pub struct Ambiguity {
    /// The option that settles it: `date_order`, `decimal_mark`, `first_year` or `sheet`.
    pub option: &'static str,
    pub heading: String,
    pub example: String,
}

/// What one column's cells say of two ways to read them: day or month first, or point or comma.
#[derive(Clone, Default)]
struct Evidence {
    votes: [u64; 2],
    /// A cell that reads both ways, with different outcomes.
    unsure: Option<String>,
    short_year: Option<String>,
    has_dotted_dates: bool,
    has_other_than_keys: bool,
}

impl FormatScan {
    pub(crate) async fn of(
        scaffold: &Scaffold,
        (source, plan): (&ImportFile, &ColumnMapping),
        options: &Import,
    ) -> Result<Self, TransferError> {
        let mut survey = Self {
            rows: 0,
            doubts: Vec::from_iter(
                source.twin_sheets.clone().map(|[heading, example]| Ambiguity {
                    option: "sheet",
                    heading,
                    example,
                }),
            ),
            styles: Vec::new(),
            has_labels: Vec::new(),
            identities: identities(scaffold, plan),
            suspects: HashSet::new(),
            has_keys: false,
            seen: Bloom::default(),
        };
        let (mut evidence, mut batches) =
            (vec![Evidence::default(); plan.columns.len()], source.batches());
        while let Some(rows) = batches.recv().await {
            for row in rows? {
                survey.note(scaffold, plan, &row);
                for (heading, at) in plan.pairs() {
                    evidence[heading].weigh(
                        row.cell(heading),
                        &scaffold.columns[at],
                        source.favours_points(),
                    );
                }
            }
        }
        survey.conclude(scaffold, (source, plan), &evidence, options);
        Ok(survey)
    }

    /// None where a part of it is blank.
    pub(super) fn identity(headings: &[(usize, ColumnType)], row: &Row) -> Option<u64> {
        let parts =
            Vec::from_iter(headings.iter().map(|(at, ty)| (at, ty.normal(row.cell(*at).text()))));
        parts.iter().all(|(_, text)| !text.trim().is_empty()).then(|| bloom::hash(parts))
    }

    /// Whether a cell under this heading may have this label.
    pub(super) fn may_name(&self, heading: usize, label: &str) -> bool {
        self.seen.has(bloom::hash((heading, folded(label))))
    }

    /// Whether one of the file's own rows may have this key or label.
    pub(super) fn may_define(&self, name: &str) -> bool {
        self.seen.has(bloom::hash(folded(name)))
    }

    fn note(&mut self, scaffold: &Scaffold, plan: &ColumnMapping, row: &Row) {
        self.rows += 1;
        for identity in self.identities.iter().filter_map(|headings| Self::identity(headings, row))
        {
            self.suspects.extend(self.seen.add(identity).then_some(identity));
        }
        let text = |at: &usize| plan.heading_of(*at).map_or("", |heading| row.cell(heading).text());
        self.has_keys |= matches!(scaffold.key[..], [key] if !text(&key).is_empty());
        for (heading, at) in plan.pairs() {
            let Some(association) =
                scaffold.columns[at].parent().map(|at| &scaffold.associations[at])
            else {
                continue;
            };
            self.seen.add(bloom::hash((heading, folded(row.cell(heading).text()))));
            if association.target == scaffold.id {
                for columns in [&association.target_columns, &scaffold.label_columns] {
                    self.seen.add(bloom::hash(folded(
                        &Vec::from_iter(columns.iter().map(text)).join(" "),
                    )));
                }
            }
        }
    }

    fn conclude(
        &mut self,
        scaffold: &Scaffold,
        (source, plan): (&ImportFile, &ColumnMapping),
        all: &[Evidence],
        options: &Import,
    ) {
        let column = |heading: usize| plan.columns[heading].map(|at| &scaffold.columns[at]);
        // One program wrote all of a file's numbers. Its dates are more often pasted from several.
        let of_numbers =
            (0..all.len()).filter(|&at| column(at).is_some_and(|own| own.ty.kind.is_number()));
        let votes = of_numbers
            .fold([0, 0], |[one, other], at| [one + all[at].votes[0], other + all[at].votes[1]]);

        for (at, (evidence, heading)) in all.iter().zip(&source.headings).enumerate() {
            let is_date = column(at).is_some_and(|own| own.ty.kind.has_days());
            let (option, is_given, usual) = if is_date {
                ("date_order", options.date_order.is_some(), evidence.has_dotted_dates.then_some(0))
            } else {
                let usual = evidence.usual_mark(votes, source.favours_points());
                ("decimal_mark", options.decimal_mark.is_some(), usual)
            };
            let way = if evidence.votes == [0, 0] { usual } else { unanimous(evidence.votes) };
            if way.is_none() && !is_given {
                self.doubt(option, heading, evidence.unsure.as_deref());
            }
            if options.first_year.is_none() {
                self.doubt("first_year", heading, evidence.short_year.as_deref());
            }
            let way = way.unwrap_or(usize::from(evidence.votes[1] > evidence.votes[0]));
            self.styles.push(Style {
                order: options.date_order.unwrap_or(ORDERS[way]),
                mark: options.decimal_mark.unwrap_or(MARKS[way]),
                first_year: options.first_year.unwrap_or(ANY_CENTURY),
            });
            let is_keyed = |own: &Column| {
                own.name == *heading && !own.ty.is_wordy() && !evidence.has_other_than_keys
            };
            self.has_labels
                .push(column(at).is_some_and(|own| own.parent().is_some() && !is_keyed(own)));
        }
    }

    /// Each option is asked for once, and only where a cell depends on it.
    fn doubt(&mut self, option: &'static str, heading: &str, example: Option<&str>) {
        if let Some(example) = example
            && self.doubts.iter().all(|own| own.option != option)
        {
            self.doubts.push(Ambiguity {
                option,
                heading: heading.into(),
                example: example.into(),
            });
        }
    }
}

impl Evidence {
    fn weigh(&mut self, cell: &Cell, column: &Column, favours_points: bool) {
        let (text, kind) = (cell.text().trim(), &column.ty.kind);
        if text.is_empty() || spelling::is_digits(text) {
            return;
        }
        if column.parent().is_some() {
            self.has_other_than_keys |= column.ty.parse(text, &Value::Null).is_err();
            return;
        }
        if !matches!(cell, Cell::Written(_)) {
            return;
        }
        if kind.is_number() {
            self.weigh_number(text, matches!(kind, TypeKind::Integer { .. }), favours_points);
        } else if kind.has_days() && !date::is_iso(text) {
            self.weigh_date(text);
        }
    }

    fn weigh_date(&mut self, text: &str) {
        let Some(written) = date::Written::read(text) else {
            return;
        };
        self.has_dotted_dates |= written.is_dotted;
        if written.has_short_year() {
            self.short_year.get_or_insert_with(|| text.into());
        }
        self.count(text, ORDERS.map(|order| written.day(order, ANY_CENTURY)));
    }

    /// In a column of whole numbers, a reading with decimals is no reading.
    fn weigh_number(&mut self, text: &str, is_whole: bool, favours_points: bool) {
        let mut readings = MARKS.map(|mark| spelling::number(text, mark));
        if is_whole && readings.iter().all(Option::is_some) {
            let is_fraction =
                |number: &mut String| spelling::without_zero_decimals(number.clone()).contains('.');
            readings[0].take_if(|number| !favours_points && is_fraction(number));
            readings[1]
                .take_if(|number| (favours_points && text.contains(',')) || is_fraction(number));
        }
        // Between commas, `1,500` may be anything, but `1.500` is what every program writes.
        if favours_points
            && text.contains(',')
            && self.unsure.as_ref().is_some_and(|own| !own.contains(','))
        {
            self.unsure = None;
        }
        self.count(text, readings);
    }

    /// The mark for a column whose own cells do not tell. `votes` are those of all the file's numbers.
    fn usual_mark(&self, votes: [u64; 2], favours_points: bool) -> Option<usize> {
        let has_commas = self.unsure.as_ref().is_some_and(|text| text.contains(','));
        let is_plain = favours_points && votes[1] == 0 && !has_commas;
        unanimous(votes).or(is_plain.then_some(0))
    }

    fn count<T: PartialEq>(&mut self, text: &str, readings: [Option<T>; 2]) {
        match readings {
            [Some(one), Some(other)] if one != other && self.unsure.is_none() => {
                self.unsure = Some(text.into())
            }
            [Some(_), None] => self.votes[0] += 1,
            [None, Some(_)] => self.votes[1] += 1,
            _ => {}
        }
    }
}

pub(super) fn folded(label: &str) -> String {
    label.trim().to_lowercase()
}

fn unanimous(votes: [u64; 2]) -> Option<usize> {
    match votes {
        [(1..), 0] => Some(0),
        [0, (1..)] => Some(1),
        _ => None,
    }
}

fn identities(scaffold: &Scaffold, plan: &ColumnMapping) -> Vec<Vec<(usize, ColumnType)>> {
    let others = scaffold.table.unique_sets().filter(|set| *set != plan.match_by);
    let sets = [plan.match_by.as_slice()].into_iter().chain(others).filter(|set| !set.is_empty());
    sets.filter_map(|set| {
        set.iter()
            .map(|&at| Some((plan.heading_of(at)?, scaffold.columns[at].ty.clone())))
            .collect()
    })
    .collect()
}

impl From<&Ambiguity> for Message {
    fn from(doubt: &Ambiguity) -> Self {
        let message = Self::new(format!("doubt-{}", doubt.option.replace('_', "-")));
        message.with("column", doubt.heading.as_str()).with("example", doubt.example.as_str())
    }
}

//! A place in a sorted list that holds while rows come and go, and that an index can seek to.

use sea_query::{Condition, ExprTrait};

use super::{Query, Record};
use crate::db::{Connection, DbError};
use crate::scaffold::{Direction, Scaffold, Sort};
use crate::value::{Key, Kind, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Cursor {
    /// The values that the last record was sorted by.
    After(Vec<Value>),
    /// For an order that values cannot stand for, such as by a parent's label.
    Skip(u64),
}

/// Finds a page of a list without passing over all that comes before it.
#[derive(Clone, Debug)]
pub enum Anchor {
    /// The values that its neighbour on that side was sorted by.
    After(Vec<Value>),
    Before(Vec<Value>),
    /// It is the last page, and has this many records.
    End(u64),
}

impl Anchor {
    pub fn encode(&self, scaffold: &Scaffold, sort: &[Sort]) -> String {
        match self {
            Self::After(values) => Cursor::After(values.clone()).encode(scaffold, sort),
            Self::Before(values) => {
                Cursor::After(values.clone()).encode(scaffold, sort).replacen('a', "b", 1)
            }
            Self::End(count) => format!("e{count}"),
        }
    }

    /// None for one that does not fit, which leaves the page to be found by its number.
    pub fn decode(text: &str, scaffold: &Scaffold, sort: &[Sort]) -> Option<Self> {
        let (kind, rest) = text.split_at_checked(1)?;
        match (kind, Cursor::decode(&format!("a{rest}"), scaffold, sort)) {
            ("a", Some(Cursor::After(values))) => Some(Self::After(values)),
            ("b", Some(Cursor::After(values))) => Some(Self::Before(values)),
            ("e", _) => rest.parse().ok().map(Self::End),
            _ => None,
        }
    }
}

impl Cursor {
    /// The place after `last`, which is the `count`th record.
    pub fn after(scaffold: &Scaffold, sort: &[Sort], last: &Record, count: u64) -> Self {
        terms(scaffold, sort)
            .map_or(Self::Skip(count), |terms| Self::After(last.pick(&columns(&terms))))
    }

    pub fn encode(&self, scaffold: &Scaffold, sort: &[Sort]) -> String {
        match (self, terms(scaffold, sort)) {
            (Self::After(values), Some(terms)) => {
                format!("a{}", Key(values.clone()).encode(&scaffold.types(&columns(&terms))))
            }
            _ => format!("s{}", self.skipped()),
        }
    }

    pub fn decode(text: &str, scaffold: &Scaffold, sort: &[Sort]) -> Option<Self> {
        match text.split_at_checked(1)? {
            ("a", key) => Some(Self::After(
                Key::decode(key, &scaffold.types(&columns(&terms(scaffold, sort)?)))?.0,
            )),
            ("s", count) => Some(Self::Skip(count.parse::<i64>().ok()?.try_into().ok()?)),
            _ => None,
        }
    }

    pub fn skipped(&self) -> u64 {
        match self {
            Self::Skip(count) => *count,
            Self::After(_) => 0,
        }
    }
}

impl Query<'_> {
    /// The `limit` records that follow a place.
    pub fn at_cursor(self, cursor: &Cursor, sort: &[Sort], limit: u64) -> Self {
        match (cursor, terms(self.scaffold, sort)) {
            (Cursor::After(values), Some(terms)) => self.beyond(&terms, values).window(limit, 0),
            _ => self.window(limit, cursor.skipped()),
        }
    }

    /// The keys of one page in their order, and whether more follow. It reads no other column, so
    /// an index may be all that it needs.
    pub(super) async fn page_keys(
        self,
        connection: &mut Connection,
        terms: &[Sort],
        anchor: Option<&Anchor>,
        (size, offset): (u64, u64),
    ) -> Result<(Vec<Vec<Value>>, bool), DbError> {
        let is_backwards = matches!(anchor, Some(Anchor::Before(_) | Anchor::End(_)));
        let flipped = |term: &Sort| {
            let ascends = (term.direction == Direction::Ascending) != is_backwards;
            Sort {
                direction: if ascends { Direction::Ascending } else { Direction::Descending },
                ..*term
            }
        };
        let terms = Vec::from_iter(terms.iter().map(flipped));
        let query = match anchor {
            Some(Anchor::After(values)) => self.beyond(&terms, values).window(size + 1, 0),
            Some(Anchor::Before(values)) => self.beyond(&terms, values).window(size, 0),
            Some(Anchor::End(count)) => self.window(Ord::min(size, *count), 0),
            None => self.window(size + 1, offset),
        };
        let mut statement = query.statement();
        for term in &terms {
            statement.order_by_expr(query.column(term.column), term.direction.into());
        }
        let rows = connection.select(statement.exprs(query.read(&query.scaffold.key))).await?;
        let has_more = rows.len() as u64 > size || matches!(anchor, Some(Anchor::Before(_)));
        let mut keys = Vec::from_iter(rows.into_iter().take(size as usize).map(|row| row.0));
        if is_backwards {
            keys.reverse();
        }
        Ok((keys, has_more))
    }

    /// Each term is "at or past the value, and either past it or past the rest", so that the first
    /// bounds a scan of its index.
    fn beyond(self, terms: &[Sort], values: &[Value]) -> Self {
        let beyond = terms.iter().zip(values).rev().fold(None, |rest, (term, value)| {
            let (reached, passed) = self.reaching(term, value);
            Some(match rest {
                None => passed,
                Some(rest) => {
                    Condition::all().add(reached).add(Condition::any().add(passed).add(rest))
                }
            })
        });
        self.narrow(beyond.unwrap_or_else(Condition::any))
    }

    /// The rows at or past a value, and those past it.
    fn reaching(&self, term: &Sort, value: &Value) -> (Condition, Condition) {
        let (stored, column) =
            (&self.scaffold.table.columns[term.column], || self.column(term.column));
        let ascends = term.direction == Direction::Ascending;
        let nulls_lead = ascends == self.access.site.database.null_is_lowest();
        if value.is_null() {
            return match nulls_lead {
                true => (Condition::all(), column().is_not_null().into()),
                false => (column().is_null().into(), Condition::any()),
            };
        }
        let bound = || self.access.dialect().bind(value, &stored.ty);
        let (reached, passed) = match ascends {
            true => (column().gte(bound()), column().gt(bound())),
            false => (column().lte(bound()), column().lt(bound())),
        };
        let nulls = || (stored.nullable && !nulls_lead).then(|| column().is_null());
        let or_null = |test| Condition::any().add(test).add_option(nulls());
        (or_null(reached), or_null(passed))
    }
}

/// The whole order, where it is by a table's own columns and each compares as it sorts.
pub(super) fn terms(scaffold: &Scaffold, sort: &[Sort]) -> Option<Vec<Sort>> {
    let compares = |term: &Sort| {
        let column = &scaffold.columns[term.column];
        let is_odd = matches!(column.ty.kind, Kind::Enum(_) | Kind::Set(_) | Kind::Binary { .. });
        column.is_stored() && !column.is_long && !is_odd
    };
    let rest = scaffold.key.iter().copied().filter(|&at| sort.iter().all(|term| term.column != at));
    let terms = sort.iter().copied().chain(Sort::ascending(rest));
    (scaffold.table.is_unique(&scaffold.key)
        && !scaffold.table.key_holds_null
        && sort.iter().all(compares))
    .then(|| terms.collect())
}

pub(super) fn columns(terms: &[Sort]) -> Vec<usize> {
    terms.iter().map(|term| term.column).collect()
}

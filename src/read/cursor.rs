//! A place in a sorted list that holds while rows come and go, and that an index can seek to.

use sea_query::{Condition, ExprTrait};

use super::{Query, RecordData};
use crate::db::{Connection, DbError};
use crate::scaffold::{Direction, Scaffold, Sort};
use crate::value::{Key, TypeKind, Value};

/// Far past any list's end, and short of what an engine refuses.
pub(super) const MAX_OFFSET: u64 = i64::MAX.unsigned_abs() / 2;

#[derive(Clone, Debug)]
pub struct Cursor {
    /// How many records come before it.
    passed: u64,
    /// What the last of them was sorted by. None where values cannot stand for the place, as in an
    /// order by a parent's label.
    after: Option<Vec<Value>>,
}

/// Finds a page of a list without passing over all that comes before it.
#[derive(Clone, Debug)]
pub enum PageAnchor {
    /// The values that its neighbour on that side was sorted by.
    After(Vec<Value>),
    Before(Vec<Value>),
    /// It is the last page, and has this many records.
    End(u64),
}

impl PageAnchor {
    pub fn encode(&self, scaffold: &Scaffold, sort: &[Sort]) -> String {
        match self {
            Self::After(values) => format!("a{}", encode_place(values, scaffold, sort)),
            Self::Before(values) => format!("b{}", encode_place(values, scaffold, sort)),
            Self::End(count) => format!("e{count}"),
        }
    }

    /// None for one that does not fit, which leaves the page to be found by its number.
    pub fn decode(text: &str, scaffold: &Scaffold, sort: &[Sort]) -> Option<Self> {
        match text.split_at_checked(1)? {
            ("a", place) => decode_place(place, scaffold, sort).map(Self::After),
            ("b", place) => decode_place(place, scaffold, sort).map(Self::Before),
            ("e", count) => count.parse().ok().map(Self::End),
            _ => None,
        }
    }
}

impl Cursor {
    pub fn skipping(count: u64) -> Self {
        Self { passed: Ord::min(count, MAX_OFFSET), after: None }
    }

    /// The place that follows `records`, which were read from this one.
    pub fn past(&self, count: u64, last: &RecordData, scaffold: &Scaffold, sort: &[Sort]) -> Self {
        Self { passed: self.passed + count, after: place_of(last, scaffold, sort) }
    }

    pub fn encode(&self, scaffold: &Scaffold, sort: &[Sort]) -> String {
        match &self.after {
            Some(values) => format!("{}.{}", self.passed, encode_place(values, scaffold, sort)),
            None => self.passed.to_string(),
        }
    }

    pub fn decode(text: &str, scaffold: &Scaffold, sort: &[Sort]) -> Option<Self> {
        let (passed, after) = match text.split_once('.') {
            Some((passed, place)) => (passed, Some(decode_place(place, scaffold, sort)?)),
            None => (text, None),
        };
        Some(Self { after, ..Self::skipping(passed.parse().ok()?) })
    }
}

impl Query<'_> {
    /// The `limit` records that follow a place.
    pub async fn at_cursor(
        self,
        connection: &mut Connection,
        cursor: &Cursor,
        sort: &[Sort],
        limit: u64,
    ) -> Result<Self, DbError> {
        Ok(match (&cursor.after, terms(self.scaffold, sort)) {
            (Some(values), Some(terms)) => {
                self.beyond(connection, &terms, values).await?.window(limit, 0)
            }
            _ => self.window(limit, cursor.passed),
        })
    }

    /// The keys of one page in their order, and whether more follow. It reads no other column, so
    /// an index may be all that it needs.
    pub(super) async fn page_keys(
        self,
        connection: &mut Connection,
        terms: &[Sort],
        anchor: Option<&PageAnchor>,
        (size, offset): (u64, u64),
    ) -> Result<(Vec<Vec<Value>>, bool), DbError> {
        let is_backwards = matches!(anchor, Some(PageAnchor::Before(_) | PageAnchor::End(_)));
        let flipped = |term: &Sort| {
            let ascends = (term.direction == Direction::Ascending) != is_backwards;
            Sort {
                direction: if ascends { Direction::Ascending } else { Direction::Descending },
                ..*term
            }
        };
        let terms = Vec::from_iter(terms.iter().map(flipped));
        let query = match anchor {
            Some(PageAnchor::After(values) | PageAnchor::Before(values)) => {
                self.beyond(connection, &terms, values).await?.window(size + 1, 0)
            }
            Some(PageAnchor::End(count)) => self.window(Ord::min(size, *count), 0),
            None => self.window(size + 1, offset),
        };
        let mut statement = query.statement();
        for term in &terms {
            statement.order_by_expr(query.column(term.column), term.direction.into());
        }
        let rows = connection.select(statement.exprs(query.read(&query.scaffold.key))).await?;
        let has_more = rows.len() as u64 > size || matches!(anchor, Some(PageAnchor::Before(_)));
        let mut keys = Vec::from_iter(rows.into_iter().take(size as usize).map(|row| row.0));
        if is_backwards {
            keys.reverse();
        }
        Ok((keys, has_more))
    }

    /// Each term is "at or past the value, and either past it or past the rest", so that the first
    /// bounds a scan of its index.
    async fn beyond(
        self,
        connection: &mut Connection,
        terms: &[Sort],
        values: &[Value],
    ) -> Result<Self, DbError> {
        let mut beyond = None;
        for (nth, (term, value)) in terms.iter().zip(values).enumerate().rev() {
            let nulls_follow =
                !self.nulls_lead(term) && self.may_hold_null(connection, term.column, nth).await?;
            let (reached, passed) = self.reaching(term, value, nulls_follow);
            beyond = Some(match beyond {
                None => passed,
                Some(rest) => {
                    Condition::all().add(reached).add(Condition::any().add(passed).add(rest))
                }
            });
        }
        Ok(self.narrow(beyond.unwrap_or_else(Condition::any)))
    }

    fn nulls_lead(&self, term: &Sort) -> bool {
        (term.direction == Direction::Ascending) == self.access.database().null_is_lowest()
    }

    /// Allowing for NULL in the first term would lose the key's index, so there the index is asked.
    async fn may_hold_null(
        &self,
        connection: &mut Connection,
        column: usize,
        nth_term: usize,
    ) -> Result<bool, DbError> {
        let table = &self.scaffold.table;
        let is_lax = table.lax_key_columns.contains(&column);
        if is_lax && nth_term == 0 && table.primary_key[0] == column {
            let nulls =
                Query::new(self.access, self.scaffold).narrow(self.column(column).is_null());
            return Ok(nulls.window(1, 0).count(connection).await? > 0);
        }
        Ok(is_lax || table.columns[column].nullable)
    }

    /// The rows at or past a value, and those past it.
    fn reaching(&self, term: &Sort, value: &Value, nulls_follow: bool) -> (Condition, Condition) {
        let column = || self.column(term.column);
        if value.is_null() {
            return match self.nulls_lead(term) {
                true => (Condition::all(), column().is_not_null().into()),
                false => (column().is_null().into(), Condition::any()),
            };
        }
        let bound =
            || self.access.dialect().bind(value, &self.scaffold.table.columns[term.column].ty);
        let (reached, passed) = match term.direction {
            Direction::Ascending => (column().gte(bound()), column().gt(bound())),
            Direction::Descending => (column().lte(bound()), column().lt(bound())),
        };
        let nulls = || nulls_follow.then(|| column().is_null());
        let or_null = |test| Condition::any().add(test).add_option(nulls());
        (or_null(reached), or_null(passed))
    }
}

/// The whole order, where it is by a table's own columns and each compares as it sorts.
pub(super) fn terms(scaffold: &Scaffold, sort: &[Sort]) -> Option<Vec<Sort>> {
    let compares = |term: &Sort| {
        let column = &scaffold.columns[term.column];
        let is_odd = matches!(
            column.ty.kind,
            TypeKind::Enum(_) | TypeKind::Set(_) | TypeKind::Binary { .. }
        );
        column.is_stored() && !column.is_long && !is_odd
    };
    let rest = scaffold.key.iter().copied().filter(|&at| sort.iter().all(|term| term.column != at));
    let terms = sort.iter().copied().chain(Sort::ascending(rest));
    (scaffold.table.is_unique(&scaffold.key) && sort.iter().all(compares)).then(|| terms.collect())
}

/// What a record was sorted by. None where that may be true of other records too.
pub(super) fn place_of(
    record: &RecordData,
    scaffold: &Scaffold,
    sort: &[Sort],
) -> Option<Vec<Value>> {
    let columns = place_columns(scaffold, sort)?;
    (!record.pick(&scaffold.key).iter().any(Value::is_null)).then(|| record.pick(&columns))
}

fn place_columns(scaffold: &Scaffold, sort: &[Sort]) -> Option<Vec<usize>> {
    Some(terms(scaffold, sort)?.iter().map(|term| term.column).collect())
}

fn encode_place(values: &[Value], scaffold: &Scaffold, sort: &[Sort]) -> String {
    let columns = place_columns(scaffold, sort).unwrap_or_default();
    Key(values.to_vec()).encode(&scaffold.types(&columns))
}

fn decode_place(text: &str, scaffold: &Scaffold, sort: &[Sort]) -> Option<Vec<Value>> {
    Some(Key::decode(text, &scaffold.types(&place_columns(scaffold, sort)?))?.0)
}

//! Positions in a sorted list, and their encoding in URLs.
//!
//! A position is given by a record's *sort values*, which are its values in the columns that the
//! list is sorted by, and then in its key. Unlike an offset, it stays valid when rows are added or
//! deleted, and an index can seek to it. The API uses a [`Cursor`], and HTML pages use a
//! [`PageAnchor`]. `keyset.rs` has the SQL.

use super::RecordData;
use crate::common::ColumnId;
use crate::scaffold::{Scaffold, Sort};
use crate::value::{Key, TypeKind, Value};

/// The largest `OFFSET` that is sent. It is beyond any list's end, and every engine accepts it.
pub(super) const MAX_OFFSET: u64 = i64::MAX.unsigned_abs() / 2;

/// The position from which the API continues a list.
#[derive(Clone, Debug)]
pub struct Cursor {
    /// How many records come before this position.
    pub(super) offset: u64,
    /// The sort values of the last of those records. It is `None` where only the offset can be
    /// used, such as when the list is sorted by an associated record's label.
    pub(super) after: Option<Vec<Value>>,
}

/// Locates a page of an HTML list without an offset. It is the URL's `at` parameter.
#[derive(Clone, Debug)]
pub enum PageAnchor {
    /// The page follows the record that has these sort values.
    After(Vec<Value>),
    /// The page precedes the record that has these sort values.
    Before(Vec<Value>),
    /// The page is the last one, and has this many records.
    End(u64),
}

impl PageAnchor {
    pub fn encode(&self, scaffold: &Scaffold, sort: &[Sort]) -> String {
        match self {
            Self::After(values) => format!("a{}", encode_sort_values(values, scaffold, sort)),
            Self::Before(values) => format!("b{}", encode_sort_values(values, scaffold, sort)),
            Self::End(count) => format!("e{count}"),
        }
    }

    /// Parses an encoded anchor. Returns `None` if it is invalid for this order, and the page is
    /// then found by its number.
    pub fn decode(text: &str, scaffold: &Scaffold, sort: &[Sort]) -> Option<Self> {
        match text.split_at_checked(1)? {
            ("a", encoded) => decode_sort_values(encoded, scaffold, sort).map(Self::After),
            ("b", encoded) => decode_sort_values(encoded, scaffold, sort).map(Self::Before),
            ("e", count) => count.parse().ok().map(Self::End),
            _ => None,
        }
    }
}

impl Cursor {
    /// Creates a cursor that skips the first `count` records.
    pub fn skipping(count: u64) -> Self {
        Self { offset: Ord::min(count, MAX_OFFSET), after: None }
    }

    /// Returns the cursor for the next page, after `count` records ending with `last` were read
    /// from this one.
    pub fn advance(
        &self,
        count: u64,
        last: &RecordData,
        scaffold: &Scaffold,
        sort: &[Sort],
    ) -> Self {
        Self { offset: self.offset + count, after: sort_values(last, scaffold, sort) }
    }

    pub fn encode(&self, scaffold: &Scaffold, sort: &[Sort]) -> String {
        match &self.after {
            Some(values) => {
                format!("{}.{}", self.offset, encode_sort_values(values, scaffold, sort))
            }
            None => self.offset.to_string(),
        }
    }

    /// Parses an encoded cursor. Returns `None` if it is invalid for this order.
    pub fn decode(text: &str, scaffold: &Scaffold, sort: &[Sort]) -> Option<Self> {
        let (offset, after) = match text.split_once('.') {
            Some((offset, encoded)) => (offset, Some(decode_sort_values(encoded, scaffold, sort)?)),
            None => (text, None),
        };
        Some(Self { after, ..Self::skipping(offset.parse().ok()?) })
    }
}

/// Returns the complete order for keyset pagination: `sort`, followed by the rest of the key.
///
/// Returns `None` if keyset pagination cannot be used. It needs a unique key, and stored columns
/// whose `<` and `>` agree with their `ORDER BY`.
pub(super) fn keyset_order(scaffold: &Scaffold, sort: &[Sort]) -> Option<Vec<Sort>> {
    let is_comparable = |term: &Sort| {
        let column = &scaffold.columns[term.column];
        let has_unsuitable_type = matches!(
            column.ty.kind,
            TypeKind::Enum(_) | TypeKind::Set(_) | TypeKind::Binary { .. }
        );
        column.is_plain_table_column() && !column.is_multiline && !has_unsuitable_type
    };
    if !scaffold.table.is_unique(&scaffold.key) || !sort.iter().all(is_comparable) {
        return None;
    }
    let rest_of_key =
        scaffold.key.iter().copied().filter(|&id| sort.iter().all(|term| term.column != id));
    Some(sort.iter().copied().chain(Sort::ascending(rest_of_key)).collect())
}

/// Returns a record's values for the columns of [`keyset_order`]. Returns `None` if they may not
/// identify it uniquely.
pub(super) fn sort_values(
    record: &RecordData,
    scaffold: &Scaffold,
    sort: &[Sort],
) -> Option<Vec<Value>> {
    let columns = keyset_columns(scaffold, sort)?;
    (!record.values_of(&scaffold.key).iter().any(Value::is_null))
        .then(|| record.values_of(&columns))
}

fn keyset_columns(scaffold: &Scaffold, sort: &[Sort]) -> Option<Vec<ColumnId>> {
    Some(keyset_order(scaffold, sort)?.iter().map(|term| term.column).collect())
}

fn encode_sort_values(values: &[Value], scaffold: &Scaffold, sort: &[Sort]) -> String {
    let columns = keyset_columns(scaffold, sort).unwrap_or_default();
    Key(values.to_vec()).encode(&scaffold.column_types(&columns))
}

fn decode_sort_values(text: &str, scaffold: &Scaffold, sort: &[Sort]) -> Option<Vec<Value>> {
    Some(Key::decode(text, &scaffold.column_types(&keyset_columns(scaffold, sort)?))?.0)
}

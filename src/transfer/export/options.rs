//! The choices for an export.

use std::str::FromStr;

use crate::Error;
use crate::common::Message;
use crate::db::ValueSource;
use crate::scaffold::{ColumnSource, Scaffold};

/// What an export writes. By default that is CSV of every readable column, which imports again.
///
/// ```
/// use putlog::transfer::{Export, Format};
///
/// let export = Export::new().format(Format::Xlsx).query("f[total][gte]=100&sort=-total").labels(true);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Export {
    pub(crate) format: Format,
    pub(crate) query: String,
    pub(super) labels: bool,
    pub(super) separator: Option<char>,
    pub(super) has_bom: bool,
    columns: Vec<String>,
}

/// The kind of file that an export makes.
///
/// ```
/// use putlog::transfer::Format;
///
/// assert_eq!("json".parse().ok(), Some(Format::Json));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// UTF-8, with a heading.
    #[default]
    Csv,
    /// An Excel workbook. It needs the cargo feature `xlsx`.
    Xlsx,
    /// An array of objects.
    Json,
}

impl Export {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The kind of file.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// The records and their order, as in a list's URL: `q=tea&sort=-price`.
    pub fn query(self, query: impl Into<String>) -> Self {
        Self { query: query.into(), ..self }
    }

    /// Only these columns, in this order.
    pub fn columns(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Whether a foreign key gives its record's label, and not its key.
    pub fn labels(self, labels: bool) -> Self {
        Self { labels, ..self }
    }

    /// What stands between the cells of a CSV file: `,`, `;`, `|` or a tab.
    pub fn separator(self, separator: char) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Whether a CSV file starts with a byte-order mark, without which Excel misreads accents.
    pub fn bom(self, has_bom: bool) -> Self {
        Self { has_bom, ..self }
    }

    /// The columns that can be asked for, each with whether it is there by default.
    pub(crate) fn offered(scaffold: &Scaffold) -> impl Iterator<Item = (usize, bool)> {
        let columns = scaffold.columns.iter().enumerate().filter(|(_, column)| column.is_visible());
        columns.filter_map(|(at, column)| match (scaffold.table.columns.get(at), &column.source) {
            (Some(stored), _) => {
                Some((at, stored.fill != ValueSource::RowId || scaffold.key == [at]))
            }
            (None, ColumnSource::Sql | ColumnSource::Script(_) | ColumnSource::Closure) => {
                Some((at, false))
            }
            _ => None,
        })
    }

    pub(crate) fn positions(&self, scaffold: &Scaffold) -> Result<Vec<usize>, Message> {
        let offered = || Self::offered(scaffold);
        if self.columns.is_empty() {
            return Ok(offered().filter_map(|(at, is_default)| is_default.then_some(at)).collect());
        }
        let mut positions = Vec::new();
        for name in &self.columns {
            let found = offered().map(|(at, _)| at).find(|&at| scaffold.columns[at].name == *name);
            let at = found
                .ok_or_else(|| Message::new("error-no-such-column").with("name", name.as_str()))?;
            positions.extend(Some(at).filter(|at| !positions.contains(at)));
        }
        Ok(positions)
    }
}

impl Format {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Json => "json",
        }
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            Self::Json => "application/json",
        }
    }
}

/// Reads `csv`, `xlsx` or `json`.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found =
            [Self::Csv, Self::Xlsx, Self::Json].into_iter().find(|own| own.extension() == name);
        found.ok_or_else(|| Error::new("the formats are csv, xlsx and json"))
    }
}

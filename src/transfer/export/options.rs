//! The public options of an export, and the columns that they select.

use std::str::FromStr;

use crate::common::{ColumnId, Indexed, Message};
use crate::db::ValueSource;
use crate::scaffold::{ColumnSource, Scaffold};
use crate::{Error, ErrorKind};

/// The options of an export. The default is a CSV file of every readable stored column, which can
/// be imported again.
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
    /// The names of the columns to export. If empty, the default columns are exported.
    columns: Vec<String>,
}

/// A column that can be exported.
pub(crate) struct ExportableColumn {
    pub id: ColumnId,
    /// Whether it is exported when no columns are chosen.
    pub is_default: bool,
}

/// The file format of an export.
///
/// ```
/// use putlog::transfer::Format;
///
/// assert_eq!("json".parse().ok(), Some(Format::Json));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CSV in UTF-8, with a row of headings.
    #[default]
    Csv,
    /// An Excel workbook. It needs the cargo feature `xlsx`.
    Xlsx,
    /// A JSON array with one object for each record.
    Json,
}

impl Export {
    /// Returns the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the file format.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// Selects and sorts the records with a list's query string, such as `q=tea&sort=-price`.
    pub fn query(self, query: impl Into<String>) -> Self {
        Self { query: query.into(), ..self }
    }

    /// Exports only these columns, in this order.
    pub fn columns(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets whether a foreign key is exported as the label of the record that it refers to.
    pub fn labels(self, labels: bool) -> Self {
        Self { labels, ..self }
    }

    /// Sets the separator of a CSV file: `,`, `;`, `|` or a tab.
    pub fn separator(self, separator: char) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Sets whether a CSV file starts with a byte-order mark, without which Excel misreads accents.
    pub fn bom(self, has_bom: bool) -> Self {
        Self { has_bom, ..self }
    }

    /// Lists the columns that can be exported, each with whether it is exported by default.
    ///
    /// Stored columns are exported by default, except for the database's implicit row id, unless
    /// that is the scaffold's key. Computed columns are exported only on request.
    pub(crate) fn exportable_columns(
        scaffold: &Scaffold,
    ) -> impl Iterator<Item = ExportableColumn> {
        let visible = scaffold.columns.with_ids().filter(|(_, column)| column.is_visible());
        visible.filter_map(|(column_id, column)| {
            if let Some(stored) = scaffold.table.columns.get(usize::from(column_id)) {
                let is_default =
                    stored.value_source != ValueSource::RowId || scaffold.key == [column_id];
                return Some(ExportableColumn { id: column_id, is_default });
            }
            let is_computed = matches!(
                column.source,
                ColumnSource::Sql | ColumnSource::Script(_) | ColumnSource::Closure
            );
            is_computed.then_some(ExportableColumn { id: column_id, is_default: false })
        })
    }

    /// Returns the columns to export, in order and without repeats.
    pub(super) fn column_ids(&self, scaffold: &Scaffold) -> Result<Vec<ColumnId>, Message> {
        if self.columns.is_empty() {
            let defaults = Self::exportable_columns(scaffold).filter(|column| column.is_default);
            return Ok(defaults.map(|column| column.id).collect());
        }
        let mut column_ids = Vec::new();
        for name in &self.columns {
            let column_id = Self::exportable_columns(scaffold)
                .map(|column| column.id)
                .find(|&column_id| scaffold.columns[column_id].name == *name)
                .ok_or_else(|| Message::new("error-no-such-column").with("name", name.as_str()))?;
            if !column_ids.contains(&column_id) {
                column_ids.push(column_id);
            }
        }
        Ok(column_ids)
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

/// Parses `csv`, `xlsx` or `json`.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = [Self::Csv, Self::Xlsx, Self::Json]
            .into_iter()
            .find(|format| format.extension() == name);
        found.ok_or_else(|| {
            Error::new(ErrorKind::InvalidInput, "the formats are csv, xlsx and json")
        })
    }
}

//! The screen between uploading a file and importing it, with the options and a dry run's results.

use std::collections::BTreeMap;

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::RenderContext;
use super::shorten;
use crate::common::{ColumnId, Message, random_token};
use crate::config::Choice;
use crate::scaffold::Scaffold;
use crate::transfer::Report;
use crate::transfer::import::{
    Ambiguity, ColumnMapping, HeadingMapping, ImportFile, importable_columns,
};
use crate::value::QueryPairs;

/// The form's fields that change how the file's rows are interpreted.
const OPTION_FIELDS: [&str; 8] = [
    "match_by",
    "date_order",
    "decimal_mark",
    "first_year",
    "encoding",
    "separator",
    "sheet",
    "heading_row",
];

/// The `review` variable of `transfer/review.html`. It is filled in step by step, as far as the
/// file can be read.
#[derive(Serialize)]
pub struct ImportReview<'a> {
    /// The posted form.
    #[serde(skip)]
    form: &'a QueryPairs,
    /// The file's path among the pending uploads.
    pub file: String,
    /// Why the file cannot be imported with these options.
    pub error: Option<String>,
    /// Where to download the rejected rows.
    pub errors_url: Option<String>,
    /// The posted value of each of [`OPTION_FIELDS`].
    chosen: BTreeMap<&'static str, &'a str>,
    skips_bad_rows: bool,
    /// A description of the format that the file was parsed as.
    reading: Option<String>,
    /// A digest of the file's headings. The form posts it back, to show which headings its column
    /// choices were made for.
    layout: String,
    /// Whether the file is delimited text, such as CSV.
    is_delimited: bool,
    /// The names of a workbook's sheets.
    sheets: Vec<String>,
    headings: Vec<ImportHeading>,
    /// The columns that a heading can be imported into.
    columns: Vec<Choice>,
    /// The columns besides the primary key that can match a row to an existing record.
    unique_columns: Vec<Choice>,
    /// Questions to answer before the import, such as the order of day and month, by the name of
    /// the option that answers each.
    doubts: BTreeMap<&'static str, String>,
    /// The counts and rejections of the dry run, or of the import.
    outcome: Option<serde_json::Value>,
    /// A summary of what was saved, once something has been.
    flash: Option<String>,
    /// A digest of the options that `outcome` is for. The form posts it back, and the import runs
    /// only if the options are still the same.
    previewed: String,
    /// A random token, so that submitting the form twice imports the file once.
    once: String,
}

/// One of the file's headings, with the column that it is imported into.
#[derive(Serialize)]
struct ImportHeading {
    name: String,
    /// A value from the file. It is empty for a secret column.
    example: String,
    /// The column's name. It is empty when the heading is skipped.
    column: String,
    /// Whether the heading is skipped although it has data.
    is_unmatched: bool,
}

impl<'a> ImportReview<'a> {
    pub fn new(file: String, form: &'a QueryPairs) -> Self {
        Self {
            form,
            file,
            error: None,
            errors_url: None,
            chosen: OPTION_FIELDS.into_iter().map(|name| (name, form.get(name))).collect(),
            skips_bad_rows: form.get("skip_bad_rows") == "1",
            reading: None,
            layout: String::new(),
            is_delimited: true,
            sheets: Vec::new(),
            headings: Vec::new(),
            columns: Vec::new(),
            unique_columns: Vec::new(),
            doubts: Default::default(),
            outcome: None,
            flash: None,
            previewed: String::new(),
            once: random_token(),
        }
    }

    /// Returns whether the user asked to import, with the same options that they saw the dry run
    /// of.
    pub fn is_confirmed(&self) -> bool {
        self.form.get("do") == "import"
            && self.form.get("previewed") == self.options_digest(self.form.get_all("column"))
    }

    /// Fills in how the file was read, and returns the columns that the user has chosen for its
    /// headings, with each heading named by its position, such as `#1`.
    ///
    /// Choices that were made for other headings, as before a change of sheet, are dropped.
    pub fn set_file_and_read_mappings(
        &mut self,
        render: &RenderContext,
        source: &ImportFile,
    ) -> Vec<HeadingMapping> {
        self.reading = Some(render.locale.text(&source.description()));
        self.is_delimited = source.is_delimited();
        self.sheets = source.sheets.clone();
        self.layout = digest(&source.headings);
        if self.form.get("layout") != self.layout {
            return Vec::new();
        }
        let numbered = (1..).zip(self.form.get_all("column"));
        numbered
            .map(|(number, column)| HeadingMapping {
                heading: format!("#{number}"),
                column_name: column.into(),
            })
            .collect()
    }

    /// Fills in which column each heading is imported into, and the columns to choose from.
    pub fn set_mapping(
        &mut self,
        scaffold: &Scaffold,
        source: &ImportFile,
        mapping: &ColumnMapping,
    ) {
        let choice = |column_id: ColumnId| {
            let column = &scaffold.columns[column_id];
            Choice::new(&column.name, &column.label)
        };
        self.columns = importable_columns(scaffold).map(choice).collect();
        self.unique_columns = ColumnMapping::unique_columns(scaffold)
            .filter(|&column_id| scaffold.key != [column_id])
            .map(choice)
            .collect();
        let headings = mapping.columns.iter().enumerate().map(|(heading_index, column_id)| {
            let column = column_id.map(|column_id| &scaffold.columns[column_id]);
            let example = &source.examples[heading_index];
            let is_secret = column.is_some_and(|column| column.secret);
            ImportHeading {
                name: shorten(&source.headings[heading_index]),
                example: if is_secret { String::new() } else { shorten(example) },
                column: column.map(|column| column.name.clone()).unwrap_or_default(),
                is_unmatched: column.is_none() && !example.is_empty(),
            }
        });
        self.headings = headings.collect();
    }

    /// Fills in the questions that the user must answer first.
    pub fn set_ambiguities(&mut self, render: &RenderContext, ambiguities: &[Ambiguity]) {
        self.doubts = ambiguities
            .iter()
            .map(|ambiguity| (ambiguity.option, render.locale.text(&Message::from(ambiguity))))
            .collect();
    }

    /// Fills in the results of the dry run or the import. `flash` is the summary, if rows were
    /// saved.
    pub fn set_report(&mut self, report: &Report, flash: Option<String>) {
        self.flash = flash;
        self.outcome = Some(serde_json::json!({
            "created": report.created(),
            "changed": report.changed(),
            "unchanged": report.unchanged(),
            "rejected": report.rejected(),
            "examples": report.previews,
            "rejections": report.rejections(),
            "was_refused": self.is_confirmed() && !report.is_saved(),
        }));
    }

    /// Sets `previewed`. Call it last, once the headings have their columns.
    pub fn with_preview_digest(self) -> Self {
        let previewed =
            self.options_digest(self.headings.iter().map(|heading| heading.column.as_str()));
        Self { previewed, ..self }
    }

    /// Hashes the file's path, the options, and the column that each heading is imported into.
    fn options_digest<'c>(&self, columns: impl Iterator<Item = &'c str>) -> String {
        digest(&(&self.file, &self.chosen, Vec::from_iter(columns)))
    }
}

fn digest(item: &impl std::fmt::Debug) -> String {
    hex::encode(&Sha256::digest(format!("{item:?}"))[..12])
}

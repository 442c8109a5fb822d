//! The screen between an upload and its import: the choices, and what would come of them.

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::RenderContext;
use super::cell::shorten;
use crate::common::Message;
use crate::config::Choice;
use crate::scaffold::Scaffold;
use crate::state::random_token;
use crate::transfer::Report;
use crate::transfer::import::{Ambiguity, ColumnMapping, ImportFile};
use crate::value::QueryPairs;

/// The fields that change what a row means.
const CHOICES: [&str; 8] = [
    "match_by",
    "date_order",
    "decimal_mark",
    "first_year",
    "encoding",
    "separator",
    "sheet",
    "heading_row",
];

#[derive(Serialize)]
pub struct Review<'a> {
    #[serde(skip)]
    form: &'a QueryPairs,
    /// Its path among the pending uploads.
    pub file: String,
    pub error: Option<String>,
    pub errors_url: Option<String>,
    chosen: std::collections::BTreeMap<&'static str, &'a str>,
    skips_bad_rows: bool,
    reading: Option<String>,
    /// Marks these headings, so that matches made for another reading of the file are dropped.
    layout: String,
    is_delimited: bool,
    sheets: Vec<String>,
    headings: Vec<Heading>,
    columns: Vec<Choice>,
    unique_columns: Vec<Choice>,
    doubts: std::collections::BTreeMap<&'static str, String>,
    outcome: Option<serde_json::Value>,
    /// What was saved, once something has been.
    flash: Option<String>,
    /// Marks the choices that the outcome is for. No others are imported.
    previewed: String,
    once: String,
}

#[derive(Serialize)]
struct Heading {
    name: String,
    example: String,
    column: String,
    is_unmatched: bool,
}

impl<'a> Review<'a> {
    pub fn new(file: String, form: &'a QueryPairs) -> Self {
        Self {
            form,
            file,
            error: None,
            errors_url: None,
            chosen: CHOICES.into_iter().map(|name| (name, form.get(name))).collect(),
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

    /// Whether the user asked to import, with the very choices that they saw the outcome of.
    pub fn is_confirmed(&self) -> bool {
        self.form.get("do") == "import"
            && self.form.get("previewed") == self.mark(self.form.all("column"))
    }

    /// Returns the matches that the user has made for these headings.
    pub fn show_source(
        &mut self,
        root: &RenderContext,
        source: &ImportFile,
    ) -> Vec<(String, String)> {
        self.reading = Some(root.locale.text(&source.description()));
        (self.is_delimited, self.sheets) = (source.is_delimited(), source.sheets.clone());
        self.layout = digest(&source.headings);
        let matches =
            (1..).zip(self.form.all("column")).filter(|_| self.form.get("layout") == self.layout);
        matches.map(|(number, column)| (format!("#{number}"), column.into())).collect()
    }

    pub fn show_plan(&mut self, scaffold: &Scaffold, source: &ImportFile, plan: &ColumnMapping) {
        let choice =
            |at: usize| Choice::new(&scaffold.columns[at].name, &scaffold.columns[at].label);
        self.columns = ColumnMapping::targets(scaffold).map(choice).collect();
        self.unique_columns = ColumnMapping::unique_columns(scaffold)
            .filter(|&at| scaffold.key != [at])
            .map(choice)
            .collect();
        let headings = plan.columns.iter().enumerate().map(|(at, column)| {
            let column = column.map(|at| &scaffold.columns[at]);
            Heading {
                name: shorten(&source.headings[at]),
                example: shorten(if column.is_some_and(|own| own.secret) {
                    ""
                } else {
                    &source.examples[at]
                }),
                column: column.map(|own| own.name.clone()).unwrap_or_default(),
                is_unmatched: column.is_none() && !source.examples[at].is_empty(),
            }
        });
        self.headings = headings.collect();
    }

    pub fn show_doubts(&mut self, root: &RenderContext, doubts: &[Ambiguity]) {
        self.doubts = doubts
            .iter()
            .map(|doubt| (doubt.option, root.locale.text(&Message::from(doubt))))
            .collect();
    }

    pub fn show_report(&mut self, report: &Report, flash: Option<String>) {
        self.flash = flash;
        self.outcome = Some(serde_json::json!({
            "created": report.created(),
            "changed": report.changed(),
            "unchanged": report.unchanged(),
            "rejected": report.rejected(),
            "examples": report.examples,
            "rejections": report.rejections(),
            "was_refused": self.is_confirmed() && !report.is_saved(),
        }));
    }

    pub fn finished(self) -> Self {
        let previewed = self.mark(self.headings.iter().map(|heading| heading.column.as_str()));
        Self { previewed, ..self }
    }

    fn mark<'c>(&self, columns: impl Iterator<Item = &'c str>) -> String {
        digest(&(&self.file, &self.chosen, Vec::from_iter(columns)))
    }
}

fn digest(item: &impl std::fmt::Debug) -> String {
    hex::encode(&Sha256::digest(format!("{item:?}"))[..12])
}

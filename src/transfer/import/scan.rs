//! The first pass over a file. It finds what no single row can tell: how each column's dates and
//! numbers are written, which rows may be duplicates, and which parent records the file names.

use std::collections::HashSet;

use super::bloom::{self, BloomFilter};
use super::cell_format::CellFormat;
use super::evidence::{Convention, ConventionVotes, FormatEvidence, PLACEHOLDER_FIRST_YEAR};
use super::file::ImportFile;
use super::mapping::{ColumnMapping, MappedHeading};
use super::options::Import;
use super::row::ImportRow;
use crate::common::{ColumnId, Message};
use crate::scaffold::Scaffold;
use crate::transfer::TransferError;
use crate::value::ColumnType;

/// The result of the first pass.
pub struct FormatScan {
    /// How many rows of data the file has.
    pub row_count: u64,
    /// The questions that the user must answer before the import can run.
    pub ambiguities: Vec<Ambiguity>,
    /// For each heading, how to read its dates and numbers.
    pub(super) cell_formats: Vec<CellFormat>,
    /// For each heading, whether its cells may name parent records by label instead of by key.
    pub(super) has_labels: Vec<bool>,
    pub(super) unique_headings: Vec<UniqueHeadings>,
    /// The fingerprints that may occur in more than one row. A fingerprint is a hash of a row's
    /// values under one of the `unique_headings`. The second pass finds out for certain.
    pub(super) possible_duplicates: HashSet<u64>,
    /// Whether the scaffold's key is one column, and some row has a value for it.
    pub(super) has_keys: bool,
    /// Holds three kinds of item: the rows' fingerprints, each foreign key cell with its heading's
    /// index, and the rows' own keys and labels if the table refers to itself.
    seen: BloomFilter,
}

/// Something in the file that can be read in two ways, and that no option decides.
pub struct Ambiguity {
    /// The option that would decide it: `date_order`, `decimal_mark`, `first_year` or `sheet`.
    pub option: &'static str,
    /// The heading in question. For `sheet`, the sheet that was read.
    pub heading: String,
    /// An ambiguous cell. For `sheet`, another sheet that matches equally well.
    pub example: String,
}

/// A set of headings under which no two rows may have the same values. It is never empty.
pub struct UniqueHeadings(Vec<TypedHeading>);

/// A heading, with the type of the column that it is mapped to.
struct TypedHeading {
    heading_index: usize,
    ty: ColumnType,
}

impl FormatScan {
    /// Reads every row of the file.
    pub(crate) async fn run(
        scaffold: &Scaffold,
        file: &ImportFile,
        mapping: &ColumnMapping,
        options: &Import,
    ) -> Result<Self, TransferError> {
        let mut scan = Self {
            row_count: 0,
            ambiguities: Vec::new(),
            cell_formats: Vec::new(),
            has_labels: Vec::new(),
            unique_headings: UniqueHeadings::list(scaffold, mapping),
            possible_duplicates: HashSet::new(),
            has_keys: false,
            seen: BloomFilter::default(),
        };
        if let Some(tie) = &file.sheet_tie {
            scan.add_ambiguity("sheet", &tie.chosen, Some(&tie.runner_up));
        }
        let mut evidence = vec![FormatEvidence::default(); mapping.columns.len()];
        let mut batches = file.read_batches();
        while let Some(rows) = batches.recv().await {
            for row in rows? {
                scan.add_row(scaffold, mapping, &row);
                for MappedHeading { heading_index, column_id } in mapping.mapped_headings() {
                    evidence[heading_index].add_cell(
                        row.cell(heading_index),
                        &scaffold.columns[column_id],
                        file.expects_decimal_points(),
                    );
                }
            }
        }
        scan.choose_formats(scaffold, file, mapping, &evidence, options);
        Ok(scan)
    }

    /// Returns whether a cell under this heading may hold this label or key. It has false
    /// positives, but no false negatives.
    pub(super) fn may_refer_to(&self, heading_index: usize, label: &str) -> bool {
        self.seen.contains(bloom::hash((heading_index, normalize_label(label))))
    }

    /// Returns whether one of the file's own rows may have this key or label. It has false
    /// positives, but no false negatives.
    pub(super) fn may_contain_record(&self, name: &str) -> bool {
        self.seen.contains(bloom::hash(normalize_label(name)))
    }

    /// Counts a row, and remembers its fingerprints and the parents that it names.
    fn add_row(&mut self, scaffold: &Scaffold, mapping: &ColumnMapping, row: &ImportRow) {
        self.row_count += 1;
        for headings in &self.unique_headings {
            if let Some(fingerprint) = headings.fingerprint(row)
                && self.seen.insert(fingerprint)
            {
                self.possible_duplicates.insert(fingerprint);
            }
        }
        let cell_text = |column_id: &ColumnId| match mapping.heading_index(*column_id) {
            Some(heading_index) => row.cell(heading_index).text(),
            None => "",
        };
        self.has_keys |= matches!(scaffold.key[..], [key] if !cell_text(&key).is_empty());
        for MappedHeading { heading_index, column_id } in mapping.mapped_headings() {
            let Some(association_id) = scaffold.columns[column_id].belongs_to() else {
                continue;
            };
            let parent_name = normalize_label(row.cell(heading_index).text());
            self.seen.insert(bloom::hash((heading_index, parent_name)));
            let association = &scaffold.associations[association_id];
            if association.target == scaffold.id {
                // Another row may name this one as its parent, by its key or by its label.
                for columns in [&association.target_columns, &scaffold.label_columns] {
                    let name = columns.iter().map(cell_text).collect::<Vec<_>>().join(" ");
                    self.seen.insert(bloom::hash(normalize_label(&name)));
                }
            }
        }
    }

    /// Decides how to read each heading's cells, and records what stays ambiguous.
    fn choose_formats(
        &mut self,
        scaffold: &Scaffold,
        file: &ImportFile,
        mapping: &ColumnMapping,
        evidence_by_heading: &[FormatEvidence],
        options: &Import,
    ) {
        // One program wrote all of a file's numbers, so their votes are pooled. Dates are more
        // often pasted from several sources, so each column of dates is decided by its own votes.
        let mut number_votes = ConventionVotes::default();
        for MappedHeading { heading_index, column_id } in mapping.mapped_headings() {
            if scaffold.columns[column_id].ty.kind.is_number() {
                number_votes.add(evidence_by_heading[heading_index].votes);
            }
        }

        for (heading_index, heading) in file.headings.iter().enumerate() {
            let evidence = &evidence_by_heading[heading_index];
            let column = mapping.columns[heading_index].map(|id| &scaffold.columns[id]);
            let is_date = column.is_some_and(|column| column.ty.kind.has_date());
            let detected = if !evidence.votes.is_empty() {
                evidence.votes.unanimous()
            } else if is_date {
                // Wherever dates are written with dots, the day comes first.
                evidence.has_dotted_dates.then_some(Convention::DayFirstOrPoint)
            } else {
                evidence.guess_decimal_mark(number_votes, file.expects_decimal_points())
            };
            if detected.is_none() {
                let example = evidence.ambiguous_cell.as_deref();
                if is_date && options.date_order.is_none() {
                    self.add_ambiguity("date_order", heading, example);
                } else if !is_date && options.decimal_mark.is_none() {
                    self.add_ambiguity("decimal_mark", heading, example);
                }
            }
            if options.first_year.is_none() {
                self.add_ambiguity("first_year", heading, evidence.short_year_cell.as_deref());
            }
            let convention = detected.unwrap_or(evidence.votes.majority());
            self.cell_formats.push(CellFormat {
                date_order: options.date_order.unwrap_or(convention.date_order()),
                decimal_mark: options.decimal_mark.unwrap_or(convention.decimal_mark()),
                first_year: options.first_year.unwrap_or(PLACEHOLDER_FIRST_YEAR),
            });
            self.has_labels.push(column.is_some_and(|column| {
                // An export heads a column of keys with the column's name, and a column of labels
                // with its label. Text keys look like labels, so those are always looked up.
                let has_only_keys = column.name == *heading
                    && !column.ty.is_textual()
                    && !evidence.has_non_key_cells;
                column.belongs_to().is_some() && !has_only_keys
            }));
        }
    }

    /// Records that the user must set `option`. Each option is asked for once, and only if there is
    /// an `example` that depends on it.
    fn add_ambiguity(&mut self, option: &'static str, heading: &str, example: Option<&str>) {
        if let Some(example) = example
            && self.ambiguities.iter().all(|ambiguity| ambiguity.option != option)
        {
            self.ambiguities.push(Ambiguity {
                option,
                heading: heading.into(),
                example: example.into(),
            });
        }
    }
}

impl UniqueHeadings {
    /// Lists the columns to match by and then the table's other unique column sets, leaving out any
    /// set that the file does not have in full.
    fn list(scaffold: &Scaffold, mapping: &ColumnMapping) -> Vec<Self> {
        let typed_heading = |&column_id: &ColumnId| {
            let heading_index = mapping.heading_index(column_id)?;
            Some(TypedHeading { heading_index, ty: scaffold.columns[column_id].ty.clone() })
        };
        let other_sets = scaffold.table.unique_sets().filter(|set| *set != mapping.match_by);
        std::iter::once(mapping.match_by.as_slice())
            .chain(other_sets)
            .filter(|set| !set.is_empty())
            .filter_map(|set| set.iter().map(typed_heading).collect::<Option<_>>().map(Self))
            .collect()
    }

    /// Hashes a row's normalized values under these headings. Returns `None` if one is blank.
    pub fn fingerprint(&self, row: &ImportRow) -> Option<u64> {
        let mut parts = Vec::with_capacity(self.0.len());
        for TypedHeading { heading_index, ty } in &self.0 {
            let text = ty.normalize(row.cell(*heading_index).text());
            if text.trim().is_empty() {
                return None;
            }
            parts.push((heading_index, text));
        }
        Some(bloom::hash(parts))
    }

    pub fn first_heading_index(&self) -> usize {
        self.0[0].heading_index
    }
}

/// Trims and lowercases a label, so that it can be compared loosely.
pub(super) fn normalize_label(label: &str) -> String {
    label.trim().to_lowercase()
}

impl From<&Ambiguity> for Message {
    fn from(ambiguity: &Ambiguity) -> Self {
        Self::new(format!("doubt-{}", ambiguity.option.replace('_', "-")))
            .with("column", ambiguity.heading.as_str())
            .with("example", ambiguity.example.as_str())
    }
}

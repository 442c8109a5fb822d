//! `putlog import`: creates and updates a scaffold's records from a file.

use std::fs::File;
use std::io::BufWriter;
use std::path::PathBuf;

use clap::Args;
use putlog::transfer::{self, DateOrder, DecimalMark, Report};

use super::Result;
use super::transfer_args::{TransferArgs, parse_separator, refuse_database_as_output};

#[derive(Args)]
pub struct ImportCommand {
    #[command(flatten)]
    target: TransferArgs,
    /// A CSV, TSV, XLSX or JSON file
    file: PathBuf,
    /// Report what would happen, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Save the good rows even if others are rejected
    #[arg(long)]
    skip_bad_rows: bool,
    /// Write every rejection to this CSV file
    #[arg(long, value_name = "FILE")]
    errors: Option<PathBuf>,
    /// Find existing records by this unique column [default: the key]
    #[arg(long, value_name = "COLUMN")]
    match_by: Option<String>,
    /// Read a heading into a column; can be repeated
    #[arg(long, value_name = "HEADING=COLUMN")]
    map: Vec<String>,
    /// Leave a heading out; can be repeated
    #[arg(long, value_name = "HEADING")]
    ignore: Vec<String>,
    #[command(flatten)]
    file_format: FileFormatArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Where the file does not settle it")]
struct FileFormatArgs {
    /// How to read 03/04/2025
    #[arg(long, value_parser = ["day-first", "month-first"])]
    date_order: Option<String>,
    /// How to read 1,500
    #[arg(long, value_parser = ["point", "comma"])]
    decimal_mark: Option<String>,
    /// A year of two digits is this one, or one of the 99 after it
    #[arg(long, value_name = "YEAR", value_parser = clap::value_parser!(i16).range(1..=9900))]
    first_year: Option<i16>,
    /// Such as windows-1250
    #[arg(long)]
    encoding: Option<String>,
    /// , ; | or tab
    #[arg(long, value_parser = parse_separator)]
    separator: Option<char>,
    /// A workbook's sheet
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The row that has the headings, from 1
    #[arg(long, value_name = "NUMBER")]
    heading_row: Option<u64>,
}

impl ImportCommand {
    pub async fn run(self) -> Result {
        if !self.file.is_file() {
            return Err(format!("there is no file at {}", self.file.display()).into());
        }
        if let Some(path) = &self.errors {
            refuse_database_as_output(path)?;
            if path.canonicalize().ok() == self.file.canonicalize().ok() {
                return Err("--errors names the file that is to be imported".into());
            }
        }
        let (putlog, user) = self.target.open(/* read_only */ false).await?;
        let report =
            putlog.import(&user, &self.target.scaffold, &self.file, &self.options()?).await?;
        print_report(&report)?;
        let is_refused = report.rejected() > 0 && !self.skip_bad_rows;
        if let Some(path) = &self.errors {
            let written =
                File::create(path).and_then(|file| report.write_rejections(BufWriter::new(file)));
            written.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        }
        if is_refused {
            return Err("nothing was imported: mend those rows, or pass --skip-bad-rows".into());
        }
        Ok(())
    }

    fn options(&self) -> Result<transfer::Import> {
        let mut options =
            transfer::Import::new().dry_run(self.dry_run).skip_bad_rows(self.skip_bad_rows);
        for pair in &self.map {
            let (heading, column) = pair.rsplit_once('=').ok_or("write --map as HEADING=COLUMN")?;
            options = options.map(heading, column);
        }
        for heading in &self.ignore {
            options = options.ignore(heading);
        }
        if let Some(column) = &self.match_by {
            options = options.match_by(column);
        }
        Ok(self.file_format.apply(options))
    }
}

impl FileFormatArgs {
    /// Sets each option whose flag was given.
    fn apply(&self, mut options: transfer::Import) -> transfer::Import {
        if let Some(order) = &self.date_order {
            let order =
                if order == "day-first" { DateOrder::DayFirst } else { DateOrder::MonthFirst };
            options = options.date_order(order);
        }
        if let Some(mark) = &self.decimal_mark {
            let mark = if mark == "point" { DecimalMark::Point } else { DecimalMark::Comma };
            options = options.decimal_mark(mark);
        }
        if let Some(year) = self.first_year {
            options = options.first_year(year);
        }
        if let Some(encoding) = &self.encoding {
            options = options.encoding(encoding);
        }
        if let Some(separator) = self.separator {
            options = options.separator(separator);
        }
        if let Some(sheet) = &self.sheet {
            options = options.sheet(sheet);
        }
        if let Some(number) = self.heading_row {
            options = options.heading_row(number);
        }
        options
    }
}

/// Prints the rejections to standard error, and the totals to standard output.
fn print_report(report: &Report) -> Result {
    eprintln!("{}", report.reading());
    for rejection in report.rejections() {
        let cell_description = match (rejection.column.as_str(), rejection.value.as_str()) {
            ("", _) => String::new(),
            (column, "") => format!(", {}", column.escape_debug()),
            (column, value) => format!(", {} {value:?}", column.escape_debug()),
        };
        eprintln!("row {}{cell_description}: {}", rejection.row, rejection.cause);
    }
    let created = report.created();
    let changed = report.changed();
    let unchanged = report.unchanged();
    let rejected = report.rejected();
    if report.is_saved() {
        print_line!(
            "Imported: {created} created, {changed} changed, {unchanged} unchanged, {rejected} rejected."
        );
    } else {
        print_line!(
            "Not saved: {created} to create, {changed} to change, {unchanged} unchanged, {rejected} rejected."
        );
    }
    Ok(())
}

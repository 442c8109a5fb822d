//! `putlog import`.

use std::fs::File;
use std::io::BufWriter;
use std::path::PathBuf;

use clap::Args;
use putlog::transfer::{self, DateOrder, DecimalMark, Report};

use super::Result;
use super::target::{Target, check_output, separator};

#[derive(Args)]
pub struct Import {
    #[command(flatten)]
    target: Target,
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
    reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Where the file does not settle it")]
struct Reading {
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
    #[arg(long, value_parser = separator)]
    separator: Option<char>,
    /// A workbook's sheet
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The row that has the headings, from 1
    #[arg(long, value_name = "NUMBER")]
    heading_row: Option<u64>,
}

impl Import {
    pub async fn run(self) -> Result {
        if !self.file.is_file() {
            return Err(format!("there is no file at {}", self.file.display()).into());
        }
        if let Some(path) = &self.errors {
            check_output(path)?;
            if path.canonicalize().ok() == self.file.canonicalize().ok() {
                return Err("--errors names the file that is to be imported".into());
            }
        }
        let (putlog, user) = self.target.open(false).await?;
        let report =
            putlog.import(&user, &self.target.scaffold, &self.file, &self.options()?).await?;
        self.print(&report)?;
        let is_refused = report.rejected() > 0 && !self.skip_bad_rows;
        if let Some(path) = &self.errors {
            let written =
                File::create(path).and_then(|file| report.write_rejections(BufWriter::new(file)));
            written.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        }
        match is_refused {
            true => Err("nothing was imported: mend those rows, or pass --skip-bad-rows".into()),
            false => Ok(()),
        }
    }

    fn options(&self) -> Result<transfer::Import> {
        use transfer::Import as Options;

        let mut options = Options::new().dry_run(self.dry_run).skip_bad_rows(self.skip_bad_rows);
        for pair in &self.map {
            let (heading, column) = pair.rsplit_once('=').ok_or("write --map as HEADING=COLUMN")?;
            options = options.map(heading, column);
        }
        let reading = &self.reading;
        let order = |name: &String| {
            if name == "day-first" { DateOrder::DayFirst } else { DateOrder::MonthFirst }
        };
        let mark =
            |name: &String| if name == "point" { DecimalMark::Point } else { DecimalMark::Comma };
        options = self.ignore.iter().fold(options, Options::ignore);
        options = self.match_by.iter().fold(options, Options::match_by);
        options = reading.date_order.iter().map(order).fold(options, Options::date_order);
        options = reading.decimal_mark.iter().map(mark).fold(options, Options::decimal_mark);
        options = reading.first_year.into_iter().fold(options, Options::first_year);
        options = reading.encoding.iter().fold(options, Options::encoding);
        options = reading.separator.into_iter().fold(options, Options::separator);
        options = reading.sheet.iter().fold(options, Options::sheet);
        Ok(reading.heading_row.into_iter().fold(options, Options::heading_row))
    }

    fn print(&self, report: &Report) -> Result {
        eprintln!("{}", report.reading());
        for rejection in report.rejections() {
            let place = match (rejection.column.as_str(), rejection.value.as_str()) {
                ("", _) => String::new(),
                (column, "") => format!(", {}", column.escape_debug()),
                (column, value) => format!(", {} {value:?}", column.escape_debug()),
            };
            eprintln!("row {}{place}: {}", rejection.row, rejection.cause);
        }
        let counts = [report.created(), report.changed(), report.unchanged(), report.rejected()];
        let [created, changed, unchanged, rejected] = counts;
        match report.is_saved() {
            true => say!(
                "Imported: {created} created, {changed} changed, {unchanged} unchanged, {rejected} rejected."
            ),
            false => say!(
                "Not saved: {created} to create, {changed} to change, {unchanged} unchanged, {rejected} rejected."
            ),
        }
        Ok(())
    }
}

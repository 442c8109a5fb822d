//! `putlog export`: writes a scaffold's records to a file or to standard output.

use std::io::stdout;
use std::path::{Path, PathBuf};

use clap::Args;
use putlog::transfer::{self, Format};

use super::Result;
use super::transfer_args::{TransferArgs, parse_separator, refuse_database_as_output};

#[derive(Args)]
pub struct ExportCommand {
    #[command(flatten)]
    target: TransferArgs,
    /// csv, xlsx or json [default: the output's extension, or csv]
    #[arg(long)]
    format: Option<Format>,
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The records and their order, as in a list's URL: 'q=tea&sort=-price'
    #[arg(long)]
    query: Option<String>,
    /// Only this column; can be repeated
    #[arg(long, value_name = "NAME")]
    column: Vec<String>,
    /// Give linked records by their labels, and not their keys
    #[arg(long)]
    labels: bool,
    /// For CSV: , ; | or tab [default: a comma, or for .tsv a tab]
    #[arg(long, value_parser = parse_separator)]
    separator: Option<char>,
    /// Start a CSV file with a byte-order mark, for Excel
    #[arg(long)]
    bom: bool,
}

impl ExportCommand {
    pub async fn run(self) -> Result {
        let (putlog, user) = self.target.open(/* read_only */ true).await?;
        let extension =
            self.output.as_ref().and_then(|path| path.extension()?.to_str()).unwrap_or_default();
        let format_from_extension = || extension.parse().ok();
        let options = transfer::Export::new()
            .format(self.format.or_else(format_from_extension).unwrap_or_default())
            .query(self.query.unwrap_or_default())
            .columns(self.column)
            .labels(self.labels)
            .separator(self.separator.unwrap_or(if extension == "tsv" { '\t' } else { ',' }))
            .bom(self.bom);
        let scaffold = &self.target.scaffold;
        let Some(path) = &self.output else {
            return Ok(putlog.export(&user, scaffold, &options, stdout()).await?);
        };
        refuse_database_as_output(path)?;
        let write_error = |error| format!("cannot write {}: {error}", path.display());
        // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
        if path.exists() && !path.is_file() {
            let device = std::fs::File::create(path).map_err(write_error)?;
            return Ok(putlog.export(&user, scaffold, &options, device).await?);
        }
        // The file is renamed into place once it is complete, so a failure leaves any older one
        // intact.
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))
            .map_err(write_error)?;
        putlog.export(&user, scaffold, &options, &mut file).await?;
        Ok(file.persist(path).map(drop).map_err(|error| write_error(error.error))?)
    }
}

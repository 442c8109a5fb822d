//! Detects a file's format from its content, and dispatches to that format's reader.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

#[cfg(feature = "xlsx")]
use super::xlsx;
use super::{delimited, encoding, json};
use crate::common::Message;
use crate::transfer::TransferError;
use crate::transfer::import::options::Import;
use crate::transfer::import::row::RowVisitor;

/// The first bytes of a ZIP archive, which is what an `.xlsx` workbook is.
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// The first bytes of an OLE compound file, such as an old `.xls` workbook.
const OLE_MAGIC: &[u8] = b"\xD0\xCF\x11\xE0";

/// One way to split a file into rows and cells.
#[derive(Clone)]
pub enum FileLayout {
    Delimited {
        encoding: &'static Encoding,
        separator: u8,
    },
    Json {
        encoding: &'static Encoding,
        headings: Vec<String>,
    },
    /// The workbook's sheet of this name.
    #[cfg(feature = "xlsx")]
    Sheet(String),
}

/// The layouts that a file may have: one for each sheet, or for each possible separator.
pub struct LayoutCandidates {
    pub layouts: Vec<FileLayout>,
    /// The names of all visible sheets. It is empty unless the file is a workbook.
    pub sheets: Vec<String>,
}

/// Reads a file's rows with one layout, as often as needed.
#[derive(Clone)]
pub struct FileRowReader {
    pub path: PathBuf,
    pub layout: FileLayout,
}

impl FileRowReader {
    /// Reads the file from its start, and calls `visit` with each row until it breaks.
    pub fn for_each_row(&self, visit: RowVisitor) -> Result<(), TransferError> {
        match &self.layout {
            FileLayout::Delimited { encoding, separator } => {
                let input = encoding::open_as_utf8(&self.path, encoding)?;
                delimited::for_each_row(input, *separator, visit)
            }
            FileLayout::Json { encoding, headings } => {
                json::for_each_row(encoding::open_as_utf8(&self.path, encoding)?, headings, visit)
            }
            #[cfg(feature = "xlsx")]
            FileLayout::Sheet(name) => xlsx::for_each_row(&self.path, name, visit),
        }
    }

    /// Returns the name of the sheet that is read, or `None` for a text file.
    pub fn sheet_name(&self) -> Option<&str> {
        match &self.layout {
            FileLayout::Delimited { .. } | FileLayout::Json { .. } => None,
            #[cfg(feature = "xlsx")]
            FileLayout::Sheet(name) => Some(name),
        }
    }
}

impl LayoutCandidates {
    /// Checks the file's size, and lists the layouts that its content and `options` allow.
    pub fn detect(path: &Path, options: &Import, max_bytes: u64) -> Result<Self, TransferError> {
        let file = File::open(path)?;
        if file.metadata()?.len() > max_bytes {
            let message = Message::new("import-too-large").with("limit", max_bytes);
            return Err(TransferError::TooLarge(message));
        }
        let mut magic = Vec::new();
        file.take(4).read_to_end(&mut magic)?;
        match magic.as_slice() {
            #[cfg(feature = "xlsx")]
            ZIP_MAGIC => Self::for_workbook(path, options, max_bytes),
            #[cfg(not(feature = "xlsx"))]
            ZIP_MAGIC => Err(Message::new("transfer-no-xlsx").into()),
            OLE_MAGIC => Err(Message::new("import-old-excel").into()),
            _ if options.sheet.is_some() => Err(Message::new("import-not-a-workbook").into()),
            _ => Ok(Self { layouts: text_layouts(path, options)?, sheets: Vec::new() }),
        }
    }

    #[cfg(feature = "xlsx")]
    fn for_workbook(path: &Path, options: &Import, max_bytes: u64) -> Result<Self, TransferError> {
        let sheets = xlsx::visible_sheets(path, max_bytes)?;
        let layouts: Vec<_> = sheets
            .iter()
            .filter(|sheet| options.sheet.as_ref().is_none_or(|wanted| wanted == *sheet))
            .map(|sheet| FileLayout::Sheet(sheet.clone()))
            .collect();
        if layouts.is_empty() {
            return Err(Message::new("import-no-sheet").with("sheets", sheets.join(", ")).into());
        }
        Ok(Self { layouts, sheets })
    }
}

fn text_layouts(path: &Path, options: &Import) -> Result<Vec<FileLayout>, TransferError> {
    let encoding = encoding::detect(path, options.encoding.as_deref())?;
    let mut start = Vec::new();
    encoding::open_as_utf8(path, encoding)?.take(256).read_to_end(&mut start)?;
    let start = String::from_utf8_lossy(&start);
    if json::looks_like_json(&start) {
        let headings = json::collect_headings(encoding::open_as_utf8(path, encoding)?)?;
        return Ok(vec![FileLayout::Json { encoding, headings }]);
    }
    let separators = delimited::candidate_separators(&start, options.separator)?;
    Ok(separators
        .into_iter()
        .map(|separator| FileLayout::Delimited { encoding, separator })
        .collect())
}

//! Writes a page of records in one of the built-in formats, one record at a time.
//!
//! A page of large values may not fit in memory, so it goes through a temporary file. It is written
//! in full before it is sent, so that its hash can be the ETag, and so that a late failure gives an
//! error response and not half a page.

use std::io::{self, Read, Seek, Write};

use axum::body::Body;
use futures_util::stream;
use serde_json::{Value as Json, json};
use sha2::{Digest, Sha256};
use tempfile::SpooledTempFile;

use super::format::BuiltInFormat;
use super::xml::{XML_DECLARATION, to_xml_element};
use crate::access::HookError;

/// A page up to this size stays in memory. A larger one is sent in chunks of this size.
const BUFFER_BYTES: usize = 1 << 18;

/// What a page has besides its records.
pub struct PageMetadata {
    /// The URL of the next page. Like `next_cursor`, it is `None` on the last page.
    pub next_url: Option<String>,
    pub next_cursor: Option<String>,
    /// The number of records on all pages. It is `None` if the request had a cursor.
    pub total: Option<u64>,
}

/// Serializes a page to a temporary file, and hashes it on the way.
pub struct PageWriter<'a> {
    format: BuiltInFormat,
    metadata: &'a PageMetadata,
    file: SpooledTempFile,
    hasher: Sha256,
    is_empty: bool,
}

/// A response's body, with the SHA-256 of its bytes.
pub struct HashedBody {
    pub body: Body,
    pub hash: Vec<u8>,
}

impl PageMetadata {
    /// Builds the whole page as JSON, for a host's format, which needs it all at once.
    pub fn with_records(&self, records: Vec<Json>) -> Json {
        let mut page = self.links();
        page["records"] = records.into();
        if let Some(total) = self.total {
            page["total"] = total.into();
        }
        page
    }

    fn links(&self) -> Json {
        json!({ "next": self.next_url, "next_cursor": self.next_cursor })
    }
}

impl<'a> PageWriter<'a> {
    /// Writes everything that comes before the first record.
    pub fn start(format: BuiltInFormat, metadata: &'a PageMetadata) -> Result<Self, HookError> {
        let links = metadata.links();
        let opening = match format {
            BuiltInFormat::Json => {
                format!(
                    r#"{{"next":{},"next_cursor":{},"records":["#,
                    links["next"], links["next_cursor"]
                )
            }
            BuiltInFormat::Xml => {
                let [next, cursor] =
                    ["next", "next_cursor"].map(|name| to_xml_element(name, &links[name]));
                format!("{XML_DECLARATION}<list>{next}{cursor}<records>")
            }
            BuiltInFormat::Yaml => serde_saphyr::to_string(&links)? + "records:",
        };
        let file = SpooledTempFile::new(BUFFER_BYTES);
        let mut writer = Self { format, metadata, file, hasher: Sha256::new(), is_empty: true };
        writer.write(&opening)?;
        Ok(writer)
    }

    pub fn add(&mut self, record: &Json) -> Result<(), HookError> {
        let (separator, text) = match self.format {
            BuiltInFormat::Json => (if self.is_empty { "" } else { "," }, record.to_string()),
            BuiltInFormat::Xml => ("", to_xml_element("record", record)),
            BuiltInFormat::Yaml => {
                (if self.is_empty { "\n" } else { "" }, serde_saphyr::to_string(&[record])?)
            }
        };
        self.is_empty = false;
        self.write(separator)?;
        Ok(self.write(&text)?)
    }

    /// Writes everything that follows the last record, and returns the body.
    pub fn finish(mut self) -> Result<HashedBody, HookError> {
        let total = self.metadata.total.map(|total| match self.format {
            BuiltInFormat::Json => format!(r#","total":{total}"#),
            BuiltInFormat::Xml => to_xml_element("total", &total.into()),
            BuiltInFormat::Yaml => format!("total: {total}\n"),
        });
        let total = total.unwrap_or_default();
        self.write(&match self.format {
            BuiltInFormat::Json => format!("]{total}}}"),
            BuiltInFormat::Xml => format!("</records>{total}</list>"),
            BuiltInFormat::Yaml if self.is_empty => format!(" []\n{total}"),
            BuiltInFormat::Yaml => total,
        })?;
        self.file.rewind()?;
        Ok(HashedBody { body: file_to_body(self.file)?, hash: self.hasher.finalize().to_vec() })
    }

    fn write(&mut self, text: &str) -> io::Result<()> {
        self.hasher.update(text);
        self.file.write_all(text.as_bytes())
    }
}

/// Turns the file into a response body, which is streamed if the file has spilled to disk.
fn file_to_body(mut file: SpooledTempFile) -> io::Result<Body> {
    let is_in_memory = !file.is_rolled();
    let mut next_chunk = move || {
        let mut chunk = Vec::new();
        Read::take(&mut file, BUFFER_BYTES as u64).read_to_end(&mut chunk).map(|_| chunk)
    };
    if is_in_memory {
        return next_chunk().map(Body::from);
    }
    let chunks = std::iter::repeat_with(next_chunk);
    Ok(Body::from_stream(stream::iter(
        chunks.take_while(|chunk| !chunk.as_ref().is_ok_and(Vec::is_empty)),
    )))
}

//! Writes a page of records in one of the built-in formats, a record at a time.
//!
//! A page of large values would not fit in memory, so it goes through a temporary file. That also lets
//! the response have an ETag, and a failure half way be an error in place of half a page.

use std::io::{self, Read, Seek, Write};

use axum::body::Body;
use futures_util::stream;
use serde_json::{Value as Json, json};
use sha2::{Digest, Sha256};
use tempfile::SpooledTempFile;

use super::format::{XML_DECLARATION, add_element};
use crate::access::HookError;

/// A page up to this size stays in memory. A larger one is sent in pieces of this size.
const BUFFER: usize = 1 << 18;

#[derive(Clone, Copy)]
pub enum Syntax {
    Json,
    Xml,
    Yaml,
}

/// What a page has beside its records.
pub struct Paging {
    pub next: Option<String>,
    pub next_cursor: Option<String>,
    pub total: Option<u64>,
}

pub struct PageWriter<'a> {
    syntax: Syntax,
    paging: &'a Paging,
    file: SpooledTempFile,
    hasher: Sha256,
    is_empty: bool,
}

/// A response's body, with the SHA-256 of its bytes.
pub struct Written {
    pub body: Body,
    pub hash: Vec<u8>,
}

impl Paging {
    /// The whole page, for a format that needs it all at once.
    pub fn with_records(&self, records: Vec<Json>) -> Json {
        let mut page = self.links();
        page["records"] = records.into();
        if let Some(total) = self.total {
            page["total"] = total.into();
        }
        page
    }

    fn links(&self) -> Json {
        json!({ "next": self.next, "next_cursor": self.next_cursor })
    }
}

impl<'a> PageWriter<'a> {
    pub fn start(syntax: Syntax, paging: &'a Paging) -> Result<Self, HookError> {
        let links = paging.links();
        let start = match syntax {
            Syntax::Json => {
                format!(
                    r#"{{"next":{},"next_cursor":{},"records":["#,
                    links["next"], links["next_cursor"]
                )
            }
            Syntax::Xml => {
                let [next, cursor] =
                    ["next", "next_cursor"].map(|name| element(name, &links[name]));
                format!("{XML_DECLARATION}<list>{next}{cursor}<records>")
            }
            Syntax::Yaml => serde_saphyr::to_string(&links)? + "records:",
        };
        let file = SpooledTempFile::new(BUFFER);
        let mut writer = Self { syntax, paging, file, hasher: Sha256::new(), is_empty: true };
        writer.write(&start)?;
        Ok(writer)
    }

    pub fn add(&mut self, record: &Json) -> Result<(), HookError> {
        let (separator, text) = match self.syntax {
            Syntax::Json => (if self.is_empty { "" } else { "," }, record.to_string()),
            Syntax::Xml => ("", element("record", record)),
            Syntax::Yaml => {
                (if self.is_empty { "\n" } else { "" }, serde_saphyr::to_string(&[record])?)
            }
        };
        self.is_empty = false;
        self.write(separator)?;
        Ok(self.write(&text)?)
    }

    pub fn finish(mut self) -> Result<Written, HookError> {
        let total = self.paging.total.map(|total| match self.syntax {
            Syntax::Json => format!(r#","total":{total}"#),
            Syntax::Xml => element("total", &total.into()),
            Syntax::Yaml => format!("total: {total}\n"),
        });
        let total = total.unwrap_or_default();
        self.write(&match self.syntax {
            Syntax::Json => format!("]{total}}}"),
            Syntax::Xml => format!("</records>{total}</list>"),
            Syntax::Yaml if self.is_empty => format!(" []\n{total}"),
            Syntax::Yaml => total,
        })?;
        self.file.rewind()?;
        Ok(Written { body: body_of(self.file)?, hash: self.hasher.finalize().to_vec() })
    }

    fn write(&mut self, text: &str) -> io::Result<()> {
        self.hasher.update(text);
        self.file.write_all(text.as_bytes())
    }
}

fn element(name: &str, json: &Json) -> String {
    let mut xml = String::new();
    add_element(&mut xml, name, json);
    xml
}

fn body_of(mut file: SpooledTempFile) -> io::Result<Body> {
    let is_in_memory = !file.is_rolled();
    let mut next_piece = move || {
        let mut piece = Vec::new();
        Read::take(&mut file, BUFFER as u64).read_to_end(&mut piece).map(|_| piece)
    };
    if is_in_memory {
        return next_piece().map(Body::from);
    }
    let pieces = std::iter::repeat_with(next_piece);
    Ok(Body::from_stream(stream::iter(
        pieces.take_while(|piece| !piece.as_ref().is_ok_and(Vec::is_empty)),
    )))
}

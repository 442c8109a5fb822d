//! A cache of rendered row HTML with placeholders, which saves running the templates for each row.
//!
//! The rows of a list differ in their text, but seldom in which branches of the templates they
//! take. So each row is split into its *texts*, which the templates only print, and its
//! *structure*, which is everything else. The templates run once for each structure, with numbered
//! placeholders in place of the texts. Take two rows, and let `@` stand for the delimiter:
//!
//! ```text
//! row 1       { key: "7", text: "Tom & Jerry", style: Text }
//! rendered as { key: "@0@", text: "@1@", style: Text }
//! cached      <tr data-record="@0@"><td>@1@</td></tr>
//! output      <tr data-record="7"><td>Tom &amp; Jerry</td></tr>
//!
//! row 2       { key: "8", text: "Heidi", style: Text }     same structure, so a cache hit
//! output      <tr data-record="8"><td>Heidi</td></tr>
//! ```
//!
//! A row with another `style`, or with an empty `text`, has another structure and gets its own
//! entry. The cache is shared by all requests.
//!
//! This is correct only while the templates do nothing with a text but print it or test whether it
//! is empty. The built-in templates keep to that. An override may branch on any text, so the cache
//! is not used when there are overrides.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::mem::take;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minijinja::HtmlEscape;

use crate::common::random_token;

/// The whole cache is emptied once it holds more than this many bytes.
const MAX_BYTES: usize = 4 << 20;

/// A row, or part of one, whose texts can be replaced by placeholders.
///
/// Implement it with [`printed_text_fields`]. Any field that is not visited counts as structure and
/// goes into the cache key through `Hash`. That gives fewer hits, but is always correct.
pub trait PrintedText: Hash {
    /// Calls `visit` on each string that the templates only print or test for being empty, always
    /// in the same order.
    fn visit_texts(&mut self, visit: &mut impl FnMut(&mut String));
}

/// Rendered rows with placeholders, by their structure. See the module's comment.
pub struct RowCache {
    /// Written on both sides of a placeholder's number. It is random, so no record can contain it.
    delimiter: String,
    entries: Mutex<RowCacheEntries>,
}

#[derive(Default)]
struct RowCacheEntries {
    rows: HashMap<RowCacheKey, Arc<CachedRow>>,
    /// Roughly how much memory the keys and rows take.
    bytes: usize,
}

/// A row's HTML, split at its placeholders.
struct CachedRow {
    pieces: Vec<RowPiece>,
}

/// A run of literal HTML, and the placeholder that follows it.
struct RowPiece {
    html: String,
    /// The position among the row's texts of the one that comes next. The last piece has none.
    text_index: Option<usize>,
}

/// A row's structure, as bytes.
///
/// It is a `Hasher` that keeps every byte that it is given. So `#[derive(Hash)]` is enough to make
/// a key, and two different structures cannot collide as real hashes could.
#[derive(PartialEq, Eq, Hash)]
struct RowCacheKey(Vec<u8>);

impl RowCache {
    pub fn new() -> Self {
        Self { delimiter: random_token(), entries: Mutex::default() }
    }

    /// Appends to `html` what `render_row` would return for `row`, but calls it only on a cache
    /// miss.
    ///
    /// `other_inputs` must hold everything besides the row that `render_row` depends on.
    pub fn append_row<Row: PrintedText>(
        &self,
        html: &mut String,
        mut row: Row,
        other_inputs: &impl Hash,
        render_row: impl FnOnce(&Row) -> Result<String, String>,
    ) -> Result<(), String> {
        // Move the texts out of the row, so that what remains to be hashed is its structure.
        let mut texts = Vec::with_capacity(64);
        let mut key = RowCacheKey(Vec::with_capacity(2048));
        row.visit_texts(&mut |text| {
            text.is_empty().hash(&mut key);
            texts.push(take(text));
        });
        row.hash(&mut key);
        other_inputs.hash(&mut key);

        // This is a statement of its own, so that the lock is released before a miss is rendered.
        let hit = self.lock().rows.get(&key).cloned();
        let cached = match hit {
            Some(cached) => cached,
            None => {
                self.put_placeholders(&mut row, &texts);
                self.insert(key, &render_row(&row)?)
            }
        };
        for piece in &cached.pieces {
            html.push_str(&piece.html);
            if let Some(text) = piece.text_index.and_then(|index| texts.get(index)) {
                push_escaped(html, text);
            }
        }
        Ok(())
    }

    /// Puts a placeholder where each of `texts` was taken from. An empty text stays empty, since a
    /// template may test for that.
    fn put_placeholders(&self, row: &mut impl PrintedText, texts: &[String]) {
        let delimiter = &self.delimiter;
        let mut texts = texts.iter().enumerate();
        row.visit_texts(&mut |field| {
            if let Some((index, text)) = texts.next()
                && !text.is_empty()
            {
                *field = format!("{delimiter}{index}{delimiter}");
            }
        });
    }

    /// Splits rendered HTML at its placeholders, and caches the result.
    fn insert(&self, key: RowCacheKey, html: &str) -> Arc<CachedRow> {
        // The parts alternate between literal HTML and a placeholder's number.
        let parts = Vec::from_iter(html.split(&self.delimiter));
        let pieces = parts.chunks(2).map(|pair| RowPiece {
            html: pair[0].into(),
            text_index: pair.get(1).and_then(|number| number.parse().ok()),
        });
        let cached = Arc::new(CachedRow { pieces: pieces.collect() });

        let mut entries = self.lock();
        if entries.bytes > MAX_BYTES {
            *entries = RowCacheEntries::default();
        }
        entries.bytes += key.0.capacity() + html.len();
        entries.rows.insert(key, cached.clone());
        cached
    }

    fn lock(&self) -> MutexGuard<'_, RowCacheEntries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Appends text with HTML escaping.
///
/// Most texts are paths and plain words, which can be copied as they are. `HtmlEscape` would escape
/// their slashes too, but a slash is safe both in text and in a quoted attribute.
fn push_escaped(html: &mut String, text: &str) {
    if text.bytes().any(|byte| matches!(byte, b'<' | b'>' | b'&' | b'"' | b'\'')) {
        html.push_str(&HtmlEscape(text).to_string());
    } else {
        html.push_str(text);
    }
}

impl Hasher for RowCacheKey {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// The trait requires this, but nothing calls it: the bytes themselves are the key.
    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}

impl<T: PrintedText> PrintedText for Option<T> {
    fn visit_texts(&mut self, visit: &mut impl FnMut(&mut String)) {
        if let Some(item) = self {
            item.visit_texts(visit);
        }
    }
}

impl<T: PrintedText> PrintedText for Vec<T> {
    fn visit_texts(&mut self, visit: &mut impl FnMut(&mut String)) {
        for item in self {
            item.visit_texts(visit);
        }
    }
}

impl PrintedText for String {
    fn visit_texts(&mut self, visit: &mut impl FnMut(&mut String)) {
        visit(self);
    }
}

/// Implements [`PrintedText`] for a struct, from the fields that hold its texts.
///
/// List a field only if the built-in templates just print it or test it for being empty.
macro_rules! printed_text_fields {
    ($type:ty: $($field:ident),+) => {
        impl $crate::view::row_cache::PrintedText for $type {
            fn visit_texts(&mut self, visit: &mut impl FnMut(&mut String)) {
                $($crate::view::row_cache::PrintedText::visit_texts(&mut self.$field, visit);)+
            }
        }
    };
}

pub(super) use printed_text_fields;

//! A list that spills to a temporary file when it grows too large for memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// The buffer is written to the file once it is larger than this.
const MAX_BUFFER_BYTES: usize = 1 << 18;

/// An append-only list, stored as lines of JSON.
pub struct Spool<T> {
    /// The earlier items, once there are enough. The file has no name, and is deleted with the
    /// spool.
    file: Option<File>,
    /// The items that follow those in the file.
    buffer: Vec<u8>,
    /// The total length of the file and the buffer.
    end: SpoolMark,
    /// No `T` is held, only its JSON. `fn() -> T` keeps the spool `Send` and `Sync` for any `T`.
    item: PhantomData<fn() -> T>,
}

/// A position in a spool, which it can later be truncated to.
#[derive(Clone, Copy, Default)]
pub struct SpoolMark {
    items: u64,
    bytes: u64,
}

/// An iterator over a spool's items.
pub type SpoolReader<T> = Box<dyn Iterator<Item = io::Result<T>> + Send + Sync>;

impl<T> Default for Spool<T> {
    fn default() -> Self {
        Self { file: None, buffer: Vec::new(), end: SpoolMark::default(), item: PhantomData }
    }
}

impl<T: Serialize + DeserializeOwned + 'static> Spool<T> {
    pub fn count(&self) -> u64 {
        self.end.items
    }

    pub fn push(&mut self, item: &T) -> io::Result<()> {
        let start = self.buffer.len();
        serde_json::to_writer(&mut self.buffer, item)?;
        self.buffer.push(b'\n');
        self.end = SpoolMark {
            items: self.end.items + 1,
            bytes: self.end.bytes + (self.buffer.len() - start) as u64,
        };
        if self.buffer.len() > MAX_BUFFER_BYTES {
            let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
            self.file.insert(file).write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }

    /// Returns the position of the current end.
    pub fn mark(&self) -> SpoolMark {
        self.end
    }

    /// Removes every item that was pushed after `mark` was taken.
    pub fn truncate(&mut self, mark: SpoolMark) -> io::Result<()> {
        let bytes_in_file = self.end.bytes - self.buffer.len() as u64;
        if let Some(file) = self.file.as_mut().filter(|_| mark.bytes < bytes_in_file) {
            file.set_len(mark.bytes)?;
            file.seek(SeekFrom::End(0))?;
        }
        self.buffer.truncate(mark.bytes.saturating_sub(bytes_in_file) as usize);
        self.end = mark;
        Ok(())
    }

    /// Reads the items back, in the order that they were pushed.
    pub fn into_items(self) -> io::Result<SpoolReader<T>> {
        let spilled: Box<dyn Read + Send + Sync> = match self.file {
            Some(mut file) => file.rewind().map(|()| Box::new(file))?,
            None => Box::new(io::empty()),
        };
        let lines = BufReader::new(spilled.chain(Cursor::new(self.buffer))).lines();
        Ok(Box::new(lines.map(|line| Ok(serde_json::from_str(&line?)?))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn truncates_in_the_file_or_in_the_buffer() {
        for kept in [0, 3, 60_000, 99_999] {
            let mut spool = Spool::default();
            let mut mark = SpoolMark::default();
            for number in 0..100_000_u64 {
                mark = if number == kept { spool.mark() } else { mark };
                spool.push(&number).unwrap();
            }
            spool.truncate(mark).unwrap();
            spool.push(&7).unwrap();
            assert_eq!(spool.count(), kept + 1);
            assert!(spool.into_items().unwrap().map(Result::unwrap).eq((0..kept).chain([7])));
        }
    }
}

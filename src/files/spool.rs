//! A list that may be too long for memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// How much is held before it goes to a temporary file, which has no name and goes with the spool.
const BUFFER: usize = 1 << 18;

/// Items as lines of JSON.
pub struct Spool<T> {
    file: Option<File>,
    buffer: Vec<u8>,
    end: SpoolMark,
    item: PhantomData<fn() -> T>,
}

/// A length that a spool can be cut back to.
#[derive(Clone, Copy, Default)]
pub struct SpoolMark {
    items: u64,
    bytes: u64,
}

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
        if self.buffer.len() > BUFFER {
            let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
            self.file.insert(file).write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }

    pub fn mark(&self) -> SpoolMark {
        self.end
    }

    pub fn cut_to(&mut self, mark: SpoolMark) -> io::Result<()> {
        let in_file = self.end.bytes - self.buffer.len() as u64;
        if let Some(file) = self.file.as_mut().filter(|_| mark.bytes < in_file) {
            file.set_len(mark.bytes)?;
            file.seek(SeekFrom::End(0))?;
        }
        self.buffer.truncate(mark.bytes.saturating_sub(in_file) as usize);
        self.end = mark;
        Ok(())
    }

    pub fn into_items(self) -> io::Result<SpoolReader<T>> {
        let start: Box<dyn Read + Send + Sync> = match self.file {
            Some(mut file) => file.rewind().map(|()| Box::new(file))?,
            None => Box::new(io::empty()),
        };
        let lines = BufReader::new(start.chain(Cursor::new(self.buffer))).lines();
        Ok(Box::new(lines.map(|line| Ok(serde_json::from_str(&line?)?))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_cut_back_in_its_file_or_its_buffer() {
        for kept in [0, 3, 60_000, 99_999] {
            let (mut spool, mut mark) = (Spool::default(), SpoolMark::default());
            for number in 0..100_000_u64 {
                mark = if number == kept { spool.mark() } else { mark };
                spool.push(&number).unwrap();
            }
            spool.cut_to(mark).unwrap();
            spool.push(&7).unwrap();
            assert_eq!(spool.count(), kept + 1);
            assert!(spool.into_items().unwrap().map(Result::unwrap).eq((0..kept).chain([7])));
        }
    }
}

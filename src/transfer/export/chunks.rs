//! The channel that carries an exported file from the task that writes it to whoever reads it.

use std::time::Duration;

use tokio::sync::mpsc;

use crate::access::HookError;
use crate::transfer::TransferError;

/// A writer sends a chunk once it has buffered this many bytes.
pub const CHUNK_BYTES: usize = 64 << 10;

/// The export is abandoned if the reader takes no chunk for this long, because its open snapshot
/// may be blocking writers.
const SEND_TIMEOUT: Duration = Duration::from_secs(30);

/// A chunk, an error, or `Ok(None)` for the end of the file. The end is explicit so that a task
/// that died is not mistaken for one that finished.
type ChunkResult = Result<Option<Vec<u8>>, TransferError>;

/// The receiving end of an export. Dropping it cancels the export.
pub struct ExportChunks(mpsc::Receiver<ChunkResult>);

/// The sending end of an export.
pub struct ChunkSender(mpsc::Sender<ChunkResult>);

pub fn channel() -> (ChunkSender, ExportChunks) {
    let (sender, receiver) = mpsc::channel(2);
    (ChunkSender(sender), ExportChunks(receiver))
}

impl ChunkSender {
    pub async fn send(&self, chunk: Vec<u8>) -> Result<(), TransferError> {
        self.0.send_timeout(Ok(Some(chunk)), SEND_TIMEOUT).await.map_err(|_| {
            HookError::fail("an export was given up, since nobody was reading it").into()
        })
    }

    /// Tells the reader, if it is still there, that the file is complete or why it is not.
    pub async fn finish(&self, outcome: Result<(), TransferError>) {
        let _ = self.0.send(outcome.map(|()| None)).await;
    }

    /// Waits until the reader is dropped.
    pub async fn closed(&self) {
        self.0.closed().await;
    }
}

impl ExportChunks {
    /// Returns the next chunk, or `None` when the file is complete.
    pub(crate) async fn next(&mut self) -> ChunkResult {
        self.0.recv().await.unwrap_or_else(|| Err(HookError::fail("an export broke off").into()))
    }
}

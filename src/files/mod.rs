//! Uploaded files, in a local folder or S3.
//!
//! An upload waits under `pending/` until its form is saved. Its path is random, so holding the
//! path is the proof of having sent it.

pub mod picture;
mod spool;
mod store;

use std::io::Write;
use std::sync::Arc;

use axum::body::Bytes;
use futures_util::TryStreamExt;
use jiff::{SignedDuration, Timestamp};
use object_store::buffered::BufWriter;
use object_store::path::Path;
use object_store::{ObjectMeta, ObjectStore, ObjectStoreExt};
use tempfile::NamedTempFile;
use tokio::io::AsyncWriteExt;
use tokio::sync::OnceCell;

use crate::config::{SettingError, Uploads};
use crate::state::random_token;

pub use spool::{Spool, SpoolMark, SpoolReader};

pub type FileError = object_store::Error;

const PENDING: &str = "pending";

/// How long a form can stay open with its uploads.
const PENDING_LIFE: SignedDuration = SignedDuration::from_hours(24);

/// Hexadecimal digits in the random folder that keeps two files of one name apart.
const ID_LENGTH: usize = 24;

/// With its folder, a name still fits `varchar(100)`.
const MAX_NAME_LENGTH: usize = 60;

pub struct FileStore {
    settings: Uploads,
    /// Opened on first use, so that an app with no uploads makes no folder.
    store: OnceCell<Arc<dyn ObjectStore>>,
}

impl FileStore {
    pub fn new(settings: &Uploads, mistakes: &mut Vec<SettingError>) -> Self {
        mistakes.extend(
            store::mistake(settings).map(|message| SettingError::new(&["uploads"], message)),
        );
        Self { settings: settings.clone(), store: OnceCell::new() }
    }

    /// Keeps an upload until its form is saved, and clears away those that never were.
    pub async fn stage(&self, name: &str, bytes: Bytes) -> Result<String, FileError> {
        self.clear_stale().await?;
        self.add(PENDING, name, bytes).await
    }

    /// As [`FileStore::stage`], for a file that may be too large for memory.
    pub async fn stage_file(
        &self,
        name: &str,
        file: &std::path::Path,
    ) -> Result<String, FileError> {
        self.clear_stale().await?;
        let path = format!("{PENDING}/{}", fresh_path(name));
        let mut upload = BufWriter::new(self.store().await?.clone(), Path::parse(&path)?)
            .with_max_concurrency(1);
        let copied = async {
            tokio::io::copy(&mut tokio::fs::File::open(file).await?, &mut upload).await?;
            upload.shutdown().await
        };
        copied.await.map(|()| path).map_err(local)
    }

    /// A pending upload as a temporary file of this machine. None where it has gone.
    pub async fn fetch(&self, pending: &str) -> Result<Option<NamedTempFile>, FileError> {
        let Some(stored) = found(self.store().await?.get(&Path::parse(pending)?).await)? else {
            return Ok(None);
        };
        let (mut file, mut pieces) = (NamedTempFile::new().map_err(local)?, stored.into_stream());
        while let Some(piece) = pieces.try_next().await? {
            file.write_all(&piece).map_err(local)?;
        }
        Ok(Some(file))
    }

    async fn clear_stale(&self) -> Result<(), FileError> {
        let limit = Timestamp::now() - PENDING_LIFE;
        let pending = self.list(PENDING).await?.into_iter();
        let stale = pending.filter(|file| file.last_modified.timestamp() < limit.as_second());
        self.delete(&Vec::from_iter(stale.map(|file| file.location.to_string()))).await;
        Ok(())
    }

    /// Returns the new file's path.
    pub async fn add(&self, folder: &str, name: &str, bytes: Bytes) -> Result<String, FileError> {
        let path = format!("{folder}/{}", fresh_path(name));
        self.store().await?.put(&Path::parse(&path)?, bytes.into()).await?;
        Ok(path)
    }

    /// Gives a pending upload a lasting path. It is a new one, in case its form is posted twice.
    pub async fn keep(&self, pending: &str) -> Result<Option<String>, FileError> {
        let path = fresh_path(name(pending));
        let copied = self.store().await?.copy(&Path::parse(pending)?, &Path::parse(&path)?).await;
        Ok(found(copied)?.map(|()| path))
    }

    /// None for a path with no file, or one that could lead out of the store.
    pub async fn read(&self, path: &str) -> Result<Option<Bytes>, FileError> {
        let Ok(path) = Path::parse(path) else {
            return Ok(None);
        };
        match found(self.store().await?.get(&path).await)? {
            Some(file) => file.bytes().await.map(Some),
            None => Ok(None),
        }
    }

    /// The newest first.
    pub async fn list(&self, folder: &str) -> Result<Vec<ObjectMeta>, FileError> {
        let mut files: Vec<_> =
            self.store().await?.list(Some(&Path::parse(folder)?)).try_collect().await?;
        files.sort_by_key(|file| std::cmp::Reverse(file.last_modified));
        Ok(files)
    }

    /// A file that will not go is only logged, since no record names it.
    pub async fn delete(&self, paths: &[String]) {
        for path in paths {
            let deleted = async { found(self.store().await?.delete(&Path::parse(path)?).await) };
            if let Err(error) = deleted.await {
                tracing::warn!("cannot delete the upload {path}: {error}");
            }
        }
    }

    async fn store(&self) -> Result<&Arc<dyn ObjectStore>, FileError> {
        self.store.get_or_try_init(|| async { store::open(&self.settings) }).await
    }
}

pub fn is_pending(path: &str) -> bool {
    path.split_once('/').is_some_and(|(folder, rest)| folder == PENDING && is_own(rest))
}

/// Whether Putlog made this path. It deletes no other.
pub fn is_own(path: &str) -> bool {
    path.split_once('/').is_some_and(|(id, name)| {
        id.len() == ID_LENGTH
            && id.bytes().all(|byte| byte.is_ascii_hexdigit())
            && name == plain_name(name)
    })
}

/// The random part of a path that Putlog made.
pub fn id(path: &str) -> &str {
    path.split('/').next().unwrap_or(path)
}

pub fn name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn fresh_path(name: &str) -> String {
    format!("{}/{}", &random_token()[..ID_LENGTH], plain_name(name))
}

/// A name that is safe in any file system. A long one keeps its end, where the extension is.
fn plain_name(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let safe =
        name.chars().map(|c| if c.is_alphanumeric() || " .-_()+,".contains(c) { c } else { '_' });
    let safe: String = safe.skip(name.chars().count().saturating_sub(MAX_NAME_LENGTH)).collect();
    Some(safe.trim_matches(['.', ' '])).filter(|name| !name.is_empty()).unwrap_or("file").into()
}

fn found<T>(result: Result<T, FileError>) -> Result<Option<T>, FileError> {
    match result {
        Err(FileError::NotFound { .. }) => Ok(None),
        other => other.map(Some),
    }
}

fn local(error: std::io::Error) -> FileError {
    FileError::Generic { store: "temporary file", source: error.into() }
}

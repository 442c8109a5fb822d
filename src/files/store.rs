//! The store of uploaded files, which is a local folder or an S3 bucket.
//!
//! An upload waits under `pending/` until its form is saved. Its path is random and is told only to
//! the uploader, so a form that posts the path needs no other proof that the file is theirs.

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

use super::backend::{self, FileError};
use super::paths::{self, PENDING_FOLDER, new_path};
use crate::config::{SettingError, Uploads};

/// How long a pending upload is kept, and so how long its form can stay open.
const PENDING_LIFETIME: SignedDuration = SignedDuration::from_hours(24);

/// Saves, reads and deletes uploads.
pub struct FileStore {
    settings: Uploads,
    /// Opened on first use, so that an app with no uploads makes no folder.
    store: OnceCell<Arc<dyn ObjectStore>>,
}

impl FileStore {
    /// Creates the store without opening it, and adds any error in its settings to `errors`.
    pub fn new(settings: &Uploads, errors: &mut Vec<SettingError>) -> Self {
        if let Some(message) = backend::find_setting_error(settings) {
            errors.push(SettingError::new(&["uploads"], message));
        }
        Self { settings: settings.clone(), store: OnceCell::new() }
    }

    /// Saves a pending upload and returns its path. It also deletes the expired ones.
    pub async fn save_pending(&self, name: &str, bytes: Bytes) -> Result<String, FileError> {
        self.delete_expired().await?;
        self.add(PENDING_FOLDER, name, bytes).await
    }

    /// Like [`FileStore::stage`], but streams a local file that may be too large for memory.
    pub async fn save_pending_from_file(
        &self,
        name: &str,
        file: &std::path::Path,
    ) -> Result<String, FileError> {
        self.delete_expired().await?;
        let path = format!("{PENDING_FOLDER}/{}", new_path(name));
        let mut upload = BufWriter::new(self.store().await?.clone(), Path::parse(&path)?)
            .with_max_concurrency(1);
        let copied = async {
            tokio::io::copy(&mut tokio::fs::File::open(file).await?, &mut upload).await?;
            upload.shutdown().await
        };
        copied.await.map_err(temporary_file_error)?;
        Ok(path)
    }

    /// Copies a pending upload to a local temporary file. Returns `None` if the upload is gone.
    pub async fn download_pending(
        &self,
        pending_path: &str,
    ) -> Result<Option<NamedTempFile>, FileError> {
        let Some(stored) =
            none_if_missing(self.store().await?.get(&Path::parse(pending_path)?).await)?
        else {
            return Ok(None);
        };
        let mut file = NamedTempFile::new().map_err(temporary_file_error)?;
        let mut chunks = stored.into_stream();
        while let Some(chunk) = chunks.try_next().await? {
            file.write_all(&chunk).map_err(temporary_file_error)?;
        }
        Ok(Some(file))
    }

    async fn delete_expired(&self) -> Result<(), FileError> {
        let cutoff = Timestamp::now() - PENDING_LIFETIME;
        let uploads = self.list(PENDING_FOLDER).await?.into_iter();
        let expired = uploads.filter(|file| file.last_modified.timestamp() < cutoff.as_second());
        self.delete(&Vec::from_iter(expired.map(|file| file.location.to_string()))).await;
        Ok(())
    }

    /// Saves a file in `folder`, under a random id and its sanitised `name`. Returns its path.
    pub async fn add(&self, folder: &str, name: &str, bytes: Bytes) -> Result<String, FileError> {
        let path = format!("{folder}/{}", new_path(name));
        self.store().await?.put(&Path::parse(&path)?, bytes.into()).await?;
        Ok(path)
    }

    /// Copies a pending upload to a permanent path and returns that, or `None` if the upload is
    /// gone. The path is new each time, so that a form that is posted twice gives two separate
    /// files.
    pub async fn make_permanent(&self, pending_path: &str) -> Result<Option<String>, FileError> {
        let path = new_path(paths::file_name(pending_path));
        let copied =
            self.store().await?.copy(&Path::parse(pending_path)?, &Path::parse(&path)?).await;
        Ok(none_if_missing(copied)?.map(|()| path))
    }

    /// Returns a file's content, or `None` if it does not exist or its path could lead out of the
    /// store.
    pub async fn read(&self, path: &str) -> Result<Option<Bytes>, FileError> {
        let Ok(path) = Path::parse(path) else {
            return Ok(None);
        };
        match none_if_missing(self.store().await?.get(&path).await)? {
            Some(file) => file.bytes().await.map(Some),
            None => Ok(None),
        }
    }

    /// Lists the files in a folder, newest first.
    pub async fn list(&self, folder: &str) -> Result<Vec<ObjectMeta>, FileError> {
        let mut files: Vec<_> =
            self.store().await?.list(Some(&Path::parse(folder)?)).try_collect().await?;
        files.sort_by_key(|file| std::cmp::Reverse(file.last_modified));
        Ok(files)
    }

    /// Deletes files. A failure is only logged, since no record refers to them.
    pub async fn delete(&self, paths: &[String]) {
        for path in paths {
            let deleted =
                async { none_if_missing(self.store().await?.delete(&Path::parse(path)?).await) };
            if let Err(error) = deleted.await {
                tracing::warn!("cannot delete the upload {path}: {error}");
            }
        }
    }

    async fn store(&self) -> Result<&Arc<dyn ObjectStore>, FileError> {
        self.store.get_or_try_init(|| async { backend::open(&self.settings) }).await
    }
}

fn none_if_missing<T>(result: Result<T, FileError>) -> Result<Option<T>, FileError> {
    match result {
        Err(FileError::NotFound { .. }) => Ok(None),
        other => other.map(Some),
    }
}

fn temporary_file_error(error: std::io::Error) -> FileError {
    FileError::Generic { store: "temporary file", source: error.into() }
}

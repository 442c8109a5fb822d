//! Keeps the file store in step with a transaction.
//!
//! A file is uploaded to a temporary ("pending") path before its form is saved. The save copies it
//! to a permanent path, and that copy survives only if the transaction commits.

use std::sync::Arc;

use super::WriteError;
use super::pending::PendingWrite;
use crate::access::{Access, Site};
use crate::db::{Assignment, Connection};
use crate::files;
use crate::read::any_row_references_file;
use crate::scaffold::Scaffold;
use crate::value::{Problem, Value};

/// The paths of the files that must be deleted when a transaction ends.
pub struct FileChanges {
    site: Arc<Site>,
    /// Files that the transaction created. They are deleted if it rolls back.
    created: Vec<String>,
    /// Files that it made unnecessary. They are deleted if it commits.
    obsolete: Vec<String>,
}

impl FileChanges {
    pub fn new(site: &Arc<Site>) -> Self {
        Self { site: site.clone(), created: Vec::new(), obsolete: Vec::new() }
    }

    /// Keeps the created files and deletes the obsolete ones. Call it after a commit.
    pub async fn finish_commit(&mut self) {
        self.created.clear();
        self.site.services.files.delete(&self.obsolete).await;
    }

    /// Deletes the created files. Call it after a rollback.
    pub async fn delete_created(&mut self) {
        self.site.services.files.delete(&std::mem::take(&mut self.created)).await;
    }

    pub fn obsolete_count(&self) -> usize {
        self.obsolete.len()
    }

    /// Forgets all but the first `count` obsolete files, after a rollback to a savepoint.
    pub fn truncate_obsolete(&mut self, count: usize) {
        self.obsolete.truncate(count);
    }

    /// Takes the list of created files, so that neither a rollback nor a drop will delete them.
    pub fn take_created(&mut self) -> Vec<String> {
        std::mem::take(&mut self.created)
    }

    /// Reverses [`FileChanges::take_created`].
    pub fn put_back_created(&mut self, created: Vec<String>) {
        self.created = created;
    }

    /// Marks each file in a row's old values as obsolete, if Putlog stored it and no row refers to
    /// it any longer.
    pub async fn mark_obsolete_if_unused(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
        old_values: Vec<Assignment>,
    ) -> Result<(), WriteError> {
        for Assignment { column_id, value } in old_values {
            let column = &scaffold.columns[column_id];
            if !column.field.kind.holds_files() {
                continue;
            }
            for path in column.split_items(&value.text()).unwrap_or_default() {
                if files::is_generated_path(&path)
                    && !any_row_references_file(connection, access, scaffold, column_id, &path)
                        .await?
                {
                    self.obsolete.push(path);
                }
            }
        }
        Ok(())
    }
}

/// Deletes the created files in the background if a write ends early, as when its request is
/// cancelled.
impl Drop for FileChanges {
    fn drop(&mut self) {
        if !self.created.is_empty()
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            let site = self.site.clone();
            let created = self.take_created();
            runtime.spawn(async move { site.services.files.delete(&created).await });
        }
    }
}

impl PendingWrite<'_> {
    /// Replaces each temporary upload path that the user posted with a permanent path, or with the
    /// file's bytes if the column is binary.
    pub(super) async fn store_uploads(
        &mut self,
        file_changes: &mut FileChanges,
    ) -> Result<(), WriteError> {
        let scaffold = self.scaffold;
        let store = &self.writer.access.site.services.files;
        let file_columns = Vec::from_iter(
            self.set_by_user
                .keys()
                .copied()
                .filter(|&column_id| scaffold.columns[column_id].field.kind.holds_files()),
        );
        for column_id in file_columns {
            let column = &scaffold.columns[column_id];
            let invalid = |problem| WriteError::invalid(Some(column_id), problem);
            let mut paths = column.split_items(&self.value(column_id).text()).unwrap_or_default();
            if paths.is_empty() {
                continue;
            }
            let mut binary_value = None;
            for path in paths.iter_mut().filter(|path| files::is_pending(path)) {
                file_changes.obsolete.push(path.clone());
                if column.ty.kind.is_binary() {
                    let bytes = store.read(path).await?.ok_or(invalid(Problem::NoUpload))?;
                    binary_value = Some(column.ty.coerce_bytes(bytes.into()).map_err(invalid)?);
                } else {
                    *path = store.make_permanent(path).await?.ok_or(invalid(Problem::NoUpload))?;
                    file_changes.created.push(path.clone());
                }
            }
            let value = match binary_value {
                Some(value) => value,
                None => {
                    column.ty.parse(&column.join_items(&paths), &Value::Null).map_err(invalid)?
                }
            };
            self.set(column_id, value);
        }
        Ok(())
    }
}

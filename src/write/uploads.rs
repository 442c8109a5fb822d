//! Ties uploaded files to a write, so that they last only if it commits.

use std::sync::Arc;

use super::WriteError;
use super::draft::PendingWrite;
use super::unit::UnitOfWork;
use crate::access::{Access, Site};
use crate::db::Connection;
use crate::files;
use crate::read::names_file;
use crate::scaffold::Scaffold;
use crate::value::{Problem, Value};

/// The files that one transaction touches.
pub struct FileChanges {
    site: Arc<Site>,
    /// To be deleted if it rolls back.
    made: Vec<String>,
    /// To be deleted if it commits.
    spent: Vec<String>,
}

impl FileChanges {
    pub fn new(site: &Arc<Site>) -> Self {
        Self { site: site.clone(), made: Vec::new(), spent: Vec::new() }
    }

    pub async fn committed(&mut self) {
        self.made.clear();
        self.site.services.files.delete(&self.spent).await;
    }

    pub async fn rolled_back(&mut self) {
        self.site.services.files.delete(&std::mem::take(&mut self.made)).await;
    }

    pub fn spent_count(&self) -> usize {
        self.spent.len()
    }

    /// Those after the first `count` are in use again.
    pub fn keep_spent(&mut self, count: usize) {
        self.spent.truncate(count);
    }

    /// While it is unknown whether a commit went through, a stray file is better than a lost one.
    pub fn disown(&mut self) -> Vec<String> {
        std::mem::take(&mut self.made)
    }

    pub fn own(&mut self, made: Vec<String>) {
        self.made = made;
    }

    /// Notes the files of a row as it was, which no row names any longer.
    pub async fn release(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
        old: impl IntoIterator<Item = (usize, Value)>,
    ) -> Result<(), WriteError> {
        let with_files = Vec::from_iter(
            old.into_iter().filter(|(at, _)| scaffold.columns[*at].field.shape.holds_files()),
        );
        for (at, value) in with_files {
            for path in scaffold.columns[at].items(&value.text()).unwrap_or_default() {
                if files::is_own(&path)
                    && !names_file(connection, access, (scaffold, at), &path).await?
                {
                    self.spent.push(path);
                }
            }
        }
        Ok(())
    }
}

/// For a request that is dropped half way.
impl Drop for FileChanges {
    fn drop(&mut self) {
        if let (false, Ok(runtime)) = (self.made.is_empty(), tokio::runtime::Handle::try_current())
        {
            let (site, made) = (self.site.clone(), self.disown());
            runtime.spawn(async move { site.services.files.delete(&made).await });
        }
    }
}

impl PendingWrite<'_> {
    /// Puts each pending upload's lasting path in its place, or in a binary column its bytes.
    pub(super) async fn keep_uploads(
        &mut self,
        unit: &mut UnitOfWork<'_>,
    ) -> Result<(), WriteError> {
        let (scaffold, store) = (self.scaffold, &self.writer.access.site.services.files);
        for at in Vec::from_iter(
            self.given.keys().copied().filter(|&at| scaffold.columns[at].field.shape.holds_files()),
        ) {
            let column = &scaffold.columns[at];
            let refuse = |problem| WriteError::invalid(Some(at), problem);
            let mut paths = column.items(&self.value(at).text()).unwrap_or_default();
            let mut value = None;
            for path in paths.iter_mut().filter(|path| files::is_pending(path)) {
                unit.files.spent.push(path.clone());
                if column.ty.kind.is_binary() {
                    let bytes = store.read(path).await?.ok_or(refuse(Problem::NoUpload))?;
                    value = Some(column.ty.admit_bytes(bytes.into()).map_err(refuse)?);
                } else {
                    *path = store.keep(path).await?.ok_or(refuse(Problem::NoUpload))?;
                    unit.files.made.push(path.clone());
                }
            }
            if !paths.is_empty() {
                let text = || column.ty.parse(&column.join(&paths), &Value::Null);
                self.put(at, value.map_or_else(text, Ok).map_err(refuse)?);
            }
        }
        Ok(())
    }
}

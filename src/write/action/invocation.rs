//! Defines [`LinkInvocation`], with its permission checks and access to its form's values.

use std::collections::BTreeMap;

use minijinja::{Value as Jinja, context};

use super::DynHandler;
use crate::common::ColumnId;
use crate::read::RecordData;
use crate::scaffold::{ActionLink, to_jinja};
use crate::value::{Key, Value};
use crate::write::error::forbid_if;
use crate::write::{ScaffoldWriter, UnitOfWork, WriteError};

/// One use of an action link, with what the user entered in its form.
///
/// A *member link* is on one record, and acts on that. A *collection link* is on the list, and acts
/// on many records or on none. These are the names of Rails's routes, and have nothing to do with a
/// collection column.
pub struct LinkInvocation<'a> {
    pub link: &'a ActionLink,
    /// The validated values of the link's form, indexed by the columns of the form's own scaffold.
    /// Empty if the link has no form.
    pub form_values: Vec<Value>,
    /// The form's fields that the user left alone, whose columns are not to be written.
    pub untouched_fields: Vec<ColumnId>,
    /// The record's values as they were read, without a lock, to validate the form. They are
    /// compared with the locked record, to detect a change in between. Empty if no record was read.
    pub values_before_lock: Vec<Value>,
    /// The host's code for this link, if it has any.
    pub handler: Option<&'a dyn DynHandler>,
}

impl LinkInvocation<'_> {
    /// Returns the `form` and `param` variables for the link's templates. `values` are the
    /// record's.
    pub fn template_variables(&self, writer: &ScaffoldWriter, values: &[Value]) -> Jinja {
        let mut fields = BTreeMap::new();
        if let Some(form) = &self.link.form {
            for &column_id in &form.create_columns {
                let column = &form.columns[column_id];
                if let Some(value) = self.field_value(&column.name) {
                    fields.insert(column.name.as_str(), to_jinja(value, &column.ty));
                }
            }
        }
        let params = writer.access.link_params(self.link, writer.scaffold, values);
        context! { form => Jinja::from(fields), param => Jinja::from(BTreeMap::from_iter(params)) }
    }

    /// Returns the value of a form field, or `None` if this user's form has no such field.
    pub(super) fn field_value(&self, name: &str) -> Option<&Value> {
        let form = self.link.form.as_ref()?;
        let column_id = form.find_column(name).filter(|id| form.create_columns.contains(id))?;
        self.form_values.get(usize::from(column_id))
    }

    /// Fails unless the user may use the link. A member link's conditions need its record, so they
    /// are checked later, when that is locked.
    pub(in crate::write) fn authorise(&self, writer: &ScaffoldWriter) -> Result<(), WriteError> {
        let ScaffoldWriter { access, scaffold, .. } = *writer;
        forbid_if(access.link_denial(self.link, scaffold))?;
        if !self.link.is_member {
            forbid_if(access.link_denial_for_record(self.link, scaffold, &[]))?;
        }
        Ok(())
    }

    /// Locks and loads a record, and checks that the link may be used on it.
    pub(super) async fn lock_record(
        &self,
        writer: &ScaffoldWriter<'_>,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        // Even a link that needs only read permission takes the lock, because its handler may go on
        // to save something based on the record. On a read-only site nothing can be saved, so the
        // record is read without a lock.
        let record = if writer.access.site.services.read_only {
            writer.query().find(unit.connection(), key).await?.ok_or(WriteError::NotFound)?
        } else {
            writer.lock_and_authorise(unit.connection(), self.link.permission, key).await?
        };
        if self.link.is_member {
            forbid_if(writer.access.link_denial_for_record(
                self.link,
                writer.scaffold,
                &record.values,
            ))?;
        }
        Ok(record)
    }
}

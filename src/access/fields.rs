//! The fields of a record's form, as the `after_render_field` hook sees them.

use super::HookError;
use crate::config::{FieldUi, position_or_suggest};

/// The fields of one record's form, by their columns' names.
///
/// ```
/// use putlog::{Context, Fields, HookError, Hooks, Record};
///
/// struct Invoices;
///
/// impl Hooks for Invoices {
///     async fn after_render_field(
///         &self,
///         _: &mut Context<'_>,
///         _changed: Option<&str>,
///         invoice: &mut Record,
///         fields: &mut Fields,
///     ) -> Result<(), HookError> {
///         fields.get_mut("reason")?.hidden = invoice.get_as::<String>("status")? != "void";
///         Ok(())
///     }
/// }
/// ```
#[derive(Debug)]
pub struct Fields {
    pub(crate) names: Vec<String>,
    /// The field for each of `names`, in the same order.
    pub(crate) uis: Vec<FieldUi>,
}

impl Fields {
    /// Returns a column's field, so that you can change it.
    ///
    /// # Errors
    ///
    /// When the scaffold has no such column.
    pub fn get_mut(&mut self, column: &str) -> Result<&mut FieldUi, HookError> {
        let names = self.names.iter().map(String::as_str);
        let field_index = position_or_suggest("column", column, names).map_err(HookError::fail)?;
        Ok(&mut self.uis[field_index])
    }
}

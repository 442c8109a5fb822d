//! One record's fields, as the `after_render_field` hook sees them.

use super::{Context, HookError, Hooks, Record};
use crate::config::{Choice, FieldUi, position_of};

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
///         fields.get_mut("reason")?.hidden = invoice.get("status")?.text() != "void";
///         Ok(())
///     }
/// }
/// ```
#[derive(Debug)]
pub struct Fields(pub(crate) Vec<(String, FieldUi)>);

impl Fields {
    /// One column's field, to be changed.
    ///
    /// # Errors
    ///
    /// When the scaffold has no such column.
    pub fn get_mut(&mut self, column: &str) -> Result<&mut FieldUi, HookError> {
        let names = self.0.iter().map(|(name, _)| name.as_str());
        let at = position_of("column", column, names).map_err(HookError::fail)?;
        Ok(&mut self.0[at].1)
    }
}

/// The hook behind [`Builder::options`](crate::Builder::options).
pub struct ClosureOptions<F> {
    pub column: String,
    pub options: F,
}

impl<F> Hooks for ClosureOptions<F>
where
    F: Fn(&Context<'_>, &Record) -> Result<Vec<Choice>, HookError> + Send + Sync + 'static,
{
    async fn after_render_field(
        &self,
        context: &mut Context<'_>,
        _: Option<&str>,
        record: &mut Record,
        fields: &mut Fields,
    ) -> Result<(), HookError> {
        fields.get_mut(&self.column)?.options = Some((self.options)(context, record)?);
        Ok(())
    }
}

//! Defines [`FormLoader`] and its caches. The other files in this folder add its steps.

use std::collections::HashMap;
use std::sync::Arc;

use super::BoundForm;
use crate::access::Access;
use crate::common::ColumnId;
use crate::config::Choice;
use crate::db::Connection;
use crate::read::AssociationChoices;
use crate::scaffold::ScaffoldId;

/// Why a form is being loaded. This decides how much is loaded, but never its values or rules.
#[derive(Clone, Copy, PartialEq)]
pub enum FormPurpose {
    /// To render it. Every subform and collection is loaded.
    Rendering,
    /// To validate it. A subform or collection is loaded only if the input, a chain or a `required`
    /// rule needs it.
    Validating,
    /// To save it. This loads the same as for validation, but locks the rows that the save depends
    /// on before reading them.
    Saving,
}

/// Builds a [`BoundForm`], with its subforms, and runs its chains.
///
/// The rows of a subform often need the same choices, so query results are cached.
pub struct FormLoader<'a> {
    pub(super) access: &'a Access,
    pub(super) connection: &'a mut Connection,
    pub(super) purpose: FormPurpose,
    /// The options of fields that get them from an SQL query.
    pub(super) options_cache: HashMap<ChoiceCacheKey, Vec<Choice>>,
    /// The records that associations' fields offer.
    pub(super) choices_cache: HashMap<ChoiceCacheKey, Arc<AssociationChoices>>,
}

/// Everything that a field's choices depend on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ChoiceCacheKey {
    scaffold_id: ScaffoldId,
    column_id: ColumnId,
    /// The record's values that the field's SQL reads, the field's control, and its search text.
    inputs: String,
}

impl<'a> FormLoader<'a> {
    /// Makes a loader for a form that is to be rendered.
    pub fn new(access: &'a Access, connection: &'a mut Connection) -> Self {
        Self::with_purpose(access, connection, FormPurpose::Rendering)
    }

    pub fn with_purpose(
        access: &'a Access,
        connection: &'a mut Connection,
        purpose: FormPurpose,
    ) -> Self {
        let options_cache = HashMap::new();
        let choices_cache = HashMap::new();
        Self { access, connection, purpose, options_cache, choices_cache }
    }
}

impl ChoiceCacheKey {
    pub fn new(form: &BoundForm, column_id: ColumnId) -> Self {
        let field = &form.scaffold.columns[column_id].field;
        let values = Vec::from_iter(
            field
                .choice_source
                .record_bind_names()
                .map(|name| form.choice_params.get(&format!("record.{name}"))),
        );
        let inputs = format!("{values:?} {:?} {}", field.ui.form_ui, form.search_text(column_id));
        Self { scaffold_id: form.scaffold.id, column_id, inputs }
    }
}

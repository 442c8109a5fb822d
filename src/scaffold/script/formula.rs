//! Compiles `refresh_value` formulas, the only scripts that can read associated records.

use std::collections::HashSet;
use std::sync::LazyLock;

use regex::Regex;

use super::compile::compile_expression_program;
use super::program::{BASE_ENVIRONMENT, Script};
use super::syntax::syntax_error;
use super::variables;
use crate::common::ColumnId;
use crate::config::unknown_name_message;
use crate::scaffold::Column;

/// Matches the column name in a filter argument such as `map(attribute="price")`.
static ATTRIBUTE_ARGUMENT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"attribute\s*=\s*["']([^"']*)"#).unwrap());

/// An association whose records a formula can read.
pub(in crate::scaffold) struct ReadableAssociation {
    /// The association's column in the formula's own scaffold.
    pub column_id: ColumnId,
    pub name: String,
    pub target_column_names: Vec<String>,
    /// True for a subform, which is a list of rows. False for a foreign key, which is one record.
    pub is_collection: bool,
}

impl ReadableAssociation {
    fn target_has_column(&self, name: &str) -> bool {
        self.target_column_names.iter().any(|column_name| column_name == name)
    }

    fn unknown_column_error(&self, name: &str) -> String {
        unknown_name_message("column", name, self.target_column_names.iter().map(String::as_str))
    }
}

impl Script {
    /// Compiles an expression that can also read through a foreign key, as in `product_id.price`,
    /// and can read a subform's rows as a list.
    pub(in crate::scaffold) fn compile_formula(
        source: &str,
        columns: &[Column],
        associations: &[ReadableAssociation],
    ) -> Result<Self, String> {
        let program = compile_expression_program(source)?;
        let mut plain_paths = HashSet::new();
        let mut association_columns = Vec::new();
        for path in variables::in_expression(&BASE_ENVIRONMENT, source).map_err(syntax_error)? {
            let (name, attribute) = path.split_once('.').unwrap_or((&path, ""));
            // A foreign key with no attribute after it is read as a plain value.
            let association = associations.iter().find(|association| {
                association.name == name && (association.is_collection || !attribute.is_empty())
            });
            let Some(association) = association else {
                plain_paths.insert(path);
                continue;
            };
            if !attribute.is_empty() && !association.target_has_column(attribute) {
                return Err(association.unknown_column_error(attribute));
            }
            if association.is_collection
                && let Some(name) = find_unknown_attribute_argument(source, associations)
            {
                return Err(association.unknown_column_error(name));
            }
            association_columns.push(association.column_id);
        }
        let script = Self::from_program(source, program, &plain_paths, columns)?;
        // One name cannot be both a foreign key's value and the record that it points at.
        match script.columns.iter().find(|column_id| association_columns.contains(column_id)) {
            Some(&column_id) => Err(format!(
                "`{0}` stands for its record here, so write `{0}.column` each time",
                columns[column_id].name
            )),
            None => Ok(Self { association_columns, ..script }),
        }
    }
}

/// Finds an `attribute="name"` that is a column of none of the associations. The text does not show
/// which list the argument applies to, so a column of any of them is accepted.
fn find_unknown_attribute_argument<'s>(
    source: &'s str,
    associations: &[ReadableAssociation],
) -> Option<&'s str> {
    ATTRIBUTE_ARGUMENT
        .captures_iter(source)
        .filter_map(|captures| Some(captures.get(1)?.as_str()))
        .find(|name| !associations.iter().any(|association| association.target_has_column(name)))
}

//! Generates a first `putlog.toml` for a database, with examples and suggested associations.

use heck::ToSnakeCase;
use sea_query::{Order, SelectStatement};

use crate::common::{ColumnId, Indexed};
use crate::db::{Connection, DbError};
use crate::scaffold::{Catalog, ReadOnlyReason, Scaffold, naming};

const HEADER: &str = r#"# Putlog's settings. With none, everything is inferred from the schema.
# `putlog check` checks this file, and `putlog schema` prints a JSON Schema of it for your editor.
"#;

const COMMON_SETTINGS: &str = r#"
# title = "Back office"

[defaults]                # any scaffold setting, for all scaffolds
list.per_page = 25
# access.viewer.can = ["read"]    # `admin` may do everything, other roles only what they are granted
"#;

const SUGGESTIONS_HEADER: &str =
    "\n# These look like associations, by their names. The database has no foreign key for them.\n";

/// The most distinct values that are read from a polymorphic type column.
const MAX_TYPE_NAMES: u64 = 50;

/// Returns the text of the file. `database` is written into it, so it must hold no password.
pub async fn generate(
    connection: &mut Connection,
    catalog: &Catalog,
    database: &str,
) -> Result<String, DbError> {
    let mut text = format!("{HEADER}\ndatabase = {}\n{COMMON_SETTINGS}", toml_string(database));
    if let Some(scaffold) =
        catalog.served_scaffolds().max_by_key(|scaffold| scaffold.associations.len())
    {
        text += &example_section(scaffold);
    }
    let mut suggestions = String::new();
    for scaffold in catalog.served_scaffolds() {
        if scaffold.read_only_reason() == Some(ReadOnlyReason::View) {
            continue;
        }
        let mut lines = Vec::new();
        for column_id in scaffold.table.columns.ids() {
            if let Some(line) =
                suggest_association(connection, catalog, scaffold, column_id).await?
            {
                lines.push(line);
            }
        }
        if !lines.is_empty() {
            suggestions += &format!(
                "\n[scaffolds.{}.associations]\n{}\n",
                toml_key(&scaffold.name),
                lines.join("\n")
            );
        }
    }
    Ok(if suggestions.is_empty() { text } else { text + SUGGESTIONS_HEADER + &suggestions })
}

/// Returns a section of commented-out settings for one scaffold, for the user to start from.
fn example_section(scaffold: &Scaffold) -> String {
    let first_columns = scaffold.list.columns.iter().take(4);
    let names = first_columns.map(|&column_id| toml_string(&scaffold.columns[column_id].name));
    let lines = [
        format!("\n[scaffolds.{}]", toml_key(&scaffold.name)),
        format!("# label = {}", toml_string(&scaffold.label)),
        format!("# list.columns = [{}]", names.collect::<Vec<_>>().join(", ")),
        "# actions = [\"search\", \"show\", \"create\", \"update\"]\n".into(),
    ];
    lines.join("\n")
}

/// A column that is named like a foreign key, but is not one in the database.
struct LikelyForeignKey<'a> {
    catalog: &'a Catalog,
    scaffold: &'a Scaffold,
    column_id: ColumnId,
    /// The column's name in snake case, without `_id`.
    stem: &'a str,
}

/// Returns a line of TOML that declares an association, if a column's name suggests one.
///
/// It follows Rails conventions: `post_id` belongs to `posts`, `parent_id` belongs to its own
/// table, and `x_id` is polymorphic if there is also an `x_type`.
async fn suggest_association(
    connection: &mut Connection,
    catalog: &Catalog,
    scaffold: &Scaffold,
    column_id: ColumnId,
) -> Result<Option<String>, DbError> {
    let column = &scaffold.columns[column_id];
    if !column.is_plain_table_column() {
        return Ok(None);
    }
    let snake_name = column.name.to_snake_case();
    let Some(stem) = snake_name.strip_suffix("_id") else {
        return Ok(None);
    };
    let foreign_key = LikelyForeignKey { catalog, scaffold, column_id, stem };
    let type_name = format!("{stem}_type");
    let type_column =
        scaffold.table.columns.find_id(|other| other.name.to_snake_case() == type_name);
    match type_column {
        Some(type_column) => foreign_key.suggest_polymorphic(connection, type_column).await,
        None => Ok(foreign_key.suggest_belongs_to()),
    }
}

impl LikelyForeignKey<'_> {
    fn suggest_belongs_to(&self) -> Option<String> {
        let target = match self.stem {
            "parent" => self.find_target(&naming::singular_name(&self.scaffold.table))?,
            stem => self.find_target(stem)?,
        };
        // In `posts`, a key named `post_id` is the record's own id.
        if target.id == self.scaffold.id && self.scaffold.key == [self.column_id] {
            return None;
        }
        let name = &self.scaffold.columns[self.column_id].name;
        Some(format!("{} = {{ belongs_to = {} }}", toml_key(name), toml_string(&target.name)))
    }

    /// Reads the type names that are in use, and maps each to a scaffold. Returns `None` if none
    /// of them names a table.
    async fn suggest_polymorphic(
        &self,
        connection: &mut Connection,
        type_column: ColumnId,
    ) -> Result<Option<String>, DbError> {
        let table = &self.scaffold.table;
        let type_name = connection
            .dialect()
            .select_value(table.column_expr(type_column), &table.columns[type_column].ty);
        let mut statement = SelectStatement::new();
        statement
            .distinct()
            .expr_as(type_name, "name")
            .from(table.table_ref())
            .order_by("name", Order::Asc)
            .limit(MAX_TYPE_NAMES);
        let mut types = Vec::new();
        for row in connection.select(&statement).await? {
            if let Some(target) = self.find_target(&row.text(0).to_snake_case()) {
                types.push(format!("{} = {}", toml_key(&row.text(0)), toml_string(&target.name)));
            }
        }
        if types.is_empty() {
            return Ok(None);
        }
        Ok(Some(format!(
            "{} = {{ polymorphic = {{ {} }}, type_column = {}, foreign_key = [{}], reverse = {} }}",
            toml_key(self.stem),
            types.join(", "),
            toml_string(&table.columns[type_column].name),
            toml_string(&self.scaffold.columns[self.column_id].name),
            toml_string(&self.scaffold.name)
        )))
    }

    /// Finds the scaffold whose table has this singular name. Its key must be a single column, and
    /// be numeric exactly if this column is.
    fn find_target(&self, singular_name: &str) -> Option<&Scaffold> {
        let is_numeric = self.scaffold.columns[self.column_id].ty.kind.is_number();
        self.catalog.served_scaffolds().find(|target| {
            let key_types = target.column_types(&target.key);
            matches!(key_types[..], [ty] if ty.kind.is_number() == is_numeric)
                && naming::singular_name(&target.table) == singular_name
        })
    }
}

/// Quotes text as a one-line TOML string. A JSON string is a valid TOML string too.
fn toml_string(text: &str) -> String {
    serde_json::json!(text).to_string()
}

/// Writes a name as a TOML key, with quotes if it needs them.
fn toml_key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if is_bare { name.into() } else { toml_string(name) }
}

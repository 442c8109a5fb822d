//! Writes a first `putlog.toml` for a database.

use heck::ToSnakeCase;
use sea_query::{Order, SelectStatement};

use crate::db::{Connection, DbError};
use crate::scaffold::{Catalog, ReadOnlyReason, Scaffold, naming};

const HEAD: &str = r#"# Putlog's settings. With none, everything is inferred from the schema.
# `putlog check` checks this file, and `putlog schema` prints a JSON Schema of it for your editor.
"#;

const COMMON: &str = r#"
# title = "Back office"

[defaults]                # any scaffold setting, for all scaffolds
list.per_page = 25
# access.viewer.can = ["read"]    # `admin` may do everything, other roles only what they are granted
"#;

const PROPOSED: &str =
    "\n# These look like associations, by their names. The database has no foreign key for them.\n";

/// How many of a type column's values are looked at.
const MAX_TYPES: u64 = 50;

/// `database` is what the file should say, so it must hold no password.
pub async fn settings(
    connection: &mut Connection,
    catalog: &Catalog,
    database: &str,
) -> Result<String, DbError> {
    let mut text = format!("{HEAD}\ndatabase = {}\n{COMMON}", quoted(database));
    text.extend(
        catalog.scaffolds().max_by_key(|scaffold| scaffold.associations.len()).map(example),
    );
    let mut proposals = String::new();
    for scaffold in
        catalog.scaffolds().filter(|scaffold| scaffold.read_only() != Some(ReadOnlyReason::View))
    {
        let mut lines = Vec::new();
        for at in (0..scaffold.table.columns.len()).filter(|&at| scaffold.columns[at].is_stored()) {
            lines.extend(proposal(connection, catalog, scaffold, at).await?);
        }
        if !lines.is_empty() {
            proposals += &format!(
                "\n[scaffolds.{}.associations]\n{}\n",
                key(&scaffold.name),
                lines.join("\n")
            );
        }
    }
    Ok(if proposals.is_empty() { text } else { text + PROPOSED + &proposals })
}

fn example(scaffold: &Scaffold) -> String {
    let names = scaffold.list.columns.iter().take(4).map(|&at| quoted(&scaffold.columns[at].name));
    let lines = [
        format!("\n[scaffolds.{}]", key(&scaffold.name)),
        format!("# label = {}", quoted(&scaffold.label)),
        format!("# list.columns = [{}]", names.collect::<Vec<_>>().join(", ")),
        "# actions = [\"search\", \"show\", \"create\", \"update\"]\n".into(),
    ];
    lines.join("\n")
}

/// `post_id` belongs to `posts`, `parent_id` to its own table, and `x_id` beside `x_type` is polymorphic.
async fn proposal(
    connection: &mut Connection,
    catalog: &Catalog,
    scaffold: &Scaffold,
    at: usize,
) -> Result<Option<String>, DbError> {
    let (column, snake) = (&scaffold.columns[at], scaffold.columns[at].name.to_snake_case());
    let Some(stem) = snake.strip_suffix("_id") else {
        return Ok(None);
    };
    let is_target = |other: &&Scaffold, name: &str| {
        let fits = matches!(other.types(&other.key)[..], [ty] if ty.kind.is_number() == column.ty.kind.is_number());
        fits && naming::singular_name(&other.table) == name
    };
    let type_column = scaffold
        .table
        .columns
        .iter()
        .position(|other| other.name.to_snake_case() == format!("{stem}_type"));
    let Some(type_column) = type_column else {
        let own_name = naming::singular_name(&scaffold.table);
        let target = catalog
            .scaffolds()
            .find(|other| is_target(other, if stem == "parent" { &own_name } else { stem }));
        let target = target.filter(|target| target.id != scaffold.id || scaffold.key != [at]);
        return Ok(target.map(|target| {
            format!("{} = {{ belongs_to = {} }}", key(&column.name), quoted(&target.name))
        }));
    };

    let (table, mut distinct) = (&scaffold.table, SelectStatement::new());
    let read = connection.dialect().read(table.column(type_column), &table.columns[type_column].ty);
    distinct
        .distinct()
        .expr_as(read, "name")
        .from(table.reference())
        .order_by("name", Order::Asc)
        .limit(MAX_TYPES);
    let types = connection.select(&distinct).await?.into_iter().filter_map(|row| {
        let target =
            catalog.scaffolds().find(|other| is_target(other, &row.text(0).to_snake_case()))?;
        Some(format!("{} = {}", key(&row.text(0)), quoted(&target.name)))
    });
    let types = types.collect::<Vec<_>>().join(", ");
    let columns = format!(
        "type_column = {}, foreign_key = [{}]",
        quoted(&table.columns[type_column].name),
        quoted(&column.name)
    );
    let line = format!(
        "{} = {{ polymorphic = {{ {types} }}, {columns}, reverse = {} }}",
        key(stem),
        quoted(&scaffold.name)
    );
    Ok((!types.is_empty()).then_some(line))
}

/// On one line, whatever is in it. A JSON string is a TOML string too.
fn quoted(text: &str) -> String {
    serde_json::json!(text).to_string()
}

fn key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if is_bare { name.into() } else { quoted(name) }
}

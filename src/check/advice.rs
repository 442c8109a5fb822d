//! Suggests the database indexes that the configured sorts, searches and associations would benefit
//! from.

use std::collections::HashSet;

use crate::access::Access;
use crate::common::ColumnId;
use crate::config::Matching;
use crate::db::{Connection, DbError, Table, TableKind, TextIndexKind, TextIndexSql};
use crate::read::Query;
use crate::scaffold::{AssociationKind, Scaffold, SearchPath, Sort};
use crate::value::TypeKind;

/// If the settings do not choose the search columns, an index is suggested only for a table with
/// more records than this.
const LARGE_TABLE_RECORDS: u64 = 10_000;

/// The suggestions from [`Builder::check`](crate::Builder::check), about things that are not
/// errors.
///
/// ```
/// # async fn check(builder: putlog::Builder) -> Result<(), putlog::Error> {
/// print!("{}", builder.check().await?.index_sql());
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
pub struct Advice {
    index_sql: String,
    /// The statements in `index_sql`, so that none is suggested twice.
    statements: HashSet<String>,
}

impl Advice {
    /// Returns an SQL script that creates the missing indexes, with a comment on each. It is empty
    /// if none are missing.
    pub fn index_sql(&self) -> &str {
        &self.index_sql
    }

    /// Looks for missing indexes in every table that `access` can read.
    pub(crate) async fn new(access: &Access) -> Result<Self, DbError> {
        let mut advice = Self { index_sql: String::new(), statements: HashSet::new() };
        let connection = &mut access.site.services.database.acquire().await?;
        let tables =
            access.readable_scaffolds().filter(|scaffold| scaffold.table.kind == TableKind::Table);
        for scaffold in Vec::from_iter(tables) {
            advice.suggest_foreign_key_indexes(access, scaffold);
            let sorted = sorted_columns(scaffold, &scaffold.list.sort);
            if !sorted.is_empty() && !scaffold.table.has_index_sorted_by(&sorted) {
                let sql = access.dialect().create_index_sql(&scaffold.table, &sorted);
                advice.add(format!("The order of {}", scaffold.name), sql);
            }
            advice.suggest_search_index(connection, access, scaffold).await?;
        }
        Ok(advice)
    }

    fn suggest_foreign_key_indexes(&mut self, access: &Access, scaffold: &Scaffold) {
        let mut require_index = |table: &Table, columns: &[ColumnId]| {
            if table.kind == TableKind::Table && !columns.is_empty() && !table.has_index_on(columns)
            {
                let sql = access.dialect().create_index_sql(table, columns);
                self.add(format!("A foreign key of {}", table.name), sql);
            }
        };
        for association in &scaffold.associations {
            let target_table = &access.catalog[association.target].table;
            match association.kind {
                AssociationKind::BelongsTo => {
                    require_index(&scaffold.table, &association.owner_columns)
                }
                AssociationKind::HasOne(_) | AssociationKind::HasMany(_) => {
                    require_index(target_table, &association.target_columns);
                }
                AssociationKind::ManyToMany
                | AssociationKind::Through
                | AssociationKind::Scoped => {}
            }
        }
    }

    /// Suggests a text index for a scaffold's search, if it lacks one and either the search is
    /// configured or the table is large.
    async fn suggest_search_index(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
    ) -> Result<(), DbError> {
        let columns = searched_columns(scaffold);
        let has_index = |&column_id: &ColumnId| {
            let path = SearchPath { through: Vec::new(), column: column_id };
            let mut indexes =
                [scaffold.list.matching, Matching::Words].into_iter().flat_map(|matching| {
                    scaffold.usable_text_indexes(&scaffold.search_paths, matching)
                });
            indexes.any(|index| scaffold.index_covers_path(&path, index))
        };
        if columns.iter().all(has_index) {
            return Ok(());
        }
        let settings = &access.site.definitions.settings_of(scaffold.id).search;
        let is_configured = settings.columns.is_some() || !settings.add.is_empty();
        if !is_configured {
            // The limit stops the count early in a large table.
            let query = Query::new(access, scaffold).limit_offset(LARGE_TABLE_RECORDS + 1, 0);
            if query.count(connection).await? <= LARGE_TABLE_RECORDS {
                return Ok(());
            }
        }
        let index_name = unused_index_name(access, &scaffold.table);
        let Some(TextIndexSql { kind, sql }) =
            access.dialect().create_text_index_sql(&scaffold.table, &columns, &index_name)
        else {
            return Ok(());
        };
        let mut reason = format!("The search of {}", scaffold.name);
        if kind == TextIndexKind::Words {
            reason += ", with search.matching = \"words\"";
        }
        if columns.len() < scaffold.search_paths.len() {
            reason += ". It reads every row while it also looks in other columns";
        }
        self.add(reason, Some(sql));
        Ok(())
    }

    /// Adds a statement to the script, with `reason` as its comment. `sql` is `None` when the
    /// database has no such index to offer.
    fn add(&mut self, reason: String, sql: Option<String>) {
        if let Some(sql) = sql.filter(|sql| self.statements.insert(sql.clone())) {
            // A line break in a name would end the comment.
            self.index_sql += &format!("-- {}.\n{sql}\n\n", reason.replace(char::is_control, " "));
        }
    }
}

/// Returns a name for a table's search index that no table or text index has yet.
fn unused_index_name(access: &Access, table: &Table) -> String {
    let mut name = format!("{}_search", table.name);
    while access.catalog.has_table(&name)
        || table.text_indexes.iter().any(|index| index.is_named(&name))
    {
        name += "_index";
    }
    name
}

/// Returns the leading columns of a sort, up to the first that is not stored in the table.
fn sorted_columns(scaffold: &Scaffold, sort: &[Sort]) -> Vec<ColumnId> {
    sort.iter()
        .map(|term| term.column)
        .take_while(|&column_id| scaffold.columns[column_id].is_plain_table_column())
        .collect()
}

/// Returns the searched columns that an index can cover: the table's own text columns.
fn searched_columns(scaffold: &Scaffold) -> Vec<ColumnId> {
    let direct_paths = scaffold.search_paths.iter().filter(|path| path.through.is_empty());
    let is_text = |&column_id: &ColumnId| {
        let column = &scaffold.columns[column_id];
        column.is_plain_table_column() && matches!(column.ty.kind, TypeKind::Text { .. })
    };
    direct_paths.map(|path| path.column).filter(is_text).collect()
}

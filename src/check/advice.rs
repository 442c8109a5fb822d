//! The indexes that the configured sorts, searches and associations lack.

use std::collections::HashSet;

use crate::access::Access;
use crate::config::Matching;
use crate::db::{Connection, DbError, Table, TableKind, TextUnit};
use crate::read::Query;
use crate::scaffold::{AssociationKind, Scaffold, SearchPath, Sort};
use crate::value::TypeKind;

/// A search that no setting speaks of is worth an index only past this many records.
const MANY: u64 = 10_000;

/// What [`Builder::check`](crate::Builder::check) found that is no mistake.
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
    given: HashSet<String>,
}

impl Advice {
    /// A script that makes the missing indexes, with a comment on each. It is empty if there are none.
    pub fn index_sql(&self) -> &str {
        &self.index_sql
    }

    pub(crate) async fn new(admin: &Access) -> Result<Self, DbError> {
        let mut advice = Self { index_sql: String::new(), given: HashSet::new() };
        let connection = &mut admin.site.services.database.acquire().await?;
        let tables = admin.scaffolds().filter(|own| own.table.kind == TableKind::Table);
        for scaffold in Vec::from_iter(tables) {
            advice.for_associations(admin, scaffold);
            let sorted = sorted_columns(scaffold, &scaffold.list.sort);
            if !sorted.is_empty() && !scaffold.table.is_ordered_by(&sorted) {
                let sql = admin.dialect().ordered_index(&scaffold.table, &sorted);
                advice.add(format!("The order of {}", scaffold.name), sql);
            }
            advice.for_search(connection, admin, scaffold).await?;
        }
        Ok(advice)
    }

    fn for_associations(&mut self, admin: &Access, scaffold: &Scaffold) {
        let mut find_by = |table: &Table, columns: &[usize]| {
            if table.kind == TableKind::Table && !columns.is_empty() && !table.is_found_by(columns)
            {
                let sql = admin.dialect().ordered_index(table, columns);
                self.add(format!("A foreign key of {}", table.name), sql);
            }
        };
        for association in &scaffold.associations {
            let far = &admin.catalog[association.target].table;
            match association.kind {
                AssociationKind::BelongsTo => find_by(&scaffold.table, &association.owner_columns),
                AssociationKind::HasOne(_) | AssociationKind::HasMany(_) => {
                    find_by(far, &association.target_columns);
                }
                _ => {}
            }
        }
    }

    async fn for_search(
        &mut self,
        connection: &mut Connection,
        admin: &Access,
        scaffold: &Scaffold,
    ) -> Result<(), DbError> {
        let (columns, matching) = (searched_columns(scaffold), scaffold.list.matching);
        let has_index = |&column: &usize| {
            let path = SearchPath { through: Vec::new(), column };
            let mut indexes = [matching, Matching::Words]
                .into_iter()
                .flat_map(|matching| scaffold.text_indexes(&scaffold.search, matching));
            indexes.any(|index| scaffold.is_in_index(&path, index))
        };
        if columns.iter().all(has_index) {
            return Ok(());
        }
        let settings = &admin.site.definitions.settings_of(scaffold.id).search;
        let is_wanted = settings.columns.is_some()
            || !settings.add.is_empty()
            || Query::new(admin, scaffold).window(MANY + 1, 0).count(connection).await? > MANY;
        if let Some((unit, sql)) = admin
            .dialect()
            .text_index(&scaffold.table, &columns, &free_name(admin, &scaffold.table))
            .filter(|_| is_wanted)
        {
            let setting =
                if unit == TextUnit::Words { ", with search.matching = \"words\"" } else { "" };
            let rest = match columns.len() < scaffold.search.len() {
                true => ". It reads every row while it also looks in other columns",
                false => "",
            };
            self.add(format!("The search of {}{setting}{rest}", scaffold.name), Some(sql));
        }
        Ok(())
    }

    fn add(&mut self, reason: String, sql: Option<String>) {
        if let Some(sql) = sql.filter(|sql| self.given.insert(sql.clone())) {
            // A line break in a name would end the comment.
            self.index_sql += &format!("-- {}.\n{sql}\n\n", reason.replace(char::is_control, " "));
        }
    }
}

fn free_name(admin: &Access, table: &Table) -> String {
    let mut name = format!("{}_search", table.name);
    while admin.catalog.has_table(&name) || table.text_indexes.iter().any(|own| own.is_named(&name))
    {
        name += "_index";
    }
    name
}

/// As far as the order is by the table's own columns.
fn sorted_columns(scaffold: &Scaffold, sort: &[Sort]) -> Vec<usize> {
    sort.iter().map(|term| term.column).take_while(|&at| scaffold.columns[at].is_stored()).collect()
}

fn searched_columns(scaffold: &Scaffold) -> Vec<usize> {
    let own = scaffold.search.iter().filter(|path| path.through.is_empty()).map(|path| path.column);
    let is_text = |&at: &usize| {
        let column = &scaffold.columns[at];
        column.is_stored() && matches!(column.ty.kind, TypeKind::Text { .. })
    };
    own.filter(is_text).collect()
}

//! FTS5 tables that index another table, and the statements that make indexes.

use std::collections::BTreeSet;

use sea_query::{Condition, Expr, ExprTrait, Query, SelectStatement};

use super::{SYNTAX, Spelling};
use crate::db::index::{Indexing, TextIndex, TextUnit, is_plain_word, quoted};
use crate::db::lexer::{self, SqlToken};
use crate::db::{Connection, DbError, Table, ValueSource};

const DEFINITIONS: &str = "
    SELECT type = 'trigger', tbl_name, sql FROM sqlite_schema
    WHERE type = 'trigger' OR (type = 'table' AND sql LIKE 'CREATE VIRTUAL TABLE%fts5%')";

/// A trigram that more rows have takes longer to read than it saves.
const COMMON: u64 = 20_000;
/// So many of a term's trigrams are enough to narrow a search.
const MAX_TRIGRAMS: usize = 16;

impl Indexing for Spelling {
    fn through(
        &self,
        (table, index): (&Table, &TextIndex),
        term: &str,
        scan: Condition,
    ) -> Condition {
        let matching = |query| {
            Expr::col((table.name.clone(), index.detail.clone())).in_subquery(found(index, query))
        };
        match index.unit {
            // It finds too many, and may hold columns that are not searched, or are hidden.
            TextUnit::Trigrams if term.chars().count() >= 3 => {
                Condition::all().add(matching(rare_trigrams(index, term))).add(scan)
            }
            TextUnit::Words if is_plain_word(term) => {
                matching((quoted(term, '"') + "*").into()).into()
            }
            _ => scan,
        }
    }

    fn ordered_index(&self, table: &Table, columns: &[usize]) -> Option<String> {
        let names = Vec::from_iter(columns.iter().map(|&at| table.columns[at].name.as_str()));
        let name = quoted(&format!("{}_by_{}", table.name, names.join("_")), '"');
        let list = table.quoted_columns(columns, "", '"');
        Some(format!("CREATE INDEX {name} ON {} ({list});", quoted(&table.name, '"')))
    }

    /// Only for an `INTEGER PRIMARY KEY`, since `VACUUM` may give other rows new numbers.
    fn text_index(
        &self,
        table: &Table,
        columns: &[usize],
        name: &str,
    ) -> Option<(TextUnit, String)> {
        let is_reserved = |&at: &usize| {
            ["rank", "rowid", name]
                .iter()
                .any(|own| table.columns[at].name.eq_ignore_ascii_case(own))
        };
        if columns.iter().any(is_reserved) {
            return None;
        }
        let key = table.columns.iter().position(|column| column.fill == ValueSource::Counter)?;
        let named = |suffix: &str| quoted(&format!("{name}{suffix}"), '"');
        let (index, owner) = (named(""), quoted(&table.name, '"'));
        let list = table.quoted_columns(columns, "", '"');
        let row = |prefix| table.quoted_columns(&[&[key], columns].concat(), prefix, '"');
        let add = format!("INSERT INTO {index} (rowid, {list}) VALUES ({});", row("new."));
        let remove = format!(
            "INSERT INTO {index} ({index}, rowid, {list}) VALUES ('delete', {});",
            row("old.")
        );
        let trigger = |event: &str, body: &str| {
            let name = named(&format!("_{}", event.to_lowercase()));
            format!("CREATE TRIGGER {name} AFTER {event} ON {owner} BEGIN\n  {body}\nEND;")
        };
        let (content, key) = (quoted(&table.name, '\''), quoted(&table.columns[key].name, '\''));
        let options = format!("content={content}, content_rowid={key}, tokenize='trigram'");
        let statements = [
            "BEGIN;".into(),
            format!("CREATE VIRTUAL TABLE {index} USING fts5({list}, {options});"),
            format!("INSERT INTO {index} ({index}) VALUES ('rebuild');"),
            trigger("INSERT", &add),
            trigger("UPDATE", &format!("{remove}\n  {add}")),
            trigger("DELETE", &remove),
            "COMMIT;".into(),
        ];
        Some((TextUnit::Trigrams, statements.join("\n")))
    }
}

fn found(index: &TextIndex, query: Expr) -> SelectStatement {
    let all_columns = Expr::col((index.source.clone(), index.source.clone()));
    let matches = Expr::cust_with_exprs("? MATCH ?", [all_columns, query]);
    Query::select().column("rowid").from(index.source.clone()).and_where(matches).take()
}

/// An FTS5 query for those of the term's trigrams that few rows have, or failing any, for all of it.
/// FTS5 reads every row of each trigram that it is given, and references tend to start alike.
fn rare_trigrams(index: &TextIndex, term: &str) -> Expr {
    // An index that ignores accents drops these marks, and would be left with no trigram.
    let is_mark = |c: &char| ('\u{300}'..='\u{36F}').contains(c);
    let characters = Vec::from_iter(term.chars());
    let trigrams = characters.windows(3).filter(|three| !three.iter().any(is_mark));
    let trigrams = trigrams.take(MAX_TRIGRAMS).map(|three| quoted(&String::from_iter(three), '"'));
    let list = serde_json::Value::from_iter(BTreeSet::from_iter(trigrams)).to_string();
    let one_too_many =
        found(index, Expr::cust("putlog_trigram.value")).limit(1).offset(COMMON).take();
    Expr::cust_with_exprs(
        "(SELECT coalesce(group_concat(value, ' '), ?) \
         FROM json_each(?) AS putlog_trigram WHERE ? IS NULL)",
        [quoted(term, '"').into(), list.into(), one_too_many.into()],
    )
}

/// Moves each FTS5 table that triggers keep in step with another from the tables to that one's indexes.
pub async fn add_text_indexes(
    connection: &mut Connection,
    tables: &mut Vec<Table>,
) -> Result<(), DbError> {
    let rows = connection.catalog(DEFINITIONS, &[]).await?;
    let definitions = rows.iter().map(|row| (row, lexer::tokens(&row.text(2), SYNTAX)));
    let (triggers, virtuals): (Vec<_>, Vec<_>) = definitions.partition(|(row, _)| row.flag(0));
    for (row, tokens) in virtuals {
        let (name, arguments) = (row.text(1), Arguments::of(&tokens));
        let is_content = |own: &str| arguments.option("content").eq_ignore_ascii_case(own);
        let follows = |event| {
            let mut own = triggers.iter().filter(|(row, _)| is_content(&row.text(1)));
            own.any(|(_, body)| feeds(body, event, &name) && watches(body, &arguments))
        };
        let table = tables.iter_mut().find(|table| is_content(&table.name));
        if let Some(table) = table.filter(|_| follows("insert") && follows("update"))
            && let Some(index) = arguments.index(&name, table)
        {
            table.text_indexes.push(index);
            tables.retain(|table| table.name != name);
        }
    }
    Ok(())
}

/// Whether a trigger writes to the index for every row of this event.
fn feeds(trigger: &[SqlToken], event: &str, index: &str) -> bool {
    let is_event =
        |token: &&SqlToken| ["insert", "update", "delete"].iter().any(|own| token.is(own));
    trigger.iter().find(is_event).is_some_and(|token| token.is(event))
        && trigger.iter().filter_map(text).any(|name| name.eq_ignore_ascii_case(index))
        && !trigger.iter().any(|token| token.is("when") || token.is("where"))
}

/// `UPDATE OF` must name every column that the index has.
fn watches(trigger: &[SqlToken], arguments: &Arguments) -> bool {
    let head = trigger.split(|token| token.is("on")).next().unwrap_or_default();
    let is_named =
        |name: &str| head.iter().filter_map(text).any(|own| own.eq_ignore_ascii_case(name));
    !head.iter().any(|token| token.is("of")) || arguments.columns().all(is_named)
}

/// What is between the brackets of `USING fts5(…)`.
struct Arguments<'a>(Vec<&'a [SqlToken]>);

impl<'a> Arguments<'a> {
    fn of(tokens: &'a [SqlToken]) -> Self {
        let open = tokens.windows(2).position(|pair| pair[0].is("fts5") && pair[1].is("("));
        let inner = open.and_then(|at| tokens.get(at + 2..tokens.len() - 1)).unwrap_or_default();
        Self(inner.split(|token| token.is(",")).collect())
    }

    /// Options and `UNINDEXED` columns have more than one token.
    fn columns(&self) -> impl Iterator<Item = &str> {
        self.0
            .iter()
            .filter(|argument| argument.len() == 1)
            .filter_map(|argument| text(&argument[0]))
    }

    /// Empty where it is not given.
    fn option(&self, name: &str) -> &str {
        let value = self.0.iter().find_map(|argument| match argument {
            [key, equals, value] if key.is(name) && equals.is("=") => text(value),
            _ => None,
        });
        value.unwrap_or_default()
    }

    /// None for one that would miss what a search should find.
    fn index(&self, name: &str, table: &Table) -> Option<TextIndex> {
        let tokenizer = self.option("tokenize").to_ascii_lowercase();
        if tokenizer.contains("case_sensitive 1") || !matches!(self.option("detail"), "" | "full") {
            return None;
        }
        let row_id = Some(self.option("content_rowid")).filter(|name| !name.is_empty());
        Some(TextIndex {
            columns: self.columns().map(|name| table.position(name)).collect::<Option<_>>()?,
            unit: if tokenizer.starts_with("trigram") {
                TextUnit::Trigrams
            } else {
                TextUnit::Words
            },
            source: name.into(),
            detail: row_id.unwrap_or("rowid").into(),
        })
    }
}

fn text(token: &SqlToken) -> Option<&str> {
    match token {
        SqlToken::Text(text) => Some(text),
        _ => token.name(),
    }
}

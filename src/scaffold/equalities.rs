//! Finds the values that a condition pins down, for a new record to start from.

use super::fragment::{Bind, Item, SqlFragment, literal};
use crate::db::Table;
use crate::db::lexer::SqlToken;
use crate::value::{TypeKind, Value};

impl SqlFragment {
    /// The columns that must equal something for the condition to hold.
    pub fn equalities(&self, table: &Table) -> Vec<(usize, Bind)> {
        conjuncts(&self.items).into_iter().filter_map(|clause| equality(clause, table)).collect()
    }
}

/// The clauses that `AND` joins, through any brackets. With an `OR`, none of them must hold.
fn conjuncts(items: &[Item]) -> Vec<&[Item]> {
    let mut depth = 0;
    let mut outermost = Vec::new();
    for (at, item) in items.iter().enumerate() {
        depth -= i32::from(item.is(")") || item.is("end"));
        outermost.extend((depth == 0).then_some(at));
        depth += i32::from(item.is("(") || item.is("case"));
    }
    if outermost.iter().any(|&at| items[at].is("or") || items[at].is("xor")) {
        return Vec::new();
    }
    match outermost.iter().find(|&&at| items[at].is("and")) {
        Some(&at) => [conjuncts(&items[..at]), conjuncts(&items[at + 1..])].concat(),
        None if outermost.len() == 2 && items[0].is("(") => conjuncts(&items[1..items.len() - 1]),
        None => vec![items],
    }
}

fn equality(clause: &[Item], table: &Table) -> Option<(usize, Bind)> {
    let flag = |items, value: bool| {
        let column =
            column(items, table).filter(|&at| table.columns[at].ty.kind == TypeKind::Boolean)?;
        Some((column, Bind::Fixed(value.into())))
    };
    match (clause.iter().position(|item| item.is("=")), clause) {
        (Some(at), _) => {
            let (left, right) = (&clause[..at], &clause[at + 1..]);
            column(left, table).zip(value(right)).or_else(|| column(right, table).zip(value(left)))
        }
        (_, [name @ .., is, null]) if is.is("is") && null.is("null") => {
            Some((column(name, table)?, Bind::Fixed(Value::Null)))
        }
        (_, [not, name @ ..]) if not.is("not") => flag(name, false),
        _ => flag(clause, true),
    }
}

fn column(items: &[Item], table: &Table) -> Option<usize> {
    match tokens(items)?.as_slice() {
        [name] => table.position(name.name()?),
        [_table, dot, name] if dot.is(".") => table.position(name.name()?),
        _ => None,
    }
}

fn value(items: &[Item]) -> Option<Bind> {
    match items {
        [Item::Bind(bind)] => Some(bind.clone()),
        _ => literal(&tokens(items)?).map(Bind::Fixed),
    }
}

fn tokens(items: &[Item]) -> Option<Vec<SqlToken>> {
    let token = |item: &Item| match item {
        Item::Sql(token, _) => Some(token.clone()),
        Item::Bind(_) => None,
    };
    items.iter().map(token).collect()
}

impl Item {
    fn is(&self, text: &str) -> bool {
        matches!(self, Self::Sql(token, _) if token.is(text))
    }
}

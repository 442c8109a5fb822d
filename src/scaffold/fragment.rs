//! A piece of SQL from the settings or a hook, with its named binds taken out.

use std::collections::BTreeMap;

use sea_query::Expr;

use crate::config::{Scope, unknown};
use crate::db::lexer::{self, SqlSyntax, SqlToken};
use crate::db::{Dialect, Table};
use crate::value::Value;

#[derive(Clone, Debug)]
pub struct SqlFragment {
    pub(super) items: Vec<Item>,
    /// The type that the database expects of each bind, where it has expectations.
    pub(super) types: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    /// A token, and its text with the space before it.
    Sql(SqlToken, String),
    Bind(Bind),
}

/// A value that is supplied when the fragment is used.
#[derive(Clone, Debug)]
pub enum Bind {
    User(String),
    Now,
    Today,
    /// A scope's parameter, with its default.
    Param(String, Value),
    Fixed(Value),
}

/// What the names in a fragment can refer to.
#[derive(Clone, Copy)]
pub struct BindNames<'a> {
    pub syntax: SqlSyntax,
    pub scopes: &'a BTreeMap<String, Scope>,
    /// By their whole names, such as `param.days`.
    pub binds: &'a BTreeMap<String, Bind>,
}

impl Bind {
    /// An entry of a [`BindNames`] for a value that is supplied under its whole name, or is NULL.
    pub(super) fn named(name: String) -> (String, Self) {
        (name.clone(), Self::Param(name, Value::Null))
    }
}

impl SqlFragment {
    pub fn parse(sql: &str, vocabulary: BindNames) -> Result<Self, String> {
        Ok(Self { items: items(sql, vocabulary, &[])?, types: Vec::new() })
    }

    /// A named scope, whose parameters the URL can set.
    pub fn of_scope(name: &str, vocabulary: BindNames) -> Result<Self, String> {
        Ok(Self { items: scope_items(name, BTreeMap::new(), vocabulary, &[])?, types: Vec::new() })
    }

    pub fn and(self, other: Self) -> Self {
        let and = vec![Item::Sql(SqlToken::Word("AND".into()), " AND".into())];
        Self {
            items: [bracketed(self.items), and, bracketed(other.items)].concat(),
            types: Vec::new(),
        }
    }

    pub fn binds(&self) -> impl Iterator<Item = &Bind> {
        self.items.iter().filter_map(|item| match item {
            Item::Bind(bind) => Some(bind),
            Item::Sql(..) => None,
        })
    }

    /// The rest of each bind's name that starts with `prefix`, such as `record.`.
    pub(super) fn names_after(&self, prefix: &'static str) -> impl Iterator<Item = &str> {
        self.binds().filter_map(move |bind| match bind {
            Bind::Param(name, _) => name.strip_prefix(prefix),
            _ => None,
        })
    }

    /// The table's columns that it may read. A subquery's column of the same name counts too.
    pub fn columns(&self, table: &Table) -> Vec<usize> {
        self.names().filter_map(|name| table.position(name)).collect()
    }

    /// In brackets, so that it binds as one.
    pub fn render(&self, dialect: &'static dyn Dialect, supply: impl Fn(&Bind) -> Value) -> Expr {
        self.splice(dialect, ["(", ")"], |nth, bind, _| self.bind(dialect, nth, &supply(bind)))
    }

    /// For binds that stand for expressions.
    pub fn render_with(
        &self,
        dialect: &'static dyn Dialect,
        supply: impl Fn(&Bind) -> Expr,
    ) -> Expr {
        self.splice(dialect, ["(", ")"], |_, bind, _| supply(bind))
    }

    pub fn render_statement(
        &self,
        dialect: &'static dyn Dialect,
        supply: impl Fn(&Bind) -> Value,
    ) -> Expr {
        self.splice(dialect, ["", ""], |nth, bind, _| self.bind(dialect, nth, &supply(bind)))
    }

    /// With bare parameters, for the database to work out their types.
    pub(super) fn probe(&self, dialect: &'static dyn Dialect, around: [&str; 2]) -> Expr {
        // `:x IS NULL` gives it nothing to go by.
        self.splice(dialect, around, |_, _, next| match next {
            Some(Item::Sql(token, _)) if token.is("is") => dialect.bind_loosely(&"".into(), None),
            _ => Expr::val(""),
        })
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.items.iter().filter_map(|item| match item {
            Item::Sql(token, _) => token.name(),
            Item::Bind(_) => None,
        })
    }

    fn bind(&self, dialect: &dyn Dialect, nth: usize, value: &Value) -> Expr {
        dialect.bind_loosely(value, self.types.get(nth).map(String::as_str))
    }

    fn splice(
        &self,
        dialect: &'static dyn Dialect,
        [before, after]: [&str; 2],
        bind: impl Fn(usize, &Bind, Option<&Item>) -> Expr,
    ) -> Expr {
        let (mut pieces, mut sql) = (Vec::new(), before.to_owned());
        for (at, item) in self.items.iter().enumerate() {
            match item {
                Item::Sql(_, text) => sql += text,
                Item::Bind(name) => {
                    let value = bind(pieces.len() / 2, name, self.items.get(at + 1));
                    pieces.extend([Expr::cust(std::mem::take(&mut sql)), value]);
                }
            }
        }
        pieces.push(Expr::cust(sql + after));
        dialect.splice(pieces)
    }
}

/// `within` names the scopes that are being expanded, to catch one that leads back to itself.
fn items(sql: &str, vocabulary: BindNames, within: &[&str]) -> Result<Vec<Item>, String> {
    let (tokens, spans): (Vec<_>, Vec<_>) =
        lexer::spanned(sql, vocabulary.syntax).into_iter().unzip();
    check_shape(&tokens)?;
    let (mut items, mut at) = (Vec::new(), 0);
    while let Some(token) = tokens.get(at) {
        let touches_next = spans.get(at + 1).is_some_and(|next| next.start == spans[at].end);
        if let Some((name, rest)) = bind_name(&tokens[at..]).filter(|_| touches_next) {
            let rest = match name.strip_prefix("scope.") {
                Some(scope) => {
                    let (arguments, rest) = arguments(rest)?;
                    items.extend(scope_items(scope, arguments, vocabulary, within)?);
                    rest
                }
                None => {
                    items.push(Item::Bind(bind(&name, vocabulary)?));
                    rest
                }
            };
            at = tokens.len() - rest.len();
            continue;
        }
        let is_numbered =
            token.is("$") && touches_next && matches!(tokens[at + 1], SqlToken::Number(_));
        if is_numbered || (token.is("?") && vocabulary.syntax.marks) {
            return Err("name each bind, as in `:user.id`, and write no `?` or `$1`".into());
        }
        let text = match token {
            SqlToken::QuotedName(name) if vocabulary.syntax.lax_quotes => {
                format!(" `{}`", name.replace('`', "``"))
            }
            _ => {
                sql[if at == 0 { spans[0].start } else { spans[at - 1].end }..spans[at].end].into()
            }
        };
        items.push(Item::Sql(token.clone(), text));
        at += 1;
    }
    Ok(items)
}

/// `a) OR (b` is valid once it is put in brackets, and would widen what it is meant to narrow.
fn check_shape(tokens: &[SqlToken]) -> Result<(), &'static str> {
    let depth = tokens.iter().try_fold(0_usize, |depth, token| {
        (depth + usize::from(token.is("("))).checked_sub(token.is(")").into())
    });
    match depth {
        _ if tokens.is_empty() => Err("the SQL is empty"),
        _ if tokens.iter().any(|token| token.is(";")) => Err("the SQL cannot have a `;`"),
        Some(0) => Ok(()),
        _ => Err("the SQL's brackets do not match"),
    }
}

/// Reads `:name`, `:group.name` or `:record.key.name`.
fn bind_name(tokens: &[SqlToken]) -> Option<(String, &[SqlToken])> {
    match tokens {
        [colon, ..] if !colon.is(":") => None,
        [_, record, dot, key, second_dot, name, rest @ ..]
            if record.is("record") && dot.is(".") && second_dot.is(".") =>
        {
            Some((format!("record.{}.{}", key.name()?, name.name()?), rest))
        }
        [_, SqlToken::Word(group), dot, name, rest @ ..] if dot.is(".") => {
            Some((format!("{group}.{}", name.name()?), rest))
        }
        [_, SqlToken::Word(name), rest @ ..] => Some((name.clone(), rest)),
        _ => None,
    }
}

fn bind(name: &str, vocabulary: BindNames) -> Result<Bind, String> {
    match (vocabulary.binds.get(name), name, name.strip_prefix("user.")) {
        (Some(bind), ..) => Ok(bind.clone()),
        (_, "now", _) => Ok(Bind::Now),
        (_, "today", _) => Ok(Bind::Today),
        (_, _, Some(attribute)) => Ok(Bind::User(attribute.into())),
        _ => {
            let own = vocabulary.binds.keys().map(String::as_str);
            Err(unknown(
                "bind",
                name,
                own.chain(["now", "today", "user.id", "user.name", "user.role"]),
            ))
        }
    }
}

/// Reads `(days = 7, kind = 'a')`, if that comes next.
fn arguments(tokens: &[SqlToken]) -> Result<(BTreeMap<String, Value>, &[SqlToken]), &'static str> {
    let close = tokens.iter().position(|token| token.is(")"));
    let Some(close) = close.filter(|_| tokens[0].is("(")) else {
        return Ok((BTreeMap::new(), tokens));
    };
    let pairs = tokens[1..close].split(|token| token.is(",")).map(|pair| match pair {
        [SqlToken::Word(name), equals, value @ ..] if equals.is("=") => {
            Some((name.clone(), literal(value)?))
        }
        _ => None,
    });
    let pairs = pairs
        .collect::<Option<_>>()
        .ok_or("write a scope's arguments as `(days = 7, kind = 'a')`")?;
    Ok((pairs, &tokens[close + 1..]))
}

pub(super) fn literal(tokens: &[SqlToken]) -> Option<Value> {
    match tokens {
        [SqlToken::Text(text) | SqlToken::Number(text)] => Some(text.as_str().into()),
        [minus, SqlToken::Number(digits)] if minus.is("-") => Some(format!("-{digits}").into()),
        [word] if word.is("true") || word.is("false") => Some(word.is("true").into()),
        _ => None,
    }
}

fn scope_items(
    name: &str,
    arguments: BTreeMap<String, Value>,
    vocabulary: BindNames,
    within: &[&str],
) -> Result<Vec<Item>, String> {
    let scopes = vocabulary.scopes;
    let scope = scopes
        .get(name)
        .ok_or_else(|| unknown("scope", name, scopes.keys().map(String::as_str)))?;
    if within.contains(&name) {
        return Err(format!("the scope `{name}` refers to itself"));
    }
    if let Some(given) = arguments.keys().find(|given| !scope.params.contains_key(*given)) {
        return Err(unknown("parameter", given, scope.params.keys().map(String::as_str)));
    }
    let binds = scope.params.iter().map(|(param, default)| {
        let given = arguments.get(param).cloned().map(Bind::Fixed);
        (
            format!("param.{param}"),
            given.unwrap_or_else(|| Bind::Param(param.clone(), default.value())),
        )
    });
    let record = vocabulary.binds.iter().filter(|(name, _)| name.starts_with("record."));
    let binds = binds.chain(record.map(|(name, bind)| (name.clone(), bind.clone()))).collect();
    let vocabulary = BindNames { binds: &binds, ..vocabulary };
    items(&scope.r#where, vocabulary, &[within, &[name]].concat()).map(bracketed)
}

fn bracketed(items: Vec<Item>) -> Vec<Item> {
    let bracket =
        |symbol: &str| vec![Item::Sql(SqlToken::Symbol(symbol.into()), format!(" {symbol}"))];
    [bracket("("), items, bracket(")")].concat()
}

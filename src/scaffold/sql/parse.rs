//! Parses SQL text into a fragment: finds its named binds, and expands the scopes that it names.

use std::collections::BTreeMap;

use super::fragment::{Bind, FragmentPiece, SqlFragment, bracketed};
use crate::config::{Scope, unknown_name_message};
use crate::db::lexer::{self, SqlSyntax, SqlToken};
use crate::value::Value;

/// What the `:names` in a fragment may refer to. `:now`, `:today` and `:user.*` are always allowed.
#[derive(Clone, Copy)]
pub struct BindNames<'a> {
    /// The quoting and comment rules of the database engine.
    pub syntax: SqlSyntax,
    /// The scopes that `:scope.name` can expand to.
    pub scopes: &'a BTreeMap<String, Scope>,
    /// The other allowed binds by their full names, such as `param.days`.
    pub binds: &'a BTreeMap<String, Bind>,
}

/// Something that was read from the start of a list of tokens.
struct TokenMatch<'t, T> {
    value: T,
    /// The tokens after it.
    rest: &'t [SqlToken],
}

/// The arguments in `:scope.name(days = 7)`, by parameter name.
type ScopeArguments = BTreeMap<String, Value>;

impl Bind {
    /// Builds entries for [`BindNames::binds`]. Each is supplied under its full name, and defaults
    /// to NULL.
    pub(in crate::scaffold) fn nullable_params(
        names: impl IntoIterator<Item = String>,
    ) -> BTreeMap<String, Self> {
        names
            .into_iter()
            .map(|name| (name.clone(), Self::Param { name, default: Value::Null }))
            .collect()
    }
}

impl SqlFragment {
    /// Parses SQL with named binds. The error is a message for whoever wrote the SQL.
    pub fn parse(sql: &str, names: BindNames) -> Result<Self, String> {
        parse_pieces(sql, names, &[]).map(Self::from_pieces)
    }

    /// Parses the condition of a named scope. Its parameters remain binds, whose values the URL can
    /// set.
    pub fn parse_scope(scope_name: &str, names: BindNames) -> Result<Self, String> {
        expand_scope(scope_name, ScopeArguments::new(), names, &[]).map(Self::from_pieces)
    }
}

/// Splits SQL into tokens and binds. `enclosing_scopes` are the scopes whose expansion led to this
/// SQL. They are tracked to catch a scope that refers to itself.
fn parse_pieces(
    sql: &str,
    names: BindNames,
    enclosing_scopes: &[&str],
) -> Result<Vec<FragmentPiece>, String> {
    let (tokens, spans): (Vec<_>, Vec<_>) =
        lexer::tokenize_with_spans(sql, names.syntax).into_iter().unzip();
    check_is_self_contained(&tokens)?;
    let mut pieces = Vec::new();
    let mut index = 0;
    while let Some(token) = tokens.get(index) {
        // `:name` and `$1` are binds only if no space follows their first character.
        let touches_next = spans.get(index + 1).is_some_and(|next| next.start == spans[index].end);
        let bind_name = if touches_next { read_bind_name(&tokens[index..]) } else { None };
        if let Some(TokenMatch { value: name, mut rest }) = bind_name {
            if let Some(scope_name) = name.strip_prefix("scope.") {
                let arguments = read_scope_arguments(rest)?;
                pieces.extend(expand_scope(scope_name, arguments.value, names, enclosing_scopes)?);
                rest = arguments.rest;
            } else {
                pieces.push(FragmentPiece::Bind(look_up_bind(&name, names)?));
            }
            index = tokens.len() - rest.len();
            continue;
        }
        let is_numbered_bind =
            token.is("$") && touches_next && matches!(tokens[index + 1], SqlToken::Number(_));
        if is_numbered_bind || (token.is("?") && names.syntax.question_mark_parameters) {
            return Err("name each bind, as in `:user.id`, and write no `?` or `$1`".into());
        }
        let text = match token {
            // SQLite reads an unknown name in double quotes as a string. In backticks, a misspelled
            // name is an error.
            SqlToken::QuotedName(name) if names.syntax.unknown_names_are_strings => {
                format!(" `{}`", name.replace('`', "``"))
            }
            _ => {
                let start = if index == 0 { spans[0].start } else { spans[index - 1].end };
                sql[start..spans[index].end].into()
            }
        };
        pieces.push(FragmentPiece::Sql { token: token.clone(), text });
        index += 1;
    }
    Ok(pieces)
}

/// Rejects SQL that is empty, or could escape the brackets that it is put in.
///
/// For example, `a) OR (b` is valid once bracketed, and would widen a query that it should narrow.
fn check_is_self_contained(tokens: &[SqlToken]) -> Result<(), &'static str> {
    if tokens.is_empty() {
        return Err("the SQL is empty");
    }
    if tokens.iter().any(|token| token.is(";")) {
        return Err("the SQL cannot have a `;`");
    }
    // This is `None` if a bracket closes that was never opened.
    let final_depth = tokens.iter().try_fold(0_usize, |depth, token| {
        (depth + usize::from(token.is("("))).checked_sub(token.is(")").into())
    });
    if final_depth == Some(0) { Ok(()) } else { Err("the SQL's brackets do not match") }
}

/// Reads `:name`, `:group.name` or `:record.foreign_key.name`, and returns it without the colon.
fn read_bind_name(tokens: &[SqlToken]) -> Option<TokenMatch<'_, String>> {
    let (colon, after_colon) = tokens.split_first()?;
    if !colon.is(":") {
        return None;
    }
    match after_colon {
        [record, dot, foreign_key, second_dot, name, rest @ ..]
            if record.is("record") && dot.is(".") && second_dot.is(".") =>
        {
            let value = format!("record.{}.{}", foreign_key.name()?, name.name()?);
            Some(TokenMatch { value, rest })
        }
        [SqlToken::Word(group), dot, name, rest @ ..] if dot.is(".") => {
            Some(TokenMatch { value: format!("{group}.{}", name.name()?), rest })
        }
        [SqlToken::Word(name), rest @ ..] => Some(TokenMatch { value: name.clone(), rest }),
        _ => None,
    }
}

fn look_up_bind(name: &str, names: BindNames) -> Result<Bind, String> {
    if let Some(bind) = names.binds.get(name) {
        return Ok(bind.clone());
    }
    if let Some(attribute) = name.strip_prefix("user.") {
        return Ok(Bind::User(attribute.into()));
    }
    match name {
        "now" => Ok(Bind::Now),
        "today" => Ok(Bind::Today),
        _ => {
            let built_in = ["now", "today", "user.id", "user.name", "user.role"];
            Err(unknown_name_message(
                "bind",
                name,
                names.binds.keys().map(String::as_str).chain(built_in),
            ))
        }
    }
}

/// Reads `(days = 7, kind = 'a')`. If no brackets come next, there are no arguments.
fn read_scope_arguments(
    tokens: &[SqlToken],
) -> Result<TokenMatch<'_, ScopeArguments>, &'static str> {
    let closing_index = match tokens.iter().position(|token| token.is(")")) {
        Some(index) if tokens[0].is("(") => index,
        _ => return Ok(TokenMatch { value: ScopeArguments::new(), rest: tokens }),
    };
    let arguments = tokens[1..closing_index]
        .split(|token| token.is(","))
        .map(|argument| match argument {
            [SqlToken::Word(name), equals, value @ ..] if equals.is("=") => {
                Some((name.clone(), parse_literal(value)?))
            }
            _ => None,
        })
        .collect::<Option<_>>()
        .ok_or("write a scope's arguments as `(days = 7, kind = 'a')`")?;
    Ok(TokenMatch { value: arguments, rest: &tokens[closing_index + 1..] })
}

/// Parses tokens that are exactly one string, number or boolean. A number is kept as text.
pub(super) fn parse_literal(tokens: &[SqlToken]) -> Option<Value> {
    match tokens {
        [SqlToken::StringLiteral(text) | SqlToken::Number(text)] => Some(text.as_str().into()),
        [minus, SqlToken::Number(digits)] if minus.is("-") => Some(format!("-{digits}").into()),
        [word] if word.is("true") || word.is("false") => Some(word.is("true").into()),
        _ => None,
    }
}

/// Returns a scope's condition in brackets. A parameter with an argument becomes a constant. The
/// others remain binds, with their defaults.
fn expand_scope(
    scope_name: &str,
    arguments: ScopeArguments,
    names: BindNames,
    enclosing_scopes: &[&str],
) -> Result<Vec<FragmentPiece>, String> {
    let Some(scope) = names.scopes.get(scope_name) else {
        return Err(unknown_name_message(
            "scope",
            scope_name,
            names.scopes.keys().map(String::as_str),
        ));
    };
    if enclosing_scopes.contains(&scope_name) {
        return Err(format!("the scope `{scope_name}` refers to itself"));
    }
    if let Some(name) = arguments.keys().find(|name| !scope.params.contains_key(*name)) {
        return Err(unknown_name_message(
            "parameter",
            name,
            scope.params.keys().map(String::as_str),
        ));
    }
    let mut binds = BTreeMap::new();
    for (param, default) in &scope.params {
        let bind = match arguments.get(param) {
            Some(argument) => Bind::Fixed(argument.clone()),
            None => Bind::Param { name: param.clone(), default: default.value() },
        };
        binds.insert(format!("param.{param}"), bind);
    }
    // Of the caller's binds, a scope sees only the record's.
    for (name, bind) in names.binds.iter().filter(|(name, _)| name.starts_with("record.")) {
        binds.insert(name.clone(), bind.clone());
    }
    let enclosing_scopes = [enclosing_scopes, &[scope_name]].concat();
    parse_pieces(&scope.r#where, BindNames { binds: &binds, ..names }, &enclosing_scopes)
        .map(bracketed)
}

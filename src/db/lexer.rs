//! Splits SQL into tokens, enough to tell names from strings and comments.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub enum SqlToken {
    Word(String),
    QuotedName(String),
    Text(String),
    Number(String),
    Symbol(String),
}

/// Where the engines' spellings differ.
#[derive(Clone, Copy, Default)]
pub struct SqlSyntax {
    /// `[a name]` is a quoted name.
    pub brackets: bool,
    /// A name in double quotes that matches no column is quietly taken for a string.
    pub lax_quotes: bool,
    /// `?` is a parameter, and not an operator.
    pub marks: bool,
    /// A backslash escapes inside a string.
    pub backslashes: bool,
}

const PAIRED_SYMBOLS: [&str; 5] = ["::", ">=", "<=", "<>", "!="];

impl SqlToken {
    /// Whether this is the given keyword or symbol.
    pub fn is(&self, text: &str) -> bool {
        matches!(self, Self::Word(own) | Self::Symbol(own) if own.eq_ignore_ascii_case(text))
    }

    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Word(name) | Self::QuotedName(name) => Some(name),
            _ => None,
        }
    }
}

/// The tokens of `sql`, each with the bytes that it covers. Spaces and comments are left out.
pub fn spanned(sql: &str, syntax: SqlSyntax) -> Vec<(SqlToken, Range<usize>)> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while start < sql.len() {
        let (token, length) = next(&sql[start..], syntax);
        tokens.extend(token.map(|token| (token, start..start + length)));
        start += length;
    }
    tokens
}

pub fn tokens(sql: &str, syntax: SqlSyntax) -> Vec<SqlToken> {
    spanned(sql, syntax).into_iter().map(|(token, _)| token).collect()
}

fn next(sql: &str, syntax: SqlSyntax) -> (Option<SqlToken>, usize) {
    let first = sql.chars().next().unwrap_or_default();
    let through = |end: &str| sql[2..].find(end).map_or(sql.len(), |at| at + 2 + end.len());
    let plain =
        |make: fn(String) -> SqlToken, length: usize| (Some(make(sql[..length].into())), length);
    let enclosed = |make: fn(String) -> SqlToken, close: char, backslashes: bool| {
        let (text, length) = quoted(sql, close, backslashes);
        (Some(make(text)), length)
    };
    match first {
        _ if first.is_whitespace() => (None, first.len_utf8()),
        '-' if sql.starts_with("--") => (None, through("\n")),
        '/' if sql.starts_with("/*") => (None, through("*/")),
        '\'' => enclosed(SqlToken::Text, first, syntax.backslashes),
        '"' | '`' => enclosed(SqlToken::QuotedName, first, false),
        '[' if syntax.brackets => enclosed(SqlToken::QuotedName, ']', false),
        '0'..='9' => plain(SqlToken::Number, run(sql, |c| c.is_ascii_alphanumeric() || c == '.')),
        _ if is_word(first) => plain(SqlToken::Word, run(sql, |c| is_word(c) || c == '$')),
        _ if PAIRED_SYMBOLS.iter().any(|pair| sql.starts_with(pair)) => plain(SqlToken::Symbol, 2),
        _ => plain(SqlToken::Symbol, first.len_utf8()),
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn run(sql: &str, belongs: impl Fn(char) -> bool) -> usize {
    sql.find(|character| !belongs(character)).unwrap_or(sql.len())
}

fn quoted(sql: &str, close: char, backslashes: bool) -> (String, usize) {
    let mut text = String::new();
    let mut rest = sql[1..].chars();
    while let Some(character) = rest.next() {
        if character == '\\' && backslashes {
            text.extend(rest.next().map(unescape));
        } else if character != close {
            text.push(character);
        } else if close != ']' && rest.as_str().starts_with(close) {
            text.extend(rest.next());
        } else {
            break;
        }
    }
    (text, sql.len() - rest.as_str().len())
}

fn unescape(character: char) -> char {
    match character {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn tells_names_from_strings_and_comments() {
        let syntax = SqlSyntax { brackets: true, ..SqlSyntax::default() };
        assert_eq!(
            tokens("[a b] >= 'it''s' -- c\n/* d */ \"e\"\"\"", syntax),
            [
                SqlToken::QuotedName("a b".into()),
                SqlToken::Symbol(">=".into()),
                SqlToken::Text("it's".into()),
                SqlToken::QuotedName("e\"".into()),
            ]
        );
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn spans_run_forward_over_any_text(sql in "[-/*'\"`\\[\\]\\\\:é1 \n]{0,12}") {
            let mut end = 0;
            for (_, span) in spanned(&sql, SqlSyntax { brackets: true, backslashes: true, ..SqlSyntax::default() }) {
                prop_assert!(span.start >= end && sql.get(span.clone()).is_some());
                end = span.end;
            }
        }
    }
}

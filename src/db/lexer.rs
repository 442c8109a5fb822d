//! Splits SQL into tokens, just well enough to tell names from strings and comments.
//!
//! Putlog uses the tokens to find `:name` parameters in the settings' SQL, and to read defaults,
//! check constraints and triggers in a schema.
//!
//! This is not sqlparser's tokenizer, for three reasons:
//!
//! - sqlparser fails on malformed text, such as an unclosed quote. This lexer never fails.
//!   A trigger's body may be in any language, and a mistake in the settings' SQL should be reported
//!   in the database's own words.
//! - sqlparser gives line and column numbers. Callers need byte ranges, to copy SQL unchanged.
//! - No feature of sqlparser builds the tokenizer alone. It would add over 70,000 lines to the
//!   build, to replace about 100.

use std::ops::Range;

/// One token of SQL. Quotes and escapes have been removed from its text.
#[derive(Clone, Debug, PartialEq)]
pub enum SqlToken {
    /// A keyword, or a name without quotes.
    Word(String),
    QuotedName(String),
    StringLiteral(String),
    Number(String),
    /// An operator or a punctuation mark.
    Symbol(String),
}

/// The lexical rules that differ between engines.
#[derive(Clone, Copy, Default)]
pub struct SqlSyntax {
    /// Whether `[a name]` is a quoted name.
    pub bracket_quotes: bool,
    /// Whether a name in double quotes is silently read as a string when it matches no column.
    pub unknown_names_are_strings: bool,
    /// Whether `?` is a parameter, and not an operator.
    pub question_mark_parameters: bool,
    /// Whether a backslash starts an escape inside a string.
    pub backslash_escapes: bool,
}

/// What was read from the start of some SQL.
struct Lexeme {
    /// It is `None` for white space and comments.
    token: Option<SqlToken>,
    /// The number of bytes that were read.
    length: usize,
}

/// What a backslash means between quotes.
#[derive(Clone, Copy, PartialEq)]
enum Backslash {
    StartsEscape,
    Literal,
}

const TWO_CHARACTER_SYMBOLS: [&str; 5] = ["::", ">=", "<=", "<>", "!="];

impl SqlToken {
    /// Whether this is the given keyword or symbol, in any case.
    pub fn is(&self, expected: &str) -> bool {
        matches!(self, Self::Word(text) | Self::Symbol(text) if text.eq_ignore_ascii_case(expected))
    }

    /// Whether this is one of the given keywords or symbols.
    pub fn is_any(&self, expected: &[&str]) -> bool {
        expected.iter().any(|text| self.is(text))
    }

    /// Returns the text of a token that could name a table or a column.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Word(name) | Self::QuotedName(name) => Some(name),
            Self::StringLiteral(_) | Self::Number(_) | Self::Symbol(_) => None,
        }
    }
}

/// Returns the tokens of `sql`. White space and comments are left out.
pub fn tokenize(sql: &str, syntax: SqlSyntax) -> Vec<SqlToken> {
    tokenize_with_spans(sql, syntax).into_iter().map(|(token, _span)| token).collect()
}

/// Like [`tokenize`], but pairs each token with the range of bytes that it covers.
pub fn tokenize_with_spans(sql: &str, syntax: SqlSyntax) -> Vec<(SqlToken, Range<usize>)> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while start < sql.len() {
        let lexeme = read_lexeme(&sql[start..], syntax);
        let end = start + lexeme.length;
        if let Some(token) = lexeme.token {
            tokens.push((token, start..end));
        }
        start = end;
    }
    tokens
}

/// Reads the token, white space or comment that `sql` starts with.
fn read_lexeme(sql: &str, syntax: SqlSyntax) -> Lexeme {
    let skip = |length| Lexeme { token: None, length };
    let take = |variant: fn(String) -> SqlToken, length: usize| Lexeme {
        token: Some(variant(sql[..length].into())),
        length,
    };
    let first = sql.chars().next().unwrap_or_default();
    match first {
        _ if first.is_whitespace() => skip(first.len_utf8()),
        '-' if sql.starts_with("--") => skip(comment_length(sql, "\n")),
        '/' if sql.starts_with("/*") => skip(comment_length(sql, "*/")),
        '\'' if syntax.backslash_escapes => {
            read_quoted(sql, SqlToken::StringLiteral, first, Backslash::StartsEscape)
        }
        '\'' => read_quoted(sql, SqlToken::StringLiteral, first, Backslash::Literal),
        '"' | '`' => read_quoted(sql, SqlToken::QuotedName, first, Backslash::Literal),
        '[' if syntax.bracket_quotes => {
            read_quoted(sql, SqlToken::QuotedName, ']', Backslash::Literal)
        }
        '0'..='9' => {
            take(SqlToken::Number, prefix_length(sql, |c| c.is_ascii_alphanumeric() || c == '.'))
        }
        _ if is_word_character(first) => {
            take(SqlToken::Word, prefix_length(sql, |c| is_word_character(c) || c == '$'))
        }
        _ if TWO_CHARACTER_SYMBOLS.iter().any(|symbol| sql.starts_with(symbol)) => {
            take(SqlToken::Symbol, 2)
        }
        _ => take(SqlToken::Symbol, first.len_utf8()),
    }
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Returns the length in bytes of the longest prefix whose characters all pass the test.
fn prefix_length(sql: &str, test: impl Fn(char) -> bool) -> usize {
    sql.find(|character| !test(character)).unwrap_or(sql.len())
}

/// Returns the length of the comment that `sql` starts with. An unclosed one runs to the end.
fn comment_length(sql: &str, terminator: &str) -> usize {
    const OPENER_LENGTH: usize = 2;
    match sql[OPENER_LENGTH..].find(terminator) {
        Some(body_length) => OPENER_LENGTH + body_length + terminator.len(),
        None => sql.len(),
    }
}

/// Reads the quoted string or name that `sql` starts with. An unclosed one runs to the end.
fn read_quoted(
    sql: &str,
    variant: fn(String) -> SqlToken,
    closing_quote: char,
    backslash: Backslash,
) -> Lexeme {
    let mut text = String::new();
    let mut rest = sql[1..].chars();
    while let Some(character) = rest.next() {
        if character == '\\' && backslash == Backslash::StartsEscape {
            if let Some(escaped) = rest.next() {
                text.push(unescape(escaped));
            }
        } else if character != closing_quote {
            text.push(character);
        } else if closing_quote != ']' && rest.as_str().starts_with(closing_quote) {
            // A doubled quote stands for one.
            rest.next();
            text.push(closing_quote);
        } else {
            break;
        }
    }
    Lexeme { token: Some(variant(text)), length: sql.len() - rest.as_str().len() }
}

/// Returns the character that a backslash followed by `character` stands for.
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
        let syntax = SqlSyntax { bracket_quotes: true, ..SqlSyntax::default() };
        assert_eq!(
            tokenize("[a b] >= 'it''s' -- c\n/* d */ \"e\"\"\"", syntax),
            [
                SqlToken::QuotedName("a b".into()),
                SqlToken::Symbol(">=".into()),
                SqlToken::StringLiteral("it's".into()),
                SqlToken::QuotedName("e\"".into()),
            ]
        );
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn spans_run_forward_over_any_text(sql in "[-/*'\"`\\[\\]\\\\:é1 \n]{0,12}") {
            let syntax =
                SqlSyntax { bracket_quotes: true, backslash_escapes: true, ..SqlSyntax::default() };
            let mut end = 0;
            for (_, span) in tokenize_with_spans(&sql, syntax) {
                prop_assert!(span.start >= end && sql.get(span.clone()).is_some());
                end = span.end;
            }
        }
    }
}

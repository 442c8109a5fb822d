//! Helpers for inspecting Jinja source text. MiniJinja does not expose its syntax tree.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

/// Matches a template's `{# comment #}`, `{{ expression }}` or `{% statement %}`.
pub(super) static TAG: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?s)\{#.*?#\}|\{\{.*?\}\}|\{%.*?%\}").unwrap());

static STRING_LITERAL: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"#).unwrap());

/// Empties each string literal, so that its content is not mistaken for code.
pub(super) fn without_strings(code: &str) -> Cow<'_, str> {
    STRING_LITERAL.replace_all(code, "''")
}

pub(super) fn syntax_error(error: minijinja::Error) -> String {
    format!("this is not valid Jinja: {}", error.detail().unwrap_or_default())
}

//! A parsed piece of SQL with named binds, and how it is rendered into a statement.

use sea_query::Expr;

use crate::common::ColumnId;
use crate::db::lexer::SqlToken;
use crate::db::{Dialect, Table};
use crate::value::Value;

/// A condition, an expression or a statement from the settings or a hook, such as
/// `owner_id = :user.id`.
///
/// Its named binds are kept apart from its text, so their values are always sent as parameters.
#[derive(Clone, Debug)]
pub struct SqlFragment {
    pub(super) pieces: Vec<FragmentPiece>,
    /// The type that the database expects for each bind, in order. It is empty until the fragment
    /// has been checked, and on engines that do not report parameter types.
    pub(super) bind_types: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum FragmentPiece {
    Sql {
        token: SqlToken,
        /// The token's text, including the space before it.
        text: String,
    },
    Bind(Bind),
}

/// A placeholder in a fragment, whose value is supplied when the fragment is rendered.
#[derive(Clone, Debug)]
pub enum Bind {
    /// The named attribute of the current user, as in `:user.id`.
    User(String),
    /// `:now`
    Now,
    /// `:today`
    Today,
    /// A value that the caller supplies by name, and the default for when it does not. A scope's
    /// parameter goes by its bare name. Others have a full name, such as `record.id`.
    Param { name: String, default: Value },
    /// A constant, such as the argument in `:scope.recent(days = 7)`.
    Fixed(Value),
}

/// Whether a fragment is put in brackets when it is rendered.
#[derive(Clone, Copy)]
pub(super) enum Wrapping {
    /// For a condition or an expression, so that the operators around it cannot split it.
    Bracketed,
    /// For a whole statement.
    Bare,
}

impl FragmentPiece {
    /// Returns whether this is the given keyword or symbol.
    pub(super) fn is(&self, text: &str) -> bool {
        matches!(self, Self::Sql { token, .. } if token.is(text))
    }
}

impl SqlFragment {
    pub(super) fn from_pieces(pieces: Vec<FragmentPiece>) -> Self {
        Self { pieces, bind_types: Vec::new() }
    }

    /// Combines two conditions as `(self) AND (other)`. The result has no bind types until it is
    /// checked.
    pub fn and(self, other: Self) -> Self {
        let and = FragmentPiece::Sql { token: SqlToken::Word("AND".into()), text: " AND".into() };
        Self::from_pieces([bracketed(self.pieces), vec![and], bracketed(other.pieces)].concat())
    }

    pub fn binds(&self) -> impl Iterator<Item = &Bind> {
        self.pieces.iter().filter_map(|piece| match piece {
            FragmentPiece::Bind(bind) => Some(bind),
            FragmentPiece::Sql { .. } => None,
        })
    }

    /// Iterates over each `name` that it reads as `:filter.name`.
    pub fn filter_bind_names(&self) -> impl Iterator<Item = &str> {
        self.bind_names_after("filter.")
    }

    /// Iterates over each `name` that it reads as `:record.name`.
    pub(in crate::scaffold) fn record_bind_names(&self) -> impl Iterator<Item = &str> {
        self.bind_names_after("record.")
    }

    fn bind_names_after(&self, prefix: &'static str) -> impl Iterator<Item = &str> {
        self.binds().filter_map(move |bind| match bind {
            Bind::Param { name, .. } => name.strip_prefix(prefix),
            Bind::User(_) | Bind::Now | Bind::Today | Bind::Fixed(_) => None,
        })
    }

    /// Returns the table's columns that it may read. It goes by name alone, so a subquery's column
    /// of the same name counts too.
    pub fn columns_read(&self, table: &Table) -> Vec<ColumnId> {
        self.identifiers().filter_map(|name| table.find_column(name)).collect()
    }

    /// Iterates over its words and quoted names. Keywords are among them.
    pub(super) fn identifiers(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter_map(|piece| match piece {
            FragmentPiece::Sql { token, .. } => token.name(),
            FragmentPiece::Bind(_) => None,
        })
    }

    /// Renders a condition or an expression in brackets. `value_of` supplies each bind's value.
    pub fn render(&self, dialect: &'static dyn Dialect, value_of: impl Fn(&Bind) -> Value) -> Expr {
        self.render_pieces(dialect, Wrapping::Bracketed, |bind_index, bind, _| {
            self.bind_value(dialect, bind_index, &value_of(bind))
        })
    }

    /// Like [`Self::render`], but replaces each bind with a SQL expression and not a value.
    pub fn render_with_expressions(
        &self,
        dialect: &'static dyn Dialect,
        expression_of: impl Fn(&Bind) -> Expr,
    ) -> Expr {
        self.render_pieces(dialect, Wrapping::Bracketed, |_, bind, _| expression_of(bind))
    }

    /// Like [`Self::render`], but for a whole statement, which takes no brackets.
    pub fn render_statement(
        &self,
        dialect: &'static dyn Dialect,
        value_of: impl Fn(&Bind) -> Value,
    ) -> Expr {
        self.render_pieces(dialect, Wrapping::Bare, |bind_index, bind, _| {
            self.bind_value(dialect, bind_index, &value_of(bind))
        })
    }

    /// Renders it with untyped parameters, so that the database infers their types.
    pub(super) fn render_untyped(&self, dialect: &'static dyn Dialect, wrapping: Wrapping) -> Expr {
        self.render_pieces(dialect, wrapping, |_, _, next_piece| {
            // The database cannot infer a type from `:x IS NULL`, so that parameter is given one.
            if next_piece.is_some_and(|piece| piece.is("is")) {
                dialect.bind_in_custom_sql(&"".into(), None)
            } else {
                Expr::val("")
            }
        })
    }

    fn bind_value(&self, dialect: &dyn Dialect, bind_index: usize, value: &Value) -> Expr {
        dialect.bind_in_custom_sql(value, self.bind_types.get(bind_index).map(String::as_str))
    }

    /// Joins the pieces into one expression. `render_bind` is given the bind's index among the
    /// binds, the bind, and the piece after it.
    fn render_pieces(
        &self,
        dialect: &'static dyn Dialect,
        wrapping: Wrapping,
        render_bind: impl Fn(usize, &Bind, Option<&FragmentPiece>) -> Expr,
    ) -> Expr {
        let (opening, closing) = match wrapping {
            Wrapping::Bracketed => ("(", ")"),
            Wrapping::Bare => ("", ""),
        };
        let mut expressions = Vec::new();
        let mut pending_sql = opening.to_owned();
        let mut bind_index = 0;
        for (piece_index, piece) in self.pieces.iter().enumerate() {
            match piece {
                FragmentPiece::Sql { text, .. } => pending_sql += text,
                FragmentPiece::Bind(bind) => {
                    let value = render_bind(bind_index, bind, self.pieces.get(piece_index + 1));
                    expressions.extend([Expr::cust(std::mem::take(&mut pending_sql)), value]);
                    bind_index += 1;
                }
            }
        }
        expressions.push(Expr::cust(pending_sql + closing));
        dialect.splice(expressions)
    }
}

pub(super) fn bracketed(pieces: Vec<FragmentPiece>) -> Vec<FragmentPiece> {
    let bracket = |symbol: &str| FragmentPiece::Sql {
        token: SqlToken::Symbol(symbol.into()),
        text: format!(" {symbol}"),
    };
    [vec![bracket("(")], pieces, vec![bracket(")")]].concat()
}

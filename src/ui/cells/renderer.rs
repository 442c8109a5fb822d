//! The trait that every cell renderer implements, with what it is given and what it returns.

use crate::value::{Period, TypeKind, Value};

/// One way to show a value. Only [`Self::render`] is required.
pub trait CellRenderer: Sync {
    /// Checks at startup that this can show a column. The error says which columns it can show.
    fn check_column(&self, _column: CellColumn) -> Result<(), &'static str> {
        Ok(())
    }

    /// Returns whether a list must load all of a long value. Otherwise it may load only the start.
    fn needs_whole_value(&self) -> bool {
        true
    }

    /// Returns whether a list cuts the cell's text short.
    fn is_cut_in_lists(&self) -> bool {
        true
    }

    /// Returns a value to show in place of the column's own.
    fn replacement_value(&self) -> Option<&Value> {
        None
    }

    /// Says how to show a value. It is not called for NULL, an empty value or a secret.
    fn render(&self, input: CellInput) -> CellContent;
}

/// What a renderer needs to know about a column to tell whether it can show it.
#[derive(Clone, Copy)]
pub struct CellColumn<'a> {
    pub kind: &'a TypeKind,
    /// Whether its form field takes uploads.
    pub holds_files: bool,
}

/// The value to show, and where.
#[derive(Clone, Copy)]
pub struct CellInput<'a> {
    pub value: &'a Value,
    pub column_type: &'a TypeKind,
    pub is_in_list: bool,
}

/// What a cell is to show. `view::cell` adds whatever depends on the user or the column's settings.
pub enum CellContent {
    /// The value, formatted only by its type and the column's `format` setting. A renderer also
    /// returns this for a value that it cannot show, such as text in a column of percentages.
    Plain,
    YesOrNo {
        is_yes: bool,
        as_checkbox: bool,
    },
    /// The label of the option that the value stands for.
    Label {
        as_badge: bool,
    },
    /// A bar, filled up to this number.
    Meter(f64),
    /// The name of the period that the value is in. `pattern_id` is the message that holds its
    /// `strftime` pattern.
    Period {
        period: Period,
        pattern_id: &'static str,
    },
    /// The plain value, as a link to this URL.
    Link(String),
    /// HTML, with plain `text` for places that cannot show HTML, such as a list. A page prints
    /// `html` unescaped, so it must be sanitised.
    Markup {
        text: String,
        html: Option<String>,
    },
    /// Links that download the column's files.
    Files,
}

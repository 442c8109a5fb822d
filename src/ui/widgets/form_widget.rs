//! The trait that every form widget implements, whether it is built in or the host's.

use super::control::{ChoiceStyle, Control};
use super::field_kind::FieldKind;
use crate::value::{ColumnType, Problem, TypeKind};

/// Renders text as HTML that is safe to print unescaped.
pub type Previewer = fn(&str) -> String;

/// One way to edit a column. Only [`Self::field_kind`] and [`Self::control`] are required.
///
/// The methods come in the order of their use: at startup, to draw a form, and to read it back.
pub trait FormWidget: Sync {
    /// Returns the kind of field that this makes of a table column, or `None` if it cannot edit a
    /// column of that type.
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind>;

    /// Describes the columns that this widget can edit, such as "a text column". The phrase goes
    /// into the error for a `form_ui` setting on any other column.
    fn column_requirement(&self) -> Option<&'static str> {
        None
    }

    /// Returns whether this can edit an association of that shape.
    fn fits_association(&self, _shape: AssociationShape) -> bool {
        false
    }

    /// Returns whether a table column must have options to use this.
    fn needs_options(&self) -> bool {
        false
    }

    /// Returns whether this widget uses the column setting `key`, which is `language` or
    /// `snippets`.
    fn reads_setting(&self, _key: &str) -> bool {
        false
    }

    /// Returns the type for a field that has no column, as in an action's form.
    fn standalone_type(&self) -> TypeKind {
        TypeKind::Text { max: None }
    }

    /// Returns the name of the cell renderer for a column with no `list_ui`.
    fn default_cell_renderer(&self) -> Option<&'static str> {
        None
    }

    /// Returns the name of this widget's module in `static/js/`, if `main.js` does not import it.
    fn browser_script(&self) -> Option<&'static str> {
        None
    }

    /// Chooses the control that is to hold `text`. If the user does not edit the control, it must
    /// post exactly that text back.
    fn control(&self, text: &str) -> Control;

    /// Returns a function that renders the field's text as sanitised HTML, if the widget has a
    /// preview. Its template then gets `field.preview`.
    fn previewer(&self) -> Option<Previewer> {
        None
    }

    /// Returns how to present the options, if the control is [`Control::Choice`].
    fn choice_style(&self) -> ChoiceStyle {
        ChoiceStyle::Automatic
    }

    /// Converts `text` to the format that this widget's `<input>` takes, if that differs.
    fn input_text(&self, _text: &str) -> Option<String> {
        None
    }

    /// Combines all the values that a browser posted for the field into one. `None` leaves that to
    /// the column's type.
    fn combine_posted_values(&self, _values: &[String]) -> Option<String> {
        None
    }

    /// Converts posted text to the format of the column's type. It is the inverse of
    /// [`Self::input_text`], and runs before the text is compared with what is stored.
    fn column_text(&self, posted: String, _column_type: &ColumnType) -> String {
        posted
    }

    /// Returns the type to parse the input as when this widget edits a text column. For example,
    /// the date widget accepts only dates there.
    fn text_type(&self) -> Option<TypeKind> {
        None
    }

    /// Validates a single value that has changed and is not blank, and returns the text to store.
    fn clean<'t>(&self, text: &'t str) -> Result<&'t str, Problem> {
        Ok(text)
    }
}

/// What a widget needs to know about an association that a form can write.
#[derive(Clone, Copy, PartialEq)]
pub enum AssociationShape {
    ForeignKey,
    /// A foreign key whose target table is named by another column.
    PolymorphicKey,
    HasOne,
    HasMany,
    ManyToMany,
}

impl AssociationShape {
    /// Returns whether the association is a column of the record itself.
    pub fn is_foreign_key(self) -> bool {
        matches!(self, Self::ForeignKey | Self::PolymorphicKey)
    }

    pub fn is_plural(self) -> bool {
        matches!(self, Self::HasMany | Self::ManyToMany)
    }
}

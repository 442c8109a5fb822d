//! The widgets for an email address, a URL and a telephone number.

use super::{Control, FieldKind, FormWidget};
use crate::value::{Problem, TypeKind, is_email, is_web_url};

pub struct EmailWidget;

impl FormWidget for EmailWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        column_type.takes_any_text().then_some(FieldKind::Single)
    }

    fn default_cell_renderer(&self) -> Option<&'static str> {
        Some("email")
    }

    fn control(&self, text: &str) -> Control {
        let accepts_text = text.is_ascii() && is_one_word(text) && is_email(text);
        Control::Input { input_type: "email", accepts_text }
    }

    fn clean<'t>(&self, text: &'t str) -> Result<&'t str, Problem> {
        let text = text.trim();
        if is_one_word(text) && is_email(text) { Ok(text) } else { Err(Problem::NotEmail) }
    }
}

/// An absolute `http` or `https` URL.
pub struct UrlWidget;

impl FormWidget for UrlWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        column_type.takes_any_text().then_some(FieldKind::Single)
    }

    fn default_cell_renderer(&self) -> Option<&'static str> {
        Some("url")
    }

    fn control(&self, text: &str) -> Control {
        let accepts_text = text.is_ascii() && is_one_word(text) && is_web_url(text);
        Control::Input { input_type: "url", accepts_text }
    }

    fn clean<'t>(&self, text: &'t str) -> Result<&'t str, Problem> {
        let text = text.trim();
        if is_one_word(text) && is_web_url(text) { Ok(text) } else { Err(Problem::NotUrl) }
    }
}

/// A telephone number, in any format.
pub struct TelephoneWidget;

impl FormWidget for TelephoneWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        column_type.takes_any_text().then_some(FieldKind::Single)
    }

    fn default_cell_renderer(&self) -> Option<&'static str> {
        Some("telephone")
    }

    fn control(&self, _text: &str) -> Control {
        Control::Input { input_type: "tel", accepts_text: true }
    }
}

fn is_one_word(text: &str) -> bool {
    !text.contains(|c: char| c.is_whitespace() || c.is_control())
}

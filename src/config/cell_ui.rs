//! The setting that chooses a column's cell renderer.

use serde::{Deserialize, Serialize};

use crate::ui::cells::{self, CellRenderer};
use crate::value::Period;

/// How a list or a show panel presents a value.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").column("status").list_ui = Some(CellUi::Badge);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CellUi {
    /// Text, which a list cuts at 50 characters.
    Text,
    /// Text that is never cut.
    FullText,
    /// Yes or no.
    Boolean,
    /// A checkbox.
    Checkbox,
    /// The value's label from `options`.
    Label,
    /// The value's label from `options`, as a badge.
    Badge,
    /// A bar from 0 to 100, or over the column's `range`.
    #[serde(alias = "slider")]
    Percentage,
    /// The month's name.
    Month,
    /// The week's name.
    Week,
    /// A `tel:` link.
    Telephone,
    /// A `mailto:` link.
    Email,
    /// A link, where the value is an http or https URL.
    Url,
    /// A thumbnail, even of a binary value of over 1 KiB.
    Image,
    /// A download, with a thumbnail for a picture.
    File,
    /// Sanitised HTML. A list shows only its text.
    Html,
    /// Markdown as sanitised HTML. A list shows only the start of its text.
    Markdown,
}

impl CellUi {
    pub(crate) fn renderer(self) -> &'static dyn CellRenderer {
        match self {
            Self::Text => &cells::TextCell::Short,
            Self::FullText => &cells::TextCell::Full,
            Self::Boolean => &cells::BooleanCell { as_checkbox: false },
            Self::Checkbox => &cells::BooleanCell { as_checkbox: true },
            Self::Label => &cells::LabelCell { as_badge: false },
            Self::Badge => &cells::LabelCell { as_badge: true },
            Self::Percentage => &cells::PercentageCell,
            Self::Month => &cells::PeriodCell(Period::Month),
            Self::Week => &cells::PeriodCell(Period::Week),
            Self::Telephone => &cells::TelephoneCell,
            Self::Email => &cells::EmailCell,
            Self::Url => &cells::UrlCell,
            Self::Image => &cells::FileCell,
            Self::File => &cells::FileCell,
            Self::Html => &cells::HtmlCell,
            Self::Markdown => &cells::MarkdownCell,
        }
    }
}

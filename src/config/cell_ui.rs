//! The setting that chooses a column's cell renderer.

use std::str::FromStr;
use std::sync::LazyLock;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use super::unknown_name_message;
use crate::common::{Error, ErrorKind};
use crate::ui::cells::{self, CellRenderer};

/// How a list or a show panel presents a value.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").column("status").list_ui = Some(CellUi::Badge);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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
    /// A built-in renderer that has no variant here, by the name that the settings use. To make one,
    /// parse that name.
    #[non_exhaustive]
    #[serde(untagged)]
    Named(&'static str),
}

impl CellUi {
    const VARIANTS: [Self; 15] = [
        Self::Text,
        Self::FullText,
        Self::Boolean,
        Self::Checkbox,
        Self::Label,
        Self::Badge,
        Self::Percentage,
        Self::Month,
        Self::Week,
        Self::Telephone,
        Self::Email,
        Self::Url,
        Self::Image,
        Self::File,
        Self::Html,
    ];

    /// Returns the built-in renderer of this name, as its own variant if it has one.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        if name == "slider" {
            return Some(Self::Percentage);
        }
        let variant = Self::VARIANTS.into_iter().find(|variant| variant.name() == name);
        variant.or_else(|| Some(Self::Named(cells::find_built_in(name)?.name)))
    }

    /// Returns the names of all the built-in renderers.
    fn names() -> &'static [&'static str] {
        static NAMES: LazyLock<Vec<&str>> =
            LazyLock::new(|| cells::BUILT_IN.iter().map(|entry| entry.name).collect());
        &NAMES
    }

    pub(crate) fn renderer(self) -> &'static dyn CellRenderer {
        cells::find_built_in(self.name()).expect("each variant has a renderer").renderer
    }

    fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::FullText => "full_text",
            Self::Boolean => "boolean",
            Self::Checkbox => "checkbox",
            Self::Label => "label",
            Self::Badge => "badge",
            Self::Percentage => "percentage",
            Self::Month => "month",
            Self::Week => "week",
            Self::Telephone => "telephone",
            Self::Email => "email",
            Self::Url => "url",
            Self::Image => "image",
            Self::File => "file",
            Self::Html => "html",
            Self::Named(name) => name,
        }
    }
}

impl FromStr for CellUi {
    type Err = Error;

    /// Parses a name as the settings spell it.
    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_name(name).ok_or_else(|| {
            let message = unknown_name_message("cell", name, Self::names().iter().copied());
            Error::with_kind(ErrorKind::Settings, message)
        })
    }
}

// A derived implementation could not check a name against the table of renderers.
impl<'de> Deserialize<'de> for CellUi {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::from_name(&name).ok_or_else(|| D::Error::unknown_variant(&name, Self::names()))
    }
}

#[cfg(test)]
mod tests {
    use super::CellUi;

    #[test]
    fn each_renderer_is_written_and_read_by_its_name() {
        for name in CellUi::names() {
            let ui: CellUi = name.parse().unwrap();
            assert_eq!(serde_json::json!(ui), *name);
            assert_eq!(serde_json::from_value::<CellUi>((*name).into()).unwrap(), ui);
        }
        assert!(CellUi::VARIANTS.iter().all(|ui| CellUi::names().contains(&ui.name())));
        assert!("bdage".parse::<CellUi>().is_err());
    }
}

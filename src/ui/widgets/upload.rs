//! The widgets for uploads. They have no control of their own, because `view::form` draws a file
//! input for every field whose [`FieldKind`] holds files.

use super::{Control, FieldKind, FormWidget};
use crate::value::TypeKind;

/// One file, stored as its bytes or its path.
pub struct FileWidget;

impl FormWidget for FileWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        (column_type.takes_any_text() || column_type.is_binary()).then_some(FieldKind::File)
    }

    fn control(&self, _text: &str) -> Control {
        Control::ByType
    }
}

/// Several files, stored as a JSON array of paths.
pub struct FilesWidget;

impl FormWidget for FilesWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        (column_type.takes_any_text() || *column_type == TypeKind::Json).then_some(FieldKind::Files)
    }

    fn control(&self, _text: &str) -> Control {
        Control::ByType
    }
}

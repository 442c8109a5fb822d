//! The endpoints of a scaffold, and what each one requires. `route.rs` has their paths.

use crate::config::{Action, Permission};
use crate::state::history::WriteSource;
use crate::transfer::Format;

/// What a request asks a scaffold to do.
///
/// A `key` is still encoded as in the URL. A `column` or `name` is decoded.
#[derive(Debug, PartialEq)]
pub enum Endpoint {
    /// Shows the list.
    Index,
    /// Counts a long list in full, and computes its calculations.
    Total,
    /// Shows the form for a new record.
    New,
    Create,
    Show {
        key: String,
    },
    /// Renders one row of the list.
    Row {
        key: String,
    },
    /// Shows the form for an existing record.
    Edit {
        key: String,
    },
    Update {
        key: String,
    },
    ConfirmDelete {
        key: String,
    },
    Delete {
        key: String,
    },
    /// Searches the choices of a form's field.
    FieldOptions {
        column: String,
    },
    /// Renders part of a form again without saving it. `key` is `None` for a new record.
    Refresh {
        key: Option<String>,
        /// The field that changed, such as `["title"]`, or in a subform `["tracks", "1", "title"]`.
        path: Vec<String>,
    },
    /// Shows the form for a new record, filled in from an existing one.
    Duplicate {
        key: String,
    },
    History {
        key: String,
    },
    Download {
        key: String,
        column: String,
    },
    /// Stores a file until its form is saved.
    Upload {
        column: String,
    },
    /// Serves an uploaded file whose form has not been saved yet.
    PendingUpload {
        column: String,
    },
    /// Shows a rich text column's image library, or serves one of its images.
    Images {
        column: String,
    },
    AddImage {
        column: String,
    },
    /// Opens the one record of a singular association, on the first configured screen that the user
    /// may open.
    OpenSingular,
    /// Searches for records to add to a many-to-many list.
    SearchExisting,
    AddExisting,
    /// Opens one of the panels in the list's toolbar.
    Panel(ToolbarPanel),
    /// Searches the records that a filter can pick.
    FilterChoices {
        name: String,
    },
    SaveColumns,
    /// Shows the in-place editor for one cell.
    EditCell {
        key: String,
        column: String,
    },
    SaveCell {
        key: String,
        column: String,
    },
    /// Handles an action link. With no `key`, it is for the whole list or the marked records.
    ActionLink {
        key: Option<String>,
        name: String,
        stage: ActionStage,
    },
    BulkEdit(ActionStage),
    BulkDelete(ActionStage),
    /// Exports the list. If neither the path nor a `format` field gives the format, it shows the
    /// panel that asks for one.
    Export(Option<Format>),
    Import,
    /// Changes or deletes a saved view. With no `name`, it creates one.
    SaveView {
        name: Option<String>,
    },
}

/// A panel that opens from the list's toolbar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ToolbarPanel {
    Filter,
    Columns,
    Group,
    Views,
}

/// Which of its dialog's requests an action link or a bulk change is handling.
#[derive(Debug, PartialEq)]
pub enum ActionStage {
    /// Shows the dialog.
    Prompt,
    /// Submits the dialog.
    Run,
    /// Renders part of the dialog's form again. It holds the path of the field that changed.
    Refresh(Vec<String>),
    /// Searches the choices of the named field in the dialog's form.
    FieldOptions(String),
}

impl Endpoint {
    /// Returns the permission that the endpoint needs on its scaffold.
    ///
    /// Adding an existing record, uploading, importing and action links need only `Read` here.
    /// Their handlers check for more.
    pub fn required_permission(&self) -> Permission {
        match self {
            Self::New | Self::Create | Self::Duplicate { .. } | Self::Refresh { key: None, .. } => {
                Permission::Create
            }
            Self::Edit { .. }
            | Self::Update { .. }
            | Self::Refresh { key: Some(_), .. }
            | Self::EditCell { .. }
            | Self::SaveCell { .. }
            | Self::BulkEdit(_) => Permission::Update,
            Self::ConfirmDelete { .. } | Self::Delete { .. } | Self::BulkDelete(_) => {
                Permission::Delete
            }
            Self::Index
            | Self::Total
            | Self::Show { .. }
            | Self::Row { .. }
            | Self::FieldOptions { .. }
            | Self::History { .. }
            | Self::Download { .. }
            | Self::Upload { .. }
            | Self::PendingUpload { .. }
            | Self::Images { .. }
            | Self::AddImage { .. }
            | Self::OpenSingular
            | Self::SearchExisting
            | Self::AddExisting
            | Self::Panel(_)
            | Self::FilterChoices { .. }
            | Self::SaveColumns
            | Self::ActionLink { .. }
            | Self::Export(_)
            | Self::Import
            | Self::SaveView { .. } => Permission::Read,
        }
    }

    /// Returns what the history shows as the source of a write by this endpoint.
    pub fn write_source(&self) -> WriteSource {
        match self {
            Self::SaveCell { .. } => WriteSource::Cell,
            Self::BulkEdit(_) | Self::BulkDelete(_) => WriteSource::Bulk,
            Self::ActionLink { .. } => WriteSource::Action,
            Self::Import => WriteSource::Import,
            Self::Create | Self::Update { .. } | Self::Delete { .. } | Self::AddExisting => {
                WriteSource::Form
            }
            // These write no records, so their source is never recorded.
            Self::Index
            | Self::Total
            | Self::New
            | Self::Show { .. }
            | Self::Row { .. }
            | Self::Edit { .. }
            | Self::ConfirmDelete { .. }
            | Self::FieldOptions { .. }
            | Self::Refresh { .. }
            | Self::Duplicate { .. }
            | Self::History { .. }
            | Self::Download { .. }
            | Self::Upload { .. }
            | Self::PendingUpload { .. }
            | Self::Images { .. }
            | Self::AddImage { .. }
            | Self::OpenSingular
            | Self::SearchExisting
            | Self::Panel(_)
            | Self::FilterChoices { .. }
            | Self::SaveColumns
            | Self::EditCell { .. }
            | Self::Export(_)
            | Self::SaveView { .. } => WriteSource::Form,
        }
    }

    /// Returns the entry that the scaffold's `actions` setting must have for this endpoint.
    ///
    /// `None` means that the permission check covers it, or that the handler checks for itself.
    pub fn required_action(&self) -> Option<Action> {
        match self {
            Self::Panel(ToolbarPanel::Filter) => Some(Action::Filter),
            Self::Panel(ToolbarPanel::Group) => Some(Action::Group),
            Self::Panel(ToolbarPanel::Columns) | Self::SaveColumns => Some(Action::Columns),
            Self::Panel(ToolbarPanel::Views) | Self::SaveView { .. } => Some(Action::Views),
            Self::Export(_) => Some(Action::Export),
            Self::Import => Some(Action::Import),
            Self::History { .. } => Some(Action::History),
            Self::BulkEdit(_) | Self::BulkDelete(_) => Some(Action::Bulk),
            Self::Index
            | Self::Total
            | Self::New
            | Self::Create
            | Self::Show { .. }
            | Self::Row { .. }
            | Self::Edit { .. }
            | Self::Update { .. }
            | Self::ConfirmDelete { .. }
            | Self::Delete { .. }
            | Self::FieldOptions { .. }
            | Self::Refresh { .. }
            | Self::Duplicate { .. }
            | Self::Download { .. }
            | Self::Upload { .. }
            | Self::PendingUpload { .. }
            | Self::Images { .. }
            | Self::AddImage { .. }
            | Self::OpenSingular
            | Self::SearchExisting
            | Self::AddExisting
            | Self::FilterChoices { .. }
            | Self::EditCell { .. }
            | Self::SaveCell { .. }
            | Self::ActionLink { .. } => None,
        }
    }

    /// Returns whether a repeated submission, such as a double click, must be kept from running
    /// twice.
    pub fn must_run_once(&self) -> bool {
        match self {
            Self::Create | Self::Import => true,
            Self::ActionLink { stage, .. } | Self::BulkEdit(stage) | Self::BulkDelete(stage) => {
                *stage == ActionStage::Run
            }
            Self::Index
            | Self::Total
            | Self::New
            | Self::Show { .. }
            | Self::Row { .. }
            | Self::Edit { .. }
            | Self::Update { .. }
            | Self::ConfirmDelete { .. }
            | Self::Delete { .. }
            | Self::FieldOptions { .. }
            | Self::Refresh { .. }
            | Self::Duplicate { .. }
            | Self::History { .. }
            | Self::Download { .. }
            | Self::Upload { .. }
            | Self::PendingUpload { .. }
            | Self::Images { .. }
            | Self::AddImage { .. }
            | Self::OpenSingular
            | Self::SearchExisting
            | Self::AddExisting
            | Self::Panel(_)
            | Self::FilterChoices { .. }
            | Self::SaveColumns
            | Self::EditCell { .. }
            | Self::SaveCell { .. }
            | Self::Export(_)
            | Self::SaveView { .. } => false,
        }
    }
}

//! Binds posted input to a record's form, with its subforms and chained fields, and saves it.
//!
//! A [`FormLoader`] builds a [`BoundForm`]. Rendering, refreshing and saving all start from the
//! same bound form, so they cannot disagree about which fields there are or what choices they
//! offer.
//!
//! A *refresh* is the request that a browser makes when a field with a chain changes. It renders
//! the dependent fields again, and saves nothing.

mod bound_form;
mod chain;
mod check;
mod command;
mod duplicate;
mod field_state;
mod link_selection;
mod load;
mod load_choices;
mod load_links;
mod load_subform;
mod loader;
mod oversize;
mod recursion;
mod save;
mod save_subform;
mod stale_choices;
mod subform;

pub use bound_form::BoundForm;
pub use command::SubformCommand;
pub use link_selection::LinkSelection;
pub use load_choices::FieldsToRender;
pub use loader::{FormLoader, FormPurpose};
pub(super) use recursion::recurse;
pub use subform::{BoundSubform, SubformRow};

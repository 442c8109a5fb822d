//! Builds the associations that the settings declare, for relationships that the schema does not
//! show.
//!
//! A `belongs_to` is added as a foreign key before associations are inferred. The other kinds are
//! added afterwards.

mod belongs_to;
mod declaration;
mod other_kinds;
mod through;

pub(super) use belongs_to::add_foreign_keys;
pub(super) use other_kinds::add_associations;
pub(super) use through::find_through_steps;

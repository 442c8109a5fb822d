//! The permissions that checks and commands run with.

use std::sync::Arc;

use axum::http::Request;

use crate::User;
use crate::access::{Access, Site};

/// Returns an admin's access to a site, for use outside any request. None of the host's hooks has
/// been run for it.
pub fn admin_access(site: &Arc<Site>) -> Access {
    let (empty_request, ()) = Request::new(()).into_parts();
    site.access_without_hooks(User::new(User::ADMIN, User::ADMIN), empty_request, None)
}

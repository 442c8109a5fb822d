//! The context that the API's handlers get.

use crate::User;
use crate::access::Access;
use crate::scaffold::Scaffold;
use crate::view::ScaffoldLocation;
use crate::web::http_error::HttpError;
use crate::web::request_context::RequestContext;
use crate::write::ScaffoldWriter;

/// An API request for a scaffold's list, or for one of its records.
pub struct ApiRequest<'a> {
    pub request: &'a RequestContext,
    /// The caller's access, or the anonymous role's for a public read.
    pub access: &'a Access,
    pub location: &'a ScaffoldLocation,
    pub scaffold: &'a Scaffold,
    /// The record's key, encoded as in the URL. It is `None` for the list.
    pub key: Option<&'a str>,
}

/// What an API URL refers to.
#[derive(Clone, Copy, PartialEq)]
pub enum ApiTarget {
    List,
    Record,
}

impl ApiRequest<'_> {
    pub fn target(&self) -> ApiTarget {
        if self.key.is_some() { ApiTarget::Record } else { ApiTarget::List }
    }

    pub fn writer(&self) -> ScaffoldWriter<'_> {
        ScaffoldWriter { access: self.access, scaffold: self.scaffold, params: None }
    }

    /// Returns the request's path as the caller sees it, with the mount path and no trailing slash.
    pub fn path(&self) -> String {
        format!("{}{}", self.request.base_path, self.request.parts.uri.path().trim_end_matches('/'))
    }
}

/// Returns the access of the anonymous role, which can read only public scaffolds.
pub async fn anonymous_access(request: &RequestContext) -> Result<Access, HttpError> {
    request.access_for(User::new("", User::ANONYMOUS), None).await
}

//! Decides which HTTP methods a caller may use, and which ones the settings replace with action
//! links.

use axum::http::Method;

use super::context::{ApiRequest, ApiTarget};
use crate::User;
use crate::access::Access;
use crate::config::Permission;
use crate::scaffold::Scaffold;
use crate::web::http_error::HttpError;

/// An HTTP method that writes.
#[derive(Clone, Copy)]
pub struct WriteMethod {
    pub name: &'static str,
    /// The kind of URL that it is sent to.
    target: ApiTarget,
    permission: Permission,
}

const WRITE_METHODS: [WriteMethod; 4] = [
    WriteMethod { name: "POST", target: ApiTarget::List, permission: Permission::Create },
    WriteMethod { name: "PUT", target: ApiTarget::Record, permission: Permission::Update },
    WriteMethod { name: "PATCH", target: ApiTarget::Record, permission: Permission::Update },
    WriteMethod { name: "DELETE", target: ApiTarget::Record, permission: Permission::Delete },
];

/// Returns the name of the action link that handles this request, if there is one. A link replaces
/// POST only on the list, and the other methods only on a record.
pub fn link_for_request<'a>(
    scaffold: &'a Scaffold,
    method: &Method,
    target: ApiTarget,
) -> Option<&'a str> {
    let usual_target = if method == Method::POST { ApiTarget::List } else { ApiTarget::Record };
    link_replacing(scaffold, method.as_str()).filter(|_| target == usual_target)
}

/// Returns the name of the action link that the settings put in place of a method, if any.
pub fn link_replacing<'a>(scaffold: &'a Scaffold, method: &str) -> Option<&'a str> {
    let mut replacements = scaffold.api.settings.replace.all();
    let (_, link_name) = replacements.find(|(name, _)| name.eq_ignore_ascii_case(method))?;
    Some(link_name)
}

/// Lists the write methods that the caller may use on `target`. For a record, this ignores any rule
/// that depends on its values. A method that a link replaces has that link's permission.
pub fn permitted_writes(
    access: &Access,
    scaffold: &Scaffold,
    target: ApiTarget,
) -> Vec<WriteMethod> {
    if access.user.role() == User::ANONYMOUS {
        return Vec::new();
    }
    let candidates = WRITE_METHODS.into_iter().filter(|method| method.target == target);
    let permitted = candidates.filter_map(|method| match link_replacing(scaffold, method.name) {
        Some(link_name) => {
            let link = scaffold.find_action_link(link_name)?;
            let is_permitted = access.link_denial(link, scaffold).is_none();
            is_permitted.then_some(WriteMethod { permission: link.permission, ..method })
        }
        None => access.may(method.permission, scaffold).then_some(method),
    });
    permitted.collect()
}

/// Lists the methods that the caller may use on this very list or record, for an `Allow` header.
pub async fn allowed_methods(api: &ApiRequest<'_>) -> Result<Vec<&'static str>, HttpError> {
    let access = api.access;
    let scaffold = api.scaffold;
    let mut allowed = vec!["GET", "HEAD"];
    let record = if api.key.is_some() { Some(api.find_record().await?) } else { None };
    for method in permitted_writes(access, scaffold, api.target()) {
        if let Some(record) = &record {
            let connection = &mut access.database().acquire().await?;
            let link = link_replacing(scaffold, method.name)
                .and_then(|name| scaffold.find_action_link(name));
            let link_denial =
                link.and_then(|link| access.link_denial_for_record(link, scaffold, &record.values));
            let record_denial = access
                .record_denial(connection, method.permission, scaffold, &record.values)
                .await?;
            if link_denial.is_some() || record_denial.is_some() {
                continue;
            }
        }
        allowed.push(method.name);
    }
    allowed.push("OPTIONS");
    Ok(allowed)
}

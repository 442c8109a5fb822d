//! Decides which HTTP methods a caller may use, and which ones the settings replace with action
//! links.

use axum::http::Method;

use super::context::ApiRequest;
use crate::User;
use crate::access::Access;
use crate::config::Permission;
use crate::scaffold::Scaffold;
use crate::web::http_error::HttpError;

/// An HTTP method that writes.
#[derive(Clone, Copy)]
pub struct WriteMethod {
    pub name: &'static str,
    /// Whether it is sent to a record's URL, and not to the list's.
    is_for_record: bool,
    permission: Permission,
}

const WRITE_METHODS: [WriteMethod; 4] = [
    WriteMethod { name: "POST", is_for_record: false, permission: Permission::Create },
    WriteMethod { name: "PUT", is_for_record: true, permission: Permission::Update },
    WriteMethod { name: "PATCH", is_for_record: true, permission: Permission::Update },
    WriteMethod { name: "DELETE", is_for_record: true, permission: Permission::Delete },
];

/// Returns the name of the action link that handles this request, if there is one. A link replaces
/// POST only on the list, and the other methods only on a record.
pub fn link_for_request<'a>(
    scaffold: &'a Scaffold,
    method: &Method,
    is_for_record: bool,
) -> Option<&'a str> {
    let is_right_url = if method == Method::POST { !is_for_record } else { is_for_record };
    link_replacing(scaffold, method.as_str()).filter(|_| is_right_url)
}

/// Returns the name of the action link that the settings put in place of a method, if any.
pub fn link_replacing<'a>(scaffold: &'a Scaffold, method: &str) -> Option<&'a str> {
    let mut replacements = scaffold.api.settings.replace.all();
    let (_, link_name) = replacements.find(|(name, _)| name.eq_ignore_ascii_case(method))?;
    Some(link_name)
}

/// Lists the write methods that the caller may use on the list, or on at least some records. A
/// method that a link replaces has that link's permission.
pub fn permitted_writes(
    access: &Access,
    scaffold: &Scaffold,
    is_for_record: bool,
) -> Vec<WriteMethod> {
    if access.user.role() == User::ANONYMOUS {
        return Vec::new();
    }
    let candidates =
        WRITE_METHODS.into_iter().filter(|method| method.is_for_record == is_for_record);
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
    for method in permitted_writes(access, scaffold, record.is_some()) {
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

//! Which methods a caller may use, and which are replaced by action links.

use axum::http::Method;

use super::ApiRequest;
use crate::access::Access;
use crate::config::Permission;
use crate::scaffold::Scaffold;
use crate::web::failure::HttpError;

/// Each method that writes, with whether it is for one record and what it needs.
const WRITES: [(&str, bool, Permission); 4] = [
    ("POST", false, Permission::Create),
    ("PUT", true, Permission::Update),
    ("PATCH", true, Permission::Update),
    ("DELETE", true, Permission::Delete),
];

/// The name of the link that runs in place of a method.
pub fn replacement<'a>(
    scaffold: &'a Scaffold,
    method: &Method,
    is_member: bool,
) -> Option<&'a str> {
    replaced(scaffold, method.as_str()).filter(|_| is_member != (method == Method::POST))
}

pub fn replaced<'a>(scaffold: &'a Scaffold, method: &str) -> Option<&'a str> {
    scaffold
        .api
        .settings
        .replace
        .all()
        .find(|(verb, _)| verb.eq_ignore_ascii_case(method))
        .map(|(_, link)| link)
}

/// The writes that the caller may use on at least some records, each with the permission that it asks.
pub fn writes(
    access: &Access,
    scaffold: &Scaffold,
    is_member: bool,
) -> Vec<(&'static str, Permission)> {
    let fitting = WRITES.into_iter().filter(|(_, own, _)| *own == is_member);
    let permitted =
        fitting.filter_map(|(method, _, permission)| match replaced(scaffold, method) {
            Some(name) => {
                let link = scaffold
                    .link(name)
                    .filter(|link| access.link_denial(link, scaffold).is_none())?;
                Some((method, link.permission))
            }
            None => access.may(permission, scaffold).then_some((method, permission)),
        });
    permitted.filter(|_| access.user.role() != crate::User::ANONYMOUS).collect()
}

pub async fn allowed(call: &ApiRequest<'_>) -> Result<Vec<&'static str>, HttpError> {
    let (access, scaffold, mut methods) = (call.access, call.scaffold, vec!["GET", "HEAD"]);
    let record = if call.key.is_some() { Some(call.record().await?) } else { None };
    for (method, permission) in writes(access, scaffold, record.is_some()) {
        let mut denial = None;
        if let Some(record) = &record {
            let (connection, link) =
                (&mut access.database().acquire().await?, replaced(scaffold, method));
            let refusal = link.and_then(|name| {
                access.link_refusal(scaffold.link(name)?, scaffold, &record.values)
            });
            denial = refusal
                .or(access.record_denial(connection, permission, scaffold, &record.values).await?);
        }
        methods.extend(denial.is_none().then_some(method));
    }
    Ok([methods, vec!["OPTIONS"]].concat())
}

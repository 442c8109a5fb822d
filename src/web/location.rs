//! Finds the scaffolds that a path leads through, and checks that the user may read each.
//!
//! A `ScaffoldLocation` is a scaffold with the URL and breadcrumbs of the place where it is shown:
//! on its own, nested under a record, or embedded.

use std::sync::Arc;

use super::http_error::HttpError;
use crate::access::Access;
use crate::common::{ColumnId, Message};
use crate::config::{Embed, Permission};
use crate::db::Connection;
use crate::read::{Query, RecordData};
use crate::scaffold::Scaffold;
use crate::value::segment;
use crate::view::{Breadcrumb, ScaffoldLocation, shorten};

/// Returns the location of a scaffold at its own URL, such as `/albums`.
pub fn top_level(access: &Access, name: &str) -> Result<ScaffoldLocation, HttpError> {
    let scaffold = find_readable(access, name)?;
    Ok(ScaffoldLocation {
        scaffold: scaffold.clone(),
        path: format!("{}/{}", access.base_path, segment::encode(name)),
        breadcrumbs: Vec::new(),
        is_top: true,
    })
}

/// Returns the location of an embedded scaffold. `path` is the embed's, below the mount path.
pub async fn embedded(
    access: &Access,
    embed: &Embed,
    path: &str,
) -> Result<ScaffoldLocation, HttpError> {
    find_readable(access, &embed.scaffold)?;
    let scaffold = Arc::new(access.embedded_scaffold(embed).await?);
    Ok(ScaffoldLocation {
        scaffold,
        path: format!("{}{path}", access.base_path),
        breadcrumbs: Vec::new(),
        is_top: false,
    })
}

/// Loads the record that a nested list belongs to.
///
/// It is read through its own location's scope, so the user must be able to read every record on
/// the path.
pub async fn find_parent(
    connection: &mut Connection,
    access: &Access,
    location: &ScaffoldLocation,
    key: &str,
) -> Result<RecordData, HttpError> {
    let key = location.scaffold.decode_key(key).ok_or_else(HttpError::record_not_found)?;
    Query::new(access, &location.scaffold)
        .find(connection, &key)
        .await?
        .ok_or_else(HttpError::record_not_found)
}

/// Returns the location of the list nested under `parent`, for the association in `column_id`.
pub async fn nested(
    connection: &mut Connection,
    access: &Access,
    parent_location: &ScaffoldLocation,
    parent: &RecordData,
    column_id: ColumnId,
) -> Result<ScaffoldLocation, HttpError> {
    let owner = &parent_location.scaffold;
    let limit = access.site.settings().limits.depth;
    if parent_location.depth() >= limit {
        return Err(HttpError::bad_request(Message::new("error-too-deep").with("limit", limit)));
    }
    owner.association_of(column_id, &parent.values).ok_or_else(HttpError::page_not_found)?;
    let scaffold = access.nested_scaffold(connection, owner, &parent.values, column_id).await?;
    let scaffold = scaffold.ok_or_else(|| HttpError::forbidden("error-forbidden"))?;

    let record_path = format!("{}/{}", parent_location.path, owner.encode_key(&parent.key(owner)));
    let has_show_page = access.offers(Permission::Read, owner);
    let crumbs = [
        Breadcrumb { label: owner.label.clone(), url: parent_location.path.clone() },
        Breadcrumb {
            label: shorten(&parent.label(access, owner)),
            url: if has_show_page { &record_path } else { &parent_location.path }.clone(),
        },
    ];
    Ok(ScaffoldLocation {
        scaffold: Arc::new(scaffold),
        path: format!("{record_path}/nested/{}", segment::encode(&owner.columns[column_id].name)),
        breadcrumbs: [parent_location.breadcrumbs.as_slice(), &crumbs].concat(),
        is_top: false,
    })
}

/// Finds a scaffold by name. Fails with a 404 if there is none, or a 403 if the user may not read
/// it.
fn find_readable<'a>(access: &'a Access, name: &str) -> Result<&'a Arc<Scaffold>, HttpError> {
    let scaffold = access.catalog.find(name).ok_or_else(HttpError::page_not_found)?;
    HttpError::check_denial(access.denial(Permission::Read, scaffold))?;
    Ok(scaffold)
}

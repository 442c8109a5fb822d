//! Walks a root from its scaffold or embed down through each parent record.

use std::sync::Arc;

use super::failure::HttpError;
use crate::access::Access;
use crate::common::Message;
use crate::config::{Embed, Permission};
use crate::db::Connection;
use crate::read::{Query, RecordData};
use crate::scaffold::Scaffold;
use crate::value::segment;
use crate::view::layout::Crumb;
use crate::view::{ScaffoldLocation, shorten};

pub fn top(access: &Access, name: &str) -> Result<ScaffoldLocation, HttpError> {
    let scaffold = readable(access, name)?;
    Ok(ScaffoldLocation {
        scaffold: scaffold.clone(),
        path: format!("{}/{}", access.base_path, segment::encode(name)),
        trail: Vec::new(),
        is_top: true,
    })
}

/// `path` is the embed's own, below the mount path.
pub async fn embedded(
    access: &Access,
    embed: &Embed,
    path: &str,
) -> Result<ScaffoldLocation, HttpError> {
    readable(access, &embed.scaffold)?;
    let scaffold = Arc::new(access.embedded(embed).await?);
    Ok(ScaffoldLocation {
        scaffold,
        path: format!("{}{path}", access.base_path),
        trail: Vec::new(),
        is_top: false,
    })
}

/// Finds the parent through its own place, so each one on the path has to be readable.
pub async fn parent(
    connection: &mut Connection,
    access: &Access,
    place: &ScaffoldLocation,
    key: &str,
) -> Result<RecordData, HttpError> {
    let key = place.scaffold.decode_key(key).ok_or_else(HttpError::no_record)?;
    Query::new(access, &place.scaffold)
        .find(connection, &key)
        .await?
        .ok_or_else(HttpError::no_record)
}

pub async fn nested(
    connection: &mut Connection,
    access: &Access,
    above: &ScaffoldLocation,
    parent: &RecordData,
    column: usize,
) -> Result<ScaffoldLocation, HttpError> {
    let (owner, limit) = (&above.scaffold, access.site.settings().limits.depth);
    if above.depth() >= limit {
        return Err(HttpError::bad_request(Message::new("error-too-deep").with("limit", limit)));
    }
    owner.association_of(column, &parent.values).ok_or_else(HttpError::no_page)?;
    let scaffold = access.nest(connection, owner, &parent.values, column).await?;
    let scaffold = scaffold.ok_or_else(|| HttpError::forbidden("error-forbidden"))?;

    let record_path = format!("{}/{}", above.path, owner.encode_key(&parent.key(owner)));
    let has_page = access.offers(Permission::Read, owner);
    let crumbs = [
        Crumb { label: owner.label.clone(), url: above.path.clone() },
        Crumb {
            label: shorten(&parent.label(access, owner)),
            url: if has_page { &record_path } else { &above.path }.clone(),
        },
    ];
    Ok(ScaffoldLocation {
        scaffold: Arc::new(scaffold),
        path: format!("{record_path}/nested/{}", segment::encode(&owner.columns[column].name)),
        trail: [above.trail.as_slice(), &crumbs].concat(),
        is_top: false,
    })
}

fn readable<'a>(access: &'a Access, name: &str) -> Result<&'a Arc<Scaffold>, HttpError> {
    let scaffold = access.catalog.find(name).ok_or_else(HttpError::no_page)?;
    HttpError::unless_allowed(access.denial(Permission::Read, scaffold))?;
    Ok(scaffold)
}

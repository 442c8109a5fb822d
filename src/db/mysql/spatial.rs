//! Reads MySQL's spatial reference systems. MariaDB takes any SRID, and gives it no meaning.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::db::{Connection, DbError, DbRow, Schema};
use crate::value::{Axes, Notation};

const SYSTEMS: &str = r#"
    SELECT srs_id, definition LIKE 'GEOGCS%', definition LIKE 'GEOGCS%AXIS["Lat"%AXIS["Lon"%'
    FROM information_schema.st_spatial_reference_systems"#;

pub async fn add_reference_systems(
    connection: &mut Connection,
    schema: &mut Schema,
) -> Result<(), DbError> {
    let mut known = None;
    for column in schema.tables.iter_mut().flat_map(|table| &mut table.columns) {
        let Some(Notation::Geometry(systems)) = &mut column.ty.notation else {
            continue;
        };
        // There are thousands to search, so a schema with no geometry does not ask.
        if known.is_none() {
            let rows = connection.catalog(SYSTEMS, &[]).await?;
            let by_id = |row: &DbRow| Some((row.integer(0)?.try_into().ok()?, axes(row)));
            known = Some(Arc::new(BTreeMap::from_iter(rows.iter().filter_map(by_id))));
        }
        systems.known.clone_from(&known);
    }
    Ok(())
}

fn axes(row: &DbRow) -> Axes {
    if row.flag(2) {
        Axes::LatitudeFirst
    } else if row.flag(1) {
        Axes::LongitudeFirst
    } else {
        Axes::Flat
    }
}

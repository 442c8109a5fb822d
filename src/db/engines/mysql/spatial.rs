//! Reads MySQL's spatial reference systems, which say how a geometry's coordinates are ordered.
//!
//! MariaDB has none. It accepts any SRID (spatial reference id), and gives it no meaning.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::db::{Connection, DbError, DbRow, Schema};
use crate::value::{Axes, Notation};

const REFERENCE_SYSTEMS: &str = r#"
    SELECT srs_id, definition LIKE 'GEOGCS%', definition LIKE 'GEOGCS%AXIS["Lat"%AXIS["Lon"%'
    FROM information_schema.st_spatial_reference_systems"#;

/// Gives each geometry column the reference systems that the server knows.
pub async fn add_reference_systems(
    connection: &mut Connection,
    schema: &mut Schema,
) -> Result<(), DbError> {
    let mut axes_by_srid = None;
    for column in schema.tables.iter_mut().flat_map(|table| &mut table.columns) {
        let Some(Notation::Geometry(systems)) = &mut column.ty.notation else {
            continue;
        };
        // The server has thousands, so they are loaded only once a geometry column turns up.
        if axes_by_srid.is_none() {
            let rows = connection.query(REFERENCE_SYSTEMS, &[]).await?;
            let entries = rows.iter().filter_map(|row| {
                let srid = row.integer(0)?.try_into().ok()?;
                Some((srid, parse_axes(row)))
            });
            axes_by_srid = Some(Arc::new(BTreeMap::from_iter(entries)));
        }
        systems.known.clone_from(&axes_by_srid);
    }
    Ok(())
}

/// Parses a row of [`REFERENCE_SYSTEMS`].
fn parse_axes(row: &DbRow) -> Axes {
    let is_geographic = row.boolean(1);
    let is_latitude_first = row.boolean(2);
    if is_latitude_first {
        Axes::LatitudeFirst
    } else if is_geographic {
        Axes::LongitudeFirst
    } else {
        Axes::Flat
    }
}

//! What "now" is for a column.

use jiff::Timestamp;

use super::connection::RawConnection;
use super::{Connection, DbError, TableColumn};
use crate::value::{ColumnType, TypeKind, Value, ZoneKind};

impl Connection {
    /// A column with no zone gets the time in UTC, as web frameworks write it, unless the database
    /// fills it itself. Then, as for a date, it gets the database's own wall clock.
    /// `ty` has any zone that the settings give it.
    pub async fn now_for(
        &mut self,
        (column, ty): (&TableColumn, &ColumnType),
        now: Timestamp,
        old: &Value,
    ) -> Result<Option<Value>, DbError> {
        if ty.kept_in.is_some() && old.integer().is_none() {
            return Ok(ty.parse(&now.strftime("%F %T+00:00").to_string(), old).ok());
        }
        let is_utc = match column.ty.kind {
            TypeKind::DateTime { zone: ZoneKind::Unstated, .. } => column.default.is_none(),
            _ => false,
        };
        let offset = with_engine!(RawConnection, &self.0, |engine, _| engine::SECONDS_AHEAD_OF_UTC);
        let seconds = match is_utc {
            true => 0,
            false => self
                .catalog(offset, &[])
                .await?
                .first()
                .and_then(|row| row.integer(0))
                .unwrap_or_default(),
        };
        let wall_clock = now.checked_add(jiff::SignedDuration::from_secs(seconds)).unwrap_or(now);
        Ok(column.ty.at_instant(wall_clock, old))
    }
}

//! Works out the value that means "now" in a date or time column.

use jiff::{SignedDuration, Timestamp};

use super::{Connection, DbError, TableColumn};
use crate::value::{ColumnType, TypeKind, Value, ZoneKind};

impl Connection {
    /// Returns `now` as a value for `column`, or `None` if the column cannot hold a date or a time.
    ///
    /// `configured_type` is the column's type with any time zone that the settings give it.
    /// `old_value` shows how the column stores times, such as in text or as a count of seconds.
    ///
    /// A date-time column with no zone and no default gets the time in UTC, as web frameworks write
    /// it. Any other column whose zone is unknown gets the database's local time, to match what a
    /// default such as `now()` would store.
    pub async fn current_time_value(
        &mut self,
        column: &TableColumn,
        configured_type: &ColumnType,
        now: Timestamp,
        old_value: &Value,
    ) -> Result<Option<Value>, DbError> {
        // If the column's zone is known, parsing converts the time to it. A count of seconds has no
        // zone to convert to.
        if configured_type.storage_zone.is_some() && old_value.integer().is_none() {
            let utc_text = now.strftime("%F %T+00:00").to_string();
            return Ok(configured_type.parse(&utc_text, old_value).ok());
        }
        let has_no_zone =
            matches!(column.ty.kind, TypeKind::DateTime { zone: ZoneKind::Unstated, .. });
        let is_utc = has_no_zone && column.default.is_none();
        let offset_seconds = if is_utc { 0 } else { self.utc_offset_seconds().await? };
        let local_time = now.checked_add(SignedDuration::from_secs(offset_seconds)).unwrap_or(now);
        Ok(column.ty.value_for_instant(local_time, old_value))
    }

    /// Asks the database how far its local time is ahead of UTC.
    async fn utc_offset_seconds(&mut self) -> Result<i64, DbError> {
        let rows = self.query(self.dialect().utc_offset_query(), &[]).await?;
        Ok(rows.first().and_then(|row| row.integer(0)).unwrap_or_default())
    }
}

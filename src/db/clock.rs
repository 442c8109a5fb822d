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
    /// A date-time column with no zone gets the time in UTC, as web frameworks write it. If the
    /// column has a default, the database fills it too, so it gets the database's local time
    /// instead. So does a column that holds only a date or only a time.
    pub async fn current_time_value(
        &mut self,
        column: &TableColumn,
        configured_type: &ColumnType,
        now: Timestamp,
        old_value: &Value,
    ) -> Result<Option<Value>, DbError> {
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

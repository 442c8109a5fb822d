//! The URL parameters that group a list. `group.rs` loads the groups.

use super::filter::{ColumnPath, TypeFamily};
use super::unknown_name_error;
use crate::access::Access;
use crate::common::Message;
use crate::scaffold::Scaffold;
use crate::value::QueryPairs;
use crate::value::calendar::CalendarUnit;

/// How a list is grouped, as given by the URL's `group`, `chart` and `rank` parameters.
#[derive(Clone, Debug)]
pub struct Grouping {
    pub path: ColumnPath,
    /// For a date column, the period that makes one group, such as a month.
    pub unit: Option<CalendarUnit>,
    pub chart: Option<ChartKind>,
    /// Whether the groups are sorted largest first, rather than by their values.
    pub is_ranked: bool,
}

/// The kind of chart that is drawn for a grouped list.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ChartKind {
    Bar,
    Line,
}

impl Grouping {
    /// Parses the grouping parameters. Returns `None` if the list is not grouped.
    pub(super) fn parse(
        access: &Access,
        scaffold: &Scaffold,
        query: &QueryPairs,
    ) -> Result<Option<Self>, Message> {
        let invalid = |name: &str| unknown_name_error(name, query.get(name));
        let chart = match query.get("chart") {
            "" => None,
            "bar" => Some(ChartKind::Bar),
            "line" => Some(ChartKind::Line),
            _ => return Err(invalid("chart")),
        };
        let is_ranked = match query.get("rank") {
            "" => false,
            "true" => true,
            _ => return Err(invalid("rank")),
        };
        let text = query.get("group");
        if text.is_empty() {
            return Ok(None);
        }
        let find_path = |name| ColumnPath::find(access, scaffold, name);
        let by_calendar_unit = || {
            let (name, unit) = text.rsplit_once(':')?;
            let path = find_path(name).filter(|path| path.family == TypeFamily::Date)?;
            Some(Self { path, unit: Some(CalendarUnit::from_name(unit)?), chart, is_ranked })
        };
        // A column's name may contain a colon, so the whole text is tried as a name first.
        let grouping = match find_path(text) {
            Some(path) => Some(Self { path, unit: None, chart, is_ranked }),
            None => by_calendar_unit(),
        };
        match grouping {
            Some(grouping) if grouping.path.can_group(access, scaffold) => Ok(Some(grouping)),
            _ => Err(Message::new("error-cannot-group").with("name", text)),
        }
    }

    /// Returns the value of the `group` parameter for this grouping.
    pub fn to_param(&self) -> String {
        Self::format_param(&self.path, self.unit)
    }

    /// Formats a value for the `group` parameter, such as `country` or `created_at:month`.
    pub fn format_param(path: &ColumnPath, unit: Option<CalendarUnit>) -> String {
        unit.map_or(path.name.clone(), |unit| format!("{}:{}", path.name, unit.name()))
    }

    /// Adds this grouping's parameters to a query string.
    pub(super) fn write_params(&self, pairs: &mut QueryPairs) {
        pairs.add("group", self.to_param());
        if let Some(chart) = self.chart {
            pairs.add(
                "chart",
                match chart {
                    ChartKind::Bar => "bar",
                    ChartKind::Line => "line",
                },
            );
        }
        if self.is_ranked {
            pairs.add("rank", "true");
        }
    }
}

//! The widgets for a month and a week.

use super::{Control, FieldKind, FormWidget};
use crate::value::{ColumnType, Period, Problem, TypeKind};

pub struct PeriodWidget(pub Period);

impl FormWidget for PeriodWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        (column_type.takes_any_text() || *column_type == TypeKind::Date)
            .then_some(FieldKind::Single)
    }

    fn default_cell_renderer(&self) -> Option<&'static str> {
        match self.0 {
            Period::Month => Some("month"),
            Period::Week => Some("week"),
        }
    }

    fn control(&self, text: &str) -> Control {
        let input_type = match self.0 {
            Period::Month => "month",
            Period::Week => "week",
        };
        let accepts_text = text.is_ascii() && self.0.normalize(text).is_some();
        Control::Input { input_type, accepts_text }
    }

    fn input_text(&self, text: &str) -> Option<String> {
        self.0.normalize(text)
    }

    fn column_text(&self, posted: String, column_type: &ColumnType) -> String {
        // A date column stores a month or a week as its first day.
        let first_day = self.0.first_day(&posted).filter(|_| column_type.kind == TypeKind::Date);
        first_day.map_or(posted, |day| day.to_string())
    }

    fn clean<'t>(&self, text: &'t str) -> Result<&'t str, Problem> {
        let text = text.trim();
        let problem = match self.0 {
            Period::Month => Problem::NotMonth,
            Period::Week => Problem::NotWeek,
        };
        if self.0.normalize(text).is_some() { Ok(text) } else { Err(problem) }
    }
}

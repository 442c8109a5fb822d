//! Resolves how values are shown: each column's cell and format, and the record's label.

use heck::ToSnakeCase;

use super::Resolver;
use crate::common::ColumnId;
use crate::config::{
    Calculation, CellUi, ColumnSettings, FormUi, Refresh, parse_time_zone, unknown_name_message,
    variant,
};
use crate::scaffold::display::DisplayConfig;
use crate::scaffold::{
    Column, DisplayFormat, FieldKind, NamedScript, Scaffold, Script, record_label,
};
use crate::ui::cells::CellColumn;
use crate::value::{TypeKind, ZoneKind, temporal};

const NUMBER_FORMATS: [&str; 5] = ["plain", "grouped", "currency", "percentage", "size"];

impl Resolver<'_> {
    /// Compiles the `record_label` template. Without one, the label's columns are guessed.
    pub(super) fn resolve_record_label(&mut self) {
        self.scaffold.label_columns =
            record_label::infer_columns(&self.plan.table, &self.scaffold.columns);
        let Some(source) = &self.settings.record_label else {
            return;
        };
        let path = ["record_label"];
        let script = Script::compile_template(source, self.scaffold.value_columns());
        let Some(script) = self.ok_or_report(&path, script) else {
            return;
        };
        // A bare column name is a valid template, but it would print the name and not the value.
        if self.scaffold.find_column(source.trim()).is_some() {
            let message = format!("every record would have this label; write `{{{{ {source} }}}}`");
            self.report(&path, message);
        }
        if script.columns.iter().any(|&column_id| self.scaffold.columns[column_id].secret) {
            self.report(&path, "a label cannot show a secret column");
        }
        self.scaffold.label_columns.clone_from(&script.columns);
        self.scaffold.label_template = Some(script);
    }

    pub(super) fn resolve_column_displays(&mut self) {
        let empty_settings = ColumnSettings::default();
        for column_id in self.column_ids() {
            let name = self.scaffold.columns[column_id].name.clone();
            let settings = self.settings.columns.get(&name).unwrap_or(&empty_settings);
            self.scaffold.columns[column_id].display =
                self.resolve_column_display(column_id, &name, settings);
            if let Some(zone_name) = &settings.time_zone {
                self.resolve_time_zone(column_id, &["columns", &name, "time_zone"], zone_name);
            }
        }
    }

    /// Sets the time zone that a column's values are stored in.
    ///
    /// A setting from the defaults skips a column of the wrong type without an error, since a name
    /// such as `created_at` can have a different type in each table.
    fn resolve_time_zone(&mut self, column_id: ColumnId, path: &[&str], zone_name: &str) {
        let zone = self.ok_or_report(path, parse_time_zone(zone_name));
        let ty = &mut self.scaffold.columns[column_id].ty;
        if matches!(
            ty.kind,
            TypeKind::DateTime { zone: ZoneKind::Unstated | ZoneKind::Session, .. }
        ) {
            ty.storage_zone = zone;
        } else if !self.is_from_defaults(path) {
            self.report(path, "`time_zone` is for a date and time that has no zone of its own");
        }
    }

    fn resolve_column_display(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) -> DisplayConfig {
        let path = |key| ["columns", name, key];
        self.check_cell_ui(column_id, name, settings);
        self.check_attribute_names(&path("cell_attributes"), settings.cell_attributes.keys());
        let mut attributes = Vec::new();
        for (attribute, source) in &settings.cell_attributes {
            let script = self
                .reject_secrets(Script::compile_template(source, self.scaffold.value_columns()));
            if let Some(script) = self.ok_or_report(&path("cell_attributes"), script) {
                attributes.push(NamedScript { name: attribute.clone(), script });
            }
        }
        let format = self.resolve_format(column_id, &path("format"), settings);
        let calculations = self.resolve_calculations(column_id, name, settings);
        let in_place_refresh = self.resolve_in_place_edit(column_id, name, settings);
        let default_ui = default_cell_ui(&self.scaffold, &self.scaffold.columns[column_id]);
        let mut compile = |key, source: &Option<String>| {
            let script =
                Script::compile_expression(source.as_ref()?, self.scaffold.value_columns());
            self.ok_or_report(&path(key), self.reject_secrets(script))
        };
        DisplayConfig {
            list_ui: settings.list_ui.or(default_ui),
            show_ui: settings.show_ui.or(settings.list_ui).or(default_ui),
            list_value: compile("list_value", &settings.list_value),
            show_value: compile("show_value", &settings.show_value),
            form_value: compile("form_value", &settings.form_value),
            format,
            calculations,
            in_place_refresh,
            attributes,
        }
    }

    /// Reports a `list_ui` or `show_ui` that cannot show this column.
    fn check_cell_ui(&mut self, column_id: ColumnId, name: &str, settings: &ColumnSettings) {
        for (key, ui) in [("list_ui", settings.list_ui), ("show_ui", settings.show_ui)] {
            let Some(ui) = ui else { continue };
            let result = validate_cell_ui(&self.scaffold.columns[column_id], key, ui);
            self.ok_or_report(&["columns", name, key], result);
        }
    }

    /// Returns the column's own format, or else the one that `group_numbers` gives it.
    fn resolve_format(
        &mut self,
        column_id: ColumnId,
        path: &[&str],
        settings: &ColumnSettings,
    ) -> Option<DisplayFormat> {
        let parsed = parse_format(&self.scaffold.columns[column_id], settings);
        if let Some(Some(format)) = self.ok_or_report(path, parsed) {
            return Some(format);
        }
        let is_grouped = self.settings.group_numbers == Some(true) && self.is_quantity(column_id);
        is_grouped.then_some(DisplayFormat::Grouped)
    }

    /// Returns what to reload after an edit in the cell, or `None` if the cell cannot be edited.
    fn resolve_in_place_edit(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) -> Option<Refresh> {
        if settings.inplace_edit != Some(true) {
            if settings.inplace_refresh.is_some() {
                let message = "`inplace_refresh` needs `inplace_edit = true`";
                self.report(&["columns", name, "inplace_refresh"], message);
            }
            return None;
        }
        let column = &self.scaffold.columns[column_id];
        let fits_in_cell = (column.editable || column.field.kind == FieldKind::Links)
            && column.field.ui.form_ui != Some(FormUi::Subform);
        if fits_in_cell {
            return Some(settings.inplace_refresh.unwrap_or_default());
        }
        let path = ["columns", name, "inplace_edit"];
        if !self.is_from_defaults(&path) {
            self.report(&path, "this column has no field that fits in a cell");
        }
        None
    }

    fn resolve_calculations(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) -> Vec<Calculation> {
        let Some(calculate) = &settings.calculate else {
            return Vec::new();
        };
        let calculations = calculate.all();
        if !calculations
            .iter()
            .all(|&calculation| self.scaffold.can_calculate(column_id, calculation))
        {
            let message = "the database cannot work that out from this kind of column";
            self.report(&["columns", name, "calculate"], message);
        }
        calculations.into()
    }

    /// Returns whether a column's numbers are amounts, which read well with thousands separators.
    /// An id or a year is not: `2,024` would look wrong.
    fn is_quantity(&self, column_id: ColumnId) -> bool {
        let column = &self.scaffold.columns[column_id];
        let is_id_or_year = self.scaffold.key.contains(&column_id)
            || column.association().is_some()
            || column.ty.name.eq_ignore_ascii_case("year")
            || column.name.to_snake_case().split('_').any(|word| ["id", "year"].contains(&word));
        let is_integer = matches!(column.ty.kind, TypeKind::Integer { .. });
        column.ty.kind.is_number() && !(is_id_or_year && is_integer)
    }
}

/// Checks that the renderer that the setting `key` names can show the column.
fn validate_cell_ui(column: &Column, key: &str, ui: CellUi) -> Result<(), String> {
    if column.association().is_some() {
        return Err(format!("`{key}` is for values, and this is an association"));
    }
    let column = CellColumn { kind: &column.ty.kind, holds_files: column.field.kind.holds_files() };
    ui.renderer().check_column(column).map_err(String::from)
}

/// Returns the cell renderer that goes with a column's form control. `None` leaves it to the
/// column's type.
fn default_cell_ui(scaffold: &Scaffold, column: &Column) -> Option<CellUi> {
    let field = &column.field;
    if field.kind.holds_files() {
        return Some(CellUi::File);
    }
    if field.ui.options.is_some() || field.kind == FieldKind::Multiple {
        return Some(CellUi::Label);
    }
    let cell_name =
        scaffold.widget_or_placeholder(field.ui.form_ui.as_ref()?).default_cell_renderer()?;
    variant::from_name(cell_name.into())
}

/// Parses a column's `format` and `currency` settings. Returns `Ok(None)` if neither is set.
fn parse_format(
    column: &Column,
    settings: &ColumnSettings,
) -> Result<Option<DisplayFormat>, String> {
    let name = match (settings.format.as_deref(), &settings.currency) {
        (None, None) => return Ok(None),
        (None | Some("currency"), Some(_)) => "currency",
        (Some(_), Some(_)) => return Err("`currency` goes with `format = \"currency\"`".into()),
        (Some(name), None) => name,
    };
    let kind = &column.ty.kind;
    let format = match name {
        "plain" => DisplayFormat::Plain,
        "grouped" => DisplayFormat::Grouped,
        "currency" => DisplayFormat::Currency(settings.currency.clone().unwrap_or("$".into())),
        "percentage" => DisplayFormat::Percentage,
        "size" => DisplayFormat::Size,
        pattern if pattern.contains('%') => {
            // The pattern is validated by formatting a sample value with it.
            let sample =
                if matches!(kind, TypeKind::Time { .. }) { "10:00:00" } else { "2000-01-01" };
            temporal::format_with_pattern(sample, pattern)
                .ok_or("this is not a `strftime` pattern for such a value")?;
            DisplayFormat::Time(pattern.into())
        }
        _ => return Err(unknown_name_message("format", name, NUMBER_FORMATS)),
    };
    let fits_type = match format {
        DisplayFormat::Plain => true,
        DisplayFormat::Time(_) => kind.is_temporal(),
        DisplayFormat::Grouped
        | DisplayFormat::Currency(_)
        | DisplayFormat::Percentage
        | DisplayFormat::Size => kind.is_number(),
    };
    // Text, or a value of unknown type, may well hold numbers or dates.
    let may_hold_anything =
        column.association().is_none() && (column.ty.is_textual() || *kind == TypeKind::Other);
    if fits_type || may_hold_anything {
        Ok(Some(format))
    } else {
        Err(format!("`{name}` does not fit this column's type"))
    }
}

//! Resolves how each column's value is shown.

use heck::ToSnakeCase;

use super::Resolver;
use crate::config::{Calculation, CellUi, ColumnSettings, FormUi, Refresh, time_zone, unknown};
use crate::scaffold::display::DisplayConfig;
use crate::scaffold::{Column, DisplayFormat, FieldKind, Script};
use crate::value::{TypeKind, ZoneKind, temporal};

const NUMBER_FORMATS: [&str; 5] = ["plain", "grouped", "currency", "percentage", "size"];

impl Resolver<'_> {
    pub(super) fn displays(&mut self) {
        let none = ColumnSettings::default();
        for at in 0..self.scaffold.columns.len() {
            let name = self.scaffold.columns[at].name.clone();
            let display =
                self.display(at, &name, self.settings.columns.get(&name).unwrap_or(&none));
            self.scaffold.columns[at].display = display;
            if let Some(zone) =
                self.settings.columns.get(&name).and_then(|own| own.time_zone.as_ref())
            {
                self.keep_in_zone(at, &["columns", &name, "time_zone"], zone);
            }
        }
    }

    /// The defaults pass over a column of another type, since a name such as `created_at` has several.
    fn keep_in_zone(&mut self, at: usize, path: &[&str], zone: &str) {
        let (zone, kind) = (self.noted(path, time_zone(zone)), &self.scaffold.columns[at].ty.kind);
        if matches!(kind, TypeKind::DateTime { zone: ZoneKind::Unstated | ZoneKind::Session, .. }) {
            self.scaffold.columns[at].ty.kept_in = zone;
        } else if !self.is_from_defaults(path) {
            self.mistake(path, "`time_zone` is for a date and time that has no zone of its own");
        }
    }

    fn display(&mut self, at: usize, name: &str, settings: &ColumnSettings) -> DisplayConfig {
        let path = |key| ["columns", name, key];
        let column = &self.scaffold.columns[at];
        let (usual, format) = (following(column), format(column, settings));
        let is_grouped = self.settings.group_numbers == Some(true) && self.is_quantity(at);
        let (is_association, has_files) = (
            column.association().is_some(),
            column.field.shape.holds_files() || column.ty.kind.is_binary(),
        );
        for (key, is_set) in
            [("list_ui", settings.list_ui.is_some()), ("show_ui", settings.show_ui.is_some())]
        {
            if is_set && is_association {
                self.mistake(
                    &path(key),
                    format!("`{key}` is for values, and this is an association"),
                );
            }
        }
        let shows_files = [settings.list_ui, settings.show_ui]
            .iter()
            .any(|ui| matches!(ui, Some(CellUi::Image | CellUi::File)));
        if shows_files && !has_files {
            self.mistake(
                &["columns", name],
                "`image` and `file` need a binary column, or the `form_ui` `file` or `files`",
            );
        }
        self.check_attributes(&path("cell_attributes"), settings.cell_attributes.keys());
        let attributes = settings.cell_attributes.iter().filter_map(|(attribute, source)| {
            let script =
                self.without_secrets(Script::template(source, self.scaffold.value_columns()));
            Some((attribute.clone(), self.noted(&path("cell_attributes"), script)?))
        });
        let attributes = attributes.collect();
        let format = self
            .noted(&path("format"), format)
            .flatten()
            .or(is_grouped.then_some(DisplayFormat::Grouped));
        let (calculations, in_place) =
            (self.calculations(at, name, settings), self.in_place(at, name, settings));
        let mut script = |key, source: &Option<String>| {
            self.noted(
                &path(key),
                self.without_secrets(Script::expression(
                    source.as_ref()?,
                    self.scaffold.value_columns(),
                )),
            )
        };
        DisplayConfig {
            list_ui: settings.list_ui.or(usual),
            show_ui: settings.show_ui.or(settings.list_ui).or(usual),
            list_value: script("list_value", &settings.list_value),
            show_value: script("show_value", &settings.show_value),
            form_value: script("form_value", &settings.form_value),
            format,
            calculations,
            in_place,
            attributes,
        }
    }

    fn in_place(&mut self, at: usize, name: &str, settings: &ColumnSettings) -> Option<Refresh> {
        let (column, is_wanted) = (&self.scaffold.columns[at], settings.inplace_edit == Some(true));
        let can_edit = (column.editable || column.field.shape == FieldKind::Links)
            && column.field.ui.form_ui != Some(FormUi::Subform);
        let path = ["columns", name, "inplace_edit"];
        if is_wanted && !can_edit && !self.is_from_defaults(&path) {
            self.mistake(&path, "this column has no field that fits in a cell");
        } else if !is_wanted && settings.inplace_refresh.is_some() {
            self.mistake(
                &["columns", name, "inplace_refresh"],
                "`inplace_refresh` needs `inplace_edit = true`",
            );
        }
        (is_wanted && can_edit).then(|| settings.inplace_refresh.unwrap_or_default())
    }

    fn calculations(
        &mut self,
        at: usize,
        name: &str,
        settings: &ColumnSettings,
    ) -> Vec<Calculation> {
        let all = settings.calculate.as_ref().map_or(&[][..], |own| own.all());
        if !all.iter().all(|&calculation| self.scaffold.can_calculate(at, calculation)) {
            self.mistake(
                &["columns", name, "calculate"],
                "the database cannot work that out from this kind of column",
            );
        }
        all.into()
    }

    pub(super) fn without_secrets(&self, script: Result<Script, String>) -> Result<Script, String> {
        let script = script?;
        match script
            .columns
            .iter()
            .map(|&at| &self.scaffold.columns[at])
            .find(|column| column.secret)
        {
            Some(column) => Err(format!("this would show `{}`, which is secret", column.name)),
            None => Ok(script),
        }
    }

    /// A key or a year is a name, and `2,024` would read wrongly.
    fn is_quantity(&self, at: usize) -> bool {
        let column = &self.scaffold.columns[at];
        let name = column.name.to_snake_case();
        let is_name = self.scaffold.key.contains(&at)
            || column.association().is_some()
            || column.ty.name.eq_ignore_ascii_case("year")
            || name.split('_').any(|word| ["id", "year"].contains(&word));
        column.ty.kind.is_number()
            && !(is_name && matches!(column.ty.kind, TypeKind::Integer { .. }))
    }
}

/// The way of showing that goes with the column's control.
fn following(column: &Column) -> Option<CellUi> {
    let entry = &column.field;
    Some(match &entry.ui.form_ui {
        _ if entry.shape.holds_files() => CellUi::File,
        _ if entry.ui.options.is_some() || entry.shape == FieldKind::Several => CellUi::Label,
        Some(FormUi::RichText) => CellUi::Html,
        Some(FormUi::Range) => CellUi::Percentage,
        Some(FormUi::Email) => CellUi::Email,
        Some(FormUi::Url) => CellUi::Url,
        Some(FormUi::Telephone) => CellUi::Telephone,
        Some(FormUi::Checkbox) => CellUi::Checkbox,
        Some(FormUi::Boolean) => CellUi::Boolean,
        Some(FormUi::Month) => CellUi::Month,
        Some(FormUi::Week) => CellUi::Week,
        _ => return None,
    })
}

fn format(column: &Column, settings: &ColumnSettings) -> Result<Option<DisplayFormat>, String> {
    let is_time = column.ty.kind.is_temporal();
    let name = settings.format.as_deref().or(settings.currency.as_ref().map(|_| "currency"));
    let Some(name) = name else {
        return Ok(None);
    };
    let is_open = column.association().is_none()
        && (column.ty.is_wordy() || column.ty.kind == TypeKind::Other);
    let (format, fits) = match name {
        _ if settings.currency.is_some() && name != "currency" => {
            return Err("`currency` goes with `format = \"currency\"`".into());
        }
        "plain" => return Ok(Some(DisplayFormat::Plain)),
        "grouped" => (DisplayFormat::Grouped, column.ty.kind.is_number()),
        "currency" => (
            DisplayFormat::Currency(settings.currency.clone().unwrap_or("$".into())),
            column.ty.kind.is_number(),
        ),
        "percentage" => (DisplayFormat::Percentage, column.ty.kind.is_number()),
        "size" => (DisplayFormat::Size, column.ty.kind.is_number()),
        pattern if pattern.contains('%') => {
            let sample = if matches!(column.ty.kind, TypeKind::Time { .. }) {
                "10:00:00"
            } else {
                "2000-01-01"
            };
            temporal::formatted(sample, pattern)
                .ok_or("this is not a `strftime` pattern for such a value")?;
            (DisplayFormat::Time(pattern.into()), is_time)
        }
        _ => return Err(unknown("format", name, NUMBER_FORMATS)),
    };
    if fits || is_open {
        Ok(Some(format))
    } else {
        Err(format!("`{name}` does not fit this column's type"))
    }
}

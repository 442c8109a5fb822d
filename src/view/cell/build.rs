//! Builds a cell from a record.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::by_type::{StyledText, format_by_type, format_byte_count};
use super::format::option_labels;
use super::types::{CellStyle, CellView};
use crate::common::ColumnId;
use crate::config::Shown;
use crate::read::RecordData;
use crate::scaffold::{Column, ColumnSource, NamedScript, to_jinja};
use crate::ui::cells::{CellInput, CellRenderer, ComputedCell};
use crate::value::Value;
use crate::view::RenderContext;
use crate::view::text::{SHORT_TEXT_LENGTH, shorten};

impl<'a> CellView<'a> {
    /// Builds a cell with its full text. For a list's cell, use [`Self::in_list`].
    pub fn new(
        render: &RenderContext,
        column: &'a Column,
        record: &RecordData,
        shown_in: Shown,
    ) -> Self {
        let mut cell = Self::blank(render, column);
        cell.attributes = html_attributes(render, column, record);
        let column_renderer = column.display.renderer(shown_in);
        let computed = render
            .access
            .value_override(render.scaffold, column, shown_in, &record.values)
            .map(|value| ComputedCell { value, column_renderer });
        match column.source {
            _ if let Some(computed) = &computed => {
                cell.show_value(render, column, record, shown_in, computed)
            }
            ColumnSource::BelongsTo(_) => cell.show_belongs_to(render, column, record),
            ColumnSource::Collection(association_id) => {
                cell.show_collection(render, column, association_id, record)
            }
            ColumnSource::Stored
            | ColumnSource::Sql
            | ColumnSource::Script(_)
            | ColumnSource::Closure => {
                cell.show_value(render, column, record, shown_in, column_renderer)
            }
        }
        if shown_in != Shown::InList {
            cell.link_to_nested_list(render, record);
        }
        if matches!(cell.style, CellStyle::Null | CellStyle::Empty) {
            cell.text.clone_from(&render.scaffold.empty_text);
        }
        if let Some(message_id) = note_message_id(cell.style) {
            cell.note = Some(render.locale.word(message_id));
        }
        cell
    }

    /// Builds a list's cell, with its links and its in-place editor. Long text is cut, but a number
    /// never is.
    ///
    /// `key` is the record's encoded primary key.
    pub fn in_list(
        render: &'a RenderContext,
        column_id: ColumnId,
        key: &str,
        record: &RecordData,
    ) -> Self {
        let column = &render.scaffold.columns[column_id];
        let mut cell = Self::new(render, column, record, Shown::InList);
        if !matches!(cell.style, CellStyle::Number | CellStyle::Collection)
            && cell.text.len() > SHORT_TEXT_LENGTH
            && column.display.renderer(Shown::InList).is_cut_in_lists()
        {
            cell.text = shorten(&cell.text);
        }
        // An empty `opens` setting means that a click on the cell leads nowhere.
        if column.association_display.opens.is_empty() {
            cell.url = None;
        }
        cell.add_in_place_editor(render, column_id, key, record);
        cell.opens = render.cell_opener(column_id, key, record);
        cell.link = render.cell_link(column_id, key, record);
        cell
    }

    /// Formats a value that has a column's type but belongs to no record, such as the column's sum.
    pub fn format_standalone_value(
        render: &RenderContext,
        column: &'a Column,
        value: &Value,
    ) -> String {
        if value.is_null() {
            return render.scaffold.empty_text.clone();
        }
        let mut cell = Self::blank(render, column);
        cell.text = format_by_type(render, &column.ty, value).text;
        cell.apply_format(render, column);
        shorten(&option_labels(column, value).unwrap_or(cell.text))
    }

    fn blank(render: &RenderContext, column: &'a Column) -> Self {
        let template =
            render.templates.column_override(&render.scaffold.name, &column.name, "cell.html");
        Self {
            column: &column.name,
            label: &column.label,
            text: String::new(),
            style: CellStyle::Null,
            url: None,
            note: None,
            value: None,
            collection: None,
            opens: None,
            link: None,
            id: None,
            editor: None,
            template: template.map_or("shared/cell.html".into(), Cow::Owned),
            html: None,
            files: Vec::new(),
            meter: None,
            is_box: false,
            attributes: BTreeMap::new(),
        }
    }

    /// Fills in the cell from a single value.
    fn show_value(
        &mut self,
        render: &RenderContext,
        column: &Column,
        record: &RecordData,
        shown_in: Shown,
        renderer: &dyn CellRenderer,
    ) {
        // A large value is not fetched, and then only its size is known.
        let mut unloaded_size = None;
        let value = if let Some(replacement) = renderer.replacement_value() {
            Cow::Borrowed(replacement)
        } else if matches!(column.source, ColumnSource::Script(_) | ColumnSource::Closure) {
            Cow::Owned(render.access.column_value(render.scaffold, column, &record.values))
        } else {
            let stored_column = column.source_columns[0];
            unloaded_size = record.unloaded_size(stored_column);
            Cow::Borrowed(&record.values[stored_column])
        };
        let styled = match unloaded_size {
            None if value.is_null() => StyledText::new(CellStyle::Null, String::new()),
            _ if column.secret => StyledText::new(CellStyle::Secret, "••••••••".into()),
            Some(size) => format_byte_count(render, size),
            None => format_by_type(render, &column.ty, &value),
        };
        self.style = styled.style;
        self.text = styled.text;

        if !matches!(self.style, CellStyle::Null | CellStyle::Empty | CellStyle::Secret) {
            self.apply_format(render, column);
            let input = CellInput {
                value: &value,
                column_type: &column.ty.kind,
                is_in_list: shown_in == Shown::InList,
            };
            self.show_content(render, column, record, &value, renderer.render(input));
        }
        self.value = (render.templates.has_overrides() && !column.secret)
            .then(|| to_jinja(&value, &column.ty));
    }
}

/// Returns the id of the message that explains a cell whose text is ambiguous, such as a dash that
/// may stand for NULL or for an empty string.
fn note_message_id(style: CellStyle) -> Option<&'static str> {
    match style {
        CellStyle::Null => Some("cell-null"),
        CellStyle::Empty => Some("cell-empty"),
        CellStyle::Secret => Some("cell-secret"),
        CellStyle::Dangling => Some("cell-dangling"),
        CellStyle::Text
        | CellStyle::Number
        | CellStyle::Time
        | CellStyle::Code
        | CellStyle::Choice
        | CellStyle::Yes
        | CellStyle::No
        | CellStyle::Bytes
        | CellStyle::Collection => None,
    }
}

/// Evaluates the script of each of the column's HTML attributes for this record.
fn html_attributes<'a>(
    render: &RenderContext,
    column: &'a Column,
    record: &RecordData,
) -> BTreeMap<&'a str, String> {
    let evaluate = |script| {
        render
            .access
            .run_script(script, render.scaffold, |column_id| &record.values[column_id])
            .to_string()
    };
    let attributes = column.display.attributes.iter();
    attributes.map(|NamedScript { name, script }| (name.as_str(), evaluate(script))).collect()
}

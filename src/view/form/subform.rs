//! Builds a subform: its rows, in tabs, with the buttons that add, remove and move them.

use minijinja::{Value as TemplateValue, context};

use super::attention::form_needs_attention;
use super::control::FieldControl;
use super::section::{FormSection, child_path, subform_rows};
use crate::common::{ColumnId, Message};
use crate::config::Permission;
use crate::read::ListParams;
use crate::view::urls::scaffold_path;
use crate::view::{RenderContext, ScaffoldLocation, with_query};
use crate::write::form::{BoundSubform, SubformRow};

/// A row as a template reads it, before its buttons are added.
struct BuiltSubformRow<'a> {
    row: &'a SubformRow,
    /// `None` when the subform has no tabs.
    tab: Option<SubformTab>,
    view: TemplateValue,
}

/// A tab that holds the rows with one value in the `tabbed_by` column.
#[derive(Clone, PartialEq)]
struct SubformTab {
    value: String,
    label: String,
}

impl<'a> FormSection<'a> {
    /// Builds `field.subform` for `form/subform.html`. Returns `None` if the column has no subform.
    ///
    /// A subform with no `tabbed_by` has all its rows in one tab, which has no label.
    pub(super) fn subform(&self, column_id: ColumnId) -> Option<TemplateValue> {
        let subform = self.form.subforms.get(&column_id)?;
        let path = self.field_path(column_id);
        let rows = self.map_rows(column_id, |row, section| BuiltSubformRow {
            row,
            tab: section.tab(subform),
            view: section.row_view(row),
        });
        let mut tabs = Vec::new();
        for built in &rows {
            if !tabs.contains(&built.tab) {
                tabs.push(built.tab.clone());
            }
        }
        let must_be_visible = |built: &&BuiltSubformRow| {
            form_needs_attention(&built.row.form)
                || self.focus_path.starts_with(&child_path(&path, &built.row.name))
        };
        let open_index = rows
            .iter()
            .find(must_be_visible)
            .and_then(|built| tabs.iter().position(|tab| *tab == built.tab));

        let can_add_row = self.form.scaffold.columns[column_id].accepts_changes()
            && self.form.can_add_row(column_id);
        let add_url = (can_add_row
            && self.render.access.may(Permission::Create, &subform.scaffold))
        .then(|| with_query(&self.refresh_url(&path), "do", "add"));
        let tab_views = tabs.iter().map(|tab| {
            let tab_rows = Vec::from_iter(rows.iter().filter(|built| built.tab == *tab));
            let row_views = (0..tab_rows.len())
                .map(|row_index| self.row_with_buttons(column_id, subform, &tab_rows, row_index));
            let tab_add_url =
                tab.as_ref().and_then(|tab| Some(with_query(add_url.as_ref()?, "tab", &tab.value)));
            context! {
                label => tab.as_ref().map(|tab| tab.label.as_str()),
                add_url => tab_add_url,
                rows => TemplateValue::from_iter(row_views),
            }
        });
        let adds_one_record =
            self.form.association(column_id).is_singular() || subform.settings.is_add_new_only;
        let add_label = Message::new(if adds_one_record { "form-new" } else { "subform-add" })
            .with_singular_label(&subform.scaffold.singular_label);
        Some(context! {
            tabs => TemplateValue::from_iter(tab_views),
            open => open_index.unwrap_or(0),
            add_url => add_url.as_deref(),
            add_label => self.render.locale.text(&add_label),
            adds_existing => can_add_row && subform.settings.can_add_existing,
            is_vertical => subform.settings.is_vertical || subform.settings.is_add_new_only,
            is_reordered => subform.is_reordered,
        })
    }

    /// Calls `build` on each row of a column's subform, with a section for that row.
    pub(super) fn map_rows<T>(
        &self,
        column_id: ColumnId,
        build: impl Fn(&'a SubformRow, &FormSection) -> T,
    ) -> Vec<T> {
        let chain = &self.form.scaffold.columns[column_id].field.chain;
        let has_outer_dependents = self.has_outer_dependents || !chain.targets.is_empty();
        let built = subform_rows(self.form, column_id).iter().map(|row| {
            // A row's pickers and uploads use the top-level routes of the row's own scaffold.
            let scaffold = row.form.scaffold.clone();
            let location = ScaffoldLocation {
                path: scaffold_path(self.render.base_path, &scaffold),
                scaffold,
                breadcrumbs: Vec::new(),
                is_top: true,
            };
            let render = RenderContext::new(
                self.render.access,
                self.render.templates,
                &location,
                ListParams::default(),
            );
            let section = FormSection {
                main_render: self.main_render,
                main_key: self.main_key,
                render: &render,
                form: &row.form,
                path: child_path(&self.field_path(column_id), &row.name),
                focus_path: self.focus_path,
                preview_path: self.preview_path,
                has_outer_dependents,
                id_namespace: self.id_namespace,
            };
            build(row, &section)
        });
        built.collect()
    }

    /// Builds the `row` variable of `form/row.html`, apart from its buttons. `self` is the row's
    /// own section.
    fn row_view(&self, row: &SubformRow) -> TemplateValue {
        let render = self.render;
        let form = self.form;
        let fields = self.fields();
        context! {
            name => self.path.join("]["),
            id => self.dom_id(&self.path),
            key => row.key.as_deref().unwrap_or_default(),
            label => row.key.as_ref().map(|_| form.record.label(render.access, &form.scaffold)),
            attaches => row.is_being_attached,
            removes => row.is_marked_for_removal,
            error => form.problems.for_field(None).map(|problem| render.locale.text(&problem.into())),
            parts => self.arrange(&fields),
            fields => TemplateValue::from_iter(fields.into_iter().map(|field| field.view)),
        }
    }

    /// Adds the buttons to one of a tab's rows. A row moves by swapping with its neighbour in the
    /// tab.
    fn row_with_buttons(
        &self,
        column_id: ColumnId,
        subform: &BoundSubform,
        tab_rows: &[&BuiltSubformRow],
        row_index: usize,
    ) -> TemplateValue {
        let row = tab_rows[row_index].row;
        let column = &self.form.scaffold.columns[column_id];
        let row_path = child_path(&self.field_path(column_id), &row.name);
        let command_url = |command| with_query(&self.refresh_url(&row_path), "do", command);
        let swap_url = |other_index: usize| {
            Some(with_query(&command_url("swap"), "with", &tab_rows.get(other_index)?.row.name))
        };
        // A stored belongs-to record is removed by clearing the foreign key in its own field.
        let may_remove = row.may_remove && (row.key.is_none() || column.belongs_to().is_none());
        let remove_command = if row.is_marked_for_removal { "restore" } else { "remove" };
        context! {
            remove_url => may_remove.then(|| command_url(remove_command)),
            moves => subform.can_be_reordered() && column.accepts_changes(),
            up_url => row_index.checked_sub(1).and_then(swap_url),
            down_url => swap_url(row_index + 1),
            deletes => subform.settings.remove_deletes,
            ..tab_rows[row_index].view.clone()
        }
    }

    /// Returns the tab that a row belongs in, or `None` if the subform has no tabs. `self` is the
    /// row's own section.
    fn tab(&self, subform: &BoundSubform) -> Option<SubformTab> {
        let column_id = self.form.scaffold.find_column(subform.settings.tabbed_by.as_ref()?)?;
        let column = &self.form.scaffold.columns[column_id];
        let value = self.form.field_text(column_id);
        let control = FieldControl::for_field(self.render, self.form, column_id, &value);
        let parent_label = || Some(self.form.record.parent(column.belongs_to()?)?.label.as_str());
        let label = if value.is_empty() {
            self.render.locale.word("not-set")
        } else {
            control.chosen_label().or_else(parent_label).unwrap_or(&value).into()
        };
        Some(SubformTab { value, label })
    }
}

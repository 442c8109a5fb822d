//! Finds the columns whose whole values a list's rows need, because a setting reads them.

use super::{ActionLink, Column, ColumnSource, FieldKind, LinkEffect, Scaffold, Script};

impl Scaffold {
    /// `shown` are the columns that have a cell. A cell by itself needs only the start of its value.
    pub fn columns_read_by_list(&self, shown: &[usize]) -> Vec<usize> {
        let shown = || shown.iter().map(|&column| &self.columns[column]);
        let scripts = shown()
            .flat_map(cell_scripts)
            .chain(self.links.iter().flat_map(link_scripts))
            .chain(self.guards.iter().map(|guard| &guard.script))
            .chain(&self.label_template);
        let mut columns = self.key.clone();
        columns.extend(scripts.flat_map(|script| &script.columns));
        columns.extend(
            shown().filter(|column| is_formatted(column)).flat_map(|column| &column.stored),
        );
        for association in &self.associations {
            columns.extend(association.stored());
            let names = association.scope.iter().flat_map(|scope| scope.names_after("record."));
            columns.extend(names.filter_map(|name| self.table.position(name)));
        }
        columns
    }
}

fn is_formatted(column: &Column) -> bool {
    column.display.list_ui.is_some()
        || column.display.format.is_some()
        || column.field.shape == FieldKind::Several
}

fn cell_scripts(column: &Column) -> impl Iterator<Item = &Script> {
    let value = match &column.source {
        ColumnSource::Script(script) => Some(script),
        ColumnSource::Stored
        | ColumnSource::Sql
        | ColumnSource::BelongsTo(_)
        | ColumnSource::Collection(_)
        | ColumnSource::Closure => None,
    };
    // These decide whether the cell can be edited in place.
    let conditions = [&column.field.chain.show_if, &column.field.chain.disabled_if];
    let attributes = column.display.attributes.iter().map(|(_, script)| script);
    attributes
        .chain(value)
        .chain(&column.display.list_value)
        .chain(conditions.into_iter().flatten())
}

fn link_scripts(link: &ActionLink) -> impl Iterator<Item = &Script> {
    let target = match &link.deed {
        LinkEffect::List { query: script, .. } | LinkEffect::Url(script) => Some(script),
        LinkEffect::BuiltIn | LinkEffect::Set(_) | LinkEffect::Sql(_) | LinkEffect::Handler => None,
    };
    let optional = [&link.label, &link.confirm, &link.pressed_if, &link.hide_if];
    let params = link.params.iter().map(|(_, script)| script);
    let disable_if = link.disable_if.iter().map(|(script, _)| script);
    params.chain(optional.into_iter().flatten()).chain(disable_if).chain(target)
}

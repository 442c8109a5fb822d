//! Decides what a click on an association's cell opens beneath its row.

use super::types::CellOpener;
use crate::common::{ColumnId, Message};
use crate::config::{Opens, Permission};
use crate::read::{RecordData, RecordSummary};
use crate::scaffold::{Association, AssociationKind};
use crate::value::{Value, segment};
use crate::view::RenderContext;

impl RenderContext<'_> {
    /// Returns the path that shows the association `columns` of a record as nested lists.
    ///
    /// Returns `None` if the table has no primary key, the nesting would be too deep, or the user
    /// may follow none of the associations.
    pub fn nested_path(
        &self,
        key: &str,
        record: &RecordData,
        columns: &[ColumnId],
    ) -> Option<String> {
        let scaffold = self.scaffold;
        let can_nest = !scaffold.key.is_empty()
            && self.location.depth() < self.access.site.settings().limits.depth;
        let mut names = Vec::new();
        for &column_id in columns {
            if let Some(association_id) = scaffold.association_of(column_id, &record.values)
                && self.access.may_follow(&scaffold.associations[association_id])
            {
                names.push(segment::encode(&scaffold.columns[column_id].name));
            }
        }
        (can_nest && !names.is_empty()).then(|| self.path(&[key, "nested", &names.join(",")]))
    }

    /// Returns the link of an association's cell, or `None` if it opens nothing.
    ///
    /// A collection opens its nested list. A singular association opens the first action in the
    /// column's `opens` setting that is possible and permitted.
    pub(super) fn cell_opener(
        &self,
        column_id: ColumnId,
        key: &str,
        record: &RecordData,
    ) -> Option<CellOpener> {
        let column = &self.scaffold.columns[column_id];
        let actions = &column.association_display.opens;
        if actions.is_empty() {
            return None;
        }
        let association_id = self.scaffold.association_of(column_id, &record.values)?;
        let association = &self.scaffold.associations[association_id];
        let path = self.nested_path(key, record, &[column_id])?;
        let collection = record.collection(association_id);
        if !association.is_singular() {
            let is_empty = collection.is_none_or(|collection| collection.count == 0);
            return Some(CellOpener { url: path, label: is_empty.then(|| column.label.clone()) });
        }
        if let Some(target) = record.parent(association_id).or_else(|| collection?.sample.first()) {
            let suffix = actions
                .iter()
                .find_map(|&action| self.action_suffix(action, association, target))?;
            return Some(CellOpener { url: format!("{path}{suffix}"), label: None });
        }
        if !actions.contains(&Opens::New) || !self.may_create_target(column_id, association, record)
        {
            return None;
        }
        let singular_label = &self.access.catalog[association.target].singular_label;
        Some(CellOpener {
            url: format!("{path}/new"),
            label: Some(
                self.locale.text(&Message::new("form-new").with_singular_label(singular_label)),
            ),
        })
    }

    /// Returns what follows the nested path to run `action` on the associated record, or `None` if
    /// that is not permitted.
    fn action_suffix(
        &self,
        action: Opens,
        association: &Association,
        record: &RecordSummary,
    ) -> Option<String> {
        let access = self.access;
        let target = access.catalog[association.target].nested_or_self();
        let key = target.encode_key(&record.key);
        let depends_on_record = access.has_hooks(target)
            || target
                .record_conditions
                .iter()
                .any(|condition| condition.permission == Permission::Update);
        match action {
            Opens::Edit if !access.may(Permission::Update, target) => None,
            // Whether it may be edited depends on its values, and only its key and label are loaded
            // here. The `/-/open` route loads it after the click, and then chooses the screen.
            Opens::Edit if depends_on_record => Some("/-/open".into()),
            Opens::Edit => Some(format!("/{key}/edit")),
            Opens::Show => access.offers(Permission::Read, target).then(|| format!("/{key}")),
            Opens::List => Some(String::new()),
            Opens::New => None,
        }
    }

    /// Returns whether the user may create the missing record of a singular association.
    ///
    /// For a belongs-to, they must also be allowed to fill in this record's empty foreign key.
    fn may_create_target(
        &self,
        column_id: ColumnId,
        association: &Association,
        record: &RecordData,
    ) -> bool {
        let access = self.access;
        let scaffold = self.scaffold;
        let may_set_foreign_key = || {
            record.values_of(&association.owner_columns).iter().any(Value::is_null)
                && access.may(Permission::Update, scaffold)
                && record.denial(Permission::Update).is_none()
                && scaffold.update_columns.contains(&column_id)
                && scaffold.columns[column_id].editable
        };
        access.may(Permission::Create, access.catalog[association.target].nested_or_self())
            && (association.kind != AssociationKind::BelongsTo || may_set_foreign_key())
    }
}

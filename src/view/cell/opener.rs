//! What a click on an association's cell opens beneath its row.

use serde::Serialize;

use crate::common::Message;
use crate::config::{Opens, Permission};
use crate::read::{RecordData, RecordSummary};
use crate::scaffold::{Association, AssociationKind};
use crate::value::{Value, segment};
use crate::view::RenderContext;
use crate::view::stencil::texts;

#[derive(Hash, Serialize)]
pub struct Opener {
    url: String,
    /// For a cell that has no words of its own to be the link's name.
    label: Option<String>,
}

texts!(Opener: url, label);

impl RenderContext<'_> {
    /// The path of a record's nested lists. None where it has no key, or is nested too deep already.
    pub fn nested_path(&self, key: &str, record: &RecordData, columns: &[usize]) -> Option<String> {
        let scaffold = self.scaffold;
        let can_nest = !scaffold.key.is_empty()
            && self.location.depth() < self.access.site.settings().limits.depth;
        let is_open = |&&at: &&usize| {
            scaffold
                .association_of(at, &record.values)
                .is_some_and(|at| self.access.may_follow(&scaffold.associations[at]))
        };
        let names: Vec<_> = columns
            .iter()
            .filter(is_open)
            .map(|&at| segment::encode(&scaffold.columns[at].name))
            .collect();
        (can_nest && !names.is_empty()).then(|| self.path(&[key, "nested", &names.join(",")]))
    }

    pub(super) fn opener(&self, column: usize, key: &str, record: &RecordData) -> Option<Opener> {
        let (scaffold, look) = (self.scaffold, &self.scaffold.columns[column].association_display);
        let position =
            scaffold.association_of(column, &record.values).filter(|_| !look.opens.is_empty())?;
        let (association, path) =
            (&scaffold.associations[position], self.nested_path(key, record, &[column])?);
        let first = record.parent(position).or_else(|| record.collection(position)?.sample.first());
        if !association.is_singular() {
            let is_empty =
                record.collection(position).is_none_or(|collection| collection.count == 0);
            return Some(Opener {
                url: path,
                label: is_empty.then(|| scaffold.columns[column].label.clone()),
            });
        }
        look.opens.iter().find_map(|&action| match first {
            Some(target) => Some(Opener {
                url: format!("{path}{}", self.to_record(action, association, target)?),
                label: None,
            }),
            None => {
                (action == Opens::New && self.may_add(column, association, record)).then(|| {
                    let kind = &self.access.catalog[association.target].singular_label;
                    Opener {
                        url: format!("{path}/new"),
                        label: Some(self.locale.text(&Message::new("form-new").of_kind(kind))),
                    }
                })
            }
        })
    }

    /// The rest of the path, if the action is permitted.
    fn to_record(
        &self,
        action: Opens,
        association: &Association,
        record: &RecordSummary,
    ) -> Option<String> {
        let (access, target) = (self.access, self.access.catalog[association.target].when_nested());
        let key = target.encode_key(&record.key);
        let depends_on_record = access.has_hooks(target)
            || target.guards.iter().any(|guard| guard.permission == Permission::Update);
        match action {
            Opens::Edit if access.may(Permission::Update, target) && depends_on_record => {
                Some("/-/open".into())
            }
            Opens::Edit if access.may(Permission::Update, target) => Some(format!("/{key}/edit")),
            Opens::Show if access.offers(Permission::Read, target) => Some(format!("/{key}")),
            Opens::List => Some(String::new()),
            _ => None,
        }
    }

    fn may_add(&self, column: usize, association: &Association, record: &RecordData) -> bool {
        let (access, scaffold) = (self.access, self.scaffold);
        let may_point = || {
            record.pick(&association.owner_columns).iter().any(Value::is_null)
                && access.may(Permission::Update, scaffold)
                && record.denial(Permission::Update).is_none()
                && scaffold.update.contains(&column)
                && scaffold.columns[column].editable
        };
        access.may(Permission::Create, access.catalog[association.target].when_nested())
            && (association.kind != AssociationKind::BelongsTo || may_point())
    }
}

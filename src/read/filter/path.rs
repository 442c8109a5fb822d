//! A column that a user names, through any number of associations: `album_id.artist_id.name`.

use crate::access::Access;
use crate::scaffold::{
    Association, AssociationKind, Bind, Column, ColumnSource, FieldKind, Scaffold, SearchPath,
};
use crate::value::{ColumnType, TypeKind};

#[derive(Clone, Debug)]
pub struct ColumnPath {
    pub name: String,
    /// The name and the label of each column on the way, and then of the last.
    pub steps: Vec<(String, String)>,
    pub family: TypeFamily,
    pub ty: ColumnType,
    pub(in crate::read) path: SearchPath,
}

/// What decides which operators a column has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TypeFamily {
    Text,
    /// One value of a known few.
    Choice,
    Boolean,
    Number,
    Date,
    Time,
    /// A foreign key.
    Record,
    /// Any other association.
    Records,
    Bytes,
    Other,
}

impl ColumnPath {
    /// None where it leads through anything that the user may not see, or further than the limit.
    pub fn find(access: &Access, scaffold: &Scaffold, name: &str) -> Option<Self> {
        let (mut owner, mut rest, mut through, mut steps) =
            (scaffold, name, Vec::new(), Vec::new());
        while through.len() <= access.site.settings().limits.depth {
            let columns = || Self::columns(access, owner);
            if let Some((at, column)) = columns().find(|(_, column)| column.name == rest) {
                steps.push((column.name.clone(), column.label.clone()));
                let (family, path) =
                    (family(access, owner, column), SearchPath { through, column: at });
                return Some(Self {
                    name: name.into(),
                    steps,
                    family,
                    ty: column.ty.clone(),
                    path,
                });
            }
            let (column, association, after) = columns().find_map(|(_, column)| {
                let after = rest.strip_prefix(&column.name)?.strip_prefix('.')?;
                Some((column, onward(access, owner, column)?, after))
            })?;
            steps.push((column.name.clone(), column.label.clone()));
            through.push(association);
            (owner, rest) = (&access.catalog[owner.associations[association].target], after);
        }
        None
    }

    /// The columns that the user can filter a scaffold by.
    pub fn columns<'a>(
        access: &'a Access,
        scaffold: &'a Scaffold,
    ) -> impl Iterator<Item = (usize, &'a Column)> {
        scaffold.columns.iter().enumerate().filter(move |(_, column)| {
            column.is_visible()
                && match column.source {
                    ColumnSource::Collection(_) => onward(access, scaffold, column).is_some(),
                    ColumnSource::Script(_) | ColumnSource::Closure => false,
                    _ => true,
                }
        })
    }

    pub fn label(&self) -> String {
        Vec::from_iter(self.steps.iter().map(|(_, label)| label.as_str())).join(" › ")
    }

    /// The last column, with the scaffold that has it. `start` is the one that the path was found in.
    pub fn end<'a>(&self, access: &'a Access, start: &'a Scaffold) -> (&'a Scaffold, &'a Column) {
        let owner = self
            .associations(access, start)
            .last()
            .map_or(start, |last| &access.catalog[last.target]);
        (owner, &owner.columns[self.path.column])
    }

    /// Where the last column leads, if a path can go on from it.
    pub fn target<'a>(&self, access: &'a Access, start: &'a Scaffold) -> Option<&'a Scaffold> {
        let (owner, column) = self.end(access, start);
        Some(&access.catalog[owner.associations[onward(access, owner, column)?].target])
    }

    /// Whether each record has one value at the end of it, which can be sorted.
    pub fn can_group(&self, access: &Access, start: &Scaffold) -> bool {
        let (owner, column) = self.end(access, start);
        let is_parent = |association: &Association| association.kind == AssociationKind::BelongsTo;
        self.associations(access, start).all(is_parent)
            && owner.is_sortable(column)
            && self.family != TypeFamily::Bytes
    }

    pub(super) fn steps_to_last_collection(&self, access: &Access, start: &Scaffold) -> usize {
        let steps = self.associations(access, start).enumerate();
        steps
            .filter(|(_, association)| !association.is_singular())
            .last()
            .map_or(0, |(at, _)| at + 1)
    }

    fn associations<'a>(
        &self,
        access: &'a Access,
        start: &'a Scaffold,
    ) -> impl Iterator<Item = &'a Association> {
        self.path.through.iter().scan(start, |owner, &at| {
            let association = &owner.associations[at];
            *owner = &access.catalog[association.target];
            Some(association)
        })
    }
}

/// The association that a path can follow from a column. One that has several targets, or whose
/// scope reads its owner, cannot be asked about all records at once.
fn onward(access: &Access, owner: &Scaffold, column: &Column) -> Option<usize> {
    let at = column.association().filter(|_| column.parents().len() < 2)?;
    let association = &owner.associations[at];
    let scopes = association.scope.iter().chain(association.via.iter().flat_map(|hop| &hop.scope));
    let reads_owner = scopes
        .flat_map(|scope| scope.binds())
        .any(|bind| matches!(bind, Bind::Param(name, _) if name.starts_with("record.")));
    (access.may_follow(association) && !association.owner_columns.is_empty() && !reads_owner)
        .then_some(at)
}

fn family(access: &Access, owner: &Scaffold, column: &Column) -> TypeFamily {
    let is_followed = owner.associations[column.parents()].iter().any(|own| access.may_follow(own));
    match &column.ty.kind {
        _ if is_followed || (column.parent().is_some() && column.stored.len() > 1) => {
            TypeFamily::Record
        }
        _ if matches!(column.source, ColumnSource::Collection(_)) => TypeFamily::Records,
        TypeKind::Boolean => TypeFamily::Boolean,
        TypeKind::Binary { .. } => TypeFamily::Bytes,
        TypeKind::Set(_) | TypeKind::Array(_) | TypeKind::Json => TypeFamily::Other,
        _ if column.field.shape == FieldKind::One && column.options().is_some() => {
            TypeFamily::Choice
        }
        TypeKind::Date | TypeKind::DateTime { .. } => TypeFamily::Date,
        TypeKind::Time { .. } => TypeFamily::Time,
        TypeKind::Text { .. } => TypeFamily::Text,
        kind if kind.is_number() => TypeFamily::Number,
        _ => TypeFamily::Other,
    }
}

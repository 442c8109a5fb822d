//! Resolves a dotted path to a column through any number of associations, such as
//! `album_id.artist_id.name`.

use crate::access::Access;
use crate::common::{AssociationId, ColumnId, Indexed};
use crate::scaffold::{
    Association, AssociationKind, Bind, Column, ColumnSource, FieldKind, Scaffold, SearchPath,
};
use crate::value::{ColumnType, TypeKind};

/// A column that the user may filter or group by, and the associations that lead to it.
#[derive(Clone, Debug)]
pub struct ColumnPath {
    /// The dotted path, as it appears in a URL.
    pub name: String,
    /// Each column in the path, including the last.
    pub steps: Vec<PathStep>,
    pub family: TypeFamily,
    /// The type of the last column.
    pub ty: ColumnType,
    /// The same path, as ids.
    pub(in crate::read) route: SearchPath,
}

/// One column of a [`ColumnPath`].
#[derive(Clone, Debug)]
pub struct PathStep {
    pub name: String,
    pub label: String,
}

impl From<&Column> for PathStep {
    fn from(column: &Column) -> Self {
        Self { name: column.name.clone(), label: column.label.clone() }
    }
}

/// The broad kind of a column, which decides which operators it has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TypeFamily {
    Text,
    /// One of a fixed list of values.
    Choice,
    Boolean,
    Number,
    Date,
    Time,
    /// A foreign key.
    ForeignKey,
    /// A collection: any association other than a foreign key.
    Collection,
    Bytes,
    Other,
}

impl TypeFamily {
    pub(super) fn is_association(self) -> bool {
        matches!(self, Self::ForeignKey | Self::Collection)
    }
}

impl ColumnPath {
    /// Resolves a dotted path, starting from `scaffold`. Returns `None` if it is unknown, too deep,
    /// or includes anything that the user may not see.
    pub fn find(access: &Access, scaffold: &Scaffold, name: &str) -> Option<Self> {
        let mut owner = scaffold;
        let mut rest = name;
        let mut through = Vec::new();
        let mut steps = Vec::new();
        while through.len() <= access.site.settings().limits.depth {
            let columns = || Self::filterable_columns(access, owner);
            // A column's name may contain dots, so the path is matched by name and not split.
            if let Some((column_id, column)) = columns().find(|(_, column)| column.name == rest) {
                steps.push(PathStep::from(column));
                return Some(Self {
                    name: name.into(),
                    steps,
                    family: type_family(access, owner, column),
                    ty: column.ty.clone(),
                    route: SearchPath { through, column: column_id },
                });
            }
            let (column, association_id, after_dot) = columns().find_map(|(_, column)| {
                let after_dot = rest.strip_prefix(&column.name)?.strip_prefix('.')?;
                Some((column, followable_association(access, owner, column)?, after_dot))
            })?;
            steps.push(PathStep::from(column));
            through.push(association_id);
            owner = &access.catalog[owner.associations[association_id].target];
            rest = after_dot;
        }
        None
    }

    /// Iterates over the columns of a scaffold that the user can filter by.
    pub fn filterable_columns<'a>(
        access: &'a Access,
        scaffold: &'a Scaffold,
    ) -> impl Iterator<Item = (ColumnId, &'a Column)> {
        scaffold.columns.with_ids().filter(move |(_, column)| {
            column.is_visible()
                && match column.source {
                    ColumnSource::Collection(_) => {
                        followable_association(access, scaffold, column).is_some()
                    }
                    ColumnSource::Script(_) | ColumnSource::Closure => false,
                    ColumnSource::Stored | ColumnSource::Sql | ColumnSource::BelongsTo(_) => true,
                }
        })
    }

    /// Joins the labels of the path's columns, as in "Album › Artist › Name".
    pub fn label(&self) -> String {
        Vec::from_iter(self.steps.iter().map(|step| step.label.as_str())).join(" › ")
    }

    /// Returns whether the last column is a date, with or without a time, and not an association.
    pub(super) fn is_date(&self) -> bool {
        self.ty.kind.has_date() && !self.family.is_association()
    }

    /// Returns the last column and the scaffold that it belongs to. `start` is the scaffold that
    /// the path was resolved from.
    pub fn last_column<'a>(
        &self,
        access: &'a Access,
        start: &'a Scaffold,
    ) -> (&'a Scaffold, &'a Column) {
        let owner = self
            .associations(access, start)
            .last()
            .map_or(start, |last| &access.catalog[last.target]);
        (owner, &owner.columns[self.route.column])
    }

    /// Returns the scaffold that the last column links to, or `None` if a path cannot continue from
    /// it.
    pub fn target<'a>(&self, access: &'a Access, start: &'a Scaffold) -> Option<&'a Scaffold> {
        let (owner, column) = self.last_column(access, start);
        Some(
            &access.catalog
                [owner.associations[followable_association(access, owner, column)?].target],
        )
    }

    /// Returns whether a list can be grouped by this path. Each record must have one sortable value
    /// at its end.
    pub fn can_group(&self, access: &Access, start: &Scaffold) -> bool {
        let (owner, column) = self.last_column(access, start);
        let is_belongs_to =
            |association: &Association| association.kind == AssociationKind::BelongsTo;
        self.associations(access, start).all(is_belongs_to)
            && owner.is_sortable(column)
            && self.family != TypeFamily::Bytes
    }

    /// Counts the associations up to and including the last collection. Returns 0 if there is none.
    pub(super) fn steps_to_last_collection(&self, access: &Access, start: &Scaffold) -> usize {
        let steps = self.associations(access, start).enumerate();
        steps
            .filter(|(_, association)| !association.is_singular())
            .last()
            .map_or(0, |(index, _)| index + 1)
    }

    /// Iterates over the associations that lead from `start` to the last column.
    fn associations<'a>(
        &self,
        access: &'a Access,
        start: &'a Scaffold,
    ) -> impl Iterator<Item = &'a Association> {
        self.route.through.iter().scan(start, |owner, &association_id| {
            let association = &owner.associations[association_id];
            *owner = &access.catalog[association.target];
            Some(association)
        })
    }
}

/// Returns the association that a path can follow from a column, if any.
///
/// A polymorphic association with several targets cannot be followed, and neither can one whose
/// scope reads its owner record, since neither can be queried for all records at once.
fn followable_association(
    access: &Access,
    owner: &Scaffold,
    column: &Column,
) -> Option<AssociationId> {
    let association_id = column.association().filter(|_| column.belongs_to_ids().len() < 2)?;
    let association = &owner.associations[association_id];
    let scopes =
        association.scope.iter().chain(association.join_steps.iter().flat_map(|step| &step.scope));
    let reads_owner_record = scopes
        .flat_map(|scope| scope.binds())
        .any(|bind| matches!(bind, Bind::Param { name, .. } if name.starts_with("record.")));
    (access.may_follow(association) && !association.owner_columns.is_empty() && !reads_owner_record)
        .then_some(association_id)
}

fn type_family(access: &Access, owner: &Scaffold, column: &Column) -> TypeFamily {
    let may_follow = column.belongs_to_ids().any(|id| access.may_follow(&owner.associations[id]));
    // A foreign key that the user may not follow is filtered as a plain value, unless it has
    // several columns and so no single value.
    if may_follow || (column.belongs_to().is_some() && column.source_columns.len() > 1) {
        return TypeFamily::ForeignKey;
    }
    if matches!(column.source, ColumnSource::Collection(_)) {
        return TypeFamily::Collection;
    }
    match &column.ty.kind {
        TypeKind::Boolean => TypeFamily::Boolean,
        TypeKind::Binary { .. } => TypeFamily::Bytes,
        TypeKind::Set(_) | TypeKind::Array(_) | TypeKind::Json => TypeFamily::Other,
        _ if column.field.kind == FieldKind::Single && column.fixed_choices().is_some() => {
            TypeFamily::Choice
        }
        TypeKind::Date | TypeKind::DateTime { .. } => TypeFamily::Date,
        TypeKind::Time { .. } => TypeFamily::Time,
        TypeKind::Text { .. } => TypeFamily::Text,
        kind if kind.is_number() => TypeFamily::Number,
        _ => TypeFamily::Other,
    }
}

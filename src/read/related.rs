//! The records that point at a record, or are joined to it.

use super::{Query, Record, Summary};
use crate::db::{Connection, DbError};
use crate::scaffold::{Access, Association, AssociationKind, Permission, Scaffold};

const SAMPLE_SIZE: u64 = 3;

pub struct Related<'a> {
    pub association: &'a Association,
    pub count: u64,
    pub sample: Vec<Summary>,
}

/// One entry for each association that is not a column.
pub async fn related<'a>(
    connection: &mut Connection,
    access: &Access,
    scaffold: &'a Scaffold,
    record: &Record,
) -> Result<Vec<Related<'a>>, DbError> {
    let mut related = Vec::new();
    for association in scaffold.associations.iter().filter(|a| is_listed(access, scaffold, a)) {
        let query =
            Query::associated(access, scaffold, association, &[record.pick(&association.own)]);
        let count = query.count(connection).await?;
        let order = &access.catalog[association.target].key;
        let sample = query.window(SAMPLE_SIZE, 0).summaries(connection, &[], order).await?;
        let sample = sample.into_iter().map(|(summary, _)| summary).collect();
        related.push(Related { association, count, sample });
    }
    Ok(related)
}

/// A join table's own rows are left out, as the records that they lead to say it better.
fn is_listed(access: &Access, scaffold: &Scaffold, association: &Association) -> bool {
    let is_join = scaffold.associations.iter().any(|other| {
        matches!(other.kind, AssociationKind::ManyToMany { join, .. } if join == association.target)
    });
    association.kind != AssociationKind::BelongsTo
        && !is_join
        && access.may(Permission::Read, &access.catalog[association.target])
}

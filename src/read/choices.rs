//! The records that a foreign key can be pointed at.

use super::Query;
use crate::access::Access;
use crate::db::{Connection, DbError, Rule};
use crate::scaffold::{Association, Path, Scaffold};
use crate::value::Value;

/// Past this many, a select gives way to a picker. It is also the most that a search returns.
const MAX_CHOICES: u64 = 50;

pub struct Choice {
    pub label: String,
    /// What the foreign key's columns take.
    pub values: Vec<Value>,
}

/// The choices that a form offers for one foreign key.
pub struct Choices {
    pub listed: Vec<Choice>,
    /// There are too many to list, so the user has to search.
    pub needs_search: bool,
    /// The label of the record that the field now names, if there is such a record.
    pub current_label: Option<String>,
}

impl Choices {
    /// All the choices if they are few, and otherwise those that match `terms`.
    pub async fn load(
        connection: &mut Connection,
        access: &Access,
        (owner, association): (&Scaffold, &Association),
        current: Option<Vec<Value>>,
        terms: &[&str],
    ) -> Result<Self, DbError> {
        let all = Query::new(access, &access.catalog[association.target]);
        let needs_search = all.window(MAX_CHOICES + 1, 0).count(connection).await? > MAX_CHOICES;
        let listed = match (needs_search, terms) {
            (false, _) => search_choices(connection, access, association, &[]).await?.0,
            (true, []) => Vec::new(),
            (true, _) => search_choices(connection, access, association, terms).await?.0,
        };
        let current = Query::associated(access, owner, association, current.as_slice());
        let current_label = match current.summaries(connection, Vec::new(), &[]).await {
            Ok(mut found) => {
                found.pop().filter(|_| access.may_follow(association)).map(|(row, _)| row.label)
            }
            Err(error) if error.broke(&Rule::Type) => None,
            Err(error) => return Err(error),
        };
        Ok(Self { listed, needs_search, current_label })
    }
}

/// The first matches by label, and whether there are more.
pub async fn search_choices(
    connection: &mut Connection,
    access: &Access,
    association: &Association,
    terms: &[&str],
) -> Result<(Vec<Choice>, bool), DbError> {
    let target = &access.catalog[association.target];
    let mut order = [target.label_columns.as_slice(), &target.key].concat();
    order.retain(|&at| target.columns[at].ty.ordered);
    // A record with no label goes by its key, so then the key's text is what people can search.
    let searched =
        if target.label_columns.is_empty() { &target.key } else { &target.label_columns };
    let searched: Vec<_> =
        searched.iter().map(|&column| Path { through: Vec::new(), column }).collect();
    let query = Query::new(access, target).search(&searched, terms).window(MAX_CHOICES + 1, 0);
    let mut found = query.summaries(connection, query.read(&association.far), &order).await?;

    let has_more = found.len() as u64 > MAX_CHOICES;
    found.truncate(MAX_CHOICES as usize);
    found
        .retain(|(_, values)| access.may_follow(association) && !values.iter().any(Value::is_null));
    let choices = found.iter().map(|(summary, values)| {
        let has_namesake =
            found.iter().filter(|(other, _)| other.label == summary.label).count() > 1;
        let label = match has_namesake {
            true => format!("{} ({})", summary.label, summary.key.text()),
            false => summary.label.clone(),
        };
        Choice { label, values: values.clone() }
    });
    Ok((choices.collect(), has_more))
}

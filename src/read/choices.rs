//! The records that a foreign key can be pointed at, or that can be added to a many-to-many list.

use super::{Query, Summary};
use crate::access::Access;
use crate::db::{Connection, DbError, Rule};
use crate::scaffold::{Association, Column, Path, Scaffold};
use crate::value::Value;

/// Past this many, a select gives way to a picker. It is also the most that a search returns.
const MAX_CHOICES: usize = 50;

pub struct Choice {
    pub label: String,
    /// What the foreign key's columns take, or the record's key.
    pub values: Vec<Value>,
}

/// The first matches by label.
#[derive(Default)]
pub struct Matches {
    pub choices: Vec<Choice>,
    pub has_more: bool,
}

/// The choices that a form offers for one foreign key.
pub struct Choices {
    pub listed: Vec<Choice>,
    /// There are too many to list, so the user has to search.
    pub needs_search: bool,
    /// The label of the record that the field now names, if there is such a record.
    pub current_label: Option<String>,
}

/// One foreign key of one scaffold.
#[derive(Clone, Copy)]
pub struct Chooser<'a> {
    pub access: &'a Access,
    pub owner: &'a Scaffold,
    pub column: &'a Column,
}

impl<'a> Chooser<'a> {
    /// All the choices if they are few, and otherwise those that match `terms`.
    pub async fn load(
        self,
        connection: &mut Connection,
        current: Option<Vec<Value>>,
        terms: &[&str],
    ) -> Result<Choices, DbError> {
        let mut count = 0;
        for association in self.associations() {
            count += self
                .offered(association)
                .window(MAX_CHOICES as u64 + 1, 0)
                .count(connection)
                .await?;
        }
        let needs_search = count > MAX_CHOICES as u64;
        let listed = match (needs_search, terms) {
            (false, _) => self.search(connection, &[]).await?.choices,
            (true, []) => Vec::new(),
            (true, _) => self.search(connection, terms).await?.choices,
        };
        let current_label = match current {
            Some(current) => self.label_of(connection, current).await?,
            None => None,
        };
        Ok(Choices { listed, needs_search, current_label })
    }

    pub async fn search(
        self,
        connection: &mut Connection,
        terms: &[&str],
    ) -> Result<Matches, DbError> {
        let mut all = Matches::default();
        for association in self.associations() {
            let found =
                self.offered(association).matches(connection, &association.far, terms).await?;
            let type_value = association.own_type.iter().map(|(_, value)| value.clone());
            all.has_more |= found.has_more;
            all.choices.extend(found.choices.into_iter().map(|choice| Choice {
                label: self.access.typed_label(association, choice.label),
                values:
                    type_value.clone().chain(self.as_stored(association, choice.values)).collect(),
            }));
        }
        Ok(all)
    }

    /// A polymorphic id is often text, whatever the keys that it points at.
    fn as_stored(self, association: &Association, values: Vec<Value>) -> Vec<Value> {
        let stored = |(value, &at): (Value, &usize)| match value {
            Value::Integer(_) if self.owner.columns[at].ty.kind.is_text() => {
                value.text().as_ref().into()
            }
            _ => value,
        };
        values.into_iter().zip(&association.own).map(stored).collect()
    }

    fn associations(self) -> impl Iterator<Item = &'a Association> {
        self.owner.associations[self.column.parents()]
            .iter()
            .filter(move |association| self.access.may_follow(association))
    }

    /// Only those that `one_of`, or an embed's constraint of several values, leaves.
    fn offered(self, association: &Association) -> Query<'a> {
        let all = Query::new(self.access, &self.access.catalog[association.target]);
        match Vec::from_iter(self.column.rules.one_of.iter().map(|value| vec![value.clone()]))
            .as_slice()
        {
            [] => all,
            rows => all.among(&association.far, self.owner, &association.own, rows),
        }
    }

    async fn label_of(
        self,
        connection: &mut Connection,
        current: Vec<Value>,
    ) -> Result<Option<String>, DbError> {
        let mut values = vec![Value::Null; self.owner.valued().len()];
        self.column.stored.iter().zip(current).for_each(|(&at, value)| values[at] = value);
        let Some(association) =
            self.associations().find(|association| association.applies_to(&values))
        else {
            return Ok(None);
        };
        match Query::associated(self.access, self.owner, association, &values)
            .summaries(connection, Vec::new(), &[])
            .await
        {
            Ok(mut found) => {
                Ok(found.pop().map(|(row, _)| self.access.typed_label(association, row.label)))
            }
            Err(error) if error.broke(&Rule::Type) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

impl Query<'_> {
    /// Searches the records' labels. Each match has the values of `columns`.
    pub async fn matches(
        self,
        connection: &mut Connection,
        columns: &[usize],
        terms: &[&str],
    ) -> Result<Matches, DbError> {
        let target = self.scaffold;
        let mut order = [target.label_columns.as_slice(), &target.key].concat();
        order.retain(|&at| target.columns[at].ty.ordered);
        // A record with no label goes by its key, so then the key's text is what people can search.
        let searched =
            if target.label_columns.is_empty() { &target.key } else { &target.label_columns };
        let searched: Vec<_> =
            searched.iter().map(|&column| Path { through: Vec::new(), column }).collect();
        let query = self.search(&searched, terms).window(MAX_CHOICES as u64 + 1, 0);
        let mut found = query.summaries(connection, query.read(columns), &order).await?;

        let has_more = found.len() > MAX_CHOICES;
        found.truncate(MAX_CHOICES);
        found.retain(|(_, values)| !values.iter().any(Value::is_null));
        let choices = found.iter().map(|(summary, values)| Choice {
            label: distinct_label(summary, &found),
            values: values.clone(),
        });
        Ok(Matches { choices: choices.collect(), has_more })
    }
}

fn distinct_label(summary: &Summary, all: &[(Summary, Vec<Value>)]) -> String {
    match all.iter().filter(|(other, _)| other.label == summary.label).count() {
        1 => summary.label.clone(),
        _ => format!("{} ({})", summary.label, summary.key.text()),
    }
}

//! One page of a list.

use super::{ListParams, Query, Record, add_details, terms};
use crate::access::{Access, Asking, HookError};
use crate::config::Calculation;
use crate::db::{Connection, DbError};
use crate::scaffold::Scaffold;
use crate::value::Value;

/// The records that a list's parameters select, counted.
pub struct List<'a> {
    query: Query<'a>,
    params: &'a ListParams,
    pub page: Page,
}

/// Where a page stands in its list.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub number: u64,
    pub size: u64,
    pub total: u64,
}

pub struct Calculated {
    pub column: usize,
    pub calculation: Calculation,
    pub value: Value,
}

impl<'a> List<'a> {
    /// A page past the end is the last page.
    pub async fn count(
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        params: &'a ListParams,
    ) -> Result<Self, HookError> {
        let hooked =
            access.hooked_condition(Some(connection), scaffold, scaffold, Asking::List).await?;
        let query = Query::new(access, scaffold)
            .meeting(params.scope_fragments(scaffold).chain(&hooked), &params.values)
            .search(&scaffold.search, &terms(&params.search), scaffold.list.matching)
            .filter(&params.filters);
        let size = params.per_page.unwrap_or(scaffold.list.per_page);
        let page = Page { number: 1, size, total: query.count(connection).await? };
        Ok(Self {
            query,
            params,
            page: Page { number: params.page.unwrap_or(1).min(page.last()), ..page },
        })
    }

    /// Over the whole list, and not just its page.
    pub async fn calculations(
        &self,
        connection: &mut Connection,
    ) -> Result<Vec<Calculated>, DbError> {
        let (scaffold, mut all) = (self.query.scaffold, Vec::new());
        for &column in &scaffold.list.columns {
            for &calculation in &scaffold.columns[column].display.calculations {
                all.push(Calculated {
                    column,
                    calculation,
                    value: self.query.calculate(connection, column, calculation).await?,
                });
            }
        }
        Ok(all)
    }

    pub async fn records(&self, connection: &mut Connection) -> Result<Vec<Record>, HookError> {
        let Query { access, scaffold, .. } = self.query;
        let query =
            self.query.clone().window(self.page.size, (self.page.number - 1) * self.page.size);
        let mut records = query.records(connection, self.params.order(scaffold)).await?;
        add_details(connection, access, scaffold, &scaffold.list.columns, &mut records).await?;
        Ok(records)
    }
}

impl Page {
    pub fn last(self) -> u64 {
        self.total.div_ceil(self.size).max(1)
    }
}

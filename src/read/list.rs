//! One page of a list.

use super::{ListParams, Query, Record, add_details};
use crate::access::{Access, Asking, HookError};
use crate::db::Connection;
use crate::scaffold::Scaffold;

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
            .search(&scaffold.search, &params.terms())
            .filter(&params.filters);
        let size = params.per_page.unwrap_or(scaffold.list.per_page);
        let page = Page { number: 1, size, total: query.count(connection).await? };
        Ok(Self {
            query,
            params,
            page: Page { number: params.page.unwrap_or(1).min(page.last()), ..page },
        })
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

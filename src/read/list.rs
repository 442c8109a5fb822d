//! One page of a list.

use super::{Calculated, Group, Grouping, ListParams, Query, Record, add_details};
use crate::access::{Access, Asking, HookError, Params};
use crate::db::{Connection, DbError};
use crate::scaffold::Scaffold;

/// A chart of months needs more on a page than a list of records does.
const GROUPS_PER_PAGE: u64 = 100;

/// The records that a list's parameters select, counted.
pub struct List<'a> {
    query: Query<'a>,
    params: &'a ListParams,
    /// The number of records.
    pub total: u64,
    /// Of the records, or of their groups.
    pub page: Page,
}

/// Where a page stands in its list.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub number: u64,
    pub size: u64,
    pub total: u64,
}

impl<'a> Query<'a> {
    /// The records of a list, on all its pages. Any view in `params` must have been flattened.
    pub async fn listed(
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        params: &ListParams,
    ) -> Result<Self, HookError> {
        let hooked =
            access.hooked_condition(Some(connection), scaffold, scaffold, Asking::List).await?;
        Ok(Self::new(access, scaffold)
            .meeting(&hooked, &Params::new())
            .matching(&params.tree(scaffold)))
    }
}

impl<'a> List<'a> {
    /// A page past the end is the last page.
    pub async fn count(
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        params: &'a ListParams,
    ) -> Result<Self, HookError> {
        let query = Query::listed(connection, access, scaffold, params).await?;
        let total = query.count(connection).await?;
        let (size, rows) = match &params.group {
            Some(grouping) => (
                GROUPS_PER_PAGE.min(access.site.settings().limits.per_page),
                query.count_groups(connection, grouping).await?,
            ),
            None => (scaffold.list.per_page, total),
        };
        let page = Page { number: 1, size: params.per_page.unwrap_or(size), total: rows };
        Ok(Self {
            query,
            params,
            total,
            page: Page { number: params.page.unwrap_or(1).min(page.last()), ..page },
        })
    }

    /// Over the whole list, and not just its page.
    pub async fn calculations(
        &self,
        connection: &mut Connection,
    ) -> Result<Vec<Calculated>, DbError> {
        self.query.calculate(connection, &self.params.all_measures(self.query.scaffold)).await
    }

    pub async fn groups(
        &self,
        connection: &mut Connection,
        grouping: &Grouping,
    ) -> Result<Vec<Group>, DbError> {
        self.query
            .groups(connection, grouping, &self.params.all_measures(self.query.scaffold), self.page)
            .await
    }

    pub async fn records(&self, connection: &mut Connection) -> Result<Vec<Record>, HookError> {
        let Query { access, scaffold, .. } = self.query;
        let query = self.query.clone().window(self.page.size, self.page.offset());
        let mut records = query.records(connection, self.params.order(scaffold)).await?;
        add_details(
            connection,
            access,
            scaffold,
            self.params.shown_columns(scaffold),
            &mut records,
        )
        .await?;
        Ok(records)
    }
}

impl Page {
    pub fn last(self) -> u64 {
        self.total.div_ceil(self.size).max(1)
    }

    pub(super) fn offset(self) -> u64 {
        (self.number - 1) * self.size
    }
}

//! One page of a list.

use super::{Filter, Query, Record};
use crate::db::{Connection, DbError};
use crate::scaffold::{Access, Scaffold};

const DEFAULT_PER_PAGE: u64 = 25;

/// What a list's URL asks for.
#[derive(Clone, Debug, Default)]
pub struct ListParams {
    pub search: String,
    pub filters: Vec<Filter>,
    pub sort: Vec<Sort>,
    /// From 1.
    pub page: Option<u64>,
    pub per_page: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sort {
    /// A position in the scaffold's columns.
    pub column: usize,
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Ascending,
    Descending,
}

/// Where a page stands in its list.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub number: u64,
    pub size: u64,
    pub total: u64,
}

impl ListParams {
    pub fn terms(&self) -> Vec<&str> {
        self.search.split_whitespace().collect()
    }

    /// Counts the matches. A page past the end is the last page.
    pub async fn locate(
        &self,
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
    ) -> Result<Page, DbError> {
        let total = self.query(access, scaffold).count(connection).await?;
        let page = Page { number: 1, size: self.per_page.unwrap_or(DEFAULT_PER_PAGE), total };
        Ok(Page { number: self.page.unwrap_or(1).min(page.last()), ..page })
    }

    pub async fn records(
        &self,
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
        page: Page,
    ) -> Result<Vec<Record>, DbError> {
        let query = self.query(access, scaffold).window(page.size, page.offset());
        query.records(connection, &self.sort).await
    }

    fn query<'a>(&self, access: &'a Access, scaffold: &'a Scaffold) -> Query<'a> {
        Query::new(access, scaffold).search(&scaffold.searched, &self.terms()).filter(&self.filters)
    }
}

impl Page {
    pub fn last(self) -> u64 {
        self.total.div_ceil(self.size).max(1)
    }

    pub fn offset(self) -> u64 {
        (self.number - 1) * self.size
    }
}

//! Loads one page of a list, with its count and calculations.
//!
//! The cost does not grow with the size of the table, unless the list's conditions or order need a
//! scan.

use std::time::{Duration, Instant};

use tokio::time::timeout;

use super::cursor::{MAX_OFFSET, PageAnchor, keyset_order, sort_values};
use super::keyset::PageKeys;
use super::{
    AggregateResult, Grouping, ListParams, PageInfo, Query, RecordData, RecordGroup,
    load_collections_and_denials,
};
use crate::access::{Access, ConditionHook, HookError, ScopeParams};
use crate::common::ColumnId;
use crate::db::{Connection, ConstraintKind, DbError, TableKind, Workload};
use crate::scaffold::Scaffold;
use crate::value::Value;

/// The default page size for groups. It is larger than for records, so that a chart by month covers
/// several years.
const GROUPS_PER_PAGE: u64 = 100;
/// How many records [`CountMode::Quick`] counts before it gives up.
const QUICK_COUNT_LIMIT: u64 = 10_000;
/// From this offset on, it is faster to find a page's keys first and join only those rows.
const LARGE_OFFSET: u64 = 1_000;
/// The longest sort values that go in a page anchor. A proxy might refuse a longer URL.
const MAX_ANCHOR_BYTES: usize = 500;
const KEYS_PER_STATEMENT: usize = 500;

/// One page of a list of records, or of a grouped list.
pub struct ListPage<'a> {
    query: Query<'a>,
    params: &'a ListParams,
    /// The number of records in the whole list, or `None` if they have not all been counted.
    pub total: Option<u64>,
    /// A lower bound on the number of records, to show while `total` is `None`.
    pub min_total: u64,
    /// The calculations over the whole list. It is empty while `total` is `None`.
    pub aggregate_results: Vec<AggregateResult>,
    /// In a grouped list this counts groups, not records.
    pub page: PageInfo,
    records: Vec<RecordData>,
    /// The columns of which only the start is fetched.
    shortened_columns: Vec<ColumnId>,
    /// The time left for the count and the calculations together. When it runs out, the page is
    /// shown without them.
    time_budget: Duration,
}

/// How much effort goes into counting a list.
#[derive(Clone, Copy, PartialEq)]
pub enum CountMode {
    /// Gives up on the count and calculations if the list is long or they are slow.
    Quick,
    /// Counts every record, however long it takes.
    Exact,
}

/// What fetching a page found out about its position in the list.
struct FetchedPage {
    /// Whether the page was found by its anchor, rather than by its number.
    used_anchor: bool,
    /// Whether more records follow the page.
    has_more: bool,
}

impl<'a> Query<'a> {
    /// Selects the records on all pages of a list, applying the host's list hook and the search and
    /// filters in `params`. Any named view must already be merged into `params`.
    pub async fn for_list(
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        params: &ListParams,
    ) -> Result<Self, HookError> {
        let hook_condition = access
            .condition_from_hooks(Some(connection), scaffold, scaffold, ConditionHook::List)
            .await?;
        Ok(Self::new(access, scaffold)
            .where_sql(&hook_condition, &ScopeParams::new())
            .where_tree(&params.condition_tree(scaffold)))
    }
}

impl<'a> ListPage<'a> {
    /// Acquires a connection for a list. Requests wait for a connection in one of two queues for
    /// each scaffold: one for its plain list, and one for lists that are filtered, sorted, grouped
    /// or counted exactly. That is so that slow searches hold up neither its plain list nor other
    /// scaffolds.
    pub async fn acquire_connection(
        access: &Access,
        scaffold: &Scaffold,
        params: &ListParams,
        count_mode: CountMode,
    ) -> Result<Connection, DbError> {
        let is_plain = count_mode == CountMode::Quick
            && !params.is_filtered()
            && params.sort.is_empty()
            && params.group.is_none();
        let name = scaffold.name.clone();
        let workload = if is_plain { Workload::PlainLists(name) } else { Workload::Scans(name) };
        access.site.services.read_database().await?.acquire_for(workload).await
    }

    /// Loads the page that `params` asks for, or the last page if that is past the end.
    ///
    /// `needs_full_value` says whether a custom template reads the named column. Other long values
    /// may be shortened.
    pub async fn load(
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        params: &'a ListParams,
        count_mode: CountMode,
        needs_full_value: impl Fn(&str) -> bool,
    ) -> Result<Self, HookError> {
        let mut shortened_columns =
            access.truncatable_columns(scaffold, params.shown_columns(scaffold));
        shortened_columns.retain(|&id| !needs_full_value(&scaffold.columns[id].name));
        let query = Query::for_list(connection, access, scaffold, params).await?;
        let default_size = match params.group {
            Some(_) => GROUPS_PER_PAGE.min(access.site.settings().limits.per_page),
            None => scaffold.list.per_page,
        };
        let size = params.per_page.unwrap_or(default_size);
        let number = params.page.unwrap_or(1).min(MAX_OFFSET / size);
        let mut list = Self {
            query,
            params,
            total: None,
            min_total: 0,
            aggregate_results: Vec::new(),
            page: PageInfo { number, size, total: 0 },
            records: Vec::new(),
            shortened_columns,
            time_budget: match count_mode {
                CountMode::Quick if params.group.is_none() => {
                    Duration::from_millis(access.site.settings().limits.count_milliseconds.into())
                }
                CountMode::Quick | CountMode::Exact => Duration::MAX,
            },
        };
        match &params.group {
            Some(grouping) => {
                list.total = Some(list.query.count(connection).await?);
                list.page.set_total(list.query.count_groups(connection, grouping).await?);
            }
            None => list.load_records(connection, count_mode).await?,
        }
        list.calculate(connection).await?;
        Ok(list)
    }

    /// Loads this page's groups.
    pub async fn load_groups(
        &self,
        connection: &mut Connection,
        grouping: &Grouping,
    ) -> Result<Vec<RecordGroup>, DbError> {
        self.query
            .load_groups(
                connection,
                grouping,
                &self.params.all_aggregates(self.query.scaffold),
                self.page,
            )
            .await
    }

    /// Returns this page's records, after loading their collections and denials.
    pub async fn into_records(
        mut self,
        connection: &mut Connection,
    ) -> Result<Vec<RecordData>, HookError> {
        let Query { access, scaffold, .. } = self.query;
        load_collections_and_denials(
            connection,
            access,
            scaffold,
            self.params.shown_columns(scaffold),
            &mut self.records,
        )
        .await?;
        Ok(self.records)
    }

    /// Returns an anchor that finds page `number` without an offset.
    ///
    /// Only the next, previous and last pages can have one. A page near the start needs none.
    pub fn anchor_for(&self, number: u64) -> Option<PageAnchor> {
        let scaffold = self.query.scaffold;
        let page = PageInfo { number, ..self.page };
        let sort = self.params.order(scaffold);
        // Anchors work only with an order that allows keyset pagination.
        keyset_order(scaffold, sort)?;
        // Infinite scrolling always needs an anchor. The rows that it appends must follow the last
        // one shown, whatever has been written since.
        let is_offset_enough = page.offset() < LARGE_OFFSET && !scaffold.list.has_infinite_scroll;
        if is_offset_enough || self.params.group.is_some() {
            return None;
        }
        let anchor_values = |record: &RecordData| {
            let values = sort_values(record, scaffold, sort)?;
            let bytes: usize = values.iter().map(|value| value.text().len()).sum();
            (bytes <= MAX_ANCHOR_BYTES).then_some(values)
        };
        if number == self.page.number + 1 {
            anchor_values(self.records.last()?).map(PageAnchor::After)
        } else if number == page.last_page_number() && self.total.is_some() {
            Some(PageAnchor::End(page.total - page.offset()))
        } else if number + 1 == self.page.number {
            anchor_values(self.records.first()?).map(PageAnchor::Before)
        } else {
            None
        }
    }

    /// Loads the page's records, and then counts the list.
    ///
    /// If the records end on this page they give the count, so a search is not run twice.
    async fn load_records(
        &mut self,
        connection: &mut Connection,
        count_mode: CountMode,
    ) -> Result<(), DbError> {
        let FetchedPage { used_anchor, has_more } =
            self.fetch_by_anchor_or_number(connection).await?;
        let count_so_far = self.page.offset() + self.records.len() as u64;
        let is_scrolling = used_anchor && self.query.scaffold.list.has_infinite_scroll;
        let is_past_end = self.records.is_empty() && self.page.number > 1 && !is_scrolling;
        self.min_total = count_so_far;
        self.total = if !has_more && !is_past_end && !used_anchor {
            Some(count_so_far)
        } else if count_mode == CountMode::Quick && !is_past_end {
            self.count_quickly(connection).await?
        } else {
            Some(self.query.count(connection).await?)
        };
        // With an anchor, earlier records may have been added or deleted, so the count can disagree
        // with the page number. The fetched rows decide whether there is a next page.
        self.page.set_total(match self.total {
            Some(total) if is_past_end => total,
            _ if has_more => self.total.unwrap_or(self.min_total).max(count_so_far + 1),
            _ => count_so_far,
        });
        if is_past_end {
            // `set_total` has moved to the last page.
            self.fetch_records(connection, None).await?;
        }
        Ok(())
    }

    /// Fetches the page by its anchor if it has a usable one, and otherwise by its number.
    async fn fetch_by_anchor_or_number(
        &mut self,
        connection: &mut Connection,
    ) -> Result<FetchedPage, DbError> {
        if let Some(anchor) = self.params.anchor.as_ref().filter(|_| self.page.number > 1) {
            let fetched = self.fetch_records(connection, Some(anchor)).await;
            let is_short = (self.records.len() as u64) < self.page.size;
            match fetched {
                // So many records were deleted that the previous page is now the first.
                Ok(_) if is_short && matches!(anchor, PageAnchor::Before(_)) => {
                    self.page.number = 1
                }
                // The anchor's values are of the wrong type, so the page is found by its number.
                Err(error) if error.violates(&ConstraintKind::Type) => {}
                _ => return Ok(FetchedPage { used_anchor: true, has_more: fetched? }),
            }
        }
        let has_more = self.fetch_records(connection, None).await?;
        Ok(FetchedPage { used_anchor: false, has_more })
    }

    /// Counts the list. Returns `None` if counting is turned off, runs out of time, or finds more
    /// than [`QUICK_COUNT_LIMIT`] records.
    async fn count_quickly(&mut self, connection: &mut Connection) -> Result<Option<u64>, DbError> {
        if !self.query.scaffold.list.counts_records {
            return Ok(None);
        }
        let may_be_slow =
            self.params.is_filtered() || self.query.scaffold.table.kind == TableKind::View;
        let counting = async {
            if may_be_slow {
                self.query.clone().limit_offset(QUICK_COUNT_LIMIT + 1, 0).count(connection).await
            } else {
                self.query.count_by_probe(connection, QUICK_COUNT_LIMIT).await
            }
        };
        let started = Instant::now();
        let Ok(count) = timeout(self.time_budget, counting).await else {
            connection.cancel_and_reconnect().await?;
            return Ok(None);
        };
        self.time_budget = self.time_budget.saturating_sub(started.elapsed());
        let count = count?;
        self.min_total = self.min_total.max(count.min(QUICK_COUNT_LIMIT));
        Ok((count <= QUICK_COUNT_LIMIT).then_some(count))
    }

    /// Runs the list's calculations. If they run out of time, the total is cleared too, so that a
    /// later request loads both together.
    async fn calculate(&mut self, connection: &mut Connection) -> Result<(), DbError> {
        let aggregates = self.params.all_aggregates(self.query.scaffold);
        let Some(total) = self.total.filter(|_| !aggregates.is_empty()) else {
            return Ok(());
        };
        match timeout(self.time_budget, self.query.calculate(connection, &aggregates)).await {
            Ok(calculated) => self.aggregate_results = calculated?,
            Err(_) => {
                connection.cancel_and_reconnect().await?;
                self.total = None;
                self.min_total = total;
            }
        }
        Ok(())
    }

    /// Fetches the page into `self.records`, and returns whether more records follow.
    ///
    /// If the page is sorted, has an anchor or has a large offset, its records' keys are selected
    /// first. Then only those rows have to be joined to other tables for their labels.
    async fn fetch_records(
        &mut self,
        connection: &mut Connection,
        anchor: Option<&PageAnchor>,
    ) -> Result<bool, DbError> {
        let scaffold = self.query.scaffold;
        let size = self.page.size;
        let offset = self.page.offset();
        let sort = self.params.order(scaffold);
        let query = self.query.clone();
        let finds_keys_first = anchor.is_some() || offset >= LARGE_OFFSET || !sort.is_empty();
        if finds_keys_first && let Some(order) = keyset_order(scaffold, sort) {
            let PageKeys { keys, has_more } =
                query.clone().page_keys(connection, &order, anchor, size, offset).await?;
            // A key that contains NULL could match several rows.
            if !keys.iter().flatten().any(Value::is_null) {
                self.records.clear();
                // These records are known to meet the list's conditions. Those may be slow, so they
                // are not applied again.
                for keys in keys.chunks(KEYS_PER_STATEMENT) {
                    let by_key = Query::new(self.query.access, scaffold)
                        .where_in_matching_null(&scaffold.key, keys);
                    let records =
                        by_key.shortened_records(connection, sort, &self.shortened_columns);
                    self.records.extend(records.await?);
                }
                self.records.truncate(size as usize);
                return Ok(has_more);
            }
        }
        let page = query.limit_offset(size + 1, offset);
        self.records = page.shortened_records(connection, sort, &self.shortened_columns).await?;
        let has_more = self.records.len() as u64 > size;
        self.records.truncate(size as usize);
        Ok(has_more)
    }
}

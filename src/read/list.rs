//! One page of a list. Its cost does not grow with the table, unless its conditions or order make it.

use std::time::{Duration, Instant};

use tokio::time::timeout;

use super::cursor::{MAX_OFFSET, PageAnchor, place_of, terms};
use super::{AggregateResult, Group, Grouping, ListParams, Query, RecordData, add_details};
use crate::access::{Access, ConditionHook, HookError, ScopeParams};
use crate::db::{Connection, ConstraintKind, DbError, TableKind, Workload};
use crate::scaffold::Scaffold;
use crate::value::Value;

/// A chart of months needs more on a page than a list of records does.
const GROUPS_PER_PAGE: u64 = 100;
/// A list is counted this far before its rows are sent.
const QUICK_COUNT: u64 = 10_000;
/// From this offset on, it is worth finding a page's keys before its rows are joined.
const DEEP: u64 = 1_000;
/// Longer values would make a URL that a proxy refuses.
const MAX_ANCHOR_BYTES: usize = 500;
/// How many keys one statement asks about.
const BATCH: usize = 500;

pub struct ListPage<'a> {
    query: Query<'a>,
    params: &'a ListParams,
    /// The number of records. None where they have not all been counted.
    pub total: Option<u64>,
    /// How many records there are known to be.
    pub at_least: u64,
    /// Over the whole list, and not just its page. There are none until there is a total.
    pub calculated: Vec<AggregateResult>,
    /// Of the records, or of their groups.
    pub page: PageInfo,
    records: Vec<RecordData>,
    /// The columns of which only the start is fetched.
    shortened: Vec<usize>,
    /// How much longer the rows will wait, for the count and the calculations together.
    patience: Duration,
}

/// How much of a list its reader will wait for.
#[derive(Clone, Copy, PartialEq)]
pub enum CountMode {
    Quick,
    Whole,
}

/// Where a page stands in its list.
#[derive(Clone, Copy, Debug)]
pub struct PageInfo {
    pub number: u64,
    pub size: u64,
    /// At least this many, where the list has no total.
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
        let hooked = access
            .hooked_condition(Some(connection), scaffold, scaffold, ConditionHook::List)
            .await?;
        Ok(Self::new(access, scaffold)
            .meeting(&hooked, &ScopeParams::new())
            .matching(&params.tree(scaffold)))
    }
}

impl<'a> ListPage<'a> {
    /// A connection for a list. Slow searches keep neither the plain list nor other scaffolds waiting.
    pub async fn connection(
        (access, scaffold): (&Access, &Scaffold),
        params: &ListParams,
        counting: CountMode,
    ) -> Result<Connection, DbError> {
        let is_plain = counting == CountMode::Quick
            && !params.is_narrowed()
            && params.sort.is_empty()
            && params.group.is_none();
        let lane = if is_plain { Workload::Lists } else { Workload::Scans }(scaffold.name.clone());
        access.site.services.for_reading().await?.acquire_in(lane).await
    }

    /// A page past the end is the last page. `is_drawn_whole` says which columns a template reads.
    pub async fn load(
        connection: &mut Connection,
        (access, scaffold): (&'a Access, &'a Scaffold),
        params: &'a ListParams,
        counting: CountMode,
        is_drawn_whole: impl Fn(&str) -> bool,
    ) -> Result<Self, HookError> {
        let mut shortened = access.shortenable_columns(scaffold, params.shown_columns(scaffold));
        shortened.retain(|&column| !is_drawn_whole(&scaffold.columns[column].name));
        let query = Query::listed(connection, access, scaffold, params).await?;
        let usual = match params.group {
            Some(_) => GROUPS_PER_PAGE.min(access.site.settings().limits.per_page),
            None => scaffold.list.per_page,
        };
        let size = params.per_page.unwrap_or(usual);
        let number = params.page.unwrap_or(1).min(MAX_OFFSET / size);
        let mut list = Self {
            query,
            params,
            total: None,
            at_least: 0,
            calculated: Vec::new(),
            page: PageInfo { number, size, total: 0 },
            records: Vec::new(),
            shortened,
            patience: match counting {
                CountMode::Quick if params.group.is_none() => {
                    Duration::from_millis(access.site.settings().limits.count_milliseconds.into())
                }
                _ => Duration::MAX,
            },
        };
        match &params.group {
            Some(grouping) => {
                list.total = Some(list.query.count(connection).await?);
                list.page.end_at(list.query.count_groups(connection, grouping).await?);
            }
            None => list.load_records(connection, counting).await?,
        }
        list.calculate(connection).await?;
        Ok(list)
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

    pub async fn records(
        mut self,
        connection: &mut Connection,
    ) -> Result<Vec<RecordData>, HookError> {
        let Query { access, scaffold, .. } = self.query;
        add_details(
            connection,
            access,
            scaffold,
            self.params.shown_columns(scaffold),
            &mut self.records,
        )
        .await?;
        Ok(self.records)
    }

    /// What finds another page with no offset. None for one that is near the start anyway.
    pub fn anchor_for(&self, number: u64) -> Option<PageAnchor> {
        let (scaffold, page) = (self.query.scaffold, PageInfo { number, ..self.page });
        let sort = self.params.order(scaffold);
        terms(scaffold, sort)?;
        let place = |record: Option<&RecordData>| {
            let size =
                |values: &Vec<Value>| values.iter().map(|own| own.text().len()).sum::<usize>();
            place_of(record?, scaffold, sort).filter(|values| size(values) <= MAX_ANCHOR_BYTES)
        };
        match number {
            // Rows that are added to a page must follow its last one, whatever has been written since.
            _ if (page.offset() < DEEP && !scaffold.list.scrolls)
                || self.params.group.is_some() =>
            {
                None
            }
            _ if number == self.page.number + 1 => {
                place(self.records.last()).map(PageAnchor::After)
            }
            _ if number == page.last() && self.total.is_some() => {
                Some(PageAnchor::End(page.total - page.offset()))
            }
            _ if number + 1 == self.page.number => {
                place(self.records.first()).map(PageAnchor::Before)
            }
            _ => None,
        }
    }

    /// The rows come first. Where they run out they give the count, and a search is not run twice.
    async fn load_records(
        &mut self,
        connection: &mut Connection,
        counting: CountMode,
    ) -> Result<(), DbError> {
        let (anchor, has_more) = self.find_page(connection).await?;
        let reached = self.page.offset() + self.records.len() as u64;
        let is_added_below = anchor.is_some() && self.query.scaffold.list.scrolls;
        let is_past_end = self.records.is_empty() && self.page.number > 1 && !is_added_below;
        self.at_least = reached;
        self.total = match counting {
            _ if !has_more && !is_past_end && anchor.is_none() => Some(reached),
            CountMode::Quick if !is_past_end => self.count_quickly(connection).await?,
            _ => Some(self.query.count(connection).await?),
        };
        // Beside an anchor, records may have come or gone before this page, so its own rows decide.
        self.page.end_at(match self.total {
            Some(total) if is_past_end => total,
            _ if has_more => self.total.unwrap_or(self.at_least).max(reached + 1),
            _ => reached,
        });
        if is_past_end {
            self.fetch(connection, None).await?;
        }
        Ok(())
    }

    /// By its anchor where that holds, or else by its number. Returns the anchor that was used, and
    /// whether more records follow.
    async fn find_page(
        &mut self,
        connection: &mut Connection,
    ) -> Result<(Option<&'a PageAnchor>, bool), DbError> {
        if let Some(anchor) = self.params.anchor.as_ref().filter(|_| self.page.number > 1) {
            let fetched = self.fetch(connection, Some(anchor)).await;
            let is_short = (self.records.len() as u64) < self.page.size;
            match fetched {
                // So many have been deleted that going back has reached the start.
                Ok(_) if is_short && matches!(anchor, PageAnchor::Before(_)) => {
                    self.page.number = 1
                }
                Err(error) if error.broke(&ConstraintKind::Type) => {}
                _ => return Ok((Some(anchor), fetched?)),
            }
        }
        Ok((None, self.fetch(connection, None).await?))
    }

    async fn count_quickly(&mut self, connection: &mut Connection) -> Result<Option<u64>, DbError> {
        if !self.query.scaffold.list.counts {
            return Ok(None);
        }
        let counting = async {
            match self.params.is_narrowed() || self.query.scaffold.table.kind == TableKind::View {
                true => self.query.clone().window(QUICK_COUNT + 1, 0).count(connection).await,
                false => self.query.count_by_probe(connection, QUICK_COUNT).await,
            }
        };
        let started = Instant::now();
        let Ok(count) = timeout(self.patience, counting).await else {
            return connection.start_afresh().await.map(|()| None);
        };
        self.patience = self.patience.saturating_sub(started.elapsed());
        let count = count?;
        self.at_least = self.at_least.max(count.min(QUICK_COUNT));
        Ok(Some(count).filter(|count| *count <= QUICK_COUNT))
    }

    /// Where that is slow, the total is held back too, so that the two follow together.
    async fn calculate(&mut self, connection: &mut Connection) -> Result<(), DbError> {
        let measures = self.params.all_measures(self.query.scaffold);
        let Some(total) = self.total.filter(|_| !measures.is_empty()) else {
            return Ok(());
        };
        match timeout(self.patience, self.query.calculate(connection, &measures)).await {
            Ok(calculated) => self.calculated = calculated?,
            Err(_) => {
                connection.start_afresh().await?;
                (self.total, self.at_least) = (None, total);
            }
        }
        Ok(())
    }

    /// Returns whether more records follow.
    async fn fetch(
        &mut self,
        connection: &mut Connection,
        anchor: Option<&PageAnchor>,
    ) -> Result<bool, DbError> {
        let (scaffold, PageInfo { size, .. }, offset) =
            (self.query.scaffold, self.page, self.page.offset());
        let (sort, query) = (self.params.order(scaffold), self.query.clone());
        let by_keys = anchor.is_some() || offset >= DEEP || !sort.is_empty();
        if let Some(terms) = terms(scaffold, sort).filter(|_| by_keys) {
            let (keys, has_more) =
                query.clone().page_keys(connection, &terms, anchor, (size, offset)).await?;
            // A NULL would pick out more than its own row.
            if !keys.iter().flatten().any(Value::is_null) {
                self.records.clear();
                // The list's own conditions have been met, and may be slow.
                for keys in keys.chunks(BATCH) {
                    let by_key =
                        Query::new(self.query.access, scaffold).with_values(&scaffold.key, keys);
                    let records = by_key.shortened_records(connection, sort, &self.shortened);
                    self.records.extend(records.await?);
                }
                self.records.truncate(size as usize);
                return Ok(has_more);
            }
        }
        let page = query.window(size + 1, offset);
        self.records = page.shortened_records(connection, sort, &self.shortened).await?;
        let has_more = self.records.len() as u64 > size;
        self.records.truncate(size as usize);
        Ok(has_more)
    }
}

impl PageInfo {
    pub fn last(self) -> u64 {
        self.total.div_ceil(self.size).max(1)
    }

    pub(super) fn offset(self) -> u64 {
        (self.number - 1) * self.size
    }

    fn end_at(&mut self, total: u64) {
        self.total = total;
        self.number = self.number.min(self.last());
    }
}

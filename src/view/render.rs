//! The context in which one scaffold is rendered. All its URLs and DOM ids come from here.

use std::collections::BTreeMap;

use minijinja::Value as TemplateValue;
use serde::Serialize;

use super::DisplayPartials;
use super::location::Breadcrumb;
use super::row_cache::printed_text_fields;
use super::urls::{dom_id, join_query, scaffold_path};
use super::{Locale, ScaffoldLocation, TemplateSet, shorten};
use crate::access::Access;
use crate::common::ColumnId;
use crate::config::Permission;
use crate::read::{ListParams, RecordData, RecordSummary};
use crate::scaffold::{Column, ColumnSource, ReadOnlyReason, Scaffold, to_jinja};
use crate::value::QueryPairs;

/// Everything needed to render one scaffold for one request: where the scaffold is, who is asking,
/// and how its list is searched, filtered and sorted.
///
/// The `link`, `cell` and `file` modules add more methods, which build links and paths.
pub struct RenderContext<'a> {
    pub location: &'a ScaffoldLocation,
    pub access: &'a Access,
    pub locale: &'a Locale,
    pub templates: &'a TemplateSet,
    pub scaffold: &'a Scaffold,
    /// The list's parameters as the URL has them. They may name a saved view.
    pub params: ListParams,
    /// `params` merged with the parameters of that saved view. These decide what the list shows.
    pub effective_params: ListParams,
    /// The path that Putlog is mounted at, such as `/admin`.
    pub base_path: &'a str,
    /// `params` as a query string. Every link carries it, so that an action knows which list it
    /// came from.
    query: String,
}

/// The `scaffold` variable of a template.
#[derive(Serialize)]
pub struct ScaffoldView<'a> {
    name: &'a str,
    label: &'a str,
    singular_label: &'a str,
    /// The DOM id of the list, which is also the prefix of the ids of its parts.
    id: String,
    /// The list's path, with no query string.
    path: String,
    /// The URL that leads back to the list as the user left it.
    url: String,
    /// Why nothing can be changed here. `None` when the scaffold is not read-only.
    read_only: Option<ReadOnlyReason>,
    /// True when the scaffold is neither nested nor embedded.
    is_top: bool,
    /// The templates that draw the list's records.
    display: DisplayPartials,
    /// The record that the scaffold is nested under.
    parent: Option<&'a Breadcrumb>,
}

/// A link to a record.
#[derive(Hash, Serialize)]
pub struct RecordLink {
    pub label: String,
    /// `None` when the record has no page that this user can open.
    pub url: Option<String>,
}

printed_text_fields!(RecordLink: label, url);

impl<'a> RenderContext<'a> {
    pub fn new(
        access: &'a Access,
        templates: &'a TemplateSet,
        location: &'a ScaffoldLocation,
        params: ListParams,
    ) -> Self {
        let scaffold = &*location.scaffold;
        let query = params.to_pairs(access, scaffold).encode();
        Self {
            location,
            access,
            locale: Locale::for_user(access),
            templates,
            scaffold,
            effective_params: params.merged_with_view(),
            params,
            base_path: &access.base_path,
            query,
        }
    }

    /// Returns the context for an action's form, which has a scaffold of its own at `location`.
    ///
    /// The form's URLs still carry this list's parameters.
    pub fn for_action_form(&self, location: &'a ScaffoldLocation) -> Self {
        Self {
            query: self.query.clone(),
            ..Self::new(self.access, self.templates, location, ListParams::default())
        }
    }

    pub fn scaffold_view(&self, display: DisplayPartials) -> ScaffoldView<'a> {
        ScaffoldView {
            display,
            name: &self.scaffold.name,
            label: &self.scaffold.label,
            singular_label: &self.scaffold.singular_label,
            id: self.list_id(),
            path: self.location.path.clone(),
            url: self.return_url(),
            is_top: self.location.is_top,
            parent: self.location.breadcrumbs.last(),
            read_only: self.access.read_only_reason(self.scaffold),
        }
    }

    /// Returns the list's path followed by `segments`, which must be encoded already.
    pub fn path(&self, segments: &[&str]) -> String {
        // Leave room for the query string, since most paths become URLs.
        let mut path = String::with_capacity(self.location.path.len() + self.query.len() + 48);
        path += &self.location.path;
        segments.iter().fold(path, |path, segment| path + "/" + segment)
    }

    /// Returns [`Self::path`] with the list's parameters as its query string.
    pub fn url(&self, segments: &[&str]) -> String {
        join_query(self.path(segments), &self.query)
    }

    /// Returns the URL that a page goes back to, which is usually this list.
    ///
    /// The list of a singular association would have only one row, so such a page goes back to its
    /// parent's list.
    pub fn return_url(&self) -> String {
        let is_singular = self.scaffold.singular_parent().is_some();
        match self.location.breadcrumbs.as_slice() {
            [.., list, _record] if is_singular => list.url.clone(),
            _ => self.url(&[]),
        }
    }

    /// Returns the list's URL after `change` has edited the URL's own parameters. The page is reset
    /// to the first, unless `change` sets one.
    ///
    /// This suits sorting and paging. To change what a saved view may have set, such as a filter,
    /// use [`Self::changed_list_url`].
    pub fn list_url_keeping_view(&self, change: impl FnOnce(&mut ListParams)) -> String {
        let mut params = ListParams { page: None, ..self.params.clone() };
        change(&mut params);
        self.list_url_for(&params)
    }

    /// Returns the list's URL with `params` in place of the current parameters.
    pub fn list_url_for(&self, params: &ListParams) -> String {
        join_query(self.location.path.clone(), &self.query_pairs(params).encode())
    }

    /// Converts list parameters to the names and values of a query string.
    pub fn query_pairs(&self, params: &ListParams) -> QueryPairs {
        params.to_pairs(self.access, self.scaffold)
    }

    /// Returns the list's parameters after `change`, with the page reset to the first.
    ///
    /// If a saved view is open, the result still names it where possible. If the change alters
    /// something that the view sets, such as by removing one of its filters, the result has the
    /// view's parameters written out and no longer names the view.
    pub fn params_after_change(&self, change: impl Fn(&mut ListParams)) -> ListParams {
        let apply_change = |params: &ListParams| {
            let mut params = ListParams { page: None, ..params.clone() };
            change(&mut params);
            params
        };
        let within_view = apply_change(&self.params);
        if self.params.view.is_none() {
            return within_view;
        }
        let without_view = apply_change(&self.effective_params);
        let is_same_list = self.query_pairs(&within_view.merged_with_view()).0
            == self.query_pairs(&without_view).0;
        if is_same_list { within_view } else { without_view }
    }

    /// Returns the list's URL with [`Self::changed_params`].
    pub fn list_url_after_change(&self, change: impl Fn(&mut ListParams)) -> String {
        self.list_url_for(&self.params_after_change(change))
    }

    /// Returns the columns that are chosen for the list, in order.
    pub fn list_columns(&self) -> &[ColumnId] {
        self.effective_params.shown_columns(self.scaffold)
    }

    /// Returns the DOM id of the list.
    pub fn list_id(&self) -> String {
        dom_id(&self.location.path)
    }

    /// Returns a record's primary key, encoded as a URL segment.
    pub fn encoded_key(&self, record: &RecordData) -> String {
        self.scaffold.encode_key(&record.key(self.scaffold))
    }

    /// Returns the DOM id of the row of the record with this encoded key.
    pub fn row_id(&self, key: &str) -> String {
        dom_id(&self.path(&[key]))
    }

    /// Looks up each of `column_ids`, and skips the collections whose records the user may not see.
    pub fn visible_columns(
        &self,
        column_ids: &'a [ColumnId],
    ) -> impl Iterator<Item = (ColumnId, &'a Column)> {
        let columns =
            column_ids.iter().map(|&column_id| (column_id, &self.scaffold.columns[column_id]));
        columns.filter(|(_, column)| {
            let ColumnSource::Collection(association_id) = column.source else { return true };
            self.access.may_follow(&self.scaffold.associations[association_id])
        })
    }

    /// Returns whether a parent record or an embed forces one value on the column for every record
    /// in this list.
    pub fn has_forced_value(&self, column: &Column) -> bool {
        matches!(column.source, ColumnSource::Stored | ColumnSource::BelongsTo(_))
            && column
                .source_columns
                .iter()
                .all(|&column_id| self.scaffold.restrictions.forces(column_id))
    }

    /// Returns a record's values by column name, without the hidden and secret ones.
    ///
    /// Returns `None` when no template is overridden, since no built-in template reads these.
    pub fn template_values(&self, record: &RecordData) -> Option<TemplateValue> {
        if !self.templates.has_overrides() {
            return None;
        }
        let columns = self.scaffold.value_columns().iter();
        let values = columns
            .zip(&record.values)
            .filter(|(column, _)| column.is_visible())
            .map(|(column, value)| (column.name.as_str(), to_jinja(value, &column.ty)));
        Some(TemplateValue::from(BTreeMap::from_iter(values)))
    }

    /// Returns a link to a record of any scaffold.
    pub fn record_link(&self, scaffold: &Scaffold, record: &RecordSummary) -> RecordLink {
        RecordLink { label: shorten(&record.label), url: self.record_url(scaffold, record) }
    }

    /// Returns the URL of a record's page, or `None` if it has none that this user can open.
    pub fn record_url(&self, scaffold: &Scaffold, record: &RecordSummary) -> Option<String> {
        let url =
            || scaffold_path(self.base_path, scaffold) + "/" + &scaffold.encode_key(&record.key);
        self.access.offers(Permission::Read, scaffold).then(url)
    }
}

//! One scaffold at one place, with its list's state: the source of all its URLs and DOM ids.

use std::sync::Arc;

use minijinja::Value as Jinja;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::layout::Crumb;
use super::stencil::texts;
use super::{Locale, TemplateSet, shorten};
use crate::access::Access;
use crate::config::{Permission, Remember};
use crate::read::{ListParams, RecordData, RecordSummary};
use crate::scaffold::{Column, ColumnSource, ReadOnlyReason, Scaffold, to_jinja};
use crate::value::QueryPairs;
use crate::value::segment;

/// Where a scaffold stands: at the top, nested under records, or embedded.
pub struct ScaffoldLocation {
    pub scaffold: Arc<Scaffold>,
    pub path: String,
    /// The list and the record of each parent.
    pub trail: Vec<Crumb>,
    pub is_top: bool,
}

impl ScaffoldLocation {
    pub fn depth(&self) -> usize {
        self.trail.len() / 2
    }

    /// What a user's columns are remembered under. It is stored, so it must not change.
    pub fn layout_key(&self) -> String {
        let scaffold = &self.scaffold;
        let within = match &scaffold.restrictions.parent {
            _ if self.is_top || scaffold.list.remembers == Remember::Scaffold => String::new(),
            Some(parent) => format!("{}\0{}", parent.scaffold.name, parent.association().name),
            None => scaffold.label.clone() + "\0",
        };
        format!("{}\0{within}", scaffold.name)
    }
}

pub struct RenderContext<'a> {
    pub location: &'a ScaffoldLocation,
    pub access: &'a Access,
    pub locale: &'a Locale,
    pub templates: &'a TemplateSet,
    pub scaffold: &'a Scaffold,
    /// As the URL has them, and with those of its view.
    pub params: ListParams,
    pub effective_params: ListParams,
    pub base: &'a str,
    /// `params` as a query string. Every link carries it, so that each action knows its list.
    query: String,
}

#[derive(Serialize)]
pub struct ScaffoldView<'a> {
    name: &'a str,
    label: &'a str,
    singular_label: &'a str,
    id: String,
    path: String,
    url: String,
    read_only: Option<ReadOnlyReason>,
    is_top: bool,
    /// The record that it is nested under.
    parent: Option<&'a Crumb>,
}

/// A link to a record. There is no URL where the record has no page.
#[derive(Hash, Serialize)]
pub struct RecordLink {
    pub label: String,
    pub url: Option<String>,
}

texts!(RecordLink: label, url);

impl<'a> RenderContext<'a> {
    pub fn new(
        access: &'a Access,
        templates: &'a TemplateSet,
        place: &'a ScaffoldLocation,
        params: ListParams,
    ) -> Self {
        let scaffold = &*place.scaffold;
        let query = params.to_pairs(access, scaffold).encode();
        Self {
            location: place,
            access,
            locale: Locale::for_user(access),
            templates,
            scaffold,
            effective_params: params.flattened(),
            params,
            base: &access.base_path,
            query,
        }
    }

    /// The root of a form that stands beside this list, and whose URLs carry the list's parameters.
    pub fn beside(&self, place: &'a ScaffoldLocation) -> Self {
        Self {
            query: self.query.clone(),
            ..Self::new(self.access, self.templates, place, ListParams::default())
        }
    }

    pub fn view(&self) -> ScaffoldView<'a> {
        ScaffoldView {
            name: &self.scaffold.name,
            label: &self.scaffold.label,
            singular_label: &self.scaffold.singular_label,
            id: self.id(),
            path: self.location.path.clone(),
            url: self.return_url(),
            is_top: self.location.is_top,
            parent: self.location.trail.last(),
            read_only: self.access.read_only(self.scaffold),
        }
    }

    pub fn path(&self, segments: &[&str]) -> String {
        // With room for the query, since most paths become URLs.
        let mut path = String::with_capacity(self.location.path.len() + self.query.len() + 48);
        path += &self.location.path;
        segments.iter().fold(path, |path, segment| path + "/" + segment)
    }

    pub fn url(&self, segments: &[&str]) -> String {
        join(self.path(segments), &self.query)
    }

    /// Where a page goes back to. The list of a singular association would have only one row.
    pub fn return_url(&self) -> String {
        let is_singular = self.scaffold.singular_parent().is_some();
        match self.location.trail.as_slice() {
            [.., list, _record] if is_singular => list.url.clone(),
            _ => self.url(&[]),
        }
    }

    /// The list, from its first page, after a change to what it shows.
    pub fn list_url(&self, change: impl FnOnce(&mut ListParams)) -> String {
        let mut params = ListParams { page: None, ..self.params.clone() };
        change(&mut params);
        self.url_of(&params)
    }

    pub fn url_of(&self, params: &ListParams) -> String {
        join(self.location.path.clone(), &self.pairs(params).encode())
    }

    pub fn pairs(&self, params: &ListParams) -> QueryPairs {
        params.to_pairs(self.access, self.scaffold)
    }

    /// The list's parameters after a change. It stays in its view unless the view is what changes.
    pub fn changed(&self, change: impl Fn(&mut ListParams)) -> ListParams {
        let changed = |params: &ListParams| {
            let mut params = ListParams { page: None, ..params.clone() };
            change(&mut params);
            params
        };
        let own = changed(&self.params);
        if self.params.view.is_none() {
            return own;
        }
        let flat = changed(&self.effective_params);
        if self.pairs(&own.flattened()).0 == self.pairs(&flat).0 { own } else { flat }
    }

    pub fn changed_url(&self, change: impl Fn(&mut ListParams)) -> String {
        self.url_of(&self.changed(change))
    }

    pub fn list_columns(&self) -> &[usize] {
        self.effective_params.shown_columns(self.scaffold)
    }

    pub fn id(&self) -> String {
        dom_id(&self.location.path)
    }

    /// A record's key as in a URL.
    pub fn key_of(&self, record: &RecordData) -> String {
        self.scaffold.encode_key(&record.key(self.scaffold))
    }

    pub fn row_id(&self, key: &str) -> String {
        dom_id(&self.path(&[key]))
    }

    /// A set's columns with their positions, less the collections that the user may not follow.
    pub fn columns(&self, set: &'a [usize]) -> impl Iterator<Item = (usize, &'a Column)> {
        set.iter().map(|&at| (at, &self.scaffold.columns[at])).filter(|(_, column)| {
            match column.source {
                ColumnSource::Collection(at) => {
                    self.access.may_follow(&self.scaffold.associations[at])
                }
                _ => true,
            }
        })
    }

    /// Whether a parent or an embed gives every record here the same value in it.
    pub fn is_fixed(&self, column: &Column) -> bool {
        matches!(column.source, ColumnSource::Stored | ColumnSource::BelongsTo(_))
            && column.stored.iter().all(|&at| self.scaffold.restrictions.forces(at))
    }

    /// A record's values by name, less those hidden or secret. Only an override can want them.
    pub fn values(&self, record: &RecordData) -> Option<Jinja> {
        let open = self
            .scaffold
            .value_columns()
            .iter()
            .zip(&record.values)
            .filter(|(column, _)| column.is_visible());
        let named = open.map(|(column, value)| (column.name.as_str(), to_jinja(value, &column.ty)));
        self.templates
            .has_overrides()
            .then(|| Jinja::from(std::collections::BTreeMap::from_iter(named)))
    }

    /// A link to a record of any scaffold.
    pub fn link(&self, scaffold: &Scaffold, record: &RecordSummary) -> RecordLink {
        RecordLink { label: shorten(&record.label), url: self.page_of(scaffold, record) }
    }

    /// None where the record has no page.
    pub fn page_of(&self, scaffold: &Scaffold, record: &RecordSummary) -> Option<String> {
        let url = || scaffold_path(self.base, scaffold) + "/" + &scaffold.encode_key(&record.key);
        self.access.offers(Permission::Read, scaffold).then(url)
    }
}

pub(super) fn scaffold_path(base: &str, scaffold: &Scaffold) -> String {
    format!("{base}/{}", segment::encode(&scaffold.name))
}

pub fn with_query(path: &str, name: &str, value: &str) -> String {
    let pair = QueryPairs(vec![(name.into(), value.into())]).encode();
    format!("{path}{}{pair}", if path.contains('?') { '&' } else { '?' })
}

fn join(path: String, query: &str) -> String {
    if query.is_empty() { path } else { path + "?" + query }
}

/// The same on every instance, so that a later response can name the element to swap.
pub(super) fn dom_id(path: &str) -> String {
    String::from("pl-") + &hex::encode(&Sha256::digest(path)[..8])
}

//! One scaffold at one place, with its list's state: the source of all its URLs and DOM ids.

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::{Locale, Message};
use crate::read::{Direction, ListParams, Sort, Summary};
use crate::scaffold::{Access, Permission, ReadOnly, Scaffold};
use crate::value::segment;

pub struct Root<'a> {
    pub access: &'a Access,
    pub scaffold: &'a Scaffold,
    pub locale: &'a Locale,
    pub params: ListParams,
    /// Where Putlog is mounted, with no slash at the end.
    base: &'a str,
    path: String,
    /// `params` as a query string. Every link carries it, so that each action knows its list.
    query: String,
}

#[derive(Serialize)]
pub struct ScaffoldView<'a> {
    name: &'a str,
    label: &'a str,
    singular_label: &'a str,
    id: String,
    url: String,
    read_only: Option<ReadOnly>,
}

/// A link to one of a scaffold's actions.
#[derive(Serialize)]
pub struct ActionLink {
    name: &'static str,
    label: String,
    url: String,
}

/// A link to a record. There is no URL where the record has no page.
#[derive(Serialize)]
pub struct RecordLink {
    pub label: String,
    pub url: Option<String>,
}

impl<'a> Root<'a> {
    pub fn new(
        access: &'a Access,
        scaffold: &'a Scaffold,
        locale: &'a Locale,
        base: &'a str,
        params: ListParams,
    ) -> Self {
        let (path, query) = (scaffold_path(base, scaffold), query_string(scaffold, &params));
        Self { access, scaffold, locale, params, base, path, query }
    }

    pub fn view(&self) -> ScaffoldView<'a> {
        ScaffoldView {
            name: &self.scaffold.name,
            label: &self.scaffold.label,
            singular_label: &self.scaffold.singular_label,
            id: self.id(),
            url: self.url(&[]),
            read_only: self.access.read_only(self.scaffold),
        }
    }

    pub fn path(&self, segments: &[&str]) -> String {
        segments.iter().fold(self.path.clone(), |path, segment| path + "/" + segment)
    }

    pub fn url(&self, segments: &[&str]) -> String {
        join(self.path(segments), &self.query)
    }

    /// The list, from its first page, after a change to what it shows.
    pub fn list_url(&self, change: impl FnOnce(&mut ListParams)) -> String {
        let mut params = ListParams { page: None, ..self.params.clone() };
        change(&mut params);
        join(self.path.clone(), &query_string(self.scaffold, &params))
    }

    pub fn id(&self) -> String {
        dom_id(&self.path)
    }

    pub fn row_id(&self, key: &str) -> String {
        dom_id(&self.path(&[key]))
    }

    pub fn new_link(&self) -> Option<ActionLink> {
        let label = Message::new("form-new").with("kind", self.scaffold.singular_in_sentence());
        let link =
            ActionLink { name: "new", label: self.locale.text(&label), url: self.url(&["new"]) };
        self.access.may(Permission::Create, self.scaffold).then_some(link)
    }

    pub fn record_actions(&self, key: &str) -> Vec<ActionLink> {
        let actions: [(_, _, _, &[&str]); 3] = [
            (Permission::Read, "show", "action-show", &[key]),
            (Permission::Update, "edit", "action-edit", &[key, "edit"]),
            (Permission::Delete, "delete", "action-delete", &[key, "delete"]),
        ];
        let allowed = actions.into_iter().filter(|(permission, ..)| {
            !self.scaffold.key.is_empty() && self.access.may(*permission, self.scaffold)
        });
        allowed
            .map(|(_, name, label, segments)| ActionLink {
                name,
                label: self.locale.word(label),
                url: self.url(segments),
            })
            .collect()
    }

    /// A link to a record of any scaffold.
    pub fn link(&self, scaffold: &Scaffold, record: &Summary) -> RecordLink {
        let url = || {
            format!("{}/{}", scaffold_path(self.base, scaffold), scaffold.encode_key(&record.key))
        };
        let label = super::cell::shorten(&record.label);
        RecordLink { label, url: (!scaffold.key.is_empty()).then(url) }
    }
}

pub(super) fn scaffold_path(base: &str, scaffold: &Scaffold) -> String {
    format!("{base}/{}", segment::encode(&scaffold.name))
}

pub fn with_query(path: &str, name: &str, value: &str) -> String {
    let pair = form_urlencoded::Serializer::new(String::new()).append_pair(name, value).finish();
    format!("{path}{}{pair}", if path.contains('?') { '&' } else { '?' })
}

/// The list's parameters, as a URL or a form's hidden fields carry them.
pub(super) fn query_pairs(scaffold: &Scaffold, params: &ListParams) -> Vec<(String, String)> {
    let mut pairs = Vec::new();
    if !params.search.is_empty() {
        pairs.push(("q".into(), params.search.clone()));
    }
    for filter in &params.filters {
        let name = format!("f[{}][{}]", scaffold.columns[filter.column].name, filter.operator.name);
        pairs.extend(filter.texts.iter().map(|text| (name.clone(), text.clone())));
    }
    if !params.sort.is_empty() {
        let parts: Vec<_> = params.sort.iter().map(|sort| sort_part(scaffold, *sort)).collect();
        pairs.push(("sort".into(), parts.join(",")));
    }
    pairs
        .extend(params.page.filter(|&page| page > 1).map(|page| ("page".into(), page.to_string())));
    pairs.extend(params.per_page.map(|size| ("per_page".into(), size.to_string())));
    pairs
}

fn query_string(scaffold: &Scaffold, params: &ListParams) -> String {
    form_urlencoded::Serializer::new(String::new())
        .extend_pairs(query_pairs(scaffold, params))
        .finish()
}

/// Escapes only what would be read as the parameter's own punctuation.
fn sort_part(scaffold: &Scaffold, sort: Sort) -> String {
    let name = scaffold.columns[sort.column].name.replace('~', "~7E").replace(',', "~2C");
    let name = name.strip_prefix('-').map_or(name.clone(), |rest| format!("~2D{rest}"));
    if sort.direction == Direction::Descending { format!("-{name}") } else { name }
}

fn join(path: String, query: &str) -> String {
    if query.is_empty() { path } else { format!("{path}?{query}") }
}

/// The same on every instance, so that a later response can name the element to swap.
pub(super) fn dom_id(path: &str) -> String {
    format!("pl-{}", hex::encode(&Sha256::digest(path)[..8]))
}

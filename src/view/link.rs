//! The links on a row, on a list and in its bar for marked records.

use minijinja::context;
use serde::Serialize;

use super::helpers::is_safe_url;
use super::root::{dom_id, scaffold_path};
use super::stencil::texts;
use super::{Root, with_query};
use crate::config::{Action, Mode, Permission, Position};
use crate::message::Message;
use crate::pairs::Pairs;
use crate::read::{ListParams, Record};
use crate::scaffold::{ActionLink, Deed, naming};
use crate::value::{Value, segment};

/// A link, or with `links` a menu of them.
#[derive(Default, Hash, Serialize)]
pub struct Link {
    name: String,
    /// None where the link shows its label instead.
    icon: Option<String>,
    pub label: String,
    url: String,
    /// Why it is disabled, if it is.
    denial: Option<String>,
    way: Way,
    position: Option<Position>,
    keeps_open: bool,
    refreshes: bool,
    is_pressed: Option<bool>,
    id: Option<String>,
    links: Vec<Link>,
}

texts!(Link: label, url, denial, id, links);

/// How a link is followed when there is a script. With none, each is a plain link.
#[derive(Clone, Copy, Default, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
enum Way {
    #[default]
    Get,
    Post,
    /// Its nested lists need a row to stand under.
    Nested,
    /// It swaps its own list.
    List,
    Page,
    Window,
}

impl Link {
    /// The row below may have the same menu.
    pub fn in_panel(self) -> Self {
        Self { id: self.id.map(|id| id + "-panel"), ..self }
    }
}

impl Root<'_> {
    /// A built-in link is disabled where it is denied, and missing only where nobody has it.
    pub fn record_actions(&self, key: &str, record: &Record) -> Vec<Link> {
        let nested = self.scaffold.nested_links.iter().filter_map(|link| {
            let url = self.nested_path(record, &link.columns)?;
            Some(Link {
                name: link.name.clone(),
                label: link.label.clone(),
                url,
                way: Way::Nested,
                ..Link::default()
            })
        });
        let is_in_row =
            |link: &&ActionLink| link.column.is_none_or(|at| !self.list_columns().contains(&at));
        let own = self.scaffold.links.iter().filter(|link| link.is_member).filter(is_in_row);
        nested.chain(self.in_menus(own, Some((key, record)))).collect()
    }

    pub fn history_link(&self, key: &str) -> Option<Link> {
        self.scaffold
            .shows_history()
            .then(|| self.plain_link("history", "history", &[key, "history"]))
    }

    pub fn has_record_actions(&self) -> bool {
        let is_in_row =
            |link: &ActionLink| link.column.is_none_or(|at| !self.list_columns().contains(&at));
        !self.scaffold.nested_links.is_empty()
            || self
                .scaffold
                .links
                .iter()
                .any(|link| link.is_member && is_in_row(link) && self.has_link(link))
    }

    pub fn cell_link(&self, column: usize, record: &Record) -> Option<Link> {
        let mut links =
            self.scaffold.links.iter().filter(|link| link.column == Some(column)).peekable();
        let key = links.peek().map(|_| self.scaffold.encode_key(&record.key(self.scaffold)))?;
        links.find_map(|link| {
            self.action_link(link, Some((&key, record))).filter(|link| link.denial.is_none())
        })
    }

    /// A collection's link is hidden where it is denied.
    pub fn list_actions(&self) -> Vec<Link> {
        let has_rows = self.shown.group.is_none();
        let existing =
            self.scaffold.join_parent().filter(|parent| parent.denial.is_none() && has_rows);
        let existing = existing.map(|_| Link {
            icon: None,
            ..self.plain_link("add_existing", "action-add-existing", &["-", "existing"])
        });
        let own =
            self.scaffold.links.iter().filter(|link| {
                !link.is_member && !link.is_bulk && (has_rows || link.name != "new")
            });
        existing.into_iter().chain(self.in_menus(own, None)).collect()
    }

    /// The panels that change what the list shows, or move its records in and out.
    pub fn tool_links(&self) -> Vec<Link> {
        let tools = [
            (Action::Filter, "filter", "tool-filter"),
            (Action::Columns, "columns", "tool-columns"),
            (Action::Group, "group", "tool-group"),
            (Action::Views, "views", "tool-views"),
            (Action::Export, "export", "tool-export"),
            (Action::Import, "import", "tool-import"),
        ];
        let may_import = self.access.import_denial(self.scaffold).is_none();
        let offered = tools.into_iter().filter(|(action, ..)| {
            self.scaffold.offers(*action) && (*action != Action::Import || may_import)
        });
        offered.map(|(_, name, label)| self.plain_link(name, label, &["-", name])).collect()
    }

    /// What can be done to the marked records. With nothing, the rows have no boxes.
    pub fn bulk_actions(&self) -> Vec<Link> {
        let (access, scaffold) = (self.access, self.scaffold);
        if !self.has_marks() {
            return Vec::new();
        }
        let own = scaffold.links.iter().filter(|link| self.is_bulk(link)).map(|link| Link {
            name: link.name.clone(),
            label: self.link_label(link, &[]),
            url: self.url(&["-", "actions", &link.name]),
            ..Link::default()
        });
        let delete = if scaffold.unlinks() { "action-remove" } else { "action-delete" };
        let built_in = [
            (Permission::Update, "bulk_edit", "action-edit", "edit"),
            (Permission::Delete, "bulk_delete", delete, "delete"),
        ];
        let permitted =
            built_in.into_iter().filter(|(permission, ..)| access.may(*permission, scaffold));
        let permitted = permitted
            .map(|(_, name, label, last)| self.plain_link(name, label, &["-", "bulk", last]));
        let export = scaffold
            .offers(Action::Export)
            .then(|| self.plain_link("bulk_export", "tool-export", &["-", "export"]));
        own.chain(export).chain(permitted).collect()
    }

    pub fn has_marks(&self) -> bool {
        let (access, scaffold) = (self.access, self.scaffold);
        let may_change = || {
            [Permission::Update, Permission::Delete]
                .into_iter()
                .any(|permission| access.may(permission, scaffold))
        };
        let has_rows = self.shown.group.is_none()
            && !scaffold.key.is_empty()
            && scaffold.singular_parent().is_none();
        has_rows
            && scaffold.offers(Action::Bulk)
            && (may_change()
                || scaffold.offers(Action::Export)
                || scaffold.links.iter().any(|link| self.is_bulk(link)))
    }

    /// `values` are its record's. With none, a label that reads the record gives way to the link's name.
    pub fn link_label(&self, link: &ActionLink, values: &[Value]) -> String {
        let Some(script) = &link.label else {
            return match link.name.as_str() {
                "new" => self
                    .locale
                    .text(&Message::new("form-new").of_kind(&self.scaffold.singular_label)),
                "delete" if self.scaffold.unlinks() => self.locale.word("action-remove"),
                name => self.locale.named("action-", name),
            };
        };
        self.access
            .say(script, self.scaffold, values, context! {})
            .unwrap_or_else(|| self.access.translated(&naming::sentence(&link.name)))
    }

    fn is_bulk(&self, link: &ActionLink) -> bool {
        link.is_bulk
            && self.has_link(link)
            && (link.is_member || self.access.link_refusal(link, self.scaffold, &[]).is_none())
    }

    fn has_link(&self, link: &ActionLink) -> bool {
        let (access, scaffold) = (self.access, self.scaffold);
        match (&link.deed, link.name.as_str()) {
            (Deed::BuiltIn, "new") => access.may(Permission::Create, scaffold),
            (Deed::BuiltIn, "duplicate") => {
                scaffold.forms.duplicates && access.may(Permission::Create, scaffold)
            }
            (Deed::BuiltIn, _) => access.offers(link.permission, scaffold),
            (Deed::List { scaffold: Some(name), .. }, _)
                if access
                    .catalog
                    .find(name)
                    .is_none_or(|other| !access.may(Permission::Read, other)) =>
            {
                false
            }
            _ => access.link_denial(link, scaffold).is_none(),
        }
    }

    /// A menu stands where its first link would.
    fn in_menus<'l>(
        &self,
        links: impl Iterator<Item = &'l ActionLink>,
        subject: Option<(&str, &Record)>,
    ) -> Vec<Link> {
        let mut all = Vec::<Link>::new();
        for (link, menu) in
            links.filter_map(|link| Some((self.action_link(link, subject)?, &link.menu)))
        {
            match (
                menu,
                all.iter().position(|own| own.id.is_some() && Some(&own.label) == menu.as_ref()),
            ) {
                (None, _) => all.push(link),
                (_, Some(at)) => all[at].links.push(link),
                (Some(label), None) => {
                    let id = dom_id(&self.path(&[subject.map_or("-", |(key, _)| key), label]));
                    all.push(Link {
                        name: "menu".into(),
                        label: label.clone(),
                        id: Some(id),
                        links: vec![link],
                        ..Link::default()
                    });
                }
            }
        }
        all
    }

    fn action_link(&self, link: &ActionLink, subject: Option<(&str, &Record)>) -> Option<Link> {
        let (access, scaffold) = (self.access, self.scaffold);
        let values = subject.map_or(&[][..], |(_, record)| &record.values);
        if !self.has_link(link) || access.hides(link, scaffold, values) {
            return None;
        }
        let denial = subject.and_then(|(_, record)| record.denial(link.permission).cloned());
        let (url, is_on) = self.link_url(link, subject.map(|(key, _)| key), values)?;
        let is_unlink =
            link.icon.as_deref() == Some("delete") && link.name == "delete" && scaffold.unlinks();
        Some(Link {
            name: link.name.clone(),
            icon: if is_unlink { Some("unlink".into()) } else { link.icon.clone() },
            label: self.link_label(link, values),
            url,
            denial: denial
                .or_else(|| access.link_refusal(link, scaffold, values))
                .map(|reason| self.locale.text(&reason)),
            way: match (link.mode, &link.deed) {
                (Mode::Page, _) => Way::Page,
                (Mode::Window, _) => Way::Window,
                (_, Deed::List { scaffold: None, .. }) => Way::List,
                _ if link.acts() && !link.asks() => Way::Post,
                _ => Way::Get,
            },
            position: Some(link.position),
            keeps_open: link.keeps_open,
            refreshes: link.refreshes_on_close,
            is_pressed: is_on
                .or(link.pressed_if.as_ref().map(|script| access.holds(script, scaffold, values))),
            ..Link::default()
        })
    }

    /// With whether a toggle's parameters are in force. None for a URL that is not safe to follow.
    fn link_url(
        &self,
        link: &ActionLink,
        key: Option<&str>,
        values: &[Value],
    ) -> Option<(String, Option<bool>)> {
        let (access, scaffold, key) = (self.access, self.scaffold, key.unwrap_or("-"));
        let params =
            if link.acts() { Vec::new() } else { access.link_params(link, scaffold, values) };
        let url = match (&link.deed, link.name.as_str()) {
            (Deed::BuiltIn, "new") => self.url(&["new"]),
            (Deed::BuiltIn, "show") => self.url(&[key]),
            (Deed::BuiltIn, name) => self.url(&[key, name]),
            (Deed::Url(script), _) => access
                .say(script, scaffold, values, context! {})
                .filter(|url| !url.is_empty() && is_safe_url(url))?,
            (Deed::List { scaffold: other, query, toggles }, _) => {
                let mut pairs =
                    Pairs::parse(access.say(query, scaffold, values, context! {})?.as_bytes())?;
                pairs.0.extend(params);
                let is_on = toggles.then(|| self.toggle(&mut pairs));
                let path = other
                    .as_ref()
                    .and_then(|name| access.catalog.find(name))
                    .map_or(self.path(&[]), |other| scaffold_path(self.base, other));
                return Some((format!("{path}?{}", pairs.encode()), is_on));
            }
            (_, name) => self.url(&[key, "actions", &segment::encode(name)]),
        };
        Some((params.iter().fold(url, |url, (name, value)| with_query(&url, name, value)), None))
    }

    /// Makes `own` the list's parameters with them, or without them if it has them all.
    fn toggle(&self, own: &mut Pairs) -> bool {
        let mut current = self.pairs(&ListParams { page: None, ..self.params.clone() }).0;
        let is_on = own.0.iter().all(|pair| current.contains(pair));
        current.retain(|(name, _)| !own.has(name));
        if is_on {
            // An empty `scope` says that no default query is wanted.
            let needs_mark = self.scaffold.list.default_query.is_some()
                && current.iter().all(|(name, _)| name != "scope");
            own.0 = Vec::from_iter(needs_mark.then(|| ("scope".into(), String::new())));
        }
        own.0.splice(..0, current);
        is_on
    }

    fn plain_link(&self, name: &str, label: &'static str, segments: &[&str]) -> Link {
        Link {
            name: name.into(),
            icon: Some(String::from(match name {
                "export" => "download",
                "import" => "upload",
                own => own,
            })),
            label: self.locale.word(label),
            url: self.url(segments),
            ..Link::default()
        }
    }
}

//! One link as a template reads it: its words, how it is followed, and why it is disabled.

mod sets;
mod url;

use minijinja::context;
use serde::Serialize;

use super::RenderContext;
use super::root::dom_id;
use super::stencil::texts;
use crate::common::Message;
use crate::config::{Mode, Permission, Position};
use crate::read::RecordData;
use crate::scaffold::{ActionLink, LinkEffect, naming};
use crate::value::Value;

/// A link, or with `links` a menu of them.
#[derive(Default, Hash, Serialize)]
pub struct Link {
    name: String,
    /// None where the link shows its label instead.
    icon: Option<String>,
    label: String,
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

impl RenderContext<'_> {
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

    fn has_link(&self, link: &ActionLink) -> bool {
        let (access, scaffold) = (self.access, self.scaffold);
        match (&link.deed, link.name.as_str()) {
            (LinkEffect::BuiltIn, "new") => access.may(Permission::Create, scaffold),
            (LinkEffect::BuiltIn, "duplicate") => {
                scaffold.forms.duplicates && access.may(Permission::Create, scaffold)
            }
            (LinkEffect::BuiltIn, _) => access.offers(link.permission, scaffold),
            (LinkEffect::List { scaffold: Some(name), .. }, _)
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
        subject: Option<(&str, &RecordData)>,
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

    fn action_link(&self, link: &ActionLink, subject: Option<(&str, &RecordData)>) -> Option<Link> {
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
                (_, LinkEffect::List { scaffold: None, .. }) => Way::List,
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

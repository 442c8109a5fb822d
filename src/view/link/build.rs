//! Builds one link: its label, how it is followed, and why it is disabled.

use minijinja::context;

use super::types::{LinkBehavior, LinkRecord, LinkView};
use crate::common::Message;
use crate::config::{Mode, Permission};
use crate::scaffold::{ActionLink, LinkEffect, naming};
use crate::value::Value;
use crate::view::RenderContext;
use crate::view::urls::dom_id;

impl RenderContext<'_> {
    /// Returns an action link's label for the record with these `values`.
    ///
    /// `values` is empty when there is no record. A label that reads the record is then replaced by
    /// the link's name.
    pub fn link_label(&self, link: &ActionLink, values: &[Value]) -> String {
        let Some(script) = &link.label else {
            return match link.name.as_str() {
                "new" => self.locale.text(
                    &Message::new("form-new").with_singular_label(&self.scaffold.singular_label),
                ),
                "delete" if self.scaffold.delete_only_unlinks() => {
                    self.locale.word("action-remove")
                }
                name => self.locale.text_for_name("action-", name),
            };
        };
        self.access
            .render_template(script, self.scaffold, values, context! {})
            .unwrap_or_else(|| self.access.translate_label(&naming::humanize(&link.name)))
    }

    /// Returns whether the user gets this link at all. It may still be hidden or disabled for a
    /// particular record.
    pub(super) fn offers_link(&self, link: &ActionLink) -> bool {
        let access = self.access;
        let scaffold = self.scaffold;
        if matches!(link.effect, LinkEffect::BuiltIn) {
            return match link.name.as_str() {
                "new" => access.may(Permission::Create, scaffold),
                "duplicate" => {
                    scaffold.forms.can_duplicate && access.may(Permission::Create, scaffold)
                }
                _ => access.offers(link.permission, scaffold),
            };
        }
        if let LinkEffect::List { scaffold: Some(target_name), .. } = &link.effect {
            let target = access.catalog.find(target_name);
            if target.is_none_or(|target| !access.may(Permission::Read, target)) {
                return false;
            }
        }
        access.link_denial(link, scaffold).is_none()
    }

    /// Builds links, and groups those that name a `menu`. A menu takes the place of its first link.
    pub(super) fn links_and_menus<'l>(
        &self,
        links: impl Iterator<Item = &'l ActionLink>,
        row: Option<LinkRecord>,
    ) -> Vec<LinkView> {
        let mut views = Vec::<LinkView>::new();
        for link in links {
            let Some(view) = self.build_action_link(link, row) else { continue };
            let Some(menu_label) = &link.menu else {
                views.push(view);
                continue;
            };
            // Only a menu has an `id`.
            match views.iter_mut().find(|menu| menu.id.is_some() && menu.label == *menu_label) {
                Some(menu) => menu.links.push(view),
                None => views.push(LinkView {
                    name: "menu".into(),
                    label: menu_label.clone(),
                    id: Some(dom_id(&self.path(&[row.map_or("-", |row| row.key), menu_label]))),
                    links: vec![view],
                    ..LinkView::default()
                }),
            }
        }
        views
    }

    /// Builds an action link for a record, or for the whole list if `row` is `None`. Returns `None`
    /// if the link is not to be shown.
    pub(super) fn build_action_link(
        &self,
        link: &ActionLink,
        row: Option<LinkRecord>,
    ) -> Option<LinkView> {
        let access = self.access;
        let scaffold = self.scaffold;
        let values = row.map_or(&[][..], |row| &row.record.values);
        if !self.offers_link(link) || access.is_link_hidden(link, scaffold, values) {
            return None;
        }
        let record_denial = row.and_then(|row| row.record.denial(link.permission).cloned());
        let destination = self.link_destination(link, row.map(|row| row.key), values)?;
        let is_unlink = link.icon.as_deref() == Some("delete")
            && link.name == "delete"
            && scaffold.delete_only_unlinks();
        let label = self.link_label(link, values);
        let denial =
            record_denial.or_else(|| access.link_denial_for_record(link, scaffold, values));
        let is_pressed_by_script = link
            .pressed_if
            .as_ref()
            .map(|script| access.is_condition_true(script, scaffold, values));
        Some(LinkView {
            name: link.name.clone(),
            icon: if is_unlink { Some("unlink".into()) } else { link.icon.clone() },
            label,
            url: destination.url,
            denial: denial.map(|reason| self.locale.text(&reason)),
            way: behavior_of(link),
            position: Some(link.position),
            keeps_open: link.keeps_panel_open,
            refreshes: link.refreshes_on_close,
            is_pressed: destination.is_toggled_on.or(is_pressed_by_script),
            ..LinkView::default()
        })
    }

    /// Builds a link to one of Putlog's own panels, which has no [`ActionLink`] in the settings.
    pub(super) fn panel_link(
        &self,
        name: &str,
        label_id: &'static str,
        segments: &[&str],
    ) -> LinkView {
        let icon = match name {
            "export" => "download",
            "import" => "upload",
            _ => name,
        };
        LinkView {
            name: name.into(),
            icon: Some(icon.into()),
            label: self.locale.word(label_id),
            url: self.url(segments),
            ..LinkView::default()
        }
    }
}

fn behavior_of(link: &ActionLink) -> LinkBehavior {
    let changes_own_list = matches!(link.effect, LinkEffect::List { scaffold: None, .. });
    match link.mode {
        Mode::Page => LinkBehavior::Page,
        Mode::Window => LinkBehavior::Window,
        Mode::Inline if changes_own_list => LinkBehavior::List,
        Mode::Inline if link.runs_action() && !link.asks_first() => LinkBehavior::Post,
        Mode::Inline => LinkBehavior::Get,
    }
}

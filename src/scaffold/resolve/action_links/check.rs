//! Checks a resolved action link as a whole: its name, and whether its settings go together.

use super::built_in::is_built_in;
use crate::config::{Action, LinkSettings, Mode, Permission, Position, Refresh};
use crate::scaffold::resolve::{KeyGroup, Resolver};
use crate::scaffold::{ActionLink, LinkEffect};

/// The names that Putlog's own panels and buttons use in `data-action` or `data-panel`.
const RESERVED_NAMES: [&str; 13] = [
    "save", "cancel", "close", "undo", "search", "filter", "columns", "group", "views", "cell",
    "export", "import", "history",
];

/// Some settings keys that apply to only one kind of link.
struct LinkKeyRule {
    keys: &'static [&'static str],
    /// Whether the link that is being checked is of that kind.
    is_allowed: bool,
    /// Describes that kind of link, for the error message.
    meant_for: &'static str,
}

impl Resolver<'_> {
    pub(super) fn check_link(&mut self, link: &ActionLink, settings: &LinkSettings) {
        let name = link.name.as_str();
        let path = ["action_links", name];
        let has_valid_characters =
            name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
        if RESERVED_NAMES.contains(&name) || !has_valid_characters {
            let message =
                "name a link with letters, digits and `_`, and not as one of Putlog's own";
            self.report(&path, message);
        }
        for LinkKeyRule { keys, is_allowed, meant_for } in link_key_rules(link, settings) {
            if !is_allowed {
                let message_end =
                    format!("does not go with this link, since it is for {meant_for}: remove it");
                let group = KeyGroup::allowed_if(keys, is_allowed);
                self.report_ignored_keys(&path, settings, &[group], &message_end);
            }
        }
        if settings.disable_if.as_ref().is_some_and(|check| check.column.is_some()) {
            self.report(&["action_links", name, "disable_if"], "`column` is only for `validate`");
        }
        self.check_link_action_is_offered(link);
    }

    /// Reports a custom link that nobody could use, because it needs a permission whose action is
    /// turned off.
    fn check_link_action_is_offered(&mut self, link: &ActionLink) {
        let needed_action = match link.permission {
            Permission::Read => return,
            Permission::Create => Action::Create,
            Permission::Update => Action::Update,
            Permission::Delete => Action::Delete,
        };
        if is_built_in(&link.name) || self.scaffold.offers_action(needed_action) {
            return;
        }
        let path = ["action_links", link.name.as_str()];
        // It is no error if the link may be meant for another place where the action is on: the
        // nested variant, or the other scaffolds that share the defaults.
        if self.settings.nested.actions.is_none() && !self.is_from_defaults(&path) {
            let advice = r#"give it `permission = "read"` and `roles`"#;
            self.report(&path, format!("`actions` leaves out what this link needs: {advice}"));
        }
    }
}

/// Returns the rules for which settings keys a link may have, each applied to this link.
fn link_key_rules(link: &ActionLink, settings: &LinkSettings) -> [LinkKeyRule; 14] {
    let is_custom = !is_built_in(&link.name);
    let LinkSettings { list, url, set, sql, .. } = settings;
    let effects = [list.is_some(), url.is_some(), set.is_some(), sql.is_some()];
    let has_one_effect = effects.into_iter().filter(|&is_set| is_set).count() == 1;
    let opens_own_list = matches!(link.effect, LinkEffect::List { scaffold: None, .. });
    let has_panel = link.mode == Mode::Inline && !opens_own_list;
    let needs_row = matches!(link.position, Position::Before | Position::After);
    let refreshes_cells = matches!(settings.refresh, Some(Refresh::Cell | Refresh::Dependents));
    let is_list_toggle = opens_own_list && settings.toggle == Some(true.into());
    [
        LinkKeyRule {
            keys: &["list", "url", "set", "sql"],
            is_allowed: is_custom && has_one_effect,
            meant_for: "a custom link with only one of `list`, `url`, `set` and `sql`",
        },
        LinkKeyRule {
            keys: &["type", "permission"],
            is_allowed: is_custom,
            meant_for: "a custom link, not a built-in one",
        },
        LinkKeyRule {
            keys: &["scaffold"],
            is_allowed: list.is_some(),
            meant_for: "a link with `list`",
        },
        LinkKeyRule {
            keys: &["confirm"],
            is_allowed: link.runs_action() || link.name == "delete",
            meant_for: "the `delete` link, or one with `set`, `sql` or a handler",
        },
        LinkKeyRule {
            keys: &["prompt"],
            is_allowed: link.runs_action() && settings.form.is_none(),
            meant_for: "a link with `set`, `sql` or a handler, and no `form`",
        },
        LinkKeyRule {
            keys: &["form", "fields", "message"],
            is_allowed: link.runs_action(),
            meant_for: "a link with `set`, `sql` or a handler",
        },
        LinkKeyRule {
            keys: &["validate"],
            is_allowed: link.form.is_some(),
            meant_for: "a link with `form`, `fields` or `prompt`",
        },
        LinkKeyRule {
            keys: &["bulk", "refresh"],
            is_allowed: link.runs_action() && link.is_member && !refreshes_cells,
            meant_for: "a member link with `set`, `sql` or a handler, which refreshes its \
                        `row` or the `table`",
        },
        LinkKeyRule {
            keys: &["records"],
            is_allowed: link.runs_action() && !link.is_member,
            meant_for: "a collection link with `set`, `sql` or a handler",
        },
        LinkKeyRule {
            keys: &["column"],
            is_allowed: link.is_member && link.menu.is_none(),
            meant_for: "a member link with no `menu`",
        },
        LinkKeyRule {
            keys: &["keep_open", "refresh_on_close", "position"],
            is_allowed: has_panel,
            meant_for: "a link that opens a panel in the list",
        },
        LinkKeyRule {
            keys: &["position"],
            is_allowed: !has_panel || !needs_row || link.is_member,
            meant_for: "a member link when it is `before` or `after`",
        },
        LinkKeyRule {
            keys: &["position"],
            is_allowed: !has_panel || link.position != Position::None || link.runs_action(),
            meant_for: "a link with `set`, `sql` or a handler when it is `none`",
        },
        LinkKeyRule {
            keys: &["toggle"],
            is_allowed: list.is_none() || is_list_toggle,
            meant_for: "a link with no `list`, or (as `true`) a `list` link with no `scaffold`",
        },
    ]
}

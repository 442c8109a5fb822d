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
        let message_end = "does not go with the rest of this link";
        self.report_ignored_keys(&path, settings, &link_key_groups(link, settings), message_end);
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
        // The link may be meant for the nested variant, or for other scaffolds.
        if self.settings.nested.actions.is_none() && !self.is_from_defaults(&path) {
            let advice = r#"give it `permission = "read"` and `roles`"#;
            self.report(&path, format!("`actions` leaves out what this link needs: {advice}"));
        }
    }
}

/// Returns which settings keys have an effect on this link.
fn link_key_groups(link: &ActionLink, settings: &LinkSettings) -> [KeyGroup; 13] {
    let is_custom = !is_built_in(&link.name);
    let LinkSettings { list, url, set, sql, .. } = settings;
    let effects = [list.is_some(), url.is_some(), set.is_some(), sql.is_some()];
    let has_one_effect = effects.into_iter().filter(|&is_set| is_set).count() == 1;
    let opens_own_list = matches!(link.effect, LinkEffect::List { scaffold: None, .. });
    let has_panel = link.mode == Mode::Inline && !opens_own_list;
    let needs_row = matches!(link.position, Position::Before | Position::After);
    let is_valid_position = if needs_row {
        link.is_member
    } else {
        link.position != Position::None || link.runs_action()
    };
    let refreshes_cells = matches!(settings.refresh, Some(Refresh::Cell | Refresh::Dependents));
    let is_list_toggle = opens_own_list && settings.toggle == Some(true.into());
    [
        KeyGroup::allowed_if(&["list", "url", "set", "sql"], is_custom && has_one_effect),
        KeyGroup::allowed_if(&["type", "permission"], is_custom),
        KeyGroup::allowed_if(&["scaffold"], list.is_some()),
        KeyGroup::allowed_if(&["confirm"], link.runs_action() || link.name == "delete"),
        KeyGroup::allowed_if(&["prompt"], link.runs_action() && settings.form.is_none()),
        KeyGroup::allowed_if(&["form", "fields", "message"], link.runs_action()),
        KeyGroup::allowed_if(&["validate"], link.form.is_some()),
        KeyGroup::allowed_if(
            &["bulk", "refresh"],
            link.runs_action() && link.is_member && !refreshes_cells,
        ),
        KeyGroup::allowed_if(&["records"], link.runs_action() && !link.is_member),
        KeyGroup::allowed_if(&["column"], link.is_member && link.menu.is_none()),
        KeyGroup::allowed_if(&["keep_open", "refresh_on_close"], has_panel),
        KeyGroup::allowed_if(&["position"], has_panel && is_valid_position),
        KeyGroup::allowed_if(&["toggle"], list.is_none() || is_list_toggle),
    ]
}

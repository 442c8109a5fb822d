//! Notes what is wrong with an action link as a whole.

use super::Resolver;
use super::action::built_in;
use crate::config::{Action, LinkSettings, Mode, Permission, Position, Refresh};
use crate::scaffold::{ActionLink, LinkEffect};

/// Putlog's own panels and buttons have these in `data-action` or `data-panel`.
const RESERVED: [&str; 13] = [
    "save", "cancel", "close", "undo", "search", "filter", "columns", "group", "views", "cell",
    "export", "import", "history",
];

impl Resolver<'_> {
    pub(super) fn check_link(&mut self, link: &ActionLink, settings: &LinkSettings) {
        let (name, path) = (link.name.as_str(), ["action_links", link.name.as_str()]);
        let is_plain =
            name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
        if RESERVED.contains(&name) || !is_plain {
            self.mistake(
                &path,
                "name a link with letters, digits and `_`, and not as one of Putlog's own",
            );
        }
        let complaint = "does not go with the rest of this link";
        self.refuse_ignored(&path, settings, &fitting_keys(link, settings), complaint);
        if settings.disable_if.as_ref().is_some_and(|check| check.column.is_some()) {
            self.mistake(&["action_links", name, "disable_if"], "`column` is only for `validate`");
        }
        let needed = match link.permission {
            Permission::Read => None,
            Permission::Create => Some(Action::Create),
            Permission::Update => Some(Action::Update),
            Permission::Delete => Some(Action::Delete),
        };
        if built_in(name).is_none()
            && needed.is_some_and(|action| !self.scaffold.offers(action))
            && self.settings.nested.actions.is_none()
            && !self.is_from_defaults(&path)
        {
            let advice = r#"give it `permission = "read"` and `roles`"#;
            self.mistake(&path, format!("`actions` leaves out what this link needs: {advice}"));
        }
    }
}

/// Keys, each with whether it means anything for this link.
fn fitting_keys(
    link: &ActionLink,
    settings: &LinkSettings,
) -> [(&'static [&'static str], bool); 13] {
    let is_built_in = built_in(&link.name).is_some();
    let LinkSettings { list, url, set, sql, .. } = settings;
    let deeds = [list.is_some(), url.is_some(), set.is_some(), sql.is_some()];
    let has_one_deed = deeds.into_iter().filter(|&is_set| is_set).count() == 1;
    let is_own_list = matches!(link.deed, LinkEffect::List { scaffold: None, .. });
    let has_panel = link.mode == Mode::Inline && !is_own_list;
    let has_place = match link.position {
        Position::Before | Position::After => link.is_member,
        Position::None => link.acts(),
        _ => true,
    };
    let refreshes_cells = matches!(settings.refresh, Some(Refresh::Cell | Refresh::Dependents));
    [
        (&["list", "url", "set", "sql"], !is_built_in && has_one_deed),
        (&["type", "permission"], !is_built_in),
        (&["scaffold"], list.is_some()),
        (&["confirm"], link.acts() || link.name == "delete"),
        (&["prompt"], link.acts() && settings.form.is_none()),
        (&["form", "fields", "message"], link.acts()),
        (&["validate"], link.form.is_some()),
        (&["bulk", "refresh"], link.acts() && link.is_member && !refreshes_cells),
        (&["records"], link.acts() && !link.is_member),
        (&["column"], link.is_member && link.menu.is_none()),
        (&["keep_open", "refresh_on_close"], has_panel),
        (&["position"], has_panel && has_place),
        (&["toggle"], list.is_none() || (is_own_list && settings.toggle == Some(true.into()))),
    ]
}

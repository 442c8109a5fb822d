//! Change sets, with their differences in words.

use std::borrow::Cow;

use serde::Serialize;

use super::Locale;
use super::cell::shorten;
use super::root::{RecordLink, scaffold_path};
use crate::access::Access;
use crate::common::Message;
use crate::config::Permission;
use crate::read::history::{Difference, FormerColumn, HistoryEntry, VisibleChange};
use crate::scaffold::{Column, naming};
use crate::state::history::{ChangeKind, ChangeSet, UndoObstacle, WriteSource};
use crate::value::{TypeKind, Value};

/// A longer value is cut to the part that differs.
const MAX_CHARACTERS: usize = 300;
const CONTEXT: usize = 40;

#[derive(Serialize)]
pub struct EntryView<'a> {
    id: String,
    user: String,
    way: WriteSource,
    action: Option<String>,
    /// The instant for a machine, and in their zone for a person.
    instant: String,
    time: String,
    url: String,
    /// Only an admin is told how many rows it changed, since they see them all.
    size: Option<u64>,
    more_url: Option<String>,
    undo_url: Option<String>,
    is_many: bool,
    obstacle: Option<UndoObstacle>,
    is_confirmed: bool,
    is_undone: bool,
    /// An undo cannot bring back all of it, since a column has been renamed or dropped.
    has_former_columns: bool,
    changes: Vec<ChangeView<'a>>,
}

#[derive(Serialize)]
struct ChangeView<'a> {
    kind: ChangeKind,
    scaffold: &'a str,
    noun: &'a str,
    record: Option<RecordLink>,
    differences: Vec<DifferenceView<'a>>,
}

/// A value that is NULL is empty, and one that is not known is none.
#[derive(Serialize)]
struct DifferenceView<'a> {
    column: Cow<'a, str>,
    label: Cow<'a, str>,
    old: Option<String>,
    new: Option<String>,
}

impl<'a> EntryView<'a> {
    pub fn new(access: &Access, HistoryEntry { set, changes, rest }: HistoryEntry<'a>) -> Self {
        let url = set_url(&access.base_path, &set.id);
        let may_undo = changes.iter().any(|change| {
            let has_something_left =
                change.kind != ChangeKind::Updated || !change.differences.is_empty();
            has_something_left && access.may(change.kind.permission_to_undo(), change.scaffold)
        });
        let has_former_columns = changes
            .iter()
            .any(|change| change.kind != ChangeKind::Created && !change.former_columns.is_empty());
        Self {
            instant: set.time().to_string(),
            time: set
                .time()
                .to_zoned_datetime(access.preferences.zone.clone())
                .strftime(&(Locale::for_user(access).word("format-date") + " %R %Z"))
                .to_string(),
            size: access.user.is_admin().then_some(set.size),
            more_url: rest.map(|position| format!("{url}?after={position}")),
            undo_url: (may_undo && refusal(&set).is_none())
                .then(|| undo_url(&access.base_path, &set.id)),
            is_many: set.size > 1
                && matches!(set.way, WriteSource::Bulk | WriteSource::Import | WriteSource::Action),
            changes: changes.into_iter().map(|change| ChangeView::new(access, change)).collect(),
            action: set.action.as_deref().map(|name| access.translated(&naming::sentence(name))),
            url,
            id: set.id,
            user: set.user,
            way: set.way,
            obstacle: set.obstacle,
            is_confirmed: set.is_confirmed,
            is_undone: set.is_undone,
            has_former_columns,
        }
    }
}

impl<'a> ChangeView<'a> {
    fn new(access: &Access, seen: VisibleChange<'a>) -> Self {
        let scaffold = seen.scaffold;
        let key = seen.key.filter(|_| access.offers(Permission::Read, scaffold));
        let url = key.map(|key| {
            format!("{}/{}", scaffold_path(&access.base_path, scaffold), scaffold.encode_key(&key))
        });
        let differences = seen.differences.iter().map(|Difference { column, old, new }| {
            let column = &scaffold.columns[*column];
            let [old, new] =
                excerpts([old, new].map(|value| Some(text(access, column, value.as_ref()?))));
            DifferenceView {
                column: (&column.name).into(),
                label: (&column.label).into(),
                old,
                new,
            }
        });
        let former =
            seen.former_columns.iter().map(|column| DifferenceView::former(access, column));
        Self {
            kind: seen.kind,
            scaffold: &scaffold.name,
            noun: &scaffold.singular_label,
            record: seen.label.map(|label| RecordLink { label: shorten(&label), url }),
            differences: differences.chain(former).collect(),
        }
    }
}

impl DifferenceView<'_> {
    fn former(access: &Access, FormerColumn { name, old, new }: &FormerColumn) -> Self {
        let label = match name {
            Some(name) => {
                Message::new("history-former-column").with("label", naming::sentence(name))
            }
            None => Message::new("history-unnamed-column"),
        };
        let [old, new] = excerpts([old, new].map(|value| Some(value.as_ref()?.text().into())));
        Self {
            column: name.clone().unwrap_or_default().into(),
            label: Locale::for_user(access).text(&label).into(),
            old,
            new,
        }
    }
}

fn set_url(base: &str, id: &str) -> String {
    format!("{base}/-/activity/{id}")
}

pub fn undo_url(base: &str, id: &str) -> String {
    set_url(base, id) + "/undo"
}

/// Why nobody can undo it.
pub fn refusal(set: &ChangeSet) -> Option<Message> {
    let obstacle =
        set.obstacle.map(|own| format!("obstacle-{}", crate::config::variant::name(own)));
    obstacle.map(Message::new).or(set.is_undone.then(|| Message::new("undo-repeated")))
}

fn text(access: &Access, column: &Column, value: &Value) -> String {
    let chosen = || column.field.ui.options.iter().flatten().find(|own| own.value == value.text());
    let zone = &access.preferences.zone;
    let local = || Locale::for_user(access).value_in(&column.ty, &value.text(), zone);
    if let Some(text) = column.ty.in_notation(value) {
        return text;
    }
    match (value, &column.ty.kind) {
        (Value::Bytes(bytes), _) if bytes.len() > 16 => {
            Locale::for_user(access).text(&Message::new("history-bytes").with("count", bytes.len()))
        }
        (Value::Integer(flag @ (0 | 1)), TypeKind::Boolean) => {
            Locale::for_user(access).word(if *flag == 1 { "yes" } else { "no" })
        }
        (Value::Text(text), _) if text.is_empty() => "\"\"".into(),
        _ => chosen().map_or_else(local, |choice| choice.label.clone()),
    }
}

/// Long texts start shortly before their first difference.
fn excerpts(texts: [Option<String>; 2]) -> [Option<String>; 2] {
    let start = match &texts {
        [Some(old), Some(new)] if old.len().max(new.len()) > MAX_CHARACTERS => old
            .chars()
            .zip(new.chars())
            .take_while(|(one, other)| one == other)
            .count()
            .saturating_sub(CONTEXT),
        _ => 0,
    };
    texts.map(|text| {
        let mut rest = text.as_ref()?.chars().skip(start);
        let shown = String::from_iter(rest.by_ref().take(MAX_CHARACTERS));
        Some(format!(
            "{}{shown}{}",
            if start > 0 { "…" } else { "" },
            if rest.next().is_some() { "…" } else { "" }
        ))
    })
}

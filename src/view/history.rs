//! The history of changes, with each old and new value formatted for reading.

use std::borrow::Cow;

use serde::Serialize;

use super::Locale;
use super::render::RecordLink;
use super::shorten;
use super::urls::scaffold_path;
use crate::access::Access;
use crate::common::Message;
use crate::config::Permission;
use crate::read::history::{ColumnDifference, FormerColumn, HistoryEntry, VisibleChange};
use crate::scaffold::{Column, naming};
use crate::state::history::{ChangeKind, ChangeSet, UndoObstacle, WriteSource};
use crate::value::{TypeKind, Value};

/// A longer value is cut to the part that differs.
const MAX_CHARACTERS: usize = 300;
/// How many unchanged characters to show before the first difference in a long value.
const LEADING_CHARACTERS: usize = 40;
/// A longer binary value is shown only by its size.
const MAX_SHOWN_BYTES: usize = 16;

/// One change set in the history: everything that one write changed, and who made it.
#[derive(Serialize)]
pub struct HistoryEntryView<'a> {
    id: String,
    user: String,
    /// How the write was made, such as by a form, an import or the API.
    way: WriteSource,
    /// The label of the action link that made the write, if one did.
    action: Option<String>,
    /// When it happened, in ISO 8601.
    instant: String,
    /// When it happened, in the user's time zone and date format.
    time: String,
    url: String,
    /// How many rows it changed. Only an admin is told, since other users may not see all of them.
    size: Option<u64>,
    /// The URL of the next page of `changes`, if there is one.
    more_url: Option<String>,
    /// `None` when the change set cannot be undone, or not by this user.
    undo_url: Option<String>,
    /// Whether a bulk change, an import or an action changed more than one row.
    is_many: bool,
    /// What makes an undo impossible, if anything does.
    obstacle: Option<UndoObstacle>,
    /// False when it is not known whether the write was committed.
    is_confirmed: bool,
    is_undone: bool,
    /// Whether a column has been renamed or dropped since, so that an undo cannot restore
    /// everything.
    has_former_columns: bool,
    changes: Vec<ChangeView<'a>>,
}

/// What a change set did to one record.
#[derive(Serialize)]
struct ChangeView<'a> {
    kind: ChangeKind,
    /// The scaffold's name.
    scaffold: &'a str,
    /// The scaffold's singular label, such as "Invoice".
    noun: &'a str,
    record: Option<RecordLink>,
    differences: Vec<DifferenceView<'a>>,
}

/// One column's value before and after a change. A NULL is empty, and an unknown value is `None`.
#[derive(Serialize)]
struct DifferenceView<'a> {
    column: Cow<'a, str>,
    label: Cow<'a, str>,
    old: Option<String>,
    new: Option<String>,
}

impl<'a> HistoryEntryView<'a> {
    pub fn new(
        access: &Access,
        HistoryEntry { set, changes, resume_after }: HistoryEntry<'a>,
    ) -> Self {
        let url = change_set_url(&access.base_path, &set.id);
        let may_undo = changes.iter().any(|change| {
            // An update may have touched only columns that are hidden or gone.
            let has_something_to_undo =
                change.kind != ChangeKind::Updated || !change.differences.is_empty();
            has_something_to_undo && access.may(change.kind.permission_to_undo(), change.scaffold)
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
            size: access.user.is_admin().then_some(set.change_count),
            more_url: resume_after.map(|position| format!("{url}?after={position}")),
            undo_url: (may_undo && undo_refusal(&set).is_none())
                .then(|| undo_url(&access.base_path, &set.id)),
            is_many: set.change_count > 1
                && matches!(
                    set.source,
                    WriteSource::Bulk | WriteSource::Import | WriteSource::Action
                ),
            changes: changes.into_iter().map(|change| ChangeView::new(access, change)).collect(),
            action: set
                .action
                .as_deref()
                .map(|name| access.translate_label(&naming::humanize(name))),
            url,
            id: set.id,
            user: set.user,
            way: set.source,
            obstacle: set.undo_obstacle,
            is_confirmed: set.is_confirmed,
            is_undone: set.is_undone,
            has_former_columns,
        }
    }
}

impl<'a> ChangeView<'a> {
    fn new(access: &Access, change: VisibleChange<'a>) -> Self {
        let scaffold = change.scaffold;
        let key = change.key.filter(|_| access.offers(Permission::Read, scaffold));
        let url = key.map(|key| {
            format!("{}/{}", scaffold_path(&access.base_path, scaffold), scaffold.encode_key(&key))
        });
        let differences =
            change.differences.iter().map(|ColumnDifference { column: column_id, old, new }| {
                let column = &scaffold.columns[*column_id];
                let [old, new] = excerpts(
                    [old, new].map(|value| Some(format_value(access, column, value.as_ref()?))),
                );
                DifferenceView {
                    column: (&column.name).into(),
                    label: (&column.label).into(),
                    old,
                    new,
                }
            });
        let former_differences = change
            .former_columns
            .iter()
            .map(|column| DifferenceView::of_former_column(access, column));
        Self {
            kind: change.kind,
            scaffold: &scaffold.name,
            noun: &scaffold.singular_label,
            record: change.label.map(|label| RecordLink { label: shorten(&label), url }),
            differences: differences.chain(former_differences).collect(),
        }
    }
}

impl DifferenceView<'_> {
    /// Describes the change to a column that has since been renamed or dropped.
    fn of_former_column(access: &Access, FormerColumn { name, old, new }: &FormerColumn) -> Self {
        let label = match name {
            Some(name) => {
                Message::new("history-former-column").with("label", naming::humanize(name))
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

fn change_set_url(base: &str, id: &str) -> String {
    format!("{base}/-/activity/{id}")
}

pub fn undo_url(base: &str, id: &str) -> String {
    change_set_url(base, id) + "/undo"
}

/// Returns why nobody can undo a change set, or `None` if nothing rules it out.
pub fn undo_refusal(set: &ChangeSet) -> Option<Message> {
    if let Some(obstacle) = set.undo_obstacle {
        return Some(Message::new(format!("obstacle-{}", crate::config::variant::name(obstacle))));
    }
    set.is_undone.then(|| Message::new("undo-repeated"))
}

/// Formats an old or new value. NULL comes out empty, so an empty string is shown as `""`.
fn format_value(access: &Access, column: &Column, value: &Value) -> String {
    if let Some(text) = column.ty.geometry_or_vector_text(value) {
        return text;
    }
    let locale = Locale::for_user(access);
    match (value, &column.ty.kind) {
        (Value::Bytes(bytes), _) if bytes.len() > MAX_SHOWN_BYTES => {
            locale.text(&Message::new("history-bytes").with("count", bytes.len()))
        }
        (Value::Integer(flag @ (0 | 1)), TypeKind::Boolean) => {
            locale.word(if *flag == 1 { "yes" } else { "no" })
        }
        (Value::Text(text), _) if text.is_empty() => "\"\"".into(),
        _ => {
            let text = value.text();
            match column.field.ui.options.iter().flatten().find(|option| option.value == text) {
                Some(option) => option.label.clone(),
                None => locale.format_value_in_zone(&column.ty, &text, &access.preferences.zone),
            }
        }
    }
}

/// Cuts an old and a new text to `MAX_CHARACTERS`. If either is long, both start shortly before
/// their first difference.
fn excerpts(texts: [Option<String>; 2]) -> [Option<String>; 2] {
    let start = match &texts {
        [Some(old), Some(new)] if old.len().max(new.len()) > MAX_CHARACTERS => {
            let common_prefix = old.chars().zip(new.chars()).take_while(|(old, new)| old == new);
            common_prefix.count().saturating_sub(LEADING_CHARACTERS)
        }
        _ => 0,
    };
    texts.map(|text| {
        let mut characters = text.as_ref()?.chars().skip(start);
        let excerpt = String::from_iter(characters.by_ref().take(MAX_CHARACTERS));
        let prefix = if start > 0 { "…" } else { "" };
        let suffix = if characters.next().is_some() { "…" } else { "" };
        Some(format!("{prefix}{excerpt}{suffix}"))
    })
}

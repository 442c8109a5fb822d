//! Reads a record's fields, and those of its subforms' rows, from a posted form.

use std::collections::HashMap;

use jiff::tz::TimeZone;

use super::failure::HttpError;
use super::visit::RequestContext;
use crate::access::Access;
use crate::common::Message;
use crate::config::FormUi;
use crate::scaffold::{FieldKind, Scaffold};
use crate::value::QueryPairs;
use crate::value::unix_line_ends;
use crate::view::Locale;
use crate::write::{FormField, Posted, PostedRow, Submission, fingerprint};

type Reader<T> = fn(&mut T, &str);

/// Each is posted as `prefix[association][row]`. They come first, and so give the rows their order.
const OF_ROWS: [(&str, Reader<PostedRow>); 3] = [
    ("row", |row, key| row.key = Some(key).filter(|key| !key.is_empty()).map(String::from)),
    ("attach", |row, value| row.attaches = value == "1"),
    ("remove", |row, value| row.removes = value == "1"),
];

/// Each is posted as `prefix[column]`, or `prefix[association][row][column]`.
const OF_FIELDS: [(&str, Reader<Posted>); 7] = [
    ("record", |posted, value| posted.values.push(value.into())),
    ("seen", |posted, value| posted.seen = Some(value.into())),
    ("keep", |posted, value| posted.keeps_theirs = value == "theirs"),
    ("clear", |posted, value| posted.clears = value == "1"),
    ("search", |posted, value| posted.search = value.into()),
    ("tags", |posted, value| posted.tags.push(value.into())),
    ("reordered", |posted, value| posted.is_reordered = value == "1"),
];

/// The posted form. Each file in it is put by, and stands in its field as a pending path.
pub async fn posted(visit: &RequestContext, scaffold: &Scaffold) -> Result<Submission, HttpError> {
    let (access, mut submission) = (visit.access()?, parse(visit, &visit.form, scaffold)?);
    for upload in &visit.uploads {
        let name = upload.field.strip_prefix("upload[").and_then(|name| name.strip_suffix(']'));
        let (field, _) = find(access, scaffold, &mut submission, name.unwrap_or(&upload.field))?;
        if field.column.field.shape.holds_files() && field.column.editable {
            let path = access.site.services.files.stage(&upload.name, upload.bytes.clone()).await?;
            find(access, scaffold, &mut submission, name.unwrap_or_default())?.1.values.push(path);
        }
    }
    Ok(submission)
}

/// A column that does not exist is an error, so that a script's typo is not taken for success.
pub fn parse(
    visit: &RequestContext,
    form: &QueryPairs,
    scaffold: &Scaffold,
) -> Result<Submission, HttpError> {
    let (access, mut submission) = (visit.access()?, Submission::default());
    for (prefix, read) in OF_ROWS {
        for (name, value) in form.under(prefix) {
            let (subform, row) = name.rsplit_once("][").ok_or_else(|| unknown(name))?;
            read(row_of(access, find(access, scaffold, &mut submission, subform)?.1, row)?, value);
        }
    }
    let seen: HashMap<_, _> = form.under("seen").collect();
    let most_rows = access.site.settings().limits.subform_rows;
    for (prefix, read) in OF_FIELDS {
        for (name, value) in form.under(prefix) {
            match look_for(access, scaffold, &mut submission, name, 0)? {
                // Each record that is chosen for a subform becomes a row.
                Some((field, posted))
                    if field.column.field.shape == FieldKind::Rows
                        && posted.values.len() > most_rows =>
                {
                    return Err(too_many_rows(most_rows));
                }
                Some((_, posted)) => read(posted, value),
                None => pass_over_dropped((prefix, name, value), seen.get(name).copied())?,
            }
        }
    }
    respell(visit, access, scaffold, &mut submission);
    Ok(submission)
}

/// A field that a form drew, whose column has since gone, is in the way only if it was changed.
/// The column may have been renamed, so no change to it is passed over.
fn pass_over_dropped(
    (prefix, name, value): (&str, &str, &str),
    seen: Option<&str>,
) -> Result<(), HttpError> {
    let seen = seen.ok_or_else(|| unknown(name))?;
    let is_untouched = match prefix {
        "seen" => true,
        "record" => seen.starts_with(&fingerprint(&unix_line_ends(value))),
        _ => value.is_empty(),
    };
    let gone = || HttpError::bad_request(Message::new("error-column-gone").with("name", name));
    is_untouched.then_some(()).ok_or_else(gone)
}

fn find<'a, 's>(
    access: &'a Access,
    scaffold: &'a Scaffold,
    submission: &'s mut Submission,
    name: &str,
) -> Result<(FormField<'a>, &'s mut Posted), HttpError> {
    look_for(access, scaffold, submission, name, 0)?.ok_or_else(|| unknown(name))
}

/// A hidden column is found too, to be passed over like any other that the form lacks.
fn look_for<'a, 's>(
    access: &'a Access,
    scaffold: &'a Scaffold,
    submission: &'s mut Submission,
    name: &str,
    depth: usize,
) -> Result<Option<(FormField<'a>, &'s mut Posted)>, HttpError> {
    if let Some(column) = scaffold.columns.iter().position(|column| column.name == name) {
        return Ok(Some((
            FormField::new(scaffold, column),
            submission.0.entry(column).or_default(),
        )));
    }
    let in_row = scaffold.columns.iter().enumerate().find_map(|(at, column)| {
        let (row, rest) = name.strip_prefix(&column.name)?.strip_prefix("][")?.split_once("][")?;
        Some((at, scaffold.associations[column.association()?].target, row, rest))
    });
    let Some((column, target, row, rest)) = in_row else {
        return Ok(None);
    };
    let limit = access.site.settings().limits.depth;
    if depth >= limit {
        return Err(HttpError::bad_request(Message::new("error-too-deep").with("limit", limit)));
    }
    let row = row_of(access, submission.0.entry(column).or_default(), row)?;
    look_for(access, &access.catalog[target], &mut row.fields, rest, depth + 1)
}

fn row_of<'s>(
    access: &Access,
    posted: &'s mut Posted,
    name: &str,
) -> Result<&'s mut PostedRow, HttpError> {
    let limit = access.site.settings().limits.subform_rows;
    if posted.rows.len() >= limit && posted.rows.iter().all(|row| row.name != name) {
        return Err(too_many_rows(limit));
    }
    Ok(posted.row(name))
}

pub fn too_many_rows(limit: usize) -> HttpError {
    HttpError::too_large(Message::new("error-too-many-rows").with("limit", limit))
}

/// Reads numbers and instants as their user meant them, and has a host's widget put its parts together.
fn respell(
    visit: &RequestContext,
    access: &Access,
    scaffold: &Scaffold,
    submission: &mut Submission,
) {
    for (&at, posted) in submission.0.iter_mut() {
        let field = FormField::new(scaffold, at);
        for (row, association) in
            posted.rows.iter_mut().zip(field.column.association().into_iter().cycle())
        {
            respell(
                visit,
                access,
                &access.catalog[scaffold.associations[association].target],
                &mut row.fields,
            );
        }
        if let Some(FormUi::Custom(name)) = field.ui().filter(|_| !posted.values.is_empty())
            && let Some(read) =
                visit.app.widgets.get(name).and_then(|widget| widget.reader.as_ref())
        {
            posted.values = vec![read(&posted.values)];
        }
        if field.column.is_stored() {
            read_locally(visit, field, posted);
        }
    }
}

/// A field that was drawn in a language or a zone says which, after the `@` in its `seen`. So it
/// is read right even if the user has since chosen another.
fn read_locally(visit: &RequestContext, field: FormField, posted: &mut Posted) {
    let at = posted.seen.as_ref().and_then(|seen| seen.find('@'));
    let drawn_in =
        posted.seen.as_mut().zip(at).map(|(seen, at)| seen.split_off(at)[1..].to_owned());
    let [text] = posted.values.as_mut_slice() else {
        return;
    };
    if field.spelling().kind.is_number() {
        let locale = match &drawn_in {
            Some(language) => Locale::of(language),
            // Its point is a decimal point, as in a select's value, but a comma can only be the user's own.
            None if text.contains(',') => visit.locale(),
            None => Locale::english(),
        };
        // SQLite can hold `1,234` as text, and untouched it must stay so.
        let is_changed = posted.seen.as_ref() != Some(&field.fingerprint(text));
        if let Some(plain) = locale.separators().plain(text).filter(|_| is_changed) {
            *text = plain;
        }
        return;
    }
    let own = || Some(visit.preferences().zone.clone());
    let zone = match drawn_in {
        Some(name) => TimeZone::get(&name).ok().or_else(own),
        None => own().filter(|_| posted.seen.is_none()),
    };
    match zone.map(|zone| field.ty().pinned(text, &zone)) {
        Some(Ok(pinned)) => *text = pinned,
        Some(Err(problem)) => posted.unread = Some(problem),
        None => {}
    }
}

fn unknown(name: &str) -> HttpError {
    HttpError::bad_request(Message::new("error-no-such-column").with("name", name))
}

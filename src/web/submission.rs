//! Parses a posted form into a `Submission`: a record's fields, and those of its subforms' rows.
//!
//! An input is named `prefix[column]`, or in a subform `prefix[association][row][column]`. The
//! prefix says which property of the field it carries, and `record` is the value itself. Here an
//! input's "path" is the text between the outermost brackets, such as `tracks][1][title`.

use std::collections::HashMap;

use jiff::tz::TimeZone;

use super::http_error::HttpError;
use super::request_context::RequestContext;
use crate::access::Access;
use crate::common::{Indexed, Message};
use crate::scaffold::{FieldKind, Scaffold};
use crate::value::{QueryPairs, unix_line_ends};
use crate::view::Locale;
use crate::write::{FormField, PostedField, PostedRow, Submission, fingerprint};

/// The inputs with one prefix, and how to store their values in a `T`.
struct InputGroup<T> {
    prefix: &'static str,
    store: fn(&mut T, &str),
}

/// The field that an input belongs to, with what has been posted for it so far.
struct InputTarget<'a, 's> {
    field: FormField<'a>,
    posted: &'s mut PostedField,
}

/// The inputs that describe a subform's row, named `prefix[association][row]`. They are read first,
/// so they decide the order of the rows.
const ROW_INPUTS: [InputGroup<PostedRow>; 3] = [
    InputGroup { prefix: "row", store: |row, key| row.key = (!key.is_empty()).then(|| key.into()) },
    InputGroup { prefix: "attach", store: |row, value| row.is_being_attached = value == "1" },
    InputGroup { prefix: "remove", store: |row, value| row.is_marked_for_removal = value == "1" },
];

/// The inputs that describe a field. `PostedField` explains each property.
///
/// `seen` is a fingerprint (a hash) of the value that the form first showed. It tells this user's
/// changes from someone else's.
const FIELD_INPUTS: [InputGroup<PostedField>; 7] = [
    InputGroup { prefix: "record", store: |posted, value| posted.values.push(value.into()) },
    InputGroup { prefix: "seen", store: |posted, value| posted.shown_state = Some(value.into()) },
    InputGroup { prefix: "keep", store: |posted, value| posted.keeps_theirs = value == "theirs" },
    InputGroup { prefix: "clear", store: |posted, value| posted.clears = value == "1" },
    InputGroup { prefix: "search", store: |posted, value| posted.search = value.into() },
    InputGroup { prefix: "tags", store: |posted, value| posted.tags.push(value.into()) },
    InputGroup { prefix: "reordered", store: |posted, value| posted.is_reordered = value == "1" },
];

/// Parses the request's form. Each uploaded file is stored as a pending upload, whose path becomes
/// a value of its field.
pub async fn parse_with_uploads(
    request: &RequestContext,
    scaffold: &Scaffold,
) -> Result<Submission, HttpError> {
    let access = request.access()?;
    let mut submission = parse(request, &request.form, scaffold)?;
    for upload in &request.uploads {
        let path =
            upload.input_name.strip_prefix("upload[").and_then(|rest| rest.strip_suffix(']'));
        let field =
            require_field(access, scaffold, &mut submission, path.unwrap_or(&upload.input_name))?
                .field;
        if field.column.field.kind.holds_files() && field.column.editable {
            let store = &access.site.services.files;
            let pending_path = store.save_pending(&upload.file_name, upload.bytes.clone()).await?;
            let target =
                require_field(access, scaffold, &mut submission, path.unwrap_or_default())?;
            target.posted.values.push(pending_path);
        }
    }
    Ok(submission)
}

/// Parses the inputs in `params`, which is a posted form or a query string.
///
/// An unknown column is an error, so that a typo in a program that posts forms is not mistaken for
/// success.
pub fn parse(
    request: &RequestContext,
    params: &QueryPairs,
    scaffold: &Scaffold,
) -> Result<Submission, HttpError> {
    let access = request.access()?;
    let mut submission = Submission::default();
    for InputGroup { prefix, store } in ROW_INPUTS {
        for (path, value) in params.with_prefix(prefix) {
            let (subform_path, row_name) =
                path.rsplit_once("][").ok_or_else(|| unknown_column(path))?;
            let subform = require_field(access, scaffold, &mut submission, subform_path)?;
            store(find_or_add_row(access, subform.posted, row_name)?, value);
        }
    }
    let fingerprints: HashMap<_, _> = params.with_prefix("seen").collect();
    let max_rows = access.site.settings().limits.subform_rows;
    for InputGroup { prefix, store } in FIELD_INPUTS {
        for (path, value) in params.with_prefix(prefix) {
            let Some(InputTarget { field, posted }) =
                find_field(access, scaffold, &mut submission, path, 0)?
            else {
                check_dropped_column(prefix, path, value, fingerprints.get(path).copied())?;
                continue;
            };
            // Each record that is chosen for a subform becomes a row.
            if field.column.field.kind == FieldKind::Subform && posted.values.len() > max_rows {
                return Err(too_many_rows(max_rows));
            }
            store(posted, value);
        }
    }
    normalize(request, access, scaffold, &mut submission);
    Ok(submission)
}

/// Checks an input whose column does not exist. `seen` is the fingerprint of the value that the
/// form first showed, so having one means that the column was dropped after the form was rendered.
///
/// Such an input is ignored if the user left it alone. A change is an error, because the column may
/// only have been renamed and the change would be lost.
fn check_dropped_column(
    prefix: &str,
    path: &str,
    value: &str,
    seen: Option<&str>,
) -> Result<(), HttpError> {
    let seen = seen.ok_or_else(|| unknown_column(path))?;
    let is_untouched = match prefix {
        "seen" => true,
        "record" => seen.starts_with(&fingerprint(&unix_line_ends(value))),
        _ => value.is_empty(),
    };
    if !is_untouched {
        return Err(HttpError::bad_request(Message::new("error-column-gone").with("name", path)));
    }
    Ok(())
}

/// Finds the field at an input's path, or fails with a 400.
fn require_field<'a, 's>(
    access: &'a Access,
    scaffold: &'a Scaffold,
    submission: &'s mut Submission,
    path: &str,
) -> Result<InputTarget<'a, 's>, HttpError> {
    find_field(access, scaffold, submission, path, 0)?.ok_or_else(|| unknown_column(path))
}

/// Finds the field at an input's path, and adds it and any rows on the way to `submission`. Returns
/// `None` if there is no such column. `depth` counts the subforms entered so far.
///
/// A hidden column is found too. It is ignored later, like any other column that is not in the
/// form.
fn find_field<'a, 's>(
    access: &'a Access,
    scaffold: &'a Scaffold,
    submission: &'s mut Submission,
    path: &str,
    depth: usize,
) -> Result<Option<InputTarget<'a, 's>>, HttpError> {
    if let Some(column_id) = scaffold.columns.find_id(|column| column.name == path) {
        let field = FormField::new(scaffold, column_id);
        return Ok(Some(InputTarget { field, posted: submission.0.entry(column_id).or_default() }));
    }
    let in_subform = scaffold.columns.with_ids().find_map(|(column_id, column)| {
        let (row_name, path_in_row) =
            path.strip_prefix(&column.name)?.strip_prefix("][")?.split_once("][")?;
        let target = scaffold.associations[column.association()?].target;
        Some((column_id, target, row_name, path_in_row))
    });
    let Some((column_id, target, row_name, path_in_row)) = in_subform else {
        return Ok(None);
    };
    let limit = access.site.settings().limits.depth;
    if depth >= limit {
        return Err(HttpError::bad_request(Message::new("error-too-deep").with("limit", limit)));
    }
    let row = find_or_add_row(access, submission.0.entry(column_id).or_default(), row_name)?;
    find_field(access, &access.catalog[target], &mut row.fields, path_in_row, depth + 1)
}

/// Returns the subform's row with this name. A new one is added, up to the limit on rows.
fn find_or_add_row<'s>(
    access: &Access,
    posted: &'s mut PostedField,
    name: &str,
) -> Result<&'s mut PostedRow, HttpError> {
    let limit = access.site.settings().limits.subform_rows;
    if posted.rows.len() >= limit && posted.rows.iter().all(|row| row.name != name) {
        return Err(too_many_rows(limit));
    }
    Ok(posted.find_or_add_row(name))
}

pub fn too_many_rows(limit: usize) -> HttpError {
    HttpError::too_large(Message::new("error-too-many-rows").with("limit", limit))
}

/// Converts posted values to their canonical text, in subforms too. A widget may combine its
/// inputs into one value, and numbers and times are read in the user's language and time zone.
fn normalize(
    request: &RequestContext,
    access: &Access,
    scaffold: &Scaffold,
    submission: &mut Submission,
) {
    for (&column_id, posted) in submission.0.iter_mut() {
        let field = FormField::new(scaffold, column_id);
        if let Some(association_id) = field.column.association() {
            for row in &mut posted.rows {
                let target = &access.catalog[scaffold.associations[association_id].target];
                normalize(request, access, target, &mut row.fields);
            }
        }
        if !posted.values.is_empty()
            && let Some(text) =
                field.widget().and_then(|widget| widget.combine_posted_values(&posted.values))
        {
            posted.values = vec![text];
        }
        if field.column.is_plain_table_column() {
            delocalize(request, field, posted);
        }
    }
}

/// Converts a localized number to plain digits, or adds the zone's offset to a local time.
fn delocalize(request: &RequestContext, field: FormField, posted: &mut PostedField) {
    let language_or_zone = take_language_or_zone(posted);
    let [text] = posted.values.as_mut_slice() else {
        return;
    };
    if field.text_type().kind.is_number() {
        let locale = match &language_or_zone {
            Some(language) => Locale::for_language(language),
            // The form did not say which language the field was drawn in. A number with a comma
            // must have been typed, so it is read in the user's language. Any other may be a
            // `<select>`'s value, in which a point is always the decimal point.
            None if text.contains(',') => request.locale(),
            None => Locale::english(),
        };
        // SQLite can hold `1,234` as text, which must stay as it is unless the user changed it.
        let is_changed = posted.shown_state.as_ref() != Some(&field.fingerprint(text));
        if is_changed && let Some(plain) = locale.separators().delocalize(text) {
            *text = plain;
        }
        return;
    }
    let user_zone = || request.preferences().zone.clone();
    let zone = match language_or_zone {
        Some(name) => TimeZone::get(&name).unwrap_or_else(|_| user_zone()),
        // There was no `seen` input at all, so assume the user's zone.
        None if posted.shown_state.is_none() => user_zone(),
        // The form showed this value in no zone, so it is not a local time.
        None => return,
    };
    match field.ty().add_zone_offset(text, &zone) {
        Ok(with_offset) => *text = with_offset,
        Err(problem) => posted.conversion_problem = Some(problem),
    }
}

/// Removes and returns the language or time zone that a field was rendered in, which follows an `@`
/// in its `seen` input. So a value is read correctly even if the user has changed their preferences
/// since.
fn take_language_or_zone(posted: &mut PostedField) -> Option<String> {
    let seen = posted.shown_state.as_mut()?;
    let separator = seen.find('@')?;
    Some(seen.split_off(separator)[1..].to_owned())
}

fn unknown_column(name: &str) -> HttpError {
    HttpError::bad_request(Message::new("error-no-such-column").with("name", name))
}

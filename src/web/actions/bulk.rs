//! Edits or deletes all the records that are marked in a list.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::context::ActionContext;
use super::dialog::ActionDialog;
use crate::common::{ColumnId, Indexed, Message};
use crate::db::OnDelete;
use crate::read::Query;
use crate::scaffold::{AssociationKind, ColumnSource, Restrictions, Scaffold};
use crate::value::Problem;
use crate::view::RenderContext;
use crate::web::endpoint::ActionStage;
use crate::web::http_error::{HttpError, HttpResult};
use crate::write::form::BoundForm;
use crate::write::history::Restorability;
use crate::write::{Adjustment, AdjustmentKind, BatchOperation, ScaffoldWriter, ValidationErrors};

/// The most records that are examined to predict whether a bulk delete can be undone.
const MAX_EXAMINED: usize = 200;

/// Shows the bulk delete dialog, or runs it. In a many-to-many list it only removes the links.
pub async fn delete(action: &ActionContext<'_>, stage: &ActionStage) -> HttpResult {
    let render = &action.render;
    let only_unlinks = render.scaffold.delete_only_unlinks();
    let title_id = if only_unlinks { "bulk-remove" } else { "bulk-delete" };
    let mut dialog = build_dialog(action, "bulk_delete", "delete", title_id).await?;
    let cascades = if only_unlinks { Vec::new() } else { cascade_labels(render) };
    dialog.extra_variables =
        context! { cascades => Value::from_iter(cascades), is_dangerous => true };
    let warning = if only_unlinks {
        Message::new("bulk-remove-warning")
    } else {
        undo_warning(action).await?
    };
    dialog.confirmation_text = Some(render.locale.text(&warning));
    match dialog.respond_before_run(stage).await {
        Some(response) => response,
        None => run_batch(dialog, &action.writer(), BatchOperation::Delete).await,
    }
}

/// Names the associations that a delete cascades to. One that the user may not see gets a
/// placeholder.
fn cascade_labels(render: &RenderContext) -> Vec<String> {
    let cascading = render.scaffold.associations.iter().filter(|association| {
        matches!(
            association.kind,
            AssociationKind::HasOne(Some(OnDelete::Cascade))
                | AssociationKind::HasMany(Some(OnDelete::Cascade))
        )
    });
    let labels = cascading.map(|association| {
        if render.access.may_follow(association) {
            association.label.clone()
        } else {
            render.locale.word("delete-unseen")
        }
    });
    labels.collect()
}

/// Returns the message that says how much of the delete could be undone. It describes the record
/// that would be the least restorable.
///
/// To stay quick, it examines the cascades of only the first `MAX_EXAMINED` records.
async fn undo_warning(action: &ActionContext<'_>) -> Result<Message, HttpError> {
    let access = action.render.access;
    let scaffold = action.render.scaffold;
    let connection = &mut action.acquire_connection().await?;
    // The first read is only for the keys, so long values are shortened to save memory. Each record
    // is then read in full, one at a time.
    let long_columns = Vec::from_iter(scaffold.table.columns.ids().filter(|&column_id| {
        scaffold.columns[column_id].ty.can_be_long() && !scaffold.key.contains(&column_id)
    }));
    let queries = action.selection(&action.marks())?.queries(connection, access, scaffold).await?;
    let mut records = Vec::new();
    // A long list of keys is split over several queries. The first two return enough records to
    // examine, and to tell whether there are more.
    for query in queries.into_iter().take(2) {
        let sample = query.limit_offset(MAX_EXAMINED as u64 + 1, 0);
        records.extend(sample.shortened_records(connection, &[], &long_columns).await?);
    }
    let mut worst = Restorability::All;
    for shortened in records.iter().take(MAX_EXAMINED) {
        let key = shortened.key(scaffold);
        if let Some(record) = Query::new(access, scaffold).find(connection, &key).await? {
            worst = worst.max(Restorability::predict(connection, access, scaffold, &record).await?);
        }
    }
    let has_unexamined = records.len() > MAX_EXAMINED;
    if has_unexamined && matches!(worst, Restorability::All | Restorability::Most) {
        let limit = access.site.settings().limits.undo_rows;
        return Ok(Message::new("keeping-unless").with("limit", limit));
    }
    // Each `Restorability` variant has a message, named after it.
    Ok(Message::new(format!("keeping-{}", crate::config::variant::name(worst))))
}

/// Shows the bulk edit dialog, or runs it.
///
/// For each column, the form posts the kind of change as `operation[column]`. The new value is in
/// `record[column]`. A relative change, such as moving a date, has `amount[column]` and
/// `unit[column]` instead.
pub async fn edit(action: &ActionContext<'_>, stage: &ActionStage) -> HttpResult {
    let scaffold = action.render.scaffold;
    let has_operations =
        |&column_id: &ColumnId| !AdjustmentKind::available_for(scaffold, column_id).is_empty();
    let columns = Vec::from_iter(scaffold.update_columns.iter().copied().filter(has_operations));
    let mut dialog = build_dialog(action, "bulk_edit", "edit", "bulk-edit").await?;
    dialog.set_form(form_scaffold(scaffold, &columns));
    dialog.partial = "actions/bulk_edit.html";
    dialog.extra_variables = context! { operations => operations_variable(action, &columns) };
    if let Some(response) = dialog.respond_before_run(stage).await {
        return response;
    }
    let mut form = dialog.load_form().await?.ok_or_else(HttpError::page_not_found)?;
    match parse_adjustments(action, &form) {
        Ok(adjustments) => {
            run_batch(dialog, &action.writer(), BatchOperation::Edit(&adjustments)).await
        }
        Err(errors) => {
            form.problems = errors;
            dialog.render(Some(form), StatusCode::UNPROCESSABLE_ENTITY).await
        }
    }
}

/// Builds the dialog at `/-/bulk/{path_segment}`, with the number of marked records in its title.
/// `name` identifies the dialog in the page.
async fn build_dialog<'a>(
    action: &'a ActionContext<'a>,
    name: &'a str,
    path_segment: &'a str,
    title_id: &'static str,
) -> Result<ActionDialog<'a>, HttpError> {
    let mut dialog =
        ActionDialog::new(action, name, vec!["-", "bulk", path_segment], String::new());
    let count = dialog.select_marked(action.marks()).await?;
    dialog.title = action.render.locale.text(&Message::new(title_id).with("count", count));
    dialog.submit_label = dialog.title.clone();
    Ok(dialog)
}

/// Applies the operation to the marked records. Then returns to the list, or on failure to the
/// dialog.
async fn run_batch(
    dialog: ActionDialog<'_>,
    writer: &ScaffoldWriter<'_>,
    operation: BatchOperation<'_>,
) -> HttpResult {
    let action = dialog.action;
    let render = &action.render;
    let batch = dialog.batch()?.ok_or_else(HttpError::page_not_found)?;
    let counts = match writer.run_batch(&batch, operation).await {
        Ok(counts) => counts,
        Err(error) => return dialog.render_failure(error).await,
    };
    let flash_id = match operation {
        BatchOperation::Delete if render.scaffold.delete_only_unlinks() => "flash-bulk-removed",
        BatchOperation::Delete => "flash-bulk-deleted",
        BatchOperation::Edit(_) | BatchOperation::RunLink(_) => "flash-bulk-edited",
    };
    let message = Message::new(flash_id)
        .with("count", counts.changed)
        .with("same", counts.total - counts.changed);
    let flash = render.locale.text(&message);
    if !action.request.wants_fragment() {
        return action.request.redirect(&render.url(&[]), &flash);
    }
    // `unmarks` tells the page to clear its marks.
    let context = context! { url => render.url(&[]), flash, unmarks => true };
    action.request.render(action.screen("list/reload.html", context))
}

/// Builds the scaffold for the bulk edit form: these columns, without anything that depends on one
/// particular record. Each record's own rules still apply when it is saved.
fn form_scaffold(scaffold: &Scaffold, columns: &[ColumnId]) -> Scaffold {
    let mut copy = scaffold.clone();
    copy.create_columns = columns.into();
    copy.restrictions = Restrictions::default();
    copy.forms = Default::default();
    // The form only collects values, so the scaffold's hooks must not run for it.
    copy.forms.only_collects_values = true;
    for column in &mut copy.columns {
        column.default = Default::default();
        column.field.subform = None;
        column.field.chain = Default::default();
        column.field.editor.has_images = false;
        let choices_depend_on_record =
            column.field.choice_source.record_bind_names().next().is_some();
        if choices_depend_on_record {
            column.field.choice_source.condition = None;
            column.field.choice_source.query = None;
            // A plain column now has no choices to show, so it gets its default input.
            if matches!(column.source, ColumnSource::Stored) {
                column.field.ui.form_ui = None;
            }
        }
    }
    copy
}

/// Builds the template's `operations`: by column name, the operations on offer and what was posted.
fn operations_variable(action: &ActionContext, columns: &[ColumnId]) -> Value {
    let scaffold = action.render.scaffold;
    let mut operations = BTreeMap::new();
    for &column_id in columns {
        let name = scaffold.columns[column_id].name.as_str();
        let posted = |field| action.request.form.get(&format!("{field}[{name}]"));
        let variables = context! {
            offered => Serde(AdjustmentKind::available_for(scaffold, column_id)),
            chosen => posted("operation"),
            amount => posted("amount"),
            unit => posted("unit"),
        };
        operations.insert(name, variables);
    }
    Value::from(operations)
}

/// Parses the change to make to each column. It is an error to choose no change at all.
fn parse_adjustments(
    action: &ActionContext,
    form: &BoundForm,
) -> Result<Vec<Adjustment>, ValidationErrors> {
    let scaffold = action.render.scaffold;
    let posted = &action.request.form;
    let mut adjustments = Vec::new();
    for (name, operation_name) in posted.with_prefix("operation") {
        if matches!(operation_name, "" | "leave") {
            continue;
        }
        let column_id = scaffold
            .find_column(name)
            .filter(|column_id| form.field_columns().contains(column_id))
            .ok_or_else(|| ValidationErrors::single(None, Problem::Fixed))?;
        let field_error = |problem| ValidationErrors::single(Some(column_id), problem);
        let operation = AdjustmentKind::available_for(scaffold, column_id)
            .into_iter()
            .find(|operation| operation.name() == operation_name)
            .ok_or_else(|| field_error(Problem::NotChoice))?;
        let amount = posted.get(&format!("amount[{name}]")).trim();
        let amount = if matches!(operation, AdjustmentKind::Shift) {
            format!("{amount} {}", posted.get(&format!("unit[{name}]")))
        } else {
            action.render.locale.separators().delocalize(amount).unwrap_or(amount.into())
        };
        let adjustment =
            Adjustment::new(column_id, operation, form.submission.0.get(&column_id), &amount);
        adjustments.push(adjustment.map_err(field_error)?);
    }
    if adjustments.is_empty() {
        return Err(ValidationErrors::single(None, Problem::NothingChosen));
    }
    Ok(adjustments)
}

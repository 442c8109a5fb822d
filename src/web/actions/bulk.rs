//! Edits or deletes the marked records.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::ActionContext;
use super::question::Question;
use crate::common::Message;
use crate::db::OnDelete;
use crate::read::Query;
use crate::scaffold::{AssociationKind, ColumnSource, Restrictions, Scaffold};
use crate::value::Problem;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::route::Stage;
use crate::write::form::BoundForm;
use crate::write::history::Restorability;
use crate::write::{Adjustment, BatchOperation, Operation, ValidationErrors, Writer};

pub async fn delete(call: &ActionContext<'_>, stage: &Stage) -> HttpResult {
    let (root, unlinks) = (&call.render, call.render.scaffold.unlinks());
    let mut question =
        ask(call, "bulk_delete", "delete", if unlinks { "bulk-remove" } else { "bulk-delete" })
            .await?;
    let cascades = root.scaffold.associations.iter().filter(|association| {
        !unlinks
            && matches!(
                association.kind,
                AssociationKind::HasOne(Some(OnDelete::Cascade))
                    | AssociationKind::HasMany(Some(OnDelete::Cascade))
            )
    });
    let labels = cascades.map(|own| {
        if root.access.may_follow(own) {
            own.label.clone()
        } else {
            root.locale.word("delete-unseen")
        }
    });
    question.more = context! { cascades => Value::from_iter(labels), is_dangerous => true };
    let warning = if unlinks { Message::new("bulk-remove-warning") } else { keeping(call).await? };
    question.text = Some(root.locale.text(&warning));
    match question.converse(stage).await {
        Some(reply) => reply,
        None => run(question, &call.writer(), BatchOperation::Delete).await,
    }
}

/// Each record's cascade is looked into, where there are few enough for that to be quick.
async fn keeping(call: &ActionContext<'_>) -> Result<Message, HttpError> {
    const MAX_FORESEEN: usize = 200;
    let (access, scaffold, mut worst) =
        (call.render.access, call.render.scaffold, Restorability::All);
    let (connection, mut records) = (&mut call.connection().await?, Vec::new());
    // These are read only for their keys, since 200 whole records may not fit in memory.
    let is_long = |column: &usize| {
        scaffold.columns[*column].ty.can_be_long() && !scaffold.key.contains(column)
    };
    let shortened = Vec::from_iter((0..scaffold.table.columns.len()).filter(is_long));
    for query in call
        .selection(&call.marks())?
        .queries(connection, access, scaffold)
        .await?
        .into_iter()
        .take(2)
    {
        let first = query.window(MAX_FORESEEN as u64 + 1, 0);
        records.extend(first.shortened_records(connection, &[], &shortened).await?);
    }
    for record in records.iter().take(MAX_FORESEEN) {
        if let Some(whole) =
            Query::new(access, scaffold).find(connection, &record.key(scaffold)).await?
        {
            worst = worst.max(Restorability::foresee(connection, access, scaffold, &whole).await?);
        }
    }
    Ok(match worst {
        Restorability::All | Restorability::Most if records.len() > MAX_FORESEEN => {
            Message::new("keeping-unless").with("limit", access.site.settings().limits.undo_rows)
        }
        _ => Message::new(format!("keeping-{}", crate::config::variant::name(worst))),
    })
}

/// The fields are `operation[column]`, and with it `record[column]` or `amount[column]` and `unit[column]`.
pub async fn edit(call: &ActionContext<'_>, stage: &Stage) -> HttpResult {
    let scaffold = call.render.scaffold;
    let columns = Vec::from_iter(
        scaffold.update.iter().copied().filter(|&at| !Operation::offered(scaffold, at).is_empty()),
    );
    let mut question = ask(call, "bulk_edit", "edit", "bulk-edit").await?;
    question.add_form(blank_form(scaffold, &columns));
    (question.partial, question.more) =
        ("actions/bulk_edit.html", context! { operations => operations(call, &columns) });
    if let Some(reply) = question.converse(stage).await {
        return reply;
    }
    let mut sheet = question.sheet().await?.ok_or_else(HttpError::no_page)?;
    match adjustments(call, &sheet) {
        Ok(adjustments) => run(question, &call.writer(), BatchOperation::Edit(&adjustments)).await,
        Err(problems) => {
            sheet.problems = problems;
            question.draw(Some(sheet), StatusCode::UNPROCESSABLE_ENTITY).await
        }
    }
}

async fn ask<'a>(
    call: &'a ActionContext<'a>,
    name: &'a str,
    route: &'a str,
    title: &'static str,
) -> Result<Question<'a>, HttpError> {
    let mut question = Question::new(call, name, vec!["-", "bulk", route], String::new());
    let count = question.ask_of(call.marks()).await?;
    question.title = call.render.locale.text(&Message::new(title).with("count", count));
    question.submit = question.title.clone();
    Ok(question)
}

async fn run(question: Question<'_>, writer: &Writer<'_>, job: BatchOperation<'_>) -> HttpResult {
    let (call, root) = (question.call, &question.call.render);
    let tally = match writer.each(&question.batch()?.ok_or_else(HttpError::no_page)?, job).await {
        Ok(tally) => tally,
        Err(error) => return question.refuse(error).await,
    };
    let flash = match job {
        BatchOperation::Delete if root.scaffold.unlinks() => "flash-bulk-removed",
        BatchOperation::Delete => "flash-bulk-deleted",
        _ => "flash-bulk-edited",
    };
    let flash = root.locale.text(
        &Message::new(flash).with("count", tally.changed).with("same", tally.total - tally.changed),
    );
    match call.request.is_fragment() {
        true => {
            call.request.render(call.screen(
                "list/reload.html",
                context! { url => root.url(&[]), flash, unmarks => true },
            ))
        }
        false => call.request.redirect(&root.url(&[]), &flash),
    }
}

/// The fields with nothing that follows from one record. Each record's own rules apply when it is saved.
fn blank_form(scaffold: &Scaffold, columns: &[usize]) -> Scaffold {
    let mut form = scaffold.clone();
    (form.create, form.restrictions, form.forms) =
        (columns.into(), Restrictions::default(), Default::default());
    form.forms.is_aside = true;
    for column in &mut form.columns {
        column.field.subform = None;
        (column.default, column.field.chain, column.field.editor.has_images) = Default::default();
        if column.field.offer.record_names().next().is_some() {
            (column.field.offer.condition, column.field.offer.query) = (None, None);
            column.field.ui.form_ui.take_if(|_| matches!(column.source, ColumnSource::Stored));
        }
    }
    form
}

fn operations(call: &ActionContext, columns: &[usize]) -> Value {
    let (scaffold, form) = (call.render.scaffold, &call.request.form);
    let operations = columns.iter().map(|&at| {
        let (name, offered) =
            (scaffold.columns[at].name.as_str(), Operation::offered(scaffold, at));
        let posted = |field| form.get(&format!("{field}[{name}]"));
        (
            name,
            context! {
                offered => Serde(offered),
                chosen => posted("operation"),
                amount => posted("amount"),
                unit => posted("unit"),
            },
        )
    });
    Value::from(BTreeMap::from_iter(operations))
}

fn adjustments(
    call: &ActionContext,
    sheet: &BoundForm,
) -> Result<Vec<Adjustment>, ValidationErrors> {
    let (scaffold, form, mut all) = (call.render.scaffold, &call.request.form, Vec::new());
    for (name, wanted) in
        form.under("operation").filter(|(_, wanted)| !matches!(*wanted, "" | "leave"))
    {
        let column = scaffold
            .find_column(name)
            .filter(|at| sheet.form().contains(at))
            .ok_or_else(|| ValidationErrors::one(None, Problem::Fixed))?;
        let operation = Operation::offered(scaffold, column)
            .into_iter()
            .find(|operation| operation.name() == wanted);
        let amount = form.get(&format!("amount[{name}]")).trim();
        let amount = match operation {
            Some(Operation::Shift) => format!("{amount} {}", form.get(&format!("unit[{name}]"))),
            _ => call.render.locale.separators().plain(amount).unwrap_or(amount.into()),
        };
        let adjustment = operation
            .ok_or(Problem::NotChoice)
            .and_then(|own| Adjustment::new(column, own, sheet.posted.0.get(&column), &amount));
        all.push(adjustment.map_err(|problem| ValidationErrors::one(Some(column), problem))?);
    }
    if all.is_empty() { Err(ValidationErrors::one(None, Problem::NothingChosen)) } else { Ok(all) }
}

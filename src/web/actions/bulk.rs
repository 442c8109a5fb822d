//! Edits or deletes the marked records.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::Call;
use super::question::Question;
use crate::common::Message;
use crate::db::OnDelete;
use crate::read::Query;
use crate::scaffold::{AssociationKind, Confinement, Scaffold, Source};
use crate::value::Problem;
use crate::web::failure::{Failure, Reply};
use crate::web::route::Stage;
use crate::write::form::Sheet;
use crate::write::history::Keeping;
use crate::write::{Adjustment, Job, Operation, Problems, Writer};

pub async fn delete(call: &Call<'_>, stage: &Stage) -> Reply {
    let (root, unlinks) = (&call.root, call.root.scaffold.unlinks());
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
        None => run(question, &call.writer(), Job::Delete).await,
    }
}

/// Each record's cascade is looked into, where there are few enough for that to be quick.
async fn keeping(call: &Call<'_>) -> Result<Message, Failure> {
    const MAX_FORESEEN: usize = 200;
    let (access, scaffold, mut worst) = (call.root.access, call.root.scaffold, Keeping::All);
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
            worst = worst.max(Keeping::foresee(connection, access, scaffold, &whole).await?);
        }
    }
    Ok(match worst {
        Keeping::All | Keeping::Most if records.len() > MAX_FORESEEN => {
            Message::new("keeping-unless").with("limit", access.site.settings().limits.undo_rows)
        }
        _ => Message::new(format!("keeping-{}", crate::config::variant::name(worst))),
    })
}

/// The fields are `operation[column]`, and with it `record[column]` or `amount[column]` and `unit[column]`.
pub async fn edit(call: &Call<'_>, stage: &Stage) -> Reply {
    let scaffold = call.root.scaffold;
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
    let mut sheet = question.sheet().await?.ok_or_else(Failure::no_page)?;
    match adjustments(call, &sheet) {
        Ok(adjustments) => run(question, &call.writer(), Job::Edit(&adjustments)).await,
        Err(problems) => {
            sheet.problems = problems;
            question.draw(Some(sheet), StatusCode::UNPROCESSABLE_ENTITY).await
        }
    }
}

async fn ask<'a>(
    call: &'a Call<'a>,
    name: &'a str,
    route: &'a str,
    title: &'static str,
) -> Result<Question<'a>, Failure> {
    let mut question = Question::new(call, name, vec!["-", "bulk", route], String::new());
    let count = question.ask_of(call.marks()).await?;
    question.title = call.root.locale.text(&Message::new(title).with("count", count));
    question.submit = question.title.clone();
    Ok(question)
}

async fn run(question: Question<'_>, writer: &Writer<'_>, job: Job<'_>) -> Reply {
    let (call, root) = (question.call, &question.call.root);
    let tally = match writer.each(&question.batch()?.ok_or_else(Failure::no_page)?, job).await {
        Ok(tally) => tally,
        Err(error) => return question.refuse(error).await,
    };
    let flash = match job {
        Job::Delete if root.scaffold.unlinks() => "flash-bulk-removed",
        Job::Delete => "flash-bulk-deleted",
        _ => "flash-bulk-edited",
    };
    let flash = root.locale.text(
        &Message::new(flash).with("count", tally.changed).with("same", tally.total - tally.changed),
    );
    match call.visit.is_fragment() {
        true => {
            call.visit.render(call.screen(
                "list/reload.html",
                context! { url => root.url(&[]), flash, unmarks => true },
            ))
        }
        false => call.visit.redirect(&root.url(&[]), &flash),
    }
}

/// The fields with nothing that follows from one record. Each record's own rules apply when it is saved.
fn blank_form(scaffold: &Scaffold, columns: &[usize]) -> Scaffold {
    let mut form = scaffold.clone();
    (form.create, form.confinement, form.forms) =
        (columns.into(), Confinement::default(), Default::default());
    form.forms.is_aside = true;
    for column in &mut form.columns {
        column.entry.subform = None;
        (column.default, column.entry.chain, column.entry.editor.has_images) = Default::default();
        if column.entry.offer.record_names().next().is_some() {
            (column.entry.offer.condition, column.entry.offer.query) = (None, None);
            column.entry.ui.form_ui.take_if(|_| matches!(column.source, Source::Stored));
        }
    }
    form
}

fn operations(call: &Call, columns: &[usize]) -> Value {
    let (scaffold, form) = (call.root.scaffold, &call.visit.form);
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

fn adjustments(call: &Call, sheet: &Sheet) -> Result<Vec<Adjustment>, Problems> {
    let (scaffold, form, mut all) = (call.root.scaffold, &call.visit.form, Vec::new());
    for (name, wanted) in
        form.under("operation").filter(|(_, wanted)| !matches!(*wanted, "" | "leave"))
    {
        let column = scaffold
            .position(name)
            .filter(|at| sheet.form().contains(at))
            .ok_or_else(|| Problems::one(None, Problem::Fixed))?;
        let operation = Operation::offered(scaffold, column)
            .into_iter()
            .find(|operation| operation.name() == wanted);
        let amount = form.get(&format!("amount[{name}]")).trim();
        let amount = match operation {
            Some(Operation::Shift) => format!("{amount} {}", form.get(&format!("unit[{name}]"))),
            _ => call.root.locale.separators().plain(amount).unwrap_or(amount.into()),
        };
        let adjustment = operation
            .ok_or(Problem::NotChoice)
            .and_then(|own| Adjustment::new(column, own, sheet.posted.0.get(&column), &amount));
        all.push(adjustment.map_err(|problem| Problems::one(Some(column), problem))?);
    }
    if all.is_empty() { Err(Problems::one(None, Problem::NothingChosen)) } else { Ok(all) }
}

//! Draws the form for a new or existing record.

use std::collections::HashMap;

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::Call;
use crate::config::Permission;
use crate::db::Connection;
use crate::message::Message;
use crate::read::{Choices, Chooser, ListParams};
use crate::view::form::{Form, FormState};
use crate::view::show::Subject;
use crate::web::failure::{Failure, Reply};
use crate::web::submission;
use crate::write::{Field, Problems, Submission};

pub async fn open(call: &Call<'_>, key: Option<&str>) -> Reply {
    draw(call, key, &Submission::default(), &Problems::default(), StatusCode::OK).await
}

/// Draws a posted form again without saving, as a picker's search does with JavaScript off.
pub async fn refresh(call: &Call<'_>, key: Option<&str>, column: &str) -> Reply {
    let scaffold = call.root.scaffold;
    scaffold
        .position(column)
        .filter(|at| scaffold.form(key.is_none()).contains(at))
        .ok_or_else(Failure::no_page)?;
    let submission = submission::parse(&call.visit.form, scaffold)?;
    draw(call, key, &submission, &Problems::default(), StatusCode::OK).await
}

pub async fn draw(
    call: &Call<'_>,
    key: Option<&str>,
    submission: &Submission,
    problems: &Problems,
    status: StatusCode,
) -> Reply {
    let (root, connection) = (&call.root, &mut call.connection().await?);
    let record = match key {
        Some(key) => {
            let mut record = call.find_for(connection, Permission::Update, key).await?;
            call.add_details(connection, &root.scaffold.update, &mut record).await?;
            record
        }
        None => call.writer().new_record(connection).await?,
    };
    let subject = key.map(|_| Subject::new(root, &record));
    let key = subject.as_ref().map(|subject| subject.key.as_str());
    let state = FormState { key, record: &record, submission, problems };
    let choices = choices(call, connection, &state).await?;

    let title = match &subject {
        Some(subject) => Message::new("form-edit").with("label", subject.label.as_str()),
        None => Message::new("form-new").with("kind", root.scaffold.singular_in_sentence()),
    };
    let context =
        context! { record => Serde(&subject), form => Serde(Form::new(root, &state, &choices)) };
    call.visit.render(
        call.panel("form/base.html", context).title(root.locale.text(&title)).status(status),
    )
}

/// The choices for each foreign key, by its column.
async fn choices(
    call: &Call<'_>,
    connection: &mut Connection,
    state: &FormState<'_>,
) -> Result<HashMap<usize, Choices>, Failure> {
    let (root, scaffold) = (&call.root, call.root.scaffold);
    let mut choices = HashMap::new();
    for &at in scaffold.form(state.record.is_new) {
        let column = &scaffold.columns[at];
        if column.parent().is_none() || !column.editable {
            continue;
        }
        let current = Field::new(scaffold, at).identify(&state.text(root, at));
        // A search that is too long finds nothing, rather than losing the form to an error page.
        let search = ListParams::checked_search(state.search(at), call.visit.app.limits())
            .unwrap_or_default();
        let terms: Vec<_> = search.split_whitespace().collect();
        let chooser = Chooser { access: root.access, owner: scaffold, column };
        choices.insert(at, chooser.load(connection, current, &terms).await?);
    }
    Ok(choices)
}

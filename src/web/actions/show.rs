//! One record in full.

use minijinja::context;
use minijinja::value::Serde;

use super::Call;
use crate::config::Action;
use crate::view::show::{Show, Subject};
use crate::web::failure::{Failure, Reply};

pub async fn show(call: &Call<'_>, key: &str) -> Reply {
    let (root, connection) = (&call.root, &mut call.connection().await?);
    if !root.scaffold.offers(Action::Show) {
        return Err(Failure::forbidden("error-not-offered"));
    }
    let mut record = call.find(connection, key).await?;
    call.add_details(connection, &root.scaffold.show, &mut record).await?;
    let subject = Subject::new(root, &record);
    let context =
        context! { record => Serde(&subject), show => Serde(Show::new(root, &subject, &record)) };
    call.visit.render(call.panel("show/panel.html", context).title(subject.label))
}

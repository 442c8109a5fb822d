//! One record in full.

use minijinja::context;
use minijinja::value::Serde;

use super::Call;
use crate::read;
use crate::view::show::{Show, Subject};
use crate::web::failure::Reply;

pub async fn show(call: &Call<'_>, key: &str) -> Reply {
    let (root, connection) = (&call.root, &mut call.connection().await?);
    let record = call.find(connection, key).await?;
    let related = read::related(connection, root.access, root.scaffold, &record).await?;
    let subject = Subject::new(root, &record);
    let context = context! {
        record => Serde(&subject),
        show => Serde(Show::new(root, &record, &related)),
    };
    call.visit.render(call.panel("show/panel.html", context).title(subject.label))
}

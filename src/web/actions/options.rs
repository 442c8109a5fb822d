//! Searches a foreign key's choices, for a picker.

use minijinja::{Value, context};

use super::Call;
use crate::read::Chooser;
use crate::web::failure::{Failure, Reply};
use crate::write::Field;

pub async fn search(call: &Call<'_>, column: &str) -> Reply {
    let (root, scaffold) = (&call.root, call.root.scaffold);
    let field = Field::new(scaffold, scaffold.position(column).ok_or_else(Failure::no_page)?);
    field.column.parent().ok_or_else(Failure::no_page)?;
    let chooser = Chooser { access: root.access, owner: scaffold, column: field.column };
    let found = chooser.search(&mut call.connection().await?, &root.params.terms()).await?;

    let options = found
        .choices
        .into_iter()
        .map(|c| context! { value => field.spell(&c.values), label => c.label });
    let context = context! { options => Value::from_iter(options), has_more => found.has_more };
    call.visit.render(call.panel("form/options.html", context).title(&field.column.label))
}

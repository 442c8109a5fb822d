//! Searches a foreign key's choices, for a picker.

use minijinja::{Value, context};

use super::Call;
use crate::read;
use crate::web::failure::{Failure, Reply};
use crate::write::Field;

pub async fn search(call: &Call<'_>, column: &str) -> Reply {
    let (root, scaffold) = (&call.root, call.root.scaffold);
    let field = Field::new(scaffold, scaffold.position(column).ok_or_else(Failure::no_page)?);
    let association = field.column.parent().ok_or_else(Failure::no_page)?;
    let (association, terms) = (&scaffold.associations[association], root.params.terms());
    let connection = &mut call.connection().await?;
    let (choices, has_more) =
        read::search_choices(connection, root.access, association, &terms).await?;

    let options =
        choices.into_iter().map(|c| context! { value => field.spell(&c.values), label => c.label });
    let context = context! { options => Value::from_iter(options), has_more };
    call.visit.render(call.panel("form/options.html", context).title(&field.column.label))
}

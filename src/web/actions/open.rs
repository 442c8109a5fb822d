//! Opens a singular association's record where only the record itself can say what is permitted.

use super::{Call, form, index, show};
use crate::config::{Opens, Permission};
use crate::read::{Counting, Query};
use crate::web::failure::{Failure, Reply};

pub async fn open(call: &Call<'_>) -> Reply {
    let (access, scaffold) = (call.root.access, call.root.scaffold);
    let parent = scaffold.singular_parent();
    let column = parent.and_then(|parent| {
        Some(&parent.scaffold.columns[parent.scaffold.position(&parent.association().name)?])
    });
    let opens = &column.ok_or_else(Failure::no_page)?.look.opens;

    let mut connection = call.connection().await?;
    let record = Query::new(access, scaffold)
        .window(1, 0)
        .records(&mut connection, &scaffold.list.sort)
        .await?
        .pop();
    let record = record.ok_or_else(Failure::no_record)?;
    let denial =
        access.record_denial(&mut connection, Permission::Update, scaffold, &record.values).await?;
    drop(connection);

    let key = call.root.key_of(&record);
    for action in opens {
        match action {
            Opens::Edit if denial.is_none() => return form::open(call, Some(&key)).await,
            Opens::Show if access.offers(Permission::Read, scaffold) => {
                return show::show(call, &key).await;
            }
            Opens::List => {
                return call.visit.render(index::list(call, Counting::Quick).await?);
            }
            _ => {}
        }
    }
    Err(denial.map_or_else(|| Failure::forbidden("error-not-offered"), Failure::denied))
}

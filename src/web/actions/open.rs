//! Opens a singular association's record where only the record itself can say what is permitted.

use super::{ActionContext, form, index, show};
use crate::config::{Opens, Permission};
use crate::read::{CountMode, Query};
use crate::web::failure::{HttpError, HttpResult};

pub async fn open(call: &ActionContext<'_>) -> HttpResult {
    let (access, scaffold) = (call.render.access, call.render.scaffold);
    let parent = scaffold.singular_parent();
    let column = parent.and_then(|parent| {
        Some(&parent.scaffold.columns[parent.scaffold.find_column(&parent.association().name)?])
    });
    let opens = &column.ok_or_else(HttpError::no_page)?.association_display.opens;

    let mut connection = call.connection().await?;
    let record = Query::new(access, scaffold)
        .window(1, 0)
        .records(&mut connection, &scaffold.list.sort)
        .await?
        .pop();
    let record = record.ok_or_else(HttpError::no_record)?;
    let denial =
        access.record_denial(&mut connection, Permission::Update, scaffold, &record.values).await?;
    drop(connection);

    let key = call.render.key_of(&record);
    for action in opens {
        match action {
            Opens::Edit if denial.is_none() => return form::open(call, Some(&key)).await,
            Opens::Show if access.offers(Permission::Read, scaffold) => {
                return show::show(call, &key).await;
            }
            Opens::List => {
                return call.request.render(index::list(call, CountMode::Quick).await?);
            }
            _ => {}
        }
    }
    Err(denial.map_or_else(|| HttpError::forbidden("error-not-offered"), HttpError::denied))
}

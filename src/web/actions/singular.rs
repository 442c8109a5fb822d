//! Opens the one record of a singular association, such as an album's artist.
//!
//! A list links here when it cannot tell, without loading that record, whether the user may edit
//! it.

use super::context::ActionContext;
use super::{form, index, show};
use crate::config::{Opens, Permission};
use crate::read::{CountMode, Query};
use crate::web::http_error::{HttpError, HttpResult};

/// Shows the record. The parent's column lists screens in order of preference, such as Edit and
/// then Show, and the first one that the user may open is used.
pub async fn open(action: &ActionContext<'_>) -> HttpResult {
    let access = action.render.access;
    let scaffold = action.render.scaffold;
    let parent = scaffold.singular_parent().ok_or_else(HttpError::page_not_found)?;
    let column_id = parent
        .scaffold
        .find_column(&parent.association().name)
        .ok_or_else(HttpError::page_not_found)?;
    let screens = &parent.scaffold.columns[column_id].association_display.opens;

    let mut connection = action.acquire_connection().await?;
    let record = Query::new(access, scaffold)
        .limit_offset(1, 0)
        .records(&mut connection, &scaffold.list.sort)
        .await?
        .pop();
    let record = record.ok_or_else(HttpError::record_not_found)?;
    let update_denial =
        access.record_denial(&mut connection, Permission::Update, scaffold, &record.values).await?;
    drop(connection);

    let key = action.render.encoded_key(&record);
    for screen in screens {
        match screen {
            Opens::Edit if update_denial.is_none() => return form::show(action, Some(&key)).await,
            Opens::Show if access.offers(Permission::Read, scaffold) => {
                return show::show(action, &key).await;
            }
            Opens::List => {
                return action.request.render(index::load_list(action, CountMode::Quick).await?);
            }
            Opens::New | Opens::Edit | Opens::Show => {}
        }
    }
    Err(update_denial
        .map_or_else(|| HttpError::forbidden("error-not-offered"), HttpError::forbidden_because))
}

//! Stores the views that users save, and each user's layout of a list, meaning its columns and
//! sort.

use sea_query::{Expr, ExprTrait, Query, SelectStatement, UnionType};

use super::State;
use super::secrets::sha256_hex;
use crate::User;
use crate::common::random_token;
use crate::db::{DbError, DbRow};
use crate::scaffold::{NamedView, Scaffold};

const VIEWS: &str = "putlog_views";
const COLUMNS: [&str; 6] = ["id", "scaffold", "owner", "label", "is_shared", "query"];
const LAYOUTS: &str = "putlog_layouts";
const ID_LENGTH: usize = 16;

/// The saved views that one user may open, and their saved layout for the current list.
#[derive(Debug, Default)]
pub struct SavedViews {
    views: Vec<StoredView>,
    /// The user's columns and sort for the list, as a query string.
    pub layout: Option<String>,
}

#[derive(Debug)]
struct StoredView {
    scaffold_name: String,
    view: NamedView,
}

impl SavedViews {
    /// Iterates over a scaffold's views: those declared in the settings, and then the saved ones.
    pub fn views<'a>(&'a self, scaffold: &'a Scaffold) -> impl Iterator<Item = &'a NamedView> {
        let saved = self.views.iter().filter(|stored| stored.scaffold_name == scaffold.name);
        scaffold.views.iter().chain(saved.map(|stored| &stored.view))
    }
}

impl State {
    /// Loads the views that a user may open, for one scaffold or, with `None`, for all. It also
    /// loads their layout for the list that `list_key` identifies.
    ///
    /// Every list page needs both, so they come from one statement.
    pub(crate) async fn saved_views(
        &self,
        user: &User,
        scaffold: Option<&str>,
        list_key: &str,
    ) -> Result<SavedViews, DbError> {
        // A `UNION` needs as many columns on each side, so the layout's `id` is repeated as filler.
        // Its row is recognised by a NULL in the place of `is_shared`.
        let mut layout = Query::select();
        layout.columns(["id", "id", "owner", "id"]).expr(Expr::cust("NULL")).column("query");
        layout.from(LAYOUTS).and_where(Expr::col("id").eq(layout_id(user, list_key)));
        let mut select = select_views();
        select.and_where(Expr::col("owner").eq(user.name()).or(Expr::col("is_shared").eq(1)));
        select.and_where_option(scaffold.map(|name| Expr::col("scaffold").eq(name)));
        let rows = self.select(select.union(UnionType::All, layout)).await?;
        let (mut layouts, saved): (Vec<_>, Vec<_>) =
            rows.iter().partition(|row| row.0[4].is_null());
        let mut views = Vec::from_iter(
            saved
                .into_iter()
                .map(|row| StoredView { scaffold_name: row.text(1), view: decode_view(row) }),
        );
        // MySQL ignores trailing spaces when it compares names, so the owner is checked again.
        views.retain(|StoredView { view, .. }| {
            view.is_shared || view.owner.as_deref() == Some(user.name())
        });
        views.sort_by_cached_key(|StoredView { view, .. }| {
            (view.label.to_lowercase(), view.name.clone())
        });
        Ok(SavedViews { views, layout: layouts.pop().map(|row| row.text(5)) })
    }

    /// Saves a new view, and returns the random id that serves as its name.
    pub(crate) async fn add_view(
        &self,
        scaffold: &str,
        view: &NamedView,
    ) -> Result<String, DbError> {
        let id = &random_token()[..ID_LENGTH];
        let mut insert = Query::insert();
        insert.into_table(VIEWS).columns(COLUMNS).values_panic([
            id.into(),
            scaffold.into(),
            view.owner.as_deref().into(),
            view.label.as_str().into(),
            i64::from(view.is_shared).into(),
            view.query.as_str().into(),
        ]);
        self.execute(&insert).await.map(|_| id.into())
    }

    /// Updates a saved view's label, query and sharing.
    pub(crate) async fn update_view(&self, view: &NamedView) -> Result<(), DbError> {
        let mut update = Query::update();
        update.table(VIEWS).and_where(Expr::col("id").eq(&view.name));
        update.value("label", &view.label).value("query", &view.query);
        self.execute(update.value("is_shared", i64::from(view.is_shared))).await.map(drop)
    }

    pub(crate) async fn delete_view(&self, name: &str) -> Result<(), DbError> {
        self.delete(VIEWS, Expr::col("id").eq(name)).await.map(drop)
    }

    /// Saves a user's layout for one list. An empty `query` deletes it.
    pub(crate) async fn save_layout(
        &self,
        user: &User,
        list_key: &str,
        query: &str,
    ) -> Result<(), DbError> {
        let id = layout_id(user, list_key);
        if query.is_empty() {
            return self.delete(LAYOUTS, Expr::col("id").eq(id)).await.map(drop);
        }
        let mut insert = Query::insert();
        insert.into_table(LAYOUTS).columns(["id", "owner", "query"]);
        insert.values_panic([id.into(), user.name().into(), query.into()]);
        let replace_query = sea_query::OnConflict::column("id").update_column("query").to_owned();
        self.execute(insert.on_conflict(replace_query)).await.map(drop)
    }

    /// Deletes a user's layouts and private views, so that a later user of the same name does not
    /// inherit them. Shared views stay with no owner, for an admin to manage.
    pub(super) async fn remove_views_of(&self, name: &str) -> Result<(), DbError> {
        let is_owner = || Expr::col("owner").eq(name);
        self.delete(LAYOUTS, is_owner()).await?;
        self.delete(VIEWS, is_owner().and(Expr::col("is_shared").eq(0))).await?;
        self.execute(Query::update().table(VIEWS).value("owner", "").and_where(is_owner()))
            .await
            .map(drop)
    }
}

fn select_views() -> SelectStatement {
    Query::select().columns(COLUMNS).from(VIEWS).take()
}

fn decode_view(row: &DbRow) -> NamedView {
    NamedView {
        name: row.text(0),
        owner: Some(row.text(2)),
        label: row.text(3),
        is_shared: row.boolean(4),
        query: row.text(5),
        ..NamedView::default()
    }
}

fn layout_id(user: &User, list_key: &str) -> String {
    sha256_hex(&format!("{}\0{list_key}", user.name()))
}

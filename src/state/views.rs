//! The views that users save, and each user's own columns.

use sea_query::{Expr, ExprTrait, Query, SelectStatement, UnionType};

use super::{State, digest, random_token};
use crate::User;
use crate::db::{DbError, DbRow};
use crate::scaffold::{NamedView, Scaffold};

const VIEWS: &str = "putlog_views";
const COLUMNS: [&str; 6] = ["id", "scaffold", "owner", "label", "is_shared", "query"];
const LAYOUTS: &str = "putlog_layouts";
const ID_LENGTH: usize = 16;

/// What has been saved that one user may open.
#[derive(Debug, Default)]
pub struct SavedViews {
    /// Each with its scaffold's name.
    views: Vec<(String, NamedView)>,
    /// Their columns and sort for one list.
    pub layout: Option<String>,
}

impl SavedViews {
    /// A scaffold's views: the declared ones, and then the saved ones.
    pub fn views<'a>(&'a self, scaffold: &'a Scaffold) -> impl Iterator<Item = &'a NamedView> {
        let saved = self.views.iter().filter(|(name, _)| *name == scaffold.name);
        scaffold.views.iter().chain(saved.map(|(_, view)| view))
    }
}

impl State {
    /// The views of one scaffold, or with none of all. It is one statement, since every list asks.
    pub(crate) async fn shelf(
        &self,
        user: &User,
        scaffold: Option<&str>,
        place: &str,
    ) -> Result<SavedViews, DbError> {
        let mut layout = Query::select();
        layout.columns(["id", "id", "owner", "id"]).expr(Expr::cust("NULL")).column("query");
        layout.from(LAYOUTS).and_where(Expr::col("id").eq(layout_id(user, place)));
        let mut select = views();
        select.and_where(Expr::col("owner").eq(user.name()).or(Expr::col("is_shared").eq(1)));
        select.and_where_option(scaffold.map(|name| Expr::col("scaffold").eq(name)));
        let rows = self.select(select.union(UnionType::All, layout)).await?;
        let (mut layouts, saved): (Vec<_>, Vec<_>) =
            rows.iter().partition(|row| row.0[4].is_null());
        let mut views = Vec::from_iter(saved.into_iter().map(|row| (row.text(1), view(row))));
        // MySQL takes a name that ends in spaces for the name without them.
        views.retain(|(_, view)| view.is_shared || view.owner.as_deref() == Some(user.name()));
        views.sort_by_cached_key(|(_, view)| (view.label.to_lowercase(), view.name.clone()));
        Ok(SavedViews { views, layout: layouts.pop().map(|row| row.text(5)) })
    }

    /// Returns its name.
    pub(crate) async fn add_view(
        &self,
        scaffold: &str,
        view: &NamedView,
    ) -> Result<String, DbError> {
        let (id, mut insert) = (&random_token()[..ID_LENGTH], Query::insert());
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

    pub(crate) async fn change_view(&self, view: &NamedView) -> Result<(), DbError> {
        let mut update = Query::update();
        update.table(VIEWS).and_where(Expr::col("id").eq(&view.name));
        update.value("label", &view.label).value("query", &view.query);
        self.execute(update.value("is_shared", i64::from(view.is_shared))).await.map(drop)
    }

    pub(crate) async fn delete_view(&self, name: &str) -> Result<(), DbError> {
        self.delete(VIEWS, Expr::col("id").eq(name)).await.map(drop)
    }

    /// An empty `query` forgets it.
    pub(crate) async fn keep_layout(
        &self,
        user: &User,
        place: &str,
        query: &str,
    ) -> Result<(), DbError> {
        let id = layout_id(user, place);
        if query.is_empty() {
            return self.delete(LAYOUTS, Expr::col("id").eq(id)).await.map(drop);
        }
        let mut insert = Query::insert();
        insert.into_table(LAYOUTS).columns(["id", "owner", "query"]);
        insert.values_panic([id.into(), user.name().into(), query.into()]);
        let replace = sea_query::OnConflict::column("id").update_column("query").to_owned();
        self.execute(insert.on_conflict(replace)).await.map(drop)
    }

    /// A later user of the same name is someone else. Shared views stay, for an admin to look after.
    pub(super) async fn forget_views_of(&self, name: &str) -> Result<(), DbError> {
        let own = || Expr::col("owner").eq(name);
        self.delete(LAYOUTS, own()).await?;
        self.delete(VIEWS, own().and(Expr::col("is_shared").eq(0))).await?;
        self.execute(Query::update().table(VIEWS).value("owner", "").and_where(own()))
            .await
            .map(drop)
    }
}

fn views() -> SelectStatement {
    Query::select().columns(COLUMNS).from(VIEWS).take()
}

fn view(row: &DbRow) -> NamedView {
    NamedView {
        name: row.text(0),
        owner: Some(row.text(2)),
        label: row.text(3),
        is_shared: row.flag(4),
        query: row.text(5),
        ..NamedView::default()
    }
}

fn layout_id(user: &User, place: &str) -> String {
    digest(&format!("{}\0{place}", user.name()))
}

//! Calls a scaffold's hooks.

use std::panic::AssertUnwindSafe;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::{Access, Context, Fields, HookError, Hooks, Record, Sql};
use crate::config::{Permission, ScaffoldSettings};
use crate::db::Connection;
use crate::scaffold::{Scaffold, SqlFragment, SqlPosition};

/// Says which method of [`Hooks`] to call, and holds its arguments.
///
/// A scaffold can have several sets of hooks, so the hooks that return a condition each add theirs
/// to a `Vec`.
pub enum HookCall<'a> {
    Configure(&'a mut ScaffoldSettings),
    Scope(&'a mut Vec<Sql>),
    ListCondition(&'a mut Vec<Sql>),
    /// The `&str` is the association's name.
    CountCondition(&'a str, &'a mut Vec<Sql>),
    Permit(Permission, &'a Record),
    NewRecord(&'a mut Record),
    /// Calls `after_render_field`. The `&str` is the name of the column that the user changed.
    AfterRenderField(Option<&'a str>, &'a mut Record, &'a mut Fields),
    /// Calls `before_create` for a new record, and otherwise `before_update`.
    BeforeSave(&'a mut Record),
    Validate(&'a Record),
    /// Calls `after_create` for a new record, and otherwise `after_update`.
    AfterSave(&'a Record),
    BeforeDestroy(&'a Record),
    AfterDestroy(&'a Record),
    /// The permission says whether the record was created, updated or deleted.
    AfterCommit(Permission, &'a Record),
    ApiRecord(&'a Record, &'a mut serde_json::Value),
    ApiProblem(&'a mut serde_json::Value),
}

/// One of the hooks that return a SQL condition.
#[derive(Clone, Copy)]
pub enum ConditionHook<'a> {
    /// [`Hooks::scope`].
    Scope,
    /// [`Hooks::list_condition`].
    List,
    /// [`Hooks::count_condition`], for the association of this name.
    Count(&'a str),
}

/// Hooks as a trait object. [`Hooks`] cannot be one, because its methods return `impl Future`.
pub trait DynHooks: Send + Sync {
    fn call<'a>(
        &'a self,
        context: &'a mut Context<'_>,
        call: &'a mut HookCall<'_>,
    ) -> BoxFuture<'a, Result<(), HookError>>;
}

impl<H: Hooks> DynHooks for H {
    fn call<'a>(
        &'a self,
        context: &'a mut Context<'_>,
        call: &'a mut HookCall<'_>,
    ) -> BoxFuture<'a, Result<(), HookError>> {
        Box::pin(async move {
            match call {
                HookCall::Configure(settings) => self.configure(context, settings).await,
                HookCall::Scope(conditions) => {
                    self.scope(context).await.map(|sql| conditions.extend(sql))
                }
                HookCall::ListCondition(conditions) => {
                    self.list_condition(context).await.map(|sql| conditions.extend(sql))
                }
                HookCall::CountCondition(association, conditions) => self
                    .count_condition(context, association)
                    .await
                    .map(|sql| conditions.extend(sql)),
                HookCall::Permit(permission, record) => {
                    self.permit(context, *permission, record).await
                }
                HookCall::NewRecord(record) => self.new_record(context, record).await,
                HookCall::AfterRenderField(changed, record, fields) => {
                    self.after_render_field(context, *changed, record, fields).await
                }
                HookCall::BeforeSave(record) if record.is_new() => {
                    self.before_create(context, record).await
                }
                HookCall::BeforeSave(record) => self.before_update(context, record).await,
                HookCall::Validate(record) => self.validate(context, record).await,
                HookCall::AfterSave(record) if record.is_new() => {
                    self.after_create(context, record).await
                }
                HookCall::AfterSave(record) => self.after_update(context, record).await,
                HookCall::BeforeDestroy(record) => self.before_destroy(context, record).await,
                HookCall::AfterDestroy(record) => self.after_destroy(context, record).await,
                HookCall::ApiRecord(record, json) => self.api_record(context, record, json).await,
                HookCall::ApiProblem(problem) => self.api_problem(context, problem).await,
                HookCall::AfterCommit(change, record) => {
                    self.after_commit(context, *change, record).await
                }
            }
        })
    }
}

impl Access {
    pub fn has_hooks(&self, scaffold: &Scaffold) -> bool {
        self.site.has_hooks(scaffold)
    }

    /// Makes the call on each of the scaffold's sets of hooks, in order, and stops at the first
    /// error or panic. If `connection` is `None`, one is acquired when a hook first needs it.
    pub async fn run_hooks(
        &self,
        connection: Option<&mut Connection>,
        scaffold: &Scaffold,
        mut call: HookCall<'_>,
    ) -> Result<(), HookError> {
        let mut context = Context::new(self, scaffold, connection);
        for hooks in self.site.hooks.get(&scaffold.id).into_iter().flatten() {
            match AssertUnwindSafe(hooks.call(&mut context, &mut call)).catch_unwind().await {
                Ok(result) => result?,
                Err(_) => {
                    return Err(HookError::fail(format!("a hook of {} panicked", scaffold.name)));
                }
            }
        }
        Ok(())
    }

    /// Asks the hooks of `scaffold` for their conditions, joins those with `AND`, and checks the
    /// result against the table of `target`. Returns `None` if no hook gave a condition.
    ///
    /// For [`ConditionHook::Count`], `target` is the scaffold whose records are counted. For the
    /// other hooks it is `scaffold` itself.
    pub async fn condition_from_hooks(
        &self,
        mut connection: Option<&mut Connection>,
        scaffold: &Scaffold,
        target: &Scaffold,
        hook: ConditionHook<'_>,
    ) -> Result<Option<SqlFragment>, HookError> {
        let mut conditions = Vec::new();
        let call = match hook {
            ConditionHook::Scope => HookCall::Scope(&mut conditions),
            ConditionHook::List => HookCall::ListCondition(&mut conditions),
            ConditionHook::Count(association) => {
                HookCall::CountCondition(association, &mut conditions)
            }
        };
        self.run_hooks(connection.as_deref_mut(), scaffold, call).await?;
        let scopes = &self.site.definitions.settings_of(target.id).scopes;
        let fragments = conditions
            .iter()
            .map(|sql| sql.parse(self.dialect(), scopes))
            .collect::<Result<Vec<_>, _>>()?;
        let Some(mut condition) = fragments.into_iter().reduce(SqlFragment::and) else {
            return Ok(None);
        };
        Context::new(self, scaffold, connection)
            .validate_sql(&mut condition, SqlPosition::Condition(&target.table))
            .await?;
        Ok(Some(condition))
    }
}

//! Adapts the host's closures, so that they can be called like any other hooks.

use futures_util::future::BoxFuture;

use super::hook_dispatch::DynHooks;
use super::{Context, Fields, HookCall, HookError, Hooks, Record};
use crate::config::{Choice, Permission};

/// An async closure or function that can be called from any thread, and whose future is `Send`.
///
/// Stable Rust cannot require the future of an `AsyncFn` to be `Send`. But every async closure is
/// also an `FnOnce` that returns a future, and that future can have bounds. Calling it that way
/// consumes the closure, so each call uses a clone, as axum does with its handlers.
///
/// The builder's methods ask for `AsyncFn` too, because that bound lets the compiler infer the
/// closure's argument types. This trait is not exported, so that it can go once Rust allows.
#[diagnostic::on_unimplemented(
    message = "Putlog cannot call this closure from several threads",
    note = "write it as `async move |..| {{ .. }}`, and capture only what is `Clone + Send + Sync`"
)]
pub trait SendAsyncFn<Arguments, Output>: Clone + Send + Sync + 'static {
    type Future: Future<Output = Result<Output, HookError>> + Send;

    /// Calls a clone of the closure with a tuple of its arguments.
    fn call_clone(&self, arguments: Arguments) -> Self::Future;
}

/// Implements [`SendAsyncFn`] for the closures that take one number of arguments.
macro_rules! impl_send_async_fn {
    ($($argument:ident: $type:ident),*) => {
        impl<F, Fut, Output, $($type),*> SendAsyncFn<($($type,)*), Output> for F
        where
            F: FnOnce($($type),*) -> Fut + Clone + Send + Sync + 'static,
            Fut: Future<Output = Result<Output, HookError>> + Send,
        {
            type Future = Fut;

            fn call_clone(&self, ($($argument,)*): ($($type,)*)) -> Fut {
                self.clone()($($argument),*)
            }
        }
    };
}

impl_send_async_fn!(first: A);
impl_send_async_fn!(first: A, second: B);
impl_send_async_fn!(first: A, second: B, third: C);

type HookFuture<'a> = BoxFuture<'a, Result<(), HookError>>;

/// A hook that may change the record.
type RecordMutFn =
    Box<dyn for<'a> Fn(&'a mut Context<'_>, &'a mut Record) -> HookFuture<'a> + Send + Sync>;

/// A hook that only reads the record.
type RecordFn =
    Box<dyn for<'a> Fn(&'a mut Context<'_>, &'a Record) -> HookFuture<'a> + Send + Sync>;

/// A hook that is also told whether the record is created, updated or deleted.
type ChangeFn = Box<
    dyn for<'a> Fn(&'a mut Context<'_>, Permission, &'a Record) -> HookFuture<'a> + Send + Sync,
>;

/// A closure that stands for the method of [`Hooks`] that its variant is named after.
pub enum ClosureHook {
    Permit(ChangeFn),
    NewRecord(RecordMutFn),
    BeforeCreate(RecordMutFn),
    BeforeUpdate(RecordMutFn),
    Validate(RecordFn),
    AfterCreate(RecordFn),
    AfterUpdate(RecordFn),
    BeforeDestroy(RecordFn),
    AfterDestroy(RecordFn),
    AfterCommit(ChangeFn),
}

impl DynHooks for ClosureHook {
    fn call<'a>(
        &'a self,
        context: &'a mut Context<'_>,
        call: &'a mut HookCall<'_>,
    ) -> HookFuture<'a> {
        // The closure is cloned and called inside the future, where a panic is caught.
        Box::pin(async move {
            let future = match (self, call) {
                (Self::NewRecord(hook), HookCall::NewRecord(record)) => hook(context, record),
                (Self::BeforeCreate(hook), HookCall::BeforeSave(record)) if record.is_new() => {
                    hook(context, record)
                }
                (Self::BeforeUpdate(hook), HookCall::BeforeSave(record)) if !record.is_new() => {
                    hook(context, record)
                }
                (Self::AfterCreate(hook), HookCall::AfterSave(record)) if record.is_new() => {
                    hook(context, record)
                }
                (Self::AfterUpdate(hook), HookCall::AfterSave(record)) if !record.is_new() => {
                    hook(context, record)
                }
                (Self::Validate(hook), HookCall::Validate(record))
                | (Self::BeforeDestroy(hook), HookCall::BeforeDestroy(record))
                | (Self::AfterDestroy(hook), HookCall::AfterDestroy(record)) => {
                    hook(context, record)
                }
                (Self::Permit(hook), HookCall::Permit(change, record))
                | (Self::AfterCommit(hook), HookCall::AfterCommit(change, record)) => {
                    hook(context, *change, record)
                }
                // The call is for another hook.
                _ => return Ok(()),
            };
            future.await
        })
    }
}

/// The hook that sets a field's options from a closure, for
/// [`Builder::options`](crate::Builder::options).
pub struct OptionsHook<F> {
    pub column: String,
    pub options: F,
}

impl<F> Hooks for OptionsHook<F>
where
    F: Fn(&Context<'_>, &Record) -> Result<Vec<Choice>, HookError> + Send + Sync + 'static,
{
    async fn after_render_field(
        &self,
        context: &mut Context<'_>,
        _: Option<&str>,
        record: &mut Record,
        fields: &mut Fields,
    ) -> Result<(), HookError> {
        fields.get_mut(&self.column)?.options = Some((self.options)(context, record)?);
        Ok(())
    }
}

//! Lets subforms and chains recurse as deeply as the settings allow, without overflowing the stack.

use std::pin::Pin;
use std::task::{Context, Poll};

/// The stack is extended when less than this is left. In a debug build, one level of a save uses
/// about 200 KiB.
const MIN_FREE_STACK_BYTES: usize = 512 << 10;
const STACK_GROWTH_BYTES: usize = 2 << 20;

/// The future that [`recurse`] returns.
pub struct StackGrowingFuture<F>(Pin<Box<F>>);

/// Wraps a recursive async call. It boxes the future, as Rust requires, and extends the stack when
/// little is left, because an overflow would abort the process.
pub fn recurse<F: Future>(future: F) -> StackGrowingFuture<F> {
    StackGrowingFuture(Box::pin(future))
}

impl<F: Future> Future for StackGrowingFuture<F> {
    type Output = F::Output;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<F::Output> {
        stacker::maybe_grow(MIN_FREE_STACK_BYTES, STACK_GROWTH_BYTES, || {
            self.0.as_mut().poll(context)
        })
    }
}

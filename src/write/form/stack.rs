//! Lets subforms and chains recurse to any depth that the settings allow.

use std::pin::Pin;
use std::task::{Context, Poll};

/// Unoptimised, one level of a save takes about 200 KiB.
const RESERVE: usize = 512 << 10;
const GROWTH: usize = 2 << 20;

pub struct Deeper<F>(Pin<Box<F>>);

/// Boxes a recursive step, and gives it more stack where little is left. Running out would abort the process.
pub fn deeper<F: Future>(step: F) -> Deeper<F> {
    Deeper(Box::pin(step))
}

impl<F: Future> Future for Deeper<F> {
    type Output = F::Output;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<F::Output> {
        stacker::maybe_grow(RESERVE, GROWTH, || self.0.as_mut().poll(context))
    }
}

//! Runs an action link, which sets columns, executes an SQL statement, or calls the host's handler.

mod answer;
mod effect;
mod handler;
mod invocation;
mod run;
mod set_columns;

pub use answer::{Answer, AnswerKind};
pub use handler::{DynHandler, Handler, HandlerKey, Handlers, Run};
pub use invocation::LinkInvocation;

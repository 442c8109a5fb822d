//! Records the SQL statements that Putlog logs, so that a test can count or inspect them.

use std::cell::RefCell;
use std::fmt::Debug;
use std::sync::Once;

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::util::SubscriberInitExt;

tokio::task_local! {
    static STATEMENTS: RefCell<Vec<String>>;
}

struct StatementRecorder;

impl<S: Subscriber> Layer<S> for StatementRecorder {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        event.record(&mut |_: &Field, text: &dyn Debug| {
            if *event.metadata().level() == Level::ERROR {
                println!("{text:?}");
            }
            let _ =
                STATEMENTS.try_with(|statements| statements.borrow_mut().push(format!("{text:?}")));
        });
    }
}

/// Installs the tracing subscriber, once. It also prints errors, so that the cause of a 500 shows
/// in a failing test's output.
pub fn install_subscriber() {
    static START: Once = Once::new();
    let targets =
        Targets::new().with_target("putlog", Level::ERROR).with_target("putlog::sql", Level::DEBUG);
    START.call_once(|| tracing_subscriber::registry().with(StatementRecorder).with(targets).init());
}

/// Returns the statements that `work` ran, except those on the state database.
pub async fn statements_during(work: impl Future) -> Vec<String> {
    let recorded = async {
        work.await;
        let mut statements = STATEMENTS.with(RefCell::take);
        statements.retain(|statement| {
            !["putlog_views", "putlog_change", "putlog_submissions"]
                .iter()
                .any(|table| statement.contains(table))
        });
        statements
    };
    STATEMENTS.scope(RefCell::default(), recorded).await
}

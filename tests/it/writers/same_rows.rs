//! A property test: an edit stores the same row whichever `WritePath` it takes.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::{Edit, PATHS, WritePath, add_invoice, invoices_app, stored_invoice};
use crate::support::Engine;

const EDITS: usize = 24;
const ALL_COLUMNS: &str = "status, reason, region_id, depot_id, discount, fee, total";

fn random_edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        "open|void".prop_map(|status| Edit::new("status", status)),
        "[a-z]{1,24}".prop_map(|reason| Edit::new("reason", reason)),
        (1..=2).prop_map(|region| Edit::new("region_id", region)),
        (1..=3).prop_map(|depot| Edit::new("depot_id", depot)),
        (0..70).prop_map(|discount| Edit::new("discount", discount)),
        (-9..9).prop_map(|fee| Edit::new("fee", fee)),
    ]
}

#[tokio::test]
async fn random_edits_store_the_same_row_by_every_path() {
    for engine in Engine::each() {
        let app = invoices_app(engine).await;
        for id in 1..=PATHS.len() {
            add_invoice(&app, id).await;
        }
        let mut runner = TestRunner::deterministic();
        let mut refusals = 0;
        for _ in 0..EDITS {
            let edit = random_edit().new_tree(&mut runner).unwrap().current();
            let is_saved = WritePath::Form.write(&app, 1, &edit).await < 400;
            let expected = stored_invoice(&app, 1, ALL_COLUMNS).await;
            refusals += usize::from(!is_saved);
            for (path, id) in PATHS.into_iter().zip(1..).skip(1) {
                // A `set` link and a handler may write a choice that the form does not offer.
                let is_trusted = matches!(path, WritePath::SetLink | WritePath::Handler);
                if is_trusted && !is_saved && edit.column == "depot_id" {
                    continue;
                }
                let status = path.write(&app, id, &edit).await;
                assert_eq!(status < 400, is_saved, "{path:?} answered {status} to {edit:?}");
                assert_eq!(
                    stored_invoice(&app, id, ALL_COLUMNS).await,
                    expected,
                    "{path:?}: {edit:?}"
                );
            }
        }
        assert!((1..EDITS / 2).contains(&refusals), "{refusals}");
    }
}

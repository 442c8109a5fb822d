//! A property test: no input to any of Putlog's parsers causes a server error, on any engine.

mod requests;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::support::{Engine, TestApp, TestDatabase};

const CASES: usize = 15;

/// Each parser's name, with a regex for input that is nearly valid and so gets past its first
/// check.
const NEAR_MISSES: [(&str, &str); 7] = [
    ("keys", r"(1|a|2024-01-31|9{19}|~[0-9A-F]{2}|~00|[,.-]|\.[nirtb]|é){1,3}"),
    (
        "fields",
        r"((record|seen|row|remove|clear|attach)(\[(name|size|part|code|day|n1|)\]){1,3}=(1|1,a,2024-01-31|@|é|\x00|)&){1,4}",
    ),
    (
        "filters",
        concat!(
            r"((f(\.any1|\.all2)?\[(name|size|at|part|part\.day|)\]",
            r"\[(eq|in|not_in|gt|between|past|during|null|contains|x)\]",
            r"|sort|group|page|calculate)=(1|-day|at:week|true|today|3 days|1\.\.|9{20}|\x00|)&){1,3}",
        ),
    ),
    ("search", r#"[%_!\\"'*\[(é1 \x00]{0,8}"#),
    ("numbers", r"[-+]?[0-9]{0,12}([.,][0-9]{0,3}){0,2}(e-?[0-9]{1,5})?"),
    (
        "dates",
        r"(0000|0001|1893|2024|9999)-(01|03|10|12)-(01|27|31)([ T](00|02|23|24):(00|30|59)(:[0-6]0(\.[0-9]{1,10})?)?(Z|[-+](00|14|25|59)(:30)?)?)?( BC)?",
    ),
    ("tokens", r"[abes]?(-?[0-9]{0,20}|[-_A-Za-z0-9]{40,50}|2024-01-31|[,.~né]){1,3}"),
];

#[tokio::test]
async fn no_input_causes_a_server_error() {
    for engine in Engine::each() {
        let app = TestApp::with_settings(
            TestDatabase::new(engine, requests::SCHEMA).await,
            requests::SETTINGS,
        )
        .await;
        let client = app.htmx();
        let mut runner = TestRunner::deterministic();
        for (parser, pattern) in NEAR_MISSES {
            let texts = proptest::string::string_regex(pattern).unwrap();
            for _ in 0..CASES {
                let text = texts.new_tree(&mut runner).unwrap().current();
                for (url, body) in requests::requests(parser, &text) {
                    let method = if body.is_some() { "POST" } else { "GET" };
                    let response = client.send(method, &url, body.unwrap_or_default()).await;
                    assert!(
                        response.status < 500,
                        "{parser} {text:?} at {url}: {}",
                        response.status
                    );
                }
            }
        }
    }
}

//! Uploads stored in S3, tested against a mock server on loopback.

use super::files::{DOCS, SETTINGS};
use crate::support::{Engine, MockS3, TestApp, TestDatabase};

#[tokio::test]
async fn a_bucket_keeps_files_as_a_folder_does() {
    let s3 = MockS3::start();
    for engine in Engine::each() {
        let bucket = engine.sqlite_postgres_mysql(["one", "two", "three"]);
        let settings = format!("{}\n{SETTINGS}", s3.settings(bucket));
        let db = TestDatabase::new(engine, DOCS).await;
        let app = TestApp::with_settings(db, &settings).await;
        let form = app.open("/doc/1/edit").await.form().set("name", "two");
        let files = [("path", "é a.txt", &b"kept"[..])];
        app.upload(&form, &files).await.expect(503);

        s3.request(&format!("PUT /{bucket}"));
        let rolled_back = app.upload(&form, &files).await.expect(422);
        assert_eq!(s3.object_count(bucket), 1);
        app.submit(&rolled_back.form().set("name", "one")).await.expect(303);
        assert_eq!(
            (s3.object_count(bucket), app.open("/doc/1/files/path").await.body),
            (1, "kept".into())
        );
        app.post("/doc/1/delete", &[]).await.expect(303);
        assert_eq!(s3.object_count(bucket), 0);
    }
}

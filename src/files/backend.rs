//! Validates the `uploads` settings, and opens the local folder or S3 bucket that they name.

use std::sync::Arc;

use object_store::ObjectStore;
use object_store::local::LocalFileSystem;

use crate::config::Uploads;

/// A failure to read or write the store of uploads.
pub type FileError = object_store::Error;

/// Returns what is wrong with the settings, if anything.
pub fn find_setting_error(settings: &Uploads) -> Option<&'static str> {
    let Uploads { folder, bucket, region, endpoint, access_key_id, secret_access_key } = settings;
    if bucket.is_none() {
        let s3_settings = [region, endpoint, access_key_id, secret_access_key];
        let has_s3_settings = s3_settings.iter().any(|setting| setting.is_some());
        has_s3_settings.then_some("the S3 settings need a `bucket`")
    } else if folder.is_some() {
        Some("give a `folder` or a `bucket`, and not both")
    } else if access_key_id.is_some() != secret_access_key.is_some() {
        Some("`access_key_id` and `secret_access_key` go together")
    } else if !cfg!(feature = "s3") {
        Some("a `bucket` needs putlog's cargo feature `s3`")
    } else {
        None
    }
}

/// Opens the bucket, or else the folder, which is created if necessary.
pub fn open(settings: &Uploads) -> Result<Arc<dyn ObjectStore>, FileError> {
    #[cfg(feature = "s3")]
    if let Some(bucket) = &settings.bucket {
        return open_s3(bucket, settings);
    }
    let folder = settings.folder.clone().unwrap_or_else(|| Uploads::DEFAULT_FOLDER.into());
    std::fs::create_dir_all(&folder)
        .map_err(|error| FileError::Generic { store: "uploads folder", source: error.into() })?;
    Ok(Arc::new(LocalFileSystem::new_with_prefix(folder)?.with_automatic_cleanup(true)))
}

#[cfg(feature = "s3")]
fn open_s3(bucket: &str, settings: &Uploads) -> Result<Arc<dyn ObjectStore>, FileError> {
    use object_store::RetryConfig;
    use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey as Key};

    // The S3 client needs a process-wide TLS provider. Installing one fails only if there is one
    // already, such as the host's, and then that one is used.
    #[allow(deprecated, reason = "sqlx links ring already")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    // Without a key in the settings, the credentials come from the `AWS_*` environment variables.
    let mut builder = if settings.access_key_id.is_some() {
        AmazonS3Builder::new()
    } else {
        AmazonS3Builder::from_env()
    };
    let overrides = [
        (Key::Region, &settings.region),
        (Key::Endpoint, &settings.endpoint),
        (Key::AccessKeyId, &settings.access_key_id),
        (Key::SecretAccessKey, &settings.secret_access_key),
    ];
    for (key, value) in overrides {
        if let Some(value) = value {
            builder = builder.with_config(key, value);
        }
    }
    let is_http = settings.endpoint.as_ref().is_some_and(|url| url.starts_with("http://"));
    // Retries are few, because a save holds its database transaction open while it waits.
    let retry = RetryConfig { max_retries: 2, ..RetryConfig::default() };
    Ok(Arc::new(
        builder.with_bucket_name(bucket).with_allow_http(is_http).with_retry(retry).build()?,
    ))
}

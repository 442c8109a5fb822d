//! Opens the folder or the bucket that the settings name.

use std::sync::Arc;

use object_store::ObjectStore;
use object_store::local::LocalFileSystem;

use super::FileError;
use crate::config::Uploads;

pub fn mistake(settings: &Uploads) -> Option<&'static str> {
    let Uploads { folder, bucket, region, endpoint, access_key_id, secret_access_key } = settings;
    match bucket {
        None if [region, endpoint, access_key_id, secret_access_key]
            .iter()
            .any(|key| key.is_some()) =>
        {
            Some("the S3 settings need a `bucket`")
        }
        None => None,
        Some(_) if folder.is_some() => Some("give a `folder` or a `bucket`, and not both"),
        Some(_) if access_key_id.is_some() != secret_access_key.is_some() => {
            Some("`access_key_id` and `secret_access_key` go together")
        }
        Some(_) => {
            (!cfg!(feature = "s3")).then_some("a `bucket` needs putlog's cargo feature `s3`")
        }
    }
}

pub fn open(settings: &Uploads) -> Result<Arc<dyn ObjectStore>, FileError> {
    #[cfg(feature = "s3")]
    if let Some(bucket) = &settings.bucket {
        return s3(bucket, settings);
    }
    let folder = settings.folder.clone().unwrap_or_else(|| Uploads::FOLDER.into());
    std::fs::create_dir_all(&folder)
        .map_err(|error| FileError::Generic { store: "uploads folder", source: error.into() })?;
    Ok(Arc::new(LocalFileSystem::new_with_prefix(folder)?.with_automatic_cleanup(true)))
}

#[cfg(feature = "s3")]
fn s3(bucket: &str, settings: &Uploads) -> Result<Arc<dyn ObjectStore>, FileError> {
    use object_store::RetryConfig;
    use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey as Key};

    // It fails only where the host has chosen a provider already, which then serves.
    #[allow(deprecated, reason = "sqlx links ring already")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let start = if settings.access_key_id.is_some() {
        AmazonS3Builder::new()
    } else {
        AmazonS3Builder::from_env()
    };
    let given = [
        (Key::Region, &settings.region),
        (Key::Endpoint, &settings.endpoint),
        (Key::AccessKeyId, &settings.access_key_id),
        (Key::SecretAccessKey, &settings.secret_access_key),
    ];
    let given = given.into_iter().filter_map(|(key, value)| Some((key, value.as_ref()?)));
    let builder = given.fold(start, |builder, (key, value)| builder.with_config(key, value));
    let is_plain = settings.endpoint.as_ref().is_some_and(|url| url.starts_with("http://"));
    // A save holds its transaction open while it waits.
    let retry = RetryConfig { max_retries: 2, ..RetryConfig::default() };
    Ok(Arc::new(
        builder.with_bucket_name(bucket).with_allow_http(is_plain).with_retry(retry).build()?,
    ))
}

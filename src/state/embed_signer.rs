//! Signs an embedded list's settings into a URL token, which a browser can carry but cannot alter.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use tokio::sync::OnceCell;

use crate::Error;
use crate::config::{Embed, Settings};
use crate::state::LazyState;

/// The length of the signature at the end of a token: 32 bytes in unpadded base64.
const SIGNATURE_LENGTH: usize = 43;

/// Provides the signing key, from the settings or else from the state database.
pub struct EmbedSigner {
    key: OnceCell<SigningKey>,
    state: Arc<LazyState>,
}

/// The secret with which embed tokens are signed and verified.
pub struct SigningKey(String);

impl EmbedSigner {
    pub fn new(settings: &Settings, state: Arc<LazyState>) -> Self {
        Self { key: OnceCell::new_with(settings.signing_key.clone().map(SigningKey)), state }
    }

    /// Returns the key, loading it from the state database on first use.
    pub async fn key(&self) -> Result<&SigningKey, Error> {
        self.key
            .get_or_try_init(|| async {
                Ok(SigningKey(self.state.open().await?.signing_key().await?))
            })
            .await
    }

    /// Returns the key if it has been loaded already. This is for templates, which cannot await.
    pub fn loaded_key(&self) -> Option<&SigningKey> {
        self.key.get()
    }
}

impl SigningKey {
    /// Returns an embed's signed URL path, relative to the mount path.
    pub fn path(&self, embed: &Embed) -> String {
        let mut fields = serde_json::json!(embed).as_object().cloned().unwrap_or_default();
        // Empty fields are left out, to keep the URL short.
        fields.retain(|_, value| !["null", "[]", "{}"].contains(&value.to_string().as_str()));
        let payload = BASE64.encode(serde_json::json!(fields).to_string());
        format!("/-/embed/{payload}{}", BASE64.encode(self.mac(&payload).finalize().into_bytes()))
    }

    /// Returns the embed in a token, or `None` if the token is malformed or its signature is wrong.
    pub fn verify(&self, token: &str) -> Option<Embed> {
        let (payload, signature) =
            token.split_at_checked(token.len().checked_sub(SIGNATURE_LENGTH)?)?;
        self.mac(payload).verify_slice(&BASE64.decode(signature).ok()?).ok()?;
        serde_json::from_slice(&BASE64.decode(payload).ok()?).ok()
    }

    fn mac(&self, payload: &str) -> Hmac<Sha256> {
        let mac = Hmac::new_from_slice(self.0.as_bytes()).expect("HMAC takes a key of any length");
        Hmac::<Sha256>::chain_update(mac, "putlog embed\0").chain_update(payload)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_token_holds_its_embed_and_no_changed_one_is_taken(label in ".*", position: usize, replacement in "[-_0-9A-Za-zé]?") {
            let key = SigningKey("k".repeat(32));
            let embed = Embed::new("invoices").label(label);
            let token = key.path(&embed).replace("/-/embed/", "");
            assert_eq!(key.verify(&token), Some(embed));
            let position = position % token.len();
            let mut changed = token.clone();
            changed.replace_range(position..=position, &replacement);
            assert!(changed == token || key.verify(&changed).is_none());
        }
    }
}

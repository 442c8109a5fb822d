//! The state that all requests share.

use std::sync::Arc;

use super::api::ApiFormats;
use super::assets::Assets;
use super::auth::Authenticator;
use super::proxy::TrustedProxy;
use super::traffic::Traffic;
use crate::access::Site;
use crate::check::StaleSetting;
use crate::config::Limits;
use crate::state::EmbedSigner;
use crate::view::TemplateStore;
use crate::write::action::Handlers;

/// Everything that a request needs besides its own data.
///
/// When the schema changes, a new `App` is made with a new `site` and `stale_settings`. The other
/// fields are carried over.
#[derive(Clone)]
pub struct App {
    pub site: Arc<Site>,
    /// The settings that no longer match the schema. Admins see them as warnings.
    pub stale_settings: Arc<[StaleSetting]>,
    pub traffic: Arc<Traffic>,
    pub authenticator: Authenticator,
    pub proxy: Arc<TrustedProxy>,
    /// Signs and verifies the tokens in embed URLs.
    pub embed_signer: Arc<EmbedSigner>,
    pub templates: Arc<TemplateStore>,
    /// The host's handlers for action links.
    pub link_handlers: Arc<Handlers>,
    /// The formats that the API can respond in.
    pub api_formats: Arc<ApiFormats>,
    pub assets: Arc<Assets>,
}

impl App {
    pub(super) fn limits(&self) -> &Limits {
        &self.site.settings().limits
    }
}

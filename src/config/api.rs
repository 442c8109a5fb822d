//! The settings for a scaffold's JSON API.

settings! {
    /// A scaffold's JSON API.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let api = &mut settings.scaffold("posts").api;
    /// api.public = Some(true);
    /// api.lookup = Some("slug".into());
    /// ```
    pub struct ApiSettings {
        /// Lets anyone read it, with no login. The role `anonymous` can narrow what they get.
        pub public: Option<bool>,
        /// A unique column that names a record in its URL, in place of the key.
        pub lookup: Option<String>,
        /// The columns in a record's JSON. Every readable table column unless set.
        pub columns: Option<Vec<String>>,
        /// Names in a request's body to ignore, whether or not they are columns.
        pub exclude_params: Vec<String>,
        /// The HTTP status for a validation error. 422 unless set.
        pub invalid_status: Option<u16>,
        /// Action links to run instead of the usual handling of an HTTP method.
        pub replace: Verbs,
    }
}

settings! {
    /// For each HTTP method, the name of an action link to run instead of the API's usual handling.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("posts").api.replace.delete = Some("archive".into());
    /// ```
    pub struct Verbs {
        /// The link that runs for a POST. Its `type` must be `collection`.
        pub post: Option<String>,
        /// The link that runs for a PUT. It must be a link for one record.
        pub put: Option<String>,
        /// The link that runs for a PATCH. It must be a link for one record.
        pub patch: Option<String>,
        /// The link that runs for a DELETE. It must be a link for one record.
        pub delete: Option<String>,
    }
}

impl Verbs {
    /// Returns each replaced HTTP method, in lower case, with the name of its link.
    pub(crate) fn all(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let all = [
            ("post", &self.post),
            ("put", &self.put),
            ("patch", &self.patch),
            ("delete", &self.delete),
        ];
        all.into_iter().filter_map(|(verb, link)| Some((verb, link.as_deref()?)))
    }
}

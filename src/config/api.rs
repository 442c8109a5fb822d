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
        /// The columns that a record is sent with. Every readable table column unless set.
        pub columns: Option<Vec<String>>,
        /// Names in a body to pass over, whether or not they are columns.
        pub exclude_params: Vec<String>,
        /// The status for invalid values. 422 unless set.
        pub invalid_status: Option<u16>,
        /// Action links that run in place of a verb.
        pub replace: Verbs,
    }
}

settings! {
    /// An action link's name for each verb that it replaces.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("posts").api.replace.delete = Some("archive".into());
    /// ```
    pub struct Verbs {
        /// A collection's link.
        pub post: Option<String>,
        /// A member's link.
        pub put: Option<String>,
        /// A member's link.
        pub patch: Option<String>,
        /// A member's link.
        pub delete: Option<String>,
    }
}

impl Verbs {
    /// Each by its key, which is the verb in lower case.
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

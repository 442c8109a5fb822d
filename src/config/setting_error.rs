//! One error in the settings, with the path of the setting that it is about.

/// One error in the settings. They are collected, so that all can be reported at once.
#[derive(Clone, Debug, PartialEq)]
pub struct SettingError {
    /// The keys that lead to the setting, such as `scaffolds`, `invoices`, `where`. Inside a list, a
    /// step is the item's text and not its index.
    pub path: Vec<String>,
    pub message: String,
    /// The scaffold that the error was found in. For a setting in `defaults`, the path does not
    /// tell that.
    pub scaffold: Option<String>,
}

impl SettingError {
    pub fn new(path: &[&str], message: impl Into<String>) -> Self {
        Self {
            path: path.iter().map(|&step| step.into()).collect(),
            message: message.into(),
            scaffold: None,
        }
    }

    /// Makes an error at `path` within one scaffold's settings.
    ///
    /// `is_set_on_scaffold` is false if the scaffold inherited the setting from `defaults`.
    pub fn in_scaffold(
        name: &str,
        is_set_on_scaffold: bool,
        path: &[&str],
        message: impl Into<String>,
    ) -> Self {
        let prefix: &[&str] = if is_set_on_scaffold { &["scaffolds", name] } else { &["defaults"] };
        Self { scaffold: Some(name.into()), ..Self::new(&[prefix, path].concat(), message) }
    }

    /// Returns the message. An error in `defaults` may arise for only some scaffolds, so the
    /// scaffold's name is added. It is left out if the message has it already, or reports an
    /// unknown name, which is wrong for every scaffold.
    pub(super) fn message_with_scaffold(&self) -> String {
        if let Some(name) = &self.scaffold
            && self.path.first().is_some_and(|step| step == "defaults")
            && !self.message.contains(name.as_str())
            && !self.message.starts_with("there is no ")
        {
            return format!("{} (in `{name}`)", self.message);
        }
        self.message.clone()
    }
}

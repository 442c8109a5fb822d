//! What is wrong in the settings, and what was probably meant.

/// How alike two names must be for one to be offered for the other.
const MIN_LIKENESS: f64 = 0.8;

/// How many valid names are listed when none is close.
const MAX_LISTED: usize = 30;

#[derive(Clone, Debug, PartialEq)]
pub struct SettingError {
    /// The keys that lead to it. In a list, a step is an item's own text.
    pub path: Vec<String>,
    pub message: String,
    /// For one in `defaults`, the scaffold that it does not fit.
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

    /// At `path` in a scaffold's own settings, or else in the defaults that it has taken.
    pub fn of_scaffold(
        name: &str,
        is_own: bool,
        path: &[&str],
        message: impl Into<String>,
    ) -> Self {
        let start: &[&str] = if is_own { &["scaffolds", name] } else { &["defaults"] };
        Self { scaffold: Some(name.into()), ..Self::new(&[start, path].concat(), message) }
    }

    /// One in `defaults` says which scaffold it does not fit, unless it would fit none.
    pub(super) fn placed_message(&self) -> String {
        let is_default = self.path.first().is_some_and(|step| step == "defaults");
        let is_unsaid = |name: &&String| {
            !self.message.contains(name.as_str()) && !self.message.starts_with("there is no ")
        };
        match self.scaffold.as_ref().filter(|_| is_default).filter(is_unsaid) {
            Some(name) => format!("{} (in `{name}`)", self.message),
            None => self.message.clone(),
        }
    }
}

/// "there is no column `Totl`; did you mean `Total`?"
pub fn unknown<'a>(kind: &str, name: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<_> = valid.into_iter().collect();
    let advice = match nearest(name, valid.iter().copied()) {
        Some(nearest) => format!("; did you mean `{nearest}`?"),
        None if (1..=MAX_LISTED).contains(&valid.len()) => {
            format!("; there is `{}`", valid.join("`, `"))
        }
        None => String::new(),
    };
    format!("there is no {kind} `{name}`{advice}")
}

/// The position of a name among the valid ones, or else what was probably meant.
pub fn position_of<'a>(
    kind: &str,
    name: &str,
    valid: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, String> {
    valid.clone().position(|own| own == name).ok_or_else(|| unknown(kind, name, valid))
}

pub fn nearest<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), &other.to_lowercase());
    let scored = valid.into_iter().map(|other| (likeness(other), other));
    let best =
        scored.filter(|(score, _)| *score >= MIN_LIKENESS).min_by(|a, b| b.0.total_cmp(&a.0));
    best.map(|(_, other)| other)
}

//! Words the error for an unknown name, and suggests the name that was probably meant.

/// The Jaro-Winkler similarity, from 0 to 1, that a name needs in order to be suggested.
const MIN_SIMILARITY: f64 = 0.8;

/// When no name is similar, the valid names are listed if there are at most this many.
const MAX_LISTED: usize = 30;

/// Returns a message such as "there is no column `Totl`; did you mean `Total`?". In that one, `noun`
/// is `column`.
pub fn unknown_name_message<'a>(
    noun: &str,
    name: &str,
    valid: impl IntoIterator<Item = &'a str>,
) -> String {
    let valid: Vec<_> = valid.into_iter().collect();
    let advice = match most_similar_name(name, valid.iter().copied()) {
        Some(suggestion) => format!("; did you mean `{suggestion}`?"),
        None if (1..=MAX_LISTED).contains(&valid.len()) => {
            format!("; there is `{}`", valid.join("`, `"))
        }
        None => String::new(),
    };
    format!("there is no {noun} `{name}`{advice}")
}

/// Returns the position of `name` among the valid names, or a message that suggests one of them.
pub fn position_or_suggest<'a>(
    noun: &str,
    name: &str,
    valid: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, String> {
    valid
        .clone()
        .position(|candidate| candidate == name)
        .ok_or_else(|| unknown_name_message(noun, name, valid))
}

/// Returns the valid name that is most similar to `name`, ignoring case, if any is similar enough.
pub fn most_similar_name<'a>(
    name: &str,
    valid: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let name = name.to_lowercase();
    let mut best = None;
    let mut best_similarity = 0.0;
    for candidate in valid {
        let similarity = strsim::jaro_winkler(&name, &candidate.to_lowercase());
        if similarity >= MIN_SIMILARITY && similarity > best_similarity {
            best = Some(candidate);
            best_similarity = similarity;
        }
    }
    best
}

//! Recognises email addresses and web URLs.

/// Returns whether `text` has the shape of an email address.
pub fn is_email(text: &str) -> bool {
    let Some((name, domain)) = text.split_once('@') else {
        return false;
    };
    let is_domain_label =
        |label: &str| !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-');
    !name.is_empty()
        && !name.contains(|c: char| c.is_whitespace() || "<>()[],;:\"\\".contains(c))
        && domain.split('.').all(is_domain_label)
}

/// Returns whether `text` is an absolute `http` or `https` URL.
pub fn is_web_url(text: &str) -> bool {
    url::Url::parse(text).is_ok_and(|url| ["http", "https"].contains(&url.scheme()))
        && text.contains("://")
}

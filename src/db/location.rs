//! Splits a database's URL or file path after its scheme.

/// A database's URL or file path, split after its scheme.
pub struct DatabaseLocation<'a> {
    /// The scheme in lower case and without any `jdbc:`, such as `mysql+pymysql`. It is `None` for
    /// a file path.
    pub scheme: Option<String>,
    /// What follows the scheme's colon, or the whole of a file path.
    pub rest: &'a str,
}

impl<'a> DatabaseLocation<'a> {
    pub fn parse(text: &'a str) -> Self {
        match text.split_once(':') {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("jdbc") && rest.contains(':') => {
                Self::parse(rest)
            }
            Some((scheme, rest)) if is_scheme(scheme) => {
                Self { scheme: Some(scheme.to_ascii_lowercase()), rest }
            }
            _ => Self { scheme: None, rest: text },
        }
    }

    /// Returns the scheme without the driver's name that SQLAlchemy puts after a plus sign.
    pub fn scheme_without_driver(&self) -> Option<&str> {
        let scheme = self.scheme.as_deref()?;
        Some(scheme.split_once('+').map_or(scheme, |(product, _driver)| product))
    }
}

/// Whether the text before a colon is a scheme. A single letter is a Windows drive instead, and
/// only the driver's name may contain an underscore.
fn is_scheme(text: &str) -> bool {
    let (product, driver) = text.split_once('+').unwrap_or((text, ""));
    product.len() > 1
        && product.chars().all(|character| character.is_ascii_alphanumeric())
        && driver.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
}

//! Splits a search into its terms.

/// Words, and phrases in double quotes. A quote that opens no phrase, as in `12"`, is itself.
pub fn terms(search: &str) -> Vec<&str> {
    let (mut terms, mut rest) = (Vec::new(), search.trim_start());
    while !rest.is_empty() {
        let phrase = rest.strip_prefix(['"', '“']).and_then(|open| open.split_once(['"', '”']));
        let (term, after) = phrase.or(rest.split_once(char::is_whitespace)).unwrap_or((rest, ""));
        terms.extend(Some(term).filter(|term| !term.is_empty()));
        rest = after.trim_start();
    }
    terms
}

#[cfg(test)]
mod tests {
    proptest::proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn the_terms_have_every_letter_and_none_is_empty(search in "[aé \t\"“”]{0,16}") {
            let (terms, letters) = (super::terms(&search), |text: &str| text.replace(|c: char| !c.is_alphabetic(), ""));
            assert_eq!(letters(&terms.concat()), letters(&search));
            assert!(terms.iter().all(|term| !term.is_empty()));
        }
    }
}

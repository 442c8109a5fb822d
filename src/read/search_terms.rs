//! Splits the text of a search box into terms.

/// Splits a search into words and double-quoted phrases.
///
/// A quote that does not open a phrase, as in `12"`, is an ordinary character.
pub fn split_search_terms(search: &str) -> Vec<&str> {
    let mut terms = Vec::new();
    let mut rest = search.trim_start();
    while !rest.is_empty() {
        let phrase = rest.strip_prefix(['"', '“']).and_then(|quoted| quoted.split_once(['"', '”']));
        let (term, after) = phrase.or(rest.split_once(char::is_whitespace)).unwrap_or((rest, ""));
        if !term.is_empty() {
            terms.push(term);
        }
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
            let terms = super::split_search_terms(&search);
            let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "");
            assert_eq!(letters(&terms.concat()), letters(&search));
            assert!(terms.iter().all(|term| !term.is_empty()));
        }
    }
}

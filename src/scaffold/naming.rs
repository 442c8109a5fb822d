//! Turns table and column names into labels, and guesses from a name what a column holds.

use heck::ToSnakeCase;
use pluralizer::pluralize;

use crate::common::ColumnId;
use crate::db::{Table, TableKind};

/// Words that a label writes in capitals.
const ACRONYMS: [&str; 12] =
    ["id", "url", "uuid", "api", "ip", "sku", "vat", "html", "json", "iso", "iban", "isbn"];

/// Words that mark a column as secret, anywhere in its name.
const SECRET_WORDS: [&str; 13] = [
    "passwd",
    "pwd",
    "pw",
    "passphrase",
    "passhash",
    "passcode",
    "secret",
    "secrets",
    "salt",
    "credential",
    "credentials",
    "apikey",
    "otp",
];
/// Words that mark a column as secret when `key` follows them, as in `api_key`.
const SECRET_KEY_PREFIXES: [&str; 7] =
    ["api", "private", "access", "encryption", "signing", "auth", "recovery"];
/// Last words which show that a column only describes a secret, as in `password_changed_at`.
const METADATA_SUFFIXES: [&str; 8] =
    ["at", "on", "date", "id", "count", "type", "policy", "expires"];

/// Last words which suggest that a column holds several lines of text.
const LONG_TEXT_SUFFIXES: [&str; 11] = [
    "body",
    "description",
    "note",
    "notes",
    "comment",
    "comments",
    "content",
    "bio",
    "message",
    "pem",
    "certificate",
];

#[derive(Clone, Copy)]
enum Inflection {
    Singular,
    Plural,
}

/// Returns the label for a table's records, such as "Invoice lines".
pub fn plural_label(table: &Table) -> String {
    table_label(table, Inflection::Plural)
}

/// Returns the label for one of a table's records, such as "Invoice line".
pub fn singular_label(table: &Table) -> String {
    table_label(table, Inflection::Singular)
}

/// Returns the default label of a table's column.
pub fn column_label(table: &Table, column_id: ColumnId) -> String {
    let name = &table.columns[column_id].name;
    let conventional_id_name = format!("{}_id", singular_name(table));
    // On the Invoices list, `InvoiceId` need only say "ID".
    if table.key() == [column_id] && name.to_snake_case() == conventional_id_name {
        "ID".into()
    } else {
        humanize(name)
    }
}

/// Returns the label of a foreign key or an association: `support_rep_id` gives "Support rep".
pub fn reference_label(name: &str) -> String {
    let words = split_words(name);
    match words.split_last() {
        Some((last, rest)) if last == "id" && !rest.is_empty() => humanize(&rest.join("_")),
        _ => humanize(name),
    }
}

/// Adds a qualifier in brackets, as in "Employees (reports to)".
pub fn qualified_label(label: &str, qualifier: &str) -> String {
    format!("{label} ({})", qualifier.to_lowercase())
}

/// Returns the singular of a table's name in snake case, such as `invoice_line`.
pub fn singular_name(table: &Table) -> String {
    inflect_last_word(&table.bare_name, Inflection::Singular).join("_")
}

/// Guesses from its name whether a column holds a password or another credential.
pub fn looks_secret(name: &str) -> bool {
    let words = split_words(name);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let names_secret_key = words
        .windows(2)
        .any(|pair| SECRET_KEY_PREFIXES.contains(&pair[0]) && pair[1].starts_with("key"));
    match words.as_slice() {
        [.., last] if METADATA_SUFFIXES.contains(last) => false,
        // A column named just `token` is as often a public identifier as a credential.
        [.., _, "token"] | [.., "token" | "pin" | "pass", "hash" | "digest"] => true,
        ["pass"] | [.., "backup" | "recovery", "codes"] => true,
        _ if names_secret_key => true,
        _ => words.iter().any(|word| SECRET_WORDS.contains(word) || word.contains("password")),
    }
}

/// Guesses from its name whether a text column holds more than one line.
pub fn looks_long(name: &str) -> bool {
    let words = split_words(name);
    words.last().is_some_and(|last| LONG_TEXT_SUFFIXES.contains(&last.as_str()))
        || words.join("_").contains("private_key")
}

/// Returns a table's label. A table outside the default schema gets the schema's name in brackets.
fn table_label(table: &Table, inflection: Inflection) -> String {
    // A SQL view's name is often a phrase, which has no plural: "Sales by category".
    let is_phrase = table.kind == TableKind::View;
    let words = if is_phrase {
        split_words(&table.bare_name)
    } else {
        inflect_last_word(&table.bare_name, inflection)
    };
    let label = if words.is_empty() { table.bare_name.clone() } else { humanize(&words.join("_")) };
    match table.name.strip_suffix(&table.bare_name).and_then(|rest| rest.strip_suffix('.')) {
        Some(schema) => qualified_label(&label, &humanize(schema)),
        None => label,
    }
}

/// Splits a name into words, and makes the last one singular or plural.
fn inflect_last_word(name: &str, inflection: Inflection) -> Vec<String> {
    let mut words = split_words(name);
    // The rules are for English, and would mangle a word that has other characters.
    if let Some(last) = words.last_mut().filter(|word| word.bytes().all(|b| b.is_ascii_lowercase()))
    {
        let count = match inflection {
            Inflection::Singular => 1,
            Inflection::Plural => 2,
        };
        let include_count = false;
        *last = pluralize(last, count, include_count);
    }
    words
}

/// Turns an identifier into a label in sentence case: `avatar_url` gives "Avatar URL".
pub fn humanize(name: &str) -> String {
    let capitalize_acronym =
        |word: String| if ACRONYMS.contains(&word.as_str()) { word.to_uppercase() } else { word };
    let text = split_words(name).into_iter().map(capitalize_acronym).collect::<Vec<_>>().join(" ");
    let mut letters = text.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => name.into(),
    }
}

/// Splits an identifier in any case style into lower-case words.
fn split_words(name: &str) -> Vec<String> {
    name.replace('\'', "").to_snake_case().split_terminator('_').map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_as_sentences() {
        assert_eq!(humanize("BillingPostalCode"), "Billing postal code");
        assert_eq!(humanize("avatar_url"), "Avatar URL");
        assert_eq!(humanize("größe"), "Größe");
        assert_eq!(humanize("%"), "%");
        assert_eq!(reference_label("support_rep_id"), "Support rep");
        assert_eq!(reference_label("CustomerID"), "Customer");
        assert_eq!(reference_label("id"), "ID");
        assert_eq!(inflect_last_word("InvoiceLine", Inflection::Plural), ["invoice", "lines"]);
        assert_eq!(inflect_last_word("Categories", Inflection::Singular), ["category"]);
    }

    #[test]
    fn secret_columns_are_distinguished_from_their_metadata() {
        for name in [
            "password",
            "PasswordHash",
            "userpassword",
            "api_key",
            "reset_token",
            "otp_secret",
            "api_key_hash",
            "hashed_pw",
            "private_key_pem",
            "pin_hash",
            "backup_codes",
        ] {
            assert!(looks_secret(name), "{name}");
        }
        for name in ["token", "password_changed_at", "secretary", "sort_key", "passenger"] {
            assert!(!looks_secret(name), "{name}");
        }
    }
}

//! Turns the schema's names into words for people, and guesses from them what a column is for.

use heck::ToSnakeCase;
use pluralizer::pluralize;

use crate::db::{Table, TableKind};

const ACRONYMS: [&str; 12] =
    ["id", "url", "uuid", "api", "ip", "sku", "vat", "html", "json", "iso", "iban", "isbn"];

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
/// Words that make a secret of the `key` after them.
const SECRET_KEYS: [&str; 7] =
    ["api", "private", "access", "encryption", "signing", "auth", "recovery"];
/// Last words that make a column a fact about a secret, such as `password_changed_at`.
const ABOUT_SECRETS: [&str; 8] = ["at", "on", "date", "id", "count", "type", "policy", "expires"];

const LONG_TEXTS: [&str; 11] = [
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

pub fn plural_label(table: &Table) -> String {
    table_label(table, 2)
}

pub fn singular_label(table: &Table) -> String {
    table_label(table, 1)
}

pub fn column_label(table: &Table, column: usize) -> String {
    let name = &table.columns[column].name;
    let own_id = format!("{}_id", singular_name(table));
    // On the Invoices list, `InvoiceId` need only say "ID".
    if table.key() == [column] && name.to_snake_case() == own_id {
        "ID".into()
    } else {
        sentence(name)
    }
}

/// A foreign key is labelled by what it leads to: `support_rep_id` is "Support rep".
pub fn reference_label(name: &str) -> String {
    let words = words(name);
    match words.split_last() {
        Some((last, rest)) if last == "id" && !rest.is_empty() => sentence(&rest.join("_")),
        _ => sentence(name),
    }
}

pub fn qualified(label: &str, qualifier: &str) -> String {
    format!("{label} ({})", qualifier.to_lowercase())
}

/// The table's name for one record, in snake case.
pub fn singular_name(table: &Table) -> String {
    inflected(&table.bare_name, 1).join("_")
}

pub fn looks_secret(name: &str) -> bool {
    let words = words(name);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    match words.as_slice() {
        [.., last] if ABOUT_SECRETS.contains(last) => false,
        // `token` alone is as often a public handle as a credential.
        [.., _, "token"] | [.., "token" | "pin" | "pass", "hash" | "digest"] => true,
        ["pass"] | [.., "backup" | "recovery", "codes"] => true,
        _ if words
            .windows(2)
            .any(|pair| SECRET_KEYS.contains(&pair[0]) && pair[1].starts_with("key")) =>
        {
            true
        }
        _ => words.iter().any(|word| SECRET_WORDS.contains(word) || word.contains("password")),
    }
}

/// Whether a text column's name promises more than a line.
pub fn looks_long(name: &str) -> bool {
    let words = words(name);
    words.last().is_some_and(|last| LONG_TEXTS.contains(&last.as_str()))
        || words.join("_").contains("private_key")
}

fn table_label(table: &Table, count: isize) -> String {
    // A view's name is often a phrase, which has no plural: "Sales by category".
    let is_phrase = table.kind == TableKind::View;
    let words =
        if is_phrase { words(&table.bare_name) } else { inflected(&table.bare_name, count) };
    let label = if words.is_empty() { table.bare_name.clone() } else { sentence(&words.join("_")) };
    match table.name.strip_suffix(&table.bare_name).and_then(|rest| rest.strip_suffix('.')) {
        Some(schema) => qualified(&label, &sentence(schema)),
        None => label,
    }
}

fn inflected(name: &str, count: isize) -> Vec<String> {
    let mut words = words(name);
    // The rules are English, and would only mangle other words.
    if let Some(last) = words.last_mut().filter(|word| word.bytes().all(|b| b.is_ascii_lowercase()))
    {
        *last = pluralize(last, count, false);
    }
    words
}

pub fn sentence(name: &str) -> String {
    let spell =
        |word: String| if ACRONYMS.contains(&word.as_str()) { word.to_uppercase() } else { word };
    let text = words(name).into_iter().map(spell).collect::<Vec<_>>().join(" ");
    let mut letters = text.chars();
    letters
        .next()
        .map_or_else(|| name.into(), |first| first.to_uppercase().chain(letters).collect())
}

fn words(name: &str) -> Vec<String> {
    name.replace('\'', "").to_snake_case().split_terminator('_').map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_as_sentences() {
        assert_eq!(sentence("BillingPostalCode"), "Billing postal code");
        assert_eq!(sentence("avatar_url"), "Avatar URL");
        assert_eq!(sentence("größe"), "Größe");
        assert_eq!(sentence("%"), "%");
        assert_eq!(reference_label("support_rep_id"), "Support rep");
        assert_eq!(reference_label("CustomerID"), "Customer");
        assert_eq!(reference_label("id"), "ID");
        assert_eq!(inflected("InvoiceLine", 2), ["invoice", "lines"]);
        assert_eq!(inflected("Categories", 1), ["category"]);
    }

    #[test]
    fn secrets_are_told_from_facts_about_them() {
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

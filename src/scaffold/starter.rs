//! Writes a first `putlog.toml` for a database.

use std::fmt::Write;

use super::Catalog;

const HEAD: &str = r#"# Putlog's settings. With none, everything is inferred from the schema.
# `putlog check` checks this file, and `putlog schema` prints a JSON Schema of it for your editor.
"#;

const COMMON: &str = r#"
# title = "Back office"

[defaults]                # any scaffold setting, for all scaffolds
list.per_page = 25
# access.viewer.can = ["read"]    # `admin` may do everything, other roles only what they are granted
"#;

impl Catalog {
    /// `database` is what the file should say, so it must hold no password.
    pub fn starter(&self, database: &str) -> String {
        let mut text = format!("{HEAD}\ndatabase = {}\n{COMMON}", toml::Value::from(database));
        if let Some(scaffold) = self.scaffolds().max_by_key(|scaffold| scaffold.associations.len())
        {
            let names =
                scaffold.list.columns.iter().take(4).map(|&at| scaffold.columns[at].name.as_str());
            let names: Vec<_> = names.map(quoted).collect();
            let _ = write!(
                text,
                "\n[scaffolds.{}]\n# label = {}\n",
                key(&scaffold.name),
                quoted(&scaffold.label)
            );
            let _ = writeln!(text, "# list.columns = [{}]\n# form.exclude = []", names.join(", "));
            let _ = writeln!(text, "# actions = [\"search\", \"show\", \"create\", \"update\"]");
        }
        text
    }
}

/// On one line, whatever is in it. A JSON string is a TOML string too.
pub(super) fn quoted(text: &str) -> String {
    serde_json::json!(text).to_string()
}

pub(super) fn key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if is_bare { name.into() } else { quoted(name) }
}

//! `putlog templates`.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use clap::Args;
use putlog::templates;

use super::Result;
use super::source::ConfigFlag;

/// The built-in templates that one column can have its own version of.
const COLUMN_PARTS: [(&str, &str); 2] =
    [("cell.html", "shared/cell.html"), ("field.html", "form/field.html")];

#[derive(Args)]
pub struct Templates {
    /// The template to override, such as list/record.html. Without it, they are listed
    name: Option<String>,

    /// Override it for this scaffold alone
    #[arg(long, requires = "name")]
    scaffold: Option<String>,

    /// Override cell.html or field.html for this column alone
    #[arg(long, requires = "scaffold")]
    column: Option<String>,

    /// The folder of overrides [default: from the settings, then templates]
    #[arg(long, env = "PUTLOG_TEMPLATES", value_name = "DIR")]
    templates: Option<PathBuf>,

    #[command(flatten)]
    config: ConfigFlag,
}

impl Templates {
    pub fn run(self) -> Result {
        let Some(name) = &self.name else {
            return list();
        };
        let configured = self.config.read()?.templates;
        let folder = self.templates.clone().or(configured.clone()).unwrap_or("templates".into());
        let (place, built_in) = self.place(name)?;
        let (path, text) = (folder.join(place), templates::starter(built_in)?);

        fs::create_dir_all(path.parent().unwrap_or(&folder))?;
        let mut file = fs::File::create_new(&path).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => {
                format!("{} is there already, and was left as it is", path.display())
            }
            _ => format!("cannot write {}: {error}", path.display()),
        })?;
        file.write_all(text.as_bytes())?;
        say!("Wrote {}", path.display());
        if configured.is_none() {
            say!("Serve it with --templates {}", folder.display());
        }
        Ok(())
    }

    /// Where in the folder the override goes, and the built-in template that it starts from.
    fn place<'a>(&self, name: &'a str) -> Result<(String, &'a str)> {
        // As Putlog reads the folder, these escapes are undone.
        let escaped =
            |name: &String| name.replace('~', "~7E").replace('/', "~2F").replace("..", "~2E~2E");
        let within = self
            .scaffold
            .as_ref()
            .map(|name| format!("scaffolds/{}/", escaped(name)))
            .unwrap_or_default();
        let Some(column) = &self.column else {
            return Ok((format!("{within}{name}"), name));
        };
        let part =
            COLUMN_PARTS.into_iter().find(|(part, built_in)| name == *part || name == *built_in);
        let (part, built_in) = part.ok_or("a column can have its own cell.html and field.html")?;
        Ok((format!("{within}columns/{}/{part}", escaped(column)), built_in))
    }
}

/// Each template opens with a comment whose first sentence says what it is.
fn list() -> Result {
    for name in templates::names() {
        let comment = templates::source(name)
            .and_then(|source| source.strip_prefix("{# ")?.split(" #}").next());
        let summary =
            comment.and_then(|comment| comment.split_inclusive(". ").next()).unwrap_or_default();
        say!("{name:<30}{}", summary.trim_end());
    }
    Ok(())
}

//! `putlog templates`: lists the built-in templates, or creates a file that overrides one.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use clap::Args;
use putlog::templates;

use super::Result;
use super::database_args::ConfigFlag;

/// A template file to create.
struct NewOverride<'a> {
    /// Its path within the folder of overrides.
    relative_path: String,
    /// The name of the built-in template that it starts from.
    built_in: &'a str,
}

#[derive(Args)]
pub struct TemplatesCommand {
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

impl TemplatesCommand {
    pub fn run(self) -> Result {
        let Some(name) = &self.name else {
            return list_templates();
        };
        let configured_folder = self.config.read()?.templates;
        let folder =
            self.templates.clone().or(configured_folder.clone()).unwrap_or("templates".into());
        let NewOverride { relative_path, built_in } = self.override_file(name)?;
        let path = folder.join(relative_path);
        let text = templates::starter(built_in)?;

        fs::create_dir_all(path.parent().unwrap_or(&folder))?;
        let mut file = fs::File::create_new(&path).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => {
                format!("{} is there already, and was left as it is", path.display())
            }
            _ => format!("cannot write {}: {error}", path.display()),
        })?;
        file.write_all(text.as_bytes())?;
        print_line!("Wrote {}", path.display());
        if configured_folder.is_none() {
            print_line!("Serve it with --templates {}", folder.display());
        }
        Ok(())
    }

    /// Works out where the override of the template `name` goes, given `--scaffold` and `--column`.
    fn override_file<'a>(&self, name: &'a str) -> Result<NewOverride<'a>> {
        let scaffold_folder = match &self.scaffold {
            Some(scaffold) => format!("scaffolds/{}/", escape_folder_name(scaffold)),
            None => String::new(),
        };
        let Some(column) = &self.column else {
            return Ok(NewOverride {
                relative_path: format!("{scaffold_folder}{name}"),
                built_in: name,
            });
        };
        let (file_name, built_in) = match name {
            "cell.html" | "shared/cell.html" => ("cell.html", "shared/cell.html"),
            "field.html" | "form/field.html" => ("field.html", "form/field.html"),
            _ => return Err("a column can have its own cell.html and field.html".into()),
        };
        let column_folder = escape_folder_name(column);
        let relative_path = format!("{scaffold_folder}columns/{column_folder}/{file_name}");
        Ok(NewOverride { relative_path, built_in })
    }
}

/// Makes a name safe as one folder of a path. Putlog reverses this when it loads the overrides.
fn escape_folder_name(name: &str) -> String {
    name.replace('~', "~7E").replace('/', "~2F").replace("..", "~2E~2E")
}

/// Prints each template's name, and the first sentence of the comment that it opens with.
fn list_templates() -> Result {
    for name in templates::names() {
        let comment = templates::source(name)
            .and_then(|source| source.strip_prefix("{# ")?.split(" #}").next());
        let summary =
            comment.and_then(|comment| comment.split_inclusive(". ").next()).unwrap_or_default();
        print_line!("{name:<30}{}", summary.trim_end());
    }
    Ok(())
}

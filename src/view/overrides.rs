//! A designer's folder of templates: reading it, looking names up in it, and checking it.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::SystemTime;
use std::{fs, io};

use minijinja::{Environment, Error};
use regex::Regex;

use super::partials;
use super::value_reads::ValueReads;
use crate::config::unknown;
use crate::scaffold::{Catalog, unknown_calls};
use crate::value::segment;

static REFERENCE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(
        r#"\{%-?\s*(?:extends|include|import|from)\s+["']([^"']+)["']\s*(?:-?%\}|as |import )"#,
    )
    .unwrap()
});
static EXTENDS: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"\{%-?\s*extends\s+["']([^"']+)"#).unwrap());
static ASSIGNMENT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\{%-?\s*(?:set|for|with)\s[^%]*").unwrap());
static COMMENT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?s)\{#.*?#\}").unwrap());

/// Ends a chain of templates that extend each other.
const MAX_ANCESTORS: usize = 16;

/// A file's place in the folder, with its time and size.
type Stamp = (PathBuf, SystemTime, u64);

#[derive(Default)]
pub struct Overrides {
    folder: PathBuf,
    /// By their paths in the folder, with `~XX` escapes undone.
    files: BTreeMap<String, File>,
    stamps: Vec<Stamp>,
    pub value_reads: ValueReads,
}

pub struct File {
    path: PathBuf,
    source: String,
}

impl Overrides {
    pub fn read(folder: &Path) -> Result<Self, String> {
        let unreadable = |path: &Path, error: io::Error| {
            format!("cannot read the templates in {}: {error}", path.display())
        };
        let stamps = stamps(folder).map_err(|error| unreadable(folder, error))?;
        let files = stamps.iter().map(|(path, ..)| {
            let source = fs::read_to_string(path).map_err(|error| unreadable(path, error))?;
            let name =
                path.strip_prefix(folder).unwrap_or(path).to_string_lossy().replace('\\', "/");
            let file =
                File { path: path.clone(), source: source.trim_start_matches('\u{FEFF}').into() };
            Ok((segment::decode_name(&name).unwrap_or(name), file))
        });
        let files: BTreeMap<_, _> = files.collect::<Result<_, String>>()?;
        let mut value_reads = ValueReads::default();
        files.iter().for_each(|(name, file)| value_reads.add(name, &file.source));
        Ok(Self { files, folder: folder.into(), stamps, value_reads })
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.files.values().any(|file| file.source.contains(word))
    }

    pub fn is_stale(&self) -> bool {
        stamps(&self.folder).is_ok_and(|stamps| stamps != self.stamps)
    }

    pub fn scaffolds(&self) -> impl Iterator<Item = String> {
        self.files.keys().filter_map(|name| split(name).0.map(String::from))
    }

    /// A template cannot extend its own name, so `app/` starts one level down, and `builtin/` two.
    pub fn find(&self, scaffold: Option<&str>, name: &str) -> Option<&File> {
        let own =
            scaffold.and_then(|scaffold| self.files.get(&format!("scaffolds/{scaffold}/{name}")));
        own.or_else(|| self.files.get(name.strip_prefix("app/").unwrap_or(name)))
    }

    pub fn source(&self, scaffold: Option<&str>, name: &str) -> Option<&str> {
        let bare = name.strip_prefix("builtin/").or(name.strip_prefix("app/")).unwrap_or(name);
        self.find(scaffold, name)
            .map(|file| file.source.as_str())
            .or_else(|| partials::source(bare))
    }

    pub fn describe(&self, scaffold: Option<&str>, error: &Error) -> String {
        let name = error.name().unwrap_or_default();
        let file =
            self.find(scaffold, name).map_or(name.into(), |file| file.path.to_string_lossy());
        let detail = error.detail().map(|detail| format!(": {detail}")).unwrap_or_default();
        format!("{file}:{}: {}{detail}", error.line().unwrap_or(1), error.kind())
    }

    pub fn mistakes(&self, environment: &Environment, catalog: &Catalog) -> Vec<String> {
        let known = self.known_variables(environment);
        let mut mistakes = Vec::new();
        for (name, file) in &self.files {
            let mut note = |offset: usize, message: String| {
                let line = file.source[..offset].matches('\n').count() + 1;
                mistakes.push(format!("{}:{line}: {message}", file.path.display()));
            };
            if let Err(message) = self.check_place(name, catalog) {
                note(0, message);
            }
            for (offset, target) in references(&file.source) {
                if let Err(message) = self.check_reference(name, &target) {
                    note(offset, message);
                }
            }
            for (offset, message) in unknown_calls(&file.source, true)
                .into_iter()
                .chain(self.unknown_blocks(name, &file.source))
            {
                note(offset, message);
            }
            match environment.get_template(name) {
                Ok(template) => {
                    for variable in template.undeclared_variables(false).difference(&known) {
                        let offset = file.source.find(variable.as_str()).unwrap_or_default();
                        note(
                            offset,
                            unknown("variable", variable, known.iter().map(String::as_str)),
                        );
                    }
                }
                Err(error) => mistakes.push(self.describe(None, &error)),
            }
        }
        mistakes
    }

    /// A file that overrides nothing, and that nothing includes, would never be drawn.
    fn check_place(&self, name: &str, catalog: &Catalog) -> Result<(), String> {
        let (scaffold, inner) = split(name);
        let scaffolds = || catalog.scaffolds().map(|scaffold| scaffold.name.as_str());
        let scaffold = scaffold
            .map(|name| catalog.find(name).ok_or_else(|| unknown("scaffold", name, scaffolds())));
        if let (Some(scaffold), Some((column, part))) = (scaffold.transpose()?, column_part(inner))
        {
            let columns = scaffold.columns.iter().map(|column| column.name.as_str());
            scaffold.find_column(column).ok_or_else(|| unknown("column", column, columns))?;
            let parts = ["cell.html", "field.html"];
            return if parts.contains(&part) {
                Ok(())
            } else {
                Err(unknown("column template", part, parts))
            };
        }
        if inner != name
            && ["error.html", "home.html", "login/", "users/"]
                .iter()
                .any(|start| inner.starts_with(start))
        {
            return Err("this template belongs to no scaffold, so override it for the app".into());
        }
        let is_used = partials::source(inner).is_some()
            || inner.split('/').any(|part| part.starts_with('_'))
            || self
                .files
                .values()
                .flat_map(|file| references(&file.source))
                .any(|(_, to)| to == inner || to == name);
        if is_used { Ok(()) } else { Err(unknown("template", inner, partials::names())) }
    }

    fn check_reference(&self, from: &str, target: &str) -> Result<(), String> {
        let (scaffold, inner) = split(from);
        if target == inner {
            return Err(format!("a template cannot use its own name: write \"builtin/{target}\""));
        }
        let bare = target.strip_prefix("builtin/").unwrap_or(target);
        self.source(scaffold, target)
            .map(drop)
            .ok_or_else(|| unknown("template", bare, partials::names()))
    }

    /// A block that no template above it has is never drawn. One inside another block is its own.
    fn unknown_blocks(&self, name: &str, source: &str) -> Vec<(usize, String)> {
        let (scaffold, mut above, mut known) = (split(name).0, source, Vec::new());
        for _ in 0..MAX_ANCESTORS {
            let Some(parent) =
                EXTENDS.captures(above).and_then(|found| self.source(scaffold, &found[1]))
            else {
                break;
            };
            known.extend(partials::blocks(parent).map(|(_, block, _)| block));
            above = parent;
        }
        let stray = partials::blocks(source)
            .filter(|(_, block, depth)| above != source && *depth == 0 && !known.contains(block));
        stray
            .map(|(offset, block, _)| (offset, unknown("block", block, known.iter().copied())))
            .collect()
    }

    /// What any template is given, or any sets for those that it includes.
    fn known_variables(&self, environment: &Environment) -> HashSet<String> {
        let built_in = partials::names()
            .filter_map(|name| environment.get_template(&format!("builtin/{name}")).ok());
        let assignments = self.files.values().flat_map(|file| ASSIGNMENT.find_iter(&file.source));
        let targets =
            assignments.filter_map(|found| found.as_str().split(" in ").next()?.split('=').next());
        let set =
            targets.flat_map(|target| target.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let given =
            environment.globals().map(|(name, _)| name).chain(["super", "loop", "user"]).chain(set);
        let given: Vec<_> = given.map(String::from).collect();
        built_in.flat_map(|template| template.undeclared_variables(false)).chain(given).collect()
    }
}

/// The scaffold that a file is for, if it is for one, and its name within that.
fn split(name: &str) -> (Option<&str>, &str) {
    let within = name.strip_prefix("scaffolds/").and_then(|rest| rest.split_once('/'));
    within.map_or((None, name), |(scaffold, inner)| (Some(scaffold), inner))
}

fn column_part(name: &str) -> Option<(&str, &str)> {
    name.strip_prefix("columns/")?.rsplit_once('/')
}

/// The templates that a source names outright, each with its offset.
fn references(source: &str) -> Vec<(usize, String)> {
    let comments: Vec<_> = COMMENT.find_iter(source).map(|comment| comment.range()).collect();
    let names = REFERENCE.captures_iter(source).filter_map(|found| found.get(1));
    let live = names.filter(|name| !comments.iter().any(|comment| comment.contains(&name.start())));
    live.map(|name| (name.start(), name.as_str().into())).collect()
}

/// Editors' swap and backup files are passed over.
fn stamps(folder: &Path) -> io::Result<Vec<Stamp>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.')) {
            continue;
        }
        let metadata = fs::metadata(&path)?;
        if metadata.is_dir() {
            found.extend(stamps(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "html") {
            found.push((path, metadata.modified()?, metadata.len()));
        }
    }
    found.sort();
    Ok(found)
}

//! Reads a designer's folder of template overrides, and looks up template names in it.
//!
//! A file such as `list/record.html` overrides the built-in template of that name for the whole
//! app, and `scaffolds/<scaffold>/list/record.html` overrides it for one scaffold.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use minijinja::Error;

use super::partials;
use super::value_reads::ValueReads;
use crate::value::segment;

/// The override files as they were when the folder was read.
#[derive(Default)]
pub struct Overrides {
    folder: PathBuf,
    /// The files by their paths within the folder, with `~XX` escapes decoded.
    pub(super) files: BTreeMap<String, OverrideFile>,
    stamps: Vec<FileStamp>,
    pub value_reads: ValueReads,
}

pub struct OverrideFile {
    pub path: PathBuf,
    pub source: String,
}

/// What is compared to tell whether a file has changed, without reading it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FileStamp {
    path: PathBuf,
    modified: SystemTime,
    size: u64,
}

/// The two parts of an override's path within the folder.
pub(super) struct OverrideName<'a> {
    /// The scaffold that the file is for. `None` when it is for the whole app.
    pub scaffold: Option<&'a str>,
    /// The rest of the path, such as `list/record.html`.
    pub template: &'a str,
}

impl<'a> OverrideName<'a> {
    pub fn parse(name: &'a str) -> Self {
        match name.strip_prefix("scaffolds/").and_then(|rest| rest.split_once('/')) {
            Some((scaffold, template)) => Self { scaffold: Some(scaffold), template },
            None => Self { scaffold: None, template: name },
        }
    }
}

impl Overrides {
    /// Reads every `.html` file in a folder and its subfolders.
    pub fn read(folder: &Path) -> Result<Self, String> {
        let unreadable = |path: &Path, error: io::Error| {
            format!("cannot read the templates in {}: {error}", path.display())
        };
        let stamps = scan_folder(folder).map_err(|error| unreadable(folder, error))?;
        let mut files = BTreeMap::new();
        for FileStamp { path, .. } in &stamps {
            let text = fs::read_to_string(path).map_err(|error| unreadable(path, error))?;
            let name =
                path.strip_prefix(folder).unwrap_or(path).to_string_lossy().replace('\\', "/");
            // Some editors start a file with a byte order mark.
            let source = text.trim_start_matches('\u{FEFF}').into();
            let file = OverrideFile { path: path.clone(), source };
            files.insert(segment::decode_name(&name).unwrap_or(name), file);
        }
        let mut value_reads = ValueReads::default();
        for (name, file) in &files {
            value_reads.scan(name, &file.source);
        }
        Ok(Self { files, folder: folder.into(), stamps, value_reads })
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    /// Returns whether the source of any override contains `word`.
    pub fn mentions(&self, word: &str) -> bool {
        self.files.values().any(|file| file.source.contains(word))
    }

    /// Returns whether a file has been added, changed or removed since the folder was read.
    pub fn is_stale(&self) -> bool {
        scan_folder(&self.folder).is_ok_and(|stamps| stamps != self.stamps)
    }

    /// Returns the names of the scaffolds that have overrides, once for each of their files.
    pub fn scaffolds(&self) -> impl Iterator<Item = String> {
        self.files.keys().filter_map(|name| OverrideName::parse(name).scaffold.map(String::from))
    }

    /// Finds the override for a template name: the scaffold's own, or else the app's.
    ///
    /// An override cannot extend its own name, so two prefixes reach the templates beneath it.
    /// `app/` skips the scaffold's overrides, and `builtin/` skips the app's too.
    pub fn find(&self, scaffold: Option<&str>, name: &str) -> Option<&OverrideFile> {
        let for_scaffold =
            scaffold.and_then(|scaffold| self.files.get(&format!("scaffolds/{scaffold}/{name}")));
        for_scaffold.or_else(|| self.files.get(name.strip_prefix("app/").unwrap_or(name)))
    }

    /// Returns the source of a template's override, or else of the built-in template.
    pub fn source(&self, scaffold: Option<&str>, name: &str) -> Option<&str> {
        if let Some(file) = self.find(scaffold, name) {
            return Some(&file.source);
        }
        partials::source(
            name.strip_prefix("builtin/").or(name.strip_prefix("app/")).unwrap_or(name),
        )
    }

    /// Formats a template error as `file:line: message`, with the override's path on disk.
    pub fn describe_error(&self, scaffold: Option<&str>, error: &Error) -> String {
        let name = error.name().unwrap_or_default();
        let file =
            self.find(scaffold, name).map_or(name.into(), |file| file.path.to_string_lossy());
        let detail = error.detail().map(|detail| format!(": {detail}")).unwrap_or_default();
        format!("{file}:{}: {}{detail}", error.line().unwrap_or(1), error.kind())
    }
}

/// Lists the templates under a folder, sorted by path.
///
/// It skips hidden files and those that do not end in `.html`, such as editors' swap and backup
/// files.
fn scan_folder(folder: &Path) -> io::Result<Vec<FileStamp>> {
    let mut stamps = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.')) {
            continue;
        }
        let metadata = fs::metadata(&path)?;
        if metadata.is_dir() {
            stamps.extend(scan_folder(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "html") {
            stamps.push(FileStamp { path, modified: metadata.modified()?, size: metadata.len() });
        }
    }
    stamps.sort();
    Ok(stamps)
}

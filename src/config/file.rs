//! Reads settings from TOML, and finds the line of a mistake in them.

use std::collections::HashSet;
use std::path::Path;
use std::str::FromStr;
use std::{env, fmt, fs};

use toml::de::{DeTable, DeValue};

use super::reword::reworded;
use super::{SettingError, Settings, Uploads};
use crate::Error;

/// The text that settings were read from.
#[derive(Clone, PartialEq)]
pub(super) struct SettingsFile {
    name: String,
    text: String,
    /// Why its `database` could not be read, which matters only to a command that needs it.
    database_mistake: Option<SettingError>,
}

impl Settings {
    /// Reads a TOML file. Relative paths in it start from the file's folder.
    ///
    /// # Errors
    ///
    /// When the file cannot be read, is not TOML, has an unknown key, or names an environment
    /// variable that is not set anywhere but in `database`. The rest is checked when Putlog is built.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let bytes =
            fs::read(path).map_err(|error| Error::new(format!("cannot read {name}: {error}")))?;
        let text = decode(bytes).map_err(|line| {
            Error::new(format!("{name}:{line}: this is not UTF-8 text; save the file as UTF-8"))
        })?;
        let mut settings = Self::parse(SettingsFile::new(name, text))?;
        settings.start_paths_at(path.parent().unwrap_or(Path::new("")));
        Ok(settings)
    }

    /// The `database`, for a program that is about to open it.
    ///
    /// # Errors
    ///
    /// When it names an environment variable that is not set. The field is then `None`.
    pub fn database_location(&self) -> Result<Option<&str>, Error> {
        let mistake = self.source.as_ref().and_then(|source| source.database_mistake.clone());
        match (self.database.as_deref(), mistake) {
            (None, Some(mistake)) => Err(self.error(&[mistake])),
            (location, _) => Ok(location),
        }
    }

    /// One line for each mistake, each with its place.
    pub(crate) fn error(&self, mistakes: &[SettingError]) -> Error {
        let (mut lines, mut said) = (Vec::new(), HashSet::new());
        for mistake in mistakes {
            let line = |source: &SettingsFile| {
                let line = source.line_of(&mistake.path)?;
                Some((line, format!("{}:{line}", source.name)))
            };
            let (number, place) =
                self.source.as_ref().and_then(line).unwrap_or((usize::MAX, mistake.path.join(".")));
            if said.insert((place.clone(), &mistake.message)) {
                lines.push((number, format!("{place}: {}", mistake.placed_message())));
            }
        }
        lines.sort_by_key(|(number, _)| *number);
        Error::new(lines.into_iter().map(|(_, line)| line).collect::<Vec<_>>().join("\n"))
    }

    fn parse(mut source: SettingsFile) -> Result<Self, Error> {
        let mut settings: Self = toml::from_str(&source.text).map_err(|error| {
            // The parser's own display quotes the line, which may hold a password.
            let line = source.line_at(error.span().map_or(0, |span| span.start));
            let message =
                reworded(error.message(), source.text.lines().nth(line - 1).unwrap_or(""));
            Error::new(format!("{}:{line}: {message}", source.name))
        })?;
        match settings.database.take().as_deref().map(expand).transpose() {
            Ok(database) => settings.database = database,
            Err(message) => {
                source.database_mistake = Some(SettingError::new(&["database"], message))
            }
        }
        settings.source = Some(source);
        let expanded = [
            ("replica", &mut settings.replica),
            ("state", &mut settings.state),
            ("signing_key", &mut settings.signing_key),
            ("uploads", &mut settings.uploads.bucket),
            ("uploads", &mut settings.uploads.region),
            ("uploads", &mut settings.uploads.endpoint),
            ("uploads", &mut settings.uploads.access_key_id),
            ("uploads", &mut settings.uploads.secret_access_key),
        ]
        .map(|(key, url)| {
            let expanded = url.as_deref().map(expand).transpose();
            expanded
                .map(|expanded| *url = expanded)
                .map_err(|message| SettingError::new(&[key], message))
        });
        let mistakes: Vec<_> = expanded.into_iter().filter_map(Result::err).collect();
        if mistakes.is_empty() { Ok(settings) } else { Err(settings.error(&mistakes)) }
    }

    fn start_paths_at(&mut self, folder: &Path) {
        if self.uploads.bucket.is_none() {
            self.uploads.folder.get_or_insert_with(|| Uploads::FOLDER.into());
        }
        for path in [&mut self.templates, &mut self.static_files, &mut self.uploads.folder]
            .into_iter()
            .flatten()
        {
            *path = folder.join(&*path);
        }
        for location in [&mut self.database, &mut self.state].into_iter().flatten() {
            if !location.contains(':') {
                *location = folder.join(&*location).to_string_lossy().into();
            }
        }
    }
}

/// Reads TOML that is already in hand, such as from `include_str!`.
impl FromStr for Settings {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(SettingsFile::new("settings".into(), text.into()))
    }
}

impl SettingsFile {
    fn new(name: String, text: String) -> Self {
        Self { name, text, database_mistake: None }
    }

    fn line_at(&self, offset: usize) -> usize {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
    }

    /// None where the path is not in the file, because Rust code set it.
    fn line_of(&self, path: &[String]) -> Option<usize> {
        let root = DeValue::Table(DeTable::parse(&self.text).ok()?.into_inner());
        let (mut value, mut offset) = (&root, 0);
        for step in path {
            let (start, inner) = match value {
                DeValue::Table(table) => {
                    let (key, inner) = table.iter().find(|(key, _)| key.get_ref() == step)?;
                    (key.span().start, inner)
                }
                DeValue::Array(items) => {
                    let item = items.iter().find(|item| is_called(item.get_ref(), step))?;
                    (item.span().start, item)
                }
                // A shorthand has no keys of its own.
                _ => break,
            };
            (value, offset) = (inner.get_ref(), start);
        }
        Some(self.line_at(offset))
    }
}

impl fmt::Debug for SettingsFile {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}

/// Whether a list's item is this text, or a table with this text among its values.
fn is_called(item: &DeValue, text: &str) -> bool {
    match item {
        DeValue::Table(table) => table.values().any(|value| value.get_ref().as_str() == Some(text)),
        _ => item.as_str() == Some(text),
    }
}

/// Takes UTF-8, or the UTF-16 that Windows PowerShell's `>` writes. The error is a line number.
fn decode(bytes: Vec<u8>) -> Result<String, usize> {
    let wide = |units: &[u8], read: fn([u8; 2]) -> u16| {
        let units: Vec<_> = units.as_chunks().0.iter().copied().map(read).collect();
        String::from_utf16(&units).map_err(|_| 1)
    };
    match bytes.as_slice() {
        [0xFF, 0xFE, units @ ..] => wide(units, u16::from_le_bytes),
        [0xFE, 0xFF, units @ ..] => wide(units, u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            error.as_bytes()[..error.utf8_error().valid_up_to()]
                .split(|&byte| byte == b'\n')
                .count()
        }),
    }
}

/// Replaces each `${NAME}`.
fn expand(text: &str) -> Result<String, String> {
    let mut pieces = text.split("${");
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once('}').ok_or("a `${` has no closing `}`")?;
        expanded +=
            &env::var(name).map_err(|_| format!("the environment variable {name} is not set"))?;
        expanded += rest;
    }
    Ok(expanded)
}

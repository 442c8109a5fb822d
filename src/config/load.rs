//! Reads settings from TOML, and reports errors in them with their file and line.

use std::collections::HashSet;
use std::path::Path;
use std::str::FromStr;
use std::{env, fs};

use super::parse_error::explain_parse_error;
use super::source::SettingsFile;
use super::{SettingError, Settings, Uploads};
use crate::{Error, ErrorKind};

impl Settings {
    /// Reads a TOML file. Relative paths in it start from the file's folder.
    ///
    /// # Errors
    ///
    /// When the file cannot be read, is not TOML, has an unknown key, or names an environment
    /// variable that is not set. An unset variable in `database` is reported later, by
    /// [`Settings::database_location`]. Everything else is checked when Putlog is built.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let bytes = fs::read(path).map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot read {name}: {error}")).caused_by(error)
        })?;
        let text = decode_text(bytes).map_err(|line| {
            let message = format!("{name}:{line}: this is not UTF-8 text; save the file as UTF-8");
            Error::new(ErrorKind::Settings, message)
        })?;
        let mut settings = Self::parse(SettingsFile::new(name, text))?;
        settings.resolve_relative_paths(path.parent().unwrap_or(Path::new("")));
        Ok(settings)
    }

    /// Returns the `database` setting, for a program that is about to open that database.
    ///
    /// # Errors
    ///
    /// When it names an environment variable that is not set. The `database` field is then `None`.
    pub fn database_location(&self) -> Result<Option<&str>, Error> {
        if self.database.is_none()
            && let Some(source) = &self.source
            && let Some(error) = &source.database_error
        {
            return Err(self.combine_errors(std::slice::from_ref(error)));
        }
        Ok(self.database.as_deref())
    }

    /// Combines errors in these settings into one [`Error`], with a line for each, in file order.
    ///
    /// Each line starts with the file and line number. For a setting that Rust code made, it starts
    /// with the setting's path instead, and comes last.
    pub(crate) fn combine_errors(&self, errors: &[SettingError]) -> Error {
        let mut numbered_lines = Vec::new();
        let mut seen = HashSet::new();
        for error in errors {
            let line_number = self.source.as_ref().and_then(|source| source.line_of(&error.path));
            let location = match (&self.source, line_number) {
                (Some(source), Some(number)) => format!("{}:{number}", source.name),
                _ => error.path.join("."),
            };
            if seen.insert((location.clone(), &error.message)) {
                let line = format!("{location}: {}", error.message_with_scaffold());
                numbered_lines.push((line_number.unwrap_or(usize::MAX), line));
            }
        }
        numbered_lines.sort_by_key(|(number, _)| *number);
        let lines = Vec::from_iter(numbered_lines.into_iter().map(|(_, line)| line));
        Error::new(ErrorKind::Settings, lines.join("\n"))
    }

    fn parse(mut source: SettingsFile) -> Result<Self, Error> {
        let mut settings: Self = toml::from_str(&source.text).map_err(|error| {
            // The parser's error quotes the line, which may hold a password. So it is neither
            // displayed nor attached as our error's cause.
            let number = source.line_at(error.span().map_or(0, |span| span.start));
            let line = source.text.lines().nth(number - 1).unwrap_or("");
            let message = explain_parse_error(error.message(), line);
            Error::new(ErrorKind::Settings, format!("{}:{number}: {message}", source.name))
        })?;
        if let Some(database) = settings.database.take() {
            match expand_variables(&database) {
                Ok(expanded) => settings.database = Some(expanded),
                Err(message) => {
                    source.database_error = Some(SettingError::new(&["database"], message));
                }
            }
        }
        settings.source = Some(source);
        let errors = settings.expand_other_variables();
        if errors.is_empty() { Ok(settings) } else { Err(settings.combine_errors(&errors)) }
    }

    /// Expands `${NAME}` in each setting that allows it, and returns the errors. `database` is
    /// handled separately, because its error is put off until a command needs that setting.
    fn expand_other_variables(&mut self) -> Vec<SettingError> {
        let expandable = [
            ("replica", &mut self.replica),
            ("state", &mut self.state),
            ("signing_key", &mut self.signing_key),
            ("uploads", &mut self.uploads.bucket),
            ("uploads", &mut self.uploads.region),
            ("uploads", &mut self.uploads.endpoint),
            ("uploads", &mut self.uploads.access_key_id),
            ("uploads", &mut self.uploads.secret_access_key),
        ];
        let mut errors = Vec::new();
        for (key, setting) in expandable {
            let Some(text) = setting else { continue };
            match expand_variables(text) {
                Ok(expanded) => *text = expanded,
                Err(message) => errors.push(SettingError::new(&[key], message)),
            }
        }
        errors
    }

    /// Makes each relative path in the settings start from `folder`.
    fn resolve_relative_paths(&mut self, folder: &Path) {
        if self.uploads.bucket.is_none() {
            self.uploads.folder.get_or_insert_with(|| Uploads::DEFAULT_FOLDER.into());
        }
        let paths = [&mut self.templates, &mut self.static_files, &mut self.uploads.folder];
        for path in paths.into_iter().flatten() {
            *path = folder.join(&*path);
        }
        for location in [&mut self.database, &mut self.state].into_iter().flatten() {
            // A location with a colon is a URL. Any other is the path of a SQLite file.
            if !location.contains(':') {
                *location = folder.join(&*location).to_string_lossy().into();
            }
        }
    }
}

/// Parses settings from TOML text, such as from `include_str!`.
impl FromStr for Settings {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(SettingsFile::new("settings".into(), text.into()))
    }
}

/// Decodes UTF-8, or the UTF-16 that `>` writes in Windows PowerShell.
///
/// The error is the number of the first invalid line, which for UTF-16 is always given as 1.
fn decode_text(bytes: Vec<u8>) -> Result<String, usize> {
    let decode_utf16 = |bytes: &[u8], read_unit: fn([u8; 2]) -> u16| {
        let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(read_unit).collect();
        String::from_utf16(&units).map_err(|_| 1)
    };
    match bytes.as_slice() {
        [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid_part = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            valid_part.split(|&byte| byte == b'\n').count()
        }),
    }
}

/// Replaces each `${NAME}` with the value of that environment variable.
fn expand_variables(text: &str) -> Result<String, String> {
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

//! Generates and recognizes the paths of uploads.
//!
//! A saved upload is at `<random id>/<file name>`, and a pending one at `pending/<random id>/<file
//! name>`.

use crate::common::random_token;

pub(super) const PENDING_FOLDER: &str = "pending";

/// The number of hexadecimal digits in the random id. The id gives two files with the same name
/// different paths.
const ID_LENGTH: usize = 24;

/// Names are cut to this length, so that a whole path fits in a `varchar(100)`.
const MAX_NAME_LENGTH: usize = 60;

/// Returns whether this is the path of an upload whose form has not been saved yet.
pub fn is_pending(path: &str) -> bool {
    path.split_once('/')
        .is_some_and(|(folder, rest)| folder == PENDING_FOLDER && is_generated_path(rest))
}

/// Returns whether `path` looks like `<random id>/<file name>`, as a saved upload's does. Putlog
/// deletes no other file.
pub fn is_generated_path(path: &str) -> bool {
    path.split_once('/').is_some_and(|(id, name)| {
        id.len() == ID_LENGTH
            && id.bytes().all(|byte| byte.is_ascii_hexdigit())
            && name == sanitise_name(name)
    })
}

/// Returns the random id in a saved upload's path.
pub fn upload_id(path: &str) -> &str {
    path.split('/').next().unwrap_or(path)
}

/// Returns the last part of a path.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Generates a unique path for a file of this name.
pub(super) fn new_path(name: &str) -> String {
    format!("{}/{}", &random_token()[..ID_LENGTH], sanitise_name(name))
}

/// Makes a name safe for any file system. A long one keeps its end, where the extension is.
fn sanitise_name(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let safe =
        name.chars().map(|c| if c.is_alphanumeric() || " .-_()+,".contains(c) { c } else { '_' });
    let safe: String = safe.skip(name.chars().count().saturating_sub(MAX_NAME_LENGTH)).collect();
    match safe.trim_matches(['.', ' ']) {
        "" => "file".into(),
        name => name.into(),
    }
}

//! Reads a record's fields from a posted form.

use super::failure::Failure;
use crate::message::Message;
use crate::pairs::Pairs;
use crate::scaffold::Scaffold;
use crate::write::{Posted, Submission};

type Reader = fn(&mut Posted, &str);

/// Each is posted as `prefix[column]`.
const PARTS: [(&str, Reader); 5] = [
    ("record", |posted, value| posted.values.push(value.into())),
    ("seen", |posted, value| posted.seen = Some(value.into())),
    ("keep", |posted, value| posted.keeps_theirs = value == "theirs"),
    ("clear", |posted, value| posted.clears = value == "1"),
    ("search", |posted, value| posted.search = value.into()),
];

/// A column that does not exist is an error, so that a script's typo is not taken for success.
pub fn parse(form: &Pairs, scaffold: &Scaffold) -> Result<Submission, Failure> {
    let mut submission = Submission::default();
    for (prefix, read) in PARTS {
        for (name, value) in form.under(prefix) {
            let unknown =
                || Failure::bad_request(Message::new("error-no-such-column").with("name", name));
            // A hidden column is found too, to be passed over like any other that the form lacks.
            let column = scaffold
                .columns
                .iter()
                .position(|column| column.name == name)
                .ok_or_else(unknown)?;
            read(submission.0.entry(column).or_default(), value);
        }
    }
    Ok(submission)
}

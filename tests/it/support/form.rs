//! Models what a browser posts for an HTML form, including the ways in which it alters values.

use scraper::{ElementRef, Selector};

/// A form's URL and the fields that would be posted, in document order.
#[derive(Clone, Debug)]
pub struct Form {
    pub action: String,
    pub fields: Vec<(String, String)>,
}

impl Form {
    /// Reads a `<form>` as a browser would post it if nothing were changed.
    pub fn from_element(form: ElementRef) -> Self {
        let controls = Selector::parse("input[name]:not([type=file]), textarea[name], select[name]:not([multiple]), [multiple] > [selected]").unwrap();
        let fields = form.select(&controls).filter_map(|control| {
            let value = posted_value(control)?.replace("\r\n", "\n").replace(['\r', '\n'], "\r\n");
            let name =
                control.attr("name").or_else(|| ElementRef::wrap(control.parent()?)?.attr("name"));
            Some((name?.to_owned(), value))
        });
        Self { action: form.attr("action").unwrap().into(), fields: fields.collect() }
    }

    /// Sets the field `record[column]`. A subform's field is named like `line][k1][quantity`.
    pub fn set(self, column: &str, value: &str) -> Self {
        self.set_param(&format!("record[{column}]"), &[value])
    }

    /// Replaces all values of the field with this exact name.
    pub fn set_param(mut self, name: &str, values: &[&str]) -> Self {
        self.fields.retain(|(field_name, _)| field_name != name);
        self.fields.extend(values.iter().map(|&value| (name.into(), value.into())));
        self
    }

    /// Returns the last value of the field `record[column]`.
    #[track_caller]
    pub fn value(&self, column: &str) -> &str {
        let name = format!("record[{column}]");
        &self
            .fields
            .iter()
            .rfind(|(field_name, _)| *field_name == name)
            .expect("the form has that field")
            .1
    }
}

/// Returns what a browser would post for a control, or `None` if it would post nothing.
fn posted_value(control: ElementRef) -> Option<String> {
    let attribute = control.attr("value").unwrap_or_default();
    match (control.value().name(), control.attr("type").unwrap_or_default()) {
        ("textarea", _) => Some(control.text().collect()),
        ("select", _) => {
            let first = |selector| control.select(&Selector::parse(selector).unwrap()).next();
            first("option[selected]").or(first("option"))?.attr("value").map(String::from)
        }
        (_, "checkbox" | "radio") => control.attr("checked").map(|_| attribute.into()),
        ("option", _) | (_, "hidden") => Some(attribute.into()),
        // A date or time input discards a value that it cannot parse, and normalizes the rest.
        (_, "date") => Some(
            attribute.parse::<jiff::civil::Date>().map(|date| date.to_string()).unwrap_or_default(),
        ),
        (_, "time") => Some(
            attribute
                .parse::<jiff::civil::Time>()
                .map(|time| format!("{time:.0}"))
                .unwrap_or_default(),
        ),
        (_, "datetime-local") => {
            let text = attribute
                .parse::<jiff::civil::DateTime>()
                .map(|datetime| format!("{datetime:.0}"))
                .unwrap_or_default();
            Some(text.strip_suffix(":00").unwrap_or(&text).into())
        }
        _ => Some(attribute.replace(['\r', '\n'], "")),
    }
}

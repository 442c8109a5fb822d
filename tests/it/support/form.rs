//! What a browser posts for a form, with the changes that it makes to values on the way.

use scraper::{ElementRef, Selector};

#[derive(Clone, Debug)]
pub struct Form {
    pub action: String,
    pub fields: Vec<(String, String)>,
}

impl Form {
    pub fn read(form: ElementRef) -> Self {
        let controls = Selector::parse("input[name]:not([type=file]), textarea[name], select[name]:not([multiple]), [multiple] > [selected]").unwrap();
        let fields = form.select(&controls).filter_map(|control| {
            let value = value(control)?.replace("\r\n", "\n").replace(['\r', '\n'], "\r\n");
            let named =
                control.attr("name").or_else(|| ElementRef::wrap(control.parent()?)?.attr("name"));
            Some((named?.to_owned(), value))
        });
        Self { action: form.attr("action").unwrap().into(), fields: fields.collect() }
    }

    pub fn set(self, column: &str, value: &str) -> Self {
        self.put(&format!("record[{column}]"), &[value])
    }

    pub fn put(mut self, name: &str, values: &[&str]) -> Self {
        self.fields.retain(|(own, _)| own != name);
        self.fields.extend(values.iter().map(|&value| (name.into(), value.into())));
        self
    }

    #[track_caller]
    pub fn value(&self, column: &str) -> &str {
        let name = format!("record[{column}]");
        &self.fields.iter().rfind(|(own, _)| *own == name).expect("the form has that field").1
    }
}

fn value(control: ElementRef) -> Option<String> {
    let given = control.attr("value").unwrap_or_default();
    match (control.value().name(), control.attr("type").unwrap_or_default()) {
        ("textarea", _) => Some(control.text().collect()),
        ("select", _) => {
            let first = |selector| control.select(&Selector::parse(selector).unwrap()).next();
            first("option[selected]").or(first("option"))?.attr("value").map(String::from)
        }
        (_, "checkbox" | "radio") => control.attr("checked").map(|_| given.into()),
        ("option", _) | (_, "hidden") => Some(given.into()),
        // A picker drops what it cannot read, and respells the rest.
        (_, "date") => Some(
            given.parse::<jiff::civil::Date>().map(|date| date.to_string()).unwrap_or_default(),
        ),
        (_, "time") => Some(
            given.parse::<jiff::civil::Time>().map(|time| format!("{time:.0}")).unwrap_or_default(),
        ),
        (_, "datetime-local") => {
            let text = given
                .parse::<jiff::civil::DateTime>()
                .map(|at| format!("{at:.0}"))
                .unwrap_or_default();
            Some(text.strip_suffix(":00").unwrap_or(&text).into())
        }
        _ => Some(given.replace(['\r', '\n'], "")),
    }
}

//! A response, with helpers that read its HTML through the documented `data-` attributes.

use axum::http::HeaderMap;
use axum::http::response::Parts;
use scraper::{ElementRef, Html, Selector};

use super::Form;

/// A response to a `Client`'s request. It need not be HTML.
pub struct Page {
    request: String,
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
    pub bytes: Vec<u8>,
    html: Html,
}

impl Page {
    pub fn new(request: String, head: Parts, bytes: Vec<u8>) -> Self {
        let body = String::from_utf8_lossy(&bytes).into_owned();
        // An HTML parser drops a `<tr>` outside a table, so the rows of a fragment are wrapped in
        // one.
        let in_tables = match body.contains("<table") {
            true => body.clone(),
            false => body.replace("<tr ", "<table><tr ").replace("</tr>", "</tr></table>"),
        };
        let html = Html::parse_document(&in_tables);
        Self { request, status: head.status.as_u16(), headers: head.headers, body, bytes, html }
    }

    /// Asserts the status code. A failure shows the page's error and flash messages.
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        let mut messages = self.texts("[data-error], [data-flash]");
        messages.extend(self.header("content-type").contains("problem").then(|| self.body.clone()));
        assert_eq!(self.status, status, "{}: {messages:?}", self.request);
        self
    }

    /// Asserts that this is the htmx response to a save that changed nothing.
    #[track_caller]
    pub fn expect_nothing_saved(self) {
        let page = self.expect(200);
        let flash = page.text("[data-flash] p");
        assert!(flash.starts_with("Nothing to save"), "{}: {flash}", page.request);
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.body)
            .unwrap_or_else(|_| panic!("{}: {}", self.request, self.body))
    }

    /// Returns a header's value, or an empty string if it is missing.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn all(&self, selector: &str) -> Vec<ElementRef<'_>> {
        self.html.select(&Selector::parse(selector).unwrap()).collect()
    }

    pub fn has(&self, selector: &str) -> bool {
        !self.all(selector).is_empty()
    }

    /// Returns the text of each matching element, with white space collapsed as on screen.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        let fold = |element: &ElementRef| {
            element.text().collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
        };
        self.all(selector).iter().map(fold).collect()
    }

    /// Returns the text of the first matching element, which must exist.
    #[track_caller]
    pub fn text(&self, selector: &str) -> String {
        let first = self.texts(selector).into_iter().next();
        first.unwrap_or_else(|| panic!("{}: nothing matches {selector}", self.request))
    }

    pub fn attributes(&self, selector: &str, name: &str) -> Vec<String> {
        self.all(selector)
            .iter()
            .filter_map(|element| element.attr(name))
            .map(String::from)
            .collect()
    }

    #[track_caller]
    pub fn href(&self, selector: &str) -> String {
        let first = self.attributes(selector, "href").into_iter().next();
        first.unwrap_or_else(|| panic!("{}: no link matches {selector}", self.request))
    }

    /// Returns the key of each row in a list.
    pub fn record_keys(&self) -> Vec<String> {
        self.attributes("tr[data-record]", "data-record")
    }

    /// Returns a column's cells in a list, or its one value in a show panel.
    pub fn column(&self, name: &str) -> Vec<String> {
        self.texts(&format!("[data-record] [data-column=\"{name}\"]"))
    }

    /// Returns a column's text for the first record on the page.
    #[track_caller]
    pub fn value(&self, name: &str) -> String {
        self.text(&format!("[data-record] [data-column=\"{name}\"]"))
    }

    /// Returns the names of a list's columns, and not their labels.
    pub fn column_names(&self) -> Vec<String> {
        self.attributes("th[data-column]", "data-column")
    }

    /// Returns the number of records that a list says it has on all its pages.
    pub fn total(&self) -> u64 {
        self.attributes("[data-total]", "data-total")[0].parse().unwrap()
    }

    /// Returns the names of a form's fields, in order.
    pub fn field_names(&self) -> Vec<String> {
        self.attributes("[data-field]", "data-field")
    }

    /// Returns the error message that is shown at a field.
    #[track_caller]
    pub fn error(&self, field: &str) -> String {
        self.text(&format!("[data-field=\"{field}\"] [data-error]"))
    }

    /// Returns the page's main form, as a browser would post it if nothing were changed.
    #[track_caller]
    pub fn form(&self) -> Form {
        let forms = self.all("main form[method=post], [data-panel] form");
        Form::from_element(
            *forms.first().unwrap_or_else(|| panic!("{}: there is no form", self.request)),
        )
    }
}

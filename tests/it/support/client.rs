//! A test client that sends requests straight to a router and keeps cookies as a browser does.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::ConnectInfo;
use axum::http::{HeaderMap, HeaderName, Request, header};
use cookie::Cookie;
use tower::ServiceExt;

use super::{Form, Page};

/// One browser session. Clones share their cookies, but each has its own headers.
#[derive(Clone)]
pub struct Client {
    router: Router,
    headers: HeaderMap,
    peer: Option<SocketAddr>,
    pub cookies: Arc<Mutex<BTreeMap<String, String>>>,
}

impl Client {
    pub fn new(router: Router) -> Self {
        let client =
            Self { router, headers: HeaderMap::new(), peer: None, cookies: Arc::default() };
        client
            .with_header("host", "localhost")
            .with_header("content-type", "application/x-www-form-urlencoded")
    }

    /// Returns a client in the same session that also sends this header.
    pub fn with_header(&self, name: &'static str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.insert(HeaderName::from_static(name), value.parse().unwrap());
        client
    }

    /// Returns a client in the same session whose requests come from this IP address.
    pub fn connecting_from(&self, address: &str) -> Self {
        Self { peer: Some(SocketAddr::new(address.parse().unwrap(), 1234)), ..self.clone() }
    }

    /// Returns a client in the same session whose requests look like those that htmx sends.
    pub fn htmx(&self) -> Self {
        self.with_header("hx-request", "true")
    }

    /// Returns a client with the same headers and no cookies, like a second browser.
    pub fn new_session(&self) -> Self {
        Self { cookies: Arc::default(), ..self.clone() }
    }

    pub async fn get(&self, url: &str) -> Page {
        self.send("GET", url, String::new()).await
    }

    /// Sends a GET, and asserts that the status is 200.
    pub async fn open(&self, url: &str) -> Page {
        self.get(url).await.expect(200)
    }

    /// Posts these fields as a URL-encoded form.
    pub async fn post(&self, url: &str, fields: &[(&str, &str)]) -> Page {
        let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
        self.send("POST", url, body).await
    }

    /// Posts only these `record[column]` fields, without opening a form first, as a script would.
    pub async fn post_record(&self, url: &str, values: &[(&str, &str)]) -> Page {
        let mut form = Form { action: url.into(), fields: Vec::new() };
        for (column, value) in values {
            form = form.set(column, value);
        }
        self.submit(&form).await
    }

    pub async fn submit(&self, form: &Form) -> Page {
        let fields: Vec<_> =
            form.fields.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
        self.post(&form.action, &fields).await
    }

    /// Opens the form at `url`, changes these columns and submits it, as a person would.
    pub async fn fill_form(&self, url: &str, values: &[(&str, &str)]) -> Page {
        let form = self.open(url).await.form();
        self.submit(&values.iter().fold(form, |form, (column, value)| form.set(column, value)))
            .await
    }

    /// Asserts that `page` is a 303 redirect, and opens its target.
    pub async fn follow_redirect(&self, page: Page) -> Page {
        self.open(page.expect(303).header("location")).await
    }

    pub async fn log_in(&self, name: &str, password: &str) -> Page {
        self.post("/-/login", &[("username", name), ("password", password)]).await
    }

    /// Submits a form as multipart data. Each file is given as its column, its name and its bytes.
    pub async fn upload(&self, form: &Form, files: &[(&str, &str, &[u8])]) -> Page {
        let fields =
            form.fields.iter().map(|(name, value)| (format!("\"{name}\""), value.as_bytes()));
        let files = files.iter().map(|(column, name, bytes)| {
            (format!("\"upload[{column}]\"; filename=\"{}\"", name.replace('"', "%22")), *bytes)
        });
        let mut body = Vec::new();
        for (name, bytes) in fields.chain(files) {
            body.extend(
                [
                    format!("--edge\r\nContent-Disposition: form-data; name={name}\r\n\r\n")
                        .as_bytes(),
                    bytes,
                    b"\r\n",
                ]
                .concat(),
            );
        }
        body.extend(b"--edge--\r\n");
        self.with_header("content-type", "multipart/form-data; boundary=edge")
            .send_body("POST", &form.action, body.into())
            .await
    }

    pub async fn send_json(&self, method: &str, url: &str, body: serde_json::Value) -> Page {
        self.with_header("content-type", "application/json")
            .send(method, url, body.to_string())
            .await
    }

    pub async fn send(&self, method: &str, url: &str, body: String) -> Page {
        self.send_body(method, url, body.into()).await
    }

    /// Sends a request with this client's headers and cookies, and stores the cookies of the
    /// response.
    pub async fn send_body(&self, method: &str, url: &str, body: Body) -> Page {
        let mut request = Request::builder().method(method).uri(url).body(body).unwrap();
        *request.headers_mut() = self.headers.clone();
        if let Some(peer) = self.peer {
            request.extensions_mut().insert(ConnectInfo(peer));
        }
        for (name, value) in self.cookies.lock().unwrap().iter() {
            request
                .headers_mut()
                .append(header::COOKIE, format!("{name}={value}").parse().unwrap());
        }
        let (head, body) = self.router.clone().oneshot(request).await.unwrap().into_parts();
        for line in head.headers.get_all(header::SET_COOKIE) {
            let cookie = Cookie::parse(line.to_str().unwrap()).unwrap();
            let mut cookies = self.cookies.lock().unwrap();
            match cookie.value() {
                "" => cookies.remove(cookie.name()),
                value => cookies.insert(cookie.name().into(), value.into()),
            };
        }
        Page::new(format!("{method} {url}"), head, to_bytes(body, usize::MAX).await.unwrap().into())
    }
}

//! Sends requests straight to a router, and keeps its cookies.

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
        client.with("host", "localhost").with("content-type", "application/x-www-form-urlencoded")
    }

    /// The same browser, sending one more header.
    pub fn with(&self, name: &'static str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.insert(HeaderName::from_static(name), value.parse().unwrap());
        client
    }

    pub fn connecting_from(&self, address: &str) -> Self {
        Self { peer: Some(SocketAddr::new(address.parse().unwrap(), 1234)), ..self.clone() }
    }

    pub fn htmx(&self) -> Self {
        self.with("hx-request", "true")
    }

    /// Another browser, with no cookies.
    pub fn stranger(&self) -> Self {
        Self { cookies: Arc::default(), ..self.clone() }
    }

    pub async fn get(&self, url: &str) -> Page {
        self.send("GET", url, String::new()).await
    }

    /// Gets a page that must answer 200.
    pub async fn open(&self, url: &str) -> Page {
        self.get(url).await.expect(200)
    }

    pub async fn post(&self, url: &str, fields: &[(&str, &str)]) -> Page {
        let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
        self.send("POST", url, body).await
    }

    /// Posts only these `record[…]` fields, as a script would.
    pub async fn write(&self, url: &str, values: &[(&str, &str)]) -> Page {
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

    /// Opens a form, changes these fields and saves, as a person would.
    pub async fn fill(&self, url: &str, values: &[(&str, &str)]) -> Page {
        let form = self.open(url).await.form();
        self.submit(&values.iter().fold(form, |form, (column, value)| form.set(column, value)))
            .await
    }

    pub async fn follow(&self, page: Page) -> Page {
        self.open(page.expect(303).header("location")).await
    }

    pub async fn log_in(&self, name: &str, password: &str) -> Page {
        self.post("/-/login", &[("username", name), ("password", password)]).await
    }

    /// Posts a form with files, each a column, a name and its bytes.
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
        self.with("content-type", "multipart/form-data; boundary=edge")
            .exchange("POST", &form.action, body.into())
            .await
    }

    pub async fn json(&self, method: &str, url: &str, body: serde_json::Value) -> Page {
        self.with("content-type", "application/json").send(method, url, body.to_string()).await
    }

    pub async fn send(&self, method: &str, url: &str, body: String) -> Page {
        self.exchange(method, url, body.into()).await
    }

    pub async fn exchange(&self, method: &str, url: &str, body: Body) -> Page {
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

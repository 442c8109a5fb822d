//! Lets a `Client` talk to a server in another process.

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::Client;

impl Client {
    /// Returns a client for the server on this loopback port. Each request opens its own
    /// connection, which closes when the request's future is dropped. A failed connection is
    /// reported as a 502.
    pub fn remote(port: u16) -> Self {
        Self::new(Router::new().fallback(async move |request: Request| {
            forward(port, request).await.unwrap_or(StatusCode::BAD_GATEWAY.into_response())
        }))
    }

    /// Returns a client that has this one's cookies and talks to `other`'s server.
    pub fn with_server_of(&self, other: &Self) -> Self {
        let mut client = other.clone();
        client.cookies = self.cookies.clone();
        client
    }

    /// Returns the value of the metric `putlog_{name}`.
    pub async fn metric(&self, name: &str) -> u64 {
        let body = self.open("/-/metrics").await.body;
        let line = body.lines().find_map(|line| line.strip_prefix(&format!("putlog_{name} ")));
        line.unwrap_or_else(|| panic!("{name} is not in {body}")).parse().unwrap()
    }
}

/// Sends a request over TCP as HTTP/1.0. Returns `None` if the connection fails or is cut off.
async fn forward(port: u16, request: Request) -> Option<Response> {
    let (head, body) = request.into_parts();
    let body = to_bytes(body, usize::MAX).await.unwrap();
    let mut text = format!("{} {} HTTP/1.0\r\n", head.method, head.uri);
    for (name, value) in &head.headers {
        text += &format!("{name}: {}\r\n", value.to_str().unwrap());
    }
    text += &format!("content-length: {}\r\n\r\n", body.len());
    let mut stream = TcpStream::connect(("127.0.0.1", port)).await.ok()?;
    let mut response = Vec::new();
    stream.write_all(&[text.as_bytes(), &body].concat()).await.ok()?;
    stream.read_to_end(&mut response).await.ok()?;

    let body = response.split_off(response.windows(4).position(|bytes| bytes == b"\r\n\r\n")? + 4);
    let head = String::from_utf8(response).unwrap();
    let builder_with_status = Response::builder().status(&head["HTTP/1.0 ".len()..][..3]);
    let headers = head.lines().filter_map(|line| line.split_once(": "));
    headers
        .fold(builder_with_status, |builder, (name, value)| builder.header(name, value))
        .body(Body::from(body))
        .ok()
}

//! A client for a server in another process.

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::Client;

impl Client {
    /// Each request has a connection of its own, which closes with its future. A lost one is a 502.
    pub fn remote(port: u16) -> Self {
        Self::new(Router::new().fallback(async move |request: Request| {
            forward(port, request).await.unwrap_or(StatusCode::BAD_GATEWAY.into_response())
        }))
    }

    /// The same browser, at another server.
    pub fn at(&self, other: &Self) -> Self {
        let mut client = other.clone();
        client.cookies = self.cookies.clone();
        client
    }

    pub async fn metric(&self, name: &str) -> u64 {
        let body = self.open("/-/metrics").await.body;
        let line = body.lines().find_map(|line| line.strip_prefix(&format!("putlog_{name} ")));
        line.unwrap_or_else(|| panic!("{name} is not in {body}")).parse().unwrap()
    }
}

async fn forward(port: u16, request: Request) -> Option<Response> {
    let (head, body) = request.into_parts();
    let body = to_bytes(body, usize::MAX).await.unwrap();
    let mut text = format!("{} {} HTTP/1.0\r\n", head.method, head.uri);
    for (name, value) in &head.headers {
        text += &format!("{name}: {}\r\n", value.to_str().unwrap());
    }
    text += &format!("content-length: {}\r\n\r\n", body.len());
    let (mut stream, mut answer) =
        (TcpStream::connect(("127.0.0.1", port)).await.ok()?, Vec::new());
    stream.write_all(&[text.as_bytes(), &body].concat()).await.ok()?;
    stream.read_to_end(&mut answer).await.ok()?;

    let body = answer.split_off(answer.windows(4).position(|end| end == b"\r\n\r\n")? + 4);
    let head = String::from_utf8(answer).unwrap();
    let start = Response::builder().status(&head["HTTP/1.0 ".len()..][..3]);
    let headers = head.lines().filter_map(|line| line.split_once(": "));
    headers.fold(start, |all, (name, value)| all.header(name, value)).body(Body::from(body)).ok()
}

//! The body of a request as it arrives, and how much of it is taken.

use std::future::poll_fn;
use std::pin::Pin;
use std::time::Duration;

use hyper::body::{Body, Bytes, Incoming};
use hyper::http::request::Parts;
use hyper::{StatusCode, header};

use super::refusal::Refusal;
use crate::diagnostic::{Code, Diagnostic};

const MOST_BODY_BYTES: u64 = 1 << 20;
/// Most clients send their whole body before they read the answer, so this much is heard out.
const MOST_DISCARDED_BYTES: u64 = 64 << 20;

pub(super) struct Upload {
    body: Incoming,
    idle_timeout: Duration,
    /// The client waits for `100 Continue`, which the first read sends.
    is_held_back: bool,
    is_broken: bool,
}

impl Upload {
    pub(super) fn new(head: &Parts, body: Incoming, idle_timeout: Duration) -> Self {
        let is_held_back = head.headers.contains_key(header::EXPECT) && !body.is_end_stream();
        Self { body, idle_timeout, is_held_back, is_broken: false }
    }

    /// `None` at the end of the body.
    async fn next_piece(&mut self) -> Result<Option<Bytes>, Refusal> {
        self.is_held_back = false;
        let frame = poll_fn(|context| Pin::new(&mut self.body).poll_frame(context));
        let (status, cause) = match tokio::time::timeout(self.idle_timeout, frame).await {
            Ok(None) => return Ok(None),
            Ok(Some(Ok(frame))) => return Ok(Some(frame.into_data().unwrap_or_default())),
            Ok(Some(Err(_))) => (StatusCode::BAD_REQUEST, "it is cut short or wrongly chunked"),
            Err(_) => (StatusCode::REQUEST_TIMEOUT, "the client fell silent"),
        };
        self.is_broken = true;
        Err(Refusal::bad_request(status, format!("the body did not arrive whole: {cause}")))
    }

    pub(super) async fn read(&mut self) -> Result<Vec<u8>, Refusal> {
        let mut bytes = Vec::new();
        while self.body.size_hint().lower().saturating_add(bytes.len() as u64) <= MOST_BODY_BYTES {
            let Some(piece) = self.next_piece().await? else { return Ok(bytes) };
            bytes.extend_from_slice(&piece);
        }
        let message = format!("the body is above the limit of {} MiB", MOST_BODY_BYTES >> 20);
        Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, Diagnostic::new(Code::TooLarge, message)))
    }

    /// Whether the body's end was reached, so that the connection can carry another request.
    pub(super) async fn discard_rest(&mut self) -> bool {
        let mut allowance = MOST_DISCARDED_BYTES;
        while !self.is_held_back && !self.is_broken && self.body.size_hint().lower() < allowance {
            match self.next_piece().await {
                Ok(Some(piece)) => allowance = allowance.saturating_sub(piece.len() as u64),
                ended => return ended.is_ok(),
            }
        }
        false
    }
}

//! The HTTP side of a request: who may ask, how much may be sent, and the headers of the answer.

use std::io::{self, Read};
use std::net::IpAddr;

use oxhttp::model::{Body, HeaderValue, Method, Request, Response, StatusCode, header};
use serde_json::json;

use super::routes::{Route, document};
use super::{Refusal, Service};
use crate::diagnostic::{Code, Diagnostic};

const MOST_BODY_BYTES: u64 = 1 << 20;
/// Most clients send their whole body before they read the answer, so this much is heard out.
const MOST_DISCARDED_BYTES: u64 = 64 << 20;

impl Service {
    pub(super) fn respond(&self, request: &mut Request<Body>) -> Response<Body> {
        let mut response = Response::new(Body::empty());
        let outcome = self.admit(request, &mut response);
        discard_rest(request);
        let answer = outcome.unwrap_or_else(|Refusal { status, error }| {
            *response.status_mut() = status;
            document(json!({}), error.diagnostics())
        });
        // The HTTP server would send a body after the headers of `HEAD` too.
        if request.method() != Method::HEAD {
            *response.body_mut() = answer.into();
        }
        let headers = response.headers_mut();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
        headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
        if let Some(origin) = &self.allow_origin {
            headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
            headers.insert(header::ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static("content-type"));
        }
        response
    }

    fn admit(&self, request: &mut Request<Body>, response: &mut Response<Body>) -> Result<Vec<u8>, Refusal> {
        if self.on_loopback && !request.uri().host().is_some_and(is_local_name) {
            let message = "the `Host` header must be `localhost` or an IP address";
            return Err(Refusal::bad_request(StatusCode::FORBIDDEN, message));
        }
        let route = Route::find(request.uri())?;
        if request.method() == Method::OPTIONS {
            // A browser asks this before it posts JSON from another origin.
            *response.status_mut() = StatusCode::NO_CONTENT;
            return Ok(Vec::new());
        }
        let method = route.method();
        if request.method() != method {
            response.headers_mut().insert(header::ALLOW, HeaderValue::from_static(method));
            let message = format!("this route takes {method}, not {}", request.method());
            return Err(Refusal::bad_request(StatusCode::METHOD_NOT_ALLOWED, message));
        }
        let body = read_body(request.body_mut())?;
        self.workers.run(|| self.answer(&route, &body)).unwrap_or_else(|| {
            let failed =
                Diagnostic::new(Code::Unsupported, "the server failed while it worked on this request");
            Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, failed))
        })
    }
}

/// A web page could point a name of its own at the loopback address and then read the answers.
fn is_local_name(host: &str) -> bool {
    host.eq_ignore_ascii_case("localhost") || host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
}

fn read_body(body: &mut Body) -> Result<Vec<u8>, Refusal> {
    let too_long = || {
        let message = format!("the body is above the limit of {} MiB", MOST_BODY_BYTES >> 20);
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, Diagnostic::new(Code::TooLarge, message))
    };
    if body.len().is_some_and(|declared| declared > MOST_BODY_BYTES) {
        return Err(too_long());
    }
    let mut bytes = Vec::new();
    body.take(MOST_BODY_BYTES + 1).read_to_end(&mut bytes).map_err(|cause| {
        Refusal::bad_request(StatusCode::BAD_REQUEST, format!("the body did not arrive whole: {cause}"))
    })?;
    if bytes.len() as u64 > MOST_BODY_BYTES { Err(too_long()) } else { Ok(bytes) }
}

/// Left to itself, the HTTP server would read a body to its end, however far that is.
fn discard_rest(request: &mut Request<Body>) {
    let body = std::mem::replace(request.body_mut(), Body::empty());
    let is_short = |length: u64| length < MOST_DISCARDED_BYTES;
    let ended = body.len().is_none_or(is_short)
        && io::copy(&mut body.take(MOST_DISCARDED_BYTES), &mut io::sink()).is_ok_and(is_short);
    if !ended {
        request.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
}

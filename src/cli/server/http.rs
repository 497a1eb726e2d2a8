//! The HTTP side of a request: who may ask, with which method, and the headers of the answer.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use hyper::body::Incoming;
use hyper::header::{self, HeaderValue};
use hyper::http::request::Parts;
use hyper::http::uri::Authority;
use hyper::{Method, Request, Response, StatusCode, Version};

use super::refusal::Refusal;
use super::routes::Route;
use super::service::{Answer, Service};
use super::upload::Upload;

/// What all connections share.
pub(super) struct Endpoint {
    pub(super) service: Service,
    pub(super) on_loopback: bool,
    pub(super) allow_origin: Option<HeaderValue>,
    pub(super) idle_timeout: Duration,
}

impl Endpoint {
    pub(super) async fn respond(self: Arc<Self>, request: Request<Incoming>) -> Response<String> {
        let (head, body) = request.into_parts();
        let mut upload = Upload::new(&head, body, self.idle_timeout);
        let mut response =
            self.admit(&head, &mut upload).await.unwrap_or_else(|refusal| json(refusal.into()));
        let headers = response.headers_mut();
        if !upload.discard_rest().await {
            headers.insert(header::CONNECTION, HeaderValue::from_static("close"));
        }
        headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
        if let Some(origin) = &self.allow_origin {
            headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
            headers.insert(header::ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static("content-type"));
        }
        response
    }

    async fn admit(self: &Arc<Self>, head: &Parts, upload: &mut Upload) -> Result<Response<String>, Refusal> {
        self.check_host(head)?;
        if head.method == Method::OPTIONS && head.uri == "*" {
            return Ok(no_content());
        }
        let route = Route::find(&head.uri)?;
        let methods = route.methods();
        if methods.split(", ").any(|method| head.method == method) {
            let body = upload.read().await?;
            let endpoint = Arc::clone(self);
            let work = tokio::task::spawn_blocking(move || endpoint.service.answer(&route, &body).map(json));
            let failed = |_| Err(Refusal::internal("the server failed while it worked on this request"));
            return work.await.unwrap_or_else(failed);
        }
        let mut response = if head.method == Method::OPTIONS {
            // A browser asks this before it posts JSON from another origin.
            no_content()
        } else {
            let message = format!("this route takes {methods}, not {}", head.method);
            json(Refusal::bad_request(StatusCode::METHOD_NOT_ALLOWED, message).into())
        };
        response.headers_mut().insert(header::ALLOW, HeaderValue::from_static(methods));
        Ok(response)
    }

    /// A web page could point a name of its own at the loopback address and then read the answers.
    fn check_host(&self, head: &Parts) -> Result<(), Refusal> {
        let hosts: Vec<&HeaderValue> = head.headers.get_all(header::HOST).iter().collect();
        let named = match hosts[..] {
            [] if head.version == Version::HTTP_10 => return Ok(()),
            [host] => Authority::try_from(host.as_bytes()).ok(),
            _ => None,
        };
        let Some(named) = named else {
            return Err(Refusal::bad_request(
                StatusCode::BAD_REQUEST,
                "a request needs one valid `Host` header",
            ));
        };
        // A target that is a whole URL overrides the header.
        let host = head.uri.scheme().and(head.uri.host()).unwrap_or(named.host());
        let is_local =
            host.eq_ignore_ascii_case("localhost") || host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
        if self.on_loopback && !is_local {
            let message = "the `Host` header must be `localhost` or an IP address";
            return Err(Refusal::bad_request(StatusCode::FORBIDDEN, message));
        }
        Ok(())
    }
}

fn json(answer: Answer) -> Response<String> {
    let mut response = Response::new(format!("{}\n", answer.body));
    *response.status_mut() = answer.status;
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
    response
}

fn no_content() -> Response<String> {
    let mut response = Response::default();
    *response.status_mut() = StatusCode::NO_CONTENT;
    response
}

//! The routes, and the methods that each takes.

use hyper::{StatusCode, Uri};
use percent_encoding::percent_decode_str;

use super::refusal::Refusal;
use crate::diagnostic::quoted;

pub(super) const ROUTES: [&str; 6] =
    ["GET /netlists", "GET /netlists/NAME", "POST /simulate", "POST /fsim", "POST /diff", "POST /atpg"];

pub(super) enum Route {
    Index,
    Netlists,
    Circuit { file_name: String, top: Option<String> },
    Simulate,
    Fsim,
    Diff,
    Atpg,
}

impl Route {
    pub(super) fn find(uri: &Uri) -> Result<Self, Refusal> {
        if !uri.path().starts_with('/') {
            let message = format!("the target {} does not start with `/`", quoted(&uri.to_string()));
            return Err(Refusal::bad_request(StatusCode::BAD_REQUEST, message));
        }
        let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let mut parameters = uri.query().unwrap_or_default().split('&');
        Ok(match decode(uri.path()).trim_end_matches('/') {
            "" => Self::Index,
            "/netlists" => Self::Netlists,
            "/simulate" => Self::Simulate,
            "/fsim" => Self::Fsim,
            "/diff" => Self::Diff,
            "/atpg" => Self::Atpg,
            other => Self::Circuit {
                file_name: other.strip_prefix("/netlists/").ok_or_else(|| no_route(other))?.to_owned(),
                top: parameters.find_map(|parameter| parameter.strip_prefix("top=")).map(decode),
            },
        })
    }

    /// As the `Allow` header lists them.
    pub(super) fn methods(&self) -> &'static str {
        match self {
            Self::Index | Self::Netlists | Self::Circuit { .. } => "GET, HEAD",
            Self::Simulate | Self::Fsim | Self::Diff | Self::Atpg => "POST",
        }
    }
}

fn no_route(path: &str) -> Refusal {
    let message = format!("there is no route {}; the routes are {}", quoted(path), ROUTES.join(", "));
    Refusal::bad_request(StatusCode::NOT_FOUND, message)
}

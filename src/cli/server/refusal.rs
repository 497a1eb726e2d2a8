//! Why a request gets no answer, and the status that says so.

use hyper::StatusCode;

use crate::diagnostic::{Code, Diagnostic, Error};

pub(crate) struct Refusal {
    pub(super) status: StatusCode,
    pub(super) error: Error,
}

impl Refusal {
    pub(super) fn new(status: StatusCode, error: impl Into<Error>) -> Self {
        Self { status, error: error.into() }
    }

    pub(super) fn bad_request(status: StatusCode, message: impl Into<String>) -> Self {
        Self::new(status, Diagnostic::new(Code::BadRequest, message))
    }

    /// The fault is the server's own.
    pub(super) fn internal(message: impl Into<String>) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, Diagnostic::new(Code::Unsupported, message))
    }
}

/// A request that is well formed, but that the compiler or a command objects to.
impl<E: Into<Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, error)
    }
}

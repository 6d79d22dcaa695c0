//! The kinds of problem, each with its HTTP status.

use axum::http::StatusCode;
use serde::Serialize;
use utoipa::ToSchema;

/// What kind of problem it is. A code keeps its meaning and its status; a later version may add codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ProblemCode)]
pub enum Code {
    MalformedJson,
    UnreadableBody,
    InvalidQuery,
    InvalidHeader,
    InvalidPath,
    KeyMissing,
    KeyUnknown,
    KeyReadOnly,
    HostNotAllowed,
    OriginNotAllowed,
    RouteNotFound,
    JobNotFound,
    CascadeNotFound,
    ExampleNotFound,
    MethodNotAllowed,
    BodyTimeout,
    JobNotEnded,
    JobAlreadyEnded,
    JobFailed,
    JobCancelled,
    NoTable,
    PreconditionFailed,
    BodyTooLarge,
    UnsupportedEncoding,
    InvalidRequest,
    IdempotencyKeyReused,
    QueueFull,
    NodeBusy,
    InternalError,
    DatabaseUnavailable,
    ShuttingDown,
    AnswerTimeout,
}

impl Code {
    pub fn status(self) -> StatusCode {
        match self {
            Self::MalformedJson
            | Self::UnreadableBody
            | Self::InvalidQuery
            | Self::InvalidHeader
            | Self::InvalidPath => StatusCode::BAD_REQUEST,
            Self::KeyMissing | Self::KeyUnknown => StatusCode::UNAUTHORIZED,
            Self::KeyReadOnly | Self::HostNotAllowed | Self::OriginNotAllowed => StatusCode::FORBIDDEN,
            Self::RouteNotFound | Self::JobNotFound | Self::CascadeNotFound | Self::ExampleNotFound => {
                StatusCode::NOT_FOUND
            }
            Self::MethodNotAllowed => StatusCode::METHOD_NOT_ALLOWED,
            Self::BodyTimeout => StatusCode::REQUEST_TIMEOUT,
            Self::JobNotEnded | Self::JobAlreadyEnded | Self::JobFailed | Self::JobCancelled | Self::NoTable => {
                StatusCode::CONFLICT
            }
            Self::PreconditionFailed => StatusCode::PRECONDITION_FAILED,
            Self::BodyTooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            Self::UnsupportedEncoding => StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Self::InvalidRequest | Self::IdempotencyKeyReused => StatusCode::UNPROCESSABLE_ENTITY,
            Self::QueueFull | Self::NodeBusy => StatusCode::TOO_MANY_REQUESTS,
            Self::InternalError => StatusCode::INTERNAL_SERVER_ERROR,
            Self::DatabaseUnavailable | Self::ShuttingDown | Self::AnswerTimeout => StatusCode::SERVICE_UNAVAILABLE,
        }
    }
}

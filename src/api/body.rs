//! A request's body, within the limits of size and time. Its content type does not matter.

use std::io::Read;
use std::sync::atomic::Ordering;

use axum::body::Bytes;
use axum::extract::{FromRequest, Request, State};
use axum::http::HeaderMap;
use axum::http::header::{CONTENT_ENCODING, CONTENT_LENGTH};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use flate2::bufread::GzDecoder;
use futures_util::StreamExt;

use super::{App, Code, Problem};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

pub struct Body(pub Bytes);

impl FromRequest<App> for Body {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        let (timeout, is_gzip) = (app.settings.request_timeout, is_gzip(request.headers())?);
        let Ok(buffer) = tokio::time::timeout(timeout, Buffer::collect(request, app)).await else {
            let detail = format!("The body took too long: the limit request_timeout_s is {}.", timeout.as_secs_f64());
            return Err(Problem::new(Code::BodyTimeout, detail));
        };
        let buffer = buffer?;
        Ok(Self(Bytes::from_owner(if is_gzip { app.job_threads.run(|| buffer.gunzip()).await? } else { buffer })))
    }
}

/// Bytes that count against `max_buffered_bytes` until they are dropped.
struct Buffer {
    bytes: Vec<u8>,
    app: App,
}

impl Buffer {
    async fn collect(request: Request, app: &App) -> Result<Self, Problem> {
        let (mut buffer, mut chunks) =
            (Self { bytes: Vec::new(), app: app.clone() }, request.into_body().into_data_stream());
        while let Some(chunk) = chunks.next().await {
            buffer.push(&chunk.map_err(unreadable)?)?;
        }
        Ok(buffer)
    }

    /// Every member, as `cat a.gz b.gz` and some proxies make several.
    fn gunzip(mut self) -> Result<Self, Problem> {
        let packed = std::mem::take(&mut self.bytes);
        self.app.buffered_bytes.fetch_sub(packed.len(), Ordering::Relaxed);
        let (mut member, mut chunk) = (GzDecoder::new(packed.as_slice()), vec![0; 64 << 10]);
        loop {
            match (member.read(&mut chunk).map_err(unreadable)?, *member.get_ref()) {
                (0, []) => return Ok(self),
                (0, rest) if rest.starts_with(&GZIP_MAGIC) => _ = member.reset(rest),
                (0, rest) => return Err(unreadable(format!("its last {} bytes are not gzip", rest.len()))),
                (count, _) => self.push(&chunk[..count])?,
            }
        }
    }

    fn push(&mut self, chunk: &[u8]) -> Result<(), Problem> {
        if self.bytes.len() + chunk.len() > self.app.settings.max_body_bytes {
            return Err(too_large(&self.app));
        }
        let limit = self.app.settings.max_buffered_bytes;
        let grown = |total: usize| total.checked_add(chunk.len()).filter(|&total| total <= limit);
        if self.app.buffered_bytes.fetch_update(Ordering::Relaxed, Ordering::Relaxed, grown).is_err() {
            let detail = format!("This node is reading too much at once: the limit max_buffered_bytes is {limit}.");
            return Err(Problem::new(Code::NodeBusy, detail));
        }
        self.bytes.extend_from_slice(chunk);
        Ok(())
    }
}

impl AsRef<[u8]> for Buffer {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.app.buffered_bytes.fetch_sub(self.bytes.len(), Ordering::Relaxed);
    }
}

/// Refuses by the declared length, before any of the body is kept or unpacked.
pub async fn refuse_oversized(State(app): State<App>, request: Request, next: Next) -> Response {
    let declared = request.headers().get(CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
    if declared.is_some_and(|bytes| bytes > app.settings.max_body_bytes as u64) {
        return too_large(&app).into_response();
    }
    next.run(request).await
}

fn is_gzip(headers: &HeaderMap) -> Result<bool, Problem> {
    let codings: Vec<_> =
        headers.get_all(CONTENT_ENCODING).iter().map(|it| it.as_bytes().to_ascii_lowercase()).collect();
    match codings.concat().as_slice() {
        b"" | b"identity" => Ok(false),
        b"gzip" | b"x-gzip" => Ok(true),
        _ => Err(Problem::new(Code::UnsupportedEncoding, "A body's Content-Encoding must be gzip, or left out.")),
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Problem {
    Problem::new(Code::UnreadableBody, format!("The body cannot be read: {cause}."))
}

fn too_large(app: &App) -> Problem {
    let limit = app.settings.max_body_bytes;
    let detail = format!("The body is too large: the limit max_body_bytes is {limit}, after decompression too.");
    Problem::new(Code::BodyTooLarge, detail)
}

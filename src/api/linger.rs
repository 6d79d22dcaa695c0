//! Many clients send their whole body before they read the answer. If a refusal closed the connection, they would see
//! only a broken pipe. So whatever a refusal leaves unread is read and thrown away, for a while.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use axum::extract::Request;
use axum::http::header::EXPECT;
use futures_util::{Stream, StreamExt};

const LONGEST: Duration = Duration::from_secs(5);

pub async fn linger(request: Request) -> Request {
    if request.body().is_end_stream() {
        return request;
    }
    let is_on_its_way = !request.headers().contains_key(EXPECT);
    request.map(|body| Body::from_stream(Lingering { rest: Some(body.into_data_stream()), is_on_its_way }))
}

struct Lingering {
    rest: Option<BodyDataStream>,
    /// A client that sends `Expect: 100-continue` holds its body back until the first read.
    is_on_its_way: bool,
}

impl Stream for Lingering {
    type Item = Result<Bytes, axum::Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.is_on_its_way = true;
        let Some(rest) = &mut self.rest else { return Poll::Ready(None) };
        let chunk = ready!(rest.poll_next_unpin(context));
        if chunk.is_none() {
            self.rest = None;
        }
        Poll::Ready(chunk)
    }
}

impl Drop for Lingering {
    fn drop(&mut self) {
        if let Some(mut rest) = self.rest.take().filter(|_| self.is_on_its_way) {
            let discard = async move { while let Some(Ok(_)) = rest.next().await {} };
            tokio::spawn(tokio::time::timeout(LONGEST, discard));
        }
    }
}

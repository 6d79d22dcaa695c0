//! What a webhook is sent, and how it can tell that Forebay sent it.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use serde::Serialize;
use sha2::Sha256;
use utoipa::ToSchema;

use crate::jobs::{Job, Time, name_of};

/// The body of a webhook's POST.
#[derive(Serialize, ToSchema)]
pub struct JobEnded {
    /// `job.succeeded`, `job.failed` or `job.cancelled`.
    #[serde(rename = "type")]
    #[schema(example = "job.succeeded")]
    kind: String,
    /// When the job ended.
    #[schema(value_type = String, format = DateTime, example = "2026-03-01T09:30:00.133Z")]
    timestamp: Time,
    /// The job, without its result.
    data: Job,
}

impl JobEnded {
    pub fn of(job: Job) -> Self {
        let timestamp = job.finished_at.unwrap_or(job.created_at);
        Self { kind: format!("job.{}", name_of(job.status)), timestamp, data: job }
    }

    /// The same on every try, so that a receiver can tell a repeat.
    pub(super) fn id(&self) -> String {
        format!("msg_{}", self.data.id.simple())
    }
}

/// The header `webhook-signature`: one for each key, so that keys can be changed without a gap.
pub(super) fn signatures(keys: &[Vec<u8>], id: &str, timestamp_s: i64, body: &str) -> String {
    let signed = format!("{id}.{timestamp_s}.{body}");
    let signature = |key: &Vec<u8>| {
        let code = Hmac::<Sha256>::new_from_slice(key).expect("HMAC takes a key of any length").chain_update(&signed);
        format!("v1,{}", BASE64_STANDARD.encode(code.finalize().into_bytes()))
    };
    keys.iter().map(signature).collect::<Vec<_>>().join(" ")
}

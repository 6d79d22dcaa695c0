//! The service's settings. `config/default.toml` holds their defaults and says what each one does.

mod args;
mod check;
mod load;
mod memory;
#[cfg(test)]
mod tests;
mod values;
mod webhooks;

use std::time::Duration;

use serde::Deserialize;

pub use args::ServeArgs;
pub use values::{LogFormat, Secret};
use values::{cores, days, list, seconds};

use crate::case::SizeLimits;

#[derive(Clone, Debug, Deserialize)]
pub struct Settings {
    pub listen: String,
    pub database: Secret,
    pub database_connections: u32,
    #[serde(default = "cores")]
    pub workers: usize,
    #[serde(default = "memory::default_budget_mb")]
    pub memory_budget_mb: u64,
    pub api: bool,

    pub log_format: LogFormat,
    pub log_level: String,

    #[serde(deserialize_with = "list")]
    pub write_keys: Vec<Secret>,
    #[serde(deserialize_with = "list")]
    pub read_keys: Vec<Secret>,
    pub allow_anonymous: bool,
    #[serde(deserialize_with = "list")]
    pub allowed_hosts: Vec<String>,
    #[serde(deserialize_with = "list")]
    pub cors_origins: Vec<String>,

    #[serde(deserialize_with = "list")]
    pub webhook_urls: Vec<Secret>,
    #[serde(deserialize_with = "list")]
    pub webhook_secrets: Vec<Secret>,
    /// Empty for the public authorities.
    pub webhook_ca_file: String,

    pub max_queued_jobs: u32,
    pub max_attempts: u32,
    #[serde(rename = "lease_s", deserialize_with = "seconds")]
    pub lease: Duration,
    /// Zero is for ever.
    #[serde(rename = "retention_days", deserialize_with = "days")]
    pub retention: Duration,
    #[serde(rename = "shutdown_grace_s", deserialize_with = "seconds")]
    pub shutdown_grace: Duration,

    pub max_body_bytes: usize,
    pub max_buffered_bytes: usize,
    #[serde(rename = "max_wait_s", deserialize_with = "seconds")]
    pub max_wait: Duration,
    #[serde(rename = "request_timeout_s", deserialize_with = "seconds")]
    pub request_timeout: Duration,
    #[serde(skip)]
    pub size: SizeLimits,

    /// `FOREBAY_*` variables that name no setting. Not an error, because orchestrators set some of their own.
    #[serde(skip)]
    pub unknown_variables: Vec<String>,
}

/// A sentence that names the setting, and never shows a secret.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SettingsError(String);

impl Settings {
    /// From a request's headers to its answer: the body, the wait and the work.
    pub fn longest_answer(&self) -> Duration {
        self.max_wait + 2 * self.request_timeout
    }

    /// Whether a node without keys has no guard against DNS rebinding.
    pub fn answers_to_any_host(&self) -> bool {
        (self.allow_anonymous && self.allowed_hosts.is_empty()) || self.allowed_hosts.iter().any(|host| host == "*")
    }

    pub fn has_keys(&self) -> bool {
        !(self.write_keys.is_empty() && self.read_keys.is_empty())
    }
}

//! What settings must satisfy beyond their types.

use std::time::Duration;

use url::Url;

use super::Settings;
use crate::case::quoted;

const SHORTEST_KEY: usize = 16;

impl Settings {
    pub(super) fn check(&self) -> Result<(), String> {
        for (name, keys) in [("write_keys", &self.write_keys), ("read_keys", &self.read_keys)] {
            let is_sound = |key: &str| key.len() >= SHORTEST_KEY && key.bytes().all(|byte| byte.is_ascii_graphic());
            if let Some(index) = keys.iter().position(|key| !is_sound(key.reveal())) {
                return Err(format!(
                    "Key {} of {name} needs at least {SHORTEST_KEY} ASCII characters and no space. \
                     `openssl rand -hex 24` makes one.",
                    index + 1
                ));
            }
        }
        let is_origin = |text: &str| Url::parse(text).is_ok_and(|url| url.origin().ascii_serialization() == text);
        if let Some(origin) = self.cors_origins.iter().find(|origin| !is_origin(origin)) {
            return Err(format!(
                "cors_origins has {}. An origin is a scheme, a host and any port, without a path: https://example.org.",
                quoted(origin)
            ));
        }
        let is_host = |text: &str| {
            let name = text.strip_prefix("*.").unwrap_or(text);
            text == "*"
                || (!name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte)))
        };
        if let Some(host) = self.allowed_hosts.iter().find(|host| !is_host(host)) {
            return Err(format!(
                "allowed_hosts has {}. Give a name without a scheme or a port: forebay.example.org, or *.example.org.",
                quoted(host)
            ));
        }
        self.webhooks()?;
        let rules = [
            (self.api || self.workers > 0, "With api off and 0 workers, this node would do nothing."),
            (self.workers <= 4096, "workers must be at most 4096."),
            (self.database_connections >= 2, "database_connections must be at least 2."),
            (self.memory_budget_mb >= 1, "memory_budget_mb must be at least 1."),
            (self.max_attempts >= 1, "max_attempts must be at least 1."),
            (self.lease >= Duration::from_secs(1), "lease_s must be at least 1."),
            (self.max_buffered_bytes >= self.max_body_bytes, "max_buffered_bytes must be at least max_body_bytes."),
            (!self.request_timeout.is_zero(), "request_timeout_s must be above 0."),
            ((1e-3..=1e9).contains(&self.size.max_solve_time_s), "max_solve_time_s must be from 0.001 to 1e9."),
            ((0.0..=1e6).contains(&self.size.max_travel_time_h), "max_travel_time_h must be from 0 to 1e6."),
        ];
        rules.into_iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, rule)| Err(rule.to_owned()))
    }
}

//! The settings of webhooks, read into URLs and keys.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use url::Url;

use super::{Secret, Settings};

const KEY_BYTES: std::ops::RangeInclusive<usize> = 24..=64;
const HOW_TO_MAKE_ONE: &str = "`echo whsec_$(openssl rand -base64 32)` makes one.";

impl Settings {
    /// The URLs, each once, and the keys that sign every message. The error is a sentence that shows neither.
    pub fn webhooks(&self) -> Result<(Vec<Url>, Vec<Vec<u8>>), String> {
        let mut urls = read_all(&self.webhook_urls, url).map_err(|number| {
            format!("URL {number} of webhook_urls is not one. It should be like https://example.org/forebay.")
        })?;
        let keys = read_all(&self.webhook_secrets, key).map_err(|number| {
            let (least, most) = KEY_BYTES.into_inner();
            format!("Secret {number} of webhook_secrets needs whsec_ and {least} to {most} bytes in base64. {HOW_TO_MAKE_ONE}")
        })?;
        if keys.is_empty() && !urls.is_empty() {
            return Err(format!("webhook_urls needs a secret to sign with, in webhook_secrets. {HOW_TO_MAKE_ONE}"));
        }
        urls.sort();
        urls.dedup();
        Ok((urls, keys))
    }
}

/// The error is the number of the first item that cannot be read, from 1.
fn read_all<T>(items: &[Secret], read: fn(&str) -> Option<T>) -> Result<Vec<T>, usize> {
    items.iter().zip(1..).map(|(item, number)| read(item.reveal()).ok_or(number)).collect()
}

fn url(text: &str) -> Option<Url> {
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
    url.as_str().parse::<ureq::http::Uri>().is_ok().then_some(url)
}

fn key(text: &str) -> Option<Vec<u8>> {
    BASE64_STANDARD.decode(text.strip_prefix("whsec_")?).ok().filter(|key| KEY_BYTES.contains(&key.len()))
}

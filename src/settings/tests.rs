use std::time::Duration;

use super::{LogFormat, ServeArgs, Settings};
use crate::case::SizeLimits;

const KEY: &str = "0123456789abcdef";

fn load(file: &[u8], variables: &[(&str, &str)], args: ServeArgs) -> Result<Settings, String> {
    let config = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&config, file).unwrap();
    let variables = variables.iter().map(|(name, value)| (format!("FOREBAY_{name}"), (*value).to_owned()));
    Settings::layered(&ServeArgs { config: Some(config.path().to_owned()), ..args }, variables).map_err(|it| it.0)
}

#[test]
fn the_defaults_are_closed_and_name_every_size_limit() {
    let settings = Settings::layered(&ServeArgs::default(), []).unwrap();
    assert_eq!((settings.listen.as_str(), settings.allow_anonymous), ("127.0.0.1:8080", false));
    assert!(settings.cors_origins.is_empty());
    assert_eq!(settings.retention, Duration::from_hours(30 * 24));
    assert_eq!(settings.size, SizeLimits::default());
    for name in serde_json::json!(settings.size).as_object().unwrap().keys() {
        assert!(include_str!("../../config/default.toml").contains(&format!("\n{name} = ")), "{name}");
    }
}

#[test]
fn the_manual_names_every_setting() {
    let lines = include_str!("../../config/default.toml").lines().filter(|line| !line.starts_with('#'));
    for (name, _) in lines.filter_map(|line| line.split_once(" = ")) {
        assert!(include_str!("../../docs/operations.md").contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn flags_beat_variables_and_variables_beat_the_file() {
    let file = b"workers = 1\nmax_plants = 1\nlease_s = 1.5\nread_keys = ['0123456789abcdef']";
    let keys = format!("{KEY}, 00000000000000001");
    let variables = [("WORKERS", "2"), ("MAX_PLANTS", "2"), ("WRITE_KEYS", &keys), ("PORT", "80"), ("LISTEN", "")];
    let settings = load(file, &variables, ServeArgs { workers: Some(3), ..ServeArgs::default() }).unwrap();
    assert_eq!((settings.workers, settings.size.max_plants, settings.lease), (3, 2, Duration::from_millis(1500)));
    assert_eq!(settings.write_keys.iter().map(super::Secret::reveal).collect::<Vec<_>>(), [KEY, "00000000000000001"]);
    assert_eq!(settings.unknown_variables, ["FOREBAY_PORT"]);
    assert!(!format!("{settings:?}").contains(KEY));
}

#[test]
fn a_file_is_read_as_windows_saves_it() {
    let text = format!("\u{FEFF}{}", include_str!("../../config/cluster.toml").replace('\n', "\r\n"));
    for bytes in [text.clone().into_bytes(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        assert_eq!(load(&bytes, &[], ServeArgs::default()).unwrap().log_format, LogFormat::Json);
    }
}

#[test]
fn a_wrong_setting_is_named_and_no_secret_is_shown() {
    for (file, expected) in [
        ("wokers = 2", "Did you mean \"workers\"?"),
        ("workers = 'many'", "workers"),
        ("workers = -1", "workers"),
        ("lease_s = -1", "lease_s"),
        ("max_plants = 'few'", "max_plants"),
        ("log_format = 'xml'", "log_format"),
        ("workers = 0\napi = false", "nothing"),
        ("cors_origins = ['https://example.org/']", "without a path"),
        ("max_body_bytes = 1_000_000_000", "max_buffered_bytes"),
        ("cors_origins = '*'", "cors_origins"),
        ("allowed_hosts = 'https://example.org'", "without a scheme"),
        ("webhook_urls = 'example.org/hunter2'", "URL 1 of webhook_urls"),
        ("webhook_urls = 'https://example.org/hunter2'", "needs a secret"),
        ("webhook_secrets = 'whsec_hunter22'", "Secret 1 of webhook_secrets"),
        ("write_keys = ['hunter2']", "Key 1 of write_keys"),
        ("write_keys = ['hunter2-hunter2-hunter2", "line 1"),
        ("write_keys = { a = 'hunter2' }", "write_keys"),
    ] {
        let message = load(file.as_bytes(), &[], ServeArgs::default()).unwrap_err();
        assert!(message.contains(expected) && !message.contains("hunter2"), "{file}: {message}");
    }
}

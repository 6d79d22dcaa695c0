//! Log lines on stderr, as text or JSON.

use std::io::IsTerminal;

use tracing_subscriber::EnvFilter;

use super::ServeError;
use crate::settings::{LogFormat, Settings};

/// These quote the database's URL, `.pgpass` or a webhook's URL, any of which may hold a password.
const NEVER: &str = "sqlx_postgres::options=off,sqlx_postgres::options::parse=off,sqlx_postgres::options::pgpass=off,\
                     ureq=off,ureq_proto=off";

pub fn start(settings: &Settings) -> Result<(), ServeError> {
    let filter = format!("sqlx::postgres::notice=warn,{},{NEVER}", settings.log_level);
    // The first directive stands for any target that the setting leaves out: errors are never silenced by a typo.
    let filter = EnvFilter::try_new(format!("error,{filter}")).map_err(ServeError::LogLevel)?;
    let lines = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).with_target(false);
    // Otherwise a log that cannot be written, on a full disk for one, would panic the thread that logs.
    let lines = lines.log_internal_errors(false);
    // This fails only where the program that embeds the service has a subscriber already.
    let _ = match settings.log_format {
        LogFormat::Text => lines.with_ansi(std::io::stderr().is_terminal()).try_init(),
        LogFormat::Json => lines.json().flatten_event(true).with_span_list(false).try_init(),
    };
    std::panic::set_hook(Box::new(|panic| tracing::error!(panic = panic.to_string(), "a thread panicked")));
    Ok(())
}

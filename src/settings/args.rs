//! The flags of `forebay serve`.

use std::path::PathBuf;

/// The settings that have a flag. Each is also a `FOREBAY_*` variable and a key of the config file.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct ServeArgs {
    /// The address to listen on [default: 127.0.0.1:8080]
    #[arg(long, value_name = "HOST:PORT")]
    pub listen: Option<String>,
    /// Where jobs are kept: sqlite://PATH or postgres://… [default: sqlite://forebay.db]
    #[arg(long, value_name = "URL")]
    pub database: Option<super::Secret>,
    /// How many jobs to solve at once; 0 for an API-only node [default: the number of cores]
    #[arg(long, value_name = "N")]
    pub workers: Option<u16>,
    /// Only solve jobs, and serve nothing but /healthz, /readyz and /metrics
    #[arg(long)]
    pub no_api: bool,
    /// Serve beyond loopback without keys
    #[arg(long)]
    pub allow_anonymous: bool,
    /// The form of log lines [default: text]
    #[arg(long, value_name = "FORMAT", value_parser = ["text", "json"])]
    pub log_format: Option<String>,
    /// A level, or a filter such as warn,forebay=debug [default: info]
    #[arg(long, value_name = "LEVEL")]
    pub log_level: Option<String>,
    /// A TOML file of settings. Every setting is also a variable: FOREBAY_WRITE_KEYS for write_keys
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

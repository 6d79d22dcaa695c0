//! Layers the defaults, the config file, the environment and the flags.

use std::path::{Path, PathBuf};

use config::{Config, ConfigError, File, FileFormat, Map, Source, Value};

use super::{ServeArgs, Settings, SettingsError};
use crate::case::{SizeLimits, decode_unicode, quoted, suggestion};

const DEFAULTS: &str = include_str!("../../config/default.toml");

type Table = Map<String, Value>;

impl Settings {
    pub fn load(args: &ServeArgs) -> Result<Self, SettingsError> {
        let text = |os: std::ffi::OsString| os.to_string_lossy().into_owned();
        let mut settings = Self::layered(args, std::env::vars_os().map(|(name, value)| (text(name), text(value))))?;
        // A node that solves accepts nothing that it would have to fail.
        if settings.workers > 0 {
            settings.size.max_model_mb = settings.size.max_model_mb.min(settings.memory_budget_mb);
        }
        Ok(settings)
    }

    pub fn layered(
        args: &ServeArgs,
        environment: impl IntoIterator<Item = (String, String)>,
    ) -> Result<Self, SettingsError> {
        let mut table = File::from_str(DEFAULTS, FileFormat::Toml).collect()?;
        let known: Vec<String> =
            table.keys().cloned().chain(["workers", "memory_budget_mb"].map(str::to_owned)).collect();

        let mut variables: Map<String, String> = (environment.into_iter())
            .filter(|(_, value)| !value.is_empty())
            .filter_map(|(name, value)| Some((name.strip_prefix("FOREBAY_")?.to_lowercase(), value)))
            .collect();
        let named_file = variables.remove("config").map(PathBuf::from);
        if let Some(path) = args.config.as_ref().or(named_file.as_ref()) {
            table.extend(read_file(path, &known)?);
        }
        let (variables, unknown): (Vec<_>, Vec<_>) = variables.into_iter().partition(|(name, _)| known.contains(name));
        table.extend(variables.into_iter().chain(flags(args)).map(|(name, value)| (name, value.into())));

        let mut settings: Self = Value::from(table.clone()).try_deserialize()?;
        let size_names = serde_json::json!(SizeLimits::default());
        table.retain(|name, _| size_names.get(name).is_some());
        settings.size = Value::from(table).try_deserialize()?;
        settings.unknown_variables =
            unknown.iter().map(|(name, _)| format!("FOREBAY_{}", name.to_uppercase())).collect();
        settings.check().map_err(SettingsError)?;
        Ok(settings)
    }
}

fn flags(args: &ServeArgs) -> impl Iterator<Item = (String, String)> {
    let flags = [
        ("listen", args.listen.clone()),
        ("database", args.database.as_ref().map(|url| url.reveal().to_owned())),
        ("workers", args.workers.map(|count| count.to_string())),
        ("api", args.no_api.then(|| false.to_string())),
        ("allow_anonymous", args.allow_anonymous.then(|| true.to_string())),
        ("log_format", args.log_format.clone()),
        ("log_level", args.log_level.clone()),
    ];
    flags.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?)))
}

fn read_file(path: &Path, known: &[String]) -> Result<Table, SettingsError> {
    let fault = |cause: String| SettingsError(format!("The config file {}: {cause}", path.display()));
    let bytes = std::fs::read(path).map_err(|error| fault(error.to_string()))?;
    let text = decode_unicode(&bytes).ok_or_else(|| fault("save it as UTF-8.".to_owned()))?;
    let config = Config::builder().add_source(File::from_str(&text, FileFormat::Toml)).build();
    let table = config.and_then(|config| config.collect()).map_err(|error| fault(without_excerpt(&error)))?;
    match table.keys().find(|name| !known.contains(name)) {
        Some(name) => {
            let nearest = suggestion(name, known.iter().map(String::as_str));
            Err(fault(format!("there is no setting {}.{nearest}", quoted(name))))
        }
        None => Ok(table),
    }
}

/// A TOML error quotes its line behind a `|`, and that line may hold a key.
fn without_excerpt(error: &ConfigError) -> String {
    error.to_string().lines().filter(|line| !line.contains('|')).collect::<Vec<_>>().join(": ")
}

impl From<ConfigError> for SettingsError {
    fn from(error: ConfigError) -> Self {
        Self(format!("A setting is wrong: {error}."))
    }
}

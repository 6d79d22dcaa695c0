//! What an operator should know, though it stops nothing.

use std::ops::Deref;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::WarningCode;

/// A warning, with a code for programs.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[schema(as = CodedWarning)]
pub struct Warning {
    /// What kind of warning it is.
    pub code: WarningCode,
    /// The sentence, as `warnings` has it.
    #[schema(example = "Load is left unserved: 45 MWh, which is 45 MW at 19:00.")]
    pub detail: String,
}

impl WarningCode {
    pub fn says(self, sentence: impl Into<String>) -> Warning {
        Warning { code: self, detail: sentence.into() }
    }
}

impl Warning {
    /// For the field `warnings`.
    pub fn sentences(warnings: &[Self]) -> Vec<String> {
        warnings.iter().map(|warning| warning.detail.clone()).collect()
    }
}

impl Deref for Warning {
    type Target = str;

    fn deref(&self) -> &str {
        &self.detail
    }
}

impl AsRef<str> for Warning {
    fn as_ref(&self) -> &str {
        &self.detail
    }
}

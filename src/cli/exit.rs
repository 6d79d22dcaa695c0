//! The ways in which a command ends without an answer.

use std::fmt::Display;
use std::process::ExitCode;

use super::output::tell;
use crate::case::{FaultCode, Faults};

pub enum Exit {
    Failed(String),
    /// `file` is the one that the faults' pointers lead into.
    BadInput {
        file: Option<String>,
        faults: Faults,
    },
    /// The result has said why.
    NoSchedule,
}

impl Exit {
    pub fn failed(cause: impl Display) -> Self {
        Self::Failed(cause.to_string())
    }

    pub fn bad_input(sentence: String) -> Self {
        Faults::one(FaultCode::InvalidValue, "", sentence).into()
    }

    pub fn report(self) -> ExitCode {
        match self {
            Self::Failed(cause) => {
                tell("error", cause.lines());
                ExitCode::FAILURE
            }
            Self::BadInput { file, faults } => {
                let file = file.map(|file| format!("{file}: ")).unwrap_or_default();
                tell("error", faults.to_string().lines().map(|fault| format!("{file}{fault}")));
                ExitCode::from(2)
            }
            Self::NoSchedule => ExitCode::from(3),
        }
    }
}

impl From<Faults> for Exit {
    fn from(faults: Faults) -> Self {
        Self::BadInput { file: None, faults }
    }
}

//! The codes of faults and warnings. Programs switch on them, so none is ever renamed or given another meaning.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What kind of fault it is; `pointer` says where. A later version may add codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum FaultCode {
    MalformedJson,
    UnknownField,
    MissingField,
    WrongType,
    InvalidValue,
    OutOfRange,
    WrongLength,
    Conflict,
    NotApplicable,
    UnknownId,
    InvalidId,
    InvalidCurve,
    RiverLoop,
    OverLimit,
    TooLittleData,
    JobNotFound,
    JobNotEnded,
    NoSchedule,
    OtherCascade,
    StartNotCovered,
    InvalidTable,
    InvalidTableOption,
    TablesDisagree,
    MoreFaults,
}

/// What kind of warning it is. A later version may add codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum WarningCode {
    LoadUnserved,
    ReserveShort,
    TroubleInLookahead,
    LookaheadDropped,
    WindowReopened,
    WindowEdge,
    CutShort,
    NoScheduleFound,
    Approximated,
    NoEffect,
    StartOutsideLimits,
    StartTimeDiffers,
    StepPastMidnight,
    NoWaterInTransit,
    WaterWorthless,
    WaterUphill,
    DataDisagree,
    CurveExtended,
    ListCutShort,
    RunOfRiverAssumed,
    NoClearPeak,
    TableColumns,
    TableTimes,
    TableOverridesRequest,
}

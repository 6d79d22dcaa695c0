//! The head curve of a few straight segments that fits a reservoir's survey best, by least squares.

mod knots;
mod slopes;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use crate::case::{Curve, FaultCode, Faults, HEAD_M, HeadPoint, figure, read_checked};
use crate::report::round;
use slopes::Survey;

/// A reservoir's survey, and the shape of the curve to fit to it.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct HeadCurveRequest {
    /// The measured points, in any order. They may be noisy, and a volume may come twice.
    #[schema(min_items = 2, max_items = 100_000, example = json!([
        {"volume_hm3": 0, "head_m": 131}, {"volume_hm3": 6, "head_m": 134.9},
        {"volume_hm3": 15, "head_m": 139}, {"volume_hm3": 21, "head_m": 140}
    ]))]
    points: Vec<HeadPoint>,
    /// The most segments that the curve may have. Default 3.
    #[schema(example = 3, minimum = 1, maximum = 16)]
    segments: Option<usize>,
    /// Whether each segment must be at most as steep as the one below, as the paper's LP assumes. Default false.
    #[schema(example = true)]
    concave: Option<bool>,
    /// The plant's least volume, in hm³. The first segment is drawn out to it if the survey starts higher.
    #[schema(example = 0, minimum = 0, maximum = 1_000_000)]
    min_volume_hm3: Option<f64>,
    /// The plant's greatest volume, in hm³. The last segment is drawn out to it if the survey ends lower.
    #[schema(example = 21, minimum = 0, maximum = 1_000_000)]
    max_volume_hm3: Option<f64>,
}

/// The fitted curve, and how far the survey is from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct HeadCurveFit {
    /// Ready to be a plant's `head_curve`. It has fewer segments than asked for if more would not fit better.
    #[schema(example = json!([{"volume_hm3": 0, "head_m": 131}, {"volume_hm3": 21, "head_m": 140}]))]
    pub head_curve: Vec<HeadPoint>,
    /// The slope of each segment, in m per hm³: the paper's β.
    #[schema(example = json!([0.428_571]))]
    pub slopes_m_per_hm3: Vec<f64>,
    /// The root of the mean squared error, in m.
    #[schema(example = 0.04)]
    pub rms_error_m: f64,
    /// The largest error, in m.
    #[schema(example = 0.09)]
    pub max_error_m: f64,
    /// Each point's head less the curve's, in m, in request order.
    #[schema(example = json!([0.02, -0.09, 0.05, 0.02]))]
    pub residuals_m: Vec<f64>,
}

pub fn head_curve(body: &Value) -> Result<HeadCurveFit, Faults> {
    let request = read_checked(body, |request: HeadCurveRequest, faults| {
        request.check(faults);
        Some(request)
    })?;
    let survey = Survey::new(&request.points, request.concave.unwrap_or(false));
    let knots = knots::best(&survey, request.segments.unwrap_or(3));
    let curve = request.drawn_out(survey.corners(&knots));
    if let Some(&(hm3, m)) = curve.points().iter().find(|point| point.1 > HEAD_M.max) {
        let [hm3, m, limit] = [hm3, m, HEAD_M.max].map(figure);
        let pointer = if request.max_volume_hm3.is_some() { "/max_volume_hm3" } else { "/points" };
        return Err(Faults::one(
            FaultCode::TooLittleData,
            pointer,
            format!("The curve would reach {m} m at {hm3} hm³, above the limit of {limit} m."),
        ));
    }
    let residuals_m: Vec<f64> = request.points.iter().map(|point| point.head_m - curve.at(point.volume_hm3)).collect();
    let corners = curve.points();
    Ok(HeadCurveFit {
        head_curve: corners.iter().map(|&(volume_hm3, head_m)| HeadPoint { volume_hm3, head_m }).collect(),
        slopes_m_per_hm3: corners[..corners.len() - 1].iter().map(|corner| round(curve.slope_at(corner.0))).collect(),
        rms_error_m: round((residuals_m.iter().map(|m| m * m).sum::<f64>() / residuals_m.len() as f64).sqrt()),
        max_error_m: round(residuals_m.iter().fold(0.0, |most, m| m.abs().max(most))),
        residuals_m: residuals_m.into_iter().map(round).collect(),
    })
}

impl HeadCurveRequest {
    fn check(&self, faults: &mut Faults) {
        let mut volumes_hm3: Vec<f64> = self.points.iter().map(|point| round(point.volume_hm3)).collect();
        volumes_hm3.sort_by(f64::total_cmp);
        volumes_hm3.dedup();
        let (count, segments) = (volumes_hm3.len(), self.segments.unwrap_or(1));
        if count <= segments && faults.is_sound("/points") && faults.is_sound("/segments") {
            let detail =
                format!("{segments} segments need {} different volumes, and points has {count}.", segments + 1);
            faults.add(FaultCode::TooLittleData, "/points", detail);
        }
        if let Some((min, max)) = self.min_volume_hm3.zip(self.max_volume_hm3).filter(|(min, max)| min > max) {
            let detail = format!("min_volume_hm3 is {}, above max_volume_hm3 of {}.", figure(min), figure(max));
            faults.add(FaultCode::Conflict, "/min_volume_hm3", detail);
        }
    }

    /// The curve as it is reported: out to the volume limits, rounded, and with no head below zero.
    fn drawn_out(&self, mut corners: Vec<(f64, f64)>) -> Curve {
        let along = |end: (f64, f64), next: (f64, f64), volume_hm3: f64| {
            (volume_hm3, end.1 + (volume_hm3 - end.0) * (next.1 - end.1) / (next.0 - end.0))
        };
        let last = corners.len() - 1;
        if let Some(volume_hm3) = self.min_volume_hm3.filter(|&hm3| hm3 < corners[0].0) {
            corners[0] = along(corners[0], corners[1], volume_hm3);
        }
        if let Some(volume_hm3) = self.max_volume_hm3.filter(|&hm3| hm3 > corners[last].0) {
            corners[last] = along(corners[last], corners[last - 1], volume_hm3);
        }
        // The ends keep their digits, so that they cover volume limits that are the survey's own.
        let volume = |index: usize, hm3: f64| if index == 0 || index == last { hm3 } else { round(hm3) };
        let rounded = corners.iter().enumerate().map(|(index, &(hm3, m))| (volume(index, hm3), round(m.max(0.0))));
        let mut corners: Vec<_> = rounded.collect();
        corners.dedup_by(|next, before| next.0 <= before.0);
        Curve::new(corners)
    }
}

//! The paper's data analyses. Each answers at once, and none needs the solver.

mod head_curve;
mod power_surface;
mod travel_time;

pub use head_curve::{HeadCurveFit, HeadCurveRequest, head_curve};
pub use power_surface::{PowerSurface, PowerSurfaceRequest, power_surface};
pub use travel_time::{TravelTime, TravelTimeRequest, travel_time};

//! The least concave function that lies above some points.

pub(super) type Point = (f64, f64);

/// Its corners, from points with rising x.
pub(super) fn upper_hull(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut hull: Vec<Point> = Vec::new();
    for point in points {
        while matches!(hull[..], [.., before, last] if last.1 <= on_line(before, point, last.0)) {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}

pub(super) fn slope(from: Point, to: Point) -> f64 {
    if to.0 > from.0 { (to.1 - from.1) / (to.0 - from.0) } else { 0.0 }
}

pub(super) fn on_line(from: Point, to: Point, x: f64) -> f64 {
    from.1 + slope(from, to) * (x - from.0)
}

/// The points, cut into stretches that each lie within `tolerance` of their own hull. Returns those hulls.
pub(super) fn concave_pieces(points: &[Point], tolerance: f64) -> Vec<Vec<Point>> {
    let hull = upper_hull(points.iter().copied());
    let depth = |point: &Point| {
        let above = hull.partition_point(|corner| corner.0 < point.0).clamp(1, hull.len() - 1);
        on_line(hull[above - 1], hull[above], point.0) - point.1
    };
    let inner = (1..points.len().saturating_sub(1)).map(|place| (place, depth(&points[place])));
    match inner.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, depth)| depth > tolerance) {
        Some((cut, _)) => {
            [concave_pieces(&points[..=cut], tolerance), concave_pieces(&points[cut..], tolerance)].concat()
        }
        None => vec![hull],
    }
}

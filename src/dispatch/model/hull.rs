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

/// As `upper_hull`, from points in any order.
pub(super) fn hull_of(points: Vec<Point>) -> Vec<Point> {
    upper_hull(highest_in_order(points))
}

/// The highest point at each x, with rising x.
pub(super) fn highest_in_order(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    points.dedup_by(|later, first| later.0 == first.0);
    points
}

/// The height of a hull, which has at least one corner.
pub(super) fn height_at(hull: &[Point], x: f64) -> f64 {
    let above = hull.partition_point(|corner| corner.0 <= x).min(hull.len() - 1);
    on_line(hull[above.saturating_sub(1)], hull[above], x)
}

/// The most that two hulls give together for each sum of their x: their edges, the steepest first.
pub(super) fn best_sum(a: &[Point], b: &[Point]) -> Vec<Point> {
    let (mut corners, mut i, mut j) = (Vec::with_capacity(a.len() + b.len()), 0, 0);
    let next_slope = |hull: &[Point], at: usize| hull.get(at + 1).map_or(f64::NEG_INFINITY, |&to| slope(hull[at], to));
    while i < a.len() && j < b.len() {
        corners.push((a[i].0 + b[j].0, a[i].1 + b[j].1));
        if next_slope(a, i) >= next_slope(b, j) { i += 1 } else { j += 1 }
    }
    corners
}

/// Three points whose hull lies above a function that bends down by at most `bend` (−f″) between the outer two.
pub(super) fn over_arc(from: Point, to: Point, bend: f64) -> [Point; 3] {
    let bulge = bend.max(0.0) * (to.0 - from.0).powi(2) / 4.0;
    [from, (from.0.midpoint(to.0), from.1.midpoint(to.1) + bulge), to]
}

/// A hull with fewer corners, which is nowhere lower, and at most about `tolerance` higher.
pub(super) fn with_fewer_corners(hull: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept: Vec<Point> = hull.first().copied().into_iter().collect();
    let (mut from, mut last_lift) = (0, 0.0);
    while from + 1 < hull.len() {
        let excess = |to: usize| {
            hull[from + 1..to].iter().map(|it| it.1 - on_line(hull[from], hull[to], it.0)).fold(0.0, f64::max)
        };
        let to = (from + 2..hull.len()).take_while(|&to| excess(to) <= tolerance).last().unwrap_or(from + 1);
        let lift = excess(to);
        kept.pop();
        kept.extend([(hull[from].0, hull[from].1 + lift.max(last_lift)), (hull[to].0, hull[to].1 + lift)]);
        (from, last_lift) = (to, lift);
    }
    upper_hull(kept)
}

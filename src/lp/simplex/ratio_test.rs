//! Which variable enters the basis: the bound-flipping ratio test, with Harris's tolerance.
//!
//! As the dual step grows, reduced costs reach zero one after the other. A variable whose whole range does not mend the
//! leaving row goes to its other bound, and the step goes on.

/// A shorter step is better than a pivot below this share of the largest that was passed.
const LEAST_PIVOT_SHARE: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub variable: usize,
    /// How much of the row's excess a unit of it mends. Positive.
    pub rate: f64,
    /// What a unit of it costs. Positive, but for the tolerance.
    pub cost: f64,
    pub width: f64,
}

/// Returns the candidates that flip, and the one that enters. None if all of them together leave more than `allowed`.
pub fn choose(
    candidates: &mut [Candidate],
    mut excess: f64,
    allowed: f64,
    tolerance: f64,
) -> Option<(&[Candidate], Candidate)> {
    let (mut passed, mut largest_rate, mut best) = (0, 0.0f64, None);
    while excess > allowed {
        let rest = &mut candidates[passed..];
        let step = rest.iter().map(|it| (it.cost.max(0.0) + tolerance) / it.rate).reduce(f64::min)?;
        let count = move_to_front(rest, |it| it.cost / it.rate <= step);
        let steepest = *rest[..count].iter().max_by(|a, b| a.rate.total_cmp(&b.rate))?;
        largest_rate = largest_rate.max(steepest.rate);
        if steepest.rate >= LEAST_PIVOT_SHARE * largest_rate.min(1.0) {
            best = Some((passed, steepest));
        }
        excess -= rest[..count].iter().map(|it| it.rate * it.width).sum::<f64>();
        passed += count;
    }
    best.map(|(flipped, entering)| (&candidates[..flipped], entering))
}

/// Returns how many there are.
fn move_to_front(candidates: &mut [Candidate], is_wanted: impl Fn(&Candidate) -> bool) -> usize {
    let mut count = 0;
    for place in 0..candidates.len() {
        if is_wanted(&candidates[place]) {
            candidates.swap(count, place);
            count += 1;
        }
    }
    count
}

//! Where the segments meet. The error has many local minima over the knots, so each knot in turn is tried all along
//! the survey, and all are then settled together.

use super::slopes::Survey;

/// Places along the survey at which a knot is tried.
const MOST_PLACES: usize = 48;
/// Of these, the best few are settled before one is chosen.
const PLACES_SETTLED: usize = 4;
const MOST_SWEEPS: usize = 4;
const MOST_MOVES: usize = 60;
/// Curves that one search may fit, divided by the square of its knots: about a second, whatever the request.
const EFFORT: usize = 6_000_000;

struct Search<'a> {
    survey: &'a Survey,
    places: Vec<f64>,
    /// A gain below this is rounding.
    least_gain: f64,
    effort: std::cell::Cell<usize>,
}

#[derive(Clone)]
struct Knots {
    at: Vec<f64>,
    squares: f64,
}

/// The inner knots of at most `segments` segments, scaled as the survey's volumes are.
pub fn best(survey: &Survey, segments: usize) -> Vec<f64> {
    let mut volumes = survey.volumes.clone();
    volumes.dedup();
    let between = volumes.windows(2).flat_map(|pair| [pair[0], pair[0].midpoint(pair[1])]).skip(1);
    let places = between.step_by((2 * volumes.len()).div_ceil(MOST_PLACES)).collect();
    let search = Search { survey, places, least_gain: 1e-12 * survey.total_squares, effort: 0.into() };
    let mut best = search.rate(Vec::new());
    for _ in 1..segments.min(volumes.len() - 1) {
        best = search.with_one_more(&best.at);
        best = search.moved_about(best);
    }
    search.without_idle_knots(best).at
}

impl Search<'_> {
    fn rate(&self, mut at: Vec<f64>) -> Knots {
        at.sort_by(f64::total_cmp);
        self.effort.set(self.effort.get() + (at.len() + 1).pow(2));
        let is_sound = at.iter().all(|knot| (1e-9..1.0 - 1e-9).contains(knot));
        Knots { squares: if is_sound { self.survey.squares(&at) } else { f64::INFINITY }, at }
    }

    fn improves(&self, best: &mut Knots, other: Knots) -> bool {
        let is_better = other.squares < best.squares - self.least_gain;
        if is_better {
            *best = other;
        }
        is_better
    }

    fn with_one_more(&self, knots: &[f64]) -> Knots {
        let mut tries: Vec<Knots> = self.places.iter().map(|&place| self.rate([knots, &[place]].concat())).collect();
        tries.sort_by(|a, b| a.squares.total_cmp(&b.squares));
        let settled = tries.into_iter().take(PLACES_SETTLED).map(|knots| self.settled(knots));
        settled.min_by(|a, b| a.squares.total_cmp(&b.squares)).unwrap_or_else(|| self.rate(knots.to_vec()))
    }

    /// Takes each knot out and puts it back where it does most good, for as long as that helps.
    fn moved_about(&self, mut best: Knots) -> Knots {
        for _ in 0..MOST_SWEEPS {
            let before = best.squares;
            for index in (0..best.at.len()).take_while(|_| self.effort.get() < EFFORT) {
                let moved = self.with_one_more(&without(&best.at, index));
                self.improves(&mut best, moved);
            }
            if best.squares >= before {
                break;
            }
        }
        best
    }

    /// The nearest minimum: by the crossings of the segments' own lines, which is exact once each point lies in its
    /// right segment, and by ever smaller steps of single knots.
    fn settled(&self, mut best: Knots) -> Knots {
        let mut stride = 0.5 / self.places.len() as f64;
        for _ in 0..MOST_MOVES {
            let crossings = self.rate(self.crossings(&best.at));
            let mut has_moved = self.improves(&mut best, crossings);
            for (index, step) in (0..best.at.len()).flat_map(|index| [(index, -stride), (index, stride)]) {
                let mut at = best.at.clone();
                at[index] += step;
                has_moved |= self.improves(&mut best, self.rate(at));
            }
            if !has_moved {
                stride /= 4.0;
            }
            if stride < 1e-8 || self.effort.get() > 2 * EFFORT {
                break;
            }
        }
        best
    }

    /// A knot stays where the lines on its two sides do not cross between its neighbours.
    fn crossings(&self, knots: &[f64]) -> Vec<f64> {
        let ends = [&[-1.0], knots, &[1.0]].concat();
        let crossing = |ends: &[f64]| {
            let (below, above) = (self.survey.line(ends[0], ends[1]), self.survey.line(ends[1], ends[2]));
            let crossing = (above.0 - below.0) / (below.1 - above.1);
            if ends[0].max(0.0) < crossing && crossing < ends[2] { crossing } else { ends[1] }
        };
        ends.windows(3).map(crossing).collect()
    }

    fn without_idle_knots(&self, mut best: Knots) -> Knots {
        for index in (0..best.at.len()).rev() {
            let fewer = self.settled(self.rate(without(&best.at, index)));
            if fewer.squares <= best.squares + 100.0 * self.least_gain {
                best = fewer;
            }
        }
        best
    }
}

fn without(knots: &[f64], index: usize) -> Vec<f64> {
    [&knots[..index], &knots[index + 1..]].concat()
}

//! The choice of mesh and order. The order rises first (p-refinement), and then starts again on a finer mesh
//! (h-refinement), each time only for the samples that still miss the tolerance. A sample is a wavelength, by its index.

use oseen_numerics::{Code, Error, Result};
use serde::{Deserialize, Serialize};

/// A discretisation: how many times the first mesh is refined, and the order of the elements.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Level {
    pub refinement: usize,
    pub order: usize,
}

/// The levels that a solve may go through.
#[derive(Clone)]
pub struct Schedule {
    pub first_order: usize,
    pub highest_order: usize,
    /// The orders that each finer mesh skips, as long as four are left to it.
    pub head_start: usize,
    /// For each refinement that is allowed, the most that it and those after it are likely to gain. A sample that
    /// misses the tolerance by more is reported without them.
    pub gains: Vec<f64>,
}

impl Schedule {
    /// Some orders on one mesh.
    pub fn of_orders(first_order: usize, highest_order: usize) -> Self {
        Self { first_order, highest_order, head_start: 0, gains: Vec::new() }
    }

    pub fn first(&self) -> Level {
        Level { refinement: 0, order: self.first_order }
    }

    /// The level that follows for a sample whose estimate is `excess` times the tolerance, if one is worth solving.
    pub fn after(&self, Level { refinement, order }: Level, excess: f64) -> Option<Level> {
        if order < self.highest_order {
            return Some(Level { refinement, order: order + 1 });
        }
        let ahead = self.first_order + self.head_start * (refinement + 1);
        let order = ahead.min(self.highest_order.saturating_sub(3)).max(self.first_order);
        (excess <= *self.gains.get(refinement)?).then_some(Level { refinement: refinement + 1, order })
    }
}

/// A result with its error estimate.
pub struct Assessment<Answer> {
    pub answer: Answer,
    /// The estimate over the tolerance.
    pub excess: f64,
    /// Whether no finer level would help.
    pub is_final: bool,
}

/// A problem that can be solved at any level.
pub trait Refinable {
    type Solution;
    type Answer;

    /// One solution for each of the `open` samples. The error `TooLarge` ends the refinement, and is a failure only if
    /// there are no answers yet.
    fn solve(&mut self, level: Level, open: &[usize]) -> Result<Vec<Self::Solution>>;

    /// From a sample's solutions on the present mesh, by rising order. `None` if they are too few for an estimate.
    fn assess(&self, sample: usize, level: Level, history: &[Self::Solution]) -> Option<Assessment<Self::Answer>>;
}

pub struct Refined<Answer> {
    /// For each sample, the answer with the least estimate.
    pub answers: Vec<Answer>,
    /// Why a further level was not solved, if that was its size.
    pub too_large: Option<Error>,
}

/// Follows a schedule until every one of so many samples meets the tolerance, or cannot.
pub fn refine<P: Refinable>(problem: &mut P, schedule: &Schedule, samples: usize) -> Result<Refined<P::Answer>> {
    let mut histories: Vec<Vec<P::Solution>> = (0..samples).map(|_| Vec::new()).collect();
    let mut best: Vec<Option<Assessment<P::Answer>>> = (0..samples).map(|_| None).collect();
    let (mut open, mut next): (Vec<usize>, _) = ((0..samples).collect(), Some(schedule.first()));
    let mut too_large = None;
    while let Some(level) = next.take() {
        let solutions = match problem.solve(level, &open) {
            Err(error) if error.code == Code::TooLarge && best.iter().all(Option::is_some) => {
                too_large = Some(error);
                break;
            }
            outcome => outcome?,
        };
        for (sample, solution) in std::mem::take(&mut open).into_iter().zip(solutions) {
            histories[sample].push(solution);
            let assessment = problem.assess(sample, level, &histories[sample]);
            let is_final = assessment.as_ref().is_some_and(|it| it.is_final);
            let is_better = |new: &Assessment<_>| best[sample].as_ref().is_none_or(|old| rank(new) < rank(old));
            if let Some(assessment) = assessment.filter(is_better) {
                best[sample] = Some(assessment);
            }
            let excess = best[sample].as_ref().map_or(f64::INFINITY, rank);
            if let Some(after) = schedule.after(level, excess).filter(|_| excess > 1.0 && !is_final) {
                open.push(sample);
                next = Some(after);
            }
            if level.order == schedule.highest_order {
                histories[sample].clear();
            }
        }
    }
    let answer = |best: Option<Assessment<_>>| best.expect("the first mesh has enough orders for an estimate").answer;
    Ok(Refined { answers: best.into_iter().map(answer).collect(), too_large })
}

/// An estimate that is not a number is the worst of all.
fn rank<Answer>(assessment: &Assessment<Answer>) -> f64 {
    if assessment.excess.is_nan() { f64::INFINITY } else { assessment.excess }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each sample misses the tolerance by its own factor, which falls tenfold per order and per refinement.
    struct Model {
        excesses: Vec<f64>,
        largest: Level,
        solved: Vec<(usize, usize, Vec<usize>)>,
    }

    impl Refinable for Model {
        type Solution = f64;
        type Answer = (usize, usize);

        fn solve(&mut self, level: Level, open: &[usize]) -> Result<Vec<f64>> {
            if level > self.largest {
                return Err(Error::new(Code::TooLarge, "too large"));
            }
            self.solved.push((level.refinement, level.order, open.to_vec()));
            Ok(open.iter().map(|&i| self.excesses[i] / 10f64.powi((level.order + level.refinement) as i32)).collect())
        }

        fn assess(&self, _: usize, level: Level, history: &[f64]) -> Option<Assessment<(usize, usize)>> {
            let &[.., _, excess] = history else { return None };
            Some(Assessment { answer: (level.refinement, level.order), excess, is_final: false })
        }
    }

    fn run(refinement: usize, order: usize) -> (Result<Refined<(usize, usize)>>, Model) {
        let mut model =
            Model { excesses: vec![5.0, 5e3, 5e9], largest: Level { refinement, order }, solved: Vec::new() };
        (refine(&mut model, &Schedule { gains: vec![100.0], ..Schedule::of_orders(1, 3) }, 3), model)
    }

    #[test]
    fn each_sample_goes_only_as_far_as_it_needs_and_can_gain() {
        let (refined, model) = run(9, 9);
        assert_eq!(refined.unwrap().answers, [(0, 2), (1, 3), (0, 3)]);
        assert_eq!(model.solved[1..4], [(0, 2, vec![0, 1, 2]), (0, 3, vec![1, 2]), (1, 1, vec![1])]);
    }

    #[test]
    fn a_level_that_is_too_large_fails_only_before_the_first_estimate() {
        assert!(run(0, 1).0.is_err());
        let refined = run(1, 2).0.unwrap();
        assert_eq!((refined.answers, refined.too_large.is_some()), (vec![(0, 2), (0, 3), (0, 3)], true));
    }
}

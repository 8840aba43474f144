//! The reduced-basis sweep: full solves at a few wavelengths span the fields at all of them.
//!
//! This is the greedy algorithm of Hesthaven, Rozza and Stamm (Certified Reduced Basis Methods, chapter 3). Each round
//! solves in the basis at some open wavelengths, closes those whose true residual is small enough, and enlarges the
//! basis by a full solve where the residual is largest. A sample is a wavelength, by its index.

use oseen_numerics::Result;
use oseen_numerics::sort::StableSort;

/// What comes of a solve in the basis.
pub enum Trial<Output, Residual> {
    Accepted(Output),
    /// `excess` is the size of the residual over what is allowed.
    Rejected {
        excess: f64,
        residual: Residual,
    },
}

/// A model's [`Trial`].
pub type TrialOf<M> = Trial<<M as ReducedModel>::Output, <M as ReducedModel>::Residual>;

/// Equations `A(sample) x = b(sample)` with a basis on which they are projected.
pub trait ReducedModel {
    type Output;
    /// What [`Self::enrich`] can use of a failed trial.
    type Residual;
    /// How many samples are tried at a time. More of them choose the next full solve better.
    const TRIALS: usize;

    fn solve_reduced(&self, samples: &[usize]) -> Result<Vec<TrialOf<Self>>>;

    /// Enlarges the basis toward the solution at `sample`. `others` are the samples that are still open beside it.
    ///
    /// If it gives an output, that closes the sample. If not, the sample is tried again, and must in the end be accepted.
    fn enrich(&mut self, sample: usize, residual: Self::Residual, others: &[usize]) -> Result<Option<Self::Output>>;

    /// Whether the basis must start afresh, by [`Self::restart`], before it can grow.
    fn is_full(&self) -> bool {
        false
    }

    fn restart(&mut self) {}
}

/// The indices up to `count`: the middle, the ends, and then so that each early part of the list spans the whole range.
fn coarse_to_fine(count: usize) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.stable_sort_by_key(|&index| (index != count / 2, index + 1 != count, index.reverse_bits()));
    indices
}

/// The outputs at so many samples. `progress` gets the share of the work that is done.
pub fn sweep<M: ReducedModel>(model: &mut M, samples: usize, progress: impl Fn(f64)) -> Result<Vec<M::Output>> {
    let mut outputs: Vec<Option<M::Output>> = (0..samples).map(|_| None).collect();
    let (mut open, mut done) = (coarse_to_fine(samples), 0.0);
    while !open.is_empty() {
        // A full basis closes all that it can before it is dropped.
        let is_full = model.is_full();
        let tried: Vec<usize> = open.drain(..if is_full { open.len() } else { M::TRIALS.min(open.len()) }).collect();
        let (mut failed, mut worst) = (Vec::new(), None);
        for batch in tried.chunks(M::TRIALS) {
            for (&sample, trial) in batch.iter().zip(model.solve_reduced(batch)?) {
                match trial {
                    Trial::Accepted(output) => outputs[sample] = Some(output),
                    Trial::Rejected { excess, residual } => {
                        failed.push(sample);
                        if worst.as_ref().is_none_or(|&(_, largest, _)| excess > largest) {
                            worst = Some((sample, excess, residual));
                        }
                    }
                }
            }
        }
        open.splice(..0, failed);
        // The open samples count as nearly half done when the worst of those tried lacks one digit.
        let nearness = worst.as_ref().map_or(0.0, |worst| 0.9 / (1.0 + worst.1.log10().max(0.0)));
        done = f64::max(done, 1.0 - (1.0 - nearness) * open.len() as f64 / samples as f64);
        progress(done);
        if is_full {
            model.restart();
        } else if let Some((sample, _, residual)) = worst {
            let others: Vec<usize> = open.iter().copied().filter(|&other| other != sample).collect();
            outputs[sample] = model.enrich(sample, residual, &others)?;
            if outputs[sample].is_some() {
                open = others;
            }
        }
    }
    Ok(outputs.into_iter().flatten().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A sample is accepted within 10 of one that has been solved in full.
    #[derive(Default)]
    struct Nearest {
        basis: Vec<usize>,
        capacity: usize,
        solves: Vec<usize>,
    }

    impl ReducedModel for Nearest {
        type Output = usize;
        type Residual = ();
        const TRIALS: usize = 24;

        fn solve_reduced(&self, samples: &[usize]) -> Result<Vec<TrialOf<Self>>> {
            let trial = |&sample: &usize| match self.basis.iter().map(|it| it.abs_diff(sample)).min().unwrap_or(999) {
                ..=10 => Trial::Accepted(sample),
                distance => Trial::Rejected { excess: distance as f64 / 10.0, residual: () },
            };
            Ok(samples.iter().map(trial).collect())
        }

        fn enrich(&mut self, sample: usize, _: (), _: &[usize]) -> Result<Option<usize>> {
            self.basis.push(sample);
            self.solves.push(sample);
            Ok(None)
        }

        fn is_full(&self) -> bool {
            self.basis.len() == self.capacity
        }

        fn restart(&mut self) {
            self.basis.clear();
        }
    }

    #[test]
    fn few_full_solves_close_every_sample_even_if_the_basis_fills_up() {
        for capacity in [2, 99] {
            let (mut model, last) = (Nearest { capacity, ..Nearest::default() }, std::cell::Cell::new(0.0));
            let outputs = sweep(&mut model, 101, |done| assert!(done >= last.replace(done))).unwrap();
            assert_eq!((outputs, last.get()), ((0..101).collect(), 1.0));
            assert!(model.solves[0] == 50 && model.solves.len() <= 10, "{:?}", model.solves);
        }
    }
}

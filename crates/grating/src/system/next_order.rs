//! The solution at the next order, roughly, from the factors of the solved order and those of the surplus alone.

use super::direct::{Factored, SparseFactors};
use super::wavelength::{RightSide, SystemAtWavelength};
use super::{SectorSystem, Solution};
use oseen_adapt::surplus::{Functions, TwoLevel};
use oseen_numerics::Complex64;
use oseen_numerics::dense::Scalar;
use oseen_numerics::iteration::inner;

pub(super) struct NextOrder<'a> {
    pub system: &'a SectorSystem<'a>,
    pub equations: &'a SystemAtWavelength<'a>,
    pub solved: &'a Factored,
    pub surplus: SparseFactors,
}

impl NextOrder<'_> {
    /// Each free unknown of the surplus, with the root of its function's energy.
    fn scales(&self) -> impl Iterator<Item = (usize, f64)> {
        self.system.sector.surplus.iter().map(|&unknown| (unknown, self.equations.energies[unknown].sqrt()))
    }

    /// A load on all unknowns, as [`TwoLevel`] takes it.
    pub fn scaled(&self, load: &[Complex64]) -> Vec<Complex64> {
        self.scales().map(|(unknown, scale)| load[unknown] / scale).collect()
    }

    fn residual(&self, solution: &Solution, tests: Functions, trials: Functions) -> Vec<Complex64> {
        self.system.evaluate(&[(self.equations, solution)], tests, trials).remove(0).residual
    }
}

impl TwoLevel for NextOrder<'_> {
    type Field = Solution;

    fn respond(&self, load: &[Complex64]) -> (Solution, Vec<Complex64>) {
        let (modes, size) = (self.system.sector.modes, self.system.plan.size);
        let mut surplus = Solution { field: vec![Complex64::ZERO; size], drive: Vec::new(), leaving: Vec::new() };
        self.scales().zip(load).for_each(|((unknown, scale), value)| surplus.field[unknown] = value * scale);
        self.surplus.forward(&mut surplus.field);
        self.surplus.backward(&mut surplus.field);
        // The surplus loads the solved functions and the ports, and passes through their solve as it is.
        let mut load = self.residual(&surplus, Functions::Solved, Functions::Surplus);
        Complex64::add_scaled(&mut load, Complex64::ONE, &surplus.field);
        load.resize(size + self.solved.ports.size(), Complex64::ZERO);
        for (face, moments) in self.system.faces(self.equations) {
            let trace: Vec<_> = face.functions.unknowns.iter().map(|&unknown| surplus.field[unknown]).collect();
            for (mode, sum) in load[size + face.port * modes..][..modes].iter_mut().enumerate() {
                *sum -= inner(moments.col_as_slice(mode), &trace);
            }
        }
        let solution = self.solved.solve(&[RightSide { entering: &[], load: &load }]).remove(0);
        let feedback = self.scaled(&self.residual(&solution, Functions::Surplus, Functions::Solved));
        (solution, feedback)
    }

    fn add_scaled(sum: &mut Solution, factor: Complex64, solution: &Solution) {
        Complex64::add_scaled(&mut sum.field, factor, &solution.field);
        Complex64::add_scaled(&mut sum.drive, factor, &solution.drive);
        Complex64::add_scaled(&mut sum.leaving, factor, &solution.leaving);
    }
}

//! What a solution in the basis gives the stack: its harmonics, its absorption and its field.

use super::basis::Basis;
use super::reduced::{Equations, LayerModes, Solution, Weights, weighted_masses};
use super::space::{Number, Space, combined};
use super::wedge::{Wedge, unfolded};
use crate::cell::Owner;
use crate::parity::{Mode, add_waves};
use crate::probes::image_factors;
use crate::triangle::{EDGE, NODAL};
use oseen_geometry::planar::in_plane;
use oseen_numerics::dense::{Mat, MatRef, product};
use oseen_numerics::iteration::inner;
use oseen_numerics::{Complex64, abort};
use oseen_stack::network::Response;
use oseen_stack::section::Termination;
use std::collections::BTreeMap;

fn apply(matrix: &Mat<Complex64>, vector: &[Complex64]) -> Vec<Complex64> {
    product(matrix.as_ref(), MatRef::from_column_major_slice(vector, vector.len(), 1)).col_as_slice(0).to_vec()
}

/// The factors of the modes in e, and in u, at a depth within their layer.
fn factors_at(layer: &LayerModes, coefficients: &[Complex64], depth: f64) -> [Vec<Complex64>; 2] {
    let (down, up) = coefficients.split_at(layer.decays.len());
    let waves = layer.modes.gammas.iter().zip(down.iter().zip(up));
    let both = waves.map(|(gamma, (a, b))| {
        (a * (gamma * (layer.depths[0] - depth)).exp(), b * (gamma * (depth - layer.depths[1])).exp())
    });
    let (tangential, normal) = both.map(|(down, up)| (up + down, up - down)).unzip();
    [tangential, normal]
}

pub struct Observer<'a, T> {
    pub equations: &'a Equations<'a>,
    pub space: &'a Space<'a>,
    pub basis: &'a Basis<T>,
    pub solution: &'a Solution,
    pub odd: usize,
    /// The harmonic modes of each row.
    pub modes: &'a [Vec<Mode>; 2],
    pub wedge: Option<Wedge>,
}

impl<T: Number> Observer<'_, T> {
    /// The amplitudes with which one mode of the remainder arrives at the top and the bottom of a gap.
    fn arriving(&self, gap: usize, wave: usize, column: usize) -> [Complex64; 2] {
        let (leaving, row) = (&self.solution.leaving, self.basis.harmonics.len() + wave);
        let from_above = gap.checked_sub(1).map(|layer| leaving[layer][(self.basis.size() + row, column)]);
        [from_above, leaving.get(gap).map(|own| own[(row, column)])].map(Option::unwrap_or_default)
    }

    /// Adds what the flat layers and `below` take from the remainder.
    fn add_remainder(&self, column: usize, response: &mut Response) {
        let absorbed = &mut response.absorbed;
        for (gap, sections) in self.solution.remainder.iter().enumerate() {
            for (wave, section) in sections.iter().enumerate() {
                let arriving = self.arriving(gap, wave, column);
                let passed = section.stack.pass(arriving);
                section.layers.iter().zip(passed.absorbed).for_each(|(&layer, loss)| absorbed.layers[layer] += loss);
                if matches!(section.ends[1].beyond, Termination::Below) {
                    absorbed.transmittance += passed.leaving[1].norm_sqr() * section.stack.ends[1].power();
                }
                section.add_profile(self.equations.layers.cell.problem, arriving, 1.0, &mut absorbed.profile);
            }
        }
    }

    /// Adds the integral of `-k Im(eps) |E|^2` over each part of a layer, and its values along the profile.
    fn add_losses(&self, index: usize, responses: &mut [Response]) {
        let (layer, zones, problem) =
            (&self.solution.layers[index], self.equations.zones, self.equations.layers.cell.problem);
        let (k, size, mut owners) = (problem.wavenumber(self.solution.sample), layer.decays.len(), Vec::new());
        for (zone, weights) in zones.iter().zip(&layer.modes.weights) {
            let is_new = weights.iter().any(|eps| eps.im != 0.0) && !owners.contains(&zone[index].owner);
            owners.extend(is_new.then_some(zone[index].owner));
        }
        for owner in owners {
            let loss = |(zone, weights): (&Vec<crate::cell::Region>, &Weights)| {
                weights.map(|eps| Complex64::from(if zone[index].owner == owner { -k * eps.im } else { 0.0 }))
            };
            let masses =
                weighted_masses(self.basis, &zones.iter().zip(&layer.modes.weights).map(loss).collect::<Vec<_>>());
            let between = |mass: &Mat<Complex64>, modes: &Mat<Complex64>| {
                product(modes.adjoint().to_owned().as_ref(), product(mass.as_ref(), modes.as_ref()).as_ref())
            };
            let forms = [between(&masses[EDGE], &layer.modes.tangential), between(&masses[NODAL], &layer.modes.normal)];
            let mut whole = Mat::zeros(2 * size, 2 * size);
            for (i, j) in (0..size).flat_map(|j| (0..size).map(move |i| (i, j))) {
                let [same, opposite] = layer.decays[i].conj().overlaps(layer.decays[j], layer.thickness());
                let [e, u] = [EDGE, NODAL].map(|family| forms[family][(i, j)]);
                for (near, far) in [(0, size), (size, 0)] {
                    (whole[(near + i, near + j)], whole[(near + i, far + j)]) = ((e + u) * same, (e - u) * opposite);
                }
            }
            for (column, Response { absorbed, .. }) in responses.iter_mut().enumerate() {
                let own = self.solution.coefficients[index].col_as_slice(column);
                owner.absorb(absorbed, inner(own, &apply(&whole, own)).re);
                for (point, density) in
                    problem.outputs.profile.iter().zip(&mut absorbed.profile).filter(|it| Owner::of(it.0) == owner)
                {
                    let factors = factors_at(layer, own, point.depth);
                    *density = forms
                        .iter()
                        .zip(&factors)
                        .map(|(form, factors)| inner(factors, &apply(form, factors)).re)
                        .sum();
                }
            }
        }
    }

    /// The coefficients of e and of u at a depth. Outside the patterned layers they are those of the remainder alone.
    fn coefficients_at(&self, column: usize, depth: f64) -> [Vec<Complex64>; 2] {
        let Solution { layers, coefficients, remainder, .. } = self.solution;
        let index = layers.partition_point(|layer| layer.depths[1] <= depth);
        if let Some(layer) = layers.get(index).filter(|layer| layer.depths[0] <= depth) {
            let [tangential, normal] = factors_at(layer, coefficients[index].col_as_slice(column), depth);
            return [apply(&layer.modes.tangential, &tangential), apply(&layer.modes.normal, &normal)];
        }
        let mut uniform = Mat::zeros(self.basis.size(), 2);
        for (wave, section) in remainder[index].iter().enumerate() {
            let Some((medium, field)) = section.field_at(self.arriving(index, wave, column), depth) else { continue };
            let ([tangential, normal], row) =
                (section.stack.wave.electric(medium, field), self.basis.harmonics.len() + wave);
            // The potential of a p wave is its phase times `j / q`.
            (uniform[(row, 0)], uniform[(row, 1)]) =
                (tangential, normal * Complex64::new(0.0, -self.basis.waves[wave].0));
        }
        let own = product(self.basis.modes.as_ref(), uniform.as_ref());
        [own.col_as_slice(0).to_vec(), self.basis.potentials(own.subcols(1, 1)).col_as_slice(0).to_vec()]
    }

    fn add_field(&self, column: usize, row: usize, response: &mut Response) {
        let (section, mut by_depth) = (self.space.section, BTreeMap::<u64, Vec<usize>>::new());
        let (cell, count) = (self.equations.layers.cell, response.field.len());
        section.points[..count]
            .iter()
            .enumerate()
            .for_each(|(index, it)| by_depth.entry(it.image.point[2].to_bits()).or_default().push(index));
        for (depth, indices) in by_depth {
            let coefficients = self.coefficients_at(column, f64::from_bits(depth));
            let fields = [EDGE, NODAL].map(|family| {
                let own = &coefficients[family];
                combined(MatRef::from_column_major_slice(own, own.len(), 1), &self.basis.functions[family])
            });
            let at = |index: usize| -> [Complex64; 3] {
                let point = &section.points[index];
                let values = |family: usize| {
                    let value = |parts: &[f64]| Complex64::new(parts[0], parts[1]);
                    let own = &fields[family];
                    self.space
                        .unknowns(family, point.cell)
                        .map(move |(unknown, phase)| value(T::reals(own.col_as_slice(unknown))) * phase)
                };
                let sums: [Complex64; 3] = [
                    values(EDGE).zip(&point.edge).map(|(value, shape)| value * shape.re).sum(),
                    values(EDGE).zip(&point.edge).map(|(value, shape)| value * shape.im).sum(),
                    values(NODAL).zip(&point.nodal).map(|(value, shape)| value * shape).sum(),
                ];
                let factors = image_factors(&point.image, self.odd, self.space.bloch, section.phasor);
                [0, 1, 2].map(|axis| sums[axis] * factors[axis])
            };
            for index in indices {
                abort::poll();
                response.field[index] = match self.wedge {
                    Some(wedge) => {
                        let (_, back) = wedge.image_of(cell, in_plane(cell.problem.outputs.points[index]));
                        unfolded(back, [at(index), at(count + index)], row)
                    }
                    None => at(index),
                };
            }
        }
    }

    /// For the first columns of the solution, each in one row of a wedge. Without one, the row is 0.
    pub fn responses(&self, rows: &[usize]) -> Vec<Response> {
        let network = &self.equations.network;
        let mut responses = vec![network.no_response(); rows.len()];
        for (column, (response, &row)) in responses.iter_mut().zip(rows).enumerate() {
            let ports = self.solution.leaving.iter().flat_map(|own| own.col_as_slice(column).chunks(self.basis.size()));
            ports
                .zip(response.leaving.chunks_mut(network.waves()))
                .for_each(|(own, waves)| add_waves(&self.modes[row], own, waves));
            self.add_remainder(column, response);
            if !response.field.is_empty() {
                self.add_field(column, row, response);
            }
        }
        (0..self.solution.layers.len()).for_each(|layer| self.add_losses(layer, &mut responses));
        responses
    }
}

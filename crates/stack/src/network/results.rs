//! The powers, amplitudes and fields of a whole stack, from the responses of its slabs.

use super::{Beam, Network, Response};
use crate::powers::{Order, Powers};
use crate::section::Termination;
use oseen_geometry::Vec3;
use oseen_numerics::{Complex64, Result, parallel};
use std::collections::BTreeMap;

/// Where one beam's power goes. It names only the sections and layers that the beam reaches, so that the work for a
/// stack grows as the number of its layers.
struct BeamBalance {
    /// Layers with what they absorb. One may be named more than once.
    losses: Vec<(usize, f64)>,
    /// By section, the amplitudes on each side.
    arriving: BTreeMap<usize, [Complex64; 2]>,
    leaving: BTreeMap<usize, [Complex64; 2]>,
}

impl Network<'_> {
    fn follow(&self, beam: &Beam, response: Option<&Response>) -> BeamBalance {
        let from_slabs = self.port_ends.iter().zip(response.iter().flat_map(|it| &it.leaving));
        let mut arriving = BTreeMap::<usize, [Complex64; 2]>::new();
        for (section, side, amplitude) in
            beam.iter().copied().chain(from_slabs.map(|(&(section, side), &it)| (section, side, it)))
        {
            if amplitude != Complex64::ZERO {
                arriving.entry(section).or_default()[side] = amplitude;
            }
        }
        let mut losses = Vec::new();
        let pass = |(&index, &arriving): (&usize, &[Complex64; 2])| {
            let section = &self.sections[index].1;
            let response = section.stack.pass(arriving);
            losses.extend(section.layers.iter().copied().zip(response.absorbed.iter().copied()));
            for (side, end) in section.ends.iter().enumerate() {
                let Termination::Incoherent { layer, survival } = end.beyond else { continue };
                let unit = section.stack.ends[side].power();
                let [incoming, outgoing] = [arriving, response.leaving].map(|waves| waves[side].norm_sqr() * unit);
                // In an absorbing layer a wave and its own reflection interfere, which moves power at that face.
                let interference = if survival < 1.0 { incoming - outgoing - response.entering[side] } else { 0.0 };
                losses.push((layer, outgoing * (1.0 - survival) + interference));
            }
            (index, response.leaving)
        };
        let leaving = arriving.iter().map(pass).collect();
        BeamBalance { losses, arriving, leaving }
    }

    /// Adds what a beam sends into the half-spaces to the orders.
    fn add_outflow(&self, beam: usize, weight: f64, balance: &BeamBalance, orders: &mut [Order], powers: &mut Powers) {
        let (faces, is_incident) =
            ([0.0, self.problem.layers.iter().map(|it| it.thickness).sum()], beam < self.problem.light.beams.len());
        let mut add = |section: usize, leaving: [Complex64; 2]| {
            let (wave, section) = &self.sections[section];
            let (order, harmonic) = (&mut orders[wave / 2], self.harmonics[wave / 2]);
            for (side, end) in section.ends.iter().enumerate() {
                if !matches!(end.beyond, Termination::Above | Termination::Below) {
                    continue;
                }
                let unit = section.stack.ends[side].power().max(0.0);
                let power = weight * unit * leaving[side].norm_sqr();
                *[&mut powers.reflectance, &mut powers.transmittance][side] += power;
                if !order.propagates {
                    continue;
                }
                // A slab may reach into the half-space, so the wave is traced back to the face of the stack.
                let back = || section.stack.wave.passage(end.medium, -(end.depth - faces[side]).abs());
                let at_face = if unit > 0.0 { leaving[side] * back() } else { Complex64::ZERO };
                *[&mut order.reflectance, &mut order.transmittance][side] += weight * unit * at_face.norm_sqr();
                if is_incident {
                    powers.phasors.push(weight * unit * at_face * at_face);
                    let factor = section.stack.wave.amplitude_scale(end.medium)
                        / harmonic.phase_at(self.origin.re, self.origin.im);
                    let basis = self.problem.amplitude_basis(self.sample, &harmonic);
                    order.add_wave(beam, side, at_face * factor, self.direction(*wave), basis);
                }
            }
        };
        if is_incident {
            // Phasors are compared by their place in the list, so those that are zero must be in it too.
            (0..self.sections.len()).for_each(|it| add(it, balance.leaving.get(&it).copied().unwrap_or_default()));
        } else {
            balance.leaving.iter().for_each(|(&section, &leaving)| add(section, leaving));
        }
    }

    /// E of one beam at the problem's points, when it has unit power.
    fn field(&self, balance: &BeamBalance, response: Option<&Response>) -> Vec<[Complex64; 3]> {
        let points = &self.problem.outputs.points;
        // The waves that reach each depth, with their tangential and normal E.
        let mut waves_at = BTreeMap::<u64, Vec<(usize, [Complex64; 2])>>::new();
        for depth in points.iter().map(|point| point[2]) {
            let wave = |(&section, &arriving): (&usize, &[Complex64; 2])| {
                let (wave, section) = &self.sections[section];
                section
                    .field_at(arriving, depth)
                    .map(|(medium, field)| (*wave, section.stack.wave.electric(medium, field)))
            };
            waves_at.entry(depth.to_bits()).or_insert_with(|| balance.arriving.iter().filter_map(wave).collect());
        }
        let directions: Vec<_> = (0..self.waves()).map(|wave| self.direction(wave)).collect();
        parallel::map(points.iter().enumerate(), |(index, &Vec3([x, y, depth]))| {
            let mut sum = response.map_or([Complex64::ZERO; 3], |response| response.field[index]);
            for &(wave, [tangential, normal]) in &waves_at[&depth.to_bits()] {
                let (phase, [u, v]) =
                    (self.harmonics[wave / 2].phase_at(x - self.origin.re, y - self.origin.im), directions[wave]);
                sum.iter_mut()
                    .zip([tangential * u, tangential * v, normal])
                    .for_each(|(sum, part)| *sum += part * phase);
            }
            sum
        })
    }

    fn add_fields(&self, balances: &[BeamBalance], weights: &[f64], responses: &[Response], powers: &mut Powers) {
        let problem = self.problem;
        let index = problem.eps(problem.above, self.sample).re.sqrt();
        let unit = (index * problem.light.angles[self.sample][0].to_radians().cos()).sqrt();
        let lit: Vec<usize> = (0..weights.len()).filter(|&beam| weights[beam] != 0.0).collect();
        let mut squares = vec![0.0; problem.outputs.points.len()];
        for &beam in &lit {
            let field = self.field(&balances[beam], responses.get(beam));
            for (sum, vector) in squares.iter_mut().zip(&field) {
                *sum += weights[beam] * vector.iter().map(Complex64::norm_sqr).sum::<f64>();
            }
            if lit.len() == 1 && problem.is_coherent() {
                powers.field = field.as_flattened().iter().map(|value| value * unit).collect();
            }
        }
        powers.magnitudes = squares.into_iter().map(|square| unit * square.max(0.0).sqrt()).collect();
    }

    /// `responses` are those to [`Self::feeds`], or none if there are no slabs.
    pub fn powers(&self, responses: &[Response]) -> Result<Powers> {
        let problem = self.problem;
        let balances: Vec<_> =
            self.beams.iter().enumerate().map(|(i, beam)| self.follow(beam, responses.get(i))).collect();
        let weights = self.beam_powers(balances.iter().map(|balance| &balance.leaving))?;
        let mut orders: Vec<Order> = self.harmonics.iter().map(|it| Order::unlit(problem, self.sample, it)).collect();
        let mut powers = Powers::none(problem);
        for (beam, (balance, &weight)) in balances.iter().zip(&weights).enumerate() {
            balance.losses.iter().for_each(|&(layer, loss)| powers.layers[layer] += weight * loss);
            if let Some(Response { absorbed, .. }) = responses.get(beam) {
                powers.add_absorbed(absorbed, weight);
                powers.transmittance += weight * absorbed.transmittance;
            }
            for (&section, &arriving) in &balance.arriving {
                self.sections[section].1.add_profile(problem, arriving, weight, &mut powers.profile);
            }
            self.add_outflow(beam, weight, balance, &mut orders, &mut powers);
        }
        powers.set_orders(orders);
        if !problem.outputs.points.is_empty() {
            self.add_fields(&balances, &weights, responses, &mut powers);
        }
        if powers.imbalance().is_finite() { Ok(powers) } else { Err(self.failure()) }
    }

    /// The same from the responses of several parities, each with its beam.
    pub fn powers_of_parts<'r>(&self, parts: impl Iterator<Item = (usize, &'r Response)>) -> Result<Powers> {
        let mut responses = vec![self.no_response(); self.beams.len()];
        parts.for_each(|(beam, part)| responses[beam].add(part));
        self.powers(&responses)
    }
}

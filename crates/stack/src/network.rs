//! All of a stack that lies outside its meshed slabs: the coherent stacks of each wave, and the beams between them.
//!
//! Each face of a slab is a port: a half-space of one real admittance, in which every wave has a finite amplitude
//! even at a Wood anomaly. Port `2 i` is the top of slab i, and `2 i + 1` its bottom. Wave `2 i` is the s polarisation
//! of harmonic i, and `2 i + 1` its p. Across an incoherent layer each wave that propagates goes on as a power.

use crate::harmonic::{Harmonic, Polarization};
use crate::powers::{Order, Powers};
use crate::problem::Problem;
use crate::transfer_matrix::{CoherentStack, HalfSpace, Slice, Wave};
use oseen_numerics::csr::solve_entries;
use oseen_numerics::{Code, Complex64, Error, Result};
use std::collections::BTreeMap;
use std::ops::Range;

/// Over the tolerance: the least share of a beam that is followed into a slab.
const NEGLIGIBLE: f64 = 1e-3;

/// The depths between which finite elements stand for the stack, and the admittances of the two ports.
#[derive(Clone, Copy)]
pub struct Slab {
    pub depths: [f64; 2],
    pub admittances: [f64; 2],
}

/// What lies beyond an end of a coherent stack.
#[derive(Clone, Copy)]
enum Termination {
    Above,
    Below,
    Port(usize),
    /// An incoherent layer, which lets that share of the power through to the neighbouring coherent stack.
    Incoherent {
        layer: usize,
        survival: f64,
    },
}

/// A coherent stack for one wave, between two half-spaces, ports or incoherent layers.
struct Section {
    wave: usize,
    stack: CoherentStack,
    beyond: [Termination; 2],
    /// The layer of each slice.
    layers: Vec<usize>,
}

/// A wave's amplitude at a port.
#[derive(Clone, Copy)]
pub struct PortWave {
    pub port: usize,
    pub wave: usize,
    pub amplitude: Complex64,
}

/// Coherent waves of unit power in all, each as the section and the side at which it arrives, with its amplitude.
type Beam = Vec<(usize, usize, Complex64)>;

/// What the slabs do with one of [`Network::feeds`].
pub struct Response {
    /// The amplitudes that leave the slabs, port after port and wave after wave.
    pub leaving: Vec<Complex64>,
    /// Its transmittance is what the mesh absorbs of `below`.
    pub absorbed: Powers,
}

/// Where one beam's power goes. It names only the sections and layers that the beam reaches, so that the work for a
/// stack grows as the number of its layers.
struct BeamBalance {
    /// Layers with what they absorb. One may be named more than once.
    losses: Vec<(usize, f64)>,
    /// By section, what leaves it on each side, as the root of a power.
    outgoing: BTreeMap<usize, [Complex64; 2]>,
}

pub struct Network<'a> {
    problem: &'a Problem,
    sample: usize,
    pub harmonics: Vec<Harmonic>,
    sections: Vec<Section>,
    /// The section and the side of each wave at each port, in the order of [`Response::leaving`].
    port_ends: Vec<(usize, usize)>,
    /// The parts of the incident light come first.
    beams: Vec<Beam>,
    /// How far the mesh reaches into `below`.
    intrusion: f64,
}

/// The parts of layers between two depths, as the layer and the thickness.
pub fn parts_between(problem: &Problem, faces: &[f64], Range { start, end }: Range<f64>) -> Vec<(usize, f64)> {
    let part = |(layer, pair): (usize, &[f64])| {
        let is_whole = start <= pair[0] && pair[1] <= end;
        (layer, if is_whole { problem.layers[layer].thickness } else { pair[1].min(end) - pair[0].max(start) })
    };
    faces.windows(2).enumerate().map(part).filter(|part| part.1 > 0.0).collect()
}

impl<'a> Network<'a> {
    /// `harmonics` hold the order zero. `slabs` go from the top down, and may reach into the half-spaces.
    pub fn new(problem: &'a Problem, sample: usize, harmonics: Vec<Harmonic>, slabs: &[Slab]) -> Self {
        let port_ends = vec![(0, 0); 4 * slabs.len() * harmonics.len()];
        let faces = problem.faces();
        let intrusion = slabs.last().map_or(0.0, |slab| (slab.depths[1] - faces[faces.len() - 1]).max(0.0));
        let mut network =
            Self { problem, sample, harmonics, sections: Vec::new(), port_ends, beams: Vec::new(), intrusion };
        let port = |slab: usize, side: usize| {
            (Termination::Port(2 * slab + side), HalfSpace::port(slabs[slab].admittances[side]))
        };
        for gap in 0..=slabs.len() {
            let start = gap.checked_sub(1).map_or(f64::MIN, |slab| slabs[slab].depths[1]);
            let parts = parts_between(problem, &faces, start..slabs.get(gap).map_or(f64::MAX, |slab| slab.depths[0]));
            for wave in 0..network.waves() {
                let open = |material: usize| network.wave(wave).half_space(problem.medium(material, sample));
                let top = if gap == 0 { (Termination::Above, open(problem.above)) } else { port(gap - 1, 1) };
                let bottom = if gap == slabs.len() { (Termination::Below, open(problem.below)) } else { port(gap, 0) };
                network.add_sections(wave, [top, bottom], &parts);
            }
        }
        network.list_beams();
        network
    }

    pub fn waves(&self) -> usize {
        2 * self.harmonics.len()
    }

    fn wave(&self, wave: usize) -> Wave {
        let k = self.problem.wavenumber(self.sample);
        Wave { k, tangential: self.harmonics[wave / 2].length() / k, polarization: Polarization::BOTH[wave % 2] }
    }

    /// The direction of a wave's tangential E.
    pub fn direction(&self, wave: usize) -> [f64; 2] {
        self.harmonics[wave / 2].direction(Polarization::BOTH[wave % 2])
    }

    /// Adds the sections of one wave across some parts of layers, from the top down.
    fn add_sections(&mut self, index: usize, [mut top, bottom]: [(Termination, HalfSpace); 2], parts: &[(usize, f64)]) {
        let (wave, mut slices) = (self.wave(index), Vec::new());
        for &(layer, thickness) in parts {
            let medium = self.problem.medium(self.problem.layers[layer].material, self.sample);
            // A wave that does not propagate has no phase to lose.
            match medium.filter(|&it| !self.problem.layers[layer].coherent && wave.normal_squared(it).re > 0.0) {
                None => slices.push((layer, Slice { medium, thickness })),
                Some(thick) => {
                    let survival = (2.0 * wave.k * wave.normal(thick).im * thickness).exp();
                    let end = (Termination::Incoherent { layer, survival }, wave.half_space(medium));
                    self.add_section(index, [top, end], std::mem::take(&mut slices));
                    top = end;
                }
            }
        }
        self.add_section(index, [top, bottom], slices);
    }

    fn add_section(&mut self, wave: usize, ends: [(Termination, HalfSpace); 2], slices: Vec<(usize, Slice)>) {
        let (beyond, waves) = (ends.map(|end| end.0), self.waves());
        for (side, beyond) in beyond.into_iter().enumerate() {
            if let Termination::Port(port) = beyond {
                self.port_ends[port * waves + wave] = (self.sections.len(), side);
            }
        }
        let (layers, slices) = slices.into_iter().unzip();
        let stack = CoherentStack::new(self.wave(wave), ends.map(|end| end.1), slices);
        self.sections.push(Section { wave, stack, beyond, layers });
    }

    fn list_beams(&mut self) {
        let is_incident = |section: &Section| {
            matches!(section.beyond[0], Termination::Above) && self.harmonics[section.wave / 2].order == [0, 0]
        };
        let sections = self.sections.iter().enumerate();
        let incident = |[x, y]: [f64; 2]| -> Beam {
            let part = |(index, section): (usize, &Section)| {
                let ([u, v], end) = (self.direction(section.wave), section.stack.ends[0]);
                (index, 0, Complex64::from((x * u + y * v) / end.power().sqrt()))
            };
            sections.clone().filter(|(_, section)| is_incident(section)).map(part).filter(|p| p.2.re != 0.0).collect()
        };
        let mut beams: Vec<Beam> = self.problem.incident_directions().into_iter().map(incident).collect();
        for (index, section) in sections.clone() {
            let has_port = section.beyond.iter().any(|beyond| matches!(beyond, Termination::Port(_)));
            let least = if has_port { NEGLIGIBLE * self.problem.tolerance } else { 0.0 };
            for side in 0..2 {
                if matches!(section.beyond[side], Termination::Incoherent { survival, .. } if survival > least) {
                    beams.push(vec![(index, side, section.stack.ends[side].power().powf(-0.5).into())]);
                }
            }
        }
        self.beams = beams;
    }

    /// What enters the slabs at their ports when a unit amplitude arrives at one side of a section.
    fn passed_on(&self, section: usize, from: usize) -> impl Iterator<Item = PortWave> {
        let Section { wave, stack, beyond, .. } = &self.sections[section];
        (0..2).filter_map(move |to| match beyond[to] {
            Termination::Port(port) => Some(PortWave { port, wave: *wave, amplitude: stack.scattering(from, to) }),
            _ => None,
        })
    }

    /// What comes back into the slabs when a wave of unit amplitude leaves them at a port.
    pub fn echoes(&self, port: usize, wave: usize) -> impl Iterator<Item = PortWave> {
        let (section, side) = self.port_ends[port * self.waves() + wave];
        self.passed_on(section, side)
    }

    /// For each beam, what it sends into the slabs. The parts of the incident light come first.
    pub fn feeds(&self) -> Vec<Vec<PortWave>> {
        let sent = |&(section, side, factor): &(usize, usize, Complex64)| {
            self.passed_on(section, side).map(move |sent| PortWave { amplitude: sent.amplitude * factor, ..sent })
        };
        self.beams.iter().map(|beam| beam.iter().flat_map(sent).collect()).collect()
    }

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
        let pass = |(index, arriving): (usize, [Complex64; 2])| {
            let section = &self.sections[index];
            let response = section.stack.pass(arriving);
            losses.extend(section.layers.iter().copied().zip(response.absorbed.iter().copied()));
            let roots = [0, 1].map(|side| {
                let unit = section.stack.ends[side].power();
                let [incoming, outgoing] = [arriving, response.leaving].map(|waves| waves[side].norm_sqr() * unit);
                if let Termination::Incoherent { layer, survival } = section.beyond[side] {
                    // In an absorbing layer a wave and its own reflection interfere, which moves power at that face.
                    let interference = if survival < 1.0 { incoming - outgoing - response.entering[side] } else { 0.0 };
                    losses.push((layer, outgoing * (1.0 - survival) + interference));
                }
                response.leaving[side] * unit.max(0.0).sqrt()
            });
            (index, roots)
        };
        let outgoing = arriving.into_iter().map(pass).collect();
        BeamBalance { losses, outgoing }
    }

    /// The power of each beam: what all beams send toward it across its incoherent layer, or its share of the light.
    fn beam_powers(&self, balances: &[BeamBalance]) -> Result<Vec<f64>> {
        let (count, incident) = (self.beams.len(), self.problem.incident_directions().len());
        // For each section and side, the beam that its outgoing power becomes, and the share that survives the crossing.
        let mut successors = vec![[None; 2]; self.sections.len()];
        for (row, beam) in self.beams.iter().enumerate().skip(incident) {
            let (section, side, _) = beam[0];
            let Termination::Incoherent { survival, .. } = self.sections[section].beyond[side] else {
                unreachable!("its source")
            };
            // A trace of loss keeps a beam that is trapped, and never fed, at zero.
            successors[if side == 0 { section - 1 } else { section + 1 }][1 - side] =
                Some((row, survival * (1.0 - 1e-15)));
        }
        let mut entries: Vec<_> = (0..count).map(|beam| (beam, beam, 1.0)).collect();
        for (column, balance) in balances.iter().enumerate() {
            for (&section, roots) in &balance.outgoing {
                let gains = successors[section].iter().zip(roots);
                entries.extend(
                    gains.filter_map(|(next, root)| next.map(|(row, share)| (row, column, -share * root.norm_sqr()))),
                );
            }
        }
        let light: Vec<f64> =
            (0..count).map(|beam| if beam < incident { 1.0 / incident as f64 } else { 0.0 }).collect();
        solve_entries(entries, &light).ok_or_else(|| self.failure())
    }

    fn failure(&self) -> Error {
        let wavelength = self.problem.wavelengths[self.sample];
        let message = format!(
            "At {wavelength} nm the stack holds a wave that nothing damps. Give a layer a small loss, or change the \
             angle or the wavelength a little."
        );
        Error::new(Code::NotConverged, message)
    }

    /// `responses` are those to [`Self::feeds`], or none if there are no slabs.
    pub fn powers(&self, responses: &[Response]) -> Result<Powers> {
        let balances: Vec<_> =
            self.beams.iter().enumerate().map(|(i, beam)| self.follow(beam, responses.get(i))).collect();
        let weights = self.beam_powers(&balances)?;
        let unlit = |harmonic: &Harmonic| {
            let propagates = self.problem.propagates(self.sample, harmonic);
            Order { order: harmonic.order, reflectance: 0.0, transmittance: 0.0, propagates }
        };
        let mut orders: Vec<Order> = self.harmonics.iter().map(unlit).collect();
        let (mut powers, mut absorbed_below) = (Powers::none(self.problem), 0.0);
        let incident = self.problem.incident_directions().len();
        for (beam, (BeamBalance { losses, mut outgoing }, weight)) in balances.into_iter().zip(weights).enumerate() {
            losses.into_iter().for_each(|(layer, loss)| powers.layers[layer] += weight * loss);
            if let Some(Response { absorbed, .. }) = responses.get(beam) {
                powers.add_absorbed(absorbed, weight);
                absorbed_below += weight * absorbed.transmittance;
            }
            if beam < incident {
                // Phasors are compared by their place in the list, so those that are zero must be in it too.
                (0..self.sections.len()).for_each(|section| _ = outgoing.entry(section).or_default());
            }
            for (section, outgoing) in outgoing {
                let section = &self.sections[section];
                let order = &mut orders[section.wave / 2];
                for (beyond, root) in section.beyond.iter().zip(outgoing) {
                    match beyond {
                        Termination::Above => order.reflectance += weight * root.norm_sqr(),
                        Termination::Below => order.transmittance += weight * root.norm_sqr(),
                        _ => continue,
                    }
                    powers.phasors.extend((beam < incident && order.propagates).then(|| weight * root * root));
                }
            }
        }
        powers.set_orders(orders);
        powers.transmittance += absorbed_below;
        self.trace_back(&mut powers.orders);
        if powers.imbalance().is_finite() { Ok(powers) } else { Err(self.failure()) }
    }

    /// Takes orders from the last port back to the top of `below`.
    fn trace_back(&self, orders: &mut [Order]) {
        let Some(below) = self.problem.medium(self.problem.below, self.sample) else { return };
        let k = self.problem.wavenumber(self.sample);
        for order in orders.iter_mut().filter(|order| order.transmittance > 0.0) {
            let tangential = self.problem.harmonic(self.sample, order.order).length() / k;
            let normal = Wave { k, tangential, polarization: Polarization::S }.normal(below);
            order.transmittance *= (-2.0 * k * normal.im * self.intrusion).exp();
        }
    }
}

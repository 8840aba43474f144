//! All of a stack that lies outside its slabs: the coherent stacks of each wave, and the beams between them.
//!
//! Each face of a slab is a port: a half-space of one real admittance, in which every wave has a finite amplitude
//! even at a Wood anomaly. Port `2 i` is the top of slab i, and `2 i + 1` its bottom. Wave `2 i` is the s polarisation
//! of harmonic i, and `2 i + 1` its p. Across an incoherent layer each harmonic that propagates goes on as a power,
//! and keeps its state of polarisation.

mod incoherent;
mod results;

use crate::harmonic::{Harmonic, Polarization};
use crate::powers::Powers;
use crate::problem::{IncidentBeam, Problem};
use crate::section::{Gap, Section, Slab, Termination};
use crate::transfer_matrix::Wave;
use oseen_geometry::planar::Point;
use oseen_numerics::{Code, Complex64, Error};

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
#[derive(Clone)]
pub struct Response {
    /// The amplitudes that leave the slabs, port after port and wave after wave.
    pub leaving: Vec<Complex64>,
    /// Its transmittance is what the route itself sends into `below`.
    pub absorbed: Powers,
    /// E at each of the problem's points, but for the harmonics outside the slabs.
    pub field: Vec<[Complex64; 3]>,
}

impl Response {
    /// Parities add up: their amplitudes and fields, and, being orthogonal, their absorption.
    pub fn add(&mut self, other: &Self) {
        let sums = self.leaving.iter_mut().chain(self.field.as_flattened_mut());
        sums.zip(other.leaving.iter().chain(other.field.as_flattened())).for_each(|(sum, value)| *sum += value);
        self.absorbed.add_absorbed(&other.absorbed, 1.0);
        self.absorbed.transmittance += other.absorbed.transmittance;
    }
}

pub struct Network<'a> {
    problem: &'a Problem,
    sample: usize,
    pub harmonics: Vec<Harmonic>,
    /// The point at which the phases of the harmonics are zero at the ports.
    origin: Point,
    pub gaps: Vec<Gap<'a>>,
    /// Each with its wave.
    sections: Vec<(usize, Section)>,
    /// The section and the side of each wave at each port, in the order of [`Response::leaving`].
    port_ends: Vec<(usize, usize)>,
    /// The incident ones come first.
    beams: Vec<Beam>,
    crossings: Vec<incoherent::Crossing>,
}

impl<'a> Network<'a> {
    /// `harmonics` hold the order zero. `slabs` go from the top down, and may reach into the half-spaces.
    pub fn new(problem: &'a Problem, sample: usize, harmonics: Vec<Harmonic>, slabs: &[Slab], origin: Point) -> Self {
        let (gaps, k) = (Gap::around(problem, sample, slabs), problem.wavenumber(sample));
        let (mut sections, waves) = (Vec::new(), 2 * harmonics.len());
        let mut port_ends = vec![(0, 0); 2 * slabs.len() * waves];
        for (gap, index) in gaps.iter().flat_map(|gap| (0..waves).map(move |index| (gap, index))) {
            let wave =
                Wave { k, tangential: harmonics[index / 2].length() / k, polarization: Polarization::BOTH[index % 2] };
            for section in gap.sections(wave) {
                for (side, end) in section.ends.iter().enumerate() {
                    if let Termination::Port(port) = end.beyond {
                        port_ends[port * waves + index] = (sections.len(), side);
                    }
                }
                sections.push((index, section));
            }
        }
        let (beams, crossings) = (Vec::new(), Vec::new());
        let mut network = Self { problem, sample, harmonics, origin, gaps, sections, port_ends, beams, crossings };
        network.beams = problem.light.beams.iter().map(|beam| network.incident(beam)).collect();
        network.add_returning_beams();
        network
    }

    pub fn waves(&self) -> usize {
        2 * self.harmonics.len()
    }

    /// The direction of a wave's tangential E.
    pub fn direction(&self, wave: usize) -> [f64; 2] {
        self.harmonics[wave / 2].direction(Polarization::BOTH[wave % 2])
    }

    /// Its phase is zero at x = y = 0 on the top of the stack.
    fn incident(&self, beam: &IncidentBeam) -> Beam {
        let part = |(index, (wave, Section { stack, ends: [top, _], .. })): (usize, &(usize, Section))| {
            let harmonic = self.harmonics[wave / 2];
            (matches!(top.beyond, Termination::Above) && harmonic.order == [0, 0]).then(|| {
                let phase =
                    harmonic.phase_at(self.origin.re, self.origin.im) * stack.wave.passage(top.medium, top.depth);
                let share = self.problem.part_along(self.sample, beam, self.direction(*wave));
                (index, 0, share * phase / stack.ends[0].power().sqrt())
            })
        };
        self.sections.iter().enumerate().filter_map(part).filter(|part| part.2 != Complex64::ZERO).collect()
    }

    /// What enters the slabs at their ports when some amplitude arrives at one side of a section.
    fn passed_on(&self, (section, from, factor): (usize, usize, Complex64)) -> impl Iterator<Item = PortWave> {
        let (wave, Section { stack, ends, .. }) = &self.sections[section];
        (0..2).filter_map(move |to| match ends[to].beyond {
            Termination::Port(port) => {
                Some(PortWave { port, wave: *wave, amplitude: factor * stack.scattering(from, to) })
            }
            _ => None,
        })
    }

    /// What comes back into the slabs when a wave of unit amplitude leaves them at a port.
    pub fn echoes(&self, port: usize, wave: usize) -> impl Iterator<Item = PortWave> {
        let (section, side) = self.port_ends[port * self.waves() + wave];
        self.passed_on((section, side, Complex64::ONE))
    }

    /// The same for the gap above a slab, or that below the last, as an entry of [`crate::chain::Echoes`].
    pub fn echoes_in(&self, gap: usize, wave: usize) -> [[Complex64; 2]; 2] {
        let mut all = [[Complex64::ZERO; 2]; 2];
        for from in (0..2).filter(|from| (1..2 * self.gaps.len() - 1).contains(&(2 * gap + from))) {
            self.echoes(2 * gap + from - 1, wave).for_each(|echo| all[from][echo.port + 1 - 2 * gap] = echo.amplitude);
        }
        all
    }

    /// For each beam, what it sends into the slabs. The incident ones come first.
    pub fn feeds(&self) -> Vec<Vec<PortWave>> {
        self.beams.iter().map(|beam| beam.iter().flat_map(|&part| self.passed_on(part)).collect()).collect()
    }

    /// The same for a unit of power in each wave that can leave the slabs for good, if it came back the same way.
    pub fn channels(&self) -> Vec<Vec<PortWave>> {
        let ends = (0..self.sections.len()).flat_map(|section| [(section, 0), (section, 1)]);
        let feed = |(section, side): (usize, usize)| {
            let Section { stack, ends, .. } = &self.sections[section].1;
            let is_open = ends[side].medium.is_some_and(|medium| stack.wave.normal_squared(medium).re > 0.0);
            is_open.then(|| self.passed_on((section, side, stack.ends[side].power().powf(-0.5).into())).collect())
        };
        ends.filter_map(feed).collect()
    }

    /// That of slabs which neither send nor take anything.
    pub fn no_response(&self) -> Response {
        Response {
            leaving: vec![Complex64::ZERO; self.port_ends.len()],
            absorbed: Powers::none(self.problem),
            field: vec![[Complex64::ZERO; 3]; self.problem.outputs.points.len()],
        }
    }

    pub fn failure(&self) -> Error {
        let wavelength = self.problem.wavelengths[self.sample];
        let message = format!(
            "At {wavelength} nm the stack holds a wave that nothing damps. Give a layer a small loss, or change the \
             angle or the wavelength a little."
        );
        Error::new(Code::NotConverged, message)
    }
}

//! The beams that cross incoherent layers, and their powers.
//!
//! The s and p parts of one harmonic share their path, and so stay coherent with each other. With amplitudes a and b,
//! they are as much as `|a|^2 - u - v` of s, `|b|^2 - u - v` of p, `2 u` of `(s + p) / sqrt(2)` and `2 v` of
//! `(s + j p) / sqrt(2)`, where `u + j v = conj(a) b`. That is linear in the powers, as Stokes's parameters are.

use super::Network;
use crate::section::Termination;
use oseen_numerics::csr::solve_entries;
use oseen_numerics::{Complex64, Result};
use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;

/// Over the tolerance: the least share of a beam that is followed into a slab.
const NEGLIGIBLE: f64 = 1e-3;

/// A harmonic that crosses an incoherent layer one way.
pub(super) struct Crossing {
    /// The sections of its s and p that it leaves, and their side.
    from: [usize; 2],
    side: usize,
    survival: f64,
    /// Its beams: s and p, and the two mixed ones if the slabs can turn one into the other.
    beams: std::ops::Range<usize>,
}

impl Network<'_> {
    /// Whether the slabs can turn s into p. A grating in its own plane of incidence cannot.
    fn mixes_polarizations(&self) -> bool {
        let problem = self.problem;
        let is_classical =
            problem.lattice.len() == 1 && problem.tilt(self.sample)[1] == 0.0 && problem.crystals.is_empty();
        self.gaps.len() > 1 && !is_classical
    }

    pub(super) fn add_returning_beams(&mut self) {
        let mixes = self.mixes_polarizations();
        // In each gap, the sections of a harmonic's s are followed by as many of its p.
        let mut first = 0;
        for run in self.sections.chunk_by(|a, b| a.0 == b.0) {
            for (place, (_, section)) in run.iter().enumerate().filter(|(_, (wave, _))| wave % 2 == 0) {
                let has_port = section.ends.iter().any(|end| matches!(end.beyond, Termination::Port(_)));
                let least = if has_port { NEGLIGIBLE * self.problem.tolerance } else { 0.0 };
                for (side, end) in section.ends.iter().enumerate() {
                    let Termination::Incoherent { survival, .. } = end.beyond else { continue };
                    let both = [first + place, first + place + run.len()];
                    let wave = |which: usize, share: Complex64| {
                        (both[which], side, share / self.sections[both[which]].1.stack.ends[side].power().sqrt())
                    };
                    let pure = [0, 1].map(|which| vec![wave(which, Complex64::ONE)]);
                    let mixed = |turn: Complex64| vec![wave(0, FRAC_1_SQRT_2.into()), wave(1, turn * FRAC_1_SQRT_2)];
                    if survival > least {
                        let start = self.beams.len();
                        self.beams.extend(pure);
                        self.beams.extend([Complex64::ONE, Complex64::I].into_iter().filter(|_| mixes).map(mixed));
                        let from = both.map(|section| if side == 0 { section - 1 } else { section + 1 });
                        self.crossings.push(Crossing {
                            from,
                            side: 1 - side,
                            survival,
                            beams: start..self.beams.len(),
                        });
                    }
                }
            }
            first += run.len();
        }
    }

    /// The power of each beam: its share of the light, or what all beams send toward it across its incoherent layer.
    ///
    /// `leaving` has for each beam the amplitudes that leave the sections that it reaches.
    pub(super) fn beam_powers<'b>(
        &self,
        leaving: impl Iterator<Item = &'b BTreeMap<usize, [Complex64; 2]>>,
    ) -> Result<Vec<f64>> {
        let mut light: Vec<f64> = self.problem.light.beams.iter().map(|beam| beam.weight).collect();
        if self.crossings.is_empty() {
            return Ok(light);
        }
        light.resize(self.beams.len(), 0.0);
        let mut onward = vec![[None; 2]; self.sections.len()];
        for crossing in &self.crossings {
            (0..2).for_each(|which| onward[crossing.from[which]][crossing.side] = Some((crossing, which)));
        }
        let mut entries: Vec<_> = (0..light.len()).map(|beam| (beam, beam, 1.0)).collect();
        for (column, leaving) in leaving.enumerate() {
            for (Crossing { from, side, survival, beams }, which) in leaving.keys().flat_map(|&it| onward[it]).flatten()
            {
                let root = |section: usize| {
                    let unit = self.sections[section].1.stack.ends[*side].power();
                    leaving.get(&section).map_or(Complex64::ZERO, |amplitudes| amplitudes[*side] * unit.max(0.0).sqrt())
                };
                // A trace of loss keeps a beam that is trapped, and never fed, at zero.
                let mut add = |row: usize, power: f64| {
                    entries.push((beams.start + row, column, -survival * (1.0 - 1e-15) * power))
                };
                add(which, root(from[which]).norm_sqr());
                if which == 0 && beams.len() == 4 {
                    let Complex64 { re: u, im: v } = root(from[0]).conj() * root(from[1]);
                    [-u - v, -u - v, 2.0 * u, 2.0 * v].into_iter().enumerate().for_each(|(row, power)| add(row, power));
                }
            }
        }
        solve_entries(entries, &light).ok_or_else(|| self.failure())
    }
}

//! The energy that is radiated and absorbed at each wavenumber, from running transforms.

use super::domain::Domain;
use super::matter::Matter;
use super::metal_loss::{self, Cut};
use super::oscillators::Bank;
use super::settling::Settling;
use super::timing::{Clock, Family};
use crate::problem::{Pole, Problem};
use crate::radiation::{Dipole, radiated};
use crate::source::Emitter;
use crate::transform::Transform;
use oseen_geometry::Vec3;
use oseen_numerics::{Complex64, parallel};

fn lossy_banks(domain: &Domain) -> impl Iterator<Item = (&Matter, &Bank)> {
    let all = domain.matter.iter().flat_map(|matter| matter.oscillators.banks.iter().map(move |bank| (matter, bank)));
    all.filter(|(_, bank)| bank.terms.iter().any(|term| term.pole.damping > 0.0))
}

/// k Im χ.
fn loss(Pole { strength, frequency, damping }: Pole, k: f64) -> f64 {
    if damping == 0.0 {
        0.0
    } else {
        strength * damping * k * k / ((frequency * frequency - k * k).powi(2) + (damping * k).powi(2))
    }
}

/// The transforms of one grid: its moments for each family, and the field in each bank that has loss.
struct Transforms {
    moments: Vec<Transform>,
    fields: Vec<Transform>,
    /// Of each of those banks.
    cuts: Vec<Vec<Cut>>,
}

pub struct Spectra<'a> {
    problem: &'a Problem,
    clock: Clock,
    /// Coarse steps from one sample to the next.
    stride: usize,
    domains: Vec<Transforms>,
    pulse: Transform,
    settling: Settling,
}

impl<'a> Spectra<'a> {
    /// Nothing above the wavenumber `cut_off` is in the field.
    pub fn new(problem: &'a Problem, domains: &[Domain], clock: Clock, cut_off: f64) -> Self {
        let (count, highest) = (problem.wavenumbers.len(), problem.wavenumbers.iter().copied().fold(0.0, f64::max));
        let transforms = |domain: &Domain| Transforms {
            moments: domain
                .gatherers
                .iter()
                .map(|_| Transform::new(3 * domain.far_nodes.points().len(), count))
                .collect(),
            fields: lossy_banks(domain).map(|(_, bank)| Transform::new(bank.systems.len(), count)).collect(),
            cuts: lossy_banks(domain)
                .map(|(matter, bank)| metal_loss::cuts(&matter.edges, &matter.oscillators, bank))
                .collect(),
        };
        let stride = ((std::f64::consts::TAU / ((highest + cut_off) * clock.coarse())) as usize).max(1);
        Self {
            problem,
            clock,
            stride,
            domains: domains.iter().map(transforms).collect(),
            pulse: Transform::new(1, count),
            settling: Settling::default(),
        }
    }

    /// Call at the end of each coarse step.
    pub fn sample(&mut self, domains: &[Domain], tick: usize, time: f64, weight: f64) {
        if !tick.is_multiple_of(self.stride) {
            return;
        }
        self.settling.add(domains.iter().flat_map(|domain| &domain.gatherers).flat_map(|own| own.smoothed()));
        let wavenumbers = &self.problem.wavenumbers;
        self.pulse.add(wavenumbers, (time, weight), &self.problem.source.pulse.at(time)[..1]);
        for (domain, Transforms { moments, fields, .. }) in domains.iter().zip(&mut self.domains) {
            for ((gatherer, transform), &family) in domain.gatherers.iter().zip(moments).zip(&domain.plan.families) {
                let time = time - self.clock.smoothing_delay(family);
                transform.add(wavenumbers, (time, weight), &domain.condenser.apply(gatherer.smoothed()));
            }
            for ((Matter { oscillators, .. }, bank), transform) in lossy_banks(domain).zip(fields) {
                transform.add(wavenumbers, (time, weight), &oscillators.field[bank.systems.clone()]);
            }
        }
    }

    fn interval(&self) -> f64 {
        self.stride as f64 * self.clock.coarse()
    }

    /// Now and then, the square of the share by which the last third of the run has changed the spectra.
    pub fn change(&mut self) -> Option<f64> {
        let interval = self.interval();
        self.settling.change(self.problem.wavenumbers.iter().map(|k| k * interval))
    }

    fn radiated(&self, domains: &[Domain], number: usize) -> f64 {
        let k = self.problem.wavenumbers[number];
        let (mut dipoles, scale) = (Vec::new(), self.interval() / self.clock.smoothing_gain(k));
        for (domain, Transforms { moments, .. }) in domains.iter().zip(&self.domains) {
            let (frame, points) = (&domain.plan.walls.frame, domain.far_nodes.points());
            dipoles.extend(points.iter().enumerate().map(|(node, &point)| {
                let [electric, magnetic] = Family::BOTH.map(|family| {
                    let Some(transform) = moments.get(family as usize) else { return [Vec3::default(); 2] };
                    let own = [0, 1, 2].map(|component| transform.at(component * points.len() + node, number) * scale);
                    [own.map(|z| z.re), own.map(|z| z.im)].map(|part| frame.turn_out(Vec3(part)))
                });
                Dipole { position: frame.point_out(point), electric, magnetic }
            }));
        }
        if let Emitter::Dipole { position, orientation } = self.problem.source.emitter {
            let moment = self.pulse.at(0, number) * self.interval();
            dipoles.push(Dipole::new(position, orientation.0.map(|part| moment * part), [Complex64::ZERO; 3]));
        }
        radiated(&dipoles, k)
    }

    /// By each particle.
    fn absorbed(&self, domains: &[Domain], number: usize) -> Vec<f64> {
        let mut absorbed = vec![0.0; self.problem.particles.len()];
        let scale = self.interval().powi(2) * self.problem.cell_size.powi(3);
        let k = self.problem.wavenumbers[number];
        for (domain, Transforms { fields, cuts, .. }) in domains.iter().zip(&self.domains) {
            for (((matter, bank), transform), cuts) in lossy_banks(domain).zip(fields).zip(cuts) {
                let mut squares: Vec<f64> =
                    (0..bank.systems.len()).map(|i| transform.at(i, number).norm_sqr()).collect();
                let response = bank.response(k);
                if response.re < 0.0 {
                    metal_loss::bound(cuts, k * response.sqrt().im, &mut squares);
                }
                let weights = &matter.oscillators.weights[bank.systems.clone()];
                let squares: f64 = weights.iter().zip(squares).map(|(weight, square)| weight * square).sum();
                let loss: f64 = bank.terms.iter().map(|term| loss(term.pole, k)).sum();
                absorbed[bank.part.particle as usize] += scale * loss * squares;
            }
        }
        absorbed
    }

    /// The radiated energy by wavenumber, and the absorbed one by particle and wavenumber.
    pub fn finish(mut self, domains: &[Domain]) -> (Vec<f64>, Vec<Vec<f64>>) {
        let wavenumbers = &self.problem.wavenumbers;
        let all = self.domains.iter_mut().flat_map(|own| own.moments.iter_mut().chain(&mut own.fields));
        all.chain([&mut self.pulse]).for_each(|transform| transform.flush(wavenumbers));
        let interval = self.interval();
        let moments = self.domains.iter_mut().flat_map(|own| &mut own.moments);
        moments.for_each(|transform| transform.hold_latest(wavenumbers, interval));
        let both = parallel::map(0..wavenumbers.len(), |number| {
            (self.radiated(domains, number), self.absorbed(domains, number))
        });
        let of_particle = |particle: usize| both.iter().map(|(_, absorbed)| absorbed[particle]).collect();
        (both.iter().map(|pair| pair.0).collect(), (0..self.problem.particles.len()).map(of_particle).collect())
    }
}

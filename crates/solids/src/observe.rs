//! From the solutions to what the user asked for, at each wavelength and for both stages.

use crate::far::Radiation;
use crate::near::{Located, Solution};
use crate::scene::Scene;
use oseen_fem::accuracy::{CrossSections, field_distance};
use oseen_fem::light::Light;
use oseen_fem::measured::{Enhancement, FLOOR, Measurements, worse};
use oseen_numerics::{Complex64, parallel};
use oseen_revolution::far::Power;

/// The share of the tolerance that is left to the integrals over angles.
const ANGLES_SHARE: f64 = 0.03;

/// Powers are in nm², or over that of the dipole in the medium alone.
#[derive(Default)]
pub struct Observed {
    /// In each core, coating or region.
    pub absorbed: Vec<f64>,
    pub absorption: Power,
    /// The outflow of the scattered field from the particles, or of a dipole's whole field.
    pub outflow: f64,
    /// Above and below. Without a substrate the first has all.
    pub radiated: [Power; 2],
    pub collected: f64,
    /// Left less right circular light in the absorption and in the outflow, for a mean over orientations.
    pub dichroism: [f64; 2],
    /// The size of the load times the solution, in the same unit.
    pub reaction: f64,
    pub angular_error: f64,
    pub measured: Measurements,
    pub field: Vec<Complex64>,
    pub enhancement: Option<Enhancement>,
}

impl Observed {
    /// Absorption and scattering, or the nonradiative and the radiative rate of a dipole.
    pub fn cross_sections(&self, scene: &Scene) -> CrossSections {
        let radiated = self.radiated[0].0 + self.radiated[1].0;
        match scene.source.point() {
            Some(_) => CrossSections { absorption: self.absorption.0 + self.outflow - radiated, scattering: radiated },
            None => CrossSections { absorption: self.absorption.0, scattering: self.outflow },
        }
    }

    pub fn extinction(&self) -> f64 {
        self.absorption.0 + self.outflow
    }

    /// An error over a power, or over 1 % of the extinction if that is more.
    pub fn relative(&self, error: f64, power: f64) -> f64 {
        error / power.abs().max(FLOOR * self.extinction()).max(f64::MIN_POSITIVE)
    }

    /// The largest relative change of a power to another solution's, in size or in phase.
    pub fn change_to(&self, other: &Self, scene: &Scene) -> f64 {
        let powers = |it: &Self| {
            let CrossSections { absorption, scattering } = it.cross_sections(scene);
            let plain = [scattering, it.collected, it.dichroism[0], it.dichroism[1]].map(Power::from);
            [Power(absorption, it.absorption.1), it.radiated[0], it.radiated[1]].into_iter().chain(plain)
        };
        // At the peak of a resonance a shift of it shows only in the phase.
        let change = |(a, b): (Power, Power)| self.relative((a.0 - b.0).abs().max(0.4 * (a.1 - b.1).norm()), a.0);
        powers(self)
            .zip(powers(other))
            .map(change)
            .fold(self.measured.change_to(&other.measured, self.extinction()), worse)
    }

    /// The same for the fields at the probes and on the surface.
    pub fn field_change_to(&self, other: &Self) -> f64 {
        let fields = |it: &Self| {
            it.field
                .iter()
                .copied()
                .chain(it.enhancement.into_iter().flat_map(Enhancement::as_fields))
                .collect::<Vec<_>>()
        };
        field_distance(&fields(self), &fields(other))
    }
}

/// `fractions` are those of [`Solution::image_fractions`].
fn powers(
    solution: &Solution,
    radiation: Option<&Radiation>,
    fractions: &[Option<Vec<Vec<f64>>>],
    stage: usize,
    index: usize,
) -> Observed {
    let (scene, sample) = (solution.scene, &solution.samples[index]);
    let (problem, parts, mut all) =
        (scene.problem, scene.source.parts(), Observed { absorbed: vec![0.0; scene.shares], ..Observed::default() });
    let (cases, unit) = (
        index * parts..(index + 1) * parts,
        scene.copies() * scene.source.power_unit(sample) / (sample.k * scene.source.index(scene, sample)),
    );
    for (part, losses) in
        solution.parities.iter().flat_map(|it| it.swept.losses[stage][cases.clone()].iter().enumerate())
    {
        let absorption: f64 = losses.absorbed.iter().sum();
        for (solid, own) in losses.absorbed.iter().enumerate() {
            for (image, planes) in solution.topology.mesh().reflections().enumerate() {
                let fraction = fractions[solid].as_ref().map_or(scene.copies().recip(), |it| it[image][index]);
                all.absorbed[scene.solids[scene.symmetry.image(solid, planes)].share] += unit * own * fraction;
            }
        }
        all.absorption = all.absorption + Power(unit * absorption, unit * losses.phasor);
        (all.outflow, all.reaction) = (all.outflow + unit * losses.outflow, all.reaction + unit * losses.reaction);
        // The waves from all sides are left and right in turn, and each kind has half of the power.
        let sign = if matches!(problem.light, Light::Random) { [2.0, -2.0][part % 2] * unit } else { 0.0 };
        all.dichroism = [all.dichroism[0] + sign * absorption, all.dichroism[1] + sign * losses.outflow];
    }
    let Some(radiation) = radiation else { return all };
    let (sources, allowed): (Vec<_>, _) = (
        cases.map(|case| radiation.of_case(stage, case)).collect(),
        ANGLES_SHARE * problem.tolerance * all.outflow.abs().max(FLOOR * all.extinction()),
    );
    let mut power = |is_below: bool, aperture: [f64; 2], allowed: f64| {
        let each: Vec<(Power, f64)> = sources.iter().map(|far| far.power(is_below, aperture, allowed)).collect();
        let sum = each.iter().fold(Power::default(), |sum, it| sum + it.0);
        all.angular_error =
            all.angular_error.max(each.iter().map(|it| it.1).sum::<f64>() / sum.0.max(allowed / problem.tolerance));
        sum
    };
    let [above, below] = [false, true].map(|is_below| power(is_below, [0.0, f64::MAX], 0.2 * allowed));
    let collected = problem.collection.map_or(0.0, |it| power(it.is_below, it.aperture, 0.05 * allowed).0);
    let (k, pattern) = (sample.medium_wavenumber(), |theta: &[f64], phi: &[f64]| {
        sources.iter().flat_map(|far| far.pattern(theta, phi)).collect()
    });
    Observed {
        outflow: if scene.is_by_far_field(sample) { above.0 + below.0 } else { all.outflow.max(above.0 + below.0) },
        radiated: if scene.faces.is_empty() { [above + below, Power::default()] } else { [above, below] },
        collected,
        measured: problem.wanted.of_pattern(k, scene.extent(k), problem.light.direction(), &pattern),
        ..all
    }
}

/// For each stage, by wavelength.
pub fn observe(solution: &Solution, radiation: Option<&Radiation>, probes: &[Located]) -> [Vec<Observed>; 2] {
    let (problem, indices) = (solution.scene.problem, Vec::from_iter(0..solution.samples.len()));
    let (enhancements, forces) =
        (problem.surface.then(|| solution.enhancements()), problem.wanted.force.then(|| solution.forces()));
    let fractions = solution.image_fractions();
    [0, 1].map(|stage| {
        parallel::map(solution.at(probes, stage, &indices).into_iter().enumerate(), |(index, field)| {
            let mut own = Observed {
                field,
                enhancement: enhancements.as_ref().map(|all| all[stage][index]),
                ..powers(solution, radiation, &fractions, stage, index)
            };
            if let Some(forces) = &forces {
                (own.measured.force, own.measured.torque) =
                    forces[stage][index].iter().map(|&[force, torque]| (force, torque)).unzip();
            }
            own
        })
    })
}

//! The light in axes of its own, in which it travels along z. Their origin is the user's.

use crate::kinds::placement_of;
use crate::problem::{Light, Problem};
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::basis::{Angles, Basis, along};
use oseen_multipole::incident::{Beam, Electron, Jones, plane_wave};
use oseen_numerics::dense::{Mat, norm};
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Complex64, Error, Result};

/// Of [`Beam::panels`]. The work grows as their square.
const MOST_PANELS: f64 = 300.0;

#[derive(Clone, Copy)]
pub enum Form {
    Plane,
    Beam(Beam),
    Electron(Electron),
}

pub struct Lighting<'a> {
    problem: &'a Problem,
    pub frame: Placement,
    pub form: Form,
    /// One for each column of coefficients. Those of the Mueller matrices, along x and y, come last.
    polarizations: Vec<Jones>,
    /// How many columns make up the light. Their powers add up.
    pub count: usize,
}

impl<'a> Lighting<'a> {
    /// Random light becomes one plane wave, which is all that a sphere needs.
    pub fn new(problem: &'a Problem) -> Self {
        let (along_x, along_y) = ([Complex64::ONE, Complex64::ZERO], [Complex64::ZERO, Complex64::ONE]);
        let mut frame = Placement { centre: Vec3::default(), axes: Placement::AXES };
        let (form, mut polarizations) = match &problem.light {
            Light::Random => (Form::Plane, vec![along_x]),
            &Light::Electron { energy, position } => (Form::Electron(Electron { energy, position }), vec![along_x]),
            Light::Wave { direction, polarizations, focus } => {
                let [ahead, x, y] = Angles::of(*direction).axes();
                frame.axes = [x, y, ahead];
                let jones = |&vector: &[Complex64; 3]| {
                    let parts = [along(vector, x), along(vector, y)];
                    parts.map(|part| part / (norm(&parts) * (polarizations.len() as f64).sqrt()))
                };
                let beam = focus.map(|it| Form::Beam(Beam { waist: it.waist, focus: frame.point_in(it.point) }));
                (beam.unwrap_or(Form::Plane), polarizations.iter().map(jones).collect())
            }
        };
        let count = polarizations.len();
        polarizations.extend(problem.wanted.mueller.then_some([along_x, along_y]).into_iter().flatten());
        Self { problem, frame, form, polarizations, count }
    }

    /// Of a particle, in the light's axes.
    pub fn placement(&self, particle: usize) -> Placement {
        self.frame.view(&placement_of(&self.problem.particles[particle]))
    }

    pub fn coefficients(&self, sample: usize, centre: Vec3, basis: Basis) -> Mat<Complex64> {
        let k = self.problem.wavenumber(sample);
        let column = |&polarization: &Jones| match self.form {
            Form::Plane => plane_wave(k, polarization, centre, basis),
            Form::Beam(beam) => beam.coefficients(k, polarization, centre, basis),
            Form::Electron(electron) => electron.coefficients(k, self.problem.medium[sample], centre, basis),
        };
        let columns: Vec<_> = self.polarizations.iter().map(column).collect();
        Mat::from_fn(basis.size(), columns.len(), |row, column| columns[column][row])
    }

    /// The relative round-off in the powers of a particle with the size parameter k r, from its incident coefficients.
    ///
    /// Far from its axis a beam is a sum of plane waves that cancel.
    pub fn round_off(&self, size: f64, basis: Basis, incident: &Mat<Complex64>) -> f64 {
        let Form::Beam(_) = self.form else { return 0.0 };
        let count = Basis::full(basis.degree.min(size as usize + 1)).size();
        1e-14 * (count as f64).sqrt() / norm(&incident.col_as_slice(0)[..count]).max(1e-100)
    }

    /// For each of a lone particle's own coordinate planes: whether it is an electric or a magnetic wall of the light,
    /// if it is either.
    pub fn walls(&self) -> [Option<bool>; 3] {
        let is_plain =
            matches!(self.problem.light, Light::Wave { focus: None, .. }) && self.problem.particles.len() == 1;
        self.placement(0).axes.map(|normal| {
            let holds = |is_electric: &bool| {
                // E lies along the normal of an electric wall, and within a magnetic one.
                let [x, y] = if *is_electric { [-normal[1], normal[0]] } else { [normal[0], normal[1]] };
                self.polarizations.iter().all(|field| (field[0] * x + field[1] * y).norm() < 1e-14)
            };
            [true, false].into_iter().find(holds).filter(|_| is_plain && normal[2].abs() < 1e-14)
        })
    }

    /// Refuses a point, in the user's axes, at which a beam would take too long to sum.
    fn check_reach(&self, beam: Beam, point: Vec3, name: &str) -> Result<()> {
        let point = self.frame.point_in(point);
        if beam.panels(self.problem.largest_wavenumber(), point, 1) <= MOST_PANELS {
            return Ok(());
        }
        let message = format!(
            "{name} lies {:.3e} nm from light.focus, which is too far outside a beam with a waist of {} nm. Check that both \
             are in nanometres, or use a plane wave.",
            (point - beam.focus).length(),
            beam.waist
        );
        Err(Error::new(Code::TooLarge, message))
    }

    /// Refuses light that has no expansion about the particles.
    pub fn check(&self) -> Result<()> {
        let Problem { particles, kinds, wanted, medium, wavelengths, .. } = self.problem;
        match self.form {
            Form::Plane => {}
            Form::Beam(beam) => {
                for (index, particle) in particles.iter().enumerate() {
                    self.check_reach(beam, particle.centre, &format!("particles[{index}]"))?;
                }
                wanted.probes.iter().try_for_each(|&probe| self.check_reach(beam, probe, "a probe"))?;
                for (grid, corner) in wanted.planes.iter().flat_map(|grid| (0..4).map(move |corner| (grid, corner))) {
                    let ends = [0, 1].map(|axis| (corner >> axis & 1) * (grid.axes[axis].len() - 1));
                    self.check_reach(beam, grid.point(ends), "a corner of a plane")?;
                }
            }
            Form::Electron(electron) => {
                if let Some(sample) = medium.iter().position(|index| index * electron.speed() > 0.9999) {
                    return Err(invalid(format!(
                        "light.energy is {} keV, at which the electron outruns light of {} nm in the medium. Its Cherenkov \
                         radiation cannot be told from the particle's: lower the energy, or the medium's index.",
                        electron.energy, wavelengths[sample]
                    )));
                }
                for (index, particle) in particles.iter().enumerate() {
                    let (distance, radius) = (electron.distance(particle.centre), kinds[particle.kind].radius);
                    if distance <= radius {
                        return Err(invalid(format!(
                            "light.position is {distance:.4} nm from the centre of particles[{index}], but spherical waves \
                             need the electron to pass outside the sphere around it, of radius {radius:.4} nm. Move it out."
                        )));
                    }
                }
            }
        }
        Ok(())
    }
}

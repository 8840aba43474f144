//! The light in axes of its own, in which it travels along z. Their origin is the user's.

use crate::kinds::placement_of;
use crate::problem::Problem;
use oseen_fem::light::Light;
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::basis::{Angles, Basis, along};
use oseen_multipole::incident::{Beam, Electron, Jones, plane_wave};
use oseen_numerics::dense::{Mat, norm};
use oseen_numerics::error::invalid;
use oseen_numerics::{Complex64, Result};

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
            Light::Random | Light::Dipole(_) => (Form::Plane, vec![along_x]),
            &Light::Electron { energy, position } => (Form::Electron(Electron { energy, position }), vec![along_x]),
            Light::Wave { direction, polarizations, focus } => {
                let [ahead, x, y] = Angles::of(*direction).axes();
                frame.axes = [x, y, ahead];
                let jones = |&vector: &[Complex64; 3]| {
                    let parts = [x, y].map(|axis| along(vector, axis).conj());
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

    /// Refuses light that has no expansion about the particles.
    pub fn check(&self) -> Result<()> {
        let (Problem { particles, kinds, wanted, light, .. }, k) = (self.problem, self.problem.largest_wavenumber());
        if let Light::Dipole(_) = light {
            return Err(invalid("a dipole has no spherical waves about the particles. Use another light."));
        }
        light.check_speed(&self.problem.wavelengths, &self.problem.medium)?;
        wanted.probes.iter().try_for_each(|&probe| light.check_reach(k, probe, "a probe"))?;
        for (grid, corner) in wanted.planes.iter().flat_map(|grid| (0..4).map(move |corner| (grid, corner))) {
            let ends = [0, 1].map(|axis| (corner >> axis & 1) * (grid.axes[axis].len() - 1));
            light.check_reach(k, grid.point(ends), "a corner of a plane")?;
        }
        for (index, particle) in particles.iter().enumerate() {
            light.check_reach(k, particle.centre, &format!("particles[{index}]"))?;
            let Form::Electron(electron) = self.form else { continue };
            let (distance, radius) = (electron.distance(particle.centre), kinds[particle.kind].radius);
            if distance <= radius {
                return Err(invalid(format!(
                    "light.position is {distance:.4} nm from the centre of particles[{index}], but spherical waves need the \
                     electron to pass outside the sphere around it, of radius {radius:.4} nm. Move it out."
                )));
            }
        }
        Ok(())
    }
}

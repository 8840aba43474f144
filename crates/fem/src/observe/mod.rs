//! From the solution at one wavelength to what the user asked for.

mod far;
mod near;

use crate::job::{Plane, Power, Response, Seen, View};
use crate::light::Light;
use crate::system::{Emitted, System};
use near::Points;
use oseen_mesh::Vec3;
use oseen_numerics::dense::Mat;
use oseen_numerics::{Complex64, Result, parallel};
use std::f64::consts::PI;

/// The solution at one wavelength. Each matrix has a real and an imaginary column.
pub struct State {
    pub sample: usize,
    pub k: f64,
    /// The unknowns with the incident wave, and without it.
    pub total: Mat<f64>,
    pub scattered: Mat<f64>,
    /// For each body.
    pub emitted: Vec<Emitted>,
    /// The loss integral over the meshed part of each region of each member.
    pub losses: Vec<Vec<Power>>,
}

pub struct Observer<'a> {
    system: &'a System<'a>,
    view: &'a View,
    probes: Points,
    at_dipole: Points,
    /// The directions that integrate the scattered power, then a wave's own; and the weights of the former.
    rays: Vec<Vec3>,
    weights: Vec<f64>,
}

fn component(vector: Vec3, [re, im]: [Vec3; 2]) -> Complex64 {
    Complex64::new(vector.dot(re), vector.dot(im))
}

impl<'a> Observer<'a> {
    pub fn new(system: &'a System<'a>, view: &'a View) -> Result<Self> {
        let scene = system.scene;
        let reach = system.forms.iter().map(|form| form.reach[0]).fold(0.0, f64::max) + scene.spread();
        let (mut rays, weights) = far::sphere_rule(system.band[1] * reach, scene.mirrors);
        if let Light::Wave(wave) = scene.light {
            rays.push(wave.direction);
        }
        let probes =
            Points::new(system, scene.problem.probes.iter().map(|&probe| scene.frame.point_in(probe)).collect())?;
        let at_dipole = Points::new(system, system.dipole.iter().map(|dipole| dipole.position).collect())?;
        Ok(Self { system, view, probes, at_dipole, rays, weights })
    }

    /// The factor that takes a cross section to the unit of a [`Response`].
    fn unit(&self, k: f64) -> f64 {
        self.system.dipole.map_or(1.0, |_| 3.0 * k * k / (8.0 * PI))
    }

    /// [`Response::gross`], from the product of the norms of the load and the incident wave.
    pub fn gross(&self, k: f64, overlap: f64) -> f64 {
        let System { images, members, forms, .. } = self.system;
        // The errors of different particles add up at random.
        (images.len() as f64).sqrt() / members.len() as f64 * forms[0].patches.len() as f64 * overlap / k
    }

    fn response(&self, state: &State) -> Response {
        let (system, k, unit) = (self.system, state.k, self.unit(state.k));
        let mut response = Response::default();
        for (index, (image, body)) in system.images.iter().zip(&system.scene.bodies).enumerate() {
            let (object, first) = (&system.scene.objects[body.kind], response.absorbed.len());
            response.absorbed.resize(first + object.kind.materials.len(), 0.0);
            for (&loss, filling) in state.losses[image.member].iter().zip(&object.fillings) {
                let whole = loss * (unit * system.form_of(index).patches.len() as f64);
                response.absorption = response.absorption + whole;
                response.absorbed[first + filling] += whole.0;
            }
        }
        let amplitudes = far::amplitudes(system, state, &self.rays);
        for ([re, im], weight) in amplitudes.iter().zip(&self.weights) {
            let [real, imaginary] = [re.dot(*re), im.dot(*im)];
            let power = Power(real + imaginary, Complex64::new(real - imaginary, 2.0 * re.dot(*im)));
            response.scattering = response.scattering + power * (unit * weight);
        }
        response.forward = match (system.scene.light, system.dipole) {
            (Light::Wave(wave), _) => {
                component(wave.polarization, amplitudes[self.weights.len()]) * Complex64::new(0.0, 4.0 * PI / k)
            }
            (_, part) => {
                let own = part.map_or(Vec3::default(), |dipole| dipole.orientation);
                own.dot(own) + component(own, self.at_dipole.fields(system, state)[0]) * Complex64::new(0.0, 1.5)
            }
        };
        response.field = self.user_fields(&self.probes, state);
        response
    }

    fn user_fields(&self, points: &Points, state: &State) -> Vec<Complex64> {
        points
            .fields(self.system, state)
            .into_iter()
            .flat_map(|parts| self.system.scene.user_field(state.k, parts))
            .collect()
    }

    fn pattern(&self, state: &State) -> Vec<Complex64> {
        let (scene, k) = (self.system.scene, state.k);
        let unit_vectors = |theta: f64, phi: f64| {
            let ((sin_theta, cos_theta), (sin_phi, cos_phi)) =
                (theta.to_radians().sin_cos(), phi.to_radians().sin_cos());
            let ray = Vec3([sin_theta * cos_phi, sin_theta * sin_phi, cos_theta]);
            let along_phi = Vec3([-sin_phi, cos_phi, 0.0]);
            (
                k * ray.dot(scene.frame.centre),
                [ray, along_phi.cross(ray), along_phi].map(|vector| scene.frame.turn_in(vector)),
            )
        };
        let View { theta, phi, .. } = self.view;
        let frames: Vec<_> =
            theta.iter().flat_map(|&theta| phi.iter().map(move |&phi| unit_vectors(theta, phi))).collect();
        let amplitudes =
            far::amplitudes(self.system, state, &frames.iter().map(|frame| frame.1[0]).collect::<Vec<_>>());
        let factor = scene.user_phase(k) * self.unit(k).sqrt();
        let components = |((lead, [_, first, second]), amplitude): (&(f64, [Vec3; 3]), [Vec3; 2])| {
            [*first, *second].map(|vector| component(vector, amplitude) * factor * Complex64::cis(*lead))
        };
        frames.iter().zip(amplitudes).flat_map(components).collect()
    }

    /// The field on a plane for each state, or nothing for those that it does not want.
    fn map(&self, plane: &Plane, states: &[State]) -> Result<Vec<Vec<Complex64>>> {
        let is_wanted = |state: &State| plane.samples.contains(&state.sample);
        let lines = parallel::try_map(plane.axes[0].iter().filter(|_| states.iter().any(is_wanted)), |&first| {
            let position = |&second: &f64| {
                let mut coordinates = vec![first, second];
                coordinates.insert(plane.normal, plane.offset);
                self.system.scene.frame.point_in(Vec3([0, 1, 2].map(|axis| coordinates[axis])))
            };
            let points = Points::new(self.system, plane.axes[1].iter().map(position).collect())?;
            let of_state = |state: &State| if is_wanted(state) { self.user_fields(&points, state) } else { Vec::new() };
            Ok(states.iter().map(of_state).collect::<Vec<_>>())
        })?;
        Ok((0..states.len()).map(|index| lines.iter().flat_map(|line| line[index].iter().copied()).collect()).collect())
    }

    pub fn observe(&self, states: &[State]) -> Result<Vec<(Response, Seen)>> {
        let mut maps = self.view.planes.iter().map(|plane| self.map(plane, states)).collect::<Result<Vec<_>>>()?;
        let observe = |(index, state): (usize, &State)| {
            let planes = maps.iter_mut().map(|map| std::mem::take(&mut map[index])).collect();
            let pattern = if self.view.theta.is_empty() { Vec::new() } else { self.pattern(state) };
            (self.response(state), Seen { pattern, planes })
        };
        Ok(states.iter().enumerate().map(observe).collect())
    }
}

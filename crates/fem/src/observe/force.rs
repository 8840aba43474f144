//! The mean force and torque on each particle, over the intensity of the light.
//!
//! A particle acts on its surroundings as its equivalent currents do (Novotny and Hecht, Principles of Nano-Optics, chapter
//! 14). So it takes the Lorentz force on those in the field of the light and of all other particles, and the recoil of what it
//! radiates itself. With the currents p and m of [`crate::boundary`], and the exciting field E, the first has the density
//!
//! ```text
//! Re [conj(m) x E + (conj(p) x curl E - conj(div p) E - conj(div m) curl E) / k^2]
//! ```
//!
//! Unlike Maxwell's stress on the surface, this has no large terms that cancel.

use super::pattern::RadiationPattern;
use super::surface::{SurfaceSample, samples};
use super::{FieldSolution, far};
use crate::measured::{outgoing_waves, radiated_degree};
use crate::system::{IndependentBody, ScatteringSystem};
use oseen_geometry::Placement;
use oseen_geometry::mirrors::{ALL, sign, subsets};
use oseen_mesh::Vec3;
use oseen_multipole::basis::Basis;
use oseen_multipole::observe;
use oseen_numerics::Complex64;

fn lorentz_force(
    k: f64,
    SurfaceSample { currents: [p, m], divergences, exciting: [field, curl], .. }: &SurfaceSample,
) -> Vec3 {
    let of = |i: usize| {
        m[i].cross(field[i]) - field[i] * divergences[0][i]
            + (p[i].cross(curl[i]) - curl[i] * divergences[1][i]) * k.powi(-2)
    };
    of(0) + of(1)
}

/// A force and a torque, reflected in some planes.
fn reflected([force, torque]: [Vec3; 2], planes: usize) -> [Vec3; 2] {
    [force.reflected(planes), torque.reflected(planes) * sign(ALL, planes)]
}

/// In the scene's axes, and about the member's centre.
fn on_member(system: &ScatteringSystem, solution: &FieldSolution, member: &IndependentBody) -> [Vec3; 2] {
    let (k, body) = (solution.k, &system.scene.bodies[member.body]);
    let (centre, size) = (body.placement.centre, k * system.operator_of(member.body).reach[0]);
    let own_pattern = |theta: &[f64], phi: &[f64]| {
        let pattern = RadiationPattern::about(&Placement { centre: centre * -1.0, axes: Placement::AXES }, theta, phi);
        let amplitudes = far::of_bodies(system, solution, member.body..member.body + 1, &pattern.directions);
        pattern.components(k, amplitudes).collect()
    };
    let basis = Basis::full(radiated_degree(size));
    let (waves, none) = (&outgoing_waves(k, size, basis, &own_pattern)[0], vec![Complex64::ZERO; basis.size()]);
    let recoil = [observe::force, observe::torque].map(|taken| taken(k, basis, &none, waves));
    let mut part = [Vec3::default(); 2];
    for sample in samples(system, solution, member) {
        let force = lorentz_force(k, &sample);
        part = [part[0] + force, part[1] + (sample.position - centre).cross(force) * k];
    }
    let cuts: usize = system.scene.cuts(body).iter().map(|cut| cut.0).sum();
    [0, 1].map(|which| recoil[which] + subsets(cuts).map(|planes| reflected(part, planes)[which]).sum())
}

/// For each particle, along the user's axes and about the centre that the user gave it. `parts` hold the whole field.
pub fn on_bodies(system: &ScatteringSystem, parts: &[&FieldSolution]) -> Vec<(Vec3, Vec3)> {
    let (scene, k) = (system.scene, parts[0].k);
    let in_all_parts = |member: &IndependentBody| {
        let each: Vec<_> = parts.iter().map(|part| on_member(system, part, member)).collect();
        [0, 1].map(|which| each.iter().map(|pair| pair[which]).sum())
    };
    let members: Vec<[Vec3; 2]> = system.members.iter().map(in_all_parts).collect();
    let of_body = |(index, (_, planes)): (usize, (usize, usize))| {
        let [force, torque] =
            reflected(members[system.images[index].member], planes).map(|it| scene.frame.turn_out(it));
        (force, torque + scene.objects[scene.bodies[index].kind].origin.cross(force) * k)
    };
    scene.originals().into_iter().enumerate().map(of_body).collect()
}

//! The field just outside the particles: the means and the peak of its intensity, and the surface charge.
//!
//! A particle's own scattered field follows from its currents, which converge faster than the elements' field does at a
//! point: its tangential part is `m x n`, and its normal part `-(div p) / k^2`. The light and the other particles add theirs.

use super::FieldSolution;
use super::near::joined_field;
use crate::boundary::radiate::SOURCE_PARTS;
use crate::excitation::{ComplexVector, component};
use crate::measured::Enhancement;
use crate::system::{IndependentBody, ScatteringSystem, vector};
use oseen_geometry::mirrors::subsets;
use oseen_mesh::Vec3;
use oseen_multipole::basis::Angles;
use oseen_numerics::dense::{Mat, lu_solve, product};
use oseen_numerics::{Complex64, abort};
use serde::{Deserialize, Serialize};

/// The quadrature points to which a quartic is fitted around the brightest one, and its terms besides the constant.
const NEIGHBOURS: usize = 60;
const TERMS: usize = 14;

/// A quadrature point of a particle's surface, in the scene's coordinates.
pub struct SurfaceSample {
    pub position: Vec3,
    pub normal: Vec3,
    pub area: f64,
    /// The currents p and m of [`crate::boundary`] times the area, and likewise `(div p) / k^2` and div m.
    pub currents: [ComplexVector; 2],
    pub divergences: [[f64; 2]; 2],
    /// E and curl E of the light and of all other particles.
    pub exciting: [ComplexVector; 2],
}

impl SurfaceSample {
    fn field(&self) -> ComplexVector {
        let own = |part: usize| self.currents[1][part].cross(self.normal) - self.normal * self.divergences[0][part];
        [0, 1].map(|part| self.exciting[0][part] + own(part) * self.area.recip())
    }
}

/// On the part of a member's surface from which the scene's mirror planes give the rest.
pub fn samples(system: &ScatteringSystem, solution: &FieldSolution, member: &IndependentBody) -> Vec<SurfaceSample> {
    let (operator, k) = (system.operator_of(member.body), solution.k);
    let sources = system.patch_sources(member.body, &solution.currents);
    let others = system.radiated_to(k, member, if system.images.len() > 1 { solution.sources(system) } else { &[] });
    let reach = system.reach() + system.scene.spread();
    let wavenumbers = [k];
    let background = system.backgrounds[solution.light].near_origin(&wavenumbers, reach);
    let mut all = Vec::new();
    for ((planes, placement), others) in system.receiving_patches(member).iter().zip(&others) {
        abort::poll();
        let own = &sources[operator.patches.iter().position(|it| it == planes).expect("a patch of its own")];
        all.extend(operator.surface.quadrature.points().enumerate().map(|(row, point)| {
            let position = placement.point_out(point.position);
            let (light, [field, curl]) = (background(position), [0, 1].map(|kind| joined_field(others, row, kind)));
            SurfaceSample {
                position,
                normal: placement.turn_out(point.normal),
                area: point.area,
                currents: [0, 4].map(|first| [0, SOURCE_PARTS].map(|part| vector(own, row, part + first))),
                divergences: [3, 7].map(|first| [0, SOURCE_PARTS].map(|part| own[(row, part + first)])),
                exciting: [[0, 1].map(|i| light[i].0 + field[i]), [0, 1].map(|i| light[i].1 + curl[i])],
            }
        }));
    }
    all
}

/// The largest value of a smooth function that is known at some points of a surface, with their normals.
pub fn peak(points: &[(Vec3, Vec3, f64)]) -> f64 {
    let Some(&(top, normal, highest)) = points.iter().max_by(|a, b| a.2.total_cmp(&b.2)) else { return 0.0 };
    let [_, first, second] = Angles::of(normal).axes();
    let mut near: Vec<_> = points.iter().filter(|it| it.1.dot(normal) > 0.5).map(|it| (it.0 - top, it.2)).collect();
    near.sort_unstable_by(|a, b| a.0.dot(a.0).total_cmp(&b.0.dot(b.0)));
    near.truncate(NEIGHBOURS);
    let radius = near[near.len() - 1].0.length();
    let monomials =
        |x: f64, y: f64| (1..=4).flat_map(move |degree| (0..=degree).map(move |i| x.powi(degree - i) * y.powi(i)));
    let mut rows = Mat::zeros(near.len(), TERMS + 1);
    for (row, (offset, value)) in near.into_iter().enumerate() {
        let (terms, weight) =
            (monomials(offset.dot(first) / radius, offset.dot(second) / radius), 1.0 - offset.length() / radius);
        terms.chain([value - highest]).enumerate().for_each(|(column, term)| rows[(row, column)] = term * weight);
    }
    // Points in a row leave the fit undetermined across it, and this makes it flat there.
    let mut equations = product(rows.subcols(0, TERMS).transpose(), rows.as_ref());
    (0..TERMS).for_each(|i| equations[(i, i)] += 1e-8);
    let fit = lu_solve(equations.as_mut()).unwrap_or_default();
    let places = (-15..=15).flat_map(|i| (-15..=15).map(move |j| monomials(f64::from(i) / 60.0, f64::from(j) / 60.0)));
    highest + places.map(|terms| terms.zip(&fit).map(|(a, b)| a * b).sum::<f64>()).fold(0.0, f64::max)
}

/// From the whole field in each part of the light.
pub fn enhancement(system: &ScatteringSystem, parts: &[&FieldSolution]) -> Enhancement {
    let (mut points, [mut area, mut mean_square, mut mean_fourth]) = (Vec::new(), [0.0; 3]);
    for member in &system.members {
        let by_part: Vec<_> = parts.iter().map(|part| samples(system, part, member)).collect();
        for (index, SurfaceSample { position, normal, area: own, .. }) in by_part[0].iter().enumerate() {
            let square: f64 = by_part.iter().flat_map(|all| all[index].field()).map(|part| part.dot(part)).sum();
            [area, mean_square, mean_fourth] =
                [area + own, mean_square + own * square, mean_fourth + own * square * square];
            points
                .extend(subsets(system.scene.mirrors).map(|it| (position.reflected(it), normal.reflected(it), square)));
        }
    }
    Enhancement { mean_square: mean_square / area, mean_fourth: mean_fourth / area, peak_square: peak(&points) }
}

/// The jump of the normal E at the quadrature points, in the user's coordinates.
#[oseen_numerics::wire]
#[derive(Default, Serialize, Deserialize)]
pub struct Charge {
    pub points: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub areas: Vec<f64>,
    #[serde(with = "oseen_numerics::packed::complex")]
    pub values: Vec<Complex64>,
}

/// From the whole field. The normal D is continuous, which gives the normal E inside.
pub fn charge(system: &ScatteringSystem, solution: &FieldSolution) -> Charge {
    let (scene, mut charge) = (system.scene, Charge::default());
    for member in &system.members {
        let body = &scene.bodies[member.body];
        let (object, media) = (&scene.objects[body.kind], scene.objects[body.kind].media(solution.sample));
        for sample in samples(system, solution, member) {
            let beneath = body.placement.point_in(sample.position - sample.normal * (1e-2 * sample.area.sqrt()));
            let region = object.imported().and_then(|_| object.region_at(beneath)).unwrap_or(media.len() - 1);
            let share = if object.is_conductor(region) { Complex64::ONE } else { 1.0 - media[region].0.inv() };
            let value = share * component(sample.normal, sample.field()) * scene.user_phase(solution.sample);
            for (planes, sign) in system.parity.images(scene.mirrors) {
                charge.points.push(scene.frame.point_out(sample.position.reflected(planes)));
                charge.normals.push(scene.frame.turn_out(sample.normal.reflected(planes)));
                charge.areas.push(sample.area);
                charge.values.push(value * sign);
            }
        }
    }
    charge
}

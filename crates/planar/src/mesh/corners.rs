//! Corners of interfaces, where the field behaves as `r^exponent`, and the layers of cells that resolve them.

use super::{Mesh, Subdomain};
use crate::problem::Problem;
use oseen_geometry::planar::Point;
use oseen_numerics::Complex64;
use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, PI};

/// By which each layer shrinks the cells.
const RATIO: f64 = 0.2;
/// Smaller cells would be lost in the round-off of their coordinates.
const MOST_LAYERS: f64 = 14.0;
/// The error falls by about this factor from one order to the next, and the corners must keep pace.
const GAIN: f64 = 0.15;

/// Two materials that meet at an angle. `None` is the medium.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Interface {
    Materials([Option<usize>; 2]),
    Conductor,
}

#[derive(Clone, Copy)]
pub struct Singularity {
    /// The real part. Near 0 the field has no limit as the corner is resolved.
    exponent: f64,
    /// A rough amplitude, up to 1.
    strength: f64,
}

impl Singularity {
    /// The exponent is the least root of `sin(pi x) = ±contrast sin(turn x)`, with `contrast = (a1 - a2)/(a1 + a2)`.
    fn new(contrast: Complex64, turn: f64) -> Self {
        let size = contrast.norm();
        if !size.is_finite() {
            return Self { exponent: 0.0, strength: 1.0 };
        }
        let strength = (size * turn / PI).min(1.0);
        if size <= 1.0 {
            // This is exact for a conductor, and to first order in a small contrast or turn.
            return Self { exponent: PI / (PI + size * turn), strength };
        }
        let far = size.ln() / (PI - turn);
        let starts = [(0.9, 0.0), (0.4, 0.1), (0.2, 0.5), (0.2, -0.5), (0.1, far), (0.1, -far)];
        let root = |factor: Complex64, (re, im): (f64, f64)| {
            let mut x = Complex64::new(re, im);
            for _ in 0..30 {
                // Dividing by x removes the root at 0.
                let value = (x * PI).sin() - factor * (x * turn).sin();
                let step = value / ((x * PI).cos() * PI - factor * turn * (x * turn).cos() - value / x);
                x -= step;
                if step.norm() < 1e-6 {
                    return Some(x.re.abs());
                }
            }
            None
        };
        let roots = starts.iter().flat_map(|&start| [root(contrast, start), root(-contrast, start)]).flatten();
        Self { exponent: roots.fold(1.0, f64::min), strength }
    }

    fn layers(self, order: usize) -> f64 {
        let excess = 2.0 * self.strength.ln() - (order as f64 - 0.5) * GAIN.ln();
        (excess / (-2.0 * self.exponent.max(1e-3) * RATIO.ln())).ceil().max(0.0)
    }

    /// The share of the energy that even the most layers leave unresolved, if they are too few for this order.
    pub fn unresolved(self, order: usize) -> f64 {
        if self.layers(order) <= MOST_LAYERS {
            return 0.0;
        }
        self.strength.powi(2) * (RATIO.powf(MOST_LAYERS) / (order * order) as f64).powf(2.0 * self.exponent)
    }
}

pub struct Corner {
    pub vertex: usize,
    /// For each of the samples asked for.
    pub singularities: Vec<Singularity>,
}

fn interface(subdomains: [Subdomain; 2]) -> Option<Interface> {
    let materials = subdomains.map(Subdomain::material);
    match subdomains.iter().filter(|&&subdomain| subdomain == Subdomain::Conductor).count() {
        0 => (materials[0] != materials[1]).then_some(Interface::Materials(materials)),
        1 => Some(Interface::Conductor),
        _ => None,
    }
}

pub fn find(mesh: &Mesh, problem: &Problem, samples: &[usize]) -> Vec<Corner> {
    // Each interface is met once from either side, so once leaving each of its ends.
    let mut rays = BTreeMap::<usize, Vec<(Point, Interface)>>::new();
    for side in mesh.sides() {
        if let Some(interface) = side.beyond.and_then(|beyond| interface([side.inside, beyond])) {
            let [_, tangent] = mesh.map(&mesh.cells[side.cell]).along(side.index, 0.0);
            rays.entry(side.edge[0]).or_default().push((tangent, interface));
        }
    }
    let mut known = BTreeMap::new();
    let mut singularity = |interface: Interface, turn: f64, sample: usize| {
        let a = |material: Option<usize>| material.map_or(Complex64::ONE, |m| problem.coefficients(m, sample).a);
        let contrast = match interface {
            Interface::Materials([one, other]) => (a(one) - a(other)) / (a(one) + a(other)),
            Interface::Conductor => Complex64::ONE,
        };
        let step = (turn.ln() * 200.0).round() as i64;
        *known.entry((interface, step, sample)).or_insert_with(|| Singularity::new(contrast, turn))
    };
    let mut corners = Vec::new();
    for (vertex, rays) in rays {
        // A junction of three or more materials is taken as the worst right angle between two of them.
        let turn = if let [one, other] = rays[..] { (-one.0 * other.0.conj()).arg().abs() } else { FRAC_PI_2 };
        if turn > 1e-4 {
            let worst = |&sample: &usize| {
                let all = rays.iter().map(|ray| singularity(ray.1, turn, sample));
                all.min_by(|a, b| a.exponent.total_cmp(&b.exponent)).expect("a vertex has rays")
            };
            let singularities = samples.iter().map(worst).collect();
            corners.push(Corner { vertex, singularities });
        }
    }
    corners
}

pub fn grade(mesh: &mut Mesh, corners: &[Corner], order: usize) {
    for corner in corners {
        let layers = corner.singularities.iter().map(|singularity| singularity.layers(order)).fold(0.0, f64::max);
        if layers > 0.0 {
            mesh.grade_toward(corner.vertex, RATIO, layers.min(MOST_LAYERS) as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_right_angle_has_its_exponent_in_closed_form() {
        // There the equation is 2 cos(pi x / 2) = contrast.
        for eps in [Complex64::new(-4.0, 0.0), Complex64::new(-2.0, -0.3), Complex64::new(-0.6, -0.1)] {
            let contrast = (eps - 1.0) / (eps + 1.0);
            let exact = [contrast, -contrast].map(|value| (value / 2.0).acos().re / FRAC_PI_2);
            assert!((Singularity::new(contrast, FRAC_PI_2).exponent - exact[0].min(exact[1])).abs() < 1e-5);
        }
        assert!(Singularity::new(3.0.into(), FRAC_PI_2).exponent < 1e-5);
    }
}

//! The field just outside a sphere: the means and the peak of its powers, and the surface charge.

use super::near::Lit;
use crate::reply::{Charge, Enhancement};
use oseen_multipole::basis::Angles;
use oseen_multipole::near::Ring;
use oseen_numerics::packed::pack_complex;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::{Complex64, abort};
use std::f64::consts::{PI, TAU};

/// The highest lobes of the grid, from each of which the peak is sought.
const STARTS: usize = 6;
/// Of the grid of the charge, in degrees.
const STEP: usize = 4;

/// Climbs from a point with steps along theta and phi, which halve when none leads higher.
fn climb(height: &dyn Fn(f64, f64) -> f64, (mut top, mut place): (f64, [f64; 2]), mut steps: [f64; 2]) -> f64 {
    for _ in 0..400 {
        let moves = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]];
        let tried = moves.map(|signs| [0, 1].map(|axis| place[axis] + signs[axis] * steps[axis]));
        match tried.into_iter().map(|next| (height(next[0], next[1]), next)).find(|next| next.0 > top) {
            Some(next) => (top, place) = next,
            None if steps[0] < 1e-8 => break,
            None => steps = steps.map(|step| step / 2.0),
        }
    }
    top
}

/// The rule is exact for |E|^4. For unpolarised light that is the square of the mean |E|^2.
pub fn enhancement(lit: &Lit) -> Enhancement {
    let (basis, radial) = (lit.basis, lit.sphere.radial_on_surface(lit.basis.degree));
    let rings = |theta: f64| -> Vec<Ring> {
        abort::poll();
        (0..lit.lighting.count)
            .map(|light| Ring::new(basis, lit.incident.col_as_slice(light), &radial, theta))
            .collect()
    };
    let square = |rings: &[Ring], phi: f64| -> f64 {
        rings.iter().map(|ring| ring.at(phi)[..3].iter().map(Complex64::norm_sqr).sum::<f64>()).sum()
    };
    let (nodes, around) = (gauss_legendre(4 * basis.degree), 4 * basis.orders + 4);
    let (mut means, mut ridge) = ([0.0; 2], Vec::new());
    for &(t, weight) in &nodes {
        let theta = (2.0 * t - 1.0).acos();
        let (rings, mut best) = (rings(theta), (0.0, [theta, 0.0]));
        for phi in (0..around).map(|i| TAU * i as f64 / around as f64) {
            let value = square(&rings, phi);
            means = [means[0] + weight * value, means[1] + weight * value * value];
            best = if value > best.0 { (value, [theta, phi]) } else { best };
        }
        ridge.push(best);
    }
    let is_lobe =
        |&i: &usize| ridge[i.saturating_sub(1)..ridge.len().min(i + 2)].iter().all(|other| other.0 <= ridge[i].0);
    let (mut lobes, mut peak_square): (Vec<usize>, f64) = ((0..ridge.len()).filter(is_lobe).collect(), 0.0);
    for _ in 0..STARTS.min(lobes.len()) {
        let highest =
            (0..lobes.len()).fold(0, |best, i| if ridge[lobes[i]].0 > ridge[lobes[best]].0 { i } else { best });
        let (start, steps) = (ridge[lobes.swap_remove(highest)], [PI / nodes.len() as f64, PI / around as f64]);
        peak_square = peak_square.max(climb(&|theta, phi| square(&rings(theta), phi), start, steps));
    }
    Enhancement { mean_square: means[0] / around as f64, mean_fourth: means[1] / around as f64, peak_square }
}

/// The jump of the normal E across the outer surface, in the user's directions and with `exp(+j omega t)`.
pub fn charge(lit: &Lit) -> Charge {
    let radial = lit.sphere.radial_on_surface(lit.basis.degree);
    let share = lit.sphere.layers[lit.sphere.layers.len() - 1].1.map_or(Complex64::ONE, |(eps, _)| 1.0 - eps.inv());
    let [theta, phi] = [180, 360].map(|last| (0..=last).step_by(STEP).map(f64::from).collect::<Vec<_>>());
    let at = |theta: f64, phi: f64| {
        abort::poll();
        let direction = Angles { theta: theta.to_radians(), phi: phi.to_radians() }.axes()[0];
        let own = Angles::of(lit.lighting.frame.turn_in(direction));
        (share * Ring::new(lit.basis, lit.incident.col_as_slice(0), &radial, own.theta).at(own.phi)[0]).conj()
    };
    let values = pack_complex(theta.iter().flat_map(|&theta| phi.iter().map(move |&phi| at(theta, phi))).collect());
    Charge { sample: lit.sample, theta, phi, values }
}

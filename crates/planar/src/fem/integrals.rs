//! The matrices of one cell: the stiffness `∫ grad u . grad v` and the mass `∫ u v`.
//!
//! In the PML the radius r becomes the complex `r'`. With `s = dr'/dr` and `t = r'/r`, the radial derivatives get the
//! factor `t / s`, the azimuthal ones `s / t`, and the mass `s t` (Collino and Monk, 1998).

use super::TermKind;
use crate::mesh::Subdomain;
use oseen_elements::planar::LagrangeElement;
use oseen_geometry::planar::{Point, cross, dot, length};
use oseen_mesh::dual::Dual;
use oseen_mesh::planar::CellMap;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, product};

/// In the PML the radius goes on along this ray of the complex plane, on which outgoing waves decay.
pub const PML_STRETCH: Complex64 = Complex64::new(0.6, -0.8);

/// `rows diag(weights) transpose(rows)`, symmetric to the last bit.
pub fn weighted_gram(rows: &Mat<f64>, weights: &[f64]) -> Mat<f64> {
    let scaled = Mat::from_fn(rows.nrows(), rows.ncols(), |i, j| rows[(i, j)] * weights[j]);
    let full = product(scaled.as_ref(), rows.transpose());
    Mat::from_fn(full.nrows(), full.nrows(), |i, j| full[(i.max(j), i.min(j))])
}

/// The field in a tiny particle is nearly constant, so the round-off of a constant's gradient would scatter.
fn without_constant(mut stiffness: Mat<f64>) -> Mat<f64> {
    for node in 0..stiffness.nrows() {
        let sum: f64 = stiffness.col_as_slice(node).iter().sum();
        stiffness[(node, node)] -= sum;
    }
    stiffness
}

/// The PML begins at the distance `start` from the origin.
pub fn cell_matrices(map: &CellMap, subdomain: Subdomain, order: usize, start: f64) -> Vec<(TermKind, Mat<f64>)> {
    let rule = &LagrangeElement::of(map.corners.len(), order).rule;
    let (nodes, points) = (rule[0].2.len(), rule.len());
    let (mut values, mut slopes) = (Mat::zeros(nodes, points), Mat::zeros(nodes, 2 * points));
    let (mut mass, mut stiffness) = (Vec::new(), Vec::new());
    for (index, (place, weight, shapes)) in rule.iter().enumerate() {
        let mapped = map.at(*place);
        let (point, jacobian, gradients) = (mapped.position, mapped.determinant(), mapped.gradients());
        // Derivatives are taken along `axis` and across it, and each direction has its stretch.
        let (axis, along, across) = if subdomain == Subdomain::Pml {
            let radius = length(point);
            (point / radius, PML_STRETCH, (start + (radius - start) * PML_STRETCH) / radius)
        } else {
            (Point::ONE, Complex64::ONE, Complex64::ONE)
        };
        for (node, &Dual([value, by_first, by_second])) in shapes.iter().enumerate() {
            let gradient = gradients[0] * by_first + gradients[1] * by_second;
            values[(node, index)] = value;
            slopes[(node, 2 * index)] = dot(axis, gradient);
            slopes[(node, 2 * index + 1)] = cross(axis, gradient);
        }
        mass.push(along * across * (weight * jacobian));
        stiffness.extend([across / along, along / across].map(|factor| factor * (weight * jacobian)));
    }
    let matrices = |part: fn(&Complex64) -> f64| {
        let [stiffness, mass] = [&stiffness, &mass].map(|weights| weights.iter().map(part).collect::<Vec<f64>>());
        [without_constant(weighted_gram(&slopes, &stiffness)), weighted_gram(&values, &mass)]
    };
    let material = subdomain.material();
    let mut terms: Vec<_> =
        [TermKind::Stiffness(material), TermKind::Mass(material)].into_iter().zip(matrices(|w| w.re)).collect();
    if subdomain == Subdomain::Pml {
        terms.extend([TermKind::StretchedStiffness, TermKind::StretchedMass].into_iter().zip(matrices(|w| w.im)));
    }
    terms
}

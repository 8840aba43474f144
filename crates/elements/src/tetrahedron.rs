//! Nédélec's first family on the reference tetrahedron and triangle.
//!
//! Each edge, face and cell owns rotational functions `f w`, where `w` is a Whitney function, and gradients of
//! scalar bubbles. Raising the order only appends to both lists. Jacobi polynomials keep the matrices well conditioned.

use oseen_mesh::Vec3;
use oseen_mesh::dual::Dual;
use oseen_numerics::quadrature::scaled_jacobi;

/// The edges, faces and interior of a tetrahedron, by their vertices. Face `6 + v` lies opposite vertex `v`.
pub const TETRAHEDRON: [&[usize]; 11] = [
    &[0, 1],
    &[0, 2],
    &[0, 3],
    &[1, 2],
    &[1, 3],
    &[2, 3],
    &[1, 2, 3],
    &[0, 2, 3],
    &[0, 1, 3],
    &[0, 1, 2],
    &[0, 1, 2, 3],
];
/// The edges and interior of a triangle, which is the face z = 0 of the tetrahedron.
pub const TRIANGLE: [&[usize]; 4] = [&[0, 1], &[0, 2], &[1, 2], &[0, 1, 2]];

/// How many rotational functions and how many gradients an entity with this many vertices owns.
pub fn counts(order: usize, vertices: usize) -> (usize, usize) {
    let binomial = |n: usize, k: usize| (0..k).fold(1, |product, i| product * n.saturating_sub(i) / (i + 1));
    let gradients = binomial(order - 1, vertices - 1);
    ((vertices - 1) * binomial(order, vertices - 1) - gradients, gradients)
}

pub fn barycentric(vertex: usize, point: [f64; 4]) -> Dual<4> {
    const GRADIENTS: [[f64; 3]; 4] = [[-1.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    Dual::new(point[vertex], GRADIENTS[vertex])
}

/// Dubiner's polynomials on the simplex of `lambdas`, in lists by their degree, which stays below `degrees`.
fn dubiner(lambdas: &[Dual<4>], degrees: usize) -> Vec<Vec<Dual<4>>> {
    match lambdas {
        [_] => vec![vec![Dual::ONE]],
        _ => extend(&dubiner(&lambdas[..lambdas.len() - 1], degrees), lambdas, degrees),
    }
}

/// [`dubiner`], given the polynomials `lower` of the simplex without the last vertex.
fn extend(lower: &[Vec<Dual<4>>], lambdas: &[Dual<4>], degrees: usize) -> Vec<Vec<Dual<4>>> {
    let [rest @ .., last] = lambdas else { unreachable!("a simplex has vertices") };
    let mut lists = vec![Vec::new(); degrees];
    let base = rest.iter().fold(Dual::ZERO, |sum, &lambda| sum + lambda);
    for (degree, polynomials) in lower.iter().enumerate().take(degrees) {
        let alpha = (2 * (degree + rest.len()) - 1) as f64;
        let factors = scaled_jacobi(degrees - degree, (alpha, 1.0), *last - base, *last + base, Dual::ONE);
        for (list, factor) in lists[degree..].iter_mut().zip(factors) {
            list.extend(polynomials.iter().map(|&polynomial| polynomial * factor));
        }
    }
    lists
}

/// The functions of an element at one point. Each list goes entity by entity.
#[derive(Default)]
pub struct ShapeFunctions {
    /// Values and curls.
    pub rotational: Vec<(Vec3, Vec3)>,
    /// The scalar bubbles whose gradients complete the basis.
    pub bubbles: Vec<Dual<4>>,
}

impl ShapeFunctions {
    /// `entities` is [`TETRAHEDRON`] or [`TRIANGLE`], and `point` is barycentric.
    pub fn at(order: usize, entities: &[&[usize]], point: [f64; 4]) -> Self {
        let mut shapes = Self::default();
        for vertices in entities {
            let lambdas: Vec<_> = vertices.iter().map(|&vertex| barycentric(vertex, point)).collect();
            shapes.add_entity(order, &lambdas);
        }
        shapes
    }

    fn add_entity(&mut self, order: usize, lambdas: &[Dual<4>]) {
        let degrees = (order + 2).saturating_sub(lambdas.len());
        let base = dubiner(&lambdas[..lambdas.len() - 1], degrees);
        let full = extend(&base, lambdas, degrees);
        let bubble = lambdas.iter().fold(Dual::ONE, |product, &lambda| product * lambda);
        self.bubbles.extend(full.iter().take(degrees.saturating_sub(1)).flatten().map(|&factor| bubble * factor));
        match *lambdas {
            [i, j] => self.add_whitney(&[Dual::ONE], Dual::ONE, i, j),
            [i, j, k] => full.iter().zip(&base).for_each(|(full, base)| {
                self.add_whitney(full, k, i, j);
                self.add_whitney(base, j, i, k);
            }),
            [i, j, k, l] => full.iter().zip(&base).for_each(|(full, base)| {
                self.add_whitney(full, k * l, i, j);
                self.add_whitney(full, j * l, i, k);
                self.add_whitney(base, j * k, i, l);
            }),
            _ => unreachable!("an entity has two to four vertices"),
        }
    }

    /// Appends `polynomial * weight * (from grad(to) - to grad(from))` for each polynomial.
    fn add_whitney(&mut self, polynomials: &[Dual<4>], weight: Dual<4>, from: Dual<4>, to: Dual<4>) {
        let (value, curl) =
            (to.gradient() * from.value() - from.gradient() * to.value(), from.gradient().cross(to.gradient()) * 2.0);
        let factors = polynomials.iter().map(|&polynomial| polynomial * weight);
        self.rotational.extend(factors.map(|f| (value * f.value(), f.gradient().cross(value) + curl * f.value())));
    }

    /// The values of all vector functions: the rotational ones, then the gradients.
    pub fn values(&self) -> impl Iterator<Item = Vec3> {
        self.rotational.iter().map(|shape| shape.0).chain(self.bubbles.iter().map(|bubble| bubble.gradient()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINT: [f64; 4] = [0.1, 0.2, 0.3, 0.4];

    #[test]
    fn each_order_has_the_dimension_of_nedelecs_space() {
        for order in 1..=12 {
            assert_eq!(
                ShapeFunctions::at(order, &TETRAHEDRON, POINT).values().count(),
                order * (order + 2) * (order + 3) / 2
            );
            for entity in TETRAHEDRON {
                let shapes = ShapeFunctions::at(order, &[entity], POINT);
                assert_eq!((shapes.rotational.len(), shapes.bubbles.len()), counts(order, entity.len()));
            }
        }
    }

    #[test]
    fn a_higher_order_keeps_the_lower_functions() {
        for entity in TETRAHEDRON {
            let [low, high] = [5, 7].map(|order| ShapeFunctions::at(order, &[entity], POINT));
            assert!(high.rotational.starts_with(&low.rotational));
            assert!(low.bubbles.iter().zip(&high.bubbles).all(|(a, b)| a.gradient() == b.gradient()));
        }
    }

    #[test]
    fn curls_match_finite_differences() {
        let values = |axis: usize, step: f64| {
            let mut point = POINT;
            (point[0], point[axis + 1]) = (point[0] - step, point[axis + 1] + step);
            ShapeFunctions::at(6, &TETRAHEDRON, point).values().collect::<Vec<_>>()
        };
        let samples = [0, 1, 2].map(|axis| (values(axis, 1e-6), values(axis, -1e-6)));
        let rotational = ShapeFunctions::at(6, &TETRAHEDRON, POINT).rotational;
        for index in 0..samples[0].0.len() {
            let slope = |axis: usize, part: usize| (samples[axis].0[index][part] - samples[axis].1[index][part]) / 2e-6;
            let curl = Vec3([(1, 2), (2, 0), (0, 1)].map(|(i, j)| slope(i, j) - slope(j, i)));
            assert!((curl - rotational.get(index).map_or(Vec3::default(), |shape| shape.1)).length() < 1e-6);
        }
    }

    #[test]
    fn only_a_faces_own_functions_are_tangential_on_it() {
        for entity in TETRAHEDRON {
            let shapes = ShapeFunctions::at(6, &[entity], [0.17, 0.32, 0.51, 0.0]);
            assert!(shapes.values().all(|value| (value[0].hypot(value[1]) > 1e-12) == TRIANGLE.contains(&entity)));
        }
    }
}

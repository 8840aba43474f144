//! Nédélec's first family on the unit cube and the unit square, as products of polynomials in one coordinate.
//!
//! Bit `a` of a vertex's number is its coordinate `a`. An entity lists its vertices with its own first axis fastest, and
//! its functions depend on that list alone, so cells that list a face alike agree on it.

use crate::tetrahedron::ShapeFunctions;
use oseen_mesh::dual::Dual;
use oseen_numerics::quadrature::scaled_jacobi;

/// The edges, faces and interior of a hexahedron. Face `12 + 2 a + s` is that on which coordinate `a` is `s`.
pub const HEXAHEDRON: [&[usize]; 19] = [
    &[0, 1],
    &[2, 3],
    &[4, 5],
    &[6, 7],
    &[0, 2],
    &[1, 3],
    &[4, 6],
    &[5, 7],
    &[0, 4],
    &[1, 5],
    &[2, 6],
    &[3, 7],
    &[0, 2, 4, 6],
    &[1, 3, 5, 7],
    &[0, 1, 4, 5],
    &[2, 3, 6, 7],
    &[0, 1, 2, 3],
    &[4, 5, 6, 7],
    &[0, 1, 2, 3, 4, 5, 6, 7],
];
/// The edges and interior of a square, which is the face z = 0 of the cube.
pub const SQUARE: [&[usize]; 5] = [&[0, 1], &[2, 3], &[0, 2], &[1, 3], &[0, 1, 2, 3]];

/// How many rotational functions and how many gradients an entity with this many vertices owns.
pub fn counts(order: usize, vertices: usize) -> (usize, usize) {
    let dimension = vertices.ilog2();
    let gradients = (order - 1).pow(dimension);
    (dimension as usize * order * (order - 1).pow(dimension - 1) - gradients, gradients)
}

/// The linear function of one coordinate that is 1 at a vertex, and 0 on the opposite side.
pub fn toward(vertex: usize, axis: usize, point: [f64; 4]) -> Dual<4> {
    let rising = Dual::new(point[axis + 1], [0, 1, 2].map(|other| f64::from(other == axis)));
    if vertex >> axis & 1 == 1 { rising } else { Dual::ONE - rising }
}

/// The integrated Legendre polynomials of degrees 2 to `order`, which vanish at both ends of an axis.
fn bubbles(order: usize, axis: usize, point: [f64; 4]) -> Vec<Dual<4>> {
    let (low, high) = (toward(0, axis, point), toward(7, axis, point));
    scaled_jacobi(order - 1, (1.0, 1.0), high - low, Dual::ONE, Dual::ONE).into_iter().map(|p| p * low * high).collect()
}

/// Appends the functions of an entity. The last three numbers of `point` are its place in the cube.
pub fn add_entity(shapes: &mut ShapeFunctions, order: usize, vertices: &[usize], point: [f64; 4]) {
    let own_axis = |step: u32| (vertices[1 << step] ^ vertices[0]).ilog2() as usize;
    let axes: Vec<usize> = (0..vertices.len().ilog2()).map(own_axis).collect();
    let across = (0..3).filter(|axis| !axes.contains(axis));
    let blend = across.fold(Dual::ONE, |product, axis| product * toward(vertices[0], axis, point));
    let products = |omitted: Option<usize>| {
        axes.iter().filter(|&&axis| Some(axis) != omitted).fold(vec![blend], |list, &axis| {
            bubbles(order, axis, point).into_iter().flat_map(|b| list.iter().map(move |&p| p * b)).collect()
        })
    };
    for (index, &axis) in axes.iter().enumerate() {
        let mut along = vec![toward(7, axis, point)];
        // The gradients are sums of such functions over all axes, and take the place of those of the first.
        if index > 0 {
            along.extend(bubbles(order, axis, point));
        }
        for f in products(Some(axis)) {
            shapes
                .rotational
                .extend(along.iter().map(|g| (g.gradient() * f.value(), f.gradient().cross(g.gradient()))));
        }
    }
    shapes.bubbles.extend(products(None));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reference::ReferenceCell;

    const POINT: [f64; 4] = [0.0, 0.21, 0.37, 0.83];

    #[test]
    fn each_order_has_the_dimension_of_nedelecs_space() {
        for order in 1..=8 {
            let count = ReferenceCell::Hexahedron.shapes(order, &HEXAHEDRON, POINT).values().count();
            assert_eq!(count, 3 * order * (order + 1) * (order + 1));
            for entity in HEXAHEDRON {
                let shapes = ReferenceCell::Hexahedron.shapes(order, &[entity], POINT);
                assert_eq!((shapes.rotational.len(), shapes.bubbles.len()), counts(order, entity.len()));
            }
        }
    }

    #[test]
    fn only_a_faces_own_functions_are_tangential_on_it() {
        for entity in HEXAHEDRON {
            let shapes = ReferenceCell::Hexahedron.shapes(5, &[entity], [0.0, 0.21, 0.37, 0.0]);
            assert!(shapes.values().all(|value| (value[0].hypot(value[1]) > 1e-12) == SQUARE.contains(&entity)));
        }
    }
}

//! The two reference cells, behind one interface.
//!
//! A point has four numbers, as for [`Mesh::sampler`]: the last three are its reference coordinates.

use crate::hexahedron::{self, HEXAHEDRON, SQUARE};
use crate::tetrahedron::{self, ShapeFunctions, TETRAHEDRON, TRIANGLE};
use oseen_mesh::dual::Dual;
use oseen_mesh::{Mesh, Vec3};
use oseen_numerics::quadrature::{SimplexRule, gauss_legendre};

pub type Entities = &'static [&'static [usize]];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReferenceCell {
    Tetrahedron,
    Hexahedron,
}

impl ReferenceCell {
    pub fn of(mesh: &Mesh) -> Self {
        if mesh.is_hexahedral() { Self::Hexahedron } else { Self::Tetrahedron }
    }

    /// The edges, the faces and the interior.
    pub fn entities(self) -> Entities {
        match self {
            Self::Tetrahedron => &TETRAHEDRON,
            Self::Hexahedron => &HEXAHEDRON,
        }
    }

    /// The edges and the interior of the face z = 0.
    pub fn face_entities(self) -> Entities {
        match self {
            Self::Tetrahedron => &TRIANGLE,
            Self::Hexahedron => &SQUARE,
        }
    }

    /// Where the faces are among [`Self::entities`].
    pub fn faces(self) -> std::ops::Range<usize> {
        match self {
            Self::Tetrahedron => 6..10,
            Self::Hexahedron => 12..18,
        }
    }

    pub fn vertex(self, vertex: usize) -> Vec3 {
        Vec3([0, 1, 2].map(|axis| match self {
            Self::Tetrahedron => f64::from(vertex == axis + 1),
            Self::Hexahedron => f64::from(vertex >> axis & 1 == 1),
        }))
    }

    /// How many rotational functions and how many gradients an entity with this many vertices owns.
    pub fn counts(self, order: usize, vertices: usize) -> (usize, usize) {
        match self {
            Self::Tetrahedron => tetrahedron::counts(order, vertices),
            Self::Hexahedron => hexahedron::counts(order, vertices),
        }
    }

    pub fn shapes(self, order: usize, entities: &[impl AsRef<[usize]>], point: [f64; 4]) -> ShapeFunctions {
        let entities: Vec<&[usize]> = entities.iter().map(AsRef::as_ref).collect();
        if self == Self::Tetrahedron {
            return ShapeFunctions::at(order, &entities, point);
        }
        let mut shapes = ShapeFunctions::default();
        entities.iter().for_each(|vertices| hexahedron::add_entity(&mut shapes, order, vertices, point));
        shapes
    }

    /// The scalar function of lowest order that is 1 at a vertex and 0 at the others.
    pub fn hat(self, vertex: usize, point: [f64; 4]) -> Dual<4> {
        match self {
            Self::Tetrahedron => tetrahedron::barycentric(vertex, point),
            Self::Hexahedron => {
                (0..3).fold(Dual::ONE, |product, axis| product * hexahedron::toward(vertex, axis, point))
            }
        }
    }

    /// The points and weights of a Gauss rule with `count` points along each axis, in the cell or on its face z = 0.
    pub fn rule(self, dimension: usize, count: usize) -> (Vec<[f64; 4]>, Vec<f64>) {
        if self == Self::Tetrahedron {
            let SimplexRule { points, weights } = SimplexRule::new(dimension, count);
            return (points, weights);
        }
        let (line, mut rule) = (gauss_legendre(count), vec![([0.0; 4], 1.0)]);
        for axis in 1..=dimension {
            let moved = |(mut point, weight): ([f64; 4], f64), &(place, factor): &(f64, f64)| {
                point[axis] = place;
                (point, weight * factor)
            };
            rule = rule.into_iter().flat_map(|base| line.iter().map(move |node| moved(base, node))).collect();
        }
        rule.into_iter().unzip()
    }
}

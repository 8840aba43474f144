//! The kinds of cell, with their nodes in Gmsh's order.

use serde::{Deserialize, Serialize};

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    Triangle,
    /// The corners go round it.
    Quadrangle,
    Tetrahedron,
    /// The corners go round one face, and then the same way round the opposite one. So do those of a prism.
    Hexahedron,
    Prism,
    /// The apex comes last.
    Pyramid,
}

impl Kind {
    pub fn dimension(self) -> usize {
        if matches!(self, Self::Triangle | Self::Quadrangle) { 2 } else { 3 }
    }

    pub fn corners(self) -> usize {
        match self {
            Self::Triangle => 3,
            Self::Quadrangle | Self::Tetrahedron => 4,
            Self::Pyramid => 5,
            Self::Prism => 6,
            Self::Hexahedron => 8,
        }
    }

    /// For each further node of a second-order cell, the corners amid which it lies: edges, quadrangles, the cell.
    #[rustfmt::skip]
    pub fn middles(self) -> &'static [&'static [usize]] {
        match self {
            Self::Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
            Self::Quadrangle => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0], &[0, 1, 2, 3]],
            Self::Tetrahedron => &[&[0, 1], &[1, 2], &[2, 0], &[3, 0], &[3, 2], &[3, 1]],
            Self::Hexahedron => &[
                &[0, 1], &[0, 3], &[0, 4], &[1, 2], &[1, 5], &[2, 3], &[2, 6], &[3, 7], &[4, 5], &[4, 7], &[5, 6], &[6, 7],
                &[0, 3, 2, 1], &[0, 1, 5, 4], &[0, 4, 7, 3], &[1, 2, 6, 5], &[2, 3, 7, 6], &[4, 5, 6, 7],
                &[0, 1, 2, 3, 4, 5, 6, 7],
            ],
            Self::Prism => &[
                &[0, 1], &[0, 2], &[0, 3], &[1, 2], &[1, 4], &[2, 5], &[3, 4], &[3, 5], &[4, 5],
                &[0, 1, 4, 3], &[0, 3, 5, 2], &[1, 2, 5, 4],
            ],
            Self::Pyramid => &[&[0, 1], &[0, 3], &[0, 4], &[1, 2], &[1, 4], &[2, 3], &[2, 4], &[3, 4], &[0, 3, 2, 1]],
        }
    }

    /// The corners round each face of a solid, anticlockwise from outside if the cell is right-handed.
    pub fn faces(self) -> &'static [&'static [usize]] {
        match self {
            Self::Triangle | Self::Quadrangle => &[],
            Self::Tetrahedron => &[&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[1, 2, 3]],
            Self::Hexahedron => &self.middles()[12..18],
            Self::Prism => &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[0, 3, 5, 2], &[1, 2, 5, 4]],
            Self::Pyramid => &[&[0, 1, 4], &[3, 0, 4], &[1, 2, 4], &[2, 3, 4], &[0, 3, 2, 1]],
        }
    }
}

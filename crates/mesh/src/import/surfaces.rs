//! The surface of each region of an imported mesh, as flat triangles.

use super::complex::{Complex, ascending};
use super::{Imported, Kind};
use crate::Vec3;
use crate::facets::{Facet, subdivision};
use oseen_numerics::Result;

/// A face of second order is cut into the square of this many triangles.
const CUTS: usize = 3;

impl Complex {
    fn facets_of(&self, corners: [usize; 3]) -> Vec<Facet> {
        let count = if self.degree() == 1 { 1 } else { CUTS };
        let point = |steps: [usize; 3]| -> Vec3 {
            let weights = steps.map(|step| step as f64 / count as f64);
            let bulge = |i: usize| self.bulge(&[corners[i], corners[(i + 1) % 3]]) * (4.0 * weights[(i + 1) % 3]);
            (0..3).map(|i| (self.points[corners[i]] + bulge(i)) * weights[i]).sum()
        };
        subdivision(count).chunks(3).map(|part| [0, 1, 2].map(|corner| point(part[corner]))).collect()
    }

    /// The triangles from the middle of a hexahedron's face to the nodes of its rim. They have all the symmetry of the face.
    fn fan_of(&self, corners: &[usize]) -> Vec<Facet> {
        let side = |i: usize| [self.points[corners[i]], self.middle(&[corners[i], corners[(i + 1) % 4]])];
        let (rim, centre): (Vec<Vec3>, _) =
            ((0..4).flat_map(|i| side(i).into_iter().take(self.degree())).collect(), self.middle(corners));
        (0..rim.len()).map(|i| [centre, rim[i], rim[(i + 1) % rim.len()]]).collect()
    }
}

impl Imported {
    /// Whether it is made of triangles and quadrangles in space, which stand for the solids that they enclose.
    pub fn is_surface(&self) -> bool {
        self.dimension == 3 && self.cells.iter().all(|cell| cell.kind.dimension() == 2)
    }

    /// The triangles around each region, and whether they come from curved cells. Those of solid cells face outward.
    pub fn surfaces(&self) -> Result<(Vec<Vec<Facet>>, bool)> {
        let (mut complex, mut all) = (Complex::new(self), vec![Vec::new(); self.regions.len()]);
        if self.is_surface() {
            for cell in complex.cells.clone() {
                if cell.kind == Kind::Quadrangle {
                    complex.set_middle(ascending(cell.pick(&[0, 2])), complex.middle(&cell.corners));
                }
                let triangles = (2..cell.corners.len()).map(|last| [0, last - 1, last].map(|it| cell.corners[it]));
                all[cell.region].extend(triangles.flat_map(|it| complex.facets_of(it)));
            }
        } else {
            complex.check_corners()?;
            if complex.cells.iter().any(|cell| cell.kind != Kind::Hexahedron) {
                complex = complex.split();
            }
            for sides in complex.checked_faces(Vec3::default())? {
                let region = |side: usize| sides.get(side).map(|it| complex.cells[it.cell].region);
                for side in sides.iter().filter(|_| region(0) != region(1)) {
                    all[complex.cells[side.cell].region].extend(match side.corners[..] {
                        [a, b, c] => complex.facets_of([a, b, c]),
                        _ => complex.fan_of(&side.corners),
                    });
                }
            }
        }
        Ok((all, complex.degree() > 1))
    }
}

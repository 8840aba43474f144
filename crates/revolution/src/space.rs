//! The finite elements of the meridian plane.
//!
//! A field of azimuthal order m has three amplitudes `a(rho, z)`. With even parity it is
//! `(a_rho cos m phi, -a_phi sin m phi, a_z cos m phi)`, and with odd parity `(a_rho sin, a_phi cos, a_z sin)`. The curl
//! of an even field is odd with the amplitudes c, and that of an odd one is even with -c.
//!
//! The unknowns are a nodal function v, and an edge function w of Nédélec's first family, of the same order:
//!
//! ```text
//! m > 0:  a_phi = v,      (a_rho, a_z) = (grad (rho v) + rho w) / m,  c = (-w_z, -(rho curl w + w_z) / m, w_rho)
//! m = 0:  a_phi = rho v,  (a_rho, a_z) = w,                           c = (rho dv/dz, -curl w, -2 v - rho dv/drho)
//! ```
//!
//! So the axis needs no condition, and nothing is divided by rho (compare Lacoste, Numer. Math. 84, 2000).

use crate::scene::Region;
use oseen_elements::numbering::DofMap;
use oseen_elements::tetrahedron::{ShapeFunctions, TRIANGLE, barycentric, counts};
use oseen_geometry::planar::{Point, in_plane};
use oseen_mesh::dual::Dual;
use oseen_mesh::planar::{Location, Mapped, Mesh};
use oseen_numerics::dense::Mat;
use oseen_numerics::quadrature::SimplexRule;
use oseen_numerics::simd::widest;
use oseen_numerics::sparse::{Element, Pattern};
use std::f64::consts::PI;
use std::sync::Arc;

/// The integral over phi of the square of `cos m phi`.
pub fn azimuthal_weight(m: usize) -> f64 {
    if m == 0 { 2.0 * PI } else { PI }
}

/// The functions of the reference triangle at one point. Each is a v or a w.
struct Shapes {
    /// The two components of w, or of grad v.
    vector: [Vec<f64>; 2],
    /// curl w, or v.
    scalar: Vec<f64>,
    /// 1 for a w, and 0 for a v.
    is_edge: Vec<f64>,
}

impl Shapes {
    /// Those of the vertices come first, and then for each edge and the interior its w and its v.
    fn at(order: usize, point: [f64; 4]) -> Self {
        let nodal = |shape: &Dual<4>| (in_plane(shape.gradient()), shape.value(), 0.0);
        let mut all: Vec<_> = (0..3).map(|vertex| nodal(&barycentric(vertex, point))).collect();
        for entity in TRIANGLE {
            let ShapeFunctions { rotational, bubbles } = ShapeFunctions::at(order, &[entity], point);
            all.extend(rotational.iter().map(|(value, curl)| (in_plane(*value), curl[2], 1.0)));
            all.extend(bubbles.iter().map(|bubble| (in_plane(bubble.gradient()), 0.0, 1.0)));
            all.extend(bubbles.iter().map(nodal));
        }
        let list = |part: fn(&(Point, f64, f64)) -> f64| all.iter().map(part).collect();
        Self { vector: [list(|it| it.0.re), list(|it| it.0.im)], scalar: list(|it| it.1), is_edge: list(|it| it.2) }
    }

    /// Writes one of the six amplitudes a and c of every function.
    fn amplitude(&self, m: usize, at: &Mapped, component: usize, values: &mut [f64]) {
        let (rho, curl, over) = (at.position.re, at.determinant().recip(), (m as f64).recip());
        // The factors on the radial part, the axial part and the scalar: of a w, and of a v.
        let [edge, nodal]: [[f64; 3]; 2] = match (m, component) {
            (0, 0) => [[1.0, 0.0, 0.0], [0.0; 3]],
            (0, 1) => [[0.0; 3], [0.0, 0.0, rho]],
            (0, 2) => [[0.0, 1.0, 0.0], [0.0; 3]],
            (0, 3) => [[0.0; 3], [0.0, rho, 0.0]],
            (0, 4) => [[0.0, 0.0, -curl], [0.0; 3]],
            (0, _) => [[0.0; 3], [-rho, 0.0, -2.0]],
            (_, 0) => [[rho * over, 0.0, 0.0], [rho * over, 0.0, over]],
            (_, 1) => [[0.0; 3], [0.0, 0.0, 1.0]],
            (_, 2) => [[0.0, rho * over, 0.0]; 2],
            (_, 3) => [[0.0, -1.0, 0.0], [0.0; 3]],
            (_, 4) => [[0.0, -over, -rho * curl * over], [0.0; 3]],
            (_, _) => [[1.0, 0.0, 0.0], [0.0; 3]],
        };
        let gradients = at.gradients();
        let [edge, nodal] = [edge, nodal].map(|[radial, axial, scalar]| {
            let [first, second] = gradients.map(|gradient| radial * gradient.re + axial * gradient.im);
            [first, second, scalar]
        });
        let parts = self.vector[0].iter().zip(&self.vector[1]).zip(&self.scalar).zip(&self.is_edge);
        widest(
            #[inline(always)]
            || {
                for (value, (((x, y), scalar), &is_edge)) in values.iter_mut().zip(parts) {
                    let [a, b] =
                        [edge[0] * x + edge[1] * y + edge[2] * scalar, nodal[0] * x + nodal[1] * y + nodal[2] * scalar];
                    *value = if is_edge > 0.0 { a } else { b };
                }
            },
        );
    }
}

pub struct Cell {
    pub region: Region,
    pub centre: Point,
    pub unknowns: Vec<usize>,
    /// Which of the mesh's corners come first, second and third. Ascending vertices make neighbours agree on their edge.
    sorted: [usize; 3],
    /// The map at the quadrature points, and their weights `rho d rho dz`.
    pub points: Vec<Mapped>,
    pub weights: Vec<f64>,
}

pub struct Space<'a> {
    pub mesh: &'a Mesh<Region>,
    pub order: usize,
    pub size: usize,
    pub cells: Vec<Cell>,
    pub pattern: Arc<Pattern>,
    /// The unknown of lowest order on each edge.
    pub whitney: Vec<usize>,
    rule: SimplexRule,
    /// At the points of the rule.
    shapes: Vec<Shapes>,
}

/// The corners of the mesh's reference triangle.
const CORNERS: [Point; 3] = [Point::ZERO, Point::ONE, Point::I];

/// A cell's map in the coordinates of its sorted corners.
fn sorted_map(mapped: Mapped, sorted: [usize; 3]) -> Mapped {
    let steps = [1, 2].map(|corner| CORNERS[sorted[corner]] - CORNERS[sorted[0]]);
    Mapped { tangents: steps.map(|step| mapped.tangents[0] * step.re + mapped.tangents[1] * step.im), ..mapped }
}

/// How many functions a triangle has.
pub fn cell_functions(order: usize) -> usize {
    order * (order + 2) + (order + 1) * (order + 2) / 2
}

impl<'a> Space<'a> {
    pub fn new(mesh: &'a Mesh<Region>, order: usize) -> Self {
        // Exact for a straight cell, whose integrands have three factors rho.
        let rule = SimplexRule::new(2, order + 2);
        let (mut numbering, mut elements, mut cells, mut whitney) =
            (DofMap::default(), Vec::new(), Vec::new(), Vec::new());
        for cell in &mesh.cells {
            let mut sorted = [0, 1, 2];
            sorted.sort_by_key(|&corner| cell.corners[corner]);
            let mut block = |local: &[usize]| {
                let key = [0, 1, 2].map(|i| local.get(i).map(|&corner| cell.corners[sorted[corner]]));
                let (rotational, gradients) = if local.len() == 1 { (1, 0) } else { counts(order, local.len()) };
                numbering.block_of(key, rotational + 2 * gradients)
            };
            let mut blocks: Vec<usize> = [&[0][..], &[1], &[2]].into_iter().chain(TRIANGLE).map(&mut block).collect();
            whitney.extend(blocks[3..6].iter().map(|&block| numbering.blocks[block].start));
            blocks.retain(|&block| !numbering.blocks[block].is_empty());
            let (map, centre) = (mesh.map(cell), mesh.centre(cell));
            let at = |point: &[f64; 4]| sorted_map(map.at((0..3).map(|i| CORNERS[sorted[i]] * point[i]).sum()), sorted);
            let points: Vec<Mapped> = rule.points.iter().map(at).collect();
            let weights =
                points.iter().zip(&rule.weights).map(|(at, w)| w * at.determinant().abs() * at.position.re).collect();
            let unknowns = blocks.iter().flat_map(|&block| numbering.blocks[block].clone()).collect();
            cells.push(Cell { region: cell.subdomain, centre, unknowns, sorted, points, weights });
            elements.push(Element { blocks, centre: [centre.re, centre.im, 0.0] });
        }
        let (size, shapes) = (numbering.size(), rule.points.iter().map(|&point| Shapes::at(order, point)).collect());
        Self {
            mesh,
            order,
            size,
            cells,
            pattern: Arc::new(Pattern::new(numbering.blocks, &elements)),
            whitney,
            rule,
            shapes,
        }
    }

    /// Some of the six amplitudes a and c in a cell: a row for each function, and columns by amplitude and then by point.
    pub fn table(&self, m: usize, cell: &Cell, components: std::ops::Range<usize>) -> Mat<f64> {
        let count = cell.points.len();
        let mut table = Mat::zeros(cell.unknowns.len(), components.len() * count);
        for (number, component) in components.enumerate() {
            for (point, (shapes, at)) in self.shapes.iter().zip(&cell.points).enumerate() {
                shapes.amplitude(m, at, component, table.col_as_slice_mut(number * count + point));
            }
        }
        table
    }

    /// The three amplitudes a at one point, as columns.
    pub fn table_at(&self, m: usize, Location { cell, reference }: Location) -> Mat<f64> {
        let (sorted, shares) =
            (self.cells[cell].sorted, [1.0 - reference.re - reference.im, reference.re, reference.im]);
        let shapes = Shapes::at(self.order, [shares[sorted[0]], shares[sorted[1]], shares[sorted[2]], 0.0]);
        let at = sorted_map(self.mesh.map(&self.mesh.cells[cell]).at(reference), sorted);
        let mut table = Mat::zeros(shapes.scalar.len(), 3);
        (0..3).for_each(|component| shapes.amplitude(m, &at, component, table.col_as_slice_mut(component)));
        table
    }

    /// The linear function with these values at the vertices, and its gradient, at the points of a cell.
    pub fn linear(&self, cell: usize, at_vertices: &[f64]) -> impl Iterator<Item = (f64, Point)> {
        let own = self.cells[cell].sorted.map(|corner| at_vertices[self.mesh.cells[cell].corners[corner]]);
        self.rule.points.iter().zip(&self.cells[cell].points).map(move |(shares, at)| {
            let [first, second] = at.gradients();
            ((0..3).map(|i| shares[i] * own[i]).sum(), first * (own[1] - own[0]) + second * (own[2] - own[0]))
        })
    }
}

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

use crate::exterior::Ball;
use crate::layout::Layout;
use crate::scene::Region;
use oseen_elements::numbering::DofMap;
use oseen_elements::tetrahedron::{ShapeFunctions, TRIANGLE, barycentric, counts};
use oseen_geometry::planar::{Point, in_plane};
use oseen_mesh::dual::Dual;
use oseen_mesh::planar::{Location, Mapped, Mesh, Side};
use oseen_numerics::dense::Mat;
use oseen_numerics::quadrature::SimplexRule;
use oseen_numerics::simd::widest;
use oseen_numerics::sort::StableSort;
use oseen_numerics::sparse::{Element, Pattern};
use std::collections::BTreeSet;
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

/// The integral over phi of the square of `cos m phi`.
pub fn azimuthal_weight(m: usize) -> f64 {
    if m == 0 { 2.0 * PI } else { PI }
}

/// Which functions a problem needs. For m = 0 an even field has only w, and an odd one only v.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Edge,
    Nodal,
    Both,
}

impl Family {
    /// `parities` says of each field whether it is odd.
    pub fn of(m: usize, parities: &[bool]) -> Self {
        match [false, true].map(|is_odd| parities.contains(&is_odd)) {
            [true, false] if m == 0 => Self::Edge,
            [false, true] if m == 0 => Self::Nodal,
            _ => Self::Both,
        }
    }
}

/// For one of the six amplitudes, the factors on the radial part, the axial part and the scalar: of a w, and of a v.
/// `curl` takes the curl of a w from the reference triangle to the cell.
#[inline(always)]
fn amplitude_factors(m: usize, component: usize, rho: f64, curl: f64) -> [[f64; 3]; 2] {
    let over = (m as f64).recip();
    match (m, component) {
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
    }
}

/// The functions of the reference triangle at one point: first every w, and then every v.
struct Shapes {
    /// The two components of w, or of grad v.
    vector: [Vec<f64>; 2],
    /// curl w, or v.
    scalar: Vec<f64>,
    edge_count: usize,
}

impl Shapes {
    fn at(order: usize, point: [f64; 4]) -> Self {
        let nodal = |shape: &Dual<4>| (in_plane(shape.gradient()), shape.value());
        let (mut all, mut nodals) = (Vec::new(), [0, 1, 2].map(|vertex| nodal(&barycentric(vertex, point))).to_vec());
        for entity in TRIANGLE {
            let ShapeFunctions { rotational, bubbles } = ShapeFunctions::at(order, &[entity], point);
            all.extend(rotational.iter().map(|(value, curl)| (in_plane(*value), curl[2])));
            all.extend(bubbles.iter().map(|bubble| (in_plane(bubble.gradient()), 0.0)));
            nodals.extend(bubbles.iter().map(nodal));
        }
        let edge_count = all.len();
        all.extend(nodals);
        let list = |part: fn(&(Point, f64)) -> f64| all.iter().map(part).collect();
        Self { vector: [list(|it| it.0.re), list(|it| it.0.im)], scalar: list(|it| it.1), edge_count }
    }

    /// Writes one of the six amplitudes a and c of the functions from the `first` on.
    #[inline(always)]
    fn amplitude(&self, m: usize, at: &Geometry, component: usize, first: usize, values: &mut [f64]) {
        let (factors, gradients) = (amplitude_factors(m, component, at.rho, at.inverse), at.gradients);
        let (edge, nodal) = values.split_at_mut(self.edge_count.saturating_sub(first).min(values.len()));
        for (values, first, [radial, axial, own]) in
            [(edge, first, factors[0]), (nodal, first.max(self.edge_count), factors[1])]
        {
            let [along_x, along_y] = gradients.map(|gradient| radial * gradient.re + axial * gradient.im);
            let parts = self.vector[0][first..].iter().zip(&self.vector[1][first..]).zip(&self.scalar[first..]);
            for (value, ((x, y), scalar)) in values.iter_mut().zip(parts) {
                *value = along_x * x + along_y * y + own * scalar;
            }
        }
    }
}

/// What the amplitudes need of a cell's map at one point.
#[derive(Clone, Copy)]
struct Geometry {
    rho: f64,
    /// Of the reference coordinates, and the inverse of the Jacobian's determinant.
    gradients: [Point; 2],
    inverse: f64,
}

impl From<&Mapped> for Geometry {
    fn from(at: &Mapped) -> Self {
        Self { rho: at.position.re, gradients: at.gradients(), inverse: at.determinant().recip() }
    }
}

/// A cell's functions at one point.
pub struct PointFunctions {
    shapes: Shapes,
    at: Geometry,
}

impl PointFunctions {
    /// The first so many of the six amplitudes, as columns.
    pub fn table(&self, m: usize, components: usize) -> Mat<f64> {
        let mut table = Mat::zeros(self.shapes.scalar.len(), components);
        (0..components).for_each(|it| self.shapes.amplitude(m, &self.at, it, 0, table.col_as_slice_mut(it)));
        table
    }
}

pub struct Cell {
    pub region: Region,
    pub centre: Point,
    /// Those of its w, and then those of its v.
    pub unknowns: Vec<usize>,
    /// Which of the mesh's corners come first, second and third. Ascending vertices make neighbours agree on their edge.
    sorted: [usize; 3],
    /// The map at the quadrature points, and their weights `rho d rho dz`.
    pub points: Vec<Mapped>,
    pub weights: Vec<f64>,
    geometry: Vec<Geometry>,
}

pub struct Space<'a> {
    pub mesh: &'a Mesh<Region>,
    pub order: usize,
    pub size: usize,
    pub cells: Vec<Cell>,
    /// The unknowns of each vertex, edge and interior, and the first v among them.
    blocks: Vec<(Range<usize>, usize)>,
    pattern: Arc<Pattern>,
    /// The unknown of lowest order on each edge.
    pub whitney: Vec<usize>,
    /// The sides on the sphere, if the mesh ends on one, and the unknowns on them. Those make one more element of the pattern.
    pub outer_sides: Vec<Side<Region>>,
    pub outer_unknowns: Vec<usize>,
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
    pub fn new(Layout { mesh, exterior, .. }: &'a Layout, order: usize) -> Self {
        // Exact for a straight cell, whose integrands have three factors rho.
        let rule = SimplexRule::new(2, order + 2);
        let (mut numbering, mut blocks) = (DofMap::default(), Vec::new());
        let (mut elements, mut cells, mut whitney) = (Vec::new(), Vec::new(), Vec::new());
        for cell in &mesh.cells {
            let mut sorted = [0, 1, 2];
            sorted.stable_sort_by_key(|&corner| cell.corners[corner]);
            let mut block = |local: &[usize]| {
                let key = [0, 1, 2].map(|i| local.get(i).map(|&corner| cell.corners[sorted[corner]]));
                let (rotational, bubbles) = if local.len() == 1 { (0, 0) } else { counts(order, local.len()) };
                let nodal = if local.len() == 1 { 1 } else { bubbles };
                let block = numbering.block_of(key, rotational + bubbles + nodal);
                blocks.extend(numbering.blocks[blocks.len()..].iter().map(|it| (it.clone(), it.end - nodal)));
                block
            };
            let mut own: Vec<usize> = [&[0][..], &[1], &[2]].into_iter().chain(TRIANGLE).map(&mut block).collect();
            whitney.extend(own[3..6].iter().map(|&block| numbering.blocks[block].start));
            own.retain(|&block| !numbering.blocks[block].is_empty());
            let (map, centre) = (mesh.map(cell), mesh.centre(cell));
            let at = |point: &[f64; 4]| sorted_map(map.at((0..3).map(|i| CORNERS[sorted[i]] * point[i]).sum()), sorted);
            let points: Vec<Mapped> = rule.points.iter().map(at).collect();
            let weights =
                points.iter().zip(&rule.weights).map(|(at, w)| w * at.determinant().abs() * at.position.re).collect();
            let edge = own.iter().flat_map(|&block| blocks[block].0.start..blocks[block].1);
            let unknowns = edge.chain(own.iter().flat_map(|&block| blocks[block].1..blocks[block].0.end)).collect();
            let geometry = points.iter().map(Geometry::from).collect();
            cells.push(Cell { region: cell.subdomain, centre, unknowns, sorted, points, weights, geometry });
            elements.push(Element { blocks: own, centre: [centre.re, centre.im, 0.0] });
        }
        let is_outer = |side: &Side<Region>| side.beyond.is_none() && mesh.ends(side.edge).iter().any(|it| it.re > 0.0);
        let mut outer_sides = if exterior.ball().is_some() { mesh.sides() } else { Vec::new() };
        outer_sides.retain(is_outer);
        let entities = outer_sides.iter().map(|side| [side.edge[0].min(side.edge[1]), side.edge[0].max(side.edge[1])]);
        let keys = entities.flat_map(|[a, b]| [[Some(a), None, None], [Some(b), None, None], [Some(a), Some(b), None]]);
        let outer: BTreeSet<usize> = keys.map(|key| numbering.block_of(key, 0)).collect();
        let outer_unknowns = outer.iter().flat_map(|&block| numbering.blocks[block].clone()).collect();
        if let Some(Ball { centre, radius, .. }) = exterior.ball() {
            elements.push(Element { blocks: outer.into_iter().collect(), centre: [radius, centre.im, 0.0] });
        }
        let (size, shapes) = (numbering.size(), rule.points.iter().map(|&point| Shapes::at(order, point)).collect());
        let pattern = Arc::new(Pattern::new(numbering.blocks, &elements));
        Self { mesh, order, size, cells, blocks, pattern, whitney, outer_sides, outer_unknowns, rule, shapes }
    }

    pub fn pattern(&self, family: Family) -> Arc<Pattern> {
        let part = |(all, nodal): &(Range<usize>, usize)| match family {
            Family::Edge => all.start..*nodal,
            _ => *nodal..all.end,
        };
        match family {
            Family::Both => self.pattern.clone(),
            _ => Arc::new(self.pattern.resized(self.blocks.iter().map(part).collect())),
        }
    }

    /// The unknowns that the order below lacks. Each kind of function in a block goes by degree.
    pub fn highest_functions(&self) -> Vec<usize> {
        let mut all = Vec::new();
        for vertices in [2, 3] {
            let ((rotational, bubbles), lower) = (counts(self.order, vertices), counts(self.order - 1, vertices));
            let is_own = |(all, nodal): &&(Range<usize>, usize)| {
                (nodal - all.start, all.end - nodal) == (rotational + bubbles, bubbles)
            };
            for (Range { start, end }, nodal) in self.blocks.iter().filter(is_own) {
                all.extend((start + lower.0..start + rotational).chain(start + rotational + lower.1..*nodal));
                all.extend(nodal + lower.1..*end);
            }
        }
        all
    }

    /// Those of a cell's functions that belong to a family, and have some of the six amplitudes. There may be none.
    pub fn functions(&self, m: usize, family: Family, components: Range<usize>) -> Range<usize> {
        let (edge_count, count) = (self.shapes[0].edge_count, self.shapes[0].scalar.len());
        let has = |kind: usize| components.clone().any(|it| amplitude_factors(m, it, 1.0, 1.0)[kind] != [0.0; 3]);
        let first = if has(0) && family != Family::Nodal { 0 } else { edge_count };
        first..if has(1) && family != Family::Edge { count } else { edge_count }
    }

    /// One of the six amplitudes a and c in a cell, with a row for each of some functions and a column for each point.
    pub fn table(&self, m: usize, cell: &Cell, component: usize, functions: Range<usize>) -> Mat<f64> {
        let mut table = Mat::zeros(functions.len(), cell.points.len());
        widest(
            #[inline(always)]
            || {
                for (point, (shapes, at)) in self.shapes.iter().zip(&cell.geometry).enumerate() {
                    shapes.amplitude(m, at, component, functions.start, table.col_as_slice_mut(point));
                }
            },
        );
        table
    }

    pub fn functions_at(&self, Location { cell, reference }: Location) -> PointFunctions {
        let (sorted, shares) =
            (self.cells[cell].sorted, [1.0 - reference.re - reference.im, reference.re, reference.im]);
        let shapes = Shapes::at(self.order, [shares[sorted[0]], shares[sorted[1]], shares[sorted[2]], 0.0]);
        PointFunctions {
            shapes,
            at: Geometry::from(&sorted_map(self.mesh.map(&self.mesh.cells[cell]).at(reference), sorted)),
        }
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

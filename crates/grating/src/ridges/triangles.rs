//! Any ridges on straight triangles: the halves of a grid's rectangles, cut along the sloped walls and graded toward
//! the corners. A point of the plane has x as its real part and z as its imaginary part.

use super::grid::{CELLS, CoarseGrid};
use crate::cell::{Cell, Region};
use crate::cutting::{Corners, EdgeSplitter, Simplex, VertexCounter, whole};
use crate::model::{
    BlochFunctions, Discretisation, Element, ElementTerm, Model, Orders, PointValues, PortFace, TermKind, Topology,
    face_points,
};
use crate::slabs::{Slab, distinct};
use crate::triangle::{EDGE, NODAL, coordinates, depth_within, functions_of, number_blocks};
use oseen_elements::numbering::DofMap;
use oseen_elements::triangle::{ENTITIES, TriangleQuadrature, TriangleShapes};
use oseen_geometry::planar::Point;
use oseen_mesh::Vec3;
use oseen_mesh::planar::Mapped;
use oseen_mesh::planar::periodic::Vertex;
use oseen_numerics::dense::{Mat, MatRef, gram, product};
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, Result, parallel, sparse};
use std::sync::Arc;

/// Of the sizes of successive cells toward a corner.
const RATIO: f64 = 0.2;

#[derive(Clone)]
struct Piece {
    corners: Corners<3>,
    whole: [Vec3; 3],
}

impl Simplex<3> for Piece {
    fn corners(&self) -> &Corners<3> {
        &self.corners
    }

    fn corners_mut(&mut self) -> &mut Corners<3> {
        &mut self.corners
    }

    fn whole_at(&self, weights: [f64; 3]) -> Vec3 {
        (0..3).map(|corner| self.whole[corner] * weights[corner]).sum()
    }
}

/// Adds lines beside the sharp ones, until the cells at the corners are about as wide as they are high.
fn squared(lines: &[f64], sharp: &[f64], least: f64, margin: f64) -> Vec<f64> {
    let mut all = lines.to_vec();
    for (end, step) in lines.windows(2).flat_map(|pair| [(pair[0], pair[1] - pair[0]), (pair[1], pair[0] - pair[1])]) {
        let steps = (1..).map(|level| step * 0.25f64.powi(level)).take_while(|step| step.abs() > least);
        all.extend(steps.filter(|_| sharp.iter().any(|it| (it - end).abs() <= margin)).map(|step| end + step));
    }
    distinct(all, 0.0)
}

fn pieces(cell: &Cell, slab: &Slab, order: usize, numbers: &mut VertexCounter) -> Result<Vec<Piece>> {
    let CoarseGrid { lines, sharp, levels } = CoarseGrid::new(cell, slab, order)?;
    let shortest = lines.iter().flat_map(|it| it.windows(2)).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
    let [xs, zs] = [0, 1].map(|axis| squared(&lines[axis], &sharp[axis], shortest, cell.lattice.margin()));
    CELLS.check(2.0 * xs.len() as f64 * zs.len() as f64)?;
    let (columns, mut all) = (xs.len() - 1, Vec::new());
    let first = numbers.take(columns * zs.len());
    for (row, column) in (0..zs.len() - 1).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        for half in [[(0, 0), (1, 0), (1, 1)], [(0, 0), (0, 1), (1, 1)]] {
            let places = half.map(|(across, down)| (column + across, row + down));
            let vertices = places.map(|(i, j)| (first + j * columns + i % columns, [(i / columns) as i32, 0]));
            all.push(Piece { corners: whole(vertices), whole: places.map(|(i, j)| Vec3([xs[i], 0.0, zs[j]])) });
        }
    }
    let mut splitter = EdgeSplitter { all, numbers };
    let is_corner = |point: Vec3| cell.bodies.iter().any(|body| cell.surfaces_at(body, point) > 1);
    splitter.follow_slopes(cell)?;
    splitter.separate(&is_corner);
    (0..levels).for_each(|_| splitter.wrap(&is_corner, RATIO));
    Ok(splitter.all)
}

struct Triangle {
    corners: [Point; 3],
    region: Region,
    /// Those of its material, if that is anisotropic.
    axes: Vec<Vec3>,
    /// The edge functions and then the nodal ones, in the order of the reference triangle.
    functions: Arc<BlochFunctions>,
    /// The entity of each, and whether it is of the surplus.
    kinds: Vec<(usize, bool)>,
    /// The ports on which it has an edge, each with that entity.
    faces: Vec<(usize, usize)>,
}

impl Triangle {
    fn mapped(&self, weights: [f64; 3]) -> Mapped {
        let position = (0..3).map(|corner| self.corners[corner] * weights[corner]).sum();
        Mapped { position, tangents: [1, 2].map(|corner| self.corners[corner] - self.corners[0]) }
    }

    fn values(&self, order: usize, weights: [f64; 3]) -> Vec<Vec3> {
        let shapes = TriangleShapes::at(order, weights);
        let mut all: Vec<Vec3> =
            shapes.edge_values(&self.mapped(weights)).map(|it| Vec3([it.re, 0.0, it.im])).collect();
        all.extend(shapes.nodal_values().map(|value| Vec3([0.0, value, 0.0])));
        all
    }

    /// Some of its functions with the surplus last, and the place of each among those that were given.
    fn sorted(&self, some: impl Iterator<Item = usize>) -> (BlochFunctions, Vec<usize>) {
        let mut own: Vec<(usize, usize)> = some.enumerate().collect();
        own.stable_sort_by_key(|it| self.kinds[it.1].1);
        let (unknowns, shifts) =
            own.iter().map(|it| (self.functions.unknowns[it.1], self.functions.shifts[it.1])).unzip();
        let solved = own.partition_point(|it| !self.kinds[it.1].1);
        (BlochFunctions { unknowns, shifts, solved }, own.into_iter().map(|it| it.0).collect())
    }

    fn term(&self, kind: TermKind, some: impl Iterator<Item = usize>, matrix: &Mat<f64>) -> ElementTerm {
        let (functions, places) = self.sorted(some);
        ElementTerm::new(
            kind,
            functions,
            Mat::from_fn(places.len(), places.len(), |i, j| matrix[(places[i], places[j])]),
        )
    }

    fn face(&self, order: usize, (port, entity): (usize, usize), highest: f64) -> (ElementTerm, PortFace) {
        let (ends, owners) = (ENTITIES[entity], [entity, ENTITIES[entity][0], ENTITIES[entity][1]]);
        let traces: Vec<usize> = (0..self.kinds.len()).filter(|&it| owners.contains(&self.kinds[it].0)).collect();
        let width = (self.corners[ends[1]] - self.corners[ends[0]]).norm();
        let rule = gauss_legendre(face_points(order, highest, width));
        let weights = |share: f64| {
            [0, 1, 2].map(|it| f64::from(it == ends[0]) * (1.0 - share) + f64::from(it == ends[1]) * share)
        };
        let table: Vec<_> = rule.iter().map(|point| self.values(order, weights(point.0))).collect();
        let weighted = |rows: &[usize], power: f64| {
            Mat::from_fn(rows.len(), 2 * rule.len(), |i, j| {
                table[j / 2][rows[i]][j % 2] * (rule[j / 2].1 * width).powf(power)
            })
        };
        let term = self.term(TermKind::Port(port), traces.iter().copied(), &gram(weighted(&traces, 0.5).as_ref()));
        let (functions, places) = self.sorted(traces.iter().copied());
        let points = rule.iter().map(|point| [self.mapped(weights(point.0)).position.re, 0.0]).collect();
        let values = weighted(&places.iter().map(|&place| traces[place]).collect::<Vec<_>>(), 1.0);
        (term, PortFace { port, functions, points, values })
    }
}

/// The matrix on both families whose block between the edge and the nodal functions is given, and the other that
/// block's transpose times a sign.
fn coupling(block: MatRef<'_, f64>, sign: f64) -> Mat<f64> {
    let (edge, size) = (block.nrows(), block.nrows() + block.ncols());
    Mat::from_fn(size, size, |i, j| match (i < edge, j < edge) {
        (true, false) => block[(i, j - edge)],
        (false, true) => sign * block[(j, i - edge)],
        _ => 0.0,
    })
}

pub struct Triangles {
    order: usize,
    triangles: Vec<Triangle>,
    topology: Topology,
    is_conical: bool,
}

impl Triangles {
    pub fn new(cell: &Cell, slabs: &[Slab], orders: Orders) -> Result<Self> {
        let (mut topology, mut numbering, mut triangles) = (Topology::default(), DofMap::default(), Vec::new());
        let mut numbers = VertexCounter::default();
        for (index, slab) in slabs.iter().enumerate() {
            for piece in pieces(cell, slab, orders.all, &mut numbers)? {
                let (vertices, region): ([Vertex; 3], _) = (piece.vertices(), cell.region_at(piece.centre()));
                let blocks = [(EDGE, [0, 2]), (NODAL, [2, 0])].map(|(family, walls)| {
                    number_blocks((&mut topology, &mut numbering), family, vertices, orders, |_| walls)
                });
                if cell.is_conductor(region.material) {
                    blocks.as_flattened().iter().for_each(|&block| topology.blocks[block].is_in_conductor = true);
                    continue;
                }
                let corners = [0, 1, 2].map(|corner| piece.position(corner)).map(|it| Point::new(it[0], it[2]));
                let is_on = |&(side, entity): &(usize, usize)| {
                    ENTITIES[entity]
                        .iter()
                        .all(|&it| (corners[it].im - slab.depths()[side]).abs() <= cell.lattice.margin())
                };
                let pairs = (0..2).flat_map(|side| (3..6).map(move |entity| (side, entity)));
                let faces: Vec<_> = pairs.filter(is_on).map(|(side, entity)| (2 * index + side, entity)).collect();
                let [edge, nodal] = blocks.map(|own| functions_of(&topology, &own, vertices));
                let (unknowns, shifts) =
                    ([edge.unknowns, nodal.unknowns].concat(), [edge.shifts, nodal.shifts].concat());
                let of_block = |(place, &block): (usize, &usize)| {
                    let block = &topology.blocks[block];
                    (0..block.unknowns.len()).map(move |offset| (place % 7, offset >= block.solved))
                };
                let kinds = blocks.as_flattened().iter().enumerate().flat_map(of_block).collect();
                let mut own = blocks.concat();
                own.sort_unstable();
                own.dedup();
                topology
                    .elements
                    .push(sparse::Element { blocks: own, centre: [piece.centre()[0], piece.centre()[2], 0.0] });
                topology.ports.push(faces.iter().map(|face| face.0).collect());
                let axes = cell.problem.axes(region.material).iter().map(|axis| axis.1).collect();
                let functions = Arc::new(BlochFunctions { unknowns, shifts, solved: 0 });
                triangles.push(Triangle { corners, region, axes, functions, kinds, faces });
            }
        }
        let entries = |it: &Triangle| (it.kinds.len().pow(2) * (3 + 2 * it.axes.len())) as f64;
        topology.entries = triangles.iter().map(entries).sum();
        Ok(Self { order: orders.all, triangles, topology, is_conical: cell.problem.tilted_axes()[1] })
    }

    fn element(&self, triangle: &Triangle, quadrature: &TriangleQuadrature, highest: f64) -> Element {
        let tables = quadrature.tables(|weights| triangle.mapped(weights), 1.0);
        let (edge, all, count) = (0..tables.edge.nrows(), 0..triangle.kinds.len(), tables.points.len());
        let (nodal, mass) = (edge.end..all.end, gram(tables.edge.as_ref()));
        let (mut terms, faces): (Vec<_>, _) =
            triangle.faces.iter().map(|&it| triangle.face(self.order, it, highest)).unzip();
        terms.extend([
            triangle.term(TermKind::Curl(0), edge.clone(), &gram(tables.curls.as_ref())),
            triangle.term(TermKind::Mass, edge.clone(), &mass),
            triangle.term(TermKind::Curl(0), nodal.clone(), &gram(tables.gradients.as_ref())),
            triangle.term(TermKind::Mass, nodal, &gram(tables.nodal.as_ref())),
        ]);
        if self.is_conical {
            let mixed = product(tables.edge.as_ref(), tables.gradients.transpose());
            terms.push(triangle.term(TermKind::Curl(1), all.clone(), &coupling(mixed.as_ref(), 1.0)));
            terms.push(triangle.term(TermKind::Curl(2), edge.clone(), &mass));
        }
        for (index, &Vec3([x, y, z])) in triangle.axes.iter().enumerate() {
            // The part along the axis is real for an edge function, and imaginary for a nodal one.
            let along = Mat::from_fn(all.end, 2 * count, |i, j| match (i < edge.end, j < count) {
                (true, true) => x * tables.edge[(i, j)] + z * tables.edge[(i, count + j)],
                (false, false) => y * tables.nodal[(i - edge.end, j - count)],
                _ => 0.0,
            });
            let skew = product(along.get(..edge.end, ..count), along.get(edge.end.., count..).transpose());
            terms.push(triangle.term(TermKind::Axis(index), all.clone(), &gram(along.as_ref())));
            terms.push(triangle.term(TermKind::SkewAxis(index), all.clone(), &coupling(skew.as_ref(), -1.0)));
        }
        Element { region: triangle.region, terms, faces }
    }
}

impl Discretisation for Triangles {
    fn skeleton(&self) -> &Topology {
        &self.topology
    }

    fn model(&self, highest: f64) -> Result<Model> {
        let quadrature = TriangleQuadrature::new(self.order);
        let elements = parallel::map(&self.triangles, |triangle| self.element(triangle, &quadrature, highest));
        Ok(Model { elements, phasor: Complex64::I })
    }

    fn values_at(&self, cell: &Cell, points: &[Vec3]) -> Vec<Option<PointValues>> {
        let period = cell.lattice.shortest();
        parallel::map(points, |&Vec3([x, _, z])| {
            // A point on a face belongs to what is below.
            let point = Point::new(x, z + 1e-4 * cell.lattice.margin());
            self.triangles.iter().find_map(|triangle| {
                let shift = ((x - triangle.mapped([1.0 / 3.0; 3]).position.re) / period).round();
                let weights = coordinates(triangle.corners, point - shift * period);
                (depth_within(&weights) > -1e-12).then(|| PointValues {
                    functions: triangle.functions.clone(),
                    shift: [shift as i32, 0],
                    values: triangle.values(self.order, weights),
                })
            })
        })
    }
}

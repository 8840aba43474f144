//! A lattice of inclusions on curved tetrahedra, with Nédélec's edge elements.

mod fill;
mod grading;
mod layout;
mod locate;
mod tetrahedron;

use crate::cell::Cell;
use crate::cutting::{Simplex, VertexCounter};
use crate::model::{
    BlochFunctions, Discretisation, Element, ElementTerm, Model, Orders, PointValues, PortFace, TermKind, Topology,
    face_points,
};
use crate::slabs::Slab;
use layout::SlabLayout;
use oseen_elements::numbering::DofMap;
use oseen_elements::reference::ReferenceCell;
use oseen_elements::tables::{tabulate, values_and_curls};
use oseen_elements::tetrahedron::{ShapeFunctions, TETRAHEDRON, TRIANGLE, counts};
use oseen_elements::volume::{gram_of_mapped, stiffness_and_mass_of};
use oseen_geometry::planar::{at_depth, in_plane};
use oseen_mesh::Vec3;
use oseen_mesh::planar::Mapped;
use oseen_mesh::planar::periodic::{key, tangled};
use oseen_numerics::dense::{Mat, gather_rows, gram};
use oseen_numerics::quadrature::SimplexRule;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, Result, parallel, sparse};
use std::sync::{Arc, OnceLock};
use tetrahedron::{Tetrahedron, unit};

struct SolidElement {
    shape: Tetrahedron,
    /// In the order of [`TETRAHEDRON`].
    blocks: [usize; 11],
    /// Each as the port, and its place there.
    faces: Vec<(usize, usize)>,
    /// Those of its material, if that is anisotropic.
    axes: Vec<Vec3>,
}

/// A shape function of the reference cell.
struct Function {
    /// Its place in [`ShapeFunctions::values`].
    row: usize,
    /// The place of its entity in [`TETRAHEDRON`], and its own among that entity's unknowns.
    entity: usize,
    offset: usize,
    is_rotational: bool,
    is_surplus: bool,
}

/// Those of some of [`TETRAHEDRON`]. The surplus comes last, as it does in a block.
fn reference_functions(orders: Orders, entities: &[usize]) -> Vec<Function> {
    let mut functions = Vec::new();
    for is_rotational in [true, false] {
        for &entity in entities {
            let [lower, own] = [orders.solved, orders.all].map(|order| counts(order, TETRAHEDRON[entity].len()));
            let (solved, surplus) = match is_rotational {
                true => (0..lower.0, lower.0 + lower.1..own.0 + lower.1),
                false => (lower.0..lower.0 + lower.1, own.0 + lower.1..own.0 + own.1),
            };
            for offset in solved.chain(surplus) {
                let is_surplus = offset >= lower.0 + lower.1;
                functions.push(Function { row: functions.len(), entity, offset, is_rotational, is_surplus });
            }
        }
    }
    functions.stable_sort_by_key(|function| function.is_surplus);
    functions
}

/// The rows of a table that belong to some functions.
fn rows_of(table: &Mat<f64>, functions: &[Function]) -> Mat<f64> {
    gather_rows(table.as_ref(), &functions.iter().map(|function| function.row).collect::<Vec<_>>())
}

pub struct Solids {
    orders: Orders,
    solids: Vec<SolidElement>,
    topology: Topology,
}

impl Solids {
    pub fn new(cell: &Cell, slabs: &[Slab], orders: Orders) -> Result<Self> {
        let (order, mut topology) = (orders.all, Topology::default());
        let (mut numbers, mut numbering, mut solids) = (VertexCounter::default(), DofMap::default(), Vec::new());
        for (index, slab) in slabs.iter().enumerate() {
            let layout = SlabLayout::new(cell, slab)?;
            let coarse = fill::tetrahedra(cell, &layout, &mut numbers)?;
            for shape in grading::graded(cell, &layout, order, coarse, &mut numbers)? {
                let (vertices, positions) = (shape.vertices(), [0, 1, 2, 3].map(|corner| shape.position(corner)));
                let blocks = TETRAHEDRON.map(|corners| {
                    let own: Vec<_> = corners.iter().map(|&corner| vertices[corner]).collect();
                    let sizes = [orders.solved, order].map(|order| counts(order, corners.len())).map(|it| it.0 + it.1);
                    let walls =
                        || [0, cell.walls_through(&corners.iter().map(|&it| positions[it]).collect::<Vec<_>>())];
                    topology.block_of(&mut numbering, key(&own), sizes, walls)
                });
                if cell.is_conductor(shape.region.material) {
                    blocks.iter().for_each(|&block| topology.blocks[block].is_in_conductor = true);
                    continue;
                }
                let is_on = |side: usize, face: usize| {
                    TETRAHEDRON[face]
                        .iter()
                        .all(|&it| (positions[it][2] - slab.depths()[side]).abs() <= cell.lattice.margin())
                };
                let pairs = (0..2).flat_map(|side| ReferenceCell::Tetrahedron.faces().map(move |face| (side, face)));
                let faces: Vec<_> = pairs.filter(|it| is_on(it.0, it.1)).map(|it| (2 * index + it.0, it.1)).collect();
                let mut own = blocks.to_vec();
                own.sort_unstable();
                own.dedup();
                topology.elements.push(sparse::Element { blocks: own, centre: cell.folded(shape.at([0.25; 4])).0 });
                topology.ports.push(faces.iter().map(|face| face.0).collect());
                let axes = cell.problem.axes(shape.region.material).iter().map(|axis| axis.1).collect();
                solids.push(SolidElement { shape, blocks, faces, axes });
            }
        }
        let matrices: f64 = solids.iter().map(|solid| 1.7 + solid.axes.len() as f64).sum();
        topology.entries = matrices * ((order * (order + 2) * (order + 3) / 2) as f64).powi(2);
        Ok(Self { orders, solids, topology })
    }

    fn numbered(&self, solid: &SolidElement, functions: &[Function]) -> BlochFunctions {
        let number = |&Function { entity, offset, .. }: &Function| {
            let first = self.topology.blocks[solid.blocks[entity]].unknowns.start;
            (first + offset, solid.shape.corners[TETRAHEDRON[entity][0]].0.1)
        };
        let (unknowns, shifts) = functions.iter().map(number).unzip();
        BlochFunctions { unknowns, shifts, solved: functions.partition_point(|function| !function.is_surplus) }
    }

    fn face(&self, solid: &SolidElement, port: usize, face: usize, highest: f64) -> (ElementTerm, PortFace) {
        let (shape, corners) = (&solid.shape, TETRAHEDRON[face]);
        let among = |local: &[usize]| {
            TETRAHEDRON.iter().position(|it| it.iter().copied().eq(local.iter().map(|&i| corners[i])))
        };
        let traces = reference_functions(self.orders, &TRIANGLE.into_iter().filter_map(among).collect::<Vec<_>>());
        let functions = self.numbered(solid, &traces);
        let width = (0..3)
            .map(|i| (shape.position(corners[i]) - shape.position(corners[(i + 1) % 3])).length())
            .fold(0.0, f64::max);
        let rule = SimplexRule::new(2, face_points(self.orders.all, highest, width));
        let shapes =
            rule.points.iter().map(|&point| ShapeFunctions::at(self.orders.all, &TRIANGLE, point).values().collect());
        let table = rows_of(&tabulate(&shapes.collect::<Vec<_>>(), 2), &traces);
        let (mut points, mut areas, mut gradients) = (Vec::new(), Vec::new(), Vec::new());
        for (point, weight) in rule.points.iter().zip(&rule.weights) {
            let weights = [0, 1, 2, 3].map(|i| (0..3).map(|j| point[j] * unit(corners[j])[i]).sum());
            let tangents = [1, 2].map(|to| in_plane(shape.tangent(weights, [corners[0], corners[to]])));
            let mapped = Mapped { position: in_plane(shape.at(weights)), tangents };
            points.push([mapped.position.re, mapped.position.im]);
            areas.push(weight * mapped.determinant().abs());
            gradients.push(mapped.gradients().map(|gradient| at_depth(gradient, 0.0)));
        }
        let matrix =
            gram_of_mapped(&table, gradients.iter().zip(&areas).map(|(pair, area)| pair.map(|it| it * area.sqrt())));
        let value = |row: usize, column: usize| {
            let point = column / 2;
            areas[point]
                * (0..2).map(|part| table[(row, 2 * point + part)] * gradients[point][part][column % 2]).sum::<f64>()
        };
        let values = Mat::from_fn(table.nrows(), table.ncols(), value);
        (
            ElementTerm::new(TermKind::Port(port), functions.clone(), matrix),
            PortFace { port, functions, points, values },
        )
    }
}

impl Discretisation for Solids {
    fn skeleton(&self) -> &Topology {
        &self.topology
    }

    fn model(&self, highest: f64) -> Result<Model> {
        let rule = SimplexRule::new(3, self.orders.all + 1);
        let shapes = rule.points.iter().map(|&point| ShapeFunctions::at(self.orders.all, &TETRAHEDRON, point));
        let [all, mut rotational] =
            [(); 2].map(|_| reference_functions(self.orders, &Vec::from_iter(0..TETRAHEDRON.len())));
        rotational.retain(|function| function.is_rotational);
        let [values, curls] = values_and_curls(shapes);
        let (values, curls) = (rows_of(&values, &all), rows_of(&curls, &rotational));
        let elements = parallel::try_map(&self.solids, |solid| {
            let points: Vec<_> = rule.points.iter().map(|&point| solid.shape.mapped(point)).collect();
            if !points.iter().all(|point| point.determinant() * points[0].determinant() > 0.0) {
                return Err(tangled());
            }
            let [stiffness, mass] = stiffness_and_mass_of([&values, &curls], &points, &rule.weights);
            let (mut terms, faces): (Vec<_>, _) =
                solid.faces.iter().map(|&(port, face)| self.face(solid, port, face, highest)).unzip();
            terms.push(ElementTerm::new(TermKind::Curl(0), self.numbered(solid, &rotational), stiffness));
            terms.push(ElementTerm::new(TermKind::Mass, self.numbered(solid, &all), mass));
            for (index, axis) in solid.axes.iter().enumerate() {
                let weighted =
                    points.iter().zip(&rule.weights).map(|(it, w)| (it, (w * it.determinant().abs()).sqrt()));
                let shares: Vec<_> =
                    weighted.map(|(point, root)| point.gradients().map(|it| it.dot(*axis) * root)).collect();
                let along = |row: usize, at: usize| (0..3).map(|i| values[(row, 3 * at + i)] * shares[at][i]).sum();
                let matrix = gram(Mat::from_fn(all.len(), points.len(), along).as_ref());
                terms.push(ElementTerm::new(TermKind::Axis(index), self.numbered(solid, &all), matrix));
            }
            Ok(Element { region: solid.shape.region, terms, faces })
        })?;
        Ok(Model { elements, phasor: Complex64::ONE })
    }

    fn values_at(&self, cell: &Cell, points: &[Vec3]) -> Vec<Option<PointValues>> {
        let all = reference_functions(self.orders, &Vec::from_iter(0..TETRAHEDRON.len()));
        let locator = locate::Locator::new(cell, self.solids.iter().map(|solid| &solid.shape));
        let numbered: Vec<OnceLock<_>> = self.solids.iter().map(|_| OnceLock::new()).collect();
        parallel::map(points, |&point| {
            let (index, shift, weights) = locator.find(point)?;
            let (solid, shapes) = (&self.solids[index], ShapeFunctions::at(self.orders.all, &TETRAHEDRON, weights));
            let (gradients, own): (_, Vec<Vec3>) = (solid.shape.mapped(weights).gradients(), shapes.values().collect());
            let values = all.iter().map(|function| (0..3).map(|i| gradients[i] * own[function.row][i]).sum()).collect();
            let functions = numbered[index].get_or_init(|| Arc::new(self.numbered(solid, &all))).clone();
            Some(PointValues { functions, shift, values })
        })
    }
}

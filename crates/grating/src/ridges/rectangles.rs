//! Upright ridges on a graded grid of rectangles.

use super::grid::grid;
use crate::cell::{Cell, Region};
use crate::model::{
    BlochFunctions, Discretisation, Element, ElementTerm, Model, Orders, PointValues, PortFace, TermKind, Topology,
    face_points,
};
use crate::slabs::Slab;
use oseen_elements::{interval::IntervalBasis, numbering::DofMap};
use oseen_mesh::Vec3;
use oseen_numerics::dense::Mat;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, Result, parallel, sparse};
use std::sync::{Arc, OnceLock};

/// Whether each of Ex, u and Ez is nodal along x and along z.
const COMPONENTS: [[bool; 2]; 3] = [[false, true], [true, true], [true, false]];

/// A shape function: one component of the field, as a product of two of the [`IntervalBasis`].
#[derive(Clone, Copy)]
struct Function {
    component: usize,
    /// Along x and z.
    factors: [usize; 2],
    unknown: usize,
    shift: i32,
    is_surplus: bool,
}

struct Rectangle {
    corner: [f64; 2],
    size: [f64; 2],
    region: Region,
    /// Of each component, for the three entities along x times the three along z.
    blocks: Vec<usize>,
    is_last: bool,
}

pub struct Rectangles {
    basis: IntervalBasis,
    rectangles: Vec<Rectangle>,
    topology: Topology,
    is_conical: bool,
    solved_order: usize,
}

/// The factors of each function that an entity owns in one component, and whether it is of the surplus, which comes last.
fn products(
    basis: &IntervalBasis,
    solved_order: usize,
    component: usize,
    entities: [usize; 2],
) -> Vec<([usize; 2], bool)> {
    let [xs, zs] = [0, 1].map(|axis| basis.owned(entities[axis], COMPONENTS[component][axis]));
    let pairs =
        xs.flat_map(|x| zs.clone().map(move |z| ([x, z], basis.order_of(x).max(basis.order_of(z)) > solved_order)));
    let mut all: Vec<_> = pairs.collect();
    all.stable_sort_by_key(|product| product.1);
    all
}

impl Rectangles {
    pub fn new(cell: &Cell, slabs: &[Slab], Orders { solved: solved_order, all: order }: Orders) -> Result<Self> {
        let basis = IntervalBasis::new(order);
        let mut topology = Topology::default();
        let (mut rectangles, mut numbering) = (Vec::new(), DofMap::default());
        for (index, slab) in slabs.iter().enumerate() {
            let [xs, zs] = grid(cell, slab, order)?;
            let (columns, rows) = (xs.len() - 1, zs.len() - 1);
            for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
                let (corner, size) = ([xs[column], zs[row]], [xs[column + 1] - xs[column], zs[row + 1] - zs[row]]);
                let region = cell.region_at(Vec3([corner[0] + size[0] / 2.0, 0.0, corner[1] + size[1] / 2.0]));
                let block = |local: usize| {
                    // Vertices have even numbers along each axis, and intervals odd ones.
                    let entity = [(2 * column + local % 3) % (2 * columns), 2 * row + local / 3 % 3];
                    let component = local / 9;
                    let all = products(&basis, solved_order, component, entity.map(|number| number % 2));
                    let sizes = [all.partition_point(|product| !product.1), all.len()];
                    let vanishes = || if component == 1 { [2, 0] } else { [0, 2] };
                    topology.block_of(&mut numbering, (index, entity, component), sizes, vanishes)
                };
                let blocks: Vec<usize> = (0..27).map(block).collect();
                if cell.is_conductor(region.material) {
                    blocks.iter().for_each(|&block| topology.blocks[block].is_in_conductor = true);
                    continue;
                }
                let ports = [(row == 0, 2 * index), (row == rows - 1, 2 * index + 1)];
                topology.ports.push(ports.into_iter().filter(|it| it.0).map(|it| it.1).collect());
                // Cuts are best along the lines of the grid, however it is graded.
                let centre = [column as f64, 1e6 * index as f64, row as f64];
                topology.elements.push(sparse::Element { blocks: blocks.clone(), centre });
                rectangles.push(Rectangle { corner, size, region, blocks, is_last: column == columns - 1 });
            }
        }
        let is_conical = cell.problem.tilted_axes()[1];
        topology.entries =
            rectangles.len() as f64 * (order as f64 + 1.0).powi(4) * if is_conical { 23.0 } else { 10.0 };
        Ok(Self { basis, rectangles, topology, is_conical, solved_order })
    }

    fn functions(&self, rectangle: &Rectangle) -> Vec<Function> {
        let mut functions = Vec::new();
        for (local, &block) in rectangle.blocks.iter().enumerate() {
            let (component, entities) = (local / 9, [local % 3, local / 3 % 3]);
            let shift = i32::from(rectangle.is_last && entities[0] == 2);
            let unknowns = self.topology.blocks[block].unknowns.clone();
            for ((factors, is_surplus), unknown) in
                products(&self.basis, self.solved_order, component, entities).into_iter().zip(unknowns)
            {
                functions.push(Function { component, factors, unknown, shift, is_surplus });
            }
        }
        functions.stable_sort_by_key(|function| function.is_surplus);
        functions
    }

    fn element(&self, rectangle: &Rectangle, ports: &[usize], highest: f64) -> Element {
        let (basis, all) = (&self.basis, self.functions(rectangle));
        let integral = |a: [usize; 2], b: [usize; 2]| {
            basis.product(a[0], b[0], rectangle.size[0]) * basis.product(a[1], b[1], rectangle.size[1])
        };
        let along = |f: &Function, axis: usize| {
            [0, 1].map(|other| if other == axis { basis.derivative(f.factors[other]) } else { f.factors[other] })
        };
        let mass = |f: &Function, g: &Function| f64::from(f.component == g.component) * integral(f.factors, g.factors);
        let curl = |f: &Function, g: &Function| {
            let sign = if f.component == g.component { 1.0 } else { -1.0 };
            sign * integral(along(f, 1 - f.component / 2), along(g, 1 - g.component / 2))
        };
        let gradient = |f: &Function, g: &Function| (0..2).map(|axis| integral(along(f, axis), along(g, axis))).sum();
        let mixed = |f: &Function, g: &Function| {
            let half = |u: &Function, e: &Function| {
                if u.component == 1 && e.component != 1 { integral(along(u, e.component / 2), e.factors) } else { 0.0 }
            };
            half(f, g) + half(g, f)
        };
        let (axial, transverse): (Vec<_>, Vec<_>) = all.iter().copied().partition(|f| f.component == 1);
        let mut terms = vec![
            term(TermKind::Curl(0), &transverse, curl),
            term(TermKind::Mass, &transverse, mass),
            term(TermKind::Curl(0), &axial, gradient),
            term(TermKind::Mass, &axial, mass),
        ];
        if self.is_conical {
            terms.extend([term(TermKind::Curl(1), &all, mixed), term(TermKind::Curl(2), &transverse, mass)]);
        }
        let (width, mut faces) = (rectangle.size[0], Vec::new());
        for &port in ports {
            let traces: Vec<_> = all.iter().copied().filter(|f| f.component < 2 && f.factors[1] == port % 2).collect();
            let product = |f: &Function, g: &Function| {
                f64::from(f.component == g.component) * basis.product(f.factors[0], g.factors[0], width)
            };
            terms.push(term(TermKind::Port(port), &traces, product));
            let rule = gauss_legendre(face_points(basis.order, highest, width));
            let table: Vec<_> = rule.iter().map(|point| IntervalBasis::values(basis.order, point.0)).collect();
            let value = |row: usize, column: usize| {
                let (Function { component, factors: [x, _], .. }, point) = (traces[row], column / 2);
                f64::from(component == column % 2) * table[point][x] * basis.scale(x, width) * rule[point].1 * width
            };
            let points = rule.iter().map(|point| [rectangle.corner[0] + width * point.0, 0.0]).collect();
            let values = Mat::from_fn(traces.len(), 2 * rule.len(), value);
            faces.push(PortFace { port, functions: numbered(&traces), points, values });
        }
        Element { region: rectangle.region, terms, faces }
    }
}

fn numbered(functions: &[Function]) -> BlochFunctions {
    let (unknowns, shifts) = functions.iter().map(|function| (function.unknown, [function.shift, 0])).unzip();
    BlochFunctions { unknowns, shifts, solved: functions.partition_point(|function| !function.is_surplus) }
}

fn term(kind: TermKind, functions: &[Function], entry: impl Fn(&Function, &Function) -> f64) -> ElementTerm {
    let matrix = Mat::from_fn(functions.len(), functions.len(), |i, j| entry(&functions[i], &functions[j]));
    ElementTerm::new(kind, numbered(functions), matrix)
}

impl Discretisation for Rectangles {
    fn skeleton(&self) -> &Topology {
        &self.topology
    }

    fn model(&self, highest: f64) -> Result<Model> {
        let elements = parallel::map(self.rectangles.iter().zip(&self.topology.ports), |(rectangle, ports)| {
            self.element(rectangle, ports, highest)
        });
        Ok(Model { elements, phasor: Complex64::I })
    }

    fn values_at(&self, cell: &Cell, points: &[Vec3]) -> Vec<Option<PointValues>> {
        let (period, order) = (cell.lattice.shortest(), self.basis.order);
        let known: Vec<OnceLock<_>> = self.rectangles.iter().map(|_| OnceLock::new()).collect();
        parallel::map(points, |&Vec3([x, _, z])| {
            let within = |(index, Rectangle { corner, size, .. }): (usize, &Rectangle)| {
                let shift = ((x - corner[0]) / period + 1e-12).floor();
                let place = [(x - shift * period - corner[0]) / size[0], (z - corner[1]) / size[1]];
                (place[0] < 1.0 && (0.0..1.0).contains(&place[1])).then_some((index, [shift as i32, 0], place))
            };
            let (index, shift, place) = self.rectangles.iter().enumerate().find_map(within)?;
            let (rectangle, tables) = (&self.rectangles[index], place.map(|it| IntervalBasis::values(order, it)));
            let (all, functions) = known[index].get_or_init(|| {
                let all = self.functions(rectangle);
                let functions = Arc::new(numbered(&all));
                (all, functions)
            });
            let value = |&Function { component, factors, .. }: &Function| {
                let along =
                    |axis: usize| tables[axis][factors[axis]] * self.basis.scale(factors[axis], rectangle.size[axis]);
                Vec3([0, 1, 2].map(|axis| f64::from(axis == component) * along(0) * along(1)))
            };
            Some(PointValues { functions: functions.clone(), shift, values: all.iter().map(value).collect() })
        })
    }
}

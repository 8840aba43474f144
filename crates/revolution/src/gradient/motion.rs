//! The velocity V with which each variation moves the mesh.
//!
//! Its normal part on each surface is given. The rest follows from springs along the edges, which are the stiffer the shorter
//! they are, so that the small cells at a corner move as one. V is linear in a cell, but for some bubbles along each curved edge.

use crate::layout::Layout;
use crate::scene::{Region, Scene, Varied};
use crate::space::Space;
use oseen_geometry::planar::{Point, dot, length, unit};
use oseen_mesh::dual::Dual;
use oseen_mesh::planar::{Edge, Side};
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::Mat;
use oseen_numerics::error::invalid;
use oseen_numerics::sparse::{Element, Pattern};
use oseen_numerics::{Error, Result, abort};
use std::collections::BTreeMap;
use std::sync::Arc;

/// They follow an arc of 45° to 1e-6.
const BUBBLES: usize = 6;
/// Radians by which an edge may turn and have none.
const STRAIGHT: f64 = 3e-3;
/// The stiffness of a given normal velocity, over that of the vertex's springs.
const PENALTY: f64 = 1e7;
/// A vertex that misses a normal velocity by this share of the largest cannot stay on all its surfaces.
const MISFIT: f64 = 2e-3;

/// The normal velocity of a vertex in each variation.
struct Constraint {
    vertex: usize,
    normal: Point,
    speeds: Vec<f64>,
}

/// A curved edge, with the normal and its velocity in each variation at each of the knots.
struct Bend {
    edge: Edge,
    knots: Vec<(Point, Vec<f64>)>,
}

/// A function that vanishes on one surface, and is about the distance from it.
#[derive(Clone, Copy)]
enum Level {
    Face(usize),
    Filling(usize),
}

impl Level {
    fn at(self, scene: &Scene, point: Point) -> f64 {
        match self {
            Self::Face(face) => point.im - scene.faces[face],
            Self::Filling(filling) => scene.body_of(filling).distance(point) - scene.fillings[filling].offset,
        }
    }
}

/// The vertical velocity of the bare substrate at a height.
fn rise(scene: &Scene, varied: &Varied, height: f64) -> f64 {
    let (faces, layer) = (&scene.faces, scene.layer_at(height));
    let of_face = |face: usize| (varied.scene.faces[face] - faces[face]) / varied.variation.step;
    match layer {
        0 => 0.0,
        _ if layer == faces.len() => of_face(layer - 1),
        _ => {
            let share = (faces[layer - 1] - height) / (faces[layer - 1] - faces[layer]);
            of_face(layer - 1) * (1.0 - share) + of_face(layer) * share
        }
    }
}

#[derive(Default)]
struct Conditions {
    constraints: Vec<Constraint>,
    bends: Vec<Bend>,
}

impl Conditions {
    /// Those of every surface that runs along one side.
    fn add_side(&mut self, scene: &Scene, space: &Space, side: &Side<Region>, size: f64) {
        let map = space.mesh.map(&space.mesh.cells[side.cell]);
        let at = |share: f64| {
            let [point, tangent] = map.along(side.index, share);
            (point, Point::I * unit(tangent))
        };
        let (ends, (middle, across)) = ([0.0, 1.0].map(at), at(0.5));
        let is_curved = length(ends[1].1 - ends[0].1) > STRAIGHT;
        let knots = Knots::between(0.0, 1.0, if is_curved { BUBBLES } else { 2 });
        let places: Vec<_> = knots.points.iter().map(|&share| at(share)).collect();
        let step = across * 1e-2 * space.mesh.chord_length(side.edge);
        let levels = (0..scene.faces.len()).map(Level::Face).chain((0..scene.fillings.len()).map(Level::Filling));
        let mut bend = None;
        for level in levels.filter(|level| places.iter().all(|place| level.at(scene, place.0).abs() < 3e-7 * size)) {
            let sign = (level.at(scene, middle + step) - level.at(scene, middle - step)).signum();
            let speeds_at = |&(point, normal): &(Point, Point)| {
                let before = level.at(scene, point);
                let speed = |it: &Varied| (before - level.at(&it.scene, point)) * sign / it.variation.step;
                (normal, scene.variations.iter().map(speed).collect::<Vec<_>>())
            };
            let at_knots: Vec<_> = places.iter().map(speeds_at).collect();
            for (end, (vertex, (_, normal))) in side.edge.into_iter().zip(ends).enumerate() {
                let blend = knots.blend(end as f64);
                let speed = |index: usize| blend.iter().zip(&at_knots).map(|(share, it)| share * it.1[index]).sum();
                let speeds = (0..scene.variations.len()).map(speed).collect();
                self.constraints.push(Constraint { vertex, normal, speeds });
            }
            bend = is_curved.then_some(Bend { edge: side.edge, knots: at_knots });
        }
        self.bends.extend(bend);
    }

    /// The surfaces move as the variations say. The axis and the sphere stay, and a matched layer goes with the substrate.
    fn new(scene: &Scene, layout: &Layout, space: &Space, size: f64) -> Self {
        let (mut all, mesh) = (Self::default(), space.mesh);
        let is_surface = |side: &Side<Region>| side.beyond.is_some_and(|beyond| beyond < side.inside);
        for side in mesh.sides().into_iter().filter(is_surface) {
            abort::poll();
            all.add_side(scene, space, &side, size);
        }
        let mut is_held = vec![false; mesh.vertices.len()];
        let matched = mesh.cells.iter().filter(|cell| layout.exterior.matched_factors(mesh.centre(cell)).is_some());
        let on_sphere = space.outer_sides.iter().flat_map(|side| &side.edge);
        matched.flat_map(|cell| &cell.corners).chain(on_sphere).for_each(|&vertex| is_held[vertex] = true);
        for (vertex, point) in mesh.vertices.iter().enumerate() {
            if is_held[vertex] || point.re == 0.0 {
                all.constraints.push(Constraint {
                    vertex,
                    normal: Point::ONE,
                    speeds: vec![0.0; scene.variations.len()],
                });
            }
            if is_held[vertex] {
                let speeds = scene.variations.iter().map(|it| rise(scene, it, point.im)).collect();
                all.constraints.push(Constraint { vertex, normal: Point::I, speeds });
            }
        }
        all
    }

    /// For each variation, the two components of V at each vertex.
    fn velocities(&self, space: &Space, count: usize) -> Result<Vec<Vec<f64>>> {
        let (mesh, mut stiffness) = (space.mesh, vec![0.0; space.mesh.vertices.len()]);
        let mut owners = vec![0; mesh.vertices.len()];
        for (index, cell) in mesh.cells.iter().enumerate() {
            for edge in cell.edges() {
                edge.iter().for_each(|&vertex| stiffness[vertex] += mesh.chord_length(edge).recip());
                owners[edge[0]] = index;
            }
        }
        let (mut held, mut all) = (vec![[0.0; 4]; stiffness.len()], vec![vec![0.0; 2 * stiffness.len()]; count]);
        for Constraint { vertex, normal, speeds } in &self.constraints {
            let (normal, weight) = ([normal.re, normal.im], PENALTY * stiffness[*vertex]);
            (0..4).for_each(|entry| held[*vertex][entry] += weight * normal[entry / 2] * normal[entry % 2]);
            for (load, speed) in all.iter_mut().zip(speeds) {
                (0..2).for_each(|axis| load[2 * vertex + axis] += weight * normal[axis] * speed);
            }
        }
        let element = |(cell, own): (&oseen_mesh::planar::Cell<Region>, &crate::space::Cell)| Element {
            blocks: cell.corners.clone(),
            centre: [own.centre.re, own.centre.im, 0.0],
        };
        let elements: Vec<_> = mesh.cells.iter().zip(&space.cells).map(element).collect();
        let pattern = Arc::new(Pattern::new((0..stiffness.len()).map(|it| 2 * it..2 * it + 2).collect(), &elements));
        let factors = pattern.factor::<f64>(|index, front| {
            let (cell, mut matrix) = (&mesh.cells[index], Mat::zeros(6, 6));
            for (side, &vertex) in cell.corners.iter().enumerate() {
                let spring = mesh.chord_length(cell.edge(side)).recip();
                for [a, b] in [0, 1].map(|axis| [2 * side + axis, (2 * side + 2 + axis) % 6]) {
                    for (place, sign) in [((a, a), 1.0), ((b, b), 1.0), ((a, b), -1.0), ((b, a), -1.0)] {
                        matrix[place] += sign * spring;
                    }
                }
                for entry in (0..4).filter(|_| owners[vertex] == index) {
                    matrix[(2 * side + entry / 2, 2 * side + entry % 2)] += held[vertex][entry];
                }
            }
            let unknowns: Vec<usize> = cell.corners.iter().flat_map(|vertex| [2 * vertex, 2 * vertex + 1]).collect();
            front.add_matrix(&unknowns, matrix.as_ref());
        })?;
        all.iter_mut().for_each(|load| factors.solve(load));
        Ok(all)
    }
}

fn torn(varied: &Varied, point: Point) -> Error {
    let [rho, z] = [point.re, point.im].map(|it| (it * 1e3).round() / 1e3 + 0.0);
    invalid(format!(
        "{}, but that number changes the topology: surfaces that meet {rho} nm from the axis, at the height {z} nm, would part \
         or cross. There is no derivative then. Leave it out, or start from a gap or an overlap.",
        varied.variation.name
    ))
}

/// One cell's functions of V: their numbers, and each with its gradient at the quadrature points.
pub struct CellMotion {
    pub functions: Vec<usize>,
    pub values: Vec<Vec<Dual<3>>>,
}

pub struct Motion {
    /// A column for each variation, and the rows `2 n` and `2 n + 1` for the radial and the axial factor on function n.
    pub coefficients: Mat<f64>,
    pub cells: Vec<CellMotion>,
}

/// The bubbles of an edge, from the linear functions of its ends. Each is 1 at its own knot, and 0 at the others.
fn bubbles(knots: &Knots, from: Dual<3>, to: Dual<3>) -> [Dual<3>; BUBBLES] {
    let along = (Dual::ONE + to - from) * 0.5;
    std::array::from_fn(|own| {
        let (here, others) = (knots.points[own], knots.points.iter().enumerate().filter(|it| it.0 != own));
        let blend = from * to * (here * (1.0 - here)).recip();
        others.fold(blend, |all, (_, &other)| all * (along - Dual::ONE * other) * (here - other).recip())
    })
}

impl Motion {
    /// It refuses a variation that the mesh cannot follow.
    pub fn new(scene: &Scene, layout: &Layout, space: &Space) -> Result<Self> {
        let ([low, high], mesh, knots) = (scene.bounds(), space.mesh, Knots::between(0.0, 1.0, BUBBLES));
        let conditions = Conditions::new(scene, layout, space, length(high - low));
        let mut all = conditions.velocities(space, scene.variations.len())?;
        for (index, (varied, column)) in scene.variations.iter().zip(&mut all).enumerate() {
            let at = |column: &[f64], vertex: usize| Point::new(column[2 * vertex], column[2 * vertex + 1]);
            let round_off = 1e-11 * length(high - low) / varied.variation.step;
            let largest = conditions.constraints.iter().map(|it| it.speeds[index].abs()).fold(0.0, f64::max);
            let misfit = |it: &Constraint| (dot(it.normal, at(column, it.vertex)) - it.speeds[index]).abs();
            let worst = conditions.constraints.iter().max_by(|a, b| misfit(a).total_cmp(&misfit(b)));
            if let Some(broken) = worst.filter(|it| misfit(it) > MISFIT * largest + round_off) {
                return Err(torn(varied, mesh.vertices[broken.vertex]));
            }
            for Bend { edge, knots: places } in &conditions.bends {
                let [from, to] = edge.map(|vertex| at(column, vertex));
                for (share, (normal, speeds)) in knots.points.iter().zip(places) {
                    let rest = normal * (speeds[index] - dot(*normal, from + (to - from) * share));
                    column.extend([rest.re, rest.im]);
                }
            }
        }
        let bends: BTreeMap<Edge, usize> = conditions.bends.iter().enumerate().map(|(i, it)| (it.edge, i)).collect();
        let mut at_vertices = vec![0.0; mesh.vertices.len()];
        let of_cell = |(index, cell): (usize, &oseen_mesh::planar::Cell<Region>)| {
            let linear = |&vertex: &usize| {
                at_vertices[vertex] = 1.0;
                let values =
                    space.linear(index, &at_vertices).map(|(it, slope)| Dual([it, slope.re, slope.im])).collect();
                at_vertices[vertex] = 0.0;
                values
            };
            let mut own =
                CellMotion { functions: cell.corners.clone(), values: cell.corners.iter().map(linear).collect() };
            for [from, to] in (0..3).flat_map(|side| [[side, (side + 1) % 3], [(side + 1) % 3, side]]) {
                let Some(bend) = bends.get(&[cell.corners[from], cell.corners[to]]) else { continue };
                let all: Vec<_> =
                    own.values[from].iter().zip(&own.values[to]).map(|(&a, &b)| bubbles(&knots, a, b)).collect();
                own.functions.extend((0..BUBBLES).map(|it| mesh.vertices.len() + BUBBLES * bend + it));
                own.values.extend((0..BUBBLES).map(|it| all.iter().map(|values| values[it]).collect()));
            }
            own
        };
        let cells = mesh.cells.iter().enumerate().map(of_cell).collect();
        Ok(Self { coefficients: Mat::from_fn(all[0].len(), all.len(), |row, index| all[index][row]), cells })
    }
}

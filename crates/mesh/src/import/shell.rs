//! The shell of an imported mesh: found among its regions, grown on its surface, and trimmed.
//!
//! A grown shell may pass through itself, as across a gap or a hollow. Its cells meet only through their common faces,
//! and the Green's integral holds anywhere outside the particle. It need only stay clear of the particle.

use super::Kind;
use super::checks::Jacobians;
use super::complex::{Complex, SHELL, Side, Solid, ascending, point_tree};
use crate::Vec3;
use crate::boxes::Boxes;
use oseen_geometry::simplex::{distance, meet};
use oseen_numerics::Result;
use std::collections::BTreeMap;

/// The thickness of a grown shell, over the length of the edges beneath it.
const THICKNESS: f64 = 0.8;
/// Where it does not fit it is thinned by this factor, at most so many times.
const THINNING: f64 = 0.85;
const MOST_THINNINGS: usize = 45;
/// It must still miss the particle when stretched by this factor.
const HEADROOM: f64 = 1.6;

/// How a vertex of the surface rises to become one of the shell's outer surface.
#[derive(Default)]
struct VertexOffset {
    top: usize,
    /// Of the faces around it.
    normals: Vec<Vec3>,
    neighbours: Vec<usize>,
    direction: Vec3,
    length: f64,
    /// The least [`Self::steepness`] to which the direction may be bent.
    flattest: f64,
}

impl VertexOffset {
    /// The sine of the smallest angle between a direction and the faces.
    fn steepness(&self, direction: Vec3) -> f64 {
        self.normals.iter().map(|normal| normal.dot(direction)).fold(1.0, f64::min)
    }

    /// The steepest direction is that of the shortest vector in the normals' convex hull (Gilbert's iteration).
    fn steepest(&self) -> Vec3 {
        let mut point = self.normals.iter().copied().sum::<Vec3>() * (1.0 / self.normals.len() as f64);
        for _ in 0..200 {
            let worst = self.normals.iter().min_by(|a, b| a.dot(point).total_cmp(&b.dot(point)));
            let step = *worst.expect("a vertex of the surface has faces") - point;
            point = point + step * (-point.dot(step) / step.dot(step).max(1e-20)).clamp(0.0, 1.0);
        }
        point.unit()
    }

    fn rise(&self) -> Vec3 {
        self.direction * self.length
    }
}

/// The corners amid which each vertex of a flat part of a face lies.
type FlatTriangle = [Vec<usize>; 3];

/// Flat triangles that follow a face.
fn flat_triangles(face: &[usize], degree: usize) -> Vec<FlatTriangle> {
    let corner = |index: usize| vec![face[index % face.len()]];
    let edge = |index: usize| [corner(index), corner(index + 1)].concat();
    if degree == 1 {
        return (2..face.len()).map(|last| [corner(0), corner(last - 1), corner(last)]).collect();
    }
    let tips = (0..face.len()).map(|index| [edge(index), corner(index + 1), edge(index + 1)]);
    match face.len() {
        3 => tips.chain([[edge(0), edge(1), edge(2)]]).collect(),
        _ => tips.chain((0..4).map(|index| [edge(index), edge(index + 1), face.to_vec()])).collect(),
    }
}

/// A shell while it is fitted.
struct ShellBuilder<'a> {
    complex: &'a mut Complex,
    surface: &'a [Side],
    mirrors: usize,
    offsets: BTreeMap<usize, VertexOffset>,
    /// Face by face.
    cells: Vec<Vec<Solid>>,
    /// The flat parts of the surface, each with its face.
    obstacles: Vec<(usize, [Vec3; 3])>,
}

impl<'a> ShellBuilder<'a> {
    fn new(complex: &'a mut Complex, surface: &'a [Side], mirrors: usize) -> Self {
        let mut offsets = BTreeMap::<usize, VertexOffset>::new();
        let mut obstacles = Vec::new();
        for (face, Side { corners, .. }) in surface.iter().enumerate() {
            for (index, &here) in corners.iter().enumerate() {
                let ends = [1, corners.len() - 1].map(|step| corners[(index + step) % corners.len()]);
                let chords = ends.map(|end| complex.points[end] - complex.points[here]);
                let [next, last] = [0, 1].map(|end| chords[end] + complex.bulge(&[here, ends[end]]) * 4.0);
                let offset = offsets.entry(here).or_default();
                offset.normals.push(chords[0].cross(chords[1]).unit());
                // Where two curved edges are nearly in line, their cross product says nothing.
                if next.unit().cross(last.unit()).length() > 0.1 {
                    offset.normals.push(next.cross(last).unit());
                }
                offset.neighbours.push(ends[0]);
            }
            let obstacle = |flat: &FlatTriangle| (face, flat.each_ref().map(|around| complex.middle(around)));
            obstacles.extend(flat_triangles(corners, complex.degree()).iter().map(obstacle));
        }
        let mut builder = Self { complex, surface, mirrors, offsets: BTreeMap::new(), cells: Vec::new(), obstacles };
        for (base, mut offset) in offsets {
            let points = &builder.complex.points;
            let edges: f64 = offset.neighbours.iter().map(|&other| (points[other] - points[base]).length()).sum();
            offset.direction = builder.along_mirrors(base, offset.steepest());
            let steepness = offset.steepness(offset.direction);
            offset.length = THICKNESS * edges / offset.neighbours.len() as f64 / steepness.max(0.7);
            (offset.top, offset.flattest) = (points.len(), 0.7 * steepness);
            builder.complex.points.push(Vec3::default());
            builder.offsets.insert(base, offset);
        }
        builder.cells = surface.iter().map(|side| builder.cells_on(side)).collect();
        builder
    }

    /// A vertex in a mirror plane must stay in it.
    fn along_mirrors(&self, vertex: usize, direction: Vec3) -> Vec3 {
        let is_held = |axis: usize| self.mirrors >> axis & 1 == 1 && self.complex.points[vertex][axis] == 0.0;
        Vec3([0, 1, 2].map(|axis| if is_held(axis) { 0.0 } else { direction[axis] })).unit()
    }

    /// A hexahedron, or the three tetrahedra of a prism. They bulge as the face beneath them does.
    fn cells_on(&mut self, Side { cell, corners: face }: &Side) -> Vec<Solid> {
        let corners: Vec<usize> = face.iter().copied().chain(face.iter().map(|base| self.offsets[base].top)).collect();
        let kind = if face.len() == 3 { Kind::Prism } else { Kind::Hexahedron };
        let whole = Solid { tag: self.complex.cells[*cell].tag, kind, region: SHELL, corners };
        let cells = if face.len() == 3 { whole.tetrahedra() } else { vec![whole.clone()] };
        for around in cells.iter().flat_map(|cell| cell.kind.middles().iter().map(|around| cell.pick(around))) {
            let beneath = (0..whole.corners.len()).filter(|&at| around.contains(&whole.corners[at]));
            if let Some(&bulge) = self.complex.bulges.get(&ascending(beneath.map(|at| face[at % face.len()]))) {
                self.complex.bulges.insert(ascending(around), bulge);
            }
        }
        cells
    }

    /// The Jacobians of the cells on a face, with its vertices raised by this share of their rise, over that share.
    fn raise(&mut self, face: usize, share: f64, jacobians: &Jacobians) -> Vec<f64> {
        for base in &self.surface[face].corners {
            self.complex.points[self.offsets[base].top] =
                self.complex.points[*base] + self.offsets[base].rise() * share;
        }
        self.cells[face].iter().flat_map(|cell| jacobians.of(self.complex, cell)).map(|value| value / share).collect()
    }

    /// Raises a face, and tells whether its cells keep a fair part of the volume that they would have on a plane.
    fn is_unfolded(&mut self, face: usize, jacobians: &Jacobians) -> bool {
        let (thin, full) = (self.raise(face, 1e-3, jacobians), self.raise(face, 1.0, jacobians));
        thin.iter().zip(full).all(|(&thin, full)| thin > 0.0 && full > 0.25 * thin)
    }

    fn is_clear(&self, face: usize, boxes: &Boxes) -> bool {
        flat_triangles(&self.surface[face].corners, self.complex.degree()).iter().all(|flat| {
            let base = flat.each_ref().map(|around| self.complex.middle(around));
            let rises = flat.each_ref().map(|around| {
                around.iter().map(|corner| self.offsets[corner].rise() * (1.0 / around.len() as f64)).sum::<Vec3>()
            });
            let gaps = flat.each_ref().map(|around| {
                let least = |corner: &usize| 0.5 * self.offsets[corner].flattest * self.offsets[corner].length;
                around.iter().map(least).fold(f64::MAX, f64::min)
            });
            let prism = [0, 1, 2, 3, 4, 5].map(|at| base[at % 3] + rises[at % 3] * (HEADROOM * (at / 3) as f64));
            let near = boxes.near(&prism, gaps.into_iter().fold(0.0, f64::max));
            near.into_iter().map(|index| self.obstacles[index]).filter(|other| other.0 != face).all(|(_, triangle)| {
                // Shrunk, so that neighbours do not count as met along their common edge.
                let centre = triangle.into_iter().sum::<Vec3>() * (1.0 / 3.0);
                let inner = triangle.map(|corner| centre + (corner - centre) * 0.9);
                (0..3).all(|at| {
                    distance(base[at] + rises[at], triangle) > gaps[at]
                        && !meet([0, 1, 2, 3].map(|step| prism[at + step]), inner)
                })
            })
        })
    }

    /// Shortens an offset, and bends it toward its neighbours, which takes the shell out of a hollow.
    fn ease(&mut self, base: usize) {
        let offset = &self.offsets[&base];
        let around: Vec3 = offset.neighbours.iter().map(|other| self.offsets[other].direction).sum();
        let bent = self.along_mirrors(base, offset.direction + around * (1.0 / offset.neighbours.len() as f64));
        let offset = self.offsets.get_mut(&base).expect("it was just read");
        if offset.steepness(bent) >= offset.flattest {
            offset.direction = bent;
        }
        offset.length *= THINNING;
    }

    /// Thins the shell until it fits, or else gives a face on which it does not.
    fn fit(&mut self) -> std::result::Result<(), usize> {
        let faces = 0..self.surface.len();
        let is_blind = |base: &usize| self.offsets[base].flattest.is_nan() || self.offsets[base].flattest < 1e-3;
        if let Some(face) = faces.clone().find(|&face| self.surface[face].corners.iter().any(is_blind)) {
            return Err(face);
        }
        let (jacobians, boxes) = (Jacobians::new(self.complex), Boxes::new(self.obstacles.iter().map(|flat| flat.1)));
        let (mut due, mut thinnings): (Vec<usize>, _) = (faces.clone().collect(), BTreeMap::<usize, usize>::new());
        while !due.is_empty() {
            due.retain(|&face| !(self.is_unfolded(face, &jacobians) && self.is_clear(face, &boxes)));
            let moved = ascending(due.iter().flat_map(|&face| self.surface[face].corners.iter().copied()));
            for &base in &moved {
                *thinnings.entry(base).or_default() += 1;
                self.ease(base);
            }
            let is_spent = |base: &usize| thinnings[base] > MOST_THINNINGS;
            if let Some(&face) = due.iter().find(|&&face| self.surface[face].corners.iter().all(is_spent)) {
                return Err(face);
            }
            let is_moved = |base: &usize| moved.binary_search(base).is_ok();
            due = faces.clone().filter(|&face| self.surface[face].corners.iter().any(is_moved)).collect();
        }
        Ok(())
    }
}

impl Complex {
    /// Gives the region [`SHELL`] to the cells of the medium that can be reached from outside through the medium.
    pub fn mark_shell(&mut self, faces: &[Vec<Side>], is_medium: &[bool]) {
        let (mut due, mut neighbours) = (Vec::new(), vec![Vec::new(); self.cells.len()]);
        for sides in faces {
            if let [a, b] = sides.as_slice() {
                neighbours[a.cell].push(b.cell);
                neighbours[b.cell].push(a.cell);
            } else {
                due.push(sides[0].cell);
            }
        }
        while let Some(cell) = due.pop() {
            if is_medium.get(self.cells[cell].region) == Some(&true) {
                self.cells[cell].region = SHELL;
                due.extend(&neighbours[cell]);
            }
        }
    }

    /// For each point, whether it is a corner of the particle.
    fn in_particle(&self) -> Vec<bool> {
        let mut is_corner = vec![false; self.points.len()];
        let cells = self.cells.iter().filter(|cell| cell.region != SHELL);
        cells.flat_map(|cell| &cell.corners).for_each(|&corner| is_corner[corner] = true);
        is_corner
    }

    /// Adds a layer of cells all over `surface`, the outside of the mesh, if the particle touches it anywhere.
    pub fn grow_shell(&mut self, surface: &[Side], mirrors: usize, origin: Vec3) -> Result<()> {
        let in_particle = self.in_particle();
        if !surface.iter().flat_map(|side| &side.corners).any(|&corner| in_particle[corner]) {
            return Ok(());
        }
        let mut builder = ShellBuilder::new(self, surface, mirrors);
        let (outcome, cells) = (builder.fit(), builder.cells.concat());
        self.cells.extend(cells);
        let fault = "leaves no room for a shell: the surface is pinched there, or two bodies touch. \
                     Mesh some of the medium all around the particle too, as a region of its own.";
        outcome.map_err(|face| self.fault(&self.cells[surface[face].cell], origin, fault))
    }

    /// Drops the cells of the shell that lie wholly beyond its usual thickness, if they are many.
    pub fn trim_shell(&mut self) {
        let in_particle = self.in_particle();
        let shell = || self.cells.iter().filter(|cell| cell.region == SHELL);
        let mut edges = BTreeMap::<usize, Vec<f64>>::new();
        for edge in shell().flat_map(|cell| cell.kind.middles().iter().map(|around| cell.pick(around))) {
            if edge.len() == 2 && edge.iter().all(|&end| in_particle[end]) {
                edge.iter().for_each(|&end| edges.entry(end).or_default().push(self.extent(&edge)));
            }
        }
        let tree = point_tree(&self.points, edges.keys().copied());
        let thickness = |at: usize| THICKNESS * edges[&at].iter().sum::<f64>() / edges[&at].len() as f64;
        let is_near = |&corner: &usize| {
            let nearest = tree.nearest_neighbor(self.points[corner].0).map(|found| found.data);
            in_particle[corner] || nearest.is_some_and(|at| self.extent(&[corner, at]) < thickness(at))
        };
        let kept: Vec<Solid> = self.cells.iter().filter(|cell| cell.corners.iter().any(is_near)).cloned().collect();
        // The trimmed surface is jagged, and so has more faces for its size.
        if 3 * (self.cells.len() - kept.len()) > shell().count() {
            self.cells = kept;
        }
    }
}

//! The box around the solids, the faces that cut it, and the perfectly matched layer on it.
//!
//! That layer is drawn out from the box along a direction that turns with the place, so it needs no blocks at the box's
//! edges. Within the stack the direction is level, and the faces go on undisturbed.

use crate::bodies::Geometry;
use crate::mirrors::boxes_overlap;
use crate::scene::Scene;
use crate::scene::light::Source;
use oseen_geometry::mirrors::axes;
use oseen_geometry::{Vec3, bounds};
use oseen_mesher::boundary::{Boundary, Resolution};
use oseen_mesher::{Domain, GradedMesh};
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Complex64, Error, Result};
use oseen_revolution::exterior::{STRETCH, Surroundings};
use oseen_revolution::scene::SpectralPoint;

/// What comes back from the end of the mesh, over the tolerance.
pub const REFLECTION: f64 = 0.025;
/// Radians of the longest wave from the solids to the matched layer, where the scattered power is found from the far field
/// and where it is not.
const MARGINS: [f64; 2] = [1.0, 1.6];
/// Radians of the shortest wave along an edge.
const PHASE: f64 = 4.0;
/// A layer under the solids that is thinner than this share of its cells' width is made of prisms.
const THIN: f64 = 0.08;
/// Skin depths from a metal's face to the first row of vertices in it.
const SKIN: f64 = 1.6;
/// The least k r of a solid, below which the matrix has lost its digits.
const SMALLEST: f64 = 1e-3;

/// A part of the box between two heights.
struct Slab {
    top: f64,
    thickness: f64,
    /// The longest edge in it.
    largest: f64,
    /// Whether it is left out of the triangulation, and put in afterwards.
    is_inserted: bool,
}

pub struct Layout<'a> {
    scene: &'a Scene<'a>,
    samples: &'a [SpectralPoint],
    bounds: [Vec3; 2],
    /// Whether the light dies out above the box's bottom, so that it needs no matched layer.
    is_closed: bool,
    slabs: Vec<Slab>,
    /// Those that a wave loses on its way out.
    nepers: f64,
}

/// The least and the largest of something over a band.
fn range(samples: &[SpectralPoint], value: impl Fn(&SpectralPoint) -> f64) -> [f64; 2] {
    samples.iter().map(value).fold([f64::MAX, 0.0], |[least, most], it| [least.min(it), most.max(it)])
}

/// Waves along the faces are no longer than in the medium.
fn wavenumbers(samples: &[SpectralPoint], index: impl Fn(&SpectralPoint) -> Complex64) -> [f64; 2] {
    range(samples, |sample| {
        let own = index(sample);
        (sample.k * if own.re.abs() > own.im.abs() { own.re.abs() } else { 0.0 }).max(sample.medium_wavenumber())
    })
}

impl<'a> Layout<'a> {
    /// The field is wanted at some `points`.
    pub fn new(scene: &'a Scene, samples: &'a [SpectralPoint], points: &[Vec3]) -> Result<Self> {
        let ([longest, _], (low, high)) = (wavenumbers(samples, |_| Complex64::ZERO), scene.bounds());
        if longest * (high - low).length() < 2.0 * SMALLEST {
            return Err(invalid(format!(
                "the particles are too small for {} nm: k r is {:.1e}, but must be at least {SMALLEST:e}. Check that sizes and \
                 wavelengths are in nanometres.",
                samples[samples.len() - 1].wavelength,
                longest * (high - low).length() / 2.0
            )));
        }
        let is_by_far_field = samples.iter().all(|sample| scene.is_by_far_field(sample));
        let nepers = -0.5 * (REFLECTION * scene.problem.tolerance).ln() + if is_by_far_field { 0.0 } else { 0.7 };
        let margin = (MARGINS[usize::from(!is_by_far_field)] / longest).max(0.15 * (high - low).length());
        let ball = if let Source::Dipole(ball) = &scene.source { Some(ball) } else { None };
        let sources =
            ball.into_iter().flat_map(|ball| [-1.0, 1.0].map(|sign| ball.position + Vec3([sign * ball.radius; 3])));
        let (low, high) = bounds([low, high].into_iter().chain(sources));
        let [near, far] = [margin, 0.2 * margin].map(|it| Vec3([it; 3]));
        let on_faces =
            scene.faces.iter().flat_map(|&face| [-0.6, 0.6].map(|side| Vec3([0.0, 0.0, face + side * margin])));
        let all = [low - near, high + near]
            .into_iter()
            .chain(points.iter().flat_map(|&it| [it - far, it + far]))
            .chain(on_faces);
        let (mut bottom, mut top) = bounds(all);
        for axis in axes(scene.symmetry.mirrors) {
            top.0[axis] = top[axis].max(-bottom[axis]);
            bottom.0[axis] = -top[axis];
        }
        let mut layout = Self { scene, samples, bounds: [bottom, top], is_closed: false, slabs: Vec::new(), nepers };
        layout.check_conductors(low[2], high[2])?;
        layout.stack(low[2], points.iter().map(|point| point[2]).fold(low[2], f64::min));
        Ok(layout)
    }

    /// For modes whose `Im k / Re k` is up to `damping`. They grow on their way out, which the matched layer must make up for.
    pub fn damped(self, damping: f64) -> Self {
        let phase =
            wavenumbers(self.samples, |_| Complex64::ZERO)[1] * (self.bounds[1] - self.bounds[0]).length() / 3.0;
        Self { nepers: (self.nepers + damping * phase) / (1.0 + damping / STRETCH.im), ..self }
    }

    fn check_conductors(&self, lowest: f64, highest: f64) -> Result<()> {
        let layers = self.scene.layer_at(highest - 1e-6)..=self.scene.layer_at(lowest + 1e-6);
        let cuts = |&layer: &usize| {
            self.scene.is_conductor(layer)
                && self.scene.boundaries.iter().map(Boundary::bounds).any(|(low, high)| {
                    (self.scene.layer_at(high[2] - 1e-6)..=self.scene.layer_at(low[2] + 1e-6)).contains(&layer)
                })
        };
        match layers.into_iter().find(cuts) {
            Some(_) => Err(invalid(
                "a particle cuts into a perfect conductor of the substrate, which needs bodies of revolution on one upright axis. \
                 Give that layer a real metal, such as \"Al\".",
            )),
            None => Ok(()),
        }
    }

    fn largest(&self, index: impl Fn(&SpectralPoint) -> Complex64) -> f64 {
        (PHASE / wavenumbers(self.samples, index)[1]).min(self.scene.problem.mesh_size.unwrap_or(f64::MAX))
    }

    /// Cuts the box into slabs. No source lies under the height `lowest`, and no field is wanted under `deepest`.
    fn stack(&mut self, lowest: f64, deepest: f64) {
        let (scene, last) = (self.scene, self.scene.faces.len());
        let decay = |layer: usize| range(self.samples, |sample| sample.k * sample.layers[layer].index().im.abs());
        if let Some(&face) = scene.faces.last() {
            let depth = if scene.is_conductor(last) { 0.0 } else { self.nepers / decay(last)[0] };
            self.is_closed = depth < self.samples[0].wavelength;
            self.bounds[0].0[2] = if self.is_closed {
                face.min(if depth > 0.0 { deepest } else { face }) - depth
            } else {
                self.bounds[0][2]
            };
        }
        let heights: Vec<f64> =
            [self.bounds[1][2]].into_iter().chain(scene.faces.iter().copied()).chain([self.bounds[0][2]]).collect();
        for (layer, pair) in heights.windows(2).enumerate().filter(|(_, pair)| pair[0] > pair[1]) {
            let (skin, largest) = (SKIN / decay(layer)[1], self.largest(|sample| sample.layers[layer].index()));
            let is_metal = !scene.is_conductor(layer) && skin < 0.3 * largest && pair[0] - pair[1] > 2.5 * skin;
            let inner = [pair[0] - skin, pair[1] + skin]
                .into_iter()
                .take(usize::from(is_metal) * (1 + usize::from(layer < last)));
            let stops: Vec<f64> = [pair[0]].into_iter().chain(inner).chain([pair[1]]).collect();
            for (top, thickness) in stops.windows(2).map(|pair| (pair[0], pair[0] - pair[1])) {
                let is_inserted = top <= lowest + 1e-6 && thickness < THIN * largest;
                self.slabs.push(Slab { top, thickness, largest, is_inserted });
            }
        }
    }

    /// Whether a solid crosses a face or may cross another part. Coarse facets would then misplace the crossing.
    fn has_crossings(&self) -> bool {
        let Scene { solids, boundaries, faces, .. } = self.scene;
        let is_same_part = |a: usize, b: usize| matches!((&solids[a].geometry, &solids[b].geometry), (Geometry::Part(a), Geometry::Part(b)) if std::ptr::eq(*a, *b));
        let crosses = |solid: usize| {
            let (low, high) = boundaries[solid].bounds();
            faces.iter().any(|&face| low[2] + 1e-6 < face && face < high[2] - 1e-6)
                || (0..solid)
                    .any(|other| !is_same_part(solid, other) && boxes_overlap(&boundaries[solid], &boundaries[other]))
        };
        (0..solids.len()).any(crosses)
    }

    /// Where the source needs small cells.
    fn seeds(&self) -> Vec<(Vec3, f64)> {
        let folded = |point: Vec3| {
            Vec3(
                [0, 1, 2]
                    .map(|it| if self.scene.symmetry.mirrors >> it & 1 == 1 { point[it].abs() } else { point[it] }),
            )
        };
        match &self.scene.source {
            Source::Dipole(ball) => {
                // The powers need only the ball's far effect, but a probe in it needs its own field.
                let is_near =
                    |&probe: &Vec3| (self.scene.symmetry.frame.point_in(probe) - ball.position).length() < ball.radius;
                let share = if self.scene.problem.probes.iter().any(is_near) { 0.25 } else { 0.5 };
                vec![(folded(ball.position), share * ball.radius)]
            }
            Source::Electron(path, _) => {
                let vertices = self.scene.boundaries.iter().flat_map(|boundary| &boundary.vertices.points);
                vertices.map(|&vertex| (folded(vertex), path.offset(vertex).length())).collect()
            }
            Source::Waves(_) => Vec::new(),
        }
    }

    /// The box without its thin slabs. `tops` are the heights that all slabs then have, and that of the bottom.
    fn triangulated(&self, tops: &[f64]) -> Result<GradedMesh> {
        let (scene, [mut low, high]) = (self.scene, self.bounds);
        low.0[2] = tops[tops.len() - 1];
        let mut faces: Vec<f64> = tops[1..].iter().copied().filter(|&top| top > low[2]).collect();
        faces.dedup();
        let in_solids: Vec<f64> = (0..scene.solids.len())
            .map(|it| {
                self.largest(|sample| {
                    sample.fillings[it]
                        .indices()
                        .into_iter()
                        .fold(Complex64::ZERO, |a, b| if a.re > b.re { a } else { b })
                })
            })
            .collect();
        let in_slab = |height: f64| self.slabs[tops[1..self.slabs.len()].partition_point(|&top| top > height)].largest;
        let largest = &|solid: usize, height: f64| in_solids.get(solid).copied().unwrap_or_else(|| in_slab(height));
        let check_overlap = &|holders: &[usize]| {
            let particles = holders.iter().map(|&solid| scene.solids[solid].particle);
            let (Some(first), Some(second)) = (particles.clone().min(), particles.max()) else { return Ok(()) };
            (first == second).then_some(()).ok_or_else(|| invalid(format!(
                "particles[{first}] and particles[{second}] overlap, counting any coatings. Move them apart, or make them \
                 the parts of one \"composite\", in which the later one holds."
            )))
        };
        let (seeds, mut fault) = (&self.seeds(), String::new());
        let degree = if scene.problem.tolerance < 1e-4 { 8 } else { 6 };
        for fineness in (1 + usize::from(self.has_crossings()))..=7 {
            let resolution = Resolution { fineness, ..scene.resolution };
            let solids = &scene
                .solids
                .iter()
                .map(|it| it.boundary(&scene.symmetry.frame, resolution))
                .collect::<Result<Vec<_>>>()?;
            // The last attempts also keep more of its facets.
            let turn = resolution.turn / (fineness as f64 / 4.0).max(1.0);
            let domain = Domain {
                solids,
                bounds: [low, high],
                mirrors: scene.symmetry.mirrors,
                faces: &faces,
                largest,
                seeds,
                turn,
                degree,
                check_overlap,
            };
            match domain.mesh() {
                Err(error) if error.code == Code::NotConverged => fault = error.message,
                outcome => return outcome,
            }
        }
        let origin = oseen_mesher::boundary::spelled(scene.symmetry.frame.centre);
        Err(Error::new(
            Code::NotConverged,
            format!(
                "no mesh could be made: {fault}, measured from {origin}. Two surfaces may graze each other there. Open a gap, or let them overlap more."
            ),
        ))
    }

    pub fn mesh(&self) -> Result<GradedMesh> {
        let (scene, [low, high]) = (self.scene, self.bounds);
        let (mut tops, mut removed) = (vec![high[2]], 0.0);
        for (index, slab) in self.slabs.iter().enumerate() {
            removed += if slab.is_inserted { slab.thickness } else { 0.0 };
            let bottom = self.slabs.get(index + 1).map_or(low[2], |next| next.top);
            tops.push(if slab.is_inserted { tops[index] } else { bottom + removed });
        }
        let mut mesh = self.triangulated(&tops)?;
        for (slab, &top) in self.slabs.iter().zip(&tops).rev().filter(|it| it.0.is_inserted) {
            mesh.insert_layers(top, &[slab.thickness]);
        }
        let [first, last] = [scene.faces.first(), scene.faces.last()].map(|face| face.copied().unwrap_or(0.0));
        let direction = |Vec3([x, y, z]): Vec3| {
            let lateral = |axis: usize, own: f64| (2.0 * own - low[axis] - high[axis]) / (high[axis] - low[axis]);
            let down = if self.is_closed { 0.0 } else { (last - z).max(0.0) / (last - low[2]) };
            Vec3([lateral(0, x), lateral(1, y), (z - first).max(0.0) / (high[2] - first) - down])
        };
        let is_open = |corners: [Vec3; 3]| {
            let lies_at = |axis: usize, side: Vec3| {
                corners.iter().all(|it| (it[axis] - side[axis]).abs() < 1e-9 * (high - low).length())
            };
            (0..3).any(|axis| lies_at(axis, high) || lies_at(axis, low) && (axis < 2 || !self.is_closed))
        };
        let transparent =
            [0, scene.faces.len()].map(|layer| wavenumbers(self.samples, |sample| sample.layers[layer].index()));
        let longest = range(self.samples, |it| {
            it.k * [false, true].into_iter().filter_map(|side| it.real_index(side)).fold(f64::MAX, f64::min)
        })[0];
        let surroundings = if self.samples.iter().all(|it| scene.is_by_far_field(it)) {
            Surroundings::FOR_FAR_FIELD
        } else {
            Surroundings::FOR_OUTFLOW
        };
        let depths =
            surroundings.rows(0.0, self.nepers / (-STRETCH.im * longest), transparent[0][1].max(transparent[1][1]));
        mesh.add_matched_layer(is_open, direction, &depths[1..], STRETCH);
        let kept: Vec<bool> = (0..mesh.mesh.cells.len())
            .map(|cell| !scene.is_conductor(scene.layer_at(mesh.mesh.centre(cell)[2])))
            .collect();
        let mut kept = kept.into_iter();
        mesh.mesh.cells.retain(|_| kept.next() == Some(true));
        Ok(mesh)
    }
}

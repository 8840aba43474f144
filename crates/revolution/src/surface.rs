//! The field just outside the particles: the means and the peak of its intensity, and the surface charge.
//!
//! The surface is sampled on rings about the axis. Each azimuthal order gives three amplitudes on a ring, and their sum
//! with the background is taken at evenly spaced azimuths, which integrates it to high order.

use crate::layout::Layout;
use crate::near::{Amplitudes, NearField, amplitudes, at_azimuth};
use crate::scene::{Region, Scene, SpectralPoint};
use crate::space::Space;
use oseen_fem::measured::Enhancement;
use oseen_geometry::Vec3;
use oseen_geometry::planar::{Point, length, unit};
use oseen_mesh::planar::{Location, Side, on_side};
use oseen_numerics::error::invalid;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, Result};
use serde::Serialize;
use std::f64::consts::TAU;

/// The rows and the azimuths of the charge's grid. The last azimuth repeats the first.
const CHARGE_GRID: [usize; 2] = [91, 90];

#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    Intensity,
    Charge,
}

/// The jump of the normal E. Its rows are evenly spaced along the outline from the top down, with the azimuths fastest.
#[oseen_numerics::wire]
#[derive(Default, Serialize)]
pub struct Charge {
    /// The index of its wavelength.
    pub sample: usize,
    pub azimuths: usize,
    pub points: Vec<Vec3>,
    #[serde(with = "oseen_numerics::packed::complex")]
    pub values: Vec<Complex64>,
}

/// One field of one azimuthal order on every ring.
pub struct OnRings {
    m: usize,
    parity: usize,
    values: Vec<Amplitudes>,
}

impl OnRings {
    pub fn largest(&self) -> f64 {
        self.values.iter().flatten().map(Complex64::norm_sqr).fold(0.0, f64::max).sqrt()
    }
}

struct Ring {
    /// In the cell outside.
    location: Location,
    position: Point,
    /// Out of the particle, which has the region `inside`.
    normal: Point,
    inside: Region,
    weight: f64,
}

pub struct Surface<'a> {
    scene: &'a Scene<'a>,
    space: &'a Space<'a>,
    rings: Vec<Ring>,
    /// The rings of one side, and the unit vectors of the azimuths.
    per_side: usize,
    azimuths: Vec<Complex64>,
    /// By ring, and then by azimuth.
    points: Vec<Vec3>,
}

/// Refuses a surface with an edge or a tip, or on which three materials meet.
pub fn check_smooth(scene: &Scene, layout: &Layout) -> Result<()> {
    let mut open = layout.corners.iter().filter(|corner| corner.sectors.iter().any(|it| it.0.filling.is_none()));
    open.find_map(|corner| corner.sectors.iter().find_map(|it| it.0.filling)).map_or(Ok(()), |filling| {
        Err(invalid(format!(
            "surface is given, but {} has a sharp edge or touches something, and there the field has no largest value. Give \
             it a rounding, and a gap to its neighbours and the substrate.",
            scene.body_of(filling).part.path
        )))
    })
}

/// The sides of the cells around the particles, in chains from the top down. The particles lie on their right.
fn outline(space: &Space) -> Vec<Side<Region>> {
    let mut left = space.mesh.sides();
    left.retain(|side| side.inside.filling.is_none() && side.beyond.is_some_and(|it| it.filling.is_some()));
    let (mut chains, height): (Vec<Side<Region>>, _) =
        (Vec::new(), |side: &Side<Region>| space.mesh.vertices[side.edge[0]].im);
    left.stable_sort_by(|a, b| height(b).total_cmp(&height(a)));
    while !left.is_empty() {
        let follows = |side: &Side<Region>| chains.last().is_some_and(|last| last.edge[1] == side.edge[0]);
        let begins = |side: &Side<Region>| left.iter().all(|other| other.edge[1] != side.edge[0]);
        let next = left.iter().position(follows).or_else(|| left.iter().position(begins)).unwrap_or(0);
        chains.push(left.remove(next));
    }
    chains
}

/// How far the parabola through three evenly spaced values rises above the middle one, if that is the largest.
fn rise([before, middle, after]: [f64; 3]) -> f64 {
    let bend = 2.0 * middle - before - after;
    if middle >= before.max(after) && bend > 0.0 { (after - before).powi(2) / (8.0 * bend) } else { 0.0 }
}

impl<'a> Surface<'a> {
    /// `orders` is about how many azimuthal ones the light has.
    pub fn new(scene: &'a Scene, space: &'a Space, quantity: Quantity, orders: usize) -> Self {
        let (sides, intervals) = (outline(space), 4 * space.order);
        let ring = |side: &Side<Region>, share: f64, weight: f64| {
            let [position, tangent] = space.mesh.map(&space.mesh.cells[side.cell]).along(side.index, share);
            Ring {
                location: Location { cell: side.cell, reference: on_side(3, side.index, share) },
                position,
                normal: Point::I * unit(tangent),
                inside: side.beyond.unwrap_or(side.inside),
                weight: weight * length(tangent) * position.re,
            }
        };
        let (rings, count): (Vec<Ring>, _) = match quantity {
            Quantity::Intensity => {
                let simpson = |i: usize| if i.is_multiple_of(intervals) { 1.0 } else { (2 + i % 2 * 2) as f64 };
                let of = |side| (0..=intervals).map(move |i| ring(side, i as f64 / intervals as f64, simpson(i)));
                (sides.iter().flat_map(of).collect(), 4 * (space.order + 2 * orders))
            }
            Quantity::Charge => {
                let lengths: Vec<f64> = sides.iter().map(|side| space.mesh.chord_length(side.edge)).collect();
                let at_row = |row: usize| {
                    let (mut left, mut index) =
                        (lengths.iter().sum::<f64>() * row as f64 / (CHARGE_GRID[0] - 1) as f64, 0);
                    while index + 1 < sides.len() && left > lengths[index] {
                        (left, index) = (left - lengths[index], index + 1);
                    }
                    ring(&sides[index], left / lengths[index], 0.0)
                };
                ((0..CHARGE_GRID[0]).map(at_row).collect(), CHARGE_GRID[1])
            }
        };
        let turns = 0..count + usize::from(quantity == Quantity::Charge);
        let azimuths: Vec<_> = turns.map(|i| Complex64::cis(TAU * i as f64 / count as f64)).collect();
        let in_space = |ring: &Ring, turn: &Complex64| turned_out(scene, ring.position, *turn) + scene.frame.centre;
        let points = rings.iter().flat_map(|ring| azimuths.iter().map(move |turn| in_space(ring, turn))).collect();
        Self { scene, space, rings, per_side: intervals + 1, azimuths, points }
    }

    /// For each of some fields of order m. They go by wavelength, and then by parity.
    pub fn of_order(&self, m: usize, fields: &[(&[Complex64], bool)]) -> Vec<OnRings> {
        let by_ring: Vec<_> =
            self.rings.iter().map(|ring| amplitudes(self.space, m, ring.location, 1, fields)).collect();
        let of = |field: usize| by_ring.iter().map(|all| all[field][0]).collect();
        (0..fields.len())
            .map(|field| OnRings { m, parity: field % self.scene.parities.len(), values: of(field) })
            .collect()
    }

    /// The total field at the points, for each incoherent part of the light.
    fn fields(&self, sample: &SpectralPoint, orders: &[OnRings]) -> Vec<Vec<Complex64>> {
        let mut fields = vec![vec![Complex64::ZERO; 3 * self.points.len()]; self.scene.parities.len()];
        for OnRings { m, parity, values } in orders {
            let is_odd = self.scene.parities[*parity].is_odd;
            let parts = values
                .iter()
                .flat_map(|&it| self.azimuths.iter().flat_map(move |&turn| at_azimuth(it, *m, is_odd, turn)));
            fields[*parity].iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
        }
        let locations = self.rings.iter().flat_map(|ring| self.azimuths.iter().map(|&turn| (ring.location, turn)));
        NearField::located(self.scene, self.space, &self.points, locations.collect()).complete(sample, &mut fields);
        self.scene.incoherent_parts(&fields).chunks(3 * self.points.len()).map(<[_]>::to_vec).collect()
    }

    pub fn enhancement(&self, sample: &SpectralPoint, orders: &[OnRings]) -> Enhancement {
        let (fields, count) = (self.fields(sample, orders), self.azimuths.len());
        let square =
            |point: usize| fields.iter().flat_map(|it| &it[3 * point..][..3]).map(Complex64::norm_sqr).sum::<f64>();
        let squares: Vec<f64> = (0..self.points.len()).map(square).collect();
        let (area, mut sums) =
            (count as f64 * self.rings.iter().map(|it| it.weight).sum::<f64>(), Enhancement::default());
        for (point, &square) in squares.iter().enumerate() {
            let (ring, turn) = (point / count, point % count);
            let around = [count - 1, 0, 1].map(|step| squares[ring * count + (turn + step) % count]);
            let is_inner = (1..self.per_side - 1).contains(&(ring % self.per_side));
            let along = if is_inner { rise([squares[point - count], square, squares[point + count]]) } else { 0.0 };
            sums.mean_square += self.rings[ring].weight * square / area;
            sums.mean_fourth += self.rings[ring].weight * square * square / area;
            sums.peak_square = sums.peak_square.max(square + rise(around) + along);
        }
        sums
    }

    /// In polarised light. The tangential E and the normal D are continuous, which gives the normal E inside.
    pub fn charge(&self, sample: &SpectralPoint, orders: &[OnRings]) -> Charge {
        let field = self.fields(sample, orders).swap_remove(0);
        let jump = |(point, vector): (usize, &[Complex64])| {
            let (ring, turn) = (&self.rings[point / self.azimuths.len()], self.azimuths[point % self.azimuths.len()]);
            let (n, t) = (ring.normal, ring.normal * Point::I);
            let [normal, tangential] = [n, t].map(|it| {
                let direction = turned_out(self.scene, it, turn);
                (0..3).map(|axis| vector[axis] * direction[axis]).sum::<Complex64>()
            });
            let (eps, outside) = (sample.constants(ring.inside).eps, self.space.cells[ring.location.cell].region);
            let between = |a: Point, b: Point| eps[0] * a.re * b.re + eps[2] * a.im * b.im;
            normal - (sample.constants(outside).eps[0] * normal - between(n, t) * tangential) / between(n, n)
        };
        let values = field.chunks(3).enumerate().map(jump).collect();
        Charge { sample: 0, azimuths: self.azimuths.len(), points: self.points.clone(), values }
    }
}

/// A vector of the meridian plane at the azimuth of a unit vector, along the user's axes.
fn turned_out(scene: &Scene, vector: Point, turn: Complex64) -> Vec3 {
    scene.frame.turn_out(Vec3([vector.re * turn.re, vector.re * turn.im, vector.im]))
}

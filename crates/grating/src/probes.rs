//! The field of a mesh at points: those of the problem, and those over which the profile takes its means.

use crate::cell::{Cell, Folded, Owner};
use crate::model::{Discretisation, PointValues};
use crate::slabs::Slab;
use oseen_geometry::mirrors::sign;
use oseen_geometry::planar::{Point, at_depth, dot};
use oseen_mesh::Vec3;
use oseen_numerics::{Complex64, parallel};
use oseen_stack::network::Response;

/// The points of a cross section that measure an absorber's share of it, and how many of its own sample the field.
const SURVEYED: usize = 4096;
pub const SAMPLED: usize = 128;
/// The steps of a sequence that fills the unit square evenly: the inverse powers of the plastic number.
const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// The factor on each part of a field that is odd under some mirrors, between a point of the mesh and its image.
pub fn image_factors(image: &Folded, odd: usize, bloch: Point, phasor: Complex64) -> [Complex64; 3] {
    let phase = Complex64::cis(-dot(bloch, image.offset)) * sign(odd, image.flips);
    [phase * sign(image.flips, 1), phase * phasor * sign(image.flips, 2), phase]
}

type Probe = Option<(Folded, PointValues)>;

pub struct Probes {
    points: Vec<Probe>,
    /// For each point of the profile, its material and the share of the cross section that each of its probes stands for.
    profile: Vec<(usize, f64, Vec<Probe>)>,
}

fn is_meshed(slabs: &[Slab], depth: f64) -> bool {
    slabs.iter().any(|slab| (slab.depths()[0]..slab.depths()[1]).contains(&depth))
}

/// The field of some unknowns at a probe. `bloch` is the tangential wave vector.
fn field_at(
    probe: &Probe,
    cell: &Cell,
    bloch: Point,
    odd: usize,
    phasor: Complex64,
    unknowns: &[Complex64],
) -> [Complex64; 3] {
    let Some((image, PointValues { functions, shift, values })) = probe else { return [Complex64::ZERO; 3] };
    let (mut sum, mut last) = ([Complex64::ZERO; 3], None);
    for ((&unknown, &own), value) in functions.unknowns.iter().zip(&functions.shifts).zip(values) {
        let phase = || Complex64::cis(-dot(bloch, cell.lattice.vector(own) + cell.lattice.vector(*shift)));
        let (_, phase) = *last.insert(last.filter(|it: &(_, _)| it.0 == own).unwrap_or_else(|| (own, phase())));
        let coefficient = unknowns[unknown] * phase;
        (0..3).for_each(|axis| sum[axis] += coefficient * value[axis]);
    }
    let factors = image_factors(image, odd, bloch, phasor);
    [0, 1, 2].map(|axis| sum[axis] * factors[axis])
}

impl Probes {
    /// At any points, and without a profile.
    pub fn at(cell: &Cell, slabs: &[Slab], mesh: &dyn Discretisation, points: &[Vec3]) -> Self {
        let is_meshed = |point: &Vec3| is_meshed(slabs, point[2]);
        let images: Vec<Folded> = points.iter().filter(|it| is_meshed(it)).map(|&it| cell.image_of(it)).collect();
        let places: Vec<Vec3> = images.iter().map(|image| image.point).collect();
        let found = if places.is_empty() { Vec::new() } else { mesh.values_at(cell, &places) };
        let mut found = images.into_iter().zip(found).map(|(image, values)| Some((image, values?)));
        let points = points.iter().map(|point| if is_meshed(point) { found.next().flatten() } else { None }).collect();
        Self { points, profile: Vec::new() }
    }

    pub fn new(cell: &Cell, slabs: &[Slab], mesh: &dyn Discretisation) -> Self {
        let probes = |points: &[Vec3]| Self::at(cell, slabs, mesh, points).points;
        let profile = parallel::map(&cell.problem.outputs.profile, |point| {
            let [a, b] = cell.lattice.vectors;
            let place = |index: usize| {
                let [u, v] = STEPS.map(|step| (0.5 + step * index as f64).fract());
                at_depth(a * u + if cell.is_grating() { Point::ZERO } else { b * v }, point.depth)
            };
            let all = (0..if is_meshed(slabs, point.depth) { SURVEYED } else { 0 }).map(place);
            let own: Vec<Vec3> = all.filter(|&it| cell.material_at(it).owner == Owner::of(point)).collect();
            let sampled: Vec<Vec3> = own.iter().take(SAMPLED).map(|&it| it + at_depth(cell.origin, 0.0)).collect();
            let material = own.first().map_or(0, |&it| cell.material_at(it).material);
            (material, own.len() as f64 / (SURVEYED * sampled.len().max(1)) as f64, probes(&sampled))
        });
        Self { points: probes(&cell.problem.outputs.points), profile }
    }

    /// That of some unknowns at its points.
    pub fn field(
        &self,
        cell: &Cell,
        sample: usize,
        odd: usize,
        phasor: Complex64,
        unknowns: &[Complex64],
    ) -> Vec<[Complex64; 3]> {
        let [x, y] = cell.problem.harmonic(sample, [0, 0]).q;
        self.points.iter().map(|probe| field_at(probe, cell, Point::new(x, y), odd, phasor, unknowns)).collect()
    }

    /// Adds the field and the profile of a solution to its response.
    pub fn read(
        &self,
        cell: &Cell,
        sample: usize,
        odd: usize,
        phasor: Complex64,
        unknowns: &[Complex64],
        response: &mut Response,
    ) {
        let [x, y] = cell.problem.harmonic(sample, [0, 0]).q;
        let field = |probe: &Probe| field_at(probe, cell, Point::new(x, y), odd, phasor, unknowns);
        response.field = self.field(cell, sample, odd, phasor, unknowns);
        for ((material, share, probes), density) in self.profile.iter().zip(&mut response.absorbed.profile) {
            *density =
                share * probes.iter().map(|it| cell.problem.loss_density(*material, sample, field(it))).sum::<f64>();
        }
    }
}

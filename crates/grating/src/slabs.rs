//! The depths that the mesh fills: the inclusions, and a margin over which the high harmonics die away.

use crate::cell::Cell;
use oseen_geometry::inclusion::Body;
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use oseen_numerics::sort::StableSort;
use std::f64::consts::TAU;

/// The margin is at most this share of the period, and of the wavelength beside the inclusion.
const OF_PERIOD: f64 = 0.2;
const OF_WAVELENGTH: f64 = 0.5;
/// The decay of an amplitude, in nepers, after which an absorber needs no more margin.
const OPAQUE: f64 = 3.0;

pub struct Slab {
    /// Its top, the interfaces in it, the faces of its prisms, and its bottom.
    pub levels: Vec<f64>,
    /// The length of transparent medium that its top and bottom margins are worth.
    pub margins: [f64; 2],
}

impl Slab {
    pub fn depths(&self) -> [f64; 2] {
        [self.levels[0], self.levels[self.levels.len() - 1]]
    }

    pub fn holds(&self, body: &Body) -> bool {
        let [top, bottom] = self.depths();
        top < body.depths[0] && body.depths[1] < bottom
    }

    /// A bound on its rows of cells before any grading, given their `height` at each depth.
    pub fn rows(&self, height: impl Fn(f64) -> f64) -> f64 {
        self.levels.windows(2).map(|z| 1.0 + (z[1] - z[0]) / height((z[0] + z[1]) / 2.0)).sum()
    }
}

/// Ascending, and without those that repeat within `margin`.
pub fn distinct(mut values: Vec<f64>, margin: f64) -> Vec<f64> {
    values.stable_sort_by(f64::total_cmp);
    values.dedup_by(|later, kept| *later - *kept <= margin);
    values
}

/// Cuts each interval into equal ones that are no longer than `size` of its middle.
pub fn subdivided(places: &[f64], size: impl Fn(f64) -> f64) -> Vec<f64> {
    let cut = |pair: &[f64]| {
        let (from, length) = (pair[0], pair[1] - pair[0]);
        let count = (length / size(from + length / 2.0) - 1e-6).ceil().max(1.0);
        (0..count as usize).map(move |index| from + length * index as f64 / count)
    };
    places.windows(2).flat_map(cut).chain(places.last().copied()).collect()
}

impl Cell<'_> {
    /// The faces that the mesh must follow: between two materials, or between two layers that both absorb.
    fn interfaces(&self) -> Vec<f64> {
        let margin = self.lattice.margin();
        let is_real = |&face: &f64| {
            let [upper, lower] = [face - margin, face + margin].map(|depth| self.host_at(depth).material);
            let absorbs = |sample: usize| {
                self.problem
                    .principal(upper)
                    .filter_map(|it| self.problem.medium(it, sample))
                    .any(|it| !it.is_lossless())
            };
            upper != lower || self.samples().any(absorbs)
        };
        distinct(self.faces.iter().copied().filter(is_real).collect(), margin)
    }

    /// How far every wave gets from a depth, going up (-1) or down (1), before it has decayed by [`OPAQUE`].
    fn penetration(&self, crossed: &[f64], start: f64, way: f64) -> f64 {
        let (mut distance, mut left) = (0.0, OPAQUE);
        for next in crossed.iter().copied().chain([f64::MAX]) {
            let material = self.host_at(start + way * (distance + self.lattice.margin())).material;
            let least =
                self.samples().filter_map(|sample| self.decay_rate(material, sample)).reduce(f64::min).unwrap_or(0.0);
            if least * (next - distance) > left {
                return distance + left / least;
            }
            (left, distance) = (left - least * (next - distance), next);
        }
        distance
    }

    /// The margin beyond an inclusion's extreme depth, and the length of transparent medium that it is worth.
    fn margin(&self, interfaces: &[f64], start: f64, way: f64) -> [f64; 2] {
        let size = if self.is_grating() { self.lattice.shortest() } else { self.lattice.area().sqrt() };
        let mut wanted = (OF_PERIOD * size).min(OF_WAVELENGTH * TAU / self.wavenumber_in(self.problem.above));
        let distances = interfaces.iter().map(|face| way * (face - start));
        let crossed = distinct(distances.filter(|&distance| distance > self.lattice.margin()).collect(), 0.0);
        // It ends on an interface near that distance, and sooner among thin layers, each of which costs a sheet of cells.
        let is_enough = |&(count, &distance): &(usize, &f64)| distance >= wanted * 0.6 / (1.0 + 0.25 * count as f64);
        if let Some((_, &distance)) = crossed.iter().enumerate().find(is_enough).filter(|it| *it.1 < 1.2 * wanted) {
            wanted = distance;
        }
        // At least half of an incoherent layer stays outside.
        for (layer, faces) in self.problem.layers.iter().zip(self.faces.windows(2)) {
            let middle = way * ((faces[0] + faces[1]) / 2.0 - start);
            if !layer.coherent && layer.thickness > 0.0 && middle > 0.0 {
                wanted = wanted.min(middle - layer.thickness / 4.0);
            }
        }
        [wanted.min(self.penetration(&crossed, start, way)), wanted]
    }

    /// Extends the nearest slab over each anisotropic layer, which the stack outside cannot have.
    fn cover_crystals(&self, slabs: &mut [Slab]) -> Result<()> {
        let layers =
            || self.problem.layers.iter().zip(self.faces.windows(2)).enumerate().filter(|it| it.1.0.thickness > 0.0);
        for (index, (_, faces)) in layers().filter(|(_, (layer, _))| self.problem.is_anisotropic(layer.material)) {
            let between = |slab: &Slab| slab.levels[1].min(faces[1])..slab.levels[0].max(faces[0]);
            let is_clear = |slab: &&mut Slab| {
                layers().all(|(_, (layer, own))| layer.coherent || !between(slab).contains(&((own[0] + own[1]) / 2.0)))
            };
            let distance = |slab: &Slab| between(slab).end - between(slab).start;
            let Some(slab) = slabs.iter_mut().filter(is_clear).min_by(|a, b| distance(a).total_cmp(&distance(b)))
            else {
                return Err(invalid(format!(
                    "layers[{index}] is anisotropic, and an incoherent layer lies between it and every pattern, which the \
                     mesh of the cell cannot span. Make that layer coherent, or solve the two parts apart."
                )));
            };
            slab.levels = vec![slab.levels[0].min(faces[0]), slab.levels[1].max(faces[1])];
        }
        Ok(())
    }

    /// From the top down.
    pub fn slabs(&self) -> Result<Vec<Slab>> {
        let (interfaces, margin) = (self.interfaces(), self.lattice.margin());
        let span = |body: &Body| {
            let [up, down] = [(0, -1.0), (1, 1.0)].map(|(end, way)| self.margin(&interfaces, body.depths[end], way));
            Slab { levels: vec![body.depths[0] - up[0], body.depths[1] + down[0]], margins: [up[1], down[1]] }
        };
        let mut slabs: Vec<Slab> = self.bodies.iter().map(span).collect();
        self.cover_crystals(&mut slabs)?;
        slabs.stable_sort_by(|a, b| a.levels[0].total_cmp(&b.levels[0]));
        slabs.dedup_by(|later, kept| {
            let is_joined = later.levels[0] < kept.levels[1] + margin;
            if is_joined && later.levels[1] > kept.levels[1] {
                (kept.levels[1], kept.margins[1]) = (later.levels[1], later.margins[1]);
            }
            is_joined
        });
        let prisms = self.bodies.iter().filter(|body| !body.is_round()).flat_map(|body| body.depths);
        let all: Vec<f64> = interfaces.iter().copied().chain(prisms).collect();
        for slab in &mut slabs {
            let [top, bottom] = slab.depths();
            // An end that lies on an interface takes its exact depth.
            slab.levels.retain(|end| all.iter().all(|depth| (depth - end).abs() >= margin));
            slab.levels.extend(all.iter().filter(|&&depth| top - margin < depth && depth < bottom + margin));
            slab.levels = distinct(std::mem::take(&mut slab.levels), margin);
        }
        Ok(slabs)
    }

    /// One slab in place of all, which also holds some `depths`.
    pub fn one_slab(&self, depths: impl Iterator<Item = f64>) -> Result<Slab> {
        let (slabs, margin) = (self.slabs()?, self.lattice.margin());
        let mut levels: Vec<f64> = slabs.iter().flat_map(|slab| slab.levels.iter().copied()).collect();
        let ([top, bottom], step) = ([levels[0], levels[levels.len() - 1]], 0.1 * slabs[0].margins[0]);
        let [low, high] = depths.fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it), high.max(it)]);
        levels.extend(
            [(low < top + margin).then_some(low - step), (high > bottom - margin).then_some(high + step)]
                .into_iter()
                .flatten(),
        );
        let ends = distinct(levels.clone(), margin);
        levels.extend(self.interfaces().into_iter().filter(|face| (ends[0]..ends[ends.len() - 1]).contains(face)));
        Ok(Slab { levels: distinct(levels, margin), margins: [slabs[0].margins[0], slabs[slabs.len() - 1].margins[1]] })
    }

    /// The largest wavenumber at a depth, in the host or an inclusion that fills the layer.
    pub fn wavenumber_at(&self, depth: f64) -> f64 {
        let level =
            self.bodies.iter().filter(|body| !body.is_round() && body.depths[0] < depth && depth < body.depths[1]);
        let materials = level.map(|body| body.material).chain([self.host_at(depth).material]);
        materials.map(|material| self.wavenumber_in(material)).fold(0.0, f64::max)
    }

    /// The wavenumber that the mesh must resolve along the layers, outside round bodies.
    ///
    /// A dense margin counts less: the pattern feeds its fast waves only weakly.
    pub fn lateral_wavenumber(&self, slab: &Slab) -> f64 {
        let at = |pair: &[f64]| {
            let depth = (pair[0] + pair[1]) / 2.0;
            let is_patterned = self.bodies.iter().any(|body| body.depths[0] < pair[1] && pair[0] < body.depths[1]);
            self.wavenumber_at(depth) * if is_patterned { 1.0 } else { 0.6 }
        };
        slab.levels.windows(2).map(at).fold(self.wavenumber_in(self.problem.above), f64::max)
    }

    /// The size of the cells for waves of that wavenumber, of which each may span `waves`.
    pub fn cell_size(&self, wavenumber: f64, waves: f64) -> f64 {
        self.problem.method.mesh_size.unwrap_or(waves * TAU / wavenumber)
    }
}

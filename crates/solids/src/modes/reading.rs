//! What is read from a pole's null vector: whether it can be a true mode, its volume, where its energy goes, and its field.

use super::operator::BoxOperator;
use crate::background::image_sign;
use crate::near::{Located, Site, locate};
use crate::operator::{Operator, frames};
use crate::scene::Scene;
use crate::space::Space;
use crate::topology::Topology;
use oseen_adapt::poles::operator::{AffineOperator, Pole};
use oseen_adapt::poles::resonator::{Candidate, Properties, Reading};
use oseen_geometry::Vec3;
use oseen_mesh::lagrange::{Lagrange, Sampler};
use oseen_multipole::basis::combined;
use oseen_numerics::dense::{Scalar, join_parts, product, split_parts};
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, Result, parallel};
use oseen_revolution::modes::PINCHED;
use std::collections::BTreeMap;

/// A true mode has less than this over the square of the order of its energy in the functions of the highest order.
const ROUGHEST: f64 = 3.0;
/// With a metal, the same for each cell of its [`extent`], up to so many. The plasmons of the mesh are rough, or shrink into a vertex as the
/// order rises. From order 4 on they have 2 or more, and a mode with sharp corners about 0.4.
const ROUGHEST_PER_CELL: f64 = 0.6;
const MOST_CELLS: f64 = 3.0;
/// The largest `d ln k / d ln stretch` of a true mode, and the step of the stretch that gives it.
const MOST_SENSITIVE: f64 = 0.015;
const STEP: f64 = 1e-4;
/// The steps along each edge of a cell, of the grid on which the peak is sought.
const GRID: usize = 4;

/// The same mesh with a slightly stronger matched layer.
pub fn stretched(scene: &Scene, topology: &Topology) -> Topology {
    let mut graded = topology.graded.clone();
    graded.stretch.iter_mut().for_each(|it| *it = *it * (1.0 + STEP));
    Topology::new(scene, graded, topology.crowded.clone())
}

/// How many cells' worth of volume holds half of a field's `|eps| |E|^2`, where that is densest.
fn extent(BoxOperator { space, continuation, .. }: &BoxOperator, pole: &Pole) -> f64 {
    let (topology, parts) = (space.topology, split_parts(&pole.field));
    // The density, the energy and the share of its cell, of each quadrature point.
    let in_cell = |cell: usize| {
        let (tables, eps) = (space.tables(cell), continuation.real_eps(topology.regions[cell], pole.k).abs());
        let own = space.gather(cell, tables.at_points[0].nrows(), parts.as_ref());
        let values = product(tables.at_points[0].transpose(), own.as_ref());
        let at = |(point, (volume, [vectors, _])): (usize, (f64, [[Vec3; 3]; 2]))| {
            let part = |it: usize| (0..3).map(|axis| vectors[axis] * values[(3 * point + axis, it)]).sum::<Vec3>();
            let density = eps * (part(0).dot(part(0)) + part(1).dot(part(1)));
            [density, density * volume, 6.0 * tables.weights[point]]
        };
        frames(&space.mapped(cell), &tables.weights, topology.maps[cell])
            .into_iter()
            .enumerate()
            .map(at)
            .collect::<Vec<_>>()
    };
    let cells = (0..topology.regions.len()).filter(|&cell| !topology.graded.is_matched_layer(cell));
    let mut points = parallel::map(cells, in_cell).concat();
    points.stable_sort_by(|a, b| b[0].total_cmp(&a[0]));
    let (mut left, mut cells) = (points.iter().map(|point| point[1]).sum::<f64>() / 2.0, 0.0);
    for [_, energy, share] in points {
        cells += share * (left / energy.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        left -= energy;
    }
    cells
}

pub struct Reader<'a> {
    scene: &'a Scene<'a>,
    /// On the [`stretched`] mesh.
    stretched: Operator<'a>,
    points: Vec<Located>,
    grid: (Vec<[f64; 4]>, Sampler),
}

impl<'a> Reader<'a> {
    pub fn new(scene: &'a Scene, space: &Space, stretched: Operator<'a>, points: &[Vec3]) -> Result<Self> {
        // Just within the cell, which may be pinched at a corner.
        let nodes = Lagrange::on_tetrahedron(GRID);
        let grid: Vec<_> = (0..nodes.node_count()).map(|node| nodes.point(node).map(|it| 0.002 + 0.992 * it)).collect();
        let sampler = Sampler::new(&Lagrange::on_tetrahedron(space.topology.mesh().degree), &grid);
        Ok(Self { scene, stretched, points: locate(scene, space.topology, points)?, grid: (grid, sampler) })
    }

    pub fn candidate(&self, own: &BoxOperator, pole: &Pole, reading: Reading) -> Candidate {
        let (k, forms) = (pole.k, pole.forms(own, false));
        let (own_norm, weights) = (pole.norm(own, &forms), own.weights(k, pole.sheet).terms);
        let moved = pole.products(own, own.images_under(&self.stretched, &pole.field), false);
        let change = (Complex64::dot(&weights, &moved) - Complex64::dot(&weights, &forms[0])) / STEP;
        let roughness = pole.share(own.metric(), &own.highest_functions()) * own.space.orders[0].pow(2) as f64;
        let sensitivity = (change / (2.0 * k * k * own_norm)).norm();
        let limit = if own.continuation.has_metal(k) {
            ROUGHEST_PER_CELL * extent(own, pole).min(MOST_CELLS)
        } else {
            ROUGHEST
        };
        let mut candidate = Candidate::new(k, (roughness / limit).max(sensitivity / MOST_SENSITIVE));
        let norm = own_norm * self.scene.copies();
        match reading {
            _ if !candidate.is_plausible() => {}
            Reading::Nothing => {}
            Reading::Properties => {
                let radiated =
                    own.continuation.radiated(k, own_norm, |it| Complex64::dot(&own.weights_at(it), &forms[0]));
                let (intensity, peak) = self.peak(own, pole);
                candidate.properties = Properties { volume: norm.norm() / intensity, peak: peak.0, radiated };
            }
            Reading::Fields(_) => candidate.fields.push(self.field(&own.space, pole, norm.sqrt().inv())),
        }
        candidate
    }

    /// Along the user's axes, and times a factor.
    fn field(&self, space: &Space, pole: &Pole, factor: Complex64) -> Vec<Complex64> {
        let parts = split_parts(&pole.field);
        let at = |point: &Located| {
            let Some((cell, site)) = point.place else { return [Complex64::ZERO; 3] };
            let values = join_parts(space.values(cell, &[site], 0, parts.as_ref()).as_ref(), 0);
            let own = [0, 1, 2].map(|axis| values[axis] * factor * image_sign(space.parity, point.planes, 0, axis));
            combined(&own, &self.scene.symmetry.frame.axes)
        };
        parallel::map(&self.points, at).into_flattened()
    }

    /// The largest `eps |E|^2` outside metals, and its place among the user's coordinates.
    ///
    /// At the corner of a distorted cell the field can be far off. So a point that several cells of a region share takes the
    /// median of their values.
    fn peak(&self, BoxOperator { space, continuation, .. }: &BoxOperator, pole: &Pole) -> (f64, Vec3) {
        let (topology, parts) = (space.topology, split_parts(&pole.field));
        let in_cell = |cell: usize| {
            let (region, own) = (topology.regions[cell], &topology.mesh().cells[cell]);
            let sites: Vec<Site> = self.grid.0.iter().copied().zip(self.grid.1.map(&own.nodes)).collect();
            let (eps, values) = (continuation.real_eps(region, pole.k), space.values(cell, &sites, 0, parts.as_ref()));
            let largest = sites.iter().map(|site| site.1.determinant().abs()).fold(0.0, f64::max);
            let at = |(index, (weights, mapped)): (usize, &Site)| {
                // A point is named by the vertices whose mean it is.
                let repeated =
                    |(&vertex, weight): (&usize, &f64)| vec![vertex; (weight * GRID as f64).round() as usize];
                let mut name: Vec<usize> = own.vertices.iter().zip(weights).flat_map(repeated).collect();
                name.sort_unstable();
                ((region, name), (eps * values.subrows(3 * index, 3).squared_norm_l2(), mapped.position))
            };
            sites
                .iter()
                .enumerate()
                .filter(|it| it.1.1.determinant().abs() > PINCHED * largest)
                .map(at)
                .collect::<Vec<_>>()
        };
        let (cells, mut points) = (0..topology.regions.len(), BTreeMap::<_, Vec<(f64, Vec3)>>::new());
        for (name, value) in
            parallel::map(cells.filter(|&cell| !topology.graded.is_matched_layer(cell)), in_cell).into_iter().flatten()
        {
            points.entry(name).or_default().push(value);
        }
        let median = |mut values: Vec<(f64, Vec3)>| {
            values.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
            values[(values.len() - 1) / 2]
        };
        let larger = |a: (f64, Vec3), b: (f64, Vec3)| if b.0 > a.0 { b } else { a };
        let (intensity, place) = points.into_values().map(median).fold((f64::MIN_POSITIVE, Vec3::default()), larger);
        (intensity, self.scene.symmetry.frame.point_out(place))
    }
}

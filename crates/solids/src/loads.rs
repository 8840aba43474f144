//! The right-hand sides of all cases, as complex sums of a few real vectors.
//!
//! The scattered field solves `A e = -(A - A0) E0`, where A0 is the matrix of the bare substrate and E0 the background. So
//! the loads lie in the solids alone, and each integrand gives some with the weight `f0 - f`.

use crate::background::Background;
use crate::operator::{Integrand, frames};
use crate::scene::Scene;
use crate::scene::dipole::BallCurrent;
use crate::scene::light::Source;
use crate::space::{ABSENT, Space};
use crate::tables::shapes_at;
use oseen_elements::numbering::LocalNumbering;
use oseen_geometry::{Vec3, bounds};
use oseen_numerics::dense::{Mat, add_to_rows, gather_rows, gram, product};
use oseen_numerics::quadrature::SimplexRule;
use oseen_numerics::{Complex64, parallel};
use oseen_revolution::scene::{Region, SpectralPoint};
use std::collections::BTreeMap;

/// Gauss points along a cell for a dipole's ball of current.
const BALL_POINTS: usize = 9;

/// The loads of one integrand in one solid and layer, or of a dipole.
pub struct Load {
    /// `None` for a dipole.
    pub origin: Option<(Region, Integrand)>,
    /// The rows that are not zero, and a column of those for each field of the background.
    pub rows: Vec<usize>,
    pub vectors: Mat<f64>,
    /// The integrals of the products of those fields.
    pub products: Mat<f64>,
    /// The factor on each field in each case, and that on each vector.
    pub blend: Mat<Complex64>,
    pub factors: Mat<Complex64>,
}

/// The cells of each solid in each layer.
pub fn filled_regions(space: &Space) -> BTreeMap<Region, Vec<usize>> {
    let mut regions = BTreeMap::<_, Vec<usize>>::new();
    let filled = space.topology.regions.iter().enumerate().filter(|(_, region)| region.filling.is_some());
    filled.for_each(|(cell, &region)| regions.entry(region).or_default().push(cell));
    regions
}

/// The weight of an integrand without the solid, less that with it.
pub fn contrast(integrand: Integrand, sample: &SpectralPoint, region: Region) -> Complex64 {
    integrand.weight(sample, Region { filling: None, ..region }) - integrand.weight(sample, region)
}

/// Adds up some cells' vectors, each of which has a row for the first functions of its cell.
fn assembled(space: &Space, parts: &[(usize, &Mat<f64>)], columns: usize) -> (Vec<usize>, Mat<f64>) {
    let present = |&(cell, part): &(usize, &Mat<f64>)| {
        (0..part.nrows()).filter(|&row| space.unknowns[cell][row] != ABSENT).collect::<Vec<_>>()
    };
    let unknowns =
        |part: &(usize, &Mat<f64>)| present(part).into_iter().map(|row| space.unknowns[part.0][row]).collect();
    let numbering = LocalNumbering::new(&parts.iter().map(unknowns).collect::<Vec<_>>());
    let mut vectors = Mat::zeros(numbering.unknowns.len(), columns);
    for (part, places) in parts.iter().zip(&numbering.places) {
        add_to_rows(vectors.as_mut(), places, gather_rows(part.1.as_ref(), &present(part)).as_ref());
    }
    (numbering.unknowns, vectors)
}

fn of_region(
    scene: &Scene,
    space: &Space,
    samples: &[SpectralPoint],
    background: &Background,
    region: Region,
    cells: &[usize],
) -> Vec<Load> {
    let mut integrands = Integrand::of(scene, region);
    integrands.retain(|it| {
        it.0 != Integrand::Curls || samples.iter().any(|sample| contrast(it.0, sample, region) != Complex64::ZERO)
    });
    let grid = background.grids[region.layer].as_ref().expect("a layer with a solid has a grid");
    let of_cell = |&cell: &usize| {
        let (points, tables) = (space.mapped(cell), space.tables(cell));
        let (frames, positions): (_, Vec<Vec3>) = (
            frames(&points, &tables.weights, space.topology.maps[cell]),
            points.iter().map(|it| it.position).collect(),
        );
        let weights = grid.weights(positions.iter().copied());
        let integrate = |&(integrand, axis): &(Integrand, Option<Vec3>)| {
            let fields = background.at(region.layer, integrand.kind(), &positions, &weights);
            let (mut pulled, mut weighted) =
                (Mat::zeros(3 * points.len(), fields.ncols() / 3), Mat::zeros(fields.ncols() / 3, 3 * points.len()));
            for (field, (point, (volume, vectors))) in
                (0..pulled.ncols()).flat_map(|field| frames.iter().enumerate().map(move |it| (field, it)))
            {
                let whole = Vec3([0, 1, 2].map(|axis| fields[(point, 3 * field + axis)]));
                let own = axis.map_or(whole, |axis| axis * axis.dot(whole));
                for part in 0..3 {
                    pulled[(3 * point + part, field)] = volume * vectors[integrand.kind()][part].dot(own);
                    weighted[(field, 3 * point + part)] = volume.sqrt() * own[part];
                }
            }
            (product(tables.at_points[integrand.kind()].as_ref(), pulled.as_ref()), gram(weighted.as_ref()))
        };
        integrands.iter().map(integrate).collect::<Vec<_>>()
    };
    let by_cell = parallel::map(cells, of_cell);
    let load = |(index, &(integrand, _)): (usize, &(Integrand, Option<Vec3>))| {
        let (blend, parts) = (background.blend(region.layer, integrand.kind()), scene.source.parts());
        let (rows, vectors) = assembled(
            space,
            &cells.iter().copied().zip(by_cell.iter().map(|it| &it[index].0)).collect::<Vec<_>>(),
            blend.nrows(),
        );
        let products = by_cell.iter().fold(Mat::zeros(blend.nrows(), blend.nrows()), |sum, it| sum + &it[index].1);
        let factors = Mat::from_fn(blend.nrows(), blend.ncols(), |row, case| {
            blend[(row, case)] * contrast(integrand, &samples[case / parts], region)
        });
        Load { origin: Some((region, integrand)), rows, vectors, products, blend, factors }
    };
    integrands.iter().enumerate().map(load).collect()
}

fn of_dipole(space: &Space, samples: &[SpectralPoint], ball: &BallCurrent) -> Load {
    let (mesh, SimplexRule { points, weights }) = (space.topology.mesh(), SimplexRule::new(3, BALL_POINTS));
    let (mut samplers, images): (_, Vec<_>) = (BTreeMap::new(), space.parity.images(mesh.mirrors));
    let (mut tables, mut parts, mut whole) = (BTreeMap::new(), Vec::new(), 0.0);
    for (cell, own) in mesh.cells.iter().enumerate() {
        let (low, high) = bounds(own.nodes.iter().copied());
        let is_near = |&(planes, _): &(usize, f64)| {
            (0..3).all(|axis| {
                (low[axis] - ball.radius..high[axis] + ball.radius).contains(&ball.position.reflected(planes)[axis])
            })
        };
        if !images.iter().any(is_near) {
            continue;
        }
        let map = space.topology.maps[cell];
        let sampler = samplers
            .entry(map)
            .or_insert_with(|| mesh.sampler(&points.iter().map(|&it| map.forward(it)).collect::<Vec<_>>()));
        let composed = points.iter().zip(sampler.map(&own.nodes)).map(|(&point, own)| map.compose(point, own));
        let (mapped, mut pulled): (Vec<_>, _) = (composed.collect(), Mat::zeros(3 * points.len(), 1));
        for (index, (point, (volume, [vectors, _]))) in mapped.iter().zip(frames(&mapped, &weights, map)).enumerate() {
            for &(planes, sign) in &images {
                let share = volume * ball.density((point.position - ball.position.reflected(planes)).length());
                (0..3).for_each(|part| {
                    pulled[(3 * index + part, 0)] += share * sign * vectors[part].dot(ball.moment.reflected(planes))
                });
                whole += share;
            }
        }
        let [table, _] = &*tables.entry(space.order_of(cell)).or_insert_with_key(|&order| shapes_at(order, &points));
        parts.push((cell, product(table.as_ref(), pulled.as_ref())));
    }
    let (rows, vectors) = assembled(space, &parts.iter().map(|part| (part.0, &part.1)).collect::<Vec<_>>(), 1);
    // The rule's own integral of the density stands for 1, which takes most of its error away.
    let factors = Mat::from_fn(1, samples.len(), |_, case| {
        (ball.amplitude(&samples[case]) / (whole * images.len() as f64)).into()
    });
    Load { origin: None, rows, vectors, products: Mat::new(), blend: Mat::new(), factors }
}

pub fn loads(scene: &Scene, space: &Space, samples: &[SpectralPoint], background: &Background) -> Vec<Load> {
    if let Source::Dipole(ball) = &scene.source {
        return vec![of_dipole(space, samples, ball)];
    }
    filled_regions(space)
        .iter()
        .flat_map(|(&region, cells)| of_region(scene, space, samples, background, region, cells))
        .collect()
}

//! The field at the user's points: the sum of the azimuthal orders of the scattered field, and the exact background.

use crate::background::PlaneWaves;
use crate::problem::Light;
use crate::scene::{Scene, Source, SpectralPoint};
use crate::space::Space;
use oseen_fem::problem::BackgroundField;
use oseen_geometry::Vec3;
use oseen_geometry::planar::Point;
use oseen_mesh::planar::{Location, Locator};
use oseen_numerics::{Complex64, parallel};

pub struct NearField<'a> {
    scene: &'a Scene<'a>,
    space: &'a Space<'a>,
    points: &'a [Vec3],
    /// Of each point, with the unit vector of its azimuth.
    locations: Vec<(Location, Complex64)>,
}

/// Finds cells. A point on a surface lies just outside it.
pub fn locator(space: &Space) -> impl Fn(Point) -> Location + Sync {
    let mut cells: Vec<usize> = (0..space.cells.len()).collect();
    cells
        .sort_by_key(|&cell| (space.cells[cell].region.filling.map(std::cmp::Reverse), space.cells[cell].region.layer));
    let locator = Locator::new(space.mesh, cells.into_iter());
    // Newton's method fails at the tip of a cusp, so such a point is moved off it.
    let nudges =
        [0.0, 1e-7, 1e-5, 1e-3, 1e-1].into_iter().flat_map(|size| [Point::new(size, size), Point::new(size, -size)]);
    move |point| nudges.clone().find_map(|nudge| locator.locate(point + nudge)).expect("the mesh holds every point")
}

impl<'a> NearField<'a> {
    pub fn new(scene: &'a Scene, space: &'a Space, points: &'a [Vec3]) -> Self {
        let locate = (!points.is_empty()).then(|| locator(space));
        let location = |&point: &Vec3| {
            let (point, azimuth) = scene.meridian_point(point);
            locate.as_ref().map(|locate| (locate(point), azimuth))
        };
        Self { scene, space, points, locations: parallel::map(points, location).into_iter().flatten().collect() }
    }

    /// For each of some fields of order m, with whether it is odd: three components per point, along the scene's axes.
    pub fn of_order(&self, m: usize, fields: &[(&[Complex64], bool)]) -> Vec<Vec<Complex64>> {
        let at_point = |&(location, azimuth): &(Location, Complex64)| {
            let (table, unknowns) = (self.space.table_at(m, location), &self.space.cells[location.cell].unknowns);
            let Complex64 { re: cos, im: sin } = azimuth.powu(m as u32);
            let of_field = |&(field, is_odd): &(&[Complex64], bool)| {
                let amplitude = |axis: usize| {
                    table.col_as_slice(axis).iter().zip(unknowns).map(|(it, &row)| field[row] * it).sum::<Complex64>()
                };
                let (meridian, around) = if is_odd { (sin, cos) } else { (cos, -sin) };
                let [rho, phi, z] = [amplitude(0) * meridian, amplitude(1) * around, amplitude(2) * meridian];
                [rho * azimuth.re - phi * azimuth.im, rho * azimuth.im + phi * azimuth.re, z]
            };
            fields.iter().map(of_field).collect::<Vec<_>>()
        };
        let by_point = parallel::map(&self.locations, at_point);
        (0..fields.len()).map(|field| by_point.iter().flat_map(|all| all[field]).collect()).collect()
    }

    /// Adds the background to the scattered field of each parity, and turns it to the user's axes and phase.
    ///
    /// That of a dipole is its field in an endless medium like that around it, and joins the first parity.
    pub fn complete(&self, sample: &SpectralPoint, fields: &mut [Vec<Complex64>]) {
        let scene = self.scene;
        let own: Vec<Vec3> = self.points.iter().map(|&point| scene.frame.point_in(point)).collect();
        let layers = self.locations.iter().map(|(location, _)| self.space.cells[location.cell].region.layer);
        let heights: Vec<_> = own.iter().map(|point| point[2]).zip(layers).collect();
        for (field, parity) in fields.iter_mut().zip(&scene.parities).filter(|_| !own.is_empty()) {
            if let Source::Wave(direction) = scene.source {
                let waves = PlaneWaves { faces: &scene.faces, sample, direction, index: scene.source_index(sample) };
                for ((sums, profile), point) in
                    field.chunks_mut(3).zip(waves.profile(parity.is_odd, &heights)).zip(&own)
                {
                    let factor = parity.amplitude * Complex64::cis(-waves.radial_wavenumber() * point[0]);
                    sums.iter_mut().zip(profile).for_each(|(sum, part)| *sum += factor * part);
                }
            }
            let phase = scene.user_phase(sample);
            for vector in field.chunks_mut(3) {
                let turned = [0, 1, 2]
                    .map(|axis| (0..3).map(|i| vector[i] * scene.frame.axes[i][axis]).sum::<Complex64>() * phase);
                vector.copy_from_slice(&turned);
            }
        }
        if let (Light::Dipole(dipole), Some(position)) = (scene.problem.light, scene.dipole()) {
            let index = sample.layers[scene.layer_at(position.im)].index().re;
            for (sums, &point) in fields[0].chunks_mut(3).zip(self.points) {
                let [(re, _), (im, _)] = dipole.field(sample.k * index, point);
                (0..3).for_each(|axis| {
                    sums[axis] += Complex64::new(re[axis], im[axis]) * index / scene.source_index(sample)
                });
            }
        }
    }
}

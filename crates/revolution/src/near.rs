//! The field at the user's points: the sum of the azimuthal orders of the scattered field, and the exact background.

use crate::background::PlaneWaves;
use crate::beam::AngularSpectrum;
use crate::scene::{Scene, Source, SpectralPoint};
use crate::space::Space;
use oseen_fem::BackgroundField;
use oseen_fem::light::Light;
use oseen_geometry::Vec3;
use oseen_geometry::planar::Point;
use oseen_mesh::planar::{Location, Locator};
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, parallel};

pub struct NearField<'a> {
    scene: &'a Scene<'a>,
    space: &'a Space<'a>,
    points: &'a [Vec3],
    /// Of each point, with the unit vector of its azimuth.
    locations: Vec<(Location, Complex64)>,
    /// 1 for E alone, and 2 with H.
    kinds: usize,
}

/// Along rho, phi and z.
pub type Amplitudes = [Complex64; 3];

/// For each of some fields of order m: its amplitudes a at one place and, with two `kinds`, c.
pub fn amplitudes(
    space: &Space,
    m: usize,
    location: Location,
    kinds: usize,
    fields: &[(&[Complex64], bool)],
) -> Vec<Vec<Amplitudes>> {
    let (table, unknowns) = (space.functions_at(location).table(m, 3 * kinds), &space.cells[location.cell].unknowns);
    let of_field = |&(field, _): &(&[Complex64], bool)| {
        let value =
            |column: usize| table.col_as_slice(column).iter().zip(unknowns).map(|(it, &row)| field[row] * it).sum();
        (0..kinds).map(|kind| [0, 1, 2].map(|axis| value(3 * kind + axis))).collect()
    };
    fields.iter().map(of_field).collect()
}

/// The vector of order m along the scene's axes, at the azimuth of a unit vector.
pub fn at_azimuth([rho, phi, z]: Amplitudes, m: usize, is_odd: bool, azimuth: Complex64) -> [Complex64; 3] {
    let Complex64 { re: cos, im: sin } = azimuth.powu(m as u32);
    let (meridian, around) = if is_odd { (sin, cos) } else { (cos, -sin) };
    let (rho, phi) = (rho * meridian, phi * around);
    [rho * azimuth.re - phi * azimuth.im, rho * azimuth.im + phi * azimuth.re, z * meridian]
}

/// Finds cells. A point on a surface lies just outside it.
pub fn locator(space: &Space) -> impl Fn(Point) -> Location + Sync {
    let mut cells: Vec<usize> = (0..space.cells.len()).collect();
    cells.stable_sort_by_key(|&cell| {
        (space.cells[cell].region.filling.map(std::cmp::Reverse), space.cells[cell].region.layer)
    });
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
        let locations = parallel::map(points, location).into_iter().flatten().collect();
        Self { scene, space, points, locations, kinds: 1 + usize::from(scene.problem.magnetic) }
    }

    /// E at points whose places in the mesh are known.
    pub fn located(
        scene: &'a Scene,
        space: &'a Space,
        points: &'a [Vec3],
        locations: Vec<(Location, Complex64)>,
    ) -> Self {
        Self { scene, space, points, locations, kinds: 1 }
    }

    /// The number of values in a field: three components of E at each point, and then of any H.
    pub fn size(&self) -> usize {
        3 * self.kinds * self.points.len()
    }

    /// The factor that takes curl E to H times the impedance where the light starts. A perfect conductor has no H.
    fn curl_to_magnetic(&self, sample: &SpectralPoint, location: Location) -> Complex64 {
        let region = self.space.cells[location.cell].region;
        let unit = Complex64::I / (sample.k * self.scene.source_index(sample));
        if self.scene.is_conductor(region) { Complex64::ZERO } else { unit / sample.constants(region).mu }
    }

    /// For each of some fields of order m, with whether it is odd: E and any curl at the points, along the scene's axes.
    pub fn of_order(&self, m: usize, fields: &[(&[Complex64], bool)]) -> Vec<Vec<Complex64>> {
        let at_point = |&(location, azimuth): &(Location, Complex64)| {
            let of_field = |(all, &(_, is_odd)): (Vec<Amplitudes>, &(_, bool))| {
                // The curl of an even field is odd, and that of an odd one is even with the opposite sign.
                let curl =
                    all.get(1).map(|&it| at_azimuth(it.map(|c| if is_odd { -c } else { c }), m, !is_odd, azimuth));
                [at_azimuth(all[0], m, is_odd, azimuth), curl.unwrap_or_default()]
            };
            amplitudes(self.space, m, location, self.kinds, fields)
                .into_iter()
                .zip(fields)
                .map(of_field)
                .collect::<Vec<_>>()
        };
        let by_point = &parallel::map(&self.locations, at_point);
        let of =
            |field: usize| (0..self.kinds).flat_map(move |kind| by_point.iter().flat_map(move |all| all[field][kind]));
        (0..fields.len()).map(|field| of(field).collect()).collect()
    }

    /// Adds the background to the scattered field of each parity, turns it to the user's axes and phase, and makes H of curl E.
    ///
    /// That of a dipole is its field in an endless medium like that around it, and joins the first parity. A
    /// beam joins the first parity of each of its parts.
    pub fn complete(&self, sample: &SpectralPoint, fields: &mut [Vec<Complex64>]) {
        let (scene, count) = (self.scene, self.points.len());
        let own: Vec<Vec3> = self.points.iter().map(|&point| scene.frame.point_in(point)).collect();
        let layers = self.locations.iter().map(|(location, _)| self.space.cells[location.cell].region.layer);
        let heights: Vec<_> = own.iter().map(|point| point[2]).zip(layers).collect();
        for (number, (field, parity)) in fields.iter_mut().zip(&scene.parities).enumerate().filter(|_| count > 0) {
            if let Source::Beam(beam) = scene.source
                && (number == 0 || scene.parities[number - 1].polarization != parity.polarization)
            {
                let points: Vec<_> = own.iter().zip(&heights).map(|(&point, height)| (point, height.1)).collect();
                let values = AngularSpectrum::in_scene(scene, beam, self.space.order).fields(
                    sample,
                    parity.polarization,
                    &points,
                );
                for (index, sums) in field.chunks_mut(3).enumerate() {
                    sums.iter_mut()
                        .zip(&values[index % count][3 * (index / count)..])
                        .for_each(|(sum, part)| *sum += part);
                }
            }
            if let Source::Wave(direction) = scene.source {
                let waves = PlaneWaves { faces: &scene.faces, sample, direction, index: scene.source_index(sample) };
                let profiles = waves.profile(parity.is_odd, &heights);
                for (index, sums) in field.chunks_mut(3).enumerate() {
                    let factor = parity.amplitude * Complex64::cis(-waves.radial_wavenumber() * own[index % count][0]);
                    let parts = &profiles[index % count][3 * (index / count)..];
                    sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += factor * part);
                }
            }
            let phase = scene.user_phase(sample);
            for vector in field.chunks_mut(3) {
                let turned = [0, 1, 2]
                    .map(|axis| (0..3).map(|i| vector[i] * scene.frame.axes[i][axis]).sum::<Complex64>() * phase);
                vector.copy_from_slice(&turned);
            }
        }
        if let (Light::Dipole(dipole), Some(position)) = (&scene.problem.light, scene.dipole()) {
            let host = sample.layers[scene.layer_at(position.im)].index().re;
            for (index, sums) in fields[0].chunks_mut(3).enumerate() {
                let parts = dipole.field(sample.k * host, self.points[index % count]);
                let [re, im] = parts.map(|(field, curl)| if index < count { field } else { curl });
                (0..3).for_each(|axis| {
                    sums[axis] += Complex64::new(re[axis], im[axis]) * host / scene.source_index(sample)
                });
            }
        }
        for field in fields {
            for (curl, &(location, _)) in field[3 * count..].chunks_mut(3).zip(&self.locations) {
                let factor = self.curl_to_magnetic(sample, location);
                curl.iter_mut().for_each(|part| *part *= factor);
            }
        }
    }
}

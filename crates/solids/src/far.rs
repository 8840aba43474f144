//! The far field, by reciprocity as in [`oseen_revolution::far`]: toward a direction, `4 pi f . u` is the overlap of the
//! solids' currents with the unit plane wave that comes from there. The currents are gathered on each layer's grid.

use crate::background::image_sign;
use crate::loads::{contrast, filled_regions};
use crate::near::{ParityField, Site, Solution};
use crate::operator::Integrand;
use crate::reduced::mixed_product;
use crate::scene::Scene;
use crate::scene::dipole::BallCurrent;
use crate::scene::light::{Source, meridian_frame};
use oseen_geometry::Vec3;
use oseen_geometry::planar::{Point, in_plane};
use oseen_multipole::basis::{Angles, ComplexVector};
use oseen_numerics::dense::{Mat, Update, multiply};
use oseen_numerics::{Complex64, abort, parallel};
use oseen_revolution::background::PlaneWaves;
use oseen_revolution::far::{Power, power_within};
use oseen_revolution::scene::{Direction, Region, SpectralPoint};
use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

/// The integrals of the grid's polynomials times E or its curl, over one region and for one parity.
struct Moments<'a> {
    parity: &'a ParityField<'a>,
    region: Region,
    kind: usize,
    /// Of the background's real fields and of the solutions'. Each point of the grid has three rows.
    real: [Mat<f64>; 2],
    blend: Mat<Complex64>,
}

pub struct Radiation<'a> {
    solution: &'a Solution<'a>,
    moments: Vec<Moments<'a>>,
}

/// Point sources on a grid that meet E or, for the `kind` 1, curl E.
struct Currents<'a> {
    axes: [&'a [f64]; 3],
    layer: usize,
    kind: usize,
    values: Vec<ComplexVector>,
}

/// The sources of one case.
pub struct FarField<'a> {
    scene: &'a Scene<'a>,
    sample: &'a SpectralPoint,
    sources: Vec<Currents<'a>>,
}

fn moments<'a>(parity: &'a ParityField, region: Region, cells: &[usize], kind: usize) -> Moments<'a> {
    let (space, blend) = (&parity.space, parity.background.blend(region.layer, kind));
    let grid = parity.background.grids[region.layer].as_ref().expect("a layer with a solid has a grid");
    let counts = [blend.nrows(), parity.swept.fields.ncols()];
    let of_cells = |cells: &[usize]| {
        let mut sums = Mat::zeros(grid.size(), 3 * (counts[0] + counts[1]));
        for &cell in cells {
            let sites: Vec<Site> = space.tables(cell).points.iter().copied().zip(space.mapped(cell)).collect();
            let volumes: Vec<f64> = sites
                .iter()
                .zip(&space.tables(cell).weights)
                .map(|(it, weight)| weight * it.1.determinant().abs())
                .collect();
            let weights = grid.weights(sites.iter().map(|site| site.1.position));
            let (fields, mut weighted) =
                (parity.real_fields(cell, &sites, kind, &weights), Mat::zeros(sites.len(), sums.ncols()));
            let columns = fields.iter().flat_map(|all| (0..all.ncols()).map(|index| all.col_as_slice(index)));
            for (index, (values, axis)) in columns.flat_map(|values| [0, 1, 2].map(|axis| (values, axis))).enumerate() {
                let entries = weighted.col_as_slice_mut(index).iter_mut().zip(values.chunks(3)).zip(&volumes);
                entries.for_each(|((entry, vector), volume)| *entry = vector[axis] * volume);
            }
            multiply(sums.as_mut(), Update::Add, weights.as_ref(), weighted.as_ref());
        }
        sums
    };
    let sums = parallel::map(cells.chunks(cells.len().div_ceil(4)), of_cells)
        .into_iter()
        .reduce(|sum, part| sum + part)
        .unwrap_or(Mat::new());
    let real = [0, 1].map(|it| {
        Mat::from_fn(3 * grid.size(), counts[it], |row, field| sums[(row / 3, 3 * (it * counts[0] + field) + row % 3)])
    });
    Moments { parity, region, kind, real, blend }
}

impl<'a> Radiation<'a> {
    pub fn new(solution: &'a Solution) -> Self {
        let mut all = Vec::new();
        for parity in &solution.parities {
            for (region, cells) in filled_regions(&parity.space) {
                let is_magnetic =
                    solution.samples.iter().any(|sample| contrast(Integrand::Curls, sample, region) != Complex64::ZERO);
                all.extend((0..1 + usize::from(is_magnetic)).map(|kind| moments(parity, region, &cells, kind)));
            }
        }
        Self { solution, moments: all }
    }

    pub fn of_case(&self, stage: usize, case: usize) -> FarField<'a> {
        let Solution { scene, samples, topology, .. } = *self.solution;
        let (sample, mut sources) = (&samples[case / scene.source.parts()], BTreeMap::new());
        for Moments { parity, region, kind, real, blend } in &self.moments {
            let grid = parity.background.grids[region.layer].as_ref().expect("a layer with a solid has a grid");
            let whole = mixed_product(real[0].as_ref(), blend.subcols(case, 1))
                + mixed_product(real[1].as_ref(), parity.swept.coordinates[stage].subcols(case, 1));
            let (axes, values) =
                ([0, 1, 2].map(|axis| &grid.axes[axis].points[..]), vec![Default::default(); grid.size()]);
            let own = sources.entry((region.layer, *kind)).or_insert(Currents {
                axes,
                layer: region.layer,
                kind: *kind,
                values,
            });
            for (integrand, direction) in Integrand::of(scene, *region).into_iter().filter(|it| it.0.kind() == *kind) {
                let weight = contrast(integrand, sample, *region);
                for planes in topology.mesh().reflections() {
                    let factors = [0, 1, 2].map(|axis| weight * image_sign(parity.space.parity, planes, *kind, axis));
                    for (point, vector) in whole.col_as_slice(0).chunks(3).enumerate() {
                        let along = |it: Vec3| {
                            it.0.map(|part| (0..3).map(|axis| vector[axis] * it[axis]).sum::<Complex64>() * part)
                        };
                        let (current, sum) = (
                            direction.map_or([vector[0], vector[1], vector[2]], along),
                            &mut own.values[grid.image(point, planes)],
                        );
                        (0..3).for_each(|axis| sum[axis] += factors[axis] * current[axis]);
                    }
                }
            }
        }
        let mut sources: Vec<Currents> = sources.into_values().collect();
        if let Source::Dipole(ball) = &scene.source {
            let values = vec![ball.moment.0.map(|part| (part * BallCurrent::strength(sample)).into())];
            sources.push(Currents {
                axes: [0, 1, 2].map(|axis| &ball.position.0[axis..=axis]),
                layer: ball.layer,
                kind: 0,
                values,
            });
        }
        FarField { scene, sample, sources }
    }
}

impl FarField<'_> {
    /// For the waves that come from one polar angle and travel toward some `azimuths`, f along their p and their s. Its square
    /// is the power per steradian. It is zero in a half-space that is not transparent.
    fn amplitudes(&self, sine: f64, cosine: f64, azimuths: &[Point]) -> Vec<[Complex64; 2]> {
        let (Self { scene, sample, .. }, mut sums) = (self, vec![[Complex64::ZERO; 2]; azimuths.len()]);
        // A direction along the substrate counts as one above it.
        let cosine = if cosine == 0.0 { f64::MIN_POSITIVE } else { cosine };
        let Some(index) = sample.real_index(cosine < 0.0) else { return sums };
        let waves = PlaneWaves { faces: &scene.faces, sample, direction: Direction { sine, cosine: -cosine }, index };
        for Currents { axes: [x, y, z], layer, kind, values } in &self.sources {
            let heights: Vec<_> = z.iter().map(|&height| (height, *layer)).collect();
            let profiles = [false, true].map(|is_s| waves.profile(is_s, &heights));
            // E of the p wave and curl E of the s wave lie in the plane of incidence, and the other two across it.
            let (in_plane, across) = (&profiles[*kind], &profiles[1 - kind]);
            let along_z = |column: &[ComplexVector]| {
                let mut own = [Complex64::ZERO; 5];
                for ((current, first), second) in column.iter().zip(in_plane).zip(across) {
                    let [ahead, aside, up] = [first[3 * kind], second[3 * kind + 1], first[3 * kind + 2]];
                    own = [
                        own[0] + ahead * current[0],
                        own[1] + ahead * current[1],
                        own[2] + up * current[2],
                        own[3] + aside * current[0],
                        own[4] + aside * current[1],
                    ];
                }
                own
            };
            let columns: Vec<[Complex64; 5]> = values.chunks(z.len()).map(along_z).collect();
            for (sums, azimuth) in sums.iter_mut().zip(azimuths) {
                let q = azimuth * waves.radial_wavenumber();
                let (along_y, mut own): (Vec<_>, _) =
                    (y.iter().map(|y| Complex64::cis(-q.im * y)).collect(), [Complex64::ZERO; 5]);
                for (row, x) in columns.chunks(y.len()).zip(*x) {
                    let mut line = [Complex64::ZERO; 5];
                    row.iter()
                        .zip(&along_y)
                        .for_each(|(column, phase)| (0..5).for_each(|it| line[it] += column[it] * phase));
                    let phase = Complex64::cis(-q.re * x);
                    (0..5).for_each(|it| own[it] += line[it] * phase);
                }
                sums[*kind] += own[0] * azimuth.re + own[1] * azimuth.im + own[2];
                sums[1 - kind] += own[4] * azimuth.re - own[3] * azimuth.im;
            }
        }
        let unit = (scene.source.power_unit(sample) * index / scene.source.index(scene, sample)).sqrt() / (4.0 * PI);
        sums.into_iter().map(|pair| pair.map(|sum| sum * unit)).collect()
    }

    /// The power on one side with `n sin(theta)` within an aperture, and a bound on its error. `allowed` is the aim for that.
    pub fn power(&self, is_below: bool, aperture: [f64; 2], allowed: f64) -> (Power, f64) {
        let lateral = |currents: &Currents| {
            currents.axes[..2].iter().map(|all| all[0].abs().max(all[all.len() - 1].abs()).powi(2)).sum::<f64>().sqrt()
        };
        let size = self.sample.k
            * self.sample.real_index(is_below).unwrap_or(0.0)
            * self.sources.iter().map(lateral).fold(0.0, f64::max);
        let density = |sine: f64, cosine: f64| {
            // The square of the pattern has twice its azimuthal orders, and the last of those is negligible.
            let count = (2.0 * size * sine + (1.0 - self.scene.problem.tolerance.log10()) * (size * sine).cbrt() + 3.0)
                as usize;
            let azimuths: Vec<Point> =
                (0..count).map(|step| Point::cis(TAU * (step as f64 + 0.25) / count as f64)).collect();
            let weight = TAU / count as f64;
            let power =
                |[p, s]: [Complex64; 2]| Power(weight * (p.norm_sqr() + s.norm_sqr()), weight * (p * p + s * s));
            self.amplitudes(sine, cosine, &azimuths).into_iter().map(power).fold(Power::default(), std::ops::Add::add)
        };
        power_within(self.sample, is_below, aperture, allowed, &density)
    }

    /// The components of f along the user's theta and phi. The angles are in degrees, and phi goes fastest.
    pub fn pattern(&self, theta: &[f64], phi: &[f64]) -> Vec<Complex64> {
        let (frame, mut all) = (&self.scene.symmetry.frame, Vec::new());
        for theta in theta {
            abort::poll();
            let axes: Vec<[Vec3; 3]> = phi
                .iter()
                .map(|phi| {
                    Angles { theta: theta.to_radians(), phi: phi.to_radians() }.axes().map(|it| frame.turn_in(it))
                })
                .collect();
            // In an upright frame all these directions have one polar angle.
            for ring in axes.chunk_by(|a, b| (a[0][2] - b[0][2]).abs() < 1e-15) {
                let own: Vec<_> = ring.iter().map(|axes| meridian_frame(axes[0] * -1.0).0.axes).collect();
                let azimuths: Vec<Point> = own.iter().map(|axes| in_plane(axes[0])).collect();
                let (cosine, sine) = (ring[0][0][2], in_plane(ring[0][0]).norm());
                let wavenumber = self.sample.k * self.sample.real_index(cosine < 0.0).unwrap_or(0.0);
                for (([ray, first, second], [_, s, _]), [along_p, along_s]) in
                    ring.iter().zip(own).zip(self.amplitudes(sine, cosine, &azimuths))
                {
                    let phase = Complex64::cis(wavenumber * frame.turn_out(*ray).dot(frame.centre));
                    all.extend(
                        [first, second].map(|&unit| (along_p * ray.cross(s).dot(unit) + along_s * s.dot(unit)) * phase),
                    );
                }
            }
        }
        all
    }
}

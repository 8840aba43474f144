//! The map of any solids, by their finite elements in three dimensions.
//!
//! In the particles the fields of all positions span a space of few dimensions. An interpolative decomposition picks some
//! positions whose fields span it, and as many points at which to read off the share of each in any other (Barrault, Maday,
//! Nguyen and Patera, C. R. Math. 339, 2004). Those fields are solved together with the spherical waves. The absorption is then
//! a quadratic form of the shares, and by reciprocity so is the emission into each spherical wave.

use super::{Aloof, Map, Maps, Request, refined};
use crate::reply::Work;
use crate::sizes::degree_for;
use crate::source::{HIGHEST_DEGREE, first_level, schedule};
use oseen_adapt::control::{Level, Schedule};
use oseen_fem::ElectronPath;
use oseen_fem::light::check_decay;
use oseen_fem::problem::Problem;
use oseen_fem::transition::{self, Scatterer, SphericalWaves, Task, Transition, Waves};
use oseen_geometry::mirrors::{sign, subsets};
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::incident::{electron_speed, lorentz_factor};
use oseen_multipole::waves::electric_size;
use oseen_numerics::dense::{Lu, Mat, interpolative, joined, product};
use oseen_numerics::iteration::inner;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result, abort, parallel};
use std::collections::HashMap;

/// The spacing of the positions to choose from, over their distance from the particles. They hold the field of any between them
/// but for `exp(-pi / SPACING)`, and the powers but for its square.
const SPACING: f64 = 0.35;
/// The digits that the decomposition gains with each order of the elements, so that a change of order shows its error too.
const DIGITS_PER_ORDER: f64 = 0.8;
/// A position whose field is weaker than this share of the strongest is held to that share.
const WEAKEST: f64 = 0.1;
/// Of the tolerance, for the sweeps.
const SWEEP_SHARE: f64 = 0.3;

/// The electron in the coordinates of the waves.
struct Geometry<'a> {
    problem: &'a Problem,
    energy: f64,
    mirrors: usize,
    /// One path for each set of mirror images, and for each position the index of its own.
    paths: Vec<ElectronPath>,
    places: Vec<usize>,
    /// The paths to choose from, each with the factor that gives its field a size of about 1.
    candidates: Vec<(ElectronPath, f64)>,
    /// On the surfaces.
    points: Vec<Vec3>,
    radius: f64,
    largest: f64,
}

impl Geometry<'_> {
    /// Over that of light in the medium, at the wavelength whose wavenumber is nearest.
    fn speed(&self, k: f64) -> f64 {
        let samples = self.problem.wavenumbers().zip(&self.problem.medium);
        let nearest = samples.min_by(|a, b| (a.0 - k).abs().total_cmp(&(b.0 - k).abs()));
        nearest.map_or(1.0, |it| *it.1) * electron_speed(self.energy)
    }

    /// The real and the imaginary part of (E, curl E) in the part of a path's field that has some electric walls.
    fn field(&self, path: ElectronPath, walls: usize, [k, speed]: [f64; 2], point: Vec3) -> [(Vec3, Vec3); 2] {
        let count = f64::from(1 << self.mirrors.count_ones());
        subsets(self.mirrors).fold(Default::default(), |sums, planes| {
            let (own, share) = (path.reflected(planes).field(k, speed, point), sign(walls, planes) / count);
            [0, 1].map(|part| (sums[part].0 + own[part].0 * share, sums[part].1 + own[part].1 * share))
        })
    }

    /// E of some paths at the points. Each path has a real and an imaginary column, and each point three rows.
    fn table(&self, walls: usize) -> Mat<f64> {
        let (mut table, light) =
            (Mat::zeros(3 * self.points.len(), 2 * self.candidates.len()), [self.largest, self.speed(self.largest)]);
        for (index, &(path, scale)) in self.candidates.iter().enumerate() {
            abort::poll();
            for (row, &point) in self.points.iter().enumerate() {
                for (part, (field, _)) in self.field(path, walls, light, point).into_iter().enumerate() {
                    table.col_as_slice_mut(2 * index + part)[3 * row..][..3].copy_from_slice(&(field * scale).0);
                }
            }
        }
        table
    }
}

/// The waves of one parity: first the spherical ones, and then the chosen fields of the electron.
struct Class<'a> {
    geometry: &'a Geometry<'a>,
    spherical: SphericalWaves,
    /// The columns and the rows of [`Geometry::table`] that are chosen.
    columns: Vec<usize>,
    rows: Vec<usize>,
    weights: Vec<f64>,
}

impl<'a> Class<'a> {
    fn new(geometry: &'a Geometry, walls: usize, table: &Mat<f64>, accuracy: f64, by_degree: &[f64]) -> Self {
        let longest = (0..table.ncols()).map(|it| table.col(it).norm_l2()).fold(f64::MIN_POSITIVE, f64::max);
        let mut columns =
            interpolative(table.clone(), accuracy * (geometry.points.len() as f64).sqrt() / longest).chosen;
        let rows =
            interpolative(Mat::from_fn(columns.len(), table.nrows(), |i, j| table[(j, columns[i])]), 1e-13).chosen;
        columns.truncate(rows.len());
        let spherical =
            SphericalWaves::of_parity(geometry.problem, [geometry.mirrors, walls], geometry.radius, by_degree);
        let weights = spherical.weights.iter().copied().chain(columns.iter().map(|_| 1.0)).collect();
        Self { geometry, spherical, columns, rows, weights }
    }

    fn chosen_field(&self, column: usize, light: [f64; 2], point: Vec3) -> (Vec3, Vec3) {
        let (path, scale) = self.geometry.candidates[column / 2];
        let (field, curl) = self.geometry.field(path, self.spherical.walls, light, point)[column % 2];
        (field * scale, curl * scale)
    }

    /// The absorption and the emission of each path.
    fn powers(&self, k: f64, Transition { reaction, loss }: &Transition) -> Vec<[f64; 2]> {
        let (Geometry { paths, points, .. }, light) = (self.geometry, [k, self.geometry.speed(k)]);
        let (first, count) = (self.spherical.waves.len(), self.columns.len());
        let entry = |i: usize, j: usize| {
            self.chosen_field(self.columns[j], light, points[self.rows[i] / 3]).0[self.rows[i] % 3]
        };
        let Some(factors) = Lu::new(Mat::from_fn(count, count, entry)) else { return vec![[f64::NAN; 2]; paths.len()] };
        let mut shares = Mat::zeros(count, 2 * paths.len());
        for (index, &path) in paths.iter().enumerate() {
            abort::poll();
            for (i, row) in self.rows.iter().enumerate() {
                let [re, im] = self.geometry.field(path, self.spherical.walls, light, points[row / 3]);
                (shares[(i, 2 * index)], shares[(i, 2 * index + 1)]) = (re.0[row % 3], im.0[row % 3]);
            }
        }
        factors.solve(shares.as_mut());
        let shares = joined(&shares);
        let [absorbed, emitted] =
            [loss.get(first.., first..), reaction.get(..first, first..)].map(|it| product(it, shares.as_ref()));
        let scales: Vec<f64> = self.spherical.waves.iter().map(|&wave| self.spherical.scaled.scale(wave, k)).collect();
        let of = |path: usize| {
            let emission: f64 =
                emitted.col_as_slice(path).iter().zip(&scales).map(|(it, scale)| (it * scale).norm_sqr()).sum();
            let absorption: Complex64 = inner(shares.col_as_slice(path), absorbed.col_as_slice(path));
            [absorption.re.max(0.0) / k, emission].map(|power| power * ElectronPath::power_unit(k, light[1]))
        };
        (0..paths.len()).map(of).collect()
    }
}

impl Waves for Class<'_> {
    fn electric_walls(&self) -> usize {
        self.spherical.walls
    }

    fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// In a medium with dispersion the electron's field is known only at the wavelengths themselves.
    fn variation(&self) -> f64 {
        let Geometry { problem, candidates, radius, .. } = self.geometry;
        let least = problem.wavenumbers().fold(f64::MAX, f64::min);
        let path = |&column: &usize| candidates[column / 2].0.extra_path(least, self.geometry.speed(least), *radius);
        match problem.medium.iter().all(|&index| index == problem.medium[0]) {
            true => self.columns.iter().map(path).fold(0.0, f64::max) / (2.0 * least) + self.spherical.variation(),
            false => f64::INFINITY,
        }
    }

    fn fields(&self, point: Vec3, wavenumbers: &[f64]) -> Vec<(Vec3, Vec3)> {
        let of = |&k: &f64| {
            let light = [k, self.geometry.speed(k)];
            let own = self.columns.iter().map(move |&column| self.chosen_field(column, light, point));
            self.spherical.fields(point, &[k]).into_iter().chain(own)
        };
        wavenumbers.iter().flat_map(of).collect()
    }
}

/// One path for each set of mirror images among some positions, with the index of a position that has it; and for each position
/// the index of its path.
fn distinct_paths(whole: &Scatterer, positions: &[[f64; 2]]) -> (Vec<(ElectronPath, usize)>, Vec<usize>) {
    let (frame, mut paths, mut known) = (whole.frame(), Vec::new(), HashMap::new());
    let direction = oseen_geometry::cleaned(frame.turn_in(Placement::AXES[2]), 1.0);
    let place = |(index, &[x, y]): (usize, &[f64; 2])| {
        let origin = frame.point_in(Vec3([x, y, frame.centre[2]]));
        let images = subsets(whole.mirrors()).filter(|&planes| direction.reflected(planes) == direction);
        let key = images
            .map(|planes| origin.reflected(planes).0.map(|it| (1e9 * it / whole.least_radius()).round() as i64))
            .max();
        let place = *known.entry(key).or_insert(paths.len());
        paths.extend((place == paths.len()).then_some((ElectronPath { origin, direction }, index)));
        place
    };
    let places = positions.iter().enumerate().map(place).collect();
    (paths, places)
}

impl Geometry<'_> {
    /// Gives the candidates their scales.
    fn normalised(mut self) -> Self {
        let light = [self.largest, self.speed(self.largest)];
        let size = |&(path, _): &(ElectronPath, f64)| {
            let parts = self.points.iter().flat_map(|&point| path.field(light[0], light[1], point));
            (parts.map(|(field, _)| field.dot(field)).sum::<f64>() / self.points.len() as f64).sqrt()
        };
        let sizes: Vec<f64> = self.candidates.iter().map(size).collect();
        let least = WEAKEST * sizes.iter().copied().fold(0.0, f64::max);
        self.candidates.iter_mut().zip(sizes).for_each(|(candidate, size)| candidate.1 = size.max(least).recip());
        self
    }

    /// One map for each of the `open` wavelengths.
    fn maps(
        &self,
        classes: &[Class],
        level: Level,
        open: &[usize],
        memory_limit: f64,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<Map>, Work)> {
        let (problem, whole, mut tasks) = (self.problem, Scatterer::new(self.problem)?, Vec::new());
        let remedy = "Raise light.scan.clearance, use fewer wavelengths or a looser tolerance";
        for waves in classes {
            let jobs =
                transition::jobs(problem, waves, level, open, SWEEP_SHARE * problem.tolerance.min(1e-2), memory_limit)?;
            let jobs = jobs.map_err(|excess| excess.refusal("map", remedy, memory_limit))?;
            tasks.extend(jobs.into_iter().map(|job| Task { problem, waves, job }));
        }
        let empty = |&sample: &usize| Map {
            powers: vec![[0.0; 2]; self.places.len()],
            convergence: whole.convergence(sample),
            residual: 0.0,
        };
        let (mut maps, mut work): (Vec<_>, _) = (open.iter().map(empty).collect(), Work::default());
        for (Task { waves, job, .. }, swept) in
            tasks.iter().zip(transition::run(&tasks, transition::at_once(&tasks, memory_limit), monitor)?)
        {
            let class = classes.iter().find(|it| it.electric_walls() == waves.electric_walls()).expect("its own class");
            let found = job.samples.iter().zip(&swept.found);
            let powers = parallel::map(found.clone(), |(&sample, (transition, _))| {
                class.powers(problem.wavenumber(sample), transition)
            });
            for ((sample, (_, residual)), powers) in found.zip(powers) {
                let map = &mut maps[open.partition_point(|other| other < sample)];
                map.powers
                    .iter_mut()
                    .zip(&self.places)
                    .for_each(|(sums, &it)| *sums = [0, 1].map(|i| sums[i] + powers[it][i]));
                map.residual = map.residual.max(*residual);
            }
            work = work.and(Work::of_job(job, &swept));
        }
        Ok((maps, work))
    }
}

pub(super) fn solve(request: &Request, mut problem: Problem, monitor: &dyn Monitor) -> Result<(Aloof, Maps)> {
    // A mesh that is to be graded has other cells, and may have fewer mirror planes.
    problem.paths = vec![[request.axes[0][0], request.axes[1][0]]];
    let plain = problem.clone();
    let whole = Scatterer::new(&plain)?;
    let (silhouette, frame, radius) = (whole.silhouette(), whole.frame(), whole.radius());
    let aloof = request.aloof(whole.least_radius(), &|position| silhouette.approach(position).gap)?;
    let (paths, places) = distinct_paths(&whole, &aloof.positions);
    let mut candidates: Vec<_> =
        paths.iter().map(|&(path, index)| (path, index, silhouette.approach(aloof.positions[index]))).collect();
    candidates.stable_sort_by(|a, b| a.2.gap.total_cmp(&b.2.gap));
    let mut kept = Vec::<ElectronPath>::new();
    candidates.retain(|(path, _, nearest)| {
        let is_new = kept.iter().all(|other| (other.origin - path.origin).length() > SPACING * nearest.gap);
        kept.extend(is_new.then_some(*path));
        is_new
    });
    problem.paths = candidates.iter().filter(|it| it.2.gap < radius).map(|it| aloof.positions[it.1]).collect();
    problem.paths.push(aloof.positions[candidates[0].1]);
    let (energy, largest) = (request.energy(), request.problem.largest_wavenumber());
    for (sample, &wavelength) in problem.wavelengths.iter().enumerate() {
        let speed = problem.medium[sample] * electron_speed(energy);
        check_decay(candidates[0].2.gap * problem.wavenumber(sample) / (speed * lorentz_factor(speed)), wavelength)?;
    }
    let degree = degree_for(largest * radius, (0.01 * problem.tolerance).sqrt());
    if degree > HIGHEST_DEGREE {
        let message = format!(
            "the particles reach k r = {:.3e} from their middle, so the emission of a map needs spherical waves beyond the \
             degree {HIGHEST_DEGREE}. Check that sizes are in nanometres, or solve single positions.",
            largest * radius
        );
        return Err(Error::new(Code::TooLarge, message));
    }
    let on_surfaces = candidates.iter().map(|it| it.2.point).chain(silhouette.points(150));
    let geometry = Geometry {
        problem: &problem,
        energy,
        mirrors: whole.mirrors(),
        paths: paths.iter().map(|it| it.0).collect(),
        places,
        candidates: candidates.iter().map(|it| (it.0, 1.0)).collect(),
        points: on_surfaces.map(|point| frame.point_in(point)).collect(),
        radius,
        largest,
    }
    .normalised();
    let tables = parallel::map(subsets(geometry.mirrors).collect::<Vec<_>>(), |walls| (walls, geometry.table(walls)));
    let by_degree: Vec<f64> = (1..=degree).map(|l| electric_size(l, largest * radius).clamp(1e-6, 1.0)).collect();
    let solver = |level: Level, open: &[usize], monitor: &dyn Monitor| {
        let accuracy = 0.1f64.powf(DIGITS_PER_ORDER * (level.order + level.refinement) as f64 - 0.5);
        let mut classes =
            parallel::map(&tables, |(walls, table)| Class::new(&geometry, *walls, table, accuracy, &by_degree));
        classes.retain(|class| !class.columns.is_empty());
        geometry.maps(&classes, level, open, request.problem.memory_limit, monitor)
    };
    let (third, own) = (first_level(&plain, &whole)?.order.max(3), schedule(&plain, &whole));
    let schedule =
        Schedule { first_order: third - 2, highest_order: own.highest_order.max(third), head_start: 2, ..own };
    let maps = refined(&request.problem, &schedule, &solver, monitor)?;
    Ok((aloof, maps))
}

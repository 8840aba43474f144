//! The map of any solids, by their finite elements in three dimensions.
//!
//! In the particles the fields of all positions span a space of few dimensions. An interpolative decomposition picks some
//! positions whose fields span it (Cheng, Gimbutas, Martinsson and Rokhlin, SIAM J. Sci. Comput. 26, 2005), and they are solved
//! together with the spherical waves. The shares of those fields in any other follow by least squares on the surfaces. The
//! absorption is a quadratic form of the shares, and by reciprocity so is the emission into each spherical wave.

use super::{Aloof, Map, Maps, Request, refined};
use crate::reply::Work;
use crate::sizes::degree_for;
use crate::source::{HIGHEST_DEGREE, first_level, schedule};
use oseen_adapt::control::{Level, Schedule};
use oseen_fem::ElectronPath;
use oseen_fem::light::check_decay;
use oseen_fem::measured::worse;
use oseen_fem::problem::Problem;
use oseen_fem::transition::{self, Scatterer, SphericalWaves, Task, Transition, Waves};
use oseen_geometry::mirrors::{sign, subsets};
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::incident::{electron_speed, lorentz_factor};
use oseen_multipole::waves::electric_size;
use oseen_numerics::dense::{Lu, Mat, Scalar, interpolative, joined, product};
use oseen_numerics::iteration::inner;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result, abort, parallel};
use std::collections::HashMap;
use std::f64::consts::PI;

/// The accuracy of the decomposition, over the tolerance.
const FIT_SHARE: f64 = 0.3;
/// The error of a power over the relative misfit of the field. On a gold rod it was at most a quarter.
const ERROR_PER_MISFIT: f64 = 0.5;
/// A position whose field is weaker than this share of the strongest is held to that share.
const WEAKEST: f64 = 0.1;
/// The tolerance of the sweeps over that of the map: in a spectrum, and at one or two wavelengths. Those are solved in full, and
/// then have a hundredth of the residual that they may have.
const SWEEP_SHARES: [f64; 2] = [0.6, 10.0];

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
        // The image in a plane across the path is the same electron flying back, whose field is the conjugate.
        let across = subsets(self.mirrors)
            .find(|&it| it.count_ones() == 1 && path.direction.reflected(it) == path.direction * -1.0);
        let others = self.mirrors ^ across.unwrap_or(0);
        let kept = across.map_or([1.0; 2], |plane| [1.0, -1.0].map(|part| f64::from(part == sign(walls, plane))));
        subsets(others).fold(Default::default(), |sums, planes| {
            let own = path.reflected(planes).field(k, speed, point);
            let share = kept.map(|kept| kept * sign(walls, planes) / f64::from(1 << others.count_ones()));
            [0, 1].map(|part| (sums[part].0 + own[part].0 * share[part], sums[part].1 + own[part].1 * share[part]))
        })
    }

    /// For each parity, E of some paths at the points. Each path has a real and an imaginary column, and each point three rows.
    fn tables(&self, paths: &[(ElectronPath, f64)], k: f64) -> Vec<Mat<f64>> {
        let (count, speed) = (1 << self.mirrors.count_ones(), self.speed(k));
        let (mut tables, mut image) =
            (vec![Mat::zeros(3 * self.points.len(), 2 * paths.len()); count], [Vec::new(), Vec::new()]);
        for (index, &(path, scale)) in paths.iter().enumerate() {
            abort::poll();
            for planes in subsets(self.mirrors) {
                image.iter_mut().for_each(Vec::clear);
                for &point in &self.points {
                    image
                        .iter_mut()
                        .zip(path.reflected(planes).field(k, speed, point))
                        .for_each(|(all, it)| all.extend(it.0.0));
                }
                for (table, walls) in tables.iter_mut().zip(subsets(self.mirrors)) {
                    let share = scale * sign(walls, planes) / count as f64;
                    (0..2).for_each(|part| {
                        f64::add_scaled(table.col_as_slice_mut(2 * index + part), share, &image[part])
                    });
                }
            }
        }
        tables
    }
}

/// The waves of one parity: first the spherical ones, and then the chosen fields of the electron.
struct Class<'a> {
    geometry: &'a Geometry<'a>,
    spherical: SphericalWaves,
    /// The chosen columns of the candidates' [`Geometry::tables`].
    columns: Vec<usize>,
    weights: Vec<f64>,
}

impl<'a> Class<'a> {
    fn new(geometry: &'a Geometry, walls: usize, table: &Mat<f64>, accuracy: f64, by_degree: &[f64]) -> Self {
        let longest = (0..table.ncols()).map(|it| table.col(it).norm_l2()).fold(f64::MIN_POSITIVE, f64::max);
        let columns = interpolative(table.clone(), accuracy * (geometry.points.len() as f64).sqrt() / longest).chosen;
        let spherical =
            SphericalWaves::of_parity(geometry.problem, [geometry.mirrors, walls], geometry.radius, by_degree);
        let weights = spherical.weights.iter().copied().chain(columns.iter().map(|_| 1.0)).collect();
        Self { geometry, spherical, columns, weights }
    }

    fn chosen_field(&self, column: usize, light: [f64; 2], point: Vec3) -> (Vec3, Vec3) {
        let (path, scale) = self.geometry.candidates[column / 2];
        let (field, curl) = self.geometry.field(path, self.spherical.walls, light, point)[column % 2];
        (field * scale, curl * scale)
    }

    /// The map from a field at the points to the shares of the chosen ones in it, by least squares; and those fields.
    fn fit(&self, candidates: &Mat<f64>) -> [Mat<f64>; 2] {
        let chosen = Mat::from_fn(candidates.nrows(), self.columns.len(), |row, i| candidates[(row, self.columns[i])]);
        let mut inverse = chosen.transpose().to_owned();
        match Lu::new(product(inverse.as_ref(), chosen.as_ref())) {
            Some(factors) => factors.solve(inverse.as_mut()),
            None => inverse.fill(f64::NAN),
        }
        [inverse, chosen]
    }

    /// The absorption and the emission of the fields that have some shares.
    fn powers(&self, k: f64, Transition { reaction, loss }: &Transition, shares: &Mat<Complex64>) -> Vec<[f64; 2]> {
        let (first, unit) = (self.spherical.waves.len(), ElectronPath::power_unit(k, self.geometry.speed(k)));
        let [absorbed, emitted] =
            [loss.get(first.., first..), reaction.get(..first, first..)].map(|it| product(it, shares.as_ref()));
        let scales: Vec<f64> = self.spherical.waves.iter().map(|&wave| self.spherical.scaled.scale(wave, k)).collect();
        let of = |path: usize| {
            let emission: f64 =
                emitted.col_as_slice(path).iter().zip(&scales).map(|(it, scale)| (it * scale).norm_sqr()).sum();
            [unit * inner(shares.col_as_slice(path), absorbed.col_as_slice(path)).re / k, unit * emission]
        };
        (0..shares.ncols()).map(of).collect()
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

    /// At one wavenumber, from the answer of each class that has one: the powers at each position, and the largest relative
    /// error of a fitted field.
    fn powers(&self, k: f64, classes: &[Class], answers: &[Option<Transition>]) -> (Vec<[f64; 2]>, f64) {
        let fits: Vec<_> =
            classes.iter().zip(self.tables(&self.candidates, k)).map(|(class, table)| class.fit(&table)).collect();
        // For each path: the two powers, and the squares of its field and of what the fit misses.
        let of_some = |paths: &[ElectronPath]| {
            let (tables, mut sums) =
                (self.tables(&paths.iter().map(|&it| (it, 1.0)).collect::<Vec<_>>(), k), vec![[0.0; 4]; paths.len()]);
            for (((class, answer), [inverse, chosen]), table) in classes.iter().zip(answers).zip(&fits).zip(tables) {
                let shares = product(inverse.as_ref(), table.as_ref());
                let missed = product(chosen.as_ref(), shares.as_ref()) - &table;
                let powers = answer.as_ref().map(|it| class.powers(k, it, &joined(&shares)));
                for (path, sum) in sums.iter_mut().enumerate() {
                    let [absorption, emission] = powers.as_ref().map_or([0.0; 2], |it| it[path]);
                    let [whole, missed] = [&table, &missed].map(|it| it.subcols(2 * path, 2).squared_norm_l2());
                    *sum = [sum[0] + absorption, sum[1] + emission, sum[2] + whole, sum[3] + missed];
                }
            }
            sums
        };
        let all = parallel::map(self.paths.chunks(32), of_some).concat();
        let least = WEAKEST * WEAKEST * all.iter().map(|it| it[2]).fold(0.0, f64::max);
        let missed = all.iter().map(|it| it[3] / it[2].max(least)).fold(0.0, worse).sqrt();
        (self.places.iter().map(|&path| [all[path][0].max(0.0), all[path][1]]).collect(), missed)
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
        let tolerance = (SWEEP_SHARES[usize::from(open.len() <= 2)] * problem.tolerance).min(1e-2);
        let remedy = "Raise light.scan.clearance, use fewer wavelengths or a looser tolerance";
        for waves in classes.iter().filter(|class| !class.columns.is_empty()) {
            let jobs = transition::jobs(problem, waves, level, open, tolerance, memory_limit)?;
            let jobs = jobs.map_err(|excess| excess.refusal("map", remedy, memory_limit))?;
            tasks.extend(jobs.into_iter().map(|job| Task { problem, waves, job }));
        }
        let mut found: Vec<(Vec<_>, f64)> =
            open.iter().map(|_| (classes.iter().map(|_| None).collect(), 0.0)).collect();
        let (swept, mut work) =
            (transition::run(&tasks, transition::at_once(&tasks, memory_limit), monitor)?, Work::default());
        for (Task { waves, job, .. }, swept) in tasks.iter().zip(swept) {
            work = work.and(Work::of_job(job, &swept));
            let class = classes.partition_point(|it| it.electric_walls() < waves.electric_walls());
            for (sample, (transition, residual)) in job.samples.iter().zip(swept.found) {
                let (answers, worst) = &mut found[open.partition_point(|other| other < sample)];
                (answers[class], *worst) = (Some(transition), worst.max(residual));
            }
        }
        let map = |(&sample, (answers, residual)): (&usize, (Vec<_>, f64))| {
            let (powers, missed) = self.powers(problem.wavenumber(sample), classes, &answers);
            Map { powers, convergence: whole.convergence(sample), residual: residual + ERROR_PER_MISFIT * missed }
        };
        Ok((open.iter().zip(found).map(map).collect(), work))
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
    // Positions that are this share of their gaps apart hold the field of any between them but for `exp(-pi / spacing)`.
    let accuracy = (FIT_SHARE * problem.tolerance).clamp(1e-6, 1e-2);
    let (spacing, mut kept) = (PI / (5.0 / accuracy).ln(), Vec::<ElectronPath>::new());
    candidates.retain(|(path, _, nearest)| {
        let is_new = kept.iter().all(|other| (other.origin - path.origin).length() > spacing * nearest.gap);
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
    let tables: Vec<_> = subsets(geometry.mirrors).zip(geometry.tables(&geometry.candidates, largest)).collect();
    let by_degree: Vec<f64> = (1..=degree).map(|l| electric_size(l, largest * radius).clamp(1e-6, 1.0)).collect();
    let classes = parallel::map(tables, |(walls, table)| Class::new(&geometry, walls, &table, accuracy, &by_degree));
    let solver = |level: Level, open: &[usize], monitor: &dyn Monitor| {
        geometry.maps(&classes, level, open, request.problem.memory_limit, monitor)
    };
    let (third, own) = (first_level(&plain, &whole)?.order.max(3), schedule(&plain, &whole));
    let schedule =
        Schedule { first_order: third - 2, highest_order: own.highest_order.max(third), head_start: 2, ..own };
    let maps = refined(&request.problem, &schedule, &solver, monitor)?;
    Ok((aloof, maps))
}

//! The sum over the azimuthal orders on one mesh. It goes on at each wavelength until what is left is negligible.

use crate::beam::AngularSpectrum;
use crate::crossing::Crossing;
use crate::excitation::{Dipole, Excitation, PlaneWave};
use crate::far::{FarField, Moments, Power};
use crate::gradient::{Gradient, Slopes};
use crate::harmonic::{Harmonic, harmonics};
use crate::layout::Layout;
use crate::near::{NearField, locator};
use crate::scene::{Grid, Scene, Source, SpectralPoint};
use crate::space::{Space, cell_functions};
use crate::stress::{Stress, Unknowns};
use crate::surface::{Charge, OnRings, Quantity, Surface};
use crate::sweep::{Accepted, Discretisation, MOST_VECTORS, Sweeper, VECTORS_PER_FIELD, sweep};
use oseen_adapt::control::Level;
use oseen_fem::accuracy::Excess;
use oseen_fem::measured::{Enhancement, Measurements};
use oseen_geometry::Vec3;
use oseen_numerics::dense::norm;
use oseen_numerics::error::beyond_limit;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::{Code, Complex64, Error, Result, parallel};
use std::f64::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::Arc;

const MOST_ORDERS: usize = 500;
/// Azimuthal orders that are solved side by side.
const AT_ONCE: usize = 4;
/// With more unknowns, half as many are. Each then has work for several threads, and takes much memory.
const LARGE_SYSTEM: usize = 10_000;
/// The shares of the tolerance that are left to the orders beyond the last, and to the integrals over angles.
const TAIL_SHARE: f64 = 0.1;
const ANGLES_SHARE: f64 = 0.05;
/// The same for the sweep.
const SWEEP_SHARE: f64 = 0.6;
/// The field at a point may have this many times the error of a power.
pub const FIELD_ALLOWANCE: f64 = 20.0;

/// The result of one mesh and order at one wavelength. Powers are in nm², or over that of the dipole in the medium alone.
pub struct Solution {
    /// In each core and coating.
    pub absorbed: Vec<f64>,
    pub absorption: Power,
    /// The outflow of the scattered field from the particles, or of a dipole's whole field.
    pub outflow: f64,
    /// The bodies' share of the loss of an electron that crosses a substrate, and else 0.
    pub loss: f64,
    /// Above and below. Without a substrate the first has all.
    pub radiated: [Power; 2],
    pub collected: f64,
    /// The absorption and the outflow of each azimuthal order from 0 on.
    pub by_order: Vec<[f64; 2]>,
    pub measured: Measurements,
    /// By each of the scene's variations.
    pub slopes: Vec<Slopes>,
    /// For each parity, three components per point.
    pub fields: Vec<Vec<Complex64>>,
    pub enhancement: Option<Enhancement>,
    pub charge: Option<Charge>,
    pub far: Arc<FarField>,
    /// The relative errors that the sweep and the last azimuthal order leave, and the absolute one of the angular integrals.
    pub residual: f64,
    pub tail: f64,
    pub angular_error: f64,
}

/// The work of a solve, and the size of its largest system.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub unknowns: usize,
    pub order: usize,
    pub cells: usize,
    pub factorizations: usize,
}

impl Effort {
    pub fn and(self, other: Self) -> Self {
        let factorizations = self.factorizations + other.factorizations;
        Self { factorizations, ..if other.unknowns > self.unknowns { other } else { self } }
    }
}

/// The sums so far at one wavelength.
struct PartialSum {
    absorbed: Vec<f64>,
    absorption_phasor: Complex64,
    outflow: f64,
    outflow_phasor: Complex64,
    loss: f64,
    fields: Vec<Vec<Complex64>>,
    on_rings: Vec<OnRings>,
    sources: Vec<Moments>,
    by_order: Vec<[f64; 2]>,
    slopes: Vec<Slopes>,
    /// They are kept only for forces.
    unknowns: Option<Vec<Unknowns>>,
    residual: f64,
    /// What the last two orders added to the absorption and to the outflow, and relatively to the field.
    latest: [[f64; 3]; 2],
}

impl PartialSum {
    fn add(&mut self, m: usize, harmonics: Vec<Harmonic>, fields: &[Vec<Complex64>]) {
        self.latest = [self.latest[1], [0.0; 3]];
        for (parity, (harmonic, field)) in harmonics.into_iter().zip(fields).enumerate() {
            self.absorbed.iter_mut().zip(&harmonic.absorbed).for_each(|(sum, part)| *sum += part);
            self.absorption_phasor += harmonic.absorption_phasor;
            self.outflow += harmonic.outflow;
            self.slopes
                .as_flattened_mut()
                .iter_mut()
                .zip(harmonic.slopes.as_flattened())
                .for_each(|(sum, part)| *sum += part);
            self.outflow_phasor += harmonic.outflow_phasor;
            self.residual = self.residual.max(harmonic.residual);
            self.fields[parity].iter_mut().zip(field).for_each(|(sum, part)| *sum += part);
            let shares =
                field.chunks(3).zip(self.fields[parity].chunks(3)).map(|(part, sum)| norm(part) / norm(sum).max(1.0));
            let [absorption, outflow, field] = self.latest[1];
            self.latest[1] = [
                absorption + harmonic.absorbed.iter().sum::<f64>(),
                outflow + harmonic.outflow.abs(),
                shares.fold(field, f64::max),
            ];
            self.sources.push(Moments { m, parity, values: harmonic.moments });
            self.unknowns.iter_mut().for_each(|all| all.push(Unknowns { m, parity, values: harmonic.field.clone() }));
        }
        self.by_order.resize(m, [0.0; 2]);
        self.by_order.push([self.latest[1][0], self.latest[1][1]]);
    }

    /// The latest order's share of an electron's loss. What is not outflow counts toward the tail as absorption does.
    fn add_loss(&mut self, loss: f64) {
        self.loss += loss;
        self.latest[1][0] = self.latest[1][0].max(loss.abs() - self.latest[1][1]);
    }

    /// The latest order's fields on the surface.
    fn add_rings(&mut self, fields: impl Iterator<Item = OnRings>) {
        for field in fields {
            let (own, largest) = (field.largest(), self.on_rings.iter().map(OnRings::largest).fold(1.0, f64::max));
            self.latest[1][2] = self.latest[1][2].max(own / largest.max(own));
            self.on_rings.push(field);
        }
    }

    /// What the orders still to come would add, relatively, if they went on falling as the last two did.
    ///
    /// Where neighbouring orders interfere, as in a force, the next one adds the geometric mean of its power and the last one's.
    fn tail(&self, has_interference: bool) -> f64 {
        let totals = [self.absorbed.iter().sum::<f64>(), self.outflow];
        let floor = ((totals[0] + totals[1]) / 100.0).max(f64::MIN_POSITIVE);
        let scales = [totals[0].max(floor), totals[1].max(floor), FIELD_ALLOWANCE];
        let tail = |i: usize| {
            let [earlier, latest] = self.latest.map(|shares| shares[i] / scales[i]);
            // A share may be small by chance.
            let ratio = if latest < earlier { (latest / (earlier - latest)).clamp(0.2, 50.0) } else { 50.0 };
            let own = (latest * ratio).max(1e-3 * earlier);
            if has_interference { own.max((own * latest).sqrt()) } else { own }
        };
        (0..3).map(tail).fold(0.0, f64::max)
    }
}

/// One mesh at one order of the elements, for a band of wavelengths.
pub struct Series<'a> {
    scene: &'a Scene<'a>,
    pub samples: Vec<SpectralPoint>,
    points: &'a [Vec3],
    pub level: Level,
    pub layout: Layout,
    /// How many times the usual residual its sweeps may leave.
    pub slack: f64,
    /// What is wanted on the particles' surface.
    pub surface: Option<Quantity>,
    /// The azimuthal orders that are solved in any case, and whether the light has others.
    first_orders: Range<usize>,
    is_endless: bool,
}

/// See [`Series::first_orders`].
fn first_orders(scene: &Scene, samples: &[SpectralPoint], clearance: f64) -> Result<(Range<usize>, bool)> {
    let highest = |index: &dyn Fn(&SpectralPoint) -> f64| samples.iter().map(|it| it.k * index(it)).fold(0.0, f64::max);
    // By waves whose angle from the axis has some sine. Order m + 1 gets an amplitude of at most (x / 2)^m / m!, and may
    // have a resonance.
    let lit_orders = |sine: &dyn Fn(&SpectralPoint) -> f64| {
        let x = highest(&|sample| scene.source_index(sample) * sine(sample)) * scene.bounds()[1].re;
        let (mut m, mut log_bound) = (0.0, 0.0);
        while 2.0 * log_bound > (0.1 * scene.problem.tolerance).ln() && m < 1e6 {
            m += 1.0;
            log_bound += (x / 2.0 / m).ln();
        }
        m + 1.0
    };
    let count = match scene.source {
        Source::Wave(direction) if direction.sine == 0.0 => return Ok((1..2, false)),
        Source::Dipole { position, moment } if position.re == 0.0 => {
            return Ok((usize::from(moment[2] == 0.0)..1 + usize::from(moment[0] != 0.0 || moment[1] != 0.0), false));
        }
        Source::Electron(electron) if electron.distance == 0.0 => return Ok((0..1, false)),
        Source::Electron(_) => 3.0 + highest(&|sample| sample.layers[0].index().re) * scene.bounds()[1].re,
        Source::Wave(direction) => lit_orders(&|_| direction.sine),
        Source::Beam(beam) if beam.direction.sine == 0.0 && beam.focus[0] == 0.0 && beam.focus[1] == 0.0 => {
            return Ok((1..2, false));
        }
        Source::Beam(beam) => lit_orders(&|sample| {
            AngularSpectrum::in_scene(scene, beam, 1).angles(sample).iter().sum::<f64>().min(FRAC_PI_2).sin()
        }),
        // What a near surface takes from a dipole grows with m at first.
        Source::Dipole { position, .. } => {
            3.0 + position.re * (1.0 / clearance).max(highest(&|sample| sample.layers[0].index().re))
        }
    };
    if count > MOST_ORDERS as f64 / 2.0 {
        let needs = beyond_limit(2.0 * count, "azimuthal orders", MOST_ORDERS as f64);
        let remedy =
            "Check that sizes are in nanometres, or move a dipole toward the axis or away from the nearest surface";
        return Err(Error::new(Code::TooLarge, format!("this problem needs {needs}. {remedy}.")));
    }
    Ok((0..count as usize, true))
}

impl<'a> Series<'a> {
    /// `points` are those at which the field is wanted.
    pub fn new(scene: &'a Scene, indices: &[usize], level: Level, points: &'a [Vec3]) -> Result<Self> {
        let samples: Vec<_> = indices.iter().map(|&index| scene.sample(index)).collect();
        let in_plane: Vec<_> = points.iter().map(|&point| scene.meridian_point(point).0).collect();
        let layout = Layout::new(scene, &samples, level, &in_plane)?;
        let (first_orders, is_endless) = first_orders(scene, &samples, layout.clearance)?;
        Ok(Self {
            scene,
            samples,
            points,
            level,
            layout,
            slack: 1.0,
            surface: scene.problem.surface.then_some(Quantity::Intensity),
            first_orders,
            is_endless,
        })
    }

    /// Of one azimuthal order.
    pub fn unknowns(&self) -> usize {
        let (mesh, order) = (&self.layout.mesh, self.level.order);
        let edges = mesh.vertices.len() + mesh.cells.len() - 1;
        mesh.vertices.len() + edges * (2 * order - 1) + mesh.cells.len() * (cell_functions(order) - 6 * order)
    }

    pub fn effort(&self, factorizations: usize) -> Effort {
        Effort {
            unknowns: self.unknowns(),
            order: self.level.order,
            cells: self.layout.mesh.cells.len(),
            factorizations,
        }
    }

    /// The same mesh for some of its wavelengths.
    pub fn narrowed(self, samples: &[usize]) -> Self {
        Self { samples: samples.iter().map(|&sample| self.samples[sample].clone()).collect(), ..self }
    }

    fn at_once(&self) -> usize {
        if self.unknowns() > LARGE_SYSTEM { AT_ONCE / 2 } else { AT_ONCE }
    }

    /// An estimate of its peak memory.
    pub fn bytes(&self) -> f64 {
        let (cells, order) = (&self.layout.mesh.cells, self.level.order);
        let (functions, points) = (cell_functions(order) as f64, (order as f64 + 2.0).powi(2));
        let inside = cells.iter().filter(|cell| cell.subdomain.filling.is_some()).count() as f64;
        let (size, samples, cells) = (self.unknowns() as f64, self.samples.len() as f64, cells.len() as f64);
        let ([low, high], k) =
            (self.scene.bounds(), self.samples.iter().map(|it| it.k * self.scene.source_index(it)).fold(0.0, f64::max));
        let grid = (order as f64 + 3.0 + k * high.re) * (order as f64 + 3.0 + k * (high.im - low.im));
        let (cases, vectors) = (
            samples * self.scene.parities.len() as f64,
            (4.0 * samples).min((MOST_VECTORS + 2 * VECTORS_PER_FIELD) as f64),
        );
        // Element matrices and tables, the factors of a nested dissection, the basis with its images, and a batch of fields.
        let matrices = 8.0 * functions * (3.0 * cells * functions + 4.0 * inside * points);
        let factors = 16.0 * cells * (0.7 * functions * functions + 8.0 * (order * order) as f64 * cells.log2());
        let fields = 8.0 * size * 5.0 * vectors + 16.0 * cases.min(24.0) * (4.0 * size + 15.0 * inside * points);
        // Per case: the unknowns, the fields at the points in a few copies, and the rings of each order.
        let rings = f64::from(self.surface.is_some()) * cells.sqrt() * 20.0 * (order * self.first_orders.len()) as f64;
        let values = 12.0 * (self.points.len() * (1 + usize::from(self.scene.problem.magnetic))) as f64 + rings;
        let kept = if values == 0.0 { 0.0 } else { 16.0 * cases * (size + values) };
        let for_forces =
            f64::from(self.scene.problem.wanted.force) * 32.0 * cases * size * (self.first_orders.len() + 2) as f64;
        let moments = 50.0 * cases * grid * (self.scene.fillings.len() * self.first_orders.len()) as f64;
        self.first_orders.len().min(self.at_once()) as f64 * (matrices + factors + fields + kept)
            + 8.0 * inside * points * grid
            + 3.0 * moments
            + for_forces
    }

    pub fn excess(&self) -> Option<Excess> {
        (self.bytes() > self.scene.problem.memory_limit).then(|| Excess::Bytes(self.bytes()))
    }

    /// One order at some samples, with each parity's scattered field at the points; and the number of factorisations.
    fn solve_order(
        &self,
        shared: &Discretisation,
        Readers { excitation, crossing, near, surface, stress, gradient }: &Readers,
        m: usize,
        samples: &[SpectralPoint],
        advance: &dyn Fn(f64),
    ) -> Result<Order> {
        let keeps_fields = !self.points.is_empty() || surface.is_some() || stress.is_some();
        let observe = &|sweeper: &Sweeper, accepted: &Accepted| {
            let mut all = harmonics(sweeper, accepted, keeps_fields);
            if let Some(gradient) = gradient {
                let slopes = gradient.of_order(sweeper, *excitation, accepted);
                all.iter_mut().flatten().zip(slopes).for_each(|(harmonic, slopes)| harmonic.slopes = slopes);
            }
            all
        };
        let (mut harmonics, mut factorizations) = sweep(shared, *excitation, m, samples, observe, advance)?;
        // The mesh cannot hold a dipole's own field. What it makes of that in an endless medium is taken away.
        if let Some(position) = self.scene.dipole().filter(|_| keeps_fields) {
            let endless = |sample: &SpectralPoint| {
                let host = sample.layers[self.scene.layer_at(position.im)];
                let (layers, fillings) = (vec![host; sample.layers.len()], vec![host.into(); sample.fillings.len()]);
                // A dipole's strength goes by the medium's index.
                (SpectralPoint { layers, fillings, ..*sample }, host.index().re / self.scene.source_index(sample))
            };
            let (bare, shares): (Vec<_>, Vec<_>) = samples.iter().map(endless).unzip();
            let (own, more) = sweep(shared, *excitation, m, &bare, observe, &|_| ())?;
            for ((harmonics, own), share) in harmonics.iter_mut().zip(own).zip(shares) {
                for (harmonic, own) in harmonics.iter_mut().zip(own) {
                    harmonic.field.iter_mut().zip(own.field).for_each(|(value, own)| *value -= own * share);
                }
            }
            factorizations += more;
        }
        let parities = self.scene.parities.iter().map(|parity| parity.is_odd).cycle();
        let unknowns: Vec<_> = harmonics.iter().flatten().map(|it| it.field.as_slice()).zip(parities).collect();
        let on_rings = surface.as_ref().map_or(Vec::new(), |it| it.of_order(m, &unknowns));
        let losses = crossing.map_or(Vec::new(), |it| it.losses(m, samples, &harmonics));
        Ok(Order { fields: near.of_order(m, &unknowns), on_rings, harmonics, losses, factorizations })
    }

    /// One solution for each wavelength, and the number of factorisations. `advance` is told of each share of the work.
    pub fn solve(&self, advance: &(dyn Fn(f64) + Sync)) -> Result<(Vec<Solution>, usize)> {
        let (scene, tolerance, parities) =
            (self.scene, self.scene.problem.tolerance.min(1e-2), self.scene.parities.len());
        let space = &Space::new(&self.layout, self.level.order);
        let excitation: &dyn Excitation = match scene.source {
            Source::Wave(direction) => &PlaneWave { scene, direction },
            Source::Dipole { moment, .. } => &Dipole { scene, moment },
            Source::Electron(ref electron) => electron,
            Source::Beam(beam) => &AngularSpectrum::in_scene(scene, beam, self.level.order),
        };
        let surface = self.surface.map(|quantity| Surface::new(scene, space, quantity, self.first_orders.end));
        let wanted = scene.problem.wanted;
        let stress = wanted.force.then(|| Stress::new(scene, space, excitation, &self.samples));
        let gradient = (!scene.variations.is_empty()).then(|| Gradient::new(scene, &self.layout, space)).transpose()?;
        let error = self.slack * SWEEP_SHARE * tolerance / wanted.amplification();
        let has_directions =
            scene.problem.collection.is_some() || !scene.problem.view.theta.is_empty() || !wanted.is_empty();
        let shared = Discretisation {
            dipole: scene.dipole().map(|position| locator(space)(position)),
            keeps_moments: has_directions || self.layout.exterior.ball().is_none(),
            ..Discretisation::new(scene, &self.layout, space, excitation, &self.samples, error)
        };
        let tabulate = |electron| Crossing::new(scene, electron, &self.samples, &shared.regions, self.level.order);
        let crossing = scene.crossing_electron().map(tabulate).transpose()?;
        let readers = Readers {
            excitation: crossing.as_ref().map_or(excitation, |it| it),
            crossing: crossing.as_ref(),
            near: NearField::new(scene, space, self.points),
            surface,
            stress,
            gradient,
        };
        let empty = |_| PartialSum {
            absorbed: vec![0.0; scene.fillings.len()],
            absorption_phasor: Complex64::ZERO,
            outflow: 0.0,
            outflow_phasor: Complex64::ZERO,
            loss: 0.0,
            fields: vec![vec![Complex64::ZERO; readers.near.size()]; parities],
            on_rings: Vec::new(),
            sources: Vec::new(),
            by_order: Vec::new(),
            slopes: vec![Slopes::default(); scene.variations.len()],
            unknowns: wanted.force.then(Vec::new),
            residual: 0.0,
            latest: [[0.0; 3]; 2],
        };
        let (mut sums, mut open): (Vec<_>, Vec<_>) =
            (self.samples.iter().map(empty).collect(), (0..self.samples.len()).collect());
        let (mut next, mut factorizations, first) = (self.first_orders.start, 0, &self.first_orders);
        while !open.is_empty() && next < MOST_ORDERS {
            let end = if next < first.end {
                first.end.min(next + self.at_once())
            } else {
                next + (next / 4).clamp(1, self.at_once())
            };
            let samples: Vec<_> = open.iter().map(|&sample| self.samples[sample].clone()).collect();
            let solve = |m: usize| {
                let share = f64::from(m < first.end) / first.len() as f64;
                self.solve_order(&shared, &readers, m, &samples, &|part| advance(part * share))
            };
            for (m, order) in (next..end).zip(parallel::try_map(next..end, solve)?) {
                let mut on_rings = order.on_rings.into_iter();
                for ((&sample, harmonics), fields) in
                    open.iter().zip(order.harmonics).zip(order.fields.chunks(parities))
                {
                    sums[sample].add(m, harmonics, fields);
                    sums[sample].add_rings(on_rings.by_ref().take(parities));
                }
                open.iter().zip(order.losses).for_each(|(&sample, loss)| sums[sample].add_loss(loss));
                factorizations += order.factorizations;
            }
            next = end;
            open.retain(|&sample| {
                next < first.end || self.is_endless && sums[sample].tail(!wanted.is_empty()) > TAIL_SHARE * tolerance
            });
        }
        let at_dipole =
            scene.dipole().map(|it| Grid { radii: vec![it.re], heights: vec![(it.im, scene.layer_at(it.im))] });
        let grids = Arc::new(shared.regions.iter().map(|region| region.grid.clone()).chain(at_dipole).collect());
        let rule = self.polar_rule();
        let finish = |(sum, sample): (PartialSum, &SpectralPoint)| self.solution(sum, sample, &readers, &grids, &rule);
        Ok((parallel::map(sums.into_iter().zip(&self.samples), finish), factorizations))
    }

    /// It integrates the pattern of the particles without a substrate. Its points are as many as the multipoles that matter.
    fn polar_rule(&self) -> Vec<(f64, f64)> {
        let k = self.samples.iter().map(|it| it.k * self.scene.source_index(it)).fold(0.0, f64::max);
        let size = self.scene.extent(k).from_middle;
        gauss_legendre((size + (1.0 + 0.4 * self.level.order as f64) * size.cbrt() + 3.0) as usize)
    }

    fn solution(
        &self,
        mut sum: PartialSum,
        sample: &SpectralPoint,
        Readers { near, surface, stress, .. }: &Readers,
        grids: &Arc<Vec<Grid>>,
        rule: &[(f64, f64)],
    ) -> Solution {
        let (scene, tail) =
            (self.scene, if self.is_endless { sum.tail(!self.scene.problem.wanted.is_empty()) } else { 0.0 });
        near.complete(sample, &mut sum.fields);
        let far = FarField { grids: grids.clone(), sample: sample.clone(), sources: sum.sources };
        let absorption = Power(sum.absorbed.iter().sum(), sum.absorption_phasor);
        let allowed = ANGLES_SHARE * scene.problem.tolerance * (absorption.0 + sum.outflow.abs()) / 100.0;
        let radiated = match scene.faces.is_empty() {
            true if self.layout.exterior.ball().is_some() => {
                [(Power(sum.outflow, sum.outflow_phasor), 0.0), Default::default()]
            }
            true => [(far.whole_power(scene, rule), 0.0), Default::default()],
            false => [false, true].map(|is_below| far.power(scene, is_below, [0.0, f64::MAX], allowed)),
        };
        let collected =
            scene.problem.collection.map(|it| far.power(scene, it.is_below, it.aperture, allowed)).unwrap_or_default();
        let wanted = |quantity: Quantity| surface.as_ref().filter(|_| self.surface == Some(quantity));
        let (k, pattern) = (sample.medium_wavenumber(), |theta: &[f64], phi: &[f64]| {
            scene.incoherent_parts(&far.pattern(scene, theta, phi))
        });
        let mut measured =
            scene.problem.wanted.of_pattern(k, scene.extent(k), scene.problem.light.direction(), &pattern);
        if let Some((stress, unknowns)) = stress.as_ref().zip(sum.unknowns) {
            (measured.force, measured.torque) = stress.forces(sample, &unknowns);
        }
        // The radiated power depends far less on the matched layer than the outflow does.
        let whole = radiated[0].0.0 + radiated[1].0.0;
        let outflow = if sample.radiates_all() { whole } else { sum.outflow.max(whole) };
        Gradient::complete(scene, sample, [absorption.0, outflow], &mut sum.slopes);
        Solution {
            outflow,
            slopes: sum.slopes,
            loss: sum.loss,
            absorbed: sum.absorbed,
            absorption,
            radiated: radiated.map(|side| side.0),
            collected: collected.0.0,
            by_order: sum.by_order,
            measured,
            fields: sum.fields,
            enhancement: wanted(Quantity::Intensity).map(|it| it.enhancement(sample, &sum.on_rings)),
            charge: wanted(Quantity::Charge).map(|it| it.charge(sample, &sum.on_rings)),
            far: Arc::new(far),
            residual: sum.residual,
            tail,
            angular_error: (radiated[0].1 + radiated[1].1).max(collected.1),
        }
    }
}

/// See [`Series::solve_order`].
struct Order {
    harmonics: Vec<Vec<Harmonic>>,
    fields: Vec<Vec<Complex64>>,
    on_rings: Vec<OnRings>,
    losses: Vec<f64>,
    factorizations: usize,
}

/// The light, and what reads its fields near the particles.
struct Readers<'a> {
    excitation: &'a dyn Excitation,
    crossing: Option<&'a Crossing<'a>>,
    near: NearField<'a>,
    surface: Option<Surface<'a>>,
    stress: Option<Stress<'a>>,
    gradient: Option<Gradient<'a>>,
}

//! A problem together with what every method derives from it.

use crate::EPSILON;
use crate::air::FairWeather;
use crate::problem::{Generator, Point, Problem};
use crate::relaxation::Span;
use oseen_numerics::error::invalid;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Code, Error, Monitor, Result};

/// Open sides are walls at which a disturbance has fallen to this share of the tolerance, far below any estimate.
const LEFT_AT_WALLS: f64 = 1e-4;
/// The most that the spreading length may be, over the largest side of the box.
const WIDEST_SPREAD: f64 = 10.0;

pub struct Storm<'a> {
    pub problem: &'a Problem,
    pub fair: FairWeather<'a>,
    pub monitor: &'a dyn Monitor,
    pub last_time: f64,
    /// A generous figure for how fast the reduced field can grow anywhere, in V/(m s).
    pub charging_rate: f64,
    /// See [`FairWeather::spreading_length`].
    pub spreading_length: f64,
}

impl<'a> Storm<'a> {
    pub fn new(problem: &'a Problem, monitor: &'a dyn Monitor) -> Result<Self> {
        let (last_time, fair) = (problem.times.iter().copied().fold(0.0, f64::max), FairWeather::new(problem)?);
        let spreading_length = fair.spreading_length();
        let side = problem.half_width.into_iter().fold(problem.height, f64::max);
        if problem.is_open && spreading_length > WIDEST_SPREAD * side {
            return Err(invalid(format!(
                "sides is \"open\", but a layer of this conductivity carries current up to {spreading_length:.1e} m sideways, \
                 which is over {WIDEST_SPREAD} times the box. Raise halfWidth, or lower height to that layer."
            )));
        }
        let mut storm = Self { problem, fair, monitor, last_time, charging_rate: 0.0, spreading_length };
        storm.charging_rate = storm.find_charging_rate();
        Ok(storm)
    }

    pub fn has_charges(&self) -> bool {
        self.problem.generators.iter().any(|generator| generator.current.is_impulse())
    }

    /// The size of a generator's current, in A. That of a charge is what leaks from it at first.
    pub fn current_of(&self, Generator { position, radii, current }: &Generator) -> f64 {
        let sigma = self.problem.conductivity.at((position[2] + radii[2]).min(self.problem.height));
        current.peak().abs() + current.impulse.abs() * sigma * self.cloud_factors()[1] / EPSILON
    }

    /// The times at which a current's slope or value jumps, up to the last time. They ascend.
    pub fn corners(&self) -> Vec<f64> {
        let all = self.problem.generators.iter().flat_map(|generator| &generator.current.times);
        let mut corners: Vec<f64> = all.copied().filter(|&time| time < self.last_time).collect();
        corners.stable_sort_by(f64::total_cmp);
        corners.dedup();
        corners
    }

    /// What the clouds multiply the conductivity by.
    pub fn cloudiness(&self, point: Point) -> f64 {
        self.problem.clouds.iter().map(|cloud| cloud.multiplier(point)).product()
    }

    /// Whether the problem is its own mirror image along this axis.
    pub fn is_symmetric(&self, axis: usize) -> bool {
        let Problem { generators, clouds, .. } = self.problem;
        axis < 2 && generators.iter().all(|g| g.position[axis] == 0.0) && clouds.iter().all(|c| c.center[axis] == 0.0)
    }

    /// The two walls across an axis.
    pub fn walls(&self, axis: usize) -> [f64; 2] {
        self.walls_at(axis, -(LEFT_AT_WALLS * self.problem.tolerance).ln())
    }

    /// The same, if open sides end after so many spreading lengths.
    pub fn walls_at(&self, axis: usize, lengths: f64) -> [f64; 2] {
        let Problem { half_width, height, generators, clouds, is_open, .. } = self.problem;
        let Some(&half) = half_width.get(axis) else { return [0.0, *height] };
        let of_generators = generators.iter().map(|g| g.position[axis].abs() + 5.0 * g.radii[axis]);
        let reaches = of_generators.chain(clouds.iter().map(|c| c.center[axis].abs() + 3.0 * c.semi_axes[axis]));
        let half = if *is_open { reaches.fold(half, f64::max) + lengths * self.spreading_length } else { half };
        [-half, half]
    }

    /// The fair-weather currents into the floor and the ceiling of the box, in A.
    pub fn fair_currents(&self) -> [f64; 2] {
        let current = self.fair.current_density * 4.0 * self.problem.half_width.iter().product::<f64>();
        [current, -current]
    }

    fn find_charging_rate(&self) -> f64 {
        let Problem { generators, breakdown_field, height, .. } = self.problem;
        let reduction = |z: f64| breakdown_field.map_or(1.0, |threshold| threshold.reduction(z));
        let of_generator = |generator: &Generator| {
            let (low, high) = ((generator.position[2] + generator.radii[2]).min(*height), *height);
            let heights = (0..=32).map(|step| low + (high - low) * f64::from(step) / 32.0);
            self.current_of(generator)
                * heights.map(|z| generator.displacement_bound(z) * reduction(z)).fold(0.0, f64::max)
        };
        (generators.iter().map(of_generator).sum::<f64>() + self.fair.current_density.abs()) / EPSILON
    }

    /// Bounds on what the clouds multiply the conductivity by.
    fn cloud_factors(&self) -> [f64; 2] {
        let factors = self.problem.clouds.iter().map(|cloud| cloud.factor);
        factors.fold([1.0, 1.0], |[low, high], factor| [low * factor.min(1.0), high * factor.max(1.0)])
    }

    /// Bounds on the rate `sigma / eps0` at which any pattern of charge decays, in 1/s.
    pub fn decay_rates(&self) -> [f64; 2] {
        [0, 1].map(|end| self.fair.range[end] * self.cloud_factors()[end] / EPSILON)
    }

    /// A time in which no charge decays by more than a tenth, in s.
    pub fn instant(&self) -> f64 {
        0.1 / self.decay_rates()[1]
    }

    /// The ages of a change in current that matter for the results.
    pub fn span(&self) -> Span {
        let mut shortest =
            self.problem.breakdown_field.map_or(f64::INFINITY, |threshold| threshold.sea_level / self.charging_rate);
        if self.has_charges() {
            shortest = shortest.min(self.instant());
        }
        // The history follows the field through a short pulse.
        for pair in self.problem.generators.iter().flat_map(|generator| generator.current.times.windows(2)) {
            if pair[0] < pair[1] && pair[1] < self.last_time {
                shortest = shortest.min((pair[1] - pair[0]).max(self.instant()));
            }
        }
        for &time in self.problem.times.iter().filter(|&&time| time > 0.0) {
            let corners = self.problem.generators.iter().flat_map(|generator| &generator.current.times);
            shortest =
                corners.filter(|&&corner| corner < time).fold(shortest.min(time), |age, corner| age.min(time - corner));
        }
        let longest = if self.last_time > 0.0 { self.last_time } else { 1.0 };
        Span { ages: [shortest.clamp(1e-12 * longest, longest), longest], rates: self.decay_rates() }
    }

    /// Refuses a grid that needs more than the memory limit.
    pub fn check_memory(&self, nodes: [f64; 3], bytes: f64, remedy: &str) -> Result<()> {
        if bytes <= self.problem.memory_limit {
            return Ok(());
        }
        let [nx, ny, nz] = nodes;
        let message = format!(
            "A grid of {nx:.0} x {ny:.0} x {nz:.0} nodes needs {:.3} GB, but the limit is {:.3} GB. {remedy}, or raise \
             memoryLimit with configure.",
            bytes / 1e9,
            self.problem.memory_limit / 1e9
        );
        Err(Error::new(Code::TooLarge, message))
    }
}

//! Probes and snapshots. A point within a grid reads it. Any other sums the retarded field of all the dipoles.

use super::domain::Domain;
use super::layout::Plan;
use super::nodes::{Reading, unit};
use super::retarded::{BLOCK, History};
use super::timing::Clock;
use crate::problem::Problem;
use crate::spline::b_splines;
use oseen_geometry::Vec3;
use oseen_numerics::parallel;

/// Points, sorted by where their field comes from. Each has its number in the user's list.
pub struct Points {
    /// For each grid, in its own coordinates.
    pub inside: Vec<Vec<(usize, Vec3)>>,
    pub outside: Vec<(usize, Vec3)>,
}

impl Points {
    pub fn new(points: &[Vec3], plans: &[Plan]) -> Self {
        let mut sorted = Self { inside: vec![Vec::new(); plans.len()], outside: Vec::new() };
        for (number, &point) in points.iter().enumerate() {
            let holders = plans.iter().enumerate().filter(|(_, plan)| plan.walls.distance(point) == 0.0);
            match holders.min_by(|a, b| a.1.sources.distance(point).total_cmp(&b.1.sources.distance(point))) {
                Some((grid, plan)) => sorted.inside[grid].push((number, plan.walls.frame.point_in(point))),
                None => sorted.outside.push((number, point)),
            }
        }
        sorted
    }

    /// The greatest distance from a grid's dipoles to a point outside, if there is one.
    pub fn farthest(&self, plan: &Plan) -> Option<f64> {
        self.outside.iter().map(|&(_, point)| plan.sources.farthest(point)).reduce(f64::max)
    }

    /// E at the points within one grid.
    pub fn read_grid(&self, grid: usize, domain: &Domain) -> Vec<Vec3> {
        let at = |&(_, point): &(usize, Vec3)| domain.plan.walls.frame.turn_out(domain.grid.electric_at(point));
        self.inside[grid].iter().map(at).collect()
    }

    /// E of the particles at the points outside, at the coarse steps from `tick` on.
    fn read_histories(&self, histories: &[(&Plan, &History)], tick: usize) -> Vec<[Vec3; BLOCK]> {
        parallel::map(&self.outside, |&(_, point)| {
            let mut fields = [Vec3::default(); BLOCK];
            for (plan, history) in histories {
                let reading =
                    |axis| Reading { of_electric: plan.walls.frame.turn_in(unit(axis)), of_magnetic: Vec3::default() };
                let sums = history.read(plan.walls.frame.point_in(point), &[0, 1, 2].map(reading), tick);
                (0..BLOCK).for_each(|lane| fields[lane] = fields[lane] + Vec3(sums.map(|sums| sums[lane])));
            }
            fields
        })
    }
}

/// The field at `step`, from the sums at the coarse step before it, the one before that, and the two after.
/// The sums are sharpened for the walls' linear interpolation, so this is cubic interpolation with the same variance.
fn between(sums: &[Vec3], step: usize, clock: Clock) -> Vec3 {
    let [value, _, curvature] = b_splines((step % clock.every) as f64 / clock.every as f64);
    (0..4).map(|i| sums[i] * (value[i] - curvature[i] / 12.0)).sum()
}

/// Steps count from the start of the run, which is `lead` steps before time 0.
pub struct Observers<'a> {
    problem: &'a Problem,
    clock: Clock,
    lead: usize,
    pub probes: Points,
    pub pixels: Points,
    /// For each probe: E at each step if it is within a grid, or the particles' E at each coarse step from −1 on.
    records: Vec<Vec<Vec3>>,
    /// The step of each snapshot.
    pub moments: Vec<usize>,
    pictures: Vec<Vec<Vec3>>,
}

impl<'a> Observers<'a> {
    pub fn new(problem: &'a Problem, plans: &[Plan], clock: Clock, lead: usize) -> Self {
        let (probes, pixels) = (Points::new(&problem.probes, plans), Points::new(&problem.snapshots.points, plans));
        let step_of = |time: &f64| lead.saturating_add((time / clock.step).round() as usize);
        let moments: Vec<usize> = problem.snapshots.times.iter().map(step_of).collect();
        let (records, pictures) = (vec![vec![Vec3::default()]; problem.probes.len()], vec![Vec::new(); moments.len()]);
        Self { problem, clock, lead, probes, pixels, records, moments, pictures }
    }

    /// Takes what a grid read at its probes after a step.
    pub fn record(&mut self, grid: usize, fields: Vec<Vec3>) {
        self.probes.inside[grid].iter().zip(fields).for_each(|(&(number, _), field)| self.records[number].push(field));
    }

    /// Takes what a grid read at its pixels after a step that is among the `moments`.
    pub fn expose(&mut self, grid: usize, step: usize, fields: &[Vec3]) {
        for (picture, _) in self.pictures.iter_mut().zip(&self.moments).filter(|(_, moment)| **moment == step) {
            picture.resize(self.problem.snapshots.points.len(), Vec3::default());
            self.pixels.inside[grid].iter().zip(fields).for_each(|(&(number, _), &field)| picture[number] = field);
        }
    }

    fn total(&self, point: Vec3, sums: &[Vec3], step: usize) -> Vec3 {
        let time = (step as f64 - self.lead as f64) * self.clock.step;
        between(sums, step, self.clock) + self.problem.source.field(point, time)[0]
    }

    /// Call at the end of each coarse step, with the histories if any point is outside.
    pub fn listen(&mut self, histories: &[(&Plan, &History)], tick: usize) {
        if (tick + 1).is_multiple_of(BLOCK) {
            let sums = self.probes.read_histories(histories, tick + 1 - BLOCK);
            self.probes.outside.iter().zip(sums).for_each(|(&(number, _), sums)| self.records[number].extend(sums));
        }
        for snapshot in (0..self.moments.len()).filter(|&i| self.moments[i] / self.clock.every + 2 == tick) {
            let sums = self.pixels.read_histories(histories, tick.wrapping_sub(3));
            for (&(number, point), sums) in self.pixels.outside.iter().zip(sums) {
                self.pictures[snapshot][number] = self.total(point, &sums, self.moments[snapshot]);
            }
        }
    }

    /// Whether all that is wanted up to step `last` is known after coarse step `tick`.
    pub fn has_heard(&self, last: usize, tick: usize) -> bool {
        let needed = last / self.clock.every + 2;
        tick >= if self.probes.outside.is_empty() { needed } else { (needed + 1).next_multiple_of(BLOCK) - 1 }
    }

    /// The probes' traces from time 0 to step `last`, and the snapshots that fall within it.
    pub fn finish(mut self, last: usize) -> (Vec<Vec<f64>>, Vec<Vec<f64>>) {
        let records = std::mem::take(&mut self.records).into_iter().enumerate();
        let traces = records.map(|(number, record)| {
            let outside = self.probes.outside.iter().find(|probe| probe.0 == number);
            let at = |step: usize| match outside {
                Some(&(_, point)) => self.total(point, &record[step / self.clock.every..], step),
                None => record[step],
            };
            (self.lead..=last).flat_map(|step| at(step).0).collect()
        });
        let traces = traces.collect();
        let taken = self.pictures.into_iter().zip(self.moments).filter(|(_, moment)| *moment <= last);
        (traces, taken.map(|(picture, _)| picture.iter().flat_map(|field| field.0).collect()).collect())
    }
}

//! Retarded sums over all pairs of a target and an element, with weights that are computed once for each offset.

use super::grid::{Field, Site};
use super::history::{History, Images, Orbit, mirrored};
use super::kernel::{Kernel, View};
use super::weights::{Quadrature, Tap};
use crate::mirrors::{FIELD_PARITY, IMAGES};
use oseen_geometry::mirrors::sign;
use oseen_numerics::simd::dispatch;
use oseen_numerics::{abort, parallel};
use pulp::{Simd, WithSimd};
use std::collections::HashMap;

/// The sums of so many targets and their images stay in the first-level cache beside one element's history.
const TARGETS_PER_TASK: usize = 4;
/// Fewer pairs than this are not worth a thread's waking.
const PARALLEL_PAIRS: usize = 4000;

/// The weights of one offset.
#[derive(Clone, Copy)]
struct Entry {
    start: usize,
    count: u32,
    first_lag: u32,
}

#[derive(Clone, Copy)]
struct Pair {
    entry: u32,
    source: u32,
    /// Among the task's targets and their images.
    slot: u8,
    /// The mirror image that makes the offset positive.
    mirror: u8,
    normal: u8,
}

pub const PAIR_BYTES: usize = size_of::<Pair>();

struct Task {
    targets: usize,
    /// In order of their source.
    pairs: Vec<Pair>,
}

pub struct RetardedSum {
    taps: Vec<Tap>,
    entries: Vec<Entry>,
    tasks: Vec<Task>,
}

impl RetardedSum {
    pub fn new(targets: &[Site], sources: &[Orbit], quadrature: &Quadrature) -> Self {
        let mut sum = Self { taps: Vec::new(), entries: Vec::new(), tasks: Vec::new() };
        let mut known = HashMap::new();
        for group in targets.chunks(TARGETS_PER_TASK) {
            abort::poll();
            let mut pairs = Vec::with_capacity(sources.len() * group.len() * IMAGES);
            for (source, Orbit { element, .. }) in sources.iter().enumerate() {
                for slot in 0..group.len() * IMAGES {
                    let target = mirrored(group[slot / IMAGES], slot % IMAGES);
                    let offset = [0, 1, 2].map(|axis| element.site[axis] - target[axis]);
                    let mirror = (0..3).map(|axis| u8::from(offset[axis] < 0.0) << axis).sum();
                    let offset = offset.map(f64::abs);
                    let entry = *known.entry((offset.map(f64::to_bits), element.normal)).or_insert_with(|| {
                        let start = sum.taps.len();
                        let first_lag = quadrature.append(offset, element.normal, &mut sum.taps) as u32;
                        sum.entries.push(Entry { start, count: (sum.taps.len() - start) as u32, first_lag });
                        sum.entries.len() as u32 - 1
                    });
                    let normal = element.normal.unwrap_or(0) as u8;
                    pairs.push(Pair { entry, source: source as u32, slot: slot as u8, mirror, normal });
                }
            }
            sum.tasks.push(Task { targets: group.len(), pairs });
        }
        sum
    }

    /// How many steps of history it reads.
    pub fn depth(&self) -> usize {
        self.entries.iter().map(|entry| (entry.first_lag + entry.count) as usize).max().unwrap_or(1)
    }

    /// The terms that have no delay.
    pub fn present(&self) -> Self {
        let is_present = |pair: &&Pair| self.entries[pair.entry as usize].first_lag == 0;
        let task = |task: &Task| {
            abort::poll();
            Task { targets: task.targets, pairs: task.pairs.iter().filter(is_present).copied().collect() }
        };
        Self {
            taps: self.entries.iter().map(|entry| self.taps[entry.start]).collect(),
            entries: (0..self.entries.len()).map(|start| Entry { start, count: 1, first_lag: 0 }).collect(),
            tasks: self.tasks.iter().map(task).collect(),
        }
    }

    /// The field at each mirror image of each target.
    pub fn apply<const WIDTH: usize>(
        &self,
        kernel: impl Kernel<WIDTH>,
        history: &History<WIDTH>,
    ) -> Vec<[Field; IMAGES]> {
        let run = |task: &Task| dispatch(Work { sum: self, task, kernel, history });
        if self.tasks.iter().map(|task| task.pairs.len()).sum::<usize>() < PARALLEL_PAIRS {
            return self.tasks.iter().flat_map(run).collect();
        }
        parallel::map(&self.tasks, run).concat()
    }

    /// Adds `factor` times the sum to `fields`, if the targets are the sites of `targets`.
    pub fn add_to<const WIDTH: usize>(
        &self,
        fields: &mut [Field],
        targets: &[Orbit],
        factor: f64,
        (kernel, history): (impl Kernel<WIDTH>, &History<WIDTH>),
    ) {
        for (orbit, images) in targets.iter().zip(self.apply(kernel, history)) {
            for (image, &member) in orbit.members.iter().enumerate() {
                if !orbit.members[..image].contains(&member) {
                    fields[member] = std::array::from_fn(|i| fields[member][i] + factor * images[image][i]);
                }
            }
        }
    }
}

struct Work<'a, K, const WIDTH: usize> {
    sum: &'a RetardedSum,
    task: &'a Task,
    kernel: K,
    history: &'a History<WIDTH>,
}

impl<K: Kernel<WIDTH>, const WIDTH: usize> WithSimd for Work<'_, K, WIDTH> {
    type Output = Vec<[Field; IMAGES]>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let mut sums = [[Images::default(); 6]; TARGETS_PER_TASK * IMAGES];
        for pair in &self.task.pairs {
            let Entry { start, count, first_lag } = self.sum.entries[pair.entry as usize];
            let mirror = usize::from(pair.mirror);
            let view = View {
                taps: &self.sum.taps[start..][..count as usize],
                signs: [sign(1, mirror), sign(2, mirror), sign(4, mirror)],
                past: &self.history.past(pair.source as usize)[first_lag as usize..][..count as usize],
                normal: usize::from(pair.normal),
            };
            self.kernel.add(simd, &view, &mut sums[usize::from(pair.slot)]);
        }
        // Lane m at the target's image m ^ n is what octant m makes at its image n, seen in mirror m.
        let mut fields = vec![[Field::default(); IMAGES]; self.task.targets];
        for (images, sums) in fields.iter_mut().zip(sums.chunks(IMAGES)) {
            for (slot, sum) in sums.iter().enumerate() {
                for lane in 0..IMAGES {
                    for (i, value) in images[slot ^ lane].iter_mut().enumerate() {
                        *value += sign(FIELD_PARITY[i], lane) * sum[i].0[lane];
                    }
                }
            }
        }
        fields
    }
}

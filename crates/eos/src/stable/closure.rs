//! The retarded field of a grid's own dipoles on its walls, which makes their condition exact.
//!
//! Nodes and walls have the three mirror planes of the box. So the weights are stored for an eighth of the walls, and
//! the eight mirror images of the dipoles fill the SIMD lanes.

use super::layout::Plan;
use super::nodes::{Nodes, WallNode, WallNodes, WallValues, tangents};
use super::retarded::Taps;
use super::tables::Lanes;
use super::threads;
use super::timing::{Clock, Family};
use crate::mirrors::{FIELD_PARITY, IMAGES};
use oseen_geometry::mirrors::sign;
use oseen_numerics::parallel;

/// A source node of one family.
struct Source {
    /// For each target.
    taps: Vec<Taps<2>>,
    /// By time, with the first three repeated at the end.
    ring: Vec<[Lanes; 3]>,
    /// The node in each mirror image.
    images: [usize; IMAGES],
}

pub struct Closure {
    targets: Vec<WallNode>,
    /// By family and then by node.
    sources: Vec<Source>,
    /// Of the rings: a power of 2.
    length: usize,
    /// The share of the moments that is forgotten in a coarse step, and all that has been forgotten.
    leak: f64,
    forgotten: Vec<f64>,
}

/// The place of a node in a mirror image, whose bits are the axes that it reverses.
fn mirrored(place: [usize; 3], shape: [usize; 3], image: usize) -> [usize; 3] {
    [0, 1, 2].map(|axis| if image >> axis & 1 == 1 { shape[axis] - 1 - place[axis] } else { place[axis] })
}

/// The factor that a component takes in a mirror image. A magnetic moment is an axial vector.
fn parity(family: Family, component: usize, image: usize) -> f64 {
    sign(FIELD_PARITY[3 * family as usize + component], image)
}

fn ring_length(plan: &Plan, clock: Clock) -> f64 {
    ((plan.walls.halves + plan.sources.halves).length() / clock.coarse() + 2.0).log2().ceil().exp2()
}

impl Closure {
    /// Of the weights, and of the history.
    pub fn bytes(plan: &Plan, clock: Clock) -> [f64; 2] {
        let [x, y, z] = plan.near.walls.map(|count| count.div_ceil(2) as f64);
        let taps = (x * y + y * z + z * x) * size_of::<Taps<2>>() as f64;
        let ring = (ring_length(plan, clock) + 3.0) * size_of::<[Lanes; 3]>() as f64;
        [taps, ring].map(|each| plan.near.source_nodes() * plan.families.len() as f64 * each)
    }

    pub fn new(plan: &Plan, nodes: &Nodes, walls: &WallNodes, clock: Clock) -> Self {
        let is_upper = |node: &WallNode| (0..3).all(|axis| node.place[axis] >= walls.shape(node.normal)[axis] / 2);
        let targets: Vec<WallNode> = walls.all().filter(is_upper).collect();
        let views: Vec<_> = targets.iter().map(|&node| (walls.position(node), walls.readings(node))).collect();
        let (points, length, shape) = (nodes.points(), ring_length(plan, clock) as usize, nodes.counts());
        let all = plan.families.iter().flat_map(|&family| (0..points.len()).map(move |node| (family, node)));
        let sources = parallel::map(all, |(family, node)| {
            let place = [node / (shape[1] * shape[2]), node / shape[2] % shape[1], node % shape[2]];
            let images = std::array::from_fn(|image| {
                let [x, y, z] = mirrored(place, shape, image);
                (x * shape[1] + y) * shape[2] + z
            });
            let taps = views.iter().map(|(at, readings)| Taps::new(*at - points[node], readings, family, clock));
            Source { taps: taps.collect(), ring: vec![[[0.0; IMAGES]; 3]; length + 3], images }
        });
        Self {
            targets,
            sources,
            length,
            leak: plan.leak * clock.coarse(),
            forgotten: vec![0.0; 3 * points.len() * plan.families.len()],
        }
    }

    /// Stores the coefficients of a coarse step.
    pub fn store(&mut self, family: Family, tick: usize, moments: &[f64]) {
        let (count, slot, mut moments) = (moments.len() / 3, tick % self.length, moments.to_vec());
        for (moment, forgotten) in moments.iter_mut().zip(&mut self.forgotten[family as usize * 3 * count..]) {
            *moment -= *forgotten;
            *forgotten += self.leak * *moment;
        }
        let parities: [Lanes; 3] = std::array::from_fn(|c| std::array::from_fn(|image| parity(family, c, image)));
        for Source { ring, images, .. } in &mut self.sources[family as usize * count..][..count] {
            ring[slot] = [0, 1, 2].map(|c| std::array::from_fn(|i| parities[c][i] * moments[c * count + images[i]]));
            if slot < 3 {
                ring[slot + self.length] = ring[slot];
            }
        }
    }

    #[inline(always)]
    fn sum(&self, sources: &[Source], tick: usize) -> Vec<[Lanes; 2]> {
        let mut totals = vec![[[0.0; IMAGES]; 2]; self.targets.len()];
        for Source { taps, ring, .. } in sources {
            for (Taps { lag, weights }, total) in taps.iter().zip(&mut totals) {
                let window = &ring[tick.wrapping_sub(*lag) & (self.length - 1)..][..4];
                let mut sums = *total;
                for (weights, [x, y, z]) in weights.iter().zip(window) {
                    for (tangent, sums) in sums.iter_mut().enumerate() {
                        for (lane, sum) in sums.iter_mut().enumerate() {
                            *sum += weights[0][tangent] * x[lane]
                                + weights[1][tangent] * y[lane]
                                + weights[2][tangent] * z[lane];
                        }
                    }
                }
                *total = sums;
            }
        }
        totals
    }

    /// Sets U on all walls at a coarse step, which is one after the last that was stored.
    pub fn read(&self, walls: &WallNodes, tick: usize, values: &mut WallValues) {
        // A pair of nodes takes about as long as four cells.
        let work = 4 * self.sources.len() * self.targets.len();
        let batches = self.sources.chunks(self.sources.len().div_ceil(threads::pieces(work)));
        let parts = threads::each(
            work,
            batches,
            #[inline(always)]
            |sources| self.sum(sources, tick),
        );
        for (index, &WallNode { normal, place }) in self.targets.iter().enumerate() {
            for image in 0..IMAGES {
                let slots = walls.slots(WallNode { normal, place: mirrored(place, walls.shape(normal), image) });
                for (tangent, axis) in tangents(normal).into_iter().enumerate() {
                    let sum: f64 = parts.iter().map(|part| part[index][tangent][image]).sum();
                    values[normal][slots[tangent]] = parity(Family::Electric, axis, image) * sum;
                }
            }
        }
    }
}

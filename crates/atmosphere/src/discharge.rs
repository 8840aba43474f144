//! Hager's flash: the conductivity of an arc becomes infinite when its field exceeds the threshold.
//!
//! With `U` holding +1 and -1 for the ends of each such arc, `V_after = V - A^-1 U q`, where the charges `q` that
//! the arcs carry solve `(U^T A^-1 U) q = U^T V`.

use crate::axis::Axis;
use crate::problem::{Point, Threshold};
use crate::record::Flash;
use crate::separable::Separable;
use oseen_numerics::dense::Scalar;
use oseen_numerics::{Code, Error, Result, abort};
use std::collections::BTreeMap;

/// Arcs whose fields differ by less than this share break down together, which keeps a symmetric storm symmetric.
const TIE: f64 = 1e-8;
const MOST_ARCS: usize = 4000;

/// Two neighbouring nodes.
type Arc = [usize; 2];

/// Calls `visit(first arc, fields)` for each vertical line of arcs that does not lie in a wall. The fields are reduced.
fn for_each_line([x, y, z]: &[Axis; 3], threshold: Threshold, potential: &[f64], mut visit: impl FnMut(Arc, &[f64])) {
    let (plane, row) = (y.size() * z.size(), z.size());
    // What turns a drop into a field: of the vertical arcs, and of horizontal ones of unit length.
    let vertical: Vec<f64> =
        z.elements().map(|(k, length)| threshold.reduction(z.nodes[k] + length / 2.0) / length).collect();
    let horizontal: Vec<f64> = z.nodes[1..].iter().map(|&height| threshold.reduction(height)).collect();
    let mut fields = Vec::with_capacity(row);
    let mut line = |[tail, head]: Arc, count: usize, inverse_length: Option<f64>| {
        let (factors, scale) = inverse_length.map_or((&vertical, 1.0), |scale| (&horizontal, scale));
        let drops = potential[tail..][..count].iter().zip(&potential[head..]).zip(factors);
        fields.clear();
        fields.extend(drops.map(|((a, b), factor)| (a - b).abs() * (scale * factor)));
        visit([tail, head], &fields);
    };
    for (i, width) in x.elements() {
        for (j, depth) in y.elements() {
            let ground = i * plane + j * row;
            if j > 0 {
                line([ground + 1, ground + 1 + plane], row - 2, Some(width.recip()));
            }
            if i > 0 {
                line([ground + 1, ground + 1 + row], row - 2, Some(depth.recip()));
            }
            if i > 0 && j > 0 {
                line([ground, ground + 1], row - 1, None);
            }
        }
    }
}

/// The largest reduced field along any arc.
pub fn strongest(axes: &[Axis; 3], threshold: Threshold, potential: &[f64]) -> f64 {
    let mut top = 0.0;
    for_each_line(axes, threshold, potential, |_, fields| {
        top = fields.iter().fold(top, |top, &field| if field > top { field } else { top })
    });
    top
}

fn arcs_above(axes: &[Axis; 3], threshold: Threshold, potential: &[f64], limit: f64) -> Vec<Arc> {
    let mut arcs = Vec::new();
    for_each_line(axes, threshold, potential, |[tail, head], fields| {
        arcs.extend((0..fields.len()).filter(|&k| fields[k] >= limit).map(|k| [tail + k, head + k]));
    });
    arcs
}

/// The arcs that have broken down, which never form a loop.
struct Channel<'a> {
    axes: &'a [Axis; 3],
    arcs: Vec<Arc>,
    /// The rows of the Cholesky factor of `U^T A^-1 U`.
    factor: Vec<Vec<f64>>,
    /// Leads from a node towards the root of its tree. All walls count as node 0.
    parents: BTreeMap<usize, usize>,
}

impl Channel<'_> {
    fn indices(&self, node: usize) -> [usize; 3] {
        let [_, y, z] = self.axes;
        [node / (y.size() * z.size()), node / z.size() % y.size(), node % z.size()]
    }

    fn place(&self, node: usize) -> Point {
        [0, 1, 2].map(|d| self.axes[d].nodes[self.indices(node)[d]])
    }

    /// The node itself, or 0 if it is on a wall.
    fn conductor(&self, node: usize) -> usize {
        if self.axes.iter().zip(self.indices(node)).all(|(axis, index)| axis.free().contains(&index)) {
            node
        } else {
            0
        }
    }

    fn root(&self, node: usize) -> usize {
        let path = std::iter::successors(Some(self.conductor(node)), |node| self.parents.get(node).copied());
        path.last().unwrap_or(node)
    }

    fn drops(&self, potential: &[f64]) -> Vec<f64> {
        self.arcs.iter().map(|&[tail, head]| potential[tail] - potential[head]).collect()
    }

    /// Overwrites `potential` with that of the charges which the given arcs take from their tails to their heads.
    fn respond(fast: &mut Separable, arcs: &[Arc], charges: &[f64], potential: &mut [f64]) {
        potential.fill(0.0);
        for (&[tail, head], charge) in arcs.iter().zip(charges) {
            potential[tail] -= charge;
            potential[head] += charge;
        }
        fast.solve(potential);
    }

    fn forward_substitute(&self, values: &mut [f64]) {
        for (i, row) in self.factor.iter().enumerate() {
            values[i] = (values[i] - f64::dot(&row[..i], &values[..i])) / row[i];
        }
    }

    /// Adds an arc unless it closes a loop, at the cost of one fast solve and one row of the factor.
    fn add(&mut self, arc: Arc, fast: &mut Separable, work: &mut [f64]) {
        let [tail, head] = arc.map(|node| self.root(node));
        if tail != head {
            self.parents.insert(tail.max(head), tail.min(head));
            self.arcs.push(arc);
            Self::respond(fast, &[arc], &[-1.0], work);
            let (mut row, last) = (self.drops(work), self.factor.len());
            self.forward_substitute(&mut row);
            row[last] = (row[last] - f64::dot(&row[..last], &row[..last])).sqrt();
            self.factor.push(row);
        }
    }

    /// What each arc must carry to level `potential` along it.
    fn charges(&self, potential: &[f64]) -> Vec<f64> {
        let mut charges = self.drops(potential);
        self.forward_substitute(&mut charges);
        for (i, row) in self.factor.iter().enumerate().rev() {
            let (earlier, own) = charges.split_at_mut(i);
            own[0] /= row[i];
            f64::add_scaled(earlier, -own[0], &row[..i]);
        }
        charges
    }

    fn describe(&self, time: f64, before: &[f64]) -> Flash {
        let charges = self.charges(before);
        let (mut gains, mut ground_charge) = (BTreeMap::<usize, f64>::new(), 0.0);
        for (arc, charge) in self.arcs.iter().zip(&charges) {
            for (node, gain) in [(arc[0], -charge), (arc[1], *charge)] {
                *gains.entry(self.conductor(node)).or_default() += gain;
                ground_charge += if self.indices(node)[2] == 0 { gain } else { 0.0 };
            }
        }
        Flash {
            time,
            channel: self.arcs.iter().map(|arc| arc.map(|node| self.place(node))).collect(),
            charge: gains.values().map(|gain| gain.max(0.0)).sum(),
            ground_charge,
            energy: f64::dot(&charges, &self.drops(before)) / 2.0,
            field_change: Vec::new(),
        }
    }
}

/// Breaks down the strongest arc, and then every arc that exceeds `threshold`. Returns the change of potential too.
pub fn flash(
    axes: &[Axis; 3],
    fast: &mut Separable,
    before: &[f64],
    threshold: Threshold,
    time: f64,
) -> Result<(Flash, Vec<f64>)> {
    let mut channel = Channel { axes, arcs: Vec::new(), factor: Vec::new(), parents: BTreeMap::new() };
    let (mut change, mut after, mut top) =
        (vec![0.0; before.len()], before.to_vec(), strongest(axes, threshold, before));
    while channel.arcs.is_empty() || top >= threshold.sea_level {
        abort::poll();
        let (known, tied) = (channel.arcs.len(), arcs_above(axes, threshold, &after, top * (1.0 - TIE)));
        if known + tied.len() > MOST_ARCS {
            let message = format!("The flash at {time:.4} s grew beyond {MOST_ARCS} arcs. Raise lightning.spacing.");
            return Err(Error::new(Code::TooLarge, message));
        }
        tied.into_iter().for_each(|arc| channel.add(arc, fast, &mut change));
        if channel.arcs.len() == known {
            let message = format!(
                "The flash at {time:.4} s joins two walls of different potential, a short circuit that has no \
                 solution. Enlarge the box, or raise breakdownField."
            );
            return Err(Error::new(Code::NotConverged, message));
        }
        Channel::respond(fast, &channel.arcs, &channel.charges(before), &mut change);
        after.iter_mut().zip(before.iter().zip(&change)).for_each(|(value, (old, step))| *value = old + step);
        top = strongest(axes, threshold, &after);
    }
    Ok((channel.describe(time, before), change))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::EPSILON;
    use crate::separable::horizontal_modes;
    use crate::volume::tabulate;

    const SPACING: f64 = 100.0;
    const SIDE: usize = 25;

    /// The charge at each node and the stored energy, from the seven-point formula on the cube.
    fn charges_and_energy(potential: &[f64]) -> (Vec<f64>, f64) {
        let (mut charges, mut energy) = (vec![0.0; potential.len()], 0.0);
        for stride in [1, SIDE, SIDE * SIDE] {
            for tail in (0..potential.len()).filter(|node| node / stride % SIDE < SIDE - 1) {
                let drop = potential[tail] - potential[tail + stride];
                charges[tail] += EPSILON * SPACING * drop;
                charges[tail + stride] -= EPSILON * SPACING * drop;
                energy += EPSILON * SPACING * drop * drop / 2.0;
            }
        }
        (charges, energy)
    }

    #[test]
    fn a_flash_conserves_charge_lowers_the_energy_and_leaves_no_field_above_the_threshold() {
        let axes = [(); 3].map(|()| Axis::new((0..SIDE).map(|i| SPACING * i as f64).collect(), 1, false));
        let modes = horizontal_modes(&axes).unwrap();
        let mut fast = Separable::new(&modes, &axes[2], &[EPSILON; SIDE]).unwrap();
        let is_inside = tabulate(&axes, |indices, _| f64::from(indices.iter().all(|i| (1..SIDE - 1).contains(i))));
        for (lower, reaches_ground) in [(900.0, false), (250.0, true)] {
            let bell = |[x, y, z]: Point, height: f64| {
                (-((x - 1170.0).powi(2) + (y - 1200.0).powi(2) + (z - height).powi(2)) / 4e4).exp()
            };
            let upper_share = if reaches_ground { 0.2 } else { 1.0 };
            let mut before = tabulate(&axes, |_, point| upper_share * bell(point, 1500.0) - bell(point, lower));
            fast.solve(&mut before);
            let even = |sea_level| Threshold { sea_level, scale_height: None };
            let threshold = 0.95 * strongest(&axes, even(1.0), &before);
            let (flash, change) = flash(&axes, &mut fast, &before, even(threshold), 0.0).unwrap();
            let after: Vec<f64> = before.iter().zip(&change).map(|(old, step)| old + step).collect();
            let ((old, old_energy), (new, new_energy)) = (charges_and_energy(&before), charges_and_energy(&after));
            let gains: Vec<f64> = (0..old.len()).map(|node| is_inside[node] * (new[node] - old[node])).collect();

            assert!(flash.channel.len() > 3 && flash.charge > 0.0);
            assert_eq!(flash.ground_charge < 0.0, reaches_ground);
            assert!((gains.iter().sum::<f64>() + flash.ground_charge).abs() < 1e-9 * flash.charge);
            assert!(gains.iter().filter(|gain| gain.abs() > 1e-9 * flash.charge).count() <= 2 * flash.channel.len());
            assert!(flash.energy > 0.0 && (old_energy - new_energy - flash.energy).abs() < 1e-9 * old_energy);
            for stride in [1, SIDE, SIDE * SIDE] {
                assert!(after.iter().zip(&after[stride..]).all(|(a, b)| (a - b).abs() / SPACING < threshold));
            }
        }
    }
}

//! The retarded field of one grid's dipoles on the walls of another, with nothing between them.
//!
//! Light takes several coarse steps to cross, so those are summed at once and no weights are stored.

use super::layout::{Plan, separation};
use super::nodes::{Reading, WallNodes, WallValues, tangents};
use super::retarded::{BLOCK, History};
use super::tables::{Table, add_scaled};
use super::timing::Clock;
use oseen_numerics::parallel;

/// What one grid receives from all the others.
pub struct Links {
    nodes: WallNodes,
    /// From those nodes to the ones that drive the walls.
    refinement: [Table; 3],
    /// The number of each other grid, and how many coarse steps a sum from it gives.
    senders: Vec<(usize, usize)>,
    /// U at the coming coarse steps, as a ring.
    coming: [WallValues; BLOCK],
}

impl Links {
    pub fn new(plans: &[Plan], own: usize, drivers: &WallNodes, clock: Clock) -> Self {
        let nodes = WallNodes::new(plans[own].far.walls, drivers.halves);
        let foresight = |other: usize| clock.foresight(separation(&plans[own], &plans[other])).min(BLOCK as f64);
        let senders = (0..plans.len()).filter(|&other| other != own).map(|other| (other, foresight(other) as usize));
        let (refinement, coming) = (nodes.lines.interpolation(&drivers.lines), std::array::from_fn(|_| nodes.zeros()));
        Self { nodes, refinement, senders: senders.collect(), coming }
    }

    /// Adds U at a coarse step, which is one after the last that the histories hold.
    pub fn add(&mut self, own: &Plan, others: &[(&Plan, &History)], tick: usize, values: &mut WallValues) {
        for &(sender, count) in self.senders.iter().filter(|sender| tick.is_multiple_of(sender.1)) {
            let (plan, history) = others[sender];
            let turned = |direction| plan.walls.frame.turn_in(own.walls.frame.turn_out(direction));
            let sums = parallel::map(self.nodes.all(), |node| {
                let point = plan.walls.frame.point_in(own.walls.frame.point_out(self.nodes.position(node)));
                let readings = self.nodes.readings(node).map(|Reading { of_electric, of_magnetic }| Reading {
                    of_electric: turned(of_electric),
                    of_magnetic: turned(of_magnetic),
                });
                (node, history.read(point, &readings, tick))
            });
            for (node, sums) in sums {
                for (slot, sums) in self.nodes.slots(node).into_iter().zip(sums) {
                    (0..count).for_each(|ahead| self.coming[(tick + ahead) % BLOCK][node.normal][slot] += sums[ahead]);
                }
            }
        }
        for (normal, due) in self.coming[tick % BLOCK].iter_mut().enumerate() {
            let [slow, fast] = tangents(normal).map(|axis| &self.refinement[axis]);
            add_scaled(&mut values[normal], 1.0, &fast.along(&slow.along(due, fast.columns), 1));
            due.fill(0.0);
        }
    }
}

//! The conduction currents into the ground and into the ionosphere: the integrals of `sigma dV/dz` over the two plates.

use crate::axis::Axis;
use crate::storm::Storm;
use oseen_numerics::dense::Scalar;

/// The current into one plate, as a weighted sum of the potential on the nodes of the layer of elements beside it.
pub struct Plate {
    /// The indices along z of those nodes.
    pub levels: Vec<usize>,
    /// The weight of each level in the derivative along the inward normal, in 1/m.
    slopes: Vec<f64>,
    /// For each horizontal node, its area times the conductivity there, in S m.
    pub conductances: Vec<f64>,
}

impl Plate {
    /// The inward derivative of a potential that is given on [`Self::levels`].
    pub fn slope(&self, potential: &[f64]) -> f64 {
        self.slopes.iter().zip(potential).map(|(weight, value)| weight * value).sum()
    }
}

/// The ground and the ionosphere on one grid. Their weights are found once, and serve every time.
pub struct Plates {
    pub plates: [Plate; 2],
    /// The currents of the fair weather, in A. A cloud that touches a plate changes them.
    pub fair_currents: [f64; 2],
    /// The indices of all nodes along x and along y.
    horizontal: [Vec<usize>; 2],
}

impl Plates {
    pub fn new(storm: &Storm, [x, y, z]: &[Axis; 3]) -> Self {
        // The area of each node, times its cloudiness less `base`.
        let cloudy_areas = |height: f64, base: f64| -> Vec<f64> {
            let area = move |i: usize, j: usize| {
                x.masses[i] * y.masses[j] * (storm.cloudiness([x.nodes[i], y.nodes[j], height]) - base)
            };
            (0..x.size()).flat_map(|i| (0..y.size()).map(move |j| area(i, j))).collect()
        };
        let copies = f64::from(1 << (u32::from(x.mirrored) + u32::from(y.mirrored)));
        let plates = [(0, 0, 1.0), (z.size() - 1 - z.degree, z.degree, -1.0)].map(|(first, wall, inward)| {
            let (bottom, top) = (z.nodes[first], z.nodes[first + z.degree]);
            // The slope of a linear element belongs to its middle.
            let height = if z.degree == 1 { (bottom + top) / 2.0 } else { z.nodes[first + wall] };
            let sigma = copies * storm.problem.conductivity.at(height);
            Plate {
                levels: (first..=first + z.degree).collect(),
                slopes: z.slopes[wall].iter().map(|weight| inward * weight / (top - bottom)).collect(),
                conductances: cloudy_areas(height, 0.0).iter().map(|area| sigma * area).collect(),
            }
        });
        let area = 4.0 * storm.problem.half_width.iter().product::<f64>() / copies;
        let fair_currents = [0, 1].map(|plate| {
            storm.fair_currents()[plate] * (1.0 + cloudy_areas(storm.walls(2)[plate], 1.0).iter().sum::<f64>() / area)
        });
        Self { plates, fair_currents, horizontal: [x, y].map(|axis| (0..axis.size()).collect()) }
    }

    /// In A, of a potential that `gather` gives on the tensor product of three lists of nodes, with z fastest.
    pub fn currents(&self, gather: impl Fn([&[usize]; 3]) -> Vec<f64>) -> [f64; 2] {
        self.plates.each_ref().map(|plate| {
            let potential = gather([&self.horizontal[0], &self.horizontal[1], &plate.levels]);
            let slopes: Vec<f64> = potential.chunks(plate.levels.len()).map(|line| plate.slope(line)).collect();
            f64::dot(&plate.conductances, &slopes)
        })
    }
}

//! Where the incident power goes.

use crate::problem::Problem;
use oseen_numerics::Complex64;
use oseen_numerics::sort::StableSort;
use serde::Serialize;

#[oseen_numerics::wire]
#[derive(Clone, Serialize)]
pub struct Order {
    pub order: [i32; 2],
    pub reflectance: f64,
    /// Into `below`. If that absorbs, orders that do not propagate have some too.
    pub transmittance: f64,
    /// Whether it propagates above or below.
    #[serde(skip)]
    pub propagates: bool,
}

/// Fractions of the incident power at one wavelength.
#[oseen_numerics::wire]
#[derive(Clone, Serialize)]
pub struct Powers {
    pub reflectance: f64,
    pub transmittance: f64,
    /// By each layer's own material.
    pub layers: Vec<f64>,
    /// By each inclusion of each layer.
    pub inclusions: Vec<Vec<f64>>,
    /// Ascending.
    pub orders: Vec<Order>,
    /// The squares of the amplitudes that propagate away. Unlike powers, they change when a resonance shifts at its peak.
    #[serde(skip)]
    pub phasors: Vec<Complex64>,
}

impl Powers {
    /// With nothing in it, and no orders.
    pub fn none(problem: &Problem) -> Self {
        Self {
            reflectance: 0.0,
            transmittance: 0.0,
            layers: vec![0.0; problem.layers.len()],
            inclusions: problem.layers.iter().map(|layer| vec![0.0; layer.inclusions.len()]).collect(),
            orders: Vec::new(),
            phasors: Vec::new(),
        }
    }

    /// Adds the absorption of `other` in layers and inclusions.
    pub fn add_absorbed(&mut self, other: &Self, weight: f64) {
        let sums = self.layers.iter_mut().chain(self.inclusions.iter_mut().flatten());
        sums.zip(other.absorbed()).for_each(|(sum, value)| *sum += weight * value);
    }

    /// Sets the totals to the sums over `orders`, and keeps those that propagate.
    pub fn set_orders(&mut self, mut orders: Vec<Order>) {
        self.reflectance = orders.iter().map(|order| order.reflectance).sum();
        self.transmittance = orders.iter().map(|order| order.transmittance).sum();
        orders.retain(|order| order.propagates);
        orders.stable_sort_by_key(|order| order.order);
        self.orders = orders;
    }

    fn absorbed(&self) -> impl Iterator<Item = f64> {
        self.layers.iter().chain(self.inclusions.iter().flatten()).copied()
    }

    /// How far the parts are from adding up to 1.
    pub fn imbalance(&self) -> f64 {
        (self.reflectance + self.transmittance + self.absorbed().sum::<f64>() - 1.0).abs()
    }

    /// The largest difference in any figure that a user is given.
    pub fn distance(&self, other: &Self) -> f64 {
        let figures = |powers: &Self| -> Vec<f64> {
            let whole = powers.layers.iter().zip(&powers.inclusions).map(|(own, held)| own + held.iter().sum::<f64>());
            [powers.reflectance, powers.transmittance].into_iter().chain(whole).chain(powers.absorbed()).collect()
        };
        let orders = [(self, other), (other, self)].into_iter().flat_map(|(one, two)| {
            one.orders.iter().map(|order| {
                let twin = two.orders.binary_search_by_key(&order.order, |twin| twin.order).map(|at| &two.orders[at]);
                let (reflectance, transmittance) =
                    twin.map_or((0.0, 0.0), |twin| (twin.reflectance, twin.transmittance));
                (order.reflectance - reflectance).abs().max((order.transmittance - transmittance).abs())
            })
        });
        figures(self).into_iter().zip(figures(other)).map(|(a, b)| (a - b).abs()).chain(orders).fold(0.0, f64::max)
    }
}

#[oseen_numerics::wire]
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Answer {
    pub powers: Powers,
    /// Absolute, for every figure of `powers`.
    pub error_estimate: f64,
}

/// The reply of a route for some wavelengths.
#[oseen_numerics::wire]
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Solved {
    pub answers: Vec<Answer>,
    /// Of the largest system, and the highest order of its elements.
    pub unknowns: usize,
    pub order: usize,
    pub factorizations: usize,
    pub iterations: usize,
    /// What kept it from the tolerance, as a sentence with a remedy.
    pub obstacle: Option<String>,
    /// Whether that was the memory. Only the cell route tells, since only it is first tried with a part of the memory.
    pub is_cramped: bool,
}

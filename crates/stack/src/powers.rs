//! Where the incident power goes, and the amplitudes and the fields that carry it.

use crate::harmonic::Harmonic;
use crate::problem::Problem;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, packed};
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
    /// If they are wanted, for each incident beam: the reflected s and p, and the transmitted s and p.
    pub amplitudes: Vec<[Complex64; 4]>,
}

impl Order {
    /// With no light in it.
    pub fn unlit(problem: &Problem, sample: usize, harmonic: &Harmonic) -> Self {
        let propagates = problem.propagates(sample, harmonic);
        let beams = if propagates && problem.outputs.amplitudes { problem.light.beams.len() } else { 0 };
        let amplitudes = vec![[Complex64::ZERO; 4]; beams];
        Self { order: harmonic.order, reflectance: 0.0, transmittance: 0.0, propagates, amplitudes }
    }

    /// Adds a wave that leaves above (0) or below (1), given the direction of its tangential E and the order's basis.
    pub fn add_wave(&mut self, beam: usize, side: usize, amplitude: Complex64, [x, y]: [f64; 2], basis: [[f64; 2]; 2]) {
        let own = self.amplitudes.get_mut(beam).into_iter().flat_map(|all| &mut all[2 * side..]);
        own.zip(basis).for_each(|(sum, [u, v])| *sum += amplitude * (x * u + y * v));
    }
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
    /// Ex, Ey and Ez at each point, over the incident amplitude. Light that is a sum of powers has none.
    #[serde(with = "packed::complex")]
    pub field: Vec<Complex64>,
    /// The root of the mean of `|E|^2` at each point.
    pub magnitudes: Vec<f64>,
    /// What is absorbed per nm at each point of the profile.
    pub profile: Vec<f64>,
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
            field: Vec::new(),
            magnitudes: Vec::new(),
            profile: vec![0.0; problem.outputs.profile.len()],
        }
    }

    /// Adds the absorption of `other` in layers and inclusions.
    pub fn add_absorbed(&mut self, other: &Self, weight: f64) {
        let sums = self.layers.iter_mut().chain(self.inclusions.iter_mut().flatten());
        let values = other.absorbed().chain(other.profile.iter().copied());
        sums.chain(&mut self.profile).zip(values).for_each(|(sum, value)| *sum += weight * value);
    }

    /// Keeps those that propagate.
    pub fn set_orders(&mut self, mut orders: Vec<Order>) {
        orders.retain(|order| order.propagates);
        orders.stable_sort_by_key(|order| order.order);
        self.orders = orders;
    }

    fn absorbed(&self) -> impl Iterator<Item = f64> {
        self.layers.iter().chain(self.inclusions.iter().flatten()).copied()
    }

    /// All its powers, and the parts of its amplitudes.
    pub fn numbers(&self) -> Vec<f64> {
        let orders = self.orders.iter().flat_map(|order| {
            let amplitudes = order.amplitudes.as_flattened().iter().flat_map(|it| [it.re, it.im]);
            amplitudes.chain([order.reflectance, order.transmittance])
        });
        [self.reflectance, self.transmittance].into_iter().chain(self.absorbed()).chain(orders).collect()
    }

    /// How far the parts are from adding up to 1.
    pub fn imbalance(&self) -> f64 {
        (self.reflectance + self.transmittance + self.absorbed().sum::<f64>() - 1.0).abs()
    }

    /// The largest difference in the field at the probes.
    fn field_distance(&self, other: &Self, probes: usize) -> f64 {
        let square =
            |(a, b): (&[Complex64], &[Complex64])| a.iter().zip(b).map(|(a, b)| (a - b).norm_sqr()).sum::<f64>();
        let vectors = self.field.chunks(3).zip(other.field.chunks(3)).map(|pair| square(pair).sqrt()).take(probes);
        let sizes = self.magnitudes.iter().zip(&other.magnitudes).map(|(a, b)| (a - b).abs()).take(probes);
        vectors.chain(sizes).fold(0.0, f64::max)
    }

    /// The largest difference in any figure for which the tolerance holds.
    pub fn distance(&self, other: &Self, problem: &Problem) -> f64 {
        let figures = |powers: &Self| -> Vec<f64> {
            let whole = powers.layers.iter().zip(&powers.inclusions).map(|(own, held)| own + held.iter().sum::<f64>());
            [powers.reflectance, powers.transmittance].into_iter().chain(whole).chain(powers.absorbed()).collect()
        };
        let orders = [(self, other), (other, self)].into_iter().flat_map(|(one, two)| {
            one.orders.iter().map(|order| {
                let twin = two.orders.binary_search_by_key(&order.order, |twin| twin.order).map(|at| &two.orders[at]);
                let (reflectance, transmittance, amplitudes) = twin
                    .map_or((0.0, 0.0, &[][..]), |it| (it.reflectance, it.transmittance, it.amplitudes.as_flattened()));
                let powers = (order.reflectance - reflectance).abs().max((order.transmittance - transmittance).abs());
                order
                    .amplitudes
                    .as_flattened()
                    .iter()
                    .zip(amplitudes)
                    .map(|(a, b)| (a - b).norm())
                    .fold(powers, f64::max)
            })
        });
        let field = problem.outputs.probe_weight * self.field_distance(other, problem.outputs.probes);
        figures(self).into_iter().zip(figures(other)).map(|(a, b)| (a - b).abs()).chain(orders).fold(field, f64::max)
    }
}

#[oseen_numerics::wire]
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Answer {
    pub powers: Powers,
    /// Absolute, for every power and amplitude, and for the field at the probes times its weight.
    pub error_estimate: f64,
    /// For each variation that the route has followed: the powers after its step, and the relative error of their change.
    pub varied: Vec<Option<(Powers, f64)>>,
}

impl Answer {
    pub fn new(powers: Powers, error_estimate: f64) -> Self {
        Self { powers, error_estimate, varied: Vec::new() }
    }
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
    /// Whether that was the memory. Only the routes with a mesh of the cell tell, since only they are first tried with a part of the memory.
    pub is_cramped: bool,
}

//! The functions of the depth with which the residual is tested, and the operators that turn it into corrections.
//!
//! On `f(x, y) psi(z)`, with psi falling off at a rate s, the energy of a field is about `S + s² M` for edge functions f,
//! and `k² |eps| (L + s² N)` for the gradient of a nodal one. L is the Laplacian. These are definite, and need not
//! follow the wavelength closely, so their factors serve a whole spectrum.

use super::layers::{Layers, reach};
use super::space::{Definite, Number, Space, Unknowns};
use crate::triangle::{EDGE, NODAL};
use oseen_numerics::Result;
use std::f64::consts::TAU;

/// The shift of the Laplacian, times the period squared. It keeps a constant from being singular.
const LAPLACE_SHIFT: f64 = 1e-4;
/// Weights whose ratios differ by less than this factor among the zones share one factorisation.
const ALIKE: f64 = 2.5;
/// The lowest rate over the largest wavenumber of the harmonics, and the most that each is above the one before.
const LOWEST_RATE: f64 = 0.8;
const RATE_RATIO: f64 = 8.0;
/// Beyond so many times the lowest rate the field is static, and only gradients are tested.
const STATIC: f64 = 10.0;

/// Which operators correct a part of the residual. The nodal one's weights are too small by `scale`.
#[derive(Clone, Copy)]
pub struct Operators {
    pub edge: Option<usize>,
    pub nodal: usize,
    pub scale: f64,
}

/// `exp(-rate |z - depth|)` at a face, and an odd function of the same width.
pub struct FaceTest {
    pub depth: f64,
    pub rate: f64,
    pub operators: Operators,
}

pub struct Preconditioner<'a, T> {
    pub laplace: Definite<'a, T>,
    /// The first two are the edge and the nodal one at the lowest rate.
    pub all: Vec<Definite<'a, T>>,
    /// By rising rate.
    pub tests: Vec<FaceTest>,
    /// For the modes of each layer that decay more slowly than the lowest rate.
    pub bulk: Vec<Operators>,
    pub lowest: f64,
}

fn laplace<'a, T: Number>(layers: &Layers, space: &Space, unknowns: &'a Unknowns) -> Result<Definite<'a, T>> {
    let longest = layers.cell.lattice.area() / layers.cell.lattice.shortest();
    space.factor(unknowns, NODAL, vec![[1.0, LAPLACE_SHIFT / (longest * longest)]; space.section.zones.len()])
}

impl<'a, T: Number> Preconditioner<'a, T> {
    /// For some samples that share the space.
    pub fn new(layers: &Layers, space: &Space, unknowns: &'a Unknowns, samples: &[usize]) -> Result<Self> {
        let (cell, zones) = (layers.cell, &space.section.zones);
        let (problem, k) = (cell.problem, cell.problem.wavenumber(samples[samples.len() / 2]));
        // The least is the safe one, since it overrates the residual.
        let sizes: Vec<f64> = (0..problem.materials.len())
            .map(|it| samples.iter().map(|&sample| problem.eps(it, sample).norm()).fold(f64::MAX, f64::min).max(1.0))
            .collect();
        // Of each zone, under the square of a test function at a face.
        let mean = |depth: f64, rate: f64| -> Vec<f64> {
            let share = |z: f64| (0.5 - 0.5 * (-2.0 * rate * (z - depth).abs()).exp()).copysign(z - depth);
            let bounds = [&[f64::MIN], &cell.faces[..], &[f64::MAX]].concat();
            let mut all = vec![0.0; zones.len()];
            for pair in bounds.windows(2) {
                let slab = layers.slabs.iter().position(|slab| slab.depths == pair);
                for (sum, zone) in all.iter_mut().zip(zones) {
                    let material = slab
                        .map_or_else(|| cell.host_at(pair[0] / 2.0 + pair[1] / 2.0).material, |it| zone[it].material);
                    *sum += (share(pair[1]) - share(pair[0])) * sizes[material];
                }
            }
            all
        };
        let longest = cell.lattice.area() / cell.lattice.shortest();
        let lowest = LOWEST_RATE * samples.iter().map(|&it| reach(cell, it)).fold(TAU / longest, f64::max);
        let mut own = Self {
            laplace: laplace(layers, space, unknowns)?,
            all: Vec::new(),
            tests: Vec::new(),
            bulk: Vec::new(),
            lowest,
        };
        let mut operators = |eps: Vec<f64>, rate: f64, has_edge: bool| {
            let mut similar = |family: usize, weights: Vec<[f64; 2]>| -> Result<(usize, f64)> {
                for (index, known) in own.all.iter().enumerate().filter(|it| it.1.family == family) {
                    let ratios = weights.as_flattened().iter().zip(known.weights.as_flattened()).map(|(a, b)| a / b);
                    let (low, high) = ratios.fold((f64::MAX, 0.0f64), |(low, high), it| (low.min(it), high.max(it)));
                    if high < ALIKE * low {
                        return Ok((index, (low * high).sqrt()));
                    }
                }
                own.all.push(space.factor(unknowns, family, weights)?);
                Ok((own.all.len() - 1, 1.0))
            };
            let edge =
                has_edge.then(|| similar(EDGE, eps.iter().map(|eps| [1.0, (rate * rate).max(k * k * eps)]).collect()));
            let edge = edge.transpose()?.map(|it| it.0);
            let (nodal, scale) = similar(NODAL, eps.iter().map(|eps| [*eps, eps * rate * rate]).collect())?;
            Ok(Operators { edge, nodal, scale })
        };
        // The edge of a metal leaves most of its residual in the finest cells, so the rates must reach those.
        let span = (0.6 * space.section.finest / lowest).max(2.0);
        let (mut tests, steps) = (Vec::<FaceTest>::new(), span.log(RATE_RATIO).ceil());
        for rate in (0..=steps as usize).map(|step| lowest * span.powf(step as f64 / steps)) {
            for depth in layers.slabs.iter().flat_map(|slab| slab.depths) {
                // A face that is near the last one has much the same function.
                if tests.last().is_none_or(|last| last.rate < rate || (depth - last.depth) * rate > 0.5) {
                    let has_edge = rate < STATIC * lowest;
                    tests.push(FaceTest { depth, rate, operators: operators(mean(depth, rate), rate, has_edge)? });
                }
            }
        }
        let bulk = layers.middles().map(|depth| operators(mean(depth, lowest), lowest, true)).collect::<Result<_>>()?;
        Ok(Self { tests, bulk, ..own })
    }

    /// The Laplacian and the first two operators on other unknowns.
    pub fn restricted<'u>(
        &self,
        layers: &Layers,
        space: &Space,
        unknowns: &'u Unknowns,
    ) -> Result<Preconditioner<'u, T>> {
        let all = self.all[..2]
            .iter()
            .map(|it| space.factor(unknowns, it.family, it.weights.clone()))
            .collect::<Result<_>>()?;
        Ok(Preconditioner {
            laplace: laplace(layers, space, unknowns)?,
            all,
            tests: Vec::new(),
            bulk: Vec::new(),
            lowest: self.lowest,
        })
    }
}

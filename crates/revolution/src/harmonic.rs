//! The powers, the moments and the field of one azimuthal order, from its coordinates in the reduced basis.

use crate::gradient::Slopes;
use crate::region_basis::parts;
use crate::scene::SpectralPoint;
use crate::space::azimuthal_weight;
use crate::sweep::{Accepted, Sweeper};
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, join_parts, product};

/// One parity of one azimuthal order at one wavelength. Powers are in the units of the result.
pub struct Harmonic {
    /// In each core and coating.
    pub absorbed: Vec<f64>,
    /// Their sum without conjugates. It has a phase, which shows a shifted resonance even at its peak.
    pub absorption_phasor: Complex64,
    /// What the substrate and the matched layer, or the outgoing waves, take from the scattered field. Only those waves give it a phasor.
    pub outflow: f64,
    pub outflow_phasor: Complex64,
    /// For each sampled region and then any dipole, by amplitude and by point of its grid.
    pub moments: Vec<Vec<Complex64>>,
    /// The unknowns, if they are kept.
    pub field: Vec<Complex64>,
    pub residual: f64,
    /// By each of the scene's variations, or none.
    pub slopes: Vec<Slopes>,
}

/// For each sample, one for each parity.
pub fn harmonics(sweeper: &Sweeper, accepted: &Accepted, keeps_fields: bool) -> Vec<Vec<Harmonic>> {
    let Accepted { samples, solutions, .. } = accepted;
    let (scene, m, parities) = (sweeper.shared.scene, sweeper.system.m, sweeper.count);
    let cases: Vec<_> =
        sweeper.cases(samples).into_iter().map(|case| (case, &sweeper.samples[case / parities])).collect();
    let mut responses: Vec<_> = sweeper.regions.iter().map(|it| it.responses(&cases, solutions).into_iter()).collect();
    let is_lossy = |term: usize| samples.iter().any(|&sample| sweeper.weights[sample][term].im != 0.0);
    let outside: Vec<_> = (0..sweeper.images.len())
        .filter(|&term| sweeper.system.terms[term].kind.region.filling.is_none() && is_lossy(term))
        .map(|term| (term, product(sweeper.images[term].projection.as_ref(), solutions.as_ref())))
        .collect();
    let fields = keeps_fields.then(|| product(sweeper.vectors.as_ref(), solutions.as_ref()));
    let amplitudes = product(sweeper.outgoing.projection.as_ref(), solutions.as_ref());
    let harmonic = |(index, &(case, sample)): (usize, &(usize, &SpectralPoint))| {
        let unit = azimuthal_weight(m) * scene.power_unit(sample) / (sample.k * scene.source_index(sample));
        let loss = |(term, images): &(usize, Mat<f64>)| {
            let form: f64 = parts(solutions, index).zip(parts(images, index)).map(|(a, b)| (a.conj() * b).re).sum();
            unit * sweeper.weights[case / parities][*term].im * form
        };
        let mut harmonic = Harmonic {
            absorbed: vec![0.0; scene.fillings.len()],
            absorption_phasor: Complex64::ZERO,
            outflow: outside.iter().map(loss).sum(),
            outflow_phasor: Complex64::ZERO,
            moments: Vec::new(),
            field: fields.as_ref().map_or(Vec::new(), |fields| join_parts(fields.as_ref(), index)),
            residual: accepted.residuals[index / parities],
            slopes: Vec::new(),
        };
        for (amplitude, admittance) in parts(&amplitudes, index).zip(&sweeper.admittances[case / parities]) {
            harmonic.outflow += unit * admittance.im * amplitude.norm_sqr();
            harmonic.outflow_phasor += unit * admittance.im * amplitude * amplitude;
        }
        for (region, response) in sweeper.regions.iter().zip(responses.iter_mut().filter_map(Iterator::next)) {
            if let Some(filling) = region.sampled.region.filling {
                harmonic.absorbed[filling] += unit * response.loss;
                harmonic.absorption_phasor += unit * response.loss_phasor;
            }
            harmonic.moments.push(response.moments);
        }
        harmonic.moments.extend(sweeper.shared.dipole.map(|_| sweeper.load_factors[case].clone()));
        harmonic
    };
    let mut all = cases.iter().enumerate().map(harmonic);
    samples.iter().map(|_| all.by_ref().take(parities).collect()).collect()
}

//! A stack without inclusions, exactly. Each anisotropic layer is a slab of the network.

use crate::anisotropic::AnisotropicWave;
use crate::chain::{SlabFields, join};
use crate::network::{Network, Response};
use crate::powers::{Answer, Solved};
use crate::problem::{Layer, Problem};
use crate::section::Slab;
use oseen_geometry::Vec3;
use oseen_geometry::planar::Point;
use oseen_numerics::dense::{Mat, product};
use oseen_numerics::{Complex64, Result, abort};

/// Round-off in a stack, per layer and per radian of its phase.
const ROUND_OFF: f64 = 8.0 * f64::EPSILON;

/// The error of the flat layers' powers at one wavelength.
pub fn round_off(problem: &Problem, sample: usize) -> f64 {
    let phase = |layer: &Layer| {
        let index = problem.medium(layer.material, sample).map_or(0.0, |medium| medium.index().re.abs());
        1.0 + f64::from(layer.coherent) * index * problem.wavenumber(sample) * layer.thickness
    };
    ROUND_OFF * (1.0 + problem.layers.iter().map(phase).sum::<f64>())
}

/// An anisotropic layer at one sample.
struct Plate {
    layer: usize,
    depths: [f64; 2],
    wave: AnisotropicWave,
}

impl Plate {
    /// Adds to a beam's response, given the amplitudes that enter and that leave.
    fn add_to(
        &self,
        response: &mut Response,
        problem: &Problem,
        sample: usize,
        [entering, leaving]: [&[Complex64]; 2],
    ) {
        let (Layer { material, thickness, .. }, [top, bottom]) = (&problem.layers[self.layer], self.depths);
        if problem.principal(*material).any(|it| problem.eps(it, sample).im != 0.0) {
            let [inflow, outflow] = [entering, leaving].map(|all| all.iter().map(Complex64::norm_sqr).sum::<f64>());
            response.absorbed.layers[self.layer] = inflow - outflow;
        }
        let field_at = |depth: f64| {
            abort::poll();
            self.wave.field(*thickness, entering, depth - top)
        };
        for (&Vec3([x, y, depth]), field) in problem.outputs.points.iter().zip(&mut response.field) {
            if (top..bottom).contains(&depth) {
                let phase = problem.harmonic(sample, [0, 0]).phase_at(x, y);
                *field = field_at(depth).map(|part| part * phase);
            }
        }
        let profile = problem.outputs.profile.iter().zip(&mut response.absorbed.profile);
        for (point, density) in profile.filter(|it| it.0.layer == self.layer) {
            *density = problem.loss_density(*material, sample, field_at(point.depth));
        }
    }
}

fn responses(problem: &Problem, sample: usize, network: &Network, plates: &[Plate]) -> Result<Vec<Response>> {
    let fields = |plate: &Plate| {
        let blocks = plate.wave.scattering(problem.layers[plate.layer].thickness);
        let leaving = Mat::from_fn(4, 4, |i, j| blocks[i / 2][j / 2][i % 2][j % 2]);
        SlabFields { entering: Mat::identity(4, 4), leaving }
    };
    let (slabs, beams): (Vec<_>, _) = (plates.iter().map(fields).collect(), network.feeds());
    let gaps: Vec<_> =
        (0..=plates.len()).map(|gap| (0..2).map(|wave| network.echoes_in(gap, wave)).collect()).collect();
    let mut feeds = Mat::zeros(4 * plates.len(), beams.len());
    for (beam, waves) in beams.iter().enumerate() {
        waves.iter().for_each(|it| feeds[(2 * it.port + it.wave, beam)] += it.amplitude);
    }
    let entering = join(&slabs, &gaps, feeds.as_ref()).ok_or_else(|| network.failure())?;
    let mut responses = vec![network.no_response(); beams.len()];
    for (index, (plate, entering)) in plates.iter().zip(&entering).enumerate() {
        let leaving = product(slabs[index].leaving.as_ref(), entering.as_ref());
        for (beam, response) in responses.iter_mut().enumerate() {
            response.leaving[4 * index..][..4].copy_from_slice(leaving.col_as_slice(beam));
            plate.add_to(response, problem, sample, [entering, &leaving].map(|all| all.col_as_slice(beam)));
        }
    }
    Ok(responses)
}

/// The exact result of a stack without its inclusions.
pub fn solve_flat(problem: &Problem) -> Result<Solved> {
    let faces = problem.faces();
    let is_plate =
        |&layer: &usize| faces[layer] < faces[layer + 1] && problem.is_anisotropic(problem.layers[layer].material);
    let layers: Vec<usize> = (0..problem.layers.len()).filter(is_plate).collect();
    let answer = |sample: usize| {
        abort::poll();
        let harmonic = problem.harmonic(sample, [0, 0]);
        let plate = |&layer: &usize| {
            let wave = AnisotropicWave::new(problem, sample, problem.layers[layer].material, &harmonic);
            Plate { layer, depths: [faces[layer], faces[layer + 1]], wave }
        };
        let plates: Vec<Plate> = layers.iter().map(plate).collect();
        let slabs: Vec<Slab> =
            plates.iter().map(|plate| Slab { depths: plate.depths, admittances: [1.0; 2] }).collect();
        let network = Network::new(problem, sample, vec![harmonic], &slabs, Point::ZERO);
        let responses = if plates.is_empty() { Vec::new() } else { responses(problem, sample, &network, &plates)? };
        let powers = network.powers(&responses)?;
        let slices: f64 = plates.iter().map(|plate| plate.wave.slices(plate.depths[1] - plate.depths[0])).sum();
        let error_estimate = round_off(problem, sample) + ROUND_OFF * slices + powers.imbalance();
        Ok(Answer::new(powers, error_estimate))
    };
    Ok(Solved { answers: (0..problem.wavelengths.len()).map(answer).collect::<Result<_>>()?, ..Solved::default() })
}

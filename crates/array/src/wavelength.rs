//! The coupled particles at one wavelength, and how the result moves when each truncation is made coarser.

use crate::basis::{Basis, Expansion};
use crate::channels::{Channels, GRAZING_ERROR, Pair};
use crate::coupling::{Block, Coupling};
use crate::estimate::{Changes, VARIANTS, Variant};
use crate::layout::{Layout, Particle};
use crate::plan::Plan;
use crate::responses::Responses;
use oseen_fem::transition::Transition;
use oseen_geometry::mirrors::sign;
use oseen_lattice::multipoles::{Moments, MultipoleSums};
use oseen_mesh::Vec3;
use oseen_multipole::translation::Translation;
use oseen_numerics::dense::{Lu, Mat, MatRef, product};
use oseen_numerics::iteration::inner;
use oseen_numerics::{Code, Complex64, Error, Result, abort};
use oseen_stack::{powers::Powers, round_off};

/// The result, its variants, and each of those with its change turned by a right angle.
const COLUMNS: usize = 1 + 2 * VARIANTS.len();
/// A turned change shows the shift of a resonance even at its peak, where the powers are stationary.
const TURNED_WEIGHT: f64 = 0.5;

/// What all the wavelengths of a plan share.
pub struct Solver<'a> {
    pub layout: &'a Layout<'a>,
    pub plan: &'a Plan,
    pub bases: &'a [Basis],
    pub responses: &'a Responses,
    pub grid: MultipoleSums,
    pub translation: Translation,
}

/// The fields of one class. Columns go through the parts of the light fastest.
struct ClassSolution {
    class: usize,
    /// For each column and channel, the waves that leave the slab because of the particles.
    scattered: Vec<Vec<Pair>>,
    /// For each particle, by column up to the turned ones.
    absorbed: Vec<Vec<f64>>,
    /// The power that the residuals of the sweeps may move.
    sweep: f64,
}

/// The loss and the reaction of one block, for the result and for a variant.
struct BlockTransition<'a> {
    block: &'a Block<'a>,
    degree: usize,
    transitions: [Transition; 3],
    residual: f64,
}

impl BlockTransition<'_> {
    /// The matrices of a variant, and the amplitudes that it keeps of this block's rows.
    fn select(&self, variant: Option<Variant>, amplitudes: MatRef<'_, Complex64>) -> (&Transition, Mat<Complex64>) {
        let own = amplitudes.get(self.block.rows.clone(), ..).to_owned();
        let which = if let Some(Variant::Order(which)) = variant { which } else { 0 };
        (&self.transitions[which], self.cut(variant, own))
    }

    fn cut(&self, variant: Option<Variant>, mut values: Mat<Complex64>) -> Mat<Complex64> {
        if let Some(Variant::Degree(dropped)) = variant {
            let kept = self.block.expansion.family.waves.partition_point(|wave| wave.l + dropped <= self.degree);
            values.get_mut(kept.., ..).fill(Complex64::ZERO);
        }
        values
    }

    /// The loss of each column.
    fn loss(&self, variant: Option<Variant>, amplitudes: MatRef<'_, Complex64>) -> Vec<f64> {
        let (transition, own) = self.select(variant, amplitudes);
        let weighted = product(transition.loss.as_ref(), own.as_ref());
        (0..own.ncols()).map(|index| inner(own.col_as_slice(index), weighted.col_as_slice(index)).re).collect()
    }
}

/// `T a` in a variant.
fn react(responses: &[BlockTransition], variant: Option<Variant>, amplitudes: &Mat<Complex64>) -> Mat<Complex64> {
    let mut reactions = Mat::zeros(amplitudes.nrows(), amplitudes.ncols());
    for response in responses {
        let (transition, own) = response.select(variant, amplitudes.as_ref());
        let own = response.cut(variant, product(transition.reaction.as_ref(), own.as_ref()));
        reactions.get_mut(response.block.rows.clone(), ..).copy_from(own);
    }
    reactions
}

impl Solver<'_> {
    fn undamped(&self, sample: usize) -> Error {
        let message = format!(
            "At {} nm the array holds a wave that nothing damps. Give a material a small loss, or change the angle or \
             the wavelength a little.",
            self.layout.problem.wavelengths[sample]
        );
        Error::new(Code::NotConverged, message)
    }

    /// About each particle, of the lattice of each particle in turn.
    fn lattice_sums(&self, sample: usize) -> Vec<Moments> {
        let (layout, mut all) = (self.layout, Vec::<Moments>::new());
        let (k, bloch) = (layout.wavenumber(sample), layout.problem.harmonic(sample, [0, 0]).q);
        for target in &layout.particles {
            abort::poll();
            for offset in layout.particles.iter().map(|source| target.centre - source.centre) {
                let known = all.first().filter(|_| offset == Vec3::default()).cloned();
                all.push(known.unwrap_or_else(|| self.grid.at(k, bloch, offset.0, |q| layout.floquet(sample, q))));
            }
        }
        all
    }

    fn blocks<'e>(&self, class: usize, channels: &Channels, expansions: &[&'e [Expansion]]) -> Vec<Block<'e>> {
        let mut blocks = Vec::<Block>::new();
        for (particle, own) in expansions.iter().enumerate() {
            for expansion in own.iter().filter(|it| it.family.walls & self.layout.mirrors == class) {
                let first = blocks.last().map_or(0, |block| block.rows.end);
                blocks.push(Block::new(self.layout, channels, particle, expansion, first));
            }
        }
        blocks
    }

    /// Solves `(1 - W T) a = a0`. The variants take the same factors, and so are right to first order in their change.
    fn fields<'b>(
        &self,
        sample: usize,
        class: usize,
        channels: &Channels,
        blocks: &'b [Block],
        coupling: &Coupling,
    ) -> Result<ClassSolution> {
        let (layout, parts) = (self.layout, channels.light_parts());
        let response = |block: &'b Block<'b>| {
            let (kind, expansion) = (layout.particles[block.particle].kind, block.expansion);
            let (transitions, residual) = self.responses.of(kind, sample, expansion, self.plan.orders());
            BlockTransition { block, degree: self.bases[kind].degree, transitions, residual }
        };
        let responses: Vec<_> = blocks.iter().map(response).collect();
        let system = coupling.system(responses.iter().map(|it| (it.block.rows.clone(), &it.transitions[0].reaction)));
        let factors = Lu::new(system).ok_or_else(|| self.undamped(sample))?;
        let incident = |part| blocks.iter().flat_map(|block| block.incident(channels, part)).collect();
        let incident: Vec<Vec<_>> = (0..parts).map(incident).collect();
        let mut amplitudes = Mat::from_fn(incident[0].len(), parts, |row, part| incident[part][row]);
        factors.solve(amplitudes.as_mut());
        let own = react(&responses, None, &amplitudes);

        // The loss integral over this is a fraction of the incident power.
        let unit = layout.problem.wavenumber(sample) * layout.medium(sample)[1] * layout.area();
        let mut absorbed = vec![vec![0.0; (1 + VARIANTS.len()) * parts]; layout.particles.len()];
        let mut reactions = Mat::zeros(own.nrows(), COLUMNS * parts);
        for (index, variant) in std::iter::once(None).chain(VARIANTS.map(Some)).enumerate() {
            let direct = react(&responses, variant, &amplitudes) - &own;
            let mut returned = match variant {
                Some(Variant::Ring) => -product(coupling.ring.as_ref(), own.as_ref()),
                Some(Variant::Taylor) => -product(coupling.taylor.as_ref(), own.as_ref()),
                _ => product(coupling.whole.as_ref(), direct.as_ref()),
            };
            factors.solve(returned.as_mut());
            let (change, varied) = (direct + react(&responses, None, &returned), &amplitudes + returned);
            reactions.subcols_mut(index * parts, parts).copy_from(&own + &change);
            if variant.is_some() {
                let turned = Mat::from_fn(own.nrows(), parts, |i, j| own[(i, j)] + Complex64::I * change[(i, j)]);
                reactions.subcols_mut((index + VARIANTS.len()) * parts, parts).copy_from(turned);
            }
            for response in &responses {
                let sums = absorbed[response.block.particle][index * parts..].iter_mut();
                sums.zip(response.loss(variant, varied.as_ref())).for_each(|(sum, loss)| *sum += loss / unit);
            }
        }
        let mut scattered = vec![vec![Pair::default(); channels.channels.len()]; reactions.ncols()];
        blocks.iter().for_each(|block| block.emit(reactions.as_ref(), &mut scattered));
        for (wave, channel) in scattered.iter_mut().flat_map(|waves| waves.iter_mut().zip(&channels.channels)) {
            *wave = channel.leaving(*wave, Complex64::ZERO);
        }
        let mut sweep = 0.0;
        for BlockTransition { block, residual, .. } in &responses {
            for (row, wave) in block.rows.clone().zip(&block.expansion.family.waves) {
                let error = residual / self.plan.weight(layout, layout.particles[block.particle].kind, wave.l);
                let exchanged = (0..parts).map(|part| (amplitudes[(row, part)] * own[(row, part)]).norm());
                sweep += error * exchanged.sum::<f64>();
            }
        }
        Ok(ClassSolution { class, scattered, absorbed, sweep: sweep / (unit * parts as f64) })
    }

    /// Of one of the [`COLUMNS`], with the share of the outermost ring.
    fn powers(&self, channels: &Channels, fields: &[ClassSolution], column: usize) -> (Powers, f64) {
        let parts = channels.light_parts();
        let (mut powers, ring) = channels.powers(column == 0, |part, channel, planes| {
            fields.iter().fold(Pair::default(), |sums, ClassSolution { class, scattered, .. }| {
                [0, 1].map(|side| sums[side] + scattered[column * parts + part][channel][side] * sign(*class, planes))
            })
        });
        let first = if column <= VARIANTS.len() { column * parts } else { 0 };
        for (index, particle) in self.layout.particles.iter().enumerate() {
            let losses =
                fields.iter().flat_map(|it| it.absorbed[index][first..].iter().zip(&self.layout.problem.light.beams));
            powers.inclusions[particle.name[0]][particle.name[1]] = losses.map(|(loss, beam)| loss * beam.weight).sum();
        }
        (powers, ring)
    }

    pub fn solve(&self, sample: usize) -> Result<(Powers, Changes)> {
        let (layout, k) = (self.layout, self.layout.wavenumber(sample));
        let channels = Channels::new(layout, sample, &self.grid, self.plan.decay);
        let moments = self.lattice_sums(sample);
        // Equal particles that are turned alike share their expansions.
        let twin = |own: &Particle| {
            layout.particles.iter().position(|it| (it.kind, it.rotation) == (own.kind, own.rotation)).unwrap_or(0)
        };
        let expand = |(index, own)| {
            if twin(own) == index {
                self.bases[own.kind].expansions(k, &channels.harmonics, own.rotation)
            } else {
                Vec::new()
            }
        };
        let distinct: Vec<_> = layout.particles.iter().enumerate().map(expand).collect();
        let expansions: Vec<_> = layout.particles.iter().map(|own| distinct[twin(own)].as_slice()).collect();
        let of_class = |class: usize| {
            let blocks = self.blocks(class, &channels, &expansions);
            let coupling = Coupling::new(layout, &channels, &blocks, &self.translation, &moments);
            self.fields(sample, class, &channels, &blocks, &coupling)
        };
        let fields = layout.classes.iter().copied().map(of_class).collect::<Result<Vec<_>>>()?;
        let (powers, ring) = self.powers(&channels, &fields, 0);
        if !powers.imbalance().is_finite() {
            return Err(self.undamped(sample));
        }
        let distance = |column: usize| self.powers(&channels, &fields, column).0.distance(&powers, layout.problem);
        let change = |index: usize| distance(1 + index).max(TURNED_WEIGHT * distance(1 + VARIANTS.len() + index));
        let changes = Changes {
            variants: std::array::from_fn(change),
            ring,
            sweep: fields.iter().map(|fields| fields.sweep).sum(),
            round_off: round_off(layout.problem, sample) + f64::from(channels.has_grazing()) * GRAZING_ERROR,
        };
        Ok((powers, changes))
    }
}

//! W, the field that the lattice and the stack send back to the particles, for one class at one wavelength.

use crate::basis::{Expansion, complex};
use crate::channels::{Channels, Pair};
use crate::layout::Layout;
use oseen_geometry::mirrors::sign;
use oseen_lattice::multipoles::Moments;
use oseen_multipole::translation::Translation;
use oseen_numerics::dense::{Mat, MatRef, Update, multiply, product};
use oseen_numerics::{Complex64, abort};
use std::ops::Range;

/// The unknowns of one family on one particle.
pub struct Block<'a> {
    pub particle: usize,
    pub expansion: &'a Expansion<'a>,
    pub rows: Range<usize>,
    /// For each harmonic, the factors of [`Expansion::channels`] in the waves that enter the slab, and in those that
    /// the particles emit.
    receives: Vec<Pair>,
    emits: Vec<Pair>,
}

pub struct Coupling {
    pub whole: Mat<Complex64>,
    /// Its parts from the outermost ring of harmonics, and from the last two degrees of the ellipsoids' Taylor series.
    pub ring: Mat<Complex64>,
    pub taylor: Mat<Complex64>,
}

fn dot(a: Pair, b: Pair) -> Complex64 {
    a[0] * b[0] + a[1] * b[1]
}

impl<'a> Block<'a> {
    pub fn new(layout: &Layout, channels: &Channels, particle: usize, expansion: &'a Expansion, first: usize) -> Self {
        let (own, walls) = (&layout.particles[particle], expansion.family.walls);
        let (centre, half_height) = (own.centre, layout.kinds[own.kind].semi_axes[2]);
        let gaps = [centre[2] - layout.slab[0] - half_height, layout.slab[1] - centre[2] - half_height];
        // A source emits a wave by its reaction with the opposite one, which is that wave at -x.
        let (flip, inversion) = (sign(walls, 4), -sign(walls, 7));
        let factors = channels.harmonics.iter().map(|harmonic| {
            let (q, gamma) = (harmonic.floquet.q, harmonic.floquet.gamma);
            let (phase, [top, bottom]) =
                (Complex64::cis(-q[0] * centre[0] - q[1] * centre[1]), gaps.map(|gap| (-gamma * gap).exp()));
            let strength = inversion * phase.conj() / (2.0 * gamma * layout.area());
            ([top * phase, bottom * phase * flip], [top * strength * flip, bottom * strength])
        });
        let (receives, emits) = factors.unzip();
        Self { particle, expansion, rows: first..first + expansion.family.count, receives, emits }
    }

    /// Its amplitudes in one part of the light, when there are no particles.
    pub fn incident(&self, channels: &Channels, part: usize) -> Vec<Complex64> {
        let [s, p] = [0, 1].map(|number| {
            dot(self.receives[0], channels.channels[number].entering(Pair::default(), channels.incoming(part, number)))
        });
        let amplitudes = &self.expansion.channels;
        (0..self.rows.len()).map(|row| amplitudes[(row, 0)] * s + amplitudes[(row, 1)] * p).collect()
    }

    /// Adds what it emits into each channel, for each column of all the blocks' reactions.
    pub fn emit(&self, reactions: MatRef<'_, Complex64>, emitted: &mut [Vec<Pair>]) {
        let sums = product(self.expansion.channels.transpose(), reactions.get(self.rows.clone(), ..));
        for (index, waves) in emitted.iter_mut().enumerate() {
            for (number, (wave, sum)) in waves.iter_mut().zip(sums.col_as_slice(index)).enumerate() {
                *wave = [0, 1].map(|side| wave[side] + sum * self.emits[number / 2][side]);
            }
        }
    }

    /// What returns to it from `source` by way of the stack, in some channels.
    fn echo(&self, source: &Self, channels: &Channels, numbers: Range<usize>) -> Mat<Complex64> {
        let mut weighted = source.expansion.channels.get(.., numbers.clone()).to_owned();
        for (index, number) in numbers.clone().enumerate() {
            let entering = channels.channels[number].entering(source.emits[number / 2], Complex64::ZERO);
            let weight = dot(self.receives[number / 2], entering) * channels.harmonics[number / 2].images.len() as f64;
            weighted.col_as_slice_mut(index).iter_mut().for_each(|value| *value *= weight);
        }
        product(self.expansion.channels.get(.., numbers), weighted.transpose())
    }

    /// The coordinates of its Taylor series in the basis, without the last `dropped` degrees. A sphere's are the same.
    fn series(&self, dropped: usize) -> Option<Mat<Complex64>> {
        let (waves, mut coordinates) =
            (&self.expansion.family.waves, complex(&self.expansion.fit.as_ref()?.coordinates));
        let kept = waves.partition_point(|wave| wave.l + dropped <= waves[waves.len() - 1].l);
        coordinates.get_mut(.., kept..).fill(Complex64::ZERO);
        Some(coordinates)
    }
}

/// `left * middle * transpose(right)`, where a missing side is the identity.
pub fn between(
    left: Option<&Mat<Complex64>>,
    middle: &Mat<Complex64>,
    right: Option<&Mat<Complex64>>,
) -> Mat<Complex64> {
    let half = left.map_or_else(|| middle.clone(), |left| product(left.as_ref(), middle.as_ref()));
    right.map(|right| product(half.as_ref(), right.transpose())).unwrap_or(half)
}

impl Coupling {
    /// `moments` are the lattice sums about each particle, of each particle in turn.
    pub fn new(
        layout: &Layout,
        channels: &Channels,
        blocks: &[Block],
        translation: &Translation,
        moments: &[Moments],
    ) -> Self {
        let size = blocks.last().map_or(0, |block| block.rows.end);
        let [mut whole, mut ring, mut taylor] = [(); 3].map(|()| Mat::<Complex64>::zeros(size, size));
        let series: Vec<_> = blocks.iter().map(|block| [0, 2].map(|dropped| block.series(dropped))).collect();
        for (target, left) in blocks.iter().zip(&series) {
            for (source, right) in blocks.iter().zip(&series) {
                abort::poll();
                let [receiving, sending] = [target, source].map(|Block { expansion, particle, .. }| {
                    (&expansion.family.waves[..], &expansion.scales[..], layout.particles[*particle].rotation)
                });
                let sums = &moments[target.particle * layout.particles.len() + source.particle];
                let direct = translation.block(sums, receiving, sending);
                let [full, short] = [0, 1].map(|which| between(left[which].as_ref(), &direct, right[which].as_ref()));
                let [inner, outer] = [0..2 * channels.inner, 2 * channels.inner..channels.channels.len()]
                    .map(|numbers| target.echo(source, channels, numbers));
                let (rows, columns) = (target.rows.clone(), source.rows.clone());
                taylor.get_mut(rows.clone(), columns.clone()).copy_from(&full - short);
                whole.get_mut(rows.clone(), columns.clone()).copy_from(full + inner + &outer);
                ring.get_mut(rows, columns).copy_from(outer);
            }
        }
        Self { whole, ring, taylor }
    }

    /// `1 - W T`, from the diagonal blocks of T.
    pub fn system<'m>(&self, blocks: impl Iterator<Item = (Range<usize>, &'m Mat<Complex64>)>) -> Mat<Complex64> {
        let mut system = Mat::identity(self.whole.nrows(), self.whole.ncols());
        for (rows, reaction) in blocks {
            multiply(system.get_mut(.., rows.clone()), Update::Subtract, self.whole.get(.., rows), reaction.as_ref());
        }
        system
    }
}

//! The plane waves by which the particles meet the stack, at one wavelength.
//!
//! An amplitude is that of the whole E. A wave that goes up is the mirror image of the one that goes down, and pairs
//! of values are for the top and the bottom of the slab that holds the particles.

use crate::layout::Layout;
use oseen_geometry::mirrors::{sign, subsets};
use oseen_lattice::multipoles::{Floquet, MultipoleSums};
use oseen_numerics::Complex64;
use oseen_numerics::sort::StableSort;
use oseen_stack::harmonic::{Harmonic, Polarization};
use oseen_stack::powers::{Order, Powers};
use oseen_stack::problem::IncidentBeam;
use oseen_stack::section::parts_between;
use oseen_stack::transfer_matrix::{CoherentStack, HalfSpace, Slice, Wave};
use std::f64::consts::TAU;

/// The least `|gamma / k|` in the slab, which acts as a change of its eps by 1e-8. At a Wood anomaly the lattice and
/// the stack each send back an infinite field, and their sum loses eight digits more.
const LEAST_GAMMA: f64 = 1e-4;
/// The error that this leaves.
pub const GRAZING_ERROR: f64 = 1e-7;
/// The width of the outermost ring of harmonics, over the decay rate at which it begins.
const RING: f64 = 0.2;

pub type Pair = [Complex64; 2];

/// A harmonic that stands for its mirror images too.
pub struct HarmonicOrbit {
    pub floquet: Floquet,
    /// The order of each, with the planes of its reflection.
    pub images: Vec<([i32; 2], usize)>,
}

/// One polarisation of a harmonic. Channel `2 i` is the s of harmonic i, and `2 i + 1` its p.
pub struct Channel {
    stacks: [CoherentStack; 2],
    reflections: Pair,
    /// The factor of a wave that crosses the slab, and the sum of its round trips.
    crossing: Complex64,
    round_trips: Complex64,
}

pub struct Channels<'a> {
    layout: &'a Layout<'a>,
    sample: usize,
    /// By ascending length, but for the order zero, which comes first.
    pub harmonics: Vec<HarmonicOrbit>,
    /// How many of them precede the outermost ring.
    pub inner: usize,
    pub channels: Vec<Channel>,
    /// The layer of each slice of the stacks.
    layers: [Vec<usize>; 2],
    /// For each channel and side, where a wave of unit amplitude ends up: in each slice, and then beyond them.
    losses: Vec<[Vec<f64>; 2]>,
    /// For each part of the light, the amplitudes of its s and p in the upper medium. It has unit power.
    light: Vec<Pair>,
}

impl Layout<'_> {
    fn order_of(&self, sample: usize, q: [f64; 2]) -> [i32; 2] {
        let incident = self.problem.harmonic(sample, [0, 0]).q;
        self.lattice.map(|a| (((q[0] - incident[0]) * a[0] + (q[1] - incident[1]) * a[1]) / TAU).round() as i32)
    }

    /// The order that stands for the harmonic nearest to q.
    fn original(&self, sample: usize, q: [f64; 2]) -> [i32; 2] {
        self.order_of(sample, [0, 1].map(|axis| if self.mirrors >> axis & 1 == 1 { q[axis].abs() } else { q[axis] }))
    }

    /// The harmonic nearest to q in the slab. The lattice sums and the stack must agree on its gamma to the last digit.
    pub fn floquet(&self, sample: usize, q: [f64; 2]) -> Floquet {
        let [own, original] =
            [self.order_of(sample, q), self.original(sample, q)].map(|it| self.problem.harmonic(sample, it));
        let (k, square) = (self.problem.wavenumber(sample), self.medium(sample).into_iter().product::<f64>());
        let (tangential, least) = (original.length() / k, LEAST_GAMMA * LEAST_GAMMA * square);
        let (mut excess, mut stretch) = (tangential * tangential - square, 1.0);
        if excess.abs() < least {
            excess = least.copysign(excess);
            stretch = (square + excess).sqrt() / tangential;
        }
        Floquet { q: own.q.map(|part| part * stretch), gamma: Complex64::from(excess).sqrt() * k }
    }

    /// The lengths of q between which the outermost ring lies. Echoes have fallen by `exp(-decay)` where it begins.
    pub fn ring(&self, sample: usize, decay: f64, spacing: f64) -> [f64; 2] {
        let media =
            self.problem.layers.iter().map(|layer| layer.material).chain([self.problem.above, self.problem.below]);
        let indices = media.filter_map(|material| Some(self.problem.medium(material, sample)?.index().re.abs()));
        let guided = 1.001 * self.problem.wavenumber(sample) * indices.fold(0.0, f64::max);
        let gamma = decay / (2.0 * self.echo_depth);
        let inner = self.wavenumber(sample).hypot(gamma).max(guided);
        [inner, if gamma > 0.0 { inner + (RING * gamma).max(spacing) } else { inner }]
    }

    fn harmonic(&self, sample: usize, order: [i32; 2]) -> HarmonicOrbit {
        let (own, mut images) = (self.problem.harmonic(sample, order), Vec::<([i32; 2], usize)>::new());
        for planes in subsets(self.mirrors) {
            let image = self.order_of(sample, [0, 1].map(|axis| own.q[axis] * sign(planes, 1 << axis)));
            images.extend(images.iter().all(|known| known.0 != image).then_some((image, planes)));
        }
        HarmonicOrbit { floquet: self.floquet(sample, own.q), images }
    }

    fn channel(
        &self,
        sample: usize,
        harmonic: &HarmonicOrbit,
        polarization: Polarization,
        slices: &[Vec<Slice>; 2],
    ) -> Channel {
        let (k, gamma, [eps, mu]) = (self.problem.wavenumber(sample), harmonic.floquet.gamma, self.medium(sample));
        let wave =
            Wave { k, tangential: self.problem.harmonic(sample, harmonic.images[0].0).length() / k, polarization };
        let (normal, index) = (-Complex64::I * gamma / k, self.index(sample));
        let slab = HalfSpace(match polarization {
            Polarization::S => [Complex64::ONE, normal / mu],
            Polarization::P => [normal / index, (eps / index).into()],
        });
        let [above, below] =
            [self.problem.above, self.problem.below].map(|it| wave.half_space(self.problem.medium(it, sample)));
        let stacks = [
            CoherentStack::new(wave, [above, slab], slices[0].clone()),
            CoherentStack::new(wave, [slab, below], slices[1].clone()),
        ];
        let reflections = [stacks[0].scattering(1, 1), stacks[1].scattering(0, 0)];
        let crossing = (-gamma * (self.slab[1] - self.slab[0])).exp();
        let round_trips = (1.0 - reflections[0] * reflections[1] * crossing * crossing).inv();
        Channel { stacks, reflections, crossing, round_trips }
    }
}

impl Channel {
    /// The waves that enter the slab, if the particles emit these and the stack above lets in `incoming`.
    pub fn entering(&self, [up, down]: Pair, incoming: Complex64) -> Pair {
        let [top, bottom] = self.reflections;
        let downward = (top * (up + self.crossing * bottom * down) + incoming) * self.round_trips;
        [downward, bottom * (down + self.crossing * downward)]
    }

    /// The waves that then leave it.
    pub fn leaving(&self, emitted: Pair, incoming: Complex64) -> Pair {
        let [downward, upward] = self.entering(emitted, incoming);
        [emitted[0] + self.crossing * upward, emitted[1] + self.crossing * downward]
    }

    /// The power that each slice on one side takes, and then the half-space, when these waves arrive at its stack.
    fn losses(&self, side: usize, arriving: Pair) -> Vec<f64> {
        let mut response = self.stacks[side].pass(arriving);
        response.absorbed.push(response.leaving[side].norm_sqr() * self.stacks[side].ends[side].power());
        response.absorbed
    }
}

impl<'a> Channels<'a> {
    pub fn new(layout: &'a Layout, sample: usize, grid: &MultipoleSums, decay: f64) -> Self {
        let (problem, [inner, outer]) = (layout.problem, layout.ring(sample, decay, grid.harmonic_spacing()));
        let incident = problem.harmonic(sample, [0, 0]).q;
        let all = grid.harmonics_near(incident, outer).map(|step| [incident[0] + step[0], incident[1] + step[1]]);
        let length = |order: [i32; 2]| if order == [0, 0] { -1.0 } else { problem.harmonic(sample, order).length() };
        let mut orders: Vec<_> = all.map(|q| layout.original(sample, q)).map(|order| (length(order), order)).collect();
        orders.stable_sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        orders.dedup();
        let harmonics: Vec<_> = orders.iter().map(|order| layout.harmonic(sample, order.1)).collect();

        let parts = [f64::MIN..layout.slab[0], layout.slab[1]..f64::MAX]
            .map(|depths| parts_between(problem, &problem.faces(), depths));
        let slice = |&(layer, thickness): &(usize, f64)| Slice {
            medium: problem.medium(problem.layers[layer].material, sample),
            thickness,
        };
        let slices = parts.each_ref().map(|parts| parts.iter().map(slice).collect());
        let both = |harmonic| Polarization::BOTH.map(|it| layout.channel(sample, harmonic, it, &slices));
        let channels: Vec<_> = harmonics.iter().flat_map(both).collect();
        let losses =
            |channel: &Channel| [0, 1].map(|side| channel.losses(side, [side, 1 - side].map(|it| (it as f64).into())));
        let light = |beam: &IncidentBeam| {
            let harmonic = problem.harmonic(sample, [0, 0]);
            [0, 1].map(|index| {
                let share = problem.part_along(sample, beam, harmonic.direction(Polarization::BOTH[index]));
                share * harmonic.phase_at(layout.origin[0], layout.origin[1])
                    / channels[index].stacks[0].ends[0].power().sqrt()
            })
        };
        Self {
            layout,
            sample,
            inner: orders.partition_point(|order| order.0 <= inner),
            layers: parts.map(|parts| parts.iter().map(|part| part.0).collect()),
            losses: channels.iter().map(losses).collect(),
            light: problem.light.beams.iter().map(light).collect(),
            harmonics,
            channels,
        }
    }

    pub fn light_parts(&self) -> usize {
        self.light.len()
    }

    /// What the stack above lets into the slab in a channel, of one part of the light.
    pub fn incoming(&self, part: usize, channel: usize) -> Complex64 {
        let passed = |amplitude: &Complex64| amplitude * self.channels[channel].stacks[0].scattering(0, 1);
        self.light[part].get(channel).map_or(Complex64::ZERO, passed)
    }

    /// Whether a harmonic grazes the lattice, or nearly.
    pub fn has_grazing(&self) -> bool {
        let least = 10.0 * LEAST_GAMMA * self.layout.wavenumber(self.sample);
        self.harmonics.iter().any(|harmonic| harmonic.floquet.gamma.norm() < least)
    }

    /// The amplitude of a wave in a half-space when these arrive at the stack on that side, with the phase at x = y = 0.
    fn amplitude(&self, number: usize, side: usize, arriving: Pair, image: &Harmonic) -> Complex64 {
        let (problem, stack, origin) = (self.layout.problem, &self.channels[number].stacks[side], self.layout.origin);
        let scale = stack.wave.amplitude_scale(problem.medium([problem.above, problem.below][side], self.sample));
        stack.leaving(arriving, side) * scale / image.phase_at(origin[0], origin[1])
    }

    fn add_profile(&self, number: usize, side: usize, arriving: Pair, weight: f64, profile: &mut [f64]) {
        let (stack, top) = (&self.channels[number].stacks[side], [0.0, self.layout.slab[1]][side]);
        for (point, sum) in self.layout.problem.outputs.profile.iter().zip(profile) {
            let found = stack.field_at(arriving, point.depth - top);
            *sum += found.map_or(0.0, |(medium, field)| weight * stack.wave.loss_density(medium, field));
        }
    }

    /// The powers but for the particles' own loss, and the share of the outermost ring in them.
    ///
    /// `scattered` gives the waves that leave the slab because of the particles, for a part of the light, a channel and
    /// the planes in which that is reflected.
    pub fn powers(&self, has_profile: bool, scattered: impl Fn(usize, usize, usize) -> Pair) -> (Powers, f64) {
        let (problem, sample) = (self.layout.problem, self.sample);
        let (mut powers, mut orders, mut ring) = (Powers::none(problem), Vec::new(), 0.0);
        for (index, HarmonicOrbit { images, .. }) in self.harmonics.iter().enumerate() {
            let original = problem.harmonic(sample, images[0].0);
            for &(order, planes) in images {
                let image = problem.harmonic(sample, order);
                let mut order = Order::unlit(problem, sample, &image);
                let waves = (0..self.light.len()).flat_map(|part| [(part, 2 * index), (part, 2 * index + 1)]);
                for (part, number) in waves {
                    let (channel, mut leaving) = (&self.channels[number], scattered(part, number, planes));
                    let (share, mut light) = (problem.light.beams[part].weight, Complex64::ZERO);
                    if index == 0 {
                        let bare = channel.leaving(Pair::default(), self.incoming(part, number));
                        (leaving, light) = ([0, 1].map(|side| bare[side] + leaving[side]), self.light[part][number]);
                    }
                    for (side, arriving) in [[light, leaving[0]], [leaving[1], Complex64::ZERO]].into_iter().enumerate()
                    {
                        let lit = (index == 0 && side == 0).then(|| channel.losses(0, arriving));
                        let weight = if lit.is_some() { share } else { share * leaving[side].norm_sqr() };
                        let losses = lit.as_ref().unwrap_or(&self.losses[number][side]);
                        self.layers[side].iter().zip(losses).for_each(|(&it, loss)| powers.layers[it] += weight * loss);
                        *[&mut order.reflectance, &mut order.transmittance][side] += weight * losses[losses.len() - 1];
                        ring += if index < self.inner { 0.0 } else { weight * losses.iter().sum::<f64>() };
                        if has_profile {
                            self.add_profile(number, side, arriving, share, &mut powers.profile);
                        }
                        if !order.amplitudes.is_empty() {
                            let own = original.direction(Polarization::BOTH[number % 2]);
                            let direction = [0, 1].map(|axis| own[axis] * sign(planes, 1 << axis));
                            let amplitude = self.amplitude(number, side, arriving, &image);
                            order.add_wave(part, side, amplitude, direction, problem.amplitude_basis(sample, &image));
                        }
                    }
                }
                powers.reflectance += order.reflectance;
                powers.transmittance += order.transmittance;
                orders.push(order);
            }
        }
        powers.set_orders(orders);
        (powers, ring)
    }
}

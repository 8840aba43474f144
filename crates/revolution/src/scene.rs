//! A problem in coordinates about its axis.

use crate::axis;
use crate::problem::{Filling, Part, Problem, Variation};
use crate::profile::{Profile, shadow, support};
use oseen_fem::light::Light;
use oseen_fem::measured::Extent;
use oseen_geometry::outline::Outline;
use oseen_geometry::planar::{Point, bounds, length};
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::basis::{ComplexVector, along};
use oseen_multipole::incident::{electron_speed, lorentz_factor, probability_unit};
use oseen_numerics::error::invalid;
use oseen_numerics::material::Material;
use oseen_numerics::{Complex64, Result};
use oseen_stack::problem::Medium;
use std::f64::consts::TAU;
use std::ops::Range;

/// A perfect conductor is a material with `-eps = 1 / mu = P`, which lets in 1 / P of the field. Its index is j, so it
/// needs no fine cells. P is this over the tolerance. A sheet of thickness t lets through `1 / (P k t)`, so P grows where that is more.
const CONDUCTOR: f64 = 1e4;

/// A part in the meridian plane.
pub struct Body<'a> {
    pub part: &'a Part,
    pub particle: usize,
    pub outline: Outline,
    /// Of its own origin, and -1 if its own axis points down.
    height: f64,
    upright: f64,
    /// Its core and coatings among all those of the scene.
    pub fillings: Range<usize>,
    /// With its coatings.
    pub bounds: [Point; 2],
}

impl Body<'_> {
    pub fn point_out(&self, own: Point) -> Point {
        Point::new(own.re, self.height + self.upright * own.im)
    }

    /// From the core; negative inside it.
    pub fn distance(&self, point: Point) -> f64 {
        self.outline.distance(Point::new(point.re, self.upright * (point.im - self.height)))
    }

    fn filling_at(&self, point: Point) -> Option<usize> {
        let [low, high] = self.bounds;
        let distance = (point.re < high.re && (low.im..high.im).contains(&point.im)).then(|| self.distance(point))?;
        self.part.fillings.iter().position(|filling| distance < filling.offset).map(|own| self.fillings.start + own)
    }

    /// Of its outer surface.
    pub fn segments(&self) -> Vec<[Point; 2]> {
        let offset = self.part.fillings[self.part.fillings.len() - 1].offset;
        let mut segments = Vec::new();
        for arc in self.outline.arcs.iter().filter(|arc| !arc.is_point(offset)) {
            let count = (arc.turning([0.0, 1.0]) / 0.02).ceil().max(16.0);
            let at = |step: usize| self.point_out(arc.at(step as f64 / count, offset));
            segments.extend((0..count as usize).map(|step| [at(step), at(step + 1)]));
        }
        segments
    }
}

/// What fills a place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Region {
    /// The core or coating, if it lies in a particle.
    pub filling: Option<usize>,
    /// What would be there without the particles: the medium, a layer or the half-space below, from the top down.
    pub layer: usize,
}

/// Points of the meridian plane, which go by radius, and then by height.
#[derive(Clone)]
pub struct Grid {
    pub radii: Vec<f64>,
    /// Each with its layer.
    pub heights: Vec<(f64, usize)>,
}

/// Relative to vacuum.
#[derive(Clone, Copy)]
pub struct Constants {
    /// Along rho, phi and z.
    pub eps: [Complex64; 3],
    pub mu: Complex64,
}

impl From<Medium> for Constants {
    fn from(Medium { eps, mu }: Medium) -> Self {
        Self { eps: [eps; 3], mu }
    }
}

impl Constants {
    /// Across the axis and along it, with the decay as a positive imaginary part.
    pub fn indices(self) -> [Complex64; 2] {
        [0, 2].map(|axis| (self.eps[axis] * self.mu).sqrt()).map(|root| Complex64::new(root.re.abs(), root.im.abs()))
    }
}

/// The materials at one wavelength.
#[derive(Clone)]
pub struct SpectralPoint {
    /// Among the wavelengths of the problem.
    pub index: usize,
    pub wavelength: f64,
    pub k: f64,
    /// By [`Region::layer`].
    pub layers: Vec<Medium>,
    pub fillings: Vec<Constants>,
}

impl SpectralPoint {
    pub fn constants(&self, region: Region) -> Constants {
        region.filling.map_or(self.layers[region.layer].into(), |filling| self.fillings[filling])
    }

    pub fn medium_wavenumber(&self) -> f64 {
        self.k * self.layers[0].eps.re.sqrt()
    }

    /// Whether nothing is guided or absorbed around the particles, so that all that they scatter is radiated.
    pub fn radiates_all(&self) -> bool {
        self.layers.len() <= 2 && self.real_index(true).is_some()
    }

    /// Of the half-space that the light comes from.
    pub fn source_index(&self, is_below: bool) -> f64 {
        self.real_index(is_below).expect("light from a lossy half-space is refused")
    }

    /// Of the half-space above or below, if light can come from there.
    pub fn real_index(&self, is_below: bool) -> Option<f64> {
        let Medium { eps, mu } = self.layers[if is_below { self.layers.len() - 1 } else { 0 }];
        (eps.im == 0.0 && eps.re > 0.0 && mu == Complex64::ONE).then(|| eps.re.sqrt())
    }
}

/// Where a plane wave travels: `(sine, 0, cosine)`.
#[derive(Clone, Copy)]
pub struct Direction {
    pub sine: f64,
    pub cosine: f64,
}

#[derive(Clone, Copy)]
pub enum Source {
    Wave(Direction),
    /// Its moment is along rho, phi and z.
    Dipole {
        position: Point,
        moment: [f64; 3],
    },
    Electron(Electron),
    Beam(Beam),
}

/// Its direction lies in the plane y = 0.
#[derive(Clone, Copy)]
pub struct Beam {
    pub direction: Direction,
    pub focus: Vec3,
    pub waist: f64,
}

/// It flies parallel to the axis.
#[derive(Clone, Copy)]
pub struct Electron {
    /// From the axis.
    pub distance: f64,
    /// Over that of light in vacuum, and negative against z.
    pub velocity: f64,
}

impl Electron {
    /// Over that of light in the medium.
    pub fn speed(self, sample: &SpectralPoint) -> f64 {
        sample.layers[0].eps.re.sqrt() * self.velocity.abs()
    }

    pub fn lorentz_factor(self, sample: &SpectralPoint) -> f64 {
        lorentz_factor(self.speed(sample))
    }
}

/// The part of the light that is even or odd in the plane y = 0. Of a wave these are p and s.
#[derive(Clone, Copy)]
pub struct Parity {
    pub is_odd: bool,
    pub amplitude: Complex64,
    /// Of the beam that it is a part of, along the scene's axes.
    pub polarization: ComplexVector,
}

/// The light in the scene's coordinates.
struct Lighting {
    source: Source,
    parities: Vec<Parity>,
    mixing: Vec<Vec<Complex64>>,
}

pub struct Scene<'a> {
    pub problem: &'a Problem,
    /// The scene's coordinates among the user's.
    pub frame: Placement,
    pub bodies: Vec<Body<'a>>,
    pub fillings: Vec<&'a Filling>,
    /// The heights of the substrate's faces, from the top down.
    pub faces: Vec<f64>,
    pub source: Source,
    /// The fields that are solved. Their powers add up.
    pub parities: Vec<Parity>,
    /// For each incoherent part of the light, the weights with which those make it.
    pub mixing: Vec<Vec<Complex64>>,
    /// Those by which it is differentiated.
    pub variations: Vec<Varied<'a>>,
    /// The largest `Im k / Re k`. A field that decays in time grows outward, which a matched layer must make up for.
    pub damping: f64,
}

/// A variation in coordinates about its axis.
pub struct Varied<'a> {
    pub variation: &'a Variation,
    pub scene: Scene<'a>,
    /// Whether the medium or the substrate differs, and whether the light does.
    pub changes_layers: bool,
    pub changes_light: bool,
}

fn cleaned(value: f64) -> f64 {
    if value.abs() <= 1e-7 { 0.0 } else { value }
}

/// The even and the odd part of a light, as far as it has them.
fn parities_of(amplitudes: [Complex64; 2], polarization: ComplexVector) -> impl Iterator<Item = Parity> {
    let both = [0, 1].map(|index| Parity { is_odd: index == 1, amplitude: amplitudes[index], polarization });
    both.into_iter().filter(|parity| parity.amplitude != Complex64::ZERO)
}

impl Lighting {
    /// With one coherent part.
    fn coherent(source: Source, amplitudes: [Complex64; 2]) -> Self {
        let parities: Vec<_> = parities_of(amplitudes, Default::default()).collect();
        Self { source, mixing: vec![vec![Complex64::ONE; parities.len()]], parities }
    }

    /// `jones` has the p and the s amplitude of each polarisation.
    fn of_wave(direction: Direction, jones: Vec<[Complex64; 2]>) -> Self {
        match jones[..] {
            [amplitudes] => Self::coherent(Source::Wave(direction), amplitudes),
            // Any two polarisations at right angles have the same mean powers.
            _ => Self {
                mixing: jones.into_iter().map(Vec::from).collect(),
                ..Self::coherent(Source::Wave(direction), [0.5f64.sqrt().into(); 2])
            },
        }
    }

    fn of_beam(beam: Beam, jones: Vec<[Complex64; 2]>) -> Self {
        let (Direction { sine, cosine }, share) = (beam.direction, (jones.len() as f64).sqrt().recip());
        let (mut parities, mut owners) = (Vec::new(), Vec::new());
        for (light, &[p, s]) in jones.iter().enumerate() {
            let has = [p, s].map(|part| f64::from(part != Complex64::ZERO || beam.focus[1] != 0.0).into());
            parities.extend(parities_of(has, [p * cosine, s, -p * sine].map(|part| part * share)));
            owners.resize(parities.len(), light);
        }
        let weights = |light: usize| owners.iter().map(|&owner| f64::from(owner == light).into()).collect();
        Self { source: Source::Beam(beam), parities, mixing: (0..jones.len()).map(weights).collect() }
    }

    fn new(light: &Light, frame: &Placement, size: f64) -> Self {
        let point_in = |point: Vec3| Vec3(frame.point_in(point).0.map(|part| cleaned(part / size) * size));
        match *light {
            Light::Wave { direction, ref polarizations, focus } => {
                let own = frame.turn_in(direction);
                let units = [Placement::AXES[1].cross(own), Placement::AXES[1]].map(|unit| frame.turn_out(unit));
                let amplitudes = |&field| {
                    units.map(|unit| along(field, unit)).map(|it| Complex64::new(cleaned(it.re), cleaned(it.im)))
                };
                let (direction, jones) = (
                    Direction { sine: cleaned(own[0]), cosine: own[2] },
                    polarizations.iter().map(amplitudes).collect(),
                );
                match focus {
                    Some(it) => Self::of_beam(Beam { direction, focus: point_in(it.point), waist: it.waist }, jones),
                    None => Self::of_wave(direction, jones),
                }
            }
            Light::Electron { energy, position: [x, y] } => {
                let velocity = electron_speed(energy) * frame.axes[2][2].signum();
                let electron = Electron { distance: point_in(Vec3([x, y, 0.0]))[0], velocity };
                Self::coherent(Source::Electron(electron), [Complex64::ONE, Complex64::ZERO])
            }
            Light::Dipole(dipole) => {
                let position = Point::new(point_in(dipole.position)[0], frame.point_in(dipole.position)[2]);
                let moment = frame.turn_in(dipole.orientation).0.map(cleaned);
                let has = [moment[0] != 0.0 || moment[2] != 0.0, moment[1] != 0.0];
                Self::coherent(Source::Dipole { position, moment }, has.map(|it| f64::from(it).into()))
            }
            // The spherical waves of `crate::transition` need a mesh like this wave's.
            Light::Random => Self::coherent(Source::Wave(Direction { sine: 0.0, cosine: 1.0 }), [Complex64::ONE; 2]),
        }
    }
}

impl<'a> Scene<'a> {
    /// The inner error says why there is no common axis.
    pub fn new(problem: &'a Problem) -> Result<Result<Self>> {
        if let Some(fault) = problem.parts().find_map(|part| part.shape.axis(&part.path).err()) {
            return Ok(Err(fault));
        }
        let outlines = problem.parts().map(|part| part.shape.outline(&part.path)).collect::<Result<Vec<_>>>()?;
        let sizes: Vec<f64> = outlines.iter().map(|outline| outline.radius).collect();
        Ok(axis::frame(problem, &sizes).map(|frame| Self::about(problem, frame, outlines)))
    }

    fn about(problem: &'a Problem, frame: Placement, outlines: Vec<Outline>) -> Self {
        let Lighting { source, parities, mixing } = Lighting::new(&problem.light, &frame, outlines[0].radius);
        let (mut bodies, mut fillings, mut outlines) = (Vec::<Body>::new(), Vec::new(), outlines.into_iter());
        for (number, particle) in problem.particles.iter().enumerate() {
            let first = bodies.len();
            for (part, outline) in particle.parts.iter().zip(&mut outlines) {
                let height = frame.point_in(part.placement.centre)[2];
                let upright = if part.placement.axes[2].dot(frame.axes[2]) < 0.0 { -1.0 } else { 1.0 };
                let coating = part.fillings[part.fillings.len() - 1].offset;
                let [out, up, down] =
                    [Point::ONE, Point::I * upright, -Point::I * upright].map(|way| support(&outline, way) + coating);
                let (own, bounds) = (
                    fillings.len()..fillings.len() + part.fillings.len(),
                    [Point::new(0.0, height - down), Point::new(out, height + up)],
                );
                fillings.extend(&part.fillings);
                bodies.push(Body { part, particle: number, outline, height, upright, fillings: own, bounds });
            }
            let lowest = bodies[first..].iter().map(|body| body.bounds[0].im).fold(f64::MAX, f64::min);
            for body in bodies[first..].iter_mut().filter(|_| particle.rests) {
                body.height -= lowest;
                body.bounds.iter_mut().for_each(|corner| corner.im -= lowest);
            }
        }
        let mut faces = Vec::new();
        if let Some(substrate) = &problem.substrate {
            faces.push(0.0);
            substrate.thicknesses.iter().for_each(|thickness| faces.push(faces[faces.len() - 1] - thickness));
        }
        Self { problem, frame, bodies, fillings, faces, source, parities, mixing, variations: Vec::new(), damping: 0.0 }
    }

    fn thinnest_conductor(&self) -> Option<f64> {
        let mut thicknesses = Vec::new();
        for Body { part, bounds: [low, high], .. } in &self.bodies {
            let coatings = part.fillings.windows(2).map(|pair| pair[1].offset - pair[0].offset);
            let all = [high.re.min(high.im - low.im)].into_iter().chain(coatings).zip(&part.fillings);
            thicknesses.extend(all.filter(|(_, filling)| filling.material.is_none()).map(|it| it.0));
        }
        if let Some(substrate) = &self.problem.substrate {
            let all = substrate.thicknesses.iter().copied().chain([f64::MAX]).zip(&substrate.materials);
            thicknesses.extend(all.filter(|(_, material)| material.is_none()).map(|it| it.0));
        }
        thicknesses.into_iter().reduce(f64::min)
    }

    /// The least error that an estimate may claim. With a perfect conductor up to 20 / P was seen, on random coated spheres.
    pub fn least_error(&self) -> f64 {
        self.problem.tolerance / CONDUCTOR * if self.thinnest_conductor().is_some() { 200.0 } else { 10.0 }
    }

    pub fn sample(&self, index: usize) -> SpectralPoint {
        let (problem, k) = (self.problem, TAU / self.problem.wavelengths[index]);
        let penalty =
            CONDUCTOR / problem.tolerance * self.thinnest_conductor().map_or(1.0, |it| (0.3 / (k * it)).max(1.0));
        let medium = |material: &Option<Material>| match material {
            Some(material) => Medium { eps: material.eps[index], mu: material.mu[index] },
            None => Medium { eps: (-penalty).into(), mu: penalty.recip().into() },
        };
        let filling = |filling: &&Filling| {
            let mut constants = Constants::from(medium(&filling.material));
            constants.eps[2] = filling.extraordinary.as_ref().map_or(constants.eps[2], |(_, eps)| eps[index]);
            constants
        };
        let above = Medium { eps: problem.medium[index].powi(2).into(), mu: Complex64::ONE };
        let below = problem.substrate.iter().flat_map(|substrate| &substrate.materials).map(medium);
        SpectralPoint {
            index,
            wavelength: problem.wavelengths[index],
            k,
            layers: [above].into_iter().chain(below).collect(),
            fillings: self.fillings.iter().map(filling).collect(),
        }
    }

    pub fn is_conductor(&self, region: Region) -> bool {
        region.filling.is_some_and(|filling| self.fillings[filling].material.is_none())
    }

    /// A point on a face lies just above it.
    pub fn layer_at(&self, height: f64) -> usize {
        self.faces.partition_point(|&face| face > height)
    }

    pub fn region_at(&self, point: Point) -> Region {
        Region {
            filling: self.bodies.iter().rev().find_map(|body| body.filling_at(point)),
            layer: self.layer_at(point.im),
        }
    }

    pub fn body_of(&self, filling: usize) -> &Body<'a> {
        &self.bodies[self.bodies.partition_point(|body| body.fillings.end <= filling)]
    }

    /// Refuses two particles that both hold a point.
    pub fn check_apart(&self, point: Point) -> Result<()> {
        let mut holders = self.bodies.iter().filter(|body| body.filling_at(point).is_some()).map(|body| body.particle);
        let first = holders.next();
        first.zip(holders.find(|&other| Some(other) != first)).map_or(Ok(()), |(first, second)| {
            Err(invalid(format!(
                "particles[{first}] and particles[{second}] overlap. Move them apart, or make them the parts of one \
                 \"composite\", in which the later one holds."
            )))
        })
    }

    /// The point of the meridian plane to which one of the user's turns, and the unit vector of its azimuth.
    pub fn meridian_point(&self, point: Vec3) -> (Point, Complex64) {
        let Vec3([x, y, z]) = self.frame.point_in(point);
        let rho = x.hypot(y);
        (Point::new(rho, z), if rho > 0.0 { Complex64::new(x, y) / rho } else { Complex64::ONE })
    }

    /// The field of each incoherent part of the light in turn, from those of the parities.
    pub fn incoherent_parts(&self, fields: &[Vec<Complex64>]) -> Vec<Complex64> {
        let at =
            |weights: &[Complex64], index: usize| fields.iter().zip(weights).map(|(field, it)| field[index] * it).sum();
        self.mixing.iter().flat_map(|weights| (0..fields[0].len()).map(move |index| at(weights, index))).collect()
    }

    /// Of a plane wave or a beam.
    pub fn direction(&self) -> Option<Direction> {
        match self.source {
            Source::Wave(direction) | Source::Beam(Beam { direction, .. }) => Some(direction),
            _ => None,
        }
    }

    /// How far the particles and any dipole reach, at a wavenumber.
    pub fn extent(&self, k: f64) -> Extent {
        let [low, high] = self.bounds();
        let from_middle = k * high.re.hypot((high.im - low.im) / 2.0);
        let middle = self.frame.point_out(Vec3([0.0, 0.0, (low.im + high.im) / 2.0]));
        Extent { from_middle, from_origin: from_middle + k * middle.length() }
    }

    pub fn dipole(&self) -> Option<Point> {
        if let Source::Dipole { position, .. } = self.source { Some(position) } else { None }
    }

    pub fn electron(&self) -> Option<Electron> {
        if let Source::Electron(electron) = self.source { Some(electron) } else { None }
    }

    /// An electron that meets a substrate.
    pub fn crossing_electron(&self) -> Option<Electron> {
        self.electron().filter(|_| !self.faces.is_empty())
    }

    /// A point on the axis amid the particles and any dipole, and the radius of the sphere about it that holds them.
    pub fn circumsphere(&self) -> (Point, f64) {
        let [low, high] = self.bounds();
        let (centre, surfaces) = (Point::I * (low.im + high.im) / 2.0, self.bodies.iter().flat_map(Body::segments));
        (centre, surfaces.flatten().chain(self.dipole()).map(|point| length(point - centre)).fold(0.0, f64::max))
    }

    /// Around the particles and any dipole.
    pub fn bounds(&self) -> [Point; 2] {
        bounds(self.bodies.iter().flat_map(|body| body.bounds).chain(self.dipole()))
    }

    /// The index of the half-space where a wave starts, or else of the medium.
    pub fn source_index(&self, sample: &SpectralPoint) -> f64 {
        sample.source_index(self.direction().is_some_and(|it| it.cosine > 0.0))
    }

    /// The factor that takes a power over the intensity of a unit wave to the unit of the results.
    pub fn power_unit(&self, sample: &SpectralPoint) -> f64 {
        let index = self.source_index(sample);
        match self.source {
            Source::Wave(_) | Source::Beam(_) => 1.0,
            Source::Dipole { .. } => 3.0 * (sample.k * index).powi(2) / (4.0 * TAU),
            // A probability per eV, for the field of `crate::electron`.
            Source::Electron(electron) => probability_unit(sample.k * index, electron.speed(sample)),
        }
    }

    /// The phase that the user's light has at the scene's origin.
    pub fn user_phase(&self, sample: &SpectralPoint) -> Complex64 {
        let Light::Wave { direction, focus: None, .. } = self.problem.light else { return Complex64::ONE };
        Complex64::cis(-sample.k * self.source_index(sample) * direction.dot(self.frame.centre))
    }

    /// The sum of the particles' geometric cross sections in a wave or a beam, and else 0.
    pub fn shadow(&self) -> f64 {
        let Some((direction, own)) = self.problem.light.direction().zip(self.direction()) else { return 0.0 };
        let of_particle = |bodies: &[Body]| match bodies {
            [Body { part: Part { shape: Profile::Solid(shape), placement, fillings, .. }, .. }] => {
                shape.shadow(placement.turn_in(direction), fillings[fillings.len() - 1].offset)
            }
            _ => shadow(&bodies.iter().flat_map(Body::segments).collect::<Vec<_>>(), own.sine.atan2(own.cosine)),
        };
        self.bodies.chunk_by(|a, b| a.particle == b.particle).map(of_particle).sum()
    }
}

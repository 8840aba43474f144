//! The light in the scene's coordinates, and its field in the bare substrate.
//!
//! A case is one of the light's incoherent parts at one wavelength. Cases go by wavelength, and their powers add up.

use crate::scene::Scene;
use crate::scene::dipole::BallCurrent;
use oseen_fem::ElectronPath;
use oseen_fem::light::{Focus, Light, check_decay, electron_hits};
use oseen_geometry::planar::{Point, at_depth, in_plane};
use oseen_geometry::simplex::distance;
use oseen_geometry::{Placement, Vec3, cleaned};
use oseen_mesher::boundary::Resolution;
use oseen_multipole::basis::{Angles, ComplexVector, along, combined};
use oseen_multipole::incident::electron_speed;
use oseen_numerics::error::invalid;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::{Code, Complex64, Error, Result};
use oseen_revolution::background::{Components, PlaneWaves};
use oseen_revolution::beam::AngularSpectrum;
use oseen_revolution::scene::{Beam, Direction, SpectralPoint};
use std::f64::consts::{PI, TAU};

/// In nm: how near an electron may pass.
const NEAREST_ELECTRON: f64 = 0.2;
/// The most directions from which a mean over orientations is taken.
const MOST_DIRECTIONS: usize = 250;

/// A plane wave, or with a focus a beam.
pub struct Wave {
    pub direction: Vec3,
    /// Its square is the weight of the wave's powers.
    polarization: ComplexVector,
    focus: Option<Focus>,
}

pub enum Source {
    Waves(Vec<Wave>),
    Dipole(BallCurrent),
    /// With its speed over that of light in vacuum.
    Electron(ElectronPath, f64),
}

/// The axes in which a direction has the azimuth 0, and its polar angle there.
pub fn meridian_frame(direction: Vec3) -> (Placement, Direction) {
    let sine = in_plane(direction).norm();
    let x = at_depth(if sine > 1e-12 { in_plane(direction) / sine } else { Point::ONE }, 0.0);
    let axes = [x, Placement::AXES[2].cross(x), Placement::AXES[2]];
    (Placement { centre: Vec3::default(), axes }, Direction { sine, cosine: direction[2] })
}

impl Wave {
    fn fields(&self, scene: &Scene, sample: &SpectralPoint, points: &[(Vec3, usize)]) -> Vec<Components> {
        let ((frame, direction), index) = (meridian_frame(self.direction), scene.source.index(scene, sample));
        let polarization = frame.axes.map(|axis| along(self.polarization, axis));
        let own: Vec<(Vec3, usize)> = points.iter().map(|&(point, layer)| (frame.turn_in(point), layer)).collect();
        let fields = if let Some(Focus { waist, point }) = self.focus {
            let (beam, order) = (
                Beam { direction, focus: frame.turn_in(point), waist },
                (1.5 - scene.problem.tolerance.log10()) as usize,
            );
            AngularSpectrum { faces: &scene.faces, parities: &[], beam, order }.fields(sample, polarization, &own)
        } else {
            let (waves, user) = (PlaneWaves { faces: &scene.faces, sample, direction, index }, &scene.symmetry.frame);
            let heights: Vec<_> = own.iter().map(|&(point, layer)| (point[2], layer)).collect();
            let [p, s] = [false, true].map(|is_s| waves.profile(is_s, &heights));
            let jones = [polarization[0] * direction.cosine - polarization[2] * direction.sine, polarization[1]];
            // Its phase is zero at the user's origin.
            let at_origin = sample.k * index * user.turn_out(self.direction).dot(user.centre);
            let field = |(i, (point, _)): (usize, &(Vec3, usize))| {
                let phase = Complex64::cis(-waves.radial_wavenumber() * point[0] - at_origin);
                std::array::from_fn(|part| (p[i][part] * jones[0] + s[i][part] * jones[1]) * phase)
            };
            own.iter().enumerate().map(field).collect()
        };
        let turned = |field: Components| {
            let [electric, curl] = [0, 3].map(|first| combined(&field[first..first + 3], &frame.axes));
            std::array::from_fn(|part| if part < 3 { electric[part] } else { curl[part - 3] })
        };
        fields.into_iter().map(turned).collect()
    }
}

/// Left and right circular waves from enough directions to give the mean over all, for a body of some k r.
fn from_all_sides(size: f64, tolerance: f64) -> Result<Vec<Wave>> {
    // The mean is exact for multipoles up to this degree.
    let degree = (size + (0.2 - 0.4 * tolerance.log10()) * size.cbrt()).ceil().max(2.0) as usize;
    let (azimuths, mut waves) = (2 * degree + 1, Vec::new());
    if azimuths * (degree + 1) > MOST_DIRECTIONS {
        let message = format!(
            "orientation is \"random\" for a body of k r = {size:.1}, which needs waves from more than {MOST_DIRECTIONS} directions. \
             Check that sizes are in nanometres, or take the mean over a sweep of light.direction."
        );
        return Err(Error::new(Code::TooLarge, message));
    }
    for ((place, weight), step) in
        gauss_legendre(degree + 1).into_iter().flat_map(|node| (0..azimuths).map(move |step| (node, step)))
    {
        let [direction, first, second] =
            Angles { theta: (2.0 * place - 1.0).acos(), phi: TAU * step as f64 / azimuths as f64 }.axes();
        for sign in [-1.0, 1.0] {
            let amplitude = (weight / azimuths as f64).sqrt() / 2.0;
            let polarization = [0, 1, 2].map(|axis| Complex64::new(first[axis], sign * second[axis]) * amplitude);
            waves.push(Wave { direction, polarization, focus: None });
        }
    }
    Ok(waves)
}

fn electron(scene: &Scene, energy: f64, [x, y]: [f64; 2]) -> Result<Source> {
    let (problem, frame) = (scene.problem, &scene.symmetry.frame);
    if !scene.faces.is_empty() {
        return Err(invalid(
            "light is an electron that crosses a substrate, which needs bodies of revolution on one upright axis. Leave the \
             substrate out, or give a thin support as a wide, flat box.",
        ));
    }
    problem.light.check_speed(&problem.wavelengths, &problem.medium)?;
    let path = ElectronPath { origin: frame.point_in(Vec3([x, y, 0.0])), direction: frame.turn_in(Placement::AXES[2]) };
    let mut nearest = f64::MAX;
    for solid in &scene.solids {
        let boundary = solid.boundary(frame, Resolution { fineness: 6, ..scene.resolution })?;
        let shadows = boundary.facets.iter().map(|facet| boundary.corners(facet).map(|corner| path.offset(corner)));
        // A facet that is seen edge on has no normal, and its neighbours bound it.
        let seen = shadows.filter(|&it| oseen_geometry::simplex::normal(it).length() > 1e-9);
        nearest = seen.map(|facet| distance(Vec3::default(), facet)).fold(nearest, f64::min);
        if nearest < NEAREST_ELECTRON {
            return Err(electron_hits(&solid.path, NEAREST_ELECTRON));
        }
    }
    let (speed, shortest) = (electron_speed(energy), problem.wavelengths.iter().copied().fold(f64::MAX, f64::min));
    check_decay(TAU / shortest * nearest * (speed.powi(-2) - 1.0).sqrt(), shortest)?;
    Ok(Source::Electron(path, speed))
}

impl Source {
    pub fn new(scene: &Scene) -> Result<Self> {
        let (problem, frame) = (scene.problem, &scene.symmetry.frame);
        match problem.light {
            Light::Wave { direction, ref polarizations, focus } => {
                let (direction, share) =
                    (cleaned(frame.turn_in(direction), 1.0), (polarizations.len() as f64).sqrt().recip());
                let focus = focus.map(|it| Focus { point: frame.point_in(it.point), ..it });
                let wave =
                    |&field| Wave { direction, polarization: frame.axes.map(|axis| along(field, axis) * share), focus };
                Ok(Self::Waves(polarizations.iter().map(wave).collect()))
            }
            Light::Random => {
                let k = (0..problem.wavelengths.len())
                    .map(|it| TAU * problem.medium[it] / problem.wavelengths[it])
                    .fold(0.0, f64::max);
                let reach = scene
                    .boundaries
                    .iter()
                    .flat_map(|it| &it.vertices.points)
                    .map(|it| it.length())
                    .fold(0.0, f64::max);
                from_all_sides(k * reach, problem.tolerance).map(Self::Waves)
            }
            Light::Dipole(dipole) => {
                BallCurrent::new(scene, frame.point_in(dipole.position), frame.turn_in(dipole.orientation))
                    .map(Self::Dipole)
            }
            Light::Electron { energy, position } => electron(scene, energy, position),
        }
    }

    /// The cases of one wavelength.
    pub fn parts(&self) -> usize {
        if let Self::Waves(waves) = self { waves.len() } else { 1 }
    }

    /// Of a dipole.
    pub fn point(&self) -> Option<Vec3> {
        if let Self::Dipole(ball) = self { Some(ball.position) } else { None }
    }

    /// Of the half-space where a wave starts, or else of the medium.
    pub fn index(&self, scene: &Scene, sample: &SpectralPoint) -> f64 {
        sample.source_index(scene.problem.light.direction().is_some_and(|direction| direction[2] > 0.0))
    }

    /// The factor that takes a power over the intensity of a unit wave to the unit of the results.
    pub fn power_unit(&self, sample: &SpectralPoint) -> f64 {
        let wavenumber = sample.medium_wavenumber();
        match self {
            Self::Waves(_) => 1.0,
            Self::Dipole(_) => 3.0 * wavenumber * wavenumber / (8.0 * PI),
            Self::Electron(_, speed) => ElectronPath::power_unit(wavenumber, speed * wavenumber / sample.k),
        }
    }

    /// For each part of the light, E and its curl at some points with their layers. A dipole has no background.
    pub fn fields(&self, scene: &Scene, sample: &SpectralPoint, points: &[(Vec3, usize)]) -> Vec<Vec<Components>> {
        match self {
            Self::Waves(waves) => waves.iter().map(|wave| wave.fields(scene, sample, points)).collect(),
            Self::Dipole(_) => vec![vec![Components::default(); points.len()]],
            Self::Electron(path, speed) => {
                let field = |&(point, _): &(Vec3, usize)| {
                    let [re, im] =
                        path.field(sample.medium_wavenumber(), speed * sample.medium_wavenumber() / sample.k, point);
                    std::array::from_fn(|i| {
                        if i < 3 { Complex64::new(re.0[i], im.0[i]) } else { Complex64::new(re.1[i - 3], im.1[i - 3]) }
                    })
                };
                vec![points.iter().map(field).collect()]
            }
        }
    }
}

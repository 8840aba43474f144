//! The mesh of the meridian plane: the particles and layers, out to the [`Exterior`].
//!
//! The constants were tuned on the seeded random bodies of `npm run bench -- revolution-estimate`, for the least time
//! at which the estimate holds.

use crate::exterior::{Ball, Exterior, PHASE, STRETCH, Surroundings};
use crate::scene::{Constants, Region, Scene, SpectralPoint};
use oseen_adapt::control::Level;
use oseen_geometry::outline::OutlineArc;
use oseen_geometry::planar::{Point, bounds, dot, length, segment_distance};
use oseen_mesh::planar::arrangement::{Arrangement, Curve, LevelSet, Piece};
use oseen_mesh::planar::graded::{graded_mesh, tangled};
use oseen_mesh::planar::{Cell, Mesh};
use oseen_numerics::error::invalid;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Code, Complex64, Error, Result, abort};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, PI};

/// How much an edge may grow with its distance from a detail. At 2, each ring of cells is 3 times as wide as the last.
const GROWTH: f64 = 2.05;
/// The cells at a sharp corner shrink by this with each order.
const SHRINKAGE: f64 = 0.3;
/// The depths under the face of a metal at which layers of cells end, in skin depths.
const SKIN_LAYERS: [f64; 2] = [2.0, 6.0];
/// Points nearer than this share of the particles' size are one.
const SLACK: f64 = 1e-7;

/// A point at which the field is singular.
#[derive(Clone)]
pub struct Corner {
    pub point: Point,
    /// From 0 where the surface hardly turns, to 1.
    pub sharpness: f64,
    /// The regions around it, each with the angle that it takes up. On the axis their mirror images count too.
    pub sectors: Vec<(Region, f64)>,
    /// The distance to other details.
    room: f64,
}

pub struct Layout {
    pub mesh: Mesh<Region>,
    pub exterior: Exterior,
    pub corners: Vec<Corner>,
    /// The distance of a dipole from the nearest surface.
    pub clearance: f64,
}

/// The extremes of a material's wavenumber over a band.
#[derive(Clone, Copy)]
struct Wavenumbers {
    /// The largest size, and the largest real part.
    modulus: f64,
    real: f64,
    /// The least decay, as it is and in the matched layer.
    decay: f64,
    matched_decay: f64,
}

impl Wavenumbers {
    fn of(samples: &[SpectralPoint], constants: impl Fn(&SpectralPoint) -> Constants) -> Self {
        let all = samples.iter().flat_map(|sample| constants(sample).indices().map(|index| index * sample.k));
        all.fold(Self { modulus: 0.0, real: 0.0, decay: f64::MAX, matched_decay: f64::MAX }, |so_far, k| Self {
            modulus: so_far.modulus.max(k.norm_sqr().sqrt()),
            real: so_far.real.max(k.re),
            decay: so_far.decay.min(k.im),
            matched_decay: so_far.matched_decay.min(k.im * STRETCH.re - k.re * STRETCH.im),
        })
    }
}

struct Mesher<'a> {
    scene: &'a Scene<'a>,
    surroundings: Surroundings,
    layers: Vec<Wavenumbers>,
    fillings: Vec<Wavenumbers>,
    /// The box within the matched layer, and that of the whole mesh. Both are the box around the ball, if there is one.
    inner: [Point; 2],
    outer: [Point; 2],
    ball: Option<Ball>,
    slack: f64,
    /// How many times smaller than at first the cells are.
    fineness: f64,
    /// The largest wavenumber of an electron's field, or 0.
    modulation: f64,
}

impl<'a> Mesher<'a> {
    /// `reach` is a box that must lie within the matched layer.
    fn new(scene: &'a Scene, samples: &[SpectralPoint], level: Level, reach: [Point; 2], ball: Option<Ball>) -> Self {
        let of_layer = |layer: usize| Wavenumbers::of(samples, |sample| sample.layers[layer].into());
        let layers: Vec<_> = (0..=scene.faces.len()).map(of_layer).collect();
        let fillings =
            (0..scene.fillings.len()).map(|it| Wavenumbers::of(samples, |sample| sample.fillings[it])).collect();
        let ([low, high], [top, bottom]) = (scene.bounds(), [layers[0], layers[layers.len() - 1]]);
        let radiates_all = samples.iter().all(SpectralPoint::radiates_all) && scene.crossing_electron().is_none();
        let surroundings = match radiates_all {
            _ if scene.damping > 0.0 => Surroundings::FOR_MODES,
            true => Surroundings::FOR_FAR_FIELD,
            false => Surroundings::FOR_OUTFLOW,
        };
        let margin = |side: Wavenumbers| surroundings.margin * -STRETCH.im / side.matched_decay;
        let (above, nepers) = (margin(top), surroundings.nepers(level));
        let around =
            [low.im.min(scene.faces.last().map_or(f64::MAX, |&it| it)) - margin(bottom), high.im.max(0.0) + above];
        let mut inner = [
            Point::new(0.0, around[0].min(reach[0].im - 0.3 * margin(bottom))),
            Point::new((high.re + above).max(reach[1].re + 0.3 * above), around[1].max(reach[1].im + 0.3 * above)),
        ];
        let (farthest, left) = (inner[1].re.max((inner[1].im - inner[0].im) / 2.0), 1.0 + scene.damping / STRETCH.im);
        let [up, down] =
            [top, bottom].map(|side| (nepers + scene.damping * side.real * farthest) / (left * side.matched_decay));
        let mut outer = [inner[0] - Point::I * down, inner[1] + Point::new(up.max(down), up)];
        // Where the substrate has taken that much by itself, the mesh ends.
        let (mut height, mut left) = (low.im.min(reach[0].im), nepers + 1.0);
        for (layer, own) in layers.iter().enumerate().skip(scene.layer_at(height)) {
            let end = scene.faces.get(layer).map_or(inner[0].im, |&face| face);
            if own.decay * (height - end) > 1.2 * left {
                (inner[0].im, outer[0].im) = (height - left / own.decay, height - left / own.decay);
                break;
            }
            (left, height) = ((left - own.decay * (height - end)).max(1.0), end);
        }
        if let Some(Ball { centre, radius, .. }) = ball {
            inner = [centre - Point::I * radius, centre + Point::new(radius, radius)];
            outer = inner;
        }
        let modulation = samples.iter().filter_map(|it| Some(scene.electron()?.wavenumber(it))).fold(0.0, f64::max);
        let fineness = 1.5f64.powi(level.refinement as i32);
        Self {
            scene,
            surroundings,
            layers,
            fillings,
            inner,
            outer,
            ball,
            slack: SLACK * length(high - low),
            fineness,
            modulation,
        }
    }

    /// The heights of lines that give the skin of each metal its own layers of long cells.
    fn skin_lines(&self) -> Vec<f64> {
        let (faces, mut heights) = (&self.scene.faces, Vec::new());
        for (layer, own) in self.layers.iter().enumerate().skip(1).filter(|(_, own)| own.modulus > 1.5 * own.real) {
            let (top, bottom) = (faces[layer - 1], faces.get(layer).copied());
            let room = bottom.map_or(top - self.inner[0].im, |bottom| (top - bottom) / 2.0);
            for depth in SKIN_LAYERS.map(|it| it / own.modulus).into_iter().filter(|depth| 1.4 * depth < room) {
                heights.extend([Some(top - depth), bottom.map(|bottom| bottom + depth)].into_iter().flatten());
            }
        }
        heights
    }

    /// The surfaces, the lines within the substrate and the borders of both boxes or the ball, cut at one another.
    fn arrangement(&self) -> Arrangement<'a> {
        let (scene, [low, high]) = (self.scene, self.outer);
        let mut heights = [scene.faces.clone(), self.skin_lines()].concat();
        heights
            .retain(|&height| height > low.im + 0.05 * (self.inner[1].im - low.im).min(scene.bounds()[0].im - low.im));
        let [from, to] = self.inner;
        let sideways = self.layers[..=scene.layer_at(low.im)].iter().map(|layer| layer.real).fold(0.0, f64::max);
        let mut radii = vec![0.0];
        if self.ball.is_none() {
            let below = self.layers[scene.layer_at(low.im)].real.max(self.layers[0].real);
            heights.extend(self.surroundings.rows(from.im, low.im, below));
            heights.extend(self.surroundings.rows(to.im, high.im, self.layers[0].real));
            radii.extend(self.surroundings.rows(to.re, high.re, sideways));
        }
        let line = |from: Point, to: Point| Curve {
            at: Box::new(move |s| from + (to - from) * s),
            is_straight: true,
            level: None,
        };
        let mut curves: Vec<_> =
            radii.iter().map(|&rho| line(Point::new(rho, low.im), Point::new(rho, high.im))).collect();
        curves.extend(heights.iter().map(|&z| line(Point::new(0.0, z), Point::new(high.re, z))));
        if let Some(Ball { centre, radius, .. }) = self.ball {
            curves.extend([-1.0, 0.0].map(|from| Curve {
                at: Box::new(move |s| centre + Point::from_polar(radius, FRAC_PI_2 * (from + s))),
                is_straight: false,
                level: None,
            }));
        }
        let mut levels = vec![LevelSet { at: Box::new(|point| point.re), bounds: [low, Point::new(0.0, high.im)] }];
        for &z in &heights {
            levels.push(LevelSet {
                at: Box::new(move |point| point.im - z),
                bounds: [Point::new(0.0, z), Point::new(high.re, z)],
            });
        }
        for body in &scene.bodies {
            for offset in body.part.fillings.iter().map(|filling| filling.offset) {
                for &arc in body.outline.arcs.iter().filter(|arc| arc.speed(offset) > self.slack) {
                    // The half of an ellipse on this side of the axis, in two quarters.
                    let spans: &[_] = if matches!(arc, OutlineArc::Ellipse(_)) {
                        &[(-0.25, 0.25), (0.0, 0.25)]
                    } else {
                        &[(0.0, 1.0)]
                    };
                    curves.extend(spans.iter().map(|&(from, span)| Curve {
                        at: Box::new(move |s| body.point_out(arc.at(from + span * s, offset))),
                        is_straight: matches!(arc, OutlineArc::Side { .. }),
                        level: Some(levels.len()),
                    }));
                }
                levels.push(LevelSet { at: Box::new(move |point| body.distance(point) - offset), bounds: body.bounds });
            }
        }
        let crossings: Vec<_> =
            heights.iter().flat_map(|&z| radii.iter().map(move |&rho| Point::new(rho, z))).collect();
        let mut all = Arrangement::new(curves, &levels, &crossings, self.slack);
        all.retain(|all, piece| {
            let ([left, right], is_line) = (self.sides(all, piece), all.curves[piece.curve].level.is_none());
            let is_outside = left.filling.is_none() && right.filling.is_none();
            piece.curve == 0 || all.at(piece, 0.5).re > 0.0 && (left != right || is_line && is_outside)
        });
        all
    }

    /// A point just to the left of a piece, and one to its right.
    fn beside(&self, all: &Arrangement, piece: &Piece) -> [Point; 2] {
        let step = all.tangent(piece, 0.5) * Point::I * 3.0 * self.slack;
        [step, -step].map(|step| all.at(piece, 0.5) + step).map(|point| Point::new(point.re.abs(), point.im))
    }

    fn sides(&self, all: &Arrangement, piece: &Piece) -> [Region; 2] {
        self.beside(all, piece).map(|point| self.scene.region_at(point))
    }

    /// `surfaces` are the pieces that part two regions.
    fn corners(&self, all: &Arrangement, surfaces: &[(Piece, [Region; 2])]) -> Vec<Corner> {
        let corner = |(vertex, &point): (usize, &Point)| {
            abort::poll();
            let (own, others): (Vec<_>, Vec<_>) = surfaces.iter().partition(|(piece, _)| piece.ends.contains(&vertex));
            let away = |piece: &Piece| {
                if piece.ends[0] == vertex { all.tangent(piece, 0.0) } else { -all.tangent(piece, 1.0) }
            };
            let turn = match own[..] {
                _ if point.re >= self.inner[1].re => 0.0,
                [] => 0.0,
                [(piece, _)] => 2.0 * away(&piece).im.abs().asin(),
                [(first, _), (second, _)] if point.re > 0.0 => (-dot(away(&first), away(&second))).min(1.0).acos(),
                _ => PI,
            };
            let far_ends = own.iter().map(|(piece, _)| all.chord(piece)).map(|[from, to]| length(to - from));
            let room = far_ends.chain(others.iter().map(|(piece, _)| segment_distance(point, all.chord(piece))));
            let ray = |(piece, [left, right]): &(Piece, [Region; 2])| {
                let sides = if piece.ends[0] == vertex { [*left, *right] } else { [*right, *left] };
                (away(piece).arg(), sides)
            };
            (turn > 5e-3).then(|| Corner {
                point,
                // On the axis a singularity holds less energy, by the weight rho.
                sharpness: (turn / FRAC_PI_3).min(1.0) * if point.re == 0.0 { 0.6 } else { 1.0 },
                sectors: sectors(point, own.iter().map(ray).collect()),
                room: room.fold(f64::MAX, f64::min),
            })
        };
        all.vertices.iter().enumerate().filter_map(corner).collect()
    }

    /// The longest edge that follows the wave at a point.
    fn wave_size(&self, point: Point) -> f64 {
        let (region, [low, high]) = (self.scene.region_at(point), self.inner);
        let Some(filling) = region.filling else {
            // In a metal the field changes quickly only across the layers.
            let wavenumber = self.layers[region.layer].real.max(self.layers[0].real);
            let depth = (point.re - high.re).max(point.im - high.im).max(low.im - point.im).max(0.0);
            return self.surroundings.phase / wavenumber + GROWTH * depth;
        };
        let own = self.fillings[filling];
        let depth = if own.decay > 0.0 {
            self.scene.fillings[filling].offset - self.scene.body_of(filling).distance(point)
        } else {
            0.0
        };
        PHASE / own.modulus * (1.0 + 0.4 * depth * own.decay)
    }

    /// `details` are points with the size of the cells at them.
    fn size(&self, details: &[(Point, f64)], [from, to]: [Point; 2]) -> f64 {
        let distance =
            |point: Point| if from == to { length(point - from) } else { segment_distance(point, [from, to]) };
        let near = details.iter().map(|&(point, size)| size.max(GROWTH * distance(point))).fold(f64::MAX, f64::min);
        let beside = [0.15, -0.15].map(|side| from + (to - from) * Point::new(0.5, side));
        let waves = beside.map(|point| self.wave_size(Point::new(point.re.abs(), point.im)));
        let from_bodies =
            || self.scene.bodies.iter().map(|it| it.distance((from + to) / 2.0).max(0.0)).fold(f64::MAX, f64::min);
        let near =
            if self.modulation > 0.0 { near.min(PHASE / self.modulation + GROWTH * from_bodies()) } else { near };
        (near.min(waves[0]).min(waves[1]) / self.fineness).min(self.scene.problem.mesh_size.unwrap_or(f64::MAX))
    }
}

/// [`Corner::sectors`], from the angle of each surface that leaves a point, and the regions on its left and its right.
fn sectors(point: Point, mut rays: Vec<(f64, [Region; 2])>) -> Vec<(Region, f64)> {
    if point.re == 0.0 {
        rays.extend(rays.clone().into_iter().map(|(angle, [left, right])| (PI - angle, [right, left])));
    }
    rays.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
    let ends = rays.iter().skip(1).map(|ray| ray.0).chain([rays[0].0 + 2.0 * PI]);
    rays.iter().zip(ends).map(|(&(angle, [left, _]), end)| (left, end - angle)).collect()
}

/// Splits curved pieces until none turns by more than an eighth of a circle.
fn split_curved(all: &mut Arrangement) {
    let mut index = 0;
    while let Some(piece) = all.pieces.get(index) {
        let turn = |from: f64, to: f64| (all.tangent(piece, to) / all.tangent(piece, from)).arg().abs();
        let count = ((turn(0.0, 0.5) + turn(0.5, 1.0)) / (1.02 * FRAC_PI_4)).ceil();
        if count > 1.0 { all.split(index, (count / 2.0).floor() / count) } else { index += 1 }
    }
}

/// The distance of a dipole from the nearest surface. It must lie outside the particles, and in a material without loss.
fn clearance(scene: &Scene, samples: &[SpectralPoint], dipole: Point) -> Result<f64> {
    let mut nearest = scene.faces.iter().map(|face| (face - dipole.im).abs()).fold(f64::MAX, f64::min);
    let least = 1e-3 * scene.bodies.iter().map(|body| body.outline.radius).fold(f64::MAX, f64::min);
    for body in &scene.bodies {
        let gap = body.distance(dipole) - body.part.fillings[body.part.fillings.len() - 1].offset;
        if gap < least {
            let path = &body.part.path;
            return Err(invalid(format!(
                "light.position lies in {path}, or within {least:.2} nm of it. Move it away."
            )));
        }
        nearest = nearest.min(gap);
    }
    let host = |sample: &SpectralPoint| sample.layers[scene.layer_at(dipole.im)];
    if let Some(sample) =
        samples.iter().find(|it| host(it).eps.im != 0.0 || host(it).eps.re < 0.0 || host(it).mu != Complex64::ONE)
    {
        return Err(invalid(format!(
            "light.position lies in a part of the substrate that is not transparent at {} nm, where a dipole's rate has no \
             limit. Move it, or give that layer a real index.",
            sample.wavelength
        )));
    } else if nearest < least {
        return Err(invalid(format!(
            "light.position lies within {least:.2} nm of a face of the substrate. Move it away."
        )));
    }
    Ok(nearest)
}

/// Refuses sizes that no mesh could follow, before any is begun.
fn check_size(scene: &Scene, samples: &[SpectralPoint], [low, high]: [Point; 2]) -> Result<()> {
    const SMALLEST: f64 = 1e-5;
    const WIDEST: f64 = 300.0;
    let (width, radius) = (
        (high - low).norm().max(high.im.abs()),
        scene.bodies.iter().map(|it| it.outline.radius).fold(f64::MAX, f64::min),
    );
    for sample in samples {
        let (k, wavelength) = (sample.k * sample.layers[0].index().re, sample.wavelength);
        if k * width / (2.0 * PI) > WIDEST {
            let message = format!(
                "at {wavelength} nm the particles and the points of the field span {:.1e} wavelengths, but the limit is {WIDEST}. \
                 Check that sizes and wavelengths are in nanometres.",
                k * width / (2.0 * PI)
            );
            return Err(Error::new(Code::TooLarge, message));
        } else if k * radius < SMALLEST {
            return Err(invalid(format!(
                "a particle is too small for {wavelength} nm: k r is {:.1e}, but must be at least {SMALLEST:e}. Check that sizes \
                 and wavelengths are in nanometres.",
                k * radius
            )));
        }
    }
    Ok(())
}

/// Whether every cell lies in one region. Surfaces that are just apart can mislead the search for their crossings.
fn follows_surfaces(scene: &Scene, mesh: &Mesh<Region>) -> bool {
    let places = [Point::new(0.45, 0.1), Point::new(0.45, 0.45), Point::new(0.1, 0.45)];
    let is_in_region = |cell: &Cell<Region>| {
        let map = mesh.map(cell);
        places.iter().all(|&place| scene.region_at(map.at(place).position) == cell.subdomain)
    };
    mesh.cells.iter().all(is_in_region)
}

impl Layout {
    /// The matched layer begins beyond the `points`, at which the field is wanted.
    pub fn new(scene: &Scene, samples: &[SpectralPoint], level: Level, points: &[Point]) -> Result<Self> {
        let reach = bounds(points.iter().copied().chain(scene.bounds()));
        check_size(scene, samples, reach)?;
        let passed =
            scene.electron().map(|it| it.nearest_surface(scene, samples).map(|point| (point, it))).transpose()?;
        let mesher = Mesher::new(scene, samples, level, reach, Ball::around(scene, samples, level.order, points));
        let mut all = mesher.arrangement();
        all.pieces
            .iter()
            .flat_map(|piece| mesher.beside(&all, piece))
            .try_for_each(|point| scene.check_apart(point))?;
        abort::poll();
        split_curved(&mut all);
        let sides = all.pieces.iter().map(|piece| (*piece, mesher.sides(&all, piece)));
        let surfaces: Vec<_> = sides.filter(|(_, [left, right])| left != right).collect();
        let corners = mesher.corners(&all, &surfaces);

        let of_particles = surfaces.iter().filter(|(_, [left, right])| left.filling != right.filling);
        let of_surface = |(piece, _): &(Piece, _)| {
            let [from, to] = all.chord(piece);
            (all.at(piece, 0.5), 1.3 * length(to - from))
        };
        let at_corner =
            |corner: &Corner| (corner.point, corner.room * SHRINKAGE.powf(corner.sharpness * (level.order - 1) as f64));
        let mut details: Vec<_> = of_particles.map(of_surface).chain(corners.iter().map(at_corner)).collect();
        details.extend(&all.gaps);
        let clearance = scene.dipole().map_or(Ok(f64::MAX), |dipole| clearance(scene, samples, dipole))?;
        // The field that comes back to a dipole is read at one point, which takes finer cells than an integral.
        let at_dipole =
            |dipole: Point| (dipole, (0.4 * clearance).min(0.8 / mesher.layers[scene.layer_at(dipole.im)].real));
        details.extend(scene.dipole().map(at_dipole));
        details.extend(passed.map(|(point, electron)| (point, 3.0 * (point.re - electron.distance).abs())));
        details.iter_mut().for_each(|detail| detail.1 = detail.1.max(100.0 * mesher.slack));

        let with_remedy = |error: Error| {
            let remedy = "Check that sizes and wavelengths are in nanometres, keep probes and planes within a few wavelengths \
                          of the particles, and make a very thick layer the half-space below";
            let message = if error.code == Code::TooLarge {
                format!("{}. {remedy}.", error.message)
            } else {
                error.message + "."
            };
            Error { message, ..error }
        };
        let mesh = graded_mesh(all, |edge| mesher.size(&details, edge)).map_err(with_remedy)?;
        let mesh = mesh.with_subdomains(|point| scene.region_at(point));
        if !follows_surfaces(scene, &mesh) {
            return Err(with_remedy(tangled()));
        }
        let exterior = mesher.ball.map_or(Exterior::MatchedLayer(mesher.inner), Exterior::Ball);
        Ok(Self { mesh, exterior, corners, clearance })
    }
}

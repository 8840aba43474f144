//! Where the materials make modes pile up without end, so that the list must be cut.
//!
//! A surface plasmon depends on the contrast `t = (eps_a + eps_b) / (eps_a - eps_b)`. That of degree l on a small sphere has
//! `t = 1 / (2 l + 1)`, and on any smooth surface they crowd toward t = 0. An edge of the angle alpha has one for every
//! `|t| < |1 - alpha / pi|`. Longitudinal modes lie where eps is 0, and those of a rising index at the poles of eps.

use super::dispersion::{Dispersion, derivative, zero_near};
use super::tile::Tile;
use oseen_numerics::Complex64;

/// Plasmons within this of the contrast where they pile up are left out. That keeps a sphere's up to l = 4.
pub const LEAST_CONTRAST: f64 = 0.1;
/// In a lossy metal those within this share of `Im k` are too, since they merge into one line. But no more than that contrast
/// is left out, which keeps the dipoles of a sphere and the transverse modes of a rod.
const OF_WIDTH: f64 = 0.3;
const LOSSY_CONTRAST: f64 = 0.25;
/// The sharpness of a right angle.
pub const RIGHT_ANGLE: f64 = 0.5;
/// Modes are also left out where `|eps|` is less than this, and where one oscillator adds more than that.
const LEAST_EPS: f64 = 0.05;
const LARGEST_EPS: f64 = 60.0;
/// Beside the pole of a fit the modes are those of the fit alone. That is taken to hold where it adds more than this share
/// to eps, and at most the second share of the way to the real axis.
const FITTED_SHARE: f64 = 0.1;
const AROUND_FITTED: f64 = 0.6;
/// The search goes on to this share of the radius that is left out, so that no mode is lost as it moves with the order.
const SEARCHED: f64 = 0.9;

/// Two materials that meet.
pub struct Interface<'a> {
    pub materials: [&'a Dispersion; 2],
    /// The largest `|1 - alpha / pi|` of its edges, or 0.
    pub sharpness: f64,
}

impl Interface<'_> {
    pub fn contrast(&self, k: Complex64) -> Complex64 {
        let [a, b] = self.materials.map(|it| it.eps(k));
        (a + b) / (a - b)
    }
}

/// A part of the band whose modes are not listed.
#[derive(Clone)]
pub struct Hole {
    pub unlisted: Tile,
    pub unsearched: Tile,
    /// A clause that follows "where".
    pub cause: String,
}

impl Hole {
    fn around(k: Complex64, radius: f64, cause: String) -> Self {
        let radius = radius.clamp(1e-9 * k.re, 0.2 * k.re);
        Self { unlisted: Tile::around(k, radius), unsearched: Tile::around(k, SEARCHED * radius), cause }
    }
}

/// The zeros near a window of a function of some materials. Each weak pole has one beside it, which a grid would miss.
fn zeros(function: impl Fn(Complex64) -> Complex64, materials: &[&Dispersion], window: Tile) -> Vec<Complex64> {
    let count = 3 + (6.0 * (window.real[1] / window.real[0]).ln()) as usize;
    let grid = (0..=count).flat_map(|i| [0.1, 0.9].map(|up| window.at([i as f64 / count as f64, up])));
    let poles = materials.iter().flat_map(|it| it.poles()).filter(|it| it[0].re < 1.5 * window.real[1]);
    let beside = poles.flat_map(|[pole, residue]| [1.0, -1.0, 20.0, -20.0].map(|eps| pole + residue / eps));
    let mut all: Vec<Complex64> = Vec::new();
    for zero in grid.chain(beside).filter(|it| it.re > 0.0).filter_map(|start| zero_near(&function, start)) {
        if all.iter().all(|known| (known - zero).norm() > 1e-9 * zero.re) {
            all.push(zero);
        }
    }
    all
}

/// Those that reach into a window. No two overlap.
pub fn holes(materials: &[&Dispersion], interfaces: &[Interface], window: Tile) -> Vec<Hole> {
    let mut all = Vec::new();
    for it in interfaces.iter().filter(|it| it.materials[0].oscillators != it.materials[1].oscillators) {
        let ([a, b], steps) = (it.materials, (it.sharpness / LEAST_CONTRAST).ceil() as i32);
        let cause = match steps {
            0 => format!("eps of {} is the opposite of that of {}, and surface plasmons pile up", a.path, b.path),
            _ => format!("a sharp edge between {} and {} has plasmons on every scale", a.path, b.path),
        };
        for contrast in (-steps..=steps).map(|step| it.sharpness * f64::from(step) / f64::from(steps.max(1))) {
            let function = |k: Complex64| a.eps(k) * (1.0 - contrast) + b.eps(k) * (1.0 + contrast);
            for k in zeros(function, &it.materials, window) {
                let per_contrast = derivative(|k| it.contrast(k), k).norm().recip();
                let radius = (OF_WIDTH * k.im).min(LOSSY_CONTRAST * per_contrast).max(LEAST_CONTRAST * per_contrast);
                all.push(Hole::around(k, radius, cause.clone()));
            }
        }
    }
    for it in materials.iter().filter(|it| !it.oscillators.is_empty()) {
        for k in zeros(|k| it.eps(k), &[it], window) {
            let cause = format!("eps of {} is 0, and longitudinal modes pile up", it.path);
            all.push(Hole::around(k, LEAST_EPS / derivative(|k| it.eps(k), k).norm(), cause));
        }
        for [k, residue] in it.poles() {
            let cause = format!("eps of {} has a pole, and modes of an ever higher index pile up", it.path);
            let dominated = residue.norm() / (FITTED_SHARE * it.eps(k.re.into()).norm());
            let unknown = if it.fitted { dominated.min(AROUND_FITTED * k.im) } else { 0.0 };
            all.push(Hole::around(k, unknown.max(residue.norm() / LARGEST_EPS), cause));
        }
    }
    let mut merged: Vec<Hole> = Vec::new();
    for mut hole in all.into_iter().filter(|hole| hole.unlisted.intersection(window).is_some()) {
        while let Some(index) = merged.iter().position(|it| it.unlisted.intersection(hole.unlisted).is_some()) {
            let Hole { unlisted, unsearched, cause } = merged.remove(index);
            hole = Hole { unlisted: unlisted.hull(hole.unlisted), unsearched: unsearched.hull(hole.unsearched), cause };
        }
        merged.push(hole);
    }
    merged
}

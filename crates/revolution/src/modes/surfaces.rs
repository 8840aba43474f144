//! What the materials and their surfaces say before any solve: where modes pile up, and up to which m there can be any.

use super::materials::Continuation;
use crate::layout::{Corner, Layout};
use crate::scene::{Region, Scene, SpectralPoint};
use oseen_adapt::poles::endless::{self, Hole, Interface, LEAST_CONTRAST};
use oseen_adapt::poles::tile::Tile;
use oseen_geometry::planar::{Point, cross, length};
use oseen_numerics::Complex64;
use std::collections::BTreeSet;
use std::f64::consts::PI;

/// The largest real wavenumber in the particles and around them. A wave that circles the axis at rho has `m < that * rho`.
pub fn densest(scene: &Scene, samples: &[SpectralPoint]) -> f64 {
    let of = |sample: &SpectralPoint| {
        let all =
            sample.fillings.iter().copied().chain(sample.layers[..=scene.faces.len()].iter().map(|&it| it.into()));
        sample.k * all.flat_map(|it| it.indices()).map(|index| index.re).fold(0.0, f64::max)
    };
    samples.iter().map(of).fold(0.0, f64::max)
}

/// `|1 - alpha / pi|` of the sharpest wedge that one of two materials makes where they meet.
fn sharpness(corners: &[Corner], continuation: &Continuation, sides: [Region; 2]) -> f64 {
    let values = |region: Region| continuation.of(region).map(|[it, ..]| (it.constant, &it.oscillators));
    let of_corner = |corner: &Corner| {
        let angle =
            |side: Region| corner.sectors.iter().filter(|it| values(it.0) == values(side)).map(|it| it.1).sum::<f64>();
        // A wedge of a material without oscillators may be a part of a larger dielectric one.
        let dispersive = sides.into_iter().filter(|&side| values(side).is_some_and(|it| !it.1.is_empty()));
        dispersive.map(|side| (1.0 - angle(side) / PI).abs()).fold(1.0, f64::min).min(0.9)
    };
    let has_both = |corner: &&Corner| sides.iter().all(|side| corner.sectors.iter().any(|it| it.0 == *side));
    corners.iter().filter(has_both).map(of_corner).fold(0.0, f64::max)
}

fn interface<'a>(
    layout: &Layout,
    continuation: &Continuation<'a>,
    sides: [Region; 2],
    axis: usize,
) -> Option<Interface<'a>> {
    let materials = [continuation.of(sides[0])?[axis], continuation.of(sides[1])?[axis]];
    let is_same =
        materials[0].constant == materials[1].constant && materials[0].oscillators == materials[1].oscillators;
    (!is_same).then(|| Interface { materials, sharpness: sharpness(&layout.corners, continuation, sides) })
}

pub fn holes(layout: &Layout, continuation: &Continuation, window: Tile) -> Vec<Hole> {
    let sides = layout.mesh.sides().into_iter().filter_map(|side| Some([side.beyond?, side.inside]));
    let pairs: BTreeSet<_> = sides.filter(|[beyond, inside]| inside < beyond).collect();
    let interfaces: Vec<_> = pairs
        .iter()
        .flat_map(|&sides| [0, 2].into_iter().filter_map(move |axis| interface(layout, continuation, sides, axis)))
        .collect();
    let regions: BTreeSet<Region> = layout.mesh.cells.iter().map(|cell| cell.subdomain).collect();
    let materials: Vec<_> = regions.into_iter().filter_map(|region| continuation.of(region)).flatten().collect();
    endless::holes(&materials, &interfaces, window)
}

/// A side of a cell between a metal and a dielectric.
struct MetalSide {
    chord: [Point; 2],
    curvature: f64,
    /// The least contrast in the band beyond that of the edges, from 0 to 1, and the largest wavenumber of a flat surface's plasmon.
    contrast: f64,
    wavenumber: f64,
}

/// A bound on the m of surface plasmons, from the largest wavenumber q that each place allows along its surface.
///
/// Two surfaces a distance w apart have plasmons of the contrast `t = exp(-q w)`, and a sphere has `t = 1 / (2 q r + 1)`.
pub fn highest_plasmon(scene: &Scene, layout: &Layout, continuation: &Continuation, window: Tile) -> f64 {
    let (mesh, rim) = (&layout.mesh, scene.bounds()[1].re);
    let places: Vec<Complex64> = (0..=24).map(|step| window.at([f64::from(step) / 24.0, 0.0]).re.into()).collect();
    let mut sides = Vec::new();
    for side in mesh.sides().into_iter().filter(|side| side.beyond.is_some_and(|beyond| side.inside < beyond)) {
        let Some(own) = side.beyond.and_then(|beyond| interface(layout, continuation, [side.inside, beyond], 0)) else {
            continue;
        };
        let (mut contrast, mut wavenumber) = (f64::MAX, 0.0f64);
        for (k, [a, b]) in
            places.iter().map(|&k| (k, own.materials.map(|it| it.eps(k)))).filter(|(_, [a, b])| a.re * b.re < 0.0)
        {
            let least = own.contrast(k).norm().max(own.sharpness + LEAST_CONTRAST);
            contrast = contrast.min(((least - own.sharpness) / (1.0 - own.sharpness)).min(1.0));
            wavenumber = wavenumber.max(k.re * (a * b / (a - b)).norm().sqrt() / least.sqrt());
        }
        let (chord, map) = (mesh.ends(side.edge), mesh.map(&mesh.cells[side.cell]));
        let turn = (map.along(side.index, 1.0)[1] / map.along(side.index, 0.0)[1]).arg().abs();
        if contrast <= 1.0 {
            sides.push(MetalSide { chord, curvature: turn / length(chord[1] - chord[0]), contrast, wavenumber });
        }
    }
    let bound = |own: &MetalSide| {
        let ([from, to], middle) = (own.chord, (own.chord[0] + own.chord[1]) / 2.0);
        let normal = Point::I * (to - from) / length(to - from);
        let distance = |&MetalSide { chord: [a, b], .. }: &MetalSide| {
            let (across, share) =
                (cross(b - a, a - middle) / cross(b - a, normal), cross(normal, a - middle) / cross(b - a, normal));
            // The two flanks of one wedge are taken to face each other only where they are nearly parallel.
            let is_facing = cross(normal, b - a).abs() > 0.8 * length(b - a);
            (is_facing && (0.0..=1.0).contains(&share) && across.abs() > 1e-6 * rim).then_some(across.abs())
        };
        let width = sides.iter().filter_map(distance).fold(f64::MAX, f64::min);
        let static_part = (-own.contrast.ln() / width).max((own.contrast.recip() - 1.0) * own.curvature / 2.0);
        from.re.max(to.re).min(rim) * static_part.hypot(own.wavenumber)
    };
    sides.iter().filter(|it| it.chord[0].re.min(it.chord[1].re) <= rim).map(bound).fold(0.0, f64::max)
}

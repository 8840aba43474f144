//! The loss in the cells that a metal's surface cuts.
//!
//! Such a cell is a mixture, and resonates at frequencies at which the metal itself does not. Its field then overstates the
//! loss many times, while the field beneath it stays right. In a metal a wave's field grows outward as `exp(kappa d)` over a
//! distance `d`, where `1 / kappa` is the skin depth. So a cut cell counts with at most about that much of the nearest full ones.
//! As the cells shrink, the bound cuts off less and less of a true field.

use super::edges::Edges;
use super::oscillators::{Bank, Oscillators};
use std::collections::HashMap;

/// A strand with this share of the metal has no resonance of its own.
const FULL: f64 = 0.999;
/// On the square, for what a field varies by besides the skin effect.
const MARGIN: f64 = 1.2;
/// In cells. Where no full strand is this near, the metal is too thin, and a cut one keeps its own field.
const REACH: isize = 2;

/// A system that is cut, counted within its bank.
pub struct Cut {
    system: usize,
    /// The nearest full systems along the same axis, and their distance.
    full: Vec<usize>,
    distance: f64,
}

/// Bounds the squares of a bank's fields in its cut systems.
pub fn bound(cuts: &[Cut], kappa: f64, squares: &mut [f64]) {
    for Cut { system, full, distance } in cuts {
        let beneath = full.iter().map(|&other| squares[other]).sum::<f64>() / full.len() as f64;
        squares[*system] = squares[*system].min(MARGIN * beneath * (2.0 * kappa * distance).exp());
    }
}

pub fn cuts(edges: &Edges, oscillators: &Oscillators, bank: &Bank) -> Vec<Cut> {
    let places: Vec<(usize, usize)> = edges.all().collect();
    let place_of = |system: usize| places[oscillators.edges[system] as usize];
    let mut full_systems = HashMap::<_, Vec<usize>>::new();
    for system in bank.systems.clone().filter(|&system| oscillators.shares[system] >= FULL) {
        full_systems.entry(place_of(system)).or_default().push(system - bank.systems.start);
    }
    let span = || -REACH..=REACH;
    let [x, y, z] = edges.lattice.strides.map(|stride| stride as isize);
    let mut shells = vec![Vec::new(); (3 * REACH * REACH + 1) as usize];
    for (i, j, k) in span().flat_map(|i| span().flat_map(move |j| span().map(move |k| (i, j, k)))) {
        shells[(i * i + j * j + k * k) as usize].push(i * x + j * y + k * z);
    }
    let cut = |system: usize| {
        let (component, entry) = place_of(system);
        shells.iter().zip(0u32..).find_map(|(shell, square)| {
            let found =
                shell.iter().filter_map(|&step| full_systems.get(&(component, entry.wrapping_add_signed(step))));
            let full: Vec<usize> = found.flatten().copied().collect();
            let distance = f64::from(square).sqrt() * edges.lattice.cell_size;
            (!full.is_empty()).then_some(Cut { system: system - bank.systems.start, full, distance })
        })
    };
    bank.systems.clone().filter(|&system| oscillators.shares[system] < FULL).filter_map(cut).collect()
}

//! Past densities, stored so that the box's eight mirror images fill the lanes of a vector register.
//!
//! Only the elements of the first octant are kept. Lane `m` of one holds the density that mirror image `m` of the field
//! has there, so all lanes share the element's weights.

use super::grid::{Element, Site};
use crate::mirrors::IMAGES;
use oseen_geometry::mirrors::sign;
use std::collections::HashMap;

/// One value for each mirror image.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Images(pub [f64; IMAGES]);

pub fn mirrored(site: Site, image: usize) -> Site {
    // Adding zero turns −0 into 0, so that equal sites have equal bits.
    std::array::from_fn(|axis| site[axis] * sign(1 << axis, image) + 0.0)
}

/// An element of the first octant, and the indices of its mirror images.
#[derive(Clone, Copy)]
pub struct Orbit {
    pub element: Element,
    pub members: [usize; IMAGES],
}

pub fn orbits(elements: &[Element]) -> Vec<Orbit> {
    let key = |site: Site, image: usize| mirrored(site, image).map(f64::to_bits);
    let indices: HashMap<_, _> = elements.iter().enumerate().map(|(i, element)| (key(element.site, 0), i)).collect();
    let first_octant = elements.iter().filter(|element| element.site.iter().all(|&place| place >= 0.0));
    let members = |site: Site| std::array::from_fn(|image| indices[&key(site, image)]);
    first_octant.map(|&element| Orbit { element, members: members(element.site) }).collect()
}

pub fn sites(orbits: &[Orbit]) -> Vec<Site> {
    orbits.iter().map(|orbit| orbit.element.site).collect()
}

/// The last `depth` values of `WIDTH` densities. Those of one orbit are contiguous, newest first.
pub struct History<const WIDTH: usize> {
    orbits: Vec<Orbit>,
    parity: [usize; WIDTH],
    depth: usize,
    /// A window that slides back by one place at each step, which ages every orbit without moving a value.
    slots: Vec<[Images; WIDTH]>,
    start: usize,
}

impl<const WIDTH: usize> History<WIDTH> {
    pub fn new(orbits: &[Orbit], parity: [usize; WIDTH], depth: usize) -> Self {
        let slots = vec![[Images::default(); WIDTH]; (orbits.len() + 1) * depth];
        Self { orbits: orbits.to_vec(), parity, depth, slots, start: depth }
    }

    /// Begins a new step, whose values are `densities` until they are replaced.
    pub fn push(&mut self, densities: &[[f64; WIDTH]]) {
        if self.start == 0 {
            self.slots.copy_within(..self.orbits.len() * self.depth, self.depth);
            self.start = self.depth;
        }
        self.start -= 1;
        self.replace(densities);
    }

    /// Sets the newest values, from one density for each element of the whole box.
    pub fn replace(&mut self, densities: &[[f64; WIDTH]]) {
        for (orbit, slot) in self.orbits.iter().zip(self.slots[self.start..].iter_mut().step_by(self.depth)) {
            // An element on a mirror plane is its own image, and must count once.
            let share: f64 = orbit.element.site.iter().map(|&place| if place == 0.0 { 0.5 } else { 1.0 }).product();
            for (image, &member) in orbit.members.iter().enumerate() {
                for (i, lanes) in slot.iter_mut().enumerate() {
                    lanes.0[image] = share * sign(self.parity[i], image) * densities[member][i];
                }
            }
        }
    }

    #[inline(always)]
    pub fn past(&self, orbit: usize) -> &[[Images; WIDTH]] {
        &self.slots[self.start + orbit * self.depth..][..self.depth]
    }

    pub fn pasts(&mut self) -> impl Iterator<Item = &mut [[Images; WIDTH]]> {
        self.slots[self.start..].chunks_exact_mut(self.depth).take(self.orbits.len())
    }

    pub fn state(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.pasts().flatten().flatten().map(|lanes| &mut lanes.0[..])
    }
}

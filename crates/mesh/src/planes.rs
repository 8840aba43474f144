//! Sets of coordinate planes, as bits: 1 for x = 0, 2 for y = 0 and 4 for z = 0.

/// Every choice of some of these planes, none first.
pub fn subsets(mirrors: usize) -> impl Iterator<Item = usize> + Clone {
    (0..8).filter(move |planes| planes & !mirrors == 0)
}

/// The sign that the reflection in `planes` gives to what is odd in the planes `odd`, and even in the others.
#[inline(always)]
pub fn sign(odd: usize, planes: usize) -> f64 {
    const BY_SHARED_PLANES: [f64; 8] = [1.0, -1.0, -1.0, 1.0, -1.0, 1.0, 1.0, -1.0];
    BY_SHARED_PLANES[odd & planes & 7]
}

//! Which pairs of particles are coupled point by point, and which through cylindrical waves.

use crate::layout::Member;
use crate::problem::Band;
use oseen_geometry::planar::length;

/// Waves serve a pair if each further degree shrinks their error by this factor.
const SLOWEST: f64 = 0.7;
/// The logarithm of the largest Hankel function that is safe from overflow.
const LARGEST_EXPONENT: f64 = 550.0;

#[derive(Default)]
pub struct Interactions {
    /// Each pair once.
    pub near: Vec<[usize; 2]>,
    /// For each member, its distant partners, with the degrees needed at the member and at the partner.
    pub far: Vec<Vec<(usize, [usize; 2])>>,
}

impl Interactions {
    /// To a relative `accuracy`.
    pub fn new(members: &[Member], Band { low, high }: Band, accuracy: f64) -> Self {
        let mut pairs = Self { near: Vec::new(), far: vec![Vec::new(); members.len()] };
        for (index, one) in members.iter().enumerate() {
            for (earlier, other) in members[..index].iter().enumerate() {
                let distance = length(one.pose.origin - other.pose.origin);
                let degree = |own: f64, partner: f64| {
                    let (rate, size) = (own / (distance - partner), high * own);
                    let is_fast = distance > partner && rate <= SLOWEST;
                    is_fast.then(|| (size + 3.0 * size.cbrt() + accuracy.ln() / rate.ln()) as usize + 2)
                };
                // H_n(x) is about (2n / e x)^n.
                let is_in_range = |n: f64| n * (0.74 * n / (low * distance)).ln() < LARGEST_EXPONENT;
                match degree(one.radius, other.radius).zip(degree(other.radius, one.radius)) {
                    Some((own, partner)) if is_in_range((own + partner) as f64) => {
                        pairs.far[index].push((earlier, [own, partner]));
                        pairs.far[earlier].push((index, [partner, own]));
                    }
                    _ => pairs.near.push([index, earlier]),
                }
            }
        }
        pairs
    }
}

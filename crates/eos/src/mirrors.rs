//! The signs of fields in the mirror images of a box. Image `m` reverses the axes whose bits are set in `m`.

pub const IMAGES: usize = 8;

/// The mirrors that reverse each component of (E, B), and of (J, ρ).
pub const FIELD_PARITY: [usize; 6] = [1, 2, 4, 6, 5, 3];
pub const CURRENT_PARITY: [usize; 4] = [1, 2, 4, 0];

/// The factor that a component of this parity takes in a mirror image.
#[inline(always)]
pub fn sign(parity: usize, image: usize) -> f64 {
    const BY_SHARED_BITS: [f64; IMAGES] = [1.0, -1.0, -1.0, 1.0, -1.0, 1.0, 1.0, -1.0];
    BY_SHARED_BITS[parity & image & 7]
}

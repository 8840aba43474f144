//! The signs of fields in the mirror images of a box. Image `m` reverses the axes whose bits are set in `m`.

pub const IMAGES: usize = 8;

/// The mirrors that reverse each component of (E, B), and of (J, ρ).
pub const FIELD_PARITY: [usize; 6] = [1, 2, 4, 6, 5, 3];
pub const CURRENT_PARITY: [usize; 4] = [1, 2, 4, 0];

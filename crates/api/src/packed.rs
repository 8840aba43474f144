//! Typed arrays, which travel as their little-endian bytes.

use oseen_numerics::Complex64;
use serde_bytes::ByteBuf;

pub fn unpack<T, const BYTES: usize>(bytes: ByteBuf, from_bytes: fn([u8; BYTES]) -> T) -> Vec<T> {
    bytes.as_chunks().0.iter().map(|&chunk| from_bytes(chunk)).collect()
}

pub fn pack(numbers: impl IntoIterator<Item = f64>) -> ByteBuf {
    ByteBuf::from(numbers.into_iter().flat_map(f64::to_le_bytes).collect::<Vec<u8>>())
}

pub fn pack_complex(numbers: Vec<Complex64>) -> ByteBuf {
    pack(numbers.into_iter().flat_map(|number| [number.re, number.im]))
}

//! Typed arrays, which travel as their little-endian bytes.

use crate::Complex64;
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

/// For `#[serde(with = "packed::complex")]` on a long list of complex numbers, which JavaScript would else make into
/// an array each.
pub mod complex {
    use super::{ByteBuf, Complex64, pack_complex, unpack};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(numbers: &[Complex64], serializer: S) -> Result<S::Ok, S::Error> {
        pack_complex(numbers.to_vec()).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Complex64>, D::Error> {
        let parts = unpack(ByteBuf::deserialize(deserializer)?, f64::from_le_bytes);
        Ok(parts.chunks_exact(2).map(|pair| Complex64::new(pair[0], pair[1])).collect())
    }
}

/// For `#[serde(with = "packed::opaque")]` on what JavaScript only carries from one call to the next, and need not decode.
pub mod opaque {
    use super::ByteBuf;
    use serde::de::{DeserializeOwned, Error as _};
    use serde::{Deserialize, Deserializer, Serialize, Serializer, ser::Error as _};

    pub fn serialize<T: Serialize, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&rmp_serde::to_vec(value).map_err(S::Error::custom)?)
    }

    pub fn deserialize<'de, T: DeserializeOwned, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        rmp_serde::from_slice(&ByteBuf::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

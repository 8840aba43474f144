//! What `#[wire]` expands to when the TypeScript declarations are generated.

pub use ts_rs::*;

/// A type that travels between TypeScript and the kernels.
///
/// `TS` cannot be implemented for the types of other libraries, so each type names one that is declared in its place.
pub trait Wire {
    type Declared: TS;
}

/// The real and the imaginary part.
#[derive(TS)]
#[ts(rename = "numerics.Complex")]
pub struct Complex(pub f64, pub f64);

#[derive(TS)]
#[ts(rename = "numerics.Bytes", type = "Uint8Array")]
pub struct Bytes;

macro_rules! declared_as {
    ($([$($parameters:tt)*] $sent:ty => $declared:ty;)*) => {
        $(impl<$($parameters)*> Wire for $sent { type Declared = $declared; })*
    };
    ($($plain:ty),*) => { declared_as! { $([] $plain => Self;)* } };
}

declared_as!(bool, i32, u32, u64, usize, f64, String);
declared_as! {
    [] crate::Complex64 => Complex;
    [] serde_bytes::ByteBuf => Bytes;
    [] &[u8] => Bytes;
    [T: Wire] Option<T> => Option<T::Declared>;
    [T: Wire] Vec<T> => Vec<T::Declared>;
    [T: Wire, const N: usize] [T; N] => [T::Declared; N];
    [A: Wire, B: Wire] (A, B) => (A::Declared, B::Declared);
}

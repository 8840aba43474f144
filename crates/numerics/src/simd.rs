//! The choice of vector instructions, made at run time in the addon.

use pulp::{Simd, WithSimd};

/// The name of the widest instruction set that the kernels use on this machine.
pub fn instruction_set() -> &'static str {
    #[cfg(target_arch = "x86_64")]
    return match pulp::Arch::new() {
        pulp::Arch::V4(_) => "avx512",
        pulp::Arch::V3(_) => "avx2",
        _ => "sse2",
    };
    #[cfg(target_arch = "aarch64")]
    return "neon";
    #[cfg(target_arch = "wasm32")]
    return "simd128";
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "wasm32")))]
    "scalar"
}

/// Runs a kernel with the widest instructions of this machine.
///
/// Only code inlined into the kernel gets them. A function that is too large to inline wraps its body in
/// [`compiled_for`] instead. Unlike pulp's own choice, this leaves no scalar copy in the WebAssembly module.
#[inline(always)]
pub fn dispatch<Kernel: WithSimd>(kernel: Kernel) -> Kernel::Output {
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    // SAFETY: the whole module is compiled for simd128, so an engine without it cannot have loaded it.
    return Simd::vectorize(unsafe { pulp::wasm::Simd128::new_unchecked() }, kernel);
    #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
    pulp::Arch::new().dispatch(kernel)
}

/// Compiles `work`, an `#[inline(always)]` closure, for the instructions of `simd`.
///
/// The bound matters: pulp would call a closure that is also `FnMut` through a shim, which gets no such instructions.
#[inline(always)]
pub fn compiled_for<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// [`compiled_for`] the widest instructions of this machine, for plain loops that the compiler vectorises.
#[inline(always)]
pub fn widest<R>(work: impl FnOnce() -> R) -> R {
    dispatch(work)
}

/// Asks for `values` to be brought into the cache, on processors where that helps.
#[inline(always)]
pub fn prefetch(values: &[f64]) {
    #[cfg(target_arch = "x86_64")]
    for line in values.chunks(8) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch reads nothing that the program can observe.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = values;
}

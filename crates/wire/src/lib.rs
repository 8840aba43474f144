//! The attribute `#[oseen_numerics::wire]`, which marks the types of requests and replies.

#[cfg(feature = "typescript")]
mod derive;

use proc_macro::TokenStream;

/// Has a type declared in `src/backend/wire.ts`, in the namespace of its crate. It goes above serde's derive.
///
/// Of two types with one name in a crate, one takes another: `#[wire("Outline")]`.
///
/// Without the feature `typescript`, which only `npm run wire` sets, it does nothing.
#[proc_macro_attribute]
pub fn wire(_name: TokenStream, item: TokenStream) -> TokenStream {
    #[cfg(feature = "typescript")]
    let item = derive::with_ts(syn::parse_macro_input!(_name), syn::parse_macro_input!(item));
    item
}

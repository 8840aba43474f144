//! Derives `ts_rs::TS`, and tells ts-rs what it does not read from serde's attributes.

use quote::{ToTokens, quote};
use syn::{Attribute, Data, DeriveInput, Field, LitStr, parse_quote};

/// The value of `key` in `#[name(key = "value", ...)]`. It is empty if the key stands alone.
fn option(attributes: &[Attribute], name: &str, key: &str) -> Option<String> {
    let lists = attributes.iter().filter(|one| one.path().is_ident(name)).flat_map(|one| one.meta.require_list());
    let text = lists.map(|list| list.tokens.to_string()).collect::<Vec<_>>().join(",").replace([' ', '\n', '"'], "");
    let mut pairs = text.split(',').map(|option| option.split_once('=').unwrap_or((option, "")));
    pairs.find_map(|(found, value)| (found == key).then(|| value.into()))
}

/// A request may leave out an `Option` or a field with a default. A reply has every field.
fn describe(field: &mut Field, is_request: bool, has_defaults: bool) {
    let serde = |key| option(&field.attrs, "serde", key);
    if serde("skip").is_some() {
        return;
    }
    let is_packed = serde("with").is_some_and(|module| module.contains("packed::"));
    let sent = if is_packed { "&'static [u8]".into() } else { field.ty.to_token_stream().to_string() };
    let declared = format!("<{sent} as oseen_numerics::typescript::Wire>::Declared");
    let may_be_absent = is_request && field.ident.is_some();
    let attribute = if may_be_absent && sent.replace(' ', "").starts_with("Option<") {
        parse_quote!(#[ts(as = #declared, optional = nullable)])
    } else if may_be_absent && (has_defaults || serde("default").is_some()) {
        let declared = format!("Option<{declared}>");
        parse_quote!(#[ts(as = #declared, optional)])
    } else {
        parse_quote!(#[ts(as = #declared)])
    };
    field.attrs.push(attribute);
}

pub fn with_ts(name: Option<LitStr>, mut item: DeriveInput) -> proc_macro::TokenStream {
    let namespace = std::env::var("CARGO_CRATE_NAME").expect("cargo names the crate");
    let name = name.map_or(item.ident.to_string(), |name| name.value());
    let name = format!("{}.{name}", namespace.trim_start_matches("oseen_"));
    item.attrs.push(parse_quote!(#[ts(crate = "oseen_numerics::typescript", rename = #name)]));

    if let Some(source) = option(&item.attrs, "serde", "from") {
        item.attrs.push(parse_quote!(#[ts(as = #source)]));
    } else {
        let is_request = option(&item.attrs, "derive", "Serialize").is_none();
        let has_defaults = option(&item.attrs, "serde", "default").is_some();
        let fields: Vec<&mut Field> = match &mut item.data {
            Data::Struct(data) => data.fields.iter_mut().collect(),
            Data::Enum(data) => data.variants.iter_mut().flat_map(|variant| &mut variant.fields).collect(),
            Data::Union(_) => Vec::new(),
        };
        fields.into_iter().for_each(|field| describe(field, is_request, has_defaults));
    }

    let (ident, (parameters, arguments, _)) = (&item.ident, item.generics.split_for_impl());
    let derived = quote! {
        #[derive(oseen_numerics::typescript::TS)]
        #item
        impl #parameters oseen_numerics::typescript::Wire for #ident #arguments {
            type Declared = Self;
        }
    };
    derived.into()
}

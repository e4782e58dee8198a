//! `#[derive(RadixKey)]`. Use it through the feature `derive` of `ips2ra`.
#![forbid(unsafe_code)]

mod bounds;
mod expand;
mod grouping;
mod shape;

/// Makes a struct or an enum a radix key, in the order that `#[derive(Ord)]` would give it.
///
/// Fields count in the order of their declaration, and variants in that of their discriminants. Each
/// field must be a key itself, and floats are ordered as by `total_cmp`.
///
/// | on a field | effect |
/// |---|---|
/// | `#[radix_key(skip)]` | The field plays no part, and can have any type. |
/// | `#[radix_key(reverse)]` | The field descends. |
///
/// A type may contain itself only inside a `Vec` or a slice.
#[proc_macro_derive(RadixKey, attributes(radix_key))]
pub fn derive_radix_key(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let expanded = syn::parse2(grouping::make_visible(input.into()))
        .and_then(|input| shape::Shape::of(&input).map(|shape| expand::expand(&input, &shape)));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

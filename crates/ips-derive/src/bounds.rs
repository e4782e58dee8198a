//! The bounds of a derived implementation.

use crate::shape::Shape;
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{DeriveInput, Generics, parse_quote, parse_quote_spanned};

fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let inner = |token| {
        if let TokenTree::Group(group) = token { flatten(group.stream()) } else { vec![token] }
    };
    tokens.into_iter().flat_map(inner).collect()
}

/// The generics of `input`, with the demand that each field of its key is a key.
///
/// A bound on the field's type asks nothing of a parameter that is only skipped or a marker, and gives one
/// error at a field that is no key. The compiler cannot tell bounds apart that differ only in a lifetime,
/// and cannot prove one that leads back to the type. For such a field, its parameters are bounded instead.
pub fn generics(input: &DeriveInput, shape: &Shape<'_>) -> Generics {
    let mut generics = input.generics.clone();
    let predicates = &mut generics.make_where_clause().predicates;
    for ty in shape.variants.iter().flat_map(|variant| &variant.fields).map(|field| field.ty) {
        let tokens = flatten(ty.to_token_stream());
        let names = |name: &str| {
            let unraw = |word: &str| word.trim_start_matches("r#").to_owned();
            tokens.iter().any(|token| unraw(&token.to_string()) == unraw(name))
        };
        if names("'") || names("Self") || names(&input.ident.to_string()) {
            let parameters = input.generics.type_params().map(|parameter| &parameter.ident);
            for parameter in parameters.filter(|parameter| names(&parameter.to_string())) {
                predicates.push(parse_quote!(#parameter: ::ips2ra::RadixKey));
            }
        } else {
            predicates.push(parse_quote_spanned!(ty.span()=> #ty: ::ips2ra::RadixKey));
        }
    }
    generics
}

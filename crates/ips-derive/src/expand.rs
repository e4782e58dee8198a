//! The derived code. Each method hands on to a tuple of the fields, which in an enum follows a tag.

use crate::shape::{Direction, Field, Shape, Variant};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{DeriveInput, Ident, parse_quote};

/// The longest tuple that is a key.
const MAX_TUPLE_LEN: usize = 8;

fn tuple(parts: &[TokenStream]) -> TokenStream {
    if parts.len() <= MAX_TUPLE_LEN {
        return quote!((#(#parts,)*));
    }
    tuple(&parts.chunks(MAX_TUPLE_LEN).map(tuple).collect::<Vec<_>>())
}

/// A name that no variable of the user's can clash with.
fn local(name: &str, index: usize) -> Ident {
    format_ident!("__{name}_{index}", span = Span::mixed_site())
}

struct Code<'a> {
    shape: &'a Shape<'a>,
    /// The type of the tag, unless there is just one variant.
    tag: Option<TokenStream>,
}

impl Code<'_> {
    fn key_type(&self, variant: &Variant<'_>) -> TokenStream {
        let field = |Field { ty, direction, .. }: &Field<'_>| match direction {
            Direction::Ascending => quote!(&#ty),
            Direction::Descending => quote!(::core::cmp::Reverse<&#ty>),
        };
        tuple(&self.tag.iter().cloned().chain(variant.fields.iter().map(field)).collect::<Vec<_>>())
    }

    /// A pattern for the value `owner` if it is `variant`, and its key in terms of what the pattern binds.
    fn key(&self, variant: &Variant<'_>, owner: &TokenStream) -> (TokenStream, TokenStream) {
        let names: Vec<_> =
            (0..variant.fields.len()).map(|index| local(&owner.to_string(), index)).collect();
        let path = &variant.path;
        let members = variant.fields.iter().map(|field| &field.member);
        let (reference, borrow) =
            if self.shape.is_packed { (quote!(&), quote!(&)) } else { Default::default() };
        let field = |(field, name): (&Field<'_>, _)| match field.direction {
            Direction::Ascending => quote!(#borrow #name),
            Direction::Descending => quote!(::core::cmp::Reverse(#borrow #name)),
        };
        let tag = self.tag.iter().map(|tag| quote!(#tag(#owner.__radix_key_rank())));
        let key =
            tuple(&tag.chain(variant.fields.iter().zip(&names).map(field)).collect::<Vec<_>>());
        (quote!(#reference #path { #(#members: #names,)* .. }), key)
    }

    /// A `match` on `owners` that gives their keys to `call`. Variants without fields and pairs of
    /// different variants share the last arm, where the tag is all that counts.
    fn with_keys(
        &self,
        owners: &[TokenStream],
        call: impl Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let arm = |variant: &Variant<'_>| {
            let (patterns, keys): (Vec<_>, Vec<_>) =
                owners.iter().map(|owner| self.key(variant, owner)).unzip();
            let call = call(quote!(#(&#keys),*));
            quote!((#(#patterns,)*) => #call,)
        };
        let arms = self
            .shape
            .variants
            .iter()
            .filter(|variant| self.tag.is_none() || !variant.fields.is_empty())
            .map(arm);
        let last = self.tag.iter().map(|tag| call(quote!(#(&#tag(#owners.__radix_key_rank())),*)));
        quote!(match (#(#owners,)*) { #(#arms)* #(_ => #last,)* })
    }

    /// The body of the function that gives the rank of a variant.
    fn rank(&self) -> TokenStream {
        let Shape { variants, integer, .. } = self.shape;
        let paths = variants.iter().map(|variant| &variant.path);
        let indices = 0..variants.len();
        if variants.iter().all(|variant| variant.discriminant.is_none()) {
            return quote!(match *self { #(#paths { .. } => #indices as u32,)* });
        }
        // Flipping the top bit keeps the order of values that are too great for an `i128`.
        let flip = if integer == "u128" { quote!(i128::MIN) } else { quote!(0) };
        let mut last = quote!(0);
        let mut offset = -1_i128;
        let values = variants.iter().map(|variant| {
            offset += 1;
            if let Some(value) = variant.discriminant {
                last = quote!(#value);
                offset = 0;
            }
            quote!((::core::convert::identity::<::core::primitive::#integer>(#last) as i128 ^ #flip) + #offset)
        });
        quote! {
            let ranks = const { &::ips2ra::internal::ranks([#(#values),*]) };
            match *self { #(#paths { .. } => ranks[#indices],)* }
        }
    }
}

pub fn expand(input: &DeriveInput, shape: &Shape<'_>) -> TokenStream {
    let bits = shape.variants.len().next_power_of_two().ilog2() as usize;
    let code = Code {
        shape,
        tag: (shape.variants.len() != 1).then(|| quote!(::ips2ra::internal::Tag::<#bits>)),
    };
    let name = &input.ident;
    let generics = crate::bounds::generics(input, shape);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let mut with_lifetime = generics.clone();
    with_lifetime.params.insert(0, parse_quote!('__element));
    // Under a binder, a bound that does not hold only leaves the implementation out.
    with_lifetime.where_clause = input.generics.where_clause.clone();
    with_lifetime
        .make_where_clause()
        .predicates
        .push(parse_quote!(for<'__any> Self: ::ips2ra::RadixKey + Sized));
    let (with_lifetime, _, if_sized_key) = with_lifetime.split_for_impl();

    let types: Vec<_> = shape.variants.iter().map(|variant| code.key_type(variant)).collect();
    let index = local("index", 0);
    let other = local("other", 0);
    let key = quote!(::ips2ra::RadixKey);
    let both = [quote!(self), quote!(#other)];
    let word = code.with_keys(&both[..1], |keys| match code.tag {
        Some(_) => quote!(::ips2ra::internal::padded_word(#keys, #index)),
        None => quote!(#key::word(#keys, #index)),
    });
    let num_words = code.with_keys(&both[..1], |keys| quote!(#key::num_words(#keys)));
    let order = code.with_keys(&both, |keys| quote!(#key::cmp_words(#keys)));
    let difference =
        code.with_keys(&both, |keys| quote!(#key::first_differing_word(#keys, #index)));
    let rank = code.tag.as_ref().map(|_| {
        let body = code.rank();
        let (parameters, _, bounds) = input.generics.split_for_impl();
        quote! {
            impl #parameters #name #arguments #bounds {
                #[inline(always)]
                fn __radix_key_rank(&self) -> u32 { #body }
            }
        }
    });
    quote! {
        #rank

        #[automatically_derived]
        impl #parameters #key for #name #arguments #bounds {
            const WIDTH: ::ips2ra::KeyWidth = ::ips2ra::internal::widest(&[#(<#types as #key>::WIDTH),*]);
            const IS_SCANNED: bool = false #(|| <#types as #key>::IS_SCANNED)*;

            #[inline(always)]
            fn word(&self, #index: usize) -> u64 { #word }

            #[inline]
            fn num_words(&self) -> usize {
                match <Self as #key>::WIDTH {
                    ::ips2ra::KeyWidth::Bits(#index) => #index.div_ceil(64),
                    ::ips2ra::KeyWidth::Variable => #num_words,
                }
            }

            #[inline]
            fn cmp_words(&self, #other: &Self) -> ::core::cmp::Ordering { #order }

            #[inline]
            fn first_differing_word(&self, #other: &Self, #index: usize)
                -> ::core::option::Option<(usize, ::core::cmp::Ordering)> { #difference }
        }

        #[automatically_derived]
        impl #with_lifetime ::ips2ra::internal::KeyPart<'__element> for #name #arguments #if_sized_key {
            type Family = ::ips2ra::internal::Owned<Self>;

            #[inline(always)]
            fn into_key(self) -> Self { self }
        }
    }
}

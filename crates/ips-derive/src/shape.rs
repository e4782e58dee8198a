//! What a type and its attributes say about its key.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Data, DeriveInput, Error, Expr, Fields, Ident, Member, Path, Result, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

/// A field that is part of the key.
pub struct Field<'a> {
    pub member: Member,
    pub ty: &'a Type,
    pub direction: Direction,
}

/// A variant of an enum, or all of a struct.
pub struct Variant<'a> {
    pub path: TokenStream,
    pub discriminant: Option<&'a Expr>,
    pub fields: Vec<Field<'a>>,
}

pub struct Shape<'a> {
    pub variants: Vec<Variant<'a>>,
    /// The type of the discriminants.
    pub integer: Ident,
    /// Whether fields may be unaligned, so that they must be copied and cannot be borrowed.
    pub is_packed: bool,
}

impl<'a> Shape<'a> {
    pub fn of(input: &'a DeriveInput) -> Result<Self> {
        reject_options(&input.attrs)?;
        let variant = |variant: &'a syn::Variant| {
            reject_options(&variant.attrs)?;
            let name = &variant.ident;
            let discriminant = variant.discriminant.as_ref().map(|(_, value)| value);
            Ok(Variant {
                path: quote!(Self::#name),
                discriminant,
                fields: key_fields(&variant.fields)?,
            })
        };
        let variants = match &input.data {
            Data::Struct(data) => vec![Variant {
                path: quote!(Self),
                discriminant: None,
                fields: key_fields(&data.fields)?,
            }],
            Data::Enum(data) => data.variants.iter().map(variant).collect::<Result<_>>()?,
            Data::Union(data) => {
                return Err(Error::new_spanned(
                    data.union_token,
                    "a union has no order, so it cannot be a radix key",
                ));
            }
        };
        let mut shape =
            Self { variants, integer: Ident::new("isize", Span::call_site()), is_packed: false };
        for attribute in input.attrs.iter().filter(|attribute| is(attribute.path(), "repr")) {
            attribute.parse_nested_meta(|hint| shape.read_hint(&hint))?;
        }
        Ok(shape)
    }

    /// Notes one entry of `#[repr(...)]`. An unknown one is an error, because it may change the
    /// discriminants.
    fn read_hint(&mut self, hint: &ParseNestedMeta<'_>) -> Result<()> {
        let unknown = || hint.error("`RadixKey` does not know this representation");
        let name = hint.path.get_ident().ok_or_else(unknown)?.unraw();
        match &*name.to_string() {
            "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => self.integer = name,
            "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => self.integer = name,
            "packed" => self.is_packed = true,
            "C" | "Rust" | "transparent" | "align" => {}
            _ => return Err(unknown()),
        }
        if hint.input.peek(syn::token::Paren) {
            let alignment;
            syn::parenthesized!(alignment in hint.input);
            alignment.parse::<TokenStream>()?;
        }
        Ok(())
    }
}

/// Whether `path` is the word `name`, which may be spelled as a raw identifier.
fn is(path: &Path, name: &str) -> bool {
    path.get_ident().is_some_and(|word| word.unraw() == name)
}

fn options(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| is(attribute.path(), "radix_key"))
}

fn reject_options(attributes: &[Attribute]) -> Result<()> {
    options(attributes)
        .next()
        .map_or(Ok(()), |found| Err(Error::new_spanned(found, "`radix_key` belongs on a field")))
}

fn key_fields(fields: &Fields) -> Result<Vec<Field<'_>>> {
    let mut kept = Vec::new();
    for (index, field) in fields.iter().enumerate() {
        // No direction means that the field is skipped.
        let mut direction = Some(Direction::Ascending);
        let mut is_chosen = false;
        for attribute in options(&field.attrs) {
            attribute.parse_nested_meta(|option| {
                direction = match &option.path {
                    name if is(name, "skip") => None,
                    name if is(name, "reverse") => Some(Direction::Descending),
                    _ => return Err(option.error("expected `skip` or `reverse`")),
                };
                if std::mem::replace(&mut is_chosen, true) {
                    return Err(option.error("a field takes only one of `skip` and `reverse`"));
                }
                Ok(())
            })?;
        }
        let member = field.ident.clone().map_or_else(|| index.into(), Member::Named);
        kept.extend(direction.map(|direction| Field { member, ty: &field.ty, direction }));
    }
    Ok(kept)
}

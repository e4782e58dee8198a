//! Keys whose parts borrow from the element.
//!
//! The result of a closure cannot have a type that depends on the lifetime of its argument, unless the
//! signature spells that type out. So [`composite`] splits the type into the lifetime, and a *family*
//! that has none and can be inferred like any other type parameter.

use super::derive::Owned;
use super::{KeyWidth, RadixKey};
use alloc::borrow::{Cow, ToOwned};
use core::cmp::{Ordering, Reverse};
use core::marker::PhantomData;

/// A key type with its lifetime left open.
pub trait KeyFamily {
    /// The key that borrows for `'a`.
    type At<'a>: RadixKey;
}

/// What [`composite`] takes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be part of a composite key",
    note = "a reference to any `RadixKey` can, so try borrowing it from the element"
)]
pub trait KeyPart<'a> {
    /// Its type without the lifetime.
    type Family: KeyFamily;

    /// The same value.
    fn into_key(self) -> <Self::Family as KeyFamily>::At<'a>;
}

/// A key that borrows for `'a`. [`composite`] makes one.
pub struct Composite<'a, K: KeyFamily>(K::At<'a>);

/// Wraps a key whose parts borrow from the element, for the `_by_composite_key` functions.
///
/// The parts are references to any keys, or built-in and derived keys by value. They may be nested in
/// tuples, arrays, `Reverse` and `Option`.
///
/// ```
/// # use {ips_classify::{RadixKey, composite}, std::cmp::Reverse};
/// let (name, id) = (String::from("Ada"), 7_u32);
/// assert_eq!(composite((name.as_str(), Reverse(id))).word(0), "Ada".word(0));
/// ```
#[inline(always)]
pub fn composite<'a, P: KeyPart<'a>>(parts: P) -> Composite<'a, P::Family> {
    Composite(parts.into_key())
}

impl<'a, K: KeyFamily> RadixKey for Composite<'a, K> {
    const WIDTH: KeyWidth = K::At::<'a>::WIDTH;
    const IS_SCANNED: bool = K::At::<'a>::IS_SCANNED;

    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        self.0.word(index)
    }

    #[inline]
    fn num_words(&self) -> usize {
        self.0.num_words()
    }

    #[inline]
    fn cmp_words(&self, other: &Self) -> Ordering {
        self.0.cmp_words(&other.0)
    }

    #[inline]
    fn first_differing_word(&self, other: &Self, start: usize) -> Option<(usize, Ordering)> {
        self.0.first_differing_word(&other.0, start)
    }
}

impl<K: KeyFamily> core::fmt::Debug for Composite<'_, K> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Composite").finish_non_exhaustive()
    }
}

/// Lets types that borrow nothing be parts.
macro_rules! owned_parts {
    (@[$($generics:tt)*] $type:ty) => {
        impl<'a, $($generics)*> $crate::key::KeyPart<'a> for $type {
            type Family = $crate::key::derive::Owned<Self>;

            #[inline(always)]
            fn into_key(self) -> Self {
                self
            }
        }
    };
    ($($type:ty),*) => { $(owned_parts!(@[] $type);)* };
}
pub(super) use owned_parts;

owned_parts!(
    u8,
    u16,
    u32,
    u64,
    u128,
    usize,
    i8,
    i16,
    i32,
    i64,
    i128,
    isize,
    f32,
    f64,
    bool,
    char,
    ()
);
owned_parts!(@[K: RadixKey + ?Sized] alloc::boxed::Box<K>);
owned_parts!(@[K: RadixKey + ?Sized] alloc::rc::Rc<K>);
#[cfg(target_has_atomic = "ptr")]
owned_parts!(@[K: RadixKey + ?Sized] alloc::sync::Arc<K>);

impl<K: RadixKey> KeyFamily for Owned<K> {
    type At<'a> = K;
}

/// The family of the references to `K`.
pub struct Borrowed<K: ?Sized>(PhantomData<K>);

/// The family of the `Cow`s of `K`.
pub struct MaybeBorrowed<K: ?Sized>(PhantomData<K>);

/// Each line has the parameters of a family, the family and its member, and then the same for the part.
macro_rules! families {
    ($([$($of_family:tt)*] $family:ty => $member:ty, [$($of_part:tt)*] $part:ty => $parts_family:ty, |$value:ident| $key:expr;)*) => {$(
        impl<$($of_family)*> KeyFamily for $family {
            type At<'a> = $member;
        }

        impl<'a, $($of_part)*> KeyPart<'a> for $part {
            type Family = $parts_family;

            #[inline(always)]
            fn into_key(self) -> <Self::Family as KeyFamily>::At<'a> {
                let $value = self;
                $key
            }
        }
    )*};
}
families! {
    [K: RadixKey + ?Sized + 'static] Borrowed<K> => &'a K,
    [K: RadixKey + ?Sized + 'static] &'a K => Borrowed<K>, |part| part;

    [K: RadixKey + ToOwned + ?Sized + 'static] MaybeBorrowed<K> => Cow<'a, K>,
    [K: RadixKey + ToOwned + ?Sized + 'static] Cow<'a, K> => MaybeBorrowed<K>, |part| part;

    [K: KeyFamily] Reverse<K> => Reverse<K::At<'a>>,
    [P: KeyPart<'a>] Reverse<P> => Reverse<P::Family>, |part| Reverse(part.0.into_key());

    [K: KeyFamily] Option<K> => Option<K::At<'a>>,
    [P: KeyPart<'a>] Option<P> => Option<P::Family>, |part| part.map(P::into_key);

    [K: KeyFamily, const N: usize] [K; N] => [K::At<'a>; N],
    [P: KeyPart<'a>, const N: usize] [P; N] => [P::Family; N], |parts| parts.map(P::into_key);
}

macro_rules! tuple_families {
    ($(($($type:ident $field:tt),+))*) => {$(
        families! {
            [$($type: KeyFamily),+] ($($type,)+) => ($($type::At<'a>,)+),
            [$($type: KeyPart<'a>),+] ($($type,)+) => ($($type::Family,)+), |parts| ($(parts.$field.into_key(),)+);
        }
    )*};
}
tuple_families! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

//! A derived key orders as a derived `Ord` does.

use crate::{Draw, key_types};
use ips2ra::{KeyWidth, RadixKey, composite};
use std::cmp::Reverse;
use std::marker::PhantomData;

macro_rules! ordered {
    ($($item:item)*) => { $(#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, RadixKey)] $item)* };
}

const FAR: i8 = 100;

ordered! {
    struct Id(u32);
    struct Unit;
    struct Wide(u8, u8, bool, u8, u8, u8, u8, u8, u8, i64, String);
    struct Generic<'a, 'b, A, B: ?Sized, const N: usize> where A: Clone {
        index: [A; N],
        other: &'a B,
        start: &'b B,
    }
    struct Tree(u8, Vec<Tree>);
    enum Never {}
    enum Single { Only(u8) }
    enum Suit { Clubs, Hearts, Spades }
    enum Shape { Point, Circle(u8), Line { from: i64, to: i64 }, Empty() }
    enum Value<T> { Null, Number(T), Text(String), List(Vec<Value<T>>) }
    #[repr(i8)]
    enum Shuffled { Last(bool) = FAR + 1, First = -3, Second { flag: bool }, Third = 7 }
    #[repr(u128)]
    enum Huge { High = u128::MAX - 1, Highest, Low = 5 }
    #[repr(C, packed)]
    struct Packed(u8, u64);
}

struct NoKey;

#[derive(RadixKey)]
struct Row<Note, Marker> {
    name: String,
    #[radix_key(skip)]
    _note: Note,
    #[radix_key(reverse)]
    score: f32,
    marker: PhantomData<Marker>,
}

fn value(d: &mut Draw, depth: usize) -> Value<i8> {
    let list = (0..d.pick([0, 1, 2]).min(depth)).map(|_| value(d, depth - 1)).collect();
    let choices =
        [Value::Null, Value::Number(d.number() as i8), Value::Text(d.text()), Value::List(list)];
    d.pick(choices)
}

fn tree(d: &mut Draw, depth: usize) -> Tree {
    Tree(d.pick([0, 1]), (0..d.pick([0, 1, 2]).min(depth)).map(|_| tree(d, depth - 1)).collect())
}

key_types! {
    newtypes: |d| (Id(d.number() as u32), Unit, None::<Never>, Single::Only(d.number() as u8));
    many_fields: |d| Wide(d.pick([0, 1]), 0, d.flag(), 0, 0, 0, 0, d.pick([0, 1]), d.pick([0, 1]), d.pick([-1, 1]), d.text());
    generics: |d| Generic { index: [d.flag(), d.flag()], other: d.pick(["a", "b"]), start: d.pick(["", "c"]) };
    recursion: |d| tree(d, 2);
    plain_enums: |d| (d.pick([Suit::Clubs, Suit::Hearts, Suit::Spades]), d.flag());
    enums_with_fields: |d| {
        let choices = [Shape::Point, Shape::Circle(d.number() as u8), Shape::Line { from: d.pick([-1, 0]), to: d.number() as i64 }, Shape::Empty()];
        (d.pick(choices), d.flag())
    };
    enums_of_variable_width: |d| (Reverse(value(d, 2)), d.flag());
    discriminants: |d| {
        let choices = [Shuffled::Last(d.flag()), Shuffled::First, Shuffled::Second { flag: d.flag() }, Shuffled::Third];
        (d.pick(choices), d.pick([Huge::High, Huge::Highest, Huge::Low]))
    };
    packed_fields: |d| Packed(d.pick([0, 1]), d.number());
    skipped_and_reversed: |d| Row { name: d.pick(["a", "b"]).into(), _note: NoKey, score: d.float() as f32, marker: PhantomData::<NoKey> },
        |a, b| a.name.cmp(&b.name).then(b.score.total_cmp(&a.score));
}

#[test]
fn a_derived_key_is_no_wider_than_it_must_be() {
    assert_eq!(
        [Id::WIDTH, Suit::WIDTH, Single::WIDTH, Shape::WIDTH],
        [32, 2, 8, 130].map(KeyWidth::Bits)
    );
}

#[test]
fn a_composite_key_takes_derived_keys_and_captures() {
    let mut rows = [("b".to_owned(), 0), ("a".to_owned(), 0), ("c".to_owned(), 1)];
    let suits = [Suit::Spades, Suit::Clubs];
    ips2ra::partial_sort_unstable_by_composite_key(&mut rows, 3, |row| {
        composite((suits[row.1].clone(), Some(&row.0[..])))
    });
    assert_eq!(rows.map(|row| row.0), ["c", "a", "b"]);
}

/// What a `macro_rules` passes on arrives in invisible groups.
mod from_macros {
    use super::*;

    struct Width<const N: i8>;

    macro_rules! declare {
        ($type:ty, $hint:meta, #[$whole:meta], $packed:meta, $option:meta, $sum:expr, $negative:expr) => {
            ordered! {
                #[repr($type)]
                enum ByType { Low = 0, High = !0 }
                #[repr($hint)]
                enum ByHint { Low = 0, High = !0 }
                #[$whole]
                enum ByAttribute { Low = 0, High = !0 }
                #[repr(r#u8, align(2))]
                enum Raw { Low = 0, High = !0 }
                enum Product { High = $sum * 3, Low = 5 }
                struct Bytes([u8; $sum * 2], u8);
                #[repr(C, $packed)]
                struct Tight(u8, u64);
            }
            #[derive(RadixKey)]
            struct Falling(#[radix_key($option)] $type, PhantomData<Width<$negative>>);
        };
    }
    declare!(u8, u8, #[repr(u8)], packed(2), reverse, 1 + 1, -1);

    key_types! {
        integer_types: |d| (
            d.pick([ByType::Low, ByType::High]),
            d.pick([ByHint::Low, ByHint::High]),
            d.pick([ByAttribute::Low, ByAttribute::High]),
            d.pick([Raw::Low, Raw::High]),
        );
        expressions: |d| (d.pick([Product::Low, Product::High]), Bytes([0, 0, 0, d.number() as u8], d.number() as u8));
        packed_fields: |d| Tight(d.pick([0, 1]), d.number());
        options: |d| Falling(d.number() as u8, PhantomData), |a, b| b.0.cmp(&a.0);
    }

    #[test]
    fn an_array_keeps_its_length() {
        assert_eq!(Bytes::WIDTH, KeyWidth::Bits(40));
    }
}

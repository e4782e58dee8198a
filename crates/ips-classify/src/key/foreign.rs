//! The types of other crates as keys, each behind the feature of its name.
#![cfg(any(feature = "uuid", feature = "ordered-float", feature = "half", feature = "chrono"))]

use super::borrowing::owned_parts;
use super::{KeyWidth, RadixKey, keys_as};
use core::cmp::Ordering;

#[cfg(feature = "uuid")]
mod of_uuid {
    use super::*;

    keys_as!(for uuid::Uuid as &[u8; 16] = |id| id.as_bytes(););
    owned_parts!(uuid::Uuid);
}

#[cfg(feature = "ordered-float")]
mod of_ordered_float {
    use super::*;
    use ordered_float::{NotNan, OrderedFloat};

    // For these types the two zeros are equal, and so are all NaNs, which come last. Adding zero turns a
    // negative zero into the positive one.
    macro_rules! floats {
        ($($float:ident: $bits:ident),*) => {$(
            keys_as! {
                for OrderedFloat<$float> as $float = |number| {
                    if number.0.is_nan() { $float::from_bits($bits::MAX >> 1) } else { number.0 + 0.0 }
                };
                for NotNan<$float> as $float = |number| number.into_inner() + 0.0;
            }
            owned_parts!(OrderedFloat<$float>, NotNan<$float>);
        )*};
    }
    floats!(f32: u32, f64: u64);
}

#[cfg(feature = "half")]
mod of_half {
    use super::*;

    /// An integer in the order of `total_cmp`: a negative float has all bits but its sign flipped.
    #[inline(always)]
    fn ordered(bits: u16) -> i16 {
        bits.cast_signed() ^ (bits.cast_signed() >> 15 & i16::MAX)
    }

    keys_as! {
        for half::f16 as i16 = |number| ordered(number.to_bits());
        for half::bf16 as i16 = |number| ordered(number.to_bits());
    }
    owned_parts!(half::f16, half::bf16);
}

#[cfg(feature = "chrono")]
mod of_chrono {
    use super::*;
    use chrono::{
        DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, TimeZone, Timelike,
    };

    keys_as! {
        // A year has at most 19 bits, and a day at most 9.
        for NaiveDate as i32 = |date| date.year() << 9 | date.ordinal().cast_signed(), by Ord;
        for NaiveTime as (u32, u32) = |time| (time.num_seconds_from_midnight(), time.nanosecond()), by Ord;
        for NaiveDateTime as (NaiveDate, NaiveTime) = |moment| (moment.date(), moment.time()), by Ord;
        // Both parts are rounded towards zero, which keeps the order.
        for TimeDelta as (i64, i32) = |span| (span.num_seconds(), span.subsec_nanos()), by Ord;
    }
    owned_parts!(NaiveDate, NaiveTime, NaiveDateTime, TimeDelta);

    impl<Zone: TimeZone> RadixKey for DateTime<Zone> {
        const WIDTH: KeyWidth = NaiveDateTime::WIDTH;

        #[inline(always)]
        fn word(&self, index: usize) -> u64 {
            self.naive_utc().word(index)
        }

        #[inline]
        fn cmp_words(&self, other: &Self) -> Ordering {
            self.cmp(other)
        }
    }
    owned_parts!(@[Zone: TimeZone] DateTime<Zone>);
}

//! Numbers whose type is known only at run time. As keys they are sorted as unsigned integers, so that each sort is
//! compiled once for each width.

use crate::abi::{self, Outcome, ips4o_status, ips4o_type};
use ips2ra::{RadixKey, Sorter};
use std::mem::MaybeUninit;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Number {
    pub code: ips4o_type,
    pub bytes: usize,
    sign: u64,
    /// The bits that are flipped in every number, and those that are flipped in a negative one too.
    flip: u64,
    flip_if_negative: u64,
}

/// Evaluates `$body` with `$name` as the type of `$number`.
macro_rules! with_type {
    ($number:expr, $name:ident => $body:expr) => {
        with_type!($number, $name, $body; IPS4O_U8 u8, IPS4O_U16 u16, IPS4O_U32 u32, IPS4O_U64 u64, IPS4O_I8 i8, IPS4O_I16 i16,
            IPS4O_I32 i32, IPS4O_I64 i64, IPS4O_F32 f32, _ f64)
    };
    ($number:expr, $name:ident, $body:expr; $($code:tt $type:ty),*) => {
        match $number.code {
            $($code => { type $name = $type; $body })*
        }
    };
}

/// Evaluates `$body` with `$name` as the unsigned type that is as wide as `$number`.
macro_rules! with_bits {
    ($number:expr, $name:ident => $body:expr) => {
        match $number.bytes {
            1 => {
                type $name = u8;
                $body
            }
            2 => {
                type $name = u16;
                $body
            }
            4 => {
                type $name = u32;
                $body
            }
            #[allow(clippy::useless_conversion)]
            _ => {
                type $name = u64;
                $body
            }
        }
    };
}
pub(crate) use {with_bits, with_type};

/// Data that has been changed, and the function that changes it back, also in a panic.
struct Changed<'a, T, F: Fn(&mut [T])>(&'a mut [T], F);

impl<T, F: Fn(&mut [T])> Drop for Changed<'_, T, F> {
    fn drop(&mut self) {
        self.1(self.0);
    }
}

impl Number {
    pub fn of(code: ips4o_type) -> Outcome<Self> {
        let bytes = usize::from(code as u8);
        let sign = 1_u64 << (8 * bytes.clamp(1, 8) - 1);
        let (flip, flip_if_negative) = match code {
            abi::IPS4O_U8 | abi::IPS4O_U16 | abi::IPS4O_U32 | abi::IPS4O_U64 => (0, 0),
            abi::IPS4O_I8 | abi::IPS4O_I16 | abi::IPS4O_I32 | abi::IPS4O_I64 => (sign, 0),
            abi::IPS4O_F32 | abi::IPS4O_F64 => (sign, sign - 1),
            _ => return Err(ips4o_status::IPS4O_BAD_TYPE),
        };
        Ok(Self { code, bytes, sign, flip, flip_if_negative })
    }

    #[inline(always)]
    fn fold(self, bits: u64) -> u64 {
        bits ^ std::hint::select_unpredictable(bits & self.sign == 0, 0, self.flip_if_negative)
    }

    /// The unsigned integer that orders as the number with these `bits`.
    #[inline(always)]
    pub fn encode(self, bits: u64) -> u64 {
        self.fold(bits) ^ self.flip
    }

    #[inline(always)]
    fn decode(self, key: u64) -> u64 {
        self.fold(key ^ self.flip)
    }

    pub fn sort_pairs<B>(
        self,
        mut sorter: Sorter,
        keys: &mut [B],
        (values, size): (&mut [MaybeUninit<u8>], usize),
        narrow: impl Fn(u64) -> B,
    ) -> Outcome
    where
        B: RadixKey + Copy + Into<u64> + Send + Sync,
    {
        let changed_len = if self.flip == 0 { 0 } else { keys.len() };
        keys[..changed_len].iter_mut().for_each(|key| *key = narrow(self.encode((*key).into())));
        let keys = Changed(keys, |keys| {
            keys[..changed_len].iter_mut().for_each(|key| *key = narrow(self.decode((*key).into())))
        });
        match size {
            1 => sorter.par_sort_keys_values(keys.0, values),
            2 => sorter.par_sort_keys_values(keys.0, values.as_chunks_mut::<2>().0),
            4 => sorter.par_sort_keys_values(keys.0, values.as_chunks_mut::<4>().0),
            8 => sorter.par_sort_keys_values(keys.0, values.as_chunks_mut::<8>().0),
            16 => sorter.par_sort_keys_values(keys.0, values.as_chunks_mut::<16>().0),
            _ => return Err(ips4o_status::IPS4O_BAD_SIZE),
        }
        Ok(())
    }

    /// For the time of the sort, each `key` is written so that its bytes are in its order.
    pub fn sort_records(
        self,
        mut sorter: Sorter,
        bytes: &mut [u8],
        size: usize,
        key: Range<usize>,
    ) -> Outcome {
        let rewrite = |bytes: &mut [u8], is_encoded: bool| {
            with_bits!(self, Bits => for record in bytes.chunks_exact_mut(size) {
                let key = record[key.start..].first_chunk_mut().expect("the key lies in the record");
                *key = match is_encoded {
                    false => (self.encode(Bits::from_ne_bytes(*key).into()) as Bits).to_be_bytes(),
                    true => (self.decode(Bits::from_be_bytes(*key).into()) as Bits).to_ne_bytes(),
                };
            })
        };
        rewrite(bytes, false);
        let records = Changed(bytes, |bytes| rewrite(bytes, true));
        sorter
            .par_sort_records(records.0, size, key.clone())
            .map_err(|_| ips4o_status::IPS4O_BAD_SIZE)
    }
}

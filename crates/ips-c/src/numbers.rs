//! Numbers whose type is known only at run time.

use crate::abi::{self, Outcome, ips4o_status, ips4o_type};
use ips2ra::{RadixKey, RecordKey, Sorter};
use std::mem::MaybeUninit;

#[derive(Clone, Copy)]
pub struct Number {
    pub code: ips4o_type,
    pub bytes: usize,
}

/// Evaluates `$body` with `$name` as the type of `$number`.
macro_rules! with_type {
    ($number:expr, $name:ident => $body:expr) => {
        with_type!($number, $name, $body; IPS4O_U8 u8, IPS4O_U16 u16, IPS4O_U32 u32, IPS4O_U64 u64, IPS4O_I8 i8, IPS4O_I16 i16,
            IPS4O_I32 i32, IPS4O_I64 i64, IPS4O_F32 f32, IPS4O_F64 f64)
    };
    ($number:expr, $name:ident, $body:expr; $($code:ident $type:ty),*) => {
        match $number.code {
            $($crate::abi::$code => { type $name = $type; $body })*
            _ => unreachable!("the type was checked"),
        }
    };
}
pub(crate) use with_type;

impl Number {
    pub fn of(code: ips4o_type) -> Outcome<Self> {
        match code {
            abi::IPS4O_U8 | abi::IPS4O_U16 | abi::IPS4O_U32 | abi::IPS4O_U64 => {}
            abi::IPS4O_I8 | abi::IPS4O_I16 | abi::IPS4O_I32 | abi::IPS4O_I64 => {}
            abi::IPS4O_F32 | abi::IPS4O_F64 => {}
            _ => return Err(ips4o_status::IPS4O_BAD_TYPE),
        }
        Ok(Self { code, bytes: usize::from(code as u8) })
    }
}

/// Sorts `keys`, and moves the `values` of `size` bytes along.
pub fn sort_pairs<K: RadixKey + Send + Sync>(
    mut sorter: Sorter,
    keys: &mut [K],
    values: &mut [MaybeUninit<u8>],
    size: usize,
) -> Outcome {
    match size {
        1 => sorter.par_sort_keys_values(keys, values),
        2 => sorter.par_sort_keys_values(keys, values.as_chunks_mut::<2>().0),
        4 => sorter.par_sort_keys_values(keys, values.as_chunks_mut::<4>().0),
        8 => sorter.par_sort_keys_values(keys, values.as_chunks_mut::<8>().0),
        16 => sorter.par_sort_keys_values(keys, values.as_chunks_mut::<16>().0),
        _ => return Err(ips4o_status::IPS4O_BAD_SIZE),
    }
    Ok(())
}

/// The number that lies at an offset in each record.
pub struct Field {
    number: Number,
    offset: usize,
}

impl Field {
    pub fn new(number: Number, offset: usize, record_size: usize) -> Outcome<Self> {
        let fits = offset.checked_add(number.bytes).is_some_and(|end| end <= record_size);
        if fits { Ok(Self { number, offset }) } else { Err(ips4o_status::IPS4O_BAD_SIZE) }
    }
}

impl RecordKey for Field {
    fn bits(&self) -> usize {
        8 * self.number.bytes
    }

    fn word(&self, record: &[u8], index: usize) -> u64 {
        let mut word = [0];
        self.words(record, record.len(), index, &mut word);
        word[0]
    }

    #[inline(always)]
    fn words(&self, records: &[u8], width: usize, _: usize, words: &mut [u64]) {
        with_type!(self.number, Native => for (position, word) in words.iter_mut().enumerate() {
            let bytes = records[position * width + self.offset..].first_chunk();
            *word = Native::from_ne_bytes(*bytes.expect("the key lies in the record")).word(0);
        })
    }
}

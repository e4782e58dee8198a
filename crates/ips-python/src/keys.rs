//! Numbers as unsigned keys in NumPy's order: NaN and NaT go last in either direction, and the two zeros tie.

use crate::rows::Kind;

/// Turns the bits of a number into its key. It is one type for all numbers, so that each sort is compiled once per width.
#[derive(Clone, Copy)]
pub struct Coder {
    sign: u64,
    /// The bits of infinity, if the numbers are floats.
    infinity: Option<u64>,
    flip: u64,
    bias: u64,
}

impl Coder {
    pub fn new(kind: Kind, width: usize, descending: bool) -> Self {
        let sign = 1_u64 << (8 * width.min(8) - 1);
        let infinity =
            if width == 4 { f32::INFINITY.to_bits().into() } else { f64::INFINITY.to_bits() };
        let flip = if matches!(kind, Kind::Signed | Kind::Time) { sign } else { 0 }
            ^ if descending { sign | (sign - 1) } else { 0 };
        Self {
            sign,
            infinity: (kind == Kind::Float).then_some(infinity),
            flip,
            bias: (kind == Kind::Time && !descending).into(),
        }
    }

    #[inline(always)]
    pub fn key(self, bits: u64) -> u64 {
        let Some(infinity) = self.infinity else {
            return (bits ^ self.flip).wrapping_sub(self.bias);
        };
        let size = bits & !self.sign;
        let key = std::hint::select_unpredictable(bits == size, self.sign + size, self.sign - size)
            ^ self.flip;
        if size > infinity { self.sign + infinity + 1 } else { key }
    }
}

/// All calls share the type of this closure, and so one copy of each sort for a width.
pub fn key_of<B: Copy + Into<u64>>(coder: Coder) -> impl Fn(&B) -> u64 + Copy + Sync {
    move |&bits| coder.key(bits.into())
}

//! Which instruction set to use.

use crate::variable::with_variable;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// The name of an instruction set. Unlike an [`Isa`], it proves nothing about the CPU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// No vectors.
    Portable,
    /// AVX2, with BMI1, BMI2 and POPCNT.
    Avx2,
    /// Those, and AVX-512 F, DQ, BW, VL and CD.
    Avx512,
    /// NEON on a little-endian target.
    Neon,
}

/// From the slowest to the fastest.
const LEVELS: &[Level] = &[
    Level::Portable,
    #[cfg(x86_vectors)]
    Level::Avx2,
    #[cfg(x86_vectors)]
    Level::Avx512,
    #[cfg(neon)]
    Level::Neon,
];

#[cfg(x86_vectors)]
cpufeatures::new!(avx2, "avx2", "bmi1", "bmi2", "popcnt");
#[cfg(x86_vectors)]
cpufeatures::new!(avx512, "avx512f", "avx512dq", "avx512bw", "avx512vl", "avx512cd");

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Level);

impl Isa {
    /// All that this CPU has, from the slowest to the fastest.
    pub fn available() -> impl Iterator<Item = Self> {
        let present = |level: &&Level| match level {
            #[cfg(x86_vectors)]
            Level::Avx2 => avx2::get(),
            #[cfg(x86_vectors)]
            Level::Avx512 => avx512::get(),
            _ => true,
        };
        LEVELS.iter().take_while(present).map(|&level| Self(level))
    }

    /// The fastest one, or the one that the variable `IPS_SIMD` names, if the CPU has it.
    #[inline]
    pub fn best() -> Self {
        static CHOSEN: AtomicU8 = AtomicU8::new(u8::MAX);

        #[cold]
        fn choose() -> Isa {
            let named = with_variable(c"IPS_SIMD", |name| {
                Isa::available().find(|isa| name == isa.name().as_bytes())
            });
            let isa = named.or(Isa::available().last()).unwrap_or(Isa(Level::Portable));
            let rank = LEVELS.iter().position(|&level| level == isa.0).unwrap_or(0);
            CHOSEN.store(rank as u8, Relaxed);
            isa
        }

        LEVELS.get(usize::from(CHOSEN.load(Relaxed))).map_or_else(choose, |&level| Self(level))
    }

    /// `portable`, `avx2`, `avx512` or `neon`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Portable => "portable",
            Level::Avx2 => "avx2",
            Level::Avx512 => "avx512",
            Level::Neon => "neon",
        }
    }

    /// Whether it has any vector kernels.
    #[inline]
    pub fn has_vectors(self) -> bool {
        self.0 != Level::Portable
    }

    /// How many keys of `bytes` its kernels hold in a register.
    #[inline]
    pub fn lanes(self, bytes: usize) -> usize {
        match self.0 {
            Level::Portable => 1,
            Level::Neon if bytes > 4 => 1,
            Level::Neon => 16 / bytes,
            Level::Avx2 => 32 / bytes,
            Level::Avx512 => 64 / bytes,
        }
    }

    /// Which one it is.
    #[inline]
    pub fn level(self) -> Level {
        self.0
    }

    /// Runs `body` compiled for this instruction set, so that its loops use wide registers.
    /// Mark the closure `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorize<R>(self, body: impl FnOnce() -> R) -> R {
        /// # Safety
        /// The CPU must have the features that are enabled here.
        #[cfg(x86_vectors)]
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn with_avx2<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        /// # Safety
        /// The CPU must have the features that are enabled here.
        #[cfg(x86_vectors)]
        #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx512cd,bmi1,bmi2,popcnt")]
        fn with_avx512<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        match self.0 {
            #[cfg(x86_vectors)]
            // SAFETY: `self` proves the CPU features.
            Level::Avx2 => unsafe { with_avx2(body) },
            #[cfg(x86_vectors)]
            // SAFETY: `self` proves the CPU features.
            Level::Avx512 => unsafe { with_avx512(body) },
            _ => body(),
        }
    }
}

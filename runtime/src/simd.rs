//! Run-time choice of vector instructions.
//!
//! There is one scalar source for every loop. [`Simd::run`] has the compiler vectorize it once for
//! each level, so all levels give the same bits. NEON is part of every aarch64 target and needs no
//! choice.

#[cfg(all(feature = "dispatch", any(target_arch = "x86", target_arch = "x86_64")))]
mod levels {
    use fearless_simd::{Avx2, Avx512, Level, Simd as _};

    /// A set of vector instructions that this processor has.
    #[derive(Clone, Copy, Debug)]
    #[doc(hidden)]
    pub enum Simd {
        Baseline,
        Avx2(Avx2),
        Avx512(Avx512),
    }

    impl Simd {
        /// The levels that this processor has, the best last.
        #[inline]
        pub fn available() -> impl DoubleEndedIterator<Item = Self> {
            let level = Level::new();
            [
                Some(Self::Baseline),
                level.as_avx2().map(Self::Avx2),
                level.as_avx512().map(Self::Avx512),
            ]
            .into_iter()
            .flatten()
        }

        pub fn name(self) -> &'static str {
            match self {
                Self::Baseline => "baseline",
                Self::Avx2(_) => "AVX2",
                Self::Avx512(_) => "AVX-512",
            }
        }

        /// Runs `work`, which must be `#[inline(always)]` to be compiled for this level.
        #[inline(always)]
        pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
            match self {
                Self::Baseline => apart(work),
                Self::Avx2(level) => level.vectorize(work),
                Self::Avx512(level) => level.vectorize(work),
            }
        }
    }

    /// In a function of its own, like the other levels, so that choosing one stays cheap.
    #[inline(never)]
    fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Asks the cache for `length` bytes from `ahead` bytes after the start of these, whether or not there are any.
    #[inline(always)]
    pub(crate) fn prefetch(bytes: &[u8], ahead: usize, length: usize) {
        if let Some(level) = Level::baseline().as_sse2() {
            for line in (0..length).step_by(64) {
                prefetch_line(level, bytes.as_ptr().wrapping_add(ahead.wrapping_add(line)));
            }
        }
    }

    fearless_simd::kernel!(
        #[inline(always)]
        fn prefetch_line(level: Sse2, line: *const u8) {
            #[cfg(target_arch = "x86")]
            use core::arch::x86::{_MM_HINT_T0, _mm_prefetch};
            #[cfg(target_arch = "x86_64")]
            use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(line.cast());
        }
    );
}

#[cfg(not(all(feature = "dispatch", any(target_arch = "x86", target_arch = "x86_64"))))]
mod levels {
    /// The vector instructions that the target was built for.
    #[derive(Clone, Copy, Debug)]
    #[doc(hidden)]
    pub enum Simd {
        Baseline,
    }

    impl Simd {
        #[inline]
        pub fn available() -> impl DoubleEndedIterator<Item = Self> {
            core::iter::once(Self::Baseline)
        }

        pub fn name(self) -> &'static str {
            "baseline"
        }

        #[inline(always)]
        pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
            work()
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch(_: &[u8], _: usize, _: usize) {}
}

pub use levels::Simd;
pub(crate) use levels::prefetch;

impl Simd {
    /// The best level that this processor has.
    #[inline]
    pub fn best() -> Self {
        Self::available().next_back().unwrap_or(Self::Baseline)
    }
}

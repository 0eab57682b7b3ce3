//! Vector instructions, chosen at run time from one source: SSE2 up to AVX-512, or NEON.

use fearless_simd::{Level, f32x8, f32x16, prelude::*};
use std::ops::Range;

/// Values that are worked on at once. One register with AVX-512, two with AVX2, four with SSE2 or NEON.
pub const LANES: usize = 16;
/// Values that a [`weighted_sum`] works on together. With AVX2 that is eight sums, enough that none waits for the last.
pub const WIDE: usize = 4 * LANES;

/// [`LANES`] floats in registers.
pub type Lanes<S> = f32x16<S>;
/// Half as many, for work with too many values in hand to keep [`Lanes`] of each in registers.
pub type Half<S> = f32x8<S>;
pub const HALF: usize = LANES / 2;

pub use strip_types::{Strip, StripBits, StripInts};

#[cfg(not(target_family = "wasm"))]
mod strip_types {
    use fearless_simd::Simd;

    /// One register, whatever its size. A *strip* is that much of a run, and a kernel that has many values in
    /// hand works on one strip at a time.
    pub type Strip<S> = <S as Simd>::f32s;
    /// As many integers, unsigned and signed.
    pub type StripBits<S> = <S as Simd>::u32s;
    pub type StripInts<S> = <S as Simd>::i32s;
}

/// The page is built for size, so no loop is unrolled. A whole run at a time takes each a quarter as often.
#[cfg(target_family = "wasm")]
mod strip_types {
    pub type Strip<S> = fearless_simd::f32x16<S>;
    pub type StripBits<S> = fearless_simd::u32x16<S>;
    pub type StripInts<S> = fearless_simd::i32x16<S>;
}

/// [`Lanes`], a [`Half`] or a [`Strip`].
pub trait Floats<S: Simd>: SimdFloat<S, Element = f32> {}

impl<S: Simd, V: SimdFloat<S, Element = f32>> Floats<S> for V {}

/// [`Lanes`] in memory.
pub type Run = [f32; LANES];

#[cfg(test)]
thread_local! {
    /// Lets a test try the levels below this machine's best.
    pub static FORCED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// The best set of vector instructions that this machine has.
#[inline]
pub fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = FORCED.get() {
        return level;
    }
    Level::new()
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f32], at: usize) -> Lanes<S> {
    Lanes::from_slice(simd, &values[at..][..LANES])
}

#[inline(always)]
pub fn store<S: Simd>(lanes: Lanes<S>, values: &mut [f32], at: usize) {
    lanes.store_slice(&mut values[at..][..LANES]);
}

/// Each whole run of `values`, with no bounds to check.
#[inline(always)]
pub fn runs<S: Simd>(simd: S, values: &[f32]) -> impl Iterator<Item = Lanes<S>> {
    let (runs, _) = values.as_chunks::<LANES>();
    runs.iter().map(
        #[inline(always)]
        move |run| Lanes::load_array_ref(simd, run),
    )
}

#[inline(always)]
pub fn runs_mut(values: &mut [f32]) -> impl Iterator<Item = &mut Run> {
    values.as_chunks_mut::<LANES>().0.iter_mut()
}

/// The lanes of a run that each of its strips has.
#[inline(always)]
pub fn strips<S: Simd>() -> impl Iterator<Item = Range<usize>> {
    let length = Strip::<S>::LEN;
    (0..LANES / length).map(move |index| index * length..(index + 1) * length)
}

/// The strip of `run` that has these `lanes`.
#[inline(always)]
pub fn strip<S: Simd>(simd: S, run: &Run, lanes: &Range<usize>) -> Strip<S> {
    Strip::<S>::from_slice(simd, &run[lanes.start..lanes.end])
}

/// Asks for the cache line at `index` ahead of its use. The index need not be in bounds.
///
/// Only x86 has a stable way to say so; elsewhere this does nothing.
#[inline(always)]
pub fn prefetch<S: Simd, T>(simd: S, values: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn ask(sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T1>(address);
            }
        );
        ask(sse2, values.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, values, index);
}

/// The same for all of `range`.
#[inline(always)]
pub fn prefetch_all<S: Simd, T>(simd: S, values: &[T], range: Range<usize>) {
    let mut index = range.start;
    while index < range.end {
        prefetch(simd, values, index);
        index += size_of::<Run>() / size_of::<T>();
    }
}

/// 0, 1, 2 and so on.
#[inline(always)]
pub fn counting<S: Simd, V: Floats<S>>(simd: S) -> V {
    V::from_fn(
        simd,
        #[inline(always)]
        |lane| lane as f32,
    )
}

/// The larger of each pair, if one of them is not negative.
///
/// Such floats are ordered as their bits are, and comparing those leaves the multipliers free.
#[inline(always)]
pub fn larger<S: Simd, V: Floats<S>>(a: V, b: V) -> V {
    let a = a.to_bits().cast_signed();
    let b = b.to_bits().cast_signed();
    V::from_bits(a.max(b).cast_unsigned())
}

/// The smaller of each pair, on the same terms as [`larger`].
#[inline(always)]
pub fn smaller<S: Simd, V: Floats<S>>(a: V, b: V) -> V {
    let a = a.to_bits().cast_signed();
    let b = b.to_bits().cast_signed();
    V::from_bits(a.min(b).cast_unsigned())
}

/// What a kernel does with the values that are already there.
pub const ADD: bool = true;
pub const SET: bool = false;

/// Puts in `sums` each of `weights` times the values that start that many `step`s further on.
///
/// A step of 1 convolves along a row, and a step of one row down the columns. `sums` is whole runs.
#[inline(always)]
pub fn weighted_sum<S: Simd, const ADDS: bool>(
    simd: S,
    values: &[f32],
    step: usize,
    weights: &[f32],
    sums: &mut [f32],
) {
    let (runs, _) = sums.as_chunks_mut::<LANES>();
    let (chunks, rest) = runs.as_chunks_mut::<{ WIDE / LANES }>();
    for (index, sums) in chunks.iter_mut().enumerate() {
        sum_runs::<S, ADDS, _>(simd, values, index * WIDE, step, weights, sums);
    }
    for (index, sums) in rest.iter_mut().enumerate() {
        let first = chunks.len() * WIDE + index * LANES;
        sum_runs::<S, ADDS, 1>(
            simd,
            values,
            first,
            step,
            weights,
            std::array::from_mut(sums),
        );
    }
}

/// The same for a few runs, whose values start at `first`.
#[inline(always)]
fn sum_runs<S: Simd, const ADDS: bool, const RUNS: usize>(
    simd: S,
    values: &[f32],
    first: usize,
    step: usize,
    weights: &[f32],
    sums: &mut [Run; RUNS],
) {
    let mut totals = [Lanes::splat(simd, 0.0); RUNS];
    for (tap, &weight) in weights.iter().enumerate() {
        let values = &values[first + tap * step..][..RUNS * LANES];
        for (run, total) in totals.iter_mut().enumerate() {
            *total = load(simd, values, run * LANES).mul_add(weight, *total);
        }
    }
    for (mut total, sums) in totals.into_iter().zip(sums) {
        if ADDS {
            total += Lanes::load_array_ref(simd, sums);
        }
        total.store_array(sums);
    }
}

/// Zeroed floats that start on a cache line, so that no load of `LANES` of them straddles two.
#[derive(Debug, Default)]
pub struct Aligned {
    values: Vec<f32>,
    used: Range<usize>,
}

impl Aligned {
    pub fn zeroed(length: usize) -> Self {
        // Asked for as plain zeros, untouched pages take no memory.
        let values = vec![0.0_f32; length + LANES];
        let start = values.as_ptr().align_offset(size_of::<Run>()).min(LANES);
        Self {
            values,
            used: start..start + length,
        }
    }

    /// The first `length` floats; if that takes a new buffer, it is zeroed.
    pub fn first(&mut self, length: usize) -> &mut [f32] {
        if self.used.len() < length {
            *self = Self::zeroed(length);
        }
        &mut self[..length]
    }
}

impl std::ops::Deref for Aligned {
    type Target = [f32];
    #[inline]
    fn deref(&self) -> &[f32] {
        &self.values[self.used.clone()]
    }
}

impl std::ops::DerefMut for Aligned {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.values[self.used.clone()]
    }
}

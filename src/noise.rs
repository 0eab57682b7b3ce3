//! Fixed randomness, for grain and for what is uneven.

/// From −1 to 1, and the same each time for one place.
#[inline(always)]
pub fn white(x: i32, y: i32) -> f32 {
    // Odd multipliers with well-mixed bits: the golden ratio's, and two of xxHash's primes.
    let mut bits = (x as u32).wrapping_mul(0x9e37_79b1) ^ (y as u32).wrapping_mul(0x85eb_ca77);
    bits = (bits ^ bits >> 15).wrapping_mul(0xc2b2_ae3d);
    bits = (bits ^ bits >> 13).wrapping_mul(0x9e37_79b1);
    bits as i32 as f32 / -(i32::MIN as f32)
}

/// Eases between the values of [`white`] at whole numbers.
#[inline]
pub fn smooth(x: f64, y: f64) -> f32 {
    let ease = |share: f64| (share * share * (3.0 - 2.0 * share)) as f32;
    let (left, top) = (whole_below(x), whole_below(y));
    let (across, down) = (ease(x - f64::from(left)), ease(y - f64::from(top)));
    let along = |y: i32| white(left, y) * (1.0 - across) + white(left.wrapping_add(1), y) * across;
    along(top) * (1.0 - down) + along(top.wrapping_add(1)) * down
}

/// Without SSE4, `floor` is a call into a library.
#[inline(always)]
fn whole_below(value: f64) -> i32 {
    let whole = value as i32;
    whole.saturating_sub(i32::from(f64::from(whole) > value))
}

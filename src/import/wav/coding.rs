//! From the bytes of one sample to its value, where full scale is 1.

/// Full scale for 16 bits, which is also what A-law and µ-law expand to.
pub const FULL_SCALE_16: f32 = 32768.0;
const FULL_SCALE_64: f32 = (1_u64 << 63) as f32;
/// A-law is sent with every other bit inverted.
const A_LAW_INVERSION: u64 = 0x55;
/// Added before µ-law is compressed, so that its segments start at powers of two.
const MU_LAW_BIAS: f32 = 132.0;
/// The bit above a mantissa, which is implied.
const LEADING_ONE: u64 = 0x100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ByteOrder {
    LittleEndian,
    BigEndian,
}

impl ByteOrder {
    /// The number in up to eight `bytes`.
    #[inline]
    pub fn unsigned(self, bytes: &[u8]) -> u64 {
        let push = |value: u64, byte: &u8| (value << 8) | u64::from(*byte);
        match self {
            Self::BigEndian => bytes.iter().fold(0, push),
            Self::LittleEndian => bytes.iter().rev().fold(0, push),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coding {
    /// Silence is 128.
    Unsigned8,
    Signed,
    Float32,
    Float64,
    ALaw,
    MuLaw,
}

impl Coding {
    /// The value of a sample of `width` bytes, which are the lowest of `bits`.
    #[inline]
    pub fn value(self, bits: u64, width: usize) -> f32 {
        match self {
            Self::Unsigned8 => (bits as f32 - 128.0) / 128.0,
            Self::Signed => {
                // At the top of 64 bits, every width has its sign in the same place.
                let widened = (bits << (64 - 8 * width)) as i64;
                widened as f32 / FULL_SCALE_64
            }
            Self::Float32 => f32::from_bits(bits as u32),
            Self::Float64 => f64::from_bits(bits) as f32,
            Self::ALaw => a_law(bits),
            Self::MuLaw => mu_law(bits),
        }
    }
}

/// A byte of ITU-T G.711: a sign, a three-bit exponent and a four-bit mantissa.
struct Companded {
    /// −1 if the top bit is set.
    sign: f32,
    exponent: u64,
    /// As eight bits, in the middle of its step.
    mantissa: u64,
}

impl Companded {
    fn new(code: u64) -> Self {
        Self {
            sign: if code & 0x80 == 0 { 1.0 } else { -1.0 },
            exponent: (code >> 4) & 7,
            mantissa: ((code & 15) << 4) | 8,
        }
    }
}

fn a_law(byte: u64) -> f32 {
    let code = Companded::new(byte ^ A_LAW_INVERSION);
    let magnitude = match code.exponent {
        0 => code.mantissa,
        exponent => (code.mantissa | LEADING_ONE) << (exponent - 1),
    };
    // Here the top bit is set for positive values.
    -code.sign * magnitude as f32 / FULL_SCALE_16
}

fn mu_law(byte: u64) -> f32 {
    // µ-law is sent with every bit inverted.
    let code = Companded::new(!byte);
    let biased = ((code.mantissa | LEADING_ONE) << code.exponent) / 2;
    code.sign * (biased as f32 - MU_LAW_BIAS) / FULL_SCALE_16
}

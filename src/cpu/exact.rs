//! Arithmetic on lanes that gives the same result at every SIMD level and in the shaders.

use fearless_simd::prelude::*;

/// A 16-bit value for each block.
pub(super) type Short<S> = <S as Simd>::i16s;
/// A 32-bit value for each of half as many blocks.
pub(super) type Int<S> = <S as Simd>::i32s;
/// Holds only integers below 2²⁴, or such a value times a power of two, so fusing changes nothing.
pub(super) type Float<S> = <S as Simd>::f32s;
/// The 8 bytes of each block's half, lowest word first.
pub(super) type Bits<S> = [Short<S>; 4];

/// The lanes of the widest [`Short`].
pub(super) const MAX_LANES: usize = 32;

/// An array of the expression for each colour channel. A closure would do, but one that is not
/// inlined loses the SIMD level.
macro_rules! rgb {
    ($c:ident => $value:expr) => {
        [
            {
                let $c = 0;
                $value
            },
            {
                let $c = 1;
                $value
            },
            {
                let $c = 2;
                $value
            },
        ]
    };
}
pub(super) use rgb;

/// Makes a function a stage: compiled once for each SIMD level, with a stack frame of its own.
macro_rules! stage {
    ($simd:expr, $body:expr) => {
        $crate::cpu::exact::apart(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use stage;

#[inline(never)]
pub(super) fn apart<S: Simd, R>(simd: S, body: impl FnOnce() -> R) -> R {
    simd.vectorize(body)
}

#[inline(always)]
pub(super) fn short<S: Simd>(simd: S, value: i16) -> Short<S> {
    Short::<S>::splat(simd, value)
}

#[inline(always)]
pub(super) fn int<S: Simd>(simd: S, value: i32) -> Int<S> {
    Int::<S>::splat(simd, value)
}

#[inline(always)]
pub(super) fn float<S: Simd>(simd: S, value: f32) -> Float<S> {
    Float::<S>::splat(simd, value)
}

/// Shifts zeros in from the left.
#[inline(always)]
pub(super) fn shift_down<S: Simd>(value: Short<S>, bits: u32) -> Short<S> {
    (value.cast_unsigned() >> bits).cast_signed()
}

/// `(a·b + 2¹⁴) >> 15`: `a` times the fraction `b / 32768`, rounded. Neither may be -32768.
#[inline(always)]
pub(super) fn scale<S: Simd>(a: Short<S>, b: impl SimdInto<Short<S>, S>) -> Short<S> {
    let simd = a.token();
    let b = b.simd_into(simd);
    // One instruction on these levels, which compilers do not find in the portable form.
    macro_rules! native {
        ($level:ident, $token:ident, $vector:ident, $intrinsic:path) => {
            if let Some(token) = simd.level().$level() {
                use fearless_simd::$vector;
                type Vector = $vector<fearless_simd::$token>;
                fearless_simd::kernel!(
                    #[inline(always)]
                    fn multiply(token: $token, a: Vector, b: Vector) -> Vector {
                        $intrinsic(a.into(), b.into()).simd_into(token)
                    }
                );
                let a = Vector::from_slice(token, a.as_slice());
                let b = Vector::from_slice(token, b.as_slice());
                return Short::<S>::from_slice(simd, multiply(token, a, b).as_slice());
            }
        };
    }
    #[cfg(target_arch = "x86_64")]
    {
        native!(as_avx512, Avx512, i16x32, std::arch::x86_64::_mm512_mulhrs_epi16);
        native!(as_avx2, Avx2, i16x16, std::arch::x86_64::_mm256_mulhrs_epi16);
        native!(as_sse4_2, Sse4_2, i16x8, std::arch::x86_64::_mm_mulhrs_epi16);
    }
    #[cfg(target_arch = "aarch64")]
    native!(as_neon, Neon, i16x8, std::arch::aarch64::vqrdmulhq_s16);
    let (low, high) = a.widening_mul(b);
    ((low + 0x4000) >> 15).narrow((high + 0x4000) >> 15)
}

/// `n / d` rounded down, for `|n| + d < 2²⁴` and `d >= 1`. A quotient that is no integer is
/// further from one than division's rounding reaches.
#[inline(always)]
pub(super) fn divide<S: Simd>(n: Float<S>, d: Float<S>) -> Float<S> {
    (n / d).floor()
}

/// `n / d` as a fraction for [`scale`], rounded, and at most 32767. Both are positive, `n <= 128`.
#[inline(always)]
pub(super) fn fraction<S: Simd>(n: impl SimdInto<Short<S>, S>, d: Short<S>) -> Short<S> {
    let simd = d.token();
    let (n, d): (Int<S>, Int<S>) = (n.simd_into(simd).bitcast(), d.bitcast());
    let even = fraction_wide::<S>(n & 0xffff, d & 0xffff);
    let odd = fraction_wide::<S>(n >> 16, d >> 16);
    (even | odd << 16).bitcast()
}

#[inline(always)]
fn fraction_wide<S: Simd>(n: Int<S>, d: Int<S>) -> Int<S> {
    let top: Float<S> = ((n << 15) + (d >> 1)).to_float();
    (top / d.to_float::<Float<S>>()).min(32767.0).to_int()
}

#[inline(always)]
pub(super) fn dot<S: Simd, V: SimdBase<S>>(a: [V; 3], b: [V; 3]) -> V {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The largest magnitude of the three.
#[inline(always)]
pub(super) fn peak<S: Simd, V: SimdBase<S>>(v: [V; 3]) -> V {
    v[0].abs().max(v[1].abs()).max(v[2].abs())
}

/// The numbers of a mask's set bits, lowest first.
#[inline(always)]
pub(super) fn lanes_of(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

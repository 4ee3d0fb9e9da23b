//! The AVX2 vector.
//!
//! SAFETY, for every block here: the intrinsics need only that the processor has AVX2. `Avx2` is
//! private, and reaches other code only through `Available::run`; an `Available` exists only once
//! the feature has been detected. Loads and transmutes stay within arrays of the right size.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Kernel, LANES, Lanes, Vector};

#[derive(Clone, Copy)]
pub(super) struct Available(());

impl Available {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    #[inline(always)]
    pub(super) fn run(self, kernel: impl Kernel) {
        #[target_feature(enable = "avx2")]
        fn with_avx2(kernel: impl Kernel) {
            kernel.run::<Avx2>();
        }
        unsafe { with_avx2(kernel) }
    }
}

#[derive(Clone, Copy)]
struct Avx2(__m256);

macro_rules! lane_by_lane {
    ($($name:ident: $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}

/// Transposes the lower halves as a 4 by 4 matrix, and likewise the upper halves.
#[inline(always)]
fn transposed([a, b, c, d]: [Avx2; 4]) -> [Avx2; 4] {
    unsafe {
        let (ab_low, ab_high) = (_mm256_unpacklo_ps(a.0, b.0), _mm256_unpackhi_ps(a.0, b.0));
        let (cd_low, cd_high) = (_mm256_unpacklo_ps(c.0, d.0), _mm256_unpackhi_ps(c.0, d.0));
        [
            Avx2(_mm256_shuffle_ps::<0x44>(ab_low, cd_low)),
            Avx2(_mm256_shuffle_ps::<0xee>(ab_low, cd_low)),
            Avx2(_mm256_shuffle_ps::<0x44>(ab_high, cd_high)),
            Avx2(_mm256_shuffle_ps::<0xee>(ab_high, cd_high)),
        ]
    }
}

impl Avx2 {
    #[inline(always)]
    fn from_halves(low: &[f32; 4], high: &[f32; 4]) -> Self {
        Self(unsafe { _mm256_loadu2_m128(high.as_ptr(), low.as_ptr()) })
    }

    #[inline(always)]
    fn lesser_half(self) -> __m128 {
        unsafe {
            _mm_min_ps(
                _mm256_castps256_ps128(self.0),
                _mm256_extractf128_ps::<1>(self.0),
            )
        }
    }
}

impl Vector for Avx2 {
    lane_by_lane! {
        add: _mm256_add_ps,
        sub: _mm256_sub_ps,
        mul: _mm256_mul_ps,
        min: _mm256_min_ps,
        max: _mm256_max_ps,
        and: _mm256_and_ps,
        or: _mm256_or_ps,
    }

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self(unsafe { _mm256_set1_ps(value) })
    }

    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        Self(unsafe { _mm256_loadu_ps(lanes.as_ptr()) })
    }

    #[inline(always)]
    fn columns([a, b, c, d, e, f, g, h]: &[[f32; 4]; LANES]) -> [Self; 4] {
        transposed([
            Self::from_halves(a, e),
            Self::from_halves(b, f),
            Self::from_halves(c, g),
            Self::from_halves(d, h),
        ])
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        unsafe { transmute::<__m256, Lanes>(self.0) }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(unsafe { _mm256_sqrt_ps(self.0) })
    }

    #[inline(always)]
    fn rough_inverse_sqrt(self) -> Self {
        Self(unsafe { _mm256_rsqrt_ps(self.0) })
    }

    #[inline(always)]
    fn least(self) -> f32 {
        let four = self.lesser_half();
        unsafe {
            let two = _mm_min_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_min_ss(two, _mm_movehdup_ps(two)))
        }
    }

    #[inline(always)]
    fn least_of_each(vectors: [Self; 4]) -> [f32; 4] {
        let [a, b, c, d] = transposed(vectors);
        unsafe { transmute::<__m128, [f32; 4]>(a.min(b).min(c.min(d)).lesser_half()) }
    }

    #[inline(always)]
    fn at_most(self, limit: f32) -> u32 {
        unsafe {
            _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LE_OQ>(self.0, Self::splat(limit).0)) as u32
        }
    }
}

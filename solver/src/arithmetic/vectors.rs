//! Vectors of doubles and of singles for each instruction set. This is the only unsafe code in hsys.
//!
//! Two things are unsafe here. An intrinsic may only run on a processor that has it: the vector types are private to
//! this file and leave it only through [`with_lanes`], which checks the processor first. Loads and stores take a
//! register for an array of its lanes and back, which have the same size and no invalid bits.
//!
//! The SIMD crates pass a capability token to every constructor, which double-double and the big floats would have to
//! carry too. A dozen operations are all that the tracker needs.
#![allow(unsafe_code)]

use super::{Constant, Lanes, MAX_LANES, Mask, PerLane, Real};
use crate::InstructionSet;

/// Code that is generic over the vector type.
pub trait LanesVisitor {
    type Output;
    fn visit<V: Lanes>(self) -> Self::Output;
}

/// Calls the visitor with the vectors of `set`, or with the portable ones if the processor lacks it.
pub fn with_lanes<F: LanesVisitor>(set: InstructionSet, visitor: F) -> F::Output {
    match set {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512 if set.is_available() => visitor.visit::<x86::Avx512>(),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2 if set.is_available() => visitor.visit::<x86::Avx2>(),
        #[cfg(target_arch = "aarch64")]
        InstructionSet::Neon if set.is_available() => visitor.visit::<arm::Neon>(),
        _ => visitor.visit::<f64>(),
    }
}

impl InstructionSet {
    /// The instruction sets of this processor, narrowest first.
    pub fn available() -> Vec<Self> {
        [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512].into_iter().filter(|set| set.is_available()).collect()
    }

    pub(crate) fn widest() -> Self {
        [Self::Avx512, Self::Avx2, Self::Neon].into_iter().find(|set| set.is_available()).unwrap_or(Self::Portable)
    }

    fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq"),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => std::arch::is_aarch64_feature_detected!("neon"),
            _ => false,
        }
    }
}

/// Implements [`Real`] and [`Lanes`] for a wrapper of one register, from an expression for each operation.
macro_rules! lanes {
    (
        $name:ident($register:ty), [$float:ty; $width:literal], $singles:ty, $features:literal, |$a:ident, $b:ident, $c:ident, $m:ident| {
            splat: $splat:expr, select: $select:expr, below: $below:expr,
            add: $add:expr, sub: $sub:expr, mul: $mul:expr, div: $div:expr, neg: $neg:expr, abs: $abs:expr,
            fma: $fma:expr, fnma: $fnma:expr, max: $max:expr,
        }
    ) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name($register);

        impl Real for $name {
            type Plain = Self;
            type Scalar = f64;
            const BITS: u32 = <$float>::MANTISSA_DIGITS;

            #[inline(always)]
            fn from_plain(value: Self) -> Self {
                value
            }
            #[inline(always)]
            fn plain(self) -> Self {
                self
            }
            #[inline(always)]
            fn splat(value: f64) -> Self {
                let $a = value as $float;
                Self(unsafe { $splat })
            }
            #[inline(always)]
            fn constant(value: Constant<f64>) -> Self {
                let $a = if Self::BITS == f32::MANTISSA_DIGITS { value.single as $float } else { value.full as $float };
                Self(unsafe { $splat })
            }
            #[inline(always)]
            fn lane(self, lane: usize) -> f64 {
                f64::from(unsafe { transmute::<$register, [$float; $width]>(self.0) }[lane])
            }
            #[inline(always)]
            fn select($m: Mask, Self($a): Self, Self($b): Self) -> Self {
                Self(unsafe { $select })
            }
            #[inline(always)]
            fn plus(self, Self($b): Self) -> Self {
                let $a = self.0;
                Self(unsafe { $add })
            }
            #[inline(always)]
            fn minus(self, Self($b): Self) -> Self {
                let $a = self.0;
                Self(unsafe { $sub })
            }
            #[inline(always)]
            fn times(self, Self($b): Self) -> Self {
                let $a = self.0;
                Self(unsafe { $mul })
            }
            #[inline(always)]
            fn negated(self) -> Self {
                let $a = self.0;
                Self(unsafe { $neg })
            }
            #[inline(always)]
            fn reciprocal(self) -> Self {
                let ($a, $b) = (Self::splat(1.0).0, self.0);
                Self(unsafe { $div })
            }
            #[inline(always)]
            fn plus_product(self, Self($a): Self, Self($b): Self) -> Self {
                let $c = self.0;
                Self(unsafe { $fma })
            }
            #[inline(always)]
            fn minus_product(self, Self($a): Self, Self($b): Self) -> Self {
                let $c = self.0;
                Self(unsafe { $fnma })
            }
        }

        impl Lanes for $name {
            const WIDTH: usize = $width;
            type Singles = $singles;

            #[inline(always)]
            fn compiled<T>(work: impl FnOnce() -> T) -> T {
                #[target_feature(enable = $features)]
                #[inline(never)]
                fn run<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                unsafe { run(work) }
            }
            #[inline(always)]
            fn load(values: &PerLane) -> Self {
                let mut own = [0.0; $width];
                for lane in 0..$width {
                    own[lane] = values[lane] as $float;
                }
                Self(unsafe { transmute::<[$float; $width], $register>(own) })
            }
            #[inline(always)]
            fn store(self) -> PerLane {
                let mut values = [0.0; MAX_LANES];
                let own = unsafe { transmute::<$register, [$float; $width]>(self.0) };
                for lane in 0..$width {
                    values[lane] = own[lane].into();
                }
                values
            }
            #[inline(always)]
            fn magnitude(self) -> Self {
                let $a = self.0;
                Self(unsafe { $abs })
            }
            #[inline(always)]
            fn below(self, Self($b): Self) -> Mask {
                let $a = self.0;
                unsafe { $below }
            }
            #[inline(always)]
            fn larger(self, Self($b): Self) -> Self {
                let $a = self.0;
                Self(unsafe { $max })
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Constant, Lanes, MAX_LANES, Mask, PerLane, Real};

    lanes!(Avx512(__m512d), [f64; 8], Avx512Singles, "avx512f,avx512dq", |a, b, c, m| {
        splat: _mm512_set1_pd(a),
        select: _mm512_mask_blend_pd(m as u8, b, a),
        below: _mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b) as Mask,
        add: _mm512_add_pd(a, b),
        sub: _mm512_sub_pd(a, b),
        mul: _mm512_mul_pd(a, b),
        div: _mm512_div_pd(a, b),
        neg: _mm512_xor_pd(a, _mm512_set1_pd(-0.0)),
        abs: _mm512_abs_pd(a),
        fma: _mm512_fmadd_pd(a, b, c),
        fnma: _mm512_fnmadd_pd(a, b, c),
        max: _mm512_max_pd(a, b),
    });

    lanes!(Avx512Singles(__m512), [f32; 16], Self, "avx512f,avx512dq", |a, b, c, m| {
        splat: _mm512_set1_ps(a),
        select: _mm512_mask_blend_ps(m, b, a),
        below: _mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b),
        add: _mm512_add_ps(a, b),
        sub: _mm512_sub_ps(a, b),
        mul: _mm512_mul_ps(a, b),
        div: _mm512_div_ps(a, b),
        neg: _mm512_xor_ps(a, _mm512_set1_ps(-0.0)),
        abs: _mm512_abs_ps(a),
        fma: _mm512_fmadd_ps(a, b, c),
        fnma: _mm512_fnmadd_ps(a, b, c),
        max: _mm512_max_ps(a, b),
    });

    lanes!(Avx2(__m256d), [f64; 4], Avx2Singles, "avx2,fma", |a, b, c, m| {
        splat: _mm256_set1_pd(a),
        select: {
            // The blend reads each lane's sign bit, so bit k of the mask is shifted up to it.
            let signs = _mm256_sllv_epi64(_mm256_set1_epi64x(m.into()), _mm256_setr_epi64x(63, 62, 61, 60));
            _mm256_blendv_pd(b, a, _mm256_castsi256_pd(signs))
        },
        below: _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(a, b)) as Mask,
        add: _mm256_add_pd(a, b),
        sub: _mm256_sub_pd(a, b),
        mul: _mm256_mul_pd(a, b),
        div: _mm256_div_pd(a, b),
        neg: _mm256_xor_pd(a, _mm256_set1_pd(-0.0)),
        abs: _mm256_andnot_pd(_mm256_set1_pd(-0.0), a),
        fma: _mm256_fmadd_pd(a, b, c),
        fnma: _mm256_fnmadd_pd(a, b, c),
        max: _mm256_max_pd(a, b),
    });

    lanes!(Avx2Singles(__m256), [f32; 8], Self, "avx2,fma", |a, b, c, m| {
        splat: _mm256_set1_ps(a),
        select: {
            let signs = _mm256_sllv_epi32(_mm256_set1_epi32(m.into()), _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24));
            _mm256_blendv_ps(b, a, _mm256_castsi256_ps(signs))
        },
        below: _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LT_OQ>(a, b)) as Mask,
        add: _mm256_add_ps(a, b),
        sub: _mm256_sub_ps(a, b),
        mul: _mm256_mul_ps(a, b),
        div: _mm256_div_ps(a, b),
        neg: _mm256_xor_ps(a, _mm256_set1_ps(-0.0)),
        abs: _mm256_andnot_ps(_mm256_set1_ps(-0.0), a),
        fma: _mm256_fmadd_ps(a, b, c),
        fnma: _mm256_fnmadd_ps(a, b, c),
        max: _mm256_max_ps(a, b),
    });
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::aarch64::*;
    use std::mem::transmute;

    use super::{Constant, Lanes, MAX_LANES, Mask, PerLane, Real};

    lanes!(Neon(float64x2_t), [f64; 2], NeonSingles, "neon", |a, b, c, m| {
        splat: vdupq_n_f64(a),
        select: vbslq_f64(vtstq_u64(vdupq_n_u64(m.into()), vcombine_u64(vcreate_u64(1), vcreate_u64(2))), a, b),
        below: {
            let less = vcltq_f64(a, b);
            ((vgetq_lane_u64::<0>(less) & 1) | (vgetq_lane_u64::<1>(less) & 2)) as Mask
        },
        add: vaddq_f64(a, b),
        sub: vsubq_f64(a, b),
        mul: vmulq_f64(a, b),
        div: vdivq_f64(a, b),
        neg: vnegq_f64(a),
        abs: vabsq_f64(a),
        fma: vfmaq_f64(c, a, b),
        fnma: vfmsq_f64(c, a, b),
        max: vbslq_f64(vcltq_f64(b, a), a, b),
    });

    /// The bit of each lane in a mask.
    const BITS: uint32x4_t = unsafe { transmute::<[u32; 4], uint32x4_t>([1, 2, 4, 8]) };

    lanes!(NeonSingles(float32x4_t), [f32; 4], Self, "neon", |a, b, c, m| {
        splat: vdupq_n_f32(a),
        select: vbslq_f32(vtstq_u32(vdupq_n_u32(m.into()), BITS), a, b),
        below: vaddvq_u32(vandq_u32(vcltq_f32(a, b), BITS)) as Mask,
        add: vaddq_f32(a, b),
        sub: vsubq_f32(a, b),
        mul: vmulq_f32(a, b),
        div: vdivq_f32(a, b),
        neg: vnegq_f32(a),
        abs: vabsq_f32(a),
        fma: vfmaq_f32(c, a, b),
        fnma: vfmsq_f32(c, a, b),
        max: vbslq_f32(vcltq_f32(b, a), a, b),
    });
}

/// The portable fallback has one lane.
macro_rules! one_lane {
    ($float:ty) => {
        impl Real for $float {
            type Plain = Self;
            type Scalar = f64;
            const BITS: u32 = Self::MANTISSA_DIGITS;

            #[inline(always)]
            fn from_plain(value: Self) -> Self {
                value
            }
            #[inline(always)]
            fn plain(self) -> Self {
                self
            }
            #[inline(always)]
            fn splat(value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn lane(self, _: usize) -> f64 {
                self.into()
            }
            #[inline(always)]
            fn select(mask: Mask, chosen: Self, otherwise: Self) -> Self {
                if mask & 1 != 0 { chosen } else { otherwise }
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self + other
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self - other
            }
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self * other
            }
            #[inline(always)]
            fn negated(self) -> Self {
                -self
            }
            #[inline(always)]
            fn reciprocal(self) -> Self {
                1.0 / self
            }
            #[inline(always)]
            fn plus_product(self, a: Self, b: Self) -> Self {
                a.mul_add(b, self)
            }
        }

        impl Lanes for $float {
            const WIDTH: usize = 1;
            type Singles = f32;

            #[inline(always)]
            fn compiled<T>(work: impl FnOnce() -> T) -> T {
                // Without the instruction, x86 calls the C library for each fused multiply-add.
                #[cfg(target_arch = "x86_64")]
                if is_x86_feature_detected!("fma") {
                    #[target_feature(enable = "fma")]
                    #[inline(never)]
                    fn run<T>(work: impl FnOnce() -> T) -> T {
                        work()
                    }
                    return unsafe { run(work) };
                }
                work()
            }
            #[inline(always)]
            fn load(values: &PerLane) -> Self {
                values[0] as Self
            }
            #[inline(always)]
            fn store(self) -> PerLane {
                [self.into(); MAX_LANES]
            }
            #[inline(always)]
            fn magnitude(self) -> Self {
                self.abs()
            }
            #[inline(always)]
            fn below(self, other: Self) -> Mask {
                (self < other).into()
            }
        }
    };
}
one_lane!(f64);
one_lane!(f32);

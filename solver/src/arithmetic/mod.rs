//! Floating-point arithmetic in six precisions, several paths at a time.
//!
//! Numerical code is written once against [`Real`]. Every operation rounds the same way on every instruction set and
//! never looks at another lane, so a path's result depends neither on its neighbours nor on the processor.

mod big_float;
mod complex;
mod double_double;
mod multi_double;
mod vectors;
mod wide;

pub use big_float::BigFloat;
pub use complex::{Accumulator, Cx};
use dashu_ratio::RBig;
pub use double_double::DoubleDouble;
pub use multi_double::{QuadDouble, TripleDouble};
pub use vectors::{LanesVisitor, with_lanes};
pub use wide::Wide;

/// The arithmetic for a single point of a system with tame coefficients: 75 digits.
pub type Fine = BigFloat<4>;

/// The same for any other system: 287 digits, which is as many as leave its rounding errors in the range of doubles.
pub type Finest = BigFloat<15>;

/// The most lanes that any instruction set has, in singles and in doubles.
pub const MAX_LANES: usize = 16;
pub const DOUBLE_LANES: usize = 8;

/// One double for each lane.
pub type PerLane = [f64; MAX_LANES];

/// A set of lanes, one bit each.
pub type Mask = u16;

/// A number that is put into all lanes again and again. It is kept as a single too, since converting would cost more than
/// using it.
#[derive(Clone, Copy)]
pub struct Constant<S> {
    pub full: S,
    single: f32,
}

impl<S: Scalar> From<S> for Constant<S> {
    fn from(full: S) -> Self {
        Self { full, single: full.plain() as f32 }
    }
}

/// A real number in each lane.
///
/// Vector instructions are only emitted inside [`Lanes::compiled`], so every method is inlined always, and hot code
/// uses plain loops: a closure or iterator adaptor that is not inlined makes each operation a function call.
pub trait Real: Copy + Send + Sync + 'static {
    /// The same lanes in double precision, for norms and decisions.
    type Plain: Lanes;
    /// One lane in the same precision, for constants.
    type Scalar: Scalar;
    /// The length of the significand.
    const BITS: u32;

    fn from_plain(value: Self::Plain) -> Self;
    fn plain(self) -> Self::Plain;
    fn splat(value: Self::Scalar) -> Self;
    fn lane(self, lane: usize) -> Self::Scalar;
    fn select(mask: Mask, chosen: Self, otherwise: Self) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn negated(self) -> Self;
    fn reciprocal(self) -> Self;

    /// `self + a b`.
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self.plus(a.times(b))
    }

    /// `self - a b`.
    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        self.plus_product(a.negated(), b)
    }

    /// `self + a b`, in a form that need only be fit for further sums.
    #[inline(always)]
    fn accumulated(self, a: Self, b: Self) -> Self {
        self.plus_product(a, b)
    }

    /// The nearest number in another arithmetic. Between big floats it need not be in the range of doubles.
    #[inline(always)]
    fn converted<T: Real<Plain = Self::Plain>>(self) -> T {
        let (mut rest, mut sum) = (self, T::from_plain(self.plain()));
        let mut term = self.plain();
        for _ in 1..Self::BITS.min(T::BITS).div_ceil(53) {
            rest = rest.minus(Self::from_plain(term));
            term = rest.plain();
            sum = sum.plus(T::from_plain(term));
        }
        sum
    }

    fn from_big<const N: usize>(value: BigFloat<N>) -> Self {
        let terms = value.doubles::<4>();
        terms[..Self::BITS.div_ceil(53) as usize].iter().fold(Self::of(0.0), |sum, &term| sum.plus(Self::of(term)))
    }

    #[inline(always)]
    fn constant(value: Constant<Self::Scalar>) -> Self {
        Self::splat(value.full)
    }

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::from_plain(Self::Plain::splat(value))
    }
}

/// A vector of doubles, or of singles that are read and written as doubles.
pub trait Lanes: Real<Plain = Self, Scalar = f64> {
    const WIDTH: usize;
    /// A normal number that is too small to matter beside any other.
    const TINY: f64 = if Self::BITS == f64::MANTISSA_DIGITS { 1e-300 } else { 1e-36 };
    /// The same register, filled with singles.
    type Singles: Lanes;

    /// Runs `work`, which must be marked `#[inline(always)]`, as a function compiled for this instruction set.
    fn compiled<T>(work: impl FnOnce() -> T) -> T;
    fn load(values: &PerLane) -> Self;
    fn store(self) -> PerLane;
    fn magnitude(self) -> Self;
    /// The lanes where `self < other`, which is false for NaN.
    fn below(self, other: Self) -> Mask;

    /// The larger of the two, and `other` when either is NaN.
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        Self::select(other.below(self), self, other)
    }
}

/// A single real number.
pub trait Scalar: Real<Plain = f64, Scalar = Self> {
    fn from_rational(value: &RBig) -> Self;

    /// The relative error of one operation, or the least normal double where that would underflow.
    fn epsilon() -> f64 {
        0.5f64.powi(Self::BITS.min(1022) as i32)
    }
}

impl Scalar for f64 {
    fn from_rational(value: &RBig) -> Self {
        value.to_f64().value()
    }
}

/// The precisions that a path climbs through as it needs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Double,
    DoubleDouble,
    TripleDouble,
    QuadDouble,
    Bits512,
}

impl Precision {
    pub const ALL: [Self; 5] = [Self::Double, Self::DoubleDouble, Self::TripleDouble, Self::QuadDouble, Self::Bits512];

    /// Each has at least twice the digits of the one before.
    pub const DOUBLING: [Self; 4] = [Self::Double, Self::DoubleDouble, Self::QuadDouble, Self::Bits512];

    pub fn higher(self) -> Option<Self> {
        Self::DOUBLING.into_iter().find(|&other| other > self)
    }

    pub fn bits(self) -> u16 {
        [53, 106, 159, 212, 512][self as usize]
    }

    pub fn epsilon(self) -> f64 {
        match self {
            Self::Double => <f64 as Scalar>::epsilon(),
            Self::DoubleDouble => DoubleDouble::<f64>::epsilon(),
            Self::TripleDouble => TripleDouble::<f64>::epsilon(),
            Self::QuadDouble => QuadDouble::<f64>::epsilon(),
            Self::Bits512 => BigFloat::<8>::epsilon(),
        }
    }
}

/// A rounded product and its exact error.
#[inline(always)]
fn two_product<V: Lanes>(a: V, b: V) -> (V, V) {
    let product = a.times(b);
    (product, product.negated().plus_product(a, b))
}

/// The lanes of a mask, lowest first.
pub fn lanes_of(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

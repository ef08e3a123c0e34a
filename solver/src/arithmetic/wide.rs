//! A vector in any of the tracker's precisions, in one form that all of them read and write.

use num_complex::Complex64;

use super::{Cx, Lanes, MAX_LANES, Real, Scalar};
use crate::sharing::portable;

/// A complex vector as a sum of vectors of doubles, each much smaller than the one before.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wide {
    len: usize,
    /// The leading vector, then each further one.
    terms: Vec<Complex64>,
}

portable!(Wide { len, terms });

impl Wide {
    pub fn new(leading: Vec<Complex64>) -> Self {
        Self { len: leading.len(), terms: leading }
    }

    /// `terms` holds a whole number of vectors of length `len`.
    pub fn from_terms(len: usize, terms: Vec<Complex64>) -> Self {
        Self { len, terms }
    }

    pub fn from_scalars<S: Scalar>(coordinates: &[Cx<S>]) -> Self {
        let len = coordinates.len();
        let mut terms = vec![Complex64::ZERO; len * S::BITS.div_ceil(53) as usize];
        for (k, &coordinate) in coordinates.iter().enumerate() {
            let mut rest = coordinate;
            for term in terms[k..].iter_mut().step_by(len) {
                *term = rest.rounded();
                if *term == Complex64::ZERO {
                    break;
                }
                rest = rest - Cx::of(*term);
            }
        }
        Self { len, terms }
    }

    /// Vectors of one length, one to a lane.
    pub fn into_lanes<R: Real>(vectors: &[&Self]) -> Vec<Cx<R>> {
        let (len, most_terms) = (vectors[0].len, vectors.iter().map(|own| own.terms.len()).max().unwrap_or(0));
        let mut coordinates = Vec::with_capacity(len);
        R::Plain::compiled(
            #[inline(always)]
            || {
                for index in 0..most_terms {
                    let (mut re, mut im, mut present) = ([0.0; MAX_LANES], [0.0; MAX_LANES], 0);
                    for (lane, vector) in vectors.iter().enumerate() {
                        if let Some(term) = vector.terms.get(index) {
                            (re[lane], im[lane], present) = (term.re, term.im, present | 1 << lane);
                        }
                    }
                    let term = Cx::from_plain(Cx { re: R::Plain::load(&re), im: R::Plain::load(&im) });
                    if index < len {
                        coordinates.push(term);
                    } else {
                        let sum = &mut coordinates[index % len];
                        *sum = Cx::select(present, *sum + term, *sum);
                    }
                }
            },
        );
        coordinates
    }

    /// The vectors in the first `count` lanes.
    pub fn from_lanes<R: Real>(coordinates: &[Cx<R>], count: usize) -> Vec<Self> {
        let (len, n_terms) = (coordinates.len(), R::BITS.div_ceil(53) as usize);
        let mut vectors = vec![Self { len, terms: vec![Complex64::ZERO; len * n_terms] }; count];
        R::Plain::compiled(
            #[inline(always)]
            || {
                for (k, &coordinate) in coordinates.iter().enumerate() {
                    let mut rest = coordinate;
                    for term in 0..n_terms {
                        let (re, im) = (rest.re.plain().store(), rest.im.plain().store());
                        for (lane, vector) in vectors.iter_mut().enumerate() {
                            vector.terms[term * len + k] = Complex64::new(re[lane], im[lane]);
                        }
                        rest = rest - Cx::from_plain(rest.plain());
                    }
                }
            },
        );
        vectors
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The inverse of [`Self::from_terms`].
    pub fn terms(&self) -> &[Complex64] {
        &self.terms
    }

    /// The vector rounded to doubles.
    pub fn leading(&self) -> &[Complex64] {
        &self.terms[..self.len]
    }

    /// What [`Self::leading`] leaves over in coordinate `k`.
    pub fn tail(&self, k: usize) -> Complex64 {
        self.terms[k..].iter().step_by(self.len).skip(1).sum()
    }

    #[inline(always)]
    pub fn coordinate<S: Scalar>(&self, k: usize) -> Cx<S> {
        let mut sum = Cx::of(self.terms[k]);
        let mut index = k + self.len;
        while index < self.terms.len() {
            sum = sum + Cx::of(self.terms[index]);
            index += self.len;
        }
        sum
    }

    pub fn to_scalars<S: Scalar>(&self) -> Vec<Cx<S>> {
        (0..self.len).map(|k| self.coordinate(k)).collect()
    }

    /// Coordinate `k` of `self - other`, right to double precision however much cancels.
    pub fn difference(&self, other: &Self, k: usize) -> Complex64 {
        let term = |wide: &Self, index: usize| wide.terms.get(index).copied().unwrap_or_default();
        let indices = (k..self.terms.len().max(other.terms.len())).step_by(self.len);
        indices.map(|index| term(self, index) - term(other, index)).sum()
    }

    /// The vector with these coordinates set to zero.
    pub fn with_zeros(&self, is_zero: impl Fn(usize) -> bool) -> Self {
        let term = |(index, &term): (usize, &Complex64)| if is_zero(index % self.len) { Complex64::ZERO } else { term };
        Self { len: self.len, terms: self.terms.iter().enumerate().map(term).collect() }
    }

    /// The size that errors in each coordinate are measured against.
    pub fn weights(&self) -> impl Iterator<Item = f64> {
        self.leading().iter().map(|c| c.l1_norm() + Self::WEIGHT_FLOOR)
    }

    /// A scaled coordinate below this is measured absolutely: it may be a true zero, which has no relative accuracy.
    pub const WEIGHT_FLOOR: f64 = 1e-2;
}

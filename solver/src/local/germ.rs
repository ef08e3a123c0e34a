//! The first Taylor coefficients of roots as t leaves 0, for many roots at once in the lanes.

use std::sync::Arc;

use super::newton::STALLED;
use crate::arithmetic::{
    BigFloat, Cx, DoubleDouble, Finest, Lanes, LanesVisitor, MAX_LANES, Mask, Precision, QuadDouble, Real, Scalar,
    Wide, lanes_of, with_lanes,
};
use crate::circuit::{Machine, Tape};
use crate::random::scattered;
use crate::tracking::Schur;
use crate::{Control, InstructionSet};

/// The derivatives from the second on that are summed. With few digits, one alone would often be zero by chance.
pub const N_DERIVATIVES: usize = 3;

/// A correction of this many units of rounding is far below the noise that a trace is allowed.
const SETTLED: f64 = 1e5;

pub type Derivatives = [Cx<Finest>; N_DERIVATIVES];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Double,
    DoubleDouble,
    QuadDouble,
    Bits512,
    Finest,
}

impl Arithmetic {
    pub fn epsilon(self) -> f64 {
        match self {
            Self::Double => Precision::Double.epsilon(),
            Self::DoubleDouble => Precision::DoubleDouble.epsilon(),
            Self::QuadDouble => Precision::QuadDouble.epsilon(),
            Self::Bits512 => Precision::Bits512.epsilon(),
            Self::Finest => Finest::epsilon(),
        }
    }
}

/// A point near a root, and the sizes of its coordinates.
pub struct Start {
    pub x: Wide,
    pub scales: Vec<f64>,
}

pub struct Germ {
    pub x: Wide,
    /// The higher Taylor coefficients along a generic direction.
    pub derivatives: Derivatives,
    /// The size of the first two coefficients.
    pub size: f64,
}

#[derive(Clone, Copy)]
pub struct Expansion<'a> {
    pub tape: &'a Arc<Tape>,
    pub parameters: &'a Wide,
    /// The generic direction is one in this many of the first coordinates.
    pub visible: usize,
    /// The coordinates are all of a size, so linear rows may be eliminated.
    pub is_tame: bool,
    pub control: &'a Control,
}

impl Expansion<'_> {
    /// `None` where Newton's method does not converge as it does to a nonsingular root.
    pub fn of(self, starts: &[Start], arithmetic: Arithmetic) -> Vec<Option<Germ>> {
        struct Visit<'a>(Expansion<'a>, &'a [Start], Arithmetic);
        impl LanesVisitor for Visit<'_> {
            type Output = Vec<Option<Germ>>;
            fn visit<V: Lanes>(self) -> Self::Output {
                let expand = match self.2 {
                    Arithmetic::Double => Expansion::in_arithmetic::<V>,
                    Arithmetic::DoubleDouble => Expansion::in_arithmetic::<DoubleDouble<V>>,
                    Arithmetic::QuadDouble => Expansion::in_arithmetic::<QuadDouble<V>>,
                    Arithmetic::Bits512 => Expansion::in_arithmetic::<BigFloat<8>>,
                    Arithmetic::Finest => Expansion::in_arithmetic::<Finest>,
                };
                expand(self.0, self.1)
            }
        }
        with_lanes(self.control.instruction_set.unwrap_or_else(InstructionSet::widest), Visit(self, starts, arithmetic))
    }

    fn in_arithmetic<R: Real>(self, starts: &[Start]) -> Vec<Option<Germ>> {
        let n = self.tape.n_unknowns;
        let linear = self.tape.linear_rows(self.is_tame);
        let (mut machine, mut solver) =
            (Machine::<R>::new(self.tape).with_order(N_DERIVATIVES + 1), Schur::<R>::new(linear));
        *machine.input(n, 1) = Cx::one();
        machine.set_parameters(&Wide::into_lanes(&[self.parameters; MAX_LANES][..R::Plain::WIDTH]));
        let mut germs = Vec::new();
        for chunk in starts.chunks(R::Plain::WIDTH) {
            if self.control.is_cancelled() {
                break;
            }
            let (x, converged) = converge(&mut machine, &mut solver, chunk);
            let (sums, sizes) = self.series(&mut machine, &mut solver);
            let germ = |(lane, x): (usize, Wide)| {
                let sum =
                    |k: usize| Cx { re: sums[k].re.lane(lane).converted(), im: sums[k].im.lane(lane).converted() };
                (converged & 1 << lane != 0).then(|| Germ {
                    x,
                    derivatives: std::array::from_fn(sum),
                    size: sizes.lane(lane),
                })
            };
            germs.extend(Wide::from_lanes(&x, chunk.len()).into_iter().enumerate().map(germ));
        }
        germs.resize_with(starts.len(), || None);
        germs
    }

    fn series<R: Real>(self, machine: &mut Machine<R>, solver: &mut Schur<R>) -> ([Cx<R>; N_DERIVATIVES], R::Plain) {
        let mut coefficient = vec![Cx::zero(); self.tape.n_unknowns];
        let (mut sums, mut size) = ([Cx::zero(); N_DERIVATIVES], R::Plain::splat(0.0));
        for order in 1..=N_DERIVATIVES + 1 {
            machine.expand(order, &coefficient);
            coefficient.iter_mut().enumerate().for_each(|(row, value)| *value = -machine.output(row, order));
            solver.solve(machine.jacobian(), &mut coefficient);
            R::Plain::compiled(
                #[inline(always)]
                || {
                    for (k, &entry) in coefficient.iter().enumerate() {
                        if order <= 2 {
                            size = size.plus(entry.size());
                        }
                        if order >= 2 && k < self.visible {
                            sums[order - 2] = sums[order - 2].plus_product(entry, Cx::of(scattered(k)));
                        }
                    }
                },
            );
        }
        (sums, size)
    }
}

/// Runs Newton's method until only noise is left, and leaves the machine and the solver there. Also gives the lanes in
/// which it has converged.
fn converge<R: Real>(machine: &mut Machine<R>, solver: &mut Schur<R>, starts: &[Start]) -> (Vec<Cx<R>>, Mask) {
    let (n, epsilon) = (starts[0].x.len(), R::Scalar::epsilon());
    let mut x = Wide::into_lanes::<R>(&Vec::from_iter(starts.iter().map(|start| &start.x)));
    let scale = |k: usize| std::array::from_fn(|lane| starts.get(lane).map_or(1.0, |start| start.scales[k]));
    let scales: Vec<R::Plain> = (0..n).map(|k| R::Plain::load(&scale(k))).collect();
    let active = Mask::MAX >> (MAX_LANES - starts.len());
    let (mut open, mut converged, mut previous) = (active, 0, [f64::INFINITY; MAX_LANES]);
    while open != 0 {
        solver.clear(machine.jacobian());
        machine.evaluate(&x);
        let mut change: Vec<Cx<R>> = (0..n).map(|row| machine.output(row, 0)).collect();
        solver.factor(machine.jacobian(), &scales, active);
        solver.solve(machine.jacobian(), &mut change);
        R::Plain::compiled(
            #[inline(always)]
            || {
                let mut size = R::Plain::splat(0.0);
                for (change, scale) in change.iter().zip(&scales) {
                    size = size.plus_product(change.size(), scale.reciprocal());
                }
                let size = size.store();
                for lane in
                    lanes_of(open).filter(|&lane| !(SETTLED * epsilon..STALLED * previous[lane]).contains(&size[lane]))
                {
                    converged |= Mask::from(size[lane] < epsilon.sqrt()) << lane;
                    open &= !(1 << lane);
                }
                for (x, &change) in x.iter_mut().zip(&change) {
                    *x = Cx::select(open, *x - change, *x);
                }
                previous = size;
            },
        );
    }
    (x, converged)
}

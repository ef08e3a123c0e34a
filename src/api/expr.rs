//! Expressions that are built with operators.

use std::sync::Arc;
use std::{fmt, iter, ops};

use num_complex::Complex64;

use super::source::Writer;

/// An expression in unknowns and parameters. It keeps the form that it was built in, and is cheap to clone.
///
/// Whole numbers are exact, and so is `Expr::from(1) / 3`. A double is read as [`instance`](crate::System::instance)
/// reads it. A string is an expression in the `.hsys` language. Any fault is reported by what the expression is given to.
///
/// ```
/// use hsys::{Expr, Solver, System};
///
/// let [x, y] = ["x", "y"].map(Expr::symbol);
/// let f = System::builder().equation(x.pow(2) + y.pow(2), 5).equation(&x * &y, 2).less(&x, &y).less(0, &x).build()?;
/// let [point] = &Solver::new().solve(&f)?.points()[..] else { panic!("there is one solution") };
/// assert!((point.x[1] - 2.0).norm() < 1e-12);
/// # Ok::<(), hsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Expr(pub(super) Arc<Node>);

pub(super) struct Node {
    pub head: Head,
    pub operands: Vec<Expr>,
}

pub(super) enum Head {
    Symbol(String),
    Whole(i128),
    Real(f64),
    Source(String),
    Pi,
    Operator(char),
    Negative,
    Power(i32),
    Function(&'static str),
}

impl Expr {
    /// An unknown or a parameter, with a name such as `x`, `theta_1` or `a[1, 2]`.
    pub fn symbol(name: impl Into<String>) -> Self {
        Self::new(Head::Symbol(name.into()), [])
    }

    /// The imaginary unit.
    pub fn i() -> Self {
        Self::from(-1).sqrt()
    }

    /// The number π, to over 1,000 digits.
    pub fn pi() -> Self {
        Self::new(Head::Pi, [])
    }

    /// A negative power adds the condition that this is not zero, as a division does.
    pub fn pow(&self, exponent: i32) -> Self {
        Self::new(Head::Power(exponent), [self.clone()])
    }

    /// The principal root.
    pub fn sqrt(&self) -> Self {
        self.function("sqrt")
    }

    /// The sine. An unknown inside it is an angle, which may stand nowhere but inside this, `cos` and `tan`.
    pub fn sin(&self) -> Self {
        self.function("sin")
    }

    /// The cosine.
    pub fn cos(&self) -> Self {
        self.function("cos")
    }

    /// The tangent.
    pub fn tan(&self) -> Self {
        self.function("tan")
    }

    fn function(&self, name: &'static str) -> Self {
        Self::new(Head::Function(name), [self.clone()])
    }

    fn new<const N: usize>(head: Head, operands: [Self; N]) -> Self {
        Self(Arc::new(Node { head, operands: operands.into() }))
    }
}

/// A long sum is as deep as it is long, so it must not be dropped by recursion.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut node) = Arc::into_inner(operand.0) {
                self.operands.append(&mut node.operands);
            }
        }
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match Writer::inline().write(&[self]) {
            Ok(texts) => f.write_str(&texts.concat()),
            Err(error) => write!(f, "<{error}>"),
        }
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl From<&str> for Expr {
    fn from(source: &str) -> Self {
        Self::new(Head::Source(source.into()), [])
    }
}

impl From<f64> for Expr {
    fn from(real: f64) -> Self {
        Self::new(Head::Real(real), [])
    }
}

impl From<Complex64> for Expr {
    fn from(complex: Complex64) -> Self {
        Self::from(complex.re) + Self::from(complex.im) * Self::i()
    }
}

macro_rules! from_whole {
    ($($whole:ty),*) => {$(
        impl From<$whole> for Expr {
            fn from(whole: $whole) -> Self {
                Self::new(Head::Whole(whole as i128), [])
            }
        }
    )*};
}
from_whole!(i32, i64, i128, u32, u64, usize);

macro_rules! operator {
    ($operator:ident, $method:ident, $sign:literal) => {
        operator!($operator, $method, $sign, [T: Into<Expr>] Expr => T);
        operator!($operator, $method, $sign, [T: Into<Expr>] &Expr => T);
        operator!($operator, $method, $sign, for i32, f64, Complex64);
    };
    ($operator:ident, $method:ident, $sign:literal, for $($number:ty),*) => {$(
        operator!($operator, $method, $sign, [] $number => Expr);
        operator!($operator, $method, $sign, [] $number => &Expr);
    )*};
    ($operator:ident, $method:ident, $sign:literal, [$($bound:tt)*] $left:ty => $right:ty) => {
        impl<$($bound)*> ops::$operator<$right> for $left {
            type Output = Expr;

            fn $method(self, right: $right) -> Expr {
                Expr::new(Head::Operator($sign), [self.into(), right.into()])
            }
        }
    };
}
operator!(Add, add, '+');
operator!(Sub, sub, '-');
operator!(Mul, mul, '*');
operator!(Div, div, '/');

impl ops::Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        Expr::new(Head::Negative, [self])
    }
}

impl ops::Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        -self.clone()
    }
}

impl<T: Into<Expr>> iter::Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.map(Into::into).reduce(ops::Add::add).unwrap_or_else(|| 0.into())
    }
}

impl<T: Into<Expr>> iter::Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.map(Into::into).reduce(ops::Mul::mul).unwrap_or_else(|| 1.into())
    }
}

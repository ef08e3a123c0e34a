// The module `notebook` that Rust cells see. It is sent to evcxr as text and uses only the standard library, so a
// cell compiles in about a second and needs no network.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Reads a value from words that the kernel wrote. Fields come in the order of their declaration.
pub trait Decode {
    fn decode(words: &mut std::str::Split<'_, char>) -> Self;
}

pub fn decode<T: Decode>(text: &str) -> T {
    T::decode(&mut text.split(' '))
}

macro_rules! decode_by_parsing {
    ($($type:ty),*) => {$(
        impl Decode for $type {
            fn decode(words: &mut std::str::Split<'_, char>) -> Self {
                words.next().and_then(|word| word.parse().ok()).expect("the kernel writes what this module reads")
            }
        }
    )*};
}
decode_by_parsing!(bool, u32, i64, usize, f64);

impl Decode for String {
    fn decode(words: &mut std::str::Split<'_, char>) -> Self {
        words.next().unwrap_or_default().replace("%_", " ").replace("%-", "%")
    }
}

impl<T: Decode> Decode for Vec<T> {
    fn decode(words: &mut std::str::Split<'_, char>) -> Self {
        (0..usize::decode(words)).map(|_| T::decode(words)).collect()
    }
}

macro_rules! decode_fields {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Decode for $name {
            fn decode(words: &mut std::str::Split<'_, char>) -> Self {
                Self { $($field: Decode::decode(words)),* }
            }
        }
    )*};
}
decode_fields! {
    Complex { re, im }
    Term { coefficient, exponents }
    Polynomial { terms }
    System { variables, equations, conditions }
    Point { x, multiplicity, real, singular }
    Level { level, paths, on_component, regular, excluded, diverged, failed, component_points, regular_points }
    Cascade { variables, complete, levels }
    WitnessSet { dim, degree, slices, points }
    Witness { variables, complete, sets }
    Component { dim, degree, slices, points, multiplicity, confirmed }
    Decomposition { variables, complete, components }
    Solutions { variables, complete, points }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Complex {
    pub re: f64,
    pub im: f64,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub coefficient: Complex,
    /// One for each unknown.
    pub exponents: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct Polynomial {
    pub terms: Vec<Term>,
}

#[derive(Clone, Debug)]
pub struct System {
    pub variables: Vec<String>,
    pub equations: Vec<Polynomial>,
    pub conditions: Vec<Polynomial>,
}

#[derive(Clone, Debug)]
pub struct Point {
    pub x: Vec<Complex>,
    pub multiplicity: usize,
    pub real: bool,
    pub singular: bool,
}

#[derive(Clone, Debug)]
pub struct Level {
    pub level: usize,
    pub paths: usize,
    pub on_component: usize,
    pub regular: usize,
    pub excluded: usize,
    pub diverged: usize,
    pub failed: usize,
    pub component_points: Vec<Point>,
    pub regular_points: Vec<Point>,
}

#[derive(Clone, Debug)]
pub struct Cascade {
    pub variables: Vec<String>,
    pub complete: bool,
    pub levels: Vec<Level>,
}

#[derive(Clone, Debug)]
pub struct WitnessSet {
    pub dim: usize,
    pub degree: usize,
    pub slices: Vec<Polynomial>,
    pub points: Vec<Point>,
}

#[derive(Clone, Debug)]
pub struct Witness {
    pub variables: Vec<String>,
    pub complete: bool,
    pub sets: Vec<WitnessSet>,
}

#[derive(Clone, Debug)]
pub struct Component {
    pub dim: usize,
    pub degree: usize,
    pub slices: Vec<Polynomial>,
    pub points: Vec<Point>,
    pub multiplicity: usize,
    pub confirmed: bool,
}

#[derive(Clone, Debug)]
pub struct Decomposition {
    pub variables: Vec<String>,
    pub complete: bool,
    pub components: Vec<Component>,
}

#[derive(Clone, Debug)]
pub struct Solutions {
    pub variables: Vec<String>,
    pub complete: bool,
    pub points: Vec<Point>,
}

impl System {
    pub fn evaluate(&self, x: &[Complex]) -> Vec<Complex> {
        self.equations.iter().map(|equation| equation.evaluate(x)).collect()
    }
}

impl Polynomial {
    pub fn evaluate(&self, x: &[Complex]) -> Complex {
        self.terms.iter().fold(Complex::default(), |sum, term| {
            assert!(x.len() == term.exponents.len(), "the point needs {} coordinates", term.exponents.len());
            sum + x.iter().zip(&term.exponents).fold(term.coefficient, |product, (x, &power)| product * x.powu(power))
        })
    }
}

impl Complex {
    pub fn new(re: f64, im: f64) -> Self {
        Self { re, im }
    }

    pub fn norm(self) -> f64 {
        self.re.hypot(self.im)
    }

    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    pub fn powu(self, exponent: u32) -> Self {
        (0..exponent).fold(Self::from(1.0), |power, _| power * self)
    }
}

impl From<f64> for Complex {
    fn from(re: f64) -> Self {
        Self::new(re, 0.0)
    }
}

impl Neg for Complex {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}

impl<T: Into<Complex>> Add<T> for Complex {
    type Output = Self;
    fn add(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<T: Into<Complex>> Sub<T> for Complex {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl<T: Into<Complex>> Mul<T> for Complex {
    type Output = Self;
    fn mul(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
    }
}

impl<T: Into<Complex>> Div<T> for Complex {
    type Output = Self;
    fn div(self, other: T) -> Self {
        let other = other.into();
        let size = other.norm();
        let turned = self * Self::new(other.re / size, -other.im / size);
        Self::new(turned.re / size, turned.im / size)
    }
}

impl fmt::Debug for Complex {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&self.re, f)?;
        f.write_str(if self.im < 0.0 { " - " } else { " + " })?;
        fmt::Debug::fmt(&self.im.abs(), f)?;
        f.write_str("i")
    }
}

impl fmt::Display for Complex {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

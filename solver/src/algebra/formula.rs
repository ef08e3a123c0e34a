//! Polynomials in the form that they were written in.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{MAX_DEGREE, MAX_DEPTH, Number, Polynomial, Refusal};

/// An expression whose parts may be shared. It is cheap to clone.
///
/// A product of factors is far better conditioned than its expansion, so this is what gets evaluated.
#[derive(Clone, Debug)]
pub struct Formula(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    node: Node,
    degree: u32,
    depth: u32,
}

/// The top of a formula. Constants are folded: every node but `Constant` holds an unknown.
#[derive(Clone, Debug)]
pub enum Node {
    Constant(Number),
    Unknown(u32),
    /// At least two terms, of which at most one is a constant, and that is not zero.
    Sum(Vec<Formula>),
    /// At least two factors. Only the first may be a constant.
    Product(Vec<Formula>),
    /// The exponent is at least 2.
    Power(Formula, u32),
}

impl Formula {
    pub fn constant(value: Number) -> Self {
        Self::new(Node::Constant(value))
    }

    pub fn unknown(index: u32) -> Self {
        Self::new(Node::Unknown(index))
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut kept: Vec<Self> = Vec::new();
        let mut constant: Option<(usize, Number)> = None;
        for term in terms {
            match (term.as_constant(), &mut constant) {
                (Some(value), Some((_, total))) => *total = &*total + value,
                (Some(value), None) => constant = Some((kept.len(), value.clone())),
                (None, _) => kept.push(term),
            }
        }
        if let Some((place, total)) = constant.filter(|(_, total)| !total.is_zero()) {
            kept.insert(place, Self::constant(total));
        }
        match kept.len() {
            0 => Self::constant(Number::zero()),
            1 => kept.remove(0),
            _ => Self::new(Node::Sum(kept)),
        }
    }

    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut coefficient = Number::one();
        let mut kept = Vec::new();
        for factor in factors {
            match factor.as_constant() {
                Some(value) => coefficient = &coefficient * value,
                None => kept.push(factor),
            }
        }
        Self::monomial(coefficient, kept)
    }

    /// A coefficient times factors, none of which is a constant.
    pub fn monomial(coefficient: Number, mut factors: Vec<Self>) -> Self {
        if coefficient.is_zero() || factors.is_empty() {
            return Self::constant(coefficient);
        }
        if coefficient == Number::one() {
            return if factors.len() == 1 { factors.remove(0) } else { Self::new(Node::Product(factors)) };
        }
        if let [only] = factors.as_slice()
            && let Node::Product(inner) = only.node()
        {
            return match inner[0].as_constant() {
                Some(value) => Self::monomial(&coefficient * value, inner[1..].to_vec()),
                None => Self::monomial(coefficient, inner.clone()),
            };
        }
        factors.insert(0, Self::constant(coefficient));
        Self::new(Node::Product(factors))
    }

    pub fn power(&self, exponent: u32) -> Self {
        match (self.as_constant(), exponent) {
            (_, 0) => Self::constant(Number::one()),
            (_, 1) => self.clone(),
            (Some(value), _) => Self::constant(value.pow(exponent)),
            (None, _) => Self::new(Node::Power(self.clone(), exponent)),
        }
    }

    pub fn scale(&self, factor: &Number) -> Self {
        match self.as_constant() {
            Some(value) => Self::constant(factor * value),
            None => Self::monomial(factor.clone(), vec![self.clone()]),
        }
    }

    pub fn from_polynomial(polynomial: &Polynomial) -> Self {
        Self::sum(polynomial.terms().map(|(monomial, coefficient)| {
            let powers = monomial.factors().iter().map(|&(unknown, exponent)| Self::unknown(unknown).power(exponent));
            Self::monomial(coefficient.clone(), powers.collect())
        }))
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    /// The same for two formulas only if they are one shared part. It may be reused once the formula is dropped.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// False only if nothing else holds this part, so that a walk need not remember it.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub fn as_constant(&self) -> Option<&Number> {
        match self.node() {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The degree as written. That of the expansion is lower if the leading terms cancel.
    pub fn degree(&self) -> u32 {
        self.0.degree
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// Passes the formula on unless it is too deep or its degree too high.
    pub fn within_limits(self) -> Result<Self, Refusal> {
        match &*self.0 {
            inner if inner.degree > MAX_DEGREE => Err(Refusal::Degree),
            inner if inner.depth > MAX_DEPTH => Err(Refusal::Depth),
            _ => Ok(self),
        }
    }

    /// The terms, the factors or the base.
    pub fn children(&self) -> &[Self] {
        children(self.node())
    }

    /// Replaces constants and unknowns where `leaf` gives a formula. `done` keeps shared parts shared, across calls.
    pub fn substitute(&self, leaf: &mut impl FnMut(&Node) -> Option<Self>, done: &mut FxHashMap<usize, Self>) -> Self {
        if let Some(known) = done.get(&self.id()) {
            return known.clone();
        }
        let result = match self.node() {
            Node::Sum(terms) => Self::sum(terms.iter().map(|term| term.substitute(leaf, done))),
            Node::Product(factors) => Self::product(factors.iter().map(|factor| factor.substitute(leaf, done))),
            Node::Power(base, exponent) => base.substitute(leaf, done).power(*exponent),
            node => leaf(node).unwrap_or_else(|| self.clone()),
        };
        if self.is_shared() {
            done.insert(self.id(), result.clone());
        }
        result
    }

    fn new(node: Node) -> Self {
        let degrees = children(&node).iter().map(Self::degree);
        let degree = match &node {
            Node::Constant(_) => 0,
            Node::Unknown(_) => 1,
            Node::Sum(_) => degrees.max().unwrap_or(0),
            Node::Product(_) => degrees.fold(0, u32::saturating_add),
            Node::Power(base, exponent) => base.degree().saturating_mul(*exponent),
        };
        let depth = children(&node).iter().map(|child| child.depth() + 1).max().unwrap_or(0);
        Self(Arc::new(Inner { node, degree, depth }))
    }
}

fn children(node: &Node) -> &[Formula] {
    match node {
        Node::Constant(_) | Node::Unknown(_) => &[],
        Node::Sum(children) | Node::Product(children) => children,
        Node::Power(base, _) => std::slice::from_ref(base),
    }
}

//! Equations, and systems of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expander, Formula, Lifting, Node, Number, Polynomial, Refusal};

/// One polynomial in two forms: as written, for evaluating, and expanded, for supports and cancellation.
#[derive(Clone, Debug)]
pub struct Equation {
    pub formula: Formula,
    pub expansion: Polynomial,
}

impl Equation {
    pub fn from_polynomial(expansion: Polynomial) -> Self {
        Self { formula: Formula::from_polynomial(&expansion), expansion }
    }

    pub fn from_formula(formula: Formula) -> Result<Self, Refusal> {
        Ok(Self { expansion: Expander::default().expand(&formula)?, formula })
    }

    pub fn is_real(&self) -> bool {
        self.expansion.terms().all(|(_, coefficient)| coefficient.is_real())
    }
}

/// Stands for the closure of the points where every equation is zero and no condition is.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub variables: Vec<String>,
    /// In formulas they follow the variables. A system that has any is a family, and only its instances can be solved.
    pub parameters: Vec<String>,
    pub equations: Vec<Equation>,
    pub conditions: Vec<Equation>,
    pub lifting: Lifting,
}

impl System {
    /// The largest relative rounding among the coefficients, written or expanded; 0 if all are exact.
    pub fn accuracy(&self) -> f64 {
        let mut accuracy = self.coefficients().map(Number::rounding).fold(0.0, f64::max);
        // Terms that cancel up to their rounding are gone from the expansion, yet still in the formula.
        let mut seen = FxHashSet::default();
        let mut pending: Vec<&Formula> = self.polynomials().map(|equation| &equation.formula).collect();
        while let Some(formula) = pending.pop() {
            if let Some(value) = formula.as_constant() {
                accuracy = accuracy.max(value.rounding());
            } else if !formula.children().is_empty() && (!formula.is_shared() || seen.insert(formula.id())) {
                pending.extend(formula.children());
            }
        }
        accuracy
    }

    /// The same system with this relative error in every coefficient.
    pub fn with_accuracy(&self, accuracy: f64) -> Self {
        let mut done = FxHashMap::default();
        let mut leaf = |node: &Node| match node {
            // A minus sign is not a coefficient that anyone measured.
            Node::Constant(value) if *value != Number::from_i64(-1) => {
                Some(Formula::constant(value.with_rounding(accuracy)))
            }
            _ => None,
        };
        let mut restate = |equation: &Equation| Equation {
            formula: equation.formula.substitute(&mut leaf, &mut done),
            expansion: equation.expansion.map_coefficients(|value| value.with_rounding(accuracy)),
        };
        Self {
            variables: self.variables.clone(),
            parameters: self.parameters.clone(),
            equations: self.equations.iter().map(&mut restate).collect(),
            conditions: self.conditions.iter().map(&mut restate).collect(),
            lifting: self.lifting.clone(),
        }
    }

    /// Whether the equations have real coefficients.
    pub fn is_real(&self) -> bool {
        self.equations.iter().all(Equation::is_real)
    }

    /// For each unknown, whether it divides a condition and so cannot vanish.
    pub fn nonzero_unknowns(&self) -> Vec<bool> {
        let mut nonzero = vec![false; self.variables.len() + self.parameters.len()];
        for condition in &self.conditions {
            for &(unknown, _) in condition.expansion.content().factors() {
                nonzero[unknown as usize] = true;
            }
        }
        nonzero
    }

    /// A hash of the expansions that ignores names and rounding, and is the same on every platform and in every version.
    pub fn fingerprint(&self) -> u64 {
        let mut hash = Fnv(0xcbf2_9ce4_8422_2325);
        for count in [self.variables.len(), self.equations.len(), self.conditions.len()] {
            hash.word(count as u64);
        }
        for Equation { expansion, .. } in self.polynomials() {
            hash.word(expansion.n_terms() as u64);
            for (monomial, coefficient) in expansion.terms() {
                hash.word(monomial.factors().len() as u64);
                for &(unknown, exponent) in monomial.factors() {
                    hash.word(u64::from(unknown) << 32 | u64::from(exponent));
                }
                hash.number(coefficient);
            }
        }
        hash.0
    }

    /// The equations, then the conditions.
    pub fn polynomials(&self) -> impl Iterator<Item = &Equation> + Clone {
        self.equations.iter().chain(&self.conditions)
    }

    /// The coefficients of all expansions.
    pub fn coefficients(&self) -> impl Iterator<Item = &Number> {
        self.polynomials().flat_map(|equation| equation.expansion.terms()).map(|(_, value)| value)
    }
}

/// FNV-1a. Every run's random choices derive from it, so it must never change.
struct Fnv(u64);

impl Fnv {
    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }

    fn word(&mut self, word: u64) {
        self.bytes(&word.to_le_bytes());
    }

    fn number(&mut self, number: &Number) {
        if let Some(small) = number.to_i64() {
            self.word(small as u64);
        } else if number.is_exact() {
            let (re, im) = number.parts();
            self.bytes(format!("{re},{im};").as_bytes());
        } else {
            // The last bits of a midpoint depend on how it was computed; its doubles do not.
            let nearest = number.to_complex64();
            self.word(nearest.re.to_bits());
            self.word(nearest.im.to_bits());
        }
    }
}

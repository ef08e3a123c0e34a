//! A model and its embeddings modulo a prime.

use super::{Embedding, Model};
use crate::Slice;
use crate::algebra::Polynomial;
use crate::modular::{Budget, Field, Locus, Residue, discriminant_roots};
use crate::random::Purpose;

/// The work that is always allowed for an exact count, in the units of its budget. It suffices for a few unknowns.
const LEAST_WORK: u64 = 300_000;

/// Where there is reason for doubt, a count may take this much, which is about a second.
const MOST_WORK: u64 = 1_000_000_000;

/// Tame coefficients rarely hide a root, so their count gets only this share of the work that the paths took.
const TAME_SHARE: u64 = 32;

impl Model {
    /// The solutions of the system as written. `None` if a coefficient is irrational.
    pub fn locus(&self) -> Option<Locus> {
        self.locus.get_or_init(|| self.reduced()).clone()
    }

    fn reduced(&self) -> Option<Locus> {
        let field = Field::random(self.seed.stream(Purpose::Prime, 0).integer());
        let residue = |polynomial: &Polynomial| Residue::of(polynomial, self.n, field);
        let equations = self.equations.iter().map(|scaled| residue(&self.system.equations[scaled.index].expansion));
        let nonzero = self.system.conditions.iter().map(|condition| residue(&condition.expansion));
        Some(Locus {
            field,
            n: self.n,
            equations: equations.collect::<Option<_>>()?,
            nonzero: nonzero.collect::<Option<_>>()?,
        })
    }

    /// Whether the solution set is shown to be nothing but components of this degree in all, with their multiplicities,
    /// that have the dimension of these slices.
    ///
    /// The leading forms of the equations and the slices have at least as many solutions at the origin. If they have no
    /// more, the system is Cohen-Macaulay, and so has no other component of any dimension.
    pub fn has_only(&self, degree: usize, slices: &[Slice], budget: &mut Budget) -> bool {
        let mut count = || {
            let whole = self.locus().filter(|_| !self.is_rounded())?;
            let slices: Vec<Residue> = slices
                .iter()
                .map(|slice| Residue::of(&slice.polynomial(), self.n, whole.field))
                .collect::<Option<_>>()?;
            let equations = slices.iter().chain(&whole.equations).map(Residue::leading_form).collect();
            Locus { equations, nonzero: Vec::new(), ..whole }.staircase(budget)?.n_solutions(budget)
        };
        count() == Some(degree as u64)
    }

    /// The [roots of the discriminant](discriminant_roots), if the model is a plane curve of this degree.
    pub fn discriminant_roots(&self, degree: usize) -> Option<Vec<usize>> {
        let Locus { field, equations, .. } = (self.n == 2 && !self.is_rounded()).then(|| self.locus())??;
        let shear = (self.seed.stream(Purpose::Prime, 1).integer() % u64::from(field.prime)) as u32;
        let [curve] = &equations[..] else { return None };
        discriminant_roots(curve, degree, shear, field)
    }

    /// The work that an exact count is worth, beside paths that took this much.
    pub fn work_for_count(&self, of_paths: u64, is_in_doubt: bool) -> u64 {
        match is_in_doubt || self.is_rounded() || !self.fineness.is_tame() {
            true => MOST_WORK.max(of_paths),
            false => LEAST_WORK.max(of_paths / TAME_SHARE),
        }
    }
}

impl Embedding<'_> {
    /// The solutions of E_level, without its slacks, that meet the conditions.
    pub fn locus(&self, level: usize) -> Option<Locus> {
        let whole = self.model.locus()?;
        let slices = self.slices[..level].iter().map(|slice| Residue::of(&slice.polynomial(), whole.n, whole.field));
        let slices: Vec<Residue> = slices.collect::<Option<_>>()?;
        let row = |row: usize| {
            let own = self.rows[row].iter().map(|(k, factor)| (&whole.equations[*k], factor.clone()));
            let slacks = slices.iter().zip(&self.multipliers).map(|(slice, column)| (slice, -&column[row]));
            Residue::combination(own.chain(slacks), whole.field)
        };
        Some(Locus { equations: (0..whole.n).map(row).collect::<Option<_>>()?, ..whole })
    }
}

//! A family seen from one of its instances, and the homotopies that lead there.

use std::sync::Arc;

use num_complex::Complex64;

use crate::algebra::{Number, System};
use crate::arithmetic::Wide;
use crate::circuit::{Expr, Graph, Tape};
use crate::continuation::{Continuation, Expectation, Homotopy};
use crate::model::{Embedding, Model, Rows, unknown_scales};
use crate::random::{Purpose, Random, Seed};
use crate::tracking::{Norm, Tracker};
use crate::{Control, Error, Point};

/// One homotopy takes a parameter to at most 2 to this power times its size, since its first steps would otherwise be
/// lost in t, or to one over the second, since its last would be lost in the endgame.
pub const REACH: (f64, f64) = (10.0, 16.0);

/// Solutions in the user's unknowns, of which those that were lost are `None`.
pub type Starts = Vec<Option<Wide>>;

/// A family with the combinations of its equations that make it square.
#[derive(Clone, Copy)]
pub struct Family<'a> {
    pub system: &'a System,
    pub rows: &'a Rows,
    pub control: &'a Control,
}

pub fn instance(family: &System, values: &[Number], control: &Control) -> Result<Model, Error> {
    if values.len() != family.parameters.len() {
        let (wanted, given) = (family.parameters.len(), values.len());
        return Err(Error::Refused(format!("the number of parameters is {wanted}, and that of the values is {given}")));
    }
    let refused = |_| {
        control
            .check()
            .err()
            .unwrap_or_else(|| Error::Refused("at these values the system is too large to expand".into()))
    };
    Model::new(&Arc::new(family.instance(values, &control.cancel).map_err(refused)?), control.seed)
}

pub fn random_for(family: &System, purpose: Purpose, index: usize, control: &Control) -> Random {
    Seed { user: control.seed, system: family.fingerprint() }.stream(purpose, index)
}

/// Random values, of the sizes that make the family's coefficients most alike.
pub fn generic_values(family: &System, random: &mut Random) -> Vec<Number> {
    let (n, size) = (family.variables.len(), family.variables.len() + family.parameters.len());
    let polynomials: Vec<_> =
        family.equations.iter().map(|equation| &equation.expansion).filter(|p| !p.is_zero()).collect();
    let scales = unknown_scales(size, &polynomials).unwrap_or_else(|| vec![0; size]);
    scales[n..].iter().map(|&scale| random.short().times_power_of_two(scale)).collect()
}

/// The binary logarithm of the most that a value moves, beside its size at `to`, and 0 at least. A zero has no size.
pub fn bits_moved(from: &[Number], to: &[Number]) -> f64 {
    let bits = from.iter().zip(to).map(|(from, to)| (from - to).log2_abs() - to.log2_abs());
    bits.filter(|bits| bits.is_finite()).fold(0.0, f64::max)
}

pub fn starts_of<'p>(points: impl IntoIterator<Item = &'p Point>) -> Starts {
    points
        .into_iter()
        .map(|point| Some(Wide::from_terms(point.x.len(), [&point.x[..], &point.tail].concat())))
        .collect()
}

impl Family<'_> {
    /// The square system of an instance. `None` if one of the family's equations vanishes there.
    pub fn embedding<'m>(&self, model: &'m Model) -> Option<Embedding<'m>> {
        let n_equations = self.system.equations.iter().filter(|equation| !equation.expansion.is_zero()).count();
        (model.equations.len() == n_equations).then(|| Embedding::with_rows(model, self.rows.clone()))
    }

    /// The straight line to the embedding's instance, which is at the values `to`.
    pub fn line(&self, embedding: &Embedding, from: &[Number], to: &[Number], starts: &Starts) -> Homotopy {
        let (model, mut graph) = (embedding.model, embedding.model.graph.clone());
        let t = graph.input(model.n);
        let exact = |value: &Number| value.with_rounding(0.0);
        let moving = |(from, to)| graph.sum([Expr::constant(exact(to)), t.scaled(&(exact(from) - exact(to)))]);
        let parameters: Vec<Expr> = from.iter().zip(to).map(moving).collect();
        let rows = self.rows_at(embedding, &mut graph, &parameters);
        let starts = starts.iter().map(|x| x.as_ref().map(|x| model.rescaled(x, -1))).collect();
        Homotopy::from_solutions(Tape::new(&mut graph, &rows, model.n, 0), Wide::default(), starts)
    }

    pub fn rows_at(&self, embedding: &Embedding, graph: &mut Graph, parameters: &[Expr]) -> Vec<Expr> {
        let equations = embedding.model.family_equations(graph, self.system, parameters);
        embedding.eliminated(graph, &equations, 0)
    }

    /// Takes solutions from generic values to others from which one homotopy reaches `to`. With a `detour`, these
    /// are never the values that it starts from.
    pub fn approach(
        &self,
        from: &[Number],
        to: &[Number],
        mut starts: Starts,
        detour: bool,
    ) -> Result<(Vec<Number>, Starts), Error> {
        let growths = from.iter().zip(to).map(|(from, to)| to.log2_abs() - from.log2_abs());
        // A value on its way to zero has to be small beside all others before the endgame begins.
        let least = growths.clone().filter(|growth| growth.is_finite()).fold(0.0, f64::min);
        let growths: Vec<f64> = growths.map(|growth| if growth.is_finite() { growth } else { least }).collect();
        let is_near = growths.iter().all(|growth| (-REACH.1..=REACH.0).contains(growth));
        let n_stops = (growths.iter().fold(1.0, |most: f64, growth| most.max(growth.abs())) / REACH.0).ceil();
        let mut random = random_for(self.system, Purpose::Route, detour.into(), self.control);
        let mut here = from.to_vec();
        for stop in (1..=n_stops as u32).filter(|_| detour || !is_near) {
            let value = |(from, growth): (&Number, &f64)| {
                let size = (from.log2_abs() + growth * f64::from(stop) / n_stops).round() as i32;
                // Values that stay near their own ray make the shortest paths.
                let scaled = from.times_power_of_two(-from.log2_abs().round() as i32);
                if detour { random.short() } else { scaled }.times_power_of_two(size)
            };
            let next: Vec<Number> = from.iter().zip(&growths).map(value).collect();
            // A coordinate that is zero at generic values is zero at all.
            let keep_zeros = |(end, start): (Option<Wide>, &Option<Wide>)| {
                let start = start.as_ref()?.leading();
                Some(end?.with_zeros(|k| start[k] == Complex64::ZERO))
            };
            starts = self.carry(&here, &next, &starts)?.into_iter().zip(&starts).map(keep_zeros).collect();
            here = next;
        }
        Ok((here, starts))
    }

    /// Takes solutions along the straight line to `to`, until no value grows too much for one homotopy.
    pub fn advance(&self, from: &[Number], to: &[Number], mut starts: Starts) -> Result<(Vec<Number>, Starts), Error> {
        let n_stages = (bits_moved(to, from) / REACH.0).ceil() as i32;
        let mut here = from.to_vec();
        for left in (1..n_stages).rev() {
            let value = |(from, to): (&Number, &Number)| from + &(to - from).times_power_of_two(-left * REACH.0 as i32);
            let next: Vec<Number> = from.iter().zip(to).map(value).collect();
            starts = self.carry(&here, &next, &starts)?;
            here = next;
        }
        Ok((here, starts))
    }

    /// The solutions at other values, where they are nonsingular too.
    fn carry(&self, from: &[Number], to: &[Number], starts: &Starts) -> Result<Starts, Error> {
        let model = instance(self.system, to, self.control)?;
        let Some(embedding) = self.embedding(&model) else { return Ok(vec![None; starts.len()]) };
        let tracker = Tracker::new(self.control, "moving the parameters", None, starts.len());
        let expectation = Expectation { norm: Norm::Relative, ..Expectation::GENERIC };
        let paths = Continuation::complete(self.line(&embedding, from, to, starts), expectation, &tracker);
        self.control.check()?;
        Ok(paths.results.iter().map(|result| Some(model.rescaled(&result.end.regular()?.x, 1))).collect())
    }
}

//! Systems from expressions.

use hsys_language::calling::Model;

use super::calls::held;
use super::source::Writer;
use super::{Error, Expr, Solver, System};

/// Gathers the relations of a [`System`]. [`Expr`] has an example.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SystemBuilder {
    relations: Vec<(Expr, &'static str, Expr)>,
    model: Model,
}

impl System {
    /// Starts a system that is built from expressions, without text.
    pub fn builder() -> SystemBuilder {
        SystemBuilder::default()
    }
}

impl SystemBuilder {
    /// Lists the unknowns, in the order of a point's coordinates. Without it they are all symbols but the parameters, in
    /// alphabetical order.
    pub fn variables(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.model.variables.get_or_insert_default().extend(names.into_iter().map(Into::into));
        self
    }

    /// Lists the symbols that get their values only when the system is solved.
    pub fn parameters(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.model.parameters.extend(names.into_iter().map(Into::into));
        self
    }

    /// Adds one group of homogeneous unknowns. Groups come after the other unknowns.
    pub fn projective(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.model.projective.push(names.into_iter().map(Into::into).collect());
        self
    }

    /// States the relative error of all coefficients. Zero makes them exact.
    pub fn accuracy(mut self, accuracy: f64) -> Self {
        self.model.accuracy = Some(accuracy);
        self
    }

    /// Adds `left = right`.
    pub fn equation(self, left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        self.relation(left.into(), "=", right.into())
    }

    /// Adds the condition `left != right`.
    pub fn not_equal(self, left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        self.relation(left.into(), "!=", right.into())
    }

    /// Adds `left < right`. With an inequality, only real points are solutions.
    pub fn less(self, left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        self.relation(left.into(), "<", right.into())
    }

    /// Adds `left <= right`.
    pub fn less_or_equal(self, left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        self.relation(left.into(), "<=", right.into())
    }

    /// Checks the system as a script's is checked. An error quotes the relation that it is about.
    pub fn build(self) -> Result<System, Error> {
        let (mut writer, solver) = (Writer::in_system(), Solver::new());
        let sides: Vec<&Expr> = self.relations.iter().flat_map(|(left, _, right)| [left, right]).collect();
        let sides = writer.write(&sides)?;
        let written =
            sides.chunks(2).zip(&self.relations).map(|(sides, relation)| sides.join(&format!(" {} ", relation.1)));
        let relations = writer.lets.into_iter().flatten().chain(written).collect();
        let model = Model { relations, symbols: writer.symbols.into_iter().collect(), ..self.model };
        held(&solver.accept(model.build(&solver.control()))?)
    }

    fn relation(mut self, left: Expr, sign: &'static str, right: Expr) -> Self {
        self.relations.push((left, sign, right));
        self
    }
}

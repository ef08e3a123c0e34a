//! Systems with parameters.

use std::path::Path;
use std::sync::Arc;

use hsys_language::Value;
use hsys_language::calling::Argument;
use hsys_solver::algebra::Number;
use num_complex::Complex64;

use super::calls::{self, Held, numbers};
use super::results::points;
use super::{Error, Generic, Group, Point, Solutions, Solver, Sweep, System};

/// How the generic solutions are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GenericMethod {
    /// From a start system, which finds all.
    StartSystem,
    /// By loops of the parameters, from one solution.
    Monodromy,
}

/// What is known of the generic solutions beforehand. By default nothing is, and the cheaper method is used.
#[derive(Clone, Debug, Default)]
pub struct GenericOptions {
    method: Option<GenericMethod>,
    count: Option<usize>,
    start: Option<[Vec<Complex64>; 2]>,
    symmetries: Vec<String>,
}

impl GenericOptions {
    /// Chooses the method.
    #[must_use]
    pub fn method(self, method: GenericMethod) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Stops monodromy at this many solutions.
    #[must_use]
    pub fn count(self, count: usize) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Starts monodromy from a point that is a solution at these values.
    #[must_use]
    pub fn start<T: Copy + Into<Complex64>>(self, point: &[T], at: &[T]) -> Self {
        Self { start: Some([point, at].map(|own| own.iter().map(|&x| x.into()).collect())), ..self }
    }

    /// Adds a map that takes solutions to solutions, as the list of the unknowns' images in `.hsys`: `"[y, -x]"`.
    #[must_use]
    pub fn symmetry(mut self, images: &str) -> Self {
        self.symmetries.push(images.into());
        self
    }
}

/// Which solutions of each row a sweep holds on to. It counts all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// Every isolated solution.
    #[default]
    All,
    /// The real ones.
    Real,
    /// Those whose coordinates are all real and above zero.
    Positive,
    /// None.
    Counts,
}

/// One row of a sweep.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The values of the parameters.
    pub at: Vec<Complex64>,
    /// The solutions that were kept.
    pub points: Vec<Point>,
    /// The number of distinct isolated solutions.
    pub solutions: usize,
    /// The number of real ones.
    pub real: usize,
    /// The number of positive ones.
    pub positive: usize,
    /// The paths and checks that failed. Unless this is zero, solutions may be missing.
    pub failed: usize,
}

impl System {
    /// The ordinary system at these values of the parameters.
    ///
    /// Here and wherever values are given, a double stands for the shortest decimal that reads back to it. So 0.1 is
    /// exactly 1/10, and as in a script a decimal with 10 or more digits counts as rounded.
    pub fn instance<T: Copy + Into<Complex64>>(&self, values: &[T]) -> Result<Self, Error> {
        Solver::new().call("instance").with("f", self.value()).with("values", numbers(values)?).result()
    }
}

impl Solver {
    /// The isolated solutions at random complex values of the parameters.
    pub fn generic(&self, system: &System, options: &GenericOptions) -> Result<Generic, Error> {
        let GenericOptions { method, count, start, symmetries } = options;
        let method = method.map(|method| match method {
            GenericMethod::StartSystem => "start_system",
            GenericMethod::Monodromy => "monodromy",
        });
        let [point, at] = [0, 1].map(|part| start.as_ref().map(|pair| numbers(&pair[part])).transpose());
        let symmetry = || Argument::Expression { text: format!("[{}]", symmetries.join(", ")), symbols: Vec::new() };
        self.call("generic")
            .with("f", system.value())
            .with("method", method.map(Value::text))
            .with("count", count.map(Value::count))
            .with("point", point?)
            .with("at", at?)
            .with_all((!symmetries.is_empty()).then(|| ("symmetry", symmetry())))
            .result()
    }

    /// What [`solve`](Self::solve) gives for the [instance](System::instance) at these values, by a parameter homotopy.
    pub fn solve_at<T: Copy + Into<Complex64>>(&self, generic: &Generic, values: &[T]) -> Result<Solutions, Error> {
        self.call("solve").with("f", generic.value()).with("at", numbers(values)?).result()
    }

    /// The same for each of many rows of values, whose paths share lanes and cores.
    pub fn sweep<T: Copy + Into<Complex64>>(
        &self,
        generic: &Generic,
        rows: impl IntoIterator<Item: AsRef<[T]>>,
        keep: Keep,
    ) -> Result<Sweep, Error> {
        self.sweep_of(generic, calls::rows(rows)?, keep)
    }

    /// The same for the rows of a CSV file.
    pub fn sweep_csv(&self, generic: &Generic, path: impl AsRef<Path>, keep: Keep) -> Result<Sweep, Error> {
        self.sweep_of(generic, calls::path(path.as_ref())?, keep)
    }

    /// The ends of the paths from nonsingular solutions, as the parameters move in a straight line.
    pub fn track<T: Copy + Into<Complex64>>(
        &self,
        system: &System,
        points: impl IntoIterator<Item: AsRef<[Complex64]>>,
        from: &[T],
        to: &[T],
    ) -> Result<Solutions, Error> {
        let call = self.call("track").with("f", system.value()).with("points", calls::rows(points)?);
        call.with("from", numbers(from)?).with("to", numbers(to)?).result()
    }

    /// The group that random loops of the parameters generate. The monodromy group contains it.
    pub fn galois(&self, generic: &Generic) -> Result<Group, Error> {
        self.call("galois").with("G", generic.value()).result()
    }

    fn sweep_of(&self, generic: &Generic, rows: Value, keep: Keep) -> Result<Sweep, Error> {
        let keep = match keep {
            Keep::All => "all",
            Keep::Real => "real",
            Keep::Positive => "positive",
            Keep::Counts => "counts",
        };
        self.call("sweep").with("G", generic.value()).with("rows", rows).with("keep", Value::text(keep)).result()
    }
}

impl Generic {
    /// The system, with its parameters.
    pub fn system(&self) -> System {
        System::new(self.0.family.clone())
    }

    /// The values of the parameters.
    pub fn at(&self) -> Vec<Complex64> {
        self.0.at.iter().map(Number::to_complex64).collect()
    }

    /// Each solution once, in a canonical order.
    pub fn points(&self) -> Vec<Point> {
        points(&self.0.solutions.run, &self.0.solutions.points)
    }

    /// The same as solutions of the system at those values, which can be refined, certified and drawn.
    pub fn solutions(&self) -> Solutions {
        Solutions(Arc::new(self.0.solutions.clone()))
    }

    /// Why these are thought to be all: `all_paths`, `root_count`, `trace_test`, `count` or `no_new_solutions`.
    pub fn evidence(&self) -> &'static str {
        self.0.evidence.name()
    }
}

impl Sweep {
    /// In the order in which they were given.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> {
        self.0.rows.iter().map(|row| Row {
            at: row.at.iter().map(Number::to_complex64).collect(),
            points: row.found.as_ref().map_or(Vec::new(), |found| points(&self.0.run, &found.points)),
            solutions: row.counts.solutions,
            real: row.counts.real,
            positive: row.counts.positive,
            failed: row.counts.failed,
        })
    }
}

impl Group {
    /// The digits of the number of its elements, or `None` if that was too large to compute.
    pub fn order(&self) -> Option<String> {
        self.0.order.as_ref().map(ToString::to_string)
    }

    /// Each holds indices into [`Generic::points`].
    pub fn orbits(&self) -> &[Vec<usize>] {
        &self.0.orbits
    }

    /// The finest ways to split an orbit into blocks that the group permutes.
    pub fn blocks(&self) -> &[Vec<Vec<usize>>] {
        &self.0.blocks
    }

    /// The permutations that the loops gave, each as the list of its images.
    pub fn generators(&self) -> Vec<Vec<usize>> {
        self.0.generators.iter().map(|images| images.iter().map(|&image| image as usize).collect()).collect()
    }
}

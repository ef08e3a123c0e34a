//! Results as their reader sees them.

use std::borrow::Cow;
use std::sync::Arc;

use hsys_solver::algebra::System;
use hsys_solver::{Point, Run};

use super::{Cut, Located, Value, as_declared, dimension};

impl Value {
    /// The same result in the unknowns that were declared. It is only for showing: its system has no equations.
    ///
    /// A cascade and the records of paths stay in the solver's variables, since their ends need not lie on the circles.
    /// So does a sweep, which may be too large to copy.
    pub fn shown(&self) -> Cow<'_, Self> {
        let Some(run) = self.run().filter(|run| run.system.lifting.has_helpers()) else { return Cow::Borrowed(self) };
        if let Self::Sweep(_) = self {
            return Cow::Borrowed(self);
        }
        let declared = |points: &[Point]| -> Vec<Point> {
            points.iter().map(|point| as_declared(&run.system, point).into_owned()).collect()
        };
        let system = Arc::new(System { variables: run.system.declared_names(), ..System::default() });
        let view = Run { system, uncertain: declared(&run.uncertain).into(), ..run.clone() };
        let locate = |located: &mut Located| {
            located.point = located.declared().into_owned();
            let Cut { slices, embedded, .. } = &*located.cut;
            located.cut = Cut::new(&view, &slices[..dimension(&run.system, slices)], *embedded);
        };
        let mut shown = self.clone();
        match &mut shown {
            Self::Solutions(solutions) => {
                let solutions = Arc::make_mut(solutions);
                (solutions.points, solutions.run) = (declared(&solutions.points), view);
            }
            Self::Generic(generic) => {
                let solutions = &mut Arc::make_mut(generic).solutions;
                (solutions.points, solutions.run) = (declared(&solutions.points), view);
            }
            Self::Group(group) => Arc::make_mut(group).run = view,
            Self::Witness(witness) => {
                let witness = Arc::make_mut(witness);
                witness.sets.iter_mut().for_each(|set| set.points = declared(&set.points));
                witness.run = view;
            }
            Self::Decomposition(whole) | Self::Component(whole) => {
                let whole = Arc::make_mut(whole);
                whole.components.iter_mut().for_each(|part| part.set.points = declared(&part.set.points));
                whole.run = view;
            }
            Self::RealComponents(whole) | Self::Piece(whole) => {
                let whole = Arc::make_mut(whole);
                for piece in &mut whole.pieces {
                    piece.vertices = declared(&piece.vertices);
                    piece.edges.iter_mut().for_each(|edge| edge.stations = declared(&edge.stations));
                }
                whole.run = view;
            }
            Self::Points(points) => {
                let points = Arc::make_mut(points);
                points.points.iter_mut().for_each(locate);
                points.run = view;
            }
            Self::Point(point) => locate(Arc::make_mut(point)),
            _ => {}
        }
        Cow::Owned(shown)
    }
}

//! Components in the coordinates that are drawn. Projective ones get a chart that the user can name, and images their equations.

use std::sync::Arc;

use hsys_solver::algebra::{Formula, Number, System};
use hsys_solver::{
    Component, Control, Decomposition, Error, Point, RealComponents, Run, Variety, WitnessSet, real_curves,
};

use crate::value::as_declared;
use crate::varieties::{explicit, image};
use crate::wording::listed;

/// For each projective group, the variable that is 1 in the picture.
pub struct Affine<'a> {
    system: &'a System,
    ones: Vec<usize>,
}

impl<'a> Affine<'a> {
    /// It is the last of the group that is on no axis. `axes` are places among the declared unknowns.
    pub fn new(system: &'a System, axes: &[usize]) -> Self {
        let axes: Vec<usize> = axes.iter().filter_map(|&axis| Some(system.declared().nth(axis)?.index)).collect();
        let groups = system.lifting.groups.iter();
        Self {
            system,
            ones: groups.map(|own| own.clone().rfind(|k| !axes.contains(k)).unwrap_or(own.end - 1)).collect(),
        }
    }

    pub fn remark(&self) -> Option<String> {
        let ones = self.ones.iter().map(|&one| format!("{} = 1", self.system.variables[one]));
        (!self.ones.is_empty()).then(|| format!("Drawn in the chart {}.", listed(ones, "and")))
    }

    fn divisor(&self, variable: usize) -> Option<usize> {
        self.system.lifting.groups.iter().position(|group| group.contains(&variable)).map(|group| self.ones[group])
    }

    /// A point in the declared unknowns. `None` if it is at infinity.
    pub fn point(&self, point: &Point) -> Option<Point> {
        let mut shown = as_declared(self.system, point).into_owned();
        for (x, unknown) in shown.x.iter_mut().zip(self.system.declared()) {
            *x = self.divisor(unknown.index).map_or(*x, |one| point.x[unknown.index] / point.x[one]);
        }
        shown.x.iter().all(|x| x.is_finite()).then_some(shown)
    }

    /// The real pieces of each of some curves, whose first variables are the system's.
    pub fn curves(
        &self,
        run: &Run,
        components: &[&Component],
        control: &Control,
    ) -> Result<Vec<RealComponents>, Error> {
        if self.ones.is_empty() {
            return real_curves(run, &Vec::from_iter(components.iter().map(|own| own.set.clone())), control);
        }
        let in_chart = |component: &&Component| {
            let found = self.set(run, component, control)?.map(|(run, set)| real_curves(&run, &[set], control));
            let none = || RealComponents { run: run.clone(), curve: None, pieces: Vec::new() };
            Ok(found.transpose()?.and_then(|mut one| one.pop()).unwrap_or_else(none))
        };
        components.iter().map(in_chart).collect()
    }

    /// A set whose first variables are the system's. `None` if it is at infinity.
    pub fn set(&self, run: &Run, component: &Component, control: &Control) -> Result<Option<(Run, WitnessSet)>, Error> {
        let (run, mut sets) = explicit(Variety { run, sets: std::slice::from_ref(&component.set) }, control)?;
        let Some(set) = sets.pop() else { return Ok(None) };
        if self.ones.is_empty() {
            return Ok(Some((run, set)));
        }
        let (one, unknown) = (Formula::constant(Number::one()), |k: usize| Formula::unknown(k as u32));
        let unknowns: Vec<Formula> = (0..run.system.variables.len()).map(unknown).collect();
        let entry = |k: usize| [unknowns[k].clone(), self.divisor(k).map_or(&one, |one| &unknowns[one]).clone()];
        let map: Vec<_> = (0..unknowns.len()).map(entry).collect();
        let system = Arc::clone(&run.system);
        let source = Decomposition { run, components: vec![Component { set, ..*component }], discarded: Vec::new() };
        let Decomposition { run, components, .. } = image(&source, &system.variables, &map, control)?;
        // The source's coordinates have poles in this chart, so they are left behind.
        let sets: Vec<WitnessSet> = components.into_iter().map(|component| component.set).collect();
        let (run, mut sets) = explicit(Variety { run: &run, sets: &sets }, control)?;
        Ok(sets.pop().map(|set| (run, set)))
    }
}

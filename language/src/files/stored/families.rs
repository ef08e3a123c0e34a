//! The records of generic solutions, sweeps and groups, in both directions.

use std::sync::Arc;

use hsys_solver as solver;
use hsys_solver::algebra::{Number, System};

use super::damaged;
use super::pack::{self, Packer};
use super::records::*;
use super::unpack::{MAX_COUNT, Result, Space, Unpacker, each, exact, require, whole};
use crate::value::{self, Keep, Value as Live};

impl Packer {
    /// The instance at the generic values is not stored: the run names the system with its parameters.
    pub(super) fn generic(&mut self, generic: &solver::Generic) -> Generic {
        let row =
            |row: &Vec<(usize, Number)>| row.iter().map(|(equation, factor)| (*equation, given(factor))).collect();
        let square = |square: &solver::SquaredUp| SquaredUp {
            rows: square.rows.iter().map(row).collect(),
            spare: pack::points(&square.spare),
        };
        Generic {
            run: self.run(&solver::Run { system: generic.family.clone(), ..generic.solutions.run.clone() }),
            at: generic.at.iter().map(given).collect(),
            evidence: generic.evidence.name().into(),
            points: pack::points(&generic.solutions.points),
            squared_up: generic.squared_up.as_ref().map(square),
        }
    }

    pub(super) fn sweep(&mut self, sweep: &value::Sweep) -> Sweep {
        let found = |row: &solver::Row| Found {
            points: pack::points(&row.points),
            uncertain: pack::points(&row.uncertain),
            notes: row.notes.iter().cloned().map(Note).collect(),
            refusal: row.refusal.clone(),
        };
        let row = |row: &value::SweptRow| Row {
            number: row.number,
            at: row.at.iter().map(given).collect(),
            counts: row.counts,
            found: row.found.as_deref().map(found),
        };
        let file = sweep.file.as_ref().map(|file| file.to_string_lossy().into_owned());
        Sweep {
            run: self.run(&sweep.run),
            keep: sweep.keep.name().into(),
            file,
            rows: sweep.rows.iter().map(row).collect(),
        }
    }

    pub(super) fn group(&mut self, group: &solver::Group) -> MonodromyGroup {
        let solver::Group { run, degree, loops, generators, order, orbits, blocks } = group.clone();
        let run = self.run(&solver::Run { uncertain: Arc::default(), paths: Arc::default(), ..run });
        MonodromyGroup { run, degree, loops, generators, order: order.map(|order| order.to_string()), orbits, blocks }
    }
}

pub(super) fn given(number: &Number) -> Given {
    match number.rounding() {
        _ if !number.is_exact() => Given::Source(number.to_string()),
        0.0 => Given::Exact(pack::exact(number)),
        rounding => Given::Rounded(pack::exact(number), rounding),
    }
}

impl Unpacker<'_> {
    pub(super) fn generic(&self, Generic { run, at, evidence, points, squared_up }: Generic) -> Result<Live> {
        let (run, space) = self.run_of_family(run)?;
        let (family, at) = (run.system.clone(), self.values(at, &run.system)?);
        require(!at.iter().any(Number::is_zero), "a generic value is zero")?;
        let system = Arc::new(family.instance(&at, &self.reader.cancel).map_err(damaged)?);
        let solutions = solver::Solutions { run: solver::Run { system, ..run }, points: space.points(points)? };
        let evidence = solver::Evidence::named(&evidence).ok_or_else(|| damaged("its evidence is of no known kind"))?;
        let squared_up = squared_up.map(|square| self.squared_up(square, &family, &space)).transpose()?;
        Ok(Live::Generic(Arc::new(solver::Generic { family, at, solutions, evidence, squared_up })))
    }

    fn squared_up(
        &self,
        SquaredUp { rows, spare }: SquaredUp,
        family: &System,
        space: &Space,
    ) -> Result<solver::SquaredUp> {
        let n_equations = family.equations.iter().filter(|equation| !equation.expansion.is_zero()).count();
        let is_sound = |row: &Vec<(usize, Given)>| !row.is_empty() && row.iter().all(|term| term.0 < n_equations);
        require(
            rows.len() == space.n && n_equations >= space.n && rows.iter().all(is_sound),
            "its square system does not fit its equations",
        )?;
        let rows: solver::Rows = each(rows, |row| each(row, |(equation, factor)| Ok((equation, self.given(factor)?))))?;
        require(rows.iter().flatten().all(|term| !term.1.is_zero()), "its square system has a factor of zero")?;
        Ok(solver::SquaredUp { rows, spare: space.points(spare)? })
    }

    pub(super) fn sweep(&self, Sweep { run, keep, file, rows }: Sweep) -> Result<Live> {
        let (run, space) = self.run_of_family(run)?;
        let keep = Keep::named(&keep).ok_or_else(|| damaged("a sweep keeps what none does"))?;
        let row = |Row { number, at, counts, found }| {
            let value::Counts { solutions, real, positive, uncertain, failed, .. } = counts;
            let are_sound = positive <= real && real <= solutions && number.max(solutions).max(uncertain) < MAX_COUNT;
            require(are_sound && failed <= run.failed, "the counts of a row are impossible")?;
            require(
                found.is_some() == (keep != Keep::Counts && file.is_none()),
                "a row does not hold what its sweep keeps",
            )?;
            let found = found.map(|Found { points, uncertain, notes, refusal }| {
                let (points, uncertain, notes) = (space.points(points)?, space.points(uncertain)?, space.notes(notes)?);
                Ok(Box::new(solver::Row { points, uncertain, failed, notes, refusal }))
            });
            let at = if file.is_some() { Vec::new() } else { self.values(at, &run.system)? };
            Ok(value::SweptRow { number, at, counts, found: found.transpose()? })
        };
        let rows = each(rows, row)?;
        Ok(Live::Sweep(Arc::new(value::Sweep { run, keep, rows, file: file.map(Into::into) })))
    }

    pub(super) fn group(&self, group: MonodromyGroup) -> Result<Live> {
        let MonodromyGroup { run, degree, loops, generators, order, orbits, blocks } = group;
        let is_all = |mut members: Vec<usize>| {
            members.sort_unstable();
            members.into_iter().eq(0..degree)
        };
        let are_sets =
            |sets: &Vec<Vec<usize>>| sets.iter().all(|set| !set.is_empty() && set.iter().all(|&k| k < degree));
        let is_sound = is_all(orbits.concat())
            && are_sets(&orbits)
            && blocks.iter().all(|sets| !sets.is_empty() && are_sets(sets))
            && generators.iter().all(|images| is_all(images.iter().map(|&image| image as usize).collect()));
        require(is_sound, "a group does not act on its solutions")?;
        let (run, order) = (self.run(run)?.0, order.as_deref().map(whole).transpose()?);
        Ok(Live::Group(Arc::new(solver::Group { run, degree, loops, generators, order, orbits, blocks })))
    }

    fn run_of_family(&self, run: Run) -> Result<(solver::Run, Space)> {
        let (run, space) = self.any_run(run)?;
        require(!run.system.parameters.is_empty(), "its system has no parameters").map(|()| (run, space))
    }

    fn values(&self, values: Vec<Given>, family: &System) -> Result<Vec<Number>> {
        require(values.len() == family.parameters.len(), "there is not one value for each parameter")?;
        each(values, |value| self.given(value))
    }

    pub(super) fn given(&self, given: Given) -> Result<Number> {
        let number = match given {
            Given::Exact(parts) => exact(parts)?,
            Given::Rounded(parts, rounding @ 0.0..=1.0) => exact(parts)?.with_rounding(rounding),
            Given::Rounded(..) => return Err(damaged("a rounding is impossible")),
            Given::Source(source) => self.number(&source)?,
        };
        require(value::is_in_range(&number), "a value is out of range").map(|()| number)
    }
}

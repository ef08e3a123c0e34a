//! The records of real components, and of what points stand for, in both directions.

use std::sync::Arc;

use hsys_solver as solver;

use super::families::given;
use super::pack::{self, Packer};
use super::records::*;
use super::unpack::{Result, Space, Unpacker, each, require};
use crate::value;

impl Packer {
    pub(super) fn real_components(&mut self, whole: &solver::RealComponents) -> RealComponents {
        let edge =
            |edge: &solver::Edge| Edge { ends: edge.ends, sheet: edge.sheet, stations: pack::points(&edge.stations) };
        let piece = |piece: &solver::Piece| Piece {
            vertices: pack::points(&piece.vertices),
            edges: piece.edges.iter().map(edge).collect(),
        };
        let run = self.run(&whole.run);
        let curve = whole.curve.as_ref().map(|solver::Projected { system, set, direction }| Projected {
            system: self.system(system),
            set: pack::set(&set.slices, &set.points),
            direction: direction.clone(),
        });
        RealComponents { run, curve, pieces: whole.pieces.iter().map(piece).collect() }
    }
}

pub(super) fn role(role: &value::Role) -> Option<Role> {
    Some(match role {
        value::Role::Plain => return None,
        value::Role::Real => Role::Real,
        value::Role::Critical => Role::Critical,
        value::Role::Optimal { sense, value } => Role::Optimal { sense: *sense, value: value.as_ref().map(given) },
    })
}

impl Unpacker<'_> {
    pub(super) fn real_components(&self, whole: RealComponents) -> Result<Arc<solver::RealComponents>> {
        let (run, space) = self.run(whole.run)?;
        let curve = whole.curve.map(|Projected { system, set, direction }| {
            let system = self.system(system)?;
            let set = space.set(set, &system)?;
            let is_affine = |own: &solver::algebra::System| own.lifting.hidden == 0 && own.lifting.groups.is_empty();
            let fits = system.variables.len() == space.n && is_affine(&system) && is_affine(&run.system);
            let is_a_direction =
                direction.len() == space.n && direction.iter().all(|x| (1e-3..=1e3).contains(&x.abs()));
            require(
                fits && is_a_direction && set.dim == 1 && set.slices.len() == 1,
                "a curve does not fit its system",
            )?;
            Ok(solver::Projected { system, set, direction })
        });
        let curve = curve.transpose()?;
        let n_sheets = curve.as_ref().map_or(0, |curve| curve.set.points.len());
        let pieces = each(whole.pieces, |own| piece(own, &space, n_sheets))?;
        Ok(Arc::new(solver::RealComponents { run, curve, pieces }))
    }

    pub(super) fn role(&self, role: Option<Role>) -> Result<value::Role> {
        Ok(match role {
            None => value::Role::Plain,
            Some(Role::Real) => value::Role::Real,
            Some(Role::Critical) => value::Role::Critical,
            Some(Role::Optimal { sense, value }) => {
                value::Role::Optimal { sense, value: value.map(|value| self.given(value)).transpose()? }
            }
        })
    }
}

fn piece(Piece { vertices, edges }: Piece, space: &Space, n_sheets: usize) -> Result<solver::Piece> {
    require(!edges.is_empty() || vertices.len() == 1, "a piece without edges is not one point")?;
    let edges = each(edges, |Edge { ends, sheet, stations }| {
        let n_ends = ends.iter().flatten().filter(|&&end| end < vertices.len()).count();
        let is_sound = n_ends == ends.iter().flatten().count() && sheet < n_sheets;
        require(is_sound && !stations.is_empty() && stations.len() + n_ends > 1, "an edge does not fit its piece")?;
        Ok(solver::Edge { ends, sheet, stations: space.points(stations)? })
    })?;
    Ok(solver::Piece { vertices: space.points(vertices)?, edges })
}

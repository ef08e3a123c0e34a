//! The pieces of a real curve.

use hsys_solver::{Extent, Piece, Point, RealComponents};

use super::Points;

pub fn extent_name(extent: Extent) -> &'static str {
    match extent {
        Extent::Unbounded => "unbounded",
        Extent::Bounded => "bounded",
        Extent::Point => "point",
    }
}

/// The result cut down to the piece at an index from 0.
pub(crate) fn only_piece(whole: &RealComponents, index: usize) -> RealComponents {
    RealComponents { run: whole.run.clone(), curve: whole.curve.clone(), pieces: vec![whole.pieces[index].clone()] }
}

impl Points {
    /// Those that `choose` takes from each piece.
    pub(super) fn of_pieces<'a, I: Iterator<Item = &'a Point>>(
        whole: &'a RealComponents,
        choose: impl Fn(&'a Piece) -> I,
    ) -> Self {
        Self::new(&whole.run).with(&[], false, &Vec::from_iter(whole.pieces.iter().flat_map(choose).cloned()))
    }
}

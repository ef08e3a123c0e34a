//! Polynomial maps as programs: a [`Graph`] to build and differentiate them, a [`Tape`] compiled from it, and a
//! [`Machine`] that runs the tape in any arithmetic.

mod compiler;
mod dataflow;
mod factoring;
mod flat;
mod graph;
mod instruction;
mod interpreter;
mod linear_rows;
mod machine;
mod pattern;
mod tape;
#[cfg(test)]
pub mod tests;

pub use factoring::MonomialChain;
pub use flat::Flat;
pub use graph::{Derivation, Expr, Graph};
pub use linear_rows::LinearRows;
pub use machine::Machine;
pub use pattern::Pattern;
pub use tape::{MAX_ORDER, Tape};

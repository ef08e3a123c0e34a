//! Tests of the solver through its public functions.

mod building;
mod instruction_sets;
mod planted;
mod witness_sets;

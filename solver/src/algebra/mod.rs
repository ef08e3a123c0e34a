//! Exact numbers, polynomials and systems.

#[derive(Clone, Debug)]
pub struct Number;
#[derive(Clone, Debug)]
pub struct System;

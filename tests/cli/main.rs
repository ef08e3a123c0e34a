//! Tests of the language and the command line, nearly all through the built binary.

mod examples;
mod faults;
mod language;
mod layers;
mod library;
mod manual;
mod modelling;
mod output;
mod parameters;
mod printing;
mod real;
mod robustness;
mod sessions;
mod support;
mod sweeps;
mod varieties;

//! Translations of the language's answers into the protocol's types.

pub mod completion;
pub mod diagnostics;
pub mod formatting;
pub mod help;
pub mod navigation;
pub mod structure;

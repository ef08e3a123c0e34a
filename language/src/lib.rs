//! The `.hsys` language: from text to values and reports.

pub mod files;

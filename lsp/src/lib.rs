//! The language server for `.hsys`.

//! The Jupyter kernel for `.hsys`.

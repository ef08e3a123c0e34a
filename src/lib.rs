//! Solves polynomial systems, with the homotopy cascade of Sommese and Verschelde.
//!
//! A [`System`] is written in the `.hsys` language, built from [`Expr`]essions, or read from a PHCpack or Bertini file.
//! A [`Solver`] finds its isolated [`Solutions`], its [`Witness`] sets, its irreducible [`Decomposition`], or the table
//! of its [`Cascade`].
//!
//! ```
//! use hsys::{Solver, System};
//!
//! let f: System = "system f { vars x, y; x*(y - 1) = 0; x*(x - 2) = 0 }".parse()?;
//! let whole = Solver::new().decompose(&f)?;
//! assert!(whole.is_complete());
//!
//! // The line x = 0, and the point (2, 1).
//! let components = whole.components();
//! assert_eq!([components[0].dim, components[1].dim], [1, 0]);
//! assert!((components[1].points[0].x[0] - 2.0).norm() < 1e-12);
//! # Ok::<(), hsys::Error>(())
//! ```
//!
//! A system with parameters is solved once, at [`Generic`] values, and then quickly for any others.
//!
//! ```
//! use hsys::{Keep, Solver, System};
//!
//! let f: System = "system f { vars x; params a, b; x^3 + a*x + b = 0 }".parse()?;
//! let solver = Solver::new();
//! let generic = solver.generic(&f, &Default::default())?;
//! assert_eq!(solver.solve_at(&generic, &[-3.0, 2.0])?.points()[1].multiplicity, 2);
//!
//! let sweep = solver.sweep(&generic, [[-3.0, 0.0], [3.0, 0.0]], Keep::Real)?;
//! assert_eq!(sweep.rows().map(|row| row.real).collect::<Vec<_>>(), [3, 1]);
//! # Ok::<(), hsys::Error>(())
//! ```
//!
//! Varieties are intersected and mapped, and their [`Equations`] found.
//!
//! ```
//! use hsys::Solver;
//!
//! let solver = Solver::new();
//! let line = solver.decompose(&"system f { vars t }".parse()?)?;
//! let cusp = solver.image(&line, &[("x", "t^2"), ("y", "t^3")])?;
//! assert!(solver.equations(&cusp, 3)?.system.to_string().contains("x^3 - y^2 = 0"));
//! # Ok::<(), hsys::Error>(())
//! ```
//!
//! A run can be watched, and [cancelled](Cancel).
//!
//! ```
//! use hsys::{Cancel, ErrorKind, Solver};
//!
//! let cancel = Cancel::new();
//! let solver = Solver::new().cancel_with(&cancel).on_progress(move |progress| {
//!     if progress.phase == "tracking" && progress.total > 100 {
//!         cancel.cancel();
//!     }
//! });
//! let outcome = solver.solve(&"system f { vars x, y; x^20 + y = 1; y^20 + x = 2 }".parse()?);
//! assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
//! # Ok::<(), hsys::Error>(())
//! ```
//!
//! Results print as `hsys run` prints them, and show as HTML in the evcxr kernel for Jupyter. They are the same for the
//! same seed, on any number of threads. Work runs on the current [rayon](https://docs.rs/rayon) pool.
#![warn(missing_docs)]

mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod ledger;

pub use api::{
    Cancel, Cascade, Certificate, Component, Decomposition, Drawable, Equations, Error, ErrorKind, Expr, Extent,
    Figure, Format, Generic, GenericMethod, GenericOptions, Group, HasPoints, Keep, Level, Method, Note, Optima,
    PathRecord, Piece, PlotOptions, Point, Points, Progress, RealComponents, RootCount, Row, Solutions, Solver,
    StartSystem, Sweep, System, SystemBuilder, Variety, Verdict, Witness, WitnessSet, read_points,
};
/// For the binary and the wheel. It is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::subcommands::main as command_line;
/// The type of a coordinate.
pub use num_complex::Complex64;

//! Writing systems and points for other programs.

mod bertini;
mod coefficients;
mod csv;
mod phcpack;
mod pieces;
mod portable;
mod sweep;

use std::path::Path;

use hsys_solver::algebra::System;
pub use sweep::{sweep_head, sweep_rows};

use crate::printing::system_source;
use crate::report::json;
use crate::selection::restrictions;
use crate::value::{Points, RESULTS, Type, Value, cone, relaxation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Hsys,
    Phcpack,
    Bertini,
    Csv,
    Json,
}

impl Format {
    /// In the order of the variants. The first three are for systems.
    pub const NAMES: &[&str] = &["hsys", "phcpack", "bertini", "csv", "json"];

    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Hsys, Self::Phcpack, Self::Bertini, Self::Csv, Self::Json];
        Self::NAMES.iter().position(|known| *known == name).map(|at| all[at])
    }

    /// The format that a file's name suggests. Bertini's own name for its file is `input`.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension().or(path.file_name())?.to_str()?.to_ascii_lowercase().as_str() {
            "phc" => Some(Self::Phcpack),
            "input" => Some(Self::Bertini),
            other => Self::named(other),
        }
    }

    /// Refuses a type of which no value has a form in this format.
    pub(crate) fn admit(self, ty: Type) -> Result<(), String> {
        let (is_system, has_points) = (ty.may_be(&[Type::System]), ty.may_be(RESULTS));
        let fits = match self {
            Self::Hsys | Self::Bertini => is_system,
            Self::Phcpack => is_system || has_points,
            Self::Csv => has_points || ty == Type::Sweep,
            Self::Json => true,
        };
        if fits { Ok(()) } else { Err(self.refusal(ty)) }
    }

    fn refusal(self, ty: Type) -> String {
        let holds = match self {
            Self::Csv => "points",
            Self::Phcpack => "a system or points",
            _ => "a system",
        };
        format!("the format `{}` holds {holds}, not {}", Self::NAMES[self as usize], ty.described())
    }
}

/// The contents of a file, and what the user should know about them.
pub struct Export {
    pub text: String,
    /// Each with its code.
    pub warnings: Vec<(&'static str, String)>,
}

/// The error says why the value has no form in this format.
pub fn export(value: &Value, format: Format) -> Result<Export, String> {
    let plain = |text| Ok(Export { text, warnings: Vec::new() });
    match (format, value, value.points()) {
        (Format::Hsys, Value::System(system), _) => plain(tidy(system_source("f", system))),
        (Format::Phcpack, Value::System(system), _) if !system.parameters.is_empty() => {
            Err("PHCpack's format has no parameters; `instance` gives them values, and Bertini's format can hold them"
                .into())
        }
        (Format::Csv | Format::Json, Value::Sweep(sweep), _) if let Some(file) = &sweep.file => {
            Err(format!("the rows of this sweep are not held: they went to {}", file.display()))
        }
        (Format::Csv, Value::Sweep(sweep), _) => {
            plain(sweep_head(sweep, format) + &sweep_rows(sweep, &sweep.rows, format))
        }
        (Format::Phcpack, ..)
            if value
                .system()
                .or(value.points().as_ref().map(|all| &all.run.system))
                .is_some_and(|system| system.is_unexpanded()) =>
        {
            Err("PHCpack needs every term, and a determinant here has too many; Bertini's format can hold it".into())
        }
        (Format::Phcpack, Value::System(system), _) => foreign(system, |plain| Ok(phcpack::system(plain))),
        // The equation of a condition is not homogeneous.
        (Format::Bertini, Value::System(system), _) if system.conditions.is_empty() => {
            foreign(&cone(system), |plain| Ok(bertini::system(plain, &system.lifting.groups)))
        }
        (Format::Bertini, Value::System(system), _) => foreign(system, |plain| Ok(bertini::system(plain, &[]))),
        (Format::Phcpack, _, Some(points)) if points.points.iter().any(|point| point.cut.embedded) => {
            Err("points with z != 0 do not solve the system; write them as CSV or JSON".into())
        }
        (Format::Csv, Value::RealComponents(whole) | Value::Piece(whole), _) => plain(pieces::csv(whole)?),
        (Format::Phcpack, _, Some(points)) => for_phcpack(value, &points),
        (Format::Csv, _, Some(points)) => {
            plain(csv::points(value, &Value::Points(points.into()).shown().points().ok_or("there are no points")?))
        }
        (Format::Json, ..) => {
            let mut bytes = Vec::new();
            json::write_value(&mut bytes, value, "f").map_err(|error| error.to_string())?;
            plain(String::from_utf8_lossy(&bytes).into_owned())
        }
        _ => Err(format.refusal(value.ty())),
    }
}

/// Points are written with their slices if they are a whole witness set.
fn for_phcpack(value: &Value, points: &Points) -> Result<Export, String> {
    let are_sets = matches!(value, Value::Witness(_) | Value::Decomposition(_) | Value::Component(_));
    let cuts: Vec<_> = points.groups().map(|(cut, _)| cut).filter(|_| are_sets).collect();
    if let [cut] = cuts[..]
        && !cut.slices.is_empty()
    {
        let mut export = foreign(&points.run.system, |system| phcpack::witness_set(system, &cut.slices, points))?;
        export.warnings.retain(|(code, _)| *code != "conditions-as-equations");
        return Ok(export);
    }
    let mut export = foreign(&points.run.system, |system| Ok(phcpack::solutions(system, points)))?;
    export.warnings.extend((cuts.len() > 1).then(|| {
        let text = "a witness set of PHCpack has one dimension and one set of slices, so these points are written without \
                    theirs; write each item to a file of its own";
        ("slices-left-out", text.into())
    }));
    Ok(export)
}

/// Wraps long lines as `hsys fmt` does.
pub fn tidy(script: String) -> String {
    crate::format::format(&script, |_| false).unwrap_or(script)
}

fn foreign(system: &System, write: impl FnOnce(&System) -> Result<String, String>) -> Result<Export, String> {
    if system.polynomials().next().is_none() {
        return Err("this format cannot hold a system without equations".into());
    }
    let conditions = (!system.conditions.is_empty()).then(|| {
        "this format has no `!=`, so each condition `p != 0` is written as `w*(p) - 1` with one more unknown `w`".into()
    });
    let angles = (!system.lifting.angles.is_empty())
        .then(|| "this format has no angles, so each is written as its cosine and its sine, on a circle".into());
    let charts = (!system.lifting.groups.is_empty())
        .then(|| "each projective group is written with the equation of a chart".into());
    let restrictions = restrictions(system)
        .map(|what| format!("this format cannot honour {what}, so the file may have more solutions"));
    let warnings = [
        ("conditions-as-equations", conditions),
        ("angles-as-unknowns", angles),
        ("groups-on-charts", charts),
        ("not-honoured", restrictions),
    ];
    let warnings = warnings.into_iter().filter_map(|(code, text)| Some((code, text?))).collect();
    Ok(Export { text: write(&relaxation(system))?, warnings })
}

//! The points in a file of any format.

use std::path::Path;

use hsys_solver::algebra::Number;

use super::foreign::{self, Dialect, SolutionList};
use super::header::Header;
use super::remarks::Remarks;
use super::rows::{Table, complex_columns};
use super::{FileError, is_stored, read_regular};
use crate::limits::MAX_SOURCE_BYTES;
use crate::wording::{counted, some_quoted};

pub struct PointList {
    pub points: Vec<Vec<Number>>,
    pub warning: Option<String>,
}

/// With `unknowns`, each point has a coordinate for each of them, in their order. Without, it has the file's.
pub fn read_points(path: &Path, unknowns: Option<&[String]>) -> Result<PointList, FileError> {
    let text = read_regular(path, MAX_SOURCE_BYTES)?;
    if is_stored(&text) {
        return Err(FileError::new("this file is a stored result").hint("open it with `load`"));
    }
    if foreign::has_solutions(&text) {
        return of_phcpack(&text, unknowns);
    }
    let is_table =
        path.extension().is_some_and(|ending| ["csv", "tsv"].iter().any(|own| ending.eq_ignore_ascii_case(own)));
    let points = match (unknowns, foreign::begins_with_count(&text).filter(|_| !is_table)) {
        (_, Some(true)) | (None, Some(false)) => of_bertini(&text, unknowns)?,
        (Some(unknowns), _) => Table::of(text, unknowns, "unknown")?.rows().collect(),
        (None, None) => {
            let unknowns = complex_columns(&text).ok_or_else(|| {
                FileError::new(
                    "this is no list of PHCpack's or Bertini's, and no table with columns `re(x)` and `im(x)`",
                )
                .hint("for another table, `of = f` tells which columns are the unknowns")
            })?;
            Table::of(text, &unknowns, "unknown")?.rows().collect()
        }
    };
    Ok(PointList { points, warning: None })
}

fn of_bertini(text: &str, unknowns: Option<&[String]>) -> Result<Vec<Vec<Number>>, FileError> {
    let is_system = || Dialect::of(text) == Dialect::Phcpack && foreign::translate(text).is_some_and(|own| own.is_ok());
    let explained =
        |fault| if is_system() { FileError::new("this file has a system, and no solutions") } else { fault };
    let points = foreign::points(text).map_err(explained)?;
    match points.first().zip(unknowns) {
        Some((point, unknowns)) if point.len() != unknowns.len() => {
            let (has, needs) = (counted(point.len(), "coordinate"), counted(unknowns.len(), "unknown"));
            Err(FileError::new(format!("each point has {has}, but the system has {needs}")))
        }
        _ => Ok(points),
    }
}

fn of_phcpack(text: &str, unknowns: Option<&[String]>) -> Result<PointList, FileError> {
    let SolutionList { names, mut points, is_last_at } = foreign::solutions(text)?;
    if let Some(unknowns) = unknowns.filter(|_| !points.is_empty()) {
        let remarks = Remarks::find(text);
        let originals = remarks.originals();
        let names: Vec<_> = names
            .iter()
            .map(|name| originals.get(name).map_or_else(|| foreign::respelt(name), |own| own.to_string()))
            .collect();
        let (columns, _) = Header::new(unknowns).columns(&names, b'\t').map_err(FileError::new)?;
        let Some(places) = columns.iter().map(|column| column.map(|column| column.re)).collect::<Option<Vec<_>>>()
        else {
            let missing: Vec<_> =
                unknowns.iter().zip(&columns).filter(|pair| pair.1.is_none()).map(|pair| pair.0).collect();
            return Err(FileError::new(format!(
                "the solutions have no coordinate for {}",
                some_quoted(missing.iter(), 6)
            ))
            .hint(format!("theirs are {}", some_quoted(names.iter(), 8))));
        };
        points.iter_mut().for_each(|point| *point = places.iter().map(|&place| point[place].clone()).collect());
    }
    let warning = is_last_at.map(|line| {
        format!("this file has several lists of solutions, and only the last is read, from line {line} on")
    });
    Ok(PointList { points, warning })
}

//! `sweep`: where its rows come from, and where its results go.

use std::path::Path;
use std::sync::Arc;

use hsys_solver::algebra::{Number, System};

use super::files::fault;
use super::parameters::{FAMILY_COMMAND, GENERIC, check_values, flattened, solved};
use super::{Accepts, Call, Command, Fault, Parameter};
use crate::arithmetic::rows;
use crate::files::{Format, Replacement, Table, is_same_file, sweep_head, sweep_rows};
use crate::parametric::Sweeping;
use crate::value::{Keep, SweptRow, Type, Value};

pub const COMMANDS: &[Command] = &[Command {
    name: "sweep",
    parameters: &[
        GENERIC,
        Parameter::typed(
            "rows",
            &[Type::List, Type::Array, Type::Points, Type::Solutions, Type::Text],
            "A list with the values for each row, or the path of a [CSV file](formats.md#reading-rows).",
        ),
    ],
    options: &[
        Parameter::new("keep", Accepts::Words(Keep::NAMES), "Which solutions to hold on to. Without it, all."),
        Parameter::typed(
            "file",
            &[Type::Text],
            "A `.csv` or `.jsonl` file that the rows go to as they are solved. The result then holds only their counts.",
        ),
    ],
    returns: Type::Sweep,
    summary: "What `solve(G, at =)` gives, for each of many rows of values.",
    details: "Its items are the solutions that each row has kept, or their number if only counts are. \
              The counts of all rows are [fields](#fields). The paths of different rows share lanes and cores.",
    example: "system f { vars x; params a; x^2 = a }\nlet S = sweep(generic(f), [-1, 0, 4])\n\
              assert S.real == [0, 1, 2] and near(S[3], [[-2], [2]])",
    check,
    run: sweep,
    ..FAMILY_COMMAND
}];

fn check(call: &mut Call) -> Result<(), Fault> {
    check_values(call, "G", &[])?;
    format(call)?;
    match call.value("G").family() {
        Some(family) => listed(call, family).try_for_each(|row| row.map(drop)),
        None => Ok(()),
    }
}

/// The rows, if they are a list.
fn listed(call: &Call, family: &System) -> impl Iterator<Item = Result<Vec<Number>, Fault>> {
    let given = call.value("rows");
    let rows = rows(given).or_else(|| Some(given.items()?.collect())).unwrap_or_default();
    rows.into_iter()
        .zip(1..)
        .map(|(row, number): (_, usize)| flattened(call, family, "rows", &row, &|| format!("row {number}")))
}

fn format(call: &Call) -> Result<Option<Format>, Fault> {
    let Some(file) = call.text("file") else { return Ok(None) };
    match Path::new(file).extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
        Some("csv") => Ok(Some(Format::Csv)),
        Some("json" | "jsonl") => Ok(Some(Format::Json)),
        _ => Err(call.error("file", "the file of a sweep must end in `.csv` or `.jsonl`").into()),
    }
}

fn sweep(call: &mut Call) -> Result<Value, Fault> {
    let family = call.value("G").family().ok_or_else(|| call.mismatch("G", "generic solutions"))?;
    // What is wrong with a file is found before the long work.
    let table = call.path("rows").map(|path| Table::read(&path, &family.parameters));
    let table = table.transpose().map_err(|error| fault(call, "rows", "read", error))?;
    let mut output = format(call)?.map(|format| Output::open(call, format)).transpose()?;
    let generic = solved(call, "G")?;

    let total = table.as_ref().map_or(call.value("rows").n_items().unwrap_or(0), |table| table.n_rows);
    let mut rows = table.iter().flat_map(Table::rows).chain(listed(call, family).flatten());
    let keep = call.text("keep").and_then(Keep::named).unwrap_or_default();
    let mut sweeping = Sweeping::new(&generic, keep, total, call.control);
    if let Some(output) = &mut output {
        output.write(call, |format| sweep_head(&sweeping.sweep, format))?;
    }
    while let Some(mut finished) = sweeping.advance(&mut rows) {
        if let Some(output) = &mut output {
            output.write(call, |format| sweep_rows(&sweeping.sweep, &finished, format))?;
            finished.iter_mut().for_each(|row| *row = SweptRow { at: Vec::new(), found: None, ..*row });
        }
        sweeping.sweep.rows.extend(finished);
    }
    if let Some(Output { file, .. }) = output {
        call.control
            .once(|| file.map_or(Ok(()), Replacement::finish))
            .map_err(|error| fault(call, "file", "write", error))?;
        sweeping.sweep.file = call.text("file").map(Into::into);
    }
    Ok(Value::Sweep(Arc::new(sweeping.sweep)))
}

struct Output {
    format: Format,
    /// Only one of the processes of a run has it.
    file: Option<Replacement>,
}

impl Output {
    fn open(call: &Call, format: Format) -> Result<Self, Fault> {
        let [rows, path] = ["rows", "file"].map(|name| call.path(name).unwrap_or_default());
        if is_same_file(&rows, &path) {
            return Err(call.error("file", "this would overwrite the file that the rows come from").into());
        }
        let mut file = None;
        let opened = call.control.once(|| Replacement::of(&path).map(|opened| file = Some(opened)));
        opened.map_err(|error| fault(call, "file", "write", error))?;
        Ok(Self { format, file })
    }

    fn write(&mut self, call: &Call, text: impl FnOnce(Format) -> String) -> Result<(), Fault> {
        let Some(file) = &mut self.file else { return Ok(()) };
        file.write(text(self.format).as_bytes()).map_err(|error| fault(call, "file", "write", error))
    }
}

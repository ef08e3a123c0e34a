//! `read`, `write`, `save` and `load`.

use std::path::{Path, PathBuf};

use super::{Accepts, Call, Command, Fault, Parameter};
use crate::diagnostic::Diagnostic;
use crate::files::{self, FileError, Format, export, read_regular, read_system, store, write_atomically};
use crate::limits::MAX_SOURCE_BYTES;
use crate::source::Source;
use crate::value::{Type, Value};
use crate::wording::quoted;

pub(super) const PATH: Parameter = Parameter::typed("path", &[Type::Text], "Relative to the script's folder.");

pub const COMMANDS: &[Command] = &[
    Command {
        name: "read",
        parameters: &[PATH],
        returns: Type::System,
        summary: "The system in a PHCpack, Bertini or `.hsys` file.",
        details: "The format and the encoding are told from the content.",
        example: "system f { vars x, y; x^2 + y^2 = 5; x*y = 2 }\nwrite(f, \"circle.phc\")\n\
                  assert len(solve(read(\"circle.phc\"))) == 4",
        run: read,
        ..Command::DEFAULT
    },
    super::reading_points::COMMAND,
    Command {
        name: "write",
        parameters: &[Parameter::typed("value", &[Type::Any], "A system, a result with points, or a sweep."), PATH],
        options: &[Parameter::new(
            "format",
            Accepts::Words(Format::NAMES),
            "Without it, the path's ending decides: `.hsys`, `.phc`, `.bertini`, `.csv` or `.json`.",
        )],
        returns: Type::Nothing,
        summary: "Writes a system for PHCpack or Bertini, or points as CSV, JSON or a PHCpack solution list.",
        details: "Unknowns are renamed where the format needs it. For PHCpack, a witness set of one dimension is written with \
                  its slices. The file is replaced in one step.",
        example: "system f { vars x, y; x^2 + y^2 = 5; x*y = 2 }\nwrite(f, \"input\", format = bertini)\n\
                  write(real(solve(f)), \"roots.csv\")",
        check: check_write,
        checks_pending: true,
        run: write,
        ..Command::DEFAULT
    },
    Command {
        name: "save",
        parameters: &[
            Parameter::typed("result", &[Type::Any], "A result, a system, a number, or a list of them."),
            PATH,
        ],
        returns: Type::Nothing,
        summary: "Stores a result with its system, slices and seed, in full precision.",
        details: "Later versions of hsys read the file too. It is replaced in one step.",
        example: "system f { vars x, y; x*y = 1 }\nsave(witness(f), \"hyperbola.json\")",
        run: save,
        ..Command::DEFAULT
    },
    Command {
        name: "load",
        parameters: &[PATH],
        summary: "The result that `save` stored, ready for any command that takes one.",
        details: "A file that is damaged, or in a newer format, is refused.",
        example: "system f { vars x, y; x*y = 1 }\nsave(witness(f), \"hyperbola.json\")\n\
                  assert member(load(\"hyperbola.json\"), [2, 1/2])",
        run: load,
        ..Command::DEFAULT
    },
];

fn read(call: &mut Call) -> Result<Value, Fault> {
    let path = path(call);
    let text = read_regular(&path, MAX_SOURCE_BYTES).map_err(|error| fault(call, "path", "read", error))?;
    let file = Source::new(path.display().to_string(), text);
    let reading = read_system(&file.text, None, call.reader);
    call.solver(call.control.check())?;
    let span = call.span_of("path");
    let in_file = |inner: Diagnostic| {
        let place = inner.span;
        Diagnostic { span, fixes: Vec::new(), ..inner }.within(file.clone(), place)
    };
    let reading = reading.map_err(|inner| in_file(*inner))?;
    reading.warnings.into_iter().for_each(|warning| call.warn(in_file(warning)));
    Ok(Value::System(reading.system))
}

/// A fault that is found only after a long run would cost its result.
fn check_write(call: &mut Call) -> Result<(), Fault> {
    if call.value("path").is_pending() || call.value("format").is_pending() {
        return Ok(());
    }
    Ok(format(call)?.admit(call.value("value").ty()).map_err(|reason| call.error("value", reason))?)
}

fn write(call: &mut Call) -> Result<Value, Fault> {
    let export = export(call.value("value"), format(call)?).map_err(|reason| call.error("value", reason))?;
    for (code, warning) in export.warnings {
        call.warn(Diagnostic::warning(code, call.span_of("value"), warning));
    }
    replace(call, &export.text)
}

fn format(call: &Call) -> Result<Format, Fault> {
    let path = call.text("path").unwrap_or_default();
    let format = call.text("format").map_or_else(|| Format::of_path(Path::new(path)), Format::named);
    format.ok_or_else(|| {
        let hint = match path.to_lowercase().rsplit('.').next() {
            Some("svg" | "html" | "stl" | "obj") => "pictures and meshes are written by `plot`, with `file =`".into(),
            _ => format!("add `format =` with {}", quoted(Format::NAMES, "or")),
        };
        call.error("path", "the ending of this path names no format").hint(hint).into()
    })
}

fn save(call: &mut Call) -> Result<Value, Fault> {
    let text = store(call.value("result"), call.reader);
    call.solver(call.control.check())?;
    replace(call, &text.map_err(|error| call.error("result", error.message))?)
}

fn load(call: &mut Call) -> Result<Value, Fault> {
    let value = files::load(&path(call), call.reader);
    call.solver(call.control.check())?;
    value.map_err(|error| fault(call, "path", "load", error))
}

fn replace(call: &Call, text: &str) -> Result<Value, Fault> {
    call.control
        .once(|| write_atomically(&path(call), text.as_bytes()))
        .map_err(|error| fault(call, "path", "write", error))?;
    Ok(Value::Nothing)
}

fn path(call: &Call) -> PathBuf {
    call.path("path").unwrap_or_default()
}

/// `name` is the argument that gave the path.
pub(super) fn fault(call: &Call, name: &str, verb: &str, mut error: FileError) -> Fault {
    let hint = error.hint.take();
    let message = format!("cannot {verb} {}: {error}", call.path(name).unwrap_or_default().display());
    Diagnostic { hint, ..Diagnostic::error("file", call.span_of(name), message) }.into()
}

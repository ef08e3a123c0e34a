//! The command `plot`: its options, and which picture a value gets.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hsys_solver::algebra::System;
use hsys_solver::{Decomposition, Point, Run, Witness};

use super::{Accepts, Call, Command, Fault, Parameter};
use crate::files::{mesh, write_atomically};
use crate::plot::{self, Axis, Contents, Cuboid, Plane, SpaceView, View, Window};
use crate::value::{Figure, Keep, RESULTS, Sweep, Type, Value};
use crate::wording::quoted;

const DEFAULT_PATHS: usize = 100;
const MOST_PATHS: usize = 2000;

const DEFAULT_CELLS: usize = 64;
const CELLS: RangeInclusive<usize> = 8..=256;

const DRAWABLE: &[Type] = &Type::joined::<{ RESULTS.len() + 1 }>(RESULTS, &[Type::Sweep]);

/// The endings of the files that a plot can be. All but the first are for one in three unknowns.
const ENDINGS: [&str; 4] = ["svg", "html", "stl", "obj"];

/// A page of its own follows the reader's theme, as a notebook does.
const PAGE_STYLE: &str = "<style>:root { color-scheme: light dark; font: 14px system-ui, sans-serif }</style>";

pub const COMMANDS: &[Command] = &[Command {
    name: "plot",
    parameters: &[Parameter::typed("result", DRAWABLE, "A cascade, solutions, points, components, pieces or a sweep.")],
    options: &[
        Parameter::new(
            "x",
            Accepts::Unknown,
            "The unknown across. Alone, its complex plane. Of a sweep, either axis may be a parameter.",
        ),
        Parameter::new("y", Accepts::Unknown, "The unknown upwards. Curves take the first two unknowns by default."),
        Parameter::new(
            "z",
            Accepts::Unknown,
            "The upright unknown of a picture in three. Without `x` and `y`, those are the first two others.",
        ),
        Parameter::new(
            "count",
            Accepts::Words(&["real", "positive"]),
            "Of a sweep, the solutions to draw or count. Without it the real ones, or those that it keeps.",
        ),
        Parameter::new("level", Accepts::Count, "Of a cascade, draw this level's paths instead of the flow."),
        Parameter::new("paths", Accepts::Count, "The most paths to draw, from 1 to 2000. Without it, 100."),
        Parameter::typed(
            "window",
            &[Type::List],
            "`[left, right, bottom, top]`, or the three ranges of `x`, `y` and `z`. Without it, one that fits.",
        ),
        Parameter::new(
            "cells",
            Accepts::Count,
            "The cells of a surface's mesh along each side, from 8 to 256. Without it, 64.",
        ),
        Parameter::typed(
            "mark",
            &[Type::List],
            "Points to mark, each a pair `[x, y]` or a complex number, or in three unknowns `[x, y, z]`.",
        ),
        Parameter::typed("title", &[Type::Text], "Without it, one that says what is drawn."),
        Parameter::typed(
            "file",
            &[Type::Text],
            "The `.svg` file to write. In three unknowns it may be a page that turns, `.html`, or a mesh, `.stl` or `.obj`. Without it a notebook writes none, and `a.hsys` writes `a-1.svg`, `a-2.svg`, ….",
        ),
    ],
    returns: Type::Figure,
    summary: "A picture of a result.",
    details: "A cascade shows how its paths flow from level to level into their fates. Solutions and points show in \
              the complex plane, or by their real parts in two unknowns. Components of dimension 1 show their real \
              curves, each in its colour, with the real isolated points, and so do the pieces of `real_components`. \
              [Surfaces](real.md#surfaces) show in three unknowns. A sweep shows its real solutions against the one \
              parameter that varies, or a map of their number if two do.",
    example: "system f { vars x, y; (x^2 + y^2 - 1)*(y - x^2) = 0 }\nplot(decompose(f), file = \"curves.svg\")",
    run: plot,
    ..Command::DEFAULT
}];

fn plot(call: &mut Call) -> Result<Value, Fault> {
    let file = file(call)?;
    let figure = if is_spatial(call) { draw_space(call)? } else { draw(call, flat_view(call)?)? };
    if let Some(file) = &file {
        let bytes = match (ending(file), &figure.spatial) {
            (Some("html"), Some(spatial)) => format!(
                "<!doctype html>\n<meta charset=\"utf-8\">\n<title>hsys</title>\n{PAGE_STYLE}\n{}",
                spatial.html
            )
            .into(),
            (Some("stl"), Some(spatial)) => mesh::stl(&spatial.meshes),
            (Some("obj"), Some(spatial)) => mesh::obj(&spatial.meshes).into(),
            _ => figure.svg.clone().into_bytes(),
        };
        call.control
            .once(|| write_atomically(&call.folder.join(file), &bytes))
            .map_err(|error| call.error("file", format!("cannot write {}: {error}", file.display())))?;
    }
    Ok(Value::Figure(Arc::new(Figure { file, ..figure })))
}

/// Whether an option asks for three unknowns, or none asks for fewer and the result is best seen in three.
fn is_spatial(call: &Call) -> bool {
    let result = call.value("result");
    let is_asked = call.has("z")
        || call.has("cells")
        || call.value("window").n_items() == Some(6)
        || call.text("file").is_some_and(|file| ending(Path::new(file)) != Some(ENDINGS[0]));
    let is_flat = ["x", "y", "window"].iter().any(|option| call.has(option))
        || call.value("mark").items().into_iter().flatten().any(|mark| mark.n_items() != Some(3));
    let n = result.system().map_or(0, |system| system.n_declared());
    let needs_three = match result {
        Value::RealComponents(_) | Value::Piece(_) => n == 3,
        _ => n >= 3 && has_dim(result, 2) && !has_dim(result, 1),
    };
    is_asked || !is_flat && needs_three
}

fn has_dim(result: &Value, dim: usize) -> bool {
    match result {
        Value::Decomposition(whole) | Value::Component(whole) => whole.components.iter().any(|own| own.set.dim == dim),
        Value::Witness(witness) => witness.sets.iter().any(|set| set.dim == dim),
        _ => false,
    }
}

/// The real points of a result. The components of a witness result are found now.
fn contents(call: &Call, axes: &[usize]) -> Result<Contents, Fault> {
    let of_components = |whole: &Decomposition| call.solver(Contents::of_components(whole, axes, call.control));
    match call.value("result") {
        Value::RealComponents(whole) | Value::Piece(whole) => Ok(Contents::of_pieces(whole)),
        Value::Decomposition(whole) | Value::Component(whole) => of_components(whole),
        Value::Witness(witness) => {
            let witness = Witness::new(witness.run.clone(), witness.sets.clone(), Vec::new());
            of_components(&call.solver(hsys_solver::decompose(&witness, call.control))?)
        }
        _ => with_points(call, Contents::of_points),
    }
}

fn flat_view(call: &Call) -> Result<View, Fault> {
    Ok(View {
        plane: if let Value::Sweep(_) = call.value("result") { None } else { plane(call)? },
        window: window(call, "`[left, right, bottom, top]`, with left < right and bottom < top")?.map(Window),
        marks: marks(call, "a pair of real numbers `[x, y]`, or a complex number")?,
        title: call.text("title").map(String::from),
    })
}

fn draw_space(call: &Call) -> Result<Figure, Fault> {
    let result = call.value("result");
    if let Value::Sweep(_) | Value::Cascade(_) | Value::Level(..) = result {
        return Err(call
            .error("result", format!("{} cannot be drawn in three unknowns", result.ty().described()))
            .into());
    }
    refuse(call, &["count"], "is for a sweep")?;
    refuse(call, &["level", "paths"], "is for a whole cascade")?;
    if !has_dim(result, 2) {
        refuse(call, &["cells"], "is for surfaces")?;
    }
    let (system, cells) = (system(call)?, call.count("cells").unwrap_or(DEFAULT_CELLS));
    if !CELLS.contains(&cells) {
        return Err(call
            .error("cells", format!("a mesh has from {} to {} cells a side", CELLS.start(), CELLS.end()))
            .into());
    }
    let view = SpaceView {
        axes: three_axes(call, &system.declared_names())?,
        window: window(call, "`[x from, x to, y from, y to, z from, z to]` in three unknowns, each range rising")?
            .map(Cuboid),
        marks: marks(call, "three real numbers `[x, y, z]` in three unknowns")?,
        title: call.text("title").map(String::from),
        cells,
    };
    call.solver(plot::space(&system, contents(call, &view.axes)?, view, call.control))
}

/// An axis that is not named takes the first unknown that no other has.
fn three_axes(call: &Call, names: &[String]) -> Result<[usize; 3], Fault> {
    let mut chosen = Vec::new();
    for option in ["x", "y", "z"] {
        let own = named(call, option, names, "an unknown")?;
        if let Some(twice) = own.filter(|_| chosen.contains(&own)) {
            return Err(call.error(option, format!("`{}` is on another axis already", names[twice])).into());
        }
        chosen.push(own);
    }
    let mut others = (0..names.len()).filter(|&index| !chosen.contains(&Some(index)));
    let axes = chosen.iter().map(|own| own.or_else(|| others.next())).collect::<Option<Vec<usize>>>();
    let fault =
        || call.error("result", format!("this picture takes three unknowns, and the system has {}", names.len()));
    Ok(axes.and_then(|axes| axes.try_into().ok()).ok_or_else(fault)?)
}

fn draw(call: &Call, view: View) -> Result<Figure, Fault> {
    let result = call.value("result");
    if let Value::Sweep(sweep) = result {
        refuse(call, &["level", "paths"], "is for a whole cascade")?;
        return draw_sweep(call, sweep, view);
    }
    refuse(call, &["count"], "is for a sweep")?;
    let (cascade, level) = match (result, call.count("level")) {
        (Value::Cascade(cascade), Some(level)) => (cascade, level),
        (Value::Level(cascade, index), None) => (cascade, cascade.levels[*index].level),
        (Value::Cascade(cascade), None) => {
            refuse(
                call,
                &["x", "y", "paths", "window", "mark"],
                "is for the paths of one level; choose it with `level =`",
            )?;
            return Ok(plot::flow(cascade, view.title));
        }
        _ => {
            refuse(call, &["level", "paths"], "is for a whole cascade")?;
            return draw_solution_set(call, view);
        }
    };
    let limit = call.count("paths").unwrap_or(DEFAULT_PATHS);
    if !(1..=MOST_PATHS).contains(&limit) {
        return Err(call.error("paths", format!("from 1 to {MOST_PATHS} paths can be drawn")).into());
    }
    call.solver(plot::paths(cascade, level, limit, view, call.control))
}

fn draw_sweep(call: &Call, sweep: &Arc<Sweep>, view: View) -> Result<Figure, Fault> {
    if let Some(file) = &sweep.file {
        let fault =
            call.error("result", format!("the rows of this sweep are not held: they went to {}", file.display()));
        return Err(fault.hint("sweep without `file`; `keep = counts` needs little memory").into());
    }
    let family = &sweep.run.system;
    let (names, n) = ([family.declared_names(), family.parameters.clone()].concat(), family.n_declared());
    let axis = |option: &str| -> Result<Option<Axis>, Fault> {
        match named(call, option, &names, "an unknown or a parameter")? {
            None => Ok(None),
            Some(index) if index >= n => Ok(Some(Axis::Parameter(index - n))),
            _ if sweep.keep == Keep::Counts => Err(call.error(option, "this sweep has kept only its counts").into()),
            index => Ok(index.map(Axis::Unknown)),
        }
    };
    let varying: Vec<Axis> = sweep.varying().into_iter().map(Axis::Parameter).collect();
    let up = if sweep.keep == Keep::Counts { Axis::Count } else { Axis::Unknown(0) };
    let axes = match (axis("x")?, axis("y")?, &varying[..]) {
        (Some(x), Some(y), _) => [x, y],
        (Some(Axis::Unknown(_)), None, _) => return Err(call.error("x", "an unknown across needs `y`").into()),
        (None, None, &[x, y]) => [x, y],
        (Some(own), None, &[a, b]) if varying.contains(&own) => [own, if own == a { b } else { a }],
        (None, Some(own), &[a, b]) if varying.contains(&own) => [if own == a { b } else { a }, own],
        (Some(x), None, _) => [x, up],
        (None, y, &[x]) => [x, y.unwrap_or(up)],
        (None, y, _) => [Axis::Row, y.unwrap_or(up)],
    };
    let positive = call.text("count").map_or(sweep.keep == Keep::Positive, |word| word == "positive");
    if !positive && sweep.keep == Keep::Positive && axes.iter().any(|axis| matches!(axis, Axis::Unknown(_))) {
        return Err(call.error("count", "this sweep has kept only its positive solutions").into());
    }
    Ok(plot::sweep(sweep, axes, positive, view))
}

fn draw_solution_set(call: &Call, view: View) -> Result<Figure, Fault> {
    let result = call.value("result");
    let axes = match view.plane {
        Some(Plane::Real(axes)) => Some(axes),
        None if result.system().is_some_and(|system| system.n_declared() > 1) => Some([0, 1]),
        _ => None,
    };
    match axes.filter(|_| has_dim(result, 1) || matches!(result, Value::RealComponents(_) | Value::Piece(_))) {
        Some(axes) => call.solver(plot::curves(&*system(call)?, contents(call, &axes)?, axes, view, call.control)),
        _ => with_points(call, |run, points, noun| plot::points(run, points, noun, view)),
    }
}

/// Hands on the result's points in the declared unknowns, and what one is called.
fn with_points<T>(call: &Call, draw: impl FnOnce(&Run, &[&Point], &str) -> T) -> Result<T, Fault> {
    let all = Value::Points(Arc::new(call.points("result")?)).shown().points().ok_or(Fault::Reported)?;
    let noun = match call.value("result") {
        Value::Solutions(_) | Value::Generic(_) => "solution",
        Value::Witness(_) | Value::Decomposition(_) | Value::Component(_) => "witness point",
        _ => "point",
    };
    Ok(draw(&all.run, &all.points.iter().map(|located| &located.point).collect::<Vec<_>>(), noun))
}

fn system(call: &Call) -> Result<Arc<System>, Fault> {
    Ok(match call.value("result").system() {
        Some(system) => system.clone(),
        None => call.points("result")?.run.system,
    })
}

/// An option that would have no effect is an error, so that nobody takes the picture for the one they asked for.
fn refuse(call: &Call, options: &[&str], reason: &str) -> Result<(), Fault> {
    match options.iter().find(|option| call.has(option)) {
        Some(option) => Err(call.error(option, format!("`{option}` {reason}")).into()),
        None => Ok(()),
    }
}

fn plane(call: &Call) -> Result<Option<Plane>, Fault> {
    let (result, system) = (call.value("result"), system(call)?);
    // The paths of a cascade leave the circles, and so have no angles.
    let names = if matches!(result, Value::Cascade(_) | Value::Level(..)) {
        system.variables.clone()
    } else {
        system.declared_names()
    };
    if names.is_empty() {
        return Err(call.error("result", "this system has no unknown to draw").into());
    }
    let unknown = |option| named(call, option, &names, "an unknown");
    match (unknown("x")?, unknown("y")?) {
        (Some(x), Some(y)) => Ok(Some(Plane::Real([x, y]))),
        (None, Some(_)) => Err(call.error("y", "`y` needs `x`, the unknown across").into()),
        (x, None) => Ok(x.map(Plane::Complex)),
    }
}

/// The place among `names` of the one that an option gives.
fn named(call: &Call, option: &str, names: &[String], what: &str) -> Result<Option<usize>, Fault> {
    let Some(name) = call.text(option) else { return Ok(None) };
    let is_named = |variable: &String| variable.replace(' ', "") == name.replace(' ', "");
    let index = names.iter().position(is_named).ok_or_else(|| {
        let more = if names.len() > 12 { ", among others" } else { "" };
        call.error(option, format!("`{name}` is not {what} of this system"))
            .hint(format!("it has {}{more}", quoted(names.iter().take(12), "and")))
    })?;
    Ok(Some(index))
}

/// `form` says how one is written.
fn window<const N: usize>(call: &Call, form: &str) -> Result<Option<[[f64; 2]; N]>, Fault> {
    let is_range =
        |&[low, high]: &[f64; 2]| high - low > 1e-13 * low.abs().max(high.abs()) + 1e-300 && high - low < 1e300;
    match reals(call.value("window")).as_deref().map(<[f64]>::as_chunks) {
        _ if !call.has("window") => Ok(None),
        Some((ranges, [])) if ranges.len() == N && ranges.iter().all(is_range) => Ok(ranges.try_into().ok()),
        _ => Err(call.error("window", format!("a window is {form}")).into()),
    }
}

fn marks<const N: usize>(call: &Call, form: &str) -> Result<Vec<[f64; N]>, Fault> {
    let mark = |item: Value| match &item {
        Value::Number(number) => vec![number.to_complex64().re, number.to_complex64().im].try_into().ok(),
        _ => reals(&item)?.try_into().ok(),
    };
    let marks = call.value("mark").items().into_iter().flatten().map(mark).collect::<Option<_>>();
    Ok(marks.ok_or_else(|| call.error("mark", format!("each mark is {form}")))?)
}

fn reals(list: &Value) -> Option<Vec<f64>> {
    let real = |item: Value| match item {
        Value::Number(number) if number.is_real() => Some(number.to_complex64().re),
        _ => None,
    };
    list.items()?.map(real).collect()
}

/// The file to write, from the script's folder.
fn file(call: &mut Call) -> Result<Option<PathBuf>, Fault> {
    match call.text("file").map(Path::new) {
        // Asking for the extension also keeps a slip from overwriting the script.
        Some(file) if ending(file).is_none() => {
            let message = "the file of a plot must end in `.svg`, or in three unknowns in `.html`, `.stl` or `.obj`";
            Err(call.error("file", message).into())
        }
        Some(file) => Ok(Some(file.into())),
        None if call.notebook => Ok(None),
        None => Ok(Some(call.next_file("svg"))),
    }
}

fn ending(file: &Path) -> Option<&'static str> {
    ENDINGS.into_iter().find(|known| file.extension().is_some_and(|own| own.eq_ignore_ascii_case(known)))
}

//! Values and diagnostics as JSON, one object a line. Points are streamed, so a large result needs no second copy.

use std::fmt::Display;
use std::io::{Result, Write};

use hsys_solver::algebra::{Number, System};
use hsys_solver::{Component, Level, Point, RootCount, Run, Shape, StartKind, WitnessSet};
use serde::Serialize;

use super::{Caveat, inline};
use crate::diagnostic::Diagnostic;
use crate::printing::{Written, system_source};
use crate::source::{Source, Span};
use crate::value::{Sweep, SweptRow, Value};

/// Writes a value as one line. A system is written under `name`.
pub fn write_value(out: &mut dyn Write, value: &Value, name: &str) -> Result<()> {
    write_line(out, |object| fields(object, value, name))
}

/// Writes one row of a sweep as a line of its own.
pub fn write_row(out: &mut dyn Write, sweep: &Sweep, row: &SweptRow) -> Result<()> {
    write_line(out, |object| super::sweep::row(object.field("kind", "row")?, sweep, row))
}

fn write_line(out: &mut dyn Write, fill: impl FnOnce(&mut Object) -> Result<()>) -> Result<()> {
    let mut buffer = Vec::new();
    Object::write(&mut Sink { out, buffer: &mut buffer }, fill)?;
    buffer.push(b'\n');
    out.write_all(&buffer)
}

/// Writes a diagnostic about `source` as one line.
pub fn write_diagnostic(out: &mut dyn Write, diagnostic: &Diagnostic, source: &Source) -> Result<()> {
    let place = |source: &Source, span: Span| {
        let ((line, column), (end_line, end_column)) = (source.position(span.start()), source.position(span.end()));
        [("line", line), ("column", column), ("end_line", end_line), ("end_column", end_column)]
    };
    let (file, span) = diagnostic.place(source);
    write_line(out, |object| {
        object.field("kind", "diagnostic")?.field("severity", diagnostic.severity.name())?;
        object.field("code", diagnostic.code)?.field("file", &file.name)?.counts(place(file, span))?;
        object.field("message", &diagnostic.message)?.field("hint", &diagnostic.hint)?;
        object.objects("fixes", &diagnostic.fixes, |object, fix| {
            object.field("title", &fix.title)?;
            object.objects("edits", &fix.edits, |object, (span, text)| {
                object.counts(place(source, *span))?.field("text", text).map(drop)
            })
        })
    })
}

fn fields(object: &mut Object, value: &Value, name: &str) -> Result<()> {
    object.field("kind", kind(value))?;
    let (run, caveats, shown) = (value.run(), Caveat::of(value), value.shown());
    let value = &*shown;
    match value {
        Value::System(system) => _ = object.field("variables", system.declared_names())?,
        Value::Sweep(sweep) => _ = object.field("variables", sweep.run.system.declared_names())?,
        _ if let Some(system) = value.system() => _ = object.field("variables", &system.variables)?,
        _ => {}
    }
    if let Some(family) = value.family() {
        object.field("parameters", &family.parameters)?;
    }
    if let Some((run, shown)) = run.zip(value.run()) {
        notes(origin(object, run)?, caveats)?;
        super::stages::json(object, run)?;
        if matches!(
            value,
            Value::Solutions(_) | Value::Generic(_) | Value::Witness(_) | Value::Decomposition(_) | Value::Cascade(_)
        ) {
            object.objects("uncertain", shown.uncertain.iter(), point)?;
        }
    }
    match value {
        Value::Bool(truth) => object.field("value", truth).map(drop),
        Value::Text(text) => object.field("value", &**text).map(drop),
        Value::Number(number) => {
            let nearest = number.to_complex64();
            object.field("value", [nearest.re, nearest.im])?.field("text", inline::number(number))?;
            object.field("exact", number.is_exact() && number.rounding() == 0.0).map(drop)
        }
        Value::List(_) | Value::Array(_) => {
            object.objects("items", value.items().into_iter().flatten(), |object, item| fields(object, &item, name))
        }
        Value::System(given) => system(object, given, name),
        Value::Figure(figure) => {
            object.field("description", &figure.description)?.field("file", &figure.file).map(drop)
        }
        Value::RootCount(count, system) => root_count(object, count, system),
        Value::Cascade(cascade) => object.field("recycle", cascade.recycle)?.objects("levels", &cascade.levels, level),
        Value::Level(cascade, index) => object.objects("levels", [&cascade.levels[*index]], level),
        Value::Witness(witness) => object.objects("sets", &witness.sets, set),
        Value::Decomposition(whole) | Value::Component(whole) => {
            object.objects("components", &whole.components, component)
        }
        Value::Solutions(solutions) => object.objects("points", &solutions.points, point),
        Value::Generic(generic) => {
            values(object, &generic.at)?.field("evidence", generic.evidence.name())?;
            object.objects("points", &generic.solutions.points, point)
        }
        Value::Sweep(sweep) => super::sweep::json(object, sweep),
        Value::Group(group) => super::group::json(object, group),
        Value::RealComponents(whole) | Value::Piece(whole) => super::real::pieces_json(object, whole),
        Value::Points(points) => {
            super::real::role_json(object, points)?;
            object.objects("points", points.points.iter().map(|located| &located.point), point)
        }
        Value::Point(located) => object.objects("points", [&located.point], point),
        Value::Paths(paths) | Value::Path(paths) => super::paths::json(object, paths),
        Value::Certificate(certified) => super::certificate::json(object, certified),
        Value::Nothing | Value::Polynomial(_) | Value::Closure(_) | Value::Pending(_) | Value::Promise(_) => Ok(()),
    }
}

fn kind(value: &Value) -> &'static str {
    match value {
        Value::Bool(_) => "boolean",
        Value::Text(_) => "text",
        Value::List(_) | Value::Array(_) => "list",
        Value::RootCount(..) => "root_count",
        Value::Witness(_) => "witness",
        Value::Generic(_) => "generic",
        Value::Component(_) => "decomposition",
        Value::RealComponents(_) | Value::Piece(_) => "real_components",
        Value::Points(_) | Value::Point(_) => "points",
        Value::Path(_) => "paths",
        _ => value.ty().name(),
    }
}

fn origin<'o, 'a, 'b>(object: &'o mut Object<'a, 'b>, run: &Run) -> Result<&'o mut Object<'a, 'b>> {
    let start = run.start.map(|start| match start.kind {
        StartKind::TotalDegree => "total_degree",
        StartKind::Multihomogeneous => "multihomogeneous",
        StartKind::Polyhedral => "polyhedral",
        StartKind::Parameter => "parameter",
        StartKind::Monodromy => "monodromy",
        StartKind::Regeneration => "regeneration",
        StartKind::Diagonal => "diagonal",
    });
    object
        .field("seed", run.seed)?
        .field("start", start)?
        .field("start_paths", run.start.map_or(0, |start| start.paths))?;
    object.field("complete", run.is_complete())?.field("failed", run.failed)?.field("interrupted", run.interrupted)
}

/// The values of parameters.
pub(super) fn values<'o, 'a, 'b>(object: &'o mut Object<'a, 'b>, at: &[Number]) -> Result<&'o mut Object<'a, 'b>> {
    object.field("at", at.iter().map(Number::to_complex64).map(|value| [value.re, value.im]).collect::<Vec<_>>())
}

pub(super) fn notes(object: &mut Object, caveats: Vec<Caveat>) -> Result<()> {
    object.objects("notes", caveats, |object, caveat| {
        object.field("code", caveat.code)?.field("message", &caveat.text).map(drop)
    })
}

fn system(object: &mut Object, system: &System, name: &str) -> Result<()> {
    let written = Written::new(system);

    for (key, polynomials) in [("equations", system.written_equations()), ("conditions", &system.conditions)] {
        object.field(key, polynomials.iter().map(|polynomial| written.standalone(polynomial)).collect::<Vec<_>>())?;
    }
    object.objects("inequalities", &system.lifting.inequalities, |object, inequality| {
        object
            .field("polynomial", written.standalone(&inequality.polynomial))?
            .field("strict", inequality.is_strict)
            .map(drop)
    })?;
    object.objects("definitions", written.lets.iter().filter(|_| written.needs_names), |object, (name, formula)| {
        object.field("name", name)?.field("value", written.definition(formula)).map(drop)
    })?;
    let angles: Vec<&str> = system.declared().filter(|unknown| unknown.is_angle).map(|unknown| unknown.name).collect();
    object.field("angles", angles)?;
    let groups: Vec<_> = system.lifting.groups.iter().map(|group| &system.variables[group.clone()]).collect();
    object.field("projective", groups)?;
    object.field("accuracy", system.accuracy())?.field("source", system_source(name, system)).map(drop)
}

fn root_count(object: &mut Object, count: &RootCount, system: &System) -> Result<()> {
    object.digits("total_degree", &count.total_degree)?.digits("multihomogeneous", &count.multihomogeneous)?;
    object.field("mixed_volume", count.mixed_volume)?.field("affine", count.affine)?;
    let names = |group: &Vec<usize>| group.iter().map(|&unknown| &system.variables[unknown]).collect::<Vec<_>>();
    object.field("partition", count.partition.iter().map(names).collect::<Vec<_>>())?;
    object.field("slices", if let Shape::Sliced(slices) = count.shape { slices } else { 0 }).map(drop)
}

fn level(object: &mut Object, level: &Level) -> Result<()> {
    let Level { paths, on_component, regular, excluded, diverged, failed, .. } = *level;
    object.counts([("level", level.level), ("paths", paths), ("on_component", on_component), ("regular", regular)])?;
    object.counts([("excluded", excluded), ("diverged", diverged), ("failed", failed)])?;
    object.objects("component_points", &level.component_points, point)?;
    object.objects("regular_points", &level.regular_points, point)
}

fn component(object: &mut Object, component: &Component) -> Result<()> {
    set(object.field("multiplicity", component.multiplicity)?.field("confirmed", component.confirmed)?, &component.set)
}

fn set(object: &mut Object, set: &WitnessSet) -> Result<()> {
    object.counts([("dim", set.dim), ("degree", set.points.len())])?.objects("points", &set.points, point)
}

pub(super) fn point(object: &mut Object, point: &Point) -> Result<()> {
    object.field("x", point.x.iter().map(|x| [x.re, x.im]).collect::<Vec<_>>())?;
    object.field("multiplicity", point.multiplicity)?.field("real", point.real)?.field("singular", point.singular)?;
    if let Some(refined) = &point.refined {
        let decimals: Vec<_> = refined.x.iter().map(|x| x.decimal_parts(refined.digits)).collect();
        object.field("digits", refined.digits)?.field("refined", decimals)?;
    }
    Ok(())
}

struct Sink<'a> {
    out: &'a mut dyn Write,
    buffer: &'a mut Vec<u8>,
}

/// An object that is being written. Its keys are plain words that need no escapes.
pub(crate) struct Object<'a, 'b> {
    sink: &'a mut Sink<'b>,
}

impl Object<'_, '_> {
    const FLUSH_AT: usize = 1 << 16;

    fn write(sink: &mut Sink, fill: impl FnOnce(&mut Object) -> Result<()>) -> Result<()> {
        if sink.buffer.len() > Self::FLUSH_AT {
            sink.out.write_all(sink.buffer)?;
            sink.buffer.clear();
        }
        sink.buffer.push(b'{');
        fill(&mut Object { sink })?;
        sink.buffer.push(b'}');
        Ok(())
    }

    fn key(&mut self, key: &str) -> &mut Vec<u8> {
        let buffer = &mut *self.sink.buffer;
        buffer.extend_from_slice(if buffer.last() == Some(&b'{') { b"\"" } else { b",\"" });
        buffer.extend_from_slice(key.as_bytes());
        buffer.extend_from_slice(b"\":");
        buffer
    }

    pub fn field(&mut self, key: &str, value: impl Serialize) -> Result<&mut Self> {
        serde_json::to_writer(self.key(key), &value)?;
        Ok(self)
    }

    /// A whole number of any length.
    pub fn digits(&mut self, key: &str, digits: impl Display) -> Result<&mut Self> {
        write!(self.key(key), "{digits}")?;
        Ok(self)
    }

    pub fn counts(&mut self, counts: impl IntoIterator<Item = (&'static str, usize)>) -> Result<&mut Self> {
        counts.into_iter().try_fold(self, |object, (key, count)| object.field(key, count))
    }

    pub fn objects<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut fill: impl FnMut(&mut Object, T) -> Result<()>,
    ) -> Result<()> {
        self.key(key).push(b'[');
        for (place, item) in items.into_iter().enumerate() {
            self.sink.buffer.extend((place > 0).then_some(b','));
            Object::write(self.sink, |object| fill(object, item))?;
        }
        self.sink.buffer.push(b']');
        Ok(())
    }
}

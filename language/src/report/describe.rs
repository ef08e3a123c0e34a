//! Describes each kind of value.

use hsys_solver::algebra::System;
use hsys_solver::{Cascade, Component, Evidence, Level, Point, RootCount, Run, Shape, StartKind, Witness};

use super::inline::{coordinate, listed_up_to, summary};
use super::{Block, Caveat, Cell, Report, Table, in_full};
use crate::selection::restrictions;
use crate::value::{Figure, Value};
use crate::wording::counted;

impl Report {
    /// No table has more than `max_rows` points or components.
    pub fn of(value: &Value, max_rows: usize) -> Self {
        let Some(run) = value.run() else { return Self { blocks: without_run(value, max_rows) } };
        let mut blocks = vec![Block::Summary(summary(value))];
        blocks.extend(
            Caveat::of(value)
                .iter()
                .map(|caveat| Block::Note { is_warning: caveat.is_warning, text: caveat.sentence() }),
        );
        let shown = value.shown();
        let points = Lister { variables: &shown.system().unwrap_or(&run.system).variables, max_rows };
        let method = || [origin(run)].into_iter().chain(super::stages::table(run));
        match &*shown {
            Value::Cascade(cascade) => {
                blocks.extend([origin(run), Block::Table(fates(&cascade.levels))]);
                blocks.extend(cascade.levels.iter().flat_map(|level| points.level(level, level.level == 0)));
            }
            Value::Level(cascade, index) => {
                let Cascade { levels, .. } = &**cascade;
                blocks.push(Block::Table(Table { total: None, ..fates(&levels[*index..=*index]) }));
                blocks.extend(points.level(&levels[*index], true));
            }
            Value::Witness(witness) => blocks.extend(method().chain(points.witness(witness))),
            Value::Decomposition(whole) => blocks.extend(method().chain(points.components(&whole.components))),
            Value::Component(component) => blocks.extend(points.table(&component.components[0].set.points)),
            Value::Solutions(solutions) => blocks.extend(method().chain(points.table(&solutions.points))),
            Value::Generic(generic) => {
                let left_out = restrictions(&generic.family).map(|what| Block::Note {
                    is_warning: false,
                    text: format!("These solve the polynomials, without {what}, which apply once there are values."),
                });
                blocks.extend(left_out.into_iter().chain([evidence(generic.evidence), origin(run)]));
                blocks.extend(points.table(&generic.solutions.points));
            }
            Value::Sweep(sweep) => blocks.extend(super::sweep::blocks(sweep, max_rows)),
            Value::Group(group) => blocks.extend(super::group::blocks(group, max_rows)),
            Value::RealComponents(whole) => blocks.extend(super::real::blocks(whole, max_rows)),
            Value::Piece(one) if one.pieces[0].edges.is_empty() => blocks.extend(points.table(&one.pieces[0].vertices)),
            Value::Piece(one) => blocks.extend(points.table(one.pieces[0].singular())),
            Value::Points(located) => blocks.extend(points.table(located.points.iter().map(|located| &located.point))),
            Value::Point(located) => blocks.extend(points.table([&located.point])),
            Value::Paths(paths) | Value::Path(paths) if !paths.chosen.is_empty() => {
                blocks.push(Block::Table(super::paths::table(paths, max_rows)))
            }
            _ => {}
        }
        Self { blocks }
    }
}

fn without_run(value: &Value, max_rows: usize) -> Vec<Block> {
    match value {
        Value::System(system) => vec![Block::System { name: "f".into(), system: system.clone() }],
        Value::Figure(figure) => picture(figure),
        Value::RootCount(count, system) => root_count(count, system),
        Value::Certificate(certified) => super::certificate::blocks(certified, max_rows),
        Value::List(_) if let Some(points) = value.points() => {
            Report::of(&Value::Points(points.into()), max_rows).blocks
        }
        Value::List(_) | Value::Array(_) => vec![Block::Plain(listed_up_to(value, max_rows.saturating_mul(50)))],
        Value::Text(_) => vec![Block::Plain(in_full(value))],
        _ => vec![Block::Plain(listed_up_to(value, 1))],
    }
}

fn picture(figure: &Figure) -> Vec<Block> {
    let file = figure.file.iter().map(|file| Block::Detail(format!("written to {}", file.display())));
    let remarks = figure.remarks.iter().map(|remark| Block::Detail(remark.clone()));
    [Block::Summary(figure.description.clone())].into_iter().chain(remarks).chain(file).collect()
}

fn evidence(evidence: Evidence) -> Block {
    let reason = match evidence {
        Evidence::AllPaths => "every path from a start system was followed",
        Evidence::RootCount => "they are as many as an exact count allows",
        Evidence::TraceTest => "they pass the trace test",
        Evidence::Count => "they are as many as `count` says",
        Evidence::NoNewSolutions => "further loops found no more",
    };
    Block::Detail(format!("evidence: {reason}"))
}

fn origin(run: &Run) -> Block {
    Block::Detail(match run.start.filter(|start| start.paths > 0) {
        Some(start) => {
            let kind = match start.kind {
                StartKind::TotalDegree => "from a total-degree start system",
                StartKind::Multihomogeneous => "from a multihomogeneous start system",
                StartKind::Polyhedral => "from a polyhedral start system",
                StartKind::Parameter => "of a parameter homotopy",
                StartKind::Monodromy => "of monodromy",
                StartKind::Regeneration => "of a regeneration",
                StartKind::Diagonal => "of a diagonal homotopy",
            };
            format!("{} {kind}, seed {}", counted(start.paths as usize, "path"), run.seed)
        }
        None if run.system.lifting.hidden > 0 => format!("by monodromy from a point of each source, seed {}", run.seed),
        None => "no path had to be tracked".into(),
    })
}

/// The paper's table. The columns that it does not have are shown only when a path counts in them.
fn fates(levels: &[Level]) -> Table {
    type Column = (&'static str, fn(&Level) -> usize, bool);
    let all: [Column; 6] = [
        ("paths", |level| level.paths, true),
        ("z = 0", |level| level.on_component, true),
        ("z != 0", |level| level.regular, true),
        ("excluded", |level| level.excluded, false),
        ("diverging", |level| level.diverged, true),
        ("failed", |level| level.failed, false),
    ];
    let shown: Vec<Column> =
        all.into_iter().filter(|(_, count, always)| *always || levels.iter().any(|level| count(level) > 0)).collect();
    let row = |head: Cell, levels: &[Level]| {
        [head]
            .into_iter()
            .chain(shown.iter().map(|(_, count, _)| Cell::count(levels.iter().map(count).sum::<usize>())))
            .collect()
    };
    Table {
        columns: ["level"].into_iter().chain(shown.iter().map(|column| column.0)).map(String::from).collect(),
        rows: levels.chunks(1).map(|level| row(Cell::count(level[0].level), level)).collect(),
        total: Some(row(Cell::text("total"), levels)),
        omitted: 0,
    }
}

fn root_count(count: &RootCount, system: &System) -> Vec<Block> {
    let volume = |volume: Option<u128>| volume.map_or(Cell::text("too large to compute"), Cell::count);
    let group = |group: &Vec<usize>| {
        format!("{{{}}}", group.iter().map(|&k| &*system.variables[k]).collect::<Vec<_>>().join(", "))
    };
    let groups = count.partition.iter().map(group).collect::<Vec<_>>().join(" ");
    let rows = [
        ("total degree", Cell::count(&count.total_degree), String::new()),
        (
            "multihomogeneous",
            Cell::count(&count.multihomogeneous),
            groups + if count.exhaustive { "" } else { ", the best found" },
        ),
        ("mixed volume", volume(count.mixed_volume), "solutions without a zero coordinate".into()),
        ("affine", volume(count.affine), "with a constant in each equation".into()),
    ];
    let rows =
        rows.into_iter().map(|(name, count, remark)| vec![Cell::text(name), count, Cell::Text(remark)]).collect();
    let note = match count.shape {
        Shape::Square => None,
        Shape::Sliced(k) => {
            Some(format!("With {} added, these bound the degree in dimension {k}.", counted(k, "generic hyperplane")))
        }
        Shape::Combined(k) => {
            Some(format!("These count the square system with {} mixed into the others.", counted(k, "equation")))
        }
    };
    let mut blocks = vec![Block::Summary("Root counts".into())];
    blocks.extend(note.map(|text| Block::Note { is_warning: false, text }));
    blocks.push(Block::Table(Table {
        columns: ["bound", "count", ""].map(String::from).into(),
        rows,
        ..Table::default()
    }));
    blocks
}

struct Lister<'a> {
    variables: &'a [String],
    max_rows: usize,
}

impl Lister<'_> {
    fn level(&self, level: &Level, with_regular: bool) -> Vec<Block> {
        let names = match level.level {
            0 => ["singular end", "nonsingular solution"].map(|noun| (noun, "")),
            _ => [("point", " with z = 0"), ("point", " with z != 0")],
        };
        let lists =
            [&level.component_points, &level.regular_points].into_iter().zip(names).take(1 + usize::from(with_regular));
        let sections = lists.filter_map(|(points, (noun, kind))| {
            let table = point_table(self.variables, points, self.max_rows, "paths");
            let title = format!("Level {}: {}{kind}", level.level, counted(points.len(), noun));
            (!points.is_empty()).then(|| Block::Section { title, blocks: vec![Block::Points(table)] })
        });
        sections.collect()
    }

    fn witness(&self, witness: &Witness) -> Vec<Block> {
        let rows: Vec<_> =
            witness.sets.iter().map(|set| vec![Cell::count(set.dim), Cell::count(set.points.len())]).collect();
        let table = Table { columns: vec!["dimension".into(), "degree".into()], rows, ..Table::default() };
        let sections = witness.sets.iter().filter_map(|set| {
            let noun = if set.dim == 0 { "isolated solution" } else { "witness point" };
            self.section(format!("Dimension {}: {}", set.dim, counted(set.points.len(), noun)), &set.points)
        });
        (!witness.sets.is_empty()).then_some(Block::Table(table)).into_iter().chain(sections).collect()
    }

    fn components(&self, components: &[Component]) -> Vec<Block> {
        let shape = |part: &Component| (part.set.dim, part.set.points.len(), part.multiplicity, part.confirmed);
        let mut table = Table {
            columns: ["components", "dimension", "degree", "multiplicity"].map(String::from).into(),
            ..Table::default()
        };
        let all_confirmed = components.iter().all(|part| part.confirmed);
        table.columns.extend((!all_confirmed).then(|| "trace test".into()));
        let n_larger = components.partition_point(|part| part.set.dim > 0);
        let (larger, isolated) = components.split_at(n_larger);
        let mut next = 1;
        for run in components.chunk_by(|a, b| shape(a) == shape(b)) {
            let (dim, degree, multiplicity, confirmed) = shape(&run[0]);
            let numbers = if run.len() == 1 { next.to_string() } else { format!("{next}..{}", next + run.len() - 1) };
            let mut row = vec![Cell::Count(numbers), Cell::count(dim), Cell::count(degree), Cell::count(multiplicity)];
            row.extend((!all_confirmed).then(|| Cell::text(if confirmed { "confirmed" } else { "NOT confirmed" })));
            table.rows.push(row);
            next += run.len();
        }
        table.omitted = table.rows.len().saturating_sub(self.max_rows.max(50));
        table.rows.truncate(self.max_rows.max(50));
        let mut blocks: Vec<Block> = (!components.is_empty()).then_some(Block::Table(table)).into_iter().collect();
        // Many components share the rows that one would have.
        let each = Lister { max_rows: self.max_rows.div_ceil(larger.len().clamp(1, 5)), ..*self };
        blocks.extend(larger.iter().zip(1..).take(self.max_rows).filter_map(|(part, number)| {
            each.section(
                format!("Component {number}: dimension {}, degree {}", part.set.dim, part.set.points.len()),
                &part.set.points,
            )
        }));
        if larger.len() > self.max_rows {
            blocks.push(Block::Detail(format!(
                "… and the points of {} more; `D[k]` shows one",
                counted(larger.len() - self.max_rows, "component")
            )));
        }
        let points: Vec<&Point> = isolated.iter().flat_map(|part| &part.set.points).collect();
        blocks.extend(self.section(counted(points.len(), "isolated solution"), points));
        blocks
    }

    fn section<'p>(&self, title: String, points: impl IntoIterator<Item = &'p Point>) -> Option<Block> {
        self.table(points).map(|table| Block::Section { title, blocks: vec![table] })
    }

    fn table<'p>(&self, points: impl IntoIterator<Item = &'p Point>) -> Option<Block> {
        let table = point_table(self.variables, points, self.max_rows, "multiplicity");
        (table.rows.len() + table.omitted > 0).then_some(Block::Points(table))
    }
}

/// One row a point: its number, its coordinates, and under the heading `weight` its multiplicity if any is above 1.
pub fn point_table<'p>(
    variables: &[String],
    points: impl IntoIterator<Item = &'p Point>,
    max_rows: usize,
    weight: &str,
) -> Table {
    let points: Vec<&Point> = points.into_iter().collect();
    let has_multiple = points.iter().any(|point| point.multiplicity > 1);
    let row = |(point, number): (&&Point, usize)| {
        let coordinates = (0..point.x.len()).map(|index| coordinate(point, index));
        [Cell::count(number)]
            .into_iter()
            .chain(coordinates)
            .chain(has_multiple.then(|| Cell::count(point.multiplicity)))
            .collect()
    };
    Table {
        columns: ["#".into()]
            .into_iter()
            .chain(variables.iter().cloned())
            .chain(has_multiple.then(|| weight.into()))
            .collect(),
        rows: points.iter().zip(1..).take(max_rows).map(row).collect(),
        total: None,
        omitted: points.len().saturating_sub(max_rows),
    }
}

//! The table of fields, such as `C.paths`. They have the names that JSON gives them. A point's fields are its unknowns.

use std::sync::Arc;

use hsys_solver::algebra::{Number, UBig};
use hsys_solver::{Group, Level, Piece, RootCount};

use super::paths::{each, end, estimate};
use super::{Certified, Counts, Points, Role, Type, Value, extent_name};

#[derive(Debug)]
pub struct Field {
    pub name: &'static str,
    /// The types that have it.
    pub of: &'static [Type],
    pub returns: Type,
    pub summary: &'static str,
    /// `None` if it could not be computed.
    pub(crate) get: fn(&Value) -> Option<Value>,
}

const fn field(
    name: &'static str,
    of: &'static [Type],
    returns: Type,
    summary: &'static str,
    get: fn(&Value) -> Option<Value>,
) -> Field {
    Field { name, of, returns, summary, get }
}

const LEVELS: &[Type] = &[Type::Cascade, Type::Level];
const COUNTS: &[Type] = &[Type::RootCount];
const PATHS: &[Type] = &[Type::Paths, Type::Path];
const FAMILIES: &[Type] = &[Type::System, Type::Generic, Type::Sweep];
const SWEEPS: &[Type] = &[Type::Sweep];
const GROUPS: &[Type] = &[Type::Group];
const PIECES: &[Type] = &[Type::RealComponents, Type::Piece];
const PROOFS: &[Type] = &[Type::Certificate];

pub const FIELDS: &[Field] = &[
    field(
        "paths",
        LEVELS,
        Type::Any,
        "The paths tracked. A cascade gives each count as a list, from the top level down.",
        |value| column(value, |level| level.paths),
    ),
    field(
        "on_component",
        LEVELS,
        Type::Any,
        "The paths that end with z = 0; at level 0, the singular ends.",
        |value| column(value, |level| level.on_component),
    ),
    field("regular", LEVELS, Type::Any, "The paths that end with z != 0; at level 0, the nonsingular ends.", |value| {
        column(value, |level| level.regular)
    }),
    field("excluded", LEVELS, Type::Any, "The paths that end where a `!=` condition fails.", |value| {
        column(value, |level| level.excluded)
    }),
    field("diverged", LEVELS, Type::Any, "The paths that go to infinity.", |value| {
        column(value, |level| level.diverged)
    }),
    field("failed", LEVELS, Type::Any, "The paths whose fate is unknown.", |value| column(value, |level| level.failed)),
    field("component_points", &[Type::Level], Type::Points, "The distinct ends that `on_component` counts.", |value| {
        ends(value, false)
    }),
    field("regular_points", &[Type::Level], Type::Points, "The ends that `regular` counts.", |value| ends(value, true)),
    field("total_degree", COUNTS, Type::Number, "The product of the degrees.", |value| {
        bound(value, |count| Some(count.total_degree.clone()))
    }),
    field("multihomogeneous", COUNTS, Type::Number, "The lowest multihomogeneous Bézout number found.", |value| {
        bound(value, |count| Some(count.multihomogeneous.clone()))
    }),
    field("mixed_volume", COUNTS, Type::Number, "The bound on solutions without a zero coordinate.", |value| {
        bound(value, |count| count.mixed_volume.map(UBig::from))
    }),
    field("affine", COUNTS, Type::Number, "The mixed volume after adding a constant to each equation.", |value| {
        bound(value, |count| count.affine.map(UBig::from))
    }),
    field("proved", PROOFS, Type::Number, "The points proved to be true, nonsingular and distinct.", |value| {
        tally(value, Certified::n_proved)
    }),
    field("squared_up", PROOFS, Type::Number, "The points proved only for combinations of the equations.", |value| {
        tally(value, Certified::n_squared_up)
    }),
    field("unproved", PROOFS, Type::Number, "The other points.", |value| tally(value, Certified::n_unproved)),
    field("real", PROOFS, Type::Number, "The proved points that are proved real.", |value| {
        tally(value, |certified| certified.n_real(true))
    }),
    field("nonreal", PROOFS, Type::Number, "The proved points that are proved not real.", |value| {
        tally(value, |certified| certified.n_real(false))
    }),
    field("none_missing", PROOFS, Type::Bool, "Whether it is proved that no set lacks a point.", |value| {
        if let Value::Certificate(certified) = value { Some(Value::Bool(certified.is_none_missing())) } else { None }
    }),
    field(
        "fate",
        PATHS,
        Type::Any,
        "What became of a path, as a string. Several paths give each field as a list.",
        |value| each(value, |path| Value::text(path.outcome.names().0)),
    ),
    field("reason", PATHS, Type::Any, "The evidence for its fate, or how it failed.", |value| {
        each(value, |path| Value::text(path.outcome.names().1))
    }),
    field("level", PATHS, Type::Any, "The level that it leads to.", |value| {
        each(value, |path| Value::count(path.level))
    }),
    field("end", PATHS, Type::List, "The coordinates of its end, or an empty list.", |value| each(value, end)),
    field("t", PATHS, Type::Any, "How far t fell from 1.", |value| each(value, |path| estimate(path.journey.t))),
    field("steps", PATHS, Type::Any, "The steps that were accepted.", |value| {
        each(value, |path| Value::count(path.journey.steps as usize))
    }),
    field("rejected_steps", PATHS, Type::Any, "The steps that were not.", |value| {
        each(value, |path| Value::count(path.journey.rejected_steps as usize))
    }),
    field("winding_number", PATHS, Type::Any, "The turns around t = 0 after which it closes, or 0.", |value| {
        each(value, |path| Value::count(path.journey.winding_number as usize))
    }),
    field(
        "valuation",
        PATHS,
        Type::Any,
        "The power of t that its fastest coordinate follows to a pole, or 0.",
        |value| each(value, |path| estimate(path.outcome.valuation().map_or(0.0, f64::from))),
    ),
    field("condition", PATHS, Type::Any, "An estimate of the scaled condition number at its last point.", |value| {
        each(value, |path| estimate(path.journey.condition.into()))
    }),
    field("bits", PATHS, Type::Any, "The precision that it ended in.", |value| {
        each(value, |path| Value::count(path.journey.bits.into()))
    }),
    field("attempts", PATHS, Type::Any, "How often it was followed from its start.", |value| {
        each(value, |path| Value::count(path.journey.attempts.into()))
    }),
    field("parameters", FAMILIES, Type::List, "The names of the parameters, as strings.", |value| {
        Some(Value::list(value.family()?.parameters.iter().map(|name| Value::text(&**name))))
    }),
    field(
        "at",
        &[Type::Generic, Type::Sweep],
        Type::List,
        "The values of the parameters. A sweep gives each field as a list, with an item for each row.",
        |value| {
            let numbers = |values: &[Number]| Value::list(values.iter().cloned().map(Value::Number));
            match value {
                Value::Generic(generic) => Some(numbers(&generic.at)),
                Value::Sweep(sweep) if sweep.file.is_none() => {
                    Some(Value::list(sweep.rows.iter().map(|row| numbers(&row.at))))
                }
                _ => None,
            }
        },
    ),
    field(
        "evidence",
        &[Type::Generic],
        Type::Text,
        "[Why these are thought to be all](parameters.md#evidence).",
        |value| {
            if let Value::Generic(generic) = value { Some(Value::text(generic.evidence.name())) } else { None }
        },
    ),
    field("solutions", SWEEPS, Type::List, "The number of distinct isolated solutions, kept or not.", |value| {
        counts(value, |row| row.solutions)
    }),
    field("real", SWEEPS, Type::List, "The number of real ones.", |value| counts(value, |row| row.real)),
    field("positive", SWEEPS, Type::List, "The number of positive ones.", |value| counts(value, |row| row.positive)),
    field("failed", SWEEPS, Type::List, "The number of paths and checks that failed.", |value| {
        counts(value, |row| row.failed)
    }),
    field("order", GROUPS, Type::Number, "The number of its elements.", |value| {
        Some(Value::Number(Number::from_rational(group(value)?.order.clone()?.into())))
    }),
    field("orbits", GROUPS, Type::List, "Each is a list of the numbers of generic solutions.", |value| {
        Some(numbered(&group(value)?.orbits))
    }),
    field(
        "blocks",
        GROUPS,
        Type::List,
        "The finest ways to split an orbit into blocks that the group permutes.",
        |value| Some(Value::list(group(value)?.blocks.iter().map(|blocks| numbered(blocks)))),
    ),
    field(
        "generators",
        GROUPS,
        Type::List,
        "The permutations that the loops gave, each as the list of its images.",
        |value| {
            let images = |permutation: &Vec<u32>| permutation.iter().map(|&image| image as usize).collect();
            Some(numbered(&group(value)?.generators.iter().map(images).collect::<Vec<_>>()))
        },
    ),
    field(
        "extent",
        PIECES,
        Type::Any,
        "`\"point\"`, `\"bounded\"` or `\"unbounded\"`. Real components give a list, with an item for each piece.",
        |value| {
            let extent = |piece: &Piece| Value::text(extent_name(piece.extent()));
            match value {
                Value::RealComponents(whole) => Some(Value::list(whole.pieces.iter().map(extent))),
                Value::Piece(one) => one.pieces.first().map(extent),
                _ => None,
            }
        },
    ),
    field("singular", PIECES, Type::Points, "The real points at which the complex curve is singular.", |value| {
        let (Value::RealComponents(whole) | Value::Piece(whole)) = value else { return None };
        Some(Value::Points(Arc::new(Points::of_pieces(whole, Piece::singular))))
    }),
    field("value", &[Type::Optima], Type::Number, "The least or greatest value, if there is one.", |value| {
        let Value::Points(points) = value else { return None };
        if let Role::Optimal { value, .. } = &points.role { value.clone().map(Value::Number) } else { None }
    }),
    field("variables", &[Type::System], Type::List, "The names of the unknowns, as strings.", |value| {
        Some(Value::list(value.system()?.declared().map(|unknown| Value::text(unknown.name))))
    }),
];

impl Field {
    /// The fields of a type.
    pub fn all(ty: Type) -> impl Iterator<Item = &'static Self> {
        FIELDS.iter().filter(move |field| field.of.contains(&ty))
    }
}

fn column(value: &Value, count: fn(&Level) -> usize) -> Option<Value> {
    match value {
        Value::Cascade(cascade) => Some(Value::list(cascade.levels.iter().map(count).map(Value::count))),
        Value::Level(cascade, index) => Some(Value::count(count(&cascade.levels[*index]))),
        _ => None,
    }
}

fn ends(value: &Value, regular: bool) -> Option<Value> {
    let Value::Level(cascade, index) = value else { return None };
    Some(Value::Points(Arc::new(Points::new(&cascade.run).with_level(cascade, &cascade.levels[*index], regular))))
}

fn tally(value: &Value, count: fn(&Certified) -> usize) -> Option<Value> {
    if let Value::Certificate(certified) = value { Some(Value::count(count(certified))) } else { None }
}

fn bound(value: &Value, pick: fn(&RootCount) -> Option<UBig>) -> Option<Value> {
    let Value::RootCount(count, _) = value else { return None };
    Some(Value::Number(Number::from_rational(pick(count)?.into())))
}

fn counts(value: &Value, count: fn(&Counts) -> usize) -> Option<Value> {
    let Value::Sweep(sweep) = value else { return None };
    Some(Value::list(sweep.rows.iter().map(|row| Value::count(count(&row.counts)))))
}

fn group(value: &Value) -> Option<&Group> {
    if let Value::Group(group) = value { Some(group) } else { None }
}

/// Lists of indices, as numbers that count from 1.
fn numbered(lists: &[Vec<usize>]) -> Value {
    Value::list(lists.iter().map(|indices| Value::list(indices.iter().map(|index| Value::count(index + 1)))))
}

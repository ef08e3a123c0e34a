//! The one table of commands. It feeds the checker, the evaluator, completion, hover and the manual.

mod arguments;
mod call;
pub mod manual;
mod output;

mod algebra;
mod certifying;
mod components;
mod elementary;
mod evaluating;
mod files;
mod inspecting;
mod mathematics;
mod parameters;
mod plotting;
mod reading_points;
mod real;
mod solving;
mod sweeping;
mod varieties;

pub(crate) use arguments::assign_declared;
pub use call::Call;
pub(crate) use call::Given;
use hsys_solver::algebra::Number;
pub use output::Output;
pub(crate) use parameters::FAMILIES;

pub use crate::arithmetic::Fault;
use crate::value::{RESULTS, Type, Value};

/// The commands under the headings of the manual. Neighbours may share a heading.
pub const GROUPS: &[(&str, &[Command])] = &[
    ("Solving", solving::COMMANDS),
    ("Parameters", parameters::COMMANDS),
    ("Parameters", sweeping::COMMANDS),
    ("Varieties", varieties::COMMANDS),
    ("Real solutions", real::COMMANDS),
    ("Working on results", components::COMMANDS),
    ("Working on results", plotting::COMMANDS),
    ("Working on results", certifying::COMMANDS),
    ("Reaching into results", inspecting::COMMANDS),
    ("Checking answers", evaluating::COMMANDS),
    ("Files", files::COMMANDS),
    ("Numbers and lists", mathematics::COMMANDS),
    ("Elementary functions", elementary::COMMANDS),
    ("Vectors and matrices", algebra::MATRICES),
    ("Derivatives", algebra::DERIVATIVES),
];

pub const CONSTANTS: &[Constant] = &[
    Constant { name: "i", summary: "The imaginary unit.", value: Number::i },
    Constant { name: "I", summary: "The imaginary unit.", value: Number::i },
    Constant { name: "pi", summary: "The ratio of a circle's circumference to its diameter.", value: Number::pi },
    Constant { name: "π", summary: "The ratio of a circle's circumference to its diameter.", value: Number::pi },
];

pub fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| commands.iter())
}

pub fn find(name: &str) -> Option<&'static Command> {
    all().find(|command| command.name == name)
}

pub fn exists(name: &str) -> bool {
    find(name).is_some()
}

pub fn constant(name: &str) -> Option<&'static Constant> {
    CONSTANTS.iter().find(|constant| constant.name == name)
}

/// A predefined name. Any declaration may take it.
#[derive(Debug)]
pub struct Constant {
    pub name: &'static str,
    pub summary: &'static str,
    pub(crate) value: fn() -> Number,
}

#[derive(Debug)]
pub struct Command {
    pub name: &'static str,
    /// All must be given, in this order or by name.
    pub parameters: &'static [Parameter],
    /// Whether the last parameter may be given more than once.
    pub is_variadic: bool,
    /// Given by name, or left out.
    pub options: &'static [Parameter],
    pub returns: Type,
    /// One sentence, in Markdown.
    pub summary: &'static str,
    /// The rest of the manual's entry, in Markdown.
    pub details: &'static str,
    /// A whole script that runs.
    pub example: &'static str,
    /// Whether a system that it is given may have parameters.
    pub takes_parameters: bool,
    pub stage: Stage,
    /// Finds faults and gives warnings without doing the work. The checker calls it when it knows all the arguments.
    pub check: fn(&mut Call) -> Result<(), Fault>,
    /// Whether the checker also calls `check` while some arguments are not known.
    pub checks_pending: bool,
    pub run: fn(&mut Call) -> Result<Value, Fault>,
}

/// When a command may first be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// It is quick and has no effect, so the checker runs it too.
    Check,
    /// It solves, prints or touches a file.
    Run,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub accepts: Accepts,
    /// In Markdown, and empty if the name says it all. An option's says what happens without it.
    pub summary: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accepts {
    Types(&'static [Type]),
    /// A whole number, at least 0.
    Count,
    /// One of these words, bare or as a string. The command gets it as text.
    Words(&'static [&'static str]),
    /// The name of an unknown, such as `x` or `x[2]`, bare or as a string. The command gets it as text.
    Unknown,
    /// An expression in the unknowns of the point that is the command's other argument.
    AtPoint,
    /// The images of the unknowns of the system that is the command's first argument, or a list of such lists. The
    /// command gets a list of lists, with a rational function for each of the solver's variables.
    Symmetries,
    /// A list of expressions in the unknowns of the command's first argument. The command gets rational functions.
    Map,
    /// A polynomial in the unknowns of the system that is the command's last argument.
    Objective,
}

impl Command {
    /// What a row of the table leaves out.
    pub const DEFAULT: Self = Self {
        name: "",
        parameters: &[],
        is_variadic: false,
        options: &[],
        returns: Type::Any,
        summary: "",
        details: "",
        example: "",
        takes_parameters: false,
        stage: Stage::Run,
        check: |_| Ok(()),
        checks_pending: false,
        run: |_| Ok(Value::Nothing),
    };

    /// Such as `cascade(f, top =, start =, recycle =)`.
    pub fn signature(&self) -> String {
        let parameters = self.parameters.iter().map(|parameter| parameter.name.to_string());
        let options = self.options.iter().map(|option| format!("{} =", option.name));
        let parts: Vec<String> = parameters.chain(self.is_variadic.then(|| "…".into())).chain(options).collect();
        format!("{}({})", self.name, parts.join(", "))
    }

    /// A parameter or an option.
    pub fn parameter(&self, name: &str) -> Option<&'static Parameter> {
        self.parameters.iter().chain(self.options).find(|parameter| parameter.name == name)
    }
}

impl Parameter {
    pub const fn new(name: &'static str, accepts: Accepts, summary: &'static str) -> Self {
        Self { name, accepts, summary }
    }

    /// A parameter that takes values of these types.
    pub const fn typed(name: &'static str, types: &'static [Type], summary: &'static str) -> Self {
        Self::new(name, Accepts::Types(types), summary)
    }
}

impl Accepts {
    /// Whether the argument is written in the unknowns of another.
    pub fn has_unknowns(self) -> bool {
        matches!(self, Self::AtPoint | Self::Symmetries | Self::Map | Self::Objective)
    }

    /// Such as "a system or a cascade".
    pub fn described(self) -> String {
        match self {
            Self::Types(RESULTS) => "a result with points".into(),
            Self::Types(types) => crate::wording::listed(types.iter().map(|ty| ty.described()), "or"),
            Self::Count => "a whole number".into(),
            Self::Words(words) => crate::wording::quoted(words, "or"),
            Self::Unknown => "the name of an unknown".into(),
            Self::AtPoint => "a system or an expression".into(),
            Self::Objective => "a polynomial in the unknowns".into(),
            Self::Map => "a list of expressions in the unknowns".into(),
            Self::Symmetries => "a list of expressions in the unknowns, or a list of such lists".into(),
        }
    }
}

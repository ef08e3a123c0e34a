//! Bertini's input.
//!
//! ```text
//! file        = ["CONFIG" settings "END;"] ["INPUT"] { declaration | definition } ["END;" free-text]
//! declaration = keyword name { "," name } ";"
//! definition  = name "=" expression ";"
//! ```

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::config::Homotopy;
use super::expression::expression;
use super::tokens::{Kind, Token, Tokens, is_blank};
use super::{Draft, Statement, config, fault};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

const FUNCTIONS: &[&str] = &["sin", "cos", "tan", "exp", "pow", "sqrt"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Unknown,
    Projective,
    Function,
    /// A constant or a subfunction.
    Part,
    /// One that the file defines is a function of the path variable.
    Parameter,
    PathVariable,
    Random {
        is_real: bool,
    },
}

/// The role that a keyword gives to names, or why it cannot be honoured and what to do instead.
fn role(keyword: Token) -> Option<Result<Role, [&'static str; 2]>> {
    Some(match keyword.text.to_ascii_lowercase().as_str() {
        "variable_group" | "variable" => Ok(Role::Unknown),
        "function" => Ok(Role::Function),
        "constant" | "subfunction" => Ok(Role::Part),
        "hom_variable_group" => Ok(Role::Projective),
        "parameter" => Ok(Role::Parameter),
        "pathvariable" => Ok(Role::PathVariable),
        "random" => Ok(Role::Random { is_real: false }),
        "random_real" => Ok(Role::Random { is_real: true }),
        "definedsubfunction" => Err(["the definition is in a C program", "define the subfunction in this file"]),
        _ => return None,
    })
}

/// Whether `INPUT` or a declaration comes next.
pub fn starts_input(mut tokens: Tokens) -> bool {
    let first = tokens.take();
    first.is("INPUT") || role(first).is_some() && tokens.peek().kind == Kind::Name
}

/// Whether the text begins as Bertini's input does, perhaps after a title that is not marked as a comment.
pub fn is_likely(text: &str) -> bool {
    text.trim_start_matches(is_blank).starts_with('%') || start(text).is_some()
}

/// The offset of the first line that is a section's name, a setting or a declaration.
fn start(text: &str) -> Option<usize> {
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        let mut tokens = Tokens::new(line);
        let (first, second, third) = (tokens.take(), tokens.take(), tokens.take());
        let is_alone = matches!(second.kind, Kind::End | Kind::Semicolon);
        let is_list = second.kind == Kind::Name && matches!(third.kind, Kind::Comma | Kind::Semicolon);
        if matches!(first.text, "CONFIG" | "INPUT" | "variable_group" | "hom_variable_group")
            || is_alone && (first.is("CONFIG") || first.is("INPUT"))
            || is_list && role(first).is_some()
            || first.is("TrackType")
        {
            return Some(offset);
        }
        // A title holds no statement, of either language.
        if first.text == "#" || line.split('%').next().is_some_and(|code| code.contains([';', '=', '{'])) {
            return None;
        }
        offset += line.len();
    }
    None
}

pub fn parse(text: &str) -> Result<Draft<'_>, Diagnostic> {
    let mut tokens = Tokens::new(text);
    tokens.offset = start(text).unwrap_or(0);
    let heading = text[..tokens.offset].lines().map(uncommented).filter(|line| !line.is_empty()).collect();
    let has_config = tokens.peek().is("CONFIG") || tokens.peek().is("TrackType");
    let task = if has_config { config::parse(&mut tokens)? } else { Default::default() };
    let mut input = Input::default();
    let mut commented_to = tokens.offset;
    let mut comments = Vec::new();
    loop {
        let first = tokens.take();
        let is_definition = first.kind == Kind::Name && tokens.take_if(Kind::Equals).is_some();
        let mut value = None;
        match (first.kind, role(first)) {
            _ if is_definition => value = Some(expression(&mut tokens, FUNCTIONS)?),
            (Kind::End, _) => break,
            (Kind::Semicolon, _) => {}
            _ if first.is("END") => break,
            _ if first.is("INPUT") => {}
            (_, Some(Ok(role))) => {
                let first = input.unknowns.len();
                input.declare(role, &mut tokens)?;
                input.groups.extend((role == Role::Projective).then_some(first..input.unknowns.len()));
            }
            (_, Some(Err([reason, remedy]))) => {
                return Err(fault(first.span(), format!("hsys cannot honour {}: {reason}", first.shown())).hint(remedy));
            }
            (Kind::Name, _) => {
                return Err(fault(first.span(), format!("{} is no declaration, and no `=` follows it", first.shown()))
                    .hint("the declarations are `variable_group`, `hom_variable_group`, `function`, `constant`, `subfunction`, `parameter`, `pathvariable` and `random`"));
            }
            _ => return Err(fault(first.span(), format!("a statement cannot begin with {}", first.shown()))),
        }
        // A comment belongs to the statement that it follows on one line, or else to the next.
        let rest = if tokens.at_line_end() { text[tokens.offset..].lines().next().unwrap_or_default() } else { "" };
        let end = tokens.offset + rest.len();
        comments.extend(text[commented_to..end].lines().filter_map(|line| Some(uncommented(&line[line.find('%')?..]))));
        commented_to = end;
        if let Some(tokens) = value {
            input.define(first, Statement { comments: std::mem::take(&mut comments), tokens })?;
        }
    }
    input.finish(heading, task, Span::at(tokens.offset.min(text.trim_end().len())))
}

fn uncommented(line: &str) -> &str {
    line.trim_matches(|c| c == '%' || is_blank(c))
}

#[derive(Default)]
struct Input<'a> {
    roles: HashMap<&'a str, Role>,
    /// The names that need no definition, and those defined so far.
    usable: HashSet<&'a str>,
    used: HashSet<&'a str>,
    unknowns: Vec<Token<'a>>,
    groups: Vec<Range<usize>>,
    functions: Vec<Token<'a>>,
    parameters: Vec<Token<'a>>,
    path_variable: Option<Token<'a>>,
    random: Vec<(Token<'a>, bool)>,
    definitions: Vec<(Token<'a>, Statement<'a>)>,
}

impl<'a> Input<'a> {
    fn declare(&mut self, role: Role, tokens: &mut Tokens<'a>) -> Result<(), Diagnostic> {
        loop {
            let name = tokens.take();
            if name.kind != Kind::Name {
                return Err(fault(name.span(), format!("expected a name to declare, and found {}", name.shown())));
            }
            check_not_predefined(name)?;
            let is_free = matches!(role, Role::Unknown | Role::Projective | Role::PathVariable | Role::Random { .. });
            if self.roles.insert(name.text, role).is_some() || is_free && !self.usable.insert(name.text) {
                return Err(fault(name.span(), format!("{} is declared twice", name.shown())));
            }
            match role {
                Role::Unknown | Role::Projective => self.unknowns.push(name),
                Role::Function => self.functions.push(name),
                Role::Parameter => self.parameters.push(name),
                Role::PathVariable if self.path_variable.is_some() => {
                    return Err(fault(name.span(), "a homotopy has only one path variable"));
                }
                Role::PathVariable => self.path_variable = Some(name),
                Role::Random { is_real } => self.random.push((name, is_real)),
                Role::Part => {}
            }
            match tokens.take().kind {
                Kind::Comma => {}
                Kind::Semicolon => return Ok(()),
                _ => return Err(fault(name.span(), format!("a `,` or a `;` is missing after {}", name.shown()))),
            }
        }
    }

    fn define(&mut self, name: Token<'a>, value: Statement<'a>) -> Result<(), Diagnostic> {
        check_not_predefined(name)?;
        for (token, is_call) in value.tokens.names() {
            if is_call || matches!(token.text, "I" | "Pi") {
                continue;
            }
            if !self.usable.contains(token.text) && self.roles.get(token.text) != Some(&Role::Parameter) {
                let error = fault(token.span(), format!("{} has no value at this point", token.shown()));
                return Err(match token.text {
                    "i" => error.hint("Bertini writes the imaginary unit as `I`"),
                    "pi" | "PI" => error.hint("Bertini writes π as `Pi`"),
                    _ => error.hint("declare it with `variable_group`, or define it before this line"),
                });
            }
            self.used.insert(token.text);
        }
        let is_new = self.usable.insert(name.text);
        if !is_new || self.used.contains(name.text) {
            let cause = match self.roles.get(name.text) {
                _ if is_new => "is used before this definition",
                Some(Role::Unknown | Role::Projective | Role::PathVariable) => {
                    "is a variable, and cannot be given a value"
                }
                Some(Role::Random { .. }) => "is random, and cannot be given a value",
                _ => "is defined twice",
            };
            return Err(fault(name.span(), format!("{} {cause}", name.shown())));
        }
        self.definitions.push((name, value));
        Ok(())
    }

    fn finish(mut self, heading: Vec<&'a str>, mut task: config::Task, end: Span) -> Result<Draft<'a>, Diagnostic> {
        for (names, keyword) in [(&self.unknowns, "variable_group"), (&self.functions, "function")] {
            if names.is_empty() {
                return Err(fault(end, format!("the input ends without a `{keyword}` declaration")));
            }
        }
        self.parameters.retain(|name| !self.usable.contains(name.text));
        match (task.homotopy, self.path_variable, self.parameters.first()) {
            (_, Some(_), Some(free)) => {
                return Err(fault(free.span(), format!("the parameter {} is never defined", free.shown()))
                    .hint("beside a path variable, each parameter is a function of that"));
            }
            (_, Some(variable), None) => {
                task.homotopy = Some((Homotopy::User, variable.span()));
                self.parameters.push(variable);
            }
            (Some((Homotopy::User, place)), ..) => return Err(fault(place, "`UserHomotopy` needs a `pathvariable`")),
            (Some((_, place)), _, None) => {
                return Err(fault(place, "`ParameterHomotopy` needs a `parameter` without a value"));
            }
            (None, _, Some(first)) => task.homotopy = Some((Homotopy::Generic, first.span())),
            _ => {}
        }
        let (mut definitions, mut functions, mut warnings) = (Vec::new(), HashMap::new(), Vec::new());
        for (name, value) in self.definitions {
            match (self.roles.get(name.text), self.used.contains(name.text)) {
                (Some(Role::Function), false) => drop(functions.insert(name.text, value)),
                (Some(Role::Function), true) => {
                    functions.insert(
                        name.text,
                        Statement { comments: Vec::new(), tokens: Tokens::within(value.tokens.text, name.span()) },
                    );
                    definitions.push((name, value));
                }
                (role, is_used) => {
                    if role.is_none() && !is_used && warnings.len() < 20 {
                        let message = format!("{} is never used, and is not declared as a function", name.shown());
                        warnings.push(Diagnostic::warning("unused-subfunction", name.span(), message));
                    }
                    definitions.push((name, value));
                }
            }
        }
        let undefined = |name: &Token| fault(name.span(), format!("the function {} is never defined", name.shown()));
        let equations = self.functions.iter().map(|name| functions.remove(name.text).ok_or_else(|| undefined(name)));
        let equations = equations.collect::<Result<_, _>>()?;
        Ok(Draft {
            heading,
            unknowns: self.unknowns,
            groups: self.groups,
            parameters: self.parameters,
            random: self.random,
            definitions,
            equations,
            warnings,
            task,
        })
    }
}

fn check_not_predefined(name: Token) -> Result<(), Diagnostic> {
    if matches!(name.text, "I" | "Pi") {
        return Err(fault(name.span(), format!("{} is one of Bertini's own constants", name.shown())).hint("rename it"));
    }
    Ok(())
}

/// Whether Bertini gives the word a meaning of its own.
pub fn is_bertini_word(text: &str) -> bool {
    let word = Token { kind: Kind::Name, text, start: 0 };
    ["I", "Pi", "CONFIG", "INPUT", "END"].contains(&text) || FUNCTIONS.contains(&text) || role(word).is_some()
}

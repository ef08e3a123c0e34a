//! Finds what each name refers to. It evaluates nothing, so it also sees empty loops and families that are never used.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::placement::{self, Place};
use super::{Definition, DefinitionKind, Reference, Target};
use crate::commands::{self, Accepts};
use crate::diagnostic::Diagnostic;
use crate::evaluate::Environment;
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::Span;
use crate::stack::with_stack;
use crate::syntax::tree::*;
use crate::value::{FIELDS, Scope, Type, Value};
use crate::wording;

/// A text with more uses of names than this is no longer edited by hand, and they would outweigh all else.
const MOST_REFERENCES: usize = 4_000_000;

#[derive(Default)]
pub(super) struct Names {
    pub definitions: Vec<Definition>,
    pub references: Vec<Reference>,
    pub inclusions: Vec<(Span, usize)>,
    /// The `t` of `p.t`, with the unknown that it is if `p` turns out to be a point, and not a result with such a field.
    pub fields_or_unknowns: Vec<(Span, usize)>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Default)]
struct Unknowns {
    /// Indices into the definitions.
    known: Vec<usize>,
    /// There may be more, from a system that has to be computed.
    is_open: bool,
}

pub(super) struct Resolver<'a> {
    pub text: &'a str,
    pub earlier: &'a Scope,
    pub found: Names,
    /// Indices into the definitions.
    pub visible: Environment<usize>,
    /// The system that is being read.
    pub system: Option<&'a SystemDeclaration>,
    keeps_references: bool,
    /// Where the statement that is being read starts.
    pub statement_start: usize,
    /// The families and the functions, by their definitions.
    callables: FxHashMap<usize, Callable>,
    /// The function whose body is being read.
    function: Option<Name>,
    /// The unknowns of each system and family, by its definition.
    unknowns: FxHashMap<usize, Unknowns>,
    /// Those of the system that is being read.
    own: Unknowns,
    /// The unknowns that all `include` statements have passed on.
    n_included: usize,
    loop_depth: usize,
    /// The statement has a fault of syntax, so whatever else is wrong in it may follow from that.
    is_quiet: bool,
    /// Undeclared names may be the unknowns of a point.
    is_at_point: bool,
    /// The undeclared names of this statement that have been reported.
    reported: FxHashSet<Arc<str>>,
}

pub(super) fn resolve(text: &str, statements: &[Statement], earlier: &Scope, keeps_references: bool) -> Names {
    let mut resolver = Resolver {
        text,
        earlier,
        found: Names::default(),
        visible: Environment::new(FxHashMap::default()),
        system: None,
        keeps_references,
        statement_start: 0,
        callables: FxHashMap::default(),
        function: None,
        unknowns: FxHashMap::default(),
        own: Unknowns::default(),
        n_included: 0,
        loop_depth: 0,
        is_quiet: false,
        is_at_point: false,
        reported: FxHashSet::default(),
    };
    resolver.block(statements, text.len());
    resolver.link_unknowns();
    resolver.found.references.sort_by_key(|reference| reference.span);
    resolver.found
}

impl<'a> Resolver<'a> {
    /// `end` is where the block's names stop being visible.
    fn block(&mut self, statements: &'a [Statement], end: usize) {
        let mark = self.visible.mark();
        for statement in statements {
            self.is_quiet = statement.is_broken;
            self.reported.clear();
            self.statement_start = statement.span.start();
            let is_declared = |name: &str| self.look_up(name).is_some();
            let place = Place { system: self.system, in_loop: self.loop_depth > 0, is_declared: &is_declared };
            if let Some(fault) = placement::fault(self.text, statement, place) {
                let is_error = fault.is_error();
                self.fault(|_| fault);
                self.is_quiet |= is_error;
            }
            with_stack(|| self.statement(statement, end));
        }
        self.visible.restore(mark);
    }

    fn statement(&mut self, statement: &'a Statement, end: usize) {
        let after = Span::new(statement.span.end(), end);
        match &statement.kind {
            StatementKind::System(system) => {
                let unknowns = self.system(system);
                let kind = if system.parameters.is_some() { DefinitionKind::Family } else { DefinitionKind::System };
                let index = self.define(&system.name, kind, after, statement.span);
                self.callables.extend(index.zip(statement.callable()));
                self.unknowns.extend(index.zip(Some(unknowns)));
            }
            StatementKind::Function(function) => {
                let mark = self.visible.mark();
                self.parameters(
                    &function.parameters,
                    Span::new(function.parameters.last().map_or(0, |last| last.span.end()), statement.span.end()),
                );
                self.function = Some(function.name.clone());
                self.expression(&function.body);
                self.function = None;
                self.visible.restore(mark);
                self.check_is_no_unknown(&function.name);
                let index = self.define(&function.name, DefinitionKind::Function, after, statement.span);
                self.callables.extend(index.zip(statement.callable()));
            }
            StatementKind::Include(system) => self.include(system, after),
            StatementKind::Vars(kind, unknowns) => {
                for (unknown, (name, indices)) in
                    unknowns.iter().filter_map(|unknown| Some((unknown, unknown.as_unknowns()?)))
                {
                    indices.iter().for_each(|index| self.expression(index));
                    match self.own_unknown(&name.text) {
                        Some(first) => self.refer(name.span, Target::Definition(first)),
                        None => {
                            let visible = Span::new(unknown.span.end(), end);
                            let index = self.define(&name, DefinitionKind::Unknown(*kind), visible, unknown.span);
                            self.own.known.extend(index);
                        }
                    }
                }
            }
            StatementKind::Let { name, value } => {
                self.expression(value);
                self.check_is_no_unknown(name);
                self.define(name, DefinitionKind::Let, after, statement.span);
            }
            StatementKind::For { clause, body } => {
                let mark = self.visible.mark();
                self.clause(clause, Span::new(clause.items.span.end(), body.span.end()));
                self.loop_depth += 1;
                self.block(&body.statements, body.span.end());
                self.loop_depth -= 1;
                self.visible.restore(mark);
            }
            StatementKind::Assert { condition, message } => {
                [condition].into_iter().chain(message).for_each(|expr| self.expression(expr));
            }
            StatementKind::Equation { left, right, .. } => {
                [left, right].into_iter().for_each(|side| self.expression(side))
            }
            StatementKind::Seed(value) | StatementKind::Accuracy(value) | StatementKind::Expression(value) => {
                self.expression(value)
            }
            StatementKind::Error => {}
        }
    }

    fn check_is_no_unknown(&mut self, name: &Name) {
        if let Some(own) = self.own_unknown(&name.text) {
            let is_parameter = self.found.definitions[own].kind == DefinitionKind::Unknown(UnknownKind::Parameter);
            let what = if is_parameter { "a parameter" } else { "an unknown" };
            let message = format!("`{}` is already {what} of this system", name.text);
            self.fault(|_| {
                Diagnostic::error("declared-twice", name.span, message).hint("for an equation, leave out `let`")
            });
        }
    }

    fn system(&mut self, system: &'a SystemDeclaration) -> Unknowns {
        let mark = self.visible.mark();
        self.parameters(system.parameters.as_deref().unwrap_or_default(), system.body.span);
        let outer = (self.system.replace(system), std::mem::take(&mut self.loop_depth));
        let outer_unknowns = std::mem::take(&mut self.own);
        self.block(&system.body.statements, system.body.span.end());
        (self.system, self.loop_depth) = outer;
        self.visible.restore(mark);
        std::mem::replace(&mut self.own, outer_unknowns)
    }

    fn parameters(&mut self, parameters: &[Name], visible: Span) {
        let first = self.found.definitions.len();
        for parameter in parameters {
            if self.visible.get(&parameter.text).is_some_and(|&earlier| earlier >= first) {
                let message = format!("`{}` is declared twice", parameter.text);
                self.fault(|_| Diagnostic::error("declared-twice", parameter.span, message));
            }
            self.define(parameter, DefinitionKind::Argument, visible, parameter.span);
        }
    }

    /// The included unknowns keep their definitions, so that they are found and renamed across systems.
    fn include(&mut self, system: &Expr, visible: Span) {
        self.expression(system);
        let name = match &system.kind {
            ExprKind::Name(name) => Some(name),
            ExprKind::Call(call) => Some(&call.name.text),
            _ => None,
        };
        let included = name.and_then(|name| self.unknowns.get(self.visible.get(name)?));
        let included = included.filter(|own| self.n_included + own.known.len() < MOST_REFERENCES).cloned();
        let Unknowns { known, is_open } = included.unwrap_or(Unknowns { known: Vec::new(), is_open: true });
        self.own.is_open |= is_open;
        self.n_included += known.len();
        for index in known {
            let name = self.found.definitions[index].name.clone();
            if self.own_unknown(&name).is_none() {
                self.visible.bind(&name, index);
                self.own.known.push(index);
                self.found.inclusions.push((visible, index));
            }
        }
    }

    fn clause(&mut self, clause: &Clause, visible: Span) {
        self.expression(&clause.items);
        self.define(&clause.name, DefinitionKind::LoopIndex, visible, clause.name.span.to(clause.items.span));
        clause.filter.iter().for_each(|filter| self.expression(filter));
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Name(name) => self.name(name, expr.span),
            ExprKind::Number(digits) if digits.bytes().any(|byte| byte.is_ascii_alphabetic()) => {
                self.exponent(digits, expr.span)
            }
            ExprKind::Number(_) => {}
            ExprKind::Generator(item, clauses) => {
                let mark = self.visible.mark();
                clauses.iter().for_each(|clause| self.clause(clause, expr.span));
                self.expression(item);
                self.visible.restore(mark);
            }
            ExprKind::Call(call) => with_stack(|| self.call(call, expr.span)),
            ExprKind::Index(target, indices)
                if !self.own.is_open
                    && let Some(fault) = self.mathematica_call(target, expr.span) =>
            {
                self.fault(|_| fault);
                indices.iter().for_each(|index| with_stack(|| self.expression(index)));
            }
            ExprKind::Field(target, name) => {
                self.expression(target);
                self.refer(name.span, Target::Field);
            }
            _ => with_stack(|| expr.for_each_child(|child| self.expression(child))),
        }
    }

    fn name(&mut self, name: &Arc<str>, span: Span) {
        let target = match self.look_up(name) {
            None if name.is_empty() => return,
            None if self.is_at_point || self.own.is_open => Target::Field,
            None => {
                if self.reported.insert(name.clone()) {
                    self.fault(|this| this.undeclared(name, span));
                }
                Target::Unresolved
            }
            Some(target) => target,
        };
        self.refer(span, target);
    }

    pub fn look_up(&self, name: &str) -> Option<Target> {
        let own = self.visible.get(name).map(|&index| Target::Definition(index));
        own.or_else(|| self.earlier.get(name).map(|_| Target::Earlier))
            .or_else(|| commands::constant(name).map(Target::Constant))
    }

    /// `2e1` is twenty, even where `e1` is an unknown.
    fn exponent(&mut self, digits: &str, span: Span) {
        let (factor, rest) = digits.split_at(digits.find(['e', 'E']).unwrap_or(0));
        let name = rest.split(['+', '-']).next().unwrap_or(rest);
        if factor.len() <= 4 && self.own_unknown(name).is_some() {
            let message = format!("`{digits}` is one number, although `{name}` is an unknown");
            let star = (Span::at(span.start() + factor.len()), "*".into());
            self.fault(|_| {
                Diagnostic::warning("ambiguous-exponent", span, message)
                    .fix(format!("Write `{factor}*{rest}` for a product"), [star])
            });
        }
    }

    fn call(&mut self, call: &Call, span: Span) {
        let name = &call.name;
        if let Some(fault) = self.sympy_solver(call, span) {
            // A tuple of equations is a fault of syntax, which only this explains.
            self.is_quiet = false;
            self.fault(|_| fault);
            // It may as well be a call that is being typed, which completion has to know.
            self.refer(name.span, commands::find(&name.text).map_or(Target::Unresolved, Target::Command));
            return self.is_quiet = true;
        }
        let target = self.look_up(&name.text);
        let is_recursive = self.function.as_ref().is_some_and(|function| function.text == name.text);
        if is_recursive {
            let fault = Diagnostic::error(
                "recursive-function",
                name.span,
                format!("the function `{}` calls itself", name.text),
            );
            self.fault(|_| {
                fault.hint("a function can use only what is declared before it; `sum`, `prod` and `for` repeat things")
            });
        }
        let callable = match (target, self.earlier.get(&name.text)) {
            _ if is_recursive => Some(None),
            (Some(Target::Definition(index)), _) => self.callables.get(&index).cloned().map(Some),
            (Some(Target::Earlier), Some(Value::Closure(closure))) => Some(Some(closure.declaration.clone())),
            (Some(Target::Earlier), Some(Value::Pending(ty))) => ty.called().map(|_| None),
            _ => None,
        };
        let declared = callable.as_ref().map(|callable| callable.as_ref().map(Callable::parameters));
        let command = commands::find(&name.text).filter(|_| declared.is_none());
        self.refer(name.span, command.map(Target::Command).or(target).unwrap_or(Target::Unresolved));
        let fault = match (declared, command) {
            (Some(parameters), _) => {
                parameters.and_then(|parameters| commands::assign_declared(parameters, call, span).err())
            }
            (None, Some(command)) => command.assign(call, span).err(),
            (None, None) => {
                self.fault(|this| this.sympy_call(call, span).unwrap_or_else(|| this.not_callable(call, target)));
                None
            }
        };
        if let Some(fault) = fault {
            self.fault(|_| *fault);
        }
        for (position, Argument { name: label, value }) in call.arguments.iter().enumerate() {
            let parameter = command.and_then(|command| match label {
                Some(label) => command.parameter(&label.text),
                None => command.parameters.get(position),
            });
            if let Some(label) = label {
                let option = command.zip(parameter).map(|(command, parameter)| Target::Option(command, parameter));
                let own =
                    declared.flatten().and_then(|parameters| parameters.iter().find(|own| own.text == label.text));
                let own = own.filter(|_| matches!(target, Some(Target::Definition(_))) && self.keeps_references);
                let own = own
                    .and_then(|own| self.found.definitions.iter().rposition(|definition| definition.span == own.span));
                self.refer(label.span, option.or(own.map(Target::Definition)).unwrap_or(Target::Unresolved));
            }
            // After a misspelt command or option, a bare name may well be one of its words.
            let may_be_word = label.is_some() && parameter.is_none() && declared.is_none();
            match (parameter.map(|parameter| (parameter, parameter.accepts)), value.as_name()) {
                (Some((parameter, Accepts::Words(words))), Some(word)) if words.contains(&&*word.text) => {
                    self.refer(word.span, Target::Word(parameter));
                }
                (Some((_, Accepts::Words(words))), Some(word)) if self.look_up(&word.text).is_none() => {
                    let message = format!("expected {}, found `{}`", wording::quoted(words, "or"), word.text);
                    let fault = Diagnostic::error("unknown-word", word.span, message);
                    let begins = words.iter().copied().find(|known| known.starts_with(&*word.text));
                    let nearest = wording::nearest(&word.text, words.iter().copied()).or(begins);
                    self.fault(|_| nearest.into_iter().fold(fault, |fault, nearest| fault.replace(word.span, nearest)));
                }
                (accepts, _) => {
                    let outer = self.is_at_point;
                    self.is_at_point |= may_be_word
                        || accepts.is_some_and(|(_, accepts)| accepts.has_unknowns() || accepts == Accepts::Unknown);
                    self.expression(value);
                    self.is_at_point = outer;
                }
            }
        }
    }

    /// Ties `p.x` to the declaration of `x`, where there is no doubt which that is.
    fn link_unknowns(&mut self) {
        let mut unknowns = FxHashMap::<&str, Option<usize>>::default();
        for (index, definition) in self.found.definitions.iter().enumerate() {
            if definition.is_unknown() {
                unknowns.entry(&definition.name).and_modify(|only| *only = None).or_insert(Some(index));
            }
        }
        for reference in self.found.references.iter_mut().filter(|reference| matches!(reference.target, Target::Field))
        {
            let (before, name) = (&self.text[..reference.span.start()], &self.text[reference.span.range()]);
            match unknowns.get(name) {
                Some(&Some(index))
                    if before.trim_end().ends_with('.') && FIELDS.iter().any(|field| field.name == name) =>
                {
                    self.found.fields_or_unknowns.push((reference.span, index))
                }
                Some(&Some(index)) => reference.target = Target::Definition(index),
                _ => {}
            }
        }
    }

    pub fn own_unknown(&self, name: &str) -> Option<usize> {
        self.visible.get(name).copied().filter(|&index| self.found.definitions[index].is_unknown())
    }

    fn define(&mut self, name: &Name, kind: DefinitionKind, visible: Span, extent: Span) -> Option<usize> {
        let ty = match kind {
            _ if name.text.is_empty() => return None,
            DefinitionKind::System => Type::System,
            DefinitionKind::Family => Type::Family,
            DefinitionKind::Function => Type::Function,
            _ => Type::Any,
        };
        let index = self.found.definitions.len();
        self.found.definitions.push(Definition { name: name.text.clone(), kind, span: name.span, visible, extent, ty });
        self.visible.bind(&name.text, index);
        Some(index)
    }

    fn refer(&mut self, span: Span, target: Target) {
        if self.keeps_references && !span.is_empty() && self.found.references.len() < MOST_REFERENCES {
            self.found.references.push(Reference { span, target });
        }
    }

    fn fault(&mut self, make: impl FnOnce(&Self) -> Diagnostic) {
        if !self.is_quiet && self.found.diagnostics.len() < 2 * MAX_DIAGNOSTICS {
            let fault = make(self);
            // Warnings must leave room for the first error, or a run would start on a faulty script.
            if fault.is_error() || self.found.diagnostics.len() < MAX_DIAGNOSTICS {
                self.found.diagnostics.push(fault);
            }
        }
    }
}

//! What may be written at the cursor, the likeliest first.

use rustc_hash::FxHashSet;

use super::place::{Bracket, Callee, Place};
use super::{Assistant, Kind, described, keywords, signature};
use crate::analysis::{DefinitionKind, Target};
use crate::commands::{self, Accepts, CONSTANTS, Command, Parameter, Stage};
use crate::source::Span;
use crate::syntax::TokenKind::*;
use crate::syntax::tree::{Expr, ExprKind};
use crate::value::{FIELDS, Type};

pub struct Completions {
    /// What has been typed of the word, which each item starts with.
    pub replace: Span,
    pub items: Vec<Completion>,
}

pub struct Completion {
    pub label: String,
    pub kind: Kind,
    pub detail: String,
    /// In Markdown, and perhaps empty.
    pub documentation: String,
    pub insert: String,
    /// A longer text with tab stops, for the editors that have them.
    pub snippet: Option<String>,
}

impl Assistant {
    pub fn complete(&self, offset: usize) -> Completions {
        let place = self.place(offset);
        let mut items = if self.is_in_literal(offset) { Vec::new() } else { self.candidates(&place) };
        let typed = self.at(place.typed).to_lowercase();
        let mut seen = FxHashSet::default();
        items.retain(|item| {
            item.label.to_lowercase().starts_with(&typed) && seen.insert((item.label.clone(), item.kind.name()))
        });
        // Whoever is changing the name of a call has its brackets already.
        if self.text[place.typed.end()..].starts_with(|next: char| next == '(' || next.is_alphanumeric()) {
            items.iter_mut().for_each(|item| item.snippet = None);
        }
        Completions { replace: place.typed, items }
    }

    fn is_in_literal(&self, offset: usize) -> bool {
        // A point asks an editor for completions, which the one in a number or a range does not mean.
        self.token_before(offset).is_some_and(|token| match token.kind {
            Comment | UnclosedText | Number | DotDot => true,
            Text => offset < token.span.end(),
            _ => false,
        })
    }

    fn candidates(&self, place: &Place) -> Vec<Completion> {
        let kinds: Vec<_> = place.before.iter().map(|token| token.kind).collect();
        let is_juxtaposed = place.before.last().is_some_and(|last| last.span.end() == place.typed.start());
        match (&kinds[..], place.brackets.last()) {
            ([], _) => {
                let (names, starters) = (self.operands(place, &[Type::Any]), starters(place));
                if place.in_system { [names, starters] } else { [starters, names] }.into_iter().flatten().collect()
            }
            // A new name is being made up.
            ([System, ..] | [.., Let | For] | [Let, Name], _) | ([Vars | Angles | Projective | Params, ..], None) => {
                Vec::new()
            }
            ([Let, Name, OpenParen, rest @ ..], Some(_)) if !rest.contains(&Equals) => Vec::new(),
            // Until a name follows them, these words are names themselves.
            ([Name], _)
                if place.in_system && ["angles", "projective", "params"].contains(&self.at(place.before[0].span)) =>
            {
                Vec::new()
            }
            ([Name | Include], _) if place.in_system && self.at(place.before[0].span) == "include" => {
                self.operands(place, &[Type::System])
            }
            ([.., For, Name], _) => vec![keyword("in")],
            ([.., Dot], _) => self.fields(place),
            ([.., Number | Superscript], _) if is_juxtaposed => self.operands(place, &[Type::Any]),
            ([.., Name | Number | Superscript | Text | True | False | CloseParen | CloseBracket], bracket) => {
                let logic = kinds.contains(&If) || kinds[0] == Assert;
                let words = [
                    ("for", bracket.is_some()),
                    ("if", kinds.contains(&In)),
                    ("else", kinds.contains(&If) && !kinds.contains(&In)),
                    ("and", logic),
                    ("or", logic),
                ];
                words.into_iter().filter(|word| word.1).map(|word| keyword(word.0)).collect()
            }
            ([.., OpenParen | Comma | Equals], Some(bracket)) if bracket.callee.is_some() => {
                self.arguments(place, bracket)
            }
            _ => self.operands(place, &[Type::Any]),
        }
    }

    fn arguments(&self, place: &Place, bracket: &Bracket) -> Vec<Completion> {
        let Some(parameter) = bracket.parameter() else {
            let options: Vec<_> = bracket.unused_options().map(option).collect();
            let is_declared = matches!(bracket.callee, Some(Callee::Declared(_)));
            return if is_declared || bracket.label.is_some() { self.operands(place, &[Type::Any]) } else { options };
        };
        match parameter.accepts {
            Accepts::Words(words) => {
                let documentation = signature::markdown(parameter);
                words
                    .iter()
                    .map(|word| Completion { documentation: documentation.clone(), ..item(word, Kind::Word, "") })
                    .collect()
            }
            Accepts::Types([Type::Bool]) => vec![keyword("true"), keyword("false")],
            Accepts::Types(types) => self.operands(place, types),
            Accepts::Count => self.operands(place, &[Type::Number]),
            Accepts::Unknown => self.unknowns(),
            Accepts::AtPoint | Accepts::Symmetries | Accepts::Map | Accepts::Objective => {
                self.unknowns().into_iter().chain(self.operands(place, &[Type::Any])).collect()
            }
        }
    }

    /// The names and commands that can begin a value of one of the `wanted` types.
    fn operands(&self, place: &Place, wanted: &[Type]) -> Vec<Completion> {
        let statement = place.before.first().map_or(place.typed, |first| first.span).start();
        let inclusions = self.analysis.inclusions.iter().filter(|(visible, _)| visible.touches(place.typed.start()));
        let included: FxHashSet<Span> = inclusions.map(|&(_, index)| self.analysis.definitions[index].span).collect();
        // A `let` cannot use its own name, but the index of a generator comes after its uses.
        let visible = self.analysis.definitions.iter().rev().filter(|definition| {
            (definition.visible.touches(place.typed.start()) || included.contains(&definition.span))
                && (!matches!(definition.kind, DefinitionKind::Let | DefinitionKind::Function)
                    || definition.span.start() < statement)
        });
        let mut own: Vec<_> =
            visible.map(|own| (&*own.name, own.ty, Kind::of_definition(own), described(own))).collect();
        own.extend(
            self.earlier.iter().map(|(name, value)| (name, value.ty(), Kind::of_type(value.ty()), value.ty().name())),
        );
        own.extend(CONSTANTS.iter().map(|constant| (constant.name, Type::Number, Kind::Constant, constant.summary)));
        let mut unhidden = FxHashSet::default();
        own.retain(|&(name, _, kind, _)| {
            unhidden.insert(name) && !(place.in_system && kind == Kind::System && wanted != [Type::System])
        });

        // A result of another type may still be indexed, or have a field, of the type that is wanted.
        let fits = |ty: Type| ty.may_be(wanted) || ty.called().is_some_and(|result| result.may_be(wanted));
        let leads_there = |ty: Type| {
            ty.item().is_some_and(fits)
                || matches!(ty, Type::Cascade | Type::Level | Type::RootCount) && fits(Type::Number)
        };
        own.retain(|&(_, ty, ..)| fits(ty) || leads_there(ty));
        own.sort_by_key(|&(name, ty, kind, _)| (!fits(ty), kind == Kind::Constant, kind != Kind::Unknown, name));

        let commands = commands::all()
            .filter(|command| fits(command.returns) && (!place.in_system || command.stage == Stage::Check));
        own.into_iter().map(|(name, _, kind, detail)| item(name, kind, detail)).chain(commands.map(command)).collect()
    }

    fn fields(&self, place: &Place) -> Vec<Completion> {
        let dot = place.before.last().map_or(0, |dot| dot.span.start());
        let mut owner = Type::Any;
        for statement in self.analysis.parse.statements.iter().filter(|statement| statement.span.touches(dot)) {
            statement.walk(&mut |expr| match &expr.kind {
                ExprKind::Field(target, name) if (target.span.end()..name.span.start()).contains(&dot) => {
                    owner = self.type_of(target)
                }
                _ => {}
            });
        }
        let fields = FIELDS.iter().filter(|field| owner.may_be(field.of));
        let fields =
            fields.map(|field| Completion { documentation: field.summary.into(), ..item(field.name, Kind::Field, "") });
        let unknowns = if owner.may_be(&[Type::Point]) { self.unknowns() } else { Vec::new() };
        unknowns.into_iter().chain(fields).collect()
    }

    fn type_of(&self, expr: &Expr) -> Type {
        let of_name = |span: Span| match self.name_at(span.end())?.target {
            Target::Definition(index) => Some(self.analysis.definitions[index].ty),
            Target::Earlier => self.earlier.get(self.at(span)).map(|value| value.ty()),
            Target::Command(command) => Some(command.returns),
            _ => None,
        };
        let known = match &expr.kind {
            ExprKind::Name(_) => of_name(expr.span),
            ExprKind::Call(call) => of_name(call.name.span).map(|ty| ty.called().unwrap_or(ty)),
            ExprKind::Index(target, _) => self.type_of(target).item(),
            ExprKind::Field(_, name) => {
                FIELDS.iter().find(|field| field.name == &*name.text).map(|field| field.returns)
            }
            _ => None,
        };
        known.unwrap_or(Type::Any)
    }

    /// The unknowns of every system in sight, as it is not known before a run which one a point belongs to.
    fn unknowns(&self) -> Vec<Completion> {
        let own = self.analysis.definitions.iter().filter(|definition| definition.is_unknown());
        let earlier = self.earlier.iter().filter_map(|(_, value)| value.system()).flat_map(|system| system.declared());
        let names = own.map(|own| &*own.name).chain(earlier.filter_map(|unknown| unknown.name.split('[').next()));
        names.map(|name| item(name, Kind::Unknown, "unknown")).collect()
    }
}

fn item(label: &str, kind: Kind, detail: &str) -> Completion {
    Completion {
        label: label.into(),
        kind,
        detail: detail.into(),
        documentation: String::new(),
        insert: label.into(),
        snippet: None,
    }
}

fn keyword(word: &str) -> Completion {
    Completion { documentation: keywords::markdown(word).unwrap_or_default(), ..item(word, Kind::Keyword, "") }
}

fn starters(place: &Place) -> Vec<Completion> {
    let allowed =
        keywords::STARTERS.iter().filter(|starter| if place.in_system { starter.in_system } else { starter.in_script });
    let completion = |starter: &keywords::Starter| Completion {
        label: starter.label.into(),
        snippet: Some(starter.snippet.into()),
        ..keyword(starter.keyword)
    };
    allowed.map(completion).collect()
}

fn command(command: &Command) -> Completion {
    let stops = command.parameters.iter().zip(1..).map(|(parameter, stop)| format!("${{{stop}:{}}}", parameter.name));
    Completion {
        documentation: command.manual(),
        snippet: Some(format!("{}({})", command.name, stops.collect::<Vec<_>>().join(", "))),
        ..item(command.name, Kind::Command, &command.signature())
    }
}

fn option(option: &Parameter) -> Completion {
    let snippet = match option.accepts {
        Accepts::Words(words) => Some(format!("{} = ${{1|{}|}}", option.name, words.join(","))),
        _ => None,
    };
    let (documentation, insert) = (signature::markdown(option), format!("{} = ", option.name));
    Completion { documentation, insert, snippet, ..item(option.name, Kind::Option, "option") }
}

//! Expressions as source, which is how the language takes them.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use hsys_language::calling::{Argument, signed_decimal, unknown_name};
use hsys_language::limits::MAX_SOURCE_BYTES;
use hsys_language::wording::counted;
use hsys_solver::algebra::Binding;

use super::calls::decimal;
use super::expr::{Expr, Head, Node};
use super::{Error, ErrorKind};

/// A part that is used twice gets a name if it has more bytes than this. Written out, such parts can grow exponentially.
const SHORT: usize = 40;

#[derive(Clone)]
struct Piece(String, Binding);

pub(super) struct Writer {
    /// The statements that name shared parts. `None` where no statement can stand.
    pub lets: Option<Vec<String>>,
    pub symbols: BTreeSet<String>,
}

/// One expression, or with `is_list` any number, as the argument of a command.
pub(super) fn argument(exprs: &[&Expr], is_list: bool) -> Result<Argument, Error> {
    let mut writer = Writer::inline();
    let text = writer.write(exprs)?.join(", ");
    let text = if is_list { format!("[{text}]") } else { text };
    Ok(Argument::Expression { text, symbols: writer.symbols.into_iter().collect() })
}

impl Writer {
    pub fn inline() -> Self {
        Self { lets: None, symbols: BTreeSet::new() }
    }

    pub fn in_system() -> Self {
        Self { lets: Some(Vec::new()), ..Self::inline() }
    }

    /// It does not recurse, since a long sum is as deep as it is long.
    pub fn write(&mut self, exprs: &[&Expr]) -> Result<Vec<String>, Error> {
        let key = |expr: &Expr| Arc::as_ptr(&expr.0);
        let (mut uses, mut order) = (HashMap::<*const Node, usize>::new(), Vec::new());
        let mut pending: Vec<(&Expr, bool)> = exprs.iter().rev().map(|&expr| (expr, false)).collect();
        while let Some((expr, has_operands)) = pending.pop() {
            if has_operands {
                order.push(expr);
            } else if *uses.entry(key(expr)).and_modify(|count| *count += 1).or_insert(1) == 1 {
                pending.push((expr, true));
                pending.extend(expr.0.operands.iter().rev().map(|operand| (operand, false)));
            }
        }

        // Each piece is moved to its last use, so that a sum grows in place.
        let mut pieces = HashMap::<*const Node, (Piece, usize)>::new();
        let take = |pieces: &mut HashMap<_, (Piece, usize)>, expr: &Expr| {
            let (piece, left) = pieces.remove(&key(expr)).expect("operands are written first");
            pieces.extend((left > 1).then(|| (key(expr), (piece.clone(), left - 1))));
            piece
        };
        for expr in order {
            let operands = expr.0.operands.iter().map(|operand| take(&mut pieces, operand)).collect();
            let (piece, n_uses) = (self.piece(&expr.0.head, operands)?, uses[&key(expr)]);
            if piece.0.len() > MAX_SOURCE_BYTES {
                let limit = counted(MAX_SOURCE_BYTES, "byte");
                return Err(Error::new(ErrorKind::Limit, format!("written out, this passes the limit of {limit}")));
            }
            pieces.insert(key(expr), (if n_uses > 1 { self.shared(piece) } else { piece }, n_uses));
        }
        Ok(exprs.iter().map(|expr| take(&mut pieces, expr).0).collect())
    }

    fn shared(&mut self, piece: Piece) -> Piece {
        let Some(lets) = self.lets.as_mut().filter(|_| piece.0.len() > SHORT) else { return piece };
        let name = format!("_part{}", lets.len() + 1);
        lets.push(format!("let {name} = {}", piece.0));
        Piece(name, Binding::Atom)
    }

    fn piece(&mut self, head: &Head, operands: Vec<Piece>) -> Result<Piece, Error> {
        let mut operands = operands.into_iter();
        let mut operand = |least: Binding| match operands.next() {
            Some(Piece(text, binding)) if binding < least => format!("({text})"),
            piece => piece.map(|piece| piece.0).unwrap_or_default(),
        };
        let number =
            |text: String| if text.starts_with('-') { Piece(text, Binding::Sum) } else { Piece(text, Binding::Atom) };
        Ok(match *head {
            Head::Symbol(ref name) => {
                let name = unknown_name(name).map_err(|fault| Error::of_diagnostic(&fault))?;
                self.symbols.insert(name.clone());
                Piece(name, Binding::Atom)
            }
            Head::Whole(whole) => number(whole.to_string()),
            Head::Real(real) => {
                signed_decimal(&decimal(real)).map_err(|fault| Error::of_diagnostic(&fault))?;
                number(decimal(real))
            }
            // The line end closes any comment.
            Head::Source(ref text) => {
                Piece(format!("({text}{})", if text.contains('#') { "\n" } else { "" }), Binding::Atom)
            }
            // A symbol may be called `pi`.
            Head::Pi => Piece("acos(-1)".into(), Binding::Atom),
            Head::Operator('+') => Piece(operand(Binding::Sum) + " + " + &operand(Binding::Sum), Binding::Sum),
            Head::Operator('-') => Piece(operand(Binding::Sum) + " - " + &operand(Binding::Product), Binding::Sum),
            Head::Operator('*') => {
                Piece(operand(Binding::Product) + "*" + &operand(Binding::Product), Binding::Product)
            }
            Head::Operator(_) => Piece(operand(Binding::Product) + "/" + &operand(Binding::Power), Binding::Product),
            Head::Negative => Piece(format!("-{}", operand(Binding::Product)), Binding::Sum),
            Head::Power(exponent) => Piece(format!("{}^{exponent}", operand(Binding::Atom)), Binding::Power),
            Head::Function(name) => Piece(format!("{name}({})", operand(Binding::Sum)), Binding::Atom),
        })
    }
}

//! The figures shown at the end of a line: an equation's degree and terms, and a system's cost.

use std::collections::BTreeMap;

use super::Assistant;
use crate::diagnostic::shortened;
use crate::source::Span;
use crate::syntax::TokenKind;
use crate::wording::counted;

pub struct Hint {
    pub offset: usize,
    pub label: String,
}

/// The least and the most, over all the times that a loop or a family built an equation.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    degree: (u32, u32),
    terms: (usize, usize),
}

impl Assistant {
    /// The hints that stand within `span`, in the order of the text.
    pub fn hints(&self, span: Span) -> Vec<Hint> {
        let equations = self.equations(|equation| span.touches(equation.end())).into_iter();
        let mut hints: Vec<_> =
            equations.map(|(at, extent)| Hint { offset: at.end(), label: extent.label() }).collect();

        let sites: Vec<_> =
            self.costs.sites.iter().map(|(site, cost)| (self.end_of_head(*site), *site, cost)).collect();
        for together in sites.chunk_by(|a, b| a.0 == b.0).filter(|together| span.touches(together[0].0)) {
            for &(offset, site, cost) in together {
                let name = if together.len() > 1 { format!("{}: ", shortened(self.at(site))) } else { String::new() };
                hints.push(Hint { offset, label: name + &cost.summary() });
            }
        }
        hints.sort_by_key(|hint| hint.offset);
        hints
    }

    pub(super) fn equations(&self, wanted: impl Fn(Span) -> bool) -> BTreeMap<Span, Extent> {
        let mut extents = BTreeMap::new();
        for built in self.analysis.equations.iter().filter(|built| wanted(built.span)) {
            let first = Extent { degree: (built.degree, built.degree), terms: (built.terms, built.terms) };
            let Extent { degree, terms } = extents.entry(built.span).or_insert(first);
            *degree = (degree.0.min(built.degree), degree.1.max(built.degree));
            *terms = (terms.0.min(built.terms), terms.1.max(built.terms));
        }
        extents
    }

    /// The end of the statement that holds `site`, or of the head of its block. There a hint does not split the code.
    fn end_of_head(&self, site: Span) -> usize {
        let tokens = &self.analysis.parse.tokens;
        let mut later = tokens[tokens.partition_point(|token| token.span.start() < site.end())..].iter();
        later
            .find(|token| matches!(token.kind, TokenKind::End | TokenKind::OpenBrace))
            .map_or(site, |end| end.span)
            .end()
    }
}

impl Extent {
    /// Such as "degree 1 to 4, 5 terms".
    pub fn label(self) -> String {
        let Self { degree, terms } = self;
        let from = |least: usize, most: usize| if least < most { format!("{least} to ") } else { String::new() };
        let (lowest, fewest) = (from(degree.0 as usize, degree.1 as usize), from(terms.0, terms.1));
        format!("degree {lowest}{}, {fewest}{}", degree.1, counted(terms.1, "term"))
    }
}

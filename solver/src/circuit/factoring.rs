//! Splits each product into two factors, so that as many as possible are computed anyway.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Factors, Graph, Id, Node, ONE};

/// Searching for a known divisor takes time quadratic in the number of factors, so longer products are just halved.
const LONGEST_SEARCH: usize = 24;

#[derive(Default)]
pub(super) struct Factoring {
    halves: FxHashMap<Id, [Id; 2]>,
    seen: FxHashSet<Id>,
}

impl Factoring {
    pub fn halves(&self, product: Id) -> Option<[Id; 2]> {
        self.halves.get(&product).copied()
    }

    /// Splits every product that `roots` depend on, reusing those of earlier calls.
    pub fn extend(&mut self, graph: &mut Graph, roots: impl Iterator<Item = Id>) {
        let (mut stack, mut products): (Vec<Id>, Vec<(u64, Id)>) = (roots.collect(), Vec::new());
        while let Some(id) = stack.pop() {
            if id == ONE || !self.seen.insert(id) {
                continue;
            }
            match graph.node(id) {
                Node::Input(_) => {}
                Node::Sum(terms) => stack.extend(terms.iter().map(|&(term, _)| term)),
                Node::Reciprocal(of) => stack.push(*of),
                Node::Product(factors) => {
                    stack.extend(factors.iter().map(|&(factor, _)| factor));
                    products.push((factors.iter().map(|&(_, exponent)| u64::from(exponent)).sum(), id));
                }
            }
        }
        products.sort_unstable();
        for (_, product) in products {
            self.split(graph, product);
        }
    }

    fn split(&mut self, graph: &mut Graph, product: Id) {
        let node = graph.shared_node(product);
        let Node::Product(factors) = &*node else { return };
        if self.halves.contains_key(&product) {
            return;
        }
        let halves = self.cheapest(graph, factors).map(|half| graph.product_node(half));
        for half in halves {
            self.split(graph, half);
        }
        self.halves.insert(product, halves);
    }

    fn cheapest(&self, graph: &Graph, factors: &Factors) -> [Factors; 2] {
        let is_known = |factors: &Factors| {
            matches!(factors.as_slice(), [(_, 1)])
                || graph.find_product(factors.clone()).is_some_and(|id| self.halves.contains_key(&id))
        };
        let cut = |at: usize| [factors[..at].to_vec(), factors[at..].to_vec()];
        let mut best = match *factors.as_slice() {
            [(base, exponent)] => [vec![(base, exponent / 2)], vec![(base, exponent - exponent / 2)]],
            _ => cut(factors.len() / 2),
        };
        if factors.len() > LONGEST_SEARCH {
            return best;
        }
        let without_one = (0..factors.len()).rev().map(|k| {
            let mut rest = factors.clone();
            rest[k].1 -= 1;
            rest.retain(|&(_, exponent)| exponent > 0);
            [rest, vec![(factors[k].0, 1)]]
        });
        // Taking off one factor at a time would make a long chain, unless the rest is there already.
        let without_one = without_one.filter(|[rest, _]| is_known(rest));
        let mut least = u32::MAX;
        for halves in [best.clone()].into_iter().chain(without_one).chain((1..factors.len()).map(cut)) {
            let missing = halves.iter().filter(|half| !is_known(half));
            let cost =
                missing.map(|half| half.iter().map(|&(_, exponent)| exponent.ilog2() * 2 + 1).sum::<u32>()).sum();
            if cost < least {
                (least, best) = (cost, halves);
            }
            if least == 0 {
                break;
            }
        }
        best
    }
}

/// A way to compute monomials by multiplying in pairs. Slots 0 to n - 1 hold the unknowns and slot n holds 1.
pub struct MonomialChain {
    /// Each further slot is the product of two before it.
    pub products: Vec<[u32; 2]>,
    /// The slot of each monomial that was asked for.
    pub slots: Vec<u32>,
}

impl MonomialChain {
    pub fn new<'a>(n: usize, exponents: impl Iterator<Item = &'a Vec<u32>>) -> Self {
        let mut graph = Graph::new();
        let unknowns = graph.inputs(n);
        let nodes: Vec<Id> =
            exponents.map(|powers| graph.powers(unknowns.iter().zip(powers.iter().copied())).node).collect();
        let mut factoring = Factoring::default();
        factoring.extend(&mut graph, nodes.iter().copied());
        let mut placed = unknowns.iter().map(|unknown| unknown.node).chain([ONE]).zip(0..).collect();
        let mut products = Vec::new();
        let slots = nodes.iter().map(|&node| factoring.place(node, &mut placed, &mut products)).collect();
        Self { products, slots }
    }
}

impl Factoring {
    fn place(&self, node: Id, placed: &mut FxHashMap<Id, u32>, products: &mut Vec<[u32; 2]>) -> u32 {
        if let Some(&slot) = placed.get(&node) {
            return slot;
        }
        let halves = self.halves[&node].map(|half| self.place(half, placed, products));
        products.push(halves);
        let slot = placed.len() as u32;
        placed.insert(node, slot);
        slot
    }
}

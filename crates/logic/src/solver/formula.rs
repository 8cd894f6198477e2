//! One query, cut out of the arena and numbered afresh.

use super::Assignment;
use crate::term::{Binary, Node, Range, Term, TermSet, Terms};

pub struct Item {
    pub term: Term,
    pub node: Node,
    pub range: Range,
    /// The places of the node's parts.
    pub parts: [usize; 3],
}

impl Item {
    pub fn place_of(&self, part: Term) -> usize {
        self.parts[self.node.parts().position(|own| own == part).unwrap_or(0)]
    }

    pub fn used_parts(&self) -> &[usize] {
        &self.parts[..self.node.parts().count()]
    }
}

/// Parts come before what they are parts of.
pub struct Formula {
    pub items: Vec<Item>,
    /// The places of the conditions that must all hold.
    pub roots: Vec<usize>,
    pub variables: Vec<usize>,
}

impl Formula {
    pub fn new(terms: &Terms, goal: Term, facts: &[Term]) -> Self {
        let mut all = terms.closure(facts.iter().copied().chain([goal]));
        let mut roots = vec![goal];
        if !facts.is_empty() {
            roots.extend(related(terms, goal, facts, &all));
            all = terms.closure(roots.iter().copied());
        }
        let place = places(&all);
        let item = |&term: &Term| {
            let node = terms.node(term);
            let (mut parts, mut count) = ([0; 3], 0);
            node.each_part(|part| {
                parts[count] = place(part);
                count += 1;
            });
            Item { term, node, range: terms.range(term), parts }
        };
        let items: Vec<Item> = all.iter().map(item).collect();
        let variables = (0..items.len()).filter(|&place| matches!(items[place].node, Node::Variable(_))).collect();
        Self { items, roots: roots.into_iter().map(place).collect(), variables }
    }

    /// Fills in the value of every item from those of the variables; `false` if one is too large.
    pub fn evaluate(&self, values: &mut [i128]) -> bool {
        for (place, item) in self.items.iter().enumerate() {
            let [a, b, c] = item.parts.map(|part| values[part]);
            values[place] = match item.node {
                Node::Variable(_) => continue,
                Node::Bool(truth) => truth.into(),
                Node::Int(_) => item.range.low,
                Node::Ite(..) => [c, b][a as usize],
                Node::Binary(Binary::Add, ..) if a.abs() < 1 << 100 && b.abs() < 1 << 100 => a + b,
                Node::Binary(op, ..) => match op.apply(a, b) {
                    Some(value) => value,
                    None => return false,
                },
                Node::Wrap { bits, signed, .. } => Range::sized(bits, signed).wrap(a),
                Node::Not(_) => 1 - a,
                Node::And(..) => a & b,
                Node::Or(..) => a | b,
                Node::Less(..) => (a < b).into(),
                Node::Equal(..) => (a == b).into(),
                _ => return false,
            };
        }
        true
    }

    pub fn holds(&self, values: &mut [i128]) -> bool {
        self.evaluate(values) && self.roots.iter().all(|&root| values[root] == 1)
    }

    pub fn assignment(&self, values: &[i128]) -> Assignment {
        self.variables.iter().map(|&place| (self.items[place].term, values[place])).collect()
    }
}

/// Finds each of some sorted terms among them.
fn places(terms: &[Term]) -> impl Fn(Term) -> usize + use<> {
    let mut places = vec![0; terms.last().map_or(0, |last| last.index() + 1)];
    terms.iter().zip(0_u32..).for_each(|(term, place)| places[term.index()] = place);
    move |term| places[term.index()] as usize
}

/// The facts that share a variable with the goal, directly or through other facts. `all` has the parts of them all.
fn related(terms: &Terms, goal: Term, facts: &[Term], all: &[Term]) -> Vec<Term> {
    let mut groups = petgraph::unionfind::UnionFind::<u32>::new(all.len());
    let place_of = places(all);
    for (&term, place) in all.iter().zip(0..) {
        terms.node(term).each_part(|part| {
            if !terms.sources(part).is_empty() {
                groups.union(place_of(part) as u32, place);
            }
        });
    }
    let (own, mut seen) = (groups.find_mut(place_of(goal) as u32), TermSet::default());
    let mut is_related = |fact: Term| fact == Term::FALSE || groups.find_mut(place_of(fact) as u32) == own;
    facts.iter().copied().filter(|&fact| seen.insert(fact) && is_related(fact)).collect()
}

//! Narrows the range of every item, given that the roots hold.

use super::formula::{Formula, Item};
use crate::term::{Binary, Node, Range};

const MAX_ROUNDS: usize = 8;
const TRUE: Range = Range { low: 1, high: 1 };
const FALSE: Range = Range { low: 0, high: 0 };

/// `None` if the formula cannot hold.
pub fn narrow(formula: &Formula) -> Option<Vec<Range>> {
    let mut bounds = Bounds { ranges: formula.items.iter().map(|item| item.range).collect(), changed: false };
    for &root in &formula.roots {
        bounds.limit(root, TRUE)?;
    }
    for _ in 0..MAX_ROUNDS {
        bounds.changed = false;
        for (place, item) in formula.items.iter().enumerate().rev() {
            bounds.push_down(place, item)?;
        }
        for (place, item) in formula.items.iter().enumerate() {
            bounds.limit(place, item.node.range(|part| bounds.ranges[item.place_of(part)]))?;
        }
        if !bounds.changed {
            break;
        }
    }
    Some(bounds.ranges)
}

struct Bounds {
    ranges: Vec<Range>,
    changed: bool,
}

impl Bounds {
    fn limit(&mut self, place: usize, range: Range) -> Option<()> {
        let narrowed = self.ranges[place].meet(range);
        self.changed |= narrowed != self.ranges[place];
        self.ranges[place] = narrowed;
        (!narrowed.is_empty()).then_some(())
    }

    /// Takes `value` out of a range, where it is one of the ends.
    fn exclude(&mut self, place: usize, value: Option<i128>) -> Option<()> {
        let Range { low, high } = self.ranges[place];
        self.limit(
            place,
            Range { low: low + i128::from(Some(low) == value), high: high - i128::from(Some(high) == value) },
        )
    }

    /// `a + gap <= b`
    fn order(&mut self, a: usize, b: usize, gap: i128) -> Option<()> {
        self.limit(a, Range::new(Range::ALL.low, self.ranges[b].high - gap))?;
        self.limit(b, Range::new(self.ranges[a].low + gap, Range::ALL.high))
    }

    fn push_down(&mut self, place: usize, item: &Item) -> Option<()> {
        let own = self.ranges[place];
        let [a, b, c] = item.parts;
        let [first, second, third] = item.parts.map(|part| self.ranges[part]);
        match (item.node, own) {
            (Node::Not(_), _) => self.limit(a, Range { low: 1 - own.high, high: 1 - own.low }),
            (Node::And(..), TRUE) | (Node::Or(..), FALSE) => self.limit(a, own).and(self.limit(b, own)),
            (Node::And(..), FALSE) | (Node::Or(..), TRUE) if first.meet(own).is_empty() => self.limit(b, own),
            (Node::And(..), FALSE) | (Node::Or(..), TRUE) if second.meet(own).is_empty() => self.limit(a, own),
            (Node::Less(..), TRUE) => self.order(a, b, 1),
            (Node::Less(..), FALSE) => self.order(b, a, 0),
            (Node::Equal(..), TRUE) => self.limit(a, second).and(self.limit(b, first)),
            (Node::Equal(..), FALSE) => self.exclude(a, second.value()).and(self.exclude(b, first.value())),
            (Node::Ite(..), _) if first == TRUE || third.meet(own).is_empty() => {
                self.limit(a, TRUE).and(self.limit(b, own))
            }
            (Node::Ite(..), _) if first == FALSE || second.meet(own).is_empty() => {
                self.limit(a, FALSE).and(self.limit(c, own))
            }
            (Node::Binary(Binary::Add, ..), _) => {
                self.limit(a, own.apply(Binary::Sub, second)).and(self.limit(b, own.apply(Binary::Sub, first)))
            }
            (Node::Binary(Binary::Sub, ..), _) => {
                self.limit(a, own.apply(Binary::Add, second)).and(self.limit(b, first.apply(Binary::Sub, own)))
            }
            (Node::Binary(Binary::Mul, ..), _) if own.low > 0 && second.low > 0 && own.high <= i64::MAX.into() => {
                self.limit(a, Range::new(1, own.high))
            }
            (Node::Wrap { bits, signed, .. }, _) => {
                // Only one turn of the wrap can meet the operand's range, or nothing is learnt.
                let period = Range::sized(bits, signed).high - Range::sized(bits, signed).low + 1;
                let clear = first.low > own.high - period && first.high < own.low + period;
                if clear { self.limit(a, own) } else { Some(()) }
            }
            _ => Some(()),
        }
    }
}

//! Integer arithmetic on values and on intervals.

/// Stands for "no bound". It leaves room to add two bounds without overflow.
const INFINITY: i128 = 1 << 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// Truncates towards zero.
    Div,
    Rem,
    FloorDiv,
    FloorMod,
    BitAnd,
    BitOr,
    BitXor,
}

impl Binary {
    /// Dividing by zero gives zero, so that every term has a value. `None` is a result too large to hold.
    pub fn apply(self, a: i128, b: i128) -> Option<i128> {
        let floor = || a / b - i128::from(a % b != 0 && (a < 0) != (b < 0));
        let result = match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a.checked_mul(b)?,
            Self::Div | Self::Rem | Self::FloorDiv | Self::FloorMod if b == 0 => 0,
            Self::Div => a / b,
            Self::Rem => a % b,
            Self::FloorDiv => floor(),
            Self::FloorMod => a - floor() * b,
            Self::BitAnd => a & b,
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
        };
        (result.unsigned_abs() < INFINITY as u128).then_some(result)
    }
}

/// The values from `low` to `high`. A truth value is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    pub const ALL: Self = Self { low: -INFINITY, high: INFINITY };
    pub const TRUTH: Self = Self { low: 0, high: 1 };
    /// What happens only to longer collections is left unseen, and sums of lengths do not wrap round.
    pub const LENGTH: Self = Self { low: 0, high: 1 << 24 };

    pub fn new(low: i128, high: i128) -> Self {
        let loose = INFINITY / 2;
        Self {
            low: if low <= -loose { -INFINITY } else { low.min(loose) },
            high: if high >= loose { INFINITY } else { high.max(-loose) },
        }
    }

    pub const fn exactly(value: i128) -> Self {
        Self { low: value, high: value }
    }

    pub const fn sized(bits: u8, signed: bool) -> Self {
        let low = if signed { -(1 << (bits - 1)) } else { 0 };
        Self { low, high: low + (1 << bits) - 1 }
    }

    pub fn value(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn contains(self, value: i128) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn meet(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The member that `value` wraps round to.
    pub fn wrap(self, value: i128) -> i128 {
        (value - self.low).rem_euclid(self.high - self.low + 1) + self.low
    }

    pub fn less_than(self, other: Self) -> Self {
        Self { low: i128::from(self.high < other.low), high: i128::from(self.low < other.high) }
    }

    pub fn equal_to(self, other: Self) -> Self {
        let same = self.value().is_some() && self == other;
        Self { low: i128::from(same), high: i128::from(!self.meet(other).is_empty()) }
    }

    fn magnitude(self) -> i128 {
        self.low.abs().max(self.high.abs())
    }

    pub fn apply(self, op: Binary, other: Self) -> Self {
        if let Some(result) = self.value().zip(other.value()).and_then(|(a, b)| op.apply(a, b)) {
            return Self::exactly(result);
        }
        let corners = |combine: &dyn Fn(i128, i128) -> i128| {
            let all = [self.low, self.high].map(|a| [other.low, other.high].map(|b| combine(a, b)));
            let all = all.as_flattened().iter().copied();
            Self::new(all.clone().min().unwrap_or(0), all.max().unwrap_or(0))
        };
        let natural = self.low >= 0 && other.low >= 0;
        let bounded = self.magnitude() < INFINITY;
        let below_divisor = (other.magnitude() - 1).max(0);
        match op {
            Binary::Add => Self::new(self.low + other.low, self.high + other.high),
            Binary::Sub => Self::new(self.low - other.high, self.high - other.low),
            Binary::Mul => corners(&i128::saturating_mul),
            Binary::Div | Binary::FloorDiv if bounded && !other.contains(0) => {
                corners(&|a, b| op.apply(a, b).unwrap_or(0))
            }
            Binary::Div | Binary::FloorDiv if natural => Self::new(0, self.high),
            Binary::Div | Binary::FloorDiv => Self::new(-self.magnitude(), self.magnitude()),
            Binary::Rem => Self::new(self.low.clamp(-below_divisor, 0), self.high.clamp(0, below_divisor)),
            Binary::FloorMod => Self::new((other.low + 1).min(0), (other.high - 1).max(0)),
            Binary::BitAnd if natural => Self::new(0, self.high.min(other.high)),
            Binary::BitAnd if self.low >= 0 => Self::new(0, self.high),
            Binary::BitAnd if other.low >= 0 => Self::new(0, other.high),
            Binary::BitAnd | Binary::BitOr | Binary::BitXor => {
                let width = |range: Self| (!range.low).max(range.high).max(0) as u128;
                let limit = (width(self).max(width(other)) + 1).next_power_of_two() as i128;
                let least = if op == Binary::BitOr { self.low.max(other.low) } else { 0 };
                Self::new(if natural { least } else { -limit }, limit - 1)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_result_lies_in_the_interval_of_its_operation() {
        use Binary::*;
        let ranges: Vec<Range> = (-5..=5).flat_map(|low| (low..=5).map(move |high| Range::new(low, high))).collect();
        for op in [Add, Sub, Mul, Div, Rem, FloorDiv, FloorMod, BitAnd, BitOr, BitXor] {
            for (left, right) in ranges.iter().flat_map(|&left| ranges.iter().map(move |&right| (left, right))) {
                for (a, b) in (left.low..=left.high).flat_map(|a| (right.low..=right.high).map(move |b| (a, b))) {
                    let result = op.apply(a, b).unwrap();
                    assert!(left.apply(op, right).contains(result), "{op:?} {a} {b} in {left:?} {right:?}");
                    assert!(
                        Range::ALL.apply(op, right).contains(result) && left.apply(op, Range::ALL).contains(result)
                    );
                }
            }
        }
    }

    #[test]
    fn quotients_truncate_or_floor() {
        assert_eq!([Binary::Div, Binary::Rem].map(|op| op.apply(-7, 2)), [Some(-3), Some(-1)]);
        assert_eq!([Binary::FloorDiv, Binary::FloorMod].map(|op| op.apply(-7, 2)), [Some(-4), Some(1)]);
        assert_eq!(Range::sized(32, true).wrap(1 << 31), -(1 << 31));
    }
}

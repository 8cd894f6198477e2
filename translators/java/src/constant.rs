//! Compile-time constants, and Java's operators on them.

use std::sync::Arc;

use crate::syntax::{Node, Operator, Tag};
use crate::types::Primitive;

/// No constant string is longer, since a class file could not hold it.
pub const LONGEST_TEXT: usize = 65_535;

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Boolean(bool),
    Integer(Primitive, i64),
    Floating(Primitive, f64),
    Text(Arc<str>),
}

impl Constant {
    pub fn int(value: i64) -> Self {
        Self::Integer(Primitive::Int, value)
    }

    pub fn of_literal(node: Node<'_>) -> Option<Self> {
        match node.tag() {
            Tag::True => Some(Self::Boolean(true)),
            Tag::False => Some(Self::Boolean(false)),
            Tag::Character => Some(Self::Integer(Primitive::Char, node.number().into())),
            Tag::Text => Some(Self::Text(node.symbol().as_str().into())),
            Tag::Integer => integer(node.symbol().as_str()),
            Tag::Floating => floating(node.symbol().as_str()),
            _ => None,
        }
    }

    /// `None` for a string.
    pub fn primitive(&self) -> Option<Primitive> {
        match *self {
            Self::Boolean(_) => Some(Primitive::Boolean),
            Self::Integer(primitive, _) | Self::Floating(primitive, _) => Some(primitive),
            Self::Text(_) => None,
        }
    }

    pub fn convert(&self, to: Primitive) -> Option<Self> {
        use Primitive::{Boolean, Byte, Char, Double, Float, Int, Long, Short};
        Some(match (self, to) {
            (Self::Boolean(_), Boolean) => self.clone(),
            (Self::Boolean(_) | Self::Text(_), _) | (_, Boolean) => return None,
            (&Self::Integer(_, value), Byte) => Self::Integer(to, (value as i8).into()),
            (&Self::Integer(_, value), Short) => Self::Integer(to, (value as i16).into()),
            (&Self::Integer(_, value), Char) => Self::Integer(to, (value as u16).into()),
            (&Self::Integer(_, value), Int) => Self::Integer(to, (value as i32).into()),
            (&Self::Integer(_, value), Long) => Self::Integer(to, value),
            (&Self::Integer(_, value), Float) => Self::Floating(to, (value as f32).into()),
            (&Self::Integer(_, value), Double) => Self::Floating(to, value as f64),
            (&Self::Floating(_, value), Float) => Self::Floating(to, (value as f32).into()),
            (&Self::Floating(_, value), Double) => Self::Floating(to, value),
            (&Self::Floating(_, value), Long) => Self::Integer(to, value as i64),
            (&Self::Floating(_, value), _) => return Self::int((value as i32).into()).convert(to),
        })
    }

    pub fn unary(&self, operator: Operator) -> Option<Self> {
        let promoted = self.primitive().and_then(|own| own.promote(own));
        match (operator, self) {
            (Operator::Not, Self::Boolean(value)) => Some(Self::Boolean(!value)),
            (Operator::Add, _) => self.convert(promoted?),
            (Operator::Subtract, &Self::Floating(own, value)) => Some(Self::Floating(own, -value)),
            (Operator::Subtract, &Self::Integer(own, value)) => {
                Self::Integer(own, value.wrapping_neg()).convert(promoted?)
            }
            (Operator::Complement, &Self::Integer(own, value)) => Self::Integer(own, !value).convert(promoted?),
            _ => None,
        }
    }

    /// `None` also for a division by zero, which fails when the program runs.
    pub fn binary(&self, operator: Operator, right: &Self) -> Option<Self> {
        match (self, right) {
            (&Self::Boolean(a), &Self::Boolean(b)) => Some(Self::Boolean(match operator {
                Operator::And | Operator::BitAnd => a && b,
                Operator::Or | Operator::BitOr => a || b,
                Operator::BitXor | Operator::NotEqual => a != b,
                Operator::Equal => a == b,
                _ => return None,
            })),
            (Self::Text(_), _) | (_, Self::Text(_)) if operator == Operator::Add => {
                let text = self.text()? + &right.text()?;
                (text.len() <= LONGEST_TEXT).then(|| Self::Text(text.into()))
            }
            (Self::Text(a), Self::Text(b)) => compare(operator, a, b),
            (&Self::Integer(own, value), &Self::Integer(_, distance)) if operator.is_shift() => {
                let ty = own.promote(own)?;
                let distance = distance & ty.shift_mask();
                let shifted = match operator {
                    Operator::ShiftLeft => value << distance,
                    Operator::ShiftRight => value >> distance,
                    _ if ty == Primitive::Long => (value as u64 >> distance) as i64,
                    _ => (value as u32 >> distance).into(),
                };
                Self::Integer(ty, shifted).convert(ty)
            }
            _ => {
                let ty = self.primitive()?.promote(right.primitive()?)?;
                match (self.convert(ty)?, right.convert(ty)?) {
                    (Self::Integer(_, a), Self::Integer(_, b)) => compare(operator, &a, &b)
                        .or_else(|| Self::Integer(ty, on_integers(operator, a, b)?).convert(ty)),
                    (Self::Floating(_, a), Self::Floating(_, b)) => {
                        compare(operator, &a, &b).or_else(|| Self::Floating(ty, on_floats(operator, a, b)?).convert(ty))
                    }
                    _ => None,
                }
            }
        }
    }

    /// The value of `condition ? self : other`.
    pub fn choose(&self, condition: bool, other: &Self) -> Option<Self> {
        let chosen = if condition { self } else { other };
        match (self.primitive(), other.primitive()) {
            (None, None) => Some(chosen.clone()),
            (a, b) => chosen.convert(common_primitive((a?, Some(self)), (b?, Some(other)))?),
        }
    }

    /// How Java writes it in a string. Floating numbers are not attempted.
    pub fn text(&self) -> Option<String> {
        match self {
            Self::Boolean(value) => Some(value.to_string()),
            Self::Integer(Primitive::Char, code) => char::from_u32(*code as u32).map(String::from),
            Self::Integer(_, value) => Some(value.to_string()),
            Self::Floating(..) => None,
            Self::Text(text) => Some(text.to_string()),
        }
    }
}

/// The type of a conditional with those operands, each with its value if that is constant.
pub fn common_primitive(a: (Primitive, Option<&Constant>), b: (Primitive, Option<&Constant>)) -> Option<Primitive> {
    let fits = |narrow: Primitive, constant: Option<&Constant>| match constant {
        Some(whole @ &Constant::Integer(Primitive::Int, value)) if narrow < Primitive::Int => {
            whole.convert(narrow) == Some(Constant::Integer(narrow, value))
        }
        _ => false,
    };
    if a.0 == b.0 || fits(a.0, b.1) || (a.0, b.0) == (Primitive::Short, Primitive::Byte) {
        Some(a.0)
    } else if fits(b.0, a.1) || (a.0, b.0) == (Primitive::Byte, Primitive::Short) {
        Some(b.0)
    } else {
        a.0.promote(b.0)
    }
}

fn compare<T: PartialOrd>(operator: Operator, a: &T, b: &T) -> Option<Constant> {
    Some(Constant::Boolean(match operator {
        Operator::Less => a < b,
        Operator::LessOrEqual => a <= b,
        Operator::Greater => a > b,
        Operator::GreaterOrEqual => a >= b,
        Operator::Equal => a == b,
        Operator::NotEqual => a != b,
        _ => return None,
    }))
}

fn on_integers(operator: Operator, a: i64, b: i64) -> Option<i64> {
    Some(match operator {
        Operator::Add => a.wrapping_add(b),
        Operator::Subtract => a.wrapping_sub(b),
        Operator::Multiply => a.wrapping_mul(b),
        Operator::Divide if b != 0 => a.wrapping_div(b),
        Operator::Remainder if b != 0 => a.wrapping_rem(b),
        Operator::BitAnd => a & b,
        Operator::BitOr => a | b,
        Operator::BitXor => a ^ b,
        _ => return None,
    })
}

fn on_floats(operator: Operator, a: f64, b: f64) -> Option<f64> {
    Some(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        Operator::Remainder => a % b,
        _ => return None,
    })
}

fn integer(literal: &str) -> Option<Constant> {
    let (digits, ty) =
        literal.strip_suffix(['l', 'L']).map_or((literal, Primitive::Int), |rest| (rest, Primitive::Long));
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => (&digits[2..], 2),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    let mut digits = digits.chars().filter(|&digit| digit != '_');
    let value = digits
        .try_fold(0_u64, |value, digit| value.checked_mul(radix.into())?.checked_add(digit.to_digit(radix)?.into()))?;
    Constant::Integer(ty, value as i64).convert(ty)
}

fn floating(literal: &str) -> Option<Constant> {
    let literal = literal.replace('_', "").to_ascii_lowercase();
    let ty = if literal.ends_with('f') { Primitive::Float } else { Primitive::Double };
    let digits = literal.trim_end_matches(['f', 'd']);
    let value = match digits.strip_prefix("0x") {
        Some(hex) => {
            let (mantissa, exponent) = hex.split_once('p')?;
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()? as f64;
            let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * fraction.len() as i32;
            // In two steps, since the power alone can be too small for a double.
            mantissa * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2)
        }
        None if ty == Primitive::Float => digits.parse::<f32>().ok()?.into(),
        None => digits.parse().ok()?,
    };
    Constant::Floating(ty, value).convert(ty)
}

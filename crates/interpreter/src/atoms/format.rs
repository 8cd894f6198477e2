//! The format strings of `printf` and `sprintf`, which follow Java's.

use polystat_eo::bytes_text;

use crate::data::{Data, number_text};
use crate::failure::{Outcome, fail};
use crate::heap::Ref;
use crate::machine::Machine;

/// What stands between `%` and the letter that ends it.
struct Directive<'f> {
    /// Counted from 1, as in `%2$s`.
    argument: Option<usize>,
    flags: &'f str,
    width: Option<usize>,
    precision: Option<usize>,
    letter: char,
}

fn span<'f>(text: &mut &'f str, fits: impl Fn(char) -> bool) -> &'f str {
    let (taken, rest) = text.split_at(text.find(|c| !fits(c)).unwrap_or(text.len()));
    *text = rest;
    taken
}

/// A number that is too large for Java is taken as the largest that it has.
fn count(text: &mut &str) -> Option<usize> {
    let digits = span(text, |c| c.is_ascii_digit());
    (!digits.is_empty()).then(|| digits.parse::<i32>().unwrap_or(i32::MAX) as usize)
}

impl<'f> Directive<'f> {
    fn read(text: &mut &'f str) -> Option<Self> {
        let mut ahead = *text;
        let argument = count(&mut ahead).filter(|_| ahead.starts_with('$'));
        if argument.is_some() {
            *text = &ahead[1..];
        }
        let (flags, width) = (span(text, |c| "-#+ 0,(".contains(c)), count(text));
        let mut precision = None;
        if let Some(rest) = text.strip_prefix('.') {
            *text = rest;
            precision = Some(count(text)?);
        }
        let letter = text.chars().next()?;
        *text = &text[letter.len_utf8()..];
        Some(Self { argument, flags, width, precision, letter })
    }

    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn is_valid(&self, numeric: bool) -> bool {
        (numeric || self.flags.chars().all(|flag| flag == '-'))
            && (self.width.is_some() || !(self.has('-') || self.has('0')))
            && !(self.has('-') && self.has('0'))
            && !(self.has('+') && self.has(' '))
            && !(self.letter == 'd' && (self.precision.is_some() || self.has('#')))
    }

    fn text(&self, text: &str) -> String {
        self.padded(&text.chars().take(self.precision.unwrap_or(usize::MAX)).collect::<String>())
    }

    fn padded(&self, text: &str) -> String {
        let gap = " ".repeat(self.width.unwrap_or(0).saturating_sub(text.chars().count()));
        if self.has('-') { [text, &gap].concat() } else { gap + text }
    }

    fn number(&self, negative: bool, whole: &str, fraction: &str) -> String {
        let (before, after) = match negative {
            true if self.has('(') => ("(", ")"),
            true => ("-", ""),
            false if self.has('+') => ("+", ""),
            false => (if self.has(' ') { " " } else { "" }, ""),
        };
        let mut digits = String::new();
        for (place, digit) in whole.chars().enumerate() {
            digits.extend((self.has(',') && place > 0 && (whole.len() - place).is_multiple_of(3)).then_some(','));
            digits.push(digit);
        }
        digits.extend([if fraction.is_empty() { "" } else { "." }, fraction, after]);
        let zeros = self.width.filter(|_| self.has('0')).unwrap_or(0).saturating_sub(before.len() + digits.len());
        self.padded(&[before, &"0".repeat(zeros), &digits].concat())
    }

    /// Java rounds the shortest decimal form of a number, and halves go up.
    fn fixed(&self, number: f64) -> String {
        if !number.is_finite() {
            return self.padded(&number_text(number));
        }
        let (places, shortest) = (self.precision.unwrap_or(6), number.abs().to_string());
        let (whole, fraction) = shortest.split_once('.').unwrap_or((&shortest, ""));
        let mut digits: Vec<u8> =
            whole.bytes().chain(fraction.bytes().chain(std::iter::repeat(b'0')).take(places)).collect();
        if fraction.as_bytes().get(places).is_some_and(|&next| next >= b'5') {
            let raised = digits.iter().rposition(|&digit| digit != b'9');
            digits[raised.map_or(0, |place| place + 1)..].fill(b'0');
            match raised {
                Some(place) => digits[place] += 1,
                None => digits.insert(0, b'1'),
            }
        }
        let digits = String::from_utf8_lossy(&digits);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        self.number(number.is_sign_negative(), whole, fraction)
    }

    fn render(&self, data: &Data) -> Option<String> {
        let (rendered, numeric) = match (self.letter, data) {
            ('d', Data::Int(whole)) => (self.number(*whole < 0, &whole.unsigned_abs().to_string(), ""), true),
            ('f', Data::Float(number)) => (self.fixed(*number), true),
            ('x', Data::Int(whole)) => (self.number(false, &format!("{whole:x}"), ""), true),
            ('X', Data::Int(whole)) => (self.number(false, &format!("{whole:X}"), ""), true),
            ('o', Data::Int(whole)) => (self.number(false, &format!("{whole:o}"), ""), true),
            ('x', Data::Bytes(bytes)) => (self.text(bytes_text(bytes).trim_matches('-')), false),
            ('s', _) | ('b', Data::Bool(_)) => (self.text(&data.text()), false),
            _ => return None,
        };
        self.is_valid(numeric).then_some(rendered)
    }
}

/// In modern EO the letter says what the bytes of an argument are.
fn interpret(machine: &mut Machine, letter: char, object: &Ref) -> Outcome<Data> {
    Ok(match letter {
        's' => Data::Text(machine.text_of(object)?.into()),
        'f' => Data::Float(machine.number_of(object)?),
        'b' => Data::Bool(machine.truth_of(object)?),
        'x' => Data::Bytes(machine.bytes_of(object)?),
        'd' => match machine.number_of(object)? {
            number if (i64::MIN as f64..i64::MAX as f64).contains(&number) => Data::Int(number as i64),
            number => return fail(format!("`%d` needs a number that fits in 64 bits, not {}", number_text(number))),
        },
        _ => return fail(format!("`%{letter}` is not a format; there are %s, %d, %f, %x and %b")),
    })
}

pub(super) fn format(machine: &mut Machine, format: &str, arguments: &[Ref], classic: bool) -> Outcome<String> {
    let (mut rest, mut text, mut next) = (format, String::new(), 0);
    while let Some((plain, after)) = rest.split_once('%') {
        text.push_str(plain);
        rest = after;
        let Some(directive) = Directive::read(&mut rest) else {
            return fail(format!("the format {format:?} has a `%` that is not complete"));
        };
        let written = &after[..after.len() - rest.len()];
        machine.reserve(text.len() + 4 * (directive.width.unwrap_or(0) + directive.precision.unwrap_or(0)))?;
        match directive.letter {
            '%' => text.push_str(&directive.padded("%")),
            'n' if classic => text.push('\n'),
            letter => {
                next += usize::from(directive.argument.is_none());
                let place = directive.argument.unwrap_or(next);
                let Some(argument) = place.checked_sub(1).and_then(|index| arguments.get(index)) else {
                    return fail(format!(
                        "`%{written}` needs argument {place}, and the format is given {}",
                        arguments.len()
                    ));
                };
                let argument = machine.force(argument.clone())?;
                let data = if classic { machine.data_of(&argument)? } else { interpret(machine, letter, &argument)? };
                let Some(rendered) = directive.render(&data) else {
                    return fail(format!("`%{written}` cannot format {}", data.mention()));
                };
                text.push_str(&rendered);
            }
        }
    }
    Ok(text + rest)
}

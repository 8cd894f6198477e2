//! The two things that linked code can do: give an object's value, and pass a test.

use std::fmt;
use std::io;

use polystat_eo::bytes_text;

use crate::code::{Code, Core, ExprId, GlobalId, Role, Test};
use crate::data::{Data, number_text, readable};
use crate::failure::{Cause, Failure, Outcome, Stop};
use crate::heap::{Kind, Ref};
use crate::machine::{Console, Limits, Machine};

/// What an object dataizes to.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    /// A classic `int`.
    Int(i64),
    /// A classic `float`.
    Float(f64),
    Number(f64),
    Text(String),
    Bytes(Vec<u8>),
    Array(Vec<Value>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Int(whole) => write!(f, "{whole}"),
            Self::Float(number) => f.write_str(&Data::Float(*number).text()),
            Self::Number(number) => f.write_str(&number_text(*number)),
            Self::Text(text) => f.write_str(text),
            Self::Array(elements) => {
                write!(f, "[{}]", elements.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            // `malloc` and `!` forget what their bytes were, so the likely reading is shown beside them.
            Self::Bytes(bytes) => {
                f.write_str(&bytes_text(bytes))?;
                match (&bytes[..], bytes[..].try_into().map(f64::from_be_bytes), readable(bytes)) {
                    ([byte @ (0 | 1)], ..) => write!(f, " (as a bool, {})", *byte == 1),
                    ([_, ..], _, Some(text)) => write!(f, " (as a string, {text:?})"),
                    (_, Ok(number), _) if !number.is_subnormal() => {
                        write!(f, " (as a number, {})", number_text(number))
                    }
                    _ => Ok(()),
                }
            }
        }
    }
}

impl Code {
    /// Dataizes `object`: the dotted name of a top-level object, or of an attribute in one. The package may be left
    /// out where that leaves no doubt. `None` if there is no such object.
    pub fn dataize(
        &self,
        object: &str,
        arguments: &[String],
        console: Console,
        limits: Limits,
    ) -> Option<Result<Value, Failure>> {
        let (global, attributes) = self.entry(object)?;
        let site = self[global].body;
        // Borrowed anew, the streams need not live as long as the code.
        let console = Console { input: console.input, output: console.output, errors: console.errors };
        let outcome = Machine::new(self, console, limits, site).frame(site, |machine| {
            let mut object = machine.global(global)?;
            for name in attributes.split('.').filter(|name| !name.is_empty()) {
                object = machine.take(&object, name.into())?;
            }
            let object = machine.given(object, arguments)?;
            machine.value(&object)
        });
        Some(outcome.map_err(|stop| stop.explain(self)))
    }

    /// The top-level object that a name starts with, and the rest of the name.
    fn entry<'n>(&self, name: &'n str) -> Option<(GlobalId, &'n str)> {
        let name = name.strip_prefix("Q.").or(name.strip_prefix("Φ.")).unwrap_or(name);
        let ends = [name.len()].into_iter().chain(name.rmatch_indices('.').map(|(end, _)| end));
        let splits: Vec<_> = ends.filter(|&end| end > 0).map(|end| name.split_at(end)).collect();
        let exact = splits.iter().find_map(|&(head, rest)| {
            Some((self.global_ids().find(|&id| self[id].path == head && self[id].role != Role::BuiltIn)?, rest))
        });
        exact.or_else(|| {
            splits.iter().find_map(|&(head, rest)| {
                let tail = format!(".{head}");
                let mut fitting =
                    self.global_ids().filter(|&id| self[id].role == Role::Input && self[id].path.ends_with(&tail));
                fitting.next().filter(|_| fitting.next().is_none()).map(|id| (id, rest))
            })
        })
    }

    /// Runs one test, with nothing to read, and with all that it prints going to `output`.
    pub fn check(&self, test: &Test, output: &mut dyn io::Write, limits: Limits) -> Result<(), Failure> {
        let shared = std::cell::RefCell::new(output);
        let console = Console { input: &mut io::empty(), output: &mut Shared(&shared), errors: &mut Shared(&shared) };
        let outcome = Machine::new(self, console, limits, test.body).frame(test.body, |machine| {
            let body = machine.in_place(test.body)?;
            machine.value(&body)
        });
        let complaint = match outcome {
            Err(stop) if test.must_fail && stop.cause == Cause::Program => return Ok(()),
            Err(stop) => return Err(stop.explain(self)),
            Ok(value) if test.must_fail => format!("it must fail, but gives {value}"),
            Ok(Value::Bool(true)) => return Ok(()),
            Ok(Value::Bytes(bytes)) if bytes == [1] => return Ok(()),
            Ok(value) => format!("it must give true, but gives {value}"),
        };
        let mut stop = Stop::new(Cause::Expectation, complaint);
        stop.sites.push(test.body);
        Err(stop.explain(self))
    }
}

/// Lets both streams of a test go to one writer.
struct Shared<'a, 'w>(&'a std::cell::RefCell<&'w mut dyn io::Write>);

impl io::Write for Shared<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

impl Machine<'_> {
    /// Evaluates an expression inside fresh copies of the formations around it.
    fn in_place(&mut self, expr: ExprId) -> Outcome<Ref> {
        let around: Vec<_> = std::iter::successors(self.code[expr].owner, |&form| self.code[form].owner).collect();
        let scope = around.into_iter().rev().fold(None, |home, form| Some(self.instantiate(form, home)));
        self.eval(expr, scope.as_ref())
    }

    /// Applies an object to the words of a command line.
    fn given(&mut self, object: Ref, words: &[String]) -> Outcome<Ref> {
        let form = self.form(&object);
        let classic = form.is_some_and(|form| form.classic);
        let strings = words.iter().map(|word| self.literal(Data::Text(word.as_str().into()), classic));
        let mut strings = strings.collect::<Outcome<Vec<_>>>()?;
        let takes_all = form.is_some_and(|form| match form.voids[..] {
            [only] => !form.vararg && (!classic || only == "args"),
            _ => false,
        });
        if takes_all && self.has_free_void(&object) {
            strings = vec![self.rest(strings, classic)?];
        }
        if strings.is_empty() { Ok(object) } else { self.apply(&object, strings) }
    }

    /// Dataizes, and tells from the objects on the way what the bytes of modern EO stand for.
    fn value(&mut self, object: &Ref) -> Outcome<Value> {
        if self.is(object, Core::Number) || self.is(object, Core::String) || self.is(object, Core::Bool) {
            let bytes = self.bytes_of(object)?;
            return Ok(match ((*bytes).try_into(), str::from_utf8(&bytes)) {
                (Ok(word), _) if self.is(object, Core::Number) => Value::Number(f64::from_be_bytes(word)),
                (_, Ok(text)) if self.is(object, Core::String) => Value::Text(text.to_owned()),
                _ if self.is(object, Core::Bool) && bytes.len() == 1 => Value::Bool(bytes[0] == 1),
                _ => Value::Bytes(bytes.to_vec()),
            });
        }
        self.frame(object.site, |machine| {
            let is_last = object.data.is_some() || matches!(object.kind, Kind::Bottom { .. });
            if !is_last && let Some(next) = machine.decoratee(object)? {
                return machine.value(&next);
            }
            machine.plain_value(object)
        })
    }

    #[inline(never)]
    fn plain_value(&mut self, object: &Ref) -> Outcome<Value> {
        Ok(match self.data_of(object)? {
            Data::Bytes(bytes) => Value::Bytes(bytes.to_vec()),
            Data::Bool(truth) => Value::Bool(truth),
            Data::Int(whole) => Value::Int(whole),
            Data::Float(number) => Value::Float(number),
            Data::Text(text) => Value::Text(text.to_string()),
            Data::Array => {
                let mut values = Vec::new();
                for element in self.elements(object)? {
                    let element = self.force(element)?;
                    // The values are not on the heap, and an array can hold the same large one many times.
                    let value = self.value(&element)?;
                    let held = if let Value::Text(text) = &value { text.len() } else { 0 };
                    self.claim(size_of::<Value>() + held, 0)?;
                    // Written out at once, a deep array is not a deep value.
                    values.push(if let Value::Array(_) = value { Value::Text(value.to_string()) } else { value });
                }
                Value::Array(values)
            }
        })
    }
}

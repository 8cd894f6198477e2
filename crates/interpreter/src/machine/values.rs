//! Makes the library's objects from plain values, and reads such values from objects.

use std::sync::Arc;

use super::Machine;
use crate::code::{Core, FormId};
use crate::data::{Data, number_text};
use crate::failure::{Outcome, fail, missing};
use crate::heap::{EXTRA, FIRST, HOME, Kind, Ref};

impl Machine<'_> {
    fn lacking<T>(core: Core) -> Outcome<T> {
        missing(format!("the library has no object `{}`", Core::NAMES[core as usize]))
    }

    fn core_form(&self, classic: bool, core: Core) -> Outcome<FormId> {
        self.code.core_form(classic, core).map_or_else(|| Self::lacking(core), Ok)
    }

    pub fn core(&mut self, classic: bool, core: Core) -> Outcome<Ref> {
        self.code.core[usize::from(classic)][core as usize].map_or_else(|| Self::lacking(core), |id| self.global(id))
    }

    pub fn bottom(&mut self, message: String, open: bool) -> Ref {
        self.heap.add(Kind::Bottom { open }, self.site, Some(Data::Text(message.into())), FIRST)
    }

    pub fn literal(&mut self, data: Data, classic: bool) -> Outcome<Ref> {
        match data {
            _ if classic => self.datum(data),
            Data::Bool(truth) => self.truth(truth),
            Data::Int(whole) => self.number(whole as f64),
            Data::Float(number) => self.number(number),
            Data::Text(text) => self.string(text),
            Data::Bytes(bytes) => self.bytes(bytes),
            Data::Array => self.tuple(Vec::new()),
        }
    }

    /// A modern object with `inner` in its first void. It repeats the data, which saves dataization the way there.
    fn wrapped(&mut self, core: Core, inner: Ref) -> Outcome<Ref> {
        let id = self.core_form(false, core)?;
        if self.code[id].voids.is_empty() {
            return missing(format!("the library's `{}` has no void for its data", Core::NAMES[core as usize]));
        }
        let object = self.heap.add(Kind::Object(id), self.site, inner.data.clone(), FIRST + 1);
        object.set(FIRST, Some(inner));
        Ok(object)
    }

    pub fn bytes(&mut self, bytes: impl Into<Arc<[u8]>>) -> Outcome<Ref> {
        let raw = self.heap.add(Kind::Raw, self.site, Some(Data::Bytes(bytes.into())), 0);
        self.wrapped(Core::Bytes, raw)
    }

    pub fn number(&mut self, number: f64) -> Outcome<Ref> {
        // Processors differ in the bits of the NaN that they make, and a program can see them.
        let bits = if number.is_nan() { 0x7FF8 << 48 } else { number.to_bits() };
        let bytes = self.bytes(bits.to_be_bytes())?;
        self.wrapped(Core::Number, bytes)
    }

    pub fn string(&mut self, text: impl Into<Arc<str>>) -> Outcome<Ref> {
        let bytes = self.bytes(text.into())?;
        self.wrapped(Core::String, bytes)
    }

    pub fn truth(&mut self, truth: bool) -> Outcome<Ref> {
        self.core(false, if truth { Core::True } else { Core::False })
    }

    pub fn tuple(&mut self, elements: Vec<Ref>) -> Outcome<Ref> {
        self.reserve(elements.len() * 1024)?;
        let pair = self.core(false, Core::Tuple)?;
        let mut tuple = self.take(&pair, "empty".into())?;
        for (length, element) in (1u32..).zip(elements) {
            let length = self.number(length.into())?;
            tuple = self.apply(&pair, [tuple, element, length])?;
        }
        Ok(tuple)
    }

    /// The elements of a modern tuple, not yet evaluated.
    pub fn items(&mut self, tuple: &Ref) -> Outcome<Vec<Ref>> {
        let length = self.take(tuple, "length".into())?;
        let length = self.natural_of(&length, "the length of a tuple")?;
        let (mut items, mut rest) = (Vec::new(), tuple.clone());
        for _ in 0..length {
            self.spend(1024)?;
            let unevaluated = self.is(&rest, Core::Tuple).then(|| self.void_named(&rest, "head")).flatten();
            items.push(unevaluated.map_or_else(|| self.take(&rest, "head".into()), Ok)?);
            rest = self.take(&rest, "tail".into())?;
            if matches!(rest.kind, Kind::Bottom { .. }) {
                self.settle(&rest)?;
            }
        }
        items.reverse();
        Ok(items)
    }

    fn void_named(&self, object: &Ref, name: &str) -> Option<Ref> {
        object.get(FIRST + self.form(object)?.voids.iter().position(|void| *void == name)?)
    }

    /// A classic object that carries data.
    pub fn datum(&mut self, data: Data) -> Outcome<Ref> {
        let core = match data {
            Data::Bytes(_) => Core::Bytes,
            Data::Bool(_) => Core::Bool,
            Data::Int(_) => Core::Int,
            Data::Float(_) => Core::Float,
            Data::Text(_) => Core::String,
            Data::Array => Core::Array,
        };
        let form = self.core_form(true, core)?;
        Ok(self.heap.add(Kind::Object(form), self.site, Some(data), 0))
    }

    pub fn array(&mut self, elements: Vec<Ref>) -> Outcome<Ref> {
        self.reserve(elements.len() * 16)?;
        let form = self.core_form(true, Core::Array)?;
        let first = self.code[form].slots;
        let array = self.heap.add(Kind::Object(form), self.site, Some(Data::Array), first + elements.len());
        (first..).zip(elements).for_each(|(slot, element)| array.set(slot, Some(element)));
        Ok(array)
    }

    /// The classic array that an object dataizes to, and the slots of its elements.
    pub fn array_of(&mut self, object: &Ref) -> Outcome<(Ref, std::ops::Range<usize>)> {
        let array = self.settle(object)?;
        match (&array.data, self.form(&array)) {
            (Some(Data::Array), Some(form)) => Ok((array.clone(), form.slots..array.slot_count())),
            _ => fail(format!("an array is needed, not {}", self.data_of(&array)?.mention())),
        }
    }

    /// The elements of a classic array, not yet evaluated.
    pub fn elements(&mut self, object: &Ref) -> Outcome<Vec<Ref>> {
        let (array, slots) = self.array_of(object)?;
        Ok(slots.filter_map(|slot| array.get(slot)).collect())
    }

    pub fn data_of(&mut self, object: &Ref) -> Outcome<Data> {
        Ok(self.settle(object)?.data.clone().expect("a settled node has data"))
    }

    pub fn bytes_of(&mut self, object: &Ref) -> Outcome<Arc<[u8]>> {
        let Some(bytes) = self.data_of(object)?.bytes() else { return fail("an array has no bytes") };
        self.spend(bytes.len())?;
        Ok(bytes)
    }

    pub fn text_of(&mut self, object: &Ref) -> Outcome<String> {
        let bytes = self.bytes_of(object)?;
        str::from_utf8(&bytes).map_or_else(
            |_| fail(format!("{} are not UTF-8", Data::Bytes(bytes.clone()).mention())),
            |text| Ok(text.into()),
        )
    }

    /// The eight bytes of a `kind` of number.
    pub fn word_of(&mut self, object: &Ref, kind: &str) -> Outcome<[u8; 8]> {
        let bytes = self.bytes_of(object)?;
        (*bytes)
            .try_into()
            .or_else(|_| fail(format!("{kind} of 8 bytes is needed, not {}", Data::Bytes(bytes).mention())))
    }

    pub fn number_of(&mut self, object: &Ref) -> Outcome<f64> {
        self.word_of(object, "a number").map(f64::from_be_bytes)
    }

    /// A whole number of 32 bits. `what` is what a message calls it.
    pub fn integer_of(&mut self, object: &Ref, what: &str) -> Outcome<i32> {
        match self.number_of(object)? {
            number if f64::from(number as i32) == number => Ok(number as i32),
            number => fail(format!("{what} must be a whole number of 32 bits, not {}", number_text(number))),
        }
    }

    pub fn natural_of(&mut self, object: &Ref, what: &str) -> Outcome<usize> {
        let whole = self.integer_of(object, what)?;
        usize::try_from(whole).or_else(|_| fail(format!("{what} cannot be negative, and is {whole}")))
    }

    pub fn truth_of(&mut self, object: &Ref) -> Outcome<bool> {
        match self.data_of(object)? {
            Data::Bool(truth) => Ok(truth),
            Data::Bytes(bytes) if bytes.len() == 1 => Ok(bytes[0] == 1),
            other => fail(format!("a bool is needed, not {}", other.mention())),
        }
    }

    /// The `^` of an atom.
    pub fn receiver(&mut self, atom: &Ref) -> Outcome<Ref> {
        match atom.get(EXTRA).or_else(|| atom.get(HOME)) {
            Some(receiver) => self.force(receiver),
            None => missing(format!("the atom {} is not declared inside its object", self.mention(atom))),
        }
    }

    /// The value of an object's void, by its place.
    pub fn operand(&mut self, object: &Ref, place: usize) -> Outcome<Ref> {
        if self.form(object).is_none_or(|form| place >= form.voids.len()) {
            return missing(format!("{} has fewer voids than this interpreter expects", self.mention(object)));
        }
        self.attribute(object, FIRST + place)
    }
}

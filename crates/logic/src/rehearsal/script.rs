//! The calls that a test makes.

use polystat_eo::Symbol;
use polystat_model::{ClassId, MethodId, Type};

#[derive(Clone, Debug)]
pub struct Script {
    /// The call or the construction that fails.
    pub target: Making,
    /// Comes first and returns. It is given the target's arguments, so its own call has none.
    pub control: Option<Making>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub method: MethodId,
    /// One for each parameter.
    pub arguments: Vec<Value>,
}

#[derive(Clone, Debug)]
pub enum Value {
    /// The rehearsal chooses it.
    Open(Sketch),
    /// Left to its default.
    Omitted,
    Object(Box<Object>),
}

#[derive(Clone, Debug)]
pub struct Object {
    pub making: Making,
    /// Its exact class. A rehearsal fills it in for the result of a call, where that is known.
    pub class: Option<ClassId>,
    /// The calls that it gets before it is used.
    pub steps: Vec<Call>,
    /// As an argument it is made in a statement of its own, since a check may refuse what it is made of.
    pub is_apart: bool,
}

#[derive(Clone, Debug)]
pub enum Making {
    /// With no call for a class that has no constructor. For an abstract class it stands for a minimal subclass.
    New(ClassId, Option<Call>),
    Constant(MethodId),
    /// The class itself, for a method that needs no instance.
    Class(ClassId),
    /// What a call gives, with its receiver if it has one.
    Result(Option<Box<Object>>, Call),
}

/// What a chosen value has to be like. What is absent does not matter.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub declared: Type,
    pub is_null: bool,
    /// The code uses it as an object, or tests it for `null`.
    pub is_touched: bool,
    /// Its value, or for one that is no number, whether it is true.
    pub number: Option<i128>,
    pub is_counted: bool,
    pub is_flag: bool,
    pub length: Option<usize>,
    pub text: Option<Symbol>,
    pub constant: Option<MethodId>,
    /// The code compares it with strings or constants.
    pub is_compared: bool,
    /// The code reads a number from it.
    pub is_parsed: bool,
    pub kind: Option<Type>,
    pub elements: Vec<(usize, Sketch)>,
    /// The attributes and methods that it is asked for.
    pub uses: Vec<Symbol>,
    /// Those of the attributes whose values matter.
    pub fields: Vec<(Symbol, Sketch)>,
}

impl Sketch {
    pub fn matters(&self) -> bool {
        let is_chosen = self.is_null || self.number.is_some() || self.length.is_some() || self.text.is_some();
        is_chosen || self.is_counted || self.is_parsed || !self.fields.is_empty()
    }
}

impl Making {
    pub fn call(&self) -> Option<&Call> {
        match self {
            Self::New(_, call) => call.as_ref(),
            Self::Result(_, call) => Some(call),
            Self::Constant(_) | Self::Class(_) => None,
        }
    }

    pub fn receiver(&self) -> Option<&Object> {
        if let Self::Result(receiver, _) = self { receiver.as_deref() } else { None }
    }

    fn visit(&mut self, depth: usize, visit: &mut impl FnMut(Slot<'_>)) {
        match self {
            Self::New(_, call) => call.iter_mut().for_each(|call| call.visit(depth, visit)),
            Self::Result(receiver, call) => {
                receiver.iter_mut().for_each(|receiver| receiver.visit(depth, visit));
                call.visit(depth, visit);
            }
            Self::Constant(_) | Self::Class(_) => {}
        }
    }
}

impl Object {
    pub fn new(making: Making, class: Option<ClassId>) -> Self {
        Self { making, class, steps: Vec::new(), is_apart: false }
    }

    fn visit(&mut self, depth: usize, visit: &mut impl FnMut(Slot<'_>)) {
        self.making.visit(depth, visit);
        self.steps.iter_mut().for_each(|step| step.visit(depth, visit));
    }
}

impl Call {
    fn visit(&mut self, depth: usize, visit: &mut impl FnMut(Slot<'_>)) {
        for (position, value) in self.arguments.iter_mut().enumerate() {
            match value {
                Value::Open(_) => visit(Slot { value, method: self.method, position, depth }),
                Value::Object(object) => object.visit(depth + 1, visit),
                Value::Omitted => {}
            }
        }
    }
}

/// An argument that is still open.
pub struct Slot<'s> {
    pub value: &'s mut Value,
    pub method: MethodId,
    pub position: usize,
    /// How many other arguments it goes into.
    pub depth: usize,
}

impl Script {
    /// In the order in which a rehearsal chooses them.
    pub fn each_open(&mut self, mut visit: impl FnMut(Slot<'_>)) {
        self.target.visit(0, &mut visit);
        self.control.iter_mut().for_each(|control| control.visit(0, &mut visit));
    }
}

//! A rule about flows, as plain data. docs/flows.md explains each part.

/// A mark has a bit for each kind, and one for whether it leads its text.
pub const MAX_KINDS: usize = 63;

#[derive(Clone, Debug, Default, Hash)]
pub struct Rule {
    /// With none, each call of a sink is reported.
    pub sources: Vec<Entry>,
    pub kinds: Vec<Kind>,
    pub common: Common,
}

/// Sinks that share their sanitizers.
#[derive(Clone, Debug, Default, Hash)]
pub struct Kind {
    pub name: String,
    pub message: String,
    pub help: String,
    pub cwe: Option<u32>,
    pub sinks: Vec<Entry>,
    pub sanitizers: Vec<Entry>,
    pub checks: Vec<Entry>,
}

/// What library calls do with text, whatever the sink.
#[derive(Clone, Debug, Default, Hash)]
pub struct Common {
    /// The result is made of the operands.
    pub passes: Vec<Entry>,
    /// The result is a collection of the operands, or of their elements.
    pub collects: Vec<Entry>,
    /// The object gets the arguments as elements.
    pub stores: Vec<Entry>,
    /// The result is an element of the object.
    pub reads: Vec<Entry>,
    /// The result is another view of the object's elements.
    pub views: Vec<Entry>,
    /// The result holds no text. Also the types that hold none.
    pub ends: Vec<Entry>,
    /// The result is its one operand in another form, so a test of it is one of that.
    pub forms: Vec<Entry>,
    /// If it is true, the operands are known values.
    pub tests: Vec<Entry>,
}

#[derive(Clone, Debug, Default, Hash)]
pub struct Entry {
    pub name: String,
    /// None stands for all but the receiver.
    pub arguments: Vec<Argument>,
    pub shallow: bool,
    pub leading: bool,
    pub when: Vec<String>,
    pub unless: Vec<String>,
    pub requires: Vec<String>,
    /// It comes with Polystat, so it is no fault if it matches nothing.
    pub is_built_in: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    Receiver,
    /// From 0, without the receiver.
    Position(usize),
    Name(String),
}

impl Common {
    pub const LISTS: [&str; 8] = ["passes", "collects", "stores", "reads", "views", "ends", "forms", "tests"];

    pub fn list_mut(&mut self, name: &str) -> Option<&mut Vec<Entry>> {
        let Self { passes, collects, stores, reads, views, ends, forms, tests } = self;
        let lists = [passes, collects, stores, reads, views, ends, forms, tests];
        Self::LISTS.into_iter().zip(lists).find(|(own, _)| *own == name).map(|(_, list)| list)
    }
}

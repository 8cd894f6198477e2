//! Programs as the machine runs them, with every name resolved.

mod compile;
mod dialect;
mod link;
mod names;

use std::ops::Index;

use polystat_eo::names::SUFFIX_MARK;
use polystat_eo::{Program, Symbol};
use rustc_hash::FxHashMap;

use crate::atoms::Atom;
use crate::data::Data;

/// The most steps that a message shows of an object's dotted name.
const PATH_STEPS: usize = 8;

/// Where a file comes from. An earlier role hides the objects of a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Input,
    Library,
    BuiltIn,
}

/// One parsed file.
pub struct Unit {
    /// What messages call it.
    pub name: String,
    pub text: String,
    pub program: Program,
    pub role: Role,
}

/// An inline test of the input.
pub struct Test {
    /// The dotted name of its object, and its own.
    pub name: String,
    /// It is written with `-->`.
    pub must_fail: bool,
    pub(crate) body: ExprId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ExprId(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FormId(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct GlobalId(u32);

pub(crate) struct Expr {
    pub op: Op,
    pub file: u32,
    pub line: u32,
    pub owner: Option<FormId>,
    pub classic: bool,
}

pub(crate) enum Op {
    /// The enclosing object, so many formations out.
    This(u32),
    /// A slot of such an object.
    Local(u32, usize),
    Global(GlobalId),
    Package(String),
    /// What to say of a name that nothing defines.
    Missing(String),
    Formation(FormId),
    Dot(ExprId, Symbol),
    Apply(ExprId, Box<[Argument]>),
    Tuple(Box<[Argument]>),
    /// In modern EO, the kind of the data says which object carries its bytes.
    Literal(Data),
    Constant(ExprId),
    Bottom,
}

pub(crate) struct Argument {
    pub value: ExprId,
    pub label: Option<Symbol>,
    /// `...array`
    pub spread: bool,
}

/// What all copies of a formation share.
#[derive(Default)]
pub(crate) struct Form {
    /// For a top-level object, with its package.
    pub name: String,
    pub owner: Option<FormId>,
    pub voids: Vec<Symbol>,
    /// The last void takes all further arguments.
    pub vararg: bool,
    /// The attributes, in the order of their slots.
    pub bodies: Vec<ExprId>,
    pub members: FxHashMap<Symbol, Member>,
    pub decoratee: Decoratee,
    pub slots: usize,
    pub classic: bool,
    pub built_in: bool,
    /// An atom of ours that stands for an object written in EO, which would not repeat its effects.
    pub runs_once: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Member {
    Slot(usize),
    /// An object of the package that has the form's name. It takes the receiver as its first argument.
    Extension(GlobalId),
}

#[derive(Clone, Copy, Default)]
pub(crate) enum Decoratee {
    #[default]
    None,
    Slot(usize),
    /// `None` for an atom that we do not have. Its result is kept in the last slot of the form.
    Atom(Option<Atom>),
}

pub(crate) struct Global {
    pub path: String,
    pub body: ExprId,
    pub role: Role,
}

/// The objects that literals and the results of atoms are made of.
#[derive(Clone, Copy)]
pub(crate) enum Core {
    Bytes,
    Number,
    String,
    True,
    False,
    Tuple,
    Chunk,
    I64,
    Int,
    Float,
    Bool,
    Array,
    Token,
}

impl Core {
    /// In the order of the variants.
    pub const NAMES: [&str; 13] = [
        "bytes",
        "number",
        "string",
        "true",
        "false",
        "tuple",
        "chunk",
        "i64",
        "int",
        "float",
        "bool",
        "array",
        "goto-token",
    ];
}

/// Linked files, ready to be run any number of times, on any number of threads.
#[derive(Default)]
pub struct Code {
    pub(crate) files: Vec<Unit>,
    pub(crate) exprs: Vec<Expr>,
    pub(crate) forms: Vec<Form>,
    pub(crate) globals: Vec<Global>,
    /// Those of modern EO, then those of classic.
    pub(crate) core: [[Option<GlobalId>; Core::NAMES.len()]; 2],
    pub(crate) tests: Vec<Test>,
    /// Some object other than `bool` has an attribute `while`.
    pub(crate) defines_while: bool,
    pub(crate) clashes: Vec<String>,
}

impl Code {
    /// In the order of the files and their lines.
    pub fn tests(&self) -> &[Test] {
        &self.tests
    }

    /// A sentence for each object that two files define.
    pub fn clashes(&self) -> &[String] {
        &self.clashes
    }

    /// The dotted names of the input's top-level objects.
    pub fn objects(&self) -> impl Iterator<Item = &str> {
        let own = self.globals.iter().filter(|global| global.role == Role::Input && !global.path.is_empty());
        own.map(|global| &*global.path)
    }

    pub(crate) fn global_ids(&self) -> impl Iterator<Item = GlobalId> {
        (0..self.globals.len() as u32).map(GlobalId)
    }

    pub(crate) fn file_of(&self, site: ExprId) -> &Unit {
        &self.files[self[site].file as usize]
    }

    pub(crate) fn path(&self, form: FormId) -> String {
        let outward = std::iter::successors(Some(form), |&form| self[form].owner).take(PATH_STEPS);
        let mut steps: Vec<&str> = outward.map(|form| shown(&self[form].name)).collect();
        steps.reverse();
        steps.join(".")
    }

    pub(crate) fn core_form(&self, classic: bool, core: Core) -> Option<FormId> {
        self.form_of(self.core[usize::from(classic)][core as usize]?)
    }

    pub(crate) fn form_of(&self, global: GlobalId) -> Option<FormId> {
        if let Op::Formation(form) = self[self[global].body].op { Some(form) } else { None }
    }
}

/// A binding as its source spells it: the handle of `>> handle`, and `[]` for an object with no name.
pub(crate) fn shown(binding: &str) -> &str {
    match binding.split_once("a🌵") {
        Some((handle, _)) => handle.strip_suffix(SUFFIX_MARK).unwrap_or("[]"),
        None if binding.is_empty() => "[]",
        None => binding.trim_start_matches(['+', '-']),
    }
}

macro_rules! arena {
    ($id:ty, $field:ident, $item:ty) => {
        impl Index<$id> for Code {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }
    };
}

arena!(ExprId, exprs, Expr);
arena!(FormId, forms, Form);
arena!(GlobalId, globals, Global);

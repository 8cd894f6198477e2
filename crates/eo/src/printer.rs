//! Writes a tree as classic EO.

use crate::guard::deeper;
use crate::literal::escape;
use crate::{DataKind, Flags, Kind, NodeId, Program, Symbol};

/// An application wider than this, not counting its indentation, is written vertically.
const WIDTH: usize = 80;
/// From this level on a subtree goes on one line, or the indentation alone would take quadratic space.
const MAX_INDENT: usize = 100;

/// The program as text that [`parse`](crate::parse) reads back as the same tree.
pub fn print(program: &Program) -> String {
    let mut printer = Printer { program, out: String::new() };
    for line in &program.header {
        printer.out.push_str(format!("# {line}").trim_end());
        printer.out.push('\n');
    }
    printer.blank_line();
    for meta in &program.metas {
        printer.out.push_str(format!("+{} {}", meta.head, meta.tail).trim_end());
        printer.out.push('\n');
    }
    for &root in program.roots() {
        printer.blank_line();
        printer.vertical(root, 0);
    }
    printer.out
}

struct Printer<'a> {
    program: &'a Program,
    out: String,
}

impl<'a> Printer<'a> {
    /// Never two in a row, which release 0.23.19 refuses.
    fn blank_line(&mut self) {
        if !self.out.is_empty() && !self.out.ends_with("\n\n") {
            self.out.push('\n');
        }
    }

    /// The arguments of an application, or the bound attributes of a formation.
    fn operands(&self, id: NodeId) -> &'a [NodeId] {
        let children = self.program.children(id);
        match self.program[id].kind {
            Kind::Dot(_) | Kind::Apply => &children[1..],
            _ => &children[children.iter().take_while(|&&child| self.program[child].kind == Kind::Void).count()..],
        }
    }

    /// Whether the subtree reads well on one line, of which `room` is left. Looks at no more than would fit.
    fn fits(&self, id: NodeId, room: &mut usize) -> bool {
        let width = match self.program[id].kind {
            Kind::Formation | Kind::Void => return false,
            Kind::Name(text) | Kind::Dot(text) | Kind::Data(_, text) => text.as_str().len() + 1,
            Kind::Apply => 2,
        };
        let operands = self.operands(id);
        let is_sequence = matches!(self.program[id].kind, Kind::Name(name) if name == "seq") && operands.len() > 1;
        let Some(left) = room.checked_sub(width + if operands.is_empty() { 0 } else { 2 }) else { return false };
        *room = left;
        !is_sequence
            && self
                .program
                .children(id)
                .iter()
                .all(|&child| self.program[child].binding.is_none() && self.fits(child, room))
    }

    fn vertical(&mut self, id: NodeId, level: usize) {
        let node = self.program[id];
        let children = self.program.children(id);
        let mut below = self.operands(id);
        if node.kind == Kind::Formation && level == 1 {
            self.blank_line();
        }
        let flat = level >= MAX_INDENT || self.fits(id, &mut { WIDTH });
        match node.kind {
            _ if flat => {
                self.indent(level);
                if self.program.details(id).label.is_some() {
                    self.term(id);
                    return self.out.push('\n');
                }
                self.application(id);
                below = &[];
            }
            Kind::Dot(name) if !self.is_short_receiver(children[0]) && is_word(name) => {
                self.indent(level);
                self.spread(id);
                self.out.extend([name.as_str(), "."]);
                below = children;
            }
            _ => {
                self.indent(level);
                self.spread(id);
                self.head(id);
            }
        }
        self.label(id);
        self.suffix(id);
        self.out.push('\n');
        for &child in below {
            deeper(|| self.vertical(child, level + 1));
        }
    }

    fn is_short_receiver(&self, id: NodeId) -> bool {
        self.program[id].binding.is_none() && self.fits(id, &mut { WIDTH })
    }

    fn indent(&mut self, level: usize) {
        self.out.extend(std::iter::repeat_n("  ", level));
    }

    fn spread(&mut self, id: NodeId) {
        if self.program[id].flags.contains(Flags::VARARG) {
            self.out.push_str("...");
        }
    }

    fn label(&mut self, id: NodeId) {
        if let Some(label) = self.program.details(id).label {
            self.out.extend([":", label.as_str()]);
        }
    }

    fn suffix(&mut self, id: NodeId) {
        let node = self.program[id];
        let Some(name) = node.binding else { return };
        self.out.extend([" > ", name.as_str()]);
        if node.flags.contains(Flags::CONST) {
            self.out.push('!');
        }
        if node.flags.contains(Flags::ATOM) {
            self.out.extend([" /", self.program.details(id).atom_type.map_or("?", Symbol::as_str)]);
        }
    }

    /// The object and its operands on one line.
    fn application(&mut self, id: NodeId) {
        self.spread(id);
        self.head(id);
        for &operand in self.operands(id) {
            self.out.push(' ');
            deeper(|| self.term(operand));
        }
    }

    /// An operand. Release 0.23.19 reads `f a.b` as `(f a).b`, so a dot is put in parentheses too.
    fn term(&mut self, id: NodeId) {
        self.enclosed(id, matches!(self.program[id].kind, Kind::Dot(_)));
    }

    fn enclosed(&mut self, id: NodeId, always: bool) {
        let node = self.program[id];
        if always || node.binding.is_some() || node.kind == Kind::Formation || !self.operands(id).is_empty() {
            self.out.push('(');
            self.application(id);
            self.suffix(id);
            self.out.push(')');
        } else {
            self.application(id);
        }
        self.label(id);
    }

    /// All of the object but its operands.
    fn head(&mut self, id: NodeId) {
        let node = self.program[id];
        let children = self.program.children(id);
        match node.kind {
            Kind::Formation => {
                self.out.push('[');
                for (place, &void) in children[..children.len() - self.operands(id).len()].iter().enumerate() {
                    if place > 0 {
                        self.out.push(' ');
                    }
                    self.head(void);
                    self.spread(void);
                }
                self.out.push(']');
            }
            Kind::Void => self.out.push_str(node.binding.map_or("", Symbol::as_str)),
            Kind::Name(name) => {
                self.out.extend([name.as_str(), if node.flags.contains(Flags::COPY) { "'" } else { "" }]);
            }
            Kind::Dot(name) => {
                deeper(|| self.enclosed(children[0], false));
                self.out.extend([".", name.as_str()]);
            }
            Kind::Apply => deeper(|| self.enclosed(children[0], false)),
            Kind::Data(DataKind::String, value) => self.out.extend(["\"", &escape(value.as_str()), "\""]),
            Kind::Data(_, text) => self.out.push_str(text.as_str()),
        }
    }
}

/// Only these can be written before their receiver.
fn is_word(name: Symbol) -> bool {
    name.as_str().starts_with(|c: char| c.is_ascii_lowercase())
}

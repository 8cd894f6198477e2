//! Declares a class of j2eo's. Its instance members, which j2eo puts in `new`, and its static ones make one class.

use polystat_eo::{Kind, NodeId, Symbol};
use rustc_hash::FxHashMap;

use super::Declarer;
use crate::lower::j2eo::shapes;
use crate::{ClassId, Member, Traits};

type Members = FxHashMap<Symbol, Member>;

/// Overloads with as many parameters have one name, and a call does not say which it means.
fn add(members: &mut Members, name: Symbol, member: Member) {
    members.entry(name).and_modify(|known| *known = Member::Opaque).or_insert(member);
}

impl Declarer<'_> {
    pub(super) fn j2eo_class(&mut self, node: NodeId, name: Symbol, outer: Option<ClassId>) -> Member {
        let program = self.program;
        let id = self.empty_class(name, outer, self.heading(node, node, &[], Traits::empty()));
        // Other EO decorates `class__X.new` to extend the class.
        let mut members = Members::from_iter([(Symbol::new("new"), Member::Class(id))]);
        let (instance, initializer) = (shapes::instance(program, node), shapes::initializer(program, node));
        for &child in instance.map_or(&[][..], |instance| program.children(instance)) {
            if Some(child) != initializer {
                self.j2eo_member(child, id, false, &mut members);
            }
        }
        for &child in program.children(node) {
            self.j2eo_member(child, id, true, &mut members);
        }
        self.fill(id, members)
    }

    fn j2eo_member(&mut self, node: NodeId, class: ClassId, is_static: bool, members: &mut Members) {
        let program = self.program;
        let Some(name) = program[node].binding.filter(|&name| name != "new" && name != self.phi) else { return };
        if shapes::is_class(program, node) {
            add(members, name, self.j2eo_class(node, name, Some(class)));
        } else if shapes::variable(program, node).is_some() {
            let heading = self.heading(node, node, &[], if is_static { Traits::STATIC } else { Traits::empty() });
            add(members, name, self.field(name, class, heading));
        } else if program[node].kind == Kind::Formation {
            let (count, mut traits) = (shapes::parameter_count(program, node), Traits::empty());
            traits.set(Traits::RECEIVER, shapes::has_receiver(program, node));
            traits.set(Traits::CONSTRUCTOR, is_static && traits.contains(Traits::RECEIVER) && name == "constructor");
            traits.set(Traits::ENTRY, traits.is_empty() && name == "main" && count == Some(1));
            let mut name = shapes::method_name(name.as_str(), count);
            if traits.contains(Traits::CONSTRUCTOR) {
                // Each is kept, since any of them may have made an instance.
                let mut names = (0..).map(|namesakes| shapes::constructor_name(count, namesakes));
                name = names.find(|name| !members.contains_key(name)).unwrap_or(name);
            }
            let method = self.bare_method(name, Some(class), self.heading(node, node, &[], traits));
            add(members, name, Member::Method(method));
            self.local_classes(node, class, members);
        }
    }

    fn local_classes(&mut self, block: NodeId, class: ClassId, members: &mut Members) {
        let program = self.program;
        for &child in program.children(block).iter().filter(|&&child| program[child].kind == Kind::Formation) {
            if shapes::is_class(program, child) {
                self.j2eo_member(child, class, true, members);
            } else {
                self.local_classes(child, class, members);
            }
        }
    }
}

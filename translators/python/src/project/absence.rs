//! Which attributes the instances of a class cannot have.

use polystat_eo::Symbol;
use rustc_hash::FxHashSet;

use super::claims::{Claim, Key, Topic};
use super::{Ancestor, Place, Project, Receiver};
use crate::scopes::ScopeKind;
use crate::syntax::{Kind, Literal};
use crate::{Unit, names};

/// What `object`, the making of a class, or a base that only marks it, gives every instance.
const UNIVERSAL: &str = "__abstractmethods__ __annotations__ __class__ __class_getitem__ __dataclass_fields__ \
    __dataclass_params__ __delattr__ __dict__ __dir__ __doc__ __eq__ __firstlineno__ __format__ __ge__ \
    __getattribute__ __getstate__ __gt__ __hash__ __init__ __init_subclass__ __le__ __lt__ __match_args__ __module__ \
    __ne__ __new__ __orig_bases__ __orig_class__ __parameters__ __reduce__ __reduce_ex__ __replace__ __repr__ \
    __setattr__ __sizeof__ __static_attributes__ __str__ __subclasshook__ __type_params__ __weakref__ _abc_impl \
    _is_protocol";

/// What a class has and its instances lack. Programs quote and assign these for classes and functions.
const OF_CLASSES: &[&str] = &["__name__", "__qualname__", "__bases__", "__mro__"];

/// What `type` and `ABCMeta` give a class, beside special names.
const OF_TYPES: &[&str] = &["mro", "register"];

/// A longer string is prose, and no list of names.
const LONGEST_LIST: usize = 400;
const SEPARATORS: [char; 3] = [' ', ',', '\n'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Absence {
    /// No code names the attribute in a way that could supply it.
    Everywhere,
    /// Only unrelated classes have one of that name.
    InFamily,
}

impl Project<'_> {
    /// The names that the file in hand may supply other than by assigning to them.
    pub(super) fn claim_supplied(&self, claims: &mut Vec<Claim>) {
        let Unit { tree, scopes, .. } = self.whole_unit(self.own);
        let claim = |topic, name: &str| (Key::on(topic, name), None);
        for node in tree.ids() {
            match tree.kind(node) {
                Kind::Keyword(name) => claims.push(claim(Topic::Loose, name.as_str())),
                Kind::Literal(Literal::Text(text)) if is_list_of_names(text.as_str()) => {
                    let words = text.as_str().split(SEPARATORS).filter(|word| !word.is_empty());
                    claims.extend(words.map(|word| claim(Topic::Loose, word)));
                }
                _ => {}
            }
        }
        for (_, class) in scopes.iter().filter(|(_, scope)| scope.kind == ScopeKind::Class) {
            claims.extend(class.order.iter().map(|name| claim(Topic::InClass, name.as_str())));
        }
    }

    /// Whether a decorator, a metaclass, a computed base or a hook may give the class other members than its body has.
    pub fn is_altered(&self, class: Place) -> bool {
        let outline = self.outline(class);
        outline.is_wrapped
            || self.lineage(class).bases.iter().any(|base| matches!(base, Ancestor::Unknown(..)))
            || outline.has_metaclass
            || self.is_claimed(Key::on(Topic::Patched, self.label(class)))
            || outline.members.contains_key(&"__init_subclass__".into())
    }

    /// Whether the class's own code may give its instances attributes that it does not spell out.
    pub fn has_open_attributes(&self, class: Place) -> bool {
        let outline = self.outline(class);
        outline.assigned.contains_key(&"__dict__".into())
            || ["__getattr__", "__getattribute__", "__new__"].iter().any(|&it| outline.members.contains_key(&it.into()))
    }

    /// How sure it is that neither `class` nor a subclass has the attribute; `None` if one may.
    pub fn absence(&self, class: Place, receiver: Receiver, name: Symbol) -> Option<Absence> {
        let text = name.as_str();
        let is_of_classes = OF_CLASSES.contains(&text);
        let is_given = self.lookup(class, name).is_some()
            || self.is_assigned(class, name)
            || (self.is_claimed(Key::on(Topic::Loose, text)) && !is_of_classes)
            || UNIVERSAL.split(' ').any(|universal| universal == text)
            || (receiver == Receiver::Class && (names::is_dunder(text) || OF_TYPES.contains(&text)));
        if is_given {
            return None;
        }
        let may_supply = |ancestor: &Ancestor| match *ancestor {
            Ancestor::Source(class) => {
                let outline = self.outline(class);
                let has = |name: Symbol| outline.members.contains_key(&name) || outline.assigned.contains_key(&name);
                has(name)
                    || outline.affixes.iter().any(|[prefix, suffix]| text.starts_with(prefix) && text.ends_with(suffix))
                    || self.is_altered(class)
                    || ["__getattr__", "__getattribute__"].map(Symbol::new).into_iter().any(has)
            }
            // A model lists only the members that matter to it.
            Ancestor::Library(class) => class != "builtins.object",
            Ancestor::Unknown(..) => true,
        };
        let (mut family, mut seen) = (vec![class], FxHashSet::default());
        while let Some(member) = family.pop() {
            if self.lineage(member).order.iter().any(may_supply) {
                return None;
            }
            family.extend(self.subclasses(member).filter(|&heir| seen.insert(heir)));
        }
        let is_in_others = self.is_claimed(Key::on(Topic::InClass, text)) && !is_of_classes;
        Some(if is_in_others { Absence::InFamily } else { Absence::Everywhere })
    }
}

fn is_list_of_names(text: &str) -> bool {
    text.len() <= LONGEST_LIST && text.chars().all(|it| it == '_' || SEPARATORS.contains(&it) || it.is_alphanumeric())
}

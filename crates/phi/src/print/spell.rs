//! Chooses the words for a term: canonical, or with sugar.

use std::borrow::Cow;

use polystat_eo::deeper;
use smallvec::SmallVec;

use super::Printer;
use super::layout::{Item, PieceId};
use crate::literal::bytes_text;
use crate::store::Bindings;
use crate::syntax::meta_text;
use crate::term::{Binding, Label, Name, Node, Value};
use crate::{Store, Term};

type Arguments = SmallVec<[(Label, Term); 4]>;
type Items = SmallVec<[Item; 4]>;

const RHO: Label = Label::Name(Name::RHO);

fn shown(store: &Store, name: Name) -> Cow<'_, str> {
    if name.is_meta() { meta_text(store.text(name)).into() } else { store.text(name).into() }
}

impl Printer {
    pub(super) fn spell(&mut self, store: &mut Store, term: Term) -> PieceId {
        if self.spelled.len() <= term.index() {
            self.spelled.resize(term.index() + 1, None);
        }
        if let Some(piece) = self.spelled[term.index()] {
            return piece;
        }
        let piece = deeper(|| match store.node(term) {
            Node::Global => self.pieces.plain(&["Φ"]),
            Node::This => self.pieces.plain(&["ξ"]),
            Node::Bottom => self.pieces.plain(&["⊥"]),
            Node::Meta(name) => self.pieces.plain(&[&shown(store, name)]),
            Node::Dispatch(Term::THIS, name) if self.style.sweet && !store.text(name).starts_with('α') => {
                self.pieces.plain(&[&shown(store, name)])
            }
            Node::Dispatch(head, name) => {
                let head = self.spell(store, head);
                self.pieces.suffixed(head, &[".", &shown(store, name)])
            }
            Node::Formation(run) => self.formation(store, Bindings::from_slice(store.run(run))),
            Node::Application(..) => self.application(store, term),
        });
        self.spelled[term.index()] = Some(piece);
        piece
    }

    /// Drops the `ρ` that is not to be seen.
    fn trim(&self, bindings: &mut Bindings) {
        if self.style.hide_rho {
            bindings.retain(|binding| binding.name != Name::RHO);
        } else if self.style.sweet && bindings.last() == Some(&Binding::VOID_RHO) {
            bindings.pop();
        }
    }

    fn formation(&mut self, store: &mut Store, mut bindings: Bindings) -> PieceId {
        self.trim(&mut bindings);
        if bindings[..] == [Binding::VOID_RHO] {
            return self.pieces.plain(&["⟦ ρ ↦ ∅ ⟧"]);
        }
        let items: Items = bindings.iter().map(|&binding| self.binding(store, binding)).collect();
        self.pieces.formation(&items)
    }

    fn binding(&mut self, store: &mut Store, Binding { name, value }: Binding) -> Item {
        let (arrow, text) = match value {
            Value::Term(term) => return self.attached(store, Label::Name(name), term),
            Value::Void => (" ↦ ", "∅".into()),
            Value::Data(bytes) => (" ⤍ ", bytes_text(store.data(bytes)).into()),
            Value::Atom(name) | Value::AnyData(name) => (" ⤍ ", shown(store, name)),
            Value::Splice => ("", "".into()),
        };
        (self.pieces.word(&[&shown(store, name), arrow, &text]), None)
    }

    fn attached(&mut self, store: &mut Store, label: Label, term: Term) -> Item {
        let (voids, value) = match self.parameters(store, term).filter(|_| matches!(label, Label::Name(_))) {
            Some((voids, rest)) => (voids, self.formation(store, rest)),
            None => (String::new(), self.spell(store, term)),
        };
        let label = match label {
            Label::Name(name) => shown(store, name),
            Label::Position(position) => format!("α{position}").into(),
            Label::AnyPosition(name) => format!("α{}", shown(store, name)).into(),
        };
        (self.pieces.word(&[&label, &voids, " ↦ "]), Some(value))
    }

    /// The voids that open a formation, as `(x, y)`, and its other bindings.
    fn parameters(&self, store: &Store, term: Term) -> Option<(String, Bindings)> {
        let is_parameter = |it: &Binding| it.value == Value::Void && !store.text(it.name).starts_with('α');
        let all = store.formed(term).filter(|all| self.style.sweet && all.first().is_some_and(is_parameter))?;
        let mut bindings = Bindings::from_slice(all);
        self.trim(&mut bindings);
        let count = bindings.iter().take_while(|binding| is_parameter(binding)).count();
        let names: Vec<_> = bindings.drain(..count).map(|void| shown(store, void.name)).collect();
        (count > 0).then(|| (format!("({})", names.join(", ")), bindings))
    }

    fn application(&mut self, store: &mut Store, mut head: Term) -> PieceId {
        let mut arguments = Arguments::new();
        while let Node::Application(inner, label, argument) = store.node(head) {
            arguments.push((label, argument));
            head = inner;
        }
        arguments.reverse();
        // A literal stays one when it is given a `ρ`.
        let mut others = arguments.iter().filter(|&&(label, _)| label != RHO);
        if let (Some(&(label, argument)), None) = (others.next(), others.next())
            && let Some(wrapped) = store.unwrap_parts(head, label, argument)
            && let Some(literal) = store.literal(wrapped)
        {
            if self.style.sweet {
                let mut text = String::new();
                literal.write(&mut text);
                return self.pieces.plain(&[&text]);
            }
            arguments.retain(|&mut (label, _)| label == RHO);
            arguments.insert(0, (Label::Name(Name::AS_BYTES), store.bytes_object(wrapped.1)));
        }
        arguments.retain(|&mut (label, _)| !(self.style.hide_rho && label == RHO));
        let head = self.spell(store, head);
        let in_order = arguments.iter().zip(0..).all(|(&(label, _), position)| label == Label::Position(position));
        let item = |&(label, argument): &(Label, Term)| match self.style.sweet && in_order {
            true => (self.pieces.word(&[]), Some(self.spell(store, argument))),
            false => self.attached(store, label, argument),
        };
        let items: Items = arguments.iter().map(item).collect();
        let group = if self.style.sweet { items.len().max(1) } else { 1 };
        items.chunks(group).fold(head, |head, items| self.pieces.call(head, items))
    }
}

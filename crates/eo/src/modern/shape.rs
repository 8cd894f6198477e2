//! What a line means to the lines after it, and how it takes those under it.

use super::Context;
use crate::draft::DraftId;
use crate::{Kind, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Formation,
    /// `body > [voids]`
    OnlyPhi,
    Application,
    Pipe,
    Void,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub id: DraftId,
    /// The object that takes the lines below: the body of an only-phi formation, or else the object itself.
    pub holder: DraftId,
    pub form: Form,
    /// It has arguments on its own line.
    pub horizontal: bool,
    /// The `N` of `*N`.
    pub compact: Option<usize>,
    pub is_test: bool,
}

impl Shape {
    pub fn new(id: DraftId, form: Form) -> Self {
        Self { id, holder: id, form, horizontal: false, compact: None, is_test: false }
    }

    /// Hands the objects below to the one that they belong to. Unless they are `complete`, one was lost to an
    /// error, and counting them would only repeat that error.
    pub fn gather(self, context: &mut Context, mut below: Vec<DraftId>, complete: bool) {
        let holder = &context.draft[self.holder];
        let (span, lacks_receiver) = (holder.span, matches!(holder.kind, Kind::Dot(_)) && holder.children.is_empty());
        match self.form {
            Form::Void => return,
            Form::Formation => return context.draft[self.holder].children.append(&mut below),
            _ => {}
        }
        if let Some(direct) = self.compact {
            let count = below.len();
            if count < direct && complete {
                context.draft.error(
                    span,
                    format!("the compact tuple `*{direct}` needs {direct} lines under it, and has {count}"),
                );
            } else if direct == 0 && lacks_receiver && count > 0 {
                context.draft.error(span, "the receiver cannot go into a compact tuple; write `*1` or more");
            }
            let tuple = context.draft.add(Kind::Name(Symbol::new("*")), span);
            context.draft[tuple].children = below.split_off(direct.min(count));
            below.push(tuple);
        } else {
            check_labels(context, &below, lacks_receiver);
        }
        if below.is_empty() && lacks_receiver && !complete {
            below.push(context.draft.add(Kind::Name(Symbol::new("T")), span));
        }
        if !below.is_empty() {
            context.draft.apply(self.holder);
            context.draft[self.holder].children.append(&mut below);
        }
    }
}

/// Either every argument has a `:` binding or none has, and a receiver never does.
pub(super) fn check_labels(context: &mut Context, operands: &[DraftId], receiver_first: bool) {
    let labelled = |context: &Context, id: DraftId| context.draft[id].details.label.is_some();
    let (receiver, arguments) = operands.split_at(usize::from(receiver_first).min(operands.len()));
    if let Some(&receiver) = receiver.iter().find(|&&receiver| labelled(context, receiver)) {
        context.refuse(context.draft[receiver].span, "the receiver of a reversed dispatch cannot have a `:` binding");
    }
    // A formation may be there only for the pipe that follows it.
    let mut counted =
        arguments.iter().filter(|&&id| labelled(context, id) || context.draft[id].kind != Kind::Formation);
    let Some(&first) = counted.next() else { return };
    if let Some(&odd) = counted.find(|&&id| labelled(context, id) != labelled(context, first)) {
        context
            .refuse(context.draft[odd].span, "bindings are all-or-nothing: give every argument a `:` binding, or none");
    }
}

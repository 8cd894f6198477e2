//! Joins lines into a tree by their indentation, and checks what may stand under and after what.

use pest::iterators::Pair;
use rustc_hash::FxHashSet;

use super::line::Line;
use super::shape::{Form, Shape};
use super::{Context, Rule};
use crate::draft::{DraftId, DraftNode};
use crate::scan::{Physical, Places};
use crate::{DataKind, Flags, Kind, Span, Symbol};

const STEP: usize = 2;

/// The last expression at one depth of indentation.
struct Level {
    indent: usize,
    /// The expression's first line.
    start: Span,
    /// `None` for a line with an error; the lines under it are checked only by themselves.
    shape: Option<Shape>,
    /// The expressions under its last line.
    below: Vec<DraftId>,
    /// A line under it was lost to an error.
    incomplete: bool,
    /// The line after it was lost to an error, and may have been meant to continue and name it.
    may_be_named: bool,
    /// It is an argument in an only-phi formation, at any depth.
    in_only_phi: bool,
}

#[derive(Default)]
pub(super) struct Layout {
    levels: Vec<Level>,
    /// The objects that a pipe follows.
    piped: FxHashSet<DraftId>,
}

impl Layout {
    pub fn object(
        &mut self,
        context: &mut Context,
        line: Physical,
        pair: Pair<Rule>,
        places: &Places,
    ) -> Option<Shape> {
        self.close_from(context, line.indent + 1);
        let above = self.levels.last().filter(|level| level.indent == line.indent).map(|level| level.shape);
        let shape = match (self.misplacement(line), pair.as_rule(), above) {
            (Some(message), ..) => Err(Some((line.margin(), message))),
            (_, Rule::continuation | Rule::pipe, Some(None)) => Err(None),
            (_, Rule::continuation, Some(Some(receiver))) if receiver.form != Form::Void => {
                return self.continue_chain(context, line, receiver, pair, places);
            }
            (_, Rule::continuation, _) => {
                Err(Some((line.span(), "a line that starts with a dot needs an object above it, indented the same")))
            }
            (_, Rule::pipe, _) => match above.flatten().and_then(|above| self.pipe_target(context, above)) {
                Some(target) => Ok(Line { context, places }.pipe(target, pair)),
                None => Err(Some((line.span(), "a pipe needs a named formation or pipe above it, indented the same"))),
            },
            _ => Ok(Line { context, places }.object(pair)),
        };
        match shape {
            Ok(shape) => {
                self.close_from(context, line.indent);
                self.check_place(context, line, shape);
                self.open(line.indent, line.span(), Some(shape));
            }
            Err(error) => {
                if let Some((span, message)) = error {
                    context.draft.error(span, message);
                }
                self.skip(context, line.indent);
            }
        }
        shape.ok()
    }

    /// Stands in for a line that could not be read.
    pub fn skip(&mut self, context: &mut Context, indent: usize) {
        self.close_from(context, indent + 1);
        if let Some(above) = self.levels.last_mut().filter(|level| level.indent == indent) {
            above.may_be_named = true;
        }
        self.close_from(context, indent);
        if let Some(parent) = self.levels.last_mut() {
            parent.incomplete = true;
        }
        self.open(indent, Span::NONE, None);
    }

    pub fn finish(mut self, context: &mut Context) -> FxHashSet<DraftId> {
        self.close_from(context, 0);
        self.piped
    }

    fn misplacement(&self, line: Physical) -> Option<&'static str> {
        match self.levels.last() {
            Some(level) if level.shape.is_none() && level.indent < line.indent => None,
            _ if !line.indent.is_multiple_of(STEP) => Some("the indent is odd, but a level is two spaces"),
            None if line.indent > 0 => Some("the first object cannot have an indent"),
            Some(level) if line.indent > level.indent + STEP => Some("the indent grows by more than one level"),
            _ => None,
        }
    }

    fn open(&mut self, indent: usize, start: Span, shape: Option<Shape>) {
        let in_only_phi = self.levels.last().is_some_and(|parent| match parent.shape.map(|shape| shape.form) {
            Some(Form::OnlyPhi) => true,
            Some(Form::Formation) | None => false,
            Some(_) => parent.in_only_phi,
        });
        self.levels.push(Level {
            indent,
            start,
            shape,
            below: Vec::new(),
            incomplete: false,
            may_be_named: false,
            in_only_phi,
        });
    }

    fn pipe_target(&mut self, context: &Context, above: Shape) -> Option<Symbol> {
        let applicable = matches!(above.form, Form::Formation | Form::OnlyPhi | Form::Pipe)
            || context.draft[above.id].kind == Kind::Formation;
        let name = context.draft[above.id].binding.filter(|_| applicable)?;
        self.piped.insert(above.id);
        Some(name)
    }

    fn continue_chain(
        &mut self,
        context: &mut Context,
        line: Physical,
        receiver: Shape,
        pair: Pair<Rule>,
        places: &Places,
    ) -> Option<Shape> {
        let level = self.levels.last_mut()?;
        if receiver.form == Form::OnlyPhi {
            context.refuse(line.span(), "a method cannot continue an only-phi formation");
        } else if receiver.horizontal && receiver.form != Form::Pipe {
            context.refuse(line.span(), "a method cannot continue a horizontal application; write that vertically");
        } else if context.draft[receiver.id].details.label.is_some() {
            context.refuse(line.span(), "only the last method of a chain can have a `:` binding");
        }
        level.gather(context);
        level.shape = Some(Line { context, places }.continuation(receiver.id, pair));
        level.shape
    }

    /// Checks a new line against the one that it stands under.
    fn check_place(&self, context: &mut Context, line: Physical, shape: Shape) {
        let span = line.span();
        if shape.is_test && line.indent != STEP {
            context.refuse(span, "a test attribute must stand directly in the top-level object");
        }
        let parent = self.levels.last();
        if parent.is_some_and(|parent| parent.shape.is_none()) {
            return;
        }
        let owner = parent.and_then(|parent| parent.shape);
        let in_atom = owner.is_some_and(|owner| context.draft[owner.id].flags.contains(Flags::ATOM));
        if shape.form == Form::Void {
            if owner.is_none_or(|owner| owner.form != Form::Formation) {
                context.draft.error(span, "a void can be declared only directly under a formation");
            } else if parent
                .and_then(|parent| parent.below.last())
                .is_some_and(|&id| context.draft[id].kind != Kind::Void)
            {
                context.refuse(span, "a void must be declared above the other attributes");
            } else if !in_atom && context.draft[shape.id].details.atom_type.is_some() {
                context.refuse(span, "a void can have a type only inside an atom");
            }
        } else if in_atom && !shape.is_test {
            context.refuse(span, "an atom can contain only voids and test attributes");
        } else if owner.is_some_and(|owner| owner.form == Form::Void) {
            context.draft.error(span, "nothing can stand under a void");
        } else if owner.is_some_and(|owner| is_text_block(&context.draft[owner.id])) {
            context.refuse(span, "nothing can be indented under a text block");
        } else if owner.is_some_and(|owner| owner.horizontal) {
            context.refuse(span, "the line above has horizontal arguments, so nothing can be indented under it");
        }
    }

    /// Ends every expression that is indented this much or more.
    fn close_from(&mut self, context: &mut Context, indent: usize) {
        while let Some(mut level) = self.levels.pop_if(|level| level.indent >= indent) {
            let Some(shape) = level.shape else { continue };
            level.gather(context);
            let parent = self.levels.last_mut();
            let is_attribute =
                parent.as_ref().is_none_or(|parent| parent.shape.is_some_and(|shape| shape.form == Form::Formation));
            let node = &context.draft[shape.id];
            let (named, labelled) = (node.binding.is_some(), node.details.label.is_some());
            if is_attribute && labelled {
                context.refuse(level.start, "only an argument can have a `:` binding");
            } else if is_attribute && !named && !level.may_be_named {
                context.refuse(level.start, "an object at the top level or in a formation must have a name");
            } else if level.in_only_phi && named {
                context.refuse(level.start, "an only-phi formation binds only φ, so an argument in it cannot be named");
            }
            parent.map_or(&mut context.draft.roots, |parent| &mut parent.below).push(shape.id);
        }
    }
}

fn is_text_block(node: &DraftNode) -> bool {
    matches!(node.kind, Kind::Data(DataKind::String, _)) && node.span.start.line != node.span.end.line
}

impl Level {
    fn gather(&mut self, context: &mut Context) {
        if let Some(shape) = self.shape {
            shape.gather(context, std::mem::take(&mut self.below), !self.incomplete);
        }
    }
}

//! Writes the `<object>` form of XMIR. It has no place for `ρ` or for the name of an atom, so they are left out.

use std::time::SystemTime;

use polystat_eo::deeper;
use quick_xml::escape::{escape, partial_escape};

use crate::limits::check_output;
use crate::literal::bytes_text;
use crate::print::excerpt;
use crate::term::{Binding, Label, Name, Node, Value};
use crate::{Printer, Result, Store, Style, Term, fail};

/// Deeper elements are indented no further.
const MAX_INDENT: usize = 100;

/// What a document holds besides its objects.
#[derive(Clone, Copy)]
pub struct Extras {
    /// The expression as φ, in `<listing>`.
    pub listing: bool,
    /// The value of each literal, in a comment.
    pub comments: bool,
}

pub fn write(store: &mut Store, term: Term, extras: Extras) -> Result<String> {
    store.check_size(term)?;
    let Some((package, object)) = unpack(store, term).filter(|_| !store.is_open(term)) else {
        let shown = excerpt(store, term);
        fail!("XMIR holds a formation with one named object, or with one in nested packages, and {shown} is neither");
    };
    let time = humantime::format_rfc3339_seconds(SystemTime::now());
    let mut out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned();
    out += &format!("<object author=\"polystat\" ms=\"0\" time=\"{time}\" version=\"0.62.1\">\n");
    if extras.listing {
        let listing = Printer::print(store, term, Style { sweet: true, ..Style::default() })?;
        out += &format!("  <listing>{}</listing>\n", partial_escape(listing));
    }
    if !package.is_empty() {
        let package = escape(package.join("."));
        out += "  <metas>\n    <meta>\n      <head>package</head>\n";
        out += &format!("      <tail>{package}</tail>\n      <part>{package}</part>\n    </meta>\n  </metas>\n");
    }
    let mut writer = Writer { store, out, level: 1, comments: extras.comments };
    writer.binding(object)?;
    Ok(writer.out + "</object>")
}

/// The names of the packages, and the one object in them.
fn unpack(store: &Store, term: Term) -> Option<(Vec<String>, Binding)> {
    let &[mut object, Binding::VOID_RHO] = store.formed(term)? else { return None };
    let mut package = Vec::new();
    while let Some(&[inner, Binding { value: Value::Atom(atom), .. }, Binding::VOID_RHO]) = store.formed(object.term()?)
        && store.text(atom) == "Package"
    {
        package.push(store.text(object.name).to_owned());
        object = inner;
    }
    let is_object = !matches!(object.term()?, Term::THIS | Term::BOTTOM);
    (is_object && object.name != Name::PHI && object.name != Name::RHO).then_some((package, object))
}

struct Writer<'a> {
    store: &'a mut Store,
    out: String,
    level: usize,
    comments: bool,
}

impl Writer<'_> {
    fn line(&mut self, parts: &[&str]) -> Result<()> {
        self.out.extend(std::iter::repeat_n("  ", self.level.min(MAX_INDENT)));
        self.out.extend(parts.iter().copied().chain(["\n"]));
        check_output(&self.out)
    }

    fn element(&mut self, attributes: &str, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.line(&["<o", attributes, ">"])?;
        let opened = self.out.len();
        self.level += 1;
        deeper(|| content(self))?;
        self.level -= 1;
        if self.out.len() > opened {
            return self.line(&["</o>"]);
        }
        self.out.insert(opened - ">\n".len(), '/');
        Ok(())
    }

    fn binding(&mut self, Binding { name, value }: Binding) -> Result<()> {
        let attribute = format!(" name=\"{}\"", escape(self.store.text(name)));
        match value {
            _ if name == Name::RHO => Ok(()),
            Value::Term(term) => self.object(term, &attribute, true),
            Value::Data(bytes) => self.line(&[&bytes_text(self.store.data(bytes))]),
            Value::Void => self.line(&["<o", &attribute, " base=\"∅\"/>"]),
            _ => self.line(&["<o", &attribute, "/>"]),
        }
    }

    /// `may_be_path` spares a long chain of dispatches on an object from being walked again at each of them.
    fn object(&mut self, term: Term, attributes: &str, may_be_path: bool) -> Result<()> {
        if let Node::Formation(run) = self.store.node(term) {
            if let [Binding { value: Value::Data(bytes), .. }, Binding { name: Name::RHO, .. }] = *self.store.run(run) {
                return self.line(&["<o", attributes, ">", &bytes_text(self.store.data(bytes)), "</o>"]);
            }
            let each =
                |writer: &mut Self| (0..run.len).try_for_each(|at| writer.binding(writer.store.binding(run, at)));
            return self.element(attributes, each);
        }
        let (mut head, mut arguments) = (term, Vec::new());
        while let Node::Application(inner, label, argument) = self.store.node(head) {
            arguments.extend((label != Label::Name(Name::RHO)).then_some((label, argument)));
            head = inner;
        }
        let (base, receiver) =
            match ((may_be_path || head != term).then(|| self.path(head)).flatten(), self.store.node(head)) {
                (Some(path), _) => (path, None),
                (None, Node::Dispatch(receiver, name)) => (format!(".{}", self.store.text(name)), Some(receiver)),
                _ if arguments.is_empty() => return self.object(head, attributes, true),
                _ => fail!("XMIR cannot hold a formation that is given arguments, as in {}", excerpt(self.store, term)),
            };
        self.element(&format!("{attributes} base=\"{}\"", escape(base)), |writer| {
            writer.comment(term)?;
            receiver.map_or(Ok(()), |receiver| writer.object(receiver, "", false))?;
            arguments.into_iter().rev().try_for_each(|(label, argument)| {
                let label = match label {
                    Label::Name(name) | Label::AnyPosition(name) => escape(writer.store.text(name)).into_owned(),
                    Label::Position(position) => format!("α{position}"),
                };
                writer.object(argument, &format!(" as=\"{label}\""), true)
            })
        })
    }

    /// `Φ.a.b`, if the term is that simple.
    fn path(&self, mut term: Term) -> Option<String> {
        let mut steps = Vec::new();
        while let Node::Dispatch(head, name) = self.store.node(term) {
            steps.push(self.store.text(name));
            term = head;
        }
        steps.push(["Φ", "ξ", "⊥"].get(term.index())?);
        steps.reverse();
        Some(steps.join("."))
    }

    fn comment(&mut self, term: Term) -> Result<()> {
        let literal = self.store.unwrap(term).filter(|_| self.comments).and_then(|it| self.store.literal(it));
        let Some(literal) = literal else { return Ok(()) };
        let mut text = String::new();
        literal.write(&mut text);
        self.line(&["<!-- ", &text.replace("--", "\\x2d\\x2d"), " -->"])
    }
}

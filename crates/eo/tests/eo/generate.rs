//! Seeded random programs.

use fastrand::Rng;
use polystat_eo::{Builder, DataKind, Flags, NodeId, Program, Span};

const NAMES: [&str; 6] = ["a", "b", "seq", "as-int", "x1_y", "a-name-so-long-that-it-makes-its-line-go-vertical"];
const CHARACTERS: [char; 14] = ['a', ' ', '"', '\\', '\n', '\r', '\t', '\0', '<', '&', ')', 'é', '🌵', '\u{FFFF}'];

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn string(rng: &mut Rng) -> String {
    (0..rng.usize(..6)).map(|_| pick(rng, &CHARACTERS)).collect()
}

/// A tree such as a front end builds.
pub fn classic(seed: u64) -> Program {
    let mut maker = Classic { rng: Rng::with_seed(seed), builder: Builder::default() };
    let roots = (0..maker.rng.usize(1..3)).map(|_| maker.attribute(5)).collect();
    maker.builder.finish(roots)
}

struct Classic {
    rng: Rng,
    builder: Builder,
}

impl Classic {
    fn attribute(&mut self, depth: u32) -> NodeId {
        let id = self.object(depth);
        if self.rng.u8(..8) == 0 {
            self.builder.flag(id, Flags::CONST);
        }
        self.builder.bind(id, pick(&mut self.rng, &["@", "a", "b"]))
    }

    fn object(&mut self, depth: u32) -> NodeId {
        let at = Span::NONE;
        let name = pick(&mut self.rng, &NAMES);
        let count = if depth == 0 { 0 } else { self.rng.usize(..4) };
        match self.rng.u8(..if depth == 0 { 7 } else { 20 }) {
            0 => self.builder.int(self.rng.i64(..) >> self.rng.u32(..64), at),
            1 => self.builder.float((self.rng.f64() - 0.5) * 10f64.powi(self.rng.i32(-30..30)), at),
            2 => self.builder.string(&string(&mut self.rng), at),
            3 => self.builder.bool(self.rng.bool(), at),
            4 => self.builder.data(DataKind::Bytes, pick(&mut self.rng, &["--", "0A-", "FF-00-12"]), at),
            5..10 => {
                let arguments = self.arguments(count, depth);
                self.builder.name(pick(&mut self.rng, &[name, name, "*", "^", "$", "@"]), &arguments, at)
            }
            10..15 => {
                let (receiver, arguments) = (self.object(depth - 1), self.arguments(count, depth));
                self.builder.dot(receiver, pick(&mut self.rng, &[name, name, "^", "@"]), &arguments, at)
            }
            _ => {
                let mut children: Vec<_> =
                    NAMES[..self.rng.usize(..3)].iter().map(|&it| self.builder.void(it, at)).collect();
                children.extend((0..count).map(|_| self.attribute(depth - 1)));
                self.builder.formation(&children, at)
            }
        }
    }

    fn arguments(&mut self, count: usize, depth: u32) -> Vec<NodeId> {
        (0..count)
            .map(|_| if self.rng.u8(..8) == 0 { self.attribute(depth - 1) } else { self.object(depth - 1) })
            .collect()
    }
}

/// An object of modern EO, which can be written in several ways.
pub enum Object {
    /// Its source, and its outline.
    Leaf(String, String),
    Call(&'static str, Vec<Object>),
    Dot(Box<Object>, &'static str, Vec<Object>),
    Formation(&'static [&'static str], Vec<(&'static str, Object)>),
}

/// The source of a modern program, and the outline that it must be read as.
pub fn modern(seed: u64) -> (String, String) {
    let rng = &mut Rng::with_seed(seed);
    let top = Object::Formation(&[], vec![("@", Object::random(rng, 5)), ("b", Object::random(rng, 4))]);
    let mut text = pick(rng, &["", "# About.\n\n", "+alias io.seq\n+package p.q\n\n"]).to_owned();
    top.vertical(rng, "", " > top", &mut text);
    (text, format!("top={}", top.outline()))
}

impl Object {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        let name = pick(rng, &NAMES);
        let count = if depth == 0 { 0 } else { rng.usize(..4) };
        let several = |rng: &mut Rng| (0..count).map(|_| Self::random(rng, depth - 1)).collect::<Vec<_>>();
        let plain = |text: String| Self::Leaf(text.clone(), text);
        match rng.u8(..if depth == 0 { 6 } else { 18 }) {
            0 => plain(rng.i32(..).to_string()),
            1 => plain(format!("{}.25", rng.i16(..))),
            2 => plain(pick(rng, &["--", "0A-", "FF-00-12", "top", "T"]).to_owned()),
            3 => {
                let value = string(rng);
                let escaped: String = value.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect();
                Self::Leaf(format!("\"{escaped}\""), format!("{value:?}"))
            }
            4..9 => Self::Call(pick(rng, &[name, name, "*"]), several(rng)),
            9..14 => Self::Dot(Box::new(Self::random(rng, depth - 1)), name, several(rng)),
            _ => {
                Self::Formation(&NAMES[..rng.usize(..3)], ["@", "c", "as-int"].into_iter().zip(several(rng)).collect())
            }
        }
    }

    fn outline(&self) -> String {
        let (head, children): (_, Vec<_>) = match self {
            Self::Leaf(_, outline) => return outline.clone(),
            Self::Call(name, arguments) => (name.to_string(), arguments.iter().map(Self::outline).collect()),
            Self::Dot(receiver, name, arguments) => {
                (format!(".{name}"), [&**receiver].into_iter().chain(arguments).map(Self::outline).collect())
            }
            Self::Formation(voids, attributes) => {
                let attributes = attributes.iter().map(|(name, value)| format!("{name}={}", value.outline()));
                ("[]".to_owned(), voids.iter().map(|void| format!("{void}=?")).chain(attributes).collect())
            }
        };
        if children.is_empty() { head } else { format!("{head}({})", children.join(" ")) }
    }

    /// The object on one line, if it can be written so.
    fn horizontal(&self) -> Option<String> {
        let (head, arguments) = match self {
            Self::Leaf(text, _) => return Some(text.clone()),
            Self::Call(name, arguments) => (name.to_string(), arguments),
            Self::Dot(receiver, name, arguments) => (format!("{}.{name}", receiver.argument()?), arguments),
            Self::Formation(voids, attributes) => {
                let [("@", body @ (Self::Leaf(..) | Self::Call(..) | Self::Dot(..)))] = &attributes[..] else {
                    return None;
                };
                return Some(format!("{} > [{}]", body.horizontal()?, voids.join(" ")));
            }
        };
        arguments.iter().try_fold(head, |line, argument| Some(format!("{line} {}", argument.argument()?)))
    }

    fn argument(&self) -> Option<String> {
        let bare = matches!(self, Self::Leaf(..))
            || matches!(self, Self::Call(_, arguments) | Self::Dot(_, _, arguments) if arguments.is_empty());
        self.horizontal().map(|text| if bare { text } else { format!("({text})") })
    }

    fn vertical(&self, rng: &mut Rng, indent: &str, suffix: &str, out: &mut String) {
        if let Some(line) = self.horizontal().filter(|_| rng.bool() || matches!(self, Self::Leaf(..))) {
            return *out += &format!("{indent}{line}{suffix}\n");
        }
        let deeper = &format!("{indent}  ");
        let below: Vec<&Self> = match self {
            Self::Leaf(..) => Vec::new(),
            Self::Call(name, arguments) => match arguments.split_last() {
                Some((Self::Call("*", items), direct)) if rng.bool() => {
                    *out += &format!("{indent}{name} *{}{suffix}\n", direct.len());
                    direct.iter().chain(items).collect()
                }
                _ => {
                    *out += &format!("{indent}{name}{suffix}\n");
                    arguments.iter().collect()
                }
            },
            Self::Dot(receiver, name, arguments) if receiver.horizontal().is_none() && rng.bool() => {
                receiver.vertical(rng, indent, "", out);
                *out += &format!("{indent}.{name}{suffix}\n");
                arguments.iter().collect()
            }
            Self::Dot(receiver, name, arguments) => {
                *out += &format!("{indent}{name}.{suffix}\n");
                [&**receiver].into_iter().chain(arguments).collect()
            }
            Self::Formation(voids, attributes) => {
                let (bracketed, listed) = voids.split_at(rng.usize(..=voids.len()));
                *out += &format!("{indent}[{}]{suffix}\n", bracketed.join(" "));
                out.extend(listed.iter().map(|void| format!("{deeper}? > {void}\n")));
                attributes.iter().for_each(|(name, value)| value.vertical(rng, deeper, &format!(" > {name}"), out));
                Vec::new()
            }
        };
        below.into_iter().for_each(|object| object.vertical(rng, deeper, "", out));
    }
}

//! Types, as descriptors and generic signatures spell them (JVMS 4.3 and 4.7.9.1).

use polystat_eo::Symbol;
use serde::{Deserialize, Serialize};

/// A class file may nest types as deep as it is long.
const DEEPEST: usize = 300;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Type {
    /// By its letter, which is `V` for `void`.
    Primitive(char),
    /// By its binary name, such as `java/util/Map$Entry`, with its type arguments.
    Class(Symbol, Vec<Type>),
    Array(Box<Type>),
    Variable(Symbol),
    Extends(Box<Type>),
    Super(Box<Type>),
    /// `?`
    Any,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TypeParameter {
    pub name: Symbol,
    pub bounds: Vec<Type>,
}

/// A descriptor is a signature with nothing generic in it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Signature {
    pub variables: Vec<TypeParameter>,
    /// Those of a method.
    pub parameters: Vec<Type>,
    /// A method's result, a field's type, or a class's supertypes.
    pub types: Vec<Type>,
}

impl Type {
    /// The class of a value of this type, or of the elements of an array.
    pub fn class(&self) -> Option<Symbol> {
        match self {
            Self::Class(name, _) => Some(*name),
            Self::Array(inner) | Self::Extends(inner) | Self::Super(inner) => inner.class(),
            _ => None,
        }
    }

    /// That class, and those of its type arguments.
    pub fn classes(&self) -> Vec<Symbol> {
        match self {
            Self::Class(name, arguments) => {
                [*name].into_iter().chain(arguments.iter().flat_map(Self::classes)).collect()
            }
            Self::Array(inner) | Self::Extends(inner) | Self::Super(inner) => inner.classes(),
            _ => Vec::new(),
        }
    }
}

impl Signature {
    pub fn parse(text: &str) -> Option<Self> {
        let (mut reader, mut signature) = (Reader(text), Self::default());
        if reader.eat('<') {
            while !reader.eat('>') {
                let (name, mut bounds) = (Symbol::new(reader.until(&[':'])?), Vec::new());
                while reader.eat(':') {
                    if !reader.0.starts_with(':') {
                        bounds.push(reader.ty(0)?);
                    }
                }
                signature.variables.push(TypeParameter { name, bounds });
            }
        }
        if reader.eat('(') {
            while !reader.eat(')') {
                signature.parameters.push(reader.ty(0)?);
            }
        }
        // What a method throws is listed in an attribute of its own too.
        while signature.types.is_empty() || !(reader.0.is_empty() || reader.eat('^')) {
            signature.types.push(reader.ty(0)?);
        }
        Some(signature)
    }

    /// The type of the field, or of the method's result.
    pub fn result(&self) -> &Type {
        self.types.first().unwrap_or(&Type::Any)
    }
}

struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn eat(&mut self, sign: char) -> bool {
        self.0.strip_prefix(sign).inspect(|rest| self.0 = rest).is_some()
    }

    fn until(&mut self, signs: &[char]) -> Option<&'a str> {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.find(signs)?);
        Some(taken)
    }

    fn ty(&mut self, depth: usize) -> Option<Type> {
        let first = self.0.chars().next().filter(|_| depth < DEEPEST)?;
        self.eat(first);
        Some(match first {
            'B' | 'C' | 'D' | 'F' | 'I' | 'J' | 'S' | 'Z' | 'V' => Type::Primitive(first),
            '[' => Type::Array(self.ty(depth + 1)?.into()),
            '+' => Type::Extends(self.ty(depth + 1)?.into()),
            '-' => Type::Super(self.ty(depth + 1)?.into()),
            '*' => Type::Any,
            'T' => {
                let name = self.until(&[';'])?;
                self.eat(';');
                Type::Variable(name.into())
            }
            'L' => return self.class(depth),
            _ => return None,
        })
    }

    /// Of `Outer<A>.Inner<B>` only the last arguments are kept.
    fn class(&mut self, depth: usize) -> Option<Type> {
        let mut name = String::new();
        loop {
            name.push_str(self.until(&['<', '.', ';'])?);
            let mut arguments = Vec::new();
            if self.eat('<') {
                while !self.eat('>') {
                    arguments.push(self.ty(depth + 1)?);
                }
            }
            if !self.eat('.') {
                return self.eat(';').then(|| Type::Class(Symbol::new(&name), arguments));
            }
            name.push('$');
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_generic_method_is_read() {
        let signature = Signature::parse("<T::Ljava/lang/Comparable<-TT;>;>([TT;JLa/B<*>.C<+TT;>;)V^La/E;").unwrap();
        let variable = || Box::new(Type::Variable("T".into()));
        assert_eq!(
            signature.variables[0].bounds,
            [Type::Class("java/lang/Comparable".into(), vec![Type::Super(variable())])]
        );
        let inner = Type::Class("a/B$C".into(), vec![Type::Extends(variable())]);
        assert_eq!(signature.parameters, [Type::Array(variable()), Type::Primitive('J'), inner]);
        assert_eq!(signature.types, [Type::Primitive('V')]);
    }

    #[test]
    fn a_damaged_signature_is_refused() {
        for text in ["", "(I", "()", "La/B", "La/B<I", "<T", "<T:>V", "Q", "é", &"[".repeat(60_000)] {
            assert!(Signature::parse(text).is_none(), "{text:.20}");
        }
    }
}

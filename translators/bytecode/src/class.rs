//! What a class file declares, in a form that owns its data.

use std::sync::OnceLock;

use cafebabe::attributes::{AttributeData as Data, AttributeInfo};
use cafebabe::{ClassFile, FieldInfo, MethodInfo, ParseOptions};
use polystat_eo::{Symbol, digest};
use serde::{Deserialize, Serialize};

use crate::{Code, Constant, Signature, Type, decode};

/// The flags of a class, a field or a method (JVMS 4.1, 4.5 and 4.6).
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Access(u16);

impl Access {
    pub const PUBLIC: Self = Self(0x1);
    pub const PRIVATE: Self = Self(0x2);
    pub const PROTECTED: Self = Self(0x4);
    pub const STATIC: Self = Self(0x8);
    pub const FINAL: Self = Self(0x10);
    /// Of a method.
    pub const BRIDGE: Self = Self(0x40);
    /// Of a method.
    pub const VARARGS: Self = Self(0x80);
    pub const INTERFACE: Self = Self(0x200);
    pub const ABSTRACT: Self = Self(0x400);
    pub const SYNTHETIC: Self = Self(0x1000);

    pub fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }
}

pub struct Class {
    pub head: Head,
    contents: OnceLock<Contents>,
    bytes: Vec<u8>,
    /// For each method of the file. Most classes are wanted only for what they declare.
    code: OnceLock<Vec<Option<Code>>>,
}

/// What places a class in the hierarchy.
#[derive(Clone, Serialize, Deserialize)]
pub struct Head {
    /// Its binary name, such as `java/util/Map$Entry`.
    pub name: Symbol,
    pub access: Access,
    /// Its type parameters, and its superclass before its interfaces.
    pub signature: Signature,
    /// That of the file.
    digest: u64,
}

struct Contents {
    members: Vec<Symbol>,
    fields: Vec<Field>,
    methods: Vec<Method>,
}

pub struct Field {
    pub name: Symbol,
    pub access: Access,
    pub ty: Type,
    pub value: Option<Constant>,
    pub is_annotated: bool,
}

pub struct Method {
    /// [`Method::CONSTRUCTOR`] for a constructor.
    pub name: Symbol,
    pub access: Access,
    pub descriptor: Symbol,
    pub erased: Signature,
    pub generic: Option<Signature>,
    pub throws: Vec<Symbol>,
    /// How many parameters at the front the source does not show: an inner class's outer instance.
    pub hidden: usize,
    /// Those of the parameters, if the compiler kept them.
    pub names: Vec<Symbol>,
    number: usize,
}

impl Method {
    pub const CONSTRUCTOR: &str = "<init>";
}

fn parse(bytes: &[u8], with_code: bool) -> Result<ClassFile<'_>, String> {
    let parse = || cafebabe::parse_class_with_options(bytes, ParseOptions::default().parse_bytecode(with_code));
    polystat_eo::contain(parse).map_err(|_| "it is malformed".to_owned())?.map_err(|error| error.to_string())
}

impl Class {
    /// An error says why the bytes are no class file.
    pub fn read(bytes: Vec<u8>) -> Result<Self, String> {
        let (head, contents) = Self::parts(&bytes)?;
        Ok(Self { head, contents: contents.into(), bytes, code: OnceLock::new() })
    }

    fn parts(bytes: &[u8]) -> Result<(Head, Contents), String> {
        let file = parse(bytes, false)?;
        let (name, mut access) = (Symbol::new(&file.this_class), Access(file.access_flags.bits()));
        let (mut members, mut is_inner) = (Vec::new(), false);
        for attribute in &file.attributes {
            let Data::InnerClasses(entries) = &attribute.data else { continue };
            for entry in entries {
                if name == &*entry.inner_class_info {
                    access = Access(entry.access_flags.bits());
                    is_inner = entry.outer_class_info.is_some() && !access.has(Access::STATIC);
                } else if entry.outer_class_info.as_ref().is_some_and(|outer| name == &**outer) {
                    members.push(Symbol::new(&entry.inner_class_info));
                }
            }
        }
        let supertypes = file.super_class.iter().chain(&file.interfaces);
        let types = Vec::from_iter(supertypes.map(|supertype| Type::Class(Symbol::new(supertype), Vec::new())));
        // A tool that renames classes may leave the generic signature as it was.
        let agrees = |generic: &Signature| generic.types.iter().map(Type::class).eq(types.iter().map(Type::class));
        let signature = generic(&file.attributes).filter(agrees).unwrap_or(Signature { types, ..Signature::default() });
        let fields = file.fields.iter().filter_map(field).collect();
        let methods =
            file.methods.iter().enumerate().filter_map(|(number, own)| method(number, own, is_inner)).collect();
        Ok((Head { name, access, signature, digest: digest(bytes) }, Contents { members, fields, methods }))
    }

    /// The class that an earlier run read, if these are its bytes. The rest is read when it is asked for.
    pub fn again(head: &Head, bytes: Vec<u8>) -> Option<Self> {
        let is_same = head.digest == digest(&bytes[..]);
        is_same.then(|| Self { head: head.clone(), contents: OnceLock::new(), bytes, code: OnceLock::new() })
    }

    fn contents(&self) -> &Contents {
        self.contents.get_or_init(|| Self::parts(&self.bytes).expect("these bytes were read before").1)
    }

    /// The binary names of its member classes.
    pub fn members(&self) -> &[Symbol] {
        &self.contents().members
    }

    pub fn fields(&self) -> &[Field] {
        &self.contents().fields
    }

    /// Without bridges, the bodies of lambdas and the static initializer.
    pub fn methods(&self) -> &[Method] {
        &self.contents().methods
    }

    /// `None` if the method has no code, or none that can be followed.
    pub fn code(&self, method: &Method) -> Option<&Code> {
        let decode = || parse(&self.bytes, true).map(|file| file.methods.iter().map(decode::code).collect());
        self.code.get_or_init(|| decode().unwrap_or_default()).get(method.number)?.as_ref()
    }
}

fn generic(attributes: &[AttributeInfo<'_>]) -> Option<Signature> {
    attributes.iter().find_map(|it| if let Data::Signature(text) = &it.data { Signature::parse(text) } else { None })
}

fn field(info: &FieldInfo<'_>) -> Option<Field> {
    let signature = generic(&info.attributes).or_else(|| Signature::parse(&info.descriptor.to_string()))?;
    let mut data = info.attributes.iter().map(|attribute| &attribute.data);
    Some(Field {
        name: Symbol::new(&info.name),
        access: Access(info.access_flags.bits()),
        ty: signature.result().clone(),
        value: data
            .clone()
            .find_map(|it| if let Data::ConstantValue(value) = it { decode::constant(value) } else { None }),
        is_annotated: data.any(|it| matches!(it, Data::RuntimeVisibleAnnotations(_))),
    })
}

fn method(number: usize, info: &MethodInfo<'_>, is_inner: bool) -> Option<Method> {
    let access = Access(info.access_flags.bits());
    if access.has(Access::BRIDGE)
        || info.name == "<clinit>"
        || (access.has(Access::SYNTHETIC) && info.name.starts_with("lambda$"))
    {
        return None;
    }
    let descriptor = Symbol::new(&info.descriptor.to_string());
    let erased = Signature::parse(descriptor.as_str())?;
    let hidden = usize::from(is_inner && info.name == Method::CONSTRUCTOR).min(erased.parameters.len());
    let generic = generic(&info.attributes).filter(|it| it.parameters.len() + hidden == erased.parameters.len());
    let (mut throws, mut names) = (Vec::new(), None);
    for attribute in &info.attributes {
        match &attribute.data {
            Data::Exceptions(classes) => throws.extend(classes.iter().map(|class| Symbol::new(class))),
            Data::MethodParameters(all) => names = all.iter().map(|it| it.name.as_deref().map(Symbol::new)).collect(),
            Data::Code(code) if names.is_none() => names = variable_names(&code.attributes, &erased, access),
            _ => {}
        }
    }
    let names = names.filter(|names: &Vec<Symbol>| names.len() == erased.parameters.len()).unwrap_or_default();
    Some(Method { name: Symbol::new(&info.name), access, descriptor, erased, generic, throws, hidden, names, number })
}

/// The variable of each parameter.
pub(crate) fn slots(erased: &Signature, access: Access) -> impl Iterator<Item = u16> {
    erased.parameters.iter().scan(u16::from(!access.has(Access::STATIC)), |next, ty| {
        Some(std::mem::replace(next, next.wrapping_add(1 + u16::from(matches!(ty, Type::Primitive('J' | 'D'))))))
    })
}

fn variable_names(attributes: &[AttributeInfo<'_>], erased: &Signature, access: Access) -> Option<Vec<Symbol>> {
    let table =
        attributes.iter().find_map(|it| if let Data::LocalVariableTable(all) = &it.data { Some(all) } else { None })?;
    let name = |slot| table.iter().find(|entry| entry.index == slot && entry.start_pc == 0);
    slots(erased, access).map(|slot| Some(Symbol::new(&name(slot)?.name))).collect()
}

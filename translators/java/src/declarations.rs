//! How Java code names and reaches the classes and methods of a translation. EO has no use for this, but a test has.

use polystat_eo::Symbol;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::index::{Index, Kind, Method, Nesting, package_path};
use crate::syntax::Modifiers;
use crate::types::{ClassId, Type};

#[derive(Debug, Default)]
pub struct Declarations {
    /// By the `+package` and the names of the formations, joined with dots.
    pub classes: FxHashMap<String, ClassDeclaration>,
    /// The same keys, by the names that the source uses.
    pub keys: FxHashMap<Symbol, String>,
}

/// From the narrowest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    /// Also a local or an anonymous class.
    Private,
    Package,
    Protected,
    Public,
}

#[derive(Debug)]
pub struct ClassDeclaration {
    pub name: Symbol,
    pub package: Symbol,
    /// The narrowest of its own and that of the classes around it.
    pub access: Access,
    pub is_interface: bool,
    pub is_enum: bool,
    pub is_abstract: bool,
    /// An instance needs one of the class around it.
    pub is_inner: bool,
    /// It is only described, so it may have more members.
    pub is_partial: bool,
    /// By their names in EO.
    pub methods: FxHashMap<Symbol, MethodDeclaration>,
    /// What it gives the type variables of its ancestors, by their names.
    pub type_arguments: Vec<(Symbol, Vec<TypeName>)>,
    /// What a subclass has to implement, with the types that it has to use. `None` if that cannot be told.
    pub unimplemented: Option<Vec<MethodDeclaration>>,
}

#[derive(Clone, Debug)]
pub struct MethodDeclaration {
    pub name: Symbol,
    pub access: Access,
    pub parameters: Vec<TypeName>,
    pub result: TypeName,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeName {
    /// The erasure: a qualified name, a primitive, or `void`.
    pub name: Symbol,
    pub dimensions: u32,
    pub arguments: Vec<TypeName>,
    /// Which of the declaring class's type variables it is.
    pub variable: Option<u32>,
}

impl Declarations {
    pub(crate) fn of<'a>(index: &'a Index<'a>) -> Self {
        let ids = Vec::from_iter(index.ids());
        let classes: Vec<_> = ids.par_iter().map(|&id| (key(index, id), class(index, id))).collect();
        // Of namesakes, the first stays.
        let keys = classes.iter().rev().map(|(key, class)| (class.name, key.clone())).collect();
        Self { classes: classes.into_iter().rev().collect(), keys }
    }

    pub fn named(&self, name: Symbol) -> Option<&ClassDeclaration> {
        self.classes.get(self.keys.get(&name)?)
    }
}

fn key(index: &Index<'_>, id: ClassId) -> String {
    let outer = index[id].outer.map_or_else(|| package_path(index[id].package.as_str()), |outer| key(index, outer));
    format!("{outer}.{}", index[id].label)
}

fn access(modifiers: Modifiers) -> Access {
    match modifiers {
        _ if modifiers.contains(Modifiers::PUBLIC) => Access::Public,
        _ if modifiers.contains(Modifiers::PROTECTED) => Access::Protected,
        _ if modifiers.intersects(Modifiers::PRIVATE | Modifiers::IMPLICIT) => Access::Private,
        _ => Access::Package,
    }
}

fn class<'a>(index: &'a Index<'a>, id: ClassId) -> ClassDeclaration {
    let own = &index[id];
    let reach = |id: ClassId| match index[id].nesting {
        Nesting::Top | Nesting::Member => access(index[id].modifiers),
        Nesting::Local | Nesting::Anonymous => Access::Private,
    };
    let is_abstract = own.is_interface() || own.modifiers.contains(Modifiers::ABSTRACT);
    // A test uses a generic class raw, which erases all that it inherits.
    let given = |ancestor| (own.arity == 0).then(|| index.arguments_for(&index.own_type(id), ancestor)).flatten();
    let type_arguments = index.ancestors(id).filter(|&ancestor| index[ancestor].arity > 0).filter_map(|ancestor| {
        Some((index.qualified_name(ancestor), given(ancestor)?.iter().map(|ty| type_name(index, ty, id)).collect()))
    });
    let as_inherited = |method: &Method<'a>| {
        let name = |ty: &Type| type_name(index, &index.erase_given(ty, method.owner, &given(method.owner)), id);
        declaration(method, name)
    };
    let methods = index.members(id).methods.iter();
    ClassDeclaration {
        name: index.qualified_name(id),
        package: own.package,
        access: index.enclosing(id).map(reach).min().unwrap_or(Access::Private),
        is_interface: own.is_interface(),
        is_enum: own.kind == Kind::Enum,
        is_abstract,
        is_inner: own.nesting == Nesting::Member && own.kind == Kind::Class && !own.modifiers.is_static(),
        is_partial: !own.is_present(),
        methods: methods.map(|it| (index.slot(it), declaration(it, |ty| type_name(index, ty, id)))).collect(),
        type_arguments: type_arguments.collect(),
        unimplemented: (is_abstract && own.is_present() && !index.is_open(id))
            .then(|| unimplemented(index, id).into_iter().map(as_inherited).collect()),
    }
}

fn unimplemented<'a>(index: &'a Index<'a>, id: ClassId) -> Vec<&'a Method<'a>> {
    let (holder, mut found) = (Type::raw(id), Vec::<&Method<'a>>::new());
    // An interface may declare the methods of `Object` again.
    let lookup = || index.superclasses(id).chain([index.lang.object]).chain(index.ancestors(id));
    for method in index.ancestors(id).flat_map(|ancestor| &index.members(ancestor).methods) {
        let mut namesakes = lookup().flat_map(|ancestor| index.members(ancestor).named(method.name));
        if method.modifiers.contains(Modifiers::ABSTRACT)
            && let Some(first) = namesakes.find(|other| index.has_signature_of(other, method, &holder))
            && std::ptr::eq(first, method)
            && !(index[method.owner].is_interface() && is_of_object(index, method))
        {
            found.push(method);
        }
    }
    found
}

fn is_of_object<'a>(index: &'a Index<'a>, method: &Method<'a>) -> bool {
    let mut namesakes = index.members(index.lang.object).named(method.name);
    namesakes.any(|own| own.parameters == method.parameters && own.modifiers.contains(Modifiers::PUBLIC))
}

fn declaration(method: &Method<'_>, name: impl Fn(&Type) -> TypeName) -> MethodDeclaration {
    MethodDeclaration {
        name: method.name,
        access: access(method.modifiers),
        parameters: method.parameters.iter().map(&name).collect(),
        result: name(&method.result),
    }
}

fn type_name(index: &Index<'_>, ty: &Type, owner: ClassId) -> TypeName {
    let plain = |name: &str| TypeName { name: name.into(), dimensions: 0, arguments: Vec::new(), variable: None };
    match ty {
        Type::Void => plain("void"),
        Type::Primitive(primitive) => plain(primitive.keyword()),
        Type::Absent(name) => plain(name.as_str()),
        Type::Class(class, arguments) => TypeName {
            arguments: arguments.iter().flat_map(|all| all.iter()).map(|it| type_name(index, it, owner)).collect(),
            ..plain(index.qualified_name(*class).as_str())
        },
        Type::Array(element) => {
            let element = type_name(index, element, owner);
            TypeName { dimensions: element.dimensions + 1, ..element }
        }
        Type::Wildcard(bound) | Type::Above(bound) => type_name(index, bound, owner),
        Type::Variable(variable) => TypeName {
            variable: (variable.class == owner && variable.number < index[owner].arity).then_some(variable.number),
            ..type_name(index, &index.erase(ty), owner)
        },
        Type::Unknown | Type::Null | Type::Function(_) => plain("java.lang.Object"),
    }
}

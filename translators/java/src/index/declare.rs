//! Finds the imports, classes and type variables of a file.

use std::ops::Range;
use std::sync::OnceLock;

use polystat_eo::{Symbol, names};
use rustc_hash::FxHashMap;

use super::scope::dotted;
use super::{Catalog, Class, File, Import, Kind, Nesting, Origin};
use crate::syntax::{Modifiers, Node, Tag, Unit};
use crate::types::{ClassId, Type, Variable};

pub(super) fn file<'a>(
    catalog: &mut Catalog<'a>,
    number: usize,
    unit: &'a Unit,
    with_code: bool,
    module_packages: Vec<Symbol>,
) -> File<'a> {
    let top = || unit.root().into_iter().flat_map(Node::children);
    let package = top().find(|node| node.is(Tag::Package) && !node.is_broken()).map(|node| dotted(node.child(0)));
    let mut file = File {
        path: &unit.path,
        package: Symbol::new(&package.unwrap_or_default()),
        classes: Vec::new(),
        imports: FxHashMap::default(),
        imports_on_demand: Vec::new(),
        module_packages,
    };
    for node in top().filter(|node| node.is(Tag::Import) && !node.is_broken()) {
        add_import(&mut file, node);
    }
    let mut declarer = Declarer { catalog, file, number, with_code, namesakes: FxHashMap::default() };
    for node in top().filter(|node| node.tag().declares_class()) {
        declarer.class(node, None, Nesting::Top, 0);
    }
    declarer.file.classes.sort_unstable();
    declarer.file
}

fn add_import<'a>(file: &mut File<'a>, node: Node<'a>) {
    let path = node.child(0);
    let import = |container| Import { container, is_static: node.modifiers().is_static(), resolved: OnceLock::new() };
    if node.find(Tag::Asterisk).is_some() {
        file.imports_on_demand.push(import(path));
    } else if path.is(Tag::Qualified) {
        file.imports.entry(path.last().symbol()).or_default().push(import(path.child(0)));
    }
}

struct Declarer<'c, 'a> {
    catalog: &'c mut Catalog<'a>,
    file: File<'a>,
    number: usize,
    with_code: bool,
    /// How many local or anonymous classes of a name each class has so far.
    namesakes: FxHashMap<(ClassId, Symbol), u32>,
}

impl<'a> Declarer<'_, 'a> {
    /// A local class is seen up to the node `visible_until`.
    fn class(&mut self, node: Node<'a>, outer: Option<ClassId>, nesting: Nesting, visible_until: u32) {
        let Some(body) = node.find(Tag::Body) else { return };
        if node.children().any(|part| part.is_broken() && !part.is(Tag::Body)) {
            return;
        }
        let kind = match node.tag() {
            Tag::Interface => Kind::Interface,
            Tag::Enum => Kind::Enum,
            Tag::Record => Kind::Record,
            _ => Kind::Class,
        };
        let name = if node.is(Tag::New) { Symbol::new("anonymous") } else { node.child(0).symbol() };
        let mut class = Class::new(name, self.file.package, outer, kind, Origin::Source(self.number, node));
        class.nesting = nesting;
        class.modifiers = node.modifiers() | self.implied_modifiers(&class, body);
        if let Some(outer) = outer.filter(|_| nesting != Nesting::Member) {
            let count = self.namesakes.entry((outer, name)).or_default();
            *count += 1;
            class.label = Symbol::new(&format!("{}--{count}", names::class(name.as_str())));
        }
        class.arity = node.under(Tag::TypeParameters).count() as u32;
        let id = self.catalog.add(class);
        self.file.classes.push((node.index(), id));
        if let Some(outer) = outer.filter(|_| nesting == Nesting::Local) {
            self.make_visible(outer, name, node.index()..visible_until, Type::raw(id));
        }
        self.variables(id, node);
        for member in body.children() {
            if member.tag().declares_class() {
                polystat_eo::deeper(|| self.class(member, Some(id), Nesting::Member, 0));
            } else {
                self.variables(id, member);
                if self.with_code {
                    self.code(id, member);
                }
            }
        }
    }

    fn implied_modifiers(&self, class: &Class<'a>, body: Node<'a>) -> Modifiers {
        let has_body = |constant: Node<'_>| constant.find(Tag::Body).is_some();
        let own = match class.kind {
            Kind::Class if class.nesting == Nesting::Anonymous => Modifiers::FINAL,
            Kind::Class => Modifiers::empty(),
            Kind::Interface => Modifiers::STATIC | Modifiers::ABSTRACT,
            Kind::Record => Modifiers::STATIC | Modifiers::FINAL,
            Kind::Enum if !body.all(Tag::EnumConstant).any(has_body) => Modifiers::STATIC | Modifiers::FINAL,
            Kind::Enum if body.all(Tag::EnumConstant).all(has_body) => Modifiers::STATIC | Modifiers::ABSTRACT,
            Kind::Enum => Modifiers::STATIC,
        };
        let in_interface = class.outer.is_some_and(|outer| self.catalog.classes[outer.0 as usize].is_interface());
        if in_interface && class.nesting == Nesting::Member { own | Modifiers::STATIC | Modifiers::PUBLIC } else { own }
    }

    fn variables(&mut self, id: ClassId, declaration: Node<'a>) {
        for parameter in declaration.under(Tag::TypeParameters).filter(|parameter| !parameter.is_broken()) {
            let variables = &mut self.catalog.classes[id.0 as usize].variables;
            let variable = Variable { class: id, number: variables.len() as u32 };
            variables.push((parameter, OnceLock::new()));
            self.make_visible(id, parameter.child(0).symbol(), declaration.extent(), Type::Variable(variable));
        }
    }

    fn make_visible(&mut self, owner: ClassId, name: Symbol, extent: Range<u32>, ty: Type) {
        self.catalog.classes[owner.0 as usize].scoped.entry(name).or_default().push((extent, ty));
    }

    /// Declares the local and anonymous classes of a member.
    fn code(&mut self, owner: ClassId, member: Node<'a>) {
        let mut block_ends: Vec<u32> = Vec::new();
        let mut resume = 0;
        for node in member.descendants() {
            match node.tag() {
                _ if node.index() < resume => {}
                Tag::Block | Tag::Group => block_ends.push(node.extent().end),
                Tag::Body => resume = node.extent().end,
                Tag::New | Tag::EnumConstant => {
                    polystat_eo::deeper(|| self.class(node, Some(owner), Nesting::Anonymous, 0))
                }
                tag if tag.declares_class() => {
                    while block_ends.pop_if(|end| *end <= node.index()).is_some() {}
                    let end = block_ends.last().copied().unwrap_or(member.extent().end);
                    polystat_eo::deeper(|| self.class(node, Some(owner), Nesting::Local, end));
                }
                _ => {}
            }
        }
    }
}

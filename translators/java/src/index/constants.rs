//! The values of constant fields, which may depend on those of other files.

use rustc_hash::FxHashSet;

use super::scope::join;
use super::{Field, Index, Lookup, Nesting, Site};
use crate::constant::Constant;
use crate::syntax::{Node, Tag};
use crate::types::{ClassId, Type};
use polystat_eo::Symbol;

/// The fields whose values are being worked out. One that needs itself is no constant.
type Pending = FxHashSet<(ClassId, Symbol)>;

impl<'a> Index<'a> {
    pub fn constant(&'a self, field: &'a Field<'a>) -> Option<&'a Constant> {
        self.field_value(field, &mut Pending::default())
    }

    /// The value that a variable of that type gets from a constant, if it can be a constant too.
    pub fn assigned(&self, value: &Constant, ty: &Type) -> Option<Constant> {
        match (value, ty) {
            (_, Type::Primitive(primitive)) => value.convert(*primitive),
            (Constant::Text(_), Type::Class(class, _)) if *class == self.lang.string => Some(value.clone()),
            _ => None,
        }
    }

    fn field_value(&'a self, field: &'a Field<'a>, pending: &mut Pending) -> Option<&'a Constant> {
        if let Some(known) = field.constant.get() {
            return known.as_ref();
        }
        let initializer = field.initializer().filter(|node| field.modifiers.is_final() && !node.is_broken())?;
        let (file, _) = self[field.owner].source()?;
        if !pending.insert((field.owner, field.name)) {
            return None;
        }
        let value = self.evaluate(Site { file, class: field.owner }, initializer, pending);
        field.constant.get_or_init(|| self.assigned(&value?, &field.ty)).as_ref()
    }

    fn evaluate(&'a self, site: Site, node: Node<'a>, pending: &mut Pending) -> Option<Constant> {
        let mut operand = |node| polystat_eo::deeper(|| self.evaluate(site, node, pending));
        match node.tag() {
            Tag::Unary => operand(node.child(0))?.unary(node.operator()),
            Tag::Binary => operand(node.child(0))?.binary(node.operator(), &operand(node.child(1))?),
            Tag::Ternary => {
                let Constant::Boolean(condition) = operand(node.child(0))? else { return None };
                operand(node.child(1))?.choose(condition, &operand(node.child(2))?)
            }
            Tag::Cast => self.assigned(&operand(node.last())?, &self.resolve(site, node.child(0))),
            Tag::Name => self.field_value(self.field_in_scope(site, node.symbol())?, pending).cloned(),
            Tag::Access if node.last().is(Tag::Name) => {
                match self.field(self.named_class(site, node.child(0))?.ok()?, node.last().symbol()) {
                    Lookup::Found(field) => self.field_value(field, pending).cloned(),
                    _ => None,
                }
            }
            _ => Constant::of_literal(node),
        }
    }

    fn field_in_scope(&'a self, site: Site, name: Symbol) -> Option<&'a Field<'a>> {
        for class in self.enclosing(site.class) {
            match self.field(class, name) {
                Lookup::Found(field) => return Some(field),
                // Beyond a local class the name could be a variable of the method around it.
                Lookup::Missing if matches!(self[class].nesting, Nesting::Top | Nesting::Member) => {}
                _ => return None,
            }
        }
        self.imported_field(site.file, name)
    }

    /// The class that an expression names, or else the package that it would name.
    fn named_class(&'a self, site: Site, node: Node<'a>) -> Option<Result<ClassId, Symbol>> {
        match node.tag() {
            Tag::Name if self.field_in_scope(site, node.symbol()).is_some() => None,
            Tag::Name => match self.type_in_scope(site, node, node.symbol()) {
                Some(ty) => ty.class().map(Ok),
                None => Some(Err(node.symbol())),
            },
            Tag::Access if node.last().is(Tag::Name) => {
                let name = node.last().symbol();
                match polystat_eo::deeper(|| self.named_class(site, node.child(0)))? {
                    Ok(class) => self.member_class(class, name).map(Ok),
                    Err(package) => Some(self.in_package(site.file, package, name).ok_or_else(|| join(package, name))),
                }
            }
            _ => None,
        }
    }
}

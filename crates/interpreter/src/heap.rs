//! The objects of a run, their size, and the collection of those that nothing uses.
//!
//! An object and its cached attributes point at each other, so counts alone would free nothing. The heap finds
//! which nodes are held from outside it by subtracting its own references, and so needs no list of roots.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::code::{ExprId, FormId};
use crate::data::Data;

pub(crate) type Ref = Rc<Node>;

/// The slot of the object in which a formation or a postponed argument stands.
pub(crate) const HOME: usize = 0;
/// The slot of an object's `^` where that is not its home, or of what another kind of node has worked out.
pub(crate) const EXTRA: usize = 1;
/// Voids start here. Then come the attributes, and then the elements of an array.
pub(crate) const FIRST: usize = 2;
pub(crate) const FOREVER: u64 = u64::MAX;

const LIVE: u32 = u32::MAX;
/// The counts of an `Rc`, its place in the heap's list, and what the allocator rounds up.
const OVERHEAD: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Object(FormId),
    /// An argument that is evaluated when it is used. Its site is its expression.
    Postponed,
    /// Bare data, with no attributes.
    Raw,
    /// `T`, whose data says how it came about. An `open` one takes its argument as the cause.
    Bottom {
        open: bool,
    },
    /// Classic `x!`: the object in the home slot, which is followed to its decoratee only once.
    Constant,
}

#[derive(Clone, Default)]
pub(crate) struct Slot {
    pub value: Option<Ref>,
    /// The value holds while this is the count of the run's writes.
    pub epoch: u64,
}

pub(crate) struct Node {
    pub kind: Kind,
    /// The expression that made it.
    pub site: ExprId,
    pub serial: u64,
    pub data: Option<Data>,
    slots: RefCell<Box<[Slot]>>,
    mark: Cell<u32>,
}

/// Numbers and other data are many and short-lived, so they have no slots for their attributes, and keep none.
impl Node {
    #[inline]
    pub fn slot(&self, index: usize) -> Slot {
        self.slots.borrow().get(index).cloned().unwrap_or_default()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Ref> {
        self.slots.borrow().get(index)?.value.clone()
    }

    #[inline]
    pub fn set(&self, index: usize, value: Option<Ref>) {
        self.keep(index, value, FOREVER);
    }

    #[inline]
    pub fn keep(&self, index: usize, value: Option<Ref>, epoch: u64) {
        if let Some(slot) = self.slots.borrow_mut().get_mut(index) {
            *slot = Slot { value, epoch };
        }
    }

    pub fn slot_count(&self) -> usize {
        self.slots.borrow().len()
    }

    fn each_child(&self, visit: impl FnMut(&Ref)) {
        self.slots.borrow().iter().filter_map(|slot| slot.value.as_ref()).for_each(visit);
    }

    fn weight(&self) -> usize {
        let (bytes, holders) = self.data.as_ref().map_or((0, 1), Data::payload);
        OVERHEAD + size_of::<Self>() + self.slot_count() * size_of::<Slot>() + bytes / holders
    }
}

/// It holds every node, so dropping a long chain never recurses.
#[derive(Default)]
pub(crate) struct Heap {
    nodes: Vec<Ref>,
    made: u64,
    /// The size of the nodes, with those that the next collection will free.
    pub bytes: usize,
}

impl Heap {
    pub fn add(&mut self, kind: Kind, site: ExprId, data: Option<Data>, slots: usize) -> Ref {
        self.made += 1;
        let slots = RefCell::new((0..slots).map(|_| Slot::default()).collect());
        let node = Rc::new(Node { kind, site, serial: self.made, data, slots, mark: Cell::new(0) });
        self.bytes += node.weight();
        self.nodes.push(node.clone());
        node
    }

    pub fn collect(&mut self) {
        for node in &self.nodes {
            node.each_child(|child| child.mark.set(child.mark.get() + 1));
        }
        let mut pending = Vec::new();
        for node in &self.nodes {
            if node.mark.get() == LIVE || Rc::strong_count(node) == node.mark.get() as usize + 1 {
                continue;
            }
            node.mark.set(LIVE);
            pending.push(node.clone());
            while let Some(live) = pending.pop() {
                live.each_child(|child| {
                    if child.mark.replace(LIVE) != LIVE {
                        pending.push(child.clone());
                    }
                });
            }
        }
        let mut bytes = 0;
        self.nodes.retain(|node| {
            let live = node.mark.replace(0) == LIVE;
            if live {
                bytes += node.weight();
            } else {
                node.slots.take();
            }
            live
        });
        self.bytes = bytes;
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        self.nodes.drain(..).for_each(|node| drop(node.slots.take()));
    }
}

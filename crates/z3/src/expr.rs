//! Integers and truth values. Z3 checks their sorts, and a wrong one panics.

use std::ops;

use crate::Context;
use crate::api::Handle;

#[derive(Clone, Copy)]
pub struct Expr<'c> {
    context: &'c Context,
    raw: Handle,
}

/// Methods for Z3's functions of one operand, of two, or of a list.
macro_rules! methods {
    (one $visibility:vis $name:ident $function:ident) => {
        $visibility fn $name(self) -> Self {
            let context = self.context;
            Self::new(context, unsafe { (context.api.$function)(context.raw, self.raw) })
        }
    };
    (two $($visibility:vis $name:ident $function:ident),*) => {$(
        $visibility fn $name(self, other: Self) -> Self {
            let context = self.context;
            Self::new(context, unsafe { (context.api.$function)(context.raw, self.raw, other.within(context)) })
        }
    )*};
    (list $($visibility:vis $name:ident $function:ident),*) => {$(
        $visibility fn $name(self, other: Self) -> Self {
            let (context, operands) = (self.context, [self.raw, other.within(self.context)]);
            Self::new(context, unsafe { (context.api.$function)(context.raw, 2, operands.as_ptr()) })
        }
    )*};
}

impl<'c> Expr<'c> {
    pub(crate) fn new(context: &'c Context, made: Handle) -> Self {
        Self { context, raw: context.checked(made) }
    }

    /// The lifetime alone would let two contexts be mixed.
    pub(crate) fn within(self, context: &Context) -> Handle {
        assert!(std::ptr::eq(self.context, context), "an expression of another context");
        self.raw
    }

    pub fn ite(self, yes: Self, no: Self) -> Self {
        let context = self.context;
        let (yes, no) = (yes.within(context), no.within(context));
        Self::new(context, unsafe { (context.api.Z3_mk_ite)(context.raw, self.raw, yes, no) })
    }

    methods!(list pub and Z3_mk_and, pub or Z3_mk_or);
    methods!(two pub eq Z3_mk_eq, pub lt Z3_mk_lt, pub le Z3_mk_le, pub gt Z3_mk_gt, pub ge Z3_mk_ge);
    // Euclidean: the remainder is never negative.
    methods!(two pub quotient Z3_mk_div, pub modulo Z3_mk_mod);
}

impl ops::Not for Expr<'_> {
    type Output = Self;
    methods!(one not Z3_mk_not);
}

impl ops::Neg for Expr<'_> {
    type Output = Self;
    methods!(one neg Z3_mk_unary_minus);
}

impl ops::Add for Expr<'_> {
    type Output = Self;
    methods!(list add Z3_mk_add);
}

impl ops::Sub for Expr<'_> {
    type Output = Self;
    methods!(list sub Z3_mk_sub);
}

impl ops::Mul for Expr<'_> {
    type Output = Self;
    methods!(list mul Z3_mk_mul);
}

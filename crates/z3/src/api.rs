//! The functions of Z3's C interface that are used, as z3_api.h declares them.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::sync::LazyLock;

// Nothing of it is named, but it builds the library and links it.
#[cfg(feature = "vendored")]
use z3_sys as _;

/// Any of Z3's opaque pointers.
pub type Handle = *mut c_void;

macro_rules! functions {
    ($($name:ident($($parameter:ty),*) $(-> $result:ty)?;)*) => {
        #[allow(non_snake_case)]
        pub struct Api {
            $(pub $name: unsafe extern "C" fn($($parameter),*) $(-> $result)?,)*
        }

        #[cfg(feature = "vendored")]
        fn load() -> Result<Api, String> {
            unsafe extern "C" {
                $(fn $name($(_: $parameter),*) $(-> $result)?;)*
            }
            Ok(Api { $($name),* })
        }

        #[cfg(not(feature = "vendored"))]
        fn load() -> Result<Api, String> {
            let library: &'static _ = Box::leak(Box::new(crate::library::open()?));
            // SAFETY: the types are those of the header, and the library is never unloaded.
            Ok(Api {
                $($name: *unsafe { library.get(stringify!($name).as_bytes()) }.map_err(|error| error.to_string())?,)*
            })
        }
    };
}

functions! {
    Z3_get_version(*mut c_uint, *mut c_uint, *mut c_uint, *mut c_uint);
    Z3_mk_config() -> Handle;
    Z3_del_config(Handle);
    Z3_mk_context(Handle) -> Handle;
    Z3_del_context(Handle);
    Z3_set_error_handler(Handle, Option<unsafe extern "C" fn(Handle, c_uint)>);
    Z3_get_error_code(Handle) -> c_uint;
    Z3_get_error_msg(Handle, c_uint) -> *const c_char;

    Z3_mk_int_symbol(Handle, c_int) -> Handle;
    Z3_mk_string_symbol(Handle, *const c_char) -> Handle;
    Z3_mk_int_sort(Handle) -> Handle;
    Z3_mk_const(Handle, Handle, Handle) -> Handle;
    Z3_mk_numeral(Handle, *const c_char, Handle) -> Handle;
    Z3_mk_true(Handle) -> Handle;
    Z3_mk_false(Handle) -> Handle;
    Z3_mk_not(Handle, Handle) -> Handle;
    Z3_mk_unary_minus(Handle, Handle) -> Handle;
    Z3_mk_and(Handle, c_uint, *const Handle) -> Handle;
    Z3_mk_or(Handle, c_uint, *const Handle) -> Handle;
    Z3_mk_add(Handle, c_uint, *const Handle) -> Handle;
    Z3_mk_sub(Handle, c_uint, *const Handle) -> Handle;
    Z3_mk_mul(Handle, c_uint, *const Handle) -> Handle;
    Z3_mk_div(Handle, Handle, Handle) -> Handle;
    Z3_mk_mod(Handle, Handle, Handle) -> Handle;
    Z3_mk_eq(Handle, Handle, Handle) -> Handle;
    Z3_mk_lt(Handle, Handle, Handle) -> Handle;
    Z3_mk_le(Handle, Handle, Handle) -> Handle;
    Z3_mk_gt(Handle, Handle, Handle) -> Handle;
    Z3_mk_ge(Handle, Handle, Handle) -> Handle;
    Z3_mk_ite(Handle, Handle, Handle, Handle) -> Handle;

    Z3_mk_tactic(Handle, *const c_char) -> Handle;
    Z3_tactic_inc_ref(Handle, Handle);
    Z3_tactic_dec_ref(Handle, Handle);
    Z3_mk_params(Handle) -> Handle;
    Z3_params_inc_ref(Handle, Handle);
    Z3_params_dec_ref(Handle, Handle);
    Z3_params_set_uint(Handle, Handle, Handle, c_uint);
    Z3_params_set_bool(Handle, Handle, Handle, bool);
    Z3_mk_solver_from_tactic(Handle, Handle) -> Handle;
    Z3_solver_inc_ref(Handle, Handle);
    Z3_solver_dec_ref(Handle, Handle);
    Z3_solver_set_params(Handle, Handle, Handle);
    Z3_solver_assert(Handle, Handle, Handle);
    Z3_solver_check(Handle, Handle) -> c_int;
    Z3_solver_get_model(Handle, Handle) -> Handle;
    Z3_model_inc_ref(Handle, Handle);
    Z3_model_dec_ref(Handle, Handle);
    Z3_model_eval(Handle, Handle, Handle, bool, *mut Handle) -> bool;
    Z3_get_numeral_int64(Handle, Handle, *mut i64) -> bool;
}

/// Ends the process if Z3 cannot be loaded, as the system's loader would. A run that went on without it would look
/// cleaner than the code is, and be cached so.
pub fn api() -> &'static Api {
    static API: LazyLock<Api> = LazyLock::new(|| {
        load().unwrap_or_else(|cause| {
            eprintln!("error: cannot load the built-in Z3: {cause}");
            std::process::exit(2)
        })
    });
    &API
}

/// The version that the library itself gives.
#[cfg_attr(not(feature = "vendored"), allow(dead_code))]
pub fn reported_version() -> String {
    let [mut major, mut minor, mut patch, mut revision] = [0; 4];
    // SAFETY: it writes one number through each pointer.
    unsafe { (api().Z3_get_version)(&mut major, &mut minor, &mut patch, &mut revision) };
    format!("{major}.{minor}.{patch}")
}

//! The functions of Z3 that the program can reach, each as one that calls the loaded library.
//!
//! The `z3` crate links against these. If it comes to need another, the linker names it.

use std::ffi::{c_int, c_uint};

use libloading::Library;
use z3_sys::*;

macro_rules! forward {
    ($($name:ident($($parameter:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        #[allow(non_snake_case)]
        pub struct Functions {
            $($name: unsafe extern "C" fn($($type),*) $(-> $result)?,)*
        }

        impl Functions {
            /// `library` must be Z3.
            pub unsafe fn of(library: &'static Library) -> Result<Self, libloading::Error> {
                // SAFETY: each type is checked below against Z3's own declaration.
                Ok(Self { $($name: *unsafe { library.get(stringify!($name).as_bytes()) }?,)* })
            }
        }

        $(
            const _: unsafe extern "C" fn($($type),*) $(-> $result)? = z3_sys::$name;

            #[unsafe(no_mangle)]
            unsafe extern "C" fn $name($($parameter: $type),*) $(-> $result)? {
                let functions = super::functions().as_ref().expect("Z3 can be loaded");
                // SAFETY: the caller meets the conditions of the function of this name.
                unsafe { (functions.$name)($($parameter),*) }
            }
        )*
    };
}

forward! {
    Z3_ast_to_string(c: Z3_context, a: Z3_ast) -> Z3_string;
    Z3_ast_vector_dec_ref(c: Z3_context, v: Z3_ast_vector);
    Z3_ast_vector_get(c: Z3_context, v: Z3_ast_vector, i: c_uint) -> Option<Z3_ast>;
    Z3_ast_vector_inc_ref(c: Z3_context, v: Z3_ast_vector);
    Z3_ast_vector_size(c: Z3_context, v: Z3_ast_vector) -> c_uint;
    Z3_dec_ref(c: Z3_context, a: Z3_ast);
    Z3_del_config(c: Z3_config);
    Z3_del_context(c: Z3_context);
    Z3_func_decl_to_ast(c: Z3_context, f: Z3_func_decl) -> Option<Z3_ast>;
    Z3_get_app_arg(c: Z3_context, a: Z3_app, i: c_uint) -> Option<Z3_ast>;
    Z3_get_app_decl(c: Z3_context, a: Z3_app) -> Option<Z3_func_decl>;
    Z3_get_app_num_args(c: Z3_context, a: Z3_app) -> c_uint;
    Z3_get_ast_hash(c: Z3_context, a: Z3_ast) -> c_uint;
    Z3_get_ast_id(c: Z3_context, t: Z3_ast) -> c_uint;
    Z3_get_ast_kind(c: Z3_context, a: Z3_ast) -> Z3_ast_kind;
    Z3_get_bool_value(c: Z3_context, a: Z3_ast) -> Z3_lbool;
    Z3_get_decl_kind(c: Z3_context, d: Z3_func_decl) -> Z3_decl_kind;
    Z3_get_numeral_decimal_string(c: Z3_context, a: Z3_ast, precision: c_uint) -> Z3_string;
    Z3_get_numeral_int64(c: Z3_context, v: Z3_ast, i: *mut i64) -> bool;
    Z3_get_numeral_small(c: Z3_context, a: Z3_ast, num: *mut i64, den: *mut i64) -> bool;
    Z3_get_sort(c: Z3_context, a: Z3_ast) -> Option<Z3_sort>;
    Z3_get_sort_kind(c: Z3_context, t: Z3_sort) -> Z3_sort_kind;
    Z3_global_param_set(param_id: Z3_string, param_value: Z3_string);
    Z3_inc_ref(c: Z3_context, a: Z3_ast);
    Z3_interrupt(c: Z3_context);
    Z3_is_eq_ast(c: Z3_context, t1: Z3_ast, t2: Z3_ast) -> bool;
    Z3_is_eq_sort(c: Z3_context, s1: Z3_sort, s2: Z3_sort) -> bool;
    Z3_mk_add(c: Z3_context, num_args: c_uint, args: *const Z3_ast) -> Option<Z3_ast>;
    Z3_mk_and(c: Z3_context, num_args: c_uint, args: *const Z3_ast) -> Option<Z3_ast>;
    Z3_mk_bool_sort(c: Z3_context) -> Option<Z3_sort>;
    Z3_mk_config() -> Option<Z3_config>;
    Z3_mk_const(c: Z3_context, s: Z3_symbol, ty: Z3_sort) -> Option<Z3_ast>;
    Z3_mk_context_rc(c: Z3_config) -> Option<Z3_context>;
    Z3_mk_div(c: Z3_context, arg1: Z3_ast, arg2: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_eq(c: Z3_context, l: Z3_ast, r: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_false(c: Z3_context) -> Option<Z3_ast>;
    Z3_mk_iff(c: Z3_context, t1: Z3_ast, t2: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_implies(c: Z3_context, t1: Z3_ast, t2: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_int2real(c: Z3_context, t1: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_int64(c: Z3_context, v: i64, ty: Z3_sort) -> Option<Z3_ast>;
    Z3_mk_int_sort(c: Z3_context) -> Option<Z3_sort>;
    Z3_mk_int_symbol(c: Z3_context, i: c_int) -> Option<Z3_symbol>;
    Z3_mk_ite(c: Z3_context, t1: Z3_ast, t2: Z3_ast, t3: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_le(c: Z3_context, t1: Z3_ast, t2: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_lt(c: Z3_context, t1: Z3_ast, t2: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_mod(c: Z3_context, arg1: Z3_ast, arg2: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_mul(c: Z3_context, num_args: c_uint, args: *const Z3_ast) -> Option<Z3_ast>;
    Z3_mk_not(c: Z3_context, a: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_numeral(c: Z3_context, numeral: Z3_string, ty: Z3_sort) -> Option<Z3_ast>;
    Z3_mk_or(c: Z3_context, num_args: c_uint, args: *const Z3_ast) -> Option<Z3_ast>;
    Z3_mk_params(c: Z3_context) -> Option<Z3_params>;
    Z3_mk_real2int(c: Z3_context, t1: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_real_sort(c: Z3_context) -> Option<Z3_sort>;
    Z3_mk_solver(c: Z3_context) -> Option<Z3_solver>;
    Z3_mk_string_symbol(c: Z3_context, s: Z3_string) -> Option<Z3_symbol>;
    Z3_mk_true(c: Z3_context) -> Option<Z3_ast>;
    Z3_model_dec_ref(c: Z3_context, m: Z3_model);
    Z3_model_get_const_interp(c: Z3_context, m: Z3_model, a: Z3_func_decl) -> Option<Z3_ast>;
    Z3_model_inc_ref(c: Z3_context, m: Z3_model);
    Z3_params_dec_ref(c: Z3_context, p: Z3_params);
    Z3_params_inc_ref(c: Z3_context, p: Z3_params);
    Z3_params_set_bool(c: Z3_context, p: Z3_params, k: Z3_symbol, v: bool);
    Z3_set_error_handler(c: Z3_context, h: Z3_error_handler);
    Z3_solver_assert(c: Z3_context, s: Z3_solver, a: Z3_ast);
    Z3_solver_check_assumptions(c: Z3_context, s: Z3_solver, count: c_uint, all: *const Z3_ast) -> Z3_lbool;
    Z3_solver_dec_ref(c: Z3_context, s: Z3_solver);
    Z3_solver_get_model(c: Z3_context, s: Z3_solver) -> Option<Z3_model>;
    Z3_solver_get_reason_unknown(c: Z3_context, s: Z3_solver) -> Z3_string;
    Z3_solver_get_unsat_core(c: Z3_context, s: Z3_solver) -> Option<Z3_ast_vector>;
    Z3_solver_inc_ref(c: Z3_context, s: Z3_solver);
    Z3_solver_pop(c: Z3_context, s: Z3_solver, n: c_uint);
    Z3_solver_push(c: Z3_context, s: Z3_solver);
    Z3_solver_set_params(c: Z3_context, s: Z3_solver, p: Z3_params);
    Z3_sort_to_ast(c: Z3_context, s: Z3_sort) -> Option<Z3_ast>;
    Z3_sort_to_string(c: Z3_context, s: Z3_sort) -> Z3_string;
    Z3_to_app(c: Z3_context, a: Z3_ast) -> Option<Z3_app>;
    Z3_update_param_value(c: Z3_context, param_id: Z3_string, param_value: Z3_string);
}

// For the linkers that want every function to exist, even one that only dead code names.
include!(concat!(env!("OUT_DIR"), "/unreachable.rs"));

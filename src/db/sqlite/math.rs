//! Gives a connection SQLite's math functions, such as `sqrt` and `floor`.
//!
//! Schemas use them in checks, generated columns and indexes, but the bundled SQLite is compiled
//! without them. libsqlite3-sys has no feature that turns them on, and sqlx has no safe way to add
//! a function. So this is the one module with unsafe code.
//!
//! An index may store a function's result, so each must match SQLite's own to the last bit.

#![allow(unsafe_code)]

use std::collections::HashSet;
use std::f64::consts::PI;
use std::ffi::{CStr, c_int};
use std::ptr;

use libsqlite3_sys as ffi;
use sqlx::SqliteConnection;
use sqlx::sqlite::LockedSqliteHandle;

use Formula::{Binary, Constant, Logarithm, Rounding, Unary};

/// The name of the client data that marks a connection as having the functions.
const MARKER: &CStr = c"putlog_math";

// Rust computes these three with formulas of its own, whose last digit can differ from C's.
// SAFETY: These are their signatures in the C library, and each is defined for every double.
unsafe extern "C" {
    safe fn acosh(x: f64) -> f64;
    safe fn asinh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
}

static FUNCTIONS: [Function; 30] = [
    Function::new(c"acos", Unary(f64::acos)),
    Function::new(c"acosh", Unary(|x| acosh(x))),
    Function::new(c"asin", Unary(f64::asin)),
    Function::new(c"asinh", Unary(|x| asinh(x))),
    Function::new(c"atan", Unary(f64::atan)),
    Function::new(c"atan2", Binary(f64::atan2)),
    Function::new(c"atanh", Unary(|x| atanh(x))),
    Function::new(c"ceil", Rounding(f64::ceil)),
    Function::new(c"ceiling", Rounding(f64::ceil)),
    Function::new(c"cos", Unary(f64::cos)),
    Function::new(c"cosh", Unary(f64::cosh)),
    Function::new(c"degrees", Unary(|x| x * (180.0 / PI))),
    Function::new(c"exp", Unary(f64::exp)),
    Function::new(c"floor", Rounding(f64::floor)),
    Function::new(c"ln", Unary(|x| positive(x).ln())),
    Function::new(c"log", Unary(|x| positive(x).log10())),
    Function::new(c"log", Logarithm),
    Function::new(c"log10", Unary(|x| positive(x).log10())),
    Function::new(c"log2", Unary(|x| positive(x).log2())),
    Function::new(c"mod", Binary(|x, y| x % y)),
    Function::new(c"pi", Constant(PI)),
    Function::new(c"pow", Binary(f64::powf)),
    Function::new(c"power", Binary(f64::powf)),
    Function::new(c"radians", Unary(|x| x * (PI / 180.0))),
    Function::new(c"sin", Unary(f64::sin)),
    Function::new(c"sinh", Unary(f64::sinh)),
    Function::new(c"sqrt", Unary(f64::sqrt)),
    Function::new(c"tan", Unary(f64::tan)),
    Function::new(c"tanh", Unary(f64::tanh)),
    Function::new(c"trunc", Rounding(f64::trunc)),
];

struct Function {
    name: &'static CStr,
    formula: Formula,
}

/// A formula returns NaN where it has no result, and SQLite turns that into NULL.
enum Formula {
    Constant(f64),
    Unary(fn(f64) -> f64),
    /// It returns an integer unchanged.
    Rounding(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// `log(base, x)`, which reads a number from the start of `x` even where other text follows.
    Logarithm,
}

struct Argument {
    /// Whether it is a number, or text that is nothing but a number.
    is_number: bool,
    integer: Option<i64>,
    real: f64,
}

enum Answer {
    Integer(i64),
    Real(f64),
}

/// Whether [`register`] has already run on this connection.
pub fn is_registered(handle: &mut LockedSqliteHandle<'_>) -> bool {
    // SAFETY: The connection is open, and the lock keeps sqlx's thread from using it.
    let marker =
        unsafe { ffi::sqlite3_get_clientdata(handle.as_raw_handle().as_ptr(), MARKER.as_ptr()) };
    !marker.is_null()
}

/// Adds the functions that the connection lacks. A host's function of the same name is kept.
pub async fn register(connection: &mut SqliteConnection) -> sqlx::Result<()> {
    let names = sqlx::query_scalar("SELECT lower(name) FROM pragma_function_list");
    let existing = HashSet::<String>::from_iter(names.fetch_all(&mut *connection).await?);
    let mut handle = connection.lock_handle().await?;
    for function in &FUNCTIONS {
        if !existing.contains(function.name.to_string_lossy().as_ref()) {
            create_function(&mut handle, function)?;
        }
    }
    let database = handle.as_raw_handle().as_ptr();
    let any_pointer = MARKER.as_ptr().cast_mut().cast();
    // SAFETY: The connection is open and locked. SQLite only stores the pointer.
    check(unsafe { ffi::sqlite3_set_clientdata(database, MARKER.as_ptr(), any_pointer, None) })
}

fn create_function(
    handle: &mut LockedSqliteHandle<'_>,
    function: &'static Function,
) -> sqlx::Result<()> {
    // A schema may use only functions that are deterministic and have no side effects.
    let flags = ffi::SQLITE_UTF8 | ffi::SQLITE_DETERMINISTIC | ffi::SQLITE_INNOCUOUS;
    // SAFETY: The connection is open and locked. `function` is static, and `call` only reads it.
    check(unsafe {
        ffi::sqlite3_create_function_v2(
            handle.as_raw_handle().as_ptr(),
            function.name.as_ptr(),
            function.formula.argument_count(),
            flags,
            ptr::from_ref(function).cast_mut().cast(),
            Some(call),
            None,
            None,
            None,
        )
    })
}

fn check(code: c_int) -> sqlx::Result<()> {
    if code == ffi::SQLITE_OK {
        return Ok(());
    }
    let message = format!("SQLite refused its math functions, with error code {code}");
    Err(sqlx::Error::Configuration(message.into()))
}

/// SQLite calls this for every one of the functions.
unsafe extern "C" fn call(
    context: *mut ffi::sqlite3_context,
    count: c_int,
    values: *mut *mut ffi::sqlite3_value,
) {
    // SAFETY: The user data is the static `Function` that `create_function` gave to SQLite.
    let function = unsafe { &*ffi::sqlite3_user_data(context).cast::<Function>() };
    let argument = |index: c_int| {
        // SAFETY: SQLite passes `count` values, which stay valid during this call.
        (index < count).then(|| unsafe { read_argument(*values.offset(index as isize)) })
    };
    let answer = function.formula.apply(argument(0), argument(1));
    // SAFETY: The context stays valid during this call.
    unsafe {
        match answer {
            Some(Answer::Integer(integer)) => ffi::sqlite3_result_int64(context, integer),
            Some(Answer::Real(real)) => ffi::sqlite3_result_double(context, real),
            None => ffi::sqlite3_result_null(context),
        }
    }
}

/// # Safety
///
/// `value` must be an argument of the function call that is under way.
unsafe fn read_argument(value: *mut ffi::sqlite3_value) -> Argument {
    // SAFETY: The caller vouches for `value`.
    unsafe {
        let class = ffi::sqlite3_value_numeric_type(value);
        Argument {
            is_number: class == ffi::SQLITE_INTEGER || class == ffi::SQLITE_FLOAT,
            integer: (class == ffi::SQLITE_INTEGER).then(|| ffi::sqlite3_value_int64(value)),
            real: ffi::sqlite3_value_double(value),
        }
    }
}

impl Function {
    const fn new(name: &'static CStr, formula: Formula) -> Self {
        Self { name, formula }
    }
}

impl Formula {
    fn argument_count(&self) -> c_int {
        match self {
            Constant(_) => 0,
            Unary(_) | Rounding(_) => 1,
            Binary(_) | Logarithm => 2,
        }
    }

    /// Returns `None`, for NULL, if an argument is not a number.
    fn apply(&self, first: Option<Argument>, second: Option<Argument>) -> Option<Answer> {
        let first = first.filter(|argument| argument.is_number);
        let real = match self {
            Constant(value) => *value,
            Unary(formula) => formula(first?.real),
            Rounding(formula) => match first? {
                Argument { integer: Some(integer), .. } => return Some(Answer::Integer(integer)),
                Argument { real, .. } => formula(real),
            },
            Binary(formula) => {
                formula(first?.real, second.filter(|argument| argument.is_number)?.real)
            }
            Logarithm => positive(second?.real).ln() / positive(first?.real.ln()),
        };
        Some(Answer::Real(real))
    }
}

/// SQLite has no logarithm of zero, where C's is minus infinity.
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

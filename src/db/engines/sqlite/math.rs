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

use MathFormula::{Binary, Constant, Logarithm, Rounding, Unary};

/// The key under which a marker is stored on a connection (with `sqlite3_set_clientdata`) once it
/// has the functions.
const MARKER: &CStr = c"putlog_math";

// Rust computes these three with formulas of its own, whose last digit can differ from C's.
// SAFETY: These are their signatures in the C library, and each is defined for every double.
unsafe extern "C" {
    safe fn acosh(x: f64) -> f64;
    safe fn asinh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
}

static FUNCTIONS: [MathFunction; 30] = [
    MathFunction::new(c"acos", Unary(f64::acos)),
    MathFunction::new(c"acosh", Unary(|x| acosh(x))),
    MathFunction::new(c"asin", Unary(f64::asin)),
    MathFunction::new(c"asinh", Unary(|x| asinh(x))),
    MathFunction::new(c"atan", Unary(f64::atan)),
    MathFunction::new(c"atan2", Binary(f64::atan2)),
    MathFunction::new(c"atanh", Unary(|x| atanh(x))),
    MathFunction::new(c"ceil", Rounding(f64::ceil)),
    MathFunction::new(c"ceiling", Rounding(f64::ceil)),
    MathFunction::new(c"cos", Unary(f64::cos)),
    MathFunction::new(c"cosh", Unary(f64::cosh)),
    MathFunction::new(c"degrees", Unary(|x| x * (180.0 / PI))),
    MathFunction::new(c"exp", Unary(f64::exp)),
    MathFunction::new(c"floor", Rounding(f64::floor)),
    MathFunction::new(c"ln", Unary(|x| positive_or_nan(x).ln())),
    MathFunction::new(c"log", Unary(|x| positive_or_nan(x).log10())),
    MathFunction::new(c"log", Logarithm),
    MathFunction::new(c"log10", Unary(|x| positive_or_nan(x).log10())),
    MathFunction::new(c"log2", Unary(|x| positive_or_nan(x).log2())),
    MathFunction::new(c"mod", Binary(|x, y| x % y)),
    MathFunction::new(c"pi", Constant(PI)),
    MathFunction::new(c"pow", Binary(f64::powf)),
    MathFunction::new(c"power", Binary(f64::powf)),
    MathFunction::new(c"radians", Unary(|x| x * (PI / 180.0))),
    MathFunction::new(c"sin", Unary(f64::sin)),
    MathFunction::new(c"sinh", Unary(f64::sinh)),
    MathFunction::new(c"sqrt", Unary(f64::sqrt)),
    MathFunction::new(c"tan", Unary(f64::tan)),
    MathFunction::new(c"tanh", Unary(f64::tanh)),
    MathFunction::new(c"trunc", Rounding(f64::trunc)),
];

/// One SQL function.
struct MathFunction {
    name: &'static CStr,
    formula: MathFormula,
}

/// How a function's result is computed.
///
/// A formula returns NaN where it has no result, and SQLite turns that into NULL.
enum MathFormula {
    Constant(f64),
    Unary(fn(f64) -> f64),
    /// Like `Unary`, but an integer argument is returned unchanged.
    Rounding(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// `log(base, x)`, which reads a number from the start of `x` even where other text follows.
    Logarithm,
}

/// A value that SQL passed to a function.
struct MathArgument {
    /// Whether it is a number, or text that is nothing but a number.
    is_number: bool,
    /// It is `None` unless the value is an integer.
    integer: Option<i64>,
    /// The value as SQLite converts it to a double.
    real: f64,
}

enum MathResult {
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
    check_result_code(unsafe {
        ffi::sqlite3_set_clientdata(database, MARKER.as_ptr(), any_pointer, None)
    })
}

fn create_function(
    handle: &mut LockedSqliteHandle<'_>,
    function: &'static MathFunction,
) -> sqlx::Result<()> {
    // A schema may use only functions that are deterministic and have no side effects.
    let flags = ffi::SQLITE_UTF8 | ffi::SQLITE_DETERMINISTIC | ffi::SQLITE_INNOCUOUS;
    // SAFETY: The connection is open and locked. `function` is static, and `call_function`
    // only reads it.
    check_result_code(unsafe {
        ffi::sqlite3_create_function_v2(
            handle.as_raw_handle().as_ptr(),
            function.name.as_ptr(),
            function.formula.argument_count(),
            flags,
            ptr::from_ref(function).cast_mut().cast(),
            Some(call_function),
            None,
            None,
            None,
        )
    })
}

fn check_result_code(code: c_int) -> sqlx::Result<()> {
    if code == ffi::SQLITE_OK {
        return Ok(());
    }
    let message = format!("SQLite refused its math functions, with error code {code}");
    Err(sqlx::Error::Configuration(message.into()))
}

/// The callback through which SQLite calls every one of the functions.
unsafe extern "C" fn call_function(
    context: *mut ffi::sqlite3_context,
    count: c_int,
    values: *mut *mut ffi::sqlite3_value,
) {
    // SAFETY: The user data is the static `MathFunction` that `create_function` gave to SQLite.
    let function = unsafe { &*ffi::sqlite3_user_data(context).cast::<MathFunction>() };
    let argument = |index: c_int| {
        // SAFETY: SQLite passes `count` values, which stay valid during this call.
        (index < count).then(|| unsafe { read_argument(*values.offset(index as isize)) })
    };
    let result = function.formula.apply(argument(0), argument(1));
    // SAFETY: The context stays valid during this call.
    unsafe {
        match result {
            Some(MathResult::Integer(integer)) => ffi::sqlite3_result_int64(context, integer),
            Some(MathResult::Real(real)) => ffi::sqlite3_result_double(context, real),
            None => ffi::sqlite3_result_null(context),
        }
    }
}

/// # Safety
///
/// `value` must be an argument of the function call that is under way.
unsafe fn read_argument(value: *mut ffi::sqlite3_value) -> MathArgument {
    // SAFETY: The caller vouches for `value`.
    unsafe {
        let class = ffi::sqlite3_value_numeric_type(value);
        MathArgument {
            is_number: class == ffi::SQLITE_INTEGER || class == ffi::SQLITE_FLOAT,
            integer: (class == ffi::SQLITE_INTEGER).then(|| ffi::sqlite3_value_int64(value)),
            real: ffi::sqlite3_value_double(value),
        }
    }
}

impl MathFunction {
    const fn new(name: &'static CStr, formula: MathFormula) -> Self {
        Self { name, formula }
    }
}

impl MathFormula {
    fn argument_count(&self) -> c_int {
        match self {
            Constant(_) => 0,
            Unary(_) | Rounding(_) => 1,
            Binary(_) | Logarithm => 2,
        }
    }

    /// Computes the result. Returns `None`, which becomes NULL, if an argument is not a number.
    fn apply(
        &self,
        first: Option<MathArgument>,
        second: Option<MathArgument>,
    ) -> Option<MathResult> {
        let first = first.filter(|argument| argument.is_number);
        let real = match self {
            Constant(value) => *value,
            Unary(formula) => formula(first?.real),
            Rounding(formula) => match first? {
                MathArgument { integer: Some(integer), .. } => {
                    return Some(MathResult::Integer(integer));
                }
                MathArgument { real, .. } => formula(real),
            },
            Binary(formula) => {
                formula(first?.real, second.filter(|argument| argument.is_number)?.real)
            }
            Logarithm => positive_or_nan(second?.real).ln() / positive_or_nan(first?.real.ln()),
        };
        Some(MathResult::Real(real))
    }
}

/// Guards a logarithm's argument. SQLite gives NULL for the logarithm of zero, where C gives minus
/// infinity.
fn positive_or_nan(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

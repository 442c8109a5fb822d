//! A condition on one column, as `f[column][operator]=value` asks for.

use sea_query::{BinOper, Condition, Expr, ExprTrait};

use crate::db::Dialect;
use crate::value::{Kind, Problem, Type, Value};

#[derive(Clone, Debug)]
pub struct Filter {
    /// A position among the scaffold's valued columns.
    pub column: usize,
    pub operator: &'static Operator,
    /// As they were typed. Only `in` has several.
    pub texts: Vec<String>,
    values: Vec<Value>,
}

#[derive(Debug, PartialEq)]
pub struct Operator {
    pub name: &'static str,
    test: Test,
    /// A negated test also keeps the rows where the column is NULL.
    negated: bool,
}

#[derive(Debug, PartialEq)]
enum Test {
    Compare(BinOper),
    In,
    /// The wildcards before and after the text.
    Like(&'static str, &'static str),
    Null,
}

pub enum FilterError {
    /// The column's type has no such test.
    Unsuited,
    Value(Problem),
}

static OPERATORS: [Operator; 14] = [
    Operator::new("eq", Test::Compare(BinOper::Equal), false),
    Operator::new("not_eq", Test::Compare(BinOper::Equal), true),
    Operator::new("gt", Test::Compare(BinOper::GreaterThan), false),
    Operator::new("gte", Test::Compare(BinOper::GreaterThanOrEqual), false),
    Operator::new("lt", Test::Compare(BinOper::SmallerThan), false),
    Operator::new("lte", Test::Compare(BinOper::SmallerThanOrEqual), false),
    Operator::new("in", Test::In, false),
    Operator::new("contains", Test::Like("%", "%"), false),
    Operator::new("not_contains", Test::Like("%", "%"), true),
    Operator::new("starts", Test::Like("", "%"), false),
    Operator::new("not_starts", Test::Like("", "%"), true),
    Operator::new("ends", Test::Like("%", ""), false),
    Operator::new("not_ends", Test::Like("%", ""), true),
    Operator::new("null", Test::Null, false),
];

impl Operator {
    const fn new(name: &'static str, test: Test, negated: bool) -> Self {
        Self { name, test, negated }
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        OPERATORS.iter().find(|operator| operator.name == name)
    }

    pub fn takes_many(&self) -> bool {
        self.test == Test::In
    }
}

impl Filter {
    pub fn new(column: usize, operator: &'static Operator) -> Self {
        Self { column, operator, texts: Vec::new(), values: Vec::new() }
    }

    pub fn add_value(&mut self, text: &str, ty: &Type) -> Result<(), FilterError> {
        let value = match self.operator.test {
            Test::Null => match text {
                "true" | "false" => Ok(Value::Integer((text == "true").into())),
                _ => Err(Problem::NotBoolean),
            },
            Test::Like(..) if !ty.kind.is_binary() => Ok(Value::Text(text.into())),
            Test::Compare(_) | Test::In if ty.ordered => match ty.kind {
                // Text that is too long to store can still be compared.
                Kind::Text { .. } => Ok(Value::Text(text.into())),
                _ => ty.parse(text, &Value::Null),
            },
            _ => return Err(FilterError::Unsuited),
        };
        self.values.push(value.map_err(FilterError::Value)?);
        self.texts.push(text.into());
        Ok(())
    }

    pub(super) fn condition(
        &self,
        column: Expr,
        ty: &Type,
        dialect: &'static dyn Dialect,
    ) -> Condition {
        let column = || column.clone();
        let bind = |value| dialect.bind(value, ty);
        let first = &self.values[0];
        let test = match self.operator.test {
            Test::Compare(comparison) => column().binary(comparison, bind(first)),
            Test::In => column().is_in(self.values.iter().map(bind)),
            Test::Like(before, after) => {
                dialect.like_text(column(), [before, &first.text(), after])
            }
            Test::Null if *first == Value::Integer(1) => column().is_null(),
            Test::Null => column().is_not_null(),
        };
        match self.operator.negated {
            true => Condition::any().add(test.not()).add(column().is_null()),
            false => test.into(),
        }
    }
}

//! Counts, sums and the like, over all that a query selects.

use bigdecimal::{BigDecimal, RoundingMode, Zero};
use sea_query::{Asterisk, Expr, ExprTrait, Func};

use super::Query;
use crate::config::Calculation;
use crate::db::{Connection, DbError};
use crate::scaffold::Direction;
use crate::value::{Holds, Kind, Type, Value};

/// How many more decimals an average has than the values that it is of.
const AVERAGE_DECIMALS: i64 = 2;

impl Query<'_> {
    /// NULLs are passed over, and with no values at all everything but the count is NULL.
    pub async fn calculate(
        &self,
        connection: &mut Connection,
        column: usize,
        calculation: Calculation,
    ) -> Result<Value, DbError> {
        let filled = self.clone().narrow(self.column(column).is_not_null());
        Ok(match calculation {
            Calculation::Count => filled.count(connection).await?.into(),
            Calculation::Minimum => filled.end(connection, column, Direction::Ascending).await?,
            Calculation::Maximum => filled.end(connection, column, Direction::Descending).await?,
            Calculation::Sum | Calculation::Average => {
                match filled.sum(connection, column).await? {
                    Some((sum, count @ 1..)) if calculation == Calculation::Average => {
                        let scale =
                            scale(&self.scaffold.columns[column].ty, &sum) + AVERAGE_DECIMALS;
                        (sum / BigDecimal::from(count))
                            .with_scale_round(scale, RoundingMode::HalfUp)
                            .to_plain_string()
                            .into()
                    }
                    Some((sum, 1..)) => sum
                        .with_scale(scale(&self.scaffold.columns[column].ty, &sum))
                        .to_plain_string()
                        .into(),
                    _ => Value::Null,
                }
            }
        })
    }

    /// By sorting, since not every type with an order has `min` and `max`.
    async fn end(
        self,
        connection: &mut Connection,
        column: usize,
        direction: Direction,
    ) -> Result<Value, DbError> {
        let mut statement = self.clone().window(1, 0).statement();
        statement.exprs(self.read(&[column])).order_by_expr(self.column(column), direction.into());
        Ok(connection
            .select(&statement)
            .await?
            .into_iter()
            .flat_map(|row| row.0)
            .next()
            .unwrap_or(Value::Null))
    }

    /// With how many values went into it. None where one of them is not a finite number.
    async fn sum(
        &self,
        connection: &mut Connection,
        column: usize,
    ) -> Result<Option<(BigDecimal, i64)>, DbError> {
        let (ty, mut statement) = (&self.scaffold.columns[column].ty, self.statement());
        if ty.is_dynamic() {
            // Such an engine adds in doubles, so each different value is fetched and added here.
            statement.expr(self.column(column)).add_group_by([Expr::cust("1")]);
        } else {
            let decimal = Type {
                name: ty.name.clone(),
                ..Type::of(Kind::Decimal { digits: None }, Holds::Declared)
            };
            statement
                .expr(self.access.dialect().read(Func::sum(self.column(column)).into(), &decimal));
        }
        let rows = connection.select(statement.expr(Func::count(Expr::col(Asterisk)))).await?;
        Ok(rows.iter().try_fold((BigDecimal::zero(), 0), |(sum, count), row| {
            let (number, rows) = (row.text(0).parse::<BigDecimal>().ok()?, row.integer(1)?);
            Some((
                sum + number * BigDecimal::from(if ty.is_dynamic() { rows } else { 1 }),
                count + rows,
            ))
        }))
    }
}

/// The column's own decimals, or more if the number has them.
fn scale(ty: &Type, number: &BigDecimal) -> i64 {
    let declared = match ty.kind {
        Kind::Decimal { digits: Some((_, scale)) } => scale,
        _ => 0,
    };
    [number.normalized().fractional_digit_count(), declared].into_iter().fold(0, Ord::max)
}

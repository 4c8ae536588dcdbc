use dashu_base::UnsignedAbs;
use dashu_int::UBig;

use crate::contract::{Contract, Number, Signal, Sort, Value};

/// Exact, and as the user would write it: `true`, `Red`, `-3`, `2.5` or `1/3`.
pub fn show_value(contract: &Contract, signal: &Signal, value: &Value) -> String {
    let number = match value {
        Value::Bool(truth) => return truth.to_string(),
        Value::Number(number) => number,
    };
    let index = usize::try_from(number.numerator()).ok();
    match index.and_then(|index| signal.members.get(index)) {
        Some(member) => member.name.clone(),
        None if contract.terms.sort(signal.term) == Sort::Real => {
            decimal(number).unwrap_or_else(|| number.to_string())
        }
        None => number.to_string(),
    }
}

/// `None` if it would take more digits than a reader wants, or never end.
fn decimal(number: &Number) -> Option<String> {
    const MOST_PLACES: usize = 20;
    let power = |places: usize| UBig::from(10u8).pow(places);
    let places = (1..=MOST_PLACES).find(|&n| (power(n) % number.denominator()).is_zero())?;
    let digits = number.numerator().unsigned_abs() * power(places) / number.denominator();
    let digits = format!("{:0>1$}", digits.to_string(), places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if *number < Number::ZERO { "-" } else { "" };
    Some(format!("{sign}{whole}.{fraction}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_real_is_a_decimal_only_where_that_is_exact() {
        let shown = |fraction: &str| decimal(&fraction.parse().unwrap());
        assert_eq!(shown("5/2").unwrap(), "2.5");
        assert_eq!(shown("-1/80").unwrap(), "-0.0125");
        assert_eq!(shown("0").unwrap(), "0.0");
        assert_eq!(shown("-30").unwrap(), "-30.0");
        assert_eq!(shown("1/3"), None);
    }
}

use dashu_int::UBig;

use crate::contract::Number;
use crate::syntax::limits::NUMBER_BITS;

/// The exact value of a literal, or `None` if it is past the limit.
pub fn value(literal: &str) -> Option<Number> {
    if let Ok(small) = literal.parse::<u64>() {
        return Some(small.into());
    }
    let (digits, radix, marks, base) = match literal.strip_prefix("0x") {
        Some(digits) => (digits, 16, ['p', 'p'], 2u8),
        None => (literal, 10, ['e', 'E'], 10),
    };
    let (digits, exponent) = digits.split_once(marks).unwrap_or((digits, "0"));
    let exponent: i32 = exponent.parse().ok()?;
    if digits.len() + exponent.unsigned_abs() as usize > NUMBER_BITS / 4 {
        return None;
    }
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = UBig::from_str_radix(&format!("{whole}{fraction}"), radix).ok()?;
    let value = Number::from_parts(mantissa.into(), UBig::from(radix).pow(fraction.len()));
    let scale = Number::from(UBig::from(base).pow(exponent.unsigned_abs() as usize));
    Some(if exponent < 0 {
        value / scale
    } else {
        value * scale
    })
}

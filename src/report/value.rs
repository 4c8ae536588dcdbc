use crate::contract::{Contract, Number, Signal, Sort, Value, approximation, decimal};

/// A reader would rather have a fraction than more digits than this.
const MOST_PLACES: usize = 20;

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
            decimal(number, MOST_PLACES).unwrap_or_else(|| number.to_string())
        }
        None => number.to_string(),
    }
}

/// For a reader, who has no use for hundreds of digits.
pub fn show_briefly(contract: &Contract, signal: &Signal, value: &Value) -> String {
    approximation(value.number()).unwrap_or_else(|| show_value(contract, signal, value))
}

/// The reverse of [`show_value`]. `None` if `text` is no value that the signal can hold.
pub fn read_value(contract: &Contract, signal: &Signal, text: &str) -> Option<Value> {
    let (text, sort) = (text.trim(), contract.terms.sort(signal.term));
    let number = match sort {
        Sort::Bool => return text.parse().ok().map(Value::Bool),
        _ if signal.members.is_empty() => read_number(text)?,
        _ => (signal.members.iter().position(|one| one.name == text)?).into(),
    };
    let domain = (contract.variable(signal.term)).and_then(|one| one.domain.as_ref());
    let fits = domain.is_none_or(|(least, most)| *least <= number && number <= *most);
    (fits && (sort == Sort::Real || number.is_int())).then_some(Value::Number(number))
}

fn read_number(text: &str) -> Option<Number> {
    const LONGEST: usize = 1000;
    let natural = |digits: &str| {
        let is_plain = digits.len() <= LONGEST && digits.bytes().all(|b| b.is_ascii_digit());
        digits.parse::<Number>().ok().filter(|_| is_plain)
    };
    let size = text.strip_prefix('-').unwrap_or(text);
    let (above, below) = match (size.split_once('.'), size.split_once('/')) {
        (Some((whole, part)), _) => (
            whole.to_owned() + part,
            format!("1{}", "0".repeat(part.len())),
        ),
        (_, Some((above, below))) => (above.to_owned(), below.to_owned()),
        _ => (size.to_owned(), "1".to_owned()),
    };
    let number = natural(&above)? / natural(&below).filter(|below| !below.is_zero())?;
    Some(if size == text { number } else { -number })
}

#[cfg(test)]
mod tests {
    use super::read_number;

    #[test]
    fn numbers_are_read_as_they_are_shown() {
        let read = |text| read_number(text).map(|number| number.to_string());
        for (text, exact) in [("-3", "-3"), ("2.50", "5/2"), ("-1/3", "-1/3")] {
            assert_eq!(read(text).unwrap(), exact);
        }
        for text in ["", "-", ".", "1/0", "1.5/2", "--1", "1e3", "x"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}

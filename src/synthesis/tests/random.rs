//! Random contracts over every type. Each can be kept, whatever its inputs are.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Bool,
    Int,
    Real,
    Light,
    Machine(&'static str),
}

const MACHINES: [&str; 6] = ["uint8", "int8", "int16", "uint32", "int64", "uint64"];

struct Generator {
    rng: Rng,
    /// What an expression may read now, and under `pre`.
    current: Vec<(String, Type)>,
    past: Vec<(String, Type)>,
}

/// It has unbounded integers and reals, or else machine integers.
pub fn contract(seed: u64, is_bounded: bool) -> String {
    let mut rng = Rng::with_seed(seed);
    let machine = Type::Machine(MACHINES[seed as usize / 2 % MACHINES.len()]);
    let numbers = if is_bounded {
        [machine; 2]
    } else {
        [Type::Int, Type::Real]
    };
    let types = [Type::Bool, Type::Light, numbers[0], numbers[1]];
    let inputs = [
        ("b", 0),
        ("light", 1),
        ("m", 2),
        ("n", 3),
        ("pair.left", 2),
        ("pair.on", 0),
    ];
    let outputs = [
        ("y", 2),
        ("z", 3),
        ("p", 0),
        ("shown", 1),
        ("cells[0]", 2),
        ("cells[1]", 2),
    ];
    let [inputs, mut outputs] =
        [inputs, outputs].map(|all| all.map(|(n, at)| (n.to_owned(), types[at])));
    rng.shuffle(&mut outputs);
    let mut generator = Generator {
        rng,
        current: inputs.to_vec(),
        past: [&inputs[..], &outputs].concat(),
    };
    let assumption = generator.comparison(numbers[0], 0);
    generator.past.push(("ghost".into(), numbers[0]));
    let ghost = generator.value(numbers[0], 2);
    generator.current.push(("ghost".into(), numbers[0]));
    let mut guarantees = String::new();
    for (name, ty) in outputs {
        guarantees += &format!("  guarantee {};\n", generator.demand(&name, ty));
        generator.current.push((name, ty));
    }
    let [first, second] = numbers.map(|ty| match ty {
        Type::Machine(name) => name,
        Type::Real => "real",
        _ => "int",
    });
    format!(
        "type Light = enum {{ Red, Amber, Green }};
type Pair = struct {{ left: {first}; on: bool }};
node imported Random(b: bool; light: Light; m: {first}; n: {second}; pair: Pair)
returns (y: {first}; z: {second}; p: bool; shown: Light; cells: {first}^2);
con
  var ghost: {first} = {ghost};
  assume b or {assumption};
{guarantees}noc
"
    )
}

impl Generator {
    fn demand(&mut self, name: &str, ty: Type) -> String {
        let (value, condition) = (self.value(ty, 2), self.value(Type::Bool, 1));
        match (self.rng.u8(..4), ty) {
            (0, _) => format!("{condition} => {name} = {value}"),
            (1, Type::Int | Type::Real) => format!("{name} > {value}"),
            (1, Type::Light | Type::Bool) => format!("{name} <> {value}"),
            _ => format!("{name} = {value}"),
        }
    }

    fn literal(&mut self, ty: Type, least: i8) -> String {
        let number = self.rng.i8(least..6);
        match ty {
            Type::Bool => self.rng.bool().to_string(),
            Type::Light => ["Red", "Amber", "Green"][self.rng.usize(..3)].into(),
            Type::Int => format!("({number})"),
            Type::Real => format!("({number}.5)"),
            Type::Machine(name) => format!("({name} {})", 21 * number.abs()),
        }
    }

    fn variable(&mut self, ty: Type, is_past: bool) -> String {
        let all = if is_past { &self.past } else { &self.current };
        let fitting = Vec::from_iter(all.iter().filter(|one| one.1 == ty));
        fitting[self.rng.usize(..fitting.len())].0.clone()
    }

    fn comparison(&mut self, ty: Type, depth: u32) -> String {
        let signs: &[&str] = match ty {
            Type::Bool | Type::Light => &["=", "<>"],
            _ => &["=", "<>", "<", "<=", ">", ">="],
        };
        let sign = signs[self.rng.usize(..signs.len())];
        format!(
            "({} {sign} {})",
            self.variable(ty, false),
            self.value(ty, depth)
        )
    }

    fn value(&mut self, ty: Type, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.rng.u8(..4) {
                0 => self.literal(ty, -5),
                _ => self.variable(ty, false),
            };
        };
        let (a, b) = (self.value(ty, depth), self.value(ty, depth));
        let positive = self.literal(ty, 1);
        match (self.rng.u8(..8), ty) {
            (0 | 1, _) => format!("({a} -> pre {})", self.variable(ty, true)),
            (2, _) | (_, Type::Light) => {
                format!("(if {} then {a} else {b})", self.value(Type::Bool, depth))
            }
            (3, Type::Bool) => format!("({a} and not {b})"),
            (4, Type::Bool) => format!("({a} => {b})"),
            (_, Type::Bool) => {
                let compared = self.current[self.rng.usize(..self.current.len())].1;
                self.comparison(compared, depth)
            }
            (3, _) => format!("({a} + {b})"),
            (4, _) => format!("({a} - {b})"),
            (5, _) => format!("({positive} * {a})"),
            (6, Type::Real) => format!("({a} / 4.0)"),
            (_, Type::Real) => format!("real({})", self.value(Type::Int, depth)),
            (6, _) => format!("({a} div {positive})"),
            (_, Type::Int) if self.rng.bool() => format!("int({})", self.value(Type::Real, depth)),
            _ => format!("({a} mod {positive})"),
        }
    }
}

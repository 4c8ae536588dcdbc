/// A contract that keeps a solver busy for far longer than anyone waits: 20 pigeons, 19 holes.
pub fn pigeonhole() -> String {
    const PIGEONS: usize = 20;
    let sits = |pigeon: usize, hole: usize| format!("p{pigeon}_{hole}");
    let (mut outputs, mut rules) = (Vec::new(), Vec::new());
    for pigeon in 0..PIGEONS {
        let seats: Vec<String> = (1..PIGEONS).map(|hole| sits(pigeon, hole)).collect();
        rules.push(seats.join(" or "));
        outputs.extend(seats);
        for hole in (1..PIGEONS).filter(|_| pigeon > 0) {
            let others: Vec<String> = (0..pigeon).map(|other| sits(other, hole)).collect();
            rules.push(format!(
                "{} => not ({})",
                sits(pigeon, hole),
                others.join(" or ")
            ));
        }
    }
    format!(
        "node imported Pigeons(go: bool) returns ({}: bool);\ncon\n  guarantee go => ({});\nnoc\n",
        outputs.join(", "),
        rules.join(") and ("),
    )
}

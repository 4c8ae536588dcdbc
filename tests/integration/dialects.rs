//! Each Lustre dialect is read as its own tool reads it. The files state their answers.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::command::check;

fn texts<'a>(lists: impl IntoIterator<Item = &'a Value>, key: &str) -> BTreeSet<&'a str> {
    let items = lists.into_iter().flat_map(|list| list.as_array().unwrap());
    items.map(|item| item[key].as_str().unwrap()).collect()
}

#[test]
fn each_file_has_the_answer_that_it_states() {
    let report = check(&["--format", "json", "tests/dialects"]).json();
    let files = report["files"].as_array().unwrap();
    assert!(files.len() > 25);
    for file in files {
        let path = format!(
            "{}/{}",
            env!("CARGO_MANIFEST_DIR"),
            file["path"].as_str().unwrap()
        );
        let source = std::fs::read_to_string(&path).unwrap();
        let pairs = source.lines().next().unwrap()[3..].split("; ");
        let pairs: Vec<_> = pairs.map(|pair| pair.split_once(": ").unwrap()).collect();
        let stated = |key| -> BTreeSet<&str> {
            pairs
                .iter()
                .filter(|pair| pair.0 == key)
                .map(|pair| pair.1)
                .collect()
        };

        let verdicts = texts([&file["contracts"]], "verdict");
        let worst = ["unrealizable", "unknown", "realizable"]
            .into_iter()
            .find(|v| verdicts.contains(v));
        assert_eq!(worst, stated("expect").pop_first(), "{file}");

        let mut codes = texts([&file["diagnostics"]], "code");
        codes.retain(|code| {
            ![
                "unrealizable",
                "unknown",
                "vacuous-assumptions",
                "guarantee-on-input",
            ]
            .contains(code)
        });
        assert_eq!(codes, stated("warning"), "{file}");

        let contracts = file["contracts"].as_array().unwrap();
        let conflicts = contracts
            .iter()
            .flat_map(|one| one["conflicts"].as_array().unwrap());
        let mut names = BTreeSet::new();
        for conflict in conflicts {
            assert!(
                conflict["minimal"] == true && !conflict["trace"].is_null(),
                "{file}"
            );
            names.insert(Vec::from_iter(texts([&conflict["guarantees"]], "name")).join(" "));
        }
        assert!(
            stated("conflict").iter().all(|one| names.contains(*one)),
            "{file}"
        );
        let repairs = texts(contracts.iter().map(|one| &one["repairs"]), "resolves");
        assert!(repairs.is_superset(&stated("repair")), "{file}");
    }
}

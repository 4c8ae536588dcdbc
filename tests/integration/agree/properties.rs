//! The values of AADL properties.

use super::{check_model, expect, expect_valid, model};

#[test]
fn integers_are_scaled_to_their_base_unit_and_reals_are_not() {
    let given = "properties Period => 20 ms; Memory_Properties::Stack_Size => 2 KiByte;
        Limits::Reach => Limits::Arm; Limits::Top => 1.5 km;";
    expect_valid(
        given,
        &[
            "Get_Property(this, Timing_Properties::Period) = 20000000000",
            "Get_Property(this, Deadline) = Get_Property(S, period) and Get_Property(this, Stack_Size) = 16384",
            "Get_Property(this, Limits::Reach) = 2000 and Get_Property(this, Limits::Top) = 1.5",
            "Get_Property(this, Limits::Period) = 7",
        ],
    );
    let reads = "guarantee \"g\" : o = Get_Property(this, Period);";
    expect(&[
        ("properties Period => 2 days;", reads, "unknown-name"),
        (
            "properties Period => 1 ms in modes (a), 2 ms in modes (b);",
            reads,
            "unsupported",
        ),
    ]);
}

#[test]
fn a_property_without_a_value_is_a_constant_that_the_environment_picks() {
    let reach = "Get_Property(this, Limits::Reach)";
    let guarantee =
        |formula: &str| format!("const R : int = {reach}; guarantee \"g\" : {formula};");
    expect(&[
        (
            "",
            &guarantee(&format!("R = {reach} and R = prev(R, R)")),
            "realizable",
        ),
        ("", &guarantee("10 <= R and R <= 2000"), "realizable"),
        ("", &guarantee("10 < R"), "unrealizable"),
        (
            "",
            &guarantee("q = Get_Property(this, Limits::Spare)"),
            "realizable",
        ),
        (
            "",
            &guarantee("Get_Property(this, Limits::Spare)"),
            "unrealizable",
        ),
        (
            "",
            &guarantee("o = Get_Property(this, Limits::Label)"),
            "unsupported",
        ),
        (
            "",
            &guarantee("o = Get_Property(this, Limits::Nothing)"),
            "unknown-name",
        ),
    ]);
    let source = model("", &guarantee("100 <= o and o <= R"));
    let contract = check_model(&source, "all").first_contract();
    assert!(
        contract["conflicts"][0]["trace"][0]["inputs"][reach] == "10",
        "{contract}"
    );
    let fixed = source.replace(
        "guarantee",
        &format!("assume \"\" : {reach} >= 100; guarantee"),
    );
    assert_eq!(check_model(&fixed, "verdict").code, 0, "{fixed}");
}

//! What the targets in `fuzz/` have found, cut down to its cause.

use brepsmith::{RepairOptions, Rule, Shell};

#[test]
fn a_shell_with_no_faces_comes_back_from_repair() {
    let repaired = Shell::new().repair(&RepairOptions::default());
    assert_eq!((repaired.solids.len(), repaired.remaining[0].rule), (0, Rule::EmptyShell));
}

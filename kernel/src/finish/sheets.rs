//! Gives the faces of an open surface their form, with the remedies that need no inside.
//!
//! - **Needs:** nothing.
//! - **Fails:** by leaving a face that [`ROUNDS_PER_REACH`] rounds do not mend. Faces that cross
//!   are not looked for.
//! - **Cost:** O(n) for each round.

use super::inspect::Faults;
use super::{Form, Goal, ROUNDS_PER_REACH, faces, mend_locally, snap};
use crate::Shell;
use crate::draft::Sources;
use crate::soup::Soup;

/// Returns how many faces were at fault.
pub(crate) fn finish_sheet(sheet: &mut Shell, goal: Goal) -> usize {
    let (tolerance, reach) = (goal.tolerance, goal.tolerance.first_reach(0.0));
    let (mut sources, mut count) = (Sources::default(), 0);
    sources.tag(sheet, true);
    let triangulate =
        |sheet: &mut Shell| goal.form != Form::Polygons && faces::triangulate(sheet, reach);
    for round in 0..ROUNDS_PER_REACH {
        let Some(faults) = Faults::of_faces(sheet, tolerance) else {
            if triangulate(sheet) {
                continue;
            }
            break;
        };
        faults.mark(sheet);
        let collapses = goal.form != Form::Polygons && round >= ROUNDS_PER_REACH / 2;
        match collapses
            .then(|| snap::collapse(sheet, &faults.misshapen, reach))
            .flatten()
        {
            Some(patch) => patch.apply(sheet),
            None if mend_locally(
                sheet,
                &faults,
                tolerance,
                reach,
                round,
                &mut Soup::default(),
            ) => {}
            None => break,
        }
        count = count.max(faults.misshapen.len());
    }
    triangulate(sheet);
    sources.restore(sheet);
    count
}

//! Keeps the layout of a set of references that is edited. Exporters wrap long ones over many
//! lines, and a line whose members all stay should not show up in a diff.

use std::ops::Range;

use super::Cursor;
use crate::collections::Map;

/// Each id with its span, if the text's references are one plain list.
fn members(text: &[u8]) -> Option<Vec<(u64, Range<usize>)>> {
    let first = text
        .iter()
        .position(|byte| matches!(byte, b'#' | b'\'' | b'/'))?;
    let (mut cursor, mut members) = (Cursor::new(text, first), Vec::new());
    loop {
        cursor.peek()?;
        let start = cursor.at;
        members.push((cursor.reference()?, start..cursor.at));
        if !cursor.eat(b',') {
            return (!cursor.rest().contains(&b'#')).then_some(members);
        }
    }
}

/// `new` in the layout of `old`, if both hold one set of references and share a member. Further
/// members go at the end of the first line.
pub(super) fn in_layout_of(old: &[u8], new: &[u8]) -> Option<Vec<u8>> {
    let (before, after) = (members(old)?, members(new)?);
    let mut wanted = Map::<u64, usize>::default();
    after
        .iter()
        .for_each(|(id, _)| *wanted.entry(*id).or_default() += 1);
    let mut take = |id: &u64| {
        wanted
            .get_mut(id)
            .filter(|left| **left > 0)
            .map(|left| *left -= 1)
            .is_some()
    };
    let stays: Vec<bool> = before.iter().map(|(id, _)| take(id)).collect();
    let mut further: Vec<&[u8]> = after
        .iter()
        .filter(|(id, _)| take(id))
        .map(|(_, at)| &new[at.clone()])
        .collect();
    let last_kept = stays.iter().rposition(|stays| *stays)?;

    let mut text = new[..after[0].1.start].to_vec();
    for (i, (_, span)) in before.iter().enumerate().take(last_kept + 1) {
        let gap = if i < last_kept {
            &old[span.end..before[i + 1].1.start]
        } else {
            &[][..]
        };
        // Line ends and comments outlive the member that they follow.
        let has_layout = gap.iter().any(|byte| matches!(byte, b'\n' | b'\r' | b'/'));
        let mut own: Vec<&[u8]> = stays[i].then(|| &old[span.clone()]).into_iter().collect();
        if has_layout || i == last_kept {
            own.append(&mut further);
        }
        text.extend(own.join(&b','));
        if !own.is_empty() {
            text.extend(gap);
        } else if has_layout {
            let mut comma = Cursor::new(gap, 0);
            comma.peek();
            text.extend(gap[..comma.at].iter().chain(&gap[comma.at + 1..]));
        }
    }
    text.extend(&new[after[after.len() - 1].1.end..]);
    Some(text)
}

#[cfg(test)]
mod tests {
    fn edited(old: &str, new: &str) -> Option<String> {
        super::in_layout_of(old.as_bytes(), new.as_bytes())
            .map(|text| String::from_utf8(text).unwrap())
    }

    #[test]
    fn lines_that_lose_no_member_stay_as_they_are() {
        let old = "A((#1, #2,\r\n#3,/* x, y */#4,\r\n#5))";
        assert_eq!(
            edited(old, "B((#1,#2,#3,#4,#5,#9))").unwrap(),
            "B((#1, #2,#9,\r\n#3,/* x, y */#4,\r\n#5))"
        );
        assert_eq!(
            edited(old, "A((#4,#5))").unwrap(),
            "A((\r\n/* x, y */#4,\r\n#5))"
        );
        assert_eq!(edited(old, "A((#1,#7))").unwrap(), "A((#1,#7))");
    }

    #[test]
    fn anything_but_one_set_is_left_to_the_caller() {
        assert_eq!(edited("A(#1,(#2))", "A(#2,(#1))"), None);
        assert_eq!(edited("(#1,#2)", "(#3,#4)"), None);
    }
}

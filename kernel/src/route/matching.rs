//! Which corners of one section are joined to which of the next.
//!
//! Corners with the same tag are joined, as many as can be without crossing: a longest rising
//! subsequence. Those between are joined one to one if they are equally many, and else by the
//! fraction of the way along. A corner may be joined to several, so none has to be added, and a
//! section is the same for the lofts on both its sides.
//!
//! - **Needs:** strands with a corner.
//! - **Fails:** never.
//! - **Cost:** O(n log n).

use nalgebra::Vector2;

use super::section::Strand;
use crate::Point2;
use crate::collections::Map;
use crate::geometry::polygon::signed_area;
use crate::tolerance::angle;

/// So many points of a ring are enough to tell how it is turned.
const PROBES: usize = 64;

/// The index of a corner of one strand, and of the next.
pub(super) type Link = [usize; 2];

/// The fraction of the way along a line at each corner, by its length or else by its corners.
fn fractions(line: &[Point2], is_by_length: bool) -> Vec<f64> {
    let mut gone = vec![0.0];
    for ends in line.windows(2) {
        let step = if is_by_length {
            (ends[1] - ends[0]).norm()
        } else {
            1.0
        };
        gone.push(gone[gone.len() - 1] + step);
    }
    let total = gone[gone.len() - 1].max(f64::MIN_POSITIVE);
    gone.into_iter().map(|length| length / total).collect()
}

/// The corner at which a ring should start, if its first would twist the sides from another
/// sharply. A slight twist may be meant, as where a thin layer tilts.
fn better_start(own: &[Point2], other: &[Point2]) -> Option<usize> {
    let is_by_length = own.len() != other.len();
    let [own, other] = [own, other].map(|ring| {
        let line = [ring, &ring[..1]].concat();
        (fractions(&line, is_by_length), line)
    });
    let probes = |(fractions, line): &(Vec<f64>, Vec<Point2>), first: usize| -> [_; PROBES] {
        std::array::from_fn(|probe| {
            let wanted = (fractions[first] + probe as f64 / PROBES as f64).fract();
            let next = fractions
                .partition_point(|own| *own <= wanted)
                .min(line.len() - 1);
            let share = (wanted - fractions[next - 1]) / (fractions[next] - fractions[next - 1]);
            line[next - 1].coords.lerp(&line[next].coords, share)
        })
    };
    let spokes = probes(&own, 0);
    let centre = spokes.iter().sum::<Vector2<f64>>() / PROBES as f64;
    // It goes with the cosine of the twist.
    let agreement = |first: usize| -> f64 {
        let pairs = spokes.iter().zip(probes(&other, first));
        pairs.map(|(own, other)| (own - centre).dot(&other)).sum()
    };
    let starts = (0..other.1.len() - 1).map(|first| (agreement(first), first));
    let (best, first) = starts.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (best > 0.0 && agreement(0) < angle::ALIKE * best).then_some(first)
}

impl Strand {
    /// From the corner with this index on, it runs the other way.
    fn reverse_from(&mut self, first: usize) {
        self.corners[first..].reverse();
        self.tags.get_mut(first..).unwrap_or_default().reverse();
    }

    fn start_at(&mut self, first: usize) {
        self.corners.rotate_left(first);
        if !self.tags.is_empty() {
            self.tags.rotate_left(first);
        }
    }
}

/// Makes one ring of each section run the same way round, and start where the one before does.
/// Returns whether a start had to be guessed.
pub(super) fn align_rings(rings: &mut [&mut Strand], is_hole: bool) -> bool {
    let areas: Vec<f64> = rings.iter().map(|own| signed_area(&own.corners)).collect();
    // One that has run out to nothing goes by its neighbour.
    let mut area = areas.iter().copied().find(|own| *own != 0.0).unwrap_or(0.0);
    for (ring, own) in rings.iter_mut().zip(areas) {
        area = if own == 0.0 { area } else { own };
        if (area < 0.0) != is_hole {
            ring.reverse_from(1);
        }
    }
    let mut is_guessed = false;
    for i in 1..rings.len() {
        let (own, other) = (&rings[i - 1], &rings[i]);
        if own.is_free
            && other.is_free
            && common_start(own, other).is_none()
            && let Some(first) = better_start(&own.corners, &other.corners)
        {
            rings[i].start_at(first);
            is_guessed = true;
        }
    }
    is_guessed
}

/// Makes one open line of each section run the way that its tags say, and all so that the sheet
/// between them faces up.
pub(super) fn align_lines(lines: &mut [&mut Strand]) {
    for i in 1..lines.len() {
        let (own, other) = (&lines[i - 1].tags, &lines[i].tags);
        if by_tags(own.iter(), other.iter().rev()).len() > by_tags(own.iter(), other.iter()).len() {
            lines[i].reverse_from(0);
        }
    }
    let width = |line: &&mut Strand| line.corners[line.corners.len() - 1].x - line.corners[0].x;
    if lines.iter().map(width).sum::<f64>() > 0.0 {
        lines.iter_mut().for_each(|line| line.reverse_from(0));
    }
}

/// The first corner of one strand that has the tag of a corner of another, and that corner.
fn common_start(own: &Strand, other: &Strand) -> Option<Link> {
    let places: Map<&String, usize> = other
        .tags
        .iter()
        .enumerate()
        .rev()
        .map(|(j, tag)| (tag, j))
        .collect();
    let mut tags = own
        .tags
        .iter()
        .enumerate()
        .filter(|(_, tag)| !tag.is_empty());
    tags.find_map(|(i, tag)| Some([i, *places.get(tag)?]))
}

/// The most links between corners with the same tag that do not cross.
fn by_tags<'a>(
    own: impl Iterator<Item = &'a String>,
    other: impl Iterator<Item = &'a String>,
) -> Vec<Link> {
    let mut places: Map<&String, [Vec<usize>; 2]> = Map::default();
    let all = own.enumerate().map(|tag| (0, tag));
    for (side, (index, tag)) in all.chain(other.enumerate().map(|tag| (1, tag))) {
        places.entry(tag).or_default()[side].push(index);
    }
    // Where a tag is there several times, its first corners are joined, and so on to its last.
    let mut links = Vec::new();
    for (tag, places) in &places {
        if !tag.is_empty() && places.iter().all(|own| !own.is_empty()) {
            let count = places[0].len().max(places[1].len());
            let link = |k: usize| places.each_ref().map(|own| own[k.min(own.len() - 1)]);
            links.extend((0..count).map(link));
        }
    }
    links.sort_unstable();
    // The last link of the best chain of each length, and the link before each.
    let (mut tails, mut before) = (Vec::<usize>::new(), Vec::new());
    for (index, link) in links.iter().enumerate() {
        let length = tails.partition_point(|&tail| links[tail][1] <= link[1]);
        before.push(tails[..length].last().copied());
        match tails.get_mut(length) {
            Some(tail) => *tail = index,
            None => tails.push(index),
        }
    }
    let chain = std::iter::successors(tails.last().copied(), |&index| before[index]);
    let mut chain: Vec<Link> = chain.map(|index| links[index]).collect();
    chain.reverse();
    chain
}

/// The links between two strands, in order along both. Of rings, the last is not the first again.
pub(super) fn links(strands: [&Strand; 2], are_rings: bool) -> Vec<Link> {
    let starts = are_rings.then(|| common_start(strands[0], strands[1]));
    let starts = starts.flatten().unwrap_or_default();
    // A ring is cut open at its start, which is then at both ends.
    let lines = [0, 1].map(|side| {
        let mut line = strands[side].clone();
        line.start_at(starts[side]);
        line.corners.extend(are_rings.then(|| line.corners[0]));
        line
    });
    let ends = lines.each_ref().map(|line| line.corners.len() - 1);
    let mut links = vec![[0, 0]];
    for anchor in by_tags(lines[0].tags.iter(), lines[1].tags.iter())
        .into_iter()
        .chain([ends])
    {
        let from = links[links.len() - 1];
        let between = [0, 1].map(|side| &lines[side].corners[from[side]..=anchor[side]]);
        links.extend(by_length(between).map(|[i, j]| [from[0] + i, from[1] + j]));
    }
    links.truncate(links.len() - usize::from(are_rings));
    let index =
        |link: Link| [0, 1].map(|side| (link[side] + starts[side]) % strands[side].corners.len());
    links.into_iter().map(index).collect()
}

/// The links of two lines, after that of their first corners.
fn by_length(lines: [&[Point2]; 2]) -> impl Iterator<Item = Link> {
    let [own, other] = lines.map(|line| fractions(line, lines[0].len() != lines[1].len()));
    let next = move |&[i, j]: &Link| {
        let steps = [[i + 1, j + 1], [i + 1, j], [i, j + 1]].into_iter();
        let misfit = |[i, j]: Link| Some(((own.get(i)? - other.get(j)?).abs(), [i, j]));
        let best = steps.filter_map(misfit).min_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, link)| link)
    };
    std::iter::successors(Some([0, 0]), next).skip(1)
}

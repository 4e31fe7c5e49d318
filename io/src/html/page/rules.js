// What each rule means, for a reader who knows buildings but not topology, and how its findings are drawn.
//   point:    the finding's point is the fault itself, and not just some place on it
//   untinted: marked faces keep their colour, because which side shows is the fault

const RULES = {
  "unreadable-geometry": {
    text: "The file's records for this geometry are missing or malformed. What could be read is drawn.",
  },
  "empty-shell": {
    text: "The item lists a shell with no faces, or no shell at all, so there is nothing for it to show.",
  },
  "boundary-edge": {
    text: "A solid must be sealed, but each marked edge has a face on one side only. A face is missing there, or " +
      "its neighbours do not quite meet. Any yellow is the inside, seen through the gap.",
  },
  "non-manifold-edge": {
    text: "Exactly two faces should meet at an edge. More meet at the marked ones: two bodies touch there, or a " +
      "face is doubled or left inside the solid.",
  },
  "non-orientable": {
    text: "The surface is joined to itself with a twist, like a Möbius strip, so it has no inside and outside. " +
      "The marked edge is one place where front meets back.",
  },
  "misoriented-edge": {
    text: "Neighbouring faces should show the same side. Along the marked edges a front meets a back, so a face is " +
      "flipped and shows yellow. Viewers may hide it, and volumes come out wrong.",
  },
  "inside-out": {
    text: "Faces should point away from the material. All those of the marked shell point into it, so a solid " +
      "shows their yellow backs and has a negative volume.",
    untinted: true,
  },
  "zero-volume": {
    text: "The marked shell is closed but flat: its faces lie on each other and enclose nothing.",
  },
  "misplaced-void": {
    text: "A void is a cavity, so it must lie in the material. The marked one is outside the solid, or in another void.",
  },
  "duplicate-face": {
    text: "The marked face is listed more than once. It flickers in viewers, and its area is counted again.",
  },
  "non-manifold-vertex": {
    text: "Separate pieces of surface touch at the marked point alone, like the halves of an hourglass.",
    point: true,
  },
  "disconnected-shell": {
    text: "A shell should be one piece. The marked faces are not joined to its largest part, and belong in a shell " +
      "of their own.",
  },
  "euler-equation": {
    text: "The numbers of vertices, edges, faces and loops fit no real surface. The usual cause is a pinched " +
      "vertex, which is marked if there is one.",
    point: true,
  },
  "self-intersecting-shell": {
    text: "Faces may meet only at the edges and corners that they share. The marked ones cross, overlap or touch " +
      "elsewhere, at the point shown, so inside and outside are unclear.",
    point: true,
  },
  "intersecting-shells": {
    text: "The shells of one item should stay clear of each other. The marked faces belong to two that meet, at " +
      "the point shown.",
    point: true,
  },
  "self-intersecting-loop": {
    text: "The border of a face should go round once. The marked one crosses, touches or doubles back on itself at " +
      "the point shown, so programs disagree on what it covers.",
    point: true,
  },
  "misplaced-hole": {
    text: "A hole must lie inside its face and clear of other holes. The marked one does not.",
    point: true,
  },
  "misoriented-hole": {
    text: "A hole's corners should run the opposite way round to the outline of its face. The marked hole runs the " +
      "same way, so some programs fill it in.",
  },
  "non-planar-face": {
    text: "A face should be flat. The marked one is warped, most at the corner shown, so its shape depends on how " +
      "a program divides it. The warp may be too slight to see.",
    point: true,
  },
  "degenerate-face": {
    text: "The marked face has shrunk to a line or a point, so it has no area and no direction.",
  },
  "duplicate-point": {
    text: "Two corners at the marked point are the same, or nearer than the model's precision, which leaves a side " +
      "with no length or direction.",
    point: true,
  },
  "duplicate-shell": {
    text: "The item lists the marked shell more than once, so its faces are drawn and counted again.",
  },
  "mixed-loop-types": {
    text: "A shell should be bounded by poly loops throughout, or by none. The marked faces use another kind of loop.",
  },
  "wrong-loop-type": {
    text: "A faceted solid must be bounded by poly loops. The marked faces use another kind, which some programs refuse.",
  },
  "touching-loops": {
    text: "The marked hole touches the outline of its face, or another hole, at the point shown. Some programs " +
      "fail to mesh such a face.",
    point: true,
  },
  "wrong-outer-bound": {
    text: "The marked face labels a hole, or several loops, as its outline. A program that trusts the label draws " +
      "it wrongly.",
  },
  "open-shell-is-closed": {
    text: "The marked shell is declared to be an open surface, but it is sealed. It could be a solid, with a volume.",
  },
};

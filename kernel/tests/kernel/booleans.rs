use approx::assert_relative_eq;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

/// A box with whole coordinates, so that two of them are flush more often than not.
fn grid_box() -> impl Strategy<Value = Solid> {
    (prop::array::uniform3(0..3i8), prop::array::uniform3(1..3i8)).prop_map(|(low, size)| {
        cuboid(
            low.map(f64::from),
            std::array::from_fn(|i| f64::from(low[i] + size[i])),
        )
    })
}

/// Volume and area of the union, the intersection and the difference.
fn measures(a: &Solid, b: &Solid) -> [[f64; 2]; 3] {
    [a.union(b), a.intersection(b), a.difference(b)]
        .map(Result::unwrap)
        .map(|parts| [total(&parts, Solid::volume), total(&parts, Solid::area)])
}

/// Exact coordinates give the true areas. Turned, the faces are flush only to rounding, and a skin
/// would add area.
fn same_when_turned(a: Solid, b: Solid, place: &Transform) -> Result<(), TestCaseError> {
    let (exact, sum) = (measures(&a, &b), a.volume() + b.volume());
    let turned = measures(
        &a.transformed(place).unwrap(),
        &b.transformed(place).unwrap(),
    );
    prop_assert!(
        (turned[0][0] + turned[1][0] - sum).abs() < 1e-6,
        "{turned:?}"
    );
    prop_assert!(
        exact
            .as_flattened()
            .iter()
            .zip(turned.as_flattened())
            .all(|(a, b)| (a - b).abs() < 1e-5),
        "{exact:?} {turned:?}"
    );
    Ok(())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn flush_boxes_leave_no_skins(a in grid_box(), b in grid_box(), place in motion()) {
        same_when_turned(a, b, &place)?;
    }

    /// Sheared, the boxes have flush faces that no frame makes square.
    #[test]
    fn flush_slanted_faces_leave_no_skins(a in grid_box(), b in grid_box(), place in motion()) {
        let shear = internal::math::frame(Point::origin(), [Vector::x(), Vector::new(0.5, 1.0, 0.0), Vector::new(0.25, 0.5, 1.0)]);
        let [exact, sheared] = [Transform::identity(), place * shear].map(|t| measures(&a.clone().transformed(&t).unwrap(), &b.clone().transformed(&t).unwrap()));
        let bodies = [a.union(&b), a.intersection(&b), a.difference(&b)].map(Result::unwrap);
        for ((exact, sheared), bodies) in exact.iter().zip(sheared).zip(bodies) {
            let area = total(&bodies, |body| body.clone().transformed(&shear).unwrap().area());
            prop_assert!((exact[0] - sheared[0]).abs() < 1e-6 && (area - sheared[1]).abs() < 1e-5, "{exact:?} {area} {sheared:?}");
        }
    }

    #[test]
    fn volumes_add_up_for_turned_solids(holes in 0..3usize, place in motion()) {
        let a = plate(holes);
        let b = Solid::torus(2.0, 1.0, &Resolution::new(1.0, 0.6).unwrap()).unwrap().transformed(&place).unwrap();
        let [union, common, rest] = measures(&a, &b);
        prop_assert!((union[0] + common[0] - a.volume() - b.volume()).abs() < 1e-7);
        prop_assert!((rest[0] + common[0] - a.volume()).abs() < 1e-7);
    }

    #[test]
    fn a_split_keeps_all_the_material(place in motion()) {
        let (solid, plane) = (plate(2), Plane::new([2.5, 1.5, 0.5], place * Vector::z()).unwrap());
        let (below, above) = solid.split(&plane).unwrap();
        prop_assert!((total(&below, Solid::volume) + total(&above, Solid::volume) - solid.volume()).abs() < 1e-7);
        let caps = below.iter().flat_map(|part| part.outer().faces()).filter(|face| face.source() == u64::MAX);
        prop_assert!((caps.map(Face::area).sum::<f64>() - solid.section(&plane).area()).abs() < 1e-6);
    }
}

#[test]
fn results_are_polygons_with_holes_and_sources() {
    let mut drill = Solid::cylinder(0.5, 1.0, &Resolution::default())
        .unwrap()
        .translated([2.0, 2.0, 0.0])
        .unwrap();
    drill.map_sources(|source| source + 100);
    let [part] = &cuboid([0.0; 3], [4.0, 4.0, 1.0])
        .difference(&drill)
        .unwrap()[..]
    else {
        panic!("one body")
    };
    let own: Vec<_> = part
        .outer()
        .faces()
        .filter(|face| face.source() < 100)
        .map(|face| face.inner_loops().count())
        .collect();
    assert_eq!(
        (own.len(), own.iter().sum::<usize>(), part.outer().genus()),
        (6, 2, Some(1))
    );
    assert_eq!(
        part.outer().faces().len(),
        6 + drill.outer().faces().len() - 2
    );
    assert_eq!(part.check(&CheckOptions::default()), []);
}

#[test]
fn cavities_pieces_and_nothing_come_back_as_such() {
    let block = cuboid([0.0; 3], [3.0; 3]);
    let hollow = block.difference(&cuboid([1.0; 3], [2.0; 3])).unwrap();
    assert_eq!((hollow.len(), hollow[0].voids().len()), (1, 1));
    assert_eq!(
        block
            .difference(&cuboid([1.0, -1.0, -1.0], [2.0, 4.0, 4.0]))
            .unwrap()
            .len(),
        2
    );
    assert!(block.difference(&block).unwrap().is_empty());
}

#[test]
fn an_opening_short_by_microns_still_goes_through() {
    let (wall, opening) = (
        cuboid([0.0; 3], [4.0, 0.2, 3.0]),
        cuboid([1.0, 3e-6, 1.0], [2.0, 0.2 - 4e-6, 2.0]),
    );
    let cut = wall
        .boolean(BooleanOp::Difference, [&opening], 1e-5)
        .unwrap();
    assert_relative_eq!(
        total(&cut, Solid::area),
        wall.area() - 2.0 + 0.8,
        max_relative = 1e-12
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Cutters go clean through, stop short, reach an edge or meet each other. The wall is a box,
    /// has mitred ends, or has a corner cut off, which each take another way through a difference.
    /// An intersection always takes the general one.
    #[test]
    fn every_way_to_cut_a_wall_agrees_with_the_general_one(
        cutters in prop::collection::vec(([0..13u8, 0..3, 0..6], [1..3u8, 1..4, 1..3]), 1..6),
        plan in 0..3usize,
        place in motion(),
    ) {
        let cutter = |(low, size): &([u8; 3], [u8; 3])| {
            let low = [f64::from(low[0]) * 1.5, f64::from(low[1]) - 1.0, f64::from(low[2]) * 1.5];
            cuboid(low, [0, 1, 2].map(|axis| low[axis] + f64::from(size[axis]))).transformed(&place).unwrap()
        };
        let back: &[[f64; 2]] = [&[[19.0, 1.0], [0.0, 1.0]][..], &[[18.0, 1.0], [0.7, 1.0]], &[[19.0, 0.5], [18.7, 1.0], [0.0, 1.0]]][plan];
        let plan = Profile::new([&[[0.0, 0.0], [19.0, 0.0]], back].concat()).unwrap();
        let wall = Solid::extrude(&plan, [0.0, 0.0, 9.0]).unwrap().transformed(&place).unwrap();
        let cutters: Vec<Solid> = cutters.iter().map(cutter).collect();
        let cut = wall.boolean(BooleanOp::Difference, &cutters, 1e-7).unwrap();

        let around = cuboid([-5.0; 3], [25.0; 3]).transformed(&place).unwrap();
        let kept = around.boolean(BooleanOp::Difference, &cutters, 1e-7).unwrap();
        let general = wall.boolean(BooleanOp::Intersection, &kept, 1e-7).unwrap();
        let meshed: f64 = cut.iter().map(|solid| solid.triangulate().area()).sum();
        prop_assert!((meshed - total(&cut, Solid::area)).abs() < 1e-5, "its triangles fold");
        for measure in [Solid::volume, Solid::area] {
            let (quick, general) = (total(&cut, measure), total(&general, measure));
            prop_assert!((quick - general).abs() < 1e-5, "{quick} is not {general}");
        }
        let faults = cut.iter().flat_map(|solid| solid.check(&CheckOptions::default())).map(|fault| fault.rule());
        let is_bad_face = |rule: &Rule| matches!(rule, Rule::MisplacedHole | Rule::MisorientedHole | Rule::NonPlanarFace);
        prop_assert_eq!(faults.into_iter().find(is_bad_face), None);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Counting unit cells gives the true volume and area of each body, however those that touched
    /// themselves were cut.
    #[test]
    fn a_chain_of_booleans_matches_a_count_of_cells(
        steps in prop::collection::vec((0..5usize, grid_box()), 2..7),
        place in motion(),
    ) {
        let all = || (0..64).map(|i| [i / 16, i / 4 % 4, i % 4]);
        let (mut cells, mut solids) = (Vec::<[i32; 3]>::new(), Vec::<Solid>::new());
        for (choice, tool) in steps {
            use BooleanOp::*;
            let op = if solids.is_empty() { Union } else { [Union, Union, Difference, Difference, Intersection][choice] };
            let (low, high) = (tool.bounds().min(), tool.bounds().max());
            let in_tool = |cell: &[i32; 3]| (0..3).all(|i| (low[i]..high[i]).contains(&f64::from(cell[i])));
            let stays = |cell: &[i32; 3]| match op {
                Union => cells.contains(cell) || in_tool(cell),
                _ => cells.contains(cell) && in_tool(cell) == (op == Intersection),
            };
            cells = all().filter(stays).collect();
            let tool = tool.transformed(&place).unwrap();
            solids = match op {
                Union => tool.boolean(op, &solids, 1e-7).unwrap(),
                _ => solids.iter().flat_map(|solid| solid.boolean(op, [&tool], 1e-7).unwrap()).collect(),
            };
        }
        let mut counted = Vec::new();
        for solid in &solids {
            let index = solid.spatial_index();
            let holds = |cell: &[i32; 3]| index.classify(place * Point::from(cell.map(|i| f64::from(i) + 0.5))) == Containment::Inside;
            let own: Vec<[i32; 3]> = all().filter(holds).collect();
            let pairs = own.iter().flat_map(|a| own.iter().map(move |b| (0..3).map(|i| (a[i] - b[i]).abs()).sum::<i32>()));
            let area = 6 * own.len() - pairs.filter(|&distance| distance == 1).count();
            let (got, wanted) = ([solid.volume(), solid.area()], [own.len(), area]);
            prop_assert!((0..2).all(|i| (got[i] - wanted[i] as f64).abs() < 1e-9), "{got:?} is not {wanted:?}");
            prop_assert_eq!(solid.check(&CheckOptions::default()), []);
            counted.extend(own);
        }
        counted.sort_unstable();
        prop_assert_eq!(counted, cells);
    }
}

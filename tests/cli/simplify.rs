//! `convert --simplify`.

use brepsmith::{Resolution, Solid};

use crate::fixture::*;

#[test]
fn each_format_gets_fewer_triangles_that_pass_check() {
    let (folder, round) = (Folder::new(), Resolution::new(1e9, 0.15).unwrap());
    let ring = Solid::torus(1.0, 0.4, &round).unwrap();
    brepsmith::write(folder.path("a.stl"), &ring).unwrap();
    for format in ["stl", "glb", "3mf", "ifc"] {
        folder.run(&format!("convert a.stl full.{format}")).exits(0);
        assert_eq!(
            folder
                .run(&format!("convert a.stl b.{format} --simplify 0.02"))
                .exits(0)
                .err,
            ""
        );
        assert!(
            folder.bytes(&format!("b.{format}")).len()
                < folder.bytes(&format!("full.{format}")).len() / 2
        );
        assert_eq!(folder.rules(&format!("b.{format}")), [""; 0]);
        assert_near(
            &folder.volumes(&format!("b.{format}")),
            &[ring.volume()],
            0.02 * ring.area(),
        );
    }
    let copied = folder.run("convert b.ifc c.ifc --simplify 0.02").exits(0);
    assert!(copied.err.contains("nothing is done for --simplify"));
    folder.run("convert a.stl b.stl --simplify nan").exits(2);
}

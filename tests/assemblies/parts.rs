//! Named parts, and the rules that change them.

use crate::common::{Gpu, assert_status, program};
use crate::{assert_middle, exact_pictures, gltf_with_cube, loaded, settings};
use pellucid::Method;
use pellucid::scene::{Camera, Draw, PartRule, Scene, Stage};
use pellucid::state::CullMode;

/// Three unlit cubes inside each other. The last two have one name.
fn machine() -> String {
    gltf_with_cube(
        r#""nodes": [{"name": "Housing", "mesh": 0}, {"name": "Drive", "children": [2, 3]},
            {"name": "Gear", "mesh": 1, "scale": [0.5, 0.5, 0.5]}, {"name": "Gear", "mesh": 1, "scale": [0.2, 0.2, 0.2]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]},
            {"name": "cog", "primitives": [{"attributes": {"POSITION": 0}, "material": 1}]}],
        "materials": [{"extensions": {"KHR_materials_unlit": {}}}, {"name": "Brass", "extensions": {"KHR_materials_unlit": {}}}]"#,
    )
}

fn tree(scene: &Scene) -> Vec<String> {
    let parts = scene.parts();
    parts
        .iter()
        .map(|part| format!("{}{} {} {}", " ".repeat(part.depth), part.kind, part.name, part.triangles))
        .collect()
}

fn rules(texts: &[&str]) -> Vec<PartRule> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

#[test]
fn every_format_gives_its_names() {
    let gear = ["  node Gear 12", "   mesh cog 12", "    material Brass 12"];
    let expected = [&["file machine 36", " node Housing 12", " node Drive 24"][..], &gear, &gear].concat();
    assert_eq!(tree(&loaded(&[("machine.gltf", &machine())]).unwrap()), expected);

    let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\no pump\ng rotor\nusemtl steel\nf 1 2 3\ng seal\nf 1 2 3\no lid\nf 1 2 3\n";
    let expected = [
        "file a.b 3",
        " object pump 2",
        "  group rotor 1",
        "   material steel 1",
        "  group seal 1",
        "   material steel 1",
        " object lid 1",
        "  material steel 1",
    ];
    assert_eq!(tree(&loaded(&[("a.b.obj", obj)]).unwrap()), expected);

    let solid = |name| {
        format!(
            "solid {name}\nfacet\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n"
        )
    };
    let stl = solid("M6 nut") + &solid("washer");
    let toml = "[[draw]]\nname = 'kit'\nmodel = 'nuts.stl'\n[[draw]]\nshape = 'quad'\nname = 'floor'";
    let expected = [
        "file all 4",
        " draw kit 2",
        "  file nuts 2",
        "   solid M6 nut 1",
        "   solid washer 1",
        " draw floor 2",
    ];
    assert_eq!(tree(&loaded(&[("all.toml", toml), ("nuts.stl", &stl)]).unwrap()), expected);
}

#[test]
fn a_pattern_picks_all_beneath_a_name_or_says_what_is_near() {
    let mut scene = loaded(&[("machine.gltf", &machine())]).unwrap();
    let parts = scene.parts();
    for (pattern, steps) in
        [("drive", &[1, 2][..]), ("BR?SS", &[1, 2]), ("h*g", &[0]), ("machine", &[0, 1, 2]), ("#7", &[2])]
    {
        assert_eq!(parts.steps(pattern).unwrap(), steps, "{pattern}");
    }
    assert_eq!([1, 3].map(|number| parts.pattern_for(number)), ["Housing", "#4"]);
    let error = scene.apply_part_rules(&rules(&["gear:hide", "hosing:hide"])).unwrap_err().to_string();
    assert!(error.starts_with(r#"no part matches "hosing"; the nearest names are "Housing", "#), "{error}");
    assert_eq!(scene.triangle_count(), 36);
    for text in [
        "gear",
        ":hide",
        "gear:",
        "gear:opacity=2",
        "gear:opacity",
        "gear:color=red",
        "gear:hide=1",
        "gear:glow",
    ] {
        assert!(text.parse::<PartRule>().is_err(), "{text}");
    }
    let rule = "ns:a,b:opacity=0.25,color=#0a80ff,hide";
    assert_eq!(rule.parse::<PartRule>().unwrap().to_string(), rule);
}

#[test]
fn rules_apply_in_order_after_the_general_opacity() {
    let opaque =
        loaded(&[("machine.gltf", &machine())]).unwrap().with_camera(Camera::new([0.0, 0.0, 4.0], [0.0; 3]));
    let changed = |texts: &[&str]| {
        let mut scene = opaque.clone();
        scene.make_xray(Some(0.1));
        scene.apply_part_rules(&rules(texts)).unwrap();
        scene
    };
    let mut gpu = Gpu::new();
    let mut solid_gears = opaque.clone();
    solid_gears.make_translucent(0.9);
    solid_gears.apply_part_rules(&rules(&["*:opacity=0.25", "gear:opacity=1,color=#ff0000"])).unwrap();
    assert_middle(&exact_pictures(&mut gpu, &solid_gears, &settings()), 4, [1.0, 0.25, 0.25, 1.0]);

    let restored = changed(&["*:opacity=1"]);
    assert!(
        restored.draws().zip(opaque.draws()).all(|(a, b)| a.state == b.state && a.material == b.material)
    );
    let isolated = changed(&["*:hide,opacity=1,color=#00ff00", "#7:show"]);
    assert_eq!((isolated.triangle_count(), isolated.bounds_at(0.0).unwrap().max.x), (12, 0.2));
    let picture = gpu.frame(&isolated, &settings(), Method::Auto).picture;
    assert_eq!([32, 38].map(|x| picture.pixel(x, 24).y), [1.0, 0.0]);
}

#[test]
fn a_scene_file_makes_the_x_ray_that_the_options_do() {
    let scene_of = |keys: &str| {
        loaded(&[
            ("scene.toml", &format!("[[draw]]\nmodel = 'machine.gltf'\n{keys}")),
            ("machine.gltf", &machine()),
        ])
    };
    let summary = |scene: &Scene| {
        let describe = |draw: &Draw| {
            (draw.state.clone(), draw.material.clone(), draw.opacity, draw.mesh.triangle_count())
        };
        scene.draws().map(describe).collect::<Vec<_>>()
    };
    let model = loaded(&[("machine.gltf", &machine())]).unwrap();
    let mut expected = model.clone();
    expected.make_translucent(0.3);
    assert_eq!(summary(&scene_of("blend = 'alpha'\nopacity = 0.3").unwrap()), summary(&expected));
    expected.apply_part_rules(&rules(&["gear:opacity=1,color=#102030", "#7:hide"])).unwrap();
    let keys = "blend = 'alpha'\nopacity = 0.3\nparts = [{ pattern = 'gear', opacity = 1, color = '#102030' }, '#7:hide']";
    assert_eq!(summary(&scene_of(keys).unwrap()), summary(&expected));
    expected = model;
    expected.make_xray(None);
    assert_eq!(summary(&scene_of("xray = true").unwrap()), summary(&expected));

    // What the file gives, it gets.
    let given =
        scene_of("blend = 'alpha'\ncull = 'back'\nstage = 'base'\ndepth = { compare = 'lequal' }").unwrap();
    let is_as_given = |draw: &Draw| {
        draw.state.cull == CullMode::Back
            && draw.effective_stage() == Stage::Base
            && !draw.state.depth.order_coplanar
    };
    assert!(given.draws().all(is_as_given));
    let error = scene_of("\nparts = ['gears:hide']").unwrap_err().to_string();
    assert!(error.contains("scene.toml") && error.contains(r#"no part matches "gears""#), "{error}");
}

#[test]
fn a_masked_model_can_be_blended_in_a_scene_file() {
    let masked = machine().replace(r#"{"name": "Brass", "#, r#"{"alphaMode": "MASK", "#);
    let scene = loaded(&[
        ("a.toml", "[[draw]]\nmodel = 'm.gltf'\nblend = 'alpha'\nopacity = 0.5"),
        ("m.gltf", &masked),
    ]);
    let scene = scene.unwrap().with_camera(Camera::new([0.0, 0.0, 4.0], [0.0; 3]));
    let white = 1.0 - 0.5_f32.powi(6);
    assert_middle(&exact_pictures(&mut Gpu::new(), &scene, &settings()), 2, [white, white, white, 1.0]);
}

#[test]
fn the_program_lists_parts_and_changes_them() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("machine.gltf"), machine()).unwrap();
    let run = |arguments: &str| program(folder.path()).args(arguments.split(' ')).output().unwrap();
    let listed = String::from_utf8(run("parts machine.gltf").stdout).unwrap();
    assert_eq!(listed.lines().nth(3), Some("    #3         24  node        Drive"));

    let options =
        "--size 32x32 --orbit 0,0 --part gear:opacity=1,color=#ff8000 --part housing:hide --opacity 0.1";
    assert_status(&run(&format!("render machine.gltf {options} -o gear.png")), 0);
    let picture = image::open(folder.path().join("gear.png")).unwrap().to_rgba8();
    // With the housing hidden, the gear is framed.
    assert_eq!([4, 16, 27].map(|x| picture.get_pixel(x, 16).0), [[255, 128, 0, 255]; 3]);

    for command in ["render -o x.png", "bench"] {
        let errors = assert_status(&run(&format!("{command} machine.gltf --part gaer:hide")), 2);
        assert!(errors.contains(r#"no part matches "gaer"; the nearest names are "Gear""#), "{errors}");
    }
}

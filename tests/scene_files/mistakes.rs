//! A mistake gets its file, its line and its cure.

use crate::{folder_with, load, load_from};

/// Asserts an error on the last line of `text` that holds each of `parts`.
#[track_caller]
fn assert_refused(text: &str, parts: &[&str]) {
    let error = load(text).map(drop).expect_err(text);
    assert!(error.starts_with(&format!("scene.toml: line {}: ", text.lines().count())), "{text}\n{error}");
    assert!(parts.iter().all(|part| error.contains(part)), "{text}\n{error}");
}

#[track_caller]
fn assert_draw_refused(keys: &str, parts: &[&str]) {
    assert_refused(&format!("[[draw]]\nshape = 'cube'\n\n[[draw]]\nshape = 'quad'\n{keys}"), parts);
}

#[test]
fn a_wrong_name_gets_the_nearest_and_all_the_others() {
    assert_eq!(
        load("[[draw]]\nshape = 'quad'\ncull = 'bakc'").unwrap_err(),
        "scene.toml: line 3: unknown `cull` \"bakc\". Did you mean `back`? The values are none, front, back"
    );
    assert_draw_refused(
        "blend.src = 'one_minus_src_alpah'",
        &["mean `one_minus_src_alpha`", "src_alpha_saturate"],
    );
    assert_draw_refused("depth.compare = 'GL_LEQAUL'", &["mean `less_or_equal`"]);
    assert_draw_refused("stencil.pass = 'incrwrap'", &["mean `increment_and_wrap`"]);
    assert_draw_refused("effect = 'miror'", &["mean `mirror`"]);
    assert!(!load("target = 'qqq'").unwrap_err().contains("Did you mean"));
}

#[test]
fn an_unknown_key_is_refused_at_every_level() {
    assert_refused("backgrund = [0, 0, 0]", &["unknown key `backgrund`", "mean `background`", "camera"]);
    assert_refused("[[draws]]", &["mean `draw`"]);
    assert_refused("[[draw]]\nshap = 'quad'", &["mean `shape`"]);
    assert_refused("[camera]\nlookat = [0, 0, 0]", &["mean `look_at`"]);
    assert_draw_refused("colour = [1, 1, 1]", &["mean `color`"]);
    assert_draw_refused("Blnd = 'alpha'", &["mean `blend`"]);
    assert_draw_refused("stencil = { ref = 1 }", &["in `stencil`", "mean `reference`"]);
    assert_draw_refused("copies = [\n{},\n{ shape = 'cube' }]", &["unknown key `shape`"]);
    assert_draw_refused("effect = { type = 'outline', widht = 1 }", &["mean `width`"]);
}

#[test]
fn a_key_that_contradicts_its_neighbours_is_refused() {
    assert_refused("[fog]\nmode = 'exp'\nstart = 1", &["`start` has no effect in exp fog"]);
    assert_refused("[camera]\nfov = 30\northo_height = 2", &["exclude each other"]);
    assert_refused("[camera]\nfocus = 2", &["without `aperture`"]);
    assert_refused("[[lighting.light]]\ndirection = [0, 1, 0]\nrange = 3", &["on a distant light"]);
    assert_refused("[[draw]]\nclear.depth = 1\ncolor = [1, 1, 1]", &["no effect on a clear"]);
    assert_refused(
        "[[draw]]\neffect = 'overdraw'\ncolor = [1, 1, 1]",
        &["no effect with the overdraw effect"],
    );
    assert_refused("[[draw]]\neffect = 'invert'\nshape = 'quad'", &["no effect with the invert effect"]);
    assert_draw_refused("model = 'square.obj'", &["exclude each other"]);
    for keys in [
        "tube = 0.2",
        "inside = []",
        "animation.pivot = [0, 0, 0]",
        "texture = { checker = {}, blend_color = [1, 1, 1] }",
    ] {
        assert_draw_refused(keys, &["has no effect"]);
    }
}

#[test]
fn valid_state_that_changes_nothing_gets_a_warning() {
    for keys in [
        "width = 2",
        "opacity = 0.5",
        "transmission = 0.5",
        "second_color = [1, 1, 1]",
        "normal_scale = 2",
        "emissive = [1, 1, 1, 0.5]",
        "fog = true",
        "unlit = true\nroughness = 1",
        "blend = { constant = [1, 1, 1] }",
        "blend = { src = 'zero', op = 'min' }",
        "blend = 'alpha'\ndepth.write = true",
        "blend = 'alpha'\nstencil.pass = 'zero'",
    ] {
        let text = format!("[[draw]]\nshape = 'quad'\ncopies = [{{}}, {{}}]\n{keys}");
        let warnings = load(&text).unwrap().warnings;
        let start = format!("scene.toml: line {}: ", text.lines().count());
        assert!(
            matches!(&warnings[..], [one] if one.starts_with(&start) && one.contains("no effect")),
            "{keys}: {warnings:?}"
        );
    }
}

#[test]
fn a_groups_keys_can_give_an_inner_key_its_effect() {
    let warnings = |outer: &str| {
        let group = "group = [{ shape = 'quad', opacity = 0.5 }, { shape = 'quad', blend = 'alpha' }]";
        load(&format!("[[draw]]\n{group}\n{outer}")).unwrap().warnings.len()
    };
    assert_eq!(["", "blend = 'alpha'", "copies = [{ blend = 'alpha', width = 2 }]"].map(warnings), [1, 0, 1]);
}

#[test]
fn a_wrong_value_says_what_is_wanted() {
    for (keys, wanted) in [
        ("color = [1, 1]", "a colour"),
        ("color = '#12345'", "a colour"),
        ("color = '#éééééé'", "a colour"),
        ("color = 'red'", "a colour"),
        ("translate = [1, 2]", "a list of 3 values, not [1, 2]"),
        ("translate = [1, 'a', 3]", "a number, not 'a'"),
        ("scale = nan", "finite"),
        ("scale = 1e39", "finite"),
        ("unlit = 'yes'", "true or false"),
        ("opacity = 30", "from 0 to 1"),
        ("depth = true", "a table"),
        ("cull = 1", "one of none, front, back"),
        ("color_mask = 'rgbx'", "the letters r, g, b and a"),
        ("stencil.reference = 256", "from 0 to 255"),
        ("stencil.write_mask = -1", "from 0 to 255"),
        ("stencil.reference = 1.5", "whole number"),
        ("stipple = []", "rows"),
        ("stipple = ['']", "rows"),
        ("stipple = ['#.#']", "rows"),
        ("clip_planes = [{ point = [0, 0, 0] }]", "needs the key `normal`"),
        ("texture = {}", "`file`, `texels` or `checker`"),
        ("texture.texels = []", "0x0"),
        ("texture.texels = [[[255, 0, 0]]]", "from 0 to 1"),
        ("texture = { texels = ['a', 'aa'], palette.a = '#ffffff' }", "the first has 1"),
        ("texture = { texels = ['b'], palette.a = '#ffffff' }", "not in the palette"),
        ("texture.checker.squares = 0", "from 1 to 512"),
        ("texture = 'missing.png'", "missing.png"),
        ("animation.opacity = [0, 1]", "[seconds, value]"),
        ("animation.scale = [[1, 1], [0, 2]]", "must rise"),
        ("effect = { type = 'light_map' }", "needs the key `texture`"),
    ] {
        assert_draw_refused(keys, &[wanted]);
    }
    assert_refused("[[draw]]", &["needs `shape`"]);
    assert_refused("[[draw]]\nclear = {}", &["needs `color`, `depth` or `stencil`"]);
    assert_refused("[[draw]]\nmesh = { positions = [[0, 0, 0]], indices = [0, 0, 1] }", &["index 1"]);
    assert_refused("version = 1\n\ntarget = rgba8", &["invalid TOML"]);
    assert_refused("version = 1\ntarget =\u{a0}'rgba8'", &["invalid TOML", "U+00A0"]);
    assert_refused("# Nothing yet.", &["empty"]);
    assert_refused(
        "[[draw]]\nshape = 'cube'\nname = 'box'\n[[draw]]\neffect = { type = 'shadow_volumes', direction = [0, 1, 0], casters = ['bxo'] }",
        &["mean `box`"],
    );
}

#[test]
fn the_scenes_own_checks_get_a_line_too() {
    assert_refused("[camera]\neye = [0, 0, 1]\nfov = 180", &["between 0 and 180"]);
    assert_refused("[camera]\nnear = 2\nfar = 1", &["beyond near"]);
    assert_refused("[fog]\ndensity = -1", &["0 or more"]);
    assert_refused("version = 1\nbackground = [0, 0, 0, 2]", &["alpha"]);
    assert_refused("version = 1\nextra_target = [{}, {}, {}, {}]", &["at most 4"]);
    assert_draw_refused("blend = 'xor'\nstage = 'translucent'", &["the translucent stage takes"]);
    assert_draw_refused("width = 0", &["above 0"]);
    assert_draw_refused("attachments = [{}]", &["the scene has 0"]);
    assert_draw_refused("animation.rotate = [[0, [0, 0, 0]]]\neffect = 'mirror'", &["stand still"]);
}

#[test]
fn a_newer_version_is_refused_before_its_keys() {
    assert_refused("holograms = true\nversion = 2", &["version 2", "newer Pellucid"]);
}

#[test]
fn a_fault_in_an_included_file_names_both_places() {
    let including = |name| format!("[[draw]]\nmodel = '{name}'");
    let error = |inner: &str| {
        load_from(&folder_with(&[("scene.toml", &including("parts/a.toml")), ("parts/a.toml", inner)]))
            .unwrap_err()
    };
    assert!(error("\n\nfob = 1").starts_with("scene.toml: line 2: parts/a.toml: line 3: unknown key"));
    assert!(error(&including("../scene.toml")).ends_with("a scene file cannot include itself"));
    assert!(error(&including("a.toml")).ends_with("a scene file cannot include itself"));
}

#[test]
fn copies_of_copies_are_bounded() {
    let copies = format!("copies = [{}]", "{},".repeat(1001));
    assert_refused(
        &format!("[[draw]]\ngroup = {{ shape = 'quad', {copies} }}\n{copies}"),
        &["more than 1000000 draws"],
    );
}

//! The mouse, the keys and the panel.

use crate::display::{Pixels, same};
use crate::viewer::{CROSSED, SIZE, Viewer, read_png};
use pellucid::glam::Vec3;

fn vector(command: &str, option: &str) -> Vec3 {
    let value = command.split_once(option).unwrap().1[1..].split(' ').next().unwrap();
    Vec3::from_slice(&value.split(',').map(|it| it.parse().unwrap()).collect::<Vec<_>>())
}

#[test]
fn a_drag_turns_the_model_and_the_printed_command_draws_that_view() {
    let mut viewer =
        Viewer::open(CROSSED, "--size 160x120 --no-panel --accumulate 6 --opacity 0.8 --section -x=20%", &[]);
    let first = viewer.rendered("--accumulate 6 --opacity 0.8 --section -x=20%");
    viewer.shows(&first);

    // A quarter of the height is an eighth of a turn.
    viewer.send("mousemove 60 60 mousedown 1 mousemove 75 60 mousemove 90 60 mouseup 1");
    let command = viewer.command();
    let eye = vector(&command, "--eye");
    assert!(eye.abs_diff_eq(Vec3::new(-1.0, 0.0, 1.0) * 8_f32.sqrt(), 1e-4), "{command}");
    let turned = viewer.run(&command);
    assert!(same(&turned, &first).is_err());
    viewer.shows(&turned);

    viewer.send("click 4 mousedown 3 mousemove 90 90 mouseup 3");
    let command = viewer.command();
    let (eye, look_at) = (vector(&command, "--eye"), vector(&command, "--look-at"));
    assert!(eye.distance(look_at) < 3.9 && look_at.y > 0.5, "{command}");

    viewer.send("key f");
    let framed = viewer.command();
    assert_ne!(framed, command);
    viewer.send("key r");
    viewer.shows(&first);
    viewer.close();
}

#[test]
fn keys_change_the_method_and_the_view() {
    let mut viewer = Viewer::plain(CROSSED, "--method binned");
    let (exact, sorted) = (viewer.rendered("--method binned"), viewer.rendered("--method sorted"));
    assert!(same(&exact, &sorted).is_err());
    viewer.shows(&exact);
    viewer.send("key m");
    viewer.shows(&sorted);
    assert_eq!(viewer.send(&format!("getwindowname {}", viewer.window)), "my scene.toml (sorted) - Pellucid");

    // Sorting is wrong in one half of the cross, and right in the other.
    viewer.send("key 2");
    viewer.until(|viewer| {
        let screen = viewer.screen(SIZE);
        let is_right = [0, 60 * 160 + 70, 60 * 160 + 90].map(|at| screen[at] == [0; 3]);
        (is_right[0] && is_right[1] != is_right[2]).then_some(()).ok_or(format!("{is_right:?}"))
    });
    for (keys, options) in [
        ("3", "-o other.png --heat-map out.png"),
        ("4", "-o out.png --method peel --layer 1"),
        ("bracketright", "-o out.png --method peel --layer 2"),
        ("5", "-o other.png --depth out.png"),
    ] {
        viewer.send(&format!("key {keys}"));
        viewer.shows(&viewer.rendered_with(&format!("--size 160x120 {options}")));
    }
    let stencil = viewer.rendered_with("--size 160x120 -o other.png --stencil out.png");
    assert!(stencil.contains(&[5; 3]));
    viewer.send("key 6");
    viewer
        .shows(&stencil.iter().map(|&value| if value == [0; 3] { value } else { [255, 255, 204] }).collect());
    viewer.send("key 1 key shift+m");
    viewer.shows(&exact);
    viewer.close();
}

#[test]
fn the_divider_parts_two_methods_and_a_screenshot_holds_both() {
    let mut viewer = Viewer::plain(CROSSED, "--method weighted --compare peel");
    let sides = ["weighted", "peel"].map(|method| viewer.rendered(&format!("--method {method}")));
    let parted_at = |divider| -> Pixels {
        (0..160 * 120).map(|at| sides[usize::from(at % 160 >= divider)][at]).collect()
    };
    // A row below the captions and the handle, without the line itself.
    let row = |pixels: Pixels, divider: usize| -> Pixels {
        (0..160_usize).filter(|x| x.abs_diff(divider) > 2).map(|x| pixels[85 * 160 + x]).collect()
    };
    assert!(same(&row(parted_at(80), 100), &row(parted_at(100), 100)).is_err());
    viewer.until(|viewer| same(&row(viewer.screen(SIZE), 80), &row(parted_at(80), 80)));
    viewer.send("mousemove 80 100 mousedown 1 mousemove 100 100 mouseup 1");
    viewer.until(|viewer| same(&row(viewer.screen(SIZE), 100), &row(parted_at(100), 100)));

    std::fs::write(viewer.path("pellucid-1.png"), "taken").unwrap();
    viewer.send("key s");
    viewer.until(|viewer| viewer.path("pellucid-2.png").exists().then_some(()).ok_or("no screenshot".into()));
    same(&read_png(&viewer.path("pellucid-2.png")), &parted_at(100)).unwrap();
    assert_eq!(std::fs::read(viewer.path("pellucid-1.png")).unwrap(), b"taken");
    viewer.close();
}

#[test]
fn a_click_and_the_help_key_open_overlays_that_escape_closes() {
    let mut viewer = Viewer::plain(CROSSED, "");
    let bare = viewer.rendered("");
    for script in ["mousemove 70 20 click 1", "key h"] {
        viewer.shows(&bare);
        viewer.send(script);
        viewer.until(|viewer| same(&viewer.screen(SIZE), &bare).err().ok_or("nothing has opened".into()));
        viewer.send("key Escape");
    }
    viewer.shows(&bare);
    viewer.close();
}

#[test]
fn an_animation_steps_and_plays() {
    let scene = format!("{CROSSED}animation = {{ translate = [[0, [0, 0, 0]], [0.1, [-1, 0, 0]]] }}\n");
    let mut viewer = Viewer::plain(&scene, "--time 0");
    let start = viewer.rendered("");
    viewer.shows(&start);
    viewer.send("key period");
    let stepped = viewer.rendered(&format!("--time {}", 1.0_f32 / 30.0));
    assert!(same(&stepped, &start).is_err());
    viewer.shows(&stepped);
    viewer.send("key space");
    viewer.shows(&viewer.rendered("--time 1"));
    viewer.send("key space key Home");
    viewer.shows(&start);
    viewer.close();
}

#[test]
fn the_panel_changes_the_scene_and_the_command_follows() {
    let mut viewer = Viewer::open(CROSSED, "--size 496x740 --accumulate 1", &[]);
    // With the other sections folded away, Opacity and Section are the first two rows.
    for y in [54, 80, 106] {
        click(&mut viewer, [300, y]);
    }
    click(&mut viewer, [222, 157]);
    click(&mut viewer, [222, 184]);
    let command = viewer.command();
    assert!(
        command.contains("--size 200x740") && command.contains("--section z=50% --opacity 0.4"),
        "{command}"
    );
    // A click that is over within one frame still moves a slider, here to its end.
    click(&mut viewer, [416, 157]);
    let command = viewer.command();
    assert!(command.contains("--opacity 1 "), "{command}");
    let expected = viewer.run(&command);
    let below_the_caption = |pixels: &Pixels| pixels[200 * 200..].to_vec();
    viewer
        .until(|viewer| same(&below_the_caption(&viewer.screen([200, 740])), &below_the_caption(&expected)));
    viewer.close();
}

#[test]
fn the_parts_page_hides_and_isolates_and_the_command_follows() {
    let scene = CROSSED.replace("color = [0, 0, 1, 0.5]", "color = [0, 0, 1, 0.5]\nname = \"blue pane\"");
    let mut viewer = Viewer::open(&scene, "--size 496x400 --accumulate 1", &[]);
    viewer.send("key t");
    // The blue pane is in front on the right.
    for (place, rules) in [
        ([130, 220], ""),
        ([258, 103], "--part 'blue pane:hide'"),
        ([347, 103], "--part '*:hide' --part 'blue pane:show'"),
    ] {
        click(&mut viewer, place);
        let command = viewer.command();
        assert!(command.contains(rules) && command.contains("--part") != rules.is_empty(), "{command}");
    }
    viewer.close();
}

/// A printed command shows that the frame with the click is over.
fn click(viewer: &mut Viewer, [x, y]: [u32; 2]) {
    viewer.send(&format!("mousemove {x} {y} click 1"));
    viewer.command();
}

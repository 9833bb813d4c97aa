//! The window's colours, size and life, and files that change under it.

use crate::display::same;
use crate::viewer::{CROSSED, SIZE, Viewer};
use std::fs;
use std::time::{Duration, Instant};

const HALF_WHITE: &str = "[[draw]]\nshape = \"fullscreen\"\ncolor = [1, 1, 1, 0.5]\nblend = \"alpha\"\n";

#[test]
fn half_white_is_188_as_in_the_png_and_a_saved_file_is_read_again() {
    let mut viewer = Viewer::plain(HALF_WHITE, "");
    let (file, flat) = (viewer.path("my scene.toml"), |value| vec![[value; 3]; 160 * 120]);
    viewer.shows(&flat(188));
    fs::write(&file, "background = [1, 1, 1, 1]\ntarget = \"rgba8\"").unwrap();
    viewer.shows(&flat(255));

    fs::write(&file, "backgruond = [0, 0, 0, 1]").unwrap();
    viewer.until(|viewer| viewer.errors().contains("backgruond").then_some(()).ok_or("no warning".into()));
    viewer.until(|viewer| {
        same(&viewer.screen(SIZE), &flat(255)).err().ok_or("the mistake is not shown".into())
    });
    viewer.send("key Escape");
    viewer.shows(&flat(255));

    let part = viewer.path("part.toml");
    fs::write(&part, HALF_WHITE).unwrap();
    fs::write(&file, "[[draw]]\nmodel = \"part.toml\"").unwrap();
    viewer.shows(&flat(188));
    fs::write(&part, HALF_WHITE.replace("0.5", "0.25")).unwrap();
    viewer.shows(&flat(137));
    viewer.close();
}

#[test]
fn resizing_in_a_tight_loop_ends_with_the_first_picture() {
    let mut viewer = Viewer::plain(CROSSED, "");
    let (first, window) = (viewer.rendered(""), viewer.window.clone());
    viewer.shows(&first);
    for round in 0..10 {
        let sizes = (0..20).map(|step| round * 20 + step).map(|n| [1 + n * 37 % 300, 1 + n * 53 % 200]);
        viewer.send(
            &sizes
                .map(|[width, height]| format!("windowsize {window} {width} {height} "))
                .collect::<String>(),
        );
    }
    viewer.send(&format!("windowsize {window} 211 97"));
    let wide = viewer.rendered_with("--size 211x97 -o out.png");
    viewer.until(|viewer| same(&viewer.screen([211, 97]), &wide));
    viewer
        .send(&format!("windowunmap --sync {window} windowsize {window} 160 120 windowmap --sync {window}"));
    viewer.shows(&first);
    viewer.send(&format!("windowfocus --sync {window}"));
    viewer.close();
}

#[test]
fn a_scaled_display_gets_every_pixel_and_a_still_view_is_refined_and_then_left_alone() {
    let options = "--accumulate 8 --aperture 0.3";
    let mut viewer = Viewer::open(
        CROSSED,
        &format!("--size 80x60 --no-panel {options}"),
        &[("WINIT_X11_SCALE_FACTOR", "2")],
    );
    viewer.shows(&viewer.rendered(options));
    let mut last = (Vec::new(), Instant::now());
    viewer.until(|viewer| {
        let now = viewer.activity();
        if now != last.0 || !now[0].contains("sleeping") {
            last = (now, Instant::now());
        }
        (last.1.elapsed() > Duration::from_secs(1)).then_some(()).ok_or("it keeps waking".into())
    });
    viewer.close();
}

//! What other programs make of the benchmark's output. These need Chromium and RenderDoc, so a
//! plain `cargo test` leaves them to `tools/check-outputs`, which installs both.
#![cfg(target_os = "linux")]

#[path = "../common/mod.rs"]
mod common;

use common::{assert_status, program};
use serde_json::Value;
use std::path::Path;
use std::process::Command;

/// `pellucid bench` on tiny pictures, with the arguments in `line`.
fn bench(folder: &Path, line: &str) -> Command {
    let mut command = program(folder);
    command.arg("bench").args(line.split(' '));
    command.args(["--size=64x36", "--frames=2", "--warmup=1", "--scale=0.05"]);
    command
}

/// The standard output of a program that must be installed, and must succeed.
fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}; is it installed?"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// What a script finds in `page`, once Chromium has loaded it in a frame. No name resolves.
fn inspect(folder: &Path, page: &str, expression: &str) -> Value {
    let script = format!("const page = this.contentDocument; out.textContent = JSON.stringify({expression})");
    let probe =
        format!("<pre id=out></pre><iframe width=1200 height=900 src={page} onload=\"{script}\"></iframe>");
    std::fs::write(folder.join("probe.html"), probe).unwrap();
    let mut chromium = Command::new(std::env::var_os("PELLUCID_CHROMIUM").unwrap_or("chromium".into()));
    // Its sandbox cannot start as root, which a container's tests are.
    chromium.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--no-first-run",
        "--allow-file-access-from-files",
    ]);
    chromium.args(["--disable-background-networking", "--disable-component-update", "--disable-sync"]);
    chromium.args(["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--dump-dom"]);
    chromium.arg(format!("--user-data-dir={}", folder.join("profile").display()));
    let dom = output_of(chromium.arg(format!("file://{}", folder.join("probe.html").display())));
    let text = dom.split_once("<pre id=\"out\">").unwrap().1.split_once("</pre>").unwrap().0;
    serde_json::from_str(&text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")).unwrap()
}

#[test]
fn chromium_shows_the_report_whole_and_names_stay_text() {
    let (folder, names) = (tempfile::tempdir().unwrap(), ["<script>", "=1+1", "\"'><img>&amp;"]);
    let scene = "[[draw]]\nshape = 'sphere'\ncolor = [1, 0.5, 0, 0.5]\nblend = 'alpha'\n";
    for name in names {
        std::fs::write(folder.path().join(format!("{name}.toml")), scene).unwrap();
    }
    let files = names.map(|name| format!("{name}.toml")).join(" ");
    let line = format!("{files} --method peel,weighted --html r.html");
    assert_status(&bench(folder.path(), &line).output().unwrap(), 0);
    let all = |selector: &str, property: &str| {
        format!("[...page.querySelectorAll('{selector}')].map(it => {property})")
    };
    let questions = [
        all("h2", "it.textContent"),
        all("img", "it.naturalWidth"),
        all("svg circle", "it.getBoundingClientRect().width > 0"),
        all("svg:has(rect)", "it.querySelector('rect').getBoundingClientRect().height > 0"),
        all("script, link, [src]:not([src^=data])", "it.tagName"),
    ];
    let found = inspect(folder.path(), "r.html", &format!("[{}]", questions.join(", ")));
    assert_eq!(found, serde_json::json!([names, vec![64; 12], vec![true; 6], vec![true; 3], []]));
}

#[test]
fn a_renderdoc_capture_holds_the_name_of_every_pass() {
    let folder = tempfile::tempdir().unwrap();
    let bench_line = bench(folder.path(), "spheres --method a-buffer --capture --json r.json");
    let mut renderdoc = Command::new("renderdoccmd");
    renderdoc
        .current_dir(&folder)
        .args(["capture", "--wait-for-exit", "--capture-file"])
        .arg(folder.path().join("frame"));
    output_of(
        renderdoc
            .arg("--working-dir")
            .arg(folder.path())
            .arg(bench_line.get_program())
            .args(bench_line.get_args()),
    );

    let files = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let captures: Vec<_> = files.filter(|path| path.extension().is_some_and(|it| it == "rdc")).collect();
    assert_eq!(captures.len(), 1);
    let xml = folder.path().join("frame.xml");
    output_of(
        Command::new("renderdoccmd")
            .args(["convert", "-c", "xml", "-f"])
            .arg(&captures[0])
            .arg("-o")
            .arg(&xml),
    );
    let xml = std::fs::read_to_string(xml).unwrap();
    let report: Value =
        serde_json::from_slice(&std::fs::read(folder.path().join("r.json")).unwrap()).unwrap();
    let passes = report["results"][0]["pass_ms"].as_array().unwrap();
    assert!(passes.len() >= 3 && xml.contains("vkSetDebugUtilsObjectNameEXT"));
    for name in passes.iter().map(|pass| pass["name"].as_str().unwrap()) {
        let is_label = |line: &str| line.contains("pLabelName") && line.contains(&format!(">{name}<"));
        assert!(xml.lines().any(is_label), "no label {name:?}");
    }
}

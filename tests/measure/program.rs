//! `pellucid bench`, as a user runs it.

use crate::common::{assert_status, program};
use serde_json::Value;
use std::path::Path;
use std::process::{Command, Output};

/// `bench` on tiny pictures, with the arguments in `line`.
pub fn command(folder: &Path, line: &str) -> Command {
    let mut command = program(folder);
    command.arg("bench").args(line.split(' '));
    for (option, value) in [("--size", "64x36"), ("--frames", "2"), ("--warmup", "1"), ("--scale", "0.05")] {
        if !line.contains(option) {
            command.args([option, value]);
        }
    }
    command
}

pub fn bench(folder: &Path, line: &str) -> Output {
    command(folder, line).output().unwrap()
}

pub fn write_scene(folder: &Path, name: &str) {
    let draw = "[[draw]]\nshape = \"sphere\"\ncolor = [1, 0.5, 0, 0.5]\nblend = \"alpha\"\n";
    std::fs::write(folder.join(name), format!("version = 1\n{draw}")).unwrap();
}

fn read(folder: &Path, name: &str) -> String {
    std::fs::read_to_string(folder.join(name)).unwrap()
}

fn results(json: &[u8]) -> Vec<Value> {
    serde_json::from_slice::<Value>(json).unwrap()["results"].as_array().unwrap().clone()
}

fn names(results: &[Value]) -> Vec<String> {
    let name =
        |result: &Value| ["scene", "variant", "method"].map(|key| result[key].as_str().unwrap()).join("/");
    results.iter().map(name).collect()
}

#[test]
fn the_reports_keep_the_contract_and_flag_software_and_validation() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    write_scene(folder, "=1+1.toml");
    let outputs = "--json r.json --csv r.csv --html r.html --trace t.json";
    let output = bench(folder, &format!("=1+1.toml --method auto,weighted --frames 3 --validate {outputs}"));
    assert_status(&output, 0);

    let report: Value = serde_json::from_str(&read(folder, "r.json")).unwrap();
    let results = report["results"].as_array().unwrap();
    assert_eq!(names(results), ["=1+1//auto", "=1+1//weighted"]);
    assert!(report["version"] == 1 && report["program_version"] == env!("CARGO_PKG_VERSION"));
    assert!(report["device"]["name"].is_string() && report["device"]["driver"].is_string());
    for result in results {
        let [low, median, p95] =
            ["ci_low", "median", "p95"].map(|key| result["frame_ms"][key].as_f64().unwrap());
        assert!(0.0 < low && low <= median && median <= p95 && result["frames"] == 3, "{result}");
        assert!(result["method_used"] != "auto" && result["settings"]["samples"] == 1, "{result}");
    }

    let table = String::from_utf8(output.stdout).unwrap();
    assert!(table.contains("fastest exact: auto") && table.contains("fastest within rmse=0.01"), "{table}");
    for text in ["r.json", "r.csv", "r.html", "t.json"].map(|name| read(folder, name)).iter().chain([&table])
    {
        assert!(text.contains("validation is on"), "{text}");
        assert_eq!(text.contains("software device"), report["device"]["software"] == true);
    }

    let mut csv = csv::Reader::from_path(folder.join("r.csv")).unwrap();
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv.deserialize().map(Result::unwrap).collect();
    assert_eq!([&rows[1]["scene"], &rows[1]["method"], &rows[1]["width"]], ["'=1+1", "weighted", "64"]);
    let median = results[1]["frame_ms"]["median"].as_f64().unwrap();
    assert!((rows[1]["median_ms"].parse::<f64>().unwrap() - median).abs() < 1e-9);
    assert_eq!(report["device"]["name"], rows[1]["device"]);
}

#[test]
fn the_suite_and_the_sweeps_run_what_they_name() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| {
        let output = bench(folder.path(), &format!("{line} --json -"));
        assert_status(&output, 0);
        results(&output.stdout)
    };
    // Large enough that edges, which a coarse sub-pixel grid moves, are few among the pixels.
    let suite = run("--method a-buffer --size 160x90");
    assert!(suite.len() == 9 && suite.iter().all(|result| result["exact"] == true), "{suite:?}");
    assert_eq!(suite[8]["settings"]["accumulate"], 8);

    let sweeps = run(
        "panes --method unsorted --sweep resolution=8x8,16x9 --sweep samples=4 --sweep layers=3,5 --sweep triangles=2560",
    );
    let expected =
        ["resolution=8x8", "resolution=16x9", "samples=4", "layers=3", "layers=5", "triangles=2560"];
    assert_eq!(sweeps.len(), expected.len());
    assert!(
        sweeps.iter().zip(expected).all(|(result, step)| result["variant"].as_str().unwrap().ends_with(step))
    );
    assert!(sweeps[1]["settings"]["size"][0] == 16 && sweeps[2]["settings"]["samples"] == 4);
    assert!(sweeps[4]["fragments"] == 5 * 64 * 36 && sweeps[5]["triangles"] == 2560);

    let advice = run("--advice --size 160x90");
    assert_eq!(advice.len(), 8);
    assert!(
        advice.iter().all(|result| result["exact"] == true),
        "both of a pair draw one picture: {advice:?}"
    );
}

#[test]
fn a_baseline_passes_an_equal_run_and_fails_a_far_slower_one() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| bench(folder.path(), &format!("blend-fill --no-error --method reference {line}"));
    assert_status(&run("--size 8x8 --frames 9 --json old.json"), 0);
    // Ten times slower passes here, so that a busy machine cannot fail it. The other has 2,500 times the pixels.
    assert_status(&run("--size 8x8 --frames 9 --baseline old.json --threshold 900"), 0);
    let errors =
        assert_status(&run("--size 400x400 --frames 1 --warmup 0 --baseline old.json --json new.json"), 3);
    assert!(errors.contains("blend-fill reference takes") && errors.contains("other settings"), "{errors}");
    assert_eq!(results(read(folder.path(), "new.json").as_bytes())[0]["baseline"]["verdict"], "slower");
    assert!(assert_status(&bench(folder.path(), "knot --baseline old.json"), 2).contains("no result"));
}

#[test]
fn a_missing_file_or_a_refused_method_loses_no_other_result() {
    let folder = tempfile::tempdir().unwrap();
    let output =
        bench(folder.path(), "gone.glb panes --method a-buffer,sorted --without fragment-atomics --json -");
    assert!(assert_status(&output, 1).contains("gone.glb"));
    assert_eq!(names(&results(&output.stdout)), ["panes/scale=0.05/sorted"]);
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(
        report["failures"][0]["scene"] == "gone" && report["failures"][1]["method"] == "a-buffer",
        "{report}"
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_results_so_far() {
    use std::io::{BufRead, BufReader, Read};
    let folder = tempfile::tempdir().unwrap();
    // The second step would take many minutes.
    let line =
        "blend-fill --method reference --no-error --frames 1500 --sweep resolution=1x1,640x640 --json r.json";
    let mut child = command(folder.path(), line).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let mut table = BufReader::new(child.stdout.take().unwrap());
    table.by_ref().lines().find(|line| line.as_ref().unwrap().contains("resolution=1x1")).unwrap().unwrap();
    let signal = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let report: Value = serde_json::from_str(&read(folder.path(), "r.json")).unwrap();
    assert!(report["interrupted"] == true && report["results"][0]["frames"] == 1500, "{report}");
}

#[test]
fn wrong_arguments_are_refused_before_any_work() {
    let folder = tempfile::tempdir().unwrap();
    for (line, status, cause) in [
        ("--frames 0", 2, "--frames"),
        ("--method fast", 2, "fast"),
        ("--sweep depth", 2, "resolution"),
        ("--sweep layers=0", 2, "from 1"),
        ("--sweep samples=3", 2, "sample count"),
        ("blend-fill --opacity 0.5", 2, "--opacity does not apply"),
        ("--json r --csv r", 2, "both"),
        ("--json nowhere/r.json", 1, "no folder"),
        ("--baseline gone.json", 1, "gone.json"),
        ("gone.glb", 1, "gone.glb"),
    ] {
        let output = bench(folder.path(), line);
        assert!(assert_status(&output, status).contains(cause) && output.stdout.is_empty(), "{line}");
    }
}

#[test]
fn an_export_holds_every_triangle_of_its_workload() {
    let folder = tempfile::tempdir().unwrap();
    assert_status(&bench(folder.path(), "spheres --export out"), 0);
    let description: Value = serde_json::from_str(&read(folder.path(), "out/spheres.json")).unwrap();
    assert_eq!(description["eye"][2], 12.0);
    // 51 balls of 153 vertices and 256 triangles, of which every tenth is opaque.
    for (part, balls) in [("opaque", 6), ("translucent", 45)] {
        let bytes =
            std::fs::read(folder.path().join("out").join(description[part].as_str().unwrap())).unwrap();
        let header =
            String::from_utf8_lossy(&bytes).split_inclusive("end_header\n").next().unwrap().to_owned();
        assert!(header.contains(&format!("element face {}\n", balls * 256)), "{header}");
        assert_eq!(bytes.len() - header.len(), balls * (153 * 16 + 256 * 13));
    }
}

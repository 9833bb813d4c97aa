//! The scenes that need no file.

mod gallery;
mod gearbox;
mod glassware;
mod machining;

use pellucid::Result;
use pellucid::measure::Workload;
use pellucid::scene::Scene;

/// The gallery, with the default first, and then the benchmark workloads.
pub const NAMES: &[&str] =
    &["rings", "lantern", "orrery", "weave", "gearbox", "spheres", "panes", "knot", "hair", "smoke"];

pub fn default() -> Result<Scene> {
    gallery::rings()
}

pub fn named(name: &str) -> Option<Result<Scene>> {
    Some(match name {
        "rings" => gallery::rings(),
        "lantern" => gallery::lantern(),
        "orrery" => gallery::orrery(),
        "weave" => gallery::weave(),
        "gearbox" => gearbox::gearbox(),
        _ => Ok(Workload::from_name(name)?.scene(1, 1.0)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use pellucid::{Method, Renderer, Settings};

    #[test]
    fn every_name_is_a_valid_scene_and_every_workload_has_a_name() {
        for name in NAMES {
            named(name).unwrap().unwrap().check().unwrap();
        }
        assert!(Workload::ALL.iter().all(|workload| NAMES.contains(&workload.name())));
        assert!(named("ring").is_none());
    }

    #[test]
    fn the_default_scene_shows_where_sorting_fails() {
        let scene = default().unwrap();
        let mut renderer = Renderer::new().unwrap();
        let [exact, sorted] = [Method::Reference, Method::Sorted].map(|method| {
            renderer.render(&scene, &Settings::new(96, 54).with_method(method)).unwrap().picture
        });
        let wrong = exact.pixels().zip(sorted.pixels()).filter(|(a, b)| !a.abs_diff_eq(*b, 0.05)).count();
        assert!(wrong > 96 * 54 / 50, "{wrong} pixels differ");
    }
}

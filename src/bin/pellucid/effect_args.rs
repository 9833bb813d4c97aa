//! The options that apply a ready-made effect to a scene.

use crate::context::{Usage, warn};
use crate::parse;
use anyhow::Result;
use glam::{Vec3, Vec4};
use pellucid::effects::{self, Cut, Edges};
use pellucid::scene::{Bounds, Material, Scene};
use pellucid::state::Plane;

const CAP_COLORS: [[f32; 4]; 3] = [[0.8, 0.12, 0.08, 1.0], [0.1, 0.5, 0.2, 1.0], [0.08, 0.25, 0.8, 1.0]];

#[derive(clap::Args)]
#[command(next_help_heading = "Effects")]
pub struct EffectArgs {
    /// Cut away the side that AXIS points to, and cap the cut; may be repeated. AXIS is x, y, z, -x, -y, -z
    /// or X,Y,Z. AT is a coordinate, or a share of the scene such as 25% [default: 50%]
    #[arg(long, value_name = "AXIS[=AT]", value_parser = section, allow_hyphen_values = true)]
    section: Vec<Section>,
    /// The linear colour of the next section's cap, or `part` for each part's own from there on
    /// [default: red, green, blue]
    #[arg(long, value_name = "R,G,B|part", value_parser = cap_color, requires = "section")]
    section_color: Vec<CapColor>,
    /// Draw creases and silhouettes as thin lines
    #[arg(long)]
    edges: bool,
    /// The linear colour of those lines [default: dark, but pale for see-through parts on a dark background]
    #[arg(long, value_name = "R,G,B,A", value_parser = parse::color, requires = "edges")]
    edge_color: Option<[f32; 4]>,
    /// Their width [default: 1]
    #[arg(long, value_name = "PIXELS", value_parser = parse::positive, requires = "edges")]
    edge_width: Option<f32>,
}

#[derive(Clone, Copy, PartialEq)]
enum CapColor {
    Given([f32; 3]),
    OfPart,
}

fn cap_color(text: &str) -> Result<CapColor, String> {
    if text.trim().eq_ignore_ascii_case("part") {
        return Ok(CapColor::OfPart);
    }
    parse::numbers::<3>(text).map(CapColor::Given).map_err(|problem| problem + ", or `part`")
}

#[derive(Clone, Copy)]
enum Place {
    Coordinate(f32),
    Share(f32),
}

#[derive(Clone, Copy)]
struct Section {
    /// The unit vector that `at` is measured along. For `-x` it is still +x.
    axis: Vec3,
    /// Whether the side beyond `at` goes, or the side before it.
    removes_beyond: bool,
    at: Place,
}

fn section(text: &str) -> Result<Section, String> {
    let (axis, at) = text.split_once('=').unwrap_or((text, "50%"));
    let at = match at.trim().strip_suffix('%') {
        Some(percent) => Place::Share(parse::number(percent)? / 100.0),
        None => Place::Coordinate(parse::number(at)?),
    };
    let axis = axis.trim();
    let letter = axis.strip_prefix(['-', '+']).unwrap_or(axis);
    if let Some(index) = ["x", "y", "z"].iter().position(|name| name.eq_ignore_ascii_case(letter)) {
        return Ok(Section { axis: Vec3::AXES[index], removes_beyond: !axis.starts_with('-'), at });
    }
    let direction = parse::numbers::<3>(axis).ok().and_then(|numbers| Vec3::from(numbers).try_normalize());
    let axis = direction.ok_or("expected x, y, z, -x, -y, -z or a direction X,Y,Z, such as z or -x=25%")?;
    Ok(Section { axis, removes_beyond: true, at })
}

impl Section {
    fn plane(self, bounds: Bounds) -> Plane {
        let middle = self.axis.dot(bounds.center());
        let extent = self.axis.abs().dot(bounds.size());
        let offset = match self.at {
            Place::Coordinate(at) => at - middle,
            Place::Share(share) => (share - 0.5) * extent,
        };
        if offset.abs() > extent / 2.0 {
            let from = middle - extent / 2.0;
            let to = middle + extent / 2.0;
            warn(&format!("a --section misses the scene, which reaches from {from} to {to} along its axis"));
        }
        Plane::new(
            bounds.center() + self.axis * offset,
            if self.removes_beyond { -self.axis } else { self.axis },
        )
    }
}

impl EffectArgs {
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        self.cut(scene)?;
        if self.edges {
            let style = Edges::default().with_color(self.edge_color.map(Vec4::from));
            effects::edges(scene, &style.clone().with_width(self.edge_width.unwrap_or(style.width)))?;
        }
        Ok(())
    }

    fn cut(&self, scene: &mut Scene) -> Result<()> {
        if self.section_color.len() > self.section.len() {
            return Err(Usage("--section-color is given more often than --section".into()).into());
        }
        let Some(bounds) = scene.bounds_at(0.0).filter(|_| !self.section.is_empty()) else { return Ok(()) };
        let cut = |(index, section): (usize, &Section)| {
            let color = match self.section_color.get(index) {
                Some(&CapColor::Given([red, green, blue])) => [red, green, blue, 1.0],
                _ => CAP_COLORS[index % CAP_COLORS.len()],
            };
            let is_own =
                self.section_color.get(index).or(self.section_color.last()) == Some(&CapColor::OfPart);
            Cut::new(section.plane(bounds), Material::lit(color).with_roughness(0.9)).with_part_color(is_own)
        };
        Ok(effects::section(scene, &self.section.iter().enumerate().map(cut).collect::<Vec<_>>())?)
    }
}

//! MTL materials, as metallic-roughness ones.

use super::maps::{Map, Maps, Usage};
use super::statements::{self, numbers, unquote, words};
use crate::import::{Parsed, Source, text};
use crate::scene::{Material, MeshData};
use glam::Vec3;
use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

/// A material as its statements give it.
#[derive(Default)]
struct RawMaterial {
    diffuse: Option<Vec3>,
    specular: Option<Vec3>,
    emissive: Option<Vec3>,
    shininess: Option<f32>,
    dissolve: Option<f32>,
    transparency: Option<f32>,
    roughness: Option<f32>,
    metallic: Option<f32>,
    diffuse_map: Option<Map>,
    dissolve_map: Option<Map>,
    emissive_map: Option<Map>,
    bump_map: Option<Map>,
}

/// A material, and whether it has a map of alpha.
type Converted = (Arc<Material>, bool);

pub(super) struct Library<'a> {
    source: &'a Source<'a>,
    stated: Vec<RawMaterial>,
    by_name: HashMap<String, usize>,
    by_folded_name: HashMap<String, usize>,
    /// Whether a file could not be read, which explains any material that is missing.
    is_incomplete: bool,
    maps: Maps<'a>,
    /// By the material's place, and whether the mesh has texture coordinates and colours.
    converted: HashMap<(usize, bool, bool), Converted>,
}

/// The files on an `mtllib` line. Spaces both separate names and occur within them.
fn file_names(line: &str) -> Vec<&str> {
    if line.contains('"') {
        return line.split('"').map(str::trim).filter(|name| !name.is_empty()).collect();
    }
    let lower = line.to_ascii_lowercase().replace('\t', " ");
    let ends = lower.match_indices(".mtl ").map(|(at, found)| at + found.len()).chain([line.len()]);
    let names = ends.scan(0, |start, end| Some(line[std::mem::replace(start, end)..end].trim()));
    names.take_while(|name| !name.is_empty() && !name.starts_with("# ")).collect()
}

impl<'a> Library<'a> {
    /// Reads the files on these `mtllib` lines. What is wrong with them gives warnings.
    pub fn read(lines: &[String], source: &'a Source<'a>) -> Self {
        let mut library = Self {
            source,
            stated: Vec::new(),
            by_name: HashMap::new(),
            by_folded_name: HashMap::new(),
            is_incomplete: false,
            maps: Maps::new(source),
            converted: HashMap::new(),
        };
        let mut seen = HashSet::new();
        for name in lines.iter().flat_map(|line| file_names(line)).filter(|&name| seen.insert(name)) {
            match source.read_named(source.path, name) {
                Ok((path, bytes)) => library.read_file(&path.into(), &text::decode(&bytes)),
                Err(problem) => {
                    library.is_incomplete = true;
                    source.warn(format_args!("the materials of {name} are left out: {problem}"));
                }
            }
        }
        library
    }

    fn read_file(&mut self, path: &Arc<Path>, text: &str) {
        let first = self.stated.len();
        let mut has_warned = false;
        let _never_fails = statements::for_each(text, |keyword, rest, line| {
            if keyword == "newmtl" {
                self.by_name.entry(unquote(rest).into()).or_insert(self.stated.len());
                self.by_folded_name.entry(text::fold(unquote(rest))).or_insert(self.stated.len());
                self.stated.push(RawMaterial::default());
            } else if let Some(material) = self.stated[first..].last_mut()
                && let Err(problem) = material.statement(keyword, rest, path)
                && !std::mem::replace(&mut has_warned, true)
            {
                let line = text::line_of(line, text);
                self.source.warn(format_args!("line {line} of {} is ignored: {problem}", path.display()));
            }
            Ok(())
        });
    }

    /// The material `name` for a mesh of `data`, if there is one.
    pub fn get(&mut self, name: &str, data: &MeshData) -> Option<Converted> {
        let found = self.by_name.get(name).or_else(|| self.by_folded_name.get(&text::fold(name)));
        // Scanners often write one material and never say to use it.
        let Some(place) = found.copied().or((name.is_empty() && self.stated.len() == 1).then_some(0)) else {
            let means_none = ["", "default", "(null)", "none"].contains(&name.to_ascii_lowercase().as_str());
            if !means_none && !self.is_incomplete {
                self.source.warn(format_args!("the material {} is in no MTL file", text::quote(name)));
            }
            return None;
        };
        let has_uvs = !data.uv0.is_empty();
        let has_colors = !data.colors.is_empty();
        let converted = self.converted.entry((place, has_uvs, has_colors)).or_insert_with(|| {
            let (material, is_masked) =
                self.stated[place].convert(has_uvs.then_some(&mut self.maps), has_colors);
            if material.color.w == 0.0 {
                self.source.warn(format_args!("the material {} is invisible: its d is 0", text::quote(name)));
            }
            (Arc::new(material), is_masked)
        });
        Some(converted.clone())
    }
}

fn scalar(rest: &str) -> Parsed<Option<f32>> {
    let word = words(rest).find(|word| !word.eq_ignore_ascii_case("-halo")).unwrap_or_default();
    let value = text::number(word)? as f32;
    ensure!(value.is_finite(), "{value} is not finite");
    Ok(Some(value))
}

/// One number is a grey.
fn color(rest: &str) -> Parsed<Option<Vec3>> {
    let (channels, count) = numbers::<3>(rest, 1)?;
    let color = glam::DVec3::from(if count < 3 { [channels[0]; 3] } else { channels }).as_vec3();
    ensure!(color.is_finite(), "{color} is not finite");
    Ok(Some(color.clamp(Vec3::ZERO, Vec3::splat(1e6))))
}

impl RawMaterial {
    fn statement(&mut self, keyword: &str, rest: &str, file: &Arc<Path>) -> Parsed<()> {
        match keyword {
            "kd" => self.diffuse = color(rest)?,
            "ks" => self.specular = color(rest)?,
            "ke" => self.emissive = color(rest)?,
            "ns" => self.shininess = scalar(rest)?,
            "d" => self.dissolve = scalar(rest)?,
            "tr" => self.transparency = scalar(rest)?,
            "pr" => self.roughness = scalar(rest)?,
            "pm" => self.metallic = scalar(rest)?,
            "map_kd" => self.diffuse_map = Map::parse(rest, file),
            "map_d" => self.dissolve_map = Map::parse(rest, file),
            "map_ke" => self.emissive_map = Map::parse(rest, file),
            "bump" | "map_bump" | "norm" | "map_kn" => self.bump_map = Map::parse(rest, file),
            _ => {}
        }
        Ok(())
    }

    fn alpha(&self) -> f32 {
        // Nobody exports an invisible material: `Tr 1` comes from programs that mean it as `d`.
        let from_transparency = self.transparency.filter(|&share| share < 1.0).map(|share| 1.0 - share);
        self.dissolve.or(from_transparency).unwrap_or(1.0).clamp(0.0, 1.0)
    }

    fn roughness(&self) -> f32 {
        // The width of a Blinn-Phong highlight with this exponent.
        let from_shininess =
            self.shininess.map_or(0.6, |exponent| (2.0 / (exponent.max(0.0) + 2.0)).powf(0.25));
        let is_matte = self.specular == Some(Vec3::ZERO);
        self.roughness.unwrap_or(if is_matte { 1.0 } else { from_shininess }).clamp(0.0, 1.0)
    }

    fn convert(&self, mut maps: Option<&mut Maps>, has_colors: bool) -> (Material, bool) {
        let mut texture = |map: &Option<Map>, usage| maps.as_mut()?.texture(map.as_ref()?, usage);
        let mask = texture(&self.dissolve_map, Usage::Alpha);
        let color_map =
            texture(&self.diffuse_map, if mask.is_some() { Usage::OpaqueColor } else { Usage::Color });
        let emissive_map = texture(&self.emissive_map, Usage::Color).map(|(texture, _)| texture);
        // Exporters write black, or nothing, for a colour that a map replaces.
        let under_map = |color: Option<Vec3>| color.filter(|&color| color != Vec3::ZERO).unwrap_or(Vec3::ONE);
        let diffuse = match self.diffuse {
            _ if self.diffuse_map.is_some() || has_colors => under_map(self.diffuse),
            stated => stated.unwrap_or(Vec3::splat(0.7)),
        };
        let emissive = match (&emissive_map, &self.emissive_map) {
            (Some(_), _) => under_map(self.emissive),
            (None, Some(_)) => Vec3::ZERO,
            (None, None) => self.emissive.unwrap_or_default(),
        };
        let is_masked = color_map.iter().chain(&mask).any(|&(_, has_alpha)| has_alpha);
        let material = Material {
            layers: color_map.into_iter().chain(mask).map(|(texture, _)| texture.into()).collect(),
            roughness: self.roughness(),
            metallic: self.metallic.unwrap_or(0.0).clamp(0.0, 1.0),
            normal_map: texture(&self.bump_map, Usage::Bumps).map(|(texture, _)| texture),
            normal_scale: self.bump_map.as_ref().map_or(1.0, |map| map.bump_scale),
            emissive,
            emissive_map,
            ..Material::lit(diffuse.extend(self.alpha()))
        };
        (material, is_masked)
    }
}

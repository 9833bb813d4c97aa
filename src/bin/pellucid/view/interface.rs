//! Joins egui to the window and to the presenter.

use anyhow::Result;
use egui::epaint::{ImageDelta, Primitive};
use egui::{ColorImage, Event, ImageData, TextureId, ViewportId};
use glam::Vec4;
use pellucid::Picture;
use pellucid::render::window::{Layer, Presenter, Slide, Vertex};
use pellucid::state::TargetFormat;
use std::collections::HashMap;
use std::time::Duration;
use winit::event::WindowEvent;
use winit::window::Window;

/// Well within what every Vulkan device takes.
const MAX_TEXTURE_SIDE: usize = 2048;

struct Mesh {
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
    texture: TextureId,
    /// Origin and size, in pixels.
    clip: [[u32; 2]; 2],
}

#[derive(Default)]
struct Texture {
    /// egui sends patches, and a slide takes whole pictures.
    image: ColorImage,
    slide: Slide,
}

impl Texture {
    fn patch(&mut self, ImageDelta { image: ImageData::Color(patch), pos, .. }: &ImageDelta) {
        let Some([x, y]) = *pos else { return self.image.clone_from(patch) };
        let rows = self.image.pixels.chunks_mut(self.image.size[0]).skip(y);
        for (row, part) in rows.zip(patch.pixels.chunks(patch.size[0].max(1))) {
            row[x..][..part.len()].copy_from_slice(part);
        }
    }

    fn upload(&mut self, presenter: &mut Presenter) -> pellucid::Result<()> {
        let texels: Vec<_> =
            self.image.pixels.iter().map(|it| Vec4::from(it.to_array().map(f32::from)) / 255.0).collect();
        let picture = Picture::new(self.image.size.map(|side| side as u32), TargetFormat::Rgba8, &texels)?;
        presenter.upload(&mut self.slide, picture)
    }
}

pub struct Interface {
    input: egui_winit::State,
    textures: HashMap<TextureId, Texture>,
    /// Textures that egui has freed, which this frame's meshes may still use.
    unused: Vec<TextureId>,
    meshes: Vec<Mesh>,
    /// Input that waits for the next frame.
    deferred: Vec<Event>,
}

impl Interface {
    pub fn new(window: &Window, egui: egui::Context) -> Self {
        let scale = Some(window.scale_factor() as f32);
        let input =
            egui_winit::State::new(egui, ViewportId::ROOT, window, scale, None, Some(MAX_TEXTURE_SIDE));
        Self { input, textures: HashMap::new(), unused: Vec::new(), meshes: Vec::new(), deferred: Vec::new() }
    }

    /// Whether the event calls for a new frame.
    pub fn handle_event(&mut self, window: &Window, event: &WindowEvent) -> bool {
        self.input.on_window_event(window, event).repaint
    }

    /// Puts `text` on the clipboard.
    pub fn copy(&mut self, text: &str) {
        self.input.set_clipboard_text(text.into());
    }

    /// A slider misses a press whose release comes in the same frame, as it does when frames are slow.
    fn take_input(&mut self, window: &Window) -> egui::RawInput {
        let mut input = self.input.take_egui_input(window);
        input.events.splice(..0, self.deferred.drain(..));
        let press =
            input.events.iter().position(|it| matches!(it, Event::PointerButton { pressed: true, .. }));
        if let Some(press) = press {
            self.deferred = input.events.split_off(press + 1);
        }
        input
    }

    /// Lays out a frame with `build`, and returns how soon egui wants the next.
    pub fn run(
        &mut self,
        window: &Window,
        presenter: &mut Presenter,
        build: impl FnMut(&mut egui::Ui),
    ) -> Result<Duration> {
        let egui = self.input.egui_ctx().clone();
        let mut output = egui.run_ui(self.take_input(window), build);
        self.input.handle_platform_output(window, output.platform_output);

        for id in std::mem::replace(&mut self.unused, output.textures_delta.free.drain().collect()) {
            self.textures.remove(&id);
        }
        for (id, patches) in std::mem::take(&mut output.textures_delta.set) {
            let texture = self.textures.entry(id).or_default();
            patches.iter().for_each(|patch| texture.patch(patch));
            texture.upload(presenter)?;
        }

        let scale = output.pixels_per_point;
        let convert = |clipped: egui::ClippedPrimitive| {
            let Primitive::Mesh(mesh) = clipped.primitive else { return None };
            let [start, end] = [clipped.clip_rect.min, clipped.clip_rect.max]
                .map(|at| [at.x, at.y].map(|it| (it * scale).round() as u32));
            let vertices = mesh
                .vertices
                .iter()
                .map(|it| Vertex::new((it.pos * scale).into(), it.uv.into(), it.color.to_array()));
            let clip = [start, [0, 1].map(|axis| end[axis].saturating_sub(start[axis]))];
            Some(Mesh { vertices: vertices.collect(), indices: mesh.indices, texture: mesh.texture_id, clip })
        };
        self.meshes = egui.tessellate(output.shapes, scale).into_iter().filter_map(convert).collect();
        if !self.deferred.is_empty() {
            return Ok(Duration::ZERO);
        }
        Ok(output.viewport_output.get(&ViewportId::ROOT).map_or(Duration::MAX, |root| root.repaint_delay))
    }

    pub fn overlays(&self) -> impl Iterator<Item = Layer<'_>> {
        self.meshes.iter().filter_map(|mesh| {
            let texture = &self.textures.get(&mesh.texture)?.slide;
            Some(Layer::triangles(&mesh.vertices, &mesh.indices, texture).within(mesh.clip[0], mesh.clip[1]))
        })
    }
}

//! A draw's pipeline state.

use super::choice::choose;
use super::reader::{FromNode, Node, Table};
use super::values::{Rgba, number};
use crate::error::Result;
use crate::scene::Draw;
use crate::state::{
    AlphaTest, AttachmentState, Blend, BlendEquation, BlendFactor, BlendOp, BlendState, ColorMask, CompareOp,
    DepthState, Plane, PolygonOffset, StencilFace, Stipple,
};
use glam::{Vec3, Vec4};

#[rustfmt::skip]
pub(super) const KEYS: &[&str] = &[
    "blend", "color_mask", "attachments", "depth", "stencil", "stencil_back", "cull", "alpha_test", "stipple",
    "clip_planes", "fog", "width", "smooth", "alpha_to_coverage",
];

const BLENDS: &[(&str, Blend)] = &[
    ("alpha", Blend::Alpha),
    ("premultiplied", Blend::Premultiplied),
    ("additive", Blend::Additive),
    ("multiply", Blend::Multiply),
    ("glass", Blend::Glass),
    ("none", Blend::None),
    ("screen", Blend::Explicit(BlendState::SCREEN)),
    ("clear", Blend::Explicit(BlendState::CLEAR)),
    ("src", Blend::Explicit(BlendState::SRC)),
    ("dst", Blend::Explicit(BlendState::DST)),
    ("src_over", Blend::Explicit(BlendState::SRC_OVER)),
    ("dst_over", Blend::Explicit(BlendState::DST_OVER)),
    ("src_in", Blend::Explicit(BlendState::SRC_IN)),
    ("dst_in", Blend::Explicit(BlendState::DST_IN)),
    ("src_out", Blend::Explicit(BlendState::SRC_OUT)),
    ("dst_out", Blend::Explicit(BlendState::DST_OUT)),
    ("src_atop", Blend::Explicit(BlendState::SRC_ATOP)),
    ("dst_atop", Blend::Explicit(BlendState::DST_ATOP)),
    ("xor", Blend::Explicit(BlendState::XOR)),
    ("plus", Blend::Explicit(BlendState::PLUS)),
];

/// One of `presets`, or a table. A draw has one `constant` for all its attachments.
fn blend(node: Node, presets: &[(&str, Blend)], constant: &mut Option<Vec4>) -> Result<Blend> {
    if !node.is_table() {
        return choose(node, presets);
    }
    node.table(&[&["src", "dst", "op", "src_alpha", "dst_alpha", "alpha_op", "constant"]], |table| {
        let equation = |[src, dst, op]: [&str; 3], usual: BlendEquation| -> Result<_> {
            Ok(BlendEquation::new(
                table.or(src, usual.src)?,
                table.or(dst, usual.dst)?,
                table.or(op, usual.op)?,
            ))
        };
        let color = equation(
            ["src", "dst", "op"],
            BlendEquation::new(BlendFactor::One, BlendFactor::Zero, BlendOp::Add),
        )?;
        let alpha = equation(["src_alpha", "dst_alpha", "alpha_op"], color)?;
        if let Some(Rgba(given)) = table.get("constant")?
            && *constant.get_or_insert(given) != given
        {
            return Err(table.error_at_key("a draw has one blend `constant` for all its attachments"));
        }
        Ok(BlendState::separate(color, alpha).into())
    })
}

fn attachment(node: Node, constant: &mut Option<Vec4>) -> Result<AttachmentState> {
    let presets: Vec<_> = BLENDS.iter().copied().filter(|preset| !preset.1.is_translucent()).collect();
    node.table(&[&["blend", "color_mask"]], |table| {
        let blend = table.node("blend").map_or(Ok(Blend::None), |node| blend(node, &presets, constant))?;
        Ok(AttachmentState::new(blend.state()).with_color_mask(table.or("color_mask", ColorMask::ALL)?))
    })
}

impl FromNode<'_> for ColorMask {
    fn from_node(node: Node) -> Result<Self> {
        let letters = node
            .as_str()
            .map(str::to_lowercase)
            .filter(|it| it.chars().all(|letter| "rgba".contains(letter)));
        let letters = letters.ok_or_else(|| node.expected("a string of the letters r, g, b and a"))?;
        let [red, green, blue, alpha] = ['r', 'g', 'b', 'a'].map(|letter| letters.contains(letter));
        Ok(Self::new(red, green, blue, alpha))
    }
}

impl FromNode<'_> for PolygonOffset {
    fn from_node(node: Node) -> Result<Self> {
        node.table(&[&["factor", "units"]], |table| {
            Ok(Self::new(table.or("factor", 0.0)?, table.or("units", 0.0)?))
        })
    }
}

fn depth(table: &Table, depth: &mut DepthState) -> Result<()> {
    table.set("compare", &mut depth.compare)?;
    table.set("write", &mut depth.write)?;
    table.set("offset", &mut depth.offset)?;
    // Depth state that is given applies exactly, to a model too.
    depth.order_coplanar = table.or("order_coplanar", false)?;
    table.set("clamp", &mut depth.clamp)
}

impl FromNode<'_> for StencilFace {
    fn from_node(node: Node) -> Result<Self> {
        node.table(
            &[&["compare", "reference", "compare_mask", "write_mask", "fail", "depth_fail", "pass"]],
            |table| {
                let mut face = Self::default();
                table.set("compare", &mut face.compare)?;
                table.set("reference", &mut face.reference)?;
                table.set("compare_mask", &mut face.compare_mask)?;
                table.set("write_mask", &mut face.write_mask)?;
                table.set("fail", &mut face.fail)?;
                table.set("depth_fail", &mut face.depth_fail)?;
                table.set("pass", &mut face.pass)?;
                Ok(face)
            },
        )
    }
}

impl FromNode<'_> for AlphaTest {
    fn from_node(node: Node) -> Result<Self> {
        node.table(&[&["compare", "reference"]], |table| {
            Ok(Self::new(table.or("compare", CompareOp::GreaterOrEqual)?, table.or("reference", 0.5)?))
        })
    }
}

pub(super) fn plane(table: &Table) -> Result<Plane> {
    Ok(Plane::new(table.or("point", Vec3::ZERO)?, table.require::<Vec3>("normal")?))
}

impl FromNode<'_> for Plane {
    fn from_node(node: Node) -> Result<Self> {
        node.table(&[&["point", "normal"]], plane)
    }
}

/// 32 bits, or a string of `#` and `.` that is repeated to make them.
fn stipple_row(node: Node) -> Result<u32> {
    if number(node).is_some() {
        return node.read();
    }
    let is_row =
        |row: &&str| 32_usize.is_multiple_of(row.len()) && row.chars().all(|pixel| "#.".contains(pixel));
    let row = node.as_str().filter(is_row);
    let row =
        row.ok_or_else(|| node.expected("rows of 32 bits, or of 1, 2, 4, 8, 16 or 32 of `#` and `.`"))?;
    Ok(row.chars().cycle().take(32).fold(0, |bits, pixel| bits << 1 | u32::from(pixel == '#')))
}

fn stipple_pattern(node: Node) -> Result<Stipple> {
    if !node.is_array() {
        return choose(node, &[("dither", ())]).map(|()| Stipple::dither());
    }
    let rows = node.items().into_iter().map(stipple_row).collect::<Result<Vec<_>>>()?;
    if !32_usize.is_multiple_of(rows.len()) {
        return Err(node.expected("1, 2, 4, 8, 16 or 32 rows"));
    }
    Ok(Stipple::bits(std::array::from_fn(|row| rows[row % rows.len()])))
}

impl FromNode<'_> for Stipple {
    fn from_node(node: Node) -> Result<Self> {
        if !node.is_table() {
            return stipple_pattern(node);
        }
        node.table(&[&["pattern", "offset", "offset_per_frame"]], |table| {
            Ok(table
                .node("pattern")
                .map_or(Ok(Self::dither()), stipple_pattern)?
                .with_offset(table.or("offset", [0; 2])?)
                .with_offset_per_frame(table.or("offset_per_frame", [0; 2])?))
        })
    }
}

/// Applies the table's [`KEYS`] over the draw's state.
pub(super) fn apply(table: &Table, draw: &mut Draw) -> Result<()> {
    let mut constant = None;
    if let Some(node) = table.node("blend") {
        match blend(node, BLENDS, &mut constant)? {
            blend if blend.is_translucent() && draw.has_model_cull => draw.make_see_through(blend),
            blend => draw.state.blend = blend,
        }
    }
    draw.has_model_cull &= table.peek("cull").is_none();
    let state = &mut draw.state;
    if let Some(nodes) = table.get::<Vec<Node>>("attachments")? {
        state.attachments =
            nodes.into_iter().map(|node| attachment(node, &mut constant)).collect::<Result<_>>()?;
    }
    state.blend_constant = constant.unwrap_or(state.blend_constant);
    if let Some(node) = table.node("depth") {
        node.table(&[&["compare", "write", "offset", "clamp", "order_coplanar"]], |table| {
            depth(table, &mut state.depth)
        })?;
    }
    if let Some(face) = table.get::<StencilFace>("stencil")? {
        state.stencil = face.into();
    }
    table.set("stencil_back", &mut state.stencil.back)?;
    table.set("color_mask", &mut state.color_mask)?;
    table.set("cull", &mut state.cull)?;
    table.set("alpha_test", &mut state.alpha_test)?;
    table.set("stipple", &mut state.stipple)?;
    state.clip_planes.extend(table.or("clip_planes", Vec::<Plane>::new())?);
    table.set("fog", &mut state.fog)?;
    table.set("width", &mut state.width)?;
    table.set("smooth", &mut state.smooth)?;
    table.set("alpha_to_coverage", &mut state.alpha_to_coverage)
}

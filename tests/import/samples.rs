//! Small files of every format, and the means to make more. The fuzzer starts from these too.
#![allow(dead_code, reason = "the tests and the fuzzer each use a part of this")]

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

/// A glTF file in the making.
#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub binary: Vec<u8>,
}

impl Gltf {
    /// One node with one mesh: the triangle of the origin, x and y, as accessor 0.
    pub fn triangle() -> Self {
        let json = json!({
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        });
        let mut file = Self { json, binary: Vec::new() };
        file.floats("VEC3", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
        file
    }

    /// The square from −1 to 1, facing +z, with texture coordinates and `material`.
    pub fn square(material: Value) -> Self {
        let mut file = Self::triangle();
        let positions =
            file.floats("VEC3", &[-1.0, 1.0, 0.0, -1.0, -1.0, 0.0, 1.0, 1.0, 0.0, 1.0, -1.0, 0.0]);
        let uvs = file.floats("VEC2", &[0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
        file.push("materials", material);
        *file.primitive() =
            json!({"attributes": {"POSITION": positions, "TEXCOORD_0": uvs}, "mode": 5, "material": 0});
        file
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// Appends to a top-level list, and returns the entry's index.
    pub fn push(&mut self, list: &str, entry: Value) -> usize {
        let mut entries = self.json[list].as_array_mut().map(std::mem::take).unwrap_or_default();
        entries.push(entry);
        let index = entries.len() - 1;
        self.json[list] = entries.into();
        index
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let offset = self.binary.len();
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.push("bufferViews", json!({"buffer": 0, "byteOffset": offset, "byteLength": bytes.len()}))
    }

    fn accessor(&mut self, kind: &str, code: u32, components: usize, bytes: &[u8]) -> usize {
        let width = if kind == "MAT4" { 16 } else { kind[3..].parse().unwrap_or(1) };
        let view = self.view(bytes);
        self.push(
            "accessors",
            json!({"bufferView": view, "componentType": code, "type": kind, "count": components / width}),
        )
    }

    pub fn floats(&mut self, kind: &str, values: &[f32]) -> usize {
        self.accessor(kind, 5126, values.len(), bytemuck::cast_slice(values))
    }

    pub fn bytes(&mut self, kind: &str, values: &[u8]) -> usize {
        self.accessor(kind, 5121, values.len(), values)
    }

    /// Adds an image and a texture that takes its nearest texel, and returns the texture's index.
    pub fn texture(&mut self, image: &[u8]) -> usize {
        let view = self.view(image);
        let source = self.push("images", json!({"bufferView": view}));
        let sampler = self.push("samplers", json!({"magFilter": 9728, "minFilter": 9728}));
        self.push("textures", json!({"source": source, "sampler": sampler}))
    }

    /// Adds an animation of one channel.
    pub fn animate(
        &mut self,
        node: usize,
        path: &str,
        interpolation: &str,
        times: &[f32],
        values: &[f32],
    ) -> usize {
        let kind = match path {
            "rotation" => "VEC4",
            "weights" => "SCALAR",
            _ => "VEC3",
        };
        let (input, output) = (self.floats("SCALAR", times), self.floats(kind, values));
        let animation = json!({
            "channels": [{"sampler": 0, "target": {"node": node, "path": path}}],
            "samplers": [{"input": input, "output": output, "interpolation": interpolation}],
        });
        self.push("animations", animation)
    }

    /// As a .gltf file whose buffer is at `uri`.
    pub fn text_with_buffer(&self, uri: &str) -> Vec<u8> {
        let mut json = self.json.clone();
        json["buffers"] = json!([{"uri": uri, "byteLength": self.binary.len()}]);
        format!("{json:#}").into_bytes()
    }

    pub fn text(&self) -> Vec<u8> {
        self.text_with_buffer(&format!(
            "data:application/octet-stream;base64,{}",
            BASE64_STANDARD.encode(&self.binary)
        ))
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.json.clone();
        json["buffers"] = json!([{"byteLength": self.binary.len()}]);
        let mut json = json.to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let [version, whole, first, second] =
            [2, 28 + json.len() + self.binary.len(), json.len(), self.binary.len()]
                .map(|n| (n as u32).to_le_bytes());
        [b"glTF", &version[..], &whole, &first, b"JSON", &json, &second, b"BIN\0", &self.binary].concat()
    }
}

/// One row of texels, as an image file.
pub fn image(texels: &[[u8; 4]], format: image::ImageFormat) -> Vec<u8> {
    let image = image::RgbaImage::from_raw(texels.len() as u32, 1, texels.concat()).unwrap();
    let mut file = std::io::Cursor::new(Vec::new());
    image.write_to(&mut file, format).unwrap();
    file.into_inner()
}

pub fn png(texels: &[[u8; 4]]) -> Vec<u8> {
    image(texels, image::ImageFormat::Png)
}

/// A glTF file with some of everything.
pub fn busy_gltf() -> Gltf {
    let mut file = Gltf::square(json!({
        "pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 0.5, 1], "baseColorTexture": {"index": 0, "texCoord": 0}},
        "normalTexture": {"index": 0, "extensions": {"KHR_texture_transform": {"rotation": 1, "scale": [2, 2]}}},
        "alphaMode": "MASK",
        "extensions": {
            "KHR_materials_transmission": {"transmissionFactor": 0.5},
            "KHR_materials_volume": {"thicknessFactor": 1, "attenuationDistance": 2, "attenuationColor": [1, 0.5, 0]},
        },
    }));
    file.texture(&png(&[[255, 0, 0, 255], [0, 0, 255, 128]]));
    let legacy = json!({"specularGlossinessTexture": {"index": 0}, "diffuseTexture": {"index": 0}, "glossinessFactor": 0.5});
    file.push("materials", json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": legacy}}));
    let (places, values) = (file.view(&[1]), file.view(bytemuck::cast_slice(&[0.0_f32, 0.0, 1.0])));
    let sparse = json!({"count": 1, "indices": {"bufferView": places, "componentType": 5121}, "values": {"bufferView": values}});
    let target =
        file.push("accessors", json!({"componentType": 5126, "type": "VEC3", "count": 3, "sparse": sparse}));
    let (joints, weights) =
        (file.bytes("VEC4", &[0, 1, 0, 0].repeat(3)), file.floats("VEC4", &[0.5, 0.5, 0.0, 0.0].repeat(3)));
    let primitive = json!({
        "attributes": {"POSITION": 0, "NORMAL": 0, "COLOR_0": weights, "JOINTS_0": joints, "WEIGHTS_0": weights},
        "indices": file.bytes("SCALAR", &[0, 1, 2]),
        "targets": [{"POSITION": target}],
        "material": 1,
    });
    file.push("meshes", json!({"primitives": [primitive], "weights": [0.5]}));
    let binds = file.floats("MAT4", &pellucid::glam::Mat4::IDENTITY.to_cols_array().repeat(2));
    file.push("skins", json!({"joints": [2, 3], "inverseBindMatrices": binds}));
    file.push("cameras", json!({"perspective": {"yfov": 1, "znear": 0.1, "zfar": 50}}));
    let spot = json!({"type": "spot", "intensity": 9, "range": 20, "spot": {"innerConeAngle": 0.1, "outerConeAngle": 0.5}});
    file.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [spot]}});
    file.json["nodes"] = json!([
        {"mesh": 0, "children": [1, 2], "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}}},
        {"mesh": 1, "skin": 0, "matrix": pellucid::glam::Mat4::IDENTITY.to_cols_array()},
        {"children": [3], "scale": [1, 2, -1], "rotation": [0, 0, 0, 1]},
        {"translation": [0, 0, 5], "camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}},
    ]);
    file.animate(2, "rotation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0]);
    file.animate(0, "translation", "CUBICSPLINE", &[0.0, 1.0], &[0.5; 18]);
    file.animate(1, "weights", "STEP", &[0.0, 0.3], &[0.0, 1.0]);
    file
}

/// A binary STL file of `facets`, each three corners and its spare bits.
pub fn binary_stl(header: &[u8], facets: &[([[f32; 3]; 3], u16)]) -> Vec<u8> {
    let mut file = header.to_vec();
    file.resize(80, b' ');
    file.extend((facets.len() as u32).to_le_bytes());
    for (corners, spare) in facets {
        file.extend([&[0; 12], bytemuck::cast_slice(corners), &spare.to_le_bytes()[..]].concat());
    }
    file
}

/// A PLY file of `header`, the lines between `format` and `end_header`, and `rows`. Each number in
/// them starts with its type: `b` for uchar, `i` for int, `f` for float or `d` for double.
pub fn ply(format: &str, header: &str, rows: &str) -> Vec<u8> {
    let mut file = format!("ply\nformat {format} 1.0\n{header}\nend_header\n").into_bytes();
    if format == "ascii" {
        file.extend(rows.bytes().filter(|byte| !b"bifd".contains(byte)));
        return file;
    }
    for word in rows.split_whitespace() {
        let number: f64 = word[1..].parse().unwrap();
        let mut bytes = match &word[..1] {
            "b" => vec![number as u8],
            "i" => (number as i32).to_le_bytes().to_vec(),
            "f" => (number as f32).to_le_bytes().to_vec(),
            _ => number.to_le_bytes().to_vec(),
        };
        if format == "binary_big_endian" {
            bytes.reverse();
        }
        file.extend(bytes);
    }
    file
}

pub const PLY_FORMATS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];
pub const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

pub const OBJ: &str = "# Façade\nmtllib busy.mtl\no roof\nv 0 0 0 1 0 0\nv 2 0 0 0 1 0\nv 2 2 0\nv 1 0.5 0\nv 0 2 0\n\
    v 0 0 1\nvt 0 0\nvt 1 1\nvn 0 0 1\nusemtl grün\nf 1/1/1 2/2/1 3/1/1 4/2/1 5/1/1\ng wall\nusemtl plain\n\
    f -1 -6 \\\n -5\nf 1//1 6//1 5//1\nl 1 3 6\np 4\n";
pub const MTL: &str = "newmtl grün\nKd 0.1 0.8 0.1\nKs 1 1 1\nNs 50\nd 0.5\nmap_Kd -s 2 2 1 -clamp on paint.png\n\
    map_d paint.png\nbump -bm 0.5 paint.png\n\nnewmtl plain\nKd 0.9 0.2 0.1\nKe 0.1\nTr 0.25\n";
pub const STL: &str = "solid première pièce\nfacet normal 0 0 0\n outer loop\n  vertex 0 0 0\n  vertex 1.0e+00 0 0\n  \
    vertex 0 1 0\n endloop\nendfacet\nendsolid première pièce\nsolid second\nfacet normal 0 0 1\n outer loop\n  \
    vertex 0 0 1\n  vertex 1 0 1\n  vertex 0 1 1\n endloop\nendfacet\nendsolid\n";

pub fn busy_ply(format: &str) -> Vec<u8> {
    let header = "comment Maße\ncomment TextureFile paint.png\nelement vertex 4\nproperty float x\nproperty float y\n\
        property double z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n\
        element face 2\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\nproperty int texnumber\n\
        element tristrips 1\nproperty list int int vertex_indices\nelement edge 1\nproperty int vertex1\nproperty int vertex2";
    let rows = "f0 f0 d0 b255 b0 b0 b255\nf1 f0 d0 b0 b255 b0 b128\nf1 f1 d0 b0 b0 b255 b255\nf0 f1 d1 b9 b9 b9 b255\n\
        b4 i0 i1 i2 i3 b8 f0 f0 f1 f0 f1 f1 f0 f1 i0\nb3 i0 i2 i1 b0 i1\ni8 i0 i1 i3 i2 i-1 i0 i1 i2\ni1 i3\n";
    ply(format, header, rows)
}

/// Files by name. Those that others name are among them.
pub fn all() -> Vec<(&'static str, Vec<u8>)> {
    let tilted = [[1.0, 0.0, 0.0], [1.0, 1.0, 0.2], [0.0, 1.0, 0.0]];
    vec![
        ("busy.gltf", busy_gltf().text()),
        ("busy.glb", busy_gltf().glb()),
        ("draco.glb", include_bytes!("data/draco.glb").into()),
        ("meshopt.glb", include_bytes!("data/meshopt.glb").into()),
        ("basis.glb", {
            let mut file = Gltf::square(json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}));
            file.texture(include_bytes!("data/etc1s.ktx2"));
            file.glb()
        }),
        ("busy.obj", OBJ.into()),
        ("busy.mtl", MTL.into()),
        ("paint.png", png(&[[255, 200, 0, 255], [0, 100, 255, 128]])),
        ("text.ply", busy_ply(PLY_FORMATS[0])),
        ("little.ply", busy_ply(PLY_FORMATS[1])),
        ("big.ply", busy_ply(PLY_FORMATS[2])),
        ("text.stl", STL.into()),
        ("plain.stl", binary_stl(b"solid", &[(TRIANGLE, 0), (tilted, 0)])),
        ("painted.stl", binary_stl(b"COLOR=\x10\x20\x30\xFF", &[(TRIANGLE, 0x8000), (tilted, 31)])),
    ]
}

"""Reads an entry's interface from its unoptimised SPIR-V, and gives each part of it as a Rust item."""

import re
import struct
from collections import defaultdict
from pathlib import Path

from sources import Entry, ShaderError, glslc, preprocessed

# A Rust item: the GLSL file that declares it, its name and its text.
Item = tuple[Path, str, str]
PROBE = "exported_"
FIRST_PROBE_ID = 1000


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name).lower()


def shortest_float(value: float) -> float:
    """The same 32-bit float, in the fewest digits."""
    rounded = (float(f"{value:.{digits}g}") for digits in range(1, 10))
    return next(short for short in rounded if struct.pack("f", short) == struct.pack("f", value))


class Module:
    """SPIR-V assembly, indexed by result."""

    def __init__(self, assembly: str) -> None:
        self.definitions: dict[str, list[str]] = {}
        self.names: dict[str, str] = {}
        self.decorations: dict[str, dict[str, str]] = defaultdict(dict)
        for line in assembly.splitlines():
            match line.split(";")[0].replace('"', "").split():
                case [result, "=", *instruction]:
                    self.definitions[result] = instruction
                case ["OpName", target, name]:
                    self.names[target] = name
                case ["OpMemberName", target, member, name]:
                    self.names[f"{target}.{member}"] = name
                case ["OpDecorate", target, decoration, value]:
                    self.decorations[target][decoration] = value
                case ["OpMemberDecorate", target, member, decoration, value]:
                    self.decorations[f"{target}.{member}"][decoration] = value
                case ["OpExecutionMode", _, "LocalSize", *size]:
                    self.definitions["workgroup"] = size

    def rust_type(self, kind: str, structs: dict[str, str], stride: int = 0) -> tuple[str, int]:
        """The name and size of a type. Its structs are added to `structs`, padded to `stride`."""
        match self.definitions[kind]:
            case ["OpTypeFloat", "32"]:
                return "f32", 4
            case ["OpTypeInt", "32", signed]:
                return "i32" if signed == "1" else "u32", 4
            case ["OpTypeVector", component, count]:
                scalar = self.rust_type(component, structs)[0]
                return f"glam::Vec{count}" if scalar == "f32" else f"[{scalar}; {count}]", 4 * int(count)
            case ["OpTypeMatrix", column, "4"] if self.rust_type(column, structs)[1] == 16:
                return "glam::Mat4", 64
            case ["OpTypeArray", _, length]:
                elements = int(self.definitions[length][2])
                return f"[{self.element_type(kind, structs)}; {elements}]", elements * self.stride(kind)
            case ["OpTypeStruct", *members]:
                return self.names[kind], self.add_struct(kind, members, structs, stride)
            case other:
                raise ShaderError(f"a block holds a type that has no Rust equivalent here: {other}")

    def stride(self, array: str) -> int:
        return int(self.decorations[array]["ArrayStride"])

    def element_type(self, array: str, structs: dict[str, str]) -> str:
        name, size = self.rust_type(self.definitions[array][1], structs, self.stride(array))
        if size != self.stride(array):
            raise ShaderError(f"an array of {name} has gaps between its elements; use vectors of four")
        return name

    def add_struct(self, kind: str, members: list[str], structs: dict[str, str], stride: int) -> int:
        fields: list[tuple[str, str]] = []
        end = 0

        def pad_to(offset: int) -> int:
            if offset > end:
                fields.append((f"padding_{end}", f"[u32; {(offset - end) // 4}]"))
            return max(offset, end)

        for number, member in enumerate(members):
            name, size = self.rust_type(member, structs)
            end = pad_to(int(self.decorations[f"{kind}.{number}"]["Offset"])) + size
            fields.append((snake_case(self.names[f"{kind}.{number}"]), name))
        # glam aligns these two types to 16 bytes, and Pod allows no implicit padding.
        is_aligned = any("Vec4" in name or "Mat4" in name for _, name in fields)
        end = pad_to(max(stride, end + -end % 16 if is_aligned else end))
        lines = "".join(f"    pub {field}: {name},\n" for field, name in fields)
        attributes = "#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]\n#[repr(C)]"
        structs[self.names[kind]] = f"{attributes}\npub struct {self.names[kind]} {{\n{lines}}}"
        return end


def exported_constants(parts: dict[Path, str]) -> list[tuple[str, str]]:
    """The type and name of each constant in a declaration that follows `#pragma export`."""
    declarations = re.findall(r"#pragma export\s+const (\w+) (.*?);", "".join(parts.values()), re.DOTALL)
    return [(kind, name) for kind, rest in declarations for name in re.findall(r"(\w+) *=", rest)]


def items_of(entry: Entry) -> list[Item]:
    parts = preprocessed(entry)
    # A plain constant leaves no trace in SPIR-V, so each is copied into a specialization constant.
    probes = [
        f"layout(constant_id = {number}) const {kind} {PROBE}{name} = {name};\n"
        for number, (kind, name) in enumerate(exported_constants(parts), FIRST_PROBE_ID)
    ]
    module = Module(glslc(entry, "-S", appended="".join(probes)).decode())
    items: list[Item] = []

    def add(declaration: str, name: str, text: str) -> None:
        origin = next((path for path, code in parts.items() if re.search(declaration, code)), None)
        if origin is None:
            raise ShaderError(f"{entry.name}: the declaration of {name} must be on one line, outside a macro")
        items.append((origin, name, text))

    def add_number(declaration: str, name: str, value: object, note: str = "", kind: str = "u32") -> None:
        name = snake_case(name).upper()
        add(declaration, name, f"pub const {name}: {kind} = {value};" + (f" // {note}" if note else ""))

    for result, (opcode, *operands) in module.definitions.items():
        name = module.names.get(result, "")
        decorations = module.decorations[result]
        if name.startswith(PROBE):
            name = name.removeprefix(PROBE)
            kind = module.rust_type(operands[0], {})[0]
            value = shortest_float(float(operands[1])) if kind == "f32" else operands[1]
            add_number(rf"#pragma export\s+const [^;]*\b{name} *=", name, value, kind=kind)
        elif "SpecId" in decorations and name:
            add_number(rf"constant_id.*\bconst \w+ {name} *=", name, decorations["SpecId"], "constant_id")
        elif opcode == "OpVariable" and operands[1] == "Input" and entry.stage == "vertex":
            if "Location" in decorations:
                add_number(rf"\bin \w+ {name} *;", f"{name}Input", decorations["Location"], "location")
        elif opcode == "OpVariable" and ("Binding" in decorations or operands[1] == "PushConstant"):
            pointee = module.definitions[operands[0]][2]
            # A block goes by the name of its type, which it always has.
            name = module.names.get(pointee, name)
            declaration = rf"layout *\(.*(binding|push_constant).*\b{name} *[;{{[]"
            if "Binding" in decorations:
                note = f"binding in set {decorations['DescriptorSet']}"
                add_number(declaration, name, decorations["Binding"], note)
            structs: dict[str, str] = {}
            match module.definitions[pointee]:
                case ["OpTypeStruct", array] if module.definitions[array][0] == "OpTypeRuntimeArray":
                    module.element_type(array, structs)
                    add_number(declaration, f"{name}Stride", module.stride(array), "bytes", "u64")
                case ["OpTypeStruct", *_]:
                    module.rust_type(pointee, structs)
            for struct_name, text in structs.items():
                add(declaration, struct_name, text)
    if "workgroup" in module.definitions:
        size = f"[{', '.join(module.definitions['workgroup'])}]"
        add_number("local_size_x", f"{entry.name}_workgroup", size, kind="[u32; 3]")
    return items

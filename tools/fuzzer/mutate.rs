//! Ways to damage a file that still get past its first check.

use fastrand::Rng;
use serde_json::Value;

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "4",
    "7",
    "-1",
    "-2",
    "0.5",
    "255",
    "65535",
    "5120",
    "5121",
    "5123",
    "5125",
    "5126",
    "2147483647",
    "-2147483648",
    "4294967295",
    "18446744073709551615",
    "1e-40",
    "3e38",
    "-3e38",
    "1e300",
];
const WORDS: &[&str] =
    &["nan", "inf", "", "/", "//", "\\", "#", "\"", "-", "é", "\u{FEFF}", "\r", "\n", "\0"];
const BIT_PATTERNS: &[u32] = &[0, 1, 0xFF, 0x7F7F_FFFF, 0x7F80_0000, 0x7FC0_0000, 0x8000_0000, u32::MAX];

fn pick<T: Copy>(all: &[T], random: &mut Rng) -> T {
    all[random.usize(..all.len())]
}

pub fn damage(original: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.usize(1..=3) {
        if let Some(mut json) = serde_json::from_slice(&bytes).ok().filter(|_| random.u8(..10) > 0) {
            damage_json(&mut json, random);
            bytes = json.to_string().into_bytes();
        } else if bytes.len() > 4 {
            if random.bool() { damage_bytes(&mut bytes, random) } else { damage_words(&mut bytes, random) }
        }
    }
    bytes
}

/// Mostly keeps the syntax valid, so that the damage reaches the reader of each key.
pub fn damage_toml(original: &[u8], donor: &[u8], random: &mut Rng) -> Vec<u8> {
    if random.u8(..5) == 0 {
        return damage(original, random);
    }
    let [mut scene, donor] =
        [original, donor].map(|bytes| toml::from_slice(bytes).expect("a sample is TOML"));
    for _ in 0..random.usize(1..=3) {
        if random.u8(..4) == 0 {
            graft(&mut scene, &donor, random);
        } else {
            damage_json(&mut scene, random);
        }
    }
    let scene = to_toml(&scene, random);
    scene.and_then(|scene| toml::to_string(&scene).ok()).unwrap_or_default().into_bytes()
}

/// Copies a key of one of `donor`'s draws into one of `scene`'s, for keys that no sample has together.
fn graft(scene: &mut Value, donor: &Value, random: &mut Rng) -> Option<()> {
    let (key, value) = random
        .choice(donor.get("draw")?.as_array()?)
        .and_then(Value::as_object)
        .and_then(|draw| random.choice(draw))?;
    let draw = random.choice(scene.get_mut("draw")?.as_array_mut()?)?;
    draw.as_object_mut()?.insert(key.clone(), value.clone());
    Some(())
}

/// TOML has no null, so one is left out, or becomes a number that JSON cannot hold.
fn to_toml(value: &Value, random: &mut Rng) -> Option<toml::Value> {
    Some(match value {
        Value::Null => pick(&[None, None, Some(f64::NAN), Some(f64::INFINITY)], random)?.into(),
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) => number.as_i64().map(Into::into).or(number.as_f64().map(Into::into))?,
        Value::String(text) => text.as_str().into(),
        Value::Array(items) => {
            toml::Value::Array(items.iter().filter_map(|item| to_toml(item, random)).collect())
        }
        Value::Object(fields) => toml::Value::Table(
            fields.iter().filter_map(|(key, field)| Some((key.clone(), to_toml(field, random)?))).collect(),
        ),
    })
}

fn damage_bytes(bytes: &mut Vec<u8>, random: &mut Rng) {
    let at = random.usize(..bytes.len() - 4);
    match random.u8(..8) {
        0 => bytes.truncate(at),
        1 => drop(bytes.remove(at)),
        2 | 3 => bytes[at..at + 4].copy_from_slice(&pick(BIT_PATTERNS, random).to_le_bytes()),
        4 | 5 => bytes[at] ^= 1 << random.u8(..8),
        _ => bytes[at] = random.u8(..),
    }
}

/// Replaces a word or a line, by an awkward one or by another from the file.
fn damage_words(bytes: &mut Vec<u8>, random: &mut Rng) {
    let separators: &[u8] = if random.u8(..3) == 0 { b"\n" } else { b" \n/" };
    let mut parts: Vec<&[u8]> = bytes.split_inclusive(|byte| separators.contains(byte)).collect();
    let at = random.usize(..parts.len());
    let end = &parts[at][parts[at].len() - 1..];
    let replacement = match random.u8(..4) {
        0 => pick(&parts, random).to_vec(),
        1 => [pick(WORDS, random).as_bytes(), end].concat(),
        _ => [pick(NUMBERS, random).as_bytes(), end].concat(),
    };
    parts[at] = &replacement;
    *bytes = parts.concat();
}

fn pointers(value: &Value, prefix: &str, all: &mut Vec<String>) {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => items.iter().enumerate().map(|(at, item)| (at.to_string(), item)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, field)| (key.clone(), field)).collect(),
        _ => Vec::new(),
    };
    all.push(prefix.into());
    children.into_iter().for_each(|(key, child)| pointers(child, &format!("{prefix}/{key}"), all));
}

fn damage_json(json: &mut Value, random: &mut Rng) {
    let mut all = Vec::new();
    pointers(json, "", &mut all);
    let values: Vec<Value> =
        all.iter().filter_map(|pointer| json.pointer(pointer).filter(|v| v.is_string()).cloned()).collect();
    let Some(target) = json.pointer_mut(&all[random.usize(..all.len())]) else { return };
    match target {
        Value::Number(_) if random.bool() => *target = random.u8(..24).into(),
        Value::Number(_) => *target = serde_json::from_str(pick(NUMBERS, random)).unwrap_or_default(),
        Value::String(_) => *target = values[random.usize(..values.len())].clone(),
        Value::Bool(flag) => *flag = !*flag,
        Value::Array(items) if !items.is_empty() && random.bool() => items.push(items[0].clone()),
        _ => *target = Value::Null,
    }
}

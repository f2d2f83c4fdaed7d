// The weighted mean of floats along one axis, in block floating point.
//
// The taps are read twice. The first reading finds the greatest magnitude, and the second adds the
// taps up as integers of 30 bits relative to that. Floats are only compared, and multiplied by
// powers of two. src/cpu/mips/mix.rs explains what becomes of the outer lobes.

// The ratio between the greatest and the least magnitude above which the outer lobes are dropped.
const HARSH = 8.0;

struct FloatTap {
    index: u32,
    weight: i32,
    // The weight if the kernel had only its central lobe.
    central: i32,
}

// What the first reading finds: the least and the greatest magnitude of all taps, and the least and
// the greatest value in the central lobe.
struct Spread {
    faintest: vec4<f32>,
    brightest: vec4<f32>,
    low: vec4<f32>,
    high: vec4<f32>,
}

// A running sum. Each value is split at bit 14, so that no product passes 32 bits.
struct Mixture {
    high: vec4<i32>,
    low: vec4<i32>,
}

fn empty_spread() -> Spread {
    return Spread(vec4(65504.0), vec4(0x1p-24f), vec4(65504.0), vec4(-65504.0));
}

fn widen_spread(spread: Spread, value: vec4<f32>, tap: FloatTap) -> Spread {
    return Spread(
        min(spread.faintest, abs(value)),
        max(spread.brightest, abs(value)),
        select(min(spread.low, value), spread.low, tap.central == 0),
        select(max(spread.high, value), spread.high, tap.central == 0),
    );
}

// The exponent, in place, of the unit in which the greatest magnitude has 30 bits.
fn unit_exponent(spread: Spread) -> vec4<u32> {
    return (bitcast<vec4<u32>>(spread.brightest) & vec4(0x7f800000u)) - (29u << 23u);
}

fn add_to_mixture(sum: Mixture, spread: Spread, value: vec4<f32>, tap: FloatTap) -> Mixture {
    let weight = select(vec4(tap.weight), vec4(tap.central), spread.brightest > spread.faintest * HARSH);
    let units = vec4<i32>(value * bitcast<vec4<f32>>((254u << 23u) - unit_exponent(spread)));
    return Mixture(sum.high + (units >> vec4(14u)) * weight, sum.low + (units & vec4(0x3fff)) * weight);
}

// A sum of more than 24 bits loses its last 7, so that an f32 holds it exactly.
fn finish_mixture(sum: Mixture, spread: Spread) -> vec4<f32> {
    let units = sum.high + ((sum.low + 0x2000) >> vec4(14u));
    let kept = select((units + 64) & vec4(~127), units, abs(units) < vec4(0x1000000));
    return min(max(vec4<f32>(kept) * bitcast<vec4<f32>>(unit_exponent(spread)), spread.low), spread.high);
}

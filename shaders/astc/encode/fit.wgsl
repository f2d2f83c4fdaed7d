// Fits one candidate by alternating least squares: the weights to the endpoints, then the
// endpoints to the weights, each quantised before the other is fitted to it.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/endpoints
#import astc/encode/gather
#import astc/encode/ideal
#import astc/encode/lookup
#import astc/encode/measure
#import astc/encode/pack
#import astc/encode/regress
#import astc/encode/team
#import astc/encode/weights
#import io/tile

#const ROUNDS: u32
#const IS_FINISH: bool
// Whether any fit has another to be compared with.
#const COMPARES_FITS: bool
#const LINEAR_BIAS: f32

struct Job {
    block: u32,
    shape: Layout,
    lines: Lines,
    grid: u32,
    // Its fields, but for the number of the endpoints' levels.
    fields: Fields,
}

// Fits every plane to the endpoints.
fn fit_weights(job: Job, lines: Lines, planes: u32, is_start: bool) {
    let grid = load_grid(job.grid);
    for (var number = 0u; number < planes; number++) {
        // With the 1, a plane that has no length at all gets what it would with one partition.
        let lengths = find_ideals(job.shape, number, lines, METRIC, decoder_bias()) + 1.0;
        let importance = round(over_each(lengths * 16.0, greatest_of(lengths)));
        let count = select(0u, grid.size.x * grid.size.y, texel_count > 0u && number <= u32(job.fields.is_dual));
        let steps = weight_steps(job.fields.weights.y);
        let plane = Plane(grid, number, count, plane_start(number), steps, job.shape.pattern, importance);
        if is_start {
            start_weights(plane, weight_bounds(job.shape.parts, lines, plane_channels(job.shape.dual, number)));
        }
        settle_weights(plane);
    }
}

// Returns the lesser of `earlier` and the error of the best round. Where that is the round's, a
// finish also has the first lane pack it. `most` has the workgroup's most partitions and planes.
fn fit(job: Job, most: vec2<u32>, earlier: i32, bits: ptr<function, vec4<u32>>) -> i32 {
    var least = earlier;
    var lines = job.lines;
    for (var turn = 0u; turn <= ROUNDS; turn++) {
        var stored = Lines();
        for (var part = 0u; part < select(most.x, 0u, turn == 0u); part++) {
            let found = regress(job.shape, part, decoder_bias());
            if part < job.shape.parts && texel_count > 0u {
                let range = job.fields.endpoints.y;
                let mode = (job.fields.endpoint_modes >> (4u * part)) & 15u;
                let coding = Coding(mode, nearest_levels(range), f32(load_range(range).z));
                let quantized = quantize_endpoints(found, coding);
                lines = with_line(lines, part, quantized.low, quantized.high);
                stored = with_line(stored, part, quantized.firsts, quantized.seconds);
            }
        }
        fit_weights(job, lines, most.y, turn == 0u);
        if turn > 0u {
            var error = 0;
            if BY_ALPHA {
                error = measure_visible(job.block, job.shape, lines);
            } else if COMPARES_FITS {
                error = measure(job.shape, lines);
            }
            workgroupBarrier();
            if IS_FINISH && error < least && lane == 0u && texel_count > 0u {
                *bits = pack_round(job.fields, stored);
            }
            least = min(least, error);
        }
    }
    return least;
}

// Shader only.

fn decoder_bias() -> f32 {
    return select(LINEAR_BIAS, 0.0, is_srgb());
}

fn pack_round(known: Fields, stored: Lines) -> vec4<u32> {
    var fields = known;
    for (var part = 0u; part < fields.parts; part++) {
        for (var pair = 0u; pair <= ((fields.endpoint_modes >> (4u * part + 2u)) & 3u); pair++) {
            put_level(fields.endpoints.x, (stored.lows[part] >> (8u * pair)) & 255u);
            put_level(fields.endpoints.x + 1u, (stored.highs[part] >> (8u * pair)) & 255u);
            fields.endpoints.x += 2u;
        }
    }
    let shift = u32(fields.is_dual);
    for (var number = 0u; number < fields.weights.x; number++) {
        put_level(FIRST_WEIGHT + number, u32(grid_weights[plane_start(number & shift) + (number >> shift)]));
    }
    return pack(fields);
}

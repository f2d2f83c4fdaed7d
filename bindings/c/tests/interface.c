// Tests the C interface as a caller sees it. It writes its files in the current folder.
#include <dxtc.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define OK(call) CHECK((call) == DXTC_OK)
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(dxtc_error_message(), words))

static const char *const FORMATS[] = {"dxt1", "dxt2",   "dxt3",    "dxt4", "dxt5", "bc4",
                                      "bc5",  "dxt5nm", "rxgb",    "bc7",  "bc6h", "bc4s",
                                      "bc5s", "bc6hs",  "astc4x4", "uastc"};
enum { PADDING = 0xa5 };

static dxtc_codec *codec;

static void fail(int line, const char *condition) {
    fprintf(stderr, "line %d: %s\nthe last error: %s\n", line, condition, dxtc_error_message());
    exit(EXIT_FAILURE);
}

static dxtc_layout layout_of(uint32_t width, uint32_t height) {
    return (dxtc_layout){.struct_size = sizeof(dxtc_layout), .width = width, .height = height};
}

// A buffer of exactly this size, so that the leak checker also sees any access beyond it.
static uint8_t *padded(size_t size) { return memset(malloc(size), PADDING, size); }

static void check_rows(const uint8_t *packed, const uint8_t *spaced, size_t row, size_t pitch,
                       size_t rows) {
    for (size_t y = 0; y < rows; y++) {
        CHECK(memcmp(packed + y * row, spaced + y * pitch, row) == 0);
        for (size_t x = row; x < pitch && y + 1 < rows; x++) CHECK(spaced[y * pitch + x] == PADDING);
    }
}

static void pitches_change_no_byte_and_padding_is_kept(const char *format, const char *settings,
                                                       uint32_t width, uint32_t height) {
    dxtc_layout packed = layout_of(width, height), spaced = packed;
    unsigned block_height = 4;
    sscanf(format, "astc%*ux%u", &block_height);
    size_t row = 4 * (size_t)width, block_rows = (height + block_height - 1) / block_height;
    size_t blocks_size, spaced_size;
    OK(dxtc_blocks_size(format, &packed, &blocks_size));
    spaced.texel_pitch = row + 3;
    spaced.block_pitch = blocks_size / block_rows + 5;
    OK(dxtc_blocks_size(format, &spaced, &spaced_size));
    CHECK(spaced_size == blocks_size + 5 * (block_rows - 1));

    size_t size = row * height, span = size + 3 * (height - 1);
    uint8_t *texels = padded(size), *spaced_texels = padded(span);
    uint8_t *blocks = padded(blocks_size), *spaced_blocks = padded(spaced_size);
    for (size_t i = 0; i < size; i++) {
        texels[i] = spaced_texels[i + i / row * 3] = (uint8_t)(i * 7 / 4 + i / row + i % 4 * 50);
    }
    OK(dxtc_encode_blocks(codec, format, settings, &packed, texels, size, blocks, blocks_size));
    OK(dxtc_encode_blocks(codec, format, settings, &spaced, spaced_texels, span, spaced_blocks,
                          spaced_size));
    check_rows(blocks, spaced_blocks, blocks_size / block_rows, spaced.block_pitch, block_rows);

    OK(dxtc_decode_blocks(codec, format, &packed, blocks, blocks_size, texels, size));
    OK(dxtc_decode_blocks(codec, format, &spaced, spaced_blocks, spaced_size, spaced_texels, span));
    check_rows(texels, spaced_texels, row, spaced.texel_pitch, height);
    free(texels), free(spaced_texels), free(blocks), free(spaced_blocks);
}

static void known_values_come_back(void) {
    const uint8_t red_block[8] = {0x00, 0xf8, 0x00, 0x00};
    uint8_t texel[4], block[16];
    dxtc_layout layout = layout_of(1, 1);
    OK(dxtc_decode_blocks(codec, "BC1_UNORM", &layout, red_block, 8, texel, 4));
    CHECK(memcmp(texel, "\xff\x00\x00\xff", 4) == 0);

    float light[4] = {16.0f, 2.0f, 0.5f, 1.0f}, decoded[4];
    layout.texel_type = DXTC_RGBA32_FLOAT;
    OK(dxtc_encode_blocks(codec, "bc6h", NULL, &layout, light, 16, block, 16));
    OK(dxtc_decode_blocks(codec, "bc6h", &layout, block, 16, decoded, 16));
    CHECK(memcmp(light, decoded, 16) == 0);
}

static void nothing_needs_to_be_aligned(const char *format, uint32_t texel_type) {
    enum { MOST = 8 * 8 * 16 };
    uint8_t *blocks[2] = {padded(64), padded(65) + 1};
    uint8_t *texels[2] = {padded(MOST), padded(MOST + 1) + 1};
    dxtc_layout layout = layout_of(8, 8);
    layout.texel_type = texel_type;
    for (int odd = 0; odd < 2; odd++) {
        for (int i = 0; i < 64; i++) blocks[odd][i] = (uint8_t)(i * 37 + 3);
        OK(dxtc_decode_blocks(codec, format, &layout, blocks[odd], 64, texels[odd], MOST));
        OK(dxtc_encode_blocks(codec, format, NULL, &layout, texels[odd], MOST, blocks[odd], 64));
    }
    CHECK(memcmp(texels[0], texels[1], MOST) == 0 && memcmp(blocks[0], blocks[1], 64) == 0);
    for (int odd = 0; odd < 2; odd++) free(blocks[odd] - odd), free(texels[odd] - odd);
}

static void settings_reach_the_encoder(void) {
    uint8_t texel[4] = {255, 255, 255, 100}, block[8], decoded[4];
    dxtc_layout layout = layout_of(1, 1);
    for (int passes = 0; passes < 2; passes++) {
        const char *settings = passes ? " perceptual  alpha-cutoff=0.25 " : "";
        OK(dxtc_encode_blocks(codec, "dxt1", settings, &layout, texel, 4, block, 8));
        OK(dxtc_decode_blocks(codec, "dxt1", &layout, block, 8, decoded, 4));
        CHECK(decoded[3] == 255 * passes);
    }
}

static void astc_follows_its_footprint_and_colour_space(void) {
    enum { TEXELS = 13 * 7 * 4, BLOCKS = 3 * 2 * 16 };
    uint8_t texels[TEXELS], linear[TEXELS], srgb[TEXELS], blocks[BLOCKS];
    const dxtc_layout layout = layout_of(13, 7);
    size_t size;
    OK(dxtc_blocks_size("astc6x5", &layout, &size));
    CHECK(size == BLOCKS);
    for (int i = 0; i < TEXELS; i++) texels[i] = (uint8_t)(i / 4 % 13 * 5 + i / 52 * 3);
    OK(dxtc_encode_blocks(codec, "astc6x5", "color-space=srgb", &layout, texels, TEXELS, blocks,
                          BLOCKS));
    OK(dxtc_decode_blocks(codec, "astc6x5", &layout, blocks, BLOCKS, linear, TEXELS));
    OK(dxtc_decode_srgb_blocks(codec, "astc6x5", &layout, blocks, BLOCKS, srgb, TEXELS));
    CHECK(memcmp(linear, srgb, TEXELS) != 0);
    for (int i = 0; i < TEXELS; i++) {
        CHECK(abs(srgb[i] - linear[i]) <= 1 && abs(srgb[i] - texels[i]) <= 4);
    }
}

static void wrong_arguments_are_refused(void) {
    uint8_t in[64] = {0}, out[64];
    const dxtc_layout good = layout_of(4, 4);
    const dxtc_status wrong = DXTC_ERROR_ARGUMENT;
    FAILS(dxtc_encode_blocks(NULL, "bc7", NULL, &good, in, 64, out, 16), wrong, "`codec` is NULL");
    FAILS(dxtc_encode_blocks(codec, NULL, NULL, &good, in, 64, out, 16), wrong, "`format` is NULL");
    FAILS(dxtc_encode_blocks(codec, "bc7", NULL, NULL, in, 64, out, 16), wrong, "is NULL");
    FAILS(dxtc_encode_blocks(codec, "bc7", NULL, &good, NULL, 64, out, 16), wrong, "`texels`");
    FAILS(dxtc_encode_blocks(codec, "bc7", NULL, &good, in, 64, NULL, 16), wrong, "`blocks`");
    FAILS(dxtc_encode_blocks(codec, "bc7", NULL, &good, in, 63, out, 16), wrong, "needs 64");
    FAILS(dxtc_encode_blocks(codec, "bc7", NULL, &good, in, 64, out, 15), wrong, "needs 16");
    FAILS(dxtc_encode_blocks(codec, "bc7", NULL, &good, in, 64, in + 48, 16), wrong, "overlap");
    FAILS(dxtc_encode_blocks(codec, "bc9", NULL, &good, in, 64, out, 16), wrong, "`bc9`");
    FAILS(dxtc_encode_blocks(codec, "\xff", NULL, &good, in, 64, out, 16), wrong, "UTF-8");
    FAILS(dxtc_encode_blocks(codec, "bc7", "rdo=101", &good, in, 64, out, 16), wrong, "`101`");
    FAILS(dxtc_encode_blocks(codec, "bc7", "flip", &good, in, 64, out, 16), wrong, "not apply");
    FAILS(dxtc_encode_blocks(codec, "bc7", "format=bc4", &good, in, 64, out, 16), wrong, "own");
    FAILS(dxtc_decode_blocks(codec, "bc7", &good, in, 15, out, 64), wrong, "needs 16");
    FAILS(dxtc_decode_blocks(codec, "bc7", &good, in, 16, out, 63), wrong, "needs 64");
    FAILS(dxtc_blocks_size("bc7", &good, NULL), wrong, "`size` is NULL");

    dxtc_layout bad[] = {layout_of(0, 4), layout_of(4, UINT32_MAX), good, good, good, good, good};
    bad[2].texel_pitch = 15;
    bad[3].texel_pitch = SIZE_MAX;
    bad[4].block_pitch = 1;
    bad[5].texel_type = 99;
    bad[6].struct_size = 0;
    const char *words[] = {"0x4", "65536", "of 15", "pitch", "pitch of 1", "99", "struct_size"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        FAILS(dxtc_encode_blocks(codec, "bc7", NULL, &bad[i], in, 64, out, 64), wrong, words[i]);
        FAILS(dxtc_decode_blocks(codec, "bc7", &bad[i], in, 64, out, 64), wrong, words[i]);
    }

    dxtc_codec *none = codec;
    dxtc_codec_options options = {.struct_size = sizeof options, .backend = "tpu"};
    FAILS(dxtc_codec_create(&options, &none), wrong, "`tpu`");
    CHECK(none == NULL);
    FAILS(dxtc_codec_create(NULL, NULL), wrong, "is NULL");
    dxtc_codec_destroy(NULL);
}

// Compiled programs hold these offsets, so they must never change.
static void structs_keep_their_layout_and_may_grow(void) {
    const size_t word = sizeof(size_t);
    CHECK(offsetof(dxtc_layout, width) == word && offsetof(dxtc_layout, height) == word + 4);
    CHECK(offsetof(dxtc_layout, texel_pitch) == word + 8);
    CHECK(offsetof(dxtc_layout, block_pitch) == 2 * word + 8);
    CHECK(offsetof(dxtc_layout, texel_type) == 3 * word + 8);
    CHECK(offsetof(dxtc_codec_options, backend) == word);
    CHECK(offsetof(dxtc_codec_options, threads) == 2 * word);

    struct { dxtc_layout known; size_t added; } later = {layout_of(8, 8), 0};
    later.known.struct_size = sizeof later;
    size_t size;
    OK(dxtc_blocks_size("dxt1", &later.known, &size));
    CHECK(size == 32);
    later.added = 1;
    FAILS(dxtc_blocks_size("dxt1", &later.known, &size), DXTC_ERROR_ARGUMENT, "later release");
}

static void write_file(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    CHECK(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static void trouble_with_files_names_them(void) {
    const uint8_t tga[21] = {[2] = 2, [12] = 1, [14] = 1, [16] = 24};
    write_file("a.tga", tga, sizeof tga);
    write_file("cut.dds", "DDS |", 5);
    OK(dxtc_encode_file(codec, "format=auto zstd", "a.tga", "new/a.ktx2"));
    OK(dxtc_encode_file(codec, "format=astc6x6", "a.tga", "new/a.astc"));
    FAILS(dxtc_encode_file(codec, "format=astc6x6", "a.tga", "b.dds"), DXTC_ERROR_ARGUMENT, "KTX2");
    FAILS(dxtc_encode_file(codec, NULL, "none.png", "b.dds"), DXTC_ERROR_IO, "none.png");
    FAILS(dxtc_encode_file(codec, NULL, "cut.dds", "b.dds"), DXTC_ERROR_DATA, "cut.dds");
    FAILS(dxtc_encode_file(codec, NULL, "a.tga", "a.tga/b.dds"), DXTC_ERROR_IO, "a.tga/b.dds");
    FAILS(dxtc_encode_file(codec, NULL, "a.tga", "b.png"), DXTC_ERROR_ARGUMENT, "b.png");
    FAILS(dxtc_encode_file(codec, "zstd", "a.tga", "b.dds"), DXTC_ERROR_ARGUMENT, "ktx2");
    FAILS(dxtc_encode_file(codec, NULL, "a.tga", NULL), DXTC_ERROR_ARGUMENT, "`output`");
    FAILS(dxtc_encode_file(codec, "", "new/a.ktx2", "./new/a.ktx2"), DXTC_ERROR_ARGUMENT, "lost");
    CHECK(fopen("b.dds", "rb") == NULL);
}

int main(void) {
    CHECK(strcmp(dxtc_error_message(), "") == 0);
    dxtc_codec_options options = {.struct_size = sizeof options, .backend = "cpu", .threads = 2};
    OK(dxtc_codec_create(&options, &codec));
    for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++) {
        pitches_change_no_byte_and_padding_is_kept(FORMATS[i], NULL, 21, 10);
        for (uint32_t type = DXTC_RGBA8; type <= DXTC_RGBA32_FLOAT; type++) {
            nothing_needs_to_be_aligned(FORMATS[i], type);
        }
    }
    pitches_change_no_byte_and_padding_is_kept("dxt5", "rdo=50", 32, 32);
    // This one is decoded in two bands.
    pitches_change_no_byte_and_padding_is_kept("dxt1", "quality=fast", 65535, 22);
    pitches_change_no_byte_and_padding_is_kept("astc10x6", "quality=fast", 21, 14);
    known_values_come_back();
    astc_follows_its_footprint_and_colour_space();
    settings_reach_the_encoder();
    wrong_arguments_are_refused();
    structs_keep_their_layout_and_may_grow();
    trouble_with_files_names_them();
    dxtc_codec_destroy(codec);
    puts("The C interface passed.");
    return EXIT_SUCCESS;
}

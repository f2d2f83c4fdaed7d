// Compresses a gradient to BC7, in rows that are padded as Direct3D 12 wants them for an upload.
// It then decompresses the blocks, and prints the largest error.
#include <dxtc.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 250, HEIGHT = 130, UPLOAD_ALIGNMENT = 256 };

static uint8_t source[HEIGHT][WIDTH][4], decoded[HEIGHT][WIDTH][4];

static void check(dxtc_status status) {
    if (status != DXTC_OK) {
        fprintf(stderr, "error: %s\n", dxtc_error_message());
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            uint8_t *texel = source[y][x];
            texel[0] = (uint8_t)x, texel[1] = (uint8_t)y, texel[2] = 64, texel[3] = 255;
        }
    }

    dxtc_layout layout = {.struct_size = sizeof layout, .width = WIDTH, .height = HEIGHT};
    size_t row = (WIDTH + 3) / 4 * 16;
    layout.block_pitch = (row + UPLOAD_ALIGNMENT - 1) / UPLOAD_ALIGNMENT * UPLOAD_ALIGNMENT;
    size_t size;
    check(dxtc_blocks_size("bc7", &layout, &size));
    void *blocks = malloc(size);

    dxtc_codec *codec;
    check(dxtc_codec_create(NULL, &codec));
    check(dxtc_encode_blocks(codec, "bc7", "quality=fast", &layout, source, sizeof source, blocks,
                             size));
    check(dxtc_decode_blocks(codec, "bc7", &layout, blocks, size, decoded, sizeof decoded));
    dxtc_codec_destroy(codec);
    free(blocks);

    int largest = 0;
    for (size_t i = 0; i < sizeof source; i++) {
        int error = abs(((uint8_t *)source)[i] - ((uint8_t *)decoded)[i]);
        largest = error > largest ? error : largest;
    }
    printf("dxtc %s: %zu bytes of BC7, with errors up to %d\n", dxtc_version(), size, largest);
    return largest <= 4 ? EXIT_SUCCESS : EXIT_FAILURE;
}

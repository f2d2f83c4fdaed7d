// dxtc compresses textures to BC1-BC7 and ASTC, and back. This file is generated from Rust source.
//
// Errors. A function that can fail returns DXTC_OK or another status, and dxtc_error_message then
// says why. Its output buffer may hold anything, but an output file is as it was.
//
// Settings are the flags of `dxtc encode` without their dashes, in one string with spaces between
// them, such as "quality=fast keep-coverage=0.5 zstd". NULL means the defaults.
//
// Structs start with their own size. Zero one, and set struct_size to its sizeof. A later release
// only adds fields at the end, for which 0 means what it did before.
//
// Threads. Any threads may call any functions at once, and may share a codec. Only
// dxtc_codec_destroy must not overlap another call on its codec. During a call, no other thread may
// write to its input, the padding between rows included, or use the rows of its output. A child of
// fork() must not use or destroy a codec of its parent.

#ifndef DXTC_H
#define DXTC_H

#include <stddef.h>
#include <stdint.h>

// The types of texel. Each has red, green, blue and alpha, in that order.
#define DXTC_RGBA8 0

#define DXTC_RGBA16 1

#define DXTC_RGBA16_SIGNED 2

#define DXTC_RGBA16_FLOAT 3

#define DXTC_RGBA32_FLOAT 4

// The threads that do the work of all calls on it, and a GPU if it has opened one.
typedef struct dxtc_codec dxtc_codec;

// What became of a call. A later release may add statuses.
typedef int32_t dxtc_status;

// The size of an image, and how its texels and its blocks lie in memory. Rows run from the top,
// the last one needs no padding, and nothing needs to be aligned.
typedef struct dxtc_layout {
    size_t struct_size;
    // The sides in texels, from 1 to 65536. They need not be whole blocks.
    uint32_t width;
    uint32_t height;
    // The bytes from one row of texels to the next, or 0 if there is no padding.
    size_t texel_pitch;
    // The bytes from one row of blocks to the next, or 0 if there is no padding.
    size_t block_pitch;
    // DXTC_RGBA8 or another type. Texels are converted by value, with no sRGB curve.
    uint32_t texel_type;
    // This must be 0.
    uint32_t reserved;
} dxtc_layout;

// Where a codec works. The bytes that it makes are the same everywhere.
typedef struct dxtc_codec_options {
    size_t struct_size;
    // "auto", "cpu", "gpu" or "both". NULL is "auto", which shares work with a hardware GPU.
    const char *backend;
    // The most threads to start. 0 is one for each core.
    size_t threads;
} dxtc_codec_options;

#define DXTC_OK 0

// An argument or a setting is wrong.
#define DXTC_ERROR_ARGUMENT 1

// A file could not be read or written.
#define DXTC_ERROR_IO 2

// A file is corrupt, too large, or of a kind that dxtc does not read.
#define DXTC_ERROR_DATA 3

// The system has no memory or no threads for the work.
#define DXTC_ERROR_MEMORY 4

// The backend "gpu" found no adapter, or its device failed.
#define DXTC_ERROR_GPU 5

// A bug in dxtc. The codec can still be used.
#define DXTC_ERROR_INTERNAL 6

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "1.2.3". The string is static.
const char *dxtc_version(void);

// Sets *size to the bytes that an image's blocks need. `format` is a name such as "dxt5", "bc7"
// or "astc6x6".
dxtc_status dxtc_blocks_size(const char *format, const struct dxtc_layout *layout, size_t *size);

// Compresses one image. The settings are `alpha`, `color-space`, and those under Blocks in
// `dxtc encode --help` other than `format` and `max-loss`. ASTC and UASTC are fitted for a linear
// texture unless they say "color-space=srgb". The padding between rows of blocks is not touched.
dxtc_status dxtc_encode_blocks(const struct dxtc_codec *codec,
                               const char *format,
                               const char *settings,
                               const struct dxtc_layout *layout,
                               const void *texels,
                               size_t texels_size,
                               void *blocks,
                               size_t blocks_size);

// Decompresses one image to its stored values. ASTC is rounded as in a linear texture. The padding
// between rows of texels is left untouched.
dxtc_status dxtc_decode_blocks(const struct dxtc_codec *codec,
                               const char *format,
                               const struct dxtc_layout *layout,
                               const void *blocks,
                               size_t blocks_size,
                               void *texels,
                               size_t texels_size);

// dxtc_decode_blocks for the blocks of an sRGB texture. The texels stay sRGB. Only ASTC and UASTC
// round in another way there, by at most one level.
dxtc_status dxtc_decode_srgb_blocks(const struct dxtc_codec *codec,
                                    const char *format,
                                    const struct dxtc_layout *layout,
                                    const void *blocks,
                                    size_t blocks_size,
                                    void *texels,
                                    size_t texels_size);

// Makes a codec, or sets *codec to NULL if that fails. `options` may be NULL, for the defaults.
dxtc_status dxtc_codec_create(const struct dxtc_codec_options *options, struct dxtc_codec **codec);

// Frees a codec, and waits for its threads to end. NULL is ignored.
void dxtc_codec_destroy(struct dxtc_codec *codec);

// Compresses an image or a texture file with its mips, to the bytes that `dxtc encode --no-config`
// writes. The output's extension, .dds, .ktx2 or .astc, chooses the container. It is written whole
// or not at all, and its folder is made if need be. On Windows the paths are UTF-8.
dxtc_status dxtc_encode_file(const struct dxtc_codec *codec,
                             const char *settings,
                             const char *input,
                             const char *output);

// Why this thread's last failed call failed, in UTF-8, or "" if none has. The string lasts until
// another call fails on this thread, or the thread ends.
const char *dxtc_error_message(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DXTC_H */

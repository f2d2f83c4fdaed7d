// Turns files into textures, all at once on one codec.
//
//     convert "format=bc7 quality=fast" leaf.png leaf.ktx2 bark.tga bark.dds
#include <dxtc.h>

#include <future>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

using Codec = std::unique_ptr<dxtc_codec, decltype(&dxtc_codec_destroy)>;

// The message belongs to the thread whose call failed, so it is read there.
static void check(dxtc_status status) {
    if (status != DXTC_OK) throw std::runtime_error(dxtc_error_message());
}

static Codec make_codec() {
    dxtc_codec *codec = nullptr;
    check(dxtc_codec_create(nullptr, &codec));
    return Codec(codec, dxtc_codec_destroy);
}

int main(int argc, char **argv) try {
    if (argc < 4 || argc % 2 != 0) {
        std::cerr << "usage: convert SETTINGS INPUT OUTPUT [INPUT OUTPUT]...\n";
        return 2;
    }
    Codec codec = make_codec();
    std::vector<std::future<void>> jobs;
    for (int i = 2; i < argc; i += 2) {
        jobs.push_back(std::async(std::launch::async, [&codec, argv, i] {
            check(dxtc_encode_file(codec.get(), argv[1], argv[i], argv[i + 1]));
        }));
    }
    for (auto &job : jobs) job.get();
    return 0;
} catch (const std::exception &error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}

#!/usr/bin/env bash
# Tests and times dxtc on the best GPU of this machine, in under eight minutes, and prints a report
# in Markdown. `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` choose another adapter. It fails if any step
# does, or runs out of time. scripts/gpu-kit packs it with what it needs.
set -uo pipefail
cd "$(dirname "$0")" || exit
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-$scratch}
if ! PATH=$PATH:/sbin ldconfig -p | grep 'libvulkan\.so\.1' >/dev/null; then
    export LD_LIBRARY_PATH=$PWD/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
fi

# A line of the list has the API, the kind, and then the name up to a semicolon.
read -r api _ name < <(bin/dxtc adapters 2>/dev/null)
if [[ -z ${name:-} ]]; then
    echo "error: no adapter was found. VK_DRIVER_FILES can name a Vulkan driver's manifest." >&2
    exit 1
fi
export WGPU_BACKEND=$api WGPU_ADAPTER_NAME=${name%%;*}

failed=0
# Runs a command until this many seconds after the start, so a quick step leaves its time to the next.
step() {
    local left=$(($1 - SECONDS))
    timeout --kill-after 2 $((left > 1 ? left : 1)) "${@:2}" && return
    echo "FAILED with status $?, where 124 is out of time: ${*:2}"
    failed=1
}

echo -e "# dxtc on $WGPU_ADAPTER_NAME\n\n## Agreement, and each pipeline's speed\n\n\`\`\`text"
step 250 bin/dxtc adapters --test
echo -e '```\n'
step 400 bin/peers images --sections backends --passes 6 --seconds 0.3
step 430 bin/peers images --sections host --passes 2 --seconds 0.1

echo -e "## Whole commands on the kit's images, in seconds\n"
echo -e "| Flags | cpu | gpu | auto |\n| --- | --: | --: | --: |"
for flags in "-f dxt5" "-f bc7 -q fast" "-f bc7"; do
    row="| \`$flags\` |"
    for backend in cpu gpu auto; do
        start=$(date +%s%N)
        # shellcheck disable=SC2086 # They are several arguments.
        step 470 bin/dxtc encode images -o "$scratch/$backend" $flags --backend $backend --quiet
        millis=$((($(date +%s%N) - start) / 1000000))
        row+=$(printf ' %d.%03d |' $((millis / 1000)) $((millis % 1000)))
        diff --recursive --brief --exclude .dxtc-state "$scratch"/{cpu,$backend} || failed=1
    done
    echo "$row"
done
echo -e "\nIt took $SECONDS seconds, and $( ((failed)) && echo FAILED || echo passed)."
exit $failed

"""Builds a tree of textures on the workers of a Dask cluster.

    python dask_build.py assets out --format bc7 [--scheduler tcp://HOST:8786]

Without a scheduler it starts a local cluster. Every worker needs dxtc, and must see both folders
under the same paths. The files are those that `dxtc encode assets -o out` would write.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

import dxtc
from distributed import Client, as_completed

# Textures differ in cost, so each thread gets several shards for Dask to balance.
SHARDS_PER_THREAD = 4


def build_shard(
    assets: Path, out: Path, shard: tuple[int, int], settings: dxtc.Settings
) -> list[dxtc.Record]:
    """Builds one shard. Building it again, as Dask may, only finds it unchanged."""
    return list(dxtc.build(assets, out, shard=shard, **settings))


def main() -> int:
    parser = argparse.ArgumentParser(description="Builds textures on a Dask cluster.")
    parser.add_argument("assets", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--format")
    parser.add_argument("--quality")
    parser.add_argument("--scheduler", help="the address of a running cluster")
    args = parser.parse_args()
    assets, out = args.assets.resolve(), args.out.resolve()
    settings = dxtc.Settings(format=args.format, quality=args.quality)

    statuses: Counter[str] = Counter()
    options = {} if args.scheduler else {"dashboard_address": None}
    with Client(args.scheduler, **options) as client:
        client.wait_for_workers(1)
        count = SHARDS_PER_THREAD * sum(client.nthreads().values())
        # A shard reads and writes files, so Dask must not reuse the result of an earlier run.
        shards = [
            client.submit(build_shard, assets, out, (index, count), settings, pure=False)
            for index in range(count)
        ]
        for shard in as_completed(shards):
            for record in shard.result():
                statuses[record.status] += 1
                if record.error:
                    print(f"error: {record.error}", file=sys.stderr)
    print(", ".join(f"{statuses[name]} {name}" for name in ("encoded", "unchanged", "failed")))
    return 1 if statuses["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())

"""Spreads recordings over Dask workers, which write one Parquet data set.

    python data_set.py flights/ recordings/*.ch10

Files go to OUT/TABLE/recording=NAME/part-N.parquet, as those of `tmatsc decode` do. Samples never
travel between workers, so each needs the decoder's wheel and the same view of the files.
"""

import argparse
import sys
import warnings
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import quote

# The package of examples/buses.tmt. Name yours here.
import jet_decoder as decoder
import pyarrow
import pyarrow.parquet
from distributed import Client, LocalCluster, as_completed


def convert(recording: Path, data_set: Path) -> tuple[int, tuple[str, ...]]:
    """Writes one recording's tables. Gives the number of rows, and the warnings."""
    # They go back to the client, and not into a worker's log.
    warnings.simplefilter("ignore", decoder.DecodeWarning)
    decoded = decoder.decode(recording)

    partition = f"recording={quote(recording.stem, safe='')}"
    # What an earlier run left would be read as this one's.
    for old in data_set.glob(f"*/{partition}/part-*.parquet"):
        old.unlink()
    for name, table in decoded.tables.items():
        stem, _, number = name.partition(".part-")
        folder = data_set / stem / partition
        folder.mkdir(parents=True, exist_ok=True)
        # Readers skip a name that starts with a dot, so they never see half a file.
        pyarrow.parquet.write_table(pyarrow.table(table), folder / ".unfinished")
        (folder / ".unfinished").replace(folder / f"part-{number or 0}.parquet")
    return sum(map(len, decoded.tables.values())), decoded.warnings


def convert_all(client: Client, recordings: list[Path], data_set: Path) -> bool:
    """Goes on past a recording that fails. Says whether none did."""
    tasks = {
        client.submit(convert, path.absolute(), data_set.absolute(), pure=False): path
        for path in recordings
    }
    is_whole = True
    for task in as_completed(tasks):
        try:
            rows, doubts = task.result()
        except (decoder.DecodeError, OSError) as error:
            print(f"error: {error}", file=sys.stderr)
            is_whole = False
        else:
            print(f"{tasks[task]}: {rows} rows")
            for doubt in doubts:
                print(f"warning: {tasks[task]}: {doubt}", file=sys.stderr)
    return is_whole


def main() -> int:
    parser = argparse.ArgumentParser(description="Decodes recordings into one Parquet data set.")
    parser.add_argument("data_set", type=Path, metavar="OUT")
    parser.add_argument("recordings", type=Path, nargs="+", metavar="RECORDING")
    cluster = parser.add_mutually_exclusive_group()
    cluster.add_argument("--scheduler", help="that of a running cluster [default: a local one]")
    cluster.add_argument("--workers", type=int, help="of the local one [default: one a core]")
    arguments = parser.parse_args()
    [(name, count)] = Counter(path.stem for path in arguments.recordings).most_common(1)
    if count > 1:
        parser.error(f"{count} recordings are named `{name}`, and would replace each other")

    with ExitStack() as stack:
        scheduler = arguments.scheduler or stack.enter_context(
            LocalCluster(
                host="127.0.0.1",
                dashboard_address=None,
                n_workers=arguments.workers,
                threads_per_worker=1,
            )
        )
        client = stack.enter_context(Client(scheduler))
        return 0 if convert_all(client, arguments.recordings, arguments.data_set) else 1


if __name__ == "__main__":
    sys.exit(main())

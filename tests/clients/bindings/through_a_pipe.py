"""through_a_pipe.py RECORDING PIPE: decodes what only another thread of Python can write."""

import os
import signal
import sys
from pathlib import Path
from threading import Thread

import jet_decoder

data, pipe = Path(sys.argv[1]).read_bytes(), Path(sys.argv[2])
os.mkfifo(pipe)
Thread(target=pipe.write_bytes, args=[data]).start()
print(len(jet_decoder.decode(pipe).tables["BOOM_50Hz"]))


def interrupt() -> None:
    # It opens once the decoder has opened it, and is never closed.
    os.write(os.open(pipe, os.O_WRONLY), data)
    signal.raise_signal(signal.SIGINT)


signal.signal(signal.SIGINT, signal.default_int_handler)
Thread(target=interrupt).start()
try:
    jet_decoder.decode(pipe)
except KeyboardInterrupt:
    print("interrupted")

"""Prints the seconds that an installed onnxruntime takes to embed a file's lines: MODEL TOKENIZER TEXTS THREADS BATCH."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import onnxruntime
from tokenizers import Tokenizer


def main(model: str, pieces: str, texts: list[str], threads: int, size: int) -> None:
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    # A thread for each batch is quicker than all threads in one.
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model, options)
    tokenizer = Tokenizer.from_file(pieces)
    tokenizer.no_padding()
    tokenizer.enable_truncation(256)

    def embed(batch: list[list[int]]) -> np.ndarray:
        ids = np.array([row + [0] * (len(batch[-1]) - len(row)) for row in batch])
        mask = (ids > 0).astype(np.int64)
        tokens = session.run(None, {"input_ids": ids, "attention_mask": mask, "token_type_ids": 0 * ids})[0]
        sums = np.einsum("btk,bt->bk", tokens, mask.astype(np.float32))
        return sums / np.linalg.norm(sums, axis=1, keepdims=True)

    def seconds(some: list[str]) -> float:
        began = time.perf_counter()
        rows = sorted((encoded.ids for encoded in tokenizer.encode_batch(some)), key=len)
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(embed, [rows[at : at + size] for at in range(0, len(rows), size)]))
        return time.perf_counter() - began

    seconds(texts[:100])
    print(seconds(texts))


main(sys.argv[1], sys.argv[2], Path(sys.argv[3]).read_text("utf-8").splitlines(), int(sys.argv[4]), int(sys.argv[5]))

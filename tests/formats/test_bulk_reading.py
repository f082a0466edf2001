"""The bulk reader gives what the ordinary one gives."""

import gzip
import io
import random

import pytest

from graphdb import InputError, read_graphs
from graphdb.formats.bulk import read_chunks
from tests.helpers import geng


def outcome(texts):
    found = []
    try:
        found.extend(texts)
    except InputError as error:
        found.append(str(error))
    return found


def in_bulk(data, format=None):
    for chunk in read_chunks(io.BytesIO(data), format):
        assert len(chunk)
        yield from (each.graph6 if isinstance(chunk, list) else each.tobytes().decode() for each in chunk)


def one_by_one(data, format=None):
    return (graph.graph6 for graph in read_graphs(io.BytesIO(data), format))


def test_each_run_of_one_order_is_one_array():
    texts = geng(5) + geng(6) + geng(1)
    chunks = list(read_chunks("\r\n".join(texts)))
    assert [(chunk.shape, chunk.dtype.name) for chunk in chunks] == [
        ((34, 3), "uint8"),
        ((156, 4), "uint8"),
        ((1, 1), "uint8"),
    ]
    assert [row.tobytes().decode() for chunk in chunks for row in chunk] == texts


def test_mixed_and_damaged_streams_give_the_same_graphs_and_errors():
    seed, plain = random.Random(0), geng(2) + geng(4) + geng(5)
    odd = ["", "# c", " DQo ", "K3", ":Cd", ";w", ";", ">>graph6<<Bw", "DQ", "DQp", "D!o", "Dé", "?", "Heawood", "0 1"]
    for _ in range(400):
        data = "\n".join(
            seed.choice(odd if seed.random() < 0.15 else plain) for _ in range(seed.randint(1, 20))
        ).encode()
        format = seed.choice([None, None, "graph6", "name"])
        assert outcome(in_bulk(data, format)) == outcome(one_by_one(data, format)), data


@pytest.mark.parametrize("ending", [b"", b"DQ\n"])
def test_a_stream_of_many_blocks(ending):
    data = b"DQo\nDCw\n" * 400_000 + ending
    chunks = outcome(read_chunks(io.BytesIO(gzip.compress(data, 1))))
    if ending:
        assert "line 800001: the graph6 line is truncated" in chunks.pop()
    assert sum(map(len, chunks)) == 800_000


def test_other_formats_come_as_graphs():
    [[graph]] = read_chunks("a-b b-c")
    assert graph.names == ("a", "b", "c")

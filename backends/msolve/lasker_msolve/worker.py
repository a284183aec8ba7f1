"""The process that holds libneogb, which calls exit() on bad input and keeps global state.

Run as a script, with the library's path and cffi's folder as arguments. Every message is a byte
count (int64) and then int32 values. A list of polynomials is: count, terms, lengths, exponents,
coefficients. A request is: prime, block, variables, threads, number of lists, and the lists. One
list asks for its basis; two ask for the normal forms of the second by the first.
"""

from __future__ import annotations

import os
import struct
import sys
from typing import Any

# From src/neogb/f4.h and nf.h of msolve.
_DECLARATIONS = """
void *malloc(size_t);
void free(void *);
int64_t export_f4(void *(*)(size_t), int32_t *, int32_t **, int32_t **, void **,
    const int32_t *, const int32_t *, const void *, uint32_t,
    int32_t, int32_t, int32_t, int32_t, int32_t, int32_t, int32_t, int32_t, int32_t, int32_t,
    int32_t, int32_t);
int64_t export_nf(void *(*)(size_t), int32_t *, int32_t **, int32_t **, void **,
    int32_t, const int32_t *, const int32_t *, const void *,
    int32_t, const int32_t *, const int32_t *, const void *, uint32_t,
    int32_t, int32_t, int32_t, int32_t, int32_t, int32_t);
"""
_HASH_TABLE_BITS = 12  # it grows on demand, and clearing a larger one dominates small calls
_EXACT_LINEAR_ALGEBRA = 2


def _answer(ffi: Any, library: Any, libc: Any, request: bytearray) -> bytes:
    data = ffi.from_buffer("int32_t[]", request)
    prime, block, variables, threads, lists = data[0:5]
    inputs, at = [], 5
    for _ in range(lists):
        count, terms = data[at], data[at + 1]
        lengths = data + at + 2
        inputs.append((count, lengths, lengths + count, lengths + count + terms * variables))
        at += 2 + count + terms * (variables + 1)
    size = ffi.new("int32_t *")
    arrays = ffi.new("int32_t **"), ffi.new("int32_t **"), ffi.new("void **")
    outputs = (ffi.addressof(libc, "malloc"), size, *arrays)
    if lists == 1:
        count, *polynomials = inputs[0]
        tuning = (_HASH_TABLE_BITS, threads, 0, 0, _EXACT_LINEAR_ALGEBRA, 1, 0, 0)
        terms = library.export_f4(
            *outputs, *polynomials, prime, 0, block, variables, count, *tuning
        )
    else:
        terms = library.export_nf(
            *outputs, *inputs[1], *inputs[0], prime, 0, 0, variables, 1, threads, 0
        )
    reply = [struct.pack("2i", size[0], terms)]
    for array, entries in zip(arrays, (size[0], terms * variables, terms), strict=True):
        reply.append(bytes(ffi.buffer(array[0], 4 * entries)))
        libc.free(array[0])  # allocated by the malloc that we passed, and so ours
    return b"".join(reply)


def main() -> None:
    sys.path.append(sys.argv[2])
    from cffi import FFI

    ffi = FFI()
    ffi.cdef(_DECLARATIONS)
    library, libc = ffi.dlopen(sys.argv[1]), ffi.dlopen(None)
    # Whatever the library prints must not mix with the replies.
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)
        while header := sys.stdin.buffer.read(8):
            request = bytearray(sys.stdin.buffer.read(*struct.unpack("q", header)))
            reply = _answer(ffi, library, libc, request)
            replies.write(struct.pack("q", len(reply)) + reply)
            replies.flush()


if __name__ == "__main__":
    main()

"""The two formats that are parsed here: PNM and .64."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from test_read import read

DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUV"
LEVELS = np.random.default_rng(2).integers(0, 32, (64, 64))
LINES = ["".join(DIGITS[level] for level in row) for row in LEVELS]
PAM = b"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 31\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n"


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"P1 3 2\n010\n1 0 1", [[255, 0, 255], [0, 255, 0]]),
        (b"P4 3 2\n\x40\xa0", [[255, 0, 255], [0, 255, 0]]),
        (b"P2\n# a note\n3 1# another\n31\n0 16 # in the pixels\n31\n", [[0, 16, 31]]),
        ("P2\r\n3 1\r\n31\r\n0 16 31\r\n\x1a".encode("utf-16"), [[0, 16, 31]]),
        (b"P3 1 1 1000 1000 0 0", [[299]]),
        (b"P5 3 1 1023\n\0\0\2\0\3\xff", [[0, 512, 1023]]),
        (b"P5 3 1 255\n\n #", [[10, 32, 35]]),
        (b"P5\r\n2 1\r\n255\r\n\1\2", [[1, 2]]),
        (b"P5\r2 1\r255\r\n\2", [[10, 2]]),
        (b"P5 2 1 255\n\1\2\n", [[1, 2]]),
        (b"P6 1 1 255\n\0\xff\0", [[150]]),
        (PAM + bytes([5, 31, 5, 0]), [[5, 31]]),
        (b"Pf 1 2 -1.0\n" + np.array([0.5, 2], "<f4").tobytes(), [[2], [0.5]]),
        (b"Pf 1 2 1.0\n" + np.array([0.5, 2], ">f4").tobytes(), [[2], [0.5]]),
    ],
)
def test_pnm_worked_by_hand(data, expected):
    assert read(data).tolist() == expected


@given(arrays(np.uint16, array_shapes(min_dims=2, max_dims=2)))
def test_pgm_round_trip(image):
    maximum = max(1, image.max())
    header = f"{image.shape[1]} {image.shape[0]} {maximum}\n"
    assert np.array_equal(read(f"P2 {header}{' '.join(map(str, image.flat))}".encode()), image)
    raw = image.astype(">u2" if maximum > 255 else "u1").tobytes()
    assert np.array_equal(read(f"P5 {header}".encode() + raw), image)


def test_pictures_end_to_end_are_pages():
    data = b"P5 1 1 255\n\1P5 2 1 255\n\2\3"
    assert read(data, 1).tolist() == [[2, 3]]
    with pytest.raises(ValueError, match="2 pages"):
        read(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"P2 2 1 31 5", "truncated: it holds 1 values"),
        (b"P2 2 1 31 5 6 7", "holds 3 values, its header announces 2"),
        (b"P2 2 1 31 5 32", "level 32, above its maximum 31"),
        (b"P2 1 1 31 18446744073709551617", "above its maximum"),
        (b"P2\n2 2\n31\n1 2\n3 -4", "line 5: '-'"),
        (b"P2 0 1 31", "width must be a positive"),
        (b"P5 2 1", "header is incomplete"),
        (b"P5 2 1 255\n\1", "truncated"),
        (b"P5 2 1 255\n\1\2\3\4", "2 more bytes"),
        (b"P5 1 1 70000\n\0\0", "at most 65535"),
    ],
)
def test_bad_pnm_names_the_cause(data, cause):
    with pytest.raises(ValueError, match=cause):
        read(data)


@pytest.mark.parametrize("case", [str.upper, str.lower])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("ending", ["", "\x1a", "\r\n\x1a", "\n\n"])
@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_64_in_every_spelling(case, newline, ending, encoding):
    assert np.array_equal(read((case(newline.join(LINES)) + ending).encode(encoding)), LEVELS)


@pytest.mark.parametrize("start", ["BM", "P5", "PF", "II", "GIF89A"])
def test_64_that_begins_like_another_format(start):
    image = read((start + "\n".join(LINES)[len(start) :]).encode())
    assert image[0, : len(start)].tolist() == [DIGITS.index(letter) for letter in start]


@pytest.mark.parametrize("character", ["W", " ", "é"])
@pytest.mark.parametrize("line", [1, 2, 64])
def test_a_bad_character_is_placed(character, line):
    lines = LINES.copy()
    lines[line - 1] = lines[line - 1][:6] + character + lines[line - 1][7:]
    with pytest.raises(ValueError, match=f"line {line}, column 7: '{character}'"):
        read("\r\n".join(lines).encode())


def test_a_short_64_is_refused():
    with pytest.raises(ValueError, match="truncated: it has 63 lines"):
        read("\n".join(LINES[:-1]).encode())
    with pytest.raises(ValueError, match="line 64 has 60 characters"):
        read("\n".join(LINES)[:-4].encode())


STARTS = [b"", PAM, "\n".join(LINES)[:-3].encode(), b"\xff\xfe", b"Pf 1 1 "]
STARTS += [b"P%d " % kind + size for kind in range(1, 8) for size in (b"", b"2 1 ", b"1 1 9 ")]


@given(
    st.sampled_from(STARTS),
    st.binary(max_size=20) | st.text("0123456789 \n#-.eP", max_size=20).map(str.encode),
)
def test_any_bytes_give_an_array_or_a_clear_error(start, rest):
    try:
        assert read(start + rest, 0).ndim == 2
    except ValueError as error:
        assert str(error).startswith("the file: ")
        assert "\n" not in str(error)

"""QR symbols (ISO/IEC 18004). segno encodes them, and the mask is chosen here, for speed.

A symbol is *packed* into one integer, so that a shift or an AND works on all of its modules at once. A set bit is a
dark module, and the top-left module is the highest bit. QUIET light modules follow each row, and QUIET light rows
follow the last. So a row takes `side + QUIET` bits, its *stride*. `packed >> 1` moves every module one place to the
right, and `packed >> stride` moves it one place down.
"""

from functools import cache, lru_cache
from math import inf
from typing import Any, NamedTuple

QUIET = 4  # the width of the quiet zone, in modules
_MASK_COUNT = 8

# Penalty points, which §7.8.3 calls N1 to N4.
_RUN_PENALTY = 3  # for five modules of one colour in a line; each further one adds a point
_BLOCK_PENALTY = 3  # for 2 × 2 modules of one colour
_FINDER_PENALTY = 40  # for a line of modules that looks like part of a finder pattern
_BALANCE_PENALTY = 10  # for each whole 5% by which the share of dark modules differs from half
# Every symbol has at least this for its three real finder patterns: three lines through each, both ways.
_LEAST_FINDER_PENALTY = 3 * 3 * 2 * _FINDER_PENALTY

_MODULES_TO_DIGITS = bytes.maketrans(b"\0\1", b"01")
_QUIET_MODULES = b"\0" * QUIET
_DIGITS_TO_ZERO = str.maketrans("123456789", "000000000")


class _Candidates(NamedTuple):
    """The symbols that one value can have."""

    side: int  # in modules
    by_mask: list[int]  # packed


class _Grid(NamedTuple):
    """Sets of places in a packed symbol of one size."""

    modules: int  # every place outside the quiet zone
    with_left_neighbour: int
    with_upper_neighbour: int


def pattern(value: str) -> str:
    """Return the value with 0 for every digit.

    Values with the same pattern have barcodes and number lines of the same size.
    """
    return value.translate(_DIGITS_TO_ZERO)


@lru_cache(256)
def qr(value: str) -> tuple[str, ...]:
    """Return the symbol's rows as 1 for dark and 0 for light, without the quiet zone.

    Its error correction level is Q, or H where that needs no more modules.
    """
    zeroed = pattern(value)
    side, zeroed_by_mask = _candidates(zeroed)
    flips = _flips_for_value(zeroed, value)
    best = _least_penalised([packed ^ flips for packed in zeroed_by_mask], side)
    return _unpack(best, side)


def _flips_for_value(zeroed: str, value: str) -> int:
    """Return the modules in which the value's symbol differs from that of its pattern, under any one mask.

    Error correction is linear, and IDs are encoded in pairs of characters or in bytes (§7.4.4, §7.4.5). So each pair
    flips its own set of modules whatever the rest is, and a run of numbers needs few calls to the encoder.
    """
    # Digits alone are encoded in threes, so such a value is not split into pairs.
    piece_length = len(value) if value.isdigit() else 2
    flips = 0
    for start in range(0, len(value), piece_length):
        end = start + piece_length
        piece = value[start:end]
        if piece != zeroed[start:end]:
            flips ^= _flips_for_piece(zeroed, start, piece)
    return flips


@lru_cache(4096)
def _flips_for_piece(zeroed: str, start: int, piece: str) -> int:
    """Return the modules that flip when `piece` replaces the characters at `start` in a pattern."""
    changed = zeroed[:start] + piece + zeroed[start + len(piece) :]
    mask = 0  # any will do, since the same mask on both symbols cancels out
    return _pack(_encode(changed, mask)) ^ _candidates(zeroed).by_mask[mask]


@lru_cache(256)
def _candidates(value: str) -> _Candidates:
    symbols = [_encode(value, mask) for mask in range(_MASK_COUNT)]
    side = len(symbols[0].matrix)
    return _Candidates(side, [_pack(symbol) for symbol in symbols])


def _encode(value: str, mask: int) -> Any:
    """Return segno's symbol: never a Micro QR one, and with an ECI that declares UTF-8 only if it is not ASCII."""
    import segno  # only here, so that a mark with no QR code does not wait for it

    return segno.make_qr(value, error="Q", encoding="utf-8", eci=not value.isascii(), mask=mask)


def _pack(symbol: Any) -> int:
    """Return segno's symbol as one integer."""
    stride = len(symbol.matrix) + QUIET
    modules = _QUIET_MODULES.join(symbol.matrix) + _QUIET_MODULES
    digits = modules.translate(_MODULES_TO_DIGITS)
    return int(digits, 2) << (stride * QUIET)


def _unpack(packed: int, side: int) -> tuple[str, ...]:
    """Return the rows of a packed symbol."""
    stride = side + QUIET
    without_quiet_rows = packed >> (stride * QUIET)
    digits = f"{without_quiet_rows:0{side * stride}b}"
    return tuple([digits[start : start + side] for start in range(0, len(digits), stride)])


@cache
def _grid(side: int) -> _Grid:
    stride = side + QUIET
    row = "1" * side + "0" * QUIET
    modules = int(row * side, 2) << (stride * QUIET)
    return _Grid(modules, modules & (modules >> 1), modules & (modules >> stride))


def _least_penalised(by_mask: list[int], side: int) -> int:
    """Return the packed symbol with the fewest penalty points (§7.8.3). The lower mask wins a tie.

    Finder patterns are the slowest to count, so they are not counted in a symbol that has lost already.
    """
    ranked = sorted([(_uniformity_penalty(packed, side), mask) for mask, packed in enumerate(by_mask)])
    best_penalty = inf
    best_mask = 0
    for uniformity, mask in ranked:
        if uniformity + _LEAST_FINDER_PENALTY > best_penalty:
            break
        penalty = uniformity + _finder_penalty(by_mask[mask], side)
        if (penalty, mask) < (best_penalty, best_mask):
            best_penalty = penalty
            best_mask = mask
    return by_mask[best_mask]


def _uniformity_penalty(dark: int, side: int) -> int:
    """Return a packed symbol's points for its share of dark, its 2 × 2 blocks, and its runs of five or more."""
    stride = side + QUIET
    _, with_left, with_upper = _grid(side)
    same_as_left = with_left ^ (with_left & (dark ^ (dark >> 1)))
    same_as_upper = with_upper ^ (with_upper & (dark ^ (dark >> stride)))

    # This is |percent dark - 50| // 5, multiplied out so that it stays in whole numbers.
    module_count = side * side
    imbalance = abs(200 * dark.bit_count() - 100 * module_count) // (10 * module_count)
    penalty = _BALANCE_PENALTY * imbalance

    block_corners = same_as_left & same_as_upper & (same_as_left >> stride)
    penalty += _BLOCK_PENALTY * block_corners.bit_count()

    for ends_of_two, step in ((same_as_left, 1), (same_as_upper, stride)):
        ends_of_three = ends_of_two & (ends_of_two >> step)
        ends_of_five = ends_of_three & (ends_of_three >> (2 * step))
        ends_of_six = ends_of_five & (ends_of_five >> step)
        # Every module of a run from its fifth ends a five, but those from its sixth are worth only one point each.
        penalty += _RUN_PENALTY * ends_of_five.bit_count() - (_RUN_PENALTY - 1) * ends_of_six.bit_count()
    return penalty


def _finder_penalty(dark: int, side: int) -> int:
    """Return a packed symbol's points for each 1011101, across or down, that has four light modules on either side."""
    light = _grid(side).modules ^ dark
    light_or_quiet = ~dark
    penalty = 0
    for step in (1, side + QUIET):
        # Each of these marks the last module of what it is named for.
        three_dark = dark & (dark >> step) & (dark >> (2 * step))
        finder = dark & (light >> step) & (three_dark >> (2 * step)) & (light >> (5 * step)) & (dark >> (6 * step))
        two_light = light_or_quiet & (light_or_quiet >> step)
        four_light = two_light & (two_light >> (2 * step))

        light_before = four_light >> (7 * step)
        light_after = four_light << (4 * step)
        penalty += _FINDER_PENALTY * (finder & (light_before | light_after)).bit_count()
    return penalty
